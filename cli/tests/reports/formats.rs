//! The machine-readable formats, read back by other programs.

use serde_json::{Value, json};

use crate::support::{self, exchange, in_repository};
use crate::workshop::{HOSTILE_NAMES, Workshop, assert_has, hostile_file};

fn read_back(workshop: &Workshop, format: &str, files: &str) -> Option<Value> {
    let mut python = support::python()?;
    workshop.run(&format!(
        "check {files} --format {format} -o report.{format}"
    ));
    python
        .arg(in_repository("cli/tests/reports/read_back.py"))
        .arg(format);
    let run = support::run(python.arg(workshop.0.path(&format!("report.{format}"))));
    Some(run.exits(0).json())
}

fn mixed() -> (Workshop, &'static str) {
    let workshop = Workshop::new();
    workshop
        .0
        .write("foreign.stp", exchange("ELSEWHERE", "#1=THING();"));
    (workshop, "sound.stp faulty.stp foreign.stp absent.stp")
}

#[test]
fn json_has_the_fixed_fields() {
    let workshop = Workshop::new();
    let mut report = workshop
        .run("check faulty.stp --format json")
        .exits(1)
        .json();
    assert_eq!(report["format"], 1);
    let file = &mut report["files"][0];
    assert_eq!(
        (&file["path"], &file["instances"]),
        (&json!("faulty.stp"), &json!(5))
    );
    assert_eq!(
        file["schema"],
        json!({"declared": "WORKSHOP", "used": "workshop", "engine": "interpreted"})
    );
    assert_eq!(
        file["rules"],
        json!({"evaluated": 9, "unevaluated": 0, "blocked": 0})
    );
    assert_eq!(file["properties"], json!([]));
    assert!(file["findings"][0]["message"].take().is_string());
    assert_eq!(
        file["findings"][0],
        json!({"check": "where", "code": "hole.wr1", "severity": "error", "impact": "model", "instance": 2,
               "line": 9, "message": null})
    );
}

#[test]
fn junit_has_a_suite_for_each_file() {
    let (workshop, files) = mixed();
    let Some(suites) = read_back(&workshop, "junit", files) else {
        return;
    };
    let totals: Vec<_> = suites
        .as_array()
        .unwrap()
        .iter()
        .map(|suite| &suite["totals"])
        .collect();
    assert_eq!(
        json!(totals),
        json!([[6, 0, 0, 0], [7, 2, 0, 0], [6, 0, 0, 1], [1, 0, 1, 0]])
    );
    let failure = &suites[1]["cases"]["hole.wr1"][0];
    assert_eq!(failure[0], "Failure");
    assert_has(failure[2].as_str().unwrap(), "diameter > 0.0");
    assert_has(failure[2].as_str().unwrap(), "#3, line 10");
    assert_eq!(suites[2]["cases"]["schema"][0][0], "Skipped");
}

#[test]
fn sarif_places_each_result_and_describes_its_rule() {
    let (workshop, files) = mixed();
    let Some(run) = read_back(&workshop, "sarif", files) else {
        return;
    };
    assert_eq!(run["results"].as_array().unwrap().len(), 4);
    let result = &run["results"][1];
    assert_eq!(
        (&result["ruleId"], &result["level"]),
        (&json!("hole.wr1"), &json!("error"))
    );
    let place = &result["locations"][0]["physicalLocation"];
    assert_eq!(place["artifactLocation"]["uri"], "faulty.stp");
    assert_eq!(place["region"]["startLine"], 10);
    let rule = &run["tool"]["driver"]["rules"][0];
    assert_eq!(rule["id"], "hole.wr1");
    assert_has(
        rule["fullDescription"]["text"].as_str().unwrap(),
        "diameter > 0.0",
    );
    let invocation = &run["invocations"][0];
    assert_eq!(invocation["executionSuccessful"], false);
    assert_eq!(
        invocation["toolExecutionNotifications"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
}

#[test]
fn sarif_encodes_paths_and_marks_accepted_findings() {
    let workshop = Workshop::new();
    workshop.file("in/ä #1.stp", crate::workshop::FAULTY);
    let log = workshop
        .run("check in --format sarif --baseline b --update-baseline")
        .json();
    let result = &log["runs"][0]["results"][0];
    let uri = &result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"];
    assert_eq!(uri, "in/%C3%A4%20%231.stp");
    assert_eq!(result["suppressions"][0]["kind"], "external");
}

#[test]
fn names_stay_text_in_every_format() {
    let workshop = Workshop::new();
    hostile_file(&workshop);
    for format in [
        "human", "human -v", "json", "jsonl", "junit", "sarif", "html",
    ] {
        let report = workshop
            .run(&format!("check hostile.stp --format {format}"))
            .exits(1)
            .stdout;
        assert_has(&report, "img src=x");
        assert!(
            !report.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{format}"
        );
        if ["junit", "html"].contains(&format) {
            assert!(!report.contains("<img"), "{format}");
        }
    }
    let json = workshop.check("hostile.stp", 1).to_string();
    assert_has(&json, HOSTILE_NAMES[0]);
    for format in ["junit", "sarif"] {
        let Some(seen) = read_back(&workshop, format, "hostile.stp") else {
            return;
        };
        assert_has(&seen.to_string(), HOSTILE_NAMES[0]);
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn names_stay_text_in_the_workbook() {
    let workshop = Workshop::new();
    hostile_file(&workshop);
    let Some(sheets) = read_back(&workshop, "xlsx", "hostile.stp") else {
        return;
    };
    assert!(!sheets.to_string().contains("\"formula\""));
    let rows = sheets["Findings"].as_array().unwrap();
    for name in &HOSTILE_NAMES[..2] {
        assert!(
            rows.iter().any(|row| row[6] == *name),
            "{name} is not a part in {rows:?}"
        );
    }
}

#[cfg(feature = "xlsx")]
#[test]
fn the_workbook_opens_in_libreoffice() {
    let (Some(shared), Some(office)) = (support::shared(), support::program("soffice")) else {
        return;
    };
    let scratch = support::Scratch::new();
    let part = shared.join("corpus/nist/nist_ctc_01_asme1_ap242-e1.stp");
    let workbook = scratch.path("r.xlsx");
    support::stepwright!("check", part, "--format", "xlsx", "-o", workbook).exits(1);
    let mut convert = std::process::Command::new(office);
    convert.arg(format!(
        "-env:UserInstallation=file://{}",
        scratch.path("profile").display()
    ));
    // UTF-8, and one file for each sheet.
    let filter = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,false,false,false,-1";
    convert.args(["--headless", "--convert-to", filter, "r.xlsx"]);
    support::run(convert.current_dir(scratch.root())).exits(0);
    for (sheet, content) in [
        ("Summary", ",FAIL,"),
        ("Findings", ",where,"),
        ("Properties", ",green,"),
        ("PMI", "⌖ | "),
        ("Entities", ",advanced_face,"),
        ("PMI coverage", ",Geometric tolerances,position,2,1"),
    ] {
        let csv = std::fs::read_to_string(scratch.path(&format!("r-{sheet}.csv"))).unwrap();
        assert_has(&csv, content);
    }
}
