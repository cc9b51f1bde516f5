//! One file of EXPRESS text, in whatever encoding it was saved.

use std::io;
use std::path::Path;

use crate::syntax::scan;

/// One file of EXPRESS text, with one or more schemas in it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    /// What diagnostics call it.
    pub name: String,
    /// Its text.
    pub text: String,
}

impl Source {
    /// A source from text in memory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }

    /// A source from UTF-8 or UTF-16, with or without a byte-order mark. Anything else is taken
    /// as Latin-1, which old remarks often are.
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        // EXPRESS starts with an ASCII character, so a zero byte tells UTF-16 without a mark.
        let text = match &bytes[..] {
            [0xff, 0xfe, rest @ ..] | rest @ [1..=0x7f, 0, ..] => utf_16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] | rest @ [0, 1..=0x7f, ..] => utf_16(rest, u16::from_be_bytes),
            [0xef, 0xbb, 0xbf, rest @ ..] => utf_8_or_latin_1(rest.to_vec()),
            _ => utf_8_or_latin_1(bytes),
        };
        Self::new(name, text)
    }

    /// Reads a file, as [`Source::from_bytes`] does.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Ok(Self::from_bytes(
            path.display().to_string(),
            std::fs::read(path)?,
        ))
    }

    /// The name of the main schema as it is written, found without parsing.
    #[doc(hidden)]
    pub fn main_schema(&self) -> Option<&str> {
        let headings = scan::headings(&self.text);
        let is_interfaced = |name| headings.iter().any(|it| it.interfaced.contains(name));
        let main = headings.iter().find(|it| !is_interfaced(&it.name));
        let heading = &self.text[main.or(headings.first())?.start..];
        Some(&heading[scan::tokens(heading).nth(1)?])
    }
}

fn utf_16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
    String::from_utf16_lossy(&units)
}

fn utf_8_or_latin_1(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}
