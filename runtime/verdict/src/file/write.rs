//! Changing a file, checking the result, and saving it.
//!
//! No writer touches its source or the disk. Each gives a [`Written`], with a new file to save.

use std::io::Write as _;
use std::path::Path;

use anyhow::{Context as _, Result, anyhow, bail};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use stepwright_authoring::annotate::{Spec, Successor, annotate_as};
use stepwright_authoring::stamp::{Cloud, stamp_as};
use stepwright_manufacturing::ap224;
use stepwright_model::{Check, Document, Finding, Severity, inputs, write_atomically};
use stepwright_product::Context;
use stepwright_slices::Order;

use crate::{Error, ErrorKind, Options, Report, StepFile};

/// A file that a writer has made and checked, and has not yet saved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Written<T = ()> {
    /// The new file. It has the path of its source, so references to other files still hold.
    pub file: StepFile,
    /// The verdict on it, with what could not be checked.
    pub report: Report,
    /// The errors of that report that the source does not have. There should be none.
    pub added_errors: Vec<Finding>,
    /// What the writer did.
    pub summary: T,
}

/// What [`StepFile::stamp`] did.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Stamped {
    /// How many properties were written.
    pub properties: usize,
    /// How many sampling points are among them.
    pub sampling_points: usize,
    /// Why some could not be computed. Their old properties are left as they were.
    pub skipped: Vec<String>,
    /// The protocol that the file has become, if it was AP203 edition 1.
    pub carried_over: Option<&'static str>,
    /// A shape has no unit of length, so its properties take it to be in millimetres.
    pub assumes_millimetres: bool,
}

/// What [`StepFile::annotate`] did.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Annotated {
    /// The part that was annotated.
    pub part: String,
    /// The protocol whose form of PMI was written, such as `AP242`.
    pub protocol: &'static str,
    /// Whether the file was AP203 edition 1 and has become that protocol.
    pub carried_over: bool,
    /// How many entries the specification has.
    pub entries: usize,
}

/// What [`StepFile::export`] did.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Exported {
    /// The name of the part.
    pub part: String,
    /// How much the new file holds.
    pub written: ap224::Written,
    /// What the source has and the new file does not.
    pub omitted: Vec<ap224::Omission>,
}

