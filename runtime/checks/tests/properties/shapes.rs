//! Each flaw of a solid, a surface or a mesh, beside the sound shape that it was made from.

use stepwright_checks::{Grade, Options};
use stepwright_model::Severity::{Error, Warning};

use crate::fixture::*;

/// The file, checked with one part that has this item.
fn checked(file: &File, item: u64) -> Checked {
    let mut file = file.clone();
    file.part("part", &[item], IN_MM);
    file.check()
}

fn pin() -> (File, u64) {
    let mut file = File::new();
    let solid = file.cylinder(5.0, 12.0);
    assert_eq!(checked(&file, solid).flaws(), []);
    (file, solid)
}

/// The bound of a box's face, turned round.
fn turn(file: &mut File, face: u64) {
    file.edit(face - 1, ".T.", ".F.");
}

/// A face in the plane z = 0 with straight edges, in a surface model; and that face.
fn sheet(file: &mut File, loops: &[&[[f64; 2]]]) -> (u64, u64) {
    let mut bounds = Vec::new();
    for corners in loops {
        let vertex = |&[x, y]: &[f64; 2]| {
            let point = file.point("", [x, y, 0.0]);
            file.add(format!("VERTEX_POINT('',#{point})"))
        };
        let vertices: Vec<u64> = corners.iter().map(vertex).collect();
        let edge = |k: usize| {
            let next = (k + 1) % corners.len();
            let (from, to) = (vertices[k], vertices[next]);
            let [x, y] = [0, 1].map(|axis| corners[next][axis] - corners[k][axis]);
            let direction = file.add(format!("DIRECTION('',({x:?},{y:?},0.))"));
            let vector = file.add(format!("VECTOR('',#{direction},1.)"));
            let line = file.add(format!("LINE('',#{},#{vector})", from - 1));
            let edge = file.add(format!("EDGE_CURVE('',#{from},#{to},#{line},.T.)"));
            file.add(format!("ORIENTED_EDGE('',*,*,#{edge},.T.)"))
        };
        let edges: Vec<u64> = (0..corners.len()).map(edge).collect();
        let ring = file.add(format!("EDGE_LOOP('',{})", list(&edges)));
        bounds.push(file.add(format!("FACE_BOUND('',#{ring},.T.)")));
    }
    let axes = file.axes(ORIGIN, X);
    let plane = file.add(format!("PLANE('',#{axes})"));
    let face = file.add(format!("ADVANCED_FACE('',{},#{plane},.T.)", list(&bounds)));
    let shell = file.add(format!("OPEN_SHELL('',(#{face}))"));
    (
        file.add(format!("SHELL_BASED_SURFACE_MODEL('',(#{shell}))")),
        face,
    )
}

const SQUARE: &[[f64; 2]] = &[[0.0, 0.0], [10.0, 0.0], [10.0, 10.0], [0.0, 10.0]];

fn hole([x, y]: [f64; 2], side: f64) -> [[f64; 2]; 4] {
    [[x, y], [x, y + side], [x + side, y + side], [x + side, y]]
}

#[test]
fn a_lost_face_is_one_finding_and_fails_the_properties() {
    let mut file = File::new();
    let faces = file.box_faces(ORIGIN, [10.0, 20.0, 30.0]);
    let solid = file.solid(&faces[..5]);
    let part = file.part("box", &[solid], IN_MM);
    let volume = file.volume(part.shape, 6000.0);
    let checked = file.check();
    assert_eq!(
        checked.only(Error, "open_shell", solid - 1).size,
        Some(60.0)
    );
    checked.assert_unmeasured("is not closed");
    assert_eq!(checked.row(volume).grade, Grade::Red);
}

