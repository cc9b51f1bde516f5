//! What cannot be computed is an error that names the instance, never a partial sum.

use glam::{DAffine3, dvec3};
use stepwright_geometry::MeshOptions;
use stepwright_product::shape::Scale;

use crate::elementary::{block, block_with, drum};
use crate::writer::{File, O, Polygon, Ref, X, Z, random, read, store};

const PRELUDE: &str = "#90=CARTESIAN_POINT('',(0.,0.,0.)); #91=CARTESIAN_POINT('',(1.,0.,0.));
    #92=AXIS2_PLACEMENT_3D('',#90,$,$); #93=COORDINATES_LIST('',1,((0.,0.,0.)));";

#[track_caller]
fn assert_refused(data: &str, expected: &str) {
    let error = read(&store(&format!("{data}{PRELUDE}")), 1, Scale::IDENTITY).unwrap_err();
    assert!(
        error.to_string().contains(expected) && error.instance().is_some(),
        "{error}"
    );
}

fn solid_error(build: impl Fn(&File) -> Ref) -> String {
    let f = File::seeded(1);
    f.read(build(&f)).unwrap().solids[0]
        .properties()
        .unwrap_err()
        .to_string()
}

#[test]
fn cycles() {
    for data in [
        "#1=TRIMMED_CURVE('',#1,(#90),(#91),.T.,.CARTESIAN.);",
        "#1=OFFSET_SURFACE('',#1,1.,.F.);",
        "#1=COMPOSITE_CURVE('',(#2),.F.); #2=COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,.T.,#1);",
        "#1=ORIENTED_EDGE('',*,*,#1,.T.);",
        "#1=ORIENTED_FACE('',*,#1,.T.);",
        "#1=ORIENTED_CLOSED_SHELL('',*,#1,.T.);",
        "#1=GEOMETRIC_SET('',(#1));",
        "#1=TESSELLATED_GEOMETRIC_SET('',(#1));",
        "#1=SOLID_REPLICA('',#1,#2); #2=CARTESIAN_TRANSFORMATION_OPERATOR_3D('','',$,$,$,#90,$,$);",
    ] {
        assert_refused(data, "is defined in terms of itself");
    }
}

#[test]
fn short_file_that_stands_for_endless_geometry() {
    let level = |k: u32| {
        format!(
            "#{k}=GEOMETRIC_SET('',({}#90));",
            format!("#{},", k + 1).repeat(20)
        )
    };
    assert_refused(
        &((1..20).map(level).collect::<String>() + "#20=GEOMETRIC_SET('',(#90));"),
        "expands to far more",
    );
}

#[test]
fn values_that_define_no_geometry() {
    let spline = |degree: &str, counts: &str, knots: &str| {
        format!(
            "#1=B_SPLINE_CURVE_WITH_KNOTS('',{degree},(#90,#91),.UNSPECIFIED.,.F.,.F.,({counts}),({knots}),.UNSPECIFIED.);"
        )
    };
    assert_refused(
        &spline("99999999999", "2,2", "0.,1."),
        "has degree 99999999999",
    );
    assert_refused(
        &spline("1", "2,99999999999", "0.,1."),
        "does not have the 4 knots",
    );
    assert_refused(&spline("1", "2,2", "1.,0."), "not in ascending order");
    assert_refused(&spline("1", "2,2", "1.,1."), "span no interval");
    assert_refused("#1=CIRCLE('',#92,-1.);", "#1 CIRCLE has a radius of -1");
    assert_refused("#1=CIRCLE('',#92,'one');", "#1 CIRCLE: radius is a string");
    assert_refused(
        "#1=CONICAL_SURFACE('',#92,1.,45.);",
        "has a semi-angle of 2578.3°",
    );
    assert_refused("#1=CARTESIAN_POINT('',(1.E300,0.,0.));", "out of range");
    assert_refused(
        "#1=AXIS2_PLACEMENT_3D('',#90,#2,$); #2=DIRECTION('',(0.,0.,0.));",
        "#2 DIRECTION has no length",
    );
    assert_refused(
        "#1=TESSELLATED_CURVE_SET('',#93,((1,2)));",
        "refers to point 2 of 1",
    );
    assert_refused(
        "#1=CSG_SOLID('',#90);",
        "is not a solid of a supported kind",
    );
}

