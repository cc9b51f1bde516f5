//! `stepwright annotate`.

use std::path::PathBuf;

use anyhow::{Context as _, Result, anyhow};
use stepwright::Options;
use stepwright::authoring::annotate::{self, Spec};
use stepwright::model::text_file;

use crate::input::Input;
use crate::terminal::{counted, inform};
use crate::{Status, written};

/// Attach datums, dimensions and tolerances to a part
///
/// The specification is a TOML file that chooses faces and edges by number or name, as
/// `stepwright measure --faces` lists them. The PMI is written in the form of the file's own
/// protocol; a file of AP203 edition 1 becomes AP242, or edition 2 if it breaks a rule of AP242.
/// The result is checked, and any error that the input did not have gives exit status 1.
#[derive(Debug, clap::Args)]
#[command(after_help = r##"Examples:
  stepwright annotate bracket.stp --with bracket.toml -o toleranced.stp

A specification:
  version = 1

  [[datum]]
  label = "A"
  on = 17                  # a face or edge: its number, its name, or a list

  [[dimension]]
  type = "diameter"        # or "distance", with `from` and `to`
  on = "bore"
  value = 12
  plus_minus = 0.05

  [[tolerance]]
  type = "position"
  on = "bore"
  value = 0.1
  zone = "diameter"
  modifiers = ["M"]
  datums = ["A"]

  [[roughness]]
  on = 17
  value = 1.6              # Ra, in micrometres

There are also [[target]], [[plane]] and [[axis]]."##)]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// What to attach
    #[arg(long, value_name = "SPEC.toml")]
    with: PathBuf,

    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

pub fn run(args: Args) -> Result<Status> {
    let name = args.with.display();
    let text = text_file::read(&args.with).with_context(|| format!("cannot read {name}"))?;
    let quoting = |error: &annotate::Error| {
        let line = error.line?;
        let source = text.lines().nth(line - 1).unwrap_or_default();
        Some(anyhow!(
            "{name}, line {line}: {}\n{line:>5} | {source:.160}",
            error.message
        ))
    };
    let spec = Spec::parse(&text).map_err(|error| quoting(&error).unwrap_or(error.into()))?;
    let file = args.input.open()?;
    let written = file.annotate(&spec, &Options::default()).map_err(|error| {
        let quoted = written::cause(&error).and_then(quoting);
        quoted.unwrap_or(error.into())
    })?;
    let status = written::save_edited(&written, &file, &args.output)?;

    let annotated = &written.summary;
    let protocol = annotated.protocol;
    if annotated.carried_over {
        inform(format_args!(
            "AP203 edition 1 has no place for PMI, so the file is carried over to {protocol}"
        ));
    }
    inform(format_args!(
        "attached {} to '{}' as {protocol}",
        counted(annotated.entries, "entry"),
        annotated.part,
    ));
    Ok(status)
}
