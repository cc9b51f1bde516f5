//! The inside of the `stepwright` binary, for its tests and fuzz targets. Not a stable interface.
#![doc(hidden)]
#![allow(missing_docs)]

mod batch;
pub mod check;
mod commands;
mod config;
pub mod editions;
pub mod input;
pub mod notes;
pub mod output;
pub mod report;
mod status;
pub mod terminal;

use std::process::ExitCode;

use clap::Parser;

pub use status::Status;

/// Runs the command line. An error of any command means exit status 2.
pub fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(status) => status.into(),
        Err(error) => {
            terminal::error(format!("{error:#}").trim_end());
            Status::Unusable.into()
        }
    }
}
