//! Trees of short forms, in every command that takes a schema.

use std::fs;
use std::path::PathBuf;

use serde_json::{Value, json};

use crate::support::{self, Scratch, exchange, in_repository, modules, shared, stepwright};

const SHOP: &str = "SCHEMA shop; USE FROM parts (bolt, washer);
    ENTITY box; held : bolt; WHERE a_part : 'SHOP.PART' IN TYPEOF(held); END_ENTITY;
    END_SCHEMA;";
const PARTS: &str = "SCHEMA parts;
    ENTITY part SUPERTYPE OF (ONEOF (bolt, nut, washer AND coated)); END_ENTITY;
    ENTITY bolt SUBTYPE OF (part); size : REAL; WHERE positive : size > 0; END_ENTITY;
    ENTITY nut SUBTYPE OF (part); END_ENTITY;
    ENTITY washer SUBTYPE OF (part); END_ENTITY; ENTITY coated SUBTYPE OF (part); END_ENTITY;
    END_SCHEMA;";

/// The folder, and in it the tree and its main schema.
fn tree() -> (Scratch, PathBuf, PathBuf) {
    let scratch = Scratch::new();
    scratch.write("tree/resources/parts.exp", PARTS);
    let (tree, main) = (
        scratch.path("tree"),
        scratch.write("tree/modules/shop/mim.exp", SHOP),
    );
    (scratch, tree, main)
}

fn codes(report: &Value) -> Vec<&str> {
    let findings = report["files"][0]["findings"].as_array().unwrap().iter();
    findings.map(|it| it["code"].as_str().unwrap()).collect()
}

#[test]
fn a_file_is_checked_against_what_the_main_schema_interfaces() {
    let (scratch, tree, main) = tree();
    scratch.write("tree/modules/draft/mim.exp", "SCHEMA draft; ENTITY");
    let sound = scratch.write("sound.stp", exchange("SHOP", "#1=BOLT(8.);#2=BOX(#1);"));
    stepwright!("check", sound, "--schema", main, "--include", tree).exits(0);
    stepwright!("check", sound, "--schema", tree).exits(0);
    stepwright!("check", sound, "--include", tree).exits(0);
    let config = scratch.write("own.toml", "schema = 'tree/modules'\ninclude = ['tree']");
    stepwright!("check", sound, "--config", config).exits(0);
    let alone = stepwright!("check", sound, "--schema", main).exits(2);
    assert!(alone.stderr.contains("`parts` is missing"), "{alone:?}");

    for (data, code) in [
        ("#1=NUT();", "structure.unknown_entity"),
        ("#1=BOLT(-8.);", "bolt.positive"),
        ("#1=WASHER();", "structure.subtype_constraint"),
    ] {
        let file = scratch.write("faulty.stp", exchange("SHOP", data));
        let run = stepwright!("check", file, "--schema", tree, "--format", "json");
        assert_eq!(codes(&run.exits(1).json()), [code]);
    }
}

#[test]
fn the_library_takes_included_folders() {
    let (_scratch, tree, main) = tree();
    let options = stepwright::Options::default().with_includes([tree]);
    let options = options.with_schema([main]).unwrap();
    let file = stepwright::StepFile::from_bytes(exchange("SHOP", "#1=BOLT(-8.);")).unwrap();
    assert_eq!(file.check(&options).findings[0].code, "bolt.positive");
}

#[test]
fn every_command_takes_a_folder_and_included_folders() {
    let (scratch, tree, main) = tree();
    let flat = scratch.path("flat.exp");
    stepwright!("schema", "flatten", tree, "-o", flat).exits(0);
    let [tree, main, flat, out] =
        [tree, main, flat, scratch.path("out")].map(|it| it.display().to_string());
    for schema in [&[&*tree][..], &[&main, "--include", &tree]] {
        let run = |before: &[&str], after: &[&str]| {
            let mut command = support::command();
            command.env("STEPWRIGHT_CACHE_DIR", scratch.path("cache"));
            support::run(command.args([before, schema, after].concat()))
                .exits(0)
                .stdout
        };
        assert!(run(&["schema", "check"], &[]).contains("shop: 4 entities"));
        assert!(run(&["schema", "show"], &["bolt"]).contains("size > 0"));
        assert!(run(&["schema", "diff"], &[&flat]).contains("no changes"));
        assert!(run(&["explain", "bolt.positive", "--schema"], &[]).contains("size > 0"));
        assert!(run(&["schema", "add"], &[]).starts_with("shop: stored"));
        let stored = fs::read_to_string(scratch.path("cache/schemas-v1/shop.exp"));
        assert_eq!(run(&["schema", "flatten"], &[]), stored.unwrap());
        run(&["generate"], &["-o", &out]);
        let entities = fs::read_to_string(scratch.path("out/src/entities.rs")).unwrap();
        assert!(entities.contains("Bolt") && !entities.contains("Nut"));
    }
}

