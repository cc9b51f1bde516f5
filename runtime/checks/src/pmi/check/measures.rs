//! How the values of dimensions are typed, qualified, shown and given their units.

use stepwright_common as step;

use super::{Checker, codes};
use crate::pmi::model::{Dimension, DimensionClass, Fit, Quantity, QuantityKind};
use crate::pmi::parameters::{label, references};

impl Checker<'_, '_> {
    pub(super) fn measures(&mut self) {
        let mut first: Option<(&Dimension, &str)> = None;
        for dimension in &self.pmi.dimensions {
            let deviations = dimension
                .deviations
                .iter()
                .flat_map(|it| [&it.lower, &it.upper]);
            let values = [
                &dimension.nominal,
                &dimension.lower_limit,
                &dimension.upper_limit,
            ];
            for value in values.into_iter().flatten().chain(deviations) {
                self.measure_form(dimension.instance, value);
            }
            self.range(dimension);
            self.qualifiers(dimension);
            if let Some(unit @ ("mm" | "in")) = dimension.unit.as_deref() {
                let (other, usual) = *first.get_or_insert((dimension, unit));
                if unit != usual {
                    let message = format!(
                        "this dimension is in {unit}, but #{} is in {usual}",
                        other.instance
                    );
                    self.report(&codes::MIXED_UNITS, dimension.instance, message);
                }
            }
        }
        for tolerance in &self.pmi.tolerances {
            if let Some(magnitude) = &tolerance.magnitude {
                self.shown_in_full(tolerance.instance, magnitude);
            }
        }
    }

    fn measure_form(&mut self, owner: u64, value: &Quantity) {
        self.shown_in_full(owner, value);
        let Some(measure) = self.cx.model().find(value.instance) else {
            return;
        };
        // A measure of the other kind is a fault of its unit, and is reported as that.
        if !measure.is::<step::LengthMeasureWithUnit>()
            && !measure.is::<step::PlaneAngleMeasureWithUnit>()
        {
            let kind = if value.kind == QuantityKind::Angle {
                "plane_angle"
            } else {
                "length"
            };
            let message = format!(
                "#{} is a bare measure, not a {kind}_measure_with_unit",
                value.instance
            );
            self.report(&codes::MEASURE_TYPE, owner, message);
        }
        let unit = references(measure, "unit_component").pop();
        if let Some(unit) = unit.and_then(|it| it.cast::<step::ConversionBasedUnit>())
            && (value.value / value.written - 25.4).abs() < 1e-3
            && value.kind == QuantityKind::Length
            && !label(unit.name()).eq_ignore_ascii_case("inch")
        {
            let message = format!("the inch is named '{}', not 'INCH'", label(unit.name()));
            self.report(&codes::INCH_NAME, unit.id(), message);
        }
    }

    fn shown_in_full(&mut self, owner: u64, value: &Quantity) {
        let Some(decimals) = value.decimals else {
            return;
        };
        let shown = value.written.abs() * 10f64.powi(decimals.into());
        if shown < 0.5 - 1e-6 && value.written.abs() > 1e-9 {
            let message = format!("with {decimals} decimals, {value} would be shown as zero");
            self.report(&codes::FORMAT_HIDES_VALUE, owner, message);
        }
    }

    fn range(&mut self, dimension: &Dimension) {
        let id = dimension.instance;
        match (
            &dimension.nominal,
            &dimension.lower_limit,
            &dimension.upper_limit,
        ) {
            (Some(nominal), Some(lower), Some(upper)) if lower.value <= upper.value => {
                let noise = 1e-9 * nominal.value.abs();
                if !(lower.value - noise..=upper.value + noise).contains(&nominal.value) {
                    let message = format!(
                        "the nominal value {nominal} is outside the range {lower} to {upper}"
                    );
                    self.report(&codes::NOMINAL_OUTSIDE_RANGE, id, message);
                }
            }
            (None, Some(_), Some(_)) if self.declares_ap242 => {
                let message = "the range has no nominal value".into();
                self.report(&codes::RANGE_WITHOUT_NOMINAL, id, message);
            }
            _ => {}
        }
        if let (Some(nominal), Some(bounds)) = (&dimension.nominal, &dimension.deviations)
            && bounds.lower.value > nominal.value / 2.0
            && (bounds.lower.value..=bounds.upper.value).contains(&nominal.value)
        {
            let message = format!(
                "the bounds {} and {} are the limits of {nominal}, but a receiver adds them to it",
                bounds.lower, bounds.upper
            );
            self.report(&codes::BOUNDS_AS_LIMITS, id, message);
        }
    }

    fn qualifiers(&mut self, dimension: &Dimension) {
        let id = dimension.instance;
        if let Some(name) = dimension
            .qualifier
            .as_deref()
            .filter(|_| self.declares_ap242)
            && !matches!(name, "maximum" | "minimum" | "average")
            && !name.ends_with("range")
        {
            let message =
                format!("the value is qualified as '{name}', not as maximum, minimum or average");
            self.report(&codes::TYPE_QUALIFIER, id, message);
        }
        if dimension.orientation.is_some() && dimension.class == DimensionClass::Size {
            let message = "this size has an orientation, which only a location can have".into();
            self.report(&codes::ORIENTED_SIZE, id, message);
        }
        if let Some(fit) = &dimension.fit {
            self.fit_class(id, fit);
        }
    }

    pub(super) fn fit_class(&mut self, owner: u64, fit: &Fit) {
        // ANSI B4.1 has classes of its own, such as RC4.
        let is_of_another_system = fit.source.contains("B4.1");
        if !fit.is_iso_286() && !is_of_another_system {
            self.report(
                &codes::FIT_CLASS,
                owner,
                format!("ISO 286 has no tolerance class {fit}"),
            );
        }
    }
}
