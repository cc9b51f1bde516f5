//! `stepwright features`.

use anyhow::{Result, bail};

use crate::Status;

/// Recognise the machining features of a part
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> Result<Status> {
    bail!("`stepwright features` is not implemented")
}
