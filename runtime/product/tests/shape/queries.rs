//! Projection into trimmed faces and edges, samples and boxes.

use std::f64::consts::{FRAC_PI_2, PI};

use glam::{DAffine3, DVec3, dvec3};

use crate::exact::files;
use crate::writer::{File, O, Polygon, Ref, X, Y, Z, random};

/// A sphere of radius 5 as each kind of surface.
fn spheres(f: &File) -> [Ref; 3] {
    let meridian = Polygon::arc((0.0, 0.0), 5.0, [-FRAC_PI_2, FRAC_PI_2], 2);
    let profile = f.spline(&meridian, |r, z| dvec3(r, 0.0, z));
    [
        f.upright("SPHERICAL_SURFACE", &[5.0]),
        f.turned_spline(&meridian, false),
        f.revolution(profile),
    ]
}

/// The cap above 3 along `AXIS`, which holds the north pole.
fn cap(f: &File, sphere: Ref) -> Ref {
    let start = AXIS * 3.0 + Y * 4.0;
    f.face(sphere, &[&[f.arc(AXIS * 3.0, AXIS, start, start)]])
}

const AXIS: DVec3 = dvec3(0.6, 0.0, 0.8);

#[test]
fn nearest_point_is_inside_the_face_or_on_its_edge() {
    let mut next = random(7);
    for f in files().take(3) {
        for sphere in spheres(&f) {
            let face = &f.read(cap(&f, sphere)).unwrap().faces[0];
            for _ in 0..100 {
                let point = dvec3(next(), next(), next()).normalize() * (5.0 + next());
                let inside = point.normalize().dot(AXIS) > 0.6;
                let on_rim = AXIS * 3.0 + point.reject_from(AXIS).normalize() * 4.0;
                let expected = if inside {
                    point.normalize() * 5.0
                } else {
                    on_rim
                };
                let moved = f.motion.transform_point3(point);
                let nearest = face.nearest(moved).unwrap();
                assert_eq!(face.contains(moved).unwrap(), inside, "{point}");
                assert!(
                    (nearest.distance - point.distance(expected)).abs() < 1e-8,
                    "{point}"
                );
                assert!(
                    nearest.point.distance(f.motion.transform_point3(expected)) < 1e-4,
                    "{point}"
                );
                assert!(
                    face.normal_at(moved)
                        .unwrap()
                        .distance(f.motion.matrix3 * point.normalize())
                        < 1e-4
                );
            }
        }
    }
}

#[test]
fn points_a_micrometre_from_the_boundary_are_told_apart() {
    let f = File::seeded(2);
    for sphere in spheres(&f) {
        let face = &f.read(cap(&f, sphere)).unwrap().faces[0];
        for k in 0..40 {
            let spoke = glam::DQuat::from_axis_angle(AXIS, f64::from(k) * PI / 20.0) * Y * 4.0;
            for (step, inside) in [(1e-3, true), (-1e-3, false)] {
                assert_eq!(
                    face.contains(f.motion.transform_point3(AXIS * (3.0 + step) + spoke))
                        .unwrap(),
                    inside
                );
            }
        }
    }
}

#[test]
fn samples_are_spread_over_the_face() {
    let f = File::seeded(0);
    for sphere in spheres(&f) {
        let face = &f.read(cap(&f, sphere)).unwrap().faces[0];
        let samples = face.samples(0.5).unwrap();
        let expected = face.area().unwrap().size / 0.25;
        assert!(
            (samples.len() as f64 / expected - 1.0).abs() < 0.25,
            "{} samples",
            samples.len()
        );
        assert!(
            samples.iter().all(
                |(point, normal)| point.dot(AXIS) > 3.0 && point.distance(*normal * 5.0) < 1e-9
            )
        );
        assert_eq!(face.samples(1e3).unwrap().len(), 1);
    }
}

#[test]
fn box_is_exact_under_a_placement() {
    for f in files() {
        let back = f.motion.inverse();
        for sphere in spheres(&f) {
            let bounds = f.read(cap(&f, sphere)).unwrap().bounds(&back).unwrap();
            assert!(
                bounds.min.distance(dvec3(1.8 - 3.2, -4.0, 2.4 - 2.4)) < 1e-8,
                "{bounds:?}"
            );
            assert!(
                bounds.max.distance(dvec3(5.0, 4.0, 5.0)) < 1e-8,
                "{bounds:?}"
            );
        }
    }
}

#[test]
fn nearest_point_of_an_edge_stops_at_its_ends() {
    let f = File::seeded(0);
    let spline = f.spline(&Polygon::arc((0.0, 0.0), 2.0, [-1.0, 4.0], 3), |x, y| {
        dvec3(x, y, 0.0)
    });
    for edge in [
        f.arc(O, Z, X * 2.0, Y * 2.0),
        f.edge(spline, X * 2.0, Y * 2.0),
    ] {
        let edge = &f.read(edge).unwrap().curves[0];
        for (point, expected) in [
            (dvec3(3.0, 4.0, 1.0), dvec3(1.2, 1.6, 0.0)),
            (dvec3(1.0, -3.0, 0.0), X * 2.0),
            (dvec3(-3.0, -1.0, 0.0), Y * 2.0),
        ] {
            assert!(edge.nearest(point).point.distance(expected) < 1e-9);
        }
        assert!(edge.tangent_at(1.0).distance(-X) < 1e-9);
        assert!(
            edge.bounds(&DAffine3::IDENTITY)
                .max
                .distance(dvec3(2.0, 2.0, 0.0))
                < 1e-9
        );
    }
}

#[test]
fn a_face_with_many_edges_finds_the_nearest_of_them() {
    const CORNERS: usize = 100;
    let corner = |k: usize| {
        let (sin, cos) = (2.0 * PI * (k % CORNERS) as f64 / CORNERS as f64).sin_cos();
        dvec3(cos, sin, 0.0) * if k.is_multiple_of(2) { 10.0 } else { 7.0 }
    };
    let mut next = random(11);
    for f in files().take(3) {
        let edges: Vec<_> = (0..CORNERS)
            .map(|k| f.segment(corner(k), corner(k + 1)))
            .collect();
        let face = &f.read(f.flat(O, Z, &edges)).unwrap().faces[0];
        for _ in 0..100 {
            let point = dvec3(next(), next(), 0.0).normalize() * (12.0 + next()) + Z * next();
            let each = face.edges().map(|edge| edge.nearest(point).distance);
            let expected = each.fold(f64::INFINITY, f64::min);
            assert!((face.nearest(point).unwrap().distance - expected).abs() < 1e-9);
        }
    }
}
