//! The public files of the reference folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::LazyLock;

use stepwright_checks::pmi::{self, Pmi, PmiReport};
use stepwright_checks::{Grade, Value};
use stepwright_model::{Severity, Store};
use stepwright_test_support::shared;

use crate::{read_and_check, with_context};

struct File {
    /// Below `corpus/`.
    name: String,
    bytes: Vec<u8>,
    pmi: Pmi,
    report: PmiReport,
}

fn table(name: &str) -> Option<Vec<Vec<String>>> {
    let text = fs::read_to_string(shared()?.join("expected").join(name)).unwrap();
    let rows = text.lines().skip(1);
    Some(
        rows.map(|row| row.split('\t').map(str::to_owned).collect())
            .collect(),
    )
}

static CORPUS: LazyLock<Vec<File>> = LazyLock::new(|| {
    let names = table("files.tsv")
        .unwrap_or_default()
        .into_iter()
        .map(|mut row| row.remove(0));
    let files = names.map(|name| {
        let bytes = fs::read(shared().unwrap().join("corpus").join(&name)).unwrap();
        let (pmi, report) = read_and_check(bytes.clone());
        File {
            name,
            bytes,
            pmi,
            report,
        }
    });
    files.collect()
});

#[test]
fn tolerances_match_the_independent_reader() {
    let Some(rows) = table("tolerances.tsv") else {
        return;
    };
    let mut found: BTreeMap<_, _> = (CORPUS.iter())
        .flat_map(|file| {
            file.pmi
                .tolerances
                .iter()
                .map(move |it| ((&*file.name, it.instance), it))
        })
        .collect();
    assert_eq!((rows.len(), found.len()), (158, 158));
    for row in &rows {
        let tolerance = found
            .remove(&(&*row[0], row[1].parse().unwrap()))
            .expect(&row[1]);
        let magnitude = tolerance.magnitude.as_ref().unwrap().value;
        assert_eq!(
            (tolerance.kind.as_str(), &tolerance.datums.join(" ")),
            (&*row[2], &row[4]),
            "{row:?}"
        );
        assert!(
            (magnitude - row[3].parse::<f64>().unwrap()).abs() < 1e-9,
            "{row:?}: {magnitude}"
        );
    }
}

/// The instances that have one of these keywords, found without any schema.
fn with_keyword(store: &Store, test: impl Fn(&str) -> bool) -> BTreeSet<u64> {
    let shapes = store.shapes().filter(|&it| {
        store
            .parts(it)
            .iter()
            .any(|part| test(store.keyword(part.0)))
    });
    shapes
        .flat_map(|shape| store.instances_of(shape))
        .map(|&index| store.id(index))
        .collect()
}

#[test]
fn every_dimension_datum_and_target_has_its_value_and_geometry() {
    for File {
        name, bytes, pmi, ..
    } in CORPUS.iter()
    {
        let store = Store::read(bytes.clone()).unwrap();
        let is_dimension = |keyword: &str| {
            ["DIMENSIONAL_SIZE", "DIMENSIONAL_LOCATION", "ANGULAR_"]
                .iter()
                .any(|it| keyword.contains(it))
        };
        let dimensions = pmi.dimensions.iter().map(|it| it.instance).collect();
        assert_eq!(with_keyword(&store, is_dimension), dimensions, "{name}");
        let datums = pmi.datums.iter().map(|it| it.instance).collect();
        assert_eq!(with_keyword(&store, |it| it == "DATUM"), datums, "{name}");
        let targets = pmi.datum_targets.iter().map(|it| it.instance).collect();
        assert_eq!(
            with_keyword(&store, |it| it == "PLACED_DATUM_TARGET_FEATURE"),
            targets,
            "{name}"
        );
        assert_eq!(pmi.not_understood, [], "{name}");

        // Two files have dimensions that they give no value.
        let values = with_keyword(&store, |it| {
            it == "DIMENSIONAL_CHARACTERISTIC_REPRESENTATION"
        });
        assert_eq!(
            pmi.dimensions
                .iter()
                .filter(|it| it.nominal.is_some())
                .count(),
            values.len(),
            "{name}"
        );
        for dimension in &pmi.dimensions {
            let features = &dimension.features;
            assert!(
                !features.is_empty() && features.iter().all(|it| !it.geometry.is_empty()),
                "{name} {dimension:?}"
            );
        }
        for datum in &pmi.datums {
            assert!(
                !datum.geometry.is_empty() || !datum.targets.is_empty(),
                "{name} {datum:?}"
            );
        }
        assert!(
            pmi.datum_targets.iter().all(|it| it.position.is_some()),
            "{name}"
        );
    }
}

