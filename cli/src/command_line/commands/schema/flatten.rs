//! `stepwright schema flatten`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;

use super::includes::{Includes, link};
use crate::Status;
use crate::output::Output;

/// Link short forms, and write the result as a long form
///
/// It has what the main schema declares or interfaces, by name or implicitly.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright schema flatten modules/my_ap/mim.exp --include modules --include resources -o my_ap.exp
  stepwright schema flatten tree/")]
pub struct Args {
    /// The file of the main schema, and further files or folders of short forms
    #[arg(required = true, value_name = "FILE.exp")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    includes: Includes,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: Args) -> Result<Status> {
    let (_, text) = link(args.includes.sources(&args.schemas)?, &args.schemas[0])?;
    args.output
        .write(|out| Ok(out.write_all(text.as_bytes())?))?;
    Ok(Status::Clean)
}
