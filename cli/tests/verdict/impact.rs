//! What a finding means depends on what its instance feeds, and on what its rule is about.

use stepwright::{Impact, Options, Severity};
use stepwright_test_support::{Scratch, exchange, stepwright};

use crate::{check, found, has_all_editions, spacer};

const STYLE: [&str; 8] = [
    "#200=COLOUR_RGB('',1.,0.5,0.);",
    "#201=FILL_AREA_STYLE_COLOUR('',#200);",
    "#202=FILL_AREA_STYLE('',(#201));",
    "#203=SURFACE_STYLE_FILL_AREA(#202);",
    "#204=SURFACE_SIDE_STYLE('',(#203));",
    "#205=SURFACE_STYLE_USAGE(.BOTH.,#204);",
    "#206=PRESENTATION_STYLE_ASSIGNMENT((#205));",
    "#207=STYLED_ITEM('',(#206),#31);#208=MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',(#207),#24);",
];

#[track_caller]
fn judged(protocol: &str, edits: &[&str], code: &str) -> (Severity, Impact) {
    let report = check(&spacer(protocol, edits), &Options::default());
    let finding = found(&report, code);
    (finding.severity, finding.impact)
}

#[track_caller]
fn impact(edits: &[&str], code: &str) -> Impact {
    judged("ap214", edits, code).1
}

#[test]
fn one_rule_is_judged_by_what_its_instance_feeds() {
    assert_eq!(
        impact(&["#104=VECTOR('',#102,-1.);"], "vector.wr1"),
        Impact::Model
    );
    assert_eq!(
        impact(&["#200=VECTOR('',#102,-1.);"], "vector.wr1"),
        Impact::Form
    );
    let painted = [&STYLE[..], &["#200=COLOUR_RGB('',2.,0.5,0.);"]].concat();
    assert_eq!(impact(&painted, "colour_rgb.wr1"), Impact::Presentation);
}

#[test]
fn a_left_over_point_is_nothing_and_a_left_over_face_is_lost() {
    let code = "representation_item.wr1";
    assert_eq!(
        impact(&["#200=CARTESIAN_POINT('',(1.,2.,3.));"], code),
        Impact::Form
    );
    assert_eq!(
        impact(&["#200=ADVANCED_FACE('',(#44),#92,.T.);"], code),
        Impact::Model
    );
}

#[test]
fn an_attribute_is_judged_by_what_it_is_about() {
    let code = "structure.missing_value";
    assert_eq!(
        impact(&["#35=ADVANCED_FACE($,(#44),#92,.T.);"], code),
        Impact::Form
    );
    assert_eq!(
        impact(&["#35=ADVANCED_FACE('',(#44),$,.T.);"], code),
        Impact::Model
    );
    assert_eq!(
        impact(&["#35=ADVANCED_FACE($,(#44),$,.T.);"], code),
        Impact::Model
    );
    let unit = "#20=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,$));";
    assert_eq!(impact(&[unit], code), Impact::Model);
}

#[test]
fn an_unknown_entity_is_judged_by_where_it_stands() {
    let code = "structure.unknown_entity";
    assert_eq!(
        impact(&["#3=ODD_CONTEXT('',#1,'mechanical');"], code),
        Impact::Form
    );
    assert_eq!(
        impact(&["#92=ODD_SURFACE('',#100,10.);"], code),
        Impact::Model
    );
}

#[test]
fn two_outer_bounds_matter_on_a_plane() {
    let edit = "#41=FACE_OUTER_BOUND('',#51,.T.);";
    assert_eq!(impact(&[edit], "face.wr2"), Impact::Model);
    let edits = [
        "#35=ADVANCED_FACE('',(#44,#200),#92,.T.);",
        "#200=FACE_OUTER_BOUND('',#50,.T.);",
    ];
    assert_eq!(impact(&edits, "face.wr2"), Impact::Form);
}

#[test]
fn a_rule_of_a_schema_that_nobody_has_read_bears_on_the_model() {
    let scratch = Scratch::new();
    let schema = "SCHEMA s; ENTITY a; name : STRING; WHERE restrict_name : name <> ''; END_ENTITY; END_SCHEMA;";
    let options = Options::default().with_schema([scratch.write("s.exp", schema)]);
    let report = check(&exchange("S", "#1=A('');"), &options.unwrap());
    assert_eq!(found(&report, "a.restrict_name").impact, Impact::Model);
    assert_eq!(report.usable, Some(false));
}

