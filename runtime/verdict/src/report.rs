//! What checking one file gives.

use std::borrow::Cow;
use std::fmt;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use stepwright_checks::pmi::Comparison;
use stepwright_checks::properties::Reference;
use stepwright_checks::shape::Contents;
use stepwright_checks::{Grade, Property, supplemental};
use stepwright_model::{Check, Finding, Impact, Severity};

use crate::check::timed;
use crate::editions::{Engine, Schema};
use crate::profile::NO_SHAPE;
use crate::words::counted;
use crate::{Error, Profile, Stage, notes};

/// The outcome for a file. The greater of two is the outcome for both.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// Everything asked for ran, and found no error.
    #[default]
    Pass,
    /// No error was found, but something asked for could not be checked.
    Incomplete,
    /// Errors were found.
    Fail,
    /// The input cannot be read at all.
    Unreadable,
}

impl Verdict {
    /// The word that a report opens with.
    pub fn word(self) -> &'static str {
        match self {
            Self::Pass => "PASS",
            Self::Incomplete => "INCOMPLETE",
            Self::Fail => "FAIL",
            Self::Unreadable => "UNREADABLE",
        }
    }

    /// The exit status of `stepwright check`.
    pub fn exit_code(self) -> u8 {
        match self {
            Self::Pass => 0,
            Self::Fail => 1,
            Self::Unreadable => 2,
            Self::Incomplete => 3,
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.word())
    }
}

/// The result of checking one file. It borrows nothing from the file.
///
/// With serde it is one element of `files` in the JSON of `stepwright check`, both ways.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The file's path, or `-` if it has none.
    pub path: String,
    /// The outcome.
    pub verdict: Verdict,
    /// What it was checked for.
    #[serde(default)]
    pub profile: Profile,
    /// Whether a receiver gets the model that was sent. It is false if an error has the impact
    /// [`Model`](Impact::Model) or the file has no shape, and `None` if something that could have it was not checked.
    #[serde(default)]
    pub usable: Option<bool>,
    /// Why the file could not be checked at all.
    #[serde(rename = "error", default, skip_serializing_if = "Option::is_none")]
    pub unreadable: Option<String>,
    /// How many instances the file has.
    pub instances: usize,
    /// Its parts, solids and unit, if the shape stage ran and the file is of a product protocol.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub contents: Option<Contents>,
    /// The stages that ran.
    pub stages: Vec<Stage>,
    /// The schema that was declared, and the one that was used.
    pub schema: SchemaUse,
    /// How many EXPRESS rules were applied.
    pub rules: RuleCounts,
    /// The rules that could not be evaluated.
    pub unevaluated: Vec<Unevaluated>,
    /// What was asked for and could not be checked.
    pub unchecked: Vec<Unchecked>,
    /// What is wrong, without what is allowed or accepted. They are in the order of [`Finding`].
    pub findings: Vec<Finding>,
    /// The findings that the baseline holds.
    pub accepted: Vec<Finding>,
    /// How many findings the levels dropped.
    pub allowed: usize,
    /// The validation properties, graded.
    pub properties: Vec<Property>,
    /// The files that hold the shapes of its parts.
    pub references: Vec<Reference>,
    /// How much of its PMI was compared with the shape, and why the rest was not. It is `None` if
    /// the stage did not run, or found no dimension, tolerance or hole.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pmi_comparison: Option<Comparison>,
    /// Its supplemental geometry.
    pub supplemental: Vec<supplemental::Set>,
    /// Where the time went, if that was asked for.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub timings: Option<Timings>,
}

/// Which schema a file was checked against.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SchemaUse {
    /// The first name in `FILE_SCHEMA`.
    pub declared: Option<String>,
    /// The schema whose rules were applied, if one was at hand.
    pub used: Option<String>,
    /// What ran them.
    pub engine: Option<Engine>,
    /// An edition that has all of the file's entities, where the one used lacks some.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fits: Option<String>,
    /// The one used, for the text of its rules.
    #[serde(skip)]
    pub(crate) loaded: Option<Schema>,
}

