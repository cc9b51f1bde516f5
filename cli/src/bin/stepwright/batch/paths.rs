//! The files that a call names.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use rustc_hash::FxHashSet;

const EXTENSIONS: [&str; 8] = [
    "stp", "step", "p21", "stpz", "stepz", "ifc", "ifczip", "zip",
];

/// The files to check, in an order that is the same on every machine.
///
/// A folder that cannot be listed stays in the list, to be reported as unreadable.
pub fn collect(paths: &[PathBuf], list: Option<&Path>) -> Result<Vec<PathBuf>> {
    let mut named = paths.to_vec();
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
            walk(path, &mut files);
        } else {
            files.push(path.clone());
        }
    }
    let mut seen = FxHashSet::default();
    files.retain(|path| seen.insert(path.clone()));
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

/// Names are ended by NUL if the list has one, as `find -print0` writes it, or else by line ends.
fn read_list(list: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut bytes = Vec::new();
    if list == "-" {
        std::io::stdin().read_to_end(&mut bytes)?;
    } else {
        bytes = fs::read(list)?;
    }
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    let ends: &[u8] = if bytes.contains(&0) { b"\0" } else { b"\r\n" };
    let names = bytes.split(|byte| ends.contains(byte));
    Ok(names.filter(|name| !name.is_empty()).map(path_of).collect())
}

#[cfg(unix)]
fn path_of(name: &[u8]) -> PathBuf {
    <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path_of(name: &[u8]) -> PathBuf {
    String::from_utf8_lossy(name).into_owned().into()
}

/// Links to folders are not followed, so the walk ends.
fn walk(folder: &Path, files: &mut Vec<PathBuf>) {
    let listing = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let Ok(mut entries) = listing else {
        files.push(folder.to_owned());
        return;
    };
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, files);
        } else if has_step_name(&entry.file_name().to_string_lossy())
            && fs::metadata(&path).ok().is_none_or(|found| found.is_file())
        {
            files.push(path);
        }
    }
}

fn has_step_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let extension = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.');
    // macOS leaves `._name` files of metadata beside the real ones.
    !name.starts_with("._") && extension.is_some_and(|(_, end)| EXTENSIONS.contains(&end))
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
