//! Finds the file that a reference names, without leaving the folder of the file that makes it.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use stepwright_model::ZipMember;
use stepwright_slices::Order;

use super::Failure;
use crate::assembly::ExternalFile;
use crate::{Context, faults, reason};

const OUTSIDE: &str = "it leads out of this file's folder";

/// A file that a reference leads to.
pub(super) struct Found {
    /// The file on disk, which for a member is its zip file.
    pub path: Option<PathBuf>,
    pub member: Option<ZipMember>,
    /// What is the same for every reference to it.
    pub identity: PathBuf,
}

/// The identity of the file that a context is of.
pub(super) fn identity(cx: &Context<'_>) -> Option<PathBuf> {
    match cx.model().store().zip_member() {
        Some(member) => Some(member_identity(cx, member)),
        None => cx.options().path.as_ref()?.canonicalize().ok(),
    }
}

fn member_identity(cx: &Context<'_>, member: &ZipMember) -> PathBuf {
    let zip = cx.options().path.as_ref();
    let zip = zip.and_then(|path| path.canonicalize().ok());
    let name = member.name().trim_start_matches('/');
    zip.unwrap_or_default().join(name)
}

#[derive(Default)]
pub(super) struct Locator {
    /// For each folder searched, its entries by lower-case name.
    listings: FxHashMap<PathBuf, FxHashMap<String, OsString>>,
}

impl Locator {
    /// Looks in the zip file that the referring file is in, if any, and then in its folder.
    pub fn locate(
        &mut self,
        cx: &Context<'_>,
        external: &ExternalFile<'_>,
    ) -> Result<Found, Failure> {
        let name = external.name;
        let missing = |reason| Failure::new(faults::EXTERNAL_MISSING, reason);
        let candidates = candidates(name, external.location);
        // A tail of a path that is only the referring file's own name is not what was meant.
        let is_meant = |candidate: &Candidate, found: &Found| {
            !candidate.is_tail || Some(&found.identity) != identity(cx).as_ref()
        };
        let zip = cx.model().store().zip_member();
        for candidate in &candidates {
            if let Some(found) = zip.and_then(|parent| in_zip(cx, parent, &candidate.path))
                && is_meant(candidate, &found)
            {
                return Ok(found);
            }
        }
        let Some(parent) = &cx.options().path else {
            return Err(missing(reason!(
                "'{name}' cannot be looked for: this file has no folder"
            )));
        };
        let folder = parent.parent().filter(|folder| *folder != "");
        let folder = folder.unwrap_or(Path::new("."));
        let mut refusal = None;
        for candidate in &candidates {
            let path = &candidate.path;
            match self.in_folder(folder, path, cx.options().allow_outside) {
                Ok(Some(found)) if is_meant(candidate, &found) => return Ok(found),
                Ok(_) => {}
                Err(why) => {
                    let reason = reason!("the reference to '{path}' is not followed: {why}");
                    refusal.get_or_insert(Failure::new(faults::EXTERNAL_REFUSED, reason));
                }
            }
        }
        Err(refusal.unwrap_or_else(|| missing(reason!("the referenced file '{name}' is missing"))))
    }

    fn in_folder(
        &mut self,
        folder: &Path,
        name: &str,
        allow_outside: bool,
    ) -> Result<Option<Found>, &'static str> {
        let relative = PathBuf::from(name.replace('\\', "/"));
        if is_url(name) || is_share(name) {
            return Err("it is a URL or a network path");
        } else if !allow_outside && (has_drive(name) || !stays_inside(&relative)) {
            return Err(OUTSIDE);
        }
        let path = self.in_any_case(folder, &relative);
        let (Ok(identity), Ok(folder)) = (path.canonicalize(), folder.canonicalize()) else {
            return Ok(None);
        };
        if !allow_outside && !identity.starts_with(folder) {
            Err(OUTSIDE)
        } else if !identity.is_file() {
            Err("it is not a regular file")
        } else {
            Ok(Some(Found {
                path: Some(path),
                member: None,
                identity,
            }))
        }
    }

    /// Files and folders that were made on Windows often differ from their references in case.
    fn in_any_case(&mut self, folder: &Path, relative: &Path) -> PathBuf {
        let mut path = folder.to_owned();
        for step in relative {
            let exact = path.join(step);
            let other = (!exact.exists()).then(|| {
                let name = step.to_string_lossy().to_lowercase();
                self.listing(&path).get(&name).map(|name| path.join(name))
            });
            path = other.flatten().unwrap_or(exact);
        }
        path
    }

    fn listing(&mut self, folder: &Path) -> &FxHashMap<String, OsString> {
        self.listings.entry(folder.into()).or_insert_with(|| {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
            names.order();
            names
                .into_iter()
                .map(|name| (name.to_string_lossy().to_lowercase(), name))
                .collect()
        })
    }
}