impl StepFile {
    /// Adds or refreshes the validation properties, with sampling points if `cloud` is given.
    ///
    /// ```no_run
    /// use stepwright_verdict::{Options, StepFile};
    ///
    /// let stamped = StepFile::open("bracket.stp")?.stamp(None, &Options::default())?;
    /// if stamped.added_errors.is_empty() {
    ///     stamped.file.save("stamped.stp")?;
    /// }
    /// # Ok::<(), stepwright_verdict::Error>(())
    /// ```
    pub fn stamp(
        &self,
        cloud: Option<&Cloud>,
        options: &Options,
    ) -> Result<Written<Stamped>, Error> {
        let write = |cx: &Context<'_>, successor: Successor| {
            let mut stamped = stamp_as(cx, cloud, successor)?;
            stamped.skipped.order();
            stamped.skipped.dedup();
            let summary = Stamped {
                properties: stamped.properties,
                sampling_points: stamped.sampling_points,
                skipped: stamped.skipped,
                carried_over: stamped.carried_over.then(|| successor.name()),
                assumes_millimetres: stamped.assumes_millimetres,
            };
            Ok((stamped.document.to_bytes()?, summary))
        };
        self.in_best_protocol(options, write)
            .map_err(|error| self.refusal("stamp", error))
    }

    /// Attaches the datums, dimensions, tolerances and roughness of a specification to a part.
    pub fn annotate(&self, spec: &Spec, options: &Options) -> Result<Written<Annotated>, Error> {
        let write = |cx: &Context<'_>, successor| {
            self.ensure_sound()?;
            let annotated = annotate_as(cx, spec, successor)?;
            let summary = Annotated {
                part: annotated.part,
                protocol: annotated.protocol,
                carried_over: annotated.carried_over,
                entries: annotated.entries,
            };
            Ok((annotated.document.to_bytes()?, summary))
        };
        self.in_best_protocol(options, write)
            .map_err(|error| self.refusal("annotate", error))
    }

    /// Writes a part as AP224, with its machining features and its PMI.
    pub fn export(
        &self,
        choices: &ap224::Options,
        options: &Options,
    ) -> Result<Written<Exported>, Error> {
        let made: Result<_> = self.with_context(options, |cx| {
            self.ensure_sound()?;
            let export = ap224::export(cx, choices)?;
            let summary = Exported {
                part: export.part,
                written: export.written,
                omitted: export.omitted,
            };
            Ok((export.document.to_bytes()?, summary))
        });
        made.and_then(|(bytes, summary)| self.checked(bytes, summary, options))
            .map_err(|error| self.refusal("export", error))
    }

    /// A document in which to add, change and remove instances. All else keeps its bytes.
    ///
    /// ```no_run
    /// use stepwright_verdict::{Options, StepFile};
    ///
    /// let file = StepFile::open("bracket.stp")?;
    /// let mut document = file.edit();
    /// document.header_mut().author = vec!["Archive".into()];
    /// let edited = file.apply(&document, &Options::default())?;
    /// assert!(edited.added_errors.is_empty());
    /// edited.file.save("bracket.stp")?;
    /// # Ok::<(), stepwright_verdict::Error>(())
    /// ```
    pub fn edit(&self) -> Document<'_> {
        Document::from(&self.store).keeping_spelling()
    }

    /// Makes a file of a document from [`edit`](Self::edit), and checks it.
    pub fn apply(&self, document: &Document<'_>, options: &Options) -> Result<Written, Error> {
        let bytes = document.to_bytes().map_err(anyhow::Error::from);
        bytes
            .and_then(|bytes| self.checked(bytes, (), options))
            .map_err(|error| self.refusal("edit", error))
    }

    /// The file's text, unpacked. It is UTF-8, unless its code page had to be guessed: then it
    /// has the bytes that were read.
    pub fn to_bytes(&self) -> Vec<u8> {
        let length = self.store.file_text().len();
        let mut bytes = Vec::with_capacity(length);
        let written = self.store.write_text(0..length, &mut bytes);
        written.expect("a vector takes all bytes");
        bytes
    }

    /// Writes [`to_bytes`](Self::to_bytes) to a file, which appears whole or not at all.
    ///
    /// It may be the file that was opened, unless that is packed: its other members would be lost.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let is_own = self
            .path()
            .is_some_and(|own| inputs::is_same_file(own, path));
        let saved = if is_own && self.store.is_packed() {
            Err(anyhow!(
                "it is packed, and would be overwritten with plain text"
            ))
        } else {
            write_atomically(path, |file| Ok(file.write_all(&self.to_bytes())?))
        };
        let saved = saved.with_context(|| format!("cannot write {}", path.display()));
        saved.map_err(|error| Error::new(ErrorKind::Write, Some(path), error))
    }

    /// Runs a writer that may carry AP203 edition 1 over. Where the file breaks rules that only
    /// AP242 has, edition 2 is tried, which is better than changing the sender's data to fit.
    fn in_best_protocol<T: Send>(
        &self,
        options: &Options,
        write: impl Fn(&Context<'_>, Successor) -> Result<(Vec<u8>, T)> + Sync,
    ) -> Result<Written<T>> {
        let attempt = |successor| {
            let (bytes, summary) = self.with_context(options, |cx| write(cx, successor))?;
            self.checked(bytes, summary, options)
        };
        let first = attempt(Successor::Ap242)?;
        if first.added_errors.is_empty() || first.file.header().schemas == self.header().schemas {
            return Ok(first);
        }
        Ok(match attempt(Successor::Ap203e2) {
            Ok(second) if second.added_errors.len() < first.added_errors.len() => second,
            _ => first,
        })
    }

    /// Reads a writer's bytes back as a receiver would, and compares the verdict with this file's.
    fn checked<T>(&self, bytes: Vec<u8>, summary: T, options: &Options) -> Result<Written<T>> {
        let mut unlimited = self.read.clone();
        unlimited.max_file_size = u64::MAX;
        let mut file = Self::from_bytes_with(bytes, &unlimited)?;
        (file.path, file.read) = (self.path.clone(), self.read.clone());
        file.store.place_beside(&self.store);

        let mut terms = options.clone();
        if file.header().schemas != self.header().schemas {
            terms.schema = None;
        }
        let report = file.check(&terms);
        let added_errors = match report.count(Severity::Error) {
            0 => Vec::new(),
            _ => added_errors(&self.check(options), &report),
        };
        Ok(Written {
            file,
            report,
            added_errors,
            summary,
        })
    }

    /// After a syntax error, the shape may not be what was sent.
    fn ensure_sound(&self) -> Result<()> {
        let mut findings = self.store.findings().iter();
        match findings.find(|it| it.check == Check::Syntax && it.severity == Severity::Error) {
            Some(error) => bail!(
                "line {}: {}; `stepwright check` lists every fault",
                error.line.unwrap_or(1),
                error.message
            ),
            None => Ok(()),
        }
    }

    fn refusal(&self, verb: &str, cause: anyhow::Error) -> Error {
        let name = self.path().unwrap_or(Path::new("-")).display();
        let error = cause.context(format!("cannot {verb} {name}"));
        Error::new(ErrorKind::Edit, self.path(), error)
    }
}

/// Writers give new numbers to what they write again, so an error that has only moved is not
/// added: a code must have more errors than before.
fn added_errors(before: &Report, after: &Report) -> Vec<Finding> {
    let is_error = |finding: &&Finding| finding.severity == Severity::Error;
    let mut growth = FxHashMap::<&str, isize>::default();
    let mut known = FxHashSet::default();
    for error in before.findings.iter().filter(is_error) {
        *growth.entry(&error.code).or_default() -= 1;
        known.insert((&*error.code, error.instance));
    }
    let mut errors: Vec<_> = after.findings.iter().filter(is_error).collect();
    for error in &errors {
        *growth.entry(&error.code).or_default() += 1;
    }
    // Those at a new place are the likeliest to be the new ones.
    errors.order_by_key(|error| known.contains(&(&*error.code, error.instance)));
    errors.retain(|error| {
        let left = growth.entry(&error.code).or_default();
        *left -= 1;
        *left >= 0
    });
    errors.order();
    errors.into_iter().cloned().collect()
}
