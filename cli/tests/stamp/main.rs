//! `stepwright stamp`, held against `check` and against OpenCASCADE.

use stepwright_test_support as support;

mod losses;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;
use support::{Scratch, in_repository, stepwright};

fn stamp(file: &Path, output: PathBuf, flags: &[&str]) -> PathBuf {
    let mut command = support::command();
    command.arg("stamp").arg(file).arg("-o").arg(&output);
    support::run(command.args(flags)).exits(0);
    output
}

fn check(file: &Path) -> Value {
    let stages = "syntax,schema,properties";
    stepwright!("check", file, "--only", stages, "--format", "json").json()["files"][0].take()
}

fn list<'a>(report: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    report[key].as_array().unwrap().iter()
}

fn counts(report: &Value) -> BTreeMap<&str, usize> {
    let mut counts = BTreeMap::new();
    for finding in list(report, "findings") {
        *counts.entry(finding["code"].as_str().unwrap()).or_default() += 1;
    }
    counts
}

/// Stamps a file beside itself, so that its references to other files still hold.
#[track_caller]
fn assert_stamps_green(file: &Path, flags: &[&str]) -> Value {
    let name = file.display();
    let once = stamp(file, file.with_extension("once"), flags);
    let twice = stamp(&once, file.with_extension("twice"), flags);
    assert!(
        fs::read(&once).unwrap() == fs::read(twice).unwrap(),
        "{name} changes again"
    );

    let (before, after) = (check(file), check(&once));
    assert_ne!(list(&after, "properties").count(), 0, "{name}");
    for property in list(&after, "properties") {
        assert_eq!(property["grade"], "green", "{name}: {property}");
    }
    let (old, mut new) = (counts(&before), counts(&after));
    new.retain(|code, count| *count > old.get(code).copied().unwrap_or(0));
    assert!(new.is_empty(), "{name}: {new:?}");
    after
}

/// Copies of the corpus files whose names pass a test.
fn corpus(scratch: &Scratch, keep: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let Some(shared) = support::shared() else {
        return Vec::new();
    };
    let rows = support::expected(&shared, "files.tsv");
    let names = rows
        .iter()
        .map(|row| &row["file"])
        .filter(|name| keep(name));
    let copy =
        |name: &String| scratch.write(name, fs::read(shared.join("corpus").join(name)).unwrap());
    names.map(copy).collect()
}

fn example(scratch: &Scratch, name: &str) -> PathBuf {
    let text = fs::read(in_repository("examples").join(name)).unwrap();
    scratch.write(name, text)
}

#[test]
fn every_corpus_file_checks_green_and_stays_as_it_is() {
    let scratch = Scratch::new();
    for file in corpus(&scratch, |_| true) {
        assert_stamps_green(&file, &[]);
    }
}

#[test]
fn a_wrong_value_is_replaced_and_the_shape_is_left_alone() {
    let scratch = Scratch::new();
    let file = example(&scratch, "spacer-broken.stp");
    assert!(list(&check(&file), "properties").any(|it| it["grade"] == "red"));
    let after = assert_stamps_green(&file, &[]);
    let volumes = list(&after, "properties").filter(|it| it["kind"] == "volume");
    let declared: Vec<f64> = volumes.map(|it| it["declared"].as_f64().unwrap()).collect();
    let exact = std::f64::consts::PI * (100.0 - 25.0) * 12.0;
    assert_eq!(declared.len(), 2, "for the part and for its solid");
    assert!(declared.iter().all(|it| (it / exact - 1.0).abs() < 1e-12));

    let [source, stamped] =
        [file.clone(), file.with_extension("once")].map(|it| fs::read_to_string(it).unwrap());
    let is_shape = |line: &&str| {
        ["FACE", "EDGE", "CIRCLE"]
            .iter()
            .any(|it| line.contains(it))
    };
    assert!(
        source
            .lines()
            .filter(is_shape)
            .all(|line| stamped.contains(line))
    );
    assert_eq!(stamped.matches("Validation Properties---4.2").count(), 1);
}

#[test]
fn a_cloud_has_both_kinds_of_point_and_catches_a_moved_face() {
    let scratch = Scratch::new();
    for name in ["spacer-ap203.stp", "spacer-ap214.stp", "spacer-ap242.stp"] {
        let file = example(&scratch, name);
        let after = assert_stamps_green(&file, &["--cloud", "--min-points", "9"]);
        for kind in ["smooth_sampling_points", "sharp_sampling_points"] {
            assert!(
                list(&after, "properties").any(|it| it["kind"] == kind),
                "{name}: {kind}"
            );
        }
        let text = fs::read_to_string(file.with_extension("once")).unwrap();
        let raise = |text: String, x| {
            text.replace(&format!("('',({x},0.,12.)"), &format!("('',({x},0.,12.5)"))
        };
        let moved = scratch.write(
            "moved.stp",
            ["0.", "5.", "10."].into_iter().fold(text, raise),
        );
        let is_caught = |it: &Value| it["kind"] == "smooth_sampling_points" && it["grade"] == "red";
        assert!(list(&check(&moved), "properties").any(is_caught), "{name}");
    }
}

#[test]
fn opencascade_reads_the_values_and_finds_the_cloud_on_its_faces() {
    let scratch = Scratch::new();
    let chosen = [
        "ap203_example",
        "ctc_01_asme1_ap242",
        "sg1-c5-214",
        "cube-in",
        "HEAD_FRONT",
    ];
    for file in corpus(&scratch, |name| chosen.iter().any(|it| name.contains(it))) {
        let Some(mut python) = support::python() else {
            return;
        };
        let name = file.display();
        assert_stamps_green(&file, &["--cloud", "--spacing", "200", "--chord", "5"]);
        python.arg(in_repository("cli/tests/stamp/received.py"));
        let seen = support::run(python.arg(file.with_extension("once")))
            .exits(0)
            .json();
        let ours = stepwright!("measure", file, "--format", "json").json()["solids"].take();
        let number = |value: &Value| value.as_f64().unwrap_or_else(|| panic!("{name}: {seen}"));
        for key in ["volume", "area"] {
            assert!(
                (number(&seen[key]) / number(&ours[key]) - 1.0).abs() < 1e-9,
                "{name}: {seen}"
            );
        }
        for axis in 0..3 {
            let gap = number(&seen["centroid"][axis]) - number(&ours["centroid"][axis]);
            assert!(gap.abs() < 1e-6, "{name}: {seen}");
        }
        assert!(number(&seen["points"]) >= 24.0, "{name}: {seen}");
        assert!(
            number(&seen["furthest"]) <= number(&seen["uncertainty"]),
            "{name}: {seen}"
        );
    }
}

#[test]
fn a_failure_leaves_the_input_and_the_earlier_output() {
    let scratch = Scratch::new();
    let text = fs::read_to_string(in_repository("examples/spacer-ap214.stp")).unwrap();
    let cut = &text[..text.len() / 2];
    let (input, output) = (
        scratch.write("in.stp", cut),
        scratch.write("out.stp", "earlier"),
    );
    let run = stepwright!("stamp", input, "-o", output).exits(2);
    assert!(run.stderr.contains("syntax errors"), "{}", run.stderr);
    stepwright!("stamp", input, "-o", input).exits(2);
    assert_eq!(fs::read_to_string(input).unwrap(), cut);
    assert_eq!(fs::read_to_string(output).unwrap(), "earlier");
}
