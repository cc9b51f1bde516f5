//! Findings gathered by their cause.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_model::{Check, Finding, Impact, Severity};
use stepwright_slices::Order;
use stepwright_verdict::Checked;
use stepwright_verdict::fingerprint::without_places;

/// The findings of one code, severity and impact.
pub struct Group<'f> {
    pub code: &'f str,
    pub check: Check,
    pub severity: Severity,
    pub impact: Impact,
    pub findings: Vec<&'f Finding>,
    /// Other rules that exactly the same instances break, or that break because of these findings.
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
pub fn by_code<'f>(findings: impl IntoIterator<Item = &'f Finding>) -> Vec<Group<'f>> {
    let mut groups: Vec<Group<'f>> = Vec::new();
    let mut known = FxHashMap::default();
    for finding in findings {
        let key = (
            finding.check,
            &*finding.code,
            finding.severity,
            finding.impact,
        );
        let position = *known.entry(key).or_insert_with(|| {
            let (check, code, severity, impact) = key;
            let (findings, also) = (Vec::new(), Vec::new());
            groups.push(Group {
                code,
                check,
                severity,
                impact,
                findings,
                also,
            });
            groups.len() - 1
        });
        groups[position].findings.push(finding);
    }
    groups.order_by_key(|group| {
        let weight = (group.impact == Impact::Model, group.severity, group.impact);
        (
            Reverse(weight),
            rank(group.check),
            Reverse(group.findings.len()),
        )
    });
    groups
}

/// As [`by_code`], but with one group for each thing to mend: rules that the same instances break
/// are together, and a finding that follows from another is under that.
pub fn by_cause<'f>(file: &'f Checked<'_>) -> Vec<Group<'f>> {
    let mut following = BTreeMap::<Option<&str>, Vec<&Finding>>::new();
    for (finding, cause) in file.report.findings.iter().zip(file.causes()) {
        following.entry(cause).or_default().push(finding);
    }
    let mut causes: Vec<Group<'_>> = Vec::new();
    let mut known = FxHashMap::default();
    for mut group in by_code(following.remove(&None).unwrap_or_default()) {
        let instances: Option<Vec<u64>> = group.findings.iter().map(|f| f.instance).collect();
        let key = instances.filter(|_| is_rule(group.check));
        let new = causes.len();
        let position = key.map_or(new, |key| {
            *known
                .entry((group.severity, group.impact, key))
                .or_insert(new)
        });
        let consequences = by_code(following.remove(&Some(group.code)).unwrap_or_default());
        match causes.get_mut(position) {
            Some(cause) => cause.also.extend([group].into_iter().chain(consequences)),
            None => {
                group.also = consequences;
                causes.push(group);
            }
        }
    }
    // Their cause was itself the consequence of something else.
    causes.extend(by_code(following.into_values().flatten()));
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
        Check::Shape => 2,
        Check::Properties => 3,
        Check::Pmi | Check::Supplemental => 4,
        _ => 5,
    }
}
