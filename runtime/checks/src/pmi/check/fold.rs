//! Makes one finding of many that have one cause.

use rustc_hash::FxHashMap;
use stepwright_model::{Finding, Severity};

use super::codes;

/// Two of a kind are still read one by one.
const FEWEST_FOLDED: usize = 3;

/// An exporter's habit gives the same words at many places. Errors stay apart, since each is to be
/// mended by itself, and so does the list of what was not compared.
pub(in crate::pmi) fn same_words(finding: &Finding) -> Option<String> {
    if finding.severity == Severity::Error || finding.code == codes::NOT_COMPARED.name() {
        return None;
    }
    let pieces = finding.message.split('#');
    Some(
        pieces
            .map(|it| it.trim_start_matches(|it: char| it.is_ascii_digit()))
            .collect(),
    )
}

/// Keeps the first finding of each code and cause, with the others as its `instances`.
pub(in crate::pmi) fn fold(findings: Vec<(Finding, Option<String>)>) -> Vec<Finding> {
    let mut groups: Vec<Vec<Finding>> = Vec::new();
    let mut positions = FxHashMap::default();
    for (finding, cause) in findings {
        let key = cause.map(|it| (finding.code.clone(), finding.severity, it));
        let position = key.map_or(groups.len(), |it| {
            *positions.entry(it).or_insert(groups.len())
        });
        match groups.get_mut(position) {
            Some(group) => group.push(finding),
            None => groups.push(vec![finding]),
        }
    }
    for group in groups.iter_mut().filter(|it| it.len() >= FEWEST_FOLDED) {
        group[0].instances = group.iter().filter_map(|it| it.instance).collect();
        group[0].impact = group.iter().map(|it| it.impact).max().unwrap_or_default();
        let others = group.len() - 1;
        group[0].message += &format!("; likewise {others} more");
        group.truncate(1);
    }
    groups.into_iter().flatten().collect()
}
