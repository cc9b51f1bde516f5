//! Seeded changes are found and located, and nothing else is.

use glam::DVec3;
use serde_json::Value;
use stepwright::{Change, Comparison, Difference, DifferenceKind, StepFile};

use crate::support::{self, Scratch};
use crate::{compared, gist, is_whole, script};

/// The one difference of a subject, leaving aside the faces that were only trimmed.
#[track_caller]
fn the<'c>(comparison: &'c Comparison, subject: &str, change: Change) -> &'c Difference {
    let differences = comparison.differences.iter();
    let found: Vec<_> = differences
        .filter(|it| it.subject == subject && it.change != Change::Trimmed)
        .collect();
    assert!(
        matches!(found[..], [it] if it.change == change),
        "{comparison:#?}"
    );
    found[0]
}

fn judge(truth: &Value, comparison: &Comparison) {
    let amount = truth["amount"].as_f64().unwrap();
    let at = DVec3::from_array(serde_json::from_value(truth["at"].clone()).unwrap());
    let is_at = |difference: &Difference, within: f64| {
        let location = difference.old.as_ref().or(difference.new.as_ref()).unwrap();
        let is_named = location.instance.is_some() || !location.faces.is_empty();
        assert!(
            is_named && at.distance(location.centre.unwrap().into()) < within,
            "{difference:#?}"
        );
    };
    let is_by_amount = |it: &Difference| {
        assert!(
            (it.distance.unwrap() / amount - 1.0).abs() < 1e-3,
            "{it:#?}"
        )
    };
    let only = |kind, part: &str| {
        let mut differences = comparison.differences.iter();
        assert!(
            differences.all(|it| it.kind == kind && it.part == part),
            "{comparison:#?}"
        );
    };
    assert_eq!(comparison.uncompared, []);
    match truth["change"].as_str().unwrap() {
        "nothing" => assert_eq!(comparison.differences, []),
        change @ ("hole moved" | "hole resized") => {
            only(DifferenceKind::Shape, "plate");
            let face = the(
                comparison,
                "face",
                if change == "hole moved" {
                    Change::Moved
                } else {
                    Change::Changed
                },
            );
            is_at(face, 1e-3);
            is_by_amount(face);
        }
        "hole added" | "fillet added" => {
            only(DifferenceKind::Shape, "plate");
            is_at(the(comparison, "face", Change::Added), amount);
        }
        "component moved" => {
            assert_eq!(gist(comparison), ["assembly component moved"]);
            is_at(&comparison.differences[0], 1e-3);
            is_by_amount(&comparison.differences[0]);
        }
        "component turned" => {
            assert_eq!(gist(comparison), ["assembly component moved"]);
            let message = &comparison.differences[0].message;
            let (_, angle) = message.split_once("turned by ").unwrap();
            let angle: f64 = angle.split_once('°').unwrap().0.parse().unwrap();
            assert!(
                message.contains("'clip'") && (angle / amount - 1.0).abs() < 1e-3,
                "{message}"
            );
        }
        "component dropped" => {
            assert_eq!(
                gist(comparison),
                ["assembly quantity changed", "assembly component removed"]
            );
            is_at(&comparison.differences[1], 1e-3);
        }
        "component mirrored" => {
            only(DifferenceKind::Shape, "clip");
            let moved = comparison
                .differences
                .iter()
                .filter(|it| it.subject == "face" && it.change == Change::Moved);
            assert_eq!(
                moved
                    .filter(|it| (it.distance.unwrap() - 6.0).abs() < 1e-3)
                    .count(),
                2
            );
        }
        _ => {
            let scaled = comparison
                .differences
                .iter()
                .filter(|it| it.subject == "scale");
            let words = "the whole shape was scaled by 10, and its unit changed from mm to cm";
            assert_eq!(
                scaled.filter(|it| it.message == words).count(),
                3,
                "{comparison:#?}"
            );
        }
    }
}

#[test]
fn changes_of_shape_and_assembly_are_found_and_located() {
    let (scratch, count) = (Scratch::new(), if is_whole() { "200" } else { "20" });
    if script("changes.py", [scratch.root().as_os_str(), count.as_ref()]).is_none() {
        return;
    }
    let truths: Vec<Value> =
        serde_json::from_slice(&std::fs::read(scratch.path("truth.json")).unwrap()).unwrap();
    assert_eq!(truths.len().to_string(), count);
    for truth in &truths {
        println!("{truth}");
        let open =
            |side| StepFile::open(scratch.path(&format!("{}-{side}.stp", truth["seed"]))).unwrap();
        judge(truth, &open("old").compare(&open("new")));
    }
}

/// The file with the first number in one instance made a tenth larger.
fn with_larger_value(file: &StepFile, measure: u64) -> String {
    let store = file.store();
    let source = store.source(store.find(measure).unwrap());
    let (before, rest) = source.split_once("_MEASURE(").unwrap();
    let (number, after) = rest.split_once(')').unwrap();
    let number = 1.1 * number.trim().parse::<f64>().unwrap();
    crate::edited(
        store.file_text(),
        source,
        &format!("{before}_MEASURE({number:.9}){after}"),
    )
}

#[test]
fn each_changed_tolerance_and_dimension_is_found() {
    let Some(shared) = support::shared() else {
        return;
    };
    let names = ["ctc_01_asme1_ap242-e1", "stc_06_asme1_ap242-e3"];
    let mut count = 0;
    for name in &names[..if is_whole() { 2 } else { 1 }] {
        let file = StepFile::open(shared.join(format!("corpus/nist/nist_{name}.stp"))).unwrap();
        let pmi = file.pmi();
        let tolerances = pmi
            .tolerances
            .iter()
            .map(|it| (DifferenceKind::Tolerance, it.instance, &it.magnitude));
        let dimensions = pmi
            .dimensions
            .iter()
            .map(|it| (DifferenceKind::Dimension, it.instance, &it.nominal));
        for (kind, instance, value) in
            tolerances
                .chain(dimensions)
                .step_by(if is_whole() { 1 } else { 4 })
        {
            let Some(value) = value.as_ref().filter(|it| it.value != 0.0) else {
                continue;
            };
            let comparison =
                file.compare(&crate::parsed(&with_larger_value(&file, value.instance)));
            let changed = the(&comparison, kind.as_str(), Change::Changed);
            assert_eq!(comparison.differences.len(), 1, "{comparison:#?}");
            assert_eq!(changed.new.as_ref().unwrap().instance, Some(instance));
            count += 1;
        }
    }
    println!("{count} values were changed");
    assert!(count >= 3);
}

#[test]
fn a_relabelled_datum_changes_the_tolerances_that_name_it() {
    let Some(shared) = support::shared() else {
        return;
    };
    let file = StepFile::open(shared.join("corpus/nist/nist_ctc_01_asme1_ap242-e1.stp")).unwrap();
    let (store, pmi) = (file.store(), file.pmi());
    let datum = pmi.datums.iter().find(|it| it.label == "C").unwrap();
    let source = store.source(store.find(datum.instance).unwrap());
    let text = store.file_text();
    let comparison = compared(
        text,
        &crate::edited(text, source, &source.replace("'C'", "'D'")),
    );
    assert!(
        the(&comparison, "datum", Change::Changed)
            .message
            .contains("from 'C' to 'D'")
    );
    let users = pmi
        .tolerances
        .iter()
        .filter(|it| it.datums.iter().any(|label| label == "C"));
    assert_eq!(comparison.differences.len(), 1 + users.count());
}
