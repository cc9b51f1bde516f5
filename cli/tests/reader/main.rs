//! The whole command on hostile and untidy input.

use stepwright_test_support as support;

#[cfg(target_os = "linux")]
mod limits;
mod mutate;
mod outputs;
mod references;
mod windows;

use std::fs;

use support::{Scratch, in_repository, stepwright};

fn spacer() -> String {
    fs::read_to_string(in_repository("examples/spacer-ap214.stp")).unwrap()
}

/// Runs the binary in a folder. The arguments are split at spaces.
#[track_caller]
fn run_in(scratch: &Scratch, arguments: &str) -> support::Run {
    let mut command = support::command();
    support::run(
        command
            .current_dir(scratch.root())
            .args(arguments.split(' ')),
    )
}

#[test]
fn an_untidy_file_gets_the_clean_verdict_and_warnings() {
    let scratch = Scratch::new();
    let report = |bytes: &[u8]| {
        let path = scratch.write("spacer.stp", bytes);
        let mut report = stepwright!("check", path, "--format", "json")
            .exits(0)
            .json();
        report["files"][0].take()
    };
    let text = spacer()
        .replace("'spacer'", r"'C:\Größe'")
        .replace("1.E-6", "1e-6");
    let text = format!(
        "\u{FEFF}Forwarded:\r\n{}",
        text.replace("_POINT", "_PO\r\nINT")
    );
    let utf_16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let (clean, untidy) = (report(spacer().as_bytes()), report(&utf_16));
    for key in ["instances", "schema", "rules"] {
        assert_eq!(untidy[key], clean[key]);
    }
    assert_eq!(
        untidy["properties"][0]["computed"],
        clean["properties"][0]["computed"]
    );
    let findings = untidy["findings"].as_array().unwrap();
    assert!(findings.iter().all(|found| found["check"] == "syntax"));
    assert_eq!(findings.len(), 5);
}

#[test]
fn a_wrong_instance_name_needs_no_schema_to_fail() {
    let scratch = Scratch::new();
    for (name, code) in [
        ("#1=", "structure.duplicate_id"),
        ("#0=", "structure.zero_id"),
    ] {
        let path = scratch.write("spacer.stp", spacer().replace("#5=", name));
        for format in ["json", "junit"] {
            let run = stepwright!("check", &path, "--only", "syntax", "--format", format).exits(1);
            assert!(run.stdout.contains(code), "{format}");
        }
    }
}

#[test]
fn seeded_edits_of_the_examples_each_get_a_verdict() {
    const COUNT: u32 = 400;
    let scratch = Scratch::new();
    let originals = [
        spacer(),
        spacer().replace("AUTOMOTIVE_DESIGN {", "UNKNOWN {"),
    ];
    for seed in 0..COUNT {
        let mut bytes = originals[seed as usize % 2].clone().into_bytes();
        for round in 0..=seed % 5 {
            mutate::edit_token(&mut bytes, seed * 5 + round);
        }
        scratch.write(&format!("{seed}.stp"), bytes);
    }
    let run = stepwright!("check", scratch.root(), "--format", "json");
    let report = run.json();
    let files = report["files"].as_array().unwrap();
    assert_eq!(files.len(), COUNT as usize);
    let faulty = files.iter().filter(|file| file["findings"][0].is_object());
    assert!(faulty.count() > files.len() / 2);
}
