use std::fs;
use std::path::{Path, PathBuf};

use stepwright_checks::{Grade, Options};
use stepwright_model::{Severity, Store};
use stepwright_test_support::shared;

use crate::fixture::Checked;

fn files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

/// The properties that are not green, each with the words that explain it.
const OFF: [(&str, u64, &str); 5] = [
    // With the densities in the file, the centre of mass is at the declared point.
    ("dm1-id-214.stp", 595, "centre of mass"),
    // The area of the part's surface model, attached to its set of datum points.
    ("nist_ctc_02_asme1_ap203.stp", 20799, "no solid or surface"),
    (
        "nist_stc_06_asme1_ap242-e3.stp",
        4090,
        "the sender wrote zero",
    ),
    (
        "nist_stc_06_asme1_ap242-e3.stp",
        4093,
        "the sender wrote zero",
    ),
    (
        "nist_stc_06_asme1_ap242-e3.stp",
        4096,
        "the sender wrote zero",
    ),
];

#[test]
fn every_property_is_checked_and_only_the_wrong_ones_are_errors() {
    let Some(shared) = shared() else { return };
    let (mut rows, mut off) = (0, Vec::new());
    for path in files(&shared.join("corpus")) {
        let (checked, name) = (
            Checked::open(&path),
            path.file_name().unwrap().to_str().unwrap(),
        );
        assert!(
            !checked.report.incomplete && checked.measurement.total.is_complete(),
            "{name}"
        );
        rows += checked.report.properties.len();
        for row in checked
            .report
            .properties
            .iter()
            .filter(|row| row.grade != Grade::Green)
        {
            let known = OFF
                .iter()
                .find(|known| (known.0, known.1) == (name, row.instance));
            let is_explained =
                known.is_some_and(|known| checked.reason(row.instance).contains(known.2));
            assert!(is_explained && row.grade == Grade::Red, "{name}: {row:?}");
            off.push(row.instance);
        }
        for finding in checked
            .report
            .findings
            .iter()
            .chain(&checked.supplemental.findings)
        {
            assert!(
                finding.severity != Severity::Error || finding.code == "properties.red",
                "{name}: {finding:?}"
            );
        }
    }
    assert_eq!((rows, off.len()), (340, OFF.len()));
}

#[test]
fn the_assemblies_in_many_files_are_checked_whole() {
    let Some(shared) = shared() else { return };
    let catia = Checked::open(&shared.join("corpus/cax-if/s1-c5-214/s1-c5-214.stp"));
    assert_eq!(catia.measurement.total.solids.count, Some(11));
    assert!(
        catia
            .report
            .references
            .iter()
            .all(|file| file.references.len() == 2)
    );

    let theorem = Checked::open(&shared.join("corpus/cax-if/s1-tu-203/s1-tu-203.stp"));
    assert_eq!(theorem.measurement.total.solids.count, Some(11));
    assert_eq!(
        (
            theorem.report.properties.len(),
            theorem.report.references.len()
        ),
        (63, 8)
    );
    assert!(
        theorem
            .report
            .references
            .iter()
            .all(|file| file.properties.len() == 6)
    );
}

#[test]
fn each_moved_component_of_a_real_assembly_is_the_one_named() {
    let Some(shared) = shared() else { return };
    let store = Store::open(shared.join("corpus/cax-if/as1-tu-203.stp")).unwrap();
    let model = stepwright_model::Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
    let links = model.all::<stepwright_common::ContextDependentShapeRepresentation>();
    assert_eq!(links.len(), 13);
    for link in links {
        let usage = link
            .represented_product_relation()
            .unwrap()
            .definition()
            .unwrap();
        let follow = |from: stepwright_model::Instance<'_>, name| {
            from.attribute::<stepwright_model::Instance<'_>>(name)
                .unwrap()
                .id()
        };
        let path = [
            "representation_relation",
            "transformation_operator",
            "transform_item_2",
            "location",
        ];
        let point = path
            .into_iter()
            .fold(link.id(), |id, name| follow(model.find(id).unwrap(), name));

        let mut document = stepwright_model::Document::from(&store);
        let moved = model
            .find(point)
            .unwrap()
            .edit()
            .unwrap()
            .set("coordinates", [-70.0, -80.0, 300.0]);
        document.replace(point, moved.unwrap());
        let checked = Checked::of(
            &Store::read(document.to_bytes().unwrap()).unwrap(),
            Options::default(),
        );
        let findings = checked.report.findings.iter();
        let named: Vec<_> = findings
            .filter(|finding| finding.code == "properties.misplaced_component")
            .collect();
        assert!(
            named.len() == 1 && named[0].message.contains(&format!("(#{},", usage.id())),
            "{named:?}"
        );
    }
}
