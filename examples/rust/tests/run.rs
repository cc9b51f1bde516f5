//! Runs each example.

use std::path::Path;
use std::process::Command;

use stepwright::authoring::annotate::Spec;
use stepwright::{Options, StepFile};
use stepwright_test_support::{Scratch, in_repository};

fn run(program: &str, file: &Path) -> String {
    let output = Command::new(program).arg(file).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_written_block_breaks_no_rule_and_has_its_volume() {
    let folder = Scratch::new();
    let file = folder.path("block.stp");
    let said = run(env!("CARGO_BIN_EXE_write_part"), &file);
    assert!(said.contains("wrote ") && !said.contains("error"), "{said}");

    let volume = StepFile::open(&file).unwrap().measure().total.solids.volume;
    assert!((volume.unwrap() - 12_000.0).abs() < 1e-8);
    assert_eq!(
        run(env!("CARGO_BIN_EXE_bill_of_materials"), &file),
        "1 × block\n"
    );
}

#[test]
fn the_bill_of_materials_counts_each_level() {
    let file = in_repository("examples/stack-ap214.stp");
    let bill = run(env!("CARGO_BIN_EXE_bill_of_materials"), &file);
    assert_eq!(bill, "1 × stack\n  3 × spacer\n");
}

#[test]
fn the_pmi_is_listed_with_its_faces() {
    let plate = StepFile::open(in_repository("examples/plate-ap203.stp")).unwrap();
    let spec = Spec::parse(include_str!("../../plate.toml")).unwrap();
    let folder = Scratch::new();
    let file = folder.path("plate.stp");
    let annotated = plate.annotate(&spec, &Options::default()).unwrap();
    annotated.file.save(&file).unwrap();
    let listed = run(env!("CARGO_BIN_EXE_list_pmi"), &file);
    assert!(
        listed.contains("⌖ | ⌀0.2 Ⓜ | A | B | C  faces [510, 535]"),
        "{listed}"
    );
}

#[test]
fn only_the_unusable_files_are_printed() {
    let folder = Scratch::new();
    folder.write("sound.stp", include_str!("../../spacer-ap214.stp"));
    folder.write("below/broken.stp", include_str!("../../spacer-broken.stp"));
    folder.write("empty.stp", "");
    let printed = run(env!("CARGO_BIN_EXE_unusable_files"), folder.root());
    let verdicts: Vec<_> = printed
        .lines()
        .filter_map(|it| it.split(' ').next())
        .collect();
    assert_eq!(verdicts, ["FAIL", "UNREADABLE"], "{printed}");
}
