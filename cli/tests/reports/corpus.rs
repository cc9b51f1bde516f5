//! Public files from many CAD systems.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use serde_json::Value;

use crate::support::{self, stepwright};
use crate::workshop::{assert_has, nist_files};

/// The report of each file, by its path below `corpus/`.
fn reports() -> Option<&'static BTreeMap<String, Value>> {
    static REPORTS: OnceLock<BTreeMap<String, Value>> = OnceLock::new();
    let corpus = support::shared()?.join("corpus");
    Some(REPORTS.get_or_init(|| {
        let mut command = support::command();
        command
            .current_dir(corpus)
            .args(["check", ".", "--format", "jsonl"]);
        let run = support::run(&mut command).exits(1);
        let files = run
            .stdout
            .lines()
            .map(|line| serde_json::from_str::<Value>(line).unwrap());
        files
            .map(|file| (file["path"].as_str().unwrap()[2..].replace('\\', "/"), file))
            .collect()
    }))
}

fn findings(file: &Value) -> impl Iterator<Item = &Value> {
    file["findings"].as_array().unwrap().iter()
}

#[test]
fn every_file_loads_and_every_rule_is_evaluated() {
    let (Some(shared), Some(reports)) = (support::shared(), reports()) else {
        return;
    };
    let rows = support::expected(&shared, "files.tsv");
    assert_eq!(reports.len(), rows.len());
    for row in rows {
        let (name, file) = (&row["file"], &reports[&row["file"]]);
        assert_eq!(file["instances"].to_string(), row["instances"], "{name}");
        assert!(file["rules"]["evaluated"].as_u64() > Some(0), "{name}");
        assert_eq!(
            file["rules"]["unevaluated"], 0,
            "{name}: {}",
            file["unevaluated"][0]
        );
    }
}

#[test]
fn a_broken_instance_gives_one_structure_finding() {
    let Some(reports) = reports() else { return };
    for (name, file) in reports {
        let errors =
            findings(file).filter(|it| it["check"] == "structure" && it["severity"] == "error");
        let mut instances: Vec<_> = errors.filter_map(|it| it["instance"].as_u64()).collect();
        instances.sort_unstable();
        assert!(
            instances.windows(2).all(|pair| pair[0] != pair[1]),
            "{name}"
        );
    }
    let unset = findings(&reports["nist/nist_ctc_05_asme1_ap242-e1.stp"]);
    assert!(
        unset
            .filter(|it| it["code"] == "structure.missing_value")
            .count()
            > 0
    );
}

#[test]
fn the_thirty_rules_broken_most_have_notes() {
    let Some(reports) = reports() else { return };
    // For each code: the files that break it, and its findings by edition.
    let mut broken = BTreeMap::<&str, (usize, BTreeMap<&str, usize>)>::new();
    for file in reports.values() {
        let is_rule = |it: &&Value| {
            ["where", "unique", "global"]
                .iter()
                .any(|c| it["check"] == *c)
        };
        let codes: Vec<_> = findings(file)
            .filter(is_rule)
            .map(|it| &it["code"])
            .collect();
        for run in codes.chunk_by(|a, b| a == b) {
            let (files, editions) = broken.entry(run[0].as_str().unwrap()).or_default();
            *files += 1;
            *editions
                .entry(file["schema"]["used"].as_str().unwrap())
                .or_default() += run.len();
        }
    }
    let mut ranked: Vec<_> = broken.iter().collect();
    ranked.sort_by_key(|(_, (files, _))| std::cmp::Reverse(*files));
    let by_files = ranked[..30].to_vec();
    ranked.sort_by_key(|(_, (_, editions))| std::cmp::Reverse(editions.values().sum::<usize>()));
    let schemas = stepwright::internal::editions::Schemas::new(false);
    for (code, (_, editions)) in by_files.iter().chain(&ranked[..30]) {
        for edition in editions.keys() {
            let schema = schemas.named(&[edition.into()]).unwrap();
            let meaning = stepwright::internal::notes::meaning(code, Some(schema.program));
            assert!(meaning.plain.is_some(), "{code} of {edition} has no note");
        }
    }
}

