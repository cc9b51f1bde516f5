//! The command line: it parses arguments, calls the library and prints.
//!
//! It is compiled as a part of the library, so that the Python package can run it too.

pub(crate) mod batch;
pub(crate) mod commands;
pub(crate) mod input;
pub(crate) mod output;
pub(crate) mod status;
pub(crate) mod terminal;
pub(crate) mod written;

use std::ffi::OsString;
use std::io::Write as _;

use clap::{CommandFactory, FromArgMatches};

use status::Status;

/// Runs the `stepwright` command, whose name is the first argument, and returns its exit status.
/// An error of any command means status 2.
///
/// It is meant to be all that a process does: it ends the process on `--help` or a wrong call.
pub fn run_command_line(arguments: Vec<OsString>) -> u8 {
    let arguments = commands::Cli::command().get_matches_from(arguments);
    let cli = commands::Cli::from_arg_matches(&arguments).unwrap_or_else(|error| error.exit());
    input::protect_named(&arguments);
    let status = cli.run().unwrap_or_else(|error| {
        terminal::error(format!("{error:#}").trim_end());
        Status::Unusable
    });
    // Only a Rust `main` flushes it at the end.
    let _ = std::io::stdout().flush();
    status.code()
}
