//! The verdict on files from open projects, under the profile `exchange`.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use stepwright::internal::editions::Schemas;
use stepwright::internal::notes;
use stepwright::{Report, Verdict};
use stepwright_test_support::{expected, shared, stepwright};

/// Each report, by the file's name.
static REPORTS: LazyLock<Option<BTreeMap<String, Report>>> = LazyLock::new(|| {
    let wild = shared()?.join("wild");
    let run = stepwright!("check", wild, "--profile", "exchange", "--format", "jsonl");
    let reports = run.stdout.lines().map(|line| {
        let report: Report = serde_json::from_str(line).unwrap();
        let again = serde_json::to_string(&report).unwrap();
        assert_eq!(
            again[1..],
            line[r#"{"format":1,"#.len()..],
            "it does not read back the same"
        );
        (report.path.rsplit('/').next().unwrap().to_owned(), report)
    });
    Some(reports.collect())
});

#[test]
fn nearly_all_sound_files_pass() {
    let Some(reports) = &*REPORTS else { return };
    let mut sound = expected(&shared().unwrap(), "wild.tsv");
    sound.retain(|row| row["sound"] == "yes");
    let others = sound.iter().map(|row| &reports[&row["file"]]);
    let others: Vec<_> = others
        .filter(|it| it.verdict != Verdict::Pass)
        .map(|it| &it.path)
        .collect();
    assert!(
        others.len() * 20 <= sound.len(),
        "of {}, these do not pass: {others:#?}",
        sound.len()
    );
}

#[test]
fn each_code_that_three_files_break_has_a_note() {
    let Some(reports) = &*REPORTS else { return };
    let mut broken = BTreeMap::<&str, BTreeSet<(&str, Option<&str>)>>::new();
    for (name, report) in reports {
        for finding in &report.findings {
            let by = (name.as_str(), report.schema.used.as_deref());
            broken.entry(&finding.code).or_default().insert(by);
        }
    }
    let mut without = BTreeSet::new();
    for (code, files) in broken.iter().filter(|(_, files)| files.len() >= 3) {
        for (_, edition) in files {
            let schema = edition.map(|name| Schemas::shared().named(&[name.into()]).unwrap());
            if notes::meaning(code, schema.map(|it| it.program))
                .plain
                .is_none()
            {
                without.insert((code, edition));
            }
        }
    }
    assert!(without.is_empty(), "{without:#?}");
}
