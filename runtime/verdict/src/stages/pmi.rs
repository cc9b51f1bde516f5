//! Dimensions, tolerances, datums and their presentation.

use std::collections::BTreeMap;

use stepwright_checks::Context;
use stepwright_checks::pmi::{self, Comparison, Pmi, PmiReport};
use stepwright_model::{Check, Impact, Severity};

use crate::report::move_all;
use crate::words::counted;
use crate::{Options, Report, Stage};

pub fn run(context: &Context<'_>, options: &Options, report: &mut Report) -> Pmi {
    let (pmi, checked) = report.time("pmi", || {
        let pmi = pmi::read(context);
        let checked = pmi::check(context, &pmi);
        (pmi, checked)
    });
    leave_unchecked(&pmi, &checked, report);
    let level = (options.policy).severity(Check::Pmi, "pmi.not_compared", Severity::Note);
    if level.is_some() {
        leave_uncompared(&checked.comparison, report);
    }
    report.pmi_comparison = Some(checked.comparison).filter(|it| *it != Comparison::default());
    move_all(checked.findings, &mut report.findings);
    move_all(checked.properties, &mut report.properties);
    pmi
}

fn leave_uncompared(comparison: &Comparison, report: &mut Report) {
    let uncompared = comparison.not_compared.iter();
    let uncompared = uncompared.filter(|it| it.withholds_verdict).map(|it| {
        let example = format!(
            "{} (#{}), not compared with the shape: {}",
            it.text, it.instance, it.reason
        );
        (Impact::Model, example)
    });
    leave(report, "PMI item", uncompared);
}

fn leave_unchecked(pmi: &Pmi, checked: &PmiReport, report: &mut Report) {
    let properties = checked
        .properties
        .iter()
        .filter(|it| pmi::is_left_unchecked(it));
    let properties = properties.map(|it| {
        let (kind, why) = (
            it.kind.replace('_', " "),
            it.reason.as_deref().unwrap_or_default(),
        );
        (
            pmi::property_impact(it),
            format!("the {kind} #{}: {why}", it.instance),
        )
    });
    leave(report, "validation property", properties);
    let unread = pmi.not_understood.iter();
    let unread = unread.map(|it| {
        (
            pmi::unread_impact(it),
            format!("#{}: {}", it.instance, it.reason),
        )
    });
    leave(report, "PMI item", unread);
}

/// Counts the items of each impact, and gives the first as an example.
fn leave(report: &mut Report, noun: &str, items: impl Iterator<Item = (Impact, String)>) {
    let mut groups = BTreeMap::new();
    for (impact, example) in items {
        groups.entry(impact).or_insert((0, example)).0 += 1;
    }
    for (impact, (count, example)) in groups.into_iter().rev() {
        let reason = format!("{}, such as {example}", counted(count, noun));
        report.leave_with(Stage::Pmi, impact, reason);
    }
}