const EXCUSED: (Severity, Impact) = (Severity::Warning, Impact::Form);

#[test]
fn a_void_is_excused_but_a_plain_face_beside_it_is_not() {
    let code = "advanced_brep_shape_representation.wr3";
    let void = [
        "#200=ORIENTED_CLOSED_SHELL('',*,#32,.F.);",
        "#31=BREP_WITH_VOIDS('',#32,(#200));",
    ];
    assert_eq!(judged("ap214", &void, code), EXCUSED);
    let plain = [&void[..], &["#34=FACE_SURFACE('top',(#42,#43),#91,.T.);"]].concat();
    assert_eq!(
        judged("ap214", &plain, code),
        (Severity::Error, Impact::Model)
    );
}

#[test]
fn one_style_by_context_is_excused_but_two_plain_ones_are_not() {
    let one = [
        &STYLE[..],
        &["#206=PRESENTATION_STYLE_BY_CONTEXT((#205),#30);"],
    ]
    .concat();
    assert_eq!(judged("ap214", &one, "styled_item.wr1"), EXCUSED);
    let second = "#209=PRESENTATION_STYLE_ASSIGNMENT((#205));";
    let two = [
        &STYLE[..],
        &[second, "#207=STYLED_ITEM('',(#206,#209),#31);"],
    ]
    .concat();
    assert_eq!(
        judged("ap214", &two, "styled_item.wr1"),
        (Severity::Error, Impact::Presentation)
    );
}

#[test]
fn a_member_of_a_common_datum_is_excused() {
    let datum = |whole: &str| {
        let links = "#201=DATUM('',$,#9,.F.,'A');#202=SHAPE_ASPECT_RELATIONSHIP('',$,#200,#201);";
        judged("ap214", &[whole, links], "datum.wr1")
    };
    assert_eq!(datum("#200=COMMON_DATUM('',$,#9,.F.,'A-B');"), EXCUSED);
    assert_eq!(
        datum("#200=SHAPE_ASPECT('',$,#9,.T.);"),
        (Severity::Error, Impact::Model)
    );
}

#[test]
fn a_uuid_is_excused_only_if_it_has_its_version() {
    if !has_all_editions() {
        return;
    }
    let severity = |uuid: &str| {
        let edit = format!("#200=V5_UUID_ATTRIBUTE('{uuid}',UUID_SET_ITEM((#34)));");
        let options = Options::default().with_schema(["ap242e4-patched"]).unwrap();
        found(
            &check(&spacer("ap242", &[&edit]), &options),
            "v5_uuid_attribute.wr1",
        )
        .severity
    };
    assert_eq!(
        severity("0b1e4c6a-77aa-5d02-9c31-5e8f1a2b3c4d"),
        Severity::Warning
    );
    assert_eq!(
        severity("0b1e4c6a-77aa-4d02-9c31-5e8f1a2b3c4d"),
        Severity::Error
    );
}

#[test]
fn a_through_hole_without_a_depth_tolerance_is_excused() {
    if !has_all_editions() {
        return;
    }
    let edits = [
        "#200=POSITIVE_LENGTH_MEASURE_WITH_UNIT(POSITIVE_LENGTH_MEASURE(10.),#20);",
        "#201=SHAPE_REPRESENTATION('',(#100),#24);",
        "#202=BASIC_ROUND_HOLE('bore',$,$,$,#200,$,#201,.T.);",
    ];
    for code in [
        "basic_round_hole.wr3",
        "basic_round_hole.wr4",
        "round_hole.wr1",
        "round_hole.wr4",
    ] {
        assert_eq!(judged("ap242", &edits, code), EXCUSED, "{code}");
    }
}

#[test]
fn what_follows_from_a_left_over_item_is_shown_under_it() {
    if !has_all_editions() {
        return;
    }
    let edits = [
        "#200=DIRECTION('',(0.,0.,1.));#201=DIRECTION('',(1.,0.,0.));",
        "#202=AXIS2_PLACEMENT_3D('',#111,#200,#201);",
    ];
    let scratch = Scratch::new();
    let path = scratch.write("unused.stp", spacer("ap214", &edits));
    let report = stepwright!("check", path, "--schema", "ap203e1", "-v")
        .exits(1)
        .stdout;
    let mut headings = report.lines().filter(|it| it.starts_with("error"));
    let heading = headings.find(|it| it.contains("axis2_placement_3d.wr4"));
    assert!(
        heading.unwrap().contains("3×  representation_item.wr1, "),
        "{report}"
    );
}
