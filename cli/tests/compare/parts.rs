//! How parts are paired and compared, on small assemblies.

use stepwright::{CompareOptions, Comparison, Options};

use crate::fixture::Fixture;
use crate::support::{Scratch, stepwright};
use crate::{compared, edited, gist, parsed};

/// A base with two pins, and a lid.
fn assembly() -> Fixture {
    let mut f = Fixture::new();
    let top = f.product("100", "box", &[]);
    let (base, pin, lid) = (
        f.brick("base", [40.0, 20.0, 5.0]),
        f.brick("pin", [1.0, 2.0, 9.0]),
        f.brick("lid", [41.0, 21.0, 3.0]),
    );
    for (part, at) in [
        (base, [0.0; 3]),
        (pin, [3.5, 4.0, 5.0]),
        (pin, [33.0, 4.0, 5.0]),
        (lid, [0.0, 0.0, 14.0]),
    ] {
        f.place(top, part, at);
    }
    f.material(base, "steel", 7850.0, (".KILO.", 1.0), ("$", -3.0));
    f.attribute(lid, "finish", "anodised");
    f
}

#[test]
fn each_edit_gives_its_difference() {
    let old = assembly().text();
    for (from, to, expected) in [
        ("'pin','pin'", "'dowel','dowel'", "name name renamed"),
        ("'100','box'", "'101','box'", "name number renamed"),
        ("'100','box'", "'100','case'", "name name renamed"),
        (
            "(3.5,4.0,5.0)",
            "(3.51,4.0,5.0)",
            "assembly component moved",
        ),
        ("'steel'", "'iron'", "material material changed"),
        ("7850.0", "7200.0", "material density changed"),
        ("'anodised'", "'painted'", "attribute attribute changed"),
    ] {
        let comparison = compared(&old, &edited(&old, from, to));
        assert_eq!(gist(&comparison), [expected], "{to}");
        assert_eq!(comparison.same, Some(false));
        let json = serde_json::to_string(&comparison).unwrap();
        assert_eq!(
            serde_json::from_str::<Comparison>(&json).unwrap(),
            comparison
        );
    }
}

#[test]
fn a_persistent_id_comes_before_a_name() {
    let file = |first: &str, second: &str| {
        let mut f = Fixture::new();
        for (name, size, id) in [(first, 1.0, 'a'), (second, 2.0, 'b')] {
            let part = f.brick(name, [size; 3]).definition;
            f.add(format!("V5_UUID_ATTRIBUTE('{id}1111111-1111-5111-8111-111111111111',UUID_SET_ITEM((#{part})))"));
        }
        f.text()
    };
    assert_eq!(
        gist(&compared(&file("nut", "bolt"), &file("bolt", "nut"))),
        ["name name renamed"; 2]
    );
}

#[test]
fn a_new_part_is_added_with_its_component() {
    let mut new = assembly();
    let top = crate::fixture::Product {
        definition: 10,
        shape: 12,
    };
    let label = new.brick("label", [9.0, 5.0, 0.1]);
    new.place(top, label, [5.0, 5.0, 17.0]);
    let (old, new) = (assembly().text(), new.text());
    assert_eq!(
        gist(&compared(&old, &new)),
        ["assembly part added", "assembly component added"]
    );
    assert_eq!(
        gist(&compared(&new, &old)),
        ["assembly part removed", "assembly component removed"]
    );
}

#[test]
fn a_mirrored_placement_is_named() {
    let file = |y: f64| {
        let mut f = Fixture::new();
        let (top, part) = (
            f.product("top", "top", &[]),
            f.brick("arm", [9.0, 5.0, 1.0]),
        );
        let axes = [
            "1.,0.,0.".to_owned(),
            format!("0.,{y:?},0."),
            "0.,0.,1.".into(),
        ]
        .map(|it| f.add(format!("DIRECTION('',({it}))")));
        let motion = f.add(format!(
            "CARTESIAN_TRANSFORMATION_OPERATOR_3D('','','',#{},#{},#6,$,#{})",
            axes[0], axes[1], axes[2]
        ));
        f.place_by(top, part, motion);
        f.text()
    };
    let comparison = compared(&file(1.0), &file(-1.0));
    assert_eq!(gist(&comparison), ["assembly component moved"]);
    assert!(comparison.differences[0].message.contains("was mirrored"));
}

#[test]
fn a_part_defined_for_each_use_is_one_part() {
    let file = |definitions: usize| {
        let mut f = Fixture::new();
        let top = f.product("top", "top", &[]);
        let pins: Vec<_> = (0..definitions)
            .map(|_| f.brick("pin", [1.0, 2.0, 9.0]))
            .collect();
        for (x, &pin) in [0.0, 5.0, 10.0].into_iter().zip(pins.iter().cycle()) {
            f.place(top, pin, [x, 0.0, 0.0]);
        }
        f.text()
    };
    assert_eq!(compared(&file(1), &file(3)).same, Some(true));
    assert_eq!(compared(&file(3), &file(2)).same, Some(true));
}

