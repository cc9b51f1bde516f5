//! What checking one file gives.

use std::time::Duration;

use serde::Serialize;
use stepwright_checks::properties::Reference;
use stepwright_checks::{Grade, Property, supplemental};
use stepwright_model::{Check, Finding, Severity};

use crate::Status;
use crate::editions::Engine;
use crate::terminal::counted;

/// A part of the check that `--only` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Stage {
    /// The Part 21 grammar
    Syntax,
    /// Entities, attributes, references and every EXPRESS rule
    Schema,
    /// Validation properties, recomputed from the geometry
    Properties,
    /// Dimensions, tolerances, datums and their presentation
    Pmi,
    /// Supplemental geometry
    Supplemental,
}

impl Stage {
    pub const ALL: [Self; 5] = [
        Self::Syntax,
        Self::Schema,
        Self::Properties,
        Self::Pmi,
        Self::Supplemental,
    ];

    pub fn of(check: Check) -> Self {
        match check {
            Check::Syntax => Self::Syntax,
            Check::Properties => Self::Properties,
            Check::Pmi => Self::Pmi,
            Check::Supplemental => Self::Supplemental,
            _ => Self::Schema,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Schema => "schema",
            Self::Properties => "properties",
            Self::Pmi => "pmi",
            Self::Supplemental => "supplemental",
        }
    }
}

/// The result for one file. It borrows nothing from the file.
#[derive(Debug, Default)]
pub struct Outcome {
    pub path: String,
    /// Why the file could not be checked at all.
    pub unreadable: Option<String>,
    pub instances: usize,
    pub stages: Vec<Stage>,
    pub schema: SchemaUse,
    pub rules: RuleCounts,
    pub unevaluated: Vec<Unevaluated>,
    /// In the order of [`Finding`], without the allowed and the accepted ones.
    pub findings: Vec<Finding>,
    /// Those that the baseline holds.
    pub accepted: Vec<Finding>,
    /// How many findings the user's settings dropped.
    pub allowed: usize,
    pub gaps: Vec<Gap>,
    pub properties: Vec<Property>,
    pub references: Vec<Reference>,
    pub supplemental: Vec<supplemental::Set>,
    pub timings: Option<Timings>,
}

#[derive(Debug, Default, Serialize)]
pub struct SchemaUse {
    pub declared: Option<String>,
    pub used: Option<String>,
    pub engine: Option<Engine>,
    /// An edition that has all of the file's entities, where the one used lacks some.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fits: Option<&'static str>,
}

#[derive(Debug, Default, Serialize)]
pub struct RuleCounts {
    pub evaluated: usize,
    pub unevaluated: usize,
    /// Rules that fail only where they read an instance that is already reported as broken.
    pub blocked: usize,
}

#[derive(Debug, Serialize)]
pub struct Unevaluated {
    pub code: &'static str,
    pub instance: Option<u64>,
    pub reason: &'static str,
}

/// Something that was asked for and could not be checked.
#[derive(Debug, Serialize)]
pub struct Gap {
    pub stage: Stage,
    pub reason: String,
}

#[derive(Debug, Default)]
pub struct Timings {
    pub stages: Vec<(&'static str, Duration)>,
    /// The slowest first.
    pub rules: Vec<(&'static str, Duration)>,
}

impl Outcome {
    /// Runs a stage and records how long it took.
    pub(super) fn time<T>(&mut self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let (result, time) = super::timed(work);
        let timings = self.timings.get_or_insert_default();
        timings.stages.push((stage, time));
        result
    }

    /// Records that something could not be checked.
    pub(super) fn leave(&mut self, stage: Stage, reason: String) {
        self.gaps.push(Gap { stage, reason });
    }

    pub(super) fn add_properties(&mut self, stage: Stage, properties: Vec<Property>) {
        let mut unchecked = properties.iter().filter(|p| p.grade == Grade::Unchecked);
        if let Some(first) = unchecked.next() {
            let count = counted(1 + unchecked.count(), "validation property");
            let (kind, id) = (first.kind.replace('_', " "), first.instance);
            let why = first.reason.as_deref().unwrap_or_default();
            self.leave(stage, format!("{count}, such as the {kind} #{id}: {why}"));
        }
        self.properties.extend(properties);
    }

    /// Adds the result of the checks against the practices.
    pub(super) fn absorb(&mut self, practices: Self) {
        self.findings.extend(practices.findings);
        self.gaps.extend(practices.gaps);
        self.properties = practices.properties;
        self.references = practices.references;
        self.supplemental = practices.supplemental;
        let timings = self.timings.get_or_insert_default();
        (timings.stages).extend(practices.timings.unwrap_or_default().stages);
    }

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

    pub fn graded(&self, grade: Grade) -> usize {
        let properties = self.all_properties().into_iter();
        properties.filter(|(_, it)| it.grade == grade).count()
    }

    pub fn status(&self) -> Status {
        match self.unreadable {
            Some(_) => Status::Unusable,
            None => Status::of(self.count(Severity::Error) > 0, !self.gaps.is_empty()),
        }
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
