//! A small edit to a passing file makes a real rule fail. The cases are in `real_rules.txt`.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::{self, Scratch, edited, in_repository, shared, stepwright};
use crate::{findings, reports};

struct Case {
    check: &'static str,
    code: &'static str,
    instance: Option<u64>,
    /// Whether it changes what a receiver gets.
    changes_model: bool,
    protocols: Vec<&'static str>,
    edits: Vec<&'static str>,
}

fn cases() -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    for line in include_str!("real_rules.txt").lines() {
        match line.split(' ').collect::<Vec<_>>()[..] {
            _ if line.is_empty() || line.starts_with("--") => {}
            _ if line.starts_with(['#', '-']) => cases.last_mut().unwrap().edits.push(line),
            [
                check,
                code,
                instance,
                impact @ ("model" | "other"),
                "in",
                ref protocols @ ..,
            ] => cases.push(Case {
                check,
                code,
                instance: instance.strip_prefix('#').map(|id| id.parse().unwrap()),
                changes_model: impact == "model",
                protocols: protocols.to_vec(),
                edits: Vec::new(),
            }),
            _ => panic!("not a case: {line}"),
        }
    }
    cases
}

fn each_edit_fails_its_rule(protocol: &str, edition: &str) {
    let example = in_repository(&format!("examples/spacer-ap{protocol}.stp"));
    let original = fs::read_to_string(&example).unwrap();
    let mut cases = cases();
    cases.retain(|case| case.protocols.contains(&protocol));
    let scratch = Scratch::new();
    let write = |case: &Case| {
        scratch.write(
            &format!("{}.stp", case.code),
            edited(&original, &case.edits),
        )
    };
    let files: Vec<_> = [example]
        .into_iter()
        .chain(cases.iter().map(write))
        .collect();

    let mut exchange = support::command();
    exchange.args(["check", "--profile", "exchange", "--format", "json"]);
    let exchange = support::run(exchange.args(&files[1..])).json();
    let verdicts = cases.iter().zip(exchange["files"].as_array().unwrap());
    let misjudged: Vec<_> = verdicts
        .filter(|(case, report)| (report["usable"] == false) != case.changes_model)
        .map(|(case, _)| case.code)
        .collect();
    assert_eq!(misjudged, [""; 0], "under the profile exchange");

    let reports = reports(&[], &files);
    assert_eq!(reports[0]["schema"]["used"], edition);
    assert_eq!(findings(&reports[0]), &[] as &[Value]);
    for (case, report) in cases.iter().zip(&reports[1..]) {
        let is_wanted = |finding: &Value| {
            finding["check"] == case.check
                && finding["code"] == case.code
                && case.instance.is_none_or(|id| finding["instance"] == id)
        };
        let is_malformed =
            |finding: &Value| finding["check"] == "syntax" || finding["check"] == "structure";
        assert!(
            findings(report).iter().any(is_wanted),
            "{}: {report:#}",
            case.code
        );
        assert!(
            !findings(report).iter().any(is_malformed),
            "{}: {report:#}",
            case.code
        );
        assert_eq!(report["rules"]["unevaluated"], 0, "{}", case.code);
    }
}

#[test]
fn ap203() {
    each_edit_fails_its_rule("203", "ap203e2");
}

#[test]
fn ap214() {
    each_edit_fails_its_rule("214", "ap214e3");
}

#[test]
fn ap242() {
    if shared().is_some() {
        each_edit_fails_its_rule("242", "ap242e3");
    }
}

#[test]
fn the_cases_are_many_rules_of_every_kind() {
    let cases = cases();
    assert!(
        cases
            .iter()
            .map(|case| case.code)
            .collect::<BTreeSet<_>>()
            .len()
            >= 60
    );
    for protocol in ["203", "214", "242"] {
        let of_protocol = cases
            .iter()
            .filter(|case| case.protocols.contains(&protocol));
        let kinds: BTreeSet<_> = of_protocol.map(|case| case.check).collect();
        assert_eq!(kinds, ["global", "inverse", "unique", "where"].into());
    }
}

#[test]
fn the_clean_example_passes_every_check() {
    let report = stepwright!(
        "check",
        in_repository("examples/spacer-ap214.stp"),
        "--format",
        "json"
    );
    let report = &report.exits(0).json()["files"][0];
    assert_eq!(findings(report), &[] as &[Value]);
    let grades: Vec<_> = report["properties"]
        .as_array()
        .unwrap()
        .iter()
        .map(|property| &property["grade"])
        .collect();
    assert_eq!(grades, ["green"; 3]);
}

#[test]
fn the_broken_example_has_its_four_faults_and_no_more() {
    let report = stepwright!(
        "check",
        in_repository("examples/spacer-broken.stp"),
        "--format",
        "json"
    );
    let report = &report.exits(1).json()["files"][0];
    let faults: Vec<_> = findings(report)
        .iter()
        .map(|finding| {
            (
                finding["check"].as_str().unwrap(),
                finding["instance"].as_u64(),
            )
        })
        .collect();
    assert_eq!(
        faults,
        [
            ("structure", Some(11)),
            ("where", Some(104)),
            ("global", None),
            ("properties", Some(123))
        ]
    );
}
