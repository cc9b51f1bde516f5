//! Units and measures, converted to millimetres and radians.

use std::f64::consts::PI;

use stepwright_common::{
    ContextDependentUnit, ConversionBasedUnit, DerivedUnit, DerivedUnitElement,
    GlobalUncertaintyAssignedContext, GlobalUnitAssignedContext, IntegerRepresentationItem,
    LengthUnit, MeasureWithUnit, NamedUnit, PlaneAngleUnit, RatioUnit, RealRepresentationItem,
    RepresentationContext, SiPrefix, SiUnit, SiUnitName, ValueRepresentationItem,
};
use stepwright_model::{Instance, ParamView};

use crate::is_named;
use crate::shape::Scale;
use crate::{Reason, reason};

/// How many definitions one unit may rest on. It ends cycles too.
const MAX_DEFINITIONS: u32 = 64;

/// What a unit measures.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitKind {
    /// A length.
    Length,
    /// A length squared.
    Area,
    /// A length cubed.
    Volume,
    /// A plane angle.
    Angle,
    /// A pure number.
    Ratio,
    /// Anything else, such as a mass.
    Other,
}

/// A unit of measure.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// What it measures.
    pub kind: UnitKind,
    /// Its size in mm, mm², mm³ or radians.
    pub factor: f64,
    /// Its symbol, such as `mm`, `in` or `deg`, or else the file's name for it.
    pub name: String,
}

impl Unit {
    fn new(kind: UnitKind, factor: f64, name: impl Into<String>) -> Self {
        let name = name.into();
        Self { kind, factor, name }
    }

    /// The size that a well-known unit of this name ought to have.
    pub(crate) fn customary_factor(&self) -> Option<f64> {
        let known = CUSTOMARY.iter().find(|known| known.symbol == self.name)?;
        Some(known.factor)
    }
}

struct Customary {
    names: &'static [&'static str],
    symbol: &'static str,
    factor: f64,
}

#[rustfmt::skip]
const CUSTOMARY: &[Customary] = &[
    Customary { names: &["inch", "inches", "in"], symbol: "in", factor: 25.4 },
    Customary { names: &["foot", "feet", "ft"], symbol: "ft", factor: 304.8 },
    Customary { names: &["millimetre", "millimeter", "mm"], symbol: "mm", factor: 1.0 },
    Customary { names: &["centimetre", "centimeter", "cm"], symbol: "cm", factor: 10.0 },
    Customary { names: &["metre", "meter", "m"], symbol: "m", factor: 1000.0 },
    Customary { names: &["degree", "degrees", "deg"], symbol: "deg", factor: PI / 180.0 },
];

/// A number with its unit.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Quantity {
    /// The number as the file has it.
    pub value: f64,
    /// Its unit.
    pub unit: Unit,
}

impl Quantity {
    /// The value in mm, mm², mm³ or radians.
    pub fn base(&self) -> f64 {
        self.value * self.unit.factor
    }
}

/// The units of a representation context.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Units {
    /// The factors that convert its geometry.
    pub scale: Scale,
    /// Its unit of length.
    pub length: Unit,
    /// Its unit of plane angle.
    pub angle: Unit,
    /// The distance below which points are the same, in millimetres.
    pub uncertainty: Option<f64>,
    /// The `#` number of the length unit. Without one, millimetres are assumed.
    pub length_instance: Option<u64>,
}

/// Reads an SI, conversion-based or derived unit.
pub fn unit(instance: Instance<'_>) -> Result<Unit, Reason> {
    let mut budget = MAX_DEFINITIONS;
    read_unit(instance, &mut budget)
}

/// Reads a number and its unit.
pub fn quantity(measure: MeasureWithUnit<'_>) -> Result<Quantity, Reason> {
    Ok(Quantity {
        value: magnitude(measure)?,
        unit: unit(measure.unit_component()?)?,
    })
}

/// The number in an integer, real, value or measure item, as the file has it.
pub fn number(item: Instance<'_>) -> Option<f64> {
    if let Some(integer) = item.cast::<IntegerRepresentationItem>() {
        integer.the_value().ok()
    } else if let Some(real) = item.cast::<RealRepresentationItem>() {
        real.the_value().ok()
    } else if let Some(value) = item.cast::<ValueRepresentationItem>() {
        value.attribute("value_component").ok()
    } else {
        magnitude(item.cast()?).ok()
    }
}

