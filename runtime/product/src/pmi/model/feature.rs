use serde::Serialize;

/// The part of a shape that an item of PMI applies to.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Feature {
    /// The `shape_aspect`; or the dimension or the part's shape, where PMI is attached to those.
    pub instance: u64,
    /// How it is made up.
    pub kind: FeatureKind,
    /// The features that it groups or is derived from.
    pub members: Vec<u64>,
    /// The distance of a parallel offset from its base.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub offset: Option<super::Quantity>,
    /// Its own geometry and that of all its members, each item once, in order of instance.
    pub geometry: Vec<Geometry>,
}

impl Feature {
    /// The `#` numbers of its faces.
    pub fn faces(&self) -> impl Iterator<Item = u64> + '_ {
        let faces = self.geometry.iter();
        faces
            .filter(|item| item.kind == GeometryKind::Face)
            .map(|item| item.instance)
    }
}

/// How a [`Feature`] is made up.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum FeatureKind {
    /// One feature.
    Single,
    /// Several elements that act as one.
    Multiple,
    /// A pattern of like features.
    Pattern,
    /// A profile all around.
    AllAround,
    /// A profile between two limits.
    Between,
    /// The whole part.
    Part,
    /// What a dimension measures: a feature of size.
    Dimension,
    /// A feature of a mating part or a gauge.
    Contacting,
    /// The apex of a cone.
    Apex,
    /// The centre point, axis or plane of a symmetrical feature.
    CentreOfSymmetry,
    /// The extension of a feature in space.
    Extension,
    /// The line or plane that features are aligned on.
    Alignment,
    /// Where features touch.
    Contact,
    /// Where features intersect.
    Intersection,
    /// Parallel to a feature, at a distance.
    ParallelOffset,
    /// Perpendicular to a feature.
    Perpendicular,
    /// Tangent to a feature.
    Tangent,
    /// Derived in some other way.
    Derived,
}

impl FeatureKind {
    /// Whether the feature is constructed from others and does not lie on the part's surface.
    pub fn is_derived(self) -> bool {
        matches!(
            self,
            Self::Apex
                | Self::CentreOfSymmetry
                | Self::Extension
                | Self::Alignment
                | Self::Contact
                | Self::Intersection
                | Self::ParallelOffset
                | Self::Perpendicular
                | Self::Tangent
                | Self::Derived
        )
    }
}

/// A face, edge or other item that PMI points at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Geometry {
    /// The representation item.
    pub instance: u64,
    /// What it is.
    pub kind: GeometryKind,
    /// The representation that holds it and gives it its unit.
    pub representation: u64,
    /// Whether it is supplemental geometry, which is no part of the shape.
    pub supplemental: bool,
}

/// The kind of a [`Geometry`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum GeometryKind {
    /// A face, exact or tessellated.
    Face,
    /// An edge, exact or tessellated.
    Edge,
    /// A vertex.
    Vertex,
    /// A solid or a shell.
    Body,
    /// A surface.
    Surface,
    /// A curve.
    Curve,
    /// A point.
    Point,
    /// An axis or a coordinate system.
    Placement,
    /// Any other item.
    Other,
}
