//! The command line: it parses arguments, calls the library and prints.

mod batch;
mod commands;
mod input;
mod output;
mod status;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use status::Status;

/// An error of any command means exit status 2.
fn main() -> ExitCode {
    match commands::Cli::parse().run() {
        Ok(status) => status.into(),
        Err(error) => {
            terminal::error(format!("{error:#}").trim_end());
            Status::Unusable.into()
        }
    }
}
