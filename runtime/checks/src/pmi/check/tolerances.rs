//! The magnitudes, datums and composite frames of geometric tolerances.

use std::ops::RangeInclusive;

use rustc_hash::FxHashSet;
use stepwright_model::Severity;

use super::frames::is_material;
use super::{Checker, codes};
use crate::pmi::model::{QuantityKind, Tolerance, ToleranceType};

/// The names that the rule `tolerance_zone_form_name_constraint` of AP242 allows, and two that
/// exporters wrote before it.
const ZONE_FORMS: [&str; 21] = [
    "between two coaxial cylinders",
    "between two concentric circles",
    "between two equidistant complex lines or two parallel straight lines",
    "between two equidistant complex surfaces or two parallel planes",
    "between two equidistant curves",
    "between two equidistant surfaces",
    "between two non-equidistant complex lines or two non-parallel straight lines",
    "between two non-equidistant complex surfaces or two non-parallel planes",
    "between two parallel circles of the same diameter",
    "between two parallel circles on a conical surface",
    "between two parallel planes",
    "between two parallel straight lines",
    "cylindrical or circular",
    "non uniform",
    "spherical",
    "unknown",
    "within a circle",
    "within a cone",
    "within a cylinder",
    "within a single complex surface",
    "within a sphere",
];

/// How many datums a type of tolerance takes. AP242 lifted the limits of two.
fn datum_counts(kind: ToleranceType, is_ap242: bool) -> RangeInclusive<usize> {
    use ToleranceType::*;
    match kind {
        Cylindricity | Flatness | Roundness | Straightness => 0..=0,
        Position | LineProfile | SurfaceProfile | Geometric => 0..=3,
        CircularRunout | Coaxiality | Concentricity | Parallelism | TotalRunout if !is_ap242 => {
            1..=2
        }
        _ => 1..=3,
    }
}

impl Checker<'_, '_> {
    pub(super) fn tolerances(&mut self) {
        let is_ap242 = self.is_ap242();
        for tolerance in &self.pmi.tolerances {
            self.datum_count(tolerance, is_ap242);
            self.precedence(tolerance);
            self.magnitude(tolerance);
            self.zone(tolerance);
            if let Some(lower) = tolerance.below.and_then(|id| self.pmi.tolerance(id)) {
                self.composite_rows(tolerance, lower);
            }
            if let Some(feature) = &tolerance.feature {
                let subject = format_args!("tolerance {}", tolerance.text);
                self.has_geometry(tolerance.instance, subject, feature);
            }
        }
        self.composite_loops();
    }

    fn datum_count(&mut self, tolerance: &Tolerance, is_ap242: bool) {
        let (count, allowed) = (
            tolerance.compartments.len(),
            datum_counts(tolerance.kind, is_ap242),
        );
        if !allowed.contains(&count) {
            let takes = match allowed.into_inner() {
                (0, 0) => "no datum".to_owned(),
                (0, most) => format!("at most {most} datums"),
                (least, most) => format!("{least} to {most} datums"),
            };
            let kind = tolerance.kind.as_str().replace('_', " ");
            let message = format!("{kind} takes {takes}, but this one has {count}");
            self.report(&codes::DATUM_COUNT, tolerance.instance, message);
        }
    }

    fn precedence(&mut self, tolerance: &Tolerance) {
        let compartments = &tolerance.compartments;
        let numbers = || {
            compartments
                .iter()
                .map(|compartment| compartment.precedence)
        };
        if !numbers().eq(1..=compartments.len() as i64) {
            let numbers: Vec<_> = numbers().map(|number| number.to_string()).collect();
            let message = format!(
                "the datums have the precedences {}; they count from 1 with no gap or repeat",
                numbers.join(", ")
            );
            self.report(&codes::PRECEDENCE, tolerance.instance, message);
        }
        let mut seen = FxHashSet::default();
        for compartment in compartments.iter().filter(|it| !it.datums.is_empty()) {
            if !seen.insert(compartment.to_string()) {
                let message = format!("datum {compartment} is in the frame twice");
                self.report(&codes::DATUM_REPEATED, tolerance.instance, message);
            }
        }
    }

