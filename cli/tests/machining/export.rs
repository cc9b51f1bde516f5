//! AP224: valid under its rules, and the same part when it is read back.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use crate::annotate::{MORE, annotate, example};
use crate::support::{self, Scratch, stepwright};
use crate::{PMI_LISTS, callouts, findings, json, list, plate, script};

/// Exports a file, and holds the result against the rules, the volume and the features.
#[track_caller]
pub fn round_trip(file: &Path, scratch: &Scratch) -> (PathBuf, Value) {
    let (name, output) = (file.display(), scratch.path("ap224.stp"));
    let report = stepwright!(
        "export", file, "--to", "ap224", "-o", output, "--format", "json"
    )
    .exits(0)
    .json();
    if findings(&output).is_some() {
        let check = json("check", &output);
        assert_eq!(check["files"][0]["schema"]["used"], "ap224e3");
        let faults = list(&check["files"][0]["findings"])
            .iter()
            .filter(|finding| {
                finding["severity"] == "error"
                    || finding["check"] != "pmi" && finding["check"] != "shape"
            });
        assert_eq!(faults.collect::<Vec<_>>(), [&Value::Null; 0], "{name}");
    }
    let volume = |file| json("measure", file)["solids"]["volume"].as_f64().unwrap();
    assert!(
        (volume(&output) / volume(file) - 1.0).abs() < 1e-9,
        "{name}"
    );
    let (mut stored, mut recognised) = (json("features", &output), json("features", file));
    // PMI gets other numbers, and is compared by itself.
    for report in [&mut stored, &mut recognised] {
        let features = report["features"].as_array_mut().unwrap().iter_mut();
        features.for_each(|feature| feature["tolerances"] = Value::Null);
    }
    assert_eq!(stored["source"], "stored");
    assert_same(
        &stored["features"],
        &recognised["features"],
        &name.to_string(),
    );
    assert_same(&stored["setups"], &recognised["setups"], &name.to_string());
    assert_eq!(
        stored["unassigned_faces"], recognised["unassigned_faces"],
        "{name}"
    );
    let mut omitted = list(&report["omitted"]).iter();
    let featureless = omitted.find(|it| it["what"] == "a feature for the faces that are in none");
    let featureless = featureless.map_or(&[][..], |it| list(&it["instances"]));
    assert_eq!(
        featureless.len(),
        list(&recognised["unassigned_faces"]).len(),
        "{name}"
    );
    (output, report)
}

#[track_caller]
fn assert_same(a: &Value, b: &Value, place: &str) {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => assert!(
            (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-8,
            "{place}: {a} is not {b}"
        ),
        (Value::Array(a), Value::Array(b)) if a.len() == b.len() => a
            .iter()
            .zip(b)
            .enumerate()
            .for_each(|(index, (a, b))| assert_same(a, b, &format!("{place}[{index}]"))),
        (Value::Object(a), Value::Object(b)) if a.keys().eq(b.keys()) => a
            .iter()
            .for_each(|(key, value)| assert_same(value, &b[key], &format!("{place}.{key}"))),
        _ => assert_eq!(a, b, "{place}"),
    }
}

#[test]
fn an_ap203_part_keeps_its_tolerances_and_roughness() {
    let scratch = Scratch::new();
    let annotated = annotate(&plate(), &(example() + MORE), &scratch);
    let (output, report) = round_trip(&annotated, &scratch);
    let (before, after) = (json("pmi", &annotated), json("pmi", &output));
    for kind in PMI_LISTS {
        let mut kept = callouts(&after, kind);
        kept.retain(|(text, _)| text != "D-E");
        assert_eq!(kept, callouts(&before, kind), "{kind}");
    }
    assert_eq!(
        after["tolerances"][3]["below"],
        after["tolerances"][4]["instance"]
    );
    let omitted: Vec<_> = list(&report["omitted"])
        .iter()
        .map(|omission| &omission["what"])
        .collect();
    assert_eq!(omitted, ["approvals of the design"]);

    if let Some(run) = script("seen.py", &[output.as_ref()]) {
        let volume = json("measure", &plate())["solids"]["volume"]
            .as_f64()
            .unwrap();
        assert!((run.json()["volume"].as_f64().unwrap() / volume - 1.0).abs() < 1e-9);
    }
}

