//! Files from open projects, against OpenCASCADE's figures.

use std::path::{Path, PathBuf};

use stepwright_checks::{Context, measure, shape};
use stepwright_model::{Model, Severity, Store};
use stepwright_test_support::{Scratch, expected, shared, stepwright};

/// Set it to take every file, and many more edits.
pub const THOROUGH: &str = "STEPWRIGHT_THOROUGH";

pub fn with_context<T>(store: &Store, work: impl FnOnce(&Context<'_>) -> T) -> T {
    let model = Model::bind_with(store, &stepwright_common::DICTIONARY, None);
    work(&Context::new(&model))
}

/// The files whose solids OpenCASCADE finds valid, the smallest first.
pub fn sound_files(shared: &Path) -> Vec<PathBuf> {
    let rows = expected(shared, "wild.tsv")
        .into_iter()
        .filter(|row| row["sound"] == "yes");
    let mut files: Vec<_> = rows
        .map(|row| shared.join("wild").join(&row["file"]))
        .collect();
    files.sort_by_cached_key(|file| file.metadata().unwrap().len());
    files
}

#[test]
fn sound_files_have_no_errors_but_those_confirmed() {
    let Some(shared) = shared() else { return };
    let mut failed = Vec::new();
    for file in sound_files(&shared) {
        let report = with_context(&Store::open(&file).unwrap(), shape::check);
        assert!(
            report.unchecked.is_empty(),
            "{file:?}: {:?}",
            report.unchecked
        );
        let errors = report
            .findings
            .iter()
            .filter(|it| it.severity == Severity::Error);
        let name = file.file_stem().unwrap().to_str().unwrap();
        failed.extend(errors.map(|error| format!("{name} {}", error.code)));
    }
    failed.sort();
    failed.dedup();
    let confirmed = [
        // A line at 45° joins vertices that are 5 mm along and 3 mm up.
        "4c1553605831 shape.vertex_gap",
        // A vertex is at the centre of its edge, an arc with a radius of about 1 mm.
        "64cbd02a3be5 shape.vertex_gap",
        // In two solids, the planes have the opposite of the same_sense that their loops give.
        "8889d5d120b0 shape.face_normal",
    ];
    assert_eq!(failed, confirmed);
}

#[test]
fn the_figures_are_those_of_opencascade() {
    let Some(shared) = shared() else { return };
    let step = if std::env::var_os(THOROUGH).is_some() {
        1
    } else {
        6
    };
    let rows = expected(&shared, "wild.tsv").into_iter().enumerate();
    // A helix with more than a turn in each knot span, and solids whose errors leave figures.
    let is_hard = |file: &str| {
        ["eca8f91f", "4c155360", "8889d5d1"]
            .iter()
            .any(|start| file.starts_with(start))
    };
    for (_, row) in rows.filter(|(k, row)| k % step == 0 || is_hard(&row["file"])) {
        let store = Store::open(shared.join("wild").join(&row["file"])).unwrap();
        let solids = with_context(&store, measure::measure).total.solids;
        for (column, figure) in [("volume_mm3", solids.volume), ("area_mm2", solids.area)] {
            if let Ok(theirs) = row[column].parse::<f64>() {
                let agrees = figure.is_some_and(|ours| (ours / theirs - 1.0).abs() < 1e-4);
                assert!(
                    agrees,
                    "{}: {column} is {theirs}, not {solids:?}",
                    row["file"]
                );
            }
        }
    }
}

#[test]
fn a_broken_solid_is_neither_measured_nor_stamped_in_silence() {
    let Some(shared) = shared() else { return };
    let scratch = Scratch::new();
    for case in [
        "plane-off-its-edges",
        "vertex-off-its-edges",
        "mesh-solid-open",
        "inside-out-solid",
    ] {
        let file = shared.join(format!("cases/exporters/{case}.stp"));
        let solids = stepwright!("measure", file, "--format", "json")
            .exits(3)
            .json()["solids"]
            .take();
        assert!(solids["reason"].is_string(), "{case}: {solids}");
        assert_eq!(
            solids["volume"].is_null(),
            case != "inside-out-solid",
            "{case}"
        );
        let stamped = scratch.path(case);
        assert_ne!(
            stepwright!("stamp", file, "-o", stamped, "--cloud").code,
            0,
            "{case}"
        );
        assert!(
            !std::fs::read_to_string(stamped)
                .is_ok_and(|text| text.contains("validation property")),
            "{case}"
        );
        let report = stepwright!("check", file, "--only", "shape", "--format", "json")
            .exits(1)
            .json();
        assert_eq!(report["files"][0]["usable"], false);
    }
}

#[test]
fn a_fault_of_the_header_does_not_fail_a_measurement() {
    let Some(shared) = shared() else { return };
    let run = stepwright!("measure", shared.join("wild/2a4b6c15967c.stp")).exits(0);
    assert!(run.stderr.starts_with("warning"), "{run:?}");
    let run = stepwright!("measure", shared.join("wild/12f5ef12e4a7.stp")).exits(1);
    assert!(run.stderr.starts_with("error"), "{run:?}");
}
