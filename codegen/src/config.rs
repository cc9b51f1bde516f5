//! The options, and the entry point for build scripts.

use std::path::{Path, PathBuf};
use std::{env, fs};

use stepwright_express::Source;
use stepwright_express::ir::Schema;

use crate::{Error, modules};

/// What to generate. The default is everything.
#[derive(Debug, Clone)]
#[must_use]
pub struct Config {
    pub(crate) entities: Vec<String>,
    pub(crate) types: bool,
    pub(crate) rules: bool,
    pub(crate) standard_traits: bool,
    out_dir: Option<PathBuf>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            entities: Vec::new(),
            types: true,
            rules: true,
            standard_traits: true,
            out_dir: None,
        }
    }
}

impl Config {
    /// Types for all entities, and all rules.
    pub fn new() -> Self {
        Self::default()
    }

    /// Generates types only for these entities, their supertypes, and what their explicit
    /// attributes refer to.
    ///
    /// The dictionary and the rules stay whole, so every file is bound and checked as before,
    /// and an instance of a subtype that is left out is still seen as its supertype.
    pub fn entities(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.entities.extend(names.into_iter().map(Into::into));
        self
    }

    /// Whether to generate the rules and derived attributes. They need `stepwright-rules`.
    pub fn rules(mut self, generate: bool) -> Self {
        self.rules = generate;
        self
    }

    /// Whether to generate Rust types. A program that only validates needs none.
    pub fn types(mut self, generate: bool) -> Self {
        self.types = generate;
        self
    }

    /// Whether the types implement `Debug` and `PartialEq`, and entities also `Eq`, `Ord` and
    /// `Hash`. Without them a large schema compiles faster; `.instance()` always has them.
    pub fn standard_traits(mut self, implement: bool) -> Self {
        self.standard_traits = implement;
        self
    }

    /// The folder that [`Config::compile`] writes to, instead of `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Compiles a long form, or short forms with the main one first, to `SCHEMA_NAME.rs`.
    ///
    /// In a build script, this tells Cargo to run it again when one of the files changes.
    ///
    /// # Errors
    /// If a schema has errors, an entity is unknown, or the file cannot be written.
    pub fn compile(&self, files: &[impl AsRef<Path>]) -> Result<(), Error> {
        let cargo_dir = env::var_os("OUT_DIR").map(PathBuf::from);
        if cargo_dir.is_some() && env::var_os("TARGET").is_some() {
            for file in files {
                println!("cargo::rerun-if-changed={}", file.as_ref().display());
            }
        }
        let folder = self.out_dir.clone().or(cargo_dir).ok_or(Error::NoOutDir)?;
        let schema = load(files)?;
        let path = folder.join(format!("{}.rs", crate::schema_name(&schema)));
        write(&path, &self.generate(&schema)?)
    }

    /// The code for a resolved schema, fit for `include!`.
    #[doc(hidden)]
    pub fn generate(&self, schema: &Schema) -> Result<String, Error> {
        let modules = modules::generate(schema, self)?;
        Ok(modules::root(self, &modules, |module| {
            format!(" {{\n{}}}", module.body)
        }))
    }
}

pub(crate) fn load(files: &[impl AsRef<Path>]) -> Result<Schema, Error> {
    let read = |path: &Path| {
        Source::read(path)
            .map_err(|error| Error::Schema(format!("cannot read {}: {error}", path.display())))
    };
    let sources: Vec<_> = files
        .iter()
        .map(|file| read(file.as_ref()))
        .collect::<Result<_, _>>()?;
    let mut compilation = stepwright_express::compile(&sources);
    compilation.schema.take().ok_or_else(|| {
        let errors: Vec<_> = compilation.errors().map(ToString::to_string).collect();
        Error::Schema(errors.join("\n"))
    })
}

/// Replaces a file whole, and leaves one alone that would not change.
pub(crate) fn write(path: &Path, text: &str) -> Result<(), Error> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    let partial = path.with_extension(format!("{}.partial", std::process::id()));
    (path.parent().map_or(Ok(()), fs::create_dir_all))
        .and_then(|()| fs::write(&partial, text))
        .and_then(|()| fs::rename(&partial, path))
        .map_err(|source| {
            let _ = fs::remove_file(&partial);
            Error::Write {
                path: path.to_owned(),
                source,
            }
        })
}
