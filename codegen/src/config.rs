//! The options, and the entry point for build scripts.

use std::path::{Path, PathBuf};
use std::{env, fs};

use stepwright_express::Loader;
use stepwright_express::ir::Schema;

use crate::bindings::Spellings;
use crate::{Error, modules};

/// What to generate. The default is every type and every rule.
#[derive(Debug, Clone)]
#[must_use]
pub struct Config {
    pub(crate) entities: Vec<String>,
    pub(crate) types: bool,
    pub(crate) rules: bool,
    pub(crate) standard_traits: bool,
    /// Gives `Debug` and `PartialEq` to the defined types of simple values even without
    /// `standard_traits`. A schema has few of them, and `assert_eq!` on a name needs both.
    pub(crate) plain_value_traits: bool,
    pub(crate) typed_forms: bool,
    pub(crate) keep_word_breaks: bool,
    /// Each with the EXPRESS name that it is for, or `.`.
    pub(crate) type_attributes: Vec<(String, String)>,
    includes: Vec<PathBuf>,
    out_dir: Option<PathBuf>,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            entities: Vec::new(),
            types: true,
            rules: true,
            standard_traits: true,
            plain_value_traits: false,
            typed_forms: false,
            keep_word_breaks: false,
            type_attributes: Vec::new(),
            includes: Vec::new(),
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

    /// Whether the types implement `Debug` and `PartialEq`, and entities also `Eq`, `Ord`, `Hash`
    /// and `Display`. Without them a large schema compiles faster; `.instance()` always has them.
    pub fn standard_traits(mut self, implement: bool) -> Self {
        self.standard_traits = implement;
        self
    }

    /// Whether to generate the module `typed`, and `TryFrom` of each view for its `owned` and its
    /// `typed` form. It is off by default, as a large schema takes much longer to compile with it.
    ///
    /// A `typed` form refers to other instances by `Ref<T>`. `upcast` turns a reference into one
    /// to a supertype, or to a SELECT that admits it:
    ///
    /// ```
    /// # mod workshop { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/workshop.rs")); }
    /// # use stepwright_model::{Document, Header, Logical};
    /// # use workshop::typed::{Kit, Loaned, Setting, Tool};
    /// # let mut file = Document::new(Header::new("WORKSHOP"));
    /// // A kit's parts are items, and a tool is an item.
    /// let saw = file.insert(Tool { name: "saw".into(), coating: None, width: 1.0, sharp: Logical::True });
    /// file.insert(Kit { parts: vec![saw.upcast()], setup: Setting::Size(2.0), extra: None });
    /// ```
    ///
    /// Any other entity is refused:
    ///
    /// ```compile_fail,E0277
    /// # mod workshop { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/workshop.rs")); }
    /// # use stepwright_model::{Document, Header, Logical};
    /// # use workshop::typed::{Kit, Loaned, Setting, Tool};
    /// # let mut file = Document::new(Header::new("WORKSHOP"));
    /// let loan = file.insert(Loaned { name: "Ada".into() });
    /// file.insert(Kit { parts: vec![loan.upcast()], setup: Setting::Size(2.0), extra: None });
    /// ```
    pub fn typed_forms(mut self, generate: bool) -> Self {
        self.typed_forms = generate;
        self
    }

    /// Whether a capital inside a name starts a word, as an underscore does. With this,
    /// `IfcWall.GlobalId` is `IfcWall::global_id`; by default it is `Ifcwall::globalid`.
    pub fn keep_word_breaks(mut self, keep: bool) -> Self {
        self.keep_word_breaks = keep;
        self
    }

    /// Puts an attribute on generated types that own their data: the `owned` and `typed` forms,
    /// and enumerations. `path` is the EXPRESS name of an entity or a type, or `.` for all.
    ///
    /// To derive serde, turn on the feature `serde` of `stepwright-model`.
    ///
    /// ```
    /// let config = stepwright_codegen::Config::new()
    ///     .type_attribute(".", "#[derive(serde::Serialize, serde::Deserialize)]")
    ///     .type_attribute("book", "#[derive(Default)]");
    /// ```
    pub fn type_attribute(mut self, path: impl AsRef<str>, attribute: impl AsRef<str>) -> Self {
        self.type_attributes
            .push((path.as_ref().to_owned(), attribute.as_ref().to_owned()));
        self
    }

    /// Searches these folders, to any depth, for the schemas that a short form needs.
    pub fn includes(mut self, folders: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        (self.includes).extend(folders.into_iter().map(|it| it.as_ref().to_owned()));
        self
    }

    /// The folder that [`Config::compile`] writes to, instead of `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        self.out_dir = Some(folder.into());
        self
    }

    /// Compiles a long form, or short forms with the main one first, to `SCHEMA_NAME.rs`. A
    /// folder stands for the `.exp` files in it, to any depth.
    ///
    /// In a build script, this tells Cargo to run it again when one of the files changes.
    ///
    /// # Errors
    /// If a schema has errors, an entity is unknown, or the file cannot be written.
    pub fn compile(&self, files: &[impl AsRef<Path>]) -> Result<(), Error> {
        let cargo_dir = env::var_os("OUT_DIR").map(PathBuf::from);
        if cargo_dir.is_some() && env::var_os("TARGET").is_some() {
            let includes = self.includes.iter().map(PathBuf::as_path);
            for path in files.iter().map(AsRef::as_ref).chain(includes) {
                println!("cargo::rerun-if-changed={}", path.display());
            }
        }
        let folder = self.out_dir.clone().or(cargo_dir).ok_or(Error::NoOutDir)?;
        let (schema, spellings) = self.load(files)?;
        let path = folder.join(format!("{}.rs", crate::schema_name(&schema)));
        write(&path, &self.generate(&schema, &spellings)?)
    }

    /// The code for a resolved schema, fit for `include!`.
    pub(crate) fn generate(&self, schema: &Schema, spellings: &Spellings) -> Result<String, Error> {
        let modules = modules::generate(schema, spellings, self)?;
        Ok(modules::root(self, &modules, |module| {
            format!(" {{\n{}}}", module.body)
        }))
    }

    pub(crate) fn load(&self, files: &[impl AsRef<Path>]) -> Result<(Schema, Spellings), Error> {
        let unreadable = |path: &Path, source| Error::Read {
            path: path.to_owned(),
            source,
        };
        let mut loader = Loader::new();
        for path in files.iter().map(AsRef::as_ref) {
            loader.add(path).map_err(|why| unreadable(path, why))?;
        }
        for path in &self.includes {
            loader.include(path).map_err(|why| unreadable(path, why))?;
        }
        let sources = loader
            .needed()
            .map_err(|why| Error::Schema(why.to_string()))?;
        let mut compilation = stepwright_express::compile(&sources);
        let schema = compilation.schema.take().ok_or_else(|| {
            let errors: Vec<_> = compilation.errors().map(ToString::to_string).collect();
            Error::Schema(errors.join("\n"))
        })?;
        Ok((schema, Spellings::of(&sources)))
    }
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
