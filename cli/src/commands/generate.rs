//! `stepwright generate`.

use anyhow::{Result, bail};

use crate::Status;

/// Generate a Rust crate from EXPRESS schemas
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright generate` is not implemented")
}
