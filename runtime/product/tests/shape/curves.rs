//! Lengths and centroids of curves and wireframes.

use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};

use glam::{DVec3, dvec3};

use crate::exact::assert_wire;
use crate::writer::{File, O, Polygon, Ref, X, Y, Z, flag, list, real};

pub fn composite(f: &File, keyword: &str, segments: &[(Ref, bool)]) -> Ref {
    let segment = |(curve, sense): &(Ref, bool)| {
        f.add(format!(
            "COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,{},{curve})",
            flag(*sense)
        ))
    };
    f.item(keyword, &[&list(segments.iter().map(segment)), &".F."])
}

pub fn polyline(f: &File, points: &[DVec3]) -> Ref {
    f.item(
        "POLYLINE",
        &[&list(points.iter().map(|point| f.point(*point)))],
    )
}

/// A straight line in a surface's parameters, which are given as they are written.
pub fn pcurve(f: &File, surface: Ref, corners: &[[String; 2]]) -> Ref {
    let line = f.item(
        "POLYLINE",
        &[&list(
            corners
                .iter()
                .map(|uv| f.item("CARTESIAN_POINT", &[&list(uv)])),
        )],
    );
    let context = f.add("(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('',''))");
    f.item(
        "PCURVE",
        &[
            &surface,
            &f.item("DEFINITIONAL_REPRESENTATION", &[&list([line]), &context]),
        ],
    )
}

#[test]
fn line_trimmed_by_parameters() {
    assert_wire(10.0, dvec3(4.5, 6.0, 0.0), |f| {
        f.trimmed(f.line(O, dvec3(3.0, 4.0, 0.0)), "2.5", "0.5", false)
    });
}

#[test]
fn arcs_in_both_senses_and_across_the_seam() {
    let circle = |f: &File| f.upright("CIRCLE", &[2.0]);
    assert_wire(2.0 * TAU, O, circle);
    assert_wire(2.0 * TAU, O, |f| {
        f.trimmed(circle(f), "0.", f.angle(TAU), true)
    });
    assert_wire(TAU, X * 4.0 / PI, |f| {
        f.trimmed(circle(f), f.angle(1.5 * PI), f.angle(FRAC_PI_2), true)
    });
    assert_wire(TAU, X * -4.0 / PI, |f| {
        f.trimmed(circle(f), f.angle(1.5 * PI), f.angle(FRAC_PI_2), false)
    });
    assert_wire(TAU, X * 4.0 / PI, |f| {
        f.trimmed(circle(f), f.point(Y * 2.0), f.point(Y * -2.0), false)
    });
}

#[test]
fn a_point_overrules_a_parameter_in_the_wrong_unit() {
    assert_wire(TAU, Y * 4.0 / PI, |f| {
        let [from, to] = [(X, 0.0), (-X, 57.0)]
            .map(|(side, t)| format!("({},PARAMETER_VALUE({}))", f.point(side * 2.0), real(t)));
        f.item(
            "TRIMMED_CURVE",
            &[&f.upright("CIRCLE", &[2.0]), &from, &to, &".T.,.PARAMETER."],
        )
    });
}

#[test]
fn ellipse() {
    // The Gauss-Kummer series.
    let term = |n: i32| {
        (0..n)
            .map(|k| (0.5 - f64::from(k)) / f64::from(k + 1) * 0.25)
            .product::<f64>()
            .powi(2)
    };
    assert_wire(8.0 * PI * (0..30).map(term).sum::<f64>(), O, |f| {
        f.upright("ELLIPSE", &[5.0, 3.0])
    });
}

#[test]
fn parabola() {
    let length = 2.0 * (SQRT_2 + 1.0_f64.asinh());
    let moment = 0.5 * (3.0 * SQRT_2 - 1.0_f64.asinh());
    assert_wire(length, X * moment / length, |f| {
        f.trimmed(f.upright("PARABOLA", &[1.0]), "-1.", "1.", true)
    });
}

#[test]
fn polyline_and_composite() {
    assert_wire(7.0, dvec3(16.5, 8.0, 0.0) / 7.0, |f| {
        polyline(f, &[O, X * 3.0, dvec3(3.0, 4.0, 0.0)])
    });
    assert_wire(TAU + 4.0, Y * 8.0 / (TAU + 4.0), |f| {
        let arc = f.trimmed(f.upright("CIRCLE", &[2.0]), "0.", f.angle(PI), true);
        composite(
            f,
            "COMPOSITE_CURVE",
            &[(arc, true), (polyline(f, &[X * 2.0, X * -2.0]), false)],
        )
    });
}

