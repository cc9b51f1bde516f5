//! The way from products to their shapes, as the shape stage judges it.

use stepwright_model::Severity::{Error, Warning};

use crate::fixture::*;

/// An assembly, a brick that is not yet in it, and a place for that.
fn assembly() -> (File, Part, Part, u64) {
    let mut file = File::new();
    let (brick, _) = file.brick();
    let top = file.part("top", &[], IN_MM);
    let place = file.axes([50.0, 0.0, 0.0], Y);
    file.add_item(top, place);
    (file, top, brick, place)
}

#[test]
fn the_contents_count_solids_as_they_are_placed() {
    let (mut file, top, brick, _) = assembly();
    file.place("one", top, brick, X, X);
    file.place("two", top, brick, Y, X);
    let checked = file.check();
    assert_eq!(checked.flaws(), []);
    assert_eq!(
        checked.shape.contents.unwrap().to_string(),
        "1 part, 2 solids, unit mm"
    );

    let glue = file.part("glue", &[], IN_MM);
    file.usage("glue", top, glue);
    file.check().only(Warning, "empty_part", glue.definition);
}

#[test]
fn a_file_that_opens_empty_says_so_unless_it_is_of_another_schema() {
    let mut file = File::new();
    file.check().only(Warning, "no_shape", 0);
    let part = file.part("nothing", &[], IN_MM);
    file.check().only(Warning, "no_shape", part.definition);
    file.schema = "IFC4";
    let report = file.check().shape;
    assert!(report.findings.is_empty() && report.unchecked.is_empty() && report.contents.is_none());
}

#[test]
fn a_product_leads_to_each_solid() {
    let mut file = File::new();
    let (part, _) = file.brick();
    let mut unlinked = file.clone();
    unlinked.remove(file.find("SHAPE_DEFINITION_REPRESENTATION", 0));
    unlinked
        .check()
        .only(Error, "no_product", part.representation);

    let lost = file.block([1.0; 3]);
    file.check().only(Error, "no_product", lost);
}

#[test]
fn a_component_needs_a_placement() {
    let (mut file, top, brick, _) = assembly();
    let usage = file.usage("loose", top, brick);
    file.check().only(Error, "no_placement", usage.usage);
}

#[test]
fn a_swapped_placement_says_what_is_swapped() {
    for (has_parent_first, words) in [(true, "rep_1 and rep_2"), (false, "transform_item_1")] {
        let (mut file, top, brick, place) = assembly();
        let usage = file.usage("turned", top, brick);
        let mut shapes = [brick.representation, top.representation];
        shapes.rotate_left(has_parent_first.into());
        file.relate(usage, shapes, [place, brick.origin]);
        let at = file.find("ITEM_DEFINED", 0) + u64::from(has_parent_first);
        assert!(
            file.check()
                .only(Warning, "swapped_placement", at)
                .message
                .contains(words)
        );
    }
}

#[test]
fn a_scaled_placement_is_a_warning() {
    let (mut file, top, brick, _) = assembly();
    let usage = file.usage("half", top, brick);
    let origin = file.point("", ORIGIN);
    let operator = file.add(format!(
        "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',$,$,#{origin},0.5,$)"
    ));
    file.relate(
        usage,
        [brick.representation, top.representation],
        [brick.origin, operator],
    );
    assert!(
        file.check()
            .only(Warning, "scaled_placement", usage.usage)
            .message
            .contains("0.5")
    );
}

#[test]
fn a_shape_needs_a_unit_of_length() {
    let mut file = File::new();
    file.brick();
    file.edit(IN_MM, "#4,", "");
    let checked = file.check();
    checked.only(Error, "unit", IN_MM);
    assert_eq!(checked.shape.contents.unwrap().unit, None);
}
