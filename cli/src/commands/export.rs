//! `stepwright export`.

use anyhow::{Result, bail};

use crate::Status;

/// Write a part for process planning as AP224
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright export` is not implemented")
}
