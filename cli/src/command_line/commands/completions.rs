//! `stepwright completions`.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;

use crate::Status;
use crate::output::write_stdout;

const EXAMPLES: &str = "\
Examples:
  source <(stepwright completions bash)
  stepwright completions fish > ~/.config/fish/completions/stepwright.fish";

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell to complete in
    shell: clap_complete::Shell,
}

pub fn run(args: Args) -> Result<Status> {
    // The generator panics if a write fails, so it does not get the real output.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut super::Cli::command(),
        "stepwright",
        &mut script,
    );
    write_stdout(|out| Ok(out.write_all(&script)?))?;
    Ok(Status::Clean)
}
