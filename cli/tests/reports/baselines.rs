//! Accepting findings, so that only new ones fail.

use std::fs;

use crate::support::{self, stepwright};
use crate::workshop::{FAULTY, Workshop, assert_has, listed, renumbered};

fn recorded() -> Workshop {
    let workshop = Workshop::new();
    let run = workshop.run("check faulty.stp --baseline b.json --update-baseline");
    assert_has(&run.exits(0).stderr, "Recorded 3 findings");
    workshop
}

#[test]
fn a_baseline_survives_renumbering_and_reordering() {
    let workshop = recorded();
    let text = fs::read_to_string(workshop.0.path("faulty.stp")).unwrap();
    let text = renumbered(&text.replace("(#2,#4)", "(#4,#2)"));
    workshop.0.write("again.stp", text);
    let file = workshop.check("again.stp --baseline b.json", 0);
    assert_eq!(listed(&file["findings"]), [""; 0]);
    assert_eq!(file["accepted"].as_array().unwrap().len(), 3);
}

#[test]
fn a_new_fault_fails_even_under_an_accepted_code() {
    let workshop = recorded();
    for (data, new) in [
        (format!("{FAULTY}#6=HOLE(#1,-7.,20.);"), "error hole.wr1 #6"),
        // A twin of an accepted fault is one more than was accepted.
        (format!("{FAULTY}#6=HOLE(#1,-6.,20.);"), "error hole.wr1 #6"),
        // One fault mended and another made.
        (
            FAULTY.replace("-6.", "6.") + "#6=HOLE(#1,-7.,20.);",
            "error hole.wr1 #6",
        ),
    ] {
        workshop.file("next.stp", &data);
        assert_eq!(
            listed(&workshop.check("next.stp --baseline b.json", 1)["findings"]),
            [new]
        );
    }
}

/// Baselines are kept for years, so their keys must not drift.
#[test]
fn a_stored_baseline_still_matches() {
    let stored = crate::workshop::fixtures().join("baseline.json");
    let workshop = Workshop::new();
    fs::copy(stored, workshop.0.path("old.json")).unwrap();
    workshop.0.write("stepwright.toml", "baseline = 'old.json'");
    workshop.check("faulty.stp", 0);
}

#[test]
fn a_baseline_that_cannot_be_used_is_refused() {
    let workshop = Workshop::new();
    let refusal = || {
        workshop
            .run("check faulty.stp --baseline b.json")
            .exits(2)
            .stderr
    };
    assert_has(&refusal(), "--update-baseline");
    workshop.0.write("b.json", r#"{"format": 3}"#);
    assert_has(&refusal(), "has format 3");
    workshop.0.write("b.json", "[");
    assert_has(&refusal(), "is not a baseline");
}

#[test]
fn a_run_that_missed_a_file_leaves_the_baseline_alone() {
    let workshop = recorded();
    let before = fs::read(workshop.0.path("b.json")).unwrap();
    workshop
        .run("check sound.stp absent.stp --baseline b.json --update-baseline")
        .exits(2);
    assert_eq!(fs::read(workshop.0.path("b.json")).unwrap(), before);
}

#[test]
fn a_nist_files_baseline_survives_renumbering() {
    let Some(shared) = support::shared() else {
        return;
    };
    let scratch = support::Scratch::new();
    let original = shared.join("corpus/nist/nist_ctc_01_asme1_ap242-e1.stp");
    let baseline = scratch.path("b.json");
    stepwright!(
        "check",
        original,
        "--baseline",
        baseline,
        "--update-baseline"
    );
    let text = renumbered(&fs::read_to_string(original).unwrap());
    let check = |text: &str| {
        let path = scratch.write("next.stp", text);
        let run = stepwright!("check", path, "--baseline", baseline, "--format", "json");
        run.json()["files"][0].take()
    };
    let file = check(&text);
    assert_eq!(listed(&file["findings"]), [""; 0]);
    assert!(file["accepted"].as_array().unwrap().len() > 100);

    let file = check(&text.replacen("DATA;", "DATA;\n#1=DIRECTION('',(0.,0.,0.));", 1));
    assert_eq!(file["verdict"], "fail");
    assert!(listed(&file["findings"]).contains(&"error direction.wr1 #1".to_owned()));
}