#[test]
fn every_validation_property_is_recomputed() {
    let mut grades = BTreeMap::new();
    for property in CORPUS.iter().flat_map(|file| &file.report.properties) {
        let is_blank =
            property.declared == Some(Value::Number(0.0)) && property.grade != Grade::Green;
        *grades
            .entry(if is_blank {
                "blank"
            } else {
                property.grade.as_str()
            })
            .or_insert(0) += 1;
    }
    let expected = [("blank", 116), ("green", 2040), ("red", 44), ("yellow", 9)];
    assert!(
        CORPUS.is_empty() || grades == BTreeMap::from(expected),
        "{grades:?}"
    );
}

/// Each of these has been traced to the file.
#[test]
fn the_findings_are_the_known_faults_of_the_files() {
    let mut found = BTreeMap::new();
    for file in CORPUS.iter() {
        for finding in &file.report.findings {
            assert_ne!(
                finding.severity,
                Severity::Error,
                "{} {finding:?}",
                file.name
            );
            let stem = file
                .name
                .rsplit(['/', '.'])
                .find(|it| it.len() > 4)
                .unwrap();
            let code = finding.code.trim_start_matches("pmi.");
            *found.entry((stem, code)).or_insert(0) += 1;
        }
    }
    #[rustfmt::skip]
    let expected: [(&str, &[(&str, i32)]); 14] = [
        // Its cameras project from beside their origin. It escapes its strings twice, counts its two
        // sizes as locations, and leaves their values without a name.
        ("FAIR_Test", &[("camera", 1), ("measure_type", 1), ("unicode_syntax", 1), ("validation_property", 1), ("value_name", 2)]),
        // It gives 50 the format 'NR2 1.1'. One dimension is a range of sizes, with no nominal.
        ("ISO_14405-1_2016_Figure_17a-0", &[("duplicate_view", 1), ("format_digits", 1), ("measure_type", 2), ("not_compared", 1)]),
        // Each frame has a datum system of its own, and its projection ends have no geometry.
        ("NIST_FTC_09_ASME1_RD_CT5300_47J_26_PID_1", &[("dimension_value", 2), ("duplicate_datum_system", 1), ("no_geometry", 2), ("not_compared", 6), ("projection_end", 4), ("value_name", 1)]),
        ("NX_Plate_w_Hole_UUIDS_Rev_0", &[("measure_type", 2)]),
        // Its line spacings are empty strings.
        ("V56R2022_plate_w_hole_UUIDS_rev_0", &[("placeholder", 1)]),
        ("creo903_plate_w_hole_UUIDS_rev_0-0-C", &[("loose_occurrence", 1)]),
        // These dimensions have no representation, and so no value.
        ("nist_ctc_01_asme1_ap242-e1", &[("dimension_value", 4), ("not_compared", 4)]),
        // Its line spacings are zero.
        ("nist_ctc_02_asme1_ap242-e2", &[("no_geometry", 1), ("placeholder", 1)]),
        // It declares ten views and has two, which hold only callouts. The length and the centre of
        // ten frames leave out the dot or arrow at the end of the leader.
        ("nist_ctc_05_asme1_ap242-e1", &[("no_semantics", 2), ("validation_property", 21), ("view_shape", 2)]),
        // The area of one face is counted twice, and one dimension is drawn with -.000 and stored
        // with -.001. Its statistical symbol is from a private font.
        ("nist_ftc_07_asme1_ap242-e2", &[("unicode_syntax", 1), ("validation_property", 2)]),
        ("nist_ftc_08_asme1_ap242-e1-tg", &[("loose_occurrence", 1), ("no_semantics", 1)]),
        ("nist_ftc_11_asme1_ap242-e2", &[("measure_type", 1)]),
        // Every area and length is declared as zero.
        ("nist_stc_06_asme1_ap242-e3", &[("duplicate_view", 1), ("validation_property", 1)]),
        // Each dimension of a pattern declares the area of the first, and a pattern's zone is
        // projected once for each hole.
        ("nist_stc_07_asme1_ap242-e3", &[("no_semantics", 1), ("projection_repeated", 1), ("validation_property", 2)]),
    ];
    let expected: BTreeMap<_, _> = (expected.iter())
        .flat_map(|&(stem, codes)| {
            codes
                .iter()
                .map(move |&(code, count)| ((stem, code), count))
        })
        .collect();
    assert!(CORPUS.is_empty() || found == expected, "{found:#?}");
}

