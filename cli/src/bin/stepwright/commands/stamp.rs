//! `stepwright stamp`.

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use stepwright::Context;
use stepwright::authoring::stamp::{Cloud, stamp};
use stepwright::model::Model;

use super::measure::Assemblies;
use crate::Status;
use crate::input::{self, Input};
use crate::output::Output;
use crate::terminal::{counted, inform, safe, warn};

const CLOUD: &str = "Cloud of points";

/// Add or refresh a file's validation properties
///
/// Every part, body, component and assembly gets the properties of the CAx-IF practice,
/// computed from its exact geometry, and the header names the practice. All else stays as it
/// was, but AP203 edition 1, which cannot hold the properties, is carried over to AP242.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright stamp bracket.stp -o stamped.stp
  stepwright stamp bracket.stp -o archive.stp --cloud --spacing 5")]
pub struct Args {
    #[command(flatten)]
    input: Input,

    /// The file to write, which may be the input, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,

    /// Also write sampling points for each face and its edges
    #[arg(long, help_heading = CLOUD)]
    cloud: bool,

    /// The fewest points inside each face [default: 4]
    #[arg(long, value_name = "N", requires = "cloud", help_heading = CLOUD)]
    min_points: Option<usize>,

    /// The greatest distance between points [default: 1/20 of the part's size]
    #[arg(long, value_name = "MM", requires = "cloud", help_heading = CLOUD)]
    spacing: Option<f64>,

    /// The greatest gap between a curved face and the chord between two of its points
    /// [default: 1/1000 of the part's size]
    #[arg(long, value_name = "MM", requires = "cloud", help_heading = CLOUD)]
    chord: Option<f64>,

    #[command(flatten)]
    assemblies: Assemblies,
}

pub fn run(args: Args) -> Result<Status> {
    let file = args.input.open()?;
    let store = file.store();
    let model = Model::bind_with(store, &stepwright::common::DICTIONARY, None);
    let cx = Context::with_options(&model, args.assemblies.options(&args.input));
    let mut cloud = Cloud::default();
    input::set(&mut cloud.min_points, args.min_points);
    (cloud.spacing, cloud.chord) = (args.spacing, args.chord);

    let stamped = stamp(&cx, args.cloud.then_some(&cloud))
        .with_context(|| args.input.path.display().to_string())?;
    let output = Output {
        output: Some(args.output),
    };
    output.write(|out| Ok(stamped.document.write(out)?))?;

    if stamped.carried_over {
        inform("AP203 edition 1 cannot hold validation properties, so the output is AP242");
    }
    for reason in stamped.skipped.iter().collect::<BTreeSet<_>>() {
        warn(format_args!(
            "some properties are not stamped: {}",
            safe(reason)
        ));
    }
    let points = match stamped.sampling_points {
        0 => String::new(),
        count => format!(" with {}", counted(count, "sampling point")),
    };
    inform(format_args!(
        "stamped {}{points}",
        counted(stamped.properties, "value")
    ));
    Ok(Status::of(false, !stamped.skipped.is_empty()))
}
