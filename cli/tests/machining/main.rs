//! `features`, `annotate` and `export`.

use stepwright_test_support as support;

mod annotate;
mod export;
mod features;
mod planning;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use serde_json::Value;
use support::{in_repository, stepwright};

fn plate() -> PathBuf {
    in_repository("examples/plate-ap203.stp")
}

/// What a command prints for a file as JSON.
fn json(command: &str, file: &Path) -> Value {
    stepwright!(command, file, "--format", "json").json()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// Runs one of the Python scripts beside this file, if there is a Python.
fn script(name: &str, arguments: &[&OsStr]) -> Option<support::Run> {
    let mut python = support::python()?;
    python
        .arg("-B")
        .arg(in_repository("cli/tests/machining").join(name));
    Some(support::run(python.args(arguments)).exits(0))
}

/// The findings of a complete check, counted by code. None if the file's schema is not at hand.
fn findings(file: &Path) -> Option<BTreeMap<String, usize>> {
    let report = json("check", file);
    let report = &report["files"][0];
    if report["schema"]["used"].is_null() {
        return support::skip(&format!("no schema for {}", report["schema"]["declared"]));
    }
    assert_eq!(report["rules"]["unevaluated"], 0);
    let mut counts = BTreeMap::new();
    for finding in list(&report["findings"]) {
        *counts
            .entry(finding["code"].as_str().unwrap().to_owned())
            .or_default() += 1;
    }
    Some(counts)
}

/// Each item of one list of `stepwright pmi` as its text, with the faces that it applies to.
fn callouts(pmi: &Value, kind: &str) -> Vec<(String, Vec<u64>)> {
    let callout = |item: &Value| {
        let features = list(&item["features"])
            .iter()
            .chain([&item["feature"], item]);
        let geometry = features.flat_map(|feature| list(&feature["geometry"]));
        let faces = geometry.filter(|item| item["kind"] == "face");
        let mut faces: Vec<u64> = faces
            .map(|face| face["instance"].as_u64().unwrap())
            .collect();
        faces.sort_unstable();
        faces.dedup();
        let text = item["text"].as_str().or(item["label"].as_str());
        (text.unwrap().to_owned(), faces)
    };
    list(&pmi[kind]).iter().map(callout).collect()
}

const PMI_LISTS: [&str; 5] = [
    "datums",
    "datum_targets",
    "dimensions",
    "tolerances",
    "surface_textures",
];
