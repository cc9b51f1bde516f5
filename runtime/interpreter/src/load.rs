//! From EXPRESS text to a program.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use sha2::{Digest, Sha256};
use stepwright_express::{Diagnostic, Severity, Source, compile};
use stepwright_rules::Program;

use crate::cache::Entry;
use crate::image;

/// The programs made so far, by the hash of their source.
static LOADED: Mutex<BTreeMap<String, &'static Program>> = Mutex::new(BTreeMap::new());

/// Compiles a long form, or several short forms, to a program that the interpreter runs.
///
/// With a `cache` folder, a later process starts from the stored result and parses nothing.
/// A program lasts as long as the process, as a compiled one does; loading the same text again
/// gives the same program.
pub fn load(sources: &[Source], cache: Option<&Path>) -> Result<&'static Program, LoadError> {
    load_named(&hash(sources), cache, || Ok(Cow::Borrowed(sources)))
}

/// As [`load`], for a text whose SHA-256 is known beforehand. Once it is cached, it is not read.
///
/// `read` must give the text that has this hash, or fail.
pub fn load_pinned<E: From<LoadError>>(
    sha256: &str,
    cache: Option<&Path>,
    read: impl FnOnce() -> Result<Source, E>,
) -> Result<&'static Program, E> {
    load_named(sha256, cache, || Ok(Cow::Owned(vec![read()?])))
}

fn load_named<'s, E: From<LoadError>>(
    hash: &str,
    cache: Option<&Path>,
    sources: impl FnOnce() -> Result<Cow<'s, [Source]>, E>,
) -> Result<&'static Program, E> {
    let mut loaded = LOADED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(program) = loaded.get(hash) {
        return Ok(program);
    }
    let entry = cache.map(|folder| Entry::new(folder, hash));
    let program = match entry.as_ref().and_then(Entry::read).and_then(image::decode) {
        Some(cached) => cached,
        None => {
            let compilation = compile(&sources()?);
            let Some(schema) = compilation.schema else {
                return Err(LoadError(compilation.diagnostics).into());
            };
            let image = image::encode(&schema);
            if let Some(entry) = entry {
                entry.write(&image);
            }
            image::decode(image.leak()).expect("an image that was just encoded can be decoded")
        }
    };
    let program = Box::leak(Box::new(program));
    loaded.insert(hash.to_owned(), program);
    Ok(program)
}

fn hash(sources: &[Source]) -> String {
    let mut hasher = Sha256::new();
    for source in sources {
        hasher.update((source.text.len() as u64).to_le_bytes());
        hasher.update(source.text.as_bytes());
    }
    format!("{:x}", hasher.finalize())
}

/// A schema that does not compile. It prints each error with its place and source line.
#[derive(Debug, Clone)]
pub struct LoadError(Vec<Diagnostic>);

impl LoadError {
    /// The compiler's errors and warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for LoadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the schema does not compile")?;
        let mut errors = self
            .0
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error);
        errors.try_for_each(|error| write!(f, "\n{error}"))
    }
}

impl std::error::Error for LoadError {}
