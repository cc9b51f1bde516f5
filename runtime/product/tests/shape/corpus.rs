//! The public files.

use std::f64::consts::PI;
use std::path::Path;

use rayon::prelude::*;
use stepwright_common::DICTIONARY;
use stepwright_model::{Model, Store};
use stepwright_product::Context;
use stepwright_product::shape::Shape;
use stepwright_test_support::shared;

use crate::exact::assert_meshes;

/// The geometry of every part, where the part has it.
fn shape(path: &Path) -> Shape {
    let store = Store::open(path).unwrap();
    let model = Model::bind_with(&store, &DICTIONARY, None);
    let cx = Context::new(&model);
    let mut shape = Shape::default();
    for part in cx.assembly().ids() {
        for placed in cx.items(part).unwrap().iter() {
            shape.extend(cx.shapes().item(placed.item, placed.scale).unwrap());
        }
    }
    shape
}

#[test]
fn every_face_has_a_mesh_of_its_area_with_no_fold() {
    let Some(shared) = shared() else { return };
    let table = std::fs::read_to_string(shared.join("expected/files.tsv")).unwrap();
    let names: Vec<&str> = table
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next())
        .collect();
    let count_faces = |name: &&str| {
        let shape = shape(&shared.join("corpus").join(name));
        let faces = shape
            .solids
            .iter()
            .flat_map(|solid| solid.faces())
            .chain(&shape.faces);
        faces
            .inspect(|face| assert!(!assert_meshes(face).is_empty(), "{name} #{}", face.tag))
            .count()
    };
    assert!(names.par_iter().map(count_faces).sum::<usize>() > 5000);
}

/// The table of expected values gives this part more volume than the solid hemisphere has.
#[test]
fn hollow_hemisphere_with_a_tube_has_its_closed_form() {
    let Some(shared) = shared() else { return };
    let shape = shape(&shared.join("corpus/cax-if/s1-c5-214/HEAD_BACK.stp"));
    // The shell has radii 60 and 59; the tube 18 and 17, and it ends 70 from the centre.
    let [outer, inner] = [18.0_f64, 17.0].map(|radius| (3600.0 - radius * radius).sqrt());
    let volume =
        2.0 * PI / 3.0 * (216_000.0 - 205_379.0 - inner.powi(3) + outer.powi(3)) + PI * 35.0 * 70.0;
    let walls = 18.0 * (70.0 - outer) + 17.0 * (70.0 - inner) - 60.0 * (inner - outer);
    let area = 2.0 * PI * (3600.0 + 3481.0 + walls) + PI * (119.0 + 35.0);
    let computed = shape.solids[0].properties().unwrap();
    assert!(
        (computed.volume.size / volume - 1.0).abs() < 1e-4,
        "{computed:?}"
    );
    assert!(
        (computed.area.size / area - 1.0).abs() < 1e-4,
        "{computed:?}"
    );
}
