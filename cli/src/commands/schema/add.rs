//! `stepwright schema add`.

use anyhow::{Result, bail};

use crate::Status;

/// Copy a schema into the schema store
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright schema add` is not implemented")
}
