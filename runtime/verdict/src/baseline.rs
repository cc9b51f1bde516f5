//! Findings that were accepted, so that only new ones fail.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use stepwright_model::{Check, Finding, Store, text_file, write_atomically};

use crate::fingerprint::Fingerprints;
use crate::{Error, ErrorKind, Report, StepFile};

/// Format 1 knows a global rule by its message alone. Format 2 knows each of its offenders.
const FORMAT: u64 = 2;

/// Findings that were accepted, so that only new ones count.
///
/// It knows them by their content, not by `#` numbers or lines.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Baseline {
    format: u64,
    /// For each code, how many findings with each fingerprint one file may have.
    accepted: BTreeMap<String, BTreeMap<String, usize>>,
}

impl Default for Baseline {
    fn default() -> Self {
        Self {
            format: FORMAT,
            accepted: BTreeMap::new(),
        }
    }
}

impl Baseline {
    /// Reads a baseline that this release or an earlier one wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::parse(path).map_err(|error| Error::new(ErrorKind::Settings, Some(path), error))
    }

    fn parse(path: &Path) -> Result<Self> {
        let name = path.display();
        let text = match text_file::read(path) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => {
                bail!("there is no baseline {name}; add --update-baseline to record one")
            }
            other => other.with_context(|| format!("cannot read the baseline {name}"))?,
        };
        #[derive(Deserialize)]
        struct Versioned {
            format: u64,
        }
        let not_one = || format!("{name} is not a baseline");
        let Versioned { format } = serde_json::from_str(&text).with_context(not_one)?;
        ensure!(
            (1..=FORMAT).contains(&format),
            "the baseline {name} has format {format}, and this stepwright reads formats 1 to {FORMAT}"
        );
        serde_json::from_str(&text).with_context(not_one)
    }

    /// Writes the baseline. The file appears whole or not at all.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let written: Result<()> = write_atomically(path, |file| {
            Ok(writeln!(file, "{}", serde_json::to_string_pretty(self)?)?)
        });
        let written = written.with_context(|| format!("cannot write {}", path.display()));
        written.map_err(|error| Error::new(ErrorKind::Write, Some(path), error))
    }

    /// The baseline that accepts all the findings of a file's report.
    pub fn of(report: &Report, file: &StepFile) -> Self {
        let mut baseline = Self::default();
        let mut fingerprints = Fingerprints::new(Some(file.store()));
        for finding in report.findings.iter().chain(&report.accepted) {
            let counts = baseline
                .accepted
                .entry(finding.code.to_string())
                .or_default();
            let own = match offenders(finding) {
                [] => vec![fingerprints.of(finding)],
                ids => Vec::from_iter(ids.iter().map(|&id| fingerprints.at(finding, Some(id)))),
            };
            for fingerprint in own {
                *counts.entry(key(fingerprint)).or_default() += 1;
            }
        }
        baseline
    }

    /// Also accepts what `other` accepts.
    pub fn merge(&mut self, other: Self) {
        self.format = self.format.min(other.format);
        for (code, counts) in other.accepted {
            let own = self.accepted.entry(code).or_default();
            for (key, count) in counts {
                let most = own.entry(key).or_default();
                *most = count.max(*most);
            }
        }
    }

    /// How many findings it accepts. Each offender of a global rule counts as one.
    pub fn count(&self) -> usize {
        self.accepted.values().flat_map(BTreeMap::values).sum()
    }

    /// Takes the accepted findings out of `findings`. A global rule stays, with its new offenders,
    /// if it has any.
    pub(crate) fn accept(&self, findings: &mut Vec<Finding>, store: &Store) -> Vec<Finding> {
        let mut fingerprints = Fingerprints::new(Some(store));
        let mut seen = BTreeMap::<u64, usize>::new();
        let is_accepted = |finding: &mut Finding| {
            let Some(counts) = self.accepted.get(&*finding.code) else {
                return false;
            };
            let mut admits = |fingerprint| {
                let seen = seen.entry(fingerprint).or_default();
                *seen += 1;
                counts.get(&key(fingerprint)).is_some_and(|n| *seen <= *n)
            };
            let is_whole = self.format == 1 || offenders(finding).is_empty();
            if is_whole && admits(fingerprints.of(finding)) {
                return true;
            }
            let mut new = offenders(finding).to_vec();
            new.retain(|&id| !admits(fingerprints.at(finding, Some(id))));
            if new.is_empty() {
                return !offenders(finding).is_empty();
            }
            finding.instances = new;
            false
        };
        findings.extract_if(.., is_accepted).collect()
    }
}

fn offenders(finding: &Finding) -> &[u64] {
    match finding.check {
        Check::Global => &finding.instances,
        _ => &[],
    }
}

fn key(fingerprint: u64) -> String {
    format!("{fingerprint:016x}")
}
