//! What users stored with the first release still opens whole.

use std::fs;
use std::path::{Path, PathBuf};

use stepwright::{Grade, Options, Severity, StepFile, Verdict};
use stepwright_test_support::{Scratch, command, exchange, run, shared, stepwright};

fn released(path: &str) -> Option<PathBuf> {
    Some(shared()?.join("released").join(path))
}

fn files_below(folder: &Path, files: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap() {
        match entry.unwrap().path() {
            path if path.is_dir() => files_below(&path, files),
            path => files.push(path),
        }
    }
}

#[test]
fn each_stored_file_has_a_test_here() {
    let Some(folder) = released("stored") else {
        return;
    };
    let mut files = Vec::new();
    files_below(&folder, &mut files);
    assert!(!files.is_empty());
    for file in files {
        let name = file.file_name().unwrap().to_str().unwrap();
        assert!(
            include_str!("released.rs").contains(name),
            "{name} is not tested"
        );
    }
}

#[test]
fn the_configuration_and_its_baseline_accept_what_they_did() {
    let Some(config) = released("stored/stepwright.toml") else {
        return;
    };
    let broken = released("inputs/spacer-broken.stp").unwrap();
    let options = Options::from_config(&config).unwrap();
    assert_eq!(options.thresholds().size.red, 0.01);
    assert_eq!(
        (options.read.max_file_size, options.rules.max_steps),
        (500_000_000, 200_000_000)
    );
    let report = StepFile::open(&broken).unwrap().check(&options);
    assert_eq!(
        (report.verdict, report.accepted.len()),
        (Verdict::Pass, 4),
        "{:#?}",
        report.findings
    );

    stepwright!("check", broken, "--config", config).exits(0);
    stepwright!(
        "check",
        broken,
        "--baseline",
        released("stored/accepted.json").unwrap()
    )
    .exits(0);
}

#[test]
fn a_schema_in_the_store_is_chosen() {
    let Some(stored) = released("stored/cache/schemas-v1/kitchen.exp") else {
        return;
    };
    let scratch = Scratch::new();
    scratch.write("cache/schemas-v1/kitchen.exp", fs::read(stored).unwrap());
    let file = scratch.write("rice.stp", exchange("KITCHEN", "#1=INGREDIENT('rice');"));
    let mut check = command();
    check.env("STEPWRIGHT_CACHE_DIR", scratch.path("cache"));
    let report = run(check.args(["check", "--format", "json"]).arg(file))
        .exits(1)
        .json();
    assert_eq!(report["files"][0]["schema"]["used"], "kitchen");
    assert_eq!(
        report["files"][0]["findings"][0]["code"],
        "something_to_do.wr1"
    );
}

#[test]
fn the_stamped_file_keeps_its_pmi_and_its_green_properties() {
    let Some(path) = released("stored/stamped.stp") else {
        return;
    };
    let file = StepFile::open(path).unwrap();
    let report = file.check(&Options::default());
    assert_eq!(report.count(Severity::Error), 0, "{:#?}", report.findings);
    assert!(report.properties.len() >= 3);
    assert!(report.properties.iter().all(|it| it.grade == Grade::Green));
    let pmi = file.pmi();
    assert!(pmi.not_understood.is_empty() && !pmi.tolerances.is_empty());
}

#[test]
fn the_planning_file_keeps_its_features() {
    let Some(path) = released("stored/planning.stp") else {
        return;
    };
    let file = StepFile::open(path).unwrap();
    let report = file.check(&Options::default());
    assert_eq!(report.count(Severity::Error), 0, "{:#?}", report.findings);
    let plate = StepFile::open(released("inputs/plate-ap203.stp").unwrap()).unwrap();
    assert_eq!(
        file.features().features.len(),
        plate.features().features.len()
    );
}

#[test]
fn the_annotation_toml_is_taken() {
    let Some(spec) = released("inputs/plate.toml") else {
        return;
    };
    let (scratch, plate) = (Scratch::new(), released("inputs/plate-ap203.stp").unwrap());
    stepwright!(
        "annotate",
        plate,
        "--with",
        spec,
        "-o",
        scratch.path("out.stp")
    )
    .exits(0);
    let texts = |path: PathBuf| {
        let tolerances = StepFile::open(path).unwrap().pmi().tolerances;
        Vec::from_iter(tolerances.into_iter().map(|it| it.text))
    };
    assert_eq!(
        texts(scratch.path("out.stp")),
        texts(released("stored/stamped.stp").unwrap())
    );
}
