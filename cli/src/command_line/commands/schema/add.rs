//! `stepwright schema add`.

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use stepwright_express::Source;

use super::includes::{Includes, link};
use crate::Status;
use crate::output::{write_file, write_stdout};
use crate::terminal::safe;
use stepwright::internal::editions;

const EXAMPLES: &str = "\
Examples:
  stepwright schema add downloads/ap242e2.exp
  stepwright schema add IFC4.exp --name ifc4
  stepwright schema add modules/my_ap/mim.exp --include . --name my_ap";

/// Copy a schema into the schema store, where `check` finds it
///
/// A pinned edition is known by its hash, whatever its file is called. Any other schema is
/// used for the files whose FILE_SCHEMA names it. Short forms are stored as their long form.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A long form, the file of a main schema, or a folder of short forms
    #[arg(value_name = "FILE.exp")]
    file: PathBuf,
    #[command(flatten)]
    includes: Includes,
    /// What to call a schema that is not a pinned edition [default: the stem of a long form's
    /// file, or the name of the main schema]
    #[arg(long)]
    name: Option<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let shown = args.file.display();
    let bytes = match args.file.is_dir() {
        true => Vec::new(),
        false => std::fs::read(&args.file).with_context(|| format!("cannot read {shown}"))?,
    };
    // An editor may have saved a pinned edition as UTF-16, or with a byte-order mark.
    let source = Source::from_bytes(shown.to_string(), bytes.clone());
    for text in [&bytes, source.text.as_bytes()] {
        if let Some(edition) = stepwright_catalog::identify(text) {
            return store_and_tell(edition.name, text);
        }
    }
    let mut loader = args.includes.schemas().loader(&[])?;
    match args.file.is_dir() {
        true => loader
            .add(&args.file)
            .with_context(|| format!("cannot read {shown}"))?,
        // It is not read again, since it may be a pipe.
        false => loader.add_source(source),
    }
    let sources = loader.needed()?;
    let is_one_file = !args.file.is_dir() && sources.iter().all(|it| it.name == sources[0].name);
    let (schema, text) = link(sources, &args.file)?;
    let stem = args.file.file_stem().unwrap_or_default().to_string_lossy();
    let default = if is_one_file {
        &*stem
    } else {
        &schema.schemas[0]
    };
    let name = args.name.as_deref().unwrap_or(default).to_ascii_lowercase();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_".contains(c);
    ensure!(
        !name.is_empty() && name.chars().all(is_plain),
        "`{name}` cannot name a schema; give a --name of letters, digits, - and _"
    );
    ensure!(
        stepwright_catalog::edition(&name).is_none(),
        "{shown} does not have the hash of the edition {name}; to add it as a schema of your own, \
         give another --name"
    );
    store_and_tell(&name, text.as_bytes())
}

fn store_and_tell(name: &str, text: &[u8]) -> Result<Status> {
    let told = store(name, text)?;
    write_stdout(|out| Ok(writeln!(out, "{told}")?))?;
    Ok(Status::Clean)
}

/// Writes a schema to the store, and gives a line that says so.
pub fn store(name: &str, text: &[u8]) -> Result<String> {
    let search = editions::search();
    let folder = search
        .store()
        .context("there is no cache folder; set STEPWRIGHT_CACHE_DIR")?;
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot create {}", folder.display()))?;
    let path = folder.join(format!("{name}.exp"));
    write_file(&path, |out| Ok(out.write_all(text)?))?;
    let path = path.display().to_string();
    Ok(format!("{name}: stored as {}", safe(&path)))
}
