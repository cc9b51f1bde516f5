//! The cache of planned schemas. A process loads one text once, so each load is a new process.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use stepwright_interpreter::{Source, load, load_pinned};
use stepwright_rules::Options;

use crate::{codes, run, store};

const FOLDER: &str = "STEPWRIGHT_TEST_CACHE";

fn check_through(folder: &Path) {
    let text = "SCHEMA s; ENTITY cached; n : INTEGER; WHERE ODD(n); END_ENTITY; END_SCHEMA;";
    let program = load(&[Source::new("s.exp", text)], Some(folder)).unwrap();
    let outcome = run(
        program,
        &store("#1=CACHED(1); #2=CACHED(2);"),
        &Options::default(),
    );
    assert_eq!(codes(&outcome), ["cached.wr1 #2"]);
}

#[test]
fn an_entry_is_reused_and_a_damaged_one_replaced() {
    if let Some(folder) = env::var_os(FOLDER) {
        return check_through(Path::new(&folder));
    }
    let folder = tempfile::tempdir().unwrap();
    let in_new_process = || {
        let mut command = Command::new(env::current_exe().unwrap());
        let output = command
            .arg("an_entry_is_reused")
            .env(FOLDER, folder.path())
            .output()
            .unwrap();
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stdout)
        );
    };
    in_new_process();
    let entry = fs::read_dir(folder.path())
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    let written = || fs::metadata(&entry).unwrap().modified().unwrap();
    let (bytes, first_written) = (fs::read(&entry).unwrap(), written());
    in_new_process();
    assert_eq!(written(), first_written);

    let mut damaged = bytes.clone();
    *damaged.last_mut().unwrap() ^= 1;
    fs::write(&entry, damaged).unwrap();
    in_new_process();
    assert_eq!(fs::read(&entry).unwrap(), bytes);
}

#[test]
fn a_schema_that_does_not_compile_is_refused_with_its_place() {
    let source = Source::new(
        "bad.exp",
        "SCHEMA s;\nENTITY e; a : nothing; END_ENTITY; END_SCHEMA;",
    );
    let error = load(&[source], None).unwrap_err().to_string();
    assert!(
        error.contains("bad.exp:2:15") && error.contains("nothing"),
        "{error}"
    );
}

#[test]
fn a_pinned_text_is_read_until_it_has_been_loaded() {
    type Failure = Box<dyn std::error::Error>;
    let (hash, folder) = ("0".repeat(64), tempfile::tempdir().unwrap());
    let text = "SCHEMA pinned; ENTITY once; END_ENTITY; END_SCHEMA;";
    let load = |text: Result<&str, &str>| {
        let read = || Ok(Source::new("pinned.exp", text?));
        load_pinned::<Failure>(&hash, Some(folder.path()), read)
    };
    assert_eq!(load(Err("gone")).unwrap_err().to_string(), "gone");
    let first = load(Ok(text)).unwrap();
    assert!(std::ptr::eq(first, load(Err("gone")).unwrap()));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}
