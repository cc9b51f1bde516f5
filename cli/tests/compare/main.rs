//! `info` and `compare`.
//!
//! The tests on real files take a seeded share of them, and all if `STEPWRIGHT_THOROUGH` is set.

use stepwright_test_support as support;

mod changes;
mod copies;
mod fixture;
mod info;
mod parts;
mod peer;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use stepwright::{Comparison, StepFile};

fn is_whole() -> bool {
    std::env::var_os("STEPWRIGHT_THOROUGH").is_some()
}

/// The sound files of `wild/`, each with its row of expected results.
fn sound_files(shared: &Path) -> Vec<(PathBuf, BTreeMap<String, String>)> {
    let rows = support::expected(shared, "wild.tsv").into_iter();
    let files = rows.filter(|row| row["sound"] == "yes");
    let mut files: Vec<_> = files
        .map(|row| (shared.join("wild").join(&row["file"]), row))
        .collect();
    if !is_whole() {
        // Their names are hashes, so the first are as good as any.
        files.retain(|(path, _)| path.metadata().unwrap().len() < 200_000);
        files.truncate(12);
    }
    files
}

/// Runs one of the Python scripts beside this file, if there is a Python.
fn script(name: &str, arguments: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Option<()> {
    let script = support::in_repository("cli/tests/compare").join(name);
    support::run(support::python()?.arg(script).args(arguments)).exits(0);
    Some(())
}

fn parsed(text: &str) -> StepFile {
    StepFile::from_bytes(text).unwrap()
}

fn compared(old: &str, new: &str) -> Comparison {
    parsed(old).compare(&parsed(new))
}

/// Each difference as `kind subject change`.
fn gist(comparison: &Comparison) -> Vec<String> {
    let differences = comparison.differences.iter();
    let words =
        differences.map(|it| format!("{} {} {}", it.kind.as_str(), it.subject, it.change.as_str()));
    words.collect()
}

/// A text with the one place that has `from` changed.
#[track_caller]
fn edited(text: &str, from: &str, to: &str) -> String {
    assert_eq!(text.matches(from).count(), 1, "{from}");
    text.replace(from, to)
}