/// The member that a relative path leads to from another.
fn in_zip(cx: &Context<'_>, parent: &ZipMember, name: &str) -> Option<Found> {
    let name = name.replace('\\', "/");
    if !cx.options().allow_outside && !stays_inside(Path::new(&name)) {
        return None;
    }
    let mut steps: Vec<_> = parent.name().split('/').collect();
    steps.pop();
    for step in name.split('/') {
        match step {
            "." => {}
            ".." => _ = steps.pop()?,
            _ => steps.push(step),
        }
    }
    let wanted = steps.join("/");
    let lower_case = wanted.to_lowercase();
    let member = (parent.all().find(|it| it.name() == wanted)).or_else(|| {
        parent
            .all()
            .find(|it| it.name().to_lowercase() == lower_case)
    })?;
    Some(Found {
        path: cx.options().path.clone(),
        identity: member_identity(cx, &member),
        member: Some(member),
    })
}

/// A path that a reference may mean.
struct Candidate {
    path: String,
    /// It is only the end of the path that was written.
    is_tail: bool,
}

/// The paths to try, in order. An absolute path is the sender's. Files that travel together keep
/// only its end, so each of its tails is tried too, the longest first.
fn candidates(name: &str, location: &str) -> Vec<Candidate> {
    let mut written = vec![name.to_owned()];
    if !location.is_empty() && location != name && !is_url(name) && !is_absolute(name) {
        let location = location.trim_end_matches(SEPARATORS);
        written.insert(0, format!("{location}/{name}"));
    }
    let absolute = written.iter().filter(|path| is_absolute(path));
    let tails = absolute.flat_map(|path| {
        let path = if has_drive(path) { &path[2..] } else { path };
        let starts = path.match_indices(SEPARATORS).map(|(at, _)| at + 1);
        let tails = [0].into_iter().chain(starts).map(|at| &path[at..]);
        let tails: Vec<_> = tails.filter(|tail| !is_absolute(tail)).collect();
        let too_deep = tails.len().saturating_sub(MAX_TAILS);
        tails.into_iter().skip(too_deep).map(|tail| (tail, true))
    });
    let whole = written.iter().map(|path| (path.as_str(), false));
    let candidate = |(path, is_tail): (&str, bool)| Candidate {
        path: path.to_owned(),
        is_tail,
    };
    whole.chain(tails).map(candidate).collect()
}

const SEPARATORS: [char; 2] = ['/', '\\'];

/// The most steps of an absolute path that are looked for below the referring file.
const MAX_TAILS: usize = 16;

fn is_absolute(name: &str) -> bool {
    name.starts_with(SEPARATORS) || has_drive(name)
}

fn is_share(name: &str) -> bool {
    matches!(name.as_bytes(), [b'/' | b'\\', b'/' | b'\\', ..])
}

fn is_url(name: &str) -> bool {
    let is_scheme = |scheme: &str| {
        scheme.len() > 1
            && scheme
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
    };
    name.split_once(':')
        .is_some_and(|(scheme, rest)| is_scheme(scheme) && rest.starts_with(SEPARATORS))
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
    fn an_absolute_path_is_tried_by_each_of_its_tails() {
        let paths = |name, location| {
            let candidates = candidates(name, location).into_iter();
            candidates.map(|it| it.path).collect::<Vec<_>>()
        };
        assert_eq!(
            paths(r"C:\w\a.stp", ""),
            [r"C:\w\a.stp", r"w\a.stp", "a.stp"]
        );
        assert_eq!(
            paths(r"\\pc\a.stp", "x"),
            [r"\\pc\a.stp", r"pc\a.stp", "a.stp"]
        );
        assert_eq!(
            paths("a.stp", "/w/"),
            ["/w/a.stp", "a.stp", "w/a.stp", "a.stp"]
        );
        assert_eq!(paths("w/a.stp", ""), ["w/a.stp"]);
    }

    #[test]
    fn urls_are_told_from_paths() {
        for url in ["https://example.invalid/a.stp", "file:///a.stp"] {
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
