use serde::Serialize;

use super::{Feature, Geometry, Quantity};

/// A theoretically exact reference.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Datum {
    /// The `datum`.
    pub instance: u64,
    /// Its letter, or `A-B` for a common datum.
    pub label: String,
    /// The `product_definition_shape` that it belongs to.
    pub part: Option<u64>,
    /// The datum features that establish it.
    pub features: Vec<Feature>,
    /// The datum targets that establish it.
    pub targets: Vec<u64>,
    /// The datums that a common datum is made of.
    pub members: Vec<u64>,
    /// Its own geometry and that of its features, targets and members; failing those, what its
    /// annotations highlight.
    pub geometry: Vec<Geometry>,
    /// The annotations that show it or its features.
    pub annotations: Vec<u64>,
}

/// A point, line or area of the part that helps to establish a datum.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DatumTarget {
    /// The `datum_target`.
    pub instance: u64,
    /// The datum's letter and the target's number, such as `A1`.
    pub label: String,
    /// The target as an engineer reads it, such as `A1 ⌀0.75`.
    pub text: String,
    /// The datum that it establishes.
    pub datum: Option<u64>,
    /// Its shape.
    pub shape: TargetShape,
    /// Its centre, or the start of a line, in millimetres.
    pub position: Option<[f64; 3]>,
    /// The z axis of its placement.
    pub axis: Option<[f64; 3]>,
    /// The x axis of its placement.
    pub reference_direction: Option<[f64; 3]>,
    /// The length of a line or a rectangle.
    pub length: Option<Quantity>,
    /// The width of a rectangle.
    pub width: Option<Quantity>,
    /// The diameter of a circle.
    pub diameter: Option<Quantity>,
    /// The direction in which a movable target moves.
    pub movable: Option<[f64; 3]>,
    /// Its own geometry and that of the feature that it lies on.
    pub geometry: Vec<Geometry>,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}

/// The shape of a [`DatumTarget`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TargetShape {
    /// A point.
    Point,
    /// A straight line.
    Line,
    /// A rectangular area.
    Rectangle,
    /// A circular area.
    Circle,
    /// The outline of a circle.
    CircularCurve,
    /// An area given by geometry.
    Area,
    /// A curve given by geometry.
    Curve,
    /// A description that no practice defines.
    #[serde(untagged)]
    Other(String),
}