/// Rules, counted once for each instance that they apply to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RuleCounts {
    /// Those that gave an answer.
    pub evaluated: usize,
    /// Those that passed a limit.
    pub unevaluated: usize,
    /// Those that fail only where they read an instance that is already reported as broken.
    pub blocked: usize,
}

/// A rule that gave no answer.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unevaluated {
    /// The rule.
    pub code: Cow<'static, str>,
    /// The `#` number of the instance, unless the rule is global.
    pub instance: Option<u64>,
    /// Why.
    pub reason: Cow<'static, str>,
}

/// Something that was asked for and could not be checked.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Unchecked {
    /// The stage that should have checked it.
    pub stage: Stage,
    /// The most that a fault in it could mean.
    #[serde(default)]
    pub impact: Impact,
    /// What it is, and why.
    pub reason: String,
}

/// Where the time of a check went.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timings {
    /// Each step. Some run at the same time.
    pub stages: Vec<Timing>,
    /// The slowest rules, the slowest first.
    pub rules: Vec<Timing>,
}

/// The time of one step or rule.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Timing {
    /// Its name or code.
    pub name: Cow<'static, str>,
    /// How long it took.
    pub seconds: f64,
}

impl Timing {
    pub(crate) fn new(name: &'static str, time: Duration) -> Self {
        Self {
            name: name.into(),
            seconds: time.as_secs_f64(),
        }
    }
}

impl Report {
    /// The report of a file that could not be opened, for a batch that lists every file.
    pub fn of_error(error: &Error) -> Self {
        let path = error
            .path()
            .map_or("-".into(), |path| path.display().to_string());
        let cause = std::error::Error::source(error);
        Self::of_unreadable(
            path,
            cause.map_or_else(|| error.to_string(), ToString::to_string),
        )
    }

    #[doc(hidden)]
    pub fn of_unreadable(path: String, why: String) -> Self {
        let finding = Finding::new(Check::Syntax, notes::UNREADABLE.code, Severity::Error, &why);
        Self {
            path,
            verdict: Verdict::Unreadable,
            usable: Some(false),
            unreadable: Some(why),
            findings: vec![finding],
            ..Self::default()
        }
    }

    /// Runs a step and records how long it took.
    pub(crate) fn time<T>(&mut self, step: &'static str, work: impl FnOnce() -> T) -> T {
        let (result, time) = timed(work);
        self.note_time(step, time);
        result
    }

    pub(crate) fn note_time(&mut self, step: &'static str, time: Duration) {
        let timings = self.timings.get_or_insert_default();
        timings.stages.push(Timing::new(step, time));
    }

    /// Adds what later stages have found. Each has filled in a report of its own.
    pub(crate) fn absorb(&mut self, mut later: Self) {
        move_all(later.findings, &mut self.findings);
        move_all(later.properties, &mut self.properties);
        self.unchecked.append(&mut later.unchecked);

        self.references.append(&mut later.references);
        self.supplemental.append(&mut later.supplemental);
        self.contents = self.contents.take().or(later.contents);
        self.pmi_comparison = self.pmi_comparison.take().or(later.pmi_comparison);
        let steps = later.timings.into_iter().flat_map(|it| it.stages);
        self.timings.get_or_insert_default().stages.extend(steps);
    }

    /// Records that something could not be checked, which could bear on the model.
    pub(crate) fn leave(&mut self, stage: Stage, reason: String) {
        self.leave_with(stage, Impact::Model, reason);
    }

    /// As [`leave`](Self::leave), with the most that a fault in it could mean.
    pub(crate) fn leave_with(&mut self, stage: Stage, impact: Impact, reason: String) {
        self.unchecked.push(Unchecked {
            stage,
            impact,
            reason,
        });
    }

