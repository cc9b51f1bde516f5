//! `stepwright measure`.

use anyhow::{Result, bail};

use crate::Status;

/// Compute the volume, area and centroid of a file's shapes
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright measure` is not implemented")
}
