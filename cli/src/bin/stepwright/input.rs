//! Opening the STEP file that a command is given.

use std::path::{Path, PathBuf};

use stepwright::internal::limits::Limits;
pub use stepwright::internal::limits::{HEADING, set};
use stepwright::{Error, ReadOptions, StepFile};

/// The one file of a command.
#[derive(Debug, Clone, clap::Args)]
pub struct Input {
    /// A STEP file, plain or in gzip or zip, or - for standard input
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    #[command(flatten)]
    pub limits: Limits,
}

impl Input {
    pub fn open(&self) -> Result<StepFile, Error> {
        open(&self.path, &self.limits.read_options())
    }
}

/// Reads a file, or standard input for `-`.
pub fn open(path: &Path, options: &ReadOptions) -> Result<StepFile, Error> {
    if path == "-" {
        StepFile::from_reader_with(std::io::stdin().lock(), options)
    } else {
        StepFile::open_with(path, options)
    }
}