#[test]
fn rational_spline_and_its_offset() {
    let half = |f: &File| {
        f.spline(&Polygon::arc((0.0, 0.0), 2.0, [0.0, PI], 2), |x, y| {
            dvec3(x, y, 0.0)
        })
    };
    assert_wire(TAU, Y * 4.0 / PI, half);
    assert_wire(3.0 * PI, Y * 6.0 / PI, |f| {
        f.item(
            "OFFSET_CURVE_3D",
            &[&half(f), &f.length(1.0), &".F.", &f.direction(-Z)],
        )
    });
}

#[test]
fn periodic_spline_trimmed_across_its_seam() {
    // Unclamped, with its first points repeated at the end: four parabolic arcs.
    let arc = SQRT_2 * (SQRT_2 + 1.0_f64.asinh()) / 2.0;
    let corners = [
        (1.0, 1.0),
        (-1.0, 1.0),
        (-1.0, -1.0),
        (1.0, -1.0),
        (1.0, 1.0),
        (-1.0, 1.0),
    ];
    let closed = |f: &File| {
        let points = corners.map(|(x, y)| f.point(dvec3(x, y, 0.0)));
        f.item(
            "UNIFORM_CURVE",
            &[&2, &list(points), &".UNSPECIFIED.,.T.,.F."],
        )
    };
    assert_wire(4.0 * arc, O, closed);
    assert_wire(4.0 * arc, O, |f| {
        let parts = [("3.5", "1.25"), ("1.25", "3.5")]
            .map(|(from, to)| f.trimmed(closed(f), from, to, true));
        f.item("GEOMETRIC_CURVE_SET", &[&list(parts)])
    });
}

#[test]
fn helix_as_a_pcurve_and_as_a_surface_curve() {
    let helix = |f: &File| {
        let ends = [(0.0, 0.0), (3.0 * TAU, 5.0)].map(|(u, v)| [f.angle(u), f.length(v)]);
        pcurve(f, f.upright("CYLINDRICAL_SURFACE", &[2.0]), &ends)
    };
    let length = (6.0 * TAU).hypot(5.0);
    assert_wire(length, Z * 2.5, helix);
    assert_wire(length, Z * 2.5, |f| {
        f.item(
            "SURFACE_CURVE",
            &[&helix(f), &list([helix(f)]), &".PCURVE_S1."],
        )
    });
}

#[test]
fn wireframe_models() {
    let edges = |f: &File| [f.segment(O, X * 4.0), f.arc(X * 2.0, Z, X * 4.0, O)];
    let centroid = dvec3(2.0, 8.0 / (TAU + 4.0), 0.0);
    assert_wire(TAU + 4.0, centroid, |f| {
        f.item(
            "EDGE_BASED_WIREFRAME_MODEL",
            &[&list([f.item("CONNECTED_EDGE_SET", &[&list(edges(f))])])],
        )
    });
    assert_wire(TAU + 4.0, centroid, |f| {
        let [line, arc] = edges(f);
        let shell = f.item(
            "WIRE_SHELL",
            &[&list([
                f.edge_loop(&[line, arc]),
                f.edge_loop(&[-arc, -line]),
            ])],
        );
        f.item("SHELL_BASED_WIREFRAME_MODEL", &[&list([shell])])
    });
}

#[test]
fn a_set_is_sorted_into_classes() {
    let f = File::seeded(1);
    let (line, plane) = (f.line(O, X), f.plane(O, Z));
    let on_circle = f.item(
        "POINT_ON_CURVE",
        &[&f.upright("CIRCLE", &[2.0]), &f.angle(FRAC_PI_2)],
    );
    let on_cylinder = f.item(
        "POINT_ON_SURFACE",
        &[
            &f.upright("CYLINDRICAL_SURFACE", &[2.0]),
            &f.angle(PI),
            &f.length(3.0),
        ],
    );
    let shape = f
        .read(f.item(
            "GEOMETRIC_SET",
            &[&list([
                line,
                plane,
                on_circle,
                on_cylinder,
                f.axes(O, Z, X),
            ])],
        ))
        .unwrap();
    assert_eq!(
        (&shape.unbounded[..], shape.frames.len(), shape.points.len()),
        (&[line.0, plane.0][..], 1, 2)
    );
    for (vertex, expected) in shape.points.iter().zip([Y * 2.0, dvec3(-2.0, 0.0, 3.0)]) {
        assert!(vertex.point.distance(f.motion.transform_point3(expected)) < 1e-10);
    }
}
