//! Numbers with their units.

use stepwright_common::owned::{self as step, MeasureValue};
use stepwright_model::schema::{Owned, complex};
use stepwright_model::{Document, Record, RecordPart, Value};

use super::{Dialect, Writer};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unit {
    Millimetre,
    Micrometre,
    Inch,
    Degree,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measure {
    pub value: f64,
    pub unit: Unit,
    /// How many decimal places to show.
    pub decimals: Option<u8>,
}

impl Unit {
    pub fn of(self, value: f64) -> Measure {
        Measure {
            value,
            unit: self,
            decimals: None,
        }
    }

    /// Its size in millimetres or radians.
    pub fn factor(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Micrometre => 1e-3,
            Self::Inch => 25.4,
            Self::Degree => 1_f64.to_radians(),
        }
    }

    /// Adds a unit of length that is so many millimetres.
    pub fn add_length(document: &mut Document<'_>, dialect: Dialect, millimetres: f64) -> u64 {
        let is = |size: f64| (millimetres / size - 1.0).abs() < 1e-12;
        let prefixes = [
            (1e-3, Some("micro")),
            (1.0, Some("milli")),
            (10.0, Some("centi")),
            (1e3, None),
        ];
        if let Some((_, prefix)) = prefixes.into_iter().find(|(size, _)| is(*size)) {
            return document.add(Self::si("length_unit", prefix, "metre"));
        }
        let names = [(25.4, "INCH"), (304.8, "FOOT")];
        let name = names
            .into_iter()
            .find(|(size, _)| is(*size))
            .map_or("MODEL UNIT", |(_, name)| name);
        let unit_component = Self::add_length(document, dialect, 1.0);
        let value_component = MeasureValue::LengthMeasure(millimetres);
        let factor = document.add(step::LengthMeasureWithUnit {
            value_component,
            unit_component,
        });
        converted(document, dialect, "length_unit", name, factor, 1.0)
    }

    /// Adds a unit of angle that is so many radians.
    pub fn add_angle(document: &mut Document<'_>, dialect: Dialect, radians: f64) -> u64 {
        let unit_component = document.add(Self::si("plane_angle_unit", None, "radian"));
        if radians == 1.0 {
            return unit_component;
        }
        let value_component = MeasureValue::PlaneAngleMeasure(radians);
        let factor = document.add(step::PlaneAngleMeasureWithUnit {
            value_component,
            unit_component,
        });
        let name = if (radians.to_degrees() - 1.0).abs() < 1e-4 {
            "DEGREE"
        } else {
            "MODEL UNIT"
        };
        converted(document, dialect, "plane_angle_unit", name, factor, 0.0)
    }

    /// An SI unit, whose dimensions are derived.
    pub fn si(kind: &str, prefix: Option<&str>, name: &str) -> Record {
        Record::complex([
            RecordPart::new(kind, []),
            RecordPart::new("named_unit", [Value::Derived]),
            RecordPart::new(
                "si_unit",
                [
                    prefix.map(Value::enumeration).into(),
                    Value::enumeration(name),
                ],
            ),
        ])
    }
}

fn converted(
    document: &mut Document<'_>,
    dialect: Dialect,
    kind: &str,
    name: &str,
    factor: u64,
    length_exponent: f64,
) -> u64 {
    let exponents = step::DimensionalExponents {
        length_exponent,
        mass_exponent: 0.0,
        time_exponent: 0.0,
        electric_current_exponent: 0.0,
        thermodynamic_temperature_exponent: 0.0,
        amount_of_substance_exponent: 0.0,
        luminous_intensity_exponent: 0.0,
    };
    let dimensions = match dialect {
        Dialect::Ap203e2 | Dialect::Ap214 => Value::Derived,
        Dialect::Ap224 | Dialect::Ap242 => Value::Reference(document.add(exponents)),
    };
    document.add(Record::complex([
        RecordPart::new(kind, []),
        RecordPart::new("named_unit", [dimensions]),
        RecordPart::new(
            "conversion_based_unit",
            [name.into(), Value::Reference(factor)],
        ),
    ]))
}

impl Writer<'_, '_> {
    fn unit(&mut self, unit: Unit) -> u64 {
        let dialect = self.dialect;
        *self.units.entry(unit).or_insert_with(|| match unit {
            Unit::Degree => Unit::add_angle(self.document, dialect, unit.factor()),
            _ => Unit::add_length(self.document, dialect, unit.factor()),
        })
    }

    fn with_unit(&mut self, measure: Measure) -> (MeasureValue, Box<dyn Owned>) {
        let unit_component = self.unit(measure.unit);
        if measure.unit == Unit::Degree {
            let value = || MeasureValue::PlaneAngleMeasure(measure.value);
            (
                value(),
                Box::new(step::PlaneAngleMeasureWithUnit {
                    value_component: value(),
                    unit_component,
                }),
            )
        } else {
            let value = || MeasureValue::LengthMeasure(measure.value);
            (
                value(),
                Box::new(step::LengthMeasureWithUnit {
                    value_component: value(),
                    unit_component,
                }),
            )
        }
    }

    fn precision(&mut self, measure: Measure) -> Option<u64> {
        let places = measure.decimals?;
        Some(match self.dialect {
            Dialect::Ap242 => {
                let digits = format!("{:.0}", measure.value.abs().trunc()).len();
                self.add(step::ValueFormatTypeQualifier {
                    format_type: format!("NR2 {digits}.{places}"),
                })
            }
            _ => self.add(step::PrecisionQualifier {
                precision_value: places.into(),
            }),
        })
    }

    /// A measure that is no representation item.
    pub(super) fn measure(&mut self, measure: Measure) -> u64 {
        let (_, form) = self.with_unit(measure);
        let id = self.add(complex(&[&*form]));
        if let Some(precision) = self.precision(measure) {
            self.add(step::MeasureQualification {
                name: String::new(),
                description: String::new(),
                qualified_measure: id,
                qualifiers: vec![precision],
            });
        }
        id
    }

    /// A named measure, for a representation to hold.
    pub fn measure_item(&mut self, name: &str, measure: Measure, qualifier: Option<&str>) -> u64 {
        let (value_component, form) = self.with_unit(measure);
        let item = step::MeasureRepresentationItem {
            name: name.into(),
            value_component,
            unit_component: self.unit(measure.unit),
        };
        let kind = qualifier.map(|name| self.add(step::TypeQualifier { name: name.into() }));
        let qualifiers: Vec<u64> = kind.into_iter().chain(self.precision(measure)).collect();
        if qualifiers.is_empty() {
            return self.add(complex(&[&item, &*form]));
        }
        self.add(complex(&[
            &item,
            &*form,
            &step::QualifiedRepresentationItem {
                name: name.into(),
                qualifiers,
            },
        ]))
    }
}
