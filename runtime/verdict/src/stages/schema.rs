//! Entities, attributes, references and every EXPRESS rule.

use stepwright_model::Model;
use stepwright_model::schema::Structure;

use crate::editions::Schema;
use crate::impact::Judge;
use crate::report::{RuleCounts, Timing, Unevaluated};
use crate::words::counted;
use crate::{Options, Report, Stage, threads};

const SLOWEST_RULES: usize = 10;

pub fn run(
    model: &Model<'_>,
    schema: &Schema,
    structure: &Structure,
    options: &Options,
    report: &mut Report,
) {
    let mut limits = options.rules.clone();
    limits.max_stack = threads::stack_for_rules().unwrap_or(limits.max_stack);

    let rules = report.time("rules", || {
        stepwright_rules::check(model, schema.program, structure, &limits)
    });
    report.schema.used = Some(schema.name.clone());
    report.schema.engine = Some(schema.engine());
    report.schema.fits = options
        .schemas
        .fitting(model.store(), schema)
        .map(|edition| edition.name.to_owned());
    report.schema.loaded = Some(schema.clone());
    report.findings = rules.findings;
    report.findings.extend_from_slice(structure.findings());
    report.findings.shrink_to_fit();
    report.rules = RuleCounts {
        evaluated: rules.evaluated as usize,
        unevaluated: rules.unevaluated.len(),
        blocked: rules.blocked as usize,
    };
    let unevaluated = rules.unevaluated.iter().map(|rule| Unevaluated {
        code: rule.code.into(),
        instance: rule.instance,
        reason: rule.reason.into(),
    });
    report.unevaluated = unevaluated.collect();
    let slowest = rules.timings.iter().take(SLOWEST_RULES);
    let slowest = slowest.map(|rule| Timing::new(rule.code, rule.time));
    report.timings.get_or_insert_default().rules = slowest.collect();
}

/// Says that the rules without an answer were not checked, and what they could have meant.
pub fn leave_unevaluated(judge: &mut Judge<'_>, report: &mut Report) {
    let Some(first) = report.unevaluated.first() else {
        return;
    };
    let count = counted(report.unevaluated.len(), "rule");
    let reason = format!("{count}, such as {}: {}", first.code, first.reason);
    let rules = report.unevaluated.iter();
    let impact = rules
        .map(|rule| judge.of_rule(&rule.code, rule.instance))
        .max();
    report.leave_with(Stage::Schema, impact.unwrap_or_default(), reason);
}
