//! `stepwright pmi`.

use anyhow::{Result, bail};

use crate::Status;

/// List a file's dimensions, tolerances and datums
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright pmi` is not implemented")
}
