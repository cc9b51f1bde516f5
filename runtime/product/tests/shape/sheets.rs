//! Surface models and bounded surfaces.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::dvec3;

use crate::curves::{composite, pcurve, polyline};
use crate::elementary::block;
use crate::exact::assert_sheet;
use crate::writer::{File, O, Polygon, Ref, X, Y, Z, flag, list};

fn rectangle(f: &File, basis: Ref, trims: [String; 4], senses: [bool; 2]) -> Ref {
    let [u1, u2, v1, v2] = trims;
    f.item(
        "RECTANGULAR_TRIMMED_SURFACE",
        &[
            &basis,
            &u1,
            &u2,
            &v1,
            &v2,
            &flag(senses[0]),
            &flag(senses[1]),
        ],
    )
}

#[test]
fn open_shell() {
    assert_sheet(20.0, dvec3(1.0, 1.0, 1.2), |f| {
        let shell = f.item("OPEN_SHELL", &[&list(&block(f, dvec3(2.0, 2.0, 2.0))[1..])]);
        f.item("SHELL_BASED_SURFACE_MODEL", &[&list([shell])])
    });
}

#[test]
fn hyperbolic_segment() {
    let (sinh, cosh) = (1.0_f64.sinh(), 1.0_f64.cosh());
    let area = 6.0 * (sinh * cosh - 1.0);
    assert_sheet(area, X * 8.0 * sinh.powi(3) / area, |f| {
        let [a, b] = [-3.0, 3.0].map(|side| dvec3(2.0 * cosh, side * sinh, 0.0));
        f.flat(
            O,
            Z,
            &[
                f.segment(a, b),
                f.edge(-f.upright("HYPERBOLA", &[2.0, 3.0]), b, a),
            ],
        )
    });
}

#[test]
fn rectangular_trims() {
    for (from, to, sense) in [(1.5 * PI, FRAC_PI_2, true), (FRAC_PI_2, -FRAC_PI_2, false)] {
        assert_sheet(3.0 * TAU, dvec3(4.0 / PI, 0.0, 2.5), |f| {
            let trims = [f.angle(from), f.angle(to), f.length(1.0), f.length(4.0)];
            rectangle(
                f,
                f.upright("CYLINDRICAL_SURFACE", &[2.0]),
                trims,
                [sense, true],
            )
        });
    }
    assert_sheet(8.0 * PI, Z, |f| {
        let trims = [0.0, TAU, 0.0, FRAC_PI_2].map(|angle| f.angle(angle));
        rectangle(f, f.upright("SPHERICAL_SURFACE", &[2.0]), trims, [true; 2])
    });
}

#[test]
fn whole_finite_surfaces() {
    assert_sheet(16.0 * PI, O, |f| f.upright("SPHERICAL_SURFACE", &[2.0]));
    assert_sheet(40.0 * PI * PI, O, |f| {
        f.upright("TOROIDAL_SURFACE", &[5.0, 2.0])
    });
    assert_sheet(15.0 * PI, Z * 4.0 / 3.0, |f| {
        f.turned_spline(&Polygon::bezier(&[(3.0, 0.0), (0.0, 4.0)]), true)
    });
    assert_sheet(24.0 * PI, Z * 4.0 / 3.0, |f| {
        f.revolution(polyline(
            f,
            &[O, X * 2.0, dvec3(2.0, 0.0, 2.0), dvec3(4.0, 0.0, 2.0)],
        ))
    });
}

#[test]
fn curve_bounded_surfaces() {
    let area = 48.0 - PI;
    let centroid = (dvec3(4.0, 3.0, 0.0) * 48.0 - dvec3(2.0, 2.0, 0.0) * PI) / area;
    let hole = |f: &File| {
        let circle = f.placed("CIRCLE", f.axes(dvec3(2.0, 2.0, 0.0), Z, X), &[1.0]);
        composite(f, "BOUNDARY_CURVE", &[(circle, false)])
    };
    assert_sheet(area, centroid, |f| {
        let plane = f.upright("PLANE", &[]);
        let corners = [(0.0, 0.0), (8.0, 0.0), (8.0, 6.0), (0.0, 6.0), (0.0, 0.0)]
            .map(|(u, v)| [f.length(u), f.length(v)]);
        let outer = composite(
            f,
            "OUTER_BOUNDARY_CURVE",
            &[(pcurve(f, plane, &corners), true)],
        );
        f.item(
            "CURVE_BOUNDED_SURFACE",
            &[&plane, &list([hole(f), outer]), &".F."],
        )
    });
    assert_sheet(area, centroid, |f| {
        let basis = rectangle(
            f,
            f.upright("PLANE", &[]),
            [0.0, 8.0, 0.0, 6.0].map(|at| f.length(at)),
            [true; 2],
        );
        f.item("CURVE_BOUNDED_SURFACE", &[&basis, &list([hole(f)]), &".T."])
    });
}

#[test]
fn strip_that_winds_round_a_cylinder_three_times() {
    assert_sheet(6.0 * TAU, Z * 3.5, |f| {
        let cylinder = f.upright("CYLINDRICAL_SURFACE", &[2.0]);
        let [low, high] = [0.0, 1.0].map(|z| {
            let helix = pcurve(
                f,
                cylinder,
                &[
                    [f.angle(0.0), f.length(z)],
                    [f.angle(3.0 * TAU), f.length(z + 6.0)],
                ],
            );
            f.edge(helix, dvec3(2.0, 0.0, z), dvec3(2.0, 0.0, z + 6.0))
        });
        let [first, last] =
            [0.0, 6.0].map(|z| f.segment(dvec3(2.0, 0.0, z), dvec3(2.0, 0.0, z + 1.0)));
        f.face(cylinder, &[&[low, last, -high, -first]])
    });
}

#[test]
fn thin_ring_whose_circles_start_apart() {
    assert_sheet(PI * (2500.0 - 49.9 * 49.9), O, |f| {
        let start = (X * 0.995 + Y * 0.1).normalize() * 49.9;
        f.face(
            f.plane(O, Z),
            &[&[f.ring(50.0, 0.0)], &[-f.arc(O, Z, start, start)]],
        )
    });
}
