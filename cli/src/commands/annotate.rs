//! `stepwright annotate`.

use anyhow::{Result, bail};

use crate::Status;

/// Attach datums, dimensions and tolerances to a part
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright annotate` is not implemented")
}