#[test]
fn faces_must_share_their_edges() {
    let (mut file, solid) = pin();
    let (edge, vertex) = (file.find("EDGE_CURVE", 0), file.find("VERTEX_POINT", 0));
    let copy = file.add(format!(
        "EDGE_CURVE('',#{vertex},#{vertex},#{},.T.)",
        edge - 1
    ));
    file.edit(edge + 1, &format!("#{edge}"), &format!("#{copy}"));
    assert_eq!(
        checked(&file, solid)
            .only(Error, "open_shell", solid - 1)
            .instances,
        [edge, copy]
    );
}

#[test]
fn an_edge_has_two_faces_and_a_shell_one_piece() {
    let mut file = File::new();
    let faces = file.box_faces(ORIGIN, [10.0; 3]);
    let with = |others: &[u64], file: &File| {
        let mut file = file.clone();
        let solid = file.solid(&[&faces, others].concat());
        (checked(&file, solid), solid - 1)
    };
    let (found, _) = with(&faces[..1], &file);
    assert!(
        found
            .only(Error, "non_manifold_edge", faces[0])
            .message
            .contains("twice")
    );
    found.assert_unmeasured("bounds 3 faces");

    let touching = file.box_faces([10.0, 10.0, 0.0], [20.0, 20.0, 10.0]);
    assert_eq!(with(&touching, &file).0.flaws()[0].0, "non_manifold_edge");
    let apart = file.box_faces([20.0; 3], [30.0; 3]);
    let (found, shell) = with(&apart, &file);
    found.only(Error, "disconnected_faces", shell);

    let cavity = file.box_faces([2.0; 3], [4.0; 3]);
    cavity.into_iter().for_each(|face| turn(&mut file, face));
    let (found, shell) = with(&cavity, &file);
    found.only(Warning, "void_count", shell);
}

#[test]
fn faces_point_outwards_and_figures_say_when_they_do_not() {
    let mut file = File::new();
    let faces = file.box_faces(ORIGIN, [10.0; 3]);
    let solid = file.solid(&faces);
    turn(&mut file, faces[2]);
    checked(&file, solid).only(Error, "adjacent_normals", faces[2]);

    for face in faces.into_iter().filter(|&face| face != faces[2]) {
        turn(&mut file, face);
    }
    let found = checked(&file, solid);
    found.only(Error, "shell_normal", solid - 1);
    found.assert_solids(1, 1000.0, [5.0; 3]);
    assert!(
        found
            .measurement
            .total
            .solids
            .reason
            .as_ref()
            .unwrap()
            .contains("inside out")
    );
    assert!(!found.measurement.total.is_complete());
}

#[test]
fn a_face_agrees_with_its_loops() {
    for (nth, from, to) in [(1, ".T.", ".F."), (2, ".T.", ".F."), (0, ".F.", ".T.")] {
        let (mut file, solid) = pin();
        let face = file.find("ADVANCED_FACE", nth);
        file.edit(face, from, to);
        assert!(
            checked(&file, solid)
                .only(Error, "face_normal", face)
                .message
                .contains("same_sense")
        );
    }
    let (mut file, solid) = pin();
    file.edit(file.find("FACE_BOUND", 1), ".T.", ".F.");
    checked(&file, solid).only(Error, "face_normal", file.find("ADVANCED_FACE", 2));
}

#[test]
fn a_gap_is_nothing_then_a_warning_then_an_error() {
    let with_radius = |radius: &str, options: Options| {
        let (mut file, solid) = pin();
        file.edit(file.find("CYLINDRICAL", 0), "5.0", radius);
        file.part("pin", &[solid], IN_MM);
        (file.check_with(options), file.find("ADVANCED_FACE", 2))
    };
    assert_eq!(with_radius("5.005", Options::default()).0.flaws(), []);
    let (found, face) = with_radius("5.02", Options::default());
    assert!((found.only(Warning, "small_gap", face).size.unwrap() - 0.02).abs() < 1e-9);
    assert!(found.measurement.total.is_complete());
    let (found, face) = with_radius("5.5", Options::default());
    found.only(Error, "edge_gap", face);
    found.assert_unmeasured("0.5 mm off");

    let mut strict = Options::default();
    strict.thresholds.gap.yellow = 0.001;
    with_radius("5.005", strict)
        .0
        .only(Warning, "small_gap", face);
}

