//! `stepwright stamp`.

use anyhow::{Result, bail};

use crate::Status;

/// Add or refresh a file's validation properties
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright stamp` is not implemented")
}
