//! What can be learnt of a schema without compiling it.

use std::fs;
use std::path::PathBuf;

use memchr::memmem;
use rustc_hash::FxHashSet;
use stepwright_catalog::{Edition, Search};
use stepwright_express::Source;
use stepwright_slices::Order;

/// A schema in the store or on the search path that is not a pinned edition.
#[derive(Debug)]
pub struct Added {
    /// The stem of its file.
    pub name: String,
    /// The name after SCHEMA.
    pub schema: String,
    pub path: PathBuf,
    /// Whether `schema add` put it there. A folder on the search path may hold anything.
    pub is_in_store: bool,
    /// Whether it is a pinned edition under another name.
    pub is_copy: bool,
}

impl Added {
    /// Whether an entry of `FILE_SCHEMA` names it.
    pub fn is_named_by(&self, file_schema: &str) -> bool {
        schema_name(file_schema).eq_ignore_ascii_case(&self.schema)
    }
}

/// In the order of the folders, then by name.
pub fn added(search: &Search) -> Vec<Added> {
    let mut found: Vec<Added> = Vec::new();
    for folder in search.folders() {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|end| end == "exp") && path.is_file());
        paths.order();
        for path in paths {
            let name = path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            if stepwright_catalog::edition(&name).is_none()
                && found.iter().all(|other| other.name != name)
                && let Ok(source) = Source::read(&path)
                && let Some(schema) = source.main_schema()
            {
                let is_known = stepwright_catalog::declared(schema).is_some();
                found.push(Added {
                    name,
                    schema: schema.to_owned(),
                    path,
                    is_in_store: search.store() == Some(folder),
                    is_copy: is_known
                        && stepwright_catalog::identify(source.text.as_bytes()).is_some(),
                });
            }
        }
    }
    found
}

/// The lower-case name in an entry of `FILE_SCHEMA`.
pub fn schema_name(file_schema: &str) -> String {
    String::from_utf8_lossy(word(file_schema.as_bytes())).to_ascii_lowercase()
}

/// The lower-case entity names of a pinned edition; none if it is not at hand.
///
/// They only serve a hint, so the text is neither parsed nor verified.
pub fn entities(search: &Search, edition: &Edition) -> FxHashSet<String> {
    let mut files = search
        .folders()
        .map(|folder| folder.join(edition.file_name()));
    let text = files
        .find_map(|path| fs::read(path).ok())
        .unwrap_or_default();
    let names = memmem::find_iter(&text, b"ENTITY ").map(|at| word(&text[at + 7..]));
    names
        .map(|name| String::from_utf8_lossy(name).to_ascii_lowercase())
        .collect()
}

fn word(text: &[u8]) -> &[u8] {
    let mut words = (text.trim_ascii_start()).split(|&b| !b.is_ascii_alphanumeric() && b != b'_');
    words.next().unwrap_or_default()
}