#[test]
fn a_defective_rule_warns_only_in_the_edition_that_has_the_defect() {
    if support::shared().is_none() {
        return;
    }
    let scratch = support::Scratch::new();
    let data = "#1=SHAPE_ASPECT('','',#2,.T.);#2=PRODUCT_DEFINITION_SHAPE('','',#5);\n\
                #3=DATUM('','',#2,.F.,'A');#4=SHAPE_ASPECT_RELATIONSHIP('','',#1,#3);\n\
                #5=CHARACTERIZED_OBJECT('',$);";
    let path = scratch.write("datum.stp", support::exchange("S", data));
    let severity = |schema: &str, deny: &str| {
        let run = stepwright!(
            "check", path, "--schema", schema, "-D", deny, "--format", "json"
        );
        let report = run.json();
        let found = findings(&report["files"][0]).find(|it| it["code"] == "datum.wr1");
        found.unwrap()["severity"].clone()
    };
    assert_eq!(severity("ap203e2", "pmi"), "warning");
    assert_eq!(severity("ap203e2", "datum.wr1"), "error");
    assert_eq!(severity("ap214e3", "pmi"), "error");
    assert_has(
        &stepwright!("explain", "datum.wr1", "--schema", "ap203e2").stdout,
        "defective",
    );
}

#[test]
fn each_nist_report_fits_in_sixty_lines() {
    let Some(shared) = support::shared() else {
        return;
    };
    for path in nist_files(&shared) {
        let report = stepwright!("check", path).stdout;
        assert!(
            report.starts_with("FAIL") || report.starts_with("PASS"),
            "{report}"
        );
        assert!(report.lines().count() <= 60, "{report}");
        let mut fitted = report
            .lines()
            .skip(1)
            .filter(|line| !line.starts_with("More:"));
        assert!(fitted.all(|line| line.chars().count() <= 100), "{report}");
    }
}

#[test]
fn mass_properties_agree_with_opencascade() {
    let Some(shared) = support::shared() else {
        return;
    };
    let mut rows = support::expected(&shared, "mass-properties.tsv");
    // The table is wrong for this part: the tests of the shapes hold it to its closed form.
    rows.retain(|row| row["file"] != "cax-if/s1-c5-214/HEAD_BACK.stp");
    let mut volume_errors = Vec::new();
    for row in &rows {
        let (name, path) = (&row["file"], shared.join("corpus").join(&row["file"]));
        let measured = stepwright!("measure", path, "--format", "json").json();
        let (solids, bounds) = (&measured["solids"], &measured["bounding_box"]);
        let expected = |column: &str| row[column].parse::<f64>().unwrap();
        let number = |value: &Value| value.as_f64().unwrap();
        assert_eq!(number(&solids["count"]), expected("solids"), "{name}");

        let error = |key: &str, column| (number(&solids[key]) / expected(column) - 1.0).abs();
        let (volume, area) = (error("volume", "volume_mm3"), error("area", "area_mm2"));
        assert!(volume < 1e-4 && area < 1e-4, "{name}: {solids}");
        volume_errors.push(volume);

        let side = |axis: usize| number(&bounds["max"][axis]) - number(&bounds["min"][axis]);
        let size = side(0).hypot(side(1)).hypot(side(2));
        let off = |axis: usize, column| number(&solids["centroid"][axis]) - expected(column);
        let distance = off(0, "centroid_x_mm")
            .hypot(off(1, "centroid_y_mm"))
            .hypot(off(2, "centroid_z_mm"));
        assert!(distance < 1e-4 * size, "{name}: {solids}");
    }
    volume_errors.sort_by(f64::total_cmp);
    let median = volume_errors[rows.len() / 2];
    println!("median error of the volume: {median:e}");
    assert!(median < 1e-6, "{median:e}");
}
