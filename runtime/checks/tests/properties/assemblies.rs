use stepwright_checks::{Grade, Options};

use crate::fixture::*;

/// An assembly, and the brick that is to be placed in it.
fn start() -> (File, Part, Part) {
    let mut file = File::new();
    let (brick, _) = file.brick();
    let top = file.part("top", &[], IN_MM);
    (file, top, brick)
}

const AT: Point = [100.0, 0.0, 0.0];
/// The brick's centroid at `AT`, after a quarter turn.
const TURNED: Point = [90.0, 5.0, 15.0];

#[test]
fn a_relationship_places_a_component_in_either_order() {
    for (swap_shapes, swap_items) in [(false, false), (true, true), (true, false), (false, true)] {
        let (mut file, top, brick) = start();
        let (usage, target) = (file.usage("one", top, brick), file.axes(AT, Y));
        file.add_item(top, target);
        let (mut shapes, mut items) = (
            [brick.representation, top.representation],
            [brick.origin, target],
        );
        shapes.rotate_left(swap_shapes.into());
        items.rotate_left(swap_items.into());
        file.relate(usage, shapes, items);
        file.check().assert_solids(1, 6000.0, TURNED);
    }
}

#[test]
fn mapped_items_place_the_usages_that_name_them() {
    let (mut file, top, brick) = start();
    let usages = [
        file.usage("near", top, brick),
        file.usage("far", top, brick),
    ];
    let items = [file.map(top, brick, ORIGIN, X), file.map(top, brick, AT, Y)];
    file.check().assert_solids(2, 12000.0, [47.5, 7.5, 15.0]);

    for ((usage, item), centroid) in usages
        .into_iter()
        .zip(items)
        .zip([[5.0, 10.0, 15.0], TURNED])
    {
        let shape = file.add(format!("SHAPE_REPRESENTATION('',(#{item}),#{IN_MM})"));
        file.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION(#{},#{shape})",
            usage.shape
        ));
        file.centroid(usage.shape, centroid);
    }
    file.check().assert_green(2);
}

#[test]
fn a_component_placed_in_both_styles_counts_once() {
    let (mut file, top, brick) = start();
    file.place("one", top, brick, AT, Y);
    file.map(top, brick, AT, Y);
    file.check().assert_solids(1, 6000.0, TURNED);
}

#[test]
fn a_shape_mapped_without_a_usage_is_the_parts_own() {
    let (mut file, top, brick) = start();
    file.map(top, brick, AT, Y);
    file.check().assert_solids(1, 6000.0, TURNED);
}

#[test]
fn each_level_has_its_own_unit() {
    let mut file = File::new();
    let solid = file.block([1.0; 3]);
    let cube = file.part("cube", &[solid], IN_INCHES);
    let (middle, top) = (
        file.part("middle", &[], IN_MM),
        file.part("top", &[], IN_INCHES),
    );
    file.place("cube", middle, cube, [10.0, 0.0, 0.0], X);
    file.place("middle", top, middle, [0.0, 0.0, 2.0], Y);
    file.check()
        .assert_solids(1, 25.4f64.powi(3), [-12.7, 22.7, 63.5]);
}

#[test]
fn the_box_of_a_turned_component_is_tight() {
    let mut file = File::new();
    let solid = file.cylinder(10.0, 30.0);
    let (rod, top) = (
        file.part("rod", &[solid], IN_MM),
        file.part("top", &[], IN_MM),
    );
    file.place("rod", top, rod, AT, [1.0, 1.0, 0.0]);
    let corners = [[90.0, -10.0, 0.0], [110.0, 10.0, 30.0]]
        .map(|at| file.point("bounding box corner point", at));
    file.property(GEOMETRIC, top.shape, "bounding box", &corners);
    let checked = file.check();
    checked.assert_green(1);
    let bounds = checked.measurement.total.bounding_box.unwrap();
    assert!(bounds.tight && (bounds.max[0] - 110.0).abs() < 1e-9);
}

#[test]
fn a_moved_component_is_named_and_its_ancestors_are_not_blamed() {
    let (mut file, top, brick) = start();
    let middle = file.part("middle", &[], IN_MM);
    let still = file.place("still", middle, brick, ORIGIN, X);
    let moved = file.place("moved", middle, brick, [130.0, 0.0, 0.0], Y);
    let above = file.place("above", top, middle, ORIGIN, X);
    let still = file.centroid(still.shape, [5.0, 10.0, 15.0]);
    let moved = file.centroid(moved.shape, TURNED);
    let above = file.centroid(above.shape, [47.5, 7.5, 15.0]);
    let whole = file.centroid(top.shape, [47.5, 7.5, 15.0]);

    let checked = file.check();
    assert_eq!(checked.row(still).grade, Grade::Green);
    assert_eq!(
        checked.findings(),
        [
            ("properties.misplaced_component", moved),
            ("properties.red", above),
            ("properties.red", whole)
        ]
    );
    assert!(checked.reason(whole).contains("component 'moved'"));
}

