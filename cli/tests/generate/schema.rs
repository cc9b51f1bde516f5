//! `schema check`, `schema show` and `schema diff`.

use serde_json::json;

use crate::support::{Scratch, shared, stepwright};

const SHOP: &str = "SCHEMA shop;
ENTITY part;
  name : STRING;
  mass : OPTIONAL REAL;
WHERE
  light : mass < 10.0;
END_ENTITY;
ENTITY bolt SUBTYPE OF (part);
  size : INTEGER;
DERIVE
  SELF\\part.name : STRING := 'bolt';
END_ENTITY;
END_SCHEMA;";

#[test]
fn check_shows_an_error_with_its_place_and_source_line() {
    let scratch = Scratch::new();
    let path = scratch.write("shop.exp", SHOP.replace("INTEGER", "intger"));
    let report = stepwright!("schema", "check", path).exits(1).stdout;
    assert!(
        report.contains("shop.exp:9:10\n  |\n9 |   size : intger;\n  |          ^^^^^^\n"),
        "{report}"
    );

    let report = stepwright!("schema", "check", path, "--format", "json")
        .exits(1)
        .json();
    let diagnostic = &report["schemas"][0]["diagnostics"][0];
    assert_eq!(
        [
            &diagnostic["code"],
            &diagnostic["line"],
            &diagnostic["column"]
        ],
        [&json!("express.undeclared"), &json!(9), &json!(10)]
    );
}

#[test]
fn check_fails_on_a_warning_only_when_strict() {
    let scratch = Scratch::new();
    let path = scratch.write(
        "shop.exp",
        SHOP.replace("mass < 10.0", "'SHOP.BLOT' IN TYPEOF(SELF)"),
    );
    let report = stepwright!("schema", "check", path).exits(0).stdout;
    assert!(
        report.contains("'SHOP.BLOT' names no type") && report.contains("0 errors, 1 warning"),
        "{report}"
    );
    stepwright!("schema", "check", path, "--strict").exits(1);
}

#[test]
fn check_joins_short_forms_and_keeps_other_files_apart() {
    let scratch = Scratch::new();
    let shop = scratch.write("forms/shop.exp", SHOP);
    let store = scratch.write(
        "forms/store.exp",
        "SCHEMA store; USE FROM shop (bolt); END_SCHEMA;",
    );
    let report = stepwright!("schema", "check", store, "--format", "json")
        .exits(1)
        .json();
    assert_eq!(report["schemas"][0]["missing_schemas"], json!(["shop"]));

    let report = stepwright!("schema", "check", scratch.path("forms"), "--format", "json")
        .exits(0)
        .json();
    assert_eq!(report["schemas"][0]["files"], json!([shop, store]));
    assert_eq!(report["schemas"][0]["name"], "store");

    let next_edition = scratch.write("next.exp", SHOP);
    let report = stepwright!("schema", "check", shop, next_edition, "--format", "json")
        .exits(0)
        .json();
    assert_eq!(report["schemas"][1]["counts"]["entities"], 2);
}

#[test]
fn the_summary_of_many_files_is_short() {
    let scratch = Scratch::new();
    for number in 0..50 {
        let text = format!(
            "SCHEMA m{number}; USE FROM m{}; END_SCHEMA;",
            (number + 1) % 50
        );
        scratch.write(&format!("m{number}/mim.exp"), text);
    }
    let report = stepwright!("schema", "check", scratch.root())
        .exits(0)
        .stdout;
    assert!(report.contains(" and 47 more: 0 errors"), "{report}");
}

