use serde::Serialize;

use super::{Feature, Modifier, Quantity};

/// A size or a location, with its tolerance.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Dimension {
    /// The `dimensional_size` or `dimensional_location`.
    pub instance: u64,
    /// Size or location.
    pub class: DimensionClass,
    /// What it measures, in the file's words: `diameter`, `linear distance` and so on. An angular
    /// dimension is always `angle`.
    #[serde(rename = "type")]
    pub kind: String,
    /// The dimension as an engineer reads it, in the file's unit, such as `⌀35 +0/-0.2`.
    pub text: String,
    /// The symbol of the file's unit.
    pub unit: Option<String>,
    /// The nominal value.
    #[serde(rename = "value")]
    pub nominal: Option<Quantity>,
    /// How many decimal places to show, if the file says.
    pub decimals: Option<u8>,
    /// A plus/minus tolerance.
    pub deviations: Option<Deviations>,
    /// The lower end of a range.
    pub lower_limit: Option<Quantity>,
    /// The upper end of a range.
    pub upper_limit: Option<Quantity>,
    /// Values with any other name, such as `upper range`.
    pub other_values: Vec<(String, Quantity)>,
    /// A tolerance class, such as `H7`.
    pub fit: Option<Fit>,
    /// The lower and the upper limit that ISO 286 gives that class, in millimetres.
    pub fit_limits: Option<[f64; 2]>,
    /// What the nominal is: `maximum`, `minimum`, `average`, `designed` and so on.
    pub qualifier: Option<String>,
    /// Whether it is basic, or theoretically exact.
    pub basic: bool,
    /// Whether it is for reference only.
    pub reference: bool,
    /// Its modifiers, the tolerance principle among them.
    pub modifiers: Vec<Modifier>,
    /// Which of the angles between its features an angular dimension means.
    pub angle: Option<AngleSelection>,
    /// Whether a location runs from its first feature, the origin, to its second.
    pub directed: bool,
    /// The direction that it is measured in, if the file gives one.
    pub orientation: Option<[f64; 3]>,
    /// The path that it is measured along.
    pub path: Option<Feature>,
    /// The one feature of a size, or the two of a location.
    pub features: Vec<Feature>,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}

/// Whether a [`Dimension`] measures one feature or lies between two.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum DimensionClass {
    /// Of one feature.
    Size,
    /// Between two features.
    Location,
}

/// Signed offsets from the nominal value.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Deviations {
    /// Usually zero or negative.
    pub lower: Quantity,
    /// Usually zero or positive.
    pub upper: Quantity,
}

/// A tolerance class of a system of limits and fits.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fit {
    /// The fundamental deviation, such as `H`.
    pub form_variance: String,
    /// `hole` or `shaft`, where the file says.
    pub zone_variance: String,
    /// The tolerance grade, such as `7`.
    pub grade: String,
    /// The standard that defines it.
    pub source: String,
}

/// Which angle an angular dimension means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AngleSelection {
    /// The two are the same.
    Equal,
    /// The larger.
    Large,
    /// The smaller.
    Small,
}
