//! `stepwright schema check`, and how the `schema` commands read their schemas.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};
use stepwright_express::{Compilation, Diagnostic, Severity, Source, compile, compile_each, ir};

use crate::Status;
use crate::output::{Format, Output, Sink};
use crate::terminal::{Paint, counted, safe, safe_lines};

/// Parse and resolve EXPRESS schemas, and report their defects
///
/// Files that interface each other are checked together, any other file on its own.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright schema check my_ap.exp
  stepwright schema check main.exp geometry.exp product.exp
  stepwright schema check ap242e3 --format json")]
pub struct Args {
    /// EXPRESS files, folders of them, or names of editions
    #[arg(required = true, value_name = "FILE.exp")]
    schemas: Vec<PathBuf>,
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
    let mut sources: Vec<Source> = Vec::new();
    for argument in &args.schemas {
        for source in read(argument)? {
            if !sources.contains(&source) {
                sources.push(source);
            }
        }
    }
    let results: Vec<(Vec<&str>, Compilation)> = (compile_each(&sources).into_iter())
        .map(|(files, compilation)| {
            (
                files
                    .iter()
                    .map(|file| sources[*file].name.as_str())
                    .collect(),
                compilation,
            )
        })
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

/// The schema that an argument names. One with errors is an error.
pub(super) fn load(argument: &Path) -> Result<ir::Schema> {
    let compilation = compile(&read(argument)?);
    let errors: Vec<String> = compilation
        .errors()
        .take(5)
        .map(Diagnostic::to_string)
        .collect();
    compilation.schema.with_context(|| {
        format!(
            "{} has errors; `stepwright schema check` lists them all\n{}",
            argument.display(),
            errors.join("\n")
        )
    })
}

/// The text of an edition, a file, or the `.exp` files of a folder.
fn read(argument: &Path) -> Result<Vec<Source>> {
    let name = argument.display();
    if let Some(edition) = argument.to_str().and_then(stepwright_catalog::edition)
        && !argument.is_file()
    {
        let text = match stepwright_editions::compiled(edition.name) {
            Some(compiled) => compiled.express.to_owned(),
            None => stepwright::internal::editions::search().load(edition)?.text,
        };
        return Ok(vec![Source::new(edition.name, text)]);
    }
    if !argument.exists() && argument.extension().is_none() {
        let schemas = stepwright::internal::editions::Schemas::new(false);
        if let Some(added) = schemas
            .added()
            .iter()
            .find(|added| argument.as_os_str().eq_ignore_ascii_case(&added.name))
        {
            return read(&added.path);
        }
        bail!(
            "{name} is neither a file nor an edition; `stepwright schema list` shows the editions"
        );
    }
    let mut paths = vec![argument.to_owned()];
    if argument.is_dir() {
        let entries = fs::read_dir(argument)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        paths = entries.with_context(|| format!("cannot read {name}"))?;
        paths.retain(|path| {
            path.is_file()
                && path
                    .extension()
                    .is_some_and(|ending| ending.eq_ignore_ascii_case("exp"))
        });
        paths.sort();
        ensure!(!paths.is_empty(), "{name} holds no .exp file");
    }
    paths
        .iter()
        .map(|path| Source::read(path).with_context(|| format!("cannot read {}", path.display())))
        .collect()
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
    writeln!(out, "{}: {verdict}", safe(&files.join(", ")))?;
    if let Some(schema) = &result.schema {
        let counts = counts(schema).map(|(_, noun, count)| counted(count, noun));
        writeln!(out, "  {}: {}", schema.schemas[0], counts.join(", "))?;
    }
    if !result.missing_schemas.is_empty() {
        writeln!(out, "  missing: {}", result.missing_schemas.join(", "))?;
    }
    Ok(())
}
