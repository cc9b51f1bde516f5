//! Writes a block of 40 × 30 × 10 mm as AP214, and holds the file against every rule.
//!
//! ```text
//! cargo run -p stepwright-examples --bin write_part -- block.stp
//! ```

use std::error::Error;

use stepwright_ap214e3::{DICTIONARY, PROGRAM, SiPrefix, SiUnitName, owned};
use stepwright_model::schema::{Owned, complex};
use stepwright_model::{Document, Header, Model, Store};

const SIZE: [f64; 3] = [40.0, 30.0, 10.0];

/// The corners of each face, counter-clockwise from outside, and its normal. A corner's three bits
/// say on which axes it is at the far end.
const FACES: [([usize; 4], [f64; 3]); 6] = [
    ([0, 4, 6, 2], [-1.0, 0.0, 0.0]),
    ([1, 3, 7, 5], [1.0, 0.0, 0.0]),
    ([0, 1, 5, 4], [0.0, -1.0, 0.0]),
    ([2, 6, 7, 3], [0.0, 1.0, 0.0]),
    ([0, 2, 3, 1], [0.0, 0.0, -1.0]),
    ([4, 5, 7, 6], [0.0, 0.0, 1.0]),
];

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: write_part FILE")?;
    let mut file = Document::new(Header::new("AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }"));
    let (definition, solid, context) =
        (product(&mut file), block(&mut file), millimetres(&mut file));
    let used_representation = file.add(owned::FacetedBrepShapeRepresentation {
        name: "block".into(),
        items: vec![solid],
        context_of_items: context,
    });
    file.add(owned::ShapeDefinitionRepresentation {
        definition,
        used_representation,
    });
    file.save(&path)?;

    let store = Store::open(&path)?;
    let model = Model::bind(&store, &DICTIONARY);
    let structure = model.check_structure();
    let rules = stepwright_rules::check(&model, &PROGRAM, &structure, &Default::default());
    for finding in structure.findings().iter().chain(&rules.findings) {
        println!("{}: {}", finding.code, finding.message);
    }
    println!("wrote {} instances", store.len());
    Ok(())
}

fn block(file: &mut Document<'_>) -> u64 {
    let name = String::new;
    let corners: [u64; 8] = std::array::from_fn(|bits| {
        let coordinates = (0..3).map(|axis| SIZE[axis] * (bits >> axis & 1) as f64);
        file.add(owned::CartesianPoint {
            name: name(),
            coordinates: coordinates.collect(),
        })
    });
    let faces = FACES.map(|(around, normal)| {
        let polygon = around.map(|corner| corners[corner]).to_vec();
        let axis = file.add(owned::Direction {
            name: name(),
            direction_ratios: normal.to_vec(),
        });
        let position = file.add(owned::Axis2Placement3d {
            name: name(),
            location: polygon[0],
            axis: Some(axis),
            ref_direction: None,
        });
        let face_geometry = file.add(owned::Plane {
            name: name(),
            position,
        });
        let bound = file.add(owned::PolyLoop {
            name: name(),
            polygon,
        });
        let outer = file.add(owned::FaceOuterBound {
            name: name(),
            bound,
            orientation: true,
        });
        file.add(owned::FaceSurface {
            name: name(),
            bounds: vec![outer],
            face_geometry,
            same_sense: true,
        })
    });
    let outer = file.add(owned::ClosedShell {
        name: name(),
        cfs_faces: faces.to_vec(),
    });
    file.add(owned::FacetedBrep {
        name: name(),
        outer,
    })
}

/// A unit and a context are complex instances: several entities at once.
fn millimetres(file: &mut Document<'_>) -> u64 {
    // An SI unit derives its dimensions, so the number that is given for them is not written.
    let mut unit = |prefix, name, kind: &dyn Owned| {
        file.add(complex(&[&owned::SiUnit { prefix, name }, kind]))
    };
    let units = vec![
        unit(
            Some(SiPrefix::Milli),
            SiUnitName::Metre,
            &owned::LengthUnit { dimensions: 0 },
        ),
        unit(
            None,
            SiUnitName::Radian,
            &owned::PlaneAngleUnit { dimensions: 0 },
        ),
    ];
    file.add(complex(&[
        &owned::GeometricRepresentationContext {
            context_identifier: "block".into(),
            context_type: "3D".into(),
            coordinate_space_dimension: 3,
        },
        &owned::GlobalUnitAssignedContext {
            context_identifier: "block".into(),
            context_type: "3D".into(),
            units,
        },
    ]))
}

/// The product with all that AP214 demands of one. Returns what its shape attaches to.
fn product(file: &mut Document<'_>) -> u64 {
    let application = file.add(owned::ApplicationContext {
        application: "core data for automotive mechanical design processes".into(),
    });
    file.add(owned::ApplicationProtocolDefinition {
        status: "international standard".into(),
        application_interpreted_model_schema_name: "AUTOMOTIVE_DESIGN_LF".into(),
        application_protocol_year: 2010,
        application,
    });
    let context = file.add(owned::ProductContext {
        name: String::new(),
        frame_of_reference: application,
        discipline_type: "mechanical".into(),
    });
    let product = file.add(owned::Product {
        id: "B-1".into(),
        name: "block".into(),
        description: None,
        frame_of_reference: vec![context],
    });
    file.add(owned::ProductRelatedProductCategory {
        name: "part".into(),
        description: None,
        products: vec![product],
    });
    let owner = file.add(owned::Organization {
        id: None,
        name: "Example organisation".into(),
        description: None,
    });
    let role = file.add(owned::OrganizationRole {
        name: "id owner".into(),
    });
    file.add(owned::AppliedOrganizationAssignment {
        assigned_organization: owner,
        role,
        items: vec![product],
    });
    let formation = file.add(owned::ProductDefinitionFormation {
        id: "A".into(),
        description: None,
        of_product: product,
    });
    let frame_of_reference = file.add(owned::ProductDefinitionContext {
        name: "part definition".into(),
        frame_of_reference: application,
        life_cycle_stage: "design".into(),
    });
    let definition = file.add(owned::ProductDefinition {
        id: "design".into(),
        description: None,
        formation,
        frame_of_reference,
    });
    file.add(owned::ProductDefinitionShape {
        name: String::new(),
        description: None,
        definition,
    })
}
