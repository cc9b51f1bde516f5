//! Reads the text files beside the models, such as lists, baselines and TOML, as editors and
//! shells save them.

use std::io;
use std::path::Path;

use super::encoding::from_unicode;
use crate::store::Lines;

/// The content of a text file, as [`decode`] gives it. The file counts as an input of the run.
pub fn read(path: &Path) -> io::Result<String> {
    crate::inputs::protect(path);
    decode(std::fs::read(path)?)
}

/// Text in UTF-8, UTF-16 or UTF-32, with `\n` for every line end and no end-of-file mark of DOS.
pub fn decode(bytes: Vec<u8>) -> io::Result<String> {
    let text = String::from_utf8(to_utf8(bytes)?).map_err(|error| {
        let line = Lines::count(error.as_bytes(), error.utf8_error().valid_up_to());
        invalid(format!(
            "line {line} is not UTF-8; save the file as UTF-8 or UTF-16"
        ))
    })?;
    let text = text.trim_end_matches(['\u{1A}', '\0']);
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Takes off a byte-order mark and converts UTF-16 and UTF-32. Other bytes stay as they are, as
/// the names of files must.
pub fn to_utf8(bytes: Vec<u8>) -> io::Result<Vec<u8>> {
    let (bytes, _) = from_unicode(bytes).map_err(|error| invalid(error.to_string()))?;
    Ok(bytes)
}

fn invalid(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
