//! Chores of the stepwright workspace.

mod bench;
mod editions;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Chores of the stepwright workspace
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Download the ISO schemas into the schema store, so that the next build compiles them in
    Fetch {
        /// The arguments of `stepwright schema fetch`, such as an edition's name
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Write a crate and a Cargo feature for each edition in schemas/sources.toml
    Editions {
        /// Change nothing, and fail if a file is out of date
        #[arg(long)]
        check: bool,
    },
    /// Measure speed and memory against peers and targets
    Bench(bench::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Fetch { arguments } => {
            // With no edition compiled in, since a fetched one would be built again anyway.
            let run_cli = "run --package stepwright --no-default-features -- schema fetch";
            run(cargo().args(run_cli.split(' ')).args(arguments))
        }
        Task::Editions { check } => editions::run(check),
        Task::Bench(args) => bench::run(args),
    }
}

/// The root of the workspace.
fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}

fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    command.current_dir(root());
    command
}

/// Runs a program to its end, and fails if it does.
fn run(command: &mut Command) -> Result<()> {
    let status = (command.status()).with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}
