//! Findings that were accepted, so that only new ones fail.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use stepwright_model::{Finding, Store};

use super::fingerprint::Fingerprints;
use crate::output::write_file;

const FORMAT: u64 = 1;

/// For each code, how many findings with each fingerprint one file may have.
#[derive(Debug, Serialize, Deserialize)]
pub struct Baseline {
    format: u64,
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
    pub fn read(path: &Path) -> Result<Self> {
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

    pub fn write(&self, path: &Path) -> Result<()> {
        write_file(path, |out| {
            serde_json::to_writer_pretty(&mut *out, self)?;
            Ok(writeln!(out)?)
        })
    }

    /// The baseline that accepts exactly these findings of one file.
    pub fn of(findings: &[Finding], store: Option<&Store>) -> Self {
        let mut baseline = Self::default();
        let mut fingerprints = Fingerprints::new(store);
        for finding in findings {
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

    pub fn count(&self) -> usize {
        self.accepted.values().flat_map(BTreeMap::values).sum()
    }

    /// Takes the accepted findings out of `findings`.
    pub fn accept(&self, findings: &mut Vec<Finding>, store: Option<&Store>) -> Vec<Finding> {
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
