//! One fault for each convention of the AP242 practices. `checks.rs` runs them.

use stepwright_model::Severity::{Error, Note, Warning};

use crate::checks::{Fault, verdicts};
use crate::{Fixture, read_and_check};

const EDITION_2: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 3 1 4 }";

pub fn faults() -> Vec<Fault> {
    [
        dimensions(),
        tolerances(),
        datums(),
        graphics(),
        views(),
        holes(),
        metadata(),
    ]
    .concat()
}

fn length(id: u64, name: &str, value: &str, unit: u64) -> String {
    format!(
        "#{id}=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()\
         MEASURE_WITH_UNIT(LENGTH_MEASURE({value}),#{unit})REPRESENTATION_ITEM('{name}'));\n"
    )
}

fn inch(name: &str) -> String {
    format!(
        "#17=(CONVERSION_BASED_UNIT('{name}',#18)LENGTH_UNIT()NAMED_UNIT(*));
         #18=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#10);\n"
    ) + &length(591, "nominal value", "0.787402", 17)
}

fn qualified(qualifier: &str) -> Fixture {
    let with_qualifier = "QUALIFIED_REPRESENTATION_ITEM((#597))REPRESENTATION_ITEM('nom";
    let fixture = Fixture::ap242().with(&format!("#597={qualifier};"));
    fixture.edit(591, "REPRESENTATION_ITEM('nom", with_qualifier)
}

#[rustfmt::skip]
fn dimensions() -> Vec<Fault> {
    let (old, new) = (Fixture::practice, Fixture::ap242);
    let limits = length(597, "lower limit", "19.9", 10) + &length(598, "upper limit", "20.1", 10);
    let all_in_inches = inch("ZOLL") + &length(581, "nominal value", "0.393701", 17);
    vec![
        (old().edit(1054, "60.3", "59.95"), "nominal_outside_range", 1050, Error),
        (new().with(&limits).edit(592, "#591", "#597,#598"), "range_without_nominal", 590, Warning),
        (old().with("#1011=MEASURE_REPRESENTATION_ITEM('nominal value',LENGTH_MEASURE(60.),#10);"), "measure_type", 1010, Warning),
        (old().edit(1101, "PLANE_ANGLE_MEASURE_WITH_UNIT()", ""), "measure_type", 1100, Warning),
        (old().edit(1005, "LENGTH_MEASURE_WITH", "MEASURE_WITH"), "measure_type", 1000, Warning),
        (new().edit(592, "''", "'size'"), "principle_name", 592, Warning),
        (qualified("TYPE_QUALIFIER('roughly')"), "type_qualifier", 590, Warning),
        (new().edit(584, "dimensional note", "remark"), "note_name", 584, Warning),
        (new().edit(582, "#581", "#581,#595"), "oriented_size", 504, Warning),
        (new().edit(551, "0.3", "0.0"), "format_hides_value", 560, Warning),
        (qualified("VALUE_FORMAT_TYPE_QUALIFIER('NR2 1.2')"), "format_digits", 597, Warning),
        (new().with(&all_in_inches), "inch_name", 17, Warning),
        (new().with(&inch("INCH")), "mixed_units", 590, Warning),
        (old().edit(1005, "-0.1", "19.9").edit(1006, "0.1", "20.1"), "bounds_as_limits", 1000, Error),
        (old().edit(1074, "'H'", "'Q'"), "fit_class", 1070, Warning),
        (old().edit(1074, "'7'", "'19'"), "fit_class", 1070, Warning),
    ]
}

