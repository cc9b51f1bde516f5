//! The TOML that says what to attach.

use std::fmt;
use std::ops::Range;

use serde::Deserialize;
use serde::de::{self, Deserializer};
use toml::Spanned;

use super::Error;
use super::write::Unit;

/// The version of the format that is read here.
const VERSION: i64 = 1;

/// What to attach to a part. `docs/annotate.md` describes the format.
#[derive(Debug)]
pub struct Spec {
    text: String,
    pub(super) tables: Tables,
}

impl Spec {
    /// Reads a specification.
    ///
    /// # Errors
    /// If the text is not TOML, or has a key, a type or a version that the format lacks.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let text = text.trim_start_matches('\u{feff}');
        let fault = |error: toml::de::Error| {
            Error::at(text, error.span().unwrap_or_default(), error.message())
        };
        // A later version may have keys that this one does not know.
        let Versioned { version } = toml::from_str(text).map_err(fault)?;
        if let Some(version) = version.filter(|version| *version.get_ref() != VERSION) {
            let message = format!(
                "this is version {version} of the format, and only version {VERSION} can be read"
            );
            return Err(Error::at(text, version.span(), message));
        }
        Ok(Self {
            tables: toml::from_str(text).map_err(fault)?,
            text: text.to_owned(),
        })
    }

    pub(super) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Error {
        Error::at(&self.text, span, message)
    }
}

#[derive(Deserialize)]
struct Versioned {
    version: Option<Spanned<i64>>,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Tables {
    #[serde(rename = "version")]
    _version: i64,
    pub unit: LengthUnit,
    pub part: Option<Spanned<String>>,
    pub standard: Option<Spanned<String>>,
    pub plane: Vec<Spanned<Construction>>,
    pub axis: Vec<Spanned<Construction>>,
    pub datum: Vec<Spanned<Datum>>,
    pub target: Vec<Spanned<Target>>,
    pub dimension: Vec<Spanned<Dimension>>,
    pub tolerance: Vec<Spanned<Tolerance>>,
    pub roughness: Vec<Spanned<Roughness>>,
    pub note: Vec<Spanned<Note>>,
}

#[derive(Debug, Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum LengthUnit {
    #[default]
    Mm,
    #[serde(alias = "in")]
    Inch,
}

impl LengthUnit {
    pub fn unit(self) -> Unit {
        match self {
            Self::Mm => Unit::Millimetre,
            Self::Inch => Unit::Inch,
        }
    }
}

/// A finite number, which may be written as an integer.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Number(pub f64);

impl TryFrom<f64> for Number {
    type Error = &'static str;

    fn try_from(value: f64) -> Result<Self, Self::Error> {
        if value.abs() < 1e12 {
            Ok(Self(value))
        } else {
            Err("expected a finite number below 1e12")
        }
    }
}

pub(super) type Vector = Spanned<[Number; 3]>;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Selector {
    Id(u64),
    Name(String),
    /// The vertex at a position, in the unit of the specification.
    Vertex([f64; 3]),
}

/// One selector, or a list of them.
#[derive(Debug)]
pub(super) struct Selectors(pub Vec<Selector>);

pub(super) type Selection = Spanned<Selectors>;

impl<'de> Deserialize<'de> for Selectors {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = Selectors;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(
                    "the number or name of a face or edge, a `vertex` position, or a list of them",
                )
            }

            fn visit_i64<E: de::Error>(self, id: i64) -> Result<Selectors, E> {
                let id = u64::try_from(id)
                    .map_err(|_| E::invalid_value(de::Unexpected::Signed(id), &self))?;
                Ok(Selectors(vec![Selector::Id(id)]))
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Selectors, E> {
                let id = text
                    .strip_prefix('#')
                    .and_then(|digits| digits.parse().ok());
                Ok(Selectors(vec![id.map_or_else(
                    || Selector::Name(text.to_owned()),
                    Selector::Id,
                )]))
            }

            fn visit_map<A: de::MapAccess<'de>>(self, table: A) -> Result<Selectors, A::Error> {
                #[derive(Deserialize)]
                #[serde(deny_unknown_fields)]
                struct Table {
                    vertex: [Number; 3],
                }
                let Table { vertex } =
                    Table::deserialize(de::value::MapAccessDeserializer::new(table))?;
                Ok(Selectors(vec![Selector::Vertex(vertex.map(|it| it.0))]))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, mut list: A) -> Result<Selectors, A::Error> {
                let mut selectors = Vec::new();
                while let Some(Selectors(more)) = list.next_element()? {
                    selectors.extend(more);
                }
                match selectors.is_empty() {
                    true => Err(de::Error::invalid_length(0, &self)),
                    false => Ok(Selectors(selectors)),
                }
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}

