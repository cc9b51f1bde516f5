//! Findings that were accepted, so that only new ones fail.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use stepwright_model::{Finding, Store, write_atomically};

use crate::fingerprint::Fingerprints;
use crate::{Error, ErrorKind, Report, StepFile};

const FORMAT: u64 = 1;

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
        let text = match std::fs::read(path) {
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
        let Versioned { format } = serde_json::from_slice(&text).with_context(not_one)?;
        ensure!(
            format == FORMAT,
            "the baseline {name} has format {format}, and this stepwright reads format {FORMAT}"
        );
        serde_json::from_slice(&text).with_context(not_one)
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
            let counts = baseline.accepted.entry(finding.code.to_string());
            let key = key(fingerprints.of(finding));
            *counts.or_default().entry(key).or_default() += 1;
        }
        baseline
    }

    /// Also accepts what `other` accepts.
    pub fn merge(&mut self, other: Self) {
        for (code, counts) in other.accepted {
            let own = self.accepted.entry(code).or_default();
            for (key, count) in counts {
                let most = own.entry(key).or_default();
                *most = count.max(*most);
            }
        }
    }

    /// How many findings it accepts.
    pub fn count(&self) -> usize {
        self.accepted.values().flat_map(BTreeMap::values).sum()
    }

    /// Takes the accepted findings out of `findings`.
    pub(crate) fn accept(
        &self,
        findings: &mut Vec<Finding>,
        store: Option<&Store>,
    ) -> Vec<Finding> {
        let mut fingerprints = Fingerprints::new(store);
        let mut seen = BTreeMap::<u64, usize>::new();
        let is_accepted = |finding: &mut Finding| {
            self.accepted.get(&*finding.code).is_some_and(|counts| {
                let fingerprint = fingerprints.of(finding);
                let seen = seen.entry(fingerprint).or_default();
                *seen += 1;
                counts.get(&key(fingerprint)).is_some_and(|n| *seen <= *n)
            })
        };
        findings.extract_if(.., is_accepted).collect()
    }
}

fn key(fingerprint: u64) -> String {
    format!("{fingerprint:016x}")
}
