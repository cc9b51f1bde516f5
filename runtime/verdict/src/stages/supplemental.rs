//! Supplemental geometry.

use stepwright_checks::{Context, supplemental};

use crate::Report;

pub fn run(context: &Context<'_>, report: &mut Report) {
    let checked = report.time("supplemental", || supplemental::check(context));
    report.findings.extend(checked.findings);
    report.supplemental = checked.sets;
}
