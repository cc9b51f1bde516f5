//! Turns the tables of cases into a schema, and compiles that and the other test schemas.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "src/table.rs"]
mod table;

#[allow(
    dead_code,
    unfulfilled_lint_expectations,
    reason = "the tests use the rest"
)]
#[path = "src/random/mod.rs"]
mod random;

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
    let text = format!("SCHEMA lab;\n{}\n{entity}\nEND_SCHEMA;\n", parts.join("\n"));
    Config::new()
        .types(false)
        .compile(&[output("lab.exp", &text)?])?;
    Config::new().compile(&["schemas/constraints.exp"])?;
    Config::new()
        .types(false)
        .compile(&["schemas/offenders.exp"])?;
    Config::new().compile(&["schemas/short_forms.exp"])?;
    compile_random_schemas()
}

fn output(name: &str, text: &str) -> Result<PathBuf, Box<dyn Error>> {
    let path = PathBuf::from(env::var("OUT_DIR")?).join(name);
    // Cargo watches the files that the generator reads, so an unchanged one must stay as it is.
    if fs::read_to_string(&path).ok().as_deref() != Some(text) {
        fs::write(&path, text)?;
    }
    Ok(path)
}

fn compile_random_schemas() -> Result<(), Box<dyn Error>> {
    const VARIABLE: &str = "STEPWRIGHT_RANDOM_RULES";
    println!("cargo::rerun-if-env-changed={VARIABLE}");
    let rules: usize = env::var(VARIABLE).map_or(Ok(500), |count| count.parse())?;
    let (mut modules, mut programs) = (String::new(), String::new());
    for seed in 0..rules.div_ceil(random::RULES_PER_SCHEMA) as u64 {
        let name = format!("random_{seed}");
        let path = output(&format!("{name}.exp"), &random::schema(seed).text())?;
        Config::new().types(false).compile(&[path])?;
        writeln!(
            modules,
            "#[doc(hidden)] pub mod {name} {{ include!(\"{name}.rs\"); }}"
        )?;
        write!(programs, "&{name}::PROGRAM, ")?;
    }
    let list = format!(
        "{modules}/// The compiled program of each random schema, by its seed.\n\
         pub static RANDOM_PROGRAMS: &[&stepwright_rules::Program] = &[{programs}];\n"
    );
    output("random.rs", &list)?;
    Ok(())
}
