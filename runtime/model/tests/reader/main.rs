//! Reading, editing and writing Part 21.

mod conformance;
mod corpus;
mod editing;
mod forms;
mod grammar;
mod large;
mod limits;
mod properties;
mod recovery;

use stepwright_model::{Record, Store, Value};

/// Seven lines, so that instances start on line 8.
const OPENING: &str = "ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('a test'),'2;1');
FILE_NAME('part','2026-01-02T03:04:05',('me'),('us'),'pre','cad','');
FILE_SCHEMA(('TOY'));
ENDSEC;
DATA;
";
const CLOSING: &str = "\nENDSEC;\nEND-ISO-10303-21;\n";

fn file(data: &str) -> String {
    format!("{OPENING}{data}{CLOSING}")
}

#[track_caller]
fn read(data: &str) -> Store {
    Store::read(file(data)).unwrap()
}

/// The message for input that cannot be read at all.
#[track_caller]
fn refusal(bytes: impl Into<Vec<u8>>) -> String {
    Store::read(bytes).unwrap_err().to_string()
}

/// Each instance's number and content.
fn contents(store: &Store) -> Vec<(u64, Option<Record>)> {
    let instance = |index| (store.id(index), store.record(index));
    store.indices().map(instance).collect()
}

/// The contents in a form that tells `-0.` from `0.`, and the header.
fn exact(store: &Store) -> String {
    format!("{:?} {:?}", store.header(), contents(store))
}

fn codes(store: &Store) -> Vec<&str> {
    store.findings().iter().map(|found| &*found.code).collect()
}

/// The value of one parameter, and the codes that it causes.
#[track_caller]
fn parameter(spelling: &str) -> (Value, String) {
    let store = read(&format!("#1=A({spelling});"));
    let first = store.find(1).unwrap();
    assert!(!store.is_damaged(first), "{:?}", store.findings());
    (store.value(store.params(first)[0]), codes(&store).join(" "))
}
