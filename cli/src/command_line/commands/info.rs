//! `stepwright info`.

use anyhow::{Result, ensure};
use stepwright::internal::info::{Table, write_text};

use super::features::Versioned;
use super::measure::{Assemblies, report_faults};
use crate::Status;
use crate::input::Input;
use crate::output::Output;
use crate::terminal::{safe, warn};

/// Show what a file holds: its sender, its units, and each part
///
/// For each part it gives the quantity, size, material, density, mass, colours, layers,
/// attributes and persistent IDs. A mass is given only where the density is certain.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright info gearbox.stp
  stepwright info gearbox.stp --format csv -o parts.csv
  stepwright info bracket.stp --format csv --table attributes")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The form of the output
    #[arg(long, value_enum, default_value = "human")]
    format: Format,

    /// What the rows of the CSV are [default: parts]
    #[arg(long, value_enum)]
    table: Option<Rows>,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    assemblies: Assemblies,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    Csv,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Rows {
    Parts,
    Attributes,
    Ids,
}

pub fn run(args: Args) -> Result<Status> {
    const SHOWN: usize = 10;
    ensure!(
        args.table.is_none() || args.format == Format::Csv,
        "--table needs --format csv"
    );
    let file = args.input.open()?;
    let info = file.info_with(&args.assemblies.limits());
    let has_errors = report_faults(file.store(), &[]);
    for reason in info.unmeasured.iter().take(SHOWN) {
        warn(format_args!("not measured: {}", safe(reason)));
    }
    let table = match args.table {
        None | Some(Rows::Parts) => Table::Parts,
        Some(Rows::Attributes) => Table::Attributes,
        Some(Rows::Ids) => Table::Ids,
    };
    let output = &args.output;
    match args.format {
        Format::Human => output.write(|out| Ok(write_text(&info, output.paint(), out)?))?,
        Format::Json => output.json(&Versioned::new(&info))?,
        Format::Csv => output.write(|out| Ok(table.write_csv(&info, out)?))?,
    }
    Ok(Status::of(has_errors, !info.unmeasured.is_empty()))
}
