use std::f64::consts::PI;

use stepwright_checks::{Band, Grade, Level, Options};

use stepwright_model::{Impact, Severity};

use crate::fixture::*;

/// A part with a solid, a square of 4 by 4, a line of 50 and two points.
fn hybrid(file: &mut File) -> (Part, [u64; 3]) {
    let (part, _) = file.brick();
    let [.., top] = file.box_faces(ORIGIN, [4.0, 4.0, 40.0]);
    let shell = file.add(format!("OPEN_SHELL('',(#{top}))"));
    let surfaces = file.add(format!("SHELL_BASED_SURFACE_MODEL('',(#{shell}))"));
    let ends = [ORIGIN, [-30.0, 40.0, 0.0]].map(|at| file.point("", at));
    let line = file.add(format!("POLYLINE('',{})", list(&ends)));
    let points = [[1.0, 1.0, 1.0], [3.0, 1.0, -5.0]].map(|at| file.point("", at));
    let set = file.add(format!(
        "GEOMETRIC_CURVE_SET('',(#{line},#{},#{}))",
        points[0], points[1]
    ));
    let wires = file.add(format!(
        "SHAPE_REPRESENTATION('',(#{surfaces},#{set}),#{IN_MM})"
    ));
    file.add(format!(
        "SHAPE_REPRESENTATION_RELATIONSHIP('','',#{wires},#{})",
        part.representation
    ));
    (part, [top, line, points[1]])
}

#[test]
fn each_class_of_geometry_has_its_own_properties() {
    let mut file = File::new();
    let (part, _) = hybrid(&mut file);
    let items = [
        file.measure("volume measure", "VOLUME", 6000.0, MM3),
        file.measure("surface area measure", "AREA", 2200.0, MM2),
        file.point("centre point", [5.0, 10.0, 15.0]),
        file.measure("independent surface area measure", "AREA", 16.0, MM2),
        file.point("surface centre point", [2.0, 2.0, 40.0]),
        file.measure("curve length measure", "LENGTH", 50.0, MM),
        file.point("curve centre point", [-15.0, 20.0, 0.0]),
        file.add("INTEGER_REPRESENTATION_ITEM('number of independent points',2)"),
        file.point("independent points centre point", [2.0, 1.0, -2.0]),
        file.point("bounding box corner point", [10.0, 40.0, 40.0]),
        file.point("bounding box corner point", [-30.0, 0.0, -5.0]),
    ];
    file.property(GEOMETRIC, part.shape, "", &items);
    file.check().assert_green(10);
}

#[test]
fn both_styles_attach_properties_to_a_solid_a_face_and_a_curve() {
    let mut file = File::new();
    let (part, [face, line, _]) = hybrid(&mut file);
    let second = file.block([1.0, 2.0, 3.0]);
    file.add_item(part, second);
    file.volume(part.shape, 6006.0);
    for by_usage in [true, false] {
        let [solid, face, line] = [second, face, line].map(|item| match by_usage {
            true => file.aspect(part, part.representation, item),
            false => file.represented_aspect(part, &[item]),
        });
        file.volume(solid, 6.0);
        let area = file.measure("surface area measure", "AREA", 16.0, MM2);
        file.property(GEOMETRIC, face, "surface area", &[area]);
        file.centroid(face, [2.0, 2.0, 40.0]);
        let length = file.measure("curve length measure", "LENGTH", 50.0, MM);
        file.property(GEOMETRIC, line, "independent curve length", &[length]);
    }
    let checked = file.check();
    checked.assert_green(9);
    assert_eq!(checked.report.properties[1].level, Some(Level::Geometry));
}

#[test]
fn the_wetted_area_leaves_out_voids() {
    let mut file = File::new();
    let shells = [(0.0, 10.0), (2.0, 7.0)].map(|(min, max)| {
        let faces = file.box_faces([min; 3], [max; 3]);
        file.add(format!("CLOSED_SHELL('',{})", list(&faces)))
    });
    let void = file.add(format!("ORIENTED_CLOSED_SHELL('',*,#{},.F.)", shells[1]));
    let solid = file.add(format!("BREP_WITH_VOIDS('',#{},(#{void}))", shells[0]));
    let part = file.part("hollow", &[solid], IN_MM);
    let whole = file.measure("surface area measure", "AREA", 750.0, MM2);
    let wetted = file.measure("wetted area measure", "AREA", 600.0, MM2);
    file.property(GEOMETRIC, part.shape, "", &[whole, wetted]);
    file.check().assert_green(2);

    file.edit(whole, "750", "600");
    assert!(file.check().reason(whole).contains("leaves out the voids"));
}