#[rustfmt::skip]
fn tolerances() -> Vec<Fault> {
    let (old, new) = (Fixture::practice, Fixture::ap242);
    let modified = "#576=(GEOMETRIC_TOLERANCE('','',#554,#504)MODIFIED_GEOMETRIC_TOLERANCE(.MAXIMUM_MATERIAL_CONDITION.)STRAIGHTNESS_TOLERANCE());";
    let on_solid = "#576=SHAPE_ASPECT('',$,#9,.T.);\n#577=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#576,#21,#23);";
    let twin = "#576=DATUM_SYSTEM('again',$,#9,.F.,(#540,#541,#542));\n#577=PARALLELISM_TOLERANCE('','',#554,#500,(#576));";
    let many = ".FREE_STATE.,.COMMON_ZONE.,.STATISTICAL_TOLERANCE.,.ANY_CROSS_SECTION.";
    let asme_2018 = old().edit(2082, "2009", "2018").without(3034).without(3036);
    vec![
        (new().with("#576=DATUM_REFERENCE(1,#520);").edit(560, "#545", "#576"), "old_datum_reference", 576, Warning),
        (new().with(modified), "old_modified_tolerance", 576, Warning),
        (new().edit(561, "MATERIAL_REQUIREMENT", "MATERIAL_CONDITION"), "old_modifier_name", 561, Warning),
        (new().edit(561, ".FREE_STATE.", ".LEAST_MATERIAL_REQUIREMENT."), "modifier_conflict", 561, Error),
        (new().edit(561, ".FREE_STATE.", many), "modifier_conflict", 561, Warning),
        (old().edit(3020, "STRAIGHTNESS", "ROUNDNESS"), "modifier_feature", 3020, Warning),
        (old().edit(3044, "#3040", "#3010"), "zone_type", 3010, Warning),
        (new().with("#576=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.),#10);").edit(563, "#544", "#576"), "unit_size", 563, Error),
        (new().with(twin), "duplicate_datum_system", 576, Warning),
        (old().with("#3055=PROJECTED_ZONE_DEFINITION(#3051,(#119),#112,#3053);"), "projection_repeated", 3055, Warning),
        (old().edit(3042, "composite", "Composite"), "composite_name", 3042, Warning),
        (old().edit(2082, "ASME Y14.5-2009", "ISO 1101"), "composite_in_iso", 3040, Warning),
        (asme_2018, "withdrawn_tolerance", 3035, Warning),
        (new().with(on_solid).edit(563, "#500", "#576"), "tolerance_on_solid", 563, Warning),
        (new().edit(563, "#500", "#9"), "tolerance_on_solid", 563, Warning),
        (old().with("#19=GEOMETRIC_REPRESENTATION_CONTEXT('other','3D',3);").edit(135, "#20", "#19"), "feature_context", 135, Warning),
    ]
}

#[rustfmt::skip]
fn datums() -> Vec<Fault> {
    let (old, new) = (Fixture::practice, Fixture::ap242);
    let iso = old().edit(2082, "ASME Y14.5-2009", "ISO 1101").without(3041).without(3042);
    vec![
        (new().edit(520, "'A'", "'ABC'"), "datum_label", 520, Warning),
        (new().edit(520, "'A'", "'A1'"), "datum_label", 520, Warning),
        (new().edit(520, "'A'", "'Q'"), "datum_letter", 520, Warning),
        (iso.edit(2000, "'A'", "'X'").edit(2010, "'B'", "'BBB'"), "datum_letter", 2000, Warning),
        (new().edit(520, "'A'", "'G-H'"), "false_common_datum", 520, Warning),
        (new().edit(528, "'2'", "'2.5'"), "target_number", 528, Warning),
        (new().edit(528, "'2'", "'C2'"), "target_number", 528, Warning),
        (old().edit(2030, "C1", "B1"), "target_letter", 2030, Error),
        (old().edit(2033, "#2032", "#224"), "target_at_origin", 2030, Warning),
        (new().edit(527, "#107", "#205"), "target_geometry", 525, Warning),
        (new().edit(532, "movable direction", "slide"), "movable_direction", 532, Warning),
    ]
}

/// The annotation of the fixture, without the validation properties that measure it.
fn drawn() -> Fixture {
    [744, 761, 771, 781]
        .into_iter()
        .fold(Fixture::tessellated(), Fixture::without)
}

fn in_polylines() -> Fixture {
    drawn().with(
        "#709=POLYLINE('',(#713,#224));
         #715=GEOMETRIC_CURVE_SET('flatness',(#709));
         #717=ANNOTATION_CURVE_OCCURRENCE('frame',(#716),#715);",
    )
}

