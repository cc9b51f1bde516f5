//! Declared values, in millimetres.

use glam::DVec3;
use stepwright_common::MeasureWithUnit;
use stepwright_model::Instance;

use super::declared::{Declared, Subject};
use super::kinds::ValueForm;
use crate::shape::{self, Scale};
use crate::units::{self, Unit, UnitKind};
use crate::{Context, Value};
use stepwright_product::{Reason, reason};

/// The units of a value's representation, or of its part if that has none.
pub(super) fn scale<'m>(
    cx: &Context<'m>,
    value: &Declared<'m>,
    subject: Option<&Subject<'m>>,
) -> Result<Scale, Reason> {
    let own = cx.units(value.representation)?;
    let part = subject.and_then(|subject| subject.frame(cx));
    match part.and_then(|part| cx.assembly()[part].representations.first()) {
        Some(&shape) if own.length_instance.is_none() => cx.scale(shape),
        _ => Ok(own.scale),
    }
}

/// The factor of a unit for a size of `dimension`. A unit of length stands for its power.
pub(super) fn factor(unit: &Unit, dimension: i32) -> Option<f64> {
    match (unit.kind, dimension) {
        (UnitKind::Length, _) => Some(unit.factor.powi(dimension)),
        (UnitKind::Area, 2) | (UnitKind::Volume, 3) => Some(unit.factor),
        _ => None,
    }
}

pub(super) fn size_name(dimension: i32) -> &'static str {
    match dimension {
        3 => "volume",
        2 => "area",
        _ => "length",
    }
}

/// Reads a value as the kind that it is.
pub(super) fn read<'m>(
    cx: &Context<'m>,
    value: &Declared<'m>,
    form: ValueForm,
    subject: Option<&Subject<'m>>,
) -> Result<Value, Reason> {
    let item = value.items[0];
    let point =
        |item| -> Result<DVec3, Reason> { Ok(shape::point(item, scale(cx, value, subject)?)?) };
    Ok(match form {
        ValueForm::Size(class) => Value::Number(match item.cast::<MeasureWithUnit>() {
            Some(measure) => size(measure, class.dimension())?,
            None => number(item)? * scale(cx, value, subject)?.length.powi(class.dimension()),
        }),
        ValueForm::Count(_) | ValueForm::Children => match number(item)? {
            count if count >= 0.0 && count.fract() == 0.0 => Value::Count(count as u64),
            other => Value::Number(other),
        },
        ValueForm::Centre(_) | ValueForm::NotionalCentre => point(item)?.into(),
        ValueForm::Box => {
            let [one, other] = value.items[..] else {
                return Err(reason!(
                    "a box has two corner points, not {}",
                    value.items.len()
                ));
            };
            let (one, other) = (point(one)?, point(other)?);
            Value::Box([one.min(other).into(), one.max(other).into()])
        }
        ValueForm::SmoothPoints | ValueForm::SharpPoints => Value::Count(value.items.len() as u64),
    })
}

fn number(item: Instance<'_>) -> Result<f64, Reason> {
    units::number(item).ok_or_else(|| reason!("{item} holds no number"))
}

fn size(measure: MeasureWithUnit<'_>, dimension: i32) -> Result<f64, Reason> {
    let quantity = units::quantity(measure)?;
    let factor = factor(&quantity.unit, dimension).ok_or_else(|| {
        reason!(
            "`{}` is not a unit of {}",
            quantity.unit.name,
            size_name(dimension)
        )
    })?;
    Ok(quantity.value * factor)
}
