//! `stepwright schema check`.

use anyhow::{Result, bail};

use crate::Status;

/// Parse and resolve EXPRESS schemas, and report their defects
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright schema check` is not implemented")
}
