//! The generator's output and options. `UPDATE_EXPECTED=1` rewrites the expected files.

use std::fs;
use std::path::{Path, PathBuf};

use stepwright_codegen::{Config, Error};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/fixtures")
        .join(name)
}

fn generate(config: Config, schema: &str) -> Result<String, Error> {
    let folder = tempfile::tempdir().unwrap();
    let config = config.rules(false).out_dir(folder.path());
    config.compile(&[fixture(schema).with_extension("exp")])?;
    Ok(fs::read_to_string(folder.path().join(schema).with_extension("rs")).unwrap())
}

#[test]
fn each_fixture_gives_its_expected_output() {
    for (schema, config) in [
        ("workshop", Config::new().typed_forms(true)),
        ("harbour", Config::new().types(false)),
    ] {
        let (code, expected) = (
            generate(config, schema).unwrap(),
            fixture(schema).with_extension("rs"),
        );
        if std::env::var_os("UPDATE_EXPECTED").is_some() {
            fs::write(&expected, &code).unwrap();
        }
        assert!(
            code == fs::read_to_string(&expected).unwrap(),
            "{schema}.rs differs; run this test with UPDATE_EXPECTED=1 and read the diff"
        );
    }
}

#[test]
fn only_the_named_entities_and_what_they_need_get_types() {
    let code = generate(Config::new().entities(["DRILL"]), "workshop").unwrap();
    for needed in ["Drill<", "Tool<", "Item<", "Loaned<", "Bore(", "Size("] {
        assert!(code.contains(&format!("pub struct {needed}")), "{needed}");
    }
    for unneeded in ["Kit", "Stocked", "Setting", "fn kits"] {
        assert!(!code.contains(unneeded), "{unneeded}");
    }
    assert!(code.contains("name: \"kit\""), "the dictionary stays whole");
}

#[test]
fn errors_name_their_cause() {
    let unknown = generate(Config::new().entities(["saw"]), "workshop").unwrap_err();
    assert_eq!(
        unknown.to_string(),
        "the schema workshop has no entity `saw`"
    );
    let absent = generate(Config::new(), "absent").unwrap_err();
    assert!(std::error::Error::source(&absent).is_some_and(|cause| cause.is::<std::io::Error>()));
    let absent = absent.to_string();
    assert!(
        absent.starts_with("cannot read") && absent.contains("absent.exp"),
        "{absent}"
    );

    let folder = tempfile::tempdir().unwrap();
    let broken = folder.path().join("broken.exp");
    fs::write(
        &broken,
        "SCHEMA s;\nENTITY e; a : nothing; END_ENTITY;\nEND_SCHEMA;",
    )
    .unwrap();
    let error = Config::new()
        .out_dir(folder.path())
        .compile(&[broken])
        .unwrap_err();
    let message = format!("{error:?}");
    assert!(
        message.contains("broken.exp:2") && message.contains("nothing"),
        "{message}"
    );
}
