//! Runs each example.

use std::path::Path;
use std::process::Command;

use stepwright_authoring::annotate::{Spec, annotate};
use stepwright_checks::{Context, measure};
use stepwright_model::{Model, Store};

fn run(program: &str, file: &Path) -> String {
    let output = Command::new(program).arg(file).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_written_block_breaks_no_rule_and_has_its_volume() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("block.stp");
    let said = run(env!("CARGO_BIN_EXE_write_part"), &file);
    assert!(said.starts_with("wrote "), "{said}");

    let store = Store::open(&file).unwrap();
    let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
    let volume = measure::measure(&Context::new(&model)).total.solids.volume;
    assert!((volume.unwrap() - 12_000.0).abs() < 1e-8);
    assert_eq!(
        run(env!("CARGO_BIN_EXE_bill_of_materials"), &file),
        "1 × block\n"
    );
}

#[test]
fn the_bill_of_materials_counts_each_level() {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("../stack-ap214.stp");
    let bill = run(env!("CARGO_BIN_EXE_bill_of_materials"), &file);
    assert_eq!(bill, "1 × stack\n  3 × spacer\n");
}

#[test]
fn the_pmi_is_listed_with_its_faces() {
    let store = Store::read(include_str!("../../plate-ap203.stp")).unwrap();
    let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
    let spec = Spec::parse(include_str!("../../plate.toml")).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("plate.stp");
    let annotated = annotate(&Context::new(&model), &spec).unwrap();
    annotated.document.save(&file).unwrap();
    let listed = run(env!("CARGO_BIN_EXE_list_pmi"), &file);
    assert!(
        listed.contains("⌖ | ⌀0.2 Ⓜ | A | B | C  faces [510, 535]"),
        "{listed}"
    );
}
