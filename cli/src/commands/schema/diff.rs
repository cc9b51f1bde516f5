//! `stepwright schema diff`.

use anyhow::{Result, bail};

use crate::Status;

/// Compare two schemas
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright schema diff` is not implemented")
}
