//! `stepwright compare`.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use stepwright::internal::limits::Limits;
use stepwright::internal::{compare, html};
use stepwright::{CompareOptions, DifferenceKind};

use super::features::Versioned;
use super::measure::Assemblies;
use crate::Status;
use crate::input::{self, set};
use crate::output::Output;

/// Show what changed between two files
///
/// It compares parts, quantities, placements, shapes, PMI, materials and attributes. Numbering,
/// order, protocol, unit and the way that a surface is split into faces make no difference.
///
/// The exit status is 0 if the files are the same, 1 if they differ, and 3 if no difference was
/// found but something could not be compared.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright compare old.stp new.stp
  stepwright compare sent.stp received.stp --only shape,assembly --distance 0.01
  stepwright compare old.stp new.stp --format html -o changes.html")]
pub struct Args {
    /// The earlier file, or the source; - for standard input
    old: PathBuf,

    /// The later file, or the copy; - for standard input
    new: PathBuf,

    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,

    /// List every difference, not just the first ten of a kind in each part
    #[arg(long)]
    all: bool,

    #[command(flatten)]
    output: Output,

    /// Compare only these: assembly, name, shape, dimension, tolerance, datum, annotation,
    /// material, attribute
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    only: Vec<DifferenceKind>,

    /// Do not compare these
    #[arg(long, value_name = "KINDS", value_delimiter = ',')]
    ignore: Vec<DifferenceKind>,

    /// How far a face or a component may move, in millimetres [default: 0.001]
    #[arg(long, value_name = "MM", help_heading = THRESHOLDS)]
    distance: Option<f64>,

    /// The share by which a volume, area, inertia or density may change [default: 0.0001]
    #[arg(long, value_name = "SHARE", help_heading = THRESHOLDS)]
    size: Option<f64>,

    /// The share by which a number in PMI or an attribute may change [default: 0.000001]
    #[arg(long, value_name = "SHARE", help_heading = THRESHOLDS)]
    value: Option<f64>,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    assemblies: Assemblies,
}

const THRESHOLDS: &str = "Thresholds";

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    Html,
}

pub fn run(args: Args) -> Result<Status> {
    ensure!(
        args.old != *"-" || args.new != *"-",
        "only one of the files can be standard input"
    );
    let mut terms = CompareOptions::default();
    set(&mut terms.distance, args.distance);
    set(&mut terms.size, args.size);
    set(&mut terms.value, args.value);
    let is_wanted = |kind: &DifferenceKind| {
        (args.only.is_empty() || args.only.contains(kind)) && !args.ignore.contains(kind)
    };
    terms.kinds.retain(is_wanted);
    ensure!(
        !terms.kinds.is_empty(),
        "--only and --ignore leave nothing to compare"
    );

    let (read, options) = (args.limits.read_options(), args.assemblies.limits());
    let (old, new) = (
        input::open(&args.old, &read)?,
        input::open(&args.new, &read)?,
    );
    let comparison = old.compare_with(&new, &terms, &options)?;
    let [old_name, new_name] = [&args.old, &args.new].map(|path| path.display().to_string());
    let output = &args.output;
    match args.format {
        Format::Human => output.write(|out| {
            let title = format!("{old_name} and {new_name}");
            Ok(compare::write_text(
                &comparison,
                &title,
                args.all,
                output.paint(),
                out,
            )?)
        })?,
        Format::Json => output.json(&Versioned::new(&comparison))?,
        Format::Html => output.write(|out| {
            html::compare::write(
                &comparison,
                [(&old_name, &old), (&new_name, &new)],
                &options,
                out,
            )
        })?,
    }
    Ok(Status::of(
        comparison.same == Some(false),
        comparison.same.is_none(),
    ))
}