#[test]
fn what_cannot_be_read_is_a_wrong_call() {
    let scratch = Scratch::new();
    assert!(
        stepwright!("schema", "check", scratch.path("absent.exp"))
            .exits(2)
            .stderr
            .contains("cannot read")
    );
    assert!(
        stepwright!("schema", "check", scratch.root())
            .exits(2)
            .stderr
            .contains("holds no .exp file")
    );
    assert!(
        stepwright!("schema", "show", "ap999", "part")
            .exits(2)
            .stderr
            .contains("schema list")
    );
    let broken = scratch.write("broken.exp", "SCHEMA;");
    assert!(
        stepwright!("schema", "diff", broken, broken)
            .exits(2)
            .stderr
            .contains("broken.exp:1:7")
    );
}

#[test]
fn control_characters_in_a_schema_do_not_reach_the_terminal() {
    let scratch = Scratch::new();
    let path = scratch.write(
        "shop.exp",
        SHOP.replace("mass < 10.0", "'\x1b[2J' IN TYPEOF(SELF)"),
    );
    assert!(
        !stepwright!("schema", "check", path)
            .exits(0)
            .stdout
            .contains('\x1b')
    );
    assert!(
        !stepwright!("schema", "show", path, "part")
            .exits(0)
            .stdout
            .contains('\x1b')
    );
}

#[test]
fn show_lists_what_an_entity_inherits() {
    let scratch = Scratch::new();
    let path = scratch.write("shop.exp", SHOP);
    let expected = "\
ENTITY bolt

Supertypes
  part

Attributes, in Part 21 order
   1 name : STRING         part, derived in bolt: written *
       := 'bolt'
   2 mass : OPTIONAL REAL  part
   3 size : INTEGER        bolt

WHERE rules
  part.light
    mass < 10.0
";
    assert_eq!(
        stepwright!("schema", "show", path, "BOLT").exits(0).stdout,
        expected
    );
    let report = stepwright!("schema", "show", path, "part", "--format", "json")
        .exits(0)
        .json();
    assert_eq!(
        [&report["format"], &report["kind"], &report["subtypes"]],
        [&json!(1), &json!("entity"), &json!(["bolt"])]
    );
    assert!(
        stepwright!("schema", "show", path, "bolts")
            .exits(2)
            .stderr
            .contains("similar names: bolt")
    );
}

#[test]
fn show_finds_an_edition_by_name() {
    let report = stepwright!(
        "schema",
        "show",
        "ap214e3",
        "advanced_face",
        "--format",
        "json"
    )
    .exits(0)
    .json();
    let names: Vec<_> = report["attributes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|attribute| &attribute["name"])
        .collect();
    assert_eq!(names, ["name", "bounds", "face_geometry", "same_sense"]);
}

#[test]
fn diff_marks_what_breaks() {
    let scratch = Scratch::new();
    let old = scratch.write("old.exp", SHOP);
    let new = scratch.write(
        "new.exp",
        SHOP.replace("10.0", "5.0")
            .replace("END_SCHEMA", "ENTITY nut; END_ENTITY; END_SCHEMA"),
    );
    let report = stepwright!("schema", "diff", old, new).exits(0).stdout;
    assert!(
        report.contains("  + nut\n") && report.contains("  ~ part.light  [breaks files]\n"),
        "{report}"
    );
    assert!(
        stepwright!("schema", "diff", old, old)
            .exits(0)
            .stdout
            .ends_with("no changes\n")
    );

    stepwright!("schema", "diff", old, new, "--breaking", "rust").exits(0);
    let report = stepwright!("schema", "diff", old, new, "--breaking", "--format", "json")
        .exits(1)
        .json();
    let change = json!({"subject": "rule", "name": "part.light", "action": "changed", "detail": "", "breaks_files": true, "breaks_rust": false});
    assert_eq!(report["changes"], json!([change]));
}

#[test]
fn diff_finds_the_entity_that_an_edition_dropped() {
    if shared().is_some() {
        let report = stepwright!("schema", "diff", "ap203e2", "ap203e2-2011")
            .exits(0)
            .stdout;
        assert!(
            report.contains("  - product_category_relationship  [breaks files, Rust]\n"),
            "{report}"
        );
    }
}