    pub(crate) fn add_properties(&mut self, stage: Stage, properties: Vec<Property>) {
        let mut unchecked = properties.iter().filter(|p| p.grade == Grade::Unchecked);
        if let Some(first) = unchecked.next() {
            let count = counted(1 + unchecked.count(), "validation property");
            let (kind, id) = (first.kind.replace('_', " "), first.instance);
            let why = first.reason.as_deref().unwrap_or_default();
            self.leave(stage, format!("{count}, such as the {kind} #{id}: {why}"));
        }
        self.properties.extend(properties);
    }

    /// Draws the verdict from the findings and from what was left unchecked.
    pub(crate) fn conclude(&mut self) {
        let errors = || {
            self.findings
                .iter()
                .filter(|it| it.severity == Severity::Error)
        };
        let unchecked = || self.unchecked.iter().map(|it| it.impact);
        self.verdict = if errors().next().is_some() {
            Verdict::Fail
        } else if unchecked().any(|impact| self.profile.minds(impact)) {
            Verdict::Incomplete
        } else {
            Verdict::Pass
        };
        // Supplemental geometry is by definition not part of the shape.
        let mut needed = Stage::ALL.iter().filter(|&&it| it != Stage::Supplemental);
        let is_whole = needed.all(|stage| self.stages.contains(stage));
        let is_empty = self.findings.iter().any(|it| it.code == NO_SHAPE);
        self.usable = if is_empty || errors().any(|it| it.impact == Impact::Model) {
            Some(false)
        } else {
            (is_whole && unchecked().all(|impact| impact < Impact::Model)).then_some(true)
        };
    }

    /// How many of its findings have this severity.
    pub fn count(&self, severity: Severity) -> usize {
        let findings = self.findings.iter();
        findings.filter(|found| found.severity == severity).count()
    }

    /// The file's properties, then those of the files that it refers to, each with that file's name.
    pub fn all_properties(&self) -> Vec<(Option<&str>, &Property)> {
        let mut all: Vec<_> = self.properties.iter().map(|own| (None, own)).collect();
        for reference in self.all_references() {
            let file = Some(reference.file.as_str());
            all.extend(reference.properties.iter().map(|property| (file, property)));
        }
        all
    }

    /// The references of the file, and those of the files that they lead to.
    pub fn all_references(&self) -> Vec<&Reference> {
        let mut all: Vec<_> = self.references.iter().collect();
        let mut next = 0;
        while let Some(&reference) = all.get(next) {
            all.extend(&reference.references);
            next += 1;
        }
        all
    }

    /// How many of [`all_properties`](Self::all_properties) have this grade.
    pub fn graded(&self, grade: Grade) -> usize {
        let properties = self.all_properties().into_iter();
        properties.filter(|(_, it)| it.grade == grade).count()
    }

    /// The verdict's figures, such as `3 errors, 1 warning`.
    pub fn counts(&self) -> String {
        if let Some(why) = &self.unreadable {
            return why.clone();
        }
        let mut counts = vec![match self.count(Severity::Error) {
            0 => "no errors".to_owned(),
            errors => counted(errors, "error"),
        }];
        for (count, noun) in [
            (self.count(Severity::Warning), "warning"),
            (self.count(Severity::Note), "note"),
            (self.accepted.len(), "accepted finding"),
            (self.allowed, "allowed finding"),
        ] {
            if count > 0 {
                counts.push(counted(count, noun));
            }
        }
        counts.join(", ")
    }
}

/// The first line of the text report, such as `FAIL  a.stp: 3 errors, 1 warning`.
impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}  {}: {}", self.verdict, self.path, self.counts())
    }
}

/// Appends within the memory of the longer list. A large file has megabytes of these.
pub(crate) fn move_all<T>(mut items: Vec<T>, into: &mut Vec<T>) {
    if into.len() < items.len() {
        items.reserve_exact(into.len());
        items.splice(..0, into.drain(..));
        *into = items;
    } else {
        into.reserve_exact(items.len());
        into.append(&mut items);
    }
}