#[test]
fn the_thing_that_moved_is_blamed() {
    let (mut file, solid) = pin();
    let vertex = file.find("VERTEX_POINT", 0);
    file.edit(vertex - 1, "5.0", "6.0");
    assert_eq!(
        checked(&file, solid).only(Error, "vertex_gap", vertex).size,
        Some(1.0)
    );

    let (mut file, solid) = pin();
    file.edit(file.find("CIRCLE", 0), "5.0", "6.0");
    checked(&file, solid).only(Error, "edge_gap", file.find("EDGE_CURVE", 0));
}

#[test]
fn a_loop_is_closed_and_its_edges_run_its_way() {
    let mut sound = File::new();
    let (model, _) = sheet(&mut sound, &[SQUARE]);
    assert_eq!(checked(&sound, model).flaws(), []);
    let (ring, edge) = (sound.find("EDGE_LOOP", 0), sound.find("EDGE_CURVE", 1));
    for (id, from, to, code, at) in [
        (ring, &*format!("#{},", edge + 1), "", "open_loop", ring),
        (edge + 1, ".T.", ".F.", "open_loop", ring),
        (edge, ".T.", ".F.", "edge_direction", edge),
    ] {
        let mut file = sound.clone();
        file.edit(id, from, to);
        checked(&file, model).only(Error, code, at);
    }
}

#[test]
fn loops_may_touch_but_neither_cross_nor_stray() {
    let codes = |loops: &[&[[f64; 2]]]| {
        let mut file = File::new();
        let (model, face) = sheet(&mut file, loops);
        let found = checked(&file, model);
        assert!(found.flaws().iter().all(|flaw| flaw.1 == face));
        found.flaws().iter().map(|flaw| flaw.0).collect::<String>()
    };
    assert_eq!(
        codes(&[SQUARE, &hole([1.0; 2], 3.0), &hole([4.0; 2], 3.0)]),
        ""
    );
    assert_eq!(codes(&[SQUARE, &[[0.0, 5.0], [2.0, 7.0], [2.0, 3.0]]]), "");
    assert_eq!(codes(&[SQUARE, &hole([8.0; 2], 3.0)]), "crossing_loops");
    assert_eq!(
        codes(&[&[[0.0, 0.0], [9.0, 0.0], [3.0, 6.0], [5.0, 6.0]]]),
        "crossing_loops"
    );
    assert_eq!(codes(&[SQUARE, &hole([12.0; 2], 3.0)]), "misplaced_loop");
    assert_eq!(
        codes(&[SQUARE, &hole([2.0; 2], 6.0), &hole([4.0; 2], 1.0)]),
        "misplaced_loop"
    );
}

