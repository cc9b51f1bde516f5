//! PMI against the practices, against its validation properties and against the shape.

pub(super) mod codes;
mod datums;
mod dimensions;
pub(super) mod fold;
mod frames;
mod graphics;
mod holes;
mod labels;
mod measures;
mod metadata;
mod presentation;
mod shape;
mod standard;
mod tolerances;
mod views;

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::{Finding, Impact, Severity};
use stepwright_product::attributes;

pub(super) use self::codes::Code;
use self::shape::Survey;
pub use self::shape::{Comparison, NotCompared, Tally};
use self::standard::Standard;
use super::model::{
    DepartureKind, Feature, FeatureKind, GeometryKind, NotUnderstood, Pmi, Quantity, QuantityKind,
};
use super::multimap::distinct;
use super::read::Links;
use super::validation::{self, Wanted, is_left_unchecked};
use crate::{Context, Property, Protocol};

/// The verdict on a file's PMI.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct PmiReport {
    /// What is wrong, in the order of reports.
    pub findings: Vec<Finding>,
    /// The PMI and attribute validation properties, in order of instance.
    pub properties: Vec<Property>,
    /// The dimensions, tolerances and holes that were compared with the shape.
    pub measured: Vec<u64>,
    /// Those that could not be, each with the reason.
    pub unmeasured: Vec<(u64, String)>,
    /// The same in figures, with what it means for the verdict.
    pub comparison: Comparison,
    /// Whether some PMI was not understood, a value could not be held against the shape, or a
    /// validation property could not be recomputed.
    pub incomplete: bool,
}

/// Checks what [`read`](super::read()) gave for the same context.
pub fn check(cx: &Context<'_>, pmi: &Pmi) -> PmiReport {
    check_with(cx, pmi, Wanted::All)
}

/// As [`check`], without the validation properties that are no counts.
#[doc(hidden)]
pub fn check_with_counts(cx: &Context<'_>, pmi: &Pmi) -> PmiReport {
    check_with(cx, pmi, Wanted::Counts)
}

fn check_with(cx: &Context<'_>, pmi: &Pmi, wanted: Wanted) -> PmiReport {
    let links = Links::new(cx.model());
    let attributes = attributes::read_with(cx, &links);
    let of_datums = pmi.datums.iter().flat_map(|datum| &datum.geometry);
    let mut checker = Checker {
        cx,
        pmi,
        links: &links,
        survey: Survey::new(cx),
        standard: Standard::of(pmi),
        declares_ap242: matches!(
            Protocol::of(cx.model().store().header()),
            Protocol::Ap242(_)
        ),
        datum_geometry: of_datums.map(|item| item.instance).collect(),
        seen_representations: FxHashSet::default(),
        report: PmiReport::default(),
    };
    checker.dimensions();
    checker.measures();
    checker.tolerances();
    checker.frames();
    checker.datums();
    checker.holes();
    checker.against_shape();
    checker.presentation();
    checker.callout_texts();
    checker.graphics();
    checker.views();
    checker.attributes(&attributes);
    checker.persistent_ids();
    for item in &pmi.not_understood {
        let message = format!("this {} is not understood: {}", item.entity, item.reason);
        checker
            .report(&codes::NOT_UNDERSTOOD, item.instance, message)
            .impact = unread_impact(item);
    }
    for departure in &pmi.departures {
        let code = match departure.kind {
            DepartureKind::Composite => &codes::COMPOSITE,
            DepartureKind::CompositeName => &codes::COMPOSITE_NAME,
            DepartureKind::FormatDigits => &codes::FORMAT_DIGITS,
            DepartureKind::MovableName => &codes::MOVABLE_DIRECTION,
            DepartureKind::NoteName => &codes::NOTE_NAME,
            DepartureKind::PrincipleName if checker.declares_ap242 => &codes::PRINCIPLE_NAME,
            DepartureKind::PrincipleName => continue,
            DepartureKind::ImposedName => &codes::IMPOSED_NAME,
            DepartureKind::ValueName => &codes::VALUE_NAME,
        };
        checker.report(code, departure.instance, departure.message.clone());
    }
    let mut report = checker.report;
    // It holds every face that PMI points at.
    drop(checker.survey);
    let (properties, mut findings) = validation::recompute(cx, pmi, &links, &attributes, wanted);
    for finding in distinct(report.findings) {
        let cause = fold::same_words(&finding);
        findings.push((finding, cause));
    }
    report.findings = distinct(fold::fold(findings));
    report.incomplete = !pmi.not_understood.is_empty()
        || (report.comparison.not_compared.iter()).any(|it| it.withholds_verdict)
        || properties.iter().any(is_left_unchecked);
    report.properties = properties;
    report
}

/// What a receiver risks by an item that could not be read.
#[doc(hidden)]
pub fn unread_impact(item: &NotUnderstood) -> Impact {
    const DRAWN: [&str; 5] = ["annotation", "callout", "camera", "draughting", "text"];
    match DRAWN.iter().any(|word| item.entity.contains(word)) {
        true => Impact::Presentation,
        false => Impact::Model,
    }
}

struct Checker<'a, 'm> {
    cx: &'a Context<'m>,
    pmi: &'a Pmi,
    links: &'a Links<'m>,
    survey: Survey<'a, 'm>,
    standard: Standard,
    /// Whether the header says so, which makes the AP242 practice binding.
    declares_ap242: bool,
    /// The items that datums are established on.
    datum_geometry: FxHashSet<u64>,
    /// The representations of features whose context has been checked.
    seen_representations: FxHashSet<u64>,
    report: PmiReport,
}

impl Checker<'_, '_> {
    fn report(&mut self, code: &Code, instance: u64, message: String) -> &mut Finding {
        let findings = &mut self.report.findings;
        let position = findings.len();
        findings.push(match self.cx.model().find(instance) {
            Some(instance) => code.at(instance, message),
            None => code.about_file(message),
        });
        &mut findings[position]
    }

    fn report_as(&mut self, severity: Severity, code: &Code, instance: u64, message: String) {
        self.report(code, instance, message).severity = severity;
    }

    /// Reports what is usually an error as a warning, if the file may be right all the same.
    fn suspect(
        &mut self,
        is_doubtful: bool,
        code: &Code,
        instance: u64,
        message: String,
    ) -> &mut Finding {
        let finding = self.report(code, instance, message);
        if is_doubtful {
            finding.severity = Severity::Warning;
        }
        finding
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
        for item in &feature.geometry {
            let is_of_shape = matches!(item.kind, GeometryKind::Face | GeometryKind::Edge);
            if is_of_shape
                && !item.supplemental
                && self.seen_representations.insert(item.representation)
            {
                self.has_context_of_shape(item.representation, item.instance);
            }
        }
    }

    fn has_context_of_shape(&mut self, holder: u64, item: u64) -> Option<()> {
        let model = self.cx.model();
        let own: step::Representation = model.find(holder)?.cast()?;
        if self.cx.assembly().node_of(own.index()).is_some() {
            return None;
        }
        let shape = self.cx.representation_of(model.find(item)?)?;
        let (context, expected) = (
            own.context_of_items().ok()?.id(),
            shape.context_of_items().ok()?.id(),
        );
        if context != expected {
            let message = format!(
                "this representation holds #{item} in the context #{context}, but the shape's is #{expected}"
            );
            self.report(&codes::FEATURE_CONTEXT, holder, message);
        }
        None
    }
}