    fn magnitude(&mut self, tolerance: &Tolerance) {
        let id = tolerance.instance;
        let is_non_uniform = (tolerance.zone.as_ref())
            .is_some_and(|zone| zone.non_uniform || zone.form == "non uniform");
        let has_bonus = tolerance.modifiers.iter().any(is_material);
        match &tolerance.magnitude {
            Some(magnitude) if magnitude.value < 0.0 => {
                let message = format!("the magnitude {magnitude} is negative");
                self.report_as(Severity::Error, &codes::MAGNITUDE, id, message);
            }
            _ if is_non_uniform => {}
            Some(magnitude) if magnitude.value == 0.0 && !has_bonus => {
                let message = "the magnitude is zero, and there is no material modifier".into();
                self.report(&codes::MAGNITUDE, id, message);
            }
            Some(_) => {}
            None => {
                self.report(
                    &codes::MAGNITUDE,
                    id,
                    "the tolerance has no magnitude".into(),
                );
            }
        }
        let zone = tolerance.zone.as_ref();
        let lengths = [
            ("magnitude", tolerance.magnitude.as_ref()),
            ("displacement", tolerance.displacement.as_ref()),
            ("maximum", tolerance.maximum.as_ref()),
            (
                "projected length",
                zone.and_then(|zone| zone.projected_length.as_ref()),
            ),
        ];
        for (what, length) in lengths {
            if let Some(length) = length {
                self.unit_kind(id, what, length, QuantityKind::Length);
            }
        }
    }

    fn zone(&mut self, tolerance: &Tolerance) {
        let Some(zone) = &tolerance.zone else {
            return;
        };
        // A zone that is there only to be projected has no form to name.
        let needs_form =
            !zone.form.is_empty() || zone.projected_length.is_none() && zone.runout_angle.is_none();
        let is_known =
            ZONE_FORMS.contains(&&*zone.form.to_lowercase()) || !zone.symbol().is_empty();
        if needs_form && !is_known {
            let message = format!("'{}' is not the form of a tolerance zone", zone.form);
            self.report(&codes::IMPOSED_NAME, zone.instance, message);
        }
        if let Some(angle) = &zone.runout_angle {
            self.unit_kind(
                tolerance.instance,
                "runout angle",
                angle,
                QuantityKind::Angle,
            );
        }
    }

    fn composite_rows(&mut self, upper: &Tolerance, lower: &Tolerance) {
        let above = upper.instance;
        let geometry = |row: &Tolerance| -> Vec<u64> {
            let items = row.feature.iter().flat_map(|feature| &feature.geometry);
            items.map(|item| item.instance).collect()
        };
        let fault = match (&upper.magnitude, &lower.magnitude) {
            _ if upper.kind != lower.kind => {
                let kinds = [lower, upper].map(|row| row.kind.as_str().replace('_', " "));
                format!("is {}, but #{above} above it is {}", kinds[0], kinds[1])
            }
            _ if geometry(upper) != geometry(lower) => {
                format!("applies to other geometry than #{above} above it")
            }
            (Some(wide), Some(narrow)) if narrow.value > wide.value && lower.per_unit.is_none() => {
                format!("allows {narrow}, more than the {wide} of #{above} above it")
            }
            _ => return,
        };
        let message = format!("this row of a composite frame {fault}");
        self.report(&codes::COMPOSITE, lower.instance, message);
    }

    /// Each row has at most one above and one below, so what no top row leads to is a loop.
    fn composite_loops(&mut self) {
        let pmi = self.pmi;
        let below = |row: &&Tolerance| pmi.tolerance(row.below?);
        let tops = pmi.tolerances.iter().filter(|row| row.above.is_none());
        let reached: FxHashSet<_> = (tops.flat_map(|top| std::iter::successors(Some(top), below)))
            .map(|row| row.instance)
            .collect();
        for row in pmi
            .tolerances
            .iter()
            .filter(|row| !reached.contains(&row.instance))
        {
            let message = "this row is in a composite frame that has no top row".into();
            self.report_as(Severity::Error, &codes::COMPOSITE, row.instance, message);
        }
    }
}