#[test]
fn a_select_that_lists_a_subset_of_itself_is_usable() {
    let scratch = Scratch::new();
    let schema = scratch.write(
        "plan.exp",
        "SCHEMA plan; ENTITY task; END_ENTITY; ENTITY tool; END_ENTITY;
         TYPE items = SELECT (tasks, task, tool); END_TYPE;
         TYPE tasks = items; WHERE no_tool : NOT ('PLAN.TOOL' IN TYPEOF(SELF)); END_TYPE;
         ENTITY step; any : items; next : tasks; END_ENTITY; END_SCHEMA;",
    );
    let check = |step: &str| {
        let data = format!("#1=TASK();#2=TOOL();#3={step};");
        let file = scratch.write("plan.stp", exchange("PLAN", &data));
        stepwright!("check", file, "--schema", schema, "--format", "json")
    };
    check("STEP(#2,#1)").exits(0);
    assert_eq!(
        codes(&check("STEP(#1,#2)").exits(1).json()),
        ["tasks.no_tool"]
    );
    stepwright!("generate", schema, "-o", scratch.path("out")).exits(0);
    let text = fs::read_to_string(&schema).unwrap();
    let narrower = scratch.write("new.exp", text.replace("task, tool)", "task)"));
    stepwright!("schema", "diff", schema, narrower, "--breaking", "files").exits(1);
}

/// Splits a published long form, and holds the tree against it on real files.
fn splits_and_links(edition: &str, seed: u64, files: &[PathBuf]) {
    let long_form = shared().unwrap().join(format!("schemas/{edition}.exp"));
    let text = String::from_utf8_lossy(&fs::read(&long_form).unwrap()).into_owned();
    let scratch = Scratch::new();
    for (path, text) in modules::split(&text, 40, seed) {
        scratch.write(&format!("tree/{path}"), text);
    }
    let (tree, flat) = (scratch.path("tree"), scratch.path("flat.exp"));
    let check = |schema: &PathBuf| {
        let mut command = support::command();
        command.args(["check", "--only", "schema", "--format", "json", "--schema"]);
        let mut report = support::run(command.arg(schema).args(files)).json();
        let each = report["files"].as_array_mut().unwrap().iter_mut();
        each.map(|file| (file["findings"].take(), file["rules"].take()))
            .collect::<Vec<_>>()
    };
    let expected = check(&long_form);
    assert_eq!(check(&tree), expected);
    assert!(expected.iter().any(|(findings, _)| *findings != json!([])));

    stepwright!("schema", "flatten", tree, "-o", flat).exits(0);
    let report = stepwright!("schema", "diff", long_form, flat, "--format", "json");
    assert_eq!(report.exits(0).json()["changes"], json!([]));
}

#[test]
fn ap203_edition_2_as_modules_gives_the_findings_of_its_long_form() {
    let Some(shared) = shared() else { return };
    let files = [
        in_repository("examples/spacer-ap203.stp"),
        shared.join("wild/05e750c610e2.stp"),
    ];
    splits_and_links("ap203e2", 1, &files);
}

#[test]
fn ap214_as_modules_gives_the_findings_of_its_long_form() {
    let Some(shared) = shared() else { return };
    let files = [
        in_repository("examples/spacer-ap214.stp"),
        shared.join("corpus/cax-if/io1-cm-214.stp"),
    ];
    splits_and_links("ap214e3", 2, &files);
}

#[test]
fn ap224_as_modules_gives_the_findings_of_its_long_form() {
    let (Some(_), scratch) = (shared(), Scratch::new()) else {
        return;
    };
    let (part, exported) = (
        in_repository("examples/spacer-ap214.stp"),
        scratch.path("part.stp"),
    );
    stepwright!("export", part, "--to", "ap224", "-o", exported).exits(0);
    splits_and_links("ap224e3", 3, &[exported, part]);
}
