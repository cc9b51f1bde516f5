//! `stepwright schema add`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use stepwright_express::Source;

use crate::Status;
use crate::output::{write_file, write_stdout};
use crate::terminal::safe;
use stepwright::internal::editions;

const EXAMPLES: &str = "\
Examples:
  stepwright schema add downloads/ap242e2.exp
  stepwright schema add IFC4.exp --name ifc4";

/// Copy a schema into the schema store, where `check` finds it
///
/// A pinned edition is known by its hash, whatever its file is called. Any other long form is
/// used for the files whose FILE_SCHEMA names it.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An EXPRESS long form
    #[arg(value_name = "FILE.exp")]
    file: PathBuf,
    /// What to call a schema that is not a pinned edition [default: the file's stem]
    #[arg(long)]
    name: Option<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let shown = args.file.display().to_string();
    let text = std::fs::read(&args.file).with_context(|| format!("cannot read {shown}"))?;
    let name = match stepwright_catalog::identify(&text) {
        Some(edition) => edition.name.to_owned(),
        None => {
            editions::interpret(&[Source::from_bytes(&shown, text.clone())])?;
            let stem = args.file.file_stem().unwrap_or_default().to_string_lossy();
            let name = args.name.as_deref().unwrap_or(&stem).to_ascii_lowercase();
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
            ensure!(
                !name.is_empty() && name.chars().all(is_plain),
                "`{name}` cannot name a schema; give a --name of letters, digits, - and _"
            );
            ensure!(
                stepwright_catalog::edition(&name).is_none(),
                "{shown} does not have the hash of the edition {name}; to add it as a schema of \
                 your own, give another --name"
            );
            name
        }
    };
    store(&name, &text)?;
    Ok(Status::Clean)
}

/// Writes a schema to the store, and says so.
pub fn store(name: &str, text: &[u8]) -> Result<()> {
    let search = editions::search();
    let folder = search
        .store()
        .context("there is no cache folder; set STEPWRIGHT_CACHE_DIR")?;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    let path = folder.join(format!("{name}.exp"));
    write_file(&path, |out| Ok(out.write_all(text)?))?;
    let path = path.display().to_string();
    write_stdout(|out| Ok(writeln!(out, "{name}: stored as {}", safe(&path))?))
}
