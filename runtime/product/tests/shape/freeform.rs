//! Solids of swept, offset and B-spline surfaces.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use glam::dvec3;

use crate::elementary::{
    SIDES, assert_ball_and_its_parts, assert_cone, assert_ring_and_its_parts,
    assert_slanted_cylinder, block_with, corner, drum,
};
use crate::exact::{assert_close, assert_solid, files};
use crate::writer::{File, O, Polygon, Ref, X, Y, Z, list};

fn meridian(radius: f64) -> Polygon {
    Polygon::arc((0.0, 0.0), radius, [-FRAC_PI_2, FRAC_PI_2], 2)
}

fn tube(radius: f64) -> Polygon {
    Polygon::arc((5.0, 0.0), radius, [0.5, 0.5 + TAU], 4)
}

fn extrusion(f: &File, curve: Ref) -> Ref {
    f.item("SURFACE_OF_LINEAR_EXTRUSION", &[&curve, &f.vector(Z * 0.3)])
}

fn flat_circle(f: &File, radius: f64) -> Ref {
    f.spline(
        &Polygon::arc((0.0, 0.0), radius, [1.0, 1.0 + TAU], 5),
        |x, y| dvec3(x, y, 0.0),
    )
}

#[test]
fn extruded_circles() {
    assert_slanted_cylinder(|f| extrusion(f, f.upright("CIRCLE", &[2.0])));
    assert_slanted_cylinder(|f| extrusion(f, flat_circle(f, 2.0)));
    assert_slanted_cylinder(|f| {
        -extrusion(
            f,
            f.trimmed(f.upright("CIRCLE", &[2.0]), f.angle(TAU), "0.", false),
        )
    });
}

/// The region between `x = y²/4` and `x = 1`, 3 high.
fn assert_parabolic_prism(wall: impl Fn(&File) -> Ref, edge: impl Fn(&File, f64) -> Ref) {
    let arc = 2.0 * (2.0_f64.sqrt() + 1.0_f64.asinh());
    assert_solid(
        8.0,
        3.0 * arc + 12.0 + 16.0 / 3.0,
        dvec3(0.6, 0.0, 1.5),
        |f| {
            let (a, b) = (dvec3(1.0, -2.0, 0.0), dvec3(1.0, 2.0, 0.0));
            let [low, high] = [0.0, 3.0].map(|z| f.edge(edge(f, z), a + Z * z, b + Z * z));
            let [floor, roof] = [0.0, 3.0].map(|z| f.segment(a + Z * z, b + Z * z));
            let [at_a, at_b] = [a, b].map(|foot| f.segment(foot, foot + Z * 3.0));
            f.solid(&[
                f.face(-wall(f), &[&[-low, at_a, high, -at_b]]),
                f.flat(X, X, &[floor, at_b, -roof, -at_a]),
                f.flat(O, -Z, &[low, -floor]),
                f.flat(Z * 3.0, Z, &[roof, -high]),
            ])
        },
    );
}

fn parabola(f: &File, z: f64) -> Ref {
    f.placed("PARABOLA", f.axes(Z * z, Z, X), &[1.0])
}

#[test]
fn extruded_parabola() {
    assert_parabolic_prism(|f| extrusion(f, parabola(f, -20.0)), parabola);
}

#[test]
fn polynomial_surfaces_in_each_form() {
    let clamped = [(1.0, -2.0), (-1.0, 0.0), (1.0, 2.0)];
    // One span of a uniform quadratic starts and ends halfway between its control points.
    let uniform = [(3.0, -4.0), (-1.0, 0.0), (3.0, 4.0)];
    for (form, polygon) in [
        ("BEZIER", clamped),
        ("QUASI_UNIFORM", clamped),
        ("UNIFORM", uniform),
    ] {
        let wall = |f: &File| {
            let rows = polygon.map(|(x, y)| list([-1.0, 4.0].map(|z| f.point(dvec3(x, y, z)))));
            f.item(
                &format!("{form}_SURFACE"),
                &[&"2,1", &list(rows), &".UNSPECIFIED.,.F.,.F.,.F."],
            )
        };
        assert_parabolic_prism(wall, |f, z| {
            let points = polygon.map(|(x, y)| f.point(dvec3(x, y, z)));
            f.item(
                &format!("{form}_CURVE"),
                &[&2, &list(points), &".UNSPECIFIED.,.F.,.F."],
            )
        });
    }
}

