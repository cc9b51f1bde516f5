//! `stepwright stamp`.

use std::path::PathBuf;

use anyhow::Result;
use stepwright::authoring::stamp::Cloud;

use super::measure::Assemblies;
use crate::input::{self, Input};
use crate::terminal::{counted, inform, safe, warn};
use crate::{Status, written};

const CLOUD: &str = "Cloud of points";

/// Add or refresh a file's validation properties
///
/// Every part, body, component and assembly gets the properties of the CAx-IF practice,
/// computed from its exact geometry, and the header names the practice. All else stays as it
/// was, but AP203 edition 1, which cannot hold the properties, is carried over to AP242,
/// or to AP203 edition 2 if it breaks a rule of AP242. The result is checked, and any error that
/// the input did not have is listed and gives exit status 1.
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
    let mut options = stepwright::Options::default();
    options.product = args.assemblies.options(&args.input);
    let mut cloud = Cloud::default();
    input::set(&mut cloud.min_points, args.min_points);
    (cloud.spacing, cloud.chord) = (args.spacing, args.chord);

    let written = file.stamp(args.cloud.then_some(&cloud), &options)?;
    let status = written::save_edited(&written, &file, &args.output)?;

    let stamped = &written.summary;
    if let Some(protocol) = stamped.carried_over {
        inform(format_args!(
            "AP203 edition 1 cannot hold validation properties, so the output is {protocol}"
        ));
    }
    if stamped.assumes_millimetres {
        warn("a shape has no unit of length, so millimetres are assumed");
    }
    for reason in &stamped.skipped {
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
    Ok(status.max(Status::of(false, !stamped.skipped.is_empty())))
}
