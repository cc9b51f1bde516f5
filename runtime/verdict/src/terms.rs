//! From what the stages found to a verdict: the profile, the levels and the baseline.

use stepwright_model::{Check, Finding, Impact, Severity, Store};
use stepwright_slices::Order;

use crate::words::counted;
use crate::{Options, Report, Stage};

/// Sets the severity of each finding, which must have its impact, and draws the verdict.
pub(crate) fn apply(options: &Options, store: &Store, report: &mut Report) {
    // Those of each stage are in order already, which this sort makes use of.
    report.findings.order();
    let lost = Damage::of(report, Check::Syntax);
    let broken = Damage::of(report, Check::Structure);
    apply_levels(options, report);
    if options.accepts_all {
        report.accepted = std::mem::take(&mut report.findings);
    } else if let Some(baseline) = &options.baseline {
        report.accepted = baseline.accept(&mut report.findings, store);
    }

    // While the errors fail the file, they speak for all that they hide. No setting may turn that
    // into a pass.
    if lost.is_played_down(&report.findings) {
        let reason = format!("the text lost to {}", counted(lost.count, "syntax error"));
        report.leave_with(Stage::Syntax, lost.impact, reason);
    }
    // A baseline is the record of an accepted file, which includes the rules that its slips of
    // form keep from being evaluated.
    let is_recorded = broken.impact < Impact::Model
        && !broken.is_played_down(report.findings.iter().chain(&report.accepted));
    let is_lifted = (broken.is_played_down(&report.findings) && !is_recorded)
        || lost.is_played_down(&report.findings);
    if report.rules.blocked > 0 && is_lifted {
        let rules = counted(report.rules.blocked, "rule");
        let reason = format!("{rules}, blocked by broken instances");
        report.leave_with(Stage::Schema, broken.impact.max(lost.impact), reason);
    }
    report.conclude();
}

fn apply_levels(options: &Options, report: &mut Report) {
    // Findings are sorted by code, and matching the patterns against each would be slow.
    let mut last: Option<(String, Severity, Option<Severity>)> = None;
    let found = report.findings.len();
    report.findings.retain_mut(|finding| {
        let own = options.profile.severity(finding);
        last.take_if(|(code, known, _)| *code != finding.code || *known != own);
        let (_, _, severity) = last.get_or_insert_with(|| {
            let severity = options.policy.severity(finding.check, &finding.code, own);
            (finding.code.to_string(), own, severity)
        });
        severity
            .map(|severity| finding.severity = severity)
            .is_some()
    });
    report.allowed = found - report.findings.len();
}

/// The errors of one check, as they were found.
struct Damage {
    check: Check,
    count: usize,
    /// The greatest among them.
    impact: Impact,
}

impl Damage {
    fn of(report: &Report, check: Check) -> Self {
        let errors = || errors(&report.findings, check);
        Self {
            check,
            count: errors().count(),
            impact: errors().map(|it| it.impact).max().unwrap_or(Impact::Form),
        }
    }

    /// Whether none of the gravest is still an error among these findings.
    fn is_played_down<'f>(&self, findings: impl IntoIterator<Item = &'f Finding>) -> bool {
        let grave = errors(findings, self.check).filter(|it| it.impact == self.impact);
        self.count > 0 && grave.count() == 0
    }
}

fn errors<'f>(
    findings: impl IntoIterator<Item = &'f Finding>,
    check: Check,
) -> impl Iterator<Item = &'f Finding> {
    let is_error = move |it: &&Finding| it.check == check && it.severity == Severity::Error;
    // The header is no instance, so it blocks no rule.
    findings
        .into_iter()
        .filter(is_error)
        .filter(|it| it.code != "structure.header")
}