#[test]
fn a_changed_part_is_not_called_misplaced() {
    let (mut file, top, brick) = start();
    let usage = file.place("one", top, brick, AT, X);
    let own = file.centroid(brick.shape, [5.0, 10.0, 25.0]);
    let placed = file.centroid(usage.shape, [105.0, 10.0, 25.0]);
    let checked = file.check();
    assert_eq!(
        checked.findings(),
        [("properties.red", own), ("properties.red", placed)]
    );
    assert!(checked.reason(placed).contains("the centroid of 'brick'"));
}

#[test]
fn assembly_properties_need_no_geometry_and_catch_a_dropped_child() {
    let mut file = File::new();
    let (top, leaf) = (file.part("top", &[], IN_MM), file.part("leaf", &[], IN_MM));
    file.place("kept", top, leaf, ORIGIN, X);
    let dropped = file.place("dropped", top, leaf, AT, Y);
    let count = file.children(top, 2);
    let centre = file.point("centre point", [50.0, 10.0, 10.0]);
    file.property(ASSEMBLY, top.shape, "notional solids centroid", &[centre]);
    file.check().assert_green(2);

    file.remove(dropped.usage);
    let volume = file.volume(leaf.shape, 1.0);
    let checked = file.check();
    let grades = [count, centre, volume].map(|item| checked.row(item).grade);
    assert_eq!(grades, [Grade::Red, Grade::Red, Grade::Unchecked]);
    assert!(checked.reason(centre).contains("number of children"));
}

#[test]
fn a_component_without_a_placement_is_not_left_out_in_silence() {
    let (mut file, top, brick) = start();
    let paint = file.part("paint", &[], IN_MM);
    file.place("one", top, brick, AT, Y);
    file.usage("no geometry", top, paint);
    file.check().assert_solids(1, 6000.0, TURNED);
    file.usage("loose", top, brick);
    file.check().assert_unmeasured("component 'loose'");
}

#[test]
fn cycles_are_reported() {
    let (mut file, top, brick) = start();
    let mut mapped = file.clone();
    file.place("down", top, brick, ORIGIN, X);
    file.place("up", brick, top, ORIGIN, X);
    mapped.map(brick, brick, AT, X);
    for file in [file, mapped] {
        let checked = file.check();
        assert_eq!(checked.findings()[0].0, "properties.assembly_cycle");
        checked.assert_unmeasured("contains itself");
    }
}

/// A chain of assemblies, each holding the next `width` times.
fn tower(levels: usize, width: usize) -> File {
    let mut file = File::new();
    let (mut below, _) = file.brick();
    for _ in 0..levels {
        let above = file.part("level", &[], IN_MM);
        for _ in 0..width {
            file.place("", above, below, X, X);
        }
        below = above;
    }
    file
}

#[test]
fn a_huge_expansion_is_composed_up_to_the_limit() {
    let checked = tower(25, 2).check();
    checked.assert_solids(1 << 25, 6000.0 * f64::from(1 << 25), [30.0, 10.0, 15.0]);
    assert_eq!(checked.measurement.parts[0].quantity, 1 << 25);

    let checked = tower(80, 2).check();
    assert_eq!(checked.findings().len(), 1);
    assert!(checked.report.incomplete);
    checked.assert_unmeasured("100000000 placed instances");
}

#[test]
fn depth_is_limited_but_takes_no_stack() {
    let file = tower(5000, 1);
    file.check().assert_unmeasured("1000 levels");
    let mut options = Options::default();
    options.max_depth = 5000;
    file.check_with(options)
        .assert_solids(1, 6000.0, [5005.0, 10.0, 15.0]);
}

#[test]
fn a_shape_without_a_product_is_measured() {
    let mut file = File::new();
    let solid = file.block([2.0; 3]);
    for _ in 0..2 {
        file.add(format!("SHAPE_REPRESENTATION('',(#{solid}),#{IN_MM})"));
    }
    file.check().assert_solids(1, 8.0, [1.0; 3]);
}

#[test]
fn geometry_that_cannot_be_read_spoils_the_sum() {
    for (item, code) in [
        ("CSG_SOLID('',#1)", "properties.unchecked"),
        (
            "SOLID_WITH_FLAT_BOTTOM_ROUND_HOLE('')",
            "properties.unchecked",
        ),
        ("MANIFOLD_SOLID_BREP('',#1)", "properties.red"),
    ] {
        let mut file = File::new();
        let (brick, _) = file.brick();
        let other = file.add(item);
        file.add_item(brick, other);
        let volume = file.volume(brick.shape, 6000.0);
        let checked = file.check();
        checked.assert_unmeasured(&format!("#{other}"));
        assert_eq!(checked.findings(), [(code, volume)]);
    }
}

#[test]
fn a_centroid_by_mass_is_a_fault_of_form_if_every_component_is_in_place() {
    let mut file = File::new();
    let (brick, _) = file.brick();
    let top = file.part("top", &[], IN_MM);
    for x in [0.0, 100.0] {
        let usage = file.place("one", top, brick, [x, 0.0, 0.0], X);
        file.centroid(usage.shape, [x + 5.0, 10.0, 15.0]);
    }
    let centroid = file.centroid(top.shape, [80.0, 10.0, 15.0]);
    let checked = file.check();
    assert_eq!(checked.findings(), [("properties.red", centroid)]);
    assert_eq!(
        checked.report.findings[0].impact,
        stepwright_model::Impact::Form
    );
}