#[doc(hidden)]
pub fn of_context(context: RepresentationContext<'_>) -> Result<Units, Reason> {
    let (mut length, mut angle) = (None, None);
    if let Some(assigned) = context.cast::<GlobalUnitAssignedContext>() {
        for instance in assigned.units()?.iter() {
            let matters = instance.is::<LengthUnit>() || instance.is::<PlaneAngleUnit>();
            match unit(instance) {
                Ok(unit) if unit.kind == UnitKind::Length => {
                    length.get_or_insert((unit, instance.id()));
                }
                Ok(unit) if unit.kind == UnitKind::Angle => {
                    angle.get_or_insert(unit);
                }
                Ok(unit) if matters => {
                    return Err(reason!(
                        "unit #{} is marked as a length or angle, but is `{}`",
                        instance.id(),
                        unit.name
                    ));
                }
                Err(reason) if matters => return Err(reason),
                _ => {}
            }
        }
    }
    let (length, length_instance) = length.unzip();
    let length = length.unwrap_or_else(|| Unit::new(UnitKind::Length, 1.0, "mm"));
    let angle = angle.unwrap_or_else(|| Unit::new(UnitKind::Angle, 1.0, "rad"));
    Ok(Units {
        scale: Scale::new(length.factor, angle.factor),
        length,
        angle,
        uncertainty: uncertainty(context),
        length_instance,
    })
}

fn uncertainty(context: RepresentationContext<'_>) -> Option<f64> {
    let assigned = context.cast::<GlobalUncertaintyAssignedContext>()?;
    let measures = assigned.uncertainty().ok()?;
    measures
        .iter()
        .filter_map(|measure| quantity(measure.cast()?).ok())
        .find(|quantity| quantity.unit.kind == UnitKind::Length && quantity.value > 0.0)
        .map(|quantity| quantity.base())
}

fn magnitude(measure: MeasureWithUnit<'_>) -> Result<f64, Reason> {
    // Read as a plain number: any measure type will do, and some exporters write none.
    let number = measure.attribute("value_component");
    number.map_err(|_| reason!("the value of #{} is not a number", measure.id()))
}

fn read_unit(instance: Instance<'_>, budget: &mut u32) -> Result<Unit, Reason> {
    let id = instance.id();
    *budget = budget.checked_sub(1).ok_or_else(|| {
        reason!("unit #{id} is defined by itself, or by more than {MAX_DEFINITIONS} others")
    })?;
    let unit = if let Some(si) = instance.cast::<SiUnit>() {
        si_unit(si)?
    } else if let Some(converted) = instance.cast::<ConversionBasedUnit>() {
        converted_unit(converted, budget)?
    } else if let Some(derived) = instance.cast::<DerivedUnit>() {
        product(derived.elements()?.iter(), budget)?
    } else if let Some(dependent) = instance.cast::<ContextDependentUnit>() {
        Unit::new(UnitKind::Other, 1.0, dependent.name()?)
    } else if instance.is::<RatioUnit>() {
        Unit::new(UnitKind::Ratio, 1.0, "")
    } else if let Some(elements) = listed_elements(instance) {
        product(elements.into_iter(), budget)?
    } else if instance.is::<NamedUnit>() {
        return Err(reason!(
            "unit #{id} is neither an SI unit nor converted from one"
        ));
    } else {
        return Err(reason!("{instance} is not a unit"));
    };
    if unit.factor.is_normal() && unit.factor > 0.0 {
        Ok(unit)
    } else {
        Err(reason!("unit #{id} has the size {}", unit.factor))
    }
}

