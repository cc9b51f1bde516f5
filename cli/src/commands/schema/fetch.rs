//! `stepwright schema fetch`.

use anyhow::{Result, bail};

use crate::Status;

/// Download schemas into the schema store
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright schema fetch` is not implemented")
}
