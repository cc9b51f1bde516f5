//! `stepwright schema check`.

use std::borrow::Borrow;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use rustc_hash::FxHashSet;
use serde_json::{Value, json};
use stepwright_express::{Compilation, Severity, compile_each, ir};

use super::Includes;
use crate::Status;
use crate::output::{Format, Output, Sink};
use crate::terminal::{Paint, counted, safe, safe_lines};

/// Parse and resolve EXPRESS schemas, and report their defects
///
/// Files that interface each other are checked together, any other file on its own.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright schema check my_ap.exp
  stepwright schema check main.exp --include resources
  stepwright schema check ap242e3 --format json")]
pub struct Args {
    /// EXPRESS files, folders of them, or names of editions
    #[arg(required = true, value_name = "FILE.exp")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    includes: Includes,
    /// Exit with 1 for warnings too
    #[arg(long)]
    strict: bool,
    /// The form of the report
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<Status> {
    let sources = args.includes.schemas().loader(&args.schemas)?.all()?;
    let file_names = |positions: Vec<usize>| {
        // An included file is one source for each schema that is taken from it.
        let mut seen = FxHashSet::default();
        let names = positions.iter().map(|at| sources[*at].name.as_str());
        names.filter(|name| seen.insert(*name)).collect()
    };
    let results: Vec<(Vec<&str>, Compilation)> = (compile_each(&sources).into_iter())
        .map(|(positions, compilation)| (file_names(positions), compilation))
        .collect();
    match args.format {
        Format::Json => {
            let schemas: Vec<Value> = results
                .iter()
                .map(|(files, result)| to_json(files, result))
                .collect();
            args.output
                .json(&json!({"format": 1, "schemas": schemas}))?;
        }
        Format::Human => args.output.write(|out| {
            results.iter().try_for_each(|(files, result)| {
                write_human(out, args.output.paint(), files, result)
            })
        })?,
    }
    let fails = |result: &Compilation| {
        result.schema.is_none() || (args.strict && !result.diagnostics.is_empty())
    };
    Ok(Status::of(
        results.iter().any(|(_, result)| fails(result)),
        false,
    ))
}

/// How many there are of each kind of declaration.
fn counts(schema: &ir::Schema) -> [(&'static str, &'static str, usize); 6] {
    let entities = schema.entities.iter();
    let entity_rules: usize = entities
        .clone()
        .map(|entity| entity.where_rules.len())
        .sum();
    let type_rules: usize = schema.types.iter().map(|ty| ty.where_rules.len()).sum();
    [
        ("entities", "entity", schema.entities.len()),
        (
            "types",
            "type",
            schema.types.iter().filter(|ty| ty.name.is_some()).count(),
        ),
        ("functions", "function", schema.functions.len()),
        ("where_rules", "WHERE rule", entity_rules + type_rules),
        (
            "unique_rules",
            "UNIQUE rule",
            entities.map(|entity| entity.unique_rules.len()).sum(),
        ),
        ("global_rules", "global rule", schema.rules.len()),
    ]
}

fn to_json(files: &[&str], result: &Compilation) -> Value {
    let schema = result.schema.as_ref();
    let counts = schema.map(|schema| {
        counts(schema)
            .iter()
            .map(|(key, _, count)| (*key, *count))
            .collect::<Value>()
    });
    json!({
        "files": files,
        "name": schema.map(|schema| &schema.schemas[0]),
        "resolved": schema.is_some(),
        "counts": counts,
        "missing_schemas": result.missing_schemas,
        "diagnostics": result.diagnostics,
    })
}

fn write_human(out: &mut Sink, paint: Paint, files: &[&str], result: &Compilation) -> Result<()> {
    for diagnostic in &result.diagnostics {
        let text = diagnostic.to_string();
        let text = safe_lines(&text);
        let (label, rest) = text.split_at(text.find(':').unwrap_or(0));
        match diagnostic.severity {
            Severity::Error => writeln!(out, "{}{rest}\n", paint.red(label))?,
            Severity::Warning => writeln!(out, "{}{rest}\n", paint.yellow(label))?,
        }
    }
    let errors = result.errors().count();
    let verdict = format!(
        "{}, {}",
        counted(errors, "error"),
        counted(result.diagnostics.len() - errors, "warning")
    );
    let verdict = if errors == 0 {
        paint.green(verdict)
    } else {
        paint.red(verdict)
    };
    writeln!(out, "{}: {verdict}", safe(&shortened(files, 3)))?;
    if let Some(schema) = &result.schema {
        let counts = counts(schema).map(|(_, noun, count)| counted(count, noun));
        writeln!(out, "  {}: {}", schema.schemas[0], counts.join(", "))?;
    }
    if !result.missing_schemas.is_empty() {
        writeln!(out, "  missing: {}", shortened(&result.missing_schemas, 20))?;
    }
    Ok(())
}

/// The first names of a list, and how many more it has.
fn shortened(names: &[impl Borrow<str>], most: usize) -> String {
    match names.len().saturating_sub(most) {
        0 => names.join(", "),
        more => format!("{} and {more} more", names[..most].join(", ")),
    }
}
