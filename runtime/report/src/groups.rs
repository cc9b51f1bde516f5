//! Findings gathered by their cause.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_model::{Check, Finding, Severity};

use stepwright_verdict::fingerprint::without_places;

/// The findings of one code and severity.
pub struct Group<'f> {
    pub code: &'f str,
    pub check: Check,
    pub severity: Severity,
    pub findings: Vec<&'f Finding>,
    /// Other rules that exactly the same instances break.
    pub also: Vec<Group<'f>>,
}

impl<'f> Group<'f> {
    /// Its code and those folded into it.
    pub fn codes(&self) -> impl Iterator<Item = &'f str> {
        std::iter::once(self.code).chain(self.also.iter().map(|other| other.code))
    }

    /// Up to `most` findings: first one for each different message, then the earliest others.
    pub fn examples(&self, most: usize) -> Vec<&'f Finding> {
        let mut seen = FxHashSet::default();
        let sample = self.findings.iter().take(most.saturating_add(500));
        let (mut chosen, repeats): (Vec<&Finding>, Vec<_>) =
            sample.partition(|finding| seen.insert(without_places(&finding.message)));
        chosen.extend(repeats);
        chosen.truncate(most);
        chosen
    }
}

/// One group for each code, the one that matters most first.
pub fn by_code(findings: &[Finding]) -> Vec<Group<'_>> {
    let mut groups = Vec::new();
    for run in findings.chunk_by(|a, b| a.check == b.check && a.code == b.code) {
        for severity in [Severity::Error, Severity::Warning, Severity::Note] {
            let findings: Vec<_> = run.iter().filter(|f| f.severity == severity).collect();
            if !findings.is_empty() {
                groups.push(Group {
                    code: &run[0].code,
                    check: run[0].check,
                    severity,
                    findings,
                    also: Vec::new(),
                });
            }
        }
    }
    groups.sort_by_key(|group| {
        let size = group.findings.len();
        (Reverse(group.severity), rank(group.check), Reverse(size))
    });
    groups
}

/// As [`by_code`], but rules that the same instances break are one group: one thing to mend.
pub fn by_cause(findings: &[Finding]) -> Vec<Group<'_>> {
    let mut causes: Vec<Group<'_>> = Vec::new();
    let mut known = FxHashMap::default();
    for group in by_code(findings) {
        let instances: Option<Vec<u64>> = group.findings.iter().map(|f| f.instance).collect();
        let key = instances.filter(|_| is_rule(group.check));
        let new = causes.len();
        let position = key.map_or(new, |key| {
            *known.entry((group.severity, key)).or_insert(new)
        });
        match causes.get_mut(position) {
            Some(cause) => cause.also.push(group),
            None => causes.push(group),
        }
    }
    causes
}

pub fn is_rule(check: Check) -> bool {
    matches!(
        check,
        Check::Where | Check::Unique | Check::Inverse | Check::Global
    )
}

/// What stops a file from being used comes before what makes it less than conforming.
fn rank(check: Check) -> u8 {
    match check {
        Check::Syntax => 0,
        Check::Structure => 1,
        Check::Properties => 2,
        Check::Pmi | Check::Supplemental => 3,
        _ => 4,
    }
}