#[test]
fn the_nist_parts_lose_nothing_in_silence() {
    let Some(shared) = support::shared() else {
        return;
    };
    let scratch = Scratch::new();
    for name in [
        "nist_ctc_01_asme1_ap242-e1.stp",
        "nist_ftc_07_asme1_ap242-e2.stp",
    ] {
        let file = shared.join("corpus/nist").join(name);
        let (output, report) = round_trip(&file, &scratch);
        let (before, after) = (json("pmi", &file), json("pmi", &output));
        let frame = |tolerance: &Value| {
            json!([
                tolerance["type"],
                tolerance["magnitude"],
                tolerance["datums"]
            ])
        };
        let frames = |pmi: &Value| {
            list(&pmi["tolerances"])
                .iter()
                .map(frame)
                .collect::<Vec<_>>()
        };
        assert_eq!(frames(&after), frames(&before), "{name}");
        let listed: Vec<&Value> = list(&report["omitted"])
            .iter()
            .flat_map(|omission| list(&omission["instances"]))
            .collect();
        for kind in PMI_LISTS {
            let kept = callouts(&after, kind);
            for (item, callout) in list(&before[kind]).iter().zip(callouts(&before, kind)) {
                assert!(
                    kept.contains(&callout) || listed.contains(&&item["instance"]),
                    "{name}: {callout:?} is not in {kept:?}"
                );
            }
        }
        assert!(
            list(&before["annotations"])
                .iter()
                .all(|annotation| listed.contains(&&annotation["instance"]))
        );
    }
}

#[test]
fn a_failure_leaves_the_earlier_output() {
    let scratch = Scratch::new();
    let output = scratch.write("out.stp", "earlier");
    let text = fs::read_to_string(plate()).unwrap();
    let cases = [
        (text[..text.len() / 2].to_owned(), "stepwright check"),
        (text.replace("(#11,#15)", "(#11)"), "no exact solid"),
        (text.replacen("=LINE(", "=CLOTHOID(", 1), "CLOTHOID"),
    ];
    for (text, cause) in cases {
        let input = scratch.write("in.stp", &text);
        let run = stepwright!("export", input, "--to", "ap224", "-o", output).exits(2);
        assert!(run.stderr.contains(cause), "{}", run.stderr);
        assert_eq!(fs::read_to_string(input).unwrap(), text);
    }
    assert_eq!(fs::read_to_string(output).unwrap(), "earlier");
}

#[test]
fn one_part_of_an_assembly_is_chosen_by_name() {
    let Some(shared) = support::shared() else {
        return;
    };
    let (file, scratch) = (shared.join("corpus/cax-if/as1-oc-214.stp"), Scratch::new());
    let output = scratch.path("out.stp");
    let run = stepwright!("export", file, "--to", "ap224", "-o", output).exits(2);
    assert!(
        run.stderr.contains("'l-bracket'") && run.stderr.contains("--part"),
        "{}",
        run.stderr
    );
    let run = stepwright!(
        "export",
        file,
        "--to",
        "ap224",
        "-o",
        output,
        "--part",
        "l-bracket",
        "--material",
        "S235"
    )
    .exits(0);
    assert!(run.stdout.contains("other parts"), "{}", run.stdout);
    assert!(
        fs::read_to_string(&output)
            .unwrap()
            .contains("MATERIAL_DESIGNATION('S235'")
    );
    assert!(findings(&output).is_none_or(|findings| findings.is_empty()));
}

#[test]
fn the_security_level_is_not_lowered() {
    let scratch = Scratch::new();
    let input = scratch.write(
        "in.stp",
        fs::read_to_string(plate())
            .unwrap()
            .replace("unclassified", "secret"),
    );
    let run = stepwright!("export", input, "--to", "ap224", "-o", "-").exits(0);
    assert!(
        run.stdout
            .contains("SECURITY_CLASSIFICATION_LEVEL('secret')")
    );
}
