//! `stepwright generate`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use stepwright::internal::editions::{Schemas, search};
use stepwright_codegen::{Config, Package, Runtime};

use super::schema::Includes;
use crate::Status;
use crate::terminal::inform;

/// Generate a Rust crate from EXPRESS schemas
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  stepwright generate ap242e3.exp -o ap242
  stepwright generate main.exp --include resources -o shapes --no-rules
  stepwright generate ap214e3.exp -o bom --only product,next_assembly_usage_occurrence
  stepwright generate ifc4.exp -o ifc --keep-word-breaks --type-attribute '.=#[derive(serde::Serialize)]'")]
pub struct Args {
    /// A long form, or files and folders of short forms; a name from `schema list` also does
    #[arg(required = true, value_name = "SCHEMA.exp")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    includes: Includes,
    /// The folder of the crate
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Types only for these entities and what they need
    #[arg(
        long,
        visible_alias = "entities",
        value_name = "ENTITY",
        value_delimiter = ','
    )]
    only: Vec<String>,
    /// Leave out the rules and derived attributes
    #[arg(long)]
    no_rules: bool,
    /// Leave out Debug, PartialEq and the like, to compile faster
    #[arg(long)]
    no_traits: bool,
    /// Add the module `typed`, whose references carry their entity type, and conversions from views
    #[arg(long)]
    typed: bool,
    /// Keep the word breaks of names in mixed case: IfcWall and global_id, not Ifcwall and globalid
    #[arg(long)]
    keep_word_breaks: bool,
    /// Put a Rust attribute on the owned forms and enumerations of this name, or of all with `.`
    #[arg(long, value_name = "NAME=ATTRIBUTE", value_parser = name_and_attribute)]
    type_attribute: Vec<(String, String)>,
    /// The name of the crate [default: the schema's]
    #[arg(long)]
    name: Option<String>,
    /// Where the crate finds stepwright's runtime: a checkout, a git URL or `registry`
    /// [default: the checkout that this program was built from, if it is there, else `registry`]
    #[arg(long, value_name = "DIR|URL")]
    runtime: Option<String>,
    /// Replace files that an earlier run did not write
    #[arg(long)]
    force: bool,
}

pub fn run(args: Args) -> Result<Status> {
    let runtime = runtime(args.runtime.as_deref())?;
    let copies = tempfile::tempdir()?;
    let files: Vec<_> = args
        .schemas
        .iter()
        .map(|schema| schema_file(schema, copies.path()))
        .collect::<Result<_>>()?;
    let mut config = Config::new()
        .includes(&args.includes.include)
        .entities(args.only)
        .rules(!args.no_rules)
        .standard_traits(!args.no_traits)
        .typed_forms(args.typed)
        .keep_word_breaks(args.keep_word_breaks);
    for (name, attribute) in args.type_attribute {
        config = config.type_attribute(name, attribute);
    }
    let package = config
        .package(&files, args.name.as_deref(), &runtime)
        .map_err(message)?;
    for (file, _) in &package.files {
        let path = args.output.join(file);
        if path.exists() && !args.force && !Package::is_generated(&path) {
            bail!(
                "{} was not generated; choose another folder, or pass --force to replace it",
                path.display()
            );
        }
    }
    package.write(&args.output).map_err(message)?;
    inform(format!(
        "wrote the crate {} to {}",
        package.name,
        args.output.display()
    ));
    if package.has_mixed_case && !args.keep_word_breaks {
        inform(
            "the schema has names in mixed case; --keep-word-breaks keeps their words apart in Rust",
        );
    }
    Ok(Status::Clean)
}

/// The generator's message already has the cause, which its `source` would repeat.
fn message(error: stepwright_codegen::Error) -> anyhow::Error {
    anyhow!("{error}")
}

fn name_and_attribute(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((name, attribute)) if attribute.starts_with("#[") && attribute.ends_with(']') => {
            Ok((name.to_owned(), attribute.to_owned()))
        }
        _ => Err("write it as in `.=#[derive(serde::Serialize)]`"),
    }
}

/// The file itself, or that of the edition or added schema which it names. A compiled one is put in `copies`.
fn schema_file(schema: &Path, copies: &Path) -> Result<PathBuf> {
    let named = schema.to_str().and_then(stepwright_catalog::edition);
    let Some(edition) = named.filter(|_| !schema.is_file()) else {
        let schemas = Schemas::new(false);
        let added = schemas.added_as(schema);
        return Ok(added.map_or(schema, |added| &added.path).to_owned());
    };
    let Some(compiled) = stepwright_editions::compiled(edition.name) else {
        return Ok(search().load(edition)?.path);
    };
    let copy = copies.join(edition.file_name());
    std::fs::write(&copy, compiled.express)?;
    Ok(copy)
}

fn runtime(given: Option<&str>) -> Result<Runtime> {
    let is_checkout = |root: &Path| root.join("runtime/model/Cargo.toml").is_file();
    Ok(match given {
        None => match Path::new(env!("CARGO_MANIFEST_DIR")).parent() {
            Some(root) if is_checkout(root) => Runtime::Checkout(root.to_owned()),
            _ => Runtime::Registry,
        },
        Some("registry") => Runtime::Registry,
        Some(url) if url.contains("://") => Runtime::Git(url.to_owned()),
        Some(folder) => {
            let root =
                std::path::absolute(folder).with_context(|| format!("cannot find {folder}"))?;
            ensure!(
                is_checkout(&root),
                "{folder} is not a checkout of stepwright, a git URL or `registry`"
            );
            Runtime::Checkout(root)
        }
    })
}
