//! What keeps a product's structure from being read as its sender meant it.
//!
//! `stepwright-checks` explains these codes, and reports them with the validation properties.
#![allow(missing_docs)]

use std::fmt::Display;

use rustc_hash::FxHashSet;
use stepwright_common::ConversionBasedUnit;
use stepwright_model::{Check, Finding, Instance, Severity};

use crate::Context;
use crate::units::{self, UnitKind};

pub const UNIT: &str = "properties.unit";
pub const ASSEMBLY_CYCLE: &str = "properties.assembly_cycle";
pub const ASSEMBLY_LIMIT: &str = "properties.assembly_limit";
pub const ASSEMBLY_USAGE: &str = "properties.assembly_usage";
pub const EXTERNAL_MISSING: &str = "properties.external_missing";
pub const EXTERNAL_REFUSED: &str = "properties.external_refused";
pub const EXTERNAL_CYCLE: &str = "properties.external_cycle";
pub const EXTERNAL_FAULT: &str = "properties.external_fault";

pub(crate) fn finding(
    code: &'static str,
    severity: Severity,
    at: Instance<'_>,
    message: impl Display,
) -> Finding {
    Finding::new(Check::Properties, code, severity, message.to_string()).at(at.id(), at.line())
}

/// Shapes whose units are missing or unreadable, and units that are not what their name says.
pub(crate) fn of_units(cx: &Context<'_>, findings: &mut Vec<Finding>) {
    let mut contexts = FxHashSet::default();
    for &(_, shape) in cx.assembly().nodes.iter().flat_map(|node| &node.items) {
        let Some(context) = shape
            .context_of_items()
            .ok()
            .filter(|&context| contexts.insert(context))
        else {
            continue;
        };
        match cx.units(shape) {
            Ok(units) if units.length_instance.is_some() => {}
            Ok(_) => {
                let message = format!(
                    "the context of shape #{} has no unit of length; millimetres are assumed",
                    shape.id()
                );
                findings.push(finding(
                    UNIT,
                    Severity::Warning,
                    context.instance(),
                    message,
                ));
            }
            Err(reason) => {
                findings.push(finding(UNIT, Severity::Error, context.instance(), reason))
            }
        }
    }
    for instance in cx.model().all::<ConversionBasedUnit>() {
        if let Ok(unit) = units::unit(instance.instance())
            && let Some(customary) = unit.customary_factor()
            && matches!(unit.kind, UnitKind::Length | UnitKind::Angle)
            && (unit.factor / customary - 1.0).abs() > 1e-4
        {
            let base = if unit.kind == UnitKind::Length {
                "mm"
            } else {
                "rad"
            };
            let name = instance.name().unwrap_or_default();
            let message = format!(
                "the unit '{name}' is defined as {} {base}, not {customary} {base}",
                unit.factor
            );
            findings.push(finding(
                UNIT,
                Severity::Warning,
                instance.instance(),
                message,
            ));
        }
    }
}
