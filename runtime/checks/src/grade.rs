//! A declared value beside its recomputed one, graded as in section 4.11 of the
//! validation properties practice.

use std::borrow::Cow;
use std::fmt;

use glam::DVec3;
use serde::{Deserialize, Serialize};
use stepwright_model::{Check, Finding, Severity};
use stepwright_product::{Band, Grade, Thresholds};

/// The value of a property, in millimetres.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged, from = "Written")]
#[non_exhaustive]
pub enum Value {
    /// A volume, area or length.
    Number(f64),
    /// A number of things.
    Count(u64),
    /// A position.
    Point([f64; 3]),
    /// The lowest and highest corners of a box.
    Box([[f64; 3]; 2]),
    /// A text.
    Text(String),
}

/// A value as JSON has it: a count is told from a number by its lack of a decimal point, and what
/// is not finite is null.
#[derive(Deserialize)]
#[serde(untagged)]
enum Written {
    Count(u64),
    Number(f64),
    Point([Option<f64>; 3]),
    Box([[Option<f64>; 3]; 2]),
    Text(String),
}

impl From<Written> for Value {
    fn from(written: Written) -> Self {
        let point = |point: [Option<f64>; 3]| point.map(|it| it.unwrap_or(f64::NAN));
        match written {
            Written::Count(count) => Self::Count(count),
            Written::Number(number) => Self::Number(number),
            Written::Point(at) => Self::Point(point(at)),
            Written::Box(corners) => Self::Box(corners.map(point)),
            Written::Text(text) => Self::Text(text),
        }
    }
}

impl From<DVec3> for Value {
    fn from(point: DVec3) -> Self {
        Self::Point(point.to_array())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&rounded(*number, number.abs())),
            Self::Count(count) => write!(f, "{count}"),
            Self::Point(point) => {
                let largest = DVec3::from(*point).abs().max_element().max(1.0);
                let [x, y, z] = point.map(|coordinate| rounded(coordinate, largest));
                write!(f, "({x}, {y}, {z})")
            }
            Self::Box([min, max]) => write!(f, "{} to {}", Self::Point(*min), Self::Point(*max)),
            Self::Text(text) => write!(f, "'{text}'"),
        }
    }
}

/// `number` with as many decimals as show seven digits of `magnitude`.
pub(crate) fn rounded(number: f64, magnitude: f64) -> String {
    if magnitude != 0.0 && !(1e-6..1e15).contains(&magnitude) {
        return format!("{number:.6e}");
    }
    let decimals = (6.0 - magnitude.log10().floor()).clamp(1.0, 12.0) as usize;
    let text = format!("{number:.decimals$}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".into(),
        short => short.into(),
    }
}

/// What a property is attached to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// A product without components.
    Part,
    /// A product with components.
    Assembly,
    /// A component as placed in its parent.
    Instance,
    /// Some solids, faces or curves of a part.
    Geometry,
    /// An annotation, a view or a semantic PMI element.
    Pmi,
}

impl Level {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Part => "part",
            Self::Assembly => "assembly",
            Self::Instance => "instance",
            Self::Geometry => "geometry",
            Self::Pmi => "pmi",
        }
    }
}

/// One validation property. It starts unchecked, and a comparison grades it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Property {
    /// The `#` number of the item that holds the declared value.
    pub instance: u64,
    /// The line of that item.
    pub line: u32,
    /// What is measured, such as `volume`, `area` or `centroid`.
    pub kind: Cow<'static, str>,
    /// What the property is attached to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub level: Option<Level>,
    /// That part, component or geometry, in words.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub subject: String,
    /// The file's value, if it can be read.
    pub declared: Option<Value>,
    /// The recomputed value.
    pub computed: Option<Value>,
    /// The figure that was graded: a fraction, unless `absolute` is set.
    pub deviation: Option<f64>,
    /// The deviation is in millimetres.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub absolute: bool,
    /// The verdict.
    pub grade: Grade,
    /// Why the property is unchecked, or what explains its grade.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

impl Property {
    /// A property that is still to be compared.
    pub fn new(instance: u64, line: u32, kind: impl Into<Cow<'static, str>>) -> Self {
        Self {
            instance,
            line,
            kind: kind.into(),
            level: None,
            subject: String::new(),
            declared: None,
            computed: None,
            deviation: None,
            absolute: false,
            grade: Grade::Unchecked,
            reason: None,
        }
    }

    /// Says what the property is attached to.
    #[must_use]
    pub fn of(mut self, level: Level, subject: impl Into<String>) -> Self {
        self.level = Some(level);
        self.subject = subject.into();
        self
    }

    /// Records why there is no comparison.
    #[must_use]
    pub fn unchecked(mut self, declared: Option<Value>, reason: impl fmt::Display) -> Self {
        self.declared = declared;
        self.grade = Grade::Unchecked;
        self.because(reason)
    }

    /// Explains the grade.
    #[must_use]
    pub fn because(mut self, reason: impl fmt::Display) -> Self {
        self.reason = Some(reason.to_string());
        self
    }

    /// Compares volumes, areas or lengths.
    #[must_use]
    pub fn size(self, declared: f64, computed: f64, thresholds: &Thresholds) -> Self {
        self.graded(
            Value::Number(declared),
            Value::Number(computed),
            relative(declared, computed),
            thresholds.size,
        )
    }

    /// Compares counts, which are green only if equal.
    #[must_use]
    pub fn count(self, declared: u64, computed: u64) -> Self {
        self.graded(
            Value::Count(declared),
            Value::Count(computed),
            relative(declared as f64, computed as f64),
            EXACT,
        )
    }