#[test]
fn bodies_may_be_wrapped_as_nameless_parts() {
    let mut old = Fixture::new();
    let bodies = [old.block([0.0; 3], [1.0; 3]), old.block([5.0; 3], [7.0; 3])];
    old.product("chip", "chip", &bodies);
    let wrapped = |name: &str, at: f64| {
        let mut f = Fixture::new();
        let (top, small, large) = (
            f.product("chip", "chip", &[]),
            f.brick(name, [1.0; 3]),
            f.brick(name, [2.0; 3]),
        );
        f.place(top, small, [0.0; 3]);
        f.place(top, large, [at; 3]);
        compared(&old.text(), &f.text())
    };
    assert_eq!(wrapped("SOLID", 5.0).same, Some(true));
    assert_eq!(gist(&wrapped("lead", 5.0)), ["assembly structure changed"]);
    let moved = wrapped("SOLID", 5.1);
    assert!(gist(&moved).contains(&"shape face moved".to_owned()));
    assert!(moved.differences.iter().all(|it| it.part == "chip"));
}

#[test]
fn a_thicker_part_has_a_moved_face_and_other_figures() {
    let file = |height: f64| {
        let mut f = Fixture::new();
        f.brick("plate", [40.0, 20.0, height]);
        parsed(&f.text())
    };
    let (old, new) = (file(5.0), file(5.5));
    let comparison = old.compare(&new);
    let expected = [
        "face moved",
        "face trimmed",
        "volume changed",
        "area changed",
        "centroid moved",
        "inertia changed",
    ];
    assert_eq!(gist(&comparison), expected.map(|it| format!("shape {it}")));
    assert!((comparison.greatest_distance.unwrap() - 0.5).abs() < 1e-9);

    let mut terms = CompareOptions::default();
    terms.distance = 0.6;
    assert_eq!(
        old.compare_with(&new, &terms, &Options::default())
            .unwrap()
            .same,
        Some(true)
    );
    terms.distance = f64::NAN;
    assert!(old.compare_with(&new, &terms, &Options::default()).is_err());
}

#[test]
fn the_exit_status_tells_same_different_and_not_compared() {
    let scratch = Scratch::new();
    let text = assembly().text();
    let old = scratch.write("old.stp", &text);
    let renamed = scratch.write(
        "renamed.stp",
        edited(&text, "'pin','pin'", "'dowel','dowel'"),
    );
    let swept = scratch.write(
        "swept.stp",
        text.replacen("FACETED_BREP(''", "CSG_SOLID(''", 1),
    );
    assert!(
        stepwright!("compare", old, old)
            .exits(0)
            .stdout
            .starts_with("SAME")
    );
    let json = stepwright!("compare", old, renamed, "--format", "json")
        .exits(1)
        .json();
    assert_eq!((&json["format"], &json["same"]), (&1.into(), &false.into()));
    assert_eq!(json["differences"][0]["part"], "dowel");
    stepwright!("compare", old, renamed, "--ignore", "name").exits(0);
    assert!(
        stepwright!("compare", old, swept)
            .exits(3)
            .stdout
            .contains("its new shape")
    );
    stepwright!("compare", swept, swept).exits(3);
    stepwright!("compare", old, scratch.path("absent.stp")).exits(2);
    stepwright!("compare", old, renamed, "-o", renamed).exits(2);
}

#[test]
fn a_broken_solid_gives_no_figures() {
    let file = |faces: usize| {
        let mut f = Fixture::new();
        let all = f.box_faces([0.0; 3], [4.0; 3]);
        let solid = f.solid(&all[..faces]);
        let part = f.product("cube", "cube", &[solid]);
        f.material(part, "steel", 7850.0, (".KILO.", 1.0), ("$", -3.0));
        f.text()
    };
    let comparison = compared(&file(6), &file(5));
    assert_eq!(gist(&comparison), ["shape face removed"]);
    assert_eq!(comparison.uncompared.len(), 1);
    let info = parsed(&file(5)).info();
    assert_eq!(
        (
            info.parts[0].volume,
            info.parts[0].mass,
            info.unmeasured.len()
        ),
        (None, None, 1)
    );
}

#[test]
fn an_assembly_of_one_component_is_only_a_name() {
    let file = |is_wrapped: bool| {
        let mut f = Fixture::new();
        let (top, base, led) = (
            f.product("board", "board", &[]),
            f.brick("base", [9.0; 3]),
            f.brick("led", [1.0; 3]),
        );
        f.place(top, base, [0.0; 3]);
        if is_wrapped {
            let footprint = f.product("D1", "D1", &[]);
            f.place(footprint, led, [0.0, 0.0, 9.0]);
            f.place(top, footprint, [4.0, 0.0, 0.0]);
        } else {
            f.place(top, led, [4.0, 0.0, 9.0]);
        }
        f.text()
    };
    assert_eq!(
        gist(&compared(&file(true), &file(false))),
        ["name structure changed"]
    );
}