/// The elements of a subtype of `derived_unit` that the common schema does not declare.
fn listed_elements(unit: Instance<'_>) -> Option<Vec<DerivedUnitElement<'_>>> {
    let (model, store) = (unit.model(), unit.model().store());
    let list = *store.params(unit.index()).first()?;
    if !matches!(store.view(list), ParamView::List) {
        return None;
    }
    let element = |&parameter| match store.view(parameter) {
        ParamView::Reference(index) => model.instance(index).cast(),
        _ => None,
    };
    store.list(list).iter().map(element).collect()
}

fn si_unit(unit: SiUnit<'_>) -> Result<Unit, Reason> {
    let (power, prefix) = unit.prefix()?.map_or((0, ""), prefix);
    let (kind, power, symbol) = match unit.name()? {
        SiUnitName::Metre => (UnitKind::Length, power + 3, "m".into()),
        SiUnitName::Radian => (UnitKind::Angle, power, "rad".into()),
        other => (UnitKind::Other, power, other.name().to_lowercase()),
    };
    Ok(Unit::new(
        kind,
        10f64.powi(power),
        format!("{prefix}{symbol}"),
    ))
}

fn prefix(prefix: SiPrefix) -> (i32, &'static str) {
    match prefix {
        SiPrefix::Exa => (18, "E"),
        SiPrefix::Peta => (15, "P"),
        SiPrefix::Tera => (12, "T"),
        SiPrefix::Giga => (9, "G"),
        SiPrefix::Mega => (6, "M"),
        SiPrefix::Kilo => (3, "k"),
        SiPrefix::Hecto => (2, "h"),
        SiPrefix::Deca => (1, "da"),
        SiPrefix::Deci => (-1, "d"),
        SiPrefix::Centi => (-2, "c"),
        SiPrefix::Milli => (-3, "m"),
        SiPrefix::Micro => (-6, "µ"),
        SiPrefix::Nano => (-9, "n"),
        SiPrefix::Pico => (-12, "p"),
        SiPrefix::Femto => (-15, "f"),
        SiPrefix::Atto => (-18, "a"),
    }
}

fn converted_unit(converted: ConversionBasedUnit<'_>, budget: &mut u32) -> Result<Unit, Reason> {
    let conversion = converted.conversion_factor()?;
    let mut unit = read_unit(conversion.unit_component()?, budget)?;
    // AP203 edition 1 has no derived units: a square inch converts from a length.
    if unit.kind == UnitKind::Length
        && let Ok(power) = converted
            .dimensions()
            .and_then(|exponents| exponents.length_exponent())
        && (power == 2.0 || power == 3.0)
        && !converted.is::<LengthUnit>()
    {
        unit.kind = length_power(power);
        unit.factor = unit.factor.powf(power);
    }
    unit.factor *= magnitude(conversion)?;
    unit.name = converted.name().unwrap_or_default().into();
    let is_known = |known: &&Customary| known.names.iter().any(|name| is_named(&unit.name, name));
    if let Some(known) = CUSTOMARY.iter().find(is_known) {
        unit.name = known.symbol.into();
        // A degree is written to as few as four digits; the exact one is meant.
        if unit.kind == UnitKind::Angle && (unit.factor / known.factor - 1.0).abs() < 1e-3 {
            unit.factor = known.factor;
        }
    }
    Ok(unit)
}

fn length_power(power: f64) -> UnitKind {
    match power {
        0.0 => UnitKind::Ratio,
        1.0 => UnitKind::Length,
        2.0 => UnitKind::Area,
        3.0 => UnitKind::Volume,
        _ => UnitKind::Other,
    }
}

fn product<'m>(
    elements: impl Iterator<Item = DerivedUnitElement<'m>>,
    budget: &mut u32,
) -> Result<Unit, Reason> {
    let (mut factor, mut length, mut angle, mut other) = (1.0, 0.0, 0.0, false);
    let mut names = Vec::new();
    for element in elements {
        let unit = read_unit(element.unit()?.instance(), budget)?;
        let exponent = element.exponent()?;
        factor *= unit.factor.powf(exponent);
        match unit.kind {
            UnitKind::Length => length += exponent,
            UnitKind::Area => length += 2.0 * exponent,
            UnitKind::Volume => length += 3.0 * exponent,
            UnitKind::Angle => angle += exponent,
            UnitKind::Ratio => {}
            UnitKind::Other => other = true,
        }
        names.push(match exponent {
            1.0 => unit.name,
            2.0 => unit.name + "²",
            3.0 => unit.name + "³",
            _ => format!("{}^{exponent}", unit.name),
        });
    }
    let kind = match (other, length, angle) {
        (false, _, 0.0) => length_power(length),
        (false, 0.0, 1.0) => UnitKind::Angle,
        _ => UnitKind::Other,
    };
    Ok(Unit::new(kind, factor, names.join("·")))
}