    /// Compares texts, which are green only if equal.
    #[must_use]
    pub fn text(self, declared: impl Into<String>, computed: impl Into<String>) -> Self {
        let (declared, computed) = (declared.into(), computed.into());
        let deviation = f64::from(declared != computed);
        self.graded(
            Value::Text(declared),
            Value::Text(computed),
            deviation,
            EXACT,
        )
    }

    /// Compares positions in a model whose box has the diagonal `model_size`.
    #[must_use]
    pub fn point(
        self,
        declared: DVec3,
        computed: DVec3,
        model_size: f64,
        thresholds: &Thresholds,
    ) -> Self {
        let distance = declared.distance(computed);
        self.apart(
            declared.into(),
            computed.into(),
            distance,
            model_size,
            thresholds,
        )
    }

    /// Grades values that lie `distance` apart: against the model's size, unless it is small.
    pub(crate) fn apart(
        mut self,
        declared: Value,
        computed: Value,
        distance: f64,
        model_size: f64,
        thresholds: &Thresholds,
    ) -> Self {
        if model_size >= thresholds.small_model && model_size > 0.0 && model_size.is_finite() {
            self.graded(
                declared,
                computed,
                distance / model_size,
                thresholds.position,
            )
        } else {
            self.absolute = true;
            self.graded(declared, computed, distance, thresholds.distance)
        }
    }

    /// Grades a deviation that the caller has worked out.
    #[must_use]
    pub fn graded(mut self, declared: Value, computed: Value, deviation: f64, band: Band) -> Self {
        self.declared = Some(declared);
        self.computed = Some(computed);
        self.deviation = Some(deviation);
        self.grade = band.grade(deviation);
        self
    }

    /// The deviation with its unit, such as `0.25%` or `1.5 mm`.
    pub fn deviation_text(&self) -> Option<String> {
        let (figure, unit) = match self.deviation? {
            distance if self.absolute => (distance, " mm"),
            fraction => (fraction * 100.0, "%"),
        };
        Some(if figure != 0.0 && !(1e-3..1e9).contains(&figure) {
            format!("{figure:.1e}{unit}")
        } else {
            format!("{}{unit}", rounded(figure, figure * 1e4))
        })
    }

    /// An error for a red property, a warning for a yellow one.
    pub fn finding(&self, check: Check, code: &'static str) -> Option<Finding> {
        let severity = match self.grade {
            Grade::Red => Severity::Error,
            Grade::Yellow => Severity::Warning,
            _ => return None,
        };
        let mut message = format!("the {}", self.kind.replace('_', " "));
        if !self.subject.is_empty() {
            message += &format!(" of {}", self.subject);
        }
        message += &match (&self.declared, &self.computed) {
            (Some(declared), Some(computed)) => {
                format!(" is declared as {declared} but is {computed}")
            }
            (Some(declared), None) => format!(" is declared as {declared}"),
            (None, _) => " is wrong".into(),
        };
        if !matches!(self.declared, Some(Value::Count(_) | Value::Text(_)))
            && let Some(deviation) = self.deviation_text()
        {
            message += &format!(", off by {deviation}");
        }
        if let Some(reason) = &self.reason {
            message += &format!(": {reason}");
        }
        Some(Finding::new(check, code, severity, message).at(self.instance, self.line))
    }
}

const EXACT: Band = Band::new(0.0, 0.0);

/// The difference as a fraction of the declared value; anything is 100% off a declared zero.
fn relative(declared: f64, computed: f64) -> f64 {
    if declared == 0.0 {
        f64::from(computed != 0.0)
    } else {
        ((computed - declared) / declared).abs()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row() -> Property {
        Property::new(1, 1, "volume")
    }

    #[test]
    fn sizes_turn_at_one_and_ten_percent() {
        let grade = |computed| row().size(100.0, computed, &Thresholds::default()).grade;
        assert_eq!(grade(100.9), Grade::Green);
        assert_eq!(grade(98.9), Grade::Yellow);
        assert_eq!(grade(109.9), Grade::Yellow);
        assert_eq!(grade(110.1), Grade::Red);
        assert_eq!(grade(f64::NAN), Grade::Red);
    }

    #[test]
    fn a_declared_zero_agrees_only_with_zero() {
        let thresholds = Thresholds::default();
        assert_eq!(row().size(0.0, 0.0, &thresholds).grade, Grade::Green);
        assert_eq!(row().size(0.0, 5.0, &thresholds).grade, Grade::Red);
    }

    #[test]
    fn models_under_twenty_millimetres_are_graded_by_distance() {
        let grade = |distance: f64, size| {
            row()
                .point(
                    DVec3::ZERO,
                    DVec3::X * distance,
                    size,
                    &Thresholds::default(),
                )
                .grade
        };
        assert_eq!(grade(0.5, 19.0), Grade::Green);
        assert_eq!(grade(2.0, 19.0), Grade::Yellow);
        assert_eq!(grade(6.0, 19.0), Grade::Red);
        assert_eq!(grade(0.5, 21.0), Grade::Red);
        assert_eq!(grade(0.5, 100.0), Grade::Yellow);
        assert_eq!(grade(6.0, 10_000.0), Grade::Green);
    }

    #[test]
    fn values_print_seven_digits() {
        assert_eq!(Value::Number(664.38055098).to_string(), "664.3806");
        assert_eq!(Value::Number(1000.0).to_string(), "1000");
        assert_eq!(Value::Number(0.0).to_string(), "0");
        assert_eq!(
            Value::Point([-1e-12, 2.5, 100.0]).to_string(),
            "(0, 2.5, 100)"
        );
    }
}