#[test]
fn tiny_things_are_warnings() {
    let flaws = |corners: &[[f64; 2]]| {
        let mut file = File::new();
        let (model, _) = sheet(&mut file, &[corners]);
        let findings = checked(&file, model).shape.findings;
        assert!(findings.iter().all(|it| it.severity == Warning));
        findings
            .iter()
            .map(|it| format!("{} {:.3}", it.code, it.size.unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(
        flaws(&[[0.0, 0.0], [9.0, 0.0], [9.0, 9.0], [8.998, 9.0]]),
        ["shape.tiny_edge 0.002"]
    );
    assert_eq!(
        flaws(&[[0.0, 0.0], [9.0, 0.0], [4.0, 0.004]]),
        ["shape.sliver 0.002"]
    );
    assert_eq!(
        flaws(&[[0.0, 0.0], [0.01, 0.0], [0.0, 0.01]]),
        ["shape.tiny_face 0.007"]
    );
}

#[test]
fn a_void_lies_inside_and_points_inwards() {
    let hollow = |voids: &[(f64, f64)], sense: &str| {
        let mut file = File::new();
        let outer = file.block([10.0; 3]) - 1;
        file.remove(outer + 1);
        let void = |&(min, max): &(f64, f64)| {
            let faces = file.box_faces([min; 3], [max; 3]);
            let shell = file.add(format!("CLOSED_SHELL('',{})", list(&faces)));
            file.add(format!("ORIENTED_CLOSED_SHELL('',*,#{shell},.{sense}.)"))
        };
        let voids: Vec<u64> = voids.iter().map(void).collect();
        let solid = file.add(format!("BREP_WITH_VOIDS('',#{outer},{})", list(&voids)));
        (checked(&file, solid), voids[0] - 1)
    };
    let (sound, void) = hollow(&[(0.05, 4.0), (5.0, 9.95)], "F");
    assert_eq!(sound.flaws(), []);
    hollow(&[(2.0, 4.0)], "T")
        .0
        .only(Warning, "void_orientation", void);
    hollow(&[(12.0, 14.0)], "F")
        .0
        .only(Error, "misplaced_void", void);
    hollow(&[(4.0, 5.0), (2.0, 8.0)], "F")
        .0
        .only(Error, "misplaced_void", void);
    hollow(&[(8.0, 11.0)], "F")
        .0
        .only(Error, "crossing_shells", void);
    let (overlapping, _) = hollow(&[(1.0, 3.0), (2.0, 8.0)], "F");
    overlapping.only(Error, "crossing_shells", void);
    overlapping.assert_unmeasured("crosses");
}

#[test]
fn what_cannot_be_read_is_an_error_and_what_is_not_supported_is_unchecked() {
    let (mut file, solid) = pin();
    let side = file.find("CYLINDRICAL", 0);
    file.edit(side, "CYLINDRICAL", "CONICAL");
    file.edit(side, "5.0", "5.0,30.");
    assert!(
        checked(&file, solid)
            .only(Error, "invalid_geometry", side)
            .message
            .contains("semi-angle")
    );

    let csg = file.add(format!("CSG_SOLID('',#{solid})"));
    let found = checked(&file, csg).shape;
    assert_eq!(found.findings, []);
    assert!(found.unchecked[0].contains("supported"), "{found:?}");
}

#[test]
fn the_knots_of_a_spline_fit_its_points() {
    let mut file = File::new();
    let [a, b, c, d] = [ORIGIN, X, Y, [1.0; 3]].map(|at| file.point("", at));
    let curve = |knots| {
        format!(
            "B_SPLINE_CURVE_WITH_KNOTS('',1,(#{a},#{b},#{c},#{d}),.UNSPECIFIED.,.F.,.F.,{knots},.UNSPECIFIED.)"
        )
    };
    let surface = |knots| {
        format!(
            "B_SPLINE_SURFACE_WITH_KNOTS('',1,1,((#{a},#{b}),(#{c},#{d})),.UNSPECIFIED.,.F.,.F.,.F.,(2,2),(2,2),(0.,1.),{knots},.UNSPECIFIED.)"
        )
    };
    for (text, code) in [
        (curve("(2,1,1,2),(0.,1.,2.,3.)"), None),
        (curve("(2,1,2),(0.,1.,2.)"), Some("b_spline_curve")),
        (curve("(2,2,2),(0.,1.,2.)"), Some("b_spline_curve")),
        (surface("(0.,1.)"), None),
        (surface("(1.,0.)"), Some("b_spline_surface")),
    ] {
        let item = file.add(text);
        assert_eq!(
            checked(&file, item).flaws(),
            Vec::from_iter(code.map(|code| (code, item)))
        );
    }
}

#[test]
fn a_composite_curve_is_as_smooth_as_it_says() {
    let joined = |code: &str, [from, to]: [Point; 2]| {
        let mut file = File::new();
        let segments = [(ORIGIN, X, code), (from, to, "DISCONTINUOUS")].map(|(from, to, code)| {
            let ends = [from, to].map(|at| file.point("", at));
            let line = file.add(format!("POLYLINE('',{})", list(&ends)));
            file.add(format!("COMPOSITE_CURVE_SEGMENT(.{code}.,.T.,#{line})"))
        });
        let curve = file.add(format!("COMPOSITE_CURVE('',{},.F.)", list(&segments)));
        let found = checked(&file, curve);
        assert!(
            found
                .flaws()
                .iter()
                .all(|flaw| *flaw == ("curve_transition", segments[0]))
        );
        found.flaws().is_empty()
    };
    assert!(joined("CONTINUOUS", [X, Y]));
    assert!(!joined("CONTINUOUS", [Y, X]));
    assert!(!joined("CONT_SAME_GRADIENT", [X, Y]));
    assert!(joined(
        "CONT_SAME_GRADIENT_SAME_CURVATURE",
        [X, [2.0, 0.0, 0.0]]
    ));
}

#[test]
fn a_composite_surface_is_as_smooth_as_it_says() {
    let joined = |code: &str, near: f64, far: f64| {
        let mut file = File::new();
        let [first, second] =
            [(0.0, [0.0, 0.0], code), (1.0, [near, far], "DISCONTINUOUS")].map(|(x, z, code)| {
                let rows = [0, 1]
                    .map(|i| list(&[0.0, 1.0].map(|y| file.point("", [x + i as f64, y, z[i]]))));
                let patch = file.add(format!(
                    "BEZIER_SURFACE('',1,1,({}),.UNSPECIFIED.,.F.,.F.,.F.)",
                    rows.join(",")
                ));
                file.add(format!(
                    "SURFACE_PATCH(#{patch},.{code}.,.DISCONTINUOUS.,.T.,.T.)"
                ))
            });
        let surface = file.add(format!(
            "RECTANGULAR_COMPOSITE_SURFACE('',((#{first}),(#{second})))"
        ));
        let found = checked(&file, surface);
        assert!(
            found
                .flaws()
                .iter()
                .all(|flaw| *flaw == ("surface_transition", first))
        );
        found.flaws().is_empty()
    };
    assert!(joined("CONTINUOUS", 0.0, 1.0));
    assert!(!joined("CONTINUOUS", 0.5, 0.5));
    assert!(!joined("CONT_SAME_GRADIENT", 0.0, 1.0));
    assert!(joined("CONT_SAME_GRADIENT_SAME_CURVATURE", 0.0, 0.0));
}

#[test]
fn a_mesh_names_its_points_and_closes_up_pointing_outwards() {
    let mesh = |triangles: &str| {
        let mut file = File::new();
        let points =
            file.add("COORDINATES_LIST('',4,((0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)))");
        let face = file.add(format!(
            "TRIANGULATED_FACE('',#{points},4,(),$,(),({triangles}))"
        ));
        let solid = file.add(format!("TESSELLATED_SOLID('',(#{face}),$)"));
        (checked(&file, solid), solid)
    };
    let (sound, solid) = mesh("(1,3,2),(1,2,4),(1,4,3),(2,3,4)");
    assert_eq!(sound.flaws(), []);
    sound.assert_solids(1, 36.0, [1.5; 3]);
    mesh("(1,3,2),(1,2,4),(1,4,3),(2,3,9)")
        .0
        .only(Error, "mesh_index", solid - 1);
    mesh("(1,2,3),(1,4,2),(1,3,4),(2,4,3)")
        .0
        .only(Error, "mesh_orientation", solid);
    for (triangles, code) in [
        ("(1,3,2),(1,2,4),(1,4,3)", "open_mesh"),
        ("(1,3,2),(1,2,4),(1,4,3),(2,4,3)", "mesh_orientation"),
    ] {
        let (found, _) = mesh(triangles);
        found.only(Error, code, solid);
        found.assert_unmeasured(&format!("#{solid}"));
    }
}
