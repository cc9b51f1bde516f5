//! `stepwright schema diff`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;
use stepwright_express::inspect::{Action, Change, Subject, diff};

use super::Includes;
use crate::Status;
use crate::output::{Format, Output, Sink};
use crate::terminal::{Paint, counted, safe, thousands};

/// Compare two schemas, marking what breaks existing files or Rust callers
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright schema diff ap242e2 ap242e3
  stepwright schema diff ap242e3 draft.exp --breaking files
  stepwright schema diff old.exp new.exp --format json")]
pub struct Args {
    /// An edition, an EXPRESS file, or a folder of short forms
    old: PathBuf,
    /// The schema to compare it with
    new: PathBuf,
    #[command(flatten)]
    includes: Includes,
    /// List only the changes that break these, and exit with 1 if there are any
    #[arg(long, value_enum, value_name = "WHAT", num_args = 0..=1, default_missing_value = "any")]
    breaking: Option<Breaking>,
    /// The form of the report
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
    #[command(flatten)]
    output: Output,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Breaking {
    Files,
    Rust,
    Any,
}

pub fn run(args: Args) -> Result<Status> {
    let load = |schema| args.includes.load(schema);
    let (old, new) = rayon::join(|| load(&args.old), || load(&args.new));
    let mut changes = diff(&old?, &new?);
    changes.retain(|change| match args.breaking {
        None => true,
        Some(Breaking::Files) => change.breaks_files,
        Some(Breaking::Rust) => change.breaks_rust,
        Some(Breaking::Any) => change.breaks_files || change.breaks_rust,
    });
    let (old, new) = (
        args.old.display().to_string(),
        args.new.display().to_string(),
    );
    match args.format {
        Format::Json => args
            .output
            .json(&json!({"format": 1, "old": old, "new": new, "changes": changes}))?,
        Format::Human => args.output.write(|out| {
            write!(out, "{} -> {}: ", safe(&old), safe(&new))?;
            write_human(out, args.output.paint(), &changes)
        })?,
    }
    Ok(Status::of(
        args.breaking.is_some() && !changes.is_empty(),
        false,
    ))
}

fn write_human(out: &mut Sink, paint: Paint, changes: &[Change]) -> Result<()> {
    if changes.is_empty() {
        return Ok(writeln!(out, "no changes")?);
    }
    let count = |changes: &[Change], test: &dyn Fn(&Change) -> bool| {
        thousands(changes.iter().filter(|change| test(change)).count())
    };
    let (files, rust) = (
        count(changes, &|change| change.breaks_files),
        count(changes, &|change| change.breaks_rust),
    );
    writeln!(
        out,
        "{}; {files} may break existing files, {rust} may break Rust callers",
        counted(changes.len(), "change")
    )?;
    for group in changes.chunk_by(|a, b| a.subject == b.subject) {
        let [added, removed, changed] = [Action::Added, Action::Removed, Action::Changed]
            .map(|action| count(group, &|change| change.action == action));
        writeln!(
            out,
            "\n{}: {added} added, {removed} removed, {changed} changed",
            paint.bold(title(group[0].subject))
        )?;
        for change in group {
            let sign = match change.action {
                Action::Added => paint.green('+'),
                Action::Removed => paint.red('-'),
                Action::Changed => paint.yellow('~'),
            };
            write!(out, "  {sign} {}", change.name)?;
            if !change.detail.is_empty() {
                write!(out, "  {}", paint.dim(safe(&change.detail)))?;
            }
            match (change.breaks_files, change.breaks_rust) {
                (true, true) => writeln!(out, "  {}", paint.red("[breaks files, Rust]"))?,
                (true, false) => writeln!(out, "  {}", paint.red("[breaks files]"))?,
                (false, true) => writeln!(out, "  {}", paint.yellow("[breaks Rust]"))?,
                (false, false) => writeln!(out)?,
            }
        }
    }
    Ok(())
}

fn title(subject: Subject) -> &'static str {
    match subject {
        Subject::Schema => "Schema",
        Subject::Entity => "Entities",
        Subject::Attribute => "Attributes",
        Subject::Type => "Types",
        Subject::Member => "SELECT members",
        Subject::Item => "Enumeration items",
        Subject::Rule => "Rules",
        Subject::Function => "Functions",
        Subject::Constant => "Constants",
        _ => "Other",
    }
}