/// A supplemental plane or axis.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Construction {
    pub name: Spanned<String>,
    pub origin: Vector,
    #[serde(alias = "normal")]
    pub direction: Vector,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Datum {
    pub label: Spanned<String>,
    #[serde(alias = "faces", alias = "edges")]
    pub on: Option<Selection>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum TargetShape {
    Point,
    Line,
    Rectangle,
    Circle,
    Area,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Target {
    pub label: Spanned<String>,
    pub shape: Spanned<TargetShape>,
    #[serde(alias = "faces", alias = "edges")]
    pub on: Selection,
    pub at: Option<Vector>,
    pub along: Option<Vector>,
    pub length: Option<Spanned<Number>>,
    pub width: Option<Spanned<Number>>,
    pub diameter: Option<Spanned<Number>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum DimensionType {
    Diameter,
    Radius,
    SphericalDiameter,
    SphericalRadius,
    Length,
    Width,
    Height,
    Thickness,
    CurveLength,
    Distance,
    Angle,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum DimensionKind {
    Basic,
    Reference,
    Maximum,
    Minimum,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Dimension {
    #[serde(rename = "type")]
    pub measures: Spanned<DimensionType>,
    #[serde(alias = "faces", alias = "edges")]
    pub on: Option<Selection>,
    pub from: Option<Selection>,
    pub to: Option<Selection>,
    pub value: Option<Spanned<Number>>,
    pub plus_minus: Option<Spanned<Number>>,
    pub upper: Option<Spanned<Number>>,
    pub lower: Option<Spanned<Number>>,
    pub limits: Option<Spanned<[Number; 2]>>,
    pub fit: Option<Spanned<String>>,
    pub kind: Option<Spanned<DimensionKind>>,
    #[serde(default)]
    pub directed: bool,
    pub decimals: Option<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Zone {
    Diameter,
    Sphere,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Tolerance {
    #[serde(rename = "type")]
    pub kind: Spanned<String>,
    #[serde(alias = "faces", alias = "edges")]
    pub on: Selection,
    pub value: Spanned<Number>,
    #[serde(default)]
    pub name: String,
    pub zone: Option<Spanned<Zone>>,
    #[serde(default)]
    pub modifiers: Vec<Spanned<String>>,
    pub datums: Option<Spanned<Vec<Spanned<String>>>>,
    pub projected: Option<Spanned<Number>>,
    pub projected_from: Option<Selection>,
    pub per_length: Option<Spanned<Number>>,
    pub per_area: Option<Spanned<[Number; 2]>>,
    pub unequal: Option<Spanned<Number>>,
    pub maximum: Option<Spanned<Number>>,
    pub plane: Option<Selection>,
    pub composite: Option<Spanned<bool>>,
    pub decimals: Option<u8>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Roughness {
    #[serde(alias = "faces", alias = "edges")]
    pub on: Selection,
    pub parameter: Option<Spanned<String>>,
    pub value: Spanned<Number>,
    pub cutoff: Option<Spanned<Number>>,
    pub lay: Option<Lay>,
}

/// The direction of the marks that machining leaves, by its name or its symbol in ISO 1302.
#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Lay {
    #[serde(alias = "=")]
    Parallel,
    #[serde(alias = "⊥", alias = "⟂")]
    Perpendicular,
    #[serde(alias = "X")]
    Crossed,
    #[serde(alias = "M")]
    Multidirectional,
    #[serde(alias = "C")]
    Circular,
    #[serde(alias = "R")]
    Radial,
    #[serde(alias = "P")]
    Particulate,
}

impl Lay {
    pub fn name(self) -> &'static str {
        match self {
            Self::Parallel => "parallel",
            Self::Perpendicular => "perpendicular",
            Self::Crossed => "crossed",
            Self::Multidirectional => "multidirectional",
            Self::Circular => "circular",
            Self::Radial => "radial",
            Self::Particulate => "particulate",
        }
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Note {
    pub text: Spanned<String>,
    #[serde(alias = "faces", alias = "edges")]
    pub on: Option<Selection>,
}
