//! Turns the tables of cases into a schema, and compiles that and the other test schemas.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "src/table.rs"]
mod table;

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::{env, fs};

use stepwright_codegen::Config;

fn main() -> Result<(), Box<dyn Error>> {
    let (mut derived, mut rules) = (String::new(), String::new());
    for case in table::TABLES
        .iter()
        .flat_map(|(name, _)| table::cases(name))
    {
        let (name, expression) = (&case.name, case.expression);
        writeln!(derived, "  {name} : GENERIC := {expression};")?;
        // The optimiser takes short cuts where only TRUE, or only FALSE, matters.
        if case.is_logical() {
            writeln!(
                derived,
                "  {name}_selects : INTEGER := SIZEOF(QUERY(once <* [1] | {expression}));"
            )?;
            writeln!(
                rules,
                "  {name} : {expression};\n  {name}_negated : NOT ({expression});"
            )?;
        }
    }
    let entity =
        format!("ENTITY cases SUBTYPE OF (sample);\nDERIVE\n{derived}WHERE\n{rules}END_ENTITY;");
    let parts = [
        include_str!("schemas/sample.exp"),
        include_str!("schemas/algorithms.exp"),
    ];
    let path = PathBuf::from(env::var("OUT_DIR")?).join("lab.exp");
    let text = format!("SCHEMA lab;\n{}\n{entity}\nEND_SCHEMA;\n", parts.join("\n"));
    // Cargo watches the files that the generator reads, so an unchanged one must stay as it is.
    if fs::read_to_string(&path).ok().as_ref() != Some(&text) {
        fs::write(&path, text)?;
    }

    Config::new().types(false).compile(&[path])?;
    Config::new().compile(&["schemas/constraints.exp"])?;
    Config::new()
        .types(false)
        .compile(&["schemas/offenders.exp"])?;
    Config::new().compile(&["schemas/short_forms.exp"])?;
    Ok(())
}
