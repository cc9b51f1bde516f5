//! Which schema a file is checked against, and by which engine.

mod choose;
pub mod scan;
mod sources;
mod unchecked;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::Result;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use stepwright_catalog::{Edition, Search};
use stepwright_express::Source;
use stepwright_model::Store;
use stepwright_model::schema::Dictionary;
use stepwright_rules::Program;

pub use choose::Choice;
pub use unchecked::short_name_advice;

/// What runs the rules of a schema. Both give the same findings.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// Rust that was generated for the build.
    Compiled,
    /// The interpreter.
    Interpreted,
}

impl Engine {
    /// The name used in reports.
    pub fn name(self) -> &'static str {
        match self {
            Self::Compiled => "compiled",
            Self::Interpreted => "interpreted",
        }
    }
}

/// A schema that is ready to run.
#[derive(Debug, Clone)]
pub struct Schema {
    pub name: String,
    /// What selects it after `--schema`.
    pub argument: String,
    pub edition: Option<&'static Edition>,
    pub program: &'static Program,
}

impl Schema {
    pub fn engine(&self) -> Engine {
        if self.program.is_compiled() {
            Engine::Compiled
        } else {
            Engine::Interpreted
        }
    }
}

/// Puts a missing edition in the store, and tells whether it did. Only the binary has one, since
/// the libraries use no network.
pub trait Fetch: std::fmt::Debug + Send + Sync {
    fn fetch(&self, edition: &'static Edition) -> bool;
}

/// The folders that hold schemas. Without a search path, that of the build stands in.
pub fn search() -> Search {
    let search = Search::from_env();
    match option_env!("STEPWRIGHT_SCHEMA_PATH") {
        Some(built) if std::env::var_os("STEPWRIGHT_SCHEMA_PATH").is_none() => {
            let folders = std::env::split_paths(built).filter(|folder| folder.is_absolute());
            Search::new(folders.collect(), search.store().map(Path::to_owned))
        }
        _ => search,
    }
}

/// The compiled dictionary that is nearest to a file's edition, for the common binding.
pub fn dictionary_for(store: &Store) -> Option<&'static Dictionary> {
    let schemas = &store.header().schemas;
    let declared = schemas
        .iter()
        .find_map(|s| stepwright_catalog::declared(s))?;
    let mut nearest = declared.edition.nearest();
    let compiled = nearest.find_map(|edition| stepwright_editions::compiled(edition.name))?;
    Some(compiled.dictionary)
}

/// Loads each schema at most once in a run. Its clones share what it has loaded.
#[derive(Debug, Clone)]
pub struct Schemas {
    search: Search,
    interpret: bool,
    /// The folders that hold what short forms need.
    includes: Vec<PathBuf>,
    fetch: Option<Arc<dyn Fetch>>,
    fetched: Memo<()>,
    in_includes: Memo<Option<Result<Schema, String>>>,
    loaded: Memo<Result<Schema, String>>,
    entities: Memo<Arc<FxHashSet<String>>>,
    added: Arc<OnceLock<Vec<scan::Added>>>,
}

impl Schemas {
    /// With `interpret`, even a compiled edition runs in the interpreter.
    pub fn new(interpret: bool) -> Self {
        Self {
            search: search(),
            interpret,
            includes: Vec::new(),
            fetch: None,
            fetched: Memo::default(),
            in_includes: Memo::default(),
            loaded: Memo::default(),
            entities: Memo::default(),
            added: Arc::default(),
        }
    }

    /// Those of the whole process, so that default options cost nothing to make for each file.
    pub fn shared() -> Self {
        static SHARED: OnceLock<Schemas> = OnceLock::new();
        SHARED.get_or_init(|| Self::new(false)).clone()
    }

    /// The schemas in the folders that are not a pinned edition.
    pub fn added(&self) -> &[scan::Added] {
        self.added.get_or_init(|| scan::added(&self.search))
    }

    /// Also searches these folders for the schemas that short forms need.
    #[must_use]
    pub fn including(mut self, folders: impl IntoIterator<Item = impl AsRef<Path>>) -> Self {
        (self.includes).extend(folders.into_iter().map(|it| it.as_ref().to_owned()));
        self.in_includes = Memo::default();
        self
    }

    /// Calls `fetch`, at most once for each edition, when a file needs one that is missing.
    #[must_use]
    pub fn fetching(mut self, fetch: impl Fetch + 'static) -> Self {
        self.fetch = Some(Arc::new(fetch));
        self
    }

    /// As [`edition`](Self::edition), but a missing one may be fetched.
    fn obtain(&self, edition: &'static Edition) -> Result<Schema, String> {
        let loaded = self.edition(edition);
        let Some(fetch) = self.fetch.as_ref().filter(|_| loaded.is_err()) else {
            return loaded;
        };
        self.fetched.get(edition.name, || {
            if fetch.fetch(edition) {
                self.loaded.forget(edition.name);
            }
        });
        self.edition(edition)
    }

    pub fn edition(&self, edition: &'static Edition) -> Result<Schema, String> {
        self.loaded.get(edition.name, || {
            let program = match stepwright_editions::compiled(edition.name) {
                Some(compiled) if !self.interpret => Ok(compiled.program),
                Some(compiled) => interpret(&[Source::new(edition.name, compiled.express)]),
                None => self.interpret_stored(edition),
            };
            Ok(Schema {
                name: edition.name.to_owned(),
                argument: edition.name.to_owned(),
                edition: Some(edition),
                program: program.map_err(|error| format!("{error:#}"))?,
            })
        })
    }

    fn interpret_stored(&self, edition: &'static Edition) -> Result<&'static Program> {
        let read = || Ok(Source::new(edition.name, self.search.load(edition)?.text));
        // The cache saves reading the file, but does not stand in for one that is gone.
        let file = edition.file_name();
        let is_stored = self.search.folders().any(|at| at.join(&file).is_file());
        let cache = cache_folder().filter(|_| is_stored);
        stepwright_interpreter::load_pinned(edition.sha256, cache.as_deref(), read)
    }

    pub fn load_added(&self, added: &scan::Added) -> Result<Schema, String> {
        self.loaded.get(&added.name, || {
            let source = Source::read(&added.path).map_err(anyhow::Error::from);
            let program = source.and_then(|source| interpret(&[source]));
            Ok(Schema {
                name: added.name.clone(),
                argument: added.name.clone(),
                edition: None,
                program: program.map_err(|error| format!("{}: {error:#}", added.path.display()))?,
            })
        })
    }
}

pub fn interpret(sources: &[Source]) -> Result<&'static Program> {
    Ok(stepwright_interpreter::load(
        sources,
        cache_folder().as_deref(),
    )?)
}

fn cache_folder() -> Option<PathBuf> {
    Some(stepwright_catalog::cache_dir()?.join("ir"))
}

/// Values by name. Threads that want the same one wait for it; the others go on.
#[derive(Debug, Clone)]
struct Memo<T>(Arc<Mutex<FxHashMap<String, Arc<OnceLock<T>>>>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T: Clone> Memo<T> {
    fn get(&self, name: &str, make: impl FnOnce() -> T) -> T {
        let mut cells = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let cell = cells.entry(name.to_owned()).or_default().clone();
        drop(cells);
        cell.get_or_init(make).clone()
    }

    fn forget(&self, name: &str) {
        let mut cells = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        cells.remove(name);
    }
}
