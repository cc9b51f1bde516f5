//! Arcs and faces that go the wrong way round, and still leave every loop in order.

use std::f64::consts::TAU;

use glam::{DVec3, dvec3};
use stepwright_common::{DICTIONARY, ManifoldSolidBrep};
use stepwright_geometry::defects::Harm;
use stepwright_model::Model;
use stepwright_product::{Context, defects};

use crate::elementary::block_with;
use crate::exact::files;
use crate::writer::{File, O, Ref, X, Y, Z};

/// `build` gives a sound solid for 1, and for -1 one that has no volume, for this reason.
#[track_caller]
fn assert_found(reason: &str, build: impl Fn(&File, f64) -> Ref) {
    let error = |file: File, sense| {
        let store = file.store(build(&file, sense));
        let model = Model::bind_with(&store, &DICTIONARY, None);
        let cx = Context::new(&model);
        let solid = model.all::<ManifoldSolidBrep>().next().unwrap().instance();
        let item = (solid, cx.representation_of(solid).unwrap());
        defects::inspect(&cx, item).unwrap().error()
    };
    for (sound, damaged) in files().zip(files()) {
        assert_eq!(error(sound, 1.0), None);
        let (harm, given) = error(damaged, -1.0).unwrap();
        assert_eq!(harm, Harm::Ambiguous);
        assert!(given.to_string().contains(reason), "{given}");
    }
}

fn with_sense(surface: Ref, sense: f64) -> Ref {
    if sense > 0.0 { surface } else { -surface }
}

/// The corners of a regular polygon about the z axis.
fn corner(radius: f64, height: f64, k: usize, of: usize) -> DVec3 {
    let (sine, cosine) = (TAU * (k % of) as f64 / of as f64).sin_cos();
    dvec3(radius * cosine, radius * sine, height)
}

/// A plate with a round rib, which ends in a piece of a sphere. The foot of that end turns about
/// `axis`.
fn ribbed_plate(f: &File, axis: DVec3) -> Ref {
    let (middle, length) = (dvec3(5.0, 4.0, 2.0), Y * 3.0);
    let (centre, a, b) = (middle - Z * 0.6, middle - X * 0.8, middle + X * 0.8);
    let foot = f.arc(middle, axis, a, b);
    let [front, rear] =
        [0.0, 1.0].map(|k| f.arc(centre + length * k, Y, a + length * k, b + length * k));
    let [left, right] = [a, b].map(|from| f.segment(from, from + length));
    let back = f.segment(a + length, b + length);
    let mut faces = block_with(f, dvec3(10.0, 10.0, 2.0), |side, plane, edges| match side {
        1 => f.face(plane, &[&edges, &[-foot, left, back, -right]]),
        _ => f.face(plane, &[&edges]),
    });
    let round = |keyword| f.placed(keyword, f.axes(centre, Y, X), &[1.0]);
    faces.extend([
        f.face(round("SPHERICAL_SURFACE"), &[&[foot, -front]]),
        f.face(
            round("CYLINDRICAL_SURFACE"),
            &[&[front, right, -rear, -left]],
        ),
        f.flat(a + length, Y, &[rear, -back]),
    ]);
    f.solid(&faces)
}

#[test]
fn a_turned_arc_makes_its_faces_pass_through_each_other() {
    assert_found("pass through each other", |f, sense| {
        ribbed_plate(f, Z * sense)
    });
}

#[test]
fn a_turned_arc_runs_along_the_others_of_its_circle() {
    assert_found("run along the same arc", |f, sense| {
        let arc = |k, axis| f.arc(O, axis, corner(2.0, 0.0, k, 3), corner(2.0, 0.0, k + 1, 3));
        let [a, b, c] = [arc(0, Z * sense), arc(1, Z), arc(2, Z)];
        f.solid(&[
            f.face(f.upright("SPHERICAL_SURFACE", &[2.0]), &[&[a, b, c]]),
            f.flat(O, -Z, &[-c, -b, -a]),
        ])
    });
}

#[test]
fn a_loop_of_one_vertex_is_on_its_face() {
    assert_found("is not on", |f, sense| {
        let (rim, sphere) = (f.ring(4.0, -3.0), f.upright("SPHERICAL_SURFACE", &[5.0]));
        let loops = [f.edge_loop(&[rim]), f.vertex_loop(Z * 5.0)];
        f.solid(&[
            f.face_of_loops(with_sense(sphere, sense), &loops),
            f.flat(Z * -3.0, -Z, &[-rim]),
        ])
    });
}

/// A ring whose section is a quarter of a disc. Its round side is two faces of six edges each.
#[test]
fn a_turned_face_covers_its_neighbour_on_the_same_torus() {
    assert_found("folds back", |f, sense| {
        let [rim, top] = [(6.0, 0.0), (5.0, 1.0)].map(|(radius, z)| {
            [0, 1, 2, 3].map(|k| {
                f.arc(
                    Z * z,
                    Z,
                    corner(radius, z, k, 4),
                    corner(radius, z, k + 1, 4),
                )
            })
        });
        let rises = [0, 2].map(|k| {
            let (centre, ends) = (
                corner(5.0, 0.0, k, 4),
                [corner(6.0, 0.0, k, 4), corner(5.0, 1.0, k, 4)],
            );
            f.arc(centre, centre.cross(Z), ends[0], ends[1])
        });
        let half = |k: usize, sense| {
            let torus = with_sense(f.upright("TOROIDAL_SURFACE", &[5.0, 1.0]), sense);
            let edges = [
                rim[2 * k],
                rim[2 * k + 1],
                rises[1 - k],
                -top[2 * k + 1],
                -top[2 * k],
                -rises[k],
            ];
            f.face(torus, &[&edges])
        };
        let bore = f.ring(5.0, 0.0);
        f.solid(&[
            half(0, sense),
            half(1, 1.0),
            f.face(-f.upright("CYLINDRICAL_SURFACE", &[5.0]), &[&top, &[-bore]]),
            f.face(f.plane(O, -Z), &[&[3, 2, 1, 0].map(|k| -rim[k]), &[bore]]),
        ])
    });
}
