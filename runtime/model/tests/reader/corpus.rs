//! Files from many CAD systems.

use std::path::{Path, PathBuf};

use stepwright_model::{Check, Document, Severity, Store};
use stepwright_test_support::{python, shared};

use crate::{codes, exact};

/// The file that each row of a table is about, and the row's second column.
fn rows(table: &str) -> Vec<(PathBuf, String)> {
    let Some(shared) = shared() else {
        return Vec::new();
    };
    let table = std::fs::read_to_string(shared.join("expected").join(table)).unwrap();
    let rows = table
        .lines()
        .skip(1)
        .map(|row| row.split('\t').collect::<Vec<_>>());
    rows.map(|row| (shared.join("corpus").join(row[0]), row[1].to_owned()))
        .collect()
}

/// Has every instance and the header spelled anew, where writing would copy their text.
fn respelled(store: &Store) -> Vec<u8> {
    let mut document = Document::new(store.header().clone());
    for index in store.indices() {
        document.replace(store.id(index), store.record(index).unwrap());
    }
    document.to_bytes().unwrap()
}

#[test]
fn each_file_loads_and_survives_writing() {
    for (path, count) in rows("files.tsv") {
        let store = Store::open(&path).unwrap();
        assert_eq!(store.len().to_string(), count, "{path:?}");
        assert!(
            store
                .findings()
                .iter()
                .all(|f| f.severity < Severity::Error)
        );

        let mut document = Document::from(&store);
        assert!(
            document.to_bytes().unwrap() == std::fs::read(&path).unwrap(),
            "{path:?}"
        );
        for index in store.indices() {
            document.get_mut(store.id(index)).unwrap();
        }
        let again = Store::read(document.to_bytes().unwrap()).unwrap();
        assert!(exact(&again) == exact(&store), "{path:?}");
        let anew = Store::read(respelled(&store)).unwrap();
        assert_eq!((anew.header(), anew.len()), (store.header(), store.len()));
        // The header's values and the order of parts are kept, with their warnings.
        assert!(
            anew.findings()
                .iter()
                .all(|it| it.check == Check::Structure)
        );
        assert!(codes(&anew).iter().all(|code| codes(&store).contains(code)));
    }
}

#[test]
fn opencascade_reads_written_files_to_the_same_volume() {
    let Some(mut command) = python() else {
        return;
    };
    let folder = tempfile::tempdir().unwrap();
    command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reader/volumes.py"));
    let files = rows("mass-properties.tsv");
    for (number, (path, _)) in files.iter().enumerate() {
        let written = folder.path().join(format!("{number}.stp"));
        std::fs::write(&written, respelled(&Store::open(path).unwrap())).unwrap();
        command.args([path, &written]);
    }
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let output = String::from_utf8_lossy(&output.stdout);
    let volumes = output
        .lines()
        .filter_map(|line| line.strip_prefix("volume "));
    let volumes: Vec<f64> = volumes.map(|volume| volume.parse().unwrap()).collect();
    assert_eq!(volumes.len(), 2 * files.len());
    for ((path, _), pair) in files.iter().zip(volumes.chunks(2)) {
        assert!((pair[1] / pair[0] - 1.0).abs() < 1e-9, "{path:?}: {pair:?}");
    }
}
