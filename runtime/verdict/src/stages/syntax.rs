//! What the reader found. It has run whatever the stages, since all of them depend on it.

use stepwright_model::{Check, Finding, Severity, Store};

use crate::words::counted;
use crate::{Report, Stage};

pub fn run(store: &Store, report: &mut Report) {
    let runs = |stage| report.stages.contains(&stage);
    let is_asked = |finding: &&Finding| runs(Stage::of(finding.check));
    let read = store.findings().iter();
    report
        .findings
        .extend(read.clone().filter(is_asked).cloned());
    // What was cut off a file is one fault, not one for each reference to it.
    if runs(Stage::Syntax) && read.clone().any(|f| f.code == "syntax.truncated") {
        (report.findings).retain(|finding| finding.code != "structure.dangling_reference");
    }
    let lost = read.filter(|f| f.check == Check::Syntax && f.severity == Severity::Error);
    let lost = lost.count();
    if lost > 0 && !runs(Stage::Syntax) {
        let reason = format!("the text lost to {}", counted(lost, "syntax error"));
        let first = report.stages.first().copied();
        report.leave(first.unwrap_or(Stage::Syntax), reason);
    }
}
