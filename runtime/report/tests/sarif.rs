//! What GitHub demands of SARIF.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use stepwright_model::{Check, Finding, Impact, Severity};
use stepwright_report::Format;
use stepwright_verdict::Report;

fn finding(severity: Severity, impact: Impact) -> Finding {
    Finding::new(Check::Where, "hole.wr1", severity, "too deep").with_impact(impact)
}

fn run(format: Format, reports: &[&Report]) -> Value {
    let reports: Vec<_> = reports.iter().map(|&report| (report, None)).collect();
    let mut bytes = Vec::new();
    format.write_all(&reports, &mut bytes).unwrap();
    serde_json::from_slice::<Value>(&bytes).unwrap()["runs"][0].take()
}

#[test]
fn accepted_findings_are_suppressed_or_for_github_left_out() {
    let mut report = Report::default();
    report.findings = vec![finding(Severity::Error, Impact::Model)];
    report.accepted = report.findings.clone();
    let plain = run(Format::Sarif, &[&report]);
    assert_eq!(plain["results"][1]["suppressions"][0]["kind"], "external");
    let github = run(Format::GithubSarif, &[&report]);
    assert_eq!(github["results"], json!([plain["results"][0]]));
}

#[test]
fn a_result_has_its_impact_size_offenders_and_a_fingerprint_of_its_own() {
    let mut gap = finding(Severity::Error, Impact::Presentation);
    (gap.size, gap.instances) = (Some(0.5), (1..=150).collect());
    let mut report = Report::default();
    report.findings = vec![gap; 3];
    let run = run(Format::Sarif, &[&report]);
    let results = run["results"].as_array().unwrap();
    let instances = Vec::from_iter(1..=150);
    let properties = json!({"impact": "presentation", "size": 0.5, "instances": instances});
    assert_eq!(results[0]["properties"], properties);
    let related = results[0]["relatedLocations"].as_array().unwrap();
    assert_eq!(related.len(), 100);
    assert_eq!(related[1]["logicalLocations"][0]["name"], "#2");
    let hashes = results
        .iter()
        .map(|it| &it["partialFingerprints"]["primaryLocationLineHash"]);
    assert_eq!(
        BTreeSet::from_iter(hashes.filter_map(Value::as_str)).len(),
        3
    );
}

#[test]
fn a_description_has_at_most_1024_characters() {
    let mut report = Report::default();
    report.findings = vec![Finding::new(
        Check::Where,
        "ä".repeat(2000),
        Severity::Error,
        "",
    )];
    let run = run(Format::Sarif, &[&report]);
    let rule = &run["tool"]["driver"]["rules"][0];
    let length = |key: &str| rule[key]["text"].as_str().unwrap().chars().count();
    assert_eq!(
        [length("shortDescription"), length("fullDescription")],
        [1024; 2]
    );
    assert!(length("help") > 2000);
}

#[test]
fn github_gets_the_worst_25000_results_and_a_note() {
    let (mut first, mut last) = (Report::default(), Report::default());
    first.findings = vec![finding(Severity::Warning, Impact::Model); 25_000];
    last.findings = [Impact::Form, Impact::Model]
        .map(|it| finding(Severity::Error, it))
        .into();
    let run = run(Format::GithubSarif, &[&first, &last]);
    let results = run["results"].as_array().unwrap();
    assert_eq!(results.len(), 25_000);
    let weight = |it: &Value| json!([it["level"], it["properties"]["impact"]]);
    let worst = json!([["error", "model"], ["error", "form"], ["warning", "model"]]);
    assert_eq!(Value::from_iter(results[..3].iter().map(weight)), worst);
    let note = &run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"];
    assert!(
        note.as_str().unwrap().starts_with("2 results left out"),
        "{note}"
    );
}
