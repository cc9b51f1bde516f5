//! What can be learnt of a schema without compiling it.

use std::fs;
use std::path::PathBuf;

use memchr::memmem;
use rustc_hash::FxHashSet;
use stepwright_catalog::{Edition, Search};

/// A schema in the store or on the search path that is not a pinned edition.
#[derive(Debug)]
pub struct Added {
    /// The stem of its file.
    pub name: String,
    /// The name after SCHEMA.
    pub schema: String,
    pub path: PathBuf,
}

impl Added {
    /// Whether an entry of `FILE_SCHEMA` names it.
    pub fn is_named_by(&self, file_schema: &str) -> bool {
        word(file_schema.as_bytes()).eq_ignore_ascii_case(self.schema.as_bytes())
    }
}

/// In the order of the folders, then by name.
pub fn added(search: &Search) -> Vec<Added> {
    let mut found: Vec<Added> = Vec::new();
    for folder in search.folders() {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
        paths.retain(|path| path.extension().is_some_and(|end| end == "exp") && path.is_file());
        paths.sort();
        for path in paths {
            let name = path
                .file_stem()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned();
            if stepwright_catalog::edition(&name).is_none()
                && found.iter().all(|other| other.name != name)
                && let Some(schema) = fs::read(&path).ok().and_then(|text| schema_name(&text))
            {
                found.push(Added { name, schema, path });
            }
        }
    }
    found
}

/// The name of the first schema in EXPRESS text.
fn schema_name(text: &[u8]) -> Option<String> {
    let mut rest = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
    let (mut remarks, mut after_keyword) = (0_usize, false);
    loop {
        let length = match rest {
            [] => return None,
            [b'(', b'*', ..] => {
                remarks += 1;
                2
            }
            [b'*', b')', ..] if remarks > 0 => {
                remarks -= 1;
                2
            }
            [first, ..] if remarks > 0 || first.is_ascii_whitespace() => 1,
            [b'-', b'-', ..] => memchr::memchr(b'\n', rest)?,
            _ if after_keyword => return String::from_utf8(word(rest).to_vec()).ok(),
            _ if word(rest).eq_ignore_ascii_case(b"schema") => {
                after_keyword = true;
                word(rest).len()
            }
            _ => return None,
        };
        rest = &rest[length..];
    }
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
