//! `stepwright explain`.

use anyhow::{Result, bail};

use crate::Status;

/// Show what a finding's code means
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright explain` is not implemented")
}