#[rustfmt::skip]
fn graphics() -> Vec<Fault> {
    let occurrence = |extra: &str| format!("#717=(ANNOTATION_OCCURRENCE(){extra}REPRESENTATION_ITEM('frame')STYLED_ITEM((#716),#715));");
    let loose = drawn().without(718).edit(720, "#718", "#717").edit(722, "#718", "#717").edit(733, "#718", "#717").without(742);
    let note = "#704=POLYLINE('',(#713,#224));\n#705=GEOMETRIC_CURVE_SET('note',(#704));
                #706=ANNOTATION_CURVE_OCCURRENCE('',(#716),#705);\n#709=DRAUGHTING_CALLOUT('',(#706));";
    let leader = "#704=APLL_POINT_WITH_SURFACE('',(0.,0.,20.),.NONE.,#102);\n#705=APLL_POINT('',(0.,0.,30.),.NONE.);
                  #706=ANNOTATION_TO_ANNOTATION_LEADER_LINE('',(#705,#704));";
    let placeholder = "#704=GEOMETRIC_SET('',(#713));\n#705=ANNOTATION_PLACEHOLDER_OCCURRENCE('',(#716),#704,.GPS_DATA.,0.);";
    let link = "#704=DRAUGHTING_MODEL_ITEM_ASSOCIATION('PMI representation to presentation link','',#700,#721,#718);";
    let mesh = "#704=TRIANGULATED_FACE('',#710,3,(),$,(),((1,2,3)));\n#705=TESSELLATED_SHELL('',(#704),$);";
    vec![
        (drawn().edit(715, "flatness", ""), "presented_type", 718, Warning),
        (drawn().edit(715, "flatness", "doodle"), "presented_type", 718, Warning),
        (drawn().edit(720, "(#718)", "$"), "no_annotation_plane", 718, Warning),
        (drawn().with(link), "presentation_link", 704, Warning),
        (loose, "loose_occurrence", 717, Warning),
        (drawn().with(&occurrence("DRAUGHTING_ANNOTATION_OCCURRENCE()")), "draughting_occurrence", 717, Warning),
        (drawn().with(&occurrence("CHARACTERIZED_OBJECT('',$)")), "characterized_occurrence", 717, Warning),
        (in_polylines().with("#709=ELLIPSE('',#714,2.,1.);"), "annotation_curve", 717, Warning),
        (drawn().declaring(EDITION_2), "tessellated_model", 721, Warning),
        (drawn().with(note).edit(720, "(#718)", "(#718,#709)"), "mixed_graphics", 709, Warning),
        (drawn().edit(716, "#708", "NULL_STYLE(.NULL.)"), "annotation_colour", 717, Warning),
        (drawn().with(leader), "leader_point", 706, Warning),
        (drawn().with(placeholder), "placeholder", 705, Warning),
        (drawn().with(mesh), "unstyled_tessellation", 705, Warning),
    ]
}

#[rustfmt::skip]
fn views() -> Vec<Fault> {
    let second = "#737=DRAUGHTING_MODEL('again',(#732,#718,#735),#20);
                  #738=MECHANICAL_DESIGN_AND_DRAUGHTING_RELATIONSHIP('','',#737,#721);";
    let unseen = "#704=TESSELLATED_ANNOTATION_OCCURRENCE('',(#716),#715);\n#705=DRAUGHTING_CALLOUT('',(#704));
                  #706=DRAUGHTING_MODEL_ITEM_ASSOCIATION('PMI representation to presentation link','',#703,#721,#705);";
    vec![
        (drawn().edit(732, "section", ""), "camera_name", 732, Warning),
        (drawn().edit(733, "'view'", "''"), "view_name", 733, Warning),
        (drawn().edit(733, ",#735", ""), "view_shape", 733, Warning),
        (drawn().with(unseen).edit(720, "(#718)", "(#718,#705)"), "not_in_view", 705, Warning),
        (drawn().without(736), "view_unrelated", 733, Warning),
        (drawn().edit(736, "#733,#721", "#721,#733"), "view_reversed", 736, Warning),
        (drawn().edit(736, "MECHANICAL_DESIGN_AND_DRAUGHTING", "REPRESENTATION"), "view_relationship", 736, Warning),
        (drawn().edit(731, "#224", "#713"), "camera", 732, Warning),
        (drawn().edit(730, "#714", "#325"), "camera", 732, Warning),
        (drawn().edit(731, "100.", "0."), "camera", 732, Warning),
        (drawn().edit(732, "#719", "#364"), "section_plane", 732, Warning),
        (drawn().with(second), "duplicate_view", 737, Note),
    ]
}

