//! Machining features as plain data. Lengths are millimetres and angles degrees, in the
//! coordinates of the part. Faces are the file's own `#` numbers.

use serde::Serialize;

/// The features of a file, and the setups that machine them.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Features {
    /// Whether the features were recognised from the shape or stored in the file.
    pub source: Source,
    /// The features, by solid, then by type, then by first face.
    pub features: Vec<Feature>,
    /// The fewest tool directions that reach every feature that can be reached.
    pub setups: Vec<Setup>,
    /// The faces that belong to no feature.
    pub unassigned_faces: Vec<u64>,
    /// The shapes and stored features that could not be read.
    pub unchecked: Vec<Unchecked>,
}

/// Where [`Features`] come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Source {
    /// Found on the boundary representation.
    #[default]
    Recognised,
    /// Read from the feature entities of an AP224 file.
    Stored,
}

/// An instance that was left out, and why.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unchecked {
    /// The instance.
    pub instance: u64,
    /// What stands in the way.
    pub reason: String,
}

/// The features that are machined along one direction.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Setup {
    /// The solid that is clamped.
    pub solid: u64,
    /// The direction in which the tool advances.
    pub direction: [f64; 3],
    /// Positions in [`Features::features`].
    pub features: Vec<usize>,
}

/// A volume that one kind of operation removes.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Feature {
    /// Its type and parameters.
    #[serde(flatten)]
    pub shape: Shape,
    /// The faces that it leaves on the part, in order. Features that intersect may share one.
    pub faces: Vec<u64>,
    /// The solid that it is cut from.
    pub solid: u64,
    /// Where it is. A chamfer or a fillet follows its edge and has no placement.
    #[serde(flatten)]
    pub placement: Option<Placement>,
    /// Each direction in which a tool can advance to cut it, that of its setup first.
    pub approaches: Vec<[f64; 3]>,
    /// Its position in [`Features::setups`]. None if no tool reaches it, or if it is a face of
    /// the stock that no setup happens to face.
    pub setup: Option<usize>,
    /// The datums, dimensions, tolerances and textures that apply to its faces.
    pub tolerances: Vec<Requirement>,
    /// The faces on either side of a chamfer or a fillet.
    #[serde(skip)]
    pub(crate) supports: [Vec<u64>; 2],
    /// The faces of the counterbore or countersink of a hole, or of the floor of a pocket.
    #[serde(skip)]
    pub(crate) component: Vec<u64>,
    /// The edges that outline a pocket of general profile.
    #[serde(skip)]
    pub(crate) outline: Vec<u64>,
}

/// An item of PMI that applies to a face of a [`Feature`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// Its `#` number, as `stepwright pmi` lists it.
    pub instance: u64,
    /// `datum`, `dimension`, `tolerance`, `hole`, `thread` or `surface_texture`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// As an engineer reads it.
    pub text: String,
}

/// The coordinate system of a [`Feature`].
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// The middle of its mouth.
    pub position: [f64; 3],
    /// The direction of its depth, into the material.
    pub axis: [f64; 3],
    /// The direction of its length, towards its closed end if it has only one. The wall of a
    /// step lies towards `axis × direction`.
    pub direction: [f64; 3],
}

/// The type and parameters of a [`Feature`].
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Shape {
    /// A drilled or bored hole.
    RoundHole(Hole),
    /// A channel between two parallel walls.
    Slot(Slot),
    /// A cavity or a cutout.
    Pocket(Pocket),
    /// A shoulder along an edge of the part, or a notch at a corner.
    Step(Step),
    /// A bevel in place of an edge.
    Chamfer(Chamfer),
    /// A constant radius in place of an edge.
    Fillet(Fillet),
    /// A flat face that is open along its normal.
    PlanarFace(PlanarFace),
    /// An outer diameter of a turned part.
    OuterRound(OuterRound),
    /// A channel all round a turned part.
    Groove(Groove),
}

impl Shape {
    /// The `type` of the JSON form.
    pub fn name(&self) -> &'static str {
        match self {
            Self::RoundHole(_) => "round_hole",
            Self::Slot(_) => "slot",
            Self::Pocket(_) => "pocket",
            Self::Step(_) => "step",
            Self::Chamfer(_) => "chamfer",
            Self::Fillet(_) => "fillet",
            Self::PlanarFace(_) => "planar_face",
            Self::OuterRound(_) => "outer_round",
            Self::Groove(_) => "groove",
        }
    }

    pub(crate) fn rank(&self) -> u8 {
        match self {
            Self::Step(_) => 0,
            Self::Slot(_) => 1,
            Self::Pocket(_) => 2,
            Self::RoundHole(_) => 3,
            Self::Chamfer(_) => 4,
            Self::Fillet(_) => 5,
            Self::PlanarFace(_) => 6,
            Self::OuterRound(_) => 7,
            Self::Groove(_) => 8,
        }
    }

    pub(crate) fn is_stock(&self) -> bool {
        matches!(self, Self::PlanarFace(face) if face.stock)
    }
}

/// The variety of a feature.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Form {
    /// A hole, slot or step that is open at both ends.
    #[default]
    Through,
    /// A hole, slot or step that is open at one end.
    Blind,
    /// A hole with a wider cylinder at its mouth.
    Counterbored,
    /// A hole with a cone at its mouth.
    Countersunk,
    /// A slot or pocket with walls all round.
    Closed,
    /// A pocket that is open to one side.
    Open,
    /// A fillet on an outer edge.
    Convex,
    /// A fillet in an inner corner.
    Concave,
}

