//! The command line: it parses arguments, calls the library and prints.

mod batch;
mod commands;
mod input;
mod output;
mod status;
mod terminal;
mod written;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use status::Status;

/// An error of any command means exit status 2.
fn main() -> ExitCode {
    let arguments = commands::Cli::command().get_matches();
    let cli = commands::Cli::from_arg_matches(&arguments).unwrap_or_else(|error| error.exit());
    input::protect_named(&arguments);
    match cli.run() {
        Ok(status) => status.into(),
        Err(error) => {
            terminal::error(format!("{error:#}").trim_end());
            Status::Unusable.into()
        }
    }
}
