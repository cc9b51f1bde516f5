//! The build script of the crates in `schemas/`.

use std::env;
use std::path::PathBuf;

use crate::bindings::emit;
use crate::{Config, Error, config};

/// Writes `edition.rs` for the edition that the package is named for, as its features ask.
/// If the schema is not at hand, this warns and writes only `EXPRESS` and `program`.
///
/// # Errors
/// If the catalog does not have the edition, or its schema has errors.
pub fn build() -> Result<(), Error> {
    let package = env::var("CARGO_PKG_NAME").unwrap_or_default();
    let name = package.trim_start_matches("stepwright-");
    let edition = stepwright_catalog::edition(name)
        .ok_or_else(|| Error::Schema(format!("sources.toml has no edition `{name}`")))?;
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or(Error::NoOutDir)?);
    let feature = |name| env::var_os(format!("CARGO_FEATURE_{name}")).is_some();
    let mut options = Config::new()
        .types(feature("TYPES"))
        .rules(feature("RULES"))
        .standard_traits(feature("TRAITS"))
        .typed_forms(feature("TYPED"));
    options.plain_value_traits = true;

    // A developer can leave out the editions that are only there for their rules. A program that
    // uses an edition's types would not compile without them.
    println!("cargo::rerun-if-env-changed=STEPWRIGHT_INTERPRET_ALL");
    let is_wanted = feature("TYPES") || env::var_os("STEPWRIGHT_INTERPRET_ALL").is_none();
    let located = is_wanted.then(|| stepwright_catalog::build::locate(edition));
    let (mut code, express, program) = match located {
        None => (String::new(), "None".to_owned(), "None"),
        Some(Ok(schema)) => {
            let copy = folder.join(edition.file_name());
            config::write(&copy, &schema.text)?;
            let express = format!("Some(include_str!({:?}))", edition.file_name());
            let (schema, spellings) = options.load(&[copy])?;
            (
                options.generate(&schema, &spellings)?,
                express,
                "Some(&PROGRAM)",
            )
        }
        Some(Err(missing)) => {
            println!("cargo::warning={name} is left out of this build: {missing}");
            (String::new(), "None".to_owned(), "None")
        }
    };
    emit!(
        code,
        "\n/// The schema's text; `None` if it was not at hand, and so nothing was generated."
    );
    emit!(code, "pub static EXPRESS: Option<&str> = {express};");
    if options.rules {
        emit!(
            code,
            "\n/// The compiled rules; `None` if the schema was not at hand."
        );
        emit!(
            code,
            "pub fn program() -> Option<&'static stepwright_rules::Program> {{\n    {program}\n}}"
        );
    }
    config::write(&folder.join("edition.rs"), &code)
}
