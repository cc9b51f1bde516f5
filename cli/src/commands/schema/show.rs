//! `stepwright schema show`.

use anyhow::{Result, bail};

use crate::Status;

/// Show an entity with its attributes, subtypes and rules
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright schema show` is not implemented")
}
