//! `stepwright generate` and the `schema` commands. `cargo xtask generated` compiles what they write.

mod schema;

use stepwright_test_support as support;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use support::{Scratch, in_repository, stepwright};

const WORKSHOP: &str = "codegen/tests/fixtures/workshop.exp";

fn sources(folder: &Path) -> BTreeMap<String, String> {
    let files = fs::read_dir(folder.join("src"))
        .unwrap()
        .map(Result::unwrap);
    files
        .map(|file| {
            (
                file.file_name().into_string().unwrap(),
                fs::read_to_string(file.path()).unwrap(),
            )
        })
        .collect()
}

#[test]
fn writes_the_same_formatted_crate_on_every_run() {
    let scratch = Scratch::new();
    let [first, second] = ["first", "second"].map(|name| {
        stepwright!(
            "generate",
            in_repository(WORKSHOP),
            "-o",
            scratch.path(name)
        )
        .exits(0);
        sources(&scratch.path(name))
    });
    assert_eq!(first, second);
    assert!(first["lib.rs"].contains("//! The EXPRESS schema `workshop`"));
    assert!(
        first["entities.rs"]
            .contains("/// The entity `drill`, a subtype of [`Tool`], [`Loaned`].\n")
    );
    assert!(first["rules.rs"].contains("\npub static PROGRAM: "));

    let manifest: toml::Table = fs::read_to_string(scratch.path("first/Cargo.toml"))
        .unwrap()
        .parse()
        .unwrap();
    assert_eq!(manifest["package"]["name"].as_str(), Some("workshop"));
    let runtime = manifest["dependencies"]["stepwright-rules"]["path"]
        .as_str()
        .unwrap();
    assert!(Path::new(runtime).join("Cargo.toml").is_file());
}

#[test]
fn a_second_run_drops_what_its_options_leave_out() {
    let (scratch, schema) = (Scratch::new(), in_repository(WORKSHOP));
    stepwright!("generate", schema, "-o", scratch.root()).exits(0);
    scratch.write("src/mine.rs", "// Kept.");
    stepwright!(
        "generate",
        schema,
        "-o",
        scratch.root(),
        "--no-rules",
        "--only",
        "tool,loaned",
        "--runtime",
        "file:///srv/stepwright"
    )
    .exits(0);
    let files = sources(scratch.root());
    assert!(!files.contains_key("rules.rs") && files.contains_key("mine.rs"));
    assert!(
        files["entities.rs"].contains("struct Loaned")
            && !files["entities.rs"].contains("struct Drill")
    );
    let manifest = fs::read_to_string(scratch.path("Cargo.toml")).unwrap();
    assert!(
        manifest.contains("git = \"file:///srv/stepwright\"")
            && !manifest.contains("stepwright-rules")
    );
}

#[test]
fn short_forms_are_merged() {
    let scratch = Scratch::new();
    let main = scratch.write(
        "main.exp",
        "SCHEMA fasteners; USE FROM base (bolt AS screw); END_SCHEMA;",
    );
    let base = scratch.write(
        "base.exp",
        "SCHEMA base; ENTITY bolt; size : REAL; END_ENTITY; END_SCHEMA;",
    );
    let alone = stepwright!("generate", main, "-o", scratch.path("out")).exits(2);
    assert!(alone.stderr.contains("base"), "{}", alone.stderr);
    assert!(!scratch.path("out").exists());
    stepwright!("generate", base, main, "-o", scratch.path("out")).exits(0);
    assert!(sources(&scratch.path("out"))["entities.rs"].contains("pub fn size(&self)"));
}

#[test]
fn refuses_to_replace_what_it_did_not_write() {
    let (scratch, schema) = (Scratch::new(), in_repository(WORKSHOP));
    let own = scratch.write("src/lib.rs", "// Mine.");
    let refused = stepwright!("generate", schema, "-o", scratch.root()).exits(2);
    assert!(refused.stderr.contains("--force"));
    assert_eq!(fs::read_to_string(&own).unwrap(), "// Mine.");
    assert!(!scratch.path("Cargo.toml").exists());
    stepwright!("generate", schema, "-o", scratch.root(), "--force").exits(0);
}

#[test]
fn a_wrong_call_says_what_is_wrong() {
    let (scratch, schema) = (Scratch::new(), in_repository(WORKSHOP));
    for (flag, value, words) in [
        ("--only", "saw", "has no entity `saw`"),
        ("--name", "3d", "cannot name a crate"),
        ("--runtime", "nowhere", "is not a checkout"),
    ] {
        let run = stepwright!("generate", schema, "-o", scratch.root(), flag, value).exits(2);
        assert!(run.stderr.contains(words), "{}", run.stderr);
    }
}
