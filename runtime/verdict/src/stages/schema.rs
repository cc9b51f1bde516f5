//! Entities, attributes, references and every EXPRESS rule.

use stepwright_model::Model;

use crate::editions::Schema;
use crate::report::{RuleCounts, Timing, Unevaluated};
use crate::words::counted;
use crate::{Options, Report, Stage, threads};

const SLOWEST_RULES: usize = 10;

pub fn run(model: &Model<'_>, schema: &Schema, options: &Options, report: &mut Report) {
    let mut limits = options.rules.clone();
    limits.max_stack = threads::stack_for_rules().unwrap_or(limits.max_stack);
    let structure = report.time("structure", || model.check_structure());
    let rules = report.time("rules", || {
        stepwright_rules::check(model, schema.program, &structure, &limits)
    });
    report.schema.used = Some(schema.name.clone());
    report.schema.engine = Some(schema.engine());
    report.schema.fits = options
        .schemas
        .fitting(model.store(), schema)
        .map(str::to_owned);
    report.schema.loaded = Some(schema.clone());
    report.findings.extend(structure.into_findings());
    report.findings.extend(rules.findings);
    report.rules = RuleCounts {
        evaluated: rules.evaluated as usize,
        unevaluated: rules.unevaluated.len(),
        blocked: rules.blocked as usize,
    };
    if let Some(first) = rules.unevaluated.first() {
        let count = counted(rules.unevaluated.len(), "rule");
        let reason = format!("{count}, such as {}: {}", first.code, first.reason);
        report.leave(Stage::Schema, reason);
    }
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
