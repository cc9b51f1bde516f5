//! `stepwright export`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, anyhow};
use stepwright::Context;
use stepwright::manufacturing::ap224::{self, Export};
use stepwright::model::Model;

use super::features::{Versioned, ids, open_sound};
use crate::Status;
use crate::input::Input;
use crate::output::{Format, Output};
use crate::terminal::{Paint, counted, safe};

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
    let file = open_sound(&args.input)?;
    let store = file.store();
    let model = Model::bind_with(store, &stepwright::common::DICTIONARY, None);
    let mut options = ap224::Options::default();
    (options.part, options.material) = (args.part, args.material);
    let export = ap224::export(&Context::new(&model), &options).map_err(|error| {
        let remedy = if matches!(error, ap224::Error::WhichPart(_)) {
            " with --part"
        } else {
            ""
        };
        anyhow!(
            "cannot export {}: {error}{remedy}",
            args.input.path.display()
        )
    })?;
    let destination = Output {
        output: Some(args.output),
    };
    destination.write(|out| Ok(export.document.write(out)?))?;

    let report = Output::default();
    match (destination.file(), args.format) {
        (Some(_), Format::Json) => report.json(&Versioned::new(&export))?,
        (Some(_), Format::Human) => report.write(|out| Ok(print(out, &export, report.paint())?))?,
        (None, Format::Json) => serde_json::to_writer(io::stderr(), &Versioned::new(&export))?,
        (None, Format::Human) => print(&mut io::stderr(), &export, Paint::for_stderr())?,
    }
    // The process ends here, so freeing each record would only cost time.
    std::mem::forget(export);
    Ok(Status::Clean)
}

fn print(out: &mut impl Write, export: &Export, paint: Paint) -> io::Result<()> {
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