#[test]
fn shell_with_faces_missing() {
    let size = dvec3(3.0, 4.0, 5.0);
    assert!(solid_error(|f| f.solid(&block(f, size)[1..])).contains("bounds only one face"));
    // Without two opposite sides the normals still sum to nothing.
    assert!(solid_error(|f| f.solid(&block(f, size)[2..])).contains("bounds only one face"));
}

#[test]
fn loop_with_an_edge_missing() {
    let error = solid_error(|f| {
        f.solid(&block_with(f, dvec3(3.0, 4.0, 5.0), |_, plane, edges| {
            f.face(plane, &[&edges[1..]])
        }))
    });
    assert!(error.contains("that is open by 4.0000 mm"), "{error}");
}

#[test]
fn face_without_end() {
    let error = solid_error(|f| {
        f.solid(&[f.face(
            f.upright("CYLINDRICAL_SURFACE", &[1.0]),
            &[&[f.ring(1.0, 0.0)]],
        )])
    });
    assert!(error.contains("leave it unbounded"), "{error}");
}

#[test]
fn changed_radius_shows_as_a_gap() {
    let f = File::seeded(1);
    let solid = drum(
        &f,
        f.upright("CYLINDRICAL_SURFACE", &[3.3]),
        [3.0; 2],
        7.0,
        true,
    );
    let solid = &f.read(solid).unwrap().solids[0];
    assert!((solid.outer.faces[0].gap().unwrap() - 0.3).abs() < 1e-9);
    assert!(solid.properties().unwrap().volume.size > 1.1 * 63.0 * std::f64::consts::PI);
}

/// Loops that have nothing to do with their surfaces must still come to an end.
#[test]
fn arbitrary_faces_neither_panic_nor_hang() {
    for seed in 0..140 {
        let (f, mut next) = (File::seeded(seed), random(seed));
        let mut point = || (dvec3(next(), next(), next()) * 2.0).round() * 2.0;
        let [a, b, c] = [point(), point(), point()];
        let blob = Polygon::bezier(&[(a.x, a.y), (b.x, b.y), (c.x, c.y), (a.z, b.z)]);
        let surface = match seed % 7 {
            0 => f.upright("SPHERICAL_SURFACE", &[2.0]),
            1 => f.upright("TOROIDAL_SURFACE", &[a.x, 2.0]),
            2 => f.cone(a.x, 0.1 * b.x),
            3 => f.turned_spline(&blob, seed % 2 == 0),
            4 => f.revolution(f.spline(&blob, |r, z| dvec3(r, c.z * r, z))),
            5 => f.offset(f.turned_spline(&blob, false), c.z),
            _ => f.item(
                "SURFACE_OF_LINEAR_EXTRUSION",
                &[&f.line(a, b + X), &f.vector(c + Z)],
            ),
        };
        let corners = [a + X, b + Z, c, a + X];
        let triangle: Vec<Ref> = corners
            .windows(2)
            .map(|ends| f.segment(ends[0], ends[1]))
            .collect();
        let face = f.face(
            surface,
            &[&triangle[..], &[f.ring(2.0, c.z)]][..1 + seed as usize % 2],
        );
        let face = &f.read(face).unwrap().faces[0];
        if let Ok(area) = face.area() {
            assert!(area.size.is_finite());
            assert!(
                face.mesh(&MeshOptions::with_angle(1.0))
                    .unwrap()
                    .points
                    .iter()
                    .all(|point| point.is_finite())
            );
            assert!(
                face.bounds(&DAffine3::IDENTITY)
                    .unwrap()
                    .diagonal()
                    .is_finite()
            );
            assert!(face.nearest(O).unwrap().distance.is_finite());
            assert!(face.samples(2.0).is_ok());
        }
    }
}
