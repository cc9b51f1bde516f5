//! `stepwright export`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use stepwright::manufacturing::ap224;
use stepwright::{Exported, Options};

use super::features::{Versioned, ids};
use crate::input::Input;
use crate::output::{Format, Output};
use crate::terminal::{Paint, counted, safe, stderr};
use crate::{Status, written};

/// Write a part for process planning as AP224
///
/// The file holds the solid, its machining features, and its datums, dimensions, tolerances and
/// roughness, each tied to its faces. What AP224 cannot hold is listed.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright export bracket.stp --to ap224 -o planning.stp
  stepwright export gearbox.stp --to ap224 --part housing --material 'EN AW-6082' -o housing.stp")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The protocol to write
    #[arg(long, value_enum, ignore_case = true)]
    to: Protocol,

    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// The part to export, where the file has several
    #[arg(long, value_name = "NAME")]
    part: Option<String>,

    /// The material, which AP224 demands [default: the file's, or "unspecified"]
    #[arg(long, value_name = "NAME")]
    material: Option<String>,

    /// The form of the list of what was written and left out
    #[arg(long, value_enum, default_value = "human")]
    format: Format,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Protocol {
    #[value(alias = "ap224e3")]
    Ap224,
}

pub fn run(args: Args) -> Result<Status> {
    let Protocol::Ap224 = args.to;
    let file = args.input.open()?;
    let mut choices = ap224::Options::default();
    (choices.part, choices.material) = (args.part, args.material);
    let exported = file.export(&choices, &Options::default());
    let written = exported.map_err(|error| match written::cause(&error) {
        Some(ap224::Error::WhichPart(_)) => anyhow!("{error:#} with --part"),
        _ => error.into(),
    })?;
    let status = written::save(&written, &args.output)?;

    let export = &written.summary;
    let destination = Output {
        output: Some(args.output),
    };
    let report = Output::default();
    match (destination.file(), args.format) {
        (Some(_), Format::Json) => report.json(&Versioned::new(export))?,
        (Some(_), Format::Human) => report.write(|out| Ok(print(out, export, report.paint())?))?,
        (None, Format::Json) => serde_json::to_writer(io::stderr(), &Versioned::new(export))?,
        (None, Format::Human) => print(&mut stderr(), export, Paint::for_stderr())?,
    }
    Ok(status)
}

fn print(out: &mut impl Write, export: &Exported, paint: Paint) -> io::Result<()> {
    let written = export.written;
    let counts = [
        (written.solids, "solid"),
        (written.features, "feature"),
        (written.datums, "datum"),
        (written.datum_targets, "datum target"),
        (written.dimensions, "dimension"),
        (written.tolerances, "tolerance"),
        (written.surface_textures, "surface texture"),
    ];
    let counts: Vec<_> = counts
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, noun)| counted(count, noun))
        .collect();
    writeln!(
        out,
        "Wrote '{}' as AP224: {}",
        safe(&export.part),
        counts.join(", ")
    )?;
    if !export.omitted.is_empty() {
        writeln!(
            out,
            "\n{}",
            paint.yellow("Left out, because AP224 cannot hold it:")
        )?;
    }
    for omission in &export.omitted {
        let of = omission
            .of
            .as_ref()
            .map(|of| format!("of {}: ", safe(of)))
            .unwrap_or_default();
        writeln!(
            out,
            "  {of}{}  {}",
            safe(&omission.what),
            paint.dim(ids(&omission.instances, 3))
        )?;
    }
    Ok(())
}