#[rustfmt::skip]
fn holes() -> Vec<Fault> {
    let holes = Fixture::holes;
    let second = "#925=EXPLICIT_ROUND_HOLE('',$,#911,$,#910,$,#901);";
    vec![
        (holes().without(934), "hole_without_faces", 932, Warning),
        (holes().without(945), "hole_without_faces", 940, Warning),
        (holes().without(933).without(934), "hole_not_placed", 932, Warning),
        (holes().edit(910, "16.", "10."), "counterbore_size", 917, Error),
        (holes().edit(911, "(4.)", "(20.)"), "counterbore_size", 917, Error),
        (holes().edit(931, "14.", "9."), "countersink_size", 932, Error),
        (holes().with(second).edit(917, "#916", "#916,#925"), "several_counterbores", 917, Warning),
        (holes().edit(923, "#924", "$"), "hole_tip", 917, Warning),
    ]
}

#[rustfmt::skip]
fn metadata() -> Vec<Fault> {
    let (holes, all) = (Fixture::holes, Fixture::tessellated);
    let unicode = |text| all().with(&format!("#763=DESCRIPTIVE_REPRESENTATION_ITEM('equivalent unicode string','{text}');"));
    let again = "#961=V4_UUID_ATTRIBUTE('9d41c7aa-20be-4f63-a5d8-6c0e1b3f7a92',UUID_SET_ITEM((#102)));";
    vec![
        (all().without(792).without(797).edit(791, "$", "'user defined attribute'"), "attribute_definition", 791, Warning),
        (Fixture::ap242().edit(610, "BREAK SHARP EDGES", ""), "empty_note", 612, Warning),
        (all().edit(762, "''", "'values'"), "property_name", 762, Warning),
        (all().edit(763, "datum references", "font name"), "unverifiable_property", 763, Note),
        (unicode(r"\\w0.1"), "unicode_syntax", 763, Warning),
        (unicode(r"FCF\\q\\w0.1"), "unicode_syntax", 763, Warning),
        (unicode(r"FCF\\wFCF\\w0.1"), "unicode_syntax", 763, Warning),
        (unicode(r"FCF\\w\X2\F055\X0\\\w0.1"), "unicode_syntax", 763, Warning),
        (holes().edit(960, "0b2f", "0g2f"), "uuid_form", 960, Warning),
        (holes().edit(960, "1e-7a", "1-e7a"), "uuid_form", 960, Warning),
        (holes().with(again), "uuid_repeated", 961, Warning),
        (holes().anchored("<gone>=#9999;"), "anchor_target", 0, Warning),
    ]
}

#[test]
fn the_near_misses_of_those_faults_have_no_finding() {
    let mesh = "#704=TRIANGULATED_FACE('',#710,3,(),$,(),((1,2,3)));
                #705=TESSELLATED_SHELL('',(#704),$);
                #706=STYLED_ITEM('',(#716),#704);";
    let placeholder = "#704=GEOMETRIC_SET('',(#713));
                       #705=ANNOTATION_PLACEHOLDER_OCCURRENCE('',(#716),#704,.GPS_DATA.,3.5);
                       #706=APLL_POINT_WITH_SURFACE('',(0.,0.,20.),.NONE.,#102);
                       #709=ANNOTATION_TO_MODEL_LEADER_LINE('',(#713,#706));";
    let in_inches = inch("inch") + &length(581, "nominal value", "0.393701", 17);
    let sound = [
        drawn(),
        in_polylines(),
        drawn().with(mesh),
        drawn().with(placeholder),
        qualified("TYPE_QUALIFIER('average')"),
        qualified("VALUE_FORMAT_TYPE_QUALIFIER('NR2 2.2')"),
        Fixture::ap242().with(&in_inches),
        Fixture::ap242().edit(520, "'A'", "'X'"),
        Fixture::ap242().edit(567, "within a cylinder", "within a cone"),
        Fixture::holes().anchored("<base>=#101;"),
    ];
    for (position, fixture) in sound.iter().enumerate() {
        assert_eq!(verdicts(fixture), [], "fixture {position}");
    }
}

#[test]
fn findings_with_one_cause_are_folded() {
    let unnamed = |fixture: Fixture, id| fixture.edit(id, "nominal value", "");
    let fixture = [1001, 1011, 1031]
        .into_iter()
        .fold(Fixture::practice(), unnamed);
    let [folded] = &read_and_check(fixture.text()).1.findings[..] else {
        panic!("one finding")
    };
    assert_eq!(
        (folded.instance, &folded.instances[..]),
        (Some(1001), &[1001, 1011, 1031][..])
    );
}
