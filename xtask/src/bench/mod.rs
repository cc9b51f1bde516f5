//! `cargo xtask bench`: each figure is a ratio of two measurements of the same run.

mod contents;
mod corpus;
mod earlier;
mod generate;
mod measure;
mod pmi;
mod python;
mod scale;
mod schemas;
mod table;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::{cargo, root, target};
use measure::Cost;
use table::Table;

#[derive(clap::Args)]
pub struct Args {
    /// What to measure [default: all but `gigabyte`, `build` and `types`]
    suites: Vec<Suite>,
    /// Measure this stepwright binary, instead of building one
    #[arg(long, value_name = "PATH")]
    binary: Option<PathBuf>,
    /// The commit that large files and the build are held against; for the files, also a binary
    #[arg(long, value_name = "COMMIT|PATH", default_value = earlier::FIRST_RELEASE)]
    earlier: String,
    /// Also show the figures for each file
    #[arg(long)]
    files: bool,
    /// Write the generated files to this folder and leave them there, for profiling
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Suite {
    /// Loading, against step-io's read
    Load,
    /// All rules and the complete check, against step-io's read
    Check,
    /// A small file, against `--version`
    Small,
    /// `pmi`, against loading; the PMI stage, against the complete check; ten times the PMI
    Pmi,
    /// `measure` and the HTML report, against OpenCASCADE
    Opencascade,
    /// `stamp`, `annotate`, `features` and `export`, against the complete check
    Sender,
    /// `info` and `compare`, against `measure`, and with ten times the parts or faces
    Contents,
    /// The interpreter, against compiled rules
    Interpreter,
    /// Linking a tree of 1,000 modules, against compiling their long form
    Link,
    /// IFC4 rules, against ifcopenshell
    Ifc,
    /// The Python package and Dask, against the binary and ifcopenshell
    Python,
    /// Ten times the faces of a solid, the users of a point, and the contexts
    Scaling,
    /// Assemblies of 10 and 100 MB: time, memory, and one against two threads
    Large,
    /// Assemblies of 100 MB and 1 GB: time and memory
    Gigabyte,
    /// A clean release build: time and memory, and against the earlier release
    Build,
    /// A clean build of a crate that wants the AP242 types without rules
    Types,
}

pub fn run(args: Args) -> Result<()> {
    let mut suites = args.suites;
    if suites.is_empty() {
        suites.extend(Suite::value_variants());
        suites.retain(|suite| !matches!(suite, Suite::Gigabyte | Suite::Build | Suite::Types));
    }
    let needs_binary = suites
        .iter()
        .any(|suite| !matches!(suite, Suite::Load | Suite::Build | Suite::Types));
    if args.binary.is_none() && needs_binary {
        crate::run(&mut earlier::build(&root(), &target()))?;
    }
    let bench = Bench {
        binary: args
            .binary
            .unwrap_or_else(|| built(&target(), "stepwright")),
        earlier: args.earlier,
        keep: args.keep,
        scratch: tempfile::Builder::new()
            .prefix("stepwright-bench")
            .tempdir()?,
        table: Table { files: args.files },
    };
    let mut failures = 0;
    for suite in suites {
        let name = suite.to_possible_value().context("a suite has no name")?;
        println!("\n{}", name.get_name());
        let result = match suite {
            Suite::Load => corpus::load(&bench),
            Suite::Check => corpus::check(&bench),
            Suite::Small => corpus::small(&bench),
            Suite::Pmi => corpus::pmi(&bench).and_then(|()| pmi::stage(&bench)),
            Suite::Opencascade => corpus::opencascade(&bench),
            Suite::Sender => corpus::sender(&bench),
            Suite::Contents => contents::contents(&bench),
            Suite::Interpreter => schemas::interpreter(&bench),
            Suite::Link => schemas::link(&bench),
            Suite::Ifc => schemas::ifc(&bench),
            Suite::Python => python::all(&bench),
            Suite::Scaling => scale::scaling(&bench),
            Suite::Large => scale::large(&bench),
            Suite::Gigabyte => scale::gigabyte(&bench),
            Suite::Build => schemas::build(&bench),
            Suite::Types => schemas::types(&bench),
        };
        if let Err(error) = result {
            println!("  not measured: {error:#}");
            failures += 1;
        }
    }
    ensure!(failures == 0, "not every suite could be measured");
    Ok(())
}

fn built(target: &Path, name: &str) -> PathBuf {
    let file = name.to_owned() + std::env::consts::EXE_SUFFIX;
    target.join("release").join(file)
}

/// A path in the reference folder.
fn shared(path: &str) -> Result<PathBuf> {
    let folder = std::env::var_os("STEPWRIGHT_SHARED").context("STEPWRIGHT_SHARED is not set")?;
    let path = Path::new(&folder).join(path);
    ensure!(
        path.exists(),
        "there is no {}; set STEPWRIGHT_SHARED",
        path.display()
    );
    Ok(path)
}

struct Bench {
    binary: PathBuf,
    earlier: String,
    scratch: tempfile::TempDir,
    keep: Option<PathBuf>,
    table: Table,
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// Where to write a generated STEP or IFC file.
    fn generated(&self, name: &str) -> Result<PathBuf> {
        let folder = self.keep.as_deref().unwrap_or(self.scratch.path());
        std::fs::create_dir_all(folder)?;
        Ok(folder.join(name))
    }

    /// The binary with these words and then a file.
    fn command(&self, words: &str, file: &Path) -> Command {
        let mut command = Command::new(&self.binary);
        command.args(words.split_whitespace()).arg(file);
        command
    }

    fn cost(&self, words: &str, file: &Path) -> Result<Cost> {
        measure::best(&mut self.command(words, file))
    }

    /// The seconds that a command takes on each file: on the clock, and of processor time.
    fn both_times(&self, words: &str, files: &[PathBuf]) -> Result<(Vec<f64>, Vec<f64>)> {
        let costs = files.iter().map(|file| self.cost(words, file));
        costs
            .map(|cost| cost.map(|it| (it.seconds, it.processor_seconds)))
            .collect()
    }

    /// The seconds that a command takes on each file.
    fn times(&self, words: &str, files: &[PathBuf]) -> Result<Vec<f64>> {
        Ok(self.both_times(words, files)?.0)
    }
}

/// The seconds that `step-io`, `load` or `index` takes on each file, within one process.
fn reading_times(reader: &str, files: &[PathBuf]) -> Result<Vec<f64>> {
    let folder = target().join("peers");
    let build = "build --quiet --release --manifest-path xtask/peers/Cargo.toml --target-dir";
    crate::run(cargo().args(build.split(' ')).arg(&folder))?;
    measure::reported(
        Command::new(built(&folder, "peers"))
            .arg(reader)
            .args(files),
    )
}

/// The seconds that a script in `xtask/peers` reports.
fn python_times(script: &str, files: &[PathBuf]) -> Result<Vec<f64>> {
    let python = std::env::var_os("STEPWRIGHT_PYTHON").unwrap_or("python3".into());
    let script = root().join("xtask/peers").join(script);
    measure::reported(Command::new(python).arg(script).args(files))
        .context("STEPWRIGHT_PYTHON must name a Python with cadquery-ocp-novtk and ifcopenshell")
}