/// The files of `corpus/` and `wild/` that have a dimension with a value.
fn dimensioned_files() -> Vec<Vec<u8>> {
    let wild = shared()
        .into_iter()
        .flat_map(|it| fs::read_dir(it.join("wild")).unwrap());
    let wild = wild.filter_map(|entry| fs::read(entry.unwrap().path()).ok());
    let wild = wild.filter(|it| String::from_utf8_lossy(it).contains("DIMENSIONAL_CHARACTERISTIC"));
    let corpus = CORPUS.iter().filter(|file| !file.pmi.dimensions.is_empty());
    corpus.map(|file| file.bytes.clone()).chain(wild).collect()
}

/// Twice the tolerance, or three units of the last decimal if that is more, in the file's unit.
fn step(dimension: &pmi::Dimension, nominal: &pmi::Quantity) -> f64 {
    let bounds = dimension
        .deviations
        .iter()
        .flat_map(|it| [&it.lower, &it.upper]);
    let limits = dimension.lower_limit.iter().chain(&dimension.upper_limit);
    let offsets =
        (bounds.map(|it| it.written)).chain(limits.map(|it| it.written - nominal.written));
    let tolerance = offsets.fold(0.0, |most: f64, it| most.max(it.abs()));
    let shown = nominal.to_string();
    let decimals = shown
        .split_once('.')
        .map_or(0, |(_, after)| after.trim_end_matches('°').len());
    (2.0 * tolerance).max(3.0 * 10f64.powi(-(decimals as i32)))
}

#[test]
fn nearly_every_dimension_is_compared_and_a_moved_nominal_is_caught() {
    let (mut total, mut compared, mut missed) = (0, 0, Vec::new());
    for bytes in dimensioned_files() {
        let (pmi, report) = read_and_check(bytes.clone());
        assert!(
            report
                .findings
                .iter()
                .all(|it| it.code != "pmi.nominal_mismatch")
        );
        let valued = pmi
            .dimensions
            .iter()
            .filter_map(|it| Some((it, it.nominal.as_ref()?)));
        let mut valued: Vec<_> = valued.collect();
        total += valued.len();
        valued.retain(|(it, _)| report.measured.contains(&it.instance));
        compared += valued.len();

        let store = Store::read(bytes).unwrap();
        for sign in [-1.0, 1.0] {
            let mut text = store.file_text().to_owned();
            for &(dimension, nominal) in &valued {
                let source = store.source(store.find(nominal.instance).unwrap());
                let (before, rest) = source.split_once("_MEASURE(").unwrap();
                let after = &rest[rest.find(')').unwrap()..];
                let moved = nominal.written + sign * step(dimension, nominal);
                text = text.replacen(source, &format!("{before}_MEASURE({moved:.9}{after}"), 1);
            }
            let mut findings = read_and_check(text).1.findings;
            // A size that has been moved to zero or below is reported for that.
            findings
                .retain(|it| it.code == "pmi.nominal_mismatch" || it.severity == Severity::Error);
            let caught = findings
                .iter()
                .flat_map(|it| it.instances.iter().chain(&it.instance));
            let caught: BTreeSet<_> = caught.collect();
            let others = valued
                .iter()
                .filter(|(it, _)| !caught.contains(&it.instance));
            missed.extend(others.map(|(it, _)| format!("{} moved by {sign}", it.text)));
        }
    }
    println!(
        "{compared} of {total} compared; of {} moves, missed {missed:?}",
        2 * compared
    );
    assert!(CORPUS.is_empty() || total > 140, "{total}");
    assert!(100 * compared >= 95 * total, "{compared} of {total}");
    assert!(100 * missed.len() <= 2 * 2 * compared, "{missed:#?}");
}

#[test]
fn every_annotation_draws_something() {
    for file in CORPUS
        .iter()
        .filter(|file| !file.pmi.annotations.is_empty())
    {
        with_context(file.bytes.clone(), |cx| {
            for annotation in file
                .pmi
                .annotations
                .iter()
                .filter(|it| !it.is_placeholder())
            {
                let graphics = pmi::graphics(cx, annotation).unwrap();
                assert_ne!(
                    graphics,
                    Default::default(),
                    "{} #{}",
                    file.name,
                    annotation.instance
                );
            }
        });
    }
}
