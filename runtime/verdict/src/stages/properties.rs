//! Validation properties, in the file and in those that it refers to.

use stepwright_checks::{Context, properties};

use crate::{Report, Stage};

pub fn run(context: &Context<'_>, report: &mut Report) {
    let graded = report.time("properties", || properties::check(context));
    report.findings.extend(graded.findings);
    report.references = graded.references;
    report.add_properties(Stage::Properties, graded.properties);
    let is_said = report
        .unchecked
        .iter()
        .any(|it| it.stage == Stage::Properties);
    if graded.incomplete && !is_said {
        let references = report.all_references();
        let why = references.iter().find_map(|it| it.reason.as_deref());
        let reason = format!(
            "a part of the assembly: {}",
            why.unwrap_or("see the findings")
        );
        report.leave(Stage::Properties, reason);
    }
}
