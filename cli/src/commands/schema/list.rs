//! `stepwright schema list`.

use anyhow::{Result, bail};

use crate::Status;

/// List the known editions and which are at hand
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright schema list` is not implemented")
}
