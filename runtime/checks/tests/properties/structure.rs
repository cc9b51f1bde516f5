use stepwright_checks::Grade;
use stepwright_model::Severity;

use crate::fixture::*;

/// A brick with a right volume: the file, the part, and the item, definition and representation.
fn declared() -> (File, Part, [u64; 3]) {
    let mut file = File::new();
    let (part, _) = file.brick();
    let item = file.measure("volume measure", "VOLUME", 6000.0, MM3);
    let [definition, representation] = file.property(GEOMETRIC, part.shape, "volume", &[item]);
    (file, part, [item, definition, representation])
}

#[track_caller]
fn assert_only_warns(file: &File, code: &str, instance: u64) {
    let checked = file.check();
    assert_eq!(checked.findings(), [(code, instance)]);
    assert_eq!(checked.report.findings[0].severity, Severity::Warning);
    assert!(
        checked
            .report
            .properties
            .iter()
            .all(|row| row.grade == Grade::Green)
    );
    assert!(!checked.report.properties.is_empty());
}

#[test]
fn a_misnamed_value_is_still_graded() {
    let (file, _, [item, definition, representation]) = declared();
    for (code, instance, from, to) in [
        ("properties.name", item, "volume measure", "Volume"),
        ("properties.name", representation, "volume", "size"),
        (
            "properties.name",
            definition,
            GEOMETRIC,
            "geometric_validation_property",
        ),
        (
            "properties.name",
            definition,
            "'geometric validation property','volume'",
            "'volume','geometric validation property'",
        ),
        (
            "properties.item_type",
            item,
            "VOLUME_MEASURE",
            "AREA_MEASURE",
        ),
        ("properties.unit", item, "#14", "#4"),
    ] {
        let mut file = file.clone();
        file.edit(instance, from, to);
        assert_only_warns(&file, code, instance);
    }
}

#[test]
fn combined_values_need_an_empty_name() {
    let (mut file, _, [_, _, representation]) = declared();
    let centre = file.point("centre point", [5.0, 10.0, 15.0]);
    file.edit(representation, "(#", &format!("(#{centre},#"));
    assert_only_warns(&file, "properties.structure", representation);
}

#[test]
fn each_kind_is_declared_once() {
    let (mut file, part, _) = declared();
    let again = file.volume(part.shape, 6000.0);
    assert_only_warns(&file, "properties.structure", again);
}

#[test]
fn a_box_has_two_corners() {
    let (mut file, part, _) = declared();
    let corner = file.point("bounding box corner point", ORIGIN);
    let [_, holder] = file.property(GEOMETRIC, part.shape, "bounding box", &[corner]);
    assert_eq!(
        file.check().findings(),
        [
            ("properties.structure", holder),
            ("properties.unchecked", corner)
        ]
    );
}

#[test]
fn the_header_names_the_practice() {
    let (mut file, ..) = declared();
    for description in [
        "a part",
        "CAx-IF Rec.Pracs.---Geometric and Assembly Validation Properties",
    ] {
        file.description = description.into();
        assert_only_warns(&file, "properties.header", 0);
    }
    file.description =
        "CAx-IF Rec.Pracs.--- Geometric and Assembly Validation Properties ---4.4--2016-08-17"
            .into();
    file.check().assert_green(1);
}

#[test]
fn properties_of_a_solid_call_for_those_of_its_part() {
    let mut file = File::new();
    let (part, solid) = file.brick();
    let aspect = file.aspect(part, part.representation, solid);
    let item = file.volume(aspect, 6000.0);
    assert_only_warns(&file, "properties.part_level_missing", item + 1);
}

#[test]
fn an_aspect_must_identify_geometry() {
    let (mut file, part, _) = declared();
    let aspect = file.bare_aspect(part);
    let item = file.volume(aspect, 6000.0);
    assert_eq!(
        file.check().findings(),
        [
            ("properties.attachment", item + 1),
            ("properties.unchecked", item)
        ]
    );
}

#[test]
fn every_assembly_needs_the_properties_that_one_has() {
    let (mut file, part, _) = declared();
    let (top, middle) = (
        file.part("top", &[], IN_MM),
        file.part("middle", &[], IN_MM),
    );
    file.place("", top, middle, ORIGIN, X);
    file.place("", middle, part, ORIGIN, X);
    file.children(top, 1);
    assert_only_warns(
        &file,
        "properties.assembly_level_missing",
        middle.definition,
    );
}

#[test]
fn ap242_aspects_need_ids_that_differ_within_a_shape() {
    let mut file = File::new();
    file.schema = AP242_E1;
    let (part, solid) = file.brick();
    let aspect = file.aspect(part, part.representation, solid);
    file.volume(aspect, 6000.0);
    file.volume(part.shape, 6000.0);
    assert_only_warns(&file, "properties.id_missing", aspect);

    let elsewhere = file.part("other", &[], IN_MM);
    for aspect in [aspect, file.bare_aspect(elsewhere)] {
        file.add(format!("ID_ATTRIBUTE('one',#{aspect})"));
    }
    file.check().assert_green(2);

    let size = file.add(format!("DIMENSIONAL_SIZE(#{aspect},'diameter')"));
    let repeated = file.add(format!("ID_ATTRIBUTE('one',#{size})"));
    assert_only_warns(&file, "properties.id_duplicate", repeated);
    file.schema = AP214;
    file.check().assert_green(2);
}
