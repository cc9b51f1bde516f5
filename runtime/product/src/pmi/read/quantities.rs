//! Measures, with the qualifiers that say how to show them.

use stepwright_common as step;
use stepwright_model::{AttributeError, Instance};

use super::Reader;
use crate::pmi::model::DepartureKind;
use crate::pmi::model::{Quantity, QuantityKind};
use crate::pmi::parameters::{label, references};
use crate::units::{self, UnitKind};

/// More places than a double holds say nothing.
const MOST_DECIMALS: i64 = 15;

impl<'m> Reader<'_, 'm> {
    /// The measure that an attribute of `owner` refers to.
    pub(super) fn quantity(
        &self,
        owner: Instance<'m>,
        attribute: Result<impl Into<Option<step::MeasureWithUnit<'m>>>, AttributeError>,
    ) -> Option<Quantity> {
        self.measure(owner, self.or_list(owner, attribute)?.into()?)
    }

    pub(super) fn measure(
        &self,
        owner: Instance<'m>,
        measure: step::MeasureWithUnit<'m>,
    ) -> Option<Quantity> {
        let read = self.or_list(owner, units::quantity(measure))?;
        let (kind, value, unit) = match read.unit.kind {
            UnitKind::Length => (QuantityKind::Length, read.base(), &*read.unit.name),
            // A file's degree is a rounded fraction of a radian, which would turn 60 into 60.0000004.
            UnitKind::Angle if (read.unit.factor.to_degrees() - 1.0).abs() < 1e-4 => {
                (QuantityKind::Angle, read.value, "°")
            }
            UnitKind::Angle => (
                QuantityKind::Angle,
                read.base().to_degrees(),
                &*read.unit.name,
            ),
            _ => (QuantityKind::Other, read.value, &*read.unit.name),
        };
        if !value.is_finite() {
            self.not_understood(
                owner,
                format_args!("#{} is not a finite number", measure.id()),
            );
            return None;
        }
        let mut quantity = Quantity {
            instance: measure.id(),
            value: without_noise(value),
            written: read.value,
            unit: unit.to_owned(),
            kind,
            decimals: None,
            leading_zero: true,
        };
        for qualifier in self.qualifiers(measure.instance()) {
            self.apply_format(qualifier, &mut quantity);
        }
        Some(quantity)
    }

    /// What a `type_qualifier` says of a measure, with `MAX` and `MIN` spelled out.
    pub(super) fn type_qualifier(&self, measure: Instance<'m>) -> Option<String> {
        let qualifiers = self.qualifiers(measure);
        let qualifier: step::TypeQualifier = qualifiers.iter().find_map(Instance::cast)?;
        Some(match label(qualifier.name()).to_lowercase() {
            name if name == "max" => "maximum".into(),
            name if name == "min" => "minimum".into(),
            name => name,
        })
    }

    fn qualifiers(&self, measure: Instance<'m>) -> Vec<Instance<'m>> {
        let own = measure.is::<step::QualifiedRepresentationItem>();
        let holders = self.links.qualifications.get(measure).iter().copied();
        (holders.chain(own.then_some(measure)))
            .flat_map(|holder| references(holder, "qualifiers"))
            .collect()
    }

    fn apply_format(&self, qualifier: Instance<'m>, quantity: &mut Quantity) {
        let places = |count: i64| u8::try_from(count.min(MOST_DECIMALS)).ok();
        if let Some(precision) = qualifier.cast::<step::PrecisionQualifier>() {
            quantity.decimals = precision.precision_value().ok().and_then(places);
        } else if let Some(format) = qualifier.cast::<step::ValueFormatTypeQualifier>() {
            let format = label(format.format_type());
            match digits(format) {
                Some((before, after)) => {
                    quantity.decimals = places(after);
                    quantity.leading_zero = before != 0;
                    if quantity.written.abs() >= 10f64.powi(before.clamp(0, 300) as i32) {
                        let message = format!(
                            "the value format '{format}' has too few digits before the point for \
                             #{}",
                            quantity.instance
                        );
                        self.departure(DepartureKind::FormatDigits, qualifier, message);
                    }
                }
                None if format.starts_with("NR") => {}
                None => {
                    let message = format!("the value format '{format}' is not like 'NR2 1.3'");
                    self.departure(DepartureKind::ImposedName, qualifier, message);
                }
            }
        }
    }
}

/// The digits before and after the point in a format such as `NR2 1.3` or `NR2S 0.2`.
fn digits(format: &str) -> Option<(i64, i64)> {
    let sizes = format
        .strip_prefix("NR2")?
        .trim_start_matches(['S', ' ', '.']);
    let (before, after) = sizes.split_once('.')?;
    Some((before.parse().ok()?, after.parse().ok()?))
}

/// 0.03 in is 0.762 mm, not 0.7619999999999999.
fn without_noise(value: f64) -> f64 {
    match value.abs() {
        1e-3..1e3 => (value * 1e12).round() / 1e12,
        _ => value,
    }
}
