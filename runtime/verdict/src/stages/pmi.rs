//! Dimensions, tolerances, datums and their presentation.

use stepwright_checks::Context;
use stepwright_checks::pmi::{self, Pmi};

use crate::words::counted;
use crate::{Report, Stage};

pub fn run(context: &Context<'_>, report: &mut Report) -> Pmi {
    let (pmi, checked) = report.time("pmi", || {
        let pmi = pmi::read(context);
        let checked = pmi::check(context, &pmi);
        (pmi, checked)
    });
    report.findings.extend(checked.findings);
    report.add_properties(Stage::Pmi, checked.properties);
    if let Some(first) = pmi.not_understood.first() {
        let count = counted(pmi.not_understood.len(), "PMI item");
        let reason = format!("{count}, such as #{}: {}", first.instance, first.reason);
        report.leave(Stage::Pmi, reason);
    }
    pmi
}
