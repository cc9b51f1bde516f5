//! `stepwright annotate`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context as _, Result, anyhow};
use stepwright::Context;
use stepwright::authoring::annotate::{self, Spec};
use stepwright::model::Model;

use super::features::open_sound;
use crate::Status;
use crate::input::Input;
use crate::output::Output;
use crate::terminal::{counted, inform};

/// Attach datums, dimensions and tolerances to a part
///
/// The specification is a TOML file that chooses faces and edges by number or name, as
/// `stepwright measure --faces` lists them. The PMI is written in the form of the file's own
/// protocol; a file of AP203 edition 1 becomes AP242.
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
    let text = fs::read_to_string(&args.with).with_context(|| format!("cannot read {name}"))?;
    let refusal = |error: annotate::Error| match error.line {
        Some(line) => {
            let source = text.lines().nth(line - 1).unwrap_or_default();
            anyhow!(
                "{name}, line {line}: {}\n{line:>5} | {source:.160}",
                error.message
            )
        }
        None => anyhow!(
            "cannot annotate {}: {}",
            args.input.path.display(),
            error.message
        ),
    };
    let spec = Spec::parse(&text).map_err(refusal)?;
    let file = open_sound(&args.input)?;
    let store = file.store();
    let model = Model::bind_with(store, &stepwright::common::DICTIONARY, None);
    let annotated = annotate::annotate(&Context::new(&model), &spec).map_err(refusal)?;
    Output {
        output: Some(args.output),
    }
    .write(|out| Ok(annotated.document.write(out)?))?;

    if annotated.carried_over {
        inform("AP203 edition 1 has no place for PMI, so the file is carried over to AP242");
    }
    inform(format_args!(
        "attached {} to '{}' as {}",
        counted(annotated.entries, "entry"),
        annotated.part,
        annotated.protocol
    ));
    Ok(Status::Clean)
}
