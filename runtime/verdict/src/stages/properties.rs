//! Validation properties, in the file and in those that it refers to.

use rustc_hash::FxHashSet;
use stepwright_checks::properties::{self, Subject};
use stepwright_checks::{Context, PartId};
use stepwright_common::SolidModel;
use stepwright_model::{Check, Finding, Impact, Severity};

use crate::{Report, Stage, notes};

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

/// Finds the parts whose shape no validation property vouches for.
pub fn require(context: &Context<'_>, report: &mut Report) {
    let mut declared = FxHashSet::<(PartId, &str)>::default();
    for definition in properties::definitions(context) {
        if let Ok(
            Subject::Part(part)
            | Subject::Geometry {
                part: Some(part), ..
            },
        ) = definition.subject
        {
            let kinds = definition.values().filter_map(|value| value.kind);
            declared.extend(kinds.flat_map(|kind| [(part, kind.name), (part, ANY)]));
        }
    }
    let assembly = context.assembly();
    let references = report.references.iter();
    let vouched = references.filter(|it| !it.properties.is_empty());
    let vouched: FxHashSet<&str> = vouched.map(|it| it.file.as_str()).collect();
    for id in assembly.ids() {
        let (part, items) = (&assembly[id], &assembly.nodes[id.body()]);
        let has_solid = items.items.iter().any(|(item, _)| item.is::<SolidModel>());
        let needed: &[&str] = match part.external {
            _ if has_solid => &["volume", "area", "centroid"],
            Some(file) if vouched.contains(file.name) => &[],
            None if items.items.is_empty() && items.edges.is_empty() => &[],
            _ => &[ANY],
        };
        let missing = needed
            .iter()
            .filter(|&&kind| !declared.contains(&(id, kind)));
        let missing: Vec<_> = missing.copied().collect();
        if !missing.is_empty() {
            let message = format!(
                "{} declares no {}; `stepwright stamp` adds what is missing",
                assembly.describe(id),
                missing.join(", no ")
            );
            let code = notes::MISSING_PROPERTIES.code;
            let finding = Finding::new(Check::Properties, code, Severity::Error, message);
            let at = part.instance();
            report
                .findings
                .push(finding.at(at.id(), at.line()).with_impact(Impact::Form));
        }
    }
}

const ANY: &str = "validation property";
