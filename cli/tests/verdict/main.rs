//! Impacts, profiles and `usable`; the library beside the binary; what earlier releases stored.

mod baselines;
mod impact;
mod library;
mod profiles;
mod released;
mod wild;

use std::fs;

use stepwright::{Finding, Options, Report, StepFile};
use stepwright_test_support::{edited, in_repository};

/// One of the spacers in `examples/`, with [`edited`]'s edits.
fn spacer(protocol: &str, edits: &[&str]) -> String {
    let path = in_repository(&format!("examples/spacer-{protocol}.stp"));
    edited(&fs::read_to_string(path).unwrap(), edits)
}

fn check(text: &str, options: &Options) -> Report {
    StepFile::from_bytes(text).unwrap().check(options)
}

#[track_caller]
fn found<'r>(report: &'r Report, code: &str) -> &'r Finding {
    let finding = report.findings.iter().find(|it| it.code == code);
    finding.unwrap_or_else(|| panic!("no {code} in {:#?}", report.findings))
}

/// Only AP203 edition 2 and AP214 come with every build.
fn has_all_editions() -> bool {
    stepwright_test_support::shared().is_some()
}
