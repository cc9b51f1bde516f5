//! Chores of the stepwright workspace.

mod bench;
mod consumers;
mod editions;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Chores of the stepwright workspace
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the tests of every crate
    Test {
        /// Further arguments for `cargo test`, such as part of a test's name
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Download the ISO schemas into the schema store, so that the next build compiles them in
    Fetch {
        /// The arguments of `stepwright schema fetch`, such as an edition's name
        #[arg(allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Write a crate and a Cargo feature for each edition in schemas/catalog/sources.toml
    Editions {
        /// Change nothing, and fail if a file is out of date
        #[arg(long)]
        check: bool,
    },
    /// Measure speed and memory against peers and targets
    Bench(bench::Args),
    /// Build and run a crate that depends on the last commit by its git URL
    Downstream,
    /// Hold a crate with the one dependency `stepwright` against the binary, on real files
    Facade {
        /// The stepwright binary
        #[arg(long, value_name = "PATH")]
        binary: PathBuf,
        /// Take the large files too, with an optimised build
        #[arg(long)]
        all: bool,
    },
    /// Generate a crate from each schema, and compile it
    Generated {
        /// The stepwright binary that generates them
        #[arg(long, value_name = "PATH")]
        binary: PathBuf,
        /// Long forms
        #[arg(required = true, value_name = "SCHEMA.exp")]
        schemas: Vec<PathBuf>,
    },
    /// Package every crate, and check a file with the binary that is built from the packages
    Package,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Test { arguments } => {
            // The editions have no tests of their own, and their types take minutes to compile.
            let editions = stepwright_catalog::editions().iter();
            let left_out = editions.map(|edition| format!("--exclude=stepwright-{}", edition.name));
            let all = ["test", "--workspace", "--no-fail-fast"];
            run(cargo().args(all).args(left_out).args(arguments))
        }
        Task::Fetch { arguments } => {
            // With no edition compiled in, since a fetched one would be built again anyway.
            let mut fetch = cargo();
            fetch.env("STEPWRIGHT_INTERPRET_ALL", "1");
            fetch.args(["run", "-p", "stepwright", "--", "schema", "fetch"]);
            run(fetch.args(arguments))
        }
        Task::Editions { check } => editions::run(check),
        Task::Bench(args) => bench::run(args),
        Task::Downstream => consumers::downstream(),
        Task::Facade { binary, all } => consumers::facade(&binary, all),
        Task::Generated { binary, schemas } => consumers::generated(&binary, &schemas),
        Task::Package => consumers::packages(),
    }
}

/// The root of the workspace.
fn root() -> PathBuf {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask).to_owned()
}

fn target() -> PathBuf {
    std::env::var_os("CARGO_TARGET_DIR").map_or_else(|| root().join("target"), PathBuf::from)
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
