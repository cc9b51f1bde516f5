//! Follows external references. Each file is read once, and dropped once it is measured.

use std::ffi::OsString;
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use stepwright_model::{Finding, Model, Severity, Store};

use super::measurer::{Measurer, sum};
use super::totals::Totals;
use crate::assembly::ExternalFile;
use crate::properties::{self, PropertyReport};
use crate::reason::{Reason, reason};
use crate::{Context, codes};

/// Each level of files takes stack, so their nesting has a limit of its own.
const MAX_NESTING: usize = 32;

/// What is kept of a referenced file.
pub(crate) struct Referenced {
    roots: Vec<(String, Arc<Totals>)>,
    /// Its own findings, with its graded properties if the files are being checked.
    report: Mutex<PropertyReport>,
    pub is_incomplete: bool,
}

impl Referenced {
    /// The report, the first time only: files that share files would multiply it.
    pub fn take_report(&self) -> PropertyReport {
        let report = self
            .report
            .lock()
            .map(|mut report| std::mem::take(&mut *report));
        report.unwrap_or_default()
    }

    /// The root product of this name, or else all of them.
    pub fn totals_of(&self, name: &str) -> Arc<Totals> {
        let roots = self.roots.iter().filter(|(_, totals)| !totals.is_empty());
        match roots
            .clone()
            .filter(|(root, _)| root == name)
            .collect::<Vec<_>>()[..]
        {
            [(_, totals)] => totals.clone(),
            _ => sum(roots.map(|(_, totals)| totals.clone())),
        }
    }
}

/// Why a reference was not followed.
#[derive(Clone)]
pub(crate) struct Failure {
    code: &'static str,
    pub reason: Reason,
}

impl Failure {
    fn new(code: &'static str, reason: Reason) -> Self {
        Self { code, reason }
    }

    pub fn finding(&self, external: &ExternalFile<'_>) -> Finding {
        let is_cycle = self.code == codes::EXTERNAL_CYCLE;
        let severity = if is_cycle {
            Severity::Error
        } else {
            Severity::Warning
        };
        codes::finding(self.code, severity, external.document, &self.reason)
    }
}

/// The files that one file leads to. It passes down to the measurer of each in turn.
#[derive(Default)]
pub(crate) struct Files {
    is_checking: bool,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    done: FxHashMap<PathBuf, Result<Arc<Referenced>, Failure>>,
    /// For each folder searched, its files by lower-case name.
    listings: FxHashMap<PathBuf, FxHashMap<String, OsString>>,
}

impl Files {
    pub fn new(cx: &Context<'_>, is_checking: bool) -> Self {
        let has_references = cx
            .assembly()
            .parts()
            .iter()
            .any(|part| part.external.is_some());
        let path = cx.options().path.as_ref().filter(|_| has_references);
        Self {
            is_checking,
            open: path
                .and_then(|path| path.canonicalize().ok())
                .into_iter()
                .collect(),
            ..Self::default()
        }
    }

    pub fn follow(
        &mut self,
        cx: &Context<'_>,
        external: &ExternalFile<'_>,
    ) -> Result<Arc<Referenced>, Failure> {
        let name = external.name;
        let (path, real) = self.locate(cx, external)?;
        if self.open.contains(&real) {
            let reason =
                reason!("the reference to '{name}' leads back to a file that refers to this one");
            return Err(Failure::new(codes::EXTERNAL_CYCLE, reason));
        }
        if let Some(known) = self.done.get(&real) {
            return known.clone();
        }
        let limit = MAX_NESTING.min(cx.options().max_depth);
        if self.open.len() > limit {
            let reason = reason!("'{name}' passes the limit of {limit} levels of referenced files");
            return Err(Failure::new(codes::ASSEMBLY_LIMIT, reason));
        }
        self.open.push(real.clone());
        let outcome = self.read(cx, name, path).map(Arc::new);
        self.open.pop();
        self.done.insert(real, outcome.clone());
        outcome
    }

    fn read(
        &mut self,
        parent: &Context<'_>,
        name: &str,
        path: PathBuf,
    ) -> Result<Referenced, Failure> {
        let store = Store::open_with(&path, &parent.options().read).map_err(|error| {
            Failure::new(
                codes::EXTERNAL_MISSING,
                reason!("'{name}' cannot be read: {error}"),
            )
        })?;
        let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
        let mut options = parent.options().clone();
        options.path = Some(path);
        let cx = Context::with_options(&model, options);
        let assembly = cx.assembly();

        let mut measurer = Measurer::with_files(&cx, std::mem::take(self));
        measurer.prepare(assembly.roots().iter().copied());
        let mut report = if measurer.files.is_checking {
            properties::check_with(&mut measurer)
        } else {
            properties::check_structure(&mut measurer)
        };
        let roots = assembly.roots().iter();
        let mut roots: Vec<_> = roots
            .map(|&root| (assembly[root].name.clone(), measurer.part(root)))
            .collect();
        *self = measurer.files;

        let is_error = |finding: &&Finding| finding.severity == Severity::Error;
        report
            .findings
            .extend(store.findings().iter().filter(is_error).cloned());
        if store.findings().iter().any(|finding| is_error(&finding)) {
            // Whatever was lost would be missing from the sums without a trace.
            let damaged = Totals::unknown(&reason!("'{name}' has syntax errors"));
            roots = vec![(String::new(), Arc::new(damaged))];
        }
        Ok(Referenced {
            roots,
            is_incomplete: report.incomplete,
            report: Mutex::new(report),
        })
    }

    /// The path that a reference means, and the same without symbolic links.
    fn locate(
        &mut self,
        cx: &Context<'_>,
        external: &ExternalFile<'_>,
    ) -> Result<(PathBuf, PathBuf), Failure> {
        let ExternalFile { name, location, .. } = *external;
        let missing = |reason| Failure::new(codes::EXTERNAL_MISSING, reason);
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
                    refusal.get_or_insert(Failure::new(codes::EXTERNAL_REFUSED, reason));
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
