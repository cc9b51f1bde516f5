//! PMI against the practices, against its validation properties and against the shape.

pub(super) mod codes;
mod datums;
mod dimensions;
mod elements;
mod measured;
mod presentation;
mod tolerances;

use stepwright_model::{Finding, Severity};

pub(super) use self::codes::Code;
use super::model::{DepartureKind, Feature, FeatureKind, Pmi, Quantity, QuantityKind};
use super::multimap::distinct;
use super::validation;
use crate::{Context, Grade, Property};

/// The verdict on a file's PMI.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PmiReport {
    /// What is wrong, in the order of reports.
    pub findings: Vec<Finding>,
    /// The PMI and attribute validation properties, in order of instance.
    pub properties: Vec<Property>,
    /// The dimensions and form tolerances that were compared with the shape.
    pub measured: Vec<u64>,
    /// Those that could not be, each with the reason.
    pub unmeasured: Vec<(u64, String)>,
    /// Whether some PMI was not understood, or a validation property could not be recomputed.
    pub incomplete: bool,
}

/// Checks what [`read`](super::read()) gave for the same context.
pub fn check(cx: &Context<'_>, pmi: &Pmi) -> PmiReport {
    let mut checker = Checker {
        cx,
        pmi,
        report: PmiReport::default(),
    };
    checker.dimensions();
    checker.tolerances();
    checker.datums();
    checker.presentation();
    checker.against_shape();
    for item in &pmi.not_understood {
        let message = format!("this {} is not understood: {}", item.entity, item.reason);
        checker.report(&codes::NOT_UNDERSTOOD, item.instance, message);
    }
    for departure in &pmi.departures {
        let code = match departure.kind {
            DepartureKind::Composite => &codes::COMPOSITE,
            DepartureKind::ImposedName => &codes::IMPOSED_NAME,
            DepartureKind::ValueName => &codes::VALUE_NAME,
        };
        checker.report(code, departure.instance, departure.message.clone());
    }
    let mut report = checker.report;
    let (properties, mismatches) = validation::recompute(cx, pmi);
    report.findings.extend(mismatches);
    report.findings = distinct(report.findings);
    report.incomplete = !pmi.not_understood.is_empty()
        || (properties.iter()).any(|property| property.grade == Grade::Unchecked);
    report.properties = properties;
    report
}

struct Checker<'a, 'm> {
    cx: &'a Context<'m>,
    pmi: &'a Pmi,
    report: PmiReport,
}

impl Checker<'_, '_> {
    fn report(&mut self, code: &Code, instance: u64, message: String) {
        self.report
            .findings
            .push(match self.cx.model().find(instance) {
                Some(instance) => code.at(instance, message),
                None => code.about_file(message),
            });
    }

    fn report_as(&mut self, severity: Severity, code: &Code, instance: u64, message: String) {
        self.report(code, instance, message);
        if let Some(finding) = self.report.findings.last_mut() {
            finding.severity = severity;
        }
    }

    /// `what` names the quantity's place, such as "magnitude".
    fn unit_kind(&mut self, owner: u64, what: &str, quantity: &Quantity, expected: QuantityKind) {
        if quantity.kind != expected {
            let expected = if expected == QuantityKind::Angle {
                "angle"
            } else {
                "length"
            };
            let Quantity { instance, unit, .. } = quantity;
            let message =
                format!("the {what} #{instance} is in '{unit}', not a unit of {expected}");
            self.report(&codes::UNIT_KIND, owner, message);
        }
    }

    /// `subject` names the item, such as "dimension ⌀35".
    fn has_geometry(&mut self, owner: u64, subject: std::fmt::Arguments<'_>, feature: &Feature) {
        let needs_none = matches!(feature.kind, FeatureKind::Part | FeatureKind::Contacting);
        if feature.geometry.is_empty() && !needs_none {
            let message = format!(
                "{subject} is on feature #{}, which has no geometry",
                feature.instance
            );
            self.report(&codes::NO_GEOMETRY, owner, message);
        }
    }
}
