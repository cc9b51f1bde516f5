//! Opening the STEP file that a command is given, and keeping all inputs from being written over.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use stepwright::internal::editions;
use stepwright::internal::folders::{has_extension, walk};
use stepwright::internal::limits::Limits;
pub use stepwright::internal::limits::{HEADING, set};
use stepwright::model::inputs;
use stepwright::{Error, ErrorKind, ReadOptions, StepFile};

use crate::batch::paths::expand;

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
        let paths = expand(&self.path);
        if let [path] = &paths[..] {
            let file = open(path, &self.limits.read_options())?;
            if let Some(advice) = editions::short_name_advice(file.store()) {
                crate::terminal::warn(advice);
            }
            return Ok(file);
        }
        let (name, count) = (self.path.display(), paths.len());
        let why = anyhow::anyhow!("{name} matches {count} files, and this command takes one");
        Err(Error::new(ErrorKind::Read, Some(&self.path), why))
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

/// The name of the file behind a path, which for `-` may be one that the shell has redirected.
pub fn file_behind(path: &Path) -> &Path {
    if path == "-" {
        Path::new("/dev/stdin")
    } else {
        path
    }
}

/// Has the run refuse to write over its inputs.
///
/// STEP and text files are protected as they are read. This adds every other path on the command
/// line, whatever the command, and the schemas that could be looked up.
pub fn protect_named(mut arguments: &ArgMatches) {
    inputs::start();
    while let Some((_, inner)) = arguments.subcommand() {
        arguments = inner;
    }
    let paths = |id: &str| {
        let values = arguments.try_get_many::<PathBuf>(id);
        values.ok().flatten().into_iter().flatten()
    };
    if !paths("output").any(|output| output.is_file()) {
        return;
    }
    // A baseline is an output when it is updated, and is protected when it is read.
    let ids = arguments.ids().map(clap::Id::as_str);
    for id in ids.filter(|id| !["output", "baseline"].contains(id)) {
        paths(id).for_each(|path| inputs::protect(file_behind(path)));
    }
    for id in ["include", "schema", "schemas", "old", "new"] {
        paths(id).for_each(|path| protect_schemas(path));
    }
    for folder in editions::search().folders() {
        let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
        let entries = entries.filter(|entry| is_schema(&entry.file_name().to_string_lossy()));
        entries.for_each(|entry| inputs::protect(&entry.path()));
    }
}

/// Protects a schema's file, or those below a folder.
pub fn protect_schemas(path: &Path) {
    let mut schemas = Vec::new();
    // What cannot be listed, as a file cannot, is added itself.
    walk(path, &is_schema, &mut schemas);
    schemas.iter().for_each(|schema| inputs::protect(schema));
}

fn is_schema(name: &str) -> bool {
    has_extension(name, &["exp"])
}
