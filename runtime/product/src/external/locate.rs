//! Finds the file that a reference names, without leaving the folder of the file that makes it.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::Failure;
use crate::assembly::ExternalFile;
use crate::{Context, faults, reason};

#[derive(Default)]
pub(super) struct Locator {
    /// For each folder searched, its files by lower-case name.
    listings: FxHashMap<PathBuf, FxHashMap<String, OsString>>,
}

impl Locator {
    /// The path that a reference means, and the same without symbolic links.
    pub fn locate(
        &mut self,
        cx: &Context<'_>,
        external: &ExternalFile<'_>,
    ) -> Result<(PathBuf, PathBuf), Failure> {
        let ExternalFile { name, location, .. } = *external;
        let missing = |reason| Failure::new(faults::EXTERNAL_MISSING, reason);
        let Some(parent) = &cx.options().path else {
            return Err(missing(reason!(
                "'{name}' cannot be looked for: this file has no folder"
            )));
        };
        let folder = parent
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let allow_outside = cx.options().allow_outside;
        // The location is the sender's. Files that travel together lie side by side.
        let mut candidates = vec![name.to_owned()];
        if !location.is_empty() && location != name && !is_url(name) {
            candidates.insert(
                0,
                format!("{}/{name}", location.trim_end_matches(['/', '\\'])),
            );
        }
        if has_drive(name) {
            candidates.extend(name.rsplit(['/', '\\']).next().map(str::to_owned));
        }
        let mut refusal = None;
        for candidate in candidates {
            match self.find(folder, &candidate, allow_outside) {
                Ok(Some(found)) => return Ok(found),
                Ok(None) => {}
                Err(why) => {
                    let reason = reason!("the reference to '{candidate}' is not followed: {why}");
                    refusal.get_or_insert(Failure::new(faults::EXTERNAL_REFUSED, reason));
                }
            }
        }
        Err(refusal.unwrap_or_else(|| missing(reason!("the referenced file '{name}' is missing"))))
    }

    fn find(
        &mut self,
        folder: &Path,
        name: &str,
        allow_outside: bool,
    ) -> Result<Option<(PathBuf, PathBuf)>, &'static str> {
        const OUTSIDE: &str = "it leads out of this file's folder";
        let relative = PathBuf::from(name.replace('\\', "/"));
        if is_url(name) {
            return Err("it is a URL or a network path");
        } else if !allow_outside && (has_drive(name) || !stays_inside(&relative)) {
            return Err(OUTSIDE);
        }
        let mut path = folder.join(relative);
        if !path.exists() {
            path = self.in_other_case(&path).unwrap_or(path);
        }
        let (Ok(real), Ok(folder)) = (path.canonicalize(), folder.canonicalize()) else {
            return Ok(None);
        };
        if !allow_outside && !real.starts_with(folder) {
            Err(OUTSIDE)
        } else if !real.is_file() {
            Err("it is not a regular file")
        } else {
            Ok(Some((path, real)))
        }
    }

    /// Files that were written on Windows often differ from their references in case.
    fn in_other_case(&mut self, path: &Path) -> Option<PathBuf> {
        let (folder, name) = (path.parent()?, path.file_name()?.to_str()?);
        let listing = self.listings.entry(folder.into()).or_insert_with(|| {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            names
                .into_iter()
                .map(|name| (name.to_string_lossy().to_lowercase(), name))
                .collect()
        });
        Some(folder.join(listing.get(&name.to_lowercase())?))
    }
}

fn is_url(name: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.len() > 1
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    let is_share = matches!(name.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..]);
    let has_path = |rest: &str| rest.starts_with(['/', '\\']);
    is_share
        || name
            .split_once(':')
            .is_some_and(|(scheme, rest)| is_scheme(scheme) && has_path(rest))
}

fn has_drive(name: &str) -> bool {
    matches!(name.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic())
}

fn stays_inside(path: &Path) -> bool {
    let depth = path
        .components()
        .try_fold(0usize, |depth, component| match component {
            Component::Normal(_) => Some(depth + 1),
            Component::CurDir => Some(depth),
            Component::ParentDir => depth.checked_sub(1),
            Component::RootDir | Component::Prefix(_) => None,
        });
    depth.is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn urls_and_shares_are_told_from_paths() {
        for url in [
            "https://example.invalid/a.stp",
            "file:///a.stp",
            r"\\server\share\a.stp",
        ] {
            assert!(is_url(url), "{url}");
        }
        for path in ["a.stp", r"C:\parts\a.stp", "parts/a.stp", "bolt:2.stp"] {
            assert!(!is_url(path), "{path}");
        }
    }

    #[test]
    fn a_path_may_not_climb_above_its_start() {
        assert!(stays_inside(Path::new("parts/../a.stp")));
        assert!(!stays_inside(Path::new("parts/../../parts/a.stp")));
        assert!(!stays_inside(Path::new("/a.stp")));
    }
}