/// A box whose sides are flat B-splines, unevenly spaced and with many more spans along v than u.
fn box_of_splines(f: &File) -> Ref {
    let size = dvec3(3.0, 4.0, 5.0);
    f.solid(&block_with(f, size, |k, _, edges| {
        let [a, b, _, d] = SIDES[k].map(|k| corner(size, k));
        let row = |u: f64| {
            let steps = [-0.3, -0.1, 0.05, 0.1, 0.4, 0.9, 1.1, 1.4];
            list(steps.map(|v| f.point(a + (b - a) * (u + 0.1 * v * v) + (d - a) * v)))
        };
        let surface = f.item(
            "QUASI_UNIFORM_SURFACE",
            &[
                &"1,3",
                &list([-0.4, 1.3].map(row)),
                &".UNSPECIFIED.,.F.,.F.,.F.",
            ],
        );
        f.face(surface, &[&edges])
    }))
}

#[test]
fn long_flat_splines_have_the_centroid_and_inertia_of_planes() {
    assert_solid(60.0, 94.0, dvec3(1.5, 2.0, 2.5), box_of_splines);
    for file in files() {
        let shape = file.read(box_of_splines(&file)).unwrap();
        let principal = shape.solids[0].inertia().unwrap().principal().unwrap();
        for ((moment, _), exact) in principal.into_iter().zip([125.0, 170.0, 205.0]) {
            assert_close("a principal moment", moment, exact);
        }
    }
}

#[test]
fn revolved_lines() {
    assert_slanted_cylinder(|f| f.revolution(f.line(Y * 2.0, Y * 2.0 + Z)));
    assert_cone(|f| f.revolution(f.line(X * 3.0, Z * 4.0)));
}

#[test]
fn revolved_arcs() {
    assert_ball_and_its_parts(|f| {
        let circle = f.placed("CIRCLE", f.axes(O, -Y, X), &[3.0]);
        f.revolution(f.trimmed(circle, f.angle(1.5 * PI), f.angle(FRAC_PI_2), true))
    });
    assert_ring_and_its_parts(|f| f.revolution(f.placed("CIRCLE", f.axes(Y * 5.0, X, Z), &[2.0])));
}

#[test]
fn spheroid_from_a_whole_ellipse() {
    let area = TAU * 9.0 * (1.0 + 5.0 / (3.0 * 0.8) * 0.8_f64.asin());
    let spheroid = |f: &File| f.revolution(f.placed("ELLIPSE", f.axes(O, Y, Z), &[5.0, 3.0]));
    assert_solid(60.0 * PI, area, O, |f| f.whole(spheroid(f), Z * 5.0));
    assert_solid(30.0 * PI, 0.5 * area + 9.0 * PI, Z * 15.0 / 8.0, |f| {
        let ellipse = f.placed("ELLIPSE", f.axes(O, -Y, Z), &[5.0, 3.0]);
        let (rim, seam) = (f.ring(3.0, 0.0), f.edge(ellipse, X * 3.0, Z * 5.0));
        f.solid(&[
            f.face(spheroid(f), &[&[rim, seam, -seam]]),
            f.flat(O, -Z, &[-rim]),
        ])
    });
}

#[test]
fn paraboloid() {
    let bowl = 8.0 * PI / 3.0 * (8.0_f64.sqrt() - 1.0);
    assert_solid(TAU, bowl + 4.0 * PI, Z * 2.0 / 3.0, |f| {
        let profile = f.spline(
            &Polygon::bezier(&[(0.0, 0.0), (2.0, 0.0), (4.0, 4.0)]),
            |r, z| dvec3(r, 0.0, z),
        );
        let rim = f.ring(2.0, 1.0);
        f.solid(&[
            f.face(f.revolution(profile), &[&[-rim]]),
            f.flat(Z, Z, &[rim]),
        ])
    });
}

