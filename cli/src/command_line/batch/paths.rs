//! The files that a call names.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashSet;
use stepwright::internal::folders::EXTENSIONS;
use stepwright::model::{inputs, text_file};

use crate::input::file_behind;

/// The files to check, in an order that is the same on every machine.
///
/// A folder that cannot be listed stays in the list, to be reported as unreadable.
pub fn collect(paths: &[PathBuf], list: Option<&Path>) -> Result<Vec<PathBuf>> {
    let mut named: Vec<_> = paths.iter().flat_map(|path| expand(path)).collect();
    if let Some(list) = list {
        ensure!(
            list != "-" || !paths.iter().any(|path| path == "-"),
            "standard input cannot be both a file to check and the list of files"
        );
        let listed = read_list(list);
        named.extend(listed.with_context(|| format!("cannot read {}", list.display()))?);
    }
    let mut files = Vec::new();
    for path in &named {
        if path != "-" && path.is_dir() {
            files.extend(stepwright::step_files(path));
        } else {
            files.push(path.clone());
        }
    }
    let mut seen = FxHashSet::default();
    files.retain(|path| seen.insert(path.clone()));
    // Now, so that a run that would write over one of them fails before it starts.
    files
        .iter()
        .for_each(|path| inputs::protect(file_behind(path)));
    match (files.is_empty(), named.first()) {
        (false, _) => Ok(files),
        (true, None) => bail!("the list of files is empty"),
        (true, Some(folder)) => bail!(
            "no STEP file in {}: looked for .{}, with or without .gz",
            folder.display(),
            EXTENSIONS.join(", .")
        ),
    }
}

/// What a pattern such as `*.stp` matches, since the shells of Windows pass it on as it is.
/// A name that exists, or that matches nothing, stands for itself.
pub fn expand(path: &Path) -> Vec<PathBuf> {
    let options = glob::MatchOptions {
        case_sensitive: !cfg!(windows),
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    let matches: Vec<_> = (path.to_str())
        .filter(|name| name.contains(['*', '?']) && !path.exists())
        // To Windows, brackets are plain letters.
        .and_then(|name| glob::glob_with(&name.replace('[', "[[]"), options).ok())
        .into_iter()
        .flatten()
        .map(|found| found.unwrap_or_else(|error| error.path().to_owned()))
        .collect();
    if matches.is_empty() {
        return vec![path.to_owned()];
    }
    matches
}

/// Names are ended by NUL if the list has one, as `find -print0` writes it, or else by line ends.
fn read_list(list: &Path) -> Result<Vec<PathBuf>> {
    inputs::protect(file_behind(list));
    let mut bytes = Vec::new();
    if list == "-" {
        io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = fs::read(list)?;
    }
    let bytes = text_file::to_utf8(bytes)?;
    if !bytes.contains(&0) {
        let lines = bytes.split(|byte| b"\r\n\x1A".contains(byte));
        return Ok(lines.filter_map(path_on_line).collect());
    }
    let names = bytes.split(|byte| *byte == 0);
    let names: Vec<_> = names.filter(|name| !name.is_empty()).collect();
    // UTF-16 that was not recognised falls apart into letters, and `/` would be the whole disk.
    let letters = names.iter().filter(|name| name.len() == 1).count();
    ensure!(
        letters < 4 || 2 * letters < names.len(),
        "it seems to be UTF-16 without a byte-order mark; save it as UTF-8"
    );
    Ok(names.into_iter().map(path_of).collect())
}

/// Blanks around a name, and the quotes that Windows copies with it, count only if a file has them.
fn path_on_line(line: &[u8]) -> Option<PathBuf> {
    let name = match line.trim_ascii() {
        [] => return None,
        [b'"', name @ .., b'"'] | name => name,
    };
    let is_exact = name.len() < line.len() && path_of(line).exists();
    Some(path_of(if is_exact { line } else { name }))
}

#[cfg(unix)]
fn path_of(name: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path_of(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).into_owned().into()
}

/// One of several equal shares of a batch.
#[derive(Debug, Clone, Copy)]
pub struct Shard {
    number: usize,
    count: usize,
}

impl Shard {
    /// Deals the files out by name, so that the order in which they were given does not matter.
    pub fn take(self, mut files: Vec<PathBuf>) -> Vec<PathBuf> {
        files.sort();
        let from_first = files.into_iter().skip(self.number - 1);
        from_first.step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parts = text.split_once('/');
        match parts.map(|(number, count)| (number.parse(), count.parse())) {
            Some((Ok(number), Ok(count))) if (1..=count).contains(&number) => {
                Ok(Self { number, count })
            }
            _ => Err("expected I/N with I from 1 to N, such as 3/8"),
        }
    }
}