#[test]
fn invisible_items_are_outside_the_box() {
    let mut file = File::new();
    let (part, [face, line, point]) = hybrid(&mut file);
    let corners =
        [ORIGIN, [10.0, 20.0, 30.0]].map(|at| file.point("bounding box corner point", at));
    file.property(GEOMETRIC, part.shape, "bounding box", &corners);
    assert_eq!(file.check().findings(), [("properties.red", corners[0])]);

    let style = file.add(format!("STYLED_ITEM('',(#1),#{line})"));
    let layer = file.add(format!(
        "PRESENTATION_LAYER_ASSIGNMENT('','',(#{face},#{point}))"
    ));
    file.add(format!("INVISIBILITY((#{style},#{layer}))"));
    file.check().assert_green(1);
}

#[test]
fn tessellated_geometry_has_its_own_properties() {
    let mut file = File::new();
    let points = file.add("COORDINATES_LIST('',4,((0.,0.,0.),(6.,0.,0.),(0.,6.,0.),(0.,0.,6.)))");
    let face = file.add(format!(
        "TRIANGULATED_FACE('',#{points},4,(),$,(),((1,3,2),(1,2,4),(1,4,3),(2,3,4)))"
    ));
    let solid = file.add(format!("TESSELLATED_SOLID('',(#{face}),$)"));
    let part = file.part("corner", &[solid], IN_MM);
    let items = [
        file.add("INTEGER_REPRESENTATION_ITEM('number of facets',4.)"),
        file.measure(
            "tessellated surface area",
            "AREA",
            54.0 + 18.0 * 3f64.sqrt(),
            MM2,
        ),
        file.point("bounding box corner point", ORIGIN),
        file.point("bounding box corner point", [6.0; 3]),
    ];
    file.property("tessellated validation property", part.shape, "", &items);
    let checked = file.check();
    checked.assert_green(3);
    checked.assert_solids(1, 36.0, [1.5; 3]);

    // Beside an exact solid it is a second rendering, not a second body.
    let exact = file.block([2.0; 3]);
    file.add_item(part, exact);
    file.check().assert_solids(1, 8.0, [1.0; 3]);
}

#[test]
fn a_changed_radius_turns_yellow_then_red() {
    let grade = |radius, options| {
        let mut file = File::new();
        let solid = file.cylinder(radius, 30.0);
        let part = file.part("rod", &[solid], IN_MM);
        let volume = file.volume(part.shape, PI * 3000.0);
        file.check_with(options).row(volume).grade
    };
    let grades = [10.04, 10.1, 11.0].map(|radius| grade(radius, Options::default()));
    assert_eq!(grades, [Grade::Green, Grade::Yellow, Grade::Red]);

    let mut strict = Options::default();
    strict.thresholds.size = Band::new(1e-4, 1e-3);
    assert_eq!(grade(10.04, strict), Grade::Red);
}

#[test]
fn a_lost_solid_is_red() {
    let mut file = File::new();
    let part = file.part("empty", &[], IN_MM);
    let items = [
        file.volume(part.shape, 6000.0),
        file.centroid(part.shape, X),
    ];
    let checked = file.check();
    assert_eq!(
        checked.findings(),
        items.map(|item| ("properties.red", item))
    );
    assert_eq!(checked.reason(items[0]), "it has no solid");
}

fn cloud(class: &str, points: &[Point], height: f64) -> (Checked, u64) {
    let mut file = File::new();
    let faces = file.box_faces(ORIGIN, [10.0, 20.0, height]);
    let solid = file.solid(&faces);
    let part = file.part("brick", &[solid], IN_MM);
    let aspect = file.represented_aspect(part, &faces[5..]);
    let points: Vec<_> = points
        .iter()
        .map(|&at| file.point("sampling point", at))
        .collect();
    let [_, representation] = file.property(
        GEOMETRIC,
        aspect,
        &format!("{class} sampling points"),
        &points,
    );
    (file.check(), representation)
}

#[test]
fn a_face_shifted_off_its_cloud_is_located() {
    let points = [[2.0, 3.0, 30.0], [10.0, 7.0, 30.0]];
    cloud("smooth", &points, 30.0).0.assert_green(1);
    let (checked, row) = cloud("smooth", &points, 30.05);
    assert_eq!(checked.findings(), [("properties.yellow", row)]);
    let (checked, row) = cloud("smooth", &points, 30.5);
    assert_eq!(checked.findings(), [("properties.red", row)]);
    assert!(
        checked.reason(row).contains("is 0.5 mm from face #"),
        "{}",
        checked.reason(row)
    );
}

