//! The short names that ISO 10303-21 lets a file use for its entities and types.

use std::io;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashMap;

/// A table of short names, such as `CRTPNT` for `CARTESIAN_POINT`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct ShortNames(Arc<FxHashMap<Box<[u8]>, Box<str>>>);

impl ShortNames {
    pub fn read(path: &Path) -> io::Result<Self> {
        let table = super::text_file::read(path).and_then(|text| Self::parse(&text));
        table.map_err(|error| {
            let why = format!("the table of short names {}: {error}", path.display());
            io::Error::new(error.kind(), why)
        })
    }

    /// Reads lines that start with a long and a short name, in either order, between commas,
    /// semicolons or blanks. Further columns are ignored, and so are lines that start with `#`.
    fn parse(text: &str) -> io::Result<Self> {
        let invalid = |why: String| Err(io::Error::new(io::ErrorKind::InvalidData, why));
        let is_name = |word: &str| {
            word.starts_with(|c: char| c.is_ascii_alphabetic())
                && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let mut table = FxHashMap::default();
        for (number, line) in (1..).zip(text.to_ascii_uppercase().lines()) {
            let words = line.split(|c: char| c.is_whitespace() || ",;|\"'".contains(c));
            let mut words = words.filter(|word| !word.is_empty());
            let (short, long) = match (words.next(), words.next()) {
                (Some(a), Some(b)) if !is_name(a) || !is_name(b) => continue,
                (Some(a), Some(b)) if a.len() < b.len() => (a, b),
                (Some(a), Some(b)) => (b, a),
                _ => continue,
            };
            let earlier: Option<Box<str>> = table.insert(short.as_bytes().into(), long.into());
            if let Some(other) = earlier.filter(|other| **other != *long) {
                return invalid(format!(
                    "line {number}: {short} is short for both {other} and {long}"
                ));
            }
        }
        if table.is_empty() {
            return invalid("no line is a pair of names such as CARTESIAN_POINT,CRTPNT".to_owned());
        }
        Ok(Self(Arc::new(table)))
    }

    /// The long name for an upper-case keyword that is a short one.
    #[inline]
    pub fn long(&self, keyword: &[u8]) -> Option<&str> {
        self.0.get(keyword).map(|long| &**long)
    }
}