/// A rational surface of revolution with the outward normal, closed in u or in v.
fn outward(f: &File, profile: &Polygon, transposed: bool) -> Ref {
    let surface = f.turned_spline(profile, transposed);
    if transposed { -surface } else { surface }
}

#[test]
fn closed_spline_cylinder_and_cone() {
    for transposed in [false, true] {
        assert_slanted_cylinder(|f| {
            outward(f, &Polygon::bezier(&[(2.0, 0.0), (2.0, 9.0)]), transposed)
        });
        assert_cone(|f| outward(f, &Polygon::bezier(&[(3.0, 0.0), (0.0, 4.0)]), transposed));
        let wall = |f: &File| outward(f, &Polygon::bezier(&[(3.0, 0.0), (3.0, 7.0)]), transposed);
        assert_solid(63.0 * PI, 60.0 * PI, Z * 3.5, |f| {
            drum(f, wall(f), [3.0; 2], 7.0, true)
        });
    }
}

#[test]
fn spline_sphere() {
    for transposed in [false, true] {
        assert_ball_and_its_parts(|f| outward(f, &meridian(3.0), transposed));
    }
}

#[test]
fn spline_torus() {
    for transposed in [false, true] {
        assert_ring_and_its_parts(|f| outward(f, &tube(2.0), transposed));
    }
}

#[test]
fn closed_spline_edges_that_start_off_their_seam() {
    assert_solid(20.0 * PI, 28.0 * PI, Z * 2.5, |f| {
        let [low, high] = [0.0, 5.0].map(|z| {
            let circle = f.spline(&Polygon::arc((0.0, 0.0), 2.0, [0.0, TAU], 3), |x, y| {
                dvec3(x, y, z)
            });
            let (a, b) = (dvec3(0.0, 2.0, z), dvec3(-1.2, -1.6, z));
            [f.edge(circle, a, b), f.edge(-circle, a, b)]
        });
        f.solid(&[
            f.face(
                f.upright("CYLINDRICAL_SURFACE", &[2.0]),
                &[&[low[0], -low[1]], &[high[1], -high[0]]],
            ),
            f.flat(O, -Z, &[low[1], -low[0]]),
            f.flat(Z * 5.0, Z, &[high[0], -high[1]]),
        ])
    });
}

#[test]
fn offsets_of_elementary_surfaces() {
    assert_slanted_cylinder(|f| f.offset(f.upright("CYLINDRICAL_SURFACE", &[3.5]), -1.5));
    assert_solid(36.0 * PI, 36.0 * PI, O, |f| {
        f.whole(
            f.offset(f.upright("SPHERICAL_SURFACE", &[1.0]), 2.0),
            Z * 3.0,
        )
    });
    let centroid = Z * (99.0 / 39.0);
    assert_solid(52.0 * PI, 64.0 * PI, centroid, |f| {
        drum(
            f,
            f.offset(f.cone(1.0, 0.75_f64.atan()), 0.8),
            [2.0, 5.0],
            4.0,
            true,
        )
    });
}

#[test]
fn offsets_of_swept_surfaces() {
    assert_slanted_cylinder(|f| f.offset(extrusion(f, flat_circle(f, 1.25)), 0.75));
    assert_ring_and_its_parts(|f| {
        f.offset(
            f.revolution(f.spline(&tube(2.5), |r, z| dvec3(r, 0.0, z))),
            -0.5,
        )
    });
}

#[test]
fn offsets_of_splines() {
    assert_ball_and_its_parts(|f| f.offset(f.turned_spline(&meridian(2.0), false), 1.0));
    assert_ring_and_its_parts(|f| {
        f.offset(f.offset(f.turned_spline(&tube(1.0), false), 0.25), 0.75)
    });
    assert_slanted_cylinder(|f| {
        -f.offset(
            f.turned_spline(&Polygon::bezier(&[(3.0, 0.0), (3.0, 9.0)]), true),
            1.0,
        )
    });
}
