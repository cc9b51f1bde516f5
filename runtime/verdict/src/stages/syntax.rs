//! What the reader found. It has run whatever the stages, since all of them depend on it.

use rustc_hash::FxHashSet;
use stepwright_model::{Check, Finding, Severity, Store, ZipMember};

use crate::impact::Judge;
use crate::words::counted;
use crate::{Report, Stage};

/// The faults of structure that the syntax stage reports too: they are in the instances' names.
const NAMING: [&str; 2] = ["structure.duplicate_id", "structure.zero_id"];

pub fn run(store: &Store, judge: &mut Judge<'_>, report: &mut Report) {
    let runs = |stage| report.stages.contains(&stage);
    let is_asked = |finding: &&Finding| {
        runs(Stage::of(finding.check)) || (runs(Stage::Syntax) && NAMING.contains(&&*finding.code))
    };
    let read = store.findings().iter();
    for mut finding in read.clone().filter(is_asked).cloned() {
        judge.judge(&mut finding);
        report.findings.push(finding);
    }
    // What was cut off a file is one fault, not one for each reference to it and each shape that it
    // leaves unfinished.
    if runs(Stage::Syntax) && read.clone().any(|f| f.code == "syntax.truncated") {
        let follows =
            |it: &Finding| it.check == Check::Shape || it.code == "structure.dangling_reference";
        report.findings.retain(|finding| !follows(finding));
    }
    let lost = read.filter(|f| f.check == Check::Syntax && f.severity == Severity::Error);
    let lost = lost.count();
    if lost > 0 && !runs(Stage::Syntax) {
        let reason = format!("the text lost to {}", counted(lost, "syntax error"));
        let first = report.stages.first().copied();
        report.leave(first.unwrap_or(Stage::Syntax), reason);
    }
    leave_other_members(store, report);
    leave_external_values(store, report);
}

/// Only one member of a zip file is checked in full. Of those that it refers to, the other stages
/// read what they need.
fn leave_other_members(store: &Store, report: &mut Report) {
    let (Some(member), Some(&stage)) = (store.zip_member(), report.stages.first()) else {
        return;
    };
    let file_name = |path: &str| path.rsplit(['/', '\\']).next().map(str::to_lowercase);
    let mut read = report.all_references();
    read.retain(|it| it.reason.is_none() && !matches!(stage, Stage::Syntax | Stage::Schema));
    let read: FxHashSet<_> = read.iter().map(|it| file_name(&it.file)).collect();
    let others = member.other_step_files();
    let left: Vec<_> = others
        .filter(|it| !read.contains(&file_name(it.name())))
        .collect();
    if !left.is_empty() {
        let names: Vec<_> = left.iter().map(ZipMember::name).collect();
        let reason = format!(
            "{} of the zip file beside {}: {}; unpack it and check the folder",
            counted(names.len(), "member"),
            member.name(),
            names.join(", ")
        );
        report.leave(stage, reason);
    }
}

/// Edition 3 lets a name stand for an instance or a value of another file.
fn leave_external_values(store: &Store, report: &mut Report) {
    let stage = report.stages.iter().find(|&&it| it != Stage::Syntax);
    let (Some(&stage), [first, others @ ..]) = (stage, &store.sections().references[..]) else {
        return;
    };
    let mut reason = format!(
        "{} is in another file, <{}>, and the REFERENCE section is not followed",
        first.name, first.uri
    );
    if !others.is_empty() {
        reason += &format!("; it has {}", counted(others.len(), "more name"));
    }
    report.leave(stage, reason);
}
