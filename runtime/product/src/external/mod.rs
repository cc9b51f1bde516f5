//! Follows references to other files. Each is read once, and dropped once its reader is done.

mod locate;

use std::path::PathBuf;

use rustc_hash::FxHashMap;
use stepwright_model::{Finding, Model, Severity, Store};

use crate::assembly::ExternalFile;
use crate::{Context, PartId, Reason, faults, reason};
use locate::{Found, Locator};

/// Each level of files takes stack, so their nesting has a limit of its own.
const MAX_NESTING: usize = 32;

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
        let is_cycle = self.code == faults::EXTERNAL_CYCLE;
        let severity = if is_cycle {
            Severity::Error
        } else {
            Severity::Warning
        };
        faults::finding(self.code, severity, external.document, &self.reason)
    }
}

/// The files that one file leads to, and what is kept of each.
pub(crate) struct Files<T> {
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    done: FxHashMap<PathBuf, Result<T, Failure>>,
    locator: Locator,
}

impl<T> Default for Files<T> {
    fn default() -> Self {
        Self {
            open: Vec::new(),
            done: FxHashMap::default(),
            locator: Locator::default(),
        }
    }
}

impl<T: Clone> Files<T> {
    pub fn new(cx: &Context<'_>) -> Self {
        let mut parts = cx.assembly().parts().iter();
        let has_references = parts.any(|part| part.external.is_some());
        Self {
            open: Vec::from_iter(has_references.then(|| locate::identity(cx)).flatten()),
            ..Self::default()
        }
    }

    /// What is kept of a referenced file. `read` makes that, the first time the file is reached.
    pub fn follow(
        &mut self,
        cx: &Context<'_>,
        external: &ExternalFile<'_>,
        read: impl FnOnce(&Context<'_>, &mut Self) -> T,
    ) -> Result<T, Failure> {
        let name = external.name;
        let Found {
            path,
            member,
            identity,
        } = self.locator.locate(cx, external)?;
        if self.open.contains(&identity) {
            let reason =
                reason!("the reference to '{name}' leads back to a file that refers to this one");
            return Err(Failure::new(faults::EXTERNAL_CYCLE, reason));
        }
        if let Some(known) = self.done.get(&identity) {
            return known.clone();
        }
        let limit = MAX_NESTING.min(cx.options().max_depth);
        if self.open.len() > limit {
            let reason = reason!("'{name}' passes the limit of {limit} levels of referenced files");
            return Err(Failure::new(faults::ASSEMBLY_LIMIT, reason));
        }
        self.open.push(identity.clone());
        let store = match member {
            Some(member) => member.open(&cx.options().read),
            None => Store::open_with(path.as_ref().unwrap_or(&identity), &cx.options().read),
        };
        let outcome = match store {
            Ok(store) => {
                let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
                let mut options = cx.options().clone();
                options.path = path;
                Ok(read(&Context::with_options(&model, options), self))
            }
            Err(error) => {
                let reason = reason!("'{name}' cannot be read: {error}");
                Err(Failure::new(faults::EXTERNAL_MISSING, reason))
            }
        };
        self.open.pop();
        self.done.insert(identity, outcome.clone());
        outcome
    }
}

/// A part whose shape is in another file, with what was made of that file.
pub struct Referred<T> {
    /// The part.
    pub part: PartId,
    /// What was made of the file, or why it was not read.
    pub outcome: Result<T, Reason>,
    /// No other part, of any file, has led to that file before.
    pub is_first: bool,
}

/// Makes something of a file, after making it of each file that it refers to, once each.
pub fn fold_files<T: Clone>(
    cx: &Context<'_>,
    make: &impl Fn(&Context<'_>, Vec<Referred<T>>) -> T,
) -> T {
    fn fold<T: Clone>(
        cx: &Context<'_>,
        files: &mut Files<T>,
        make: &impl Fn(&Context<'_>, Vec<Referred<T>>) -> T,
    ) -> T {
        let assembly = cx.assembly();
        let follow = |part: PartId| {
            let mut is_first = false;
            let outcome = files.follow(cx, &assembly[part].external?, |cx, files| {
                is_first = true;
                fold(cx, files, make)
            });
            Some(Referred {
                part,
                outcome: outcome.map_err(|failure| failure.reason),
                is_first,
            })
        };
        make(cx, assembly.ids().filter_map(follow).collect())
    }
    fold(cx, &mut Files::new(cx), make)
}
