//! Solids as exporters get them wrong, which still have only one meaning.

use std::f64::consts::PI;

use glam::{DVec3, dvec3};

use crate::elementary::block_with;
use crate::exact::{assert_invalid_solid, assert_meshes};
use crate::writer::{File, O, Ref, X, Y, Z, list};

fn assert_box(spoil: impl Fn(&File, Ref, Vec<Ref>) -> Ref) {
    assert_invalid_solid(60.0, 94.0, dvec3(1.5, 2.0, 2.5), |f| {
        let face = |k, plane, edges: Vec<Ref>| {
            if k == 3 {
                spoil(f, plane, edges)
            } else {
                f.face(plane, &[&edges])
            }
        };
        f.solid(&block_with(f, dvec3(3.0, 4.0, 5.0), face))
    });
}

#[test]
fn loop_that_runs_the_wrong_way() {
    assert_box(|f, plane, edges| f.face_of_loops(plane, &[-f.edge_loop(&edges)]));
}

#[test]
fn face_with_the_wrong_sense() {
    assert_box(|f, plane, edges| f.face(-plane, &[&edges]));
    assert_box(|f, plane, edges| f.face_of_loops(-plane, &[-f.edge_loop(&edges)]));
}

#[test]
fn edges_out_of_order() {
    assert_box(|f, plane, edges| f.face(plane, &[&[edges[0], edges[2], -edges[1], edges[3]]]));
}

#[test]
fn shell_that_faces_inwards() {
    assert_invalid_solid(60.0, 94.0, dvec3(1.5, 2.0, 2.5), |f| {
        f.solid(&block_with(f, dvec3(3.0, 4.0, 5.0), |_, plane, edges| {
            f.face_of_loops(-plane, &[-f.edge_loop(&edges)])
        }))
    });
}

#[test]
fn hole_flagged_as_outer_and_loops_that_all_run_one_way() {
    assert_invalid_solid(64.0 * PI, 96.0 * PI, Z * 2.0, |f| {
        let [[low, high], [inner_low, inner_high]] =
            [5.0, 3.0].map(|radius| [0.0, 4.0].map(|z| f.ring(radius, z)));
        let bounds = [("FACE_OUTER_BOUND", inner_high), ("FACE_BOUND", high)];
        let bounds =
            bounds.map(|(keyword, ring)| f.item(keyword, &[&f.edge_loop(&[ring]), &".T."]));
        f.solid(&[
            f.face(f.upright("CYLINDRICAL_SURFACE", &[5.0]), &[&[low], &[high]]),
            f.face(
                -f.upright("CYLINDRICAL_SURFACE", &[3.0]),
                &[&[inner_low], &[inner_high]],
            ),
            f.face(f.plane(O, -Z), &[&[inner_low], &[low]]),
            f.item(
                "ADVANCED_FACE",
                &[&list(bounds), &f.plane(Z * 4.0, Z), &".T."],
            ),
        ])
    });
}

#[test]
fn closed_edge_that_runs_the_wrong_way_in_a_loop_with_a_seam() {
    for wrong in 0..2 {
        assert_invalid_solid(63.0 * PI, 60.0 * PI, Z * 3.5, |f| {
            let (low, high, seam) = (
                f.ring(3.0, 0.0),
                f.ring(3.0, 7.0),
                f.segment(X * 3.0, dvec3(3.0, 0.0, 7.0)),
            );
            let edges = [[low, seam, high, -seam], [-low, seam, -high, -seam]][wrong];
            let wall = f.face(f.upright("CYLINDRICAL_SURFACE", &[3.0]), &[&edges]);
            f.solid(&[wall, f.flat(O, -Z, &[-low]), f.flat(Z * 7.0, Z, &[high])])
        });
    }
}

#[test]
fn band_of_a_sphere_whose_loops_both_run_the_wrong_way() {
    assert_invalid_solid(132.0 * PI, 92.0 * PI, O, |f| {
        let [low, high] = [-3.0, 3.0].map(|z| f.ring(4.0, z));
        let band = f.face(f.upright("SPHERICAL_SURFACE", &[5.0]), &[&[-low], &[high]]);
        f.solid(&[
            band,
            f.flat(Z * -3.0, -Z, &[-low]),
            f.flat(Z * 3.0, Z, &[high]),
        ])
    });
}

#[test]
fn band_of_a_torus_whose_loop_with_a_seam_runs_the_wrong_way() {
    let (volume, area) = (
        20.0 * PI * PI + 32.0 * PI / 3.0 + 100.0 * PI,
        20.0 * PI * PI + 66.0 * PI,
    );
    assert_invalid_solid(volume, area, O, |f| {
        let [low, high] = [-2.0, 2.0].map(|z| f.ring(5.0, z));
        let seam = f.arc(X * 5.0, -Y, dvec3(5.0, 0.0, -2.0), dvec3(5.0, 0.0, 2.0));
        let edges = -f.edge_loop(&[low, seam, -high, -seam]);
        let band = f.face_of_loops(f.upright("TOROIDAL_SURFACE", &[5.0, 2.0]), &[edges]);
        f.solid(&[
            band,
            f.flat(Z * -2.0, -Z, &[-low]),
            f.flat(Z * 2.0, Z, &[high]),
        ])
    });
}

#[test]
fn edges_off_their_surface_cost_no_more_than_the_gap() {
    let f = File::seeded(5);
    let (rim, apex) = (f.ring(3.002, 0.0), dvec3(0.001, 0.0005, 4.001));
    let seam = f.segment(X * 3.002, apex);
    let cone = f.item(
        "CONICAL_SURFACE",
        &[&f.axes(Z * 4.0, -Z, Y), &"0.", &f.angle(0.75_f64.atan())],
    );
    let solid = f.solid(&[f.face(cone, &[&[rim, seam, -seam]]), f.flat(O, -Z, &[-rim])]);
    let solid = &f.read(solid).unwrap().solids[0];
    let properties = solid.properties().unwrap();
    assert!((properties.volume.size - 12.0 * PI).abs() < 0.002 * properties.area.size);
    assert!(
        properties
            .volume
            .centroid()
            .unwrap()
            .distance(f.motion.transform_point3(DVec3::Z))
            < 0.002
    );
    assert!((solid.outer.faces[0].gap().unwrap() - 0.0016).abs() < 1e-4);
    assert_meshes(&solid.outer.faces[0]);
}