#[test]
fn points_are_projected_into_the_trimmed_face_and_onto_its_edges() {
    let distance = |class, point| {
        let (checked, row) = cloud(class, &[point], 30.0);
        checked.row(row).deviation.unwrap()
    };
    assert!((distance("smooth", [13.0, 24.0, 30.0]) - 5.0).abs() < 1e-9);
    assert!((distance("sharp", [2.0, 7.0, 30.0]) - 2.0).abs() < 1e-9);
    assert!((distance("sharp", [0.0, 23.0, 30.0]) - 3.0).abs() < 1e-9);
    assert!(distance("sharp", [0.0, 7.0, 30.0]) < 1e-9);
}

#[test]
fn an_unknown_property_is_unchecked_not_passed() {
    let mut file = File::new();
    let (part, _) = file.brick();
    let inertia = file.measure("moment of inertia", "VOLUME", 6000.0, MM3);
    file.property(GEOMETRIC, part.shape, "", &[inertia]);
    let plies = file.add("INTEGER_REPRESENTATION_ITEM('number of plies',3)");
    file.property("composite validation property", part.shape, "", &[plies]);
    let checked = file.check();
    assert_eq!(
        checked.findings(),
        [inertia, plies].map(|item| ("properties.unchecked", item))
    );
    assert!(checked.report.incomplete);
}

#[test]
fn the_band_for_small_models_is_for_centroids_alone_and_leaves_a_note() {
    let mut file = File::new();
    let solid = file.block([0.5; 3]);
    let part = file.part("grain", &[solid], IN_MM);
    let centroid = file.centroid(part.shape, [0.25, 0.25, 1.1]);
    let corners = [ORIGIN, [1.0; 3]].map(|at| file.point("bounding box corner point", at));
    file.property(GEOMETRIC, part.shape, "bounding box", &corners);
    let checked = file.check();
    assert_eq!(checked.row(centroid).grade, Grade::Green);
    assert_eq!(
        checked.findings(),
        [
            ("properties.red", corners[0]),
            ("properties.small_model", centroid)
        ]
    );
    assert_eq!(checked.report.findings[1].severity, Severity::Note);
}

#[test]
fn a_name_in_the_plural_is_graded_all_the_same() {
    let mut file = File::new();
    let (part, _) = file.brick();
    let volume = file.measure("volume measure", "VOLUME", 1000.0, MM3);
    let name = "geometric validation properties";
    file.property(name, part.shape, "volume", &[volume]);
    let checked = file.check();
    let findings = checked.report.findings.iter();
    let found: Vec<_> = findings.map(|it| (&*it.code, it.impact)).collect();
    assert_eq!(
        found,
        [
            ("properties.name", Impact::Form),
            ("properties.red", Impact::Model)
        ]
    );
}

#[test]
fn the_totals_of_a_part_on_its_last_solid_are_named_as_the_cause() {
    let mut file = File::new();
    let (part, _) = file.brick();
    let faces = file.box_faces([20.0; 3], [30.0; 3]);
    let last = file.solid(&faces);
    file.add_item(part, last);
    file.volume(part.shape, 7000.0);
    let aspect = file.aspect(part, part.representation, last);
    let volume = file.volume(aspect, 7000.0);
    let checked = file.check();
    assert_eq!(checked.findings(), [("properties.red", volume)]);
    assert!(checked.reason(volume).contains("whole part"));
    assert_eq!(checked.report.findings[0].impact, Impact::Form);
}

#[test]
fn sharp_points_are_projected_onto_sharp_edges_only() {
    let mut file = File::new();
    let solid = file.cylinder(5.0, 12.0);
    // A seam from one rim to the other, with the side on both its sides.
    let [low, high] = [0, 1].map(|nth| file.find("VERTEX_POINT", nth));
    let up = file.add("VECTOR('',#15,1.)");
    let line = file.add(format!("LINE('',#{},#{up})", low - 1));
    let seam = file.add(format!("EDGE_CURVE('',#{low},#{high},#{line},.T.)"));
    let [rising, falling] =
        ["T", "F"].map(|sense| file.add(format!("ORIENTED_EDGE('',*,*,#{seam},.{sense}.)")));
    let (rim, other) = (file.find("EDGE_LOOP", 1), file.find("ORIENTED_EDGE", 3));
    file.edit(rim, "))", &format!(",#{rising},#{other},#{falling}))"));
    let side = file.find("ADVANCED_FACE", 2);
    file.edit(side, &format!(",#{})", other + 2), ")");
    let part = file.part("pin", &[solid], IN_MM);
    let aspect = file.aspect(part, part.representation, side);
    let point = file.point("sampling point", [5.0, 0.0, 4.0]);
    file.property(GEOMETRIC, aspect, "sharp sampling points", &[point]);
    let checked = file.check();
    assert_eq!(checked.flaws(), []);
    assert!((checked.report.properties[0].deviation.unwrap() - 4.0).abs() < 1e-9);
}
