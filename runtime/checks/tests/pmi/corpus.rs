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
fn every_numeric_validation_property_is_recomputed() {
    let mut grades = BTreeMap::new();
    for (file, property) in CORPUS
        .iter()
        .flat_map(|file| file.report.properties.iter().map(move |it| (file, it)))
    {
        if property.grade == Grade::Unchecked {
            assert_eq!(
                property.kind, "equivalent_unicode_string",
                "{} {property:?}",
                file.name
            );
            assert!(property.reason.is_some());
        }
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
    let expected = [
        ("blank", 116),
        ("green", 1801),
        ("red", 43),
        ("unchecked", 240),
        ("yellow", 9),
    ];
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
            *found.entry(format!("{stem} {}", finding.code)).or_insert(0) += 1;
        }
    }
    let expected = [
        // It counts its two sizes as locations, and leaves their values without a name.
        ("FAIR_Test pmi.validation_property", 1),
        ("FAIR_Test pmi.value_name", 2),
        (
            "NIST_FTC_09_ASME1_RD_CT5300_47J_26_PID_1 pmi.dimension_value",
            6,
        ),
        (
            "NIST_FTC_09_ASME1_RD_CT5300_47J_26_PID_1 pmi.no_geometry",
            2,
        ),
        (
            "NIST_FTC_09_ASME1_RD_CT5300_47J_26_PID_1 pmi.value_name",
            21,
        ),
        // These dimensions have no representation, and so no value.
        ("nist_ctc_01_asme1_ap242-e1 pmi.dimension_value", 4),
        ("nist_ctc_02_asme1_ap242-e2 pmi.no_geometry", 1),
        ("nist_ctc_05_asme1_ap242-e1 pmi.no_semantics", 2),
        // It declares ten views and has two. The length and the centre of ten frames leave out the
        // dot or arrow at the end of the leader.
        ("nist_ctc_05_asme1_ap242-e1 pmi.validation_property", 21),
        // The area of one face is counted twice.
        ("nist_ftc_07_asme1_ap242-e2 pmi.validation_property", 1),
        ("nist_ftc_08_asme1_ap242-e1-tg pmi.no_semantics", 1),
        // Every area and length is declared as zero.
        ("nist_stc_06_asme1_ap242-e3 pmi.validation_property", 116),
        ("nist_stc_07_asme1_ap242-e3 pmi.no_semantics", 1),
        // Each dimension of a pattern declares the area of the first.
        ("nist_stc_07_asme1_ap242-e3 pmi.validation_property", 29),
    ];
    let expected = BTreeMap::from(expected.map(|(key, count)| (key.to_owned(), count)));
    assert!(CORPUS.is_empty() || found == expected, "{found:#?}");
}

#[test]
fn a_nominal_changed_by_a_tenth_is_caught() {
    let (mut diameters, mut distances) = (0, 0);
    for file in CORPUS.iter().filter(|file| !file.pmi.dimensions.is_empty()) {
        let is_diameter = |it: &pmi::Dimension| {
            it.kind.ends_with("diameter") && it.qualifier.as_deref() != Some("upper range")
        };
        let is_measured = |it: &pmi::Dimension| {
            it.kind != "radius" && file.report.measured.contains(&it.instance)
        };
        let chosen = file
            .pmi
            .dimensions
            .iter()
            .filter(|it| is_diameter(it) || is_measured(it));
        let chosen: Vec<_> = chosen.filter(|it| it.nominal.is_some()).collect();
        diameters += chosen.iter().filter(|it| is_diameter(it)).count();
        distances += chosen
            .iter()
            .filter(|it| it.kind == "linear distance")
            .count();
        for factor in [0.9, 1.1] {
            let store = Store::read(file.bytes.clone()).unwrap();
            let mut text = store.file_text().to_owned();
            for nominal in chosen.iter().filter_map(|it| it.nominal.as_ref()) {
                let source = store.source(store.find(nominal.instance).unwrap());
                let (before, rest) = source.split_once("_MEASURE(").unwrap();
                let after = &rest[rest.find(')').unwrap()..];
                let changed = format!("{before}_MEASURE({:.9}{after}", nominal.written * factor);
                text = text.replacen(source, &changed, 1);
            }
            let findings = read_and_check(text).1.findings;
            let caught = findings
                .iter()
                .filter(|it| it.code == "pmi.nominal_mismatch");
            let caught: Vec<_> = caught.filter_map(|it| it.instance).collect();
            let expected: Vec<_> = chosen.iter().map(|it| it.instance).collect();
            assert_eq!(caught, expected, "{} times {factor}", file.name);
        }
    }
    assert!(
        CORPUS.is_empty() || (diameters, distances) == (71, 17),
        "{diameters} {distances}"
    );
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
