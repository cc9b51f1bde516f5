//! Writes a block of 40 × 30 × 10 mm as AP214, and checks the file.
//!
//! It uses the `typed` forms, so a reference to the wrong kind of entity does not compile.
//!
//! ```text
//! cargo run -p stepwright-examples --bin write_part -- block.stp
//! ```

use std::error::Error;

use stepwright::model::schema::Owned;
use stepwright::model::{Document, Header, Ref};
use stepwright::{Options, StepFile};
use stepwright_ap214e3::{SiPrefix, SiUnitName, typed};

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
    let used_representation = file.insert(typed::FacetedBrepShapeRepresentation {
        name: "block".into(),
        items: vec![solid.upcast()],
        context_of_items: context.upcast(),
    });
    file.insert(typed::ShapeDefinitionRepresentation {
        definition: definition.upcast(),
        used_representation: used_representation.upcast(),
    });
    file.save(&path)?;

    let report = StepFile::open(&path)?.check(&Options::default());
    for finding in &report.findings {
        println!("{finding}");
    }
    println!("wrote {} instances", report.instances);
    Ok(())
}

fn block(file: &mut Document<'_>) -> Ref<typed::FacetedBrep> {
    let name = String::new;
    let corners: [_; 8] = std::array::from_fn(|bits| {
        let coordinates = (0..3).map(|axis| SIZE[axis] * (bits >> axis & 1) as f64);
        file.insert(typed::CartesianPoint {
            name: name(),
            coordinates: coordinates.collect(),
        })
    });
    let faces = FACES.map(|(around, normal)| {
        let polygon = around.map(|corner| corners[corner]).to_vec();
        let axis = file.insert(typed::Direction {
            name: name(),
            direction_ratios: normal.to_vec(),
        });
        let position = file.insert(typed::Axis2Placement3d {
            name: name(),
            location: polygon[0],
            axis: Some(axis),
            ref_direction: None,
        });
        let plane = file.insert(typed::Plane {
            name: name(),
            position,
        });
        let bound = file.insert(typed::PolyLoop {
            name: name(),
            polygon,
        });
        let outer = file.insert(typed::FaceOuterBound {
            name: name(),
            bound: bound.upcast(),
            orientation: true,
        });
        file.insert(typed::FaceSurface {
            name: name(),
            bounds: vec![outer.upcast()],
            face_geometry: plane.upcast(),
            same_sense: true,
        })
    });
    let outer = file.insert(typed::ClosedShell {
        name: name(),
        cfs_faces: faces.map(Ref::upcast).to_vec(),
    });
    file.insert(typed::FacetedBrep {
        name: name(),
        outer,
    })
}

/// A unit and a context are complex instances: several entities at once.
fn millimetres(file: &mut Document<'_>) -> Ref<typed::GeometricRepresentationContext> {
    let mut unit = |prefix, name, kind: &dyn Owned| {
        file.insert_complex(typed::SiUnit { prefix, name }, &[kind])
            .upcast()
    };
    // An SI unit derives its dimensions.
    let dimensions = Ref::DERIVED;
    let units = vec![
        unit(
            Some(SiPrefix::Milli),
            SiUnitName::Metre,
            &typed::LengthUnit { dimensions },
        ),
        unit(
            None,
            SiUnitName::Radian,
            &typed::PlaneAngleUnit { dimensions },
        ),
    ];
    file.insert_complex(
        typed::GeometricRepresentationContext {
            context_identifier: "block".into(),
            context_type: "3D".into(),
            coordinate_space_dimension: 3,
        },
        &[&typed::GlobalUnitAssignedContext {
            context_identifier: "block".into(),
            context_type: "3D".into(),
            units,
        }],
    )
}

/// The product with all that AP214 demands of one. Returns what its shape attaches to.
fn product(file: &mut Document<'_>) -> Ref<typed::ProductDefinitionShape> {
    let application = file.insert(typed::ApplicationContext {
        application: "core data for automotive mechanical design processes".into(),
    });
    file.insert(typed::ApplicationProtocolDefinition {
        status: "international standard".into(),
        application_interpreted_model_schema_name: "AUTOMOTIVE_DESIGN_LF".into(),
        application_protocol_year: 2010,
        application,
    });
    let context = file.insert(typed::ProductContext {
        name: String::new(),
        frame_of_reference: application,
        discipline_type: "mechanical".into(),
    });
    let product = file.insert(typed::Product {
        id: "B-1".into(),
        name: "block".into(),
        description: None,
        frame_of_reference: vec![context],
    });
    file.insert(typed::ProductRelatedProductCategory {
        name: "part".into(),
        description: None,
        products: vec![product],
    });
    let owner = file.insert(typed::Organization {
        id: None,
        name: "Example organisation".into(),
        description: None,
    });
    let role = file.insert(typed::OrganizationRole {
        name: "id owner".into(),
    });
    file.insert(typed::AppliedOrganizationAssignment {
        assigned_organization: owner,
        role,
        items: vec![product.upcast()],
    });
    let formation = file.insert(typed::ProductDefinitionFormation {
        id: "A".into(),
        description: None,
        of_product: product,
    });
    let frame_of_reference = file.insert(typed::ProductDefinitionContext {
        name: "part definition".into(),
        frame_of_reference: application,
        life_cycle_stage: "design".into(),
    });
    let definition = file.insert(typed::ProductDefinition {
        id: "design".into(),
        description: None,
        formation,
        frame_of_reference,
    });
    file.insert(typed::ProductDefinitionShape {
        name: String::new(),
        description: None,
        definition: definition.upcast(),
    })
}
