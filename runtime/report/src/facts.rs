//! The few lines under a verdict that say what was checked.

use std::collections::BTreeSet;

use stepwright_checks::Grade;

use stepwright_model::{Finding, Impact, Severity};
use stepwright_verdict::words::counted;
use stepwright_verdict::words::thousands;
use stepwright_verdict::{Checked, Profile, Report, Stage};

/// The answer to "can I use this file?", with the reason unless it is yes, and what it holds.
fn usable(report: &Report) -> String {
    let is_grave = |it: &&Finding| it.severity == Severity::Error && it.impact == Impact::Model;
    let answer = match report.usable {
        Some(true) => "yes".to_owned(),
        Some(false) if !report.findings.iter().any(|it| is_grave(&it)) => "no".to_owned(),
        Some(false) => {
            let errors = counted(report.findings.iter().filter(is_grave).count(), "error");
            format!("no, {errors} may change what a receiver gets")
        }
        None => "unknown, since not all that bears on the model was checked".to_owned(),
    };
    match &report.contents {
        Some(contents) => format!("{answer}; {contents}"),
        None => answer,
    }
}

/// Each fact with its label. The text may hold names from the file.
pub fn of(file: &Checked<'_>) -> Vec<(&'static str, String)> {
    let report = &file.report;
    if report.unreadable.is_some() {
        return Vec::new();
    }
    let mut contents = counted(report.instances, "instance");
    let header = file.store().map(|store| store.header()).into_iter();
    let mut writers = header.flat_map(|it| [&it.originating_system, &it.preprocessor_version]);
    if let Some(writer) = writers.find(|name| !name.trim().is_empty()) {
        contents += &format!(", written by {}", writer.trim());
    }
    let mut facts = vec![("usable", usable(report)), ("file", contents)];
    if report.profile != Profile::Strict {
        facts.push(("profile", report.profile.to_string()));
    }
    if report.stages.len() < Stage::ALL.len() {
        let names: Vec<_> = report.stages.iter().map(|stage| stage.name()).collect();
        facts.push(("only", names.join(", ")));
    }
    if let (Some(used), Some(engine)) = (&report.schema.used, report.schema.engine) {
        let rules = &report.rules;
        let mut schema = format!(
            "{used}, {}: {} evaluated, {} unevaluated",
            engine.name(),
            counted(rules.evaluated, "rule"),
            thousands(rules.unevaluated),
        );
        if rules.blocked > 0 {
            schema += &format!(", {} blocked by broken instances", thousands(rules.blocked));
        }
        facts.push(("schema", schema));
    }
    if let Some(fits) = &report.schema.fits {
        let advice = format!("uses entities that this edition lacks; --schema {fits} has them all");
        facts.push(("edition", advice));
    }
    if report.stages.contains(&Stage::Properties) || !report.properties.is_empty() {
        let grades = [Grade::Green, Grade::Yellow, Grade::Red, Grade::Unchecked];
        let counts = (grades
            .map(|grade| (report.graded(grade), grade))
            .into_iter())
        .filter(|(count, _)| *count > 0)
        .map(|(count, grade)| format!("{} {}", thousands(count), grade.as_str()));
        let counts = joined(counts).unwrap_or_else(|| "none declared".to_owned());
        facts.push(("properties", counts));
    }
    if let Some(pmi) = file.evidence.as_ref().and_then(|it| it.pmi.as_ref()) {
        let counts = [
            (pmi.dimensions.len(), "dimension"),
            (pmi.tolerances.len(), "tolerance"),
            (pmi.datums.len(), "datum"),
            (pmi.datum_targets.len(), "datum target"),
            (pmi.annotations.len(), "annotation"),
        ];
        let present = counts.into_iter().filter(|(count, _)| *count > 0);
        let counts = joined(present.map(|(count, noun)| counted(count, noun)));
        facts.extend(counts.map(|counts| ("pmi", counts)));
    }
    if let Some(it) = &report.pmi_comparison {
        let tallies = [
            (it.dimensions, "dimension"),
            (it.tolerances, "tolerance"),
            (it.holes, "hole"),
        ];
        let present = tallies.into_iter().filter(|(tally, _)| tally.total > 0);
        let counts = joined(present.map(|(tally, noun)| {
            format!(
                "{} of {}",
                thousands(tally.compared),
                counted(tally.total, noun)
            )
        }));
        facts.extend(counts.map(|counts| ("compared", format!("{counts}, with the shape"))));
    }
    if !report.references.is_empty() {
        let references = report.all_references().into_iter();
        let names: BTreeSet<_> = references.map(|reference| &reference.file).collect();
        let references = counted(names.len(), "other file");
        facts.push(("refers to", references));
    }
    facts
}

fn joined(parts: impl Iterator<Item = String>) -> Option<String> {
    parts.reduce(|all, part| format!("{all}, {part}"))
}