/// How a feature ends in depth.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Bottom {
    /// It has no bottom.
    #[default]
    Through,
    /// In a plane across its axis.
    Flat,
    /// In the point of a drill.
    Conical,
    /// In a sphere, or for a slot in a cylinder along it.
    Round,
    /// In any other surface.
    Other,
}

/// One end of a [`Slot`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SlotEnd {
    /// It runs out of the material.
    #[default]
    Open,
    /// A flat wall.
    Flat,
    /// A half cylinder.
    Radiused,
}

/// The outline of a [`Pocket`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Profile {
    /// A rectangle, perhaps with round corners.
    #[default]
    Rectangular,
    /// Any other. Length and width are those of the rectangle round it.
    General,
}

/// The parameters of a round hole.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hole {
    /// Through, blind, counterbored or countersunk.
    pub form: Form,
    /// Of the bore; of a tapered bore, at its wide end.
    pub diameter: f64,
    /// From the mouth to the end of the bore, without the point of a drill.
    pub depth: f64,
    /// How the bore ends.
    pub bottom: Bottom,
    /// The included angle of a conical bottom.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tip_angle: Option<f64>,
    /// The diameter of the flat that ends a conical bottom.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tip_diameter: Option<f64>,
    /// The radius of a round bottom, or of the corner of a flat one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bottom_radius: Option<f64>,
    /// The included angle of a tapered bore.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub taper_angle: Option<f64>,
    /// Of the counterbore.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterbore_diameter: Option<f64>,
    /// From the mouth to the shoulder of the counterbore.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterbore_depth: Option<f64>,
    /// Of the countersink, at the mouth.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub countersink_diameter: Option<f64>,
    /// The included angle of the countersink.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub countersink_angle: Option<f64>,
}

/// The radii and slope of the walls of a slot, pocket or step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Walls {
    /// The radius between one wall and the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub corner_radius: Option<f64>,
    /// The radius between the walls and the floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub floor_radius: Option<f64>,
    /// The angle by which the walls lean outwards. Sizes are then those at the floor.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub draft_angle: Option<f64>,
}

/// The size of the box that a slot, pocket or step takes out.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Size {
    /// Along [`Placement::direction`], round ends included.
    pub length: f64,
    /// Across it.
    pub width: f64,
    /// Along [`Placement::axis`], from the top of the highest wall.
    pub depth: f64,
}

/// The parameters of a slot.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Slot {
    /// Through, blind or closed.
    pub form: Form,
    /// Its size.
    #[serde(flatten)]
    pub size: Size,
    /// Flat, round or through.
    pub bottom: Bottom,
    /// Its ends, in the order of its direction.
    pub ends: [SlotEnd; 2],
    /// Its walls.
    #[serde(flatten)]
    pub walls: Walls,
}

/// The parameters of a pocket.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pocket {
    /// Closed or open.
    pub form: Form,
    /// Its outline.
    pub profile: Profile,
    /// Its size.
    #[serde(flatten)]
    pub size: Size,
    /// Flat, through or other.
    pub bottom: Bottom,
    /// Its walls.
    #[serde(flatten)]
    pub walls: Walls,
}

/// The parameters of a step.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Step {
    /// Through or blind.
    pub form: Form,
    /// Its size.
    #[serde(flatten)]
    pub size: Size,
    /// Its walls.
    #[serde(flatten)]
    pub walls: Walls,
}

/// The parameters of a chamfer.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Chamfer {
    /// How far it cuts back the face that loses more.
    pub first_offset: f64,
    /// How far it cuts back the other.
    pub second_offset: f64,
    /// Its angle to the first face.
    pub angle: f64,
    /// Along the edge.
    pub length: f64,
}

/// The parameters of a fillet.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fillet {
    /// Convex or concave.
    pub form: Form,
    /// Its radius.
    pub radius: f64,
    /// Along the edge.
    pub length: f64,
}

/// The parameters of a planar face.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanarFace {
    /// Of the rectangle round it.
    pub length: f64,
    /// Of the rectangle round it.
    pub width: f64,
    /// Whether the whole part lies behind it and it is square to the part's main faces, so that
    /// the stock may have it already.
    pub stock: bool,
}

/// The parameters of an outer round.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OuterRound {
    /// Its diameter.
    pub diameter: f64,
    /// Along the axis, from its position.
    pub length: f64,
}

/// The parameters of a groove.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Groove {
    /// Of its floor.
    pub diameter: f64,
    /// Along the axis, from its position.
    pub width: f64,
    /// From the top of its lower wall.
    pub depth: f64,
}

/// Drops the digits that only rounding errors fill, so that 10 is written as 10.
pub(crate) fn tidy(value: f64) -> f64 {
    (value * 1e9).round() / 1e9 + 0.0
}

pub(crate) fn tidy_direction(direction: stepwright_geometry::DVec3) -> [f64; 3] {
    direction
        .to_array()
        .map(|ratio| (ratio * 1e12).round() / 1e12 + 0.0)
}

impl Placement {
    pub(crate) fn of(frame: &stepwright_geometry::Frame) -> Self {
        Self {
            position: frame.origin.to_array().map(tidy),
            axis: tidy_direction(frame.z),
            direction: tidy_direction(frame.x),
        }
    }
}
