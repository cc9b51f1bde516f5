//! `stepwright check`.

use anyhow::{Result, bail};

use crate::Status;

/// Check STEP files against their schema and the recommended practices
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright check` is not implemented")
}
