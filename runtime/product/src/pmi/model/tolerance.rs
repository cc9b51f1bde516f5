use serde::Serialize;

use super::{Feature, Quantity};

/// One row of a feature control frame.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tolerance {
    /// The `geometric_tolerance`.
    pub instance: u64,
    /// The characteristic that it controls.
    #[serde(rename = "type")]
    pub kind: ToleranceType,
    /// The size of the zone. A non-uniform zone has none.
    pub magnitude: Option<Quantity>,
    /// The label of each datum compartment in order of precedence, such as `A` and `B-C`.
    pub datums: Vec<String>,
    /// The frame as an engineer reads it, in the file's unit: `⌖ | ⌀0.75 Ⓜ | A | B | C`.
    pub text: String,
    /// Its name in the file.
    pub name: String,
    /// The symbol of the file's unit.
    pub unit: Option<String>,
    /// How many decimal places to show, if the file says.
    pub decimals: Option<u8>,
    /// Its modifiers, `all_over` among them.
    pub modifiers: Vec<Modifier>,
    /// The shape and extent of the zone, where the file gives them.
    pub zone: Option<Zone>,
    /// The plane that the toleranced lines lie in.
    pub affected_plane: Option<Feature>,
    /// The length or area that it applies to at a time.
    pub per_unit: Option<PerUnit>,
    /// How far an unequally disposed zone is displaced.
    pub displacement: Option<Quantity>,
    /// The most that a bonus may increase it to.
    pub maximum: Option<Quantity>,
    /// The datum compartments in order of precedence.
    pub compartments: Vec<Compartment>,
    /// In a composite frame, the row above.
    pub above: Option<u64>,
    /// In a composite frame, the row below.
    pub below: Option<u64>,
    /// Other tolerances that it is related to, each with the name of the relationship.
    pub related: Vec<(String, u64)>,
    /// The sizes of the same feature, which make it a feature of size.
    pub dimensions: Vec<u64>,
    /// What it applies to.
    pub feature: Option<Feature>,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}

/// The characteristic that a [`Tolerance`] controls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are those of ISO 1101")]
pub enum ToleranceType {
    Angularity,
    CircularRunout,
    Coaxiality,
    Concentricity,
    Cylindricity,
    Flatness,
    LineProfile,
    Parallelism,
    Perpendicularity,
    Position,
    Roundness,
    Straightness,
    SurfaceProfile,
    Symmetry,
    TotalRunout,
    /// A `geometric_tolerance` of none of these types.
    Geometric,
}

/// A modifier of a tolerance, a dimension or a datum reference.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Modifier {
    /// Its name in AP242, in lower case with underscores, such as `maximum_material_requirement`.
    /// The material conditions of earlier APs have these names too.
    pub name: String,
    /// The value that some datum modifiers have.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Quantity>,
}

/// One datum box of a feature control frame.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Compartment {
    /// The `datum_reference_compartment` or `datum_reference`.
    pub instance: u64,
    /// Its place in the order of precedence, from 1, as the file gives it.
    pub precedence: i64,
    /// One datum, or the several of a common datum.
    pub datums: Vec<DatumReference>,
    /// Modifiers of the whole compartment.
    pub modifiers: Vec<Modifier>,
}

/// A datum in a [`Compartment`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DatumReference {
    /// The `datum`.
    pub instance: u64,
    /// Its letter.
    pub label: String,
    /// Modifiers of this one datum within a common datum.
    pub modifiers: Vec<Modifier>,
}

/// The zone of a [`Tolerance`].
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Zone {
    /// The `tolerance_zone`.
    pub instance: u64,
    /// Its form in the file's words, such as `cylindrical or circular`.
    pub form: String,
    /// The length of a projected zone.
    pub projected_length: Option<Quantity>,
    /// How far from the feature a projected zone starts.
    pub projected_offset: Option<Quantity>,
    /// The feature that a projected zone starts from.
    pub projection_end: Option<Feature>,
    /// The direction in which runout is measured.
    pub runout_angle: Option<Quantity>,
    /// Whether the zone's width varies.
    pub non_uniform: bool,
    /// The features that bound it.
    pub boundaries: Vec<Feature>,
    /// Planes and directions that orient it.
    pub indicators: Vec<ZoneIndicator>,
}

/// An intersection plane, orientation plane or direction feature beside a frame.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ZoneIndicator {
    /// `intersection_plane`, `orientation_plane` or `direction_feature`.
    pub kind: &'static str,
    /// How it lies to the datum: `parallel`, `perpendicular` and so on.
    pub relation: String,
    /// The angle to the datum.
    pub angle: Option<Quantity>,
    /// The labels of its datums.
    pub datums: Vec<String>,
}

/// The unit length or area of a [`Tolerance`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PerUnit {
    /// The length, or the first size of the area.
    pub size: Quantity,
    /// The second size of the area.
    pub second_size: Option<Quantity>,
    /// The shape of the area: `circular`, `square`, `rectangular` and so on. None for a length.
    pub area: Option<String>,
}
