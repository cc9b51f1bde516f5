//! From a file's representation items to exact geometry, in millimetres and radians.
//!
//! Every tag in the result is the `#` number of the instance that it was read from.

mod cache;
mod curves;
mod items;
mod placements;
mod reader;
mod recent;
mod splines;
mod surfaces;
mod tessellated;
mod topology;

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use glam::{DAffine3, DVec3};
use stepwright_common::MappedItem;
use stepwright_geometry::{
    Bounds, Curve, Edge, Face, Frame, GeometryError, Shell, Solid, Surface, Tessellation, Vertex,
};
use stepwright_model::Index;
use stepwright_model::schema::{AttributeError, Instance};

use self::cache::Cache;
use self::reader::{Reader, expect};
pub(crate) use self::recent::Recent;

type Result<T> = std::result::Result<T, ShapeError>;

/// Why an item has no geometry.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ShapeError {
    /// An attribute is missing or of the wrong type.
    #[error(transparent)]
    Attribute(#[from] AttributeError),
    /// The geometry was read, but cannot be computed with.
    #[error(transparent)]
    Geometry(#[from] GeometryError),
    /// The values of an instance define no geometry, or none of a kind that is supported.
    #[error("{message}")]
    #[non_exhaustive]
    Item {
        /// The instance's `#` number.
        instance: u64,
        /// The instance and the cause.
        message: String,
        /// The instance may well be sound, but is of a kind that cannot be computed with.
        unsupported: bool,
    },
}

impl ShapeError {
    pub(crate) fn is_unsupported(&self) -> bool {
        matches!(
            self,
            Self::Item {
                unsupported: true,
                ..
            }
        )
    }

    /// The `#` number of the instance at fault.
    pub fn instance(&self) -> Option<u64> {
        match self {
            Self::Attribute(error) => Some(error.instance()),
            Self::Geometry(error) => error.tag(),
            Self::Item { instance, .. } => Some(*instance),
        }
    }
}

/// The units of a representation context.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// Millimetres in its unit of length.
    pub length: f64,
    /// Radians in its unit of plane angle.
    pub angle: f64,
}

impl Scale {
    /// Millimetres and radians.
    pub const IDENTITY: Self = Self::new(1.0, 1.0);

    /// Units of so many millimetres and radians.
    pub const fn new(length: f64, angle: f64) -> Self {
        Self { length, angle }
    }
}

/// The geometry of representation items, by class.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Shape {
    /// B-reps.
    pub solids: Vec<Arc<Solid>>,
    /// Faces and bounded surfaces that are not given as part of a solid.
    pub faces: Vec<Arc<Face>>,
    /// Edges and bounded curves that are not given as part of a face.
    pub curves: Vec<Arc<Edge>>,
    /// Points and vertices that stand alone.
    pub points: Vec<Vertex>,
    /// Tessellated geometry.
    pub tessellations: Vec<Tessellation>,
    /// Axis placements.
    pub frames: Vec<(u64, Frame)>,
    /// Curves and surfaces without end, such as lines and planes.
    pub unbounded: Vec<u64>,
    /// Mapped items, whose representations have units of their own. See [`mapping`].
    pub mapped: Vec<Index>,
    /// The shells that some of `faces` are in, and whether each is meant to be closed.
    pub(crate) sheets: Vec<(Shell, bool)>,
}

impl Shape {
    /// Adds everything of another shape.
    pub fn extend(&mut self, other: Self) {
        self.solids.extend(other.solids);
        self.faces.extend(other.faces);
        self.curves.extend(other.curves);
        self.points.extend(other.points);
        self.tessellations.extend(other.tessellations);
        self.frames.extend(other.frames);
        self.unbounded.extend(other.unbounded);
        self.mapped.extend(other.mapped);
        self.sheets.extend(other.sheets);
    }

    /// The least box round the bounded geometry after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Result<Bounds> {
        let solids = self.solids.iter().map(|solid| solid.bounds(placement));
        let bounds = solids
            .chain([self.loose_faces().bounds(placement)])
            .collect::<std::result::Result<Bounds, _>>()?;
        Ok(bounds.union(self.faceless_bounds(placement)))
    }

    /// The least box round the edges, points and tessellations after a placement.
    pub fn edge_bounds(&self, placement: &DAffine3) -> Bounds {
        let solids = self.solids.iter().map(|solid| solid.edge_bounds(placement));
        solids
            .chain([
                self.loose_faces().edge_bounds(placement),
                self.faceless_bounds(placement),
            ])
            .collect()
    }

    fn loose_faces(&self) -> Shell {
        Shell::new(0, self.faces.clone())
    }

    fn faceless_bounds(&self, placement: &DAffine3) -> Bounds {
        let points: Bounds = self
            .points
            .iter()
            .map(|vertex| placement.transform_point3(vertex.point))
            .collect();
        let curves = self.curves.iter().map(|curve| curve.bounds(placement));
        curves
            .chain(self.tessellations.iter().map(|item| item.bounds(placement)))
            .chain([points])
            .collect()
    }
}

/// Reads the geometry of one model, each solid, face and edge only once. Since a face
/// keeps its integrals, checks that share this integrate nothing twice.
#[derive(Debug, Default)]
pub struct Shapes {
    solids: Cache<Result<Arc<Solid>>>,
    faces: Cache<Arc<Face>>,
    edges: Cache<Arc<Edge>>,
    curves: Cache<curves::ReadCurve>,
    surfaces: Cache<surfaces::ReadSurface>,
    coordinates: Cache<Arc<Vec<DVec3>>>,
    /// About how much memory all of it takes.
    bytes: AtomicUsize,
}

impl Shapes {
    /// Nothing read yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The geometry of any representation item; none for one such as a style or a text.
    pub fn item(&self, item: Instance<'_>, scale: Scale) -> Result<Shape> {
        let mut shape = Shape::default();
        self.read(item, scale, |reader| reader.item(item, &mut shape))?;
        Ok(shape)
    }

    /// A B-rep, or a replica of one.
    pub fn solid(&self, solid: Instance<'_>, scale: Scale) -> Result<Arc<Solid>> {
        self.read(solid, scale, |reader| reader.solid(solid))
    }

    /// A face or a bounded surface.
    pub fn face(&self, face: Instance<'_>, scale: Scale) -> Result<Arc<Face>> {
        self.read(face, scale, |reader| reader.face(face))
    }

    /// An edge or a bounded curve.
    pub fn edge(&self, edge: Instance<'_>, scale: Scale) -> Result<Arc<Edge>> {
        self.read(edge, scale, |reader| reader.edge(edge))
    }

    /// A curve; for a trimmed one, its basis.
    pub fn curve(&self, curve: Instance<'_>, scale: Scale) -> Result<Arc<Curve>> {
        self.read(curve, scale, |reader| Ok(reader.curve(curve)?.curve))
    }

    /// A surface; for a trimmed one, its basis.
    pub fn surface(&self, surface: Instance<'_>, scale: Scale) -> Result<Arc<Surface>> {
        self.read(surface, scale, |reader| {
            Ok(reader.surface(surface)?.surface)
        })
    }

    /// A surface with its ranges of u and of v, each from its first end to its second, if they
    /// are finite.
    #[doc(hidden)]
    pub fn patch(
        &self,
        surface: Instance<'_>,
        scale: Scale,
    ) -> Option<(Arc<Surface>, [[f64; 2]; 2])> {
        let read = self
            .read(surface, scale, |reader| reader.surface(surface))
            .ok()?;
        let ranges = read.trims.unwrap_or(read.surface.domain());
        ranges
            .as_flattened()
            .iter()
            .all(|end| end.is_finite())
            .then_some((read.surface, ranges))
    }

    fn read<T>(
        &self,
        root: Instance<'_>,
        scale: Scale,
        read: impl FnOnce(Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        Reader::start(Some(self), root, scale, read)
    }
}

/// A point or a vertex.
pub fn point(point: Instance<'_>, scale: Scale) -> Result<DVec3> {
    Reader::start(None, point, scale, |reader| reader.point(point))
}

/// A direction, or that of a vector, at unit length.
pub fn direction(direction: Instance<'_>) -> Result<DVec3> {
    placements::unit(direction)
}

/// An axis placement of any kind.
pub fn frame(placement: Instance<'_>, scale: Scale) -> Result<Frame> {
    placements::frame(placement, scale)
}

/// The map to global coordinates from those of a placement or a transformation operator.
pub fn transformation(item: Instance<'_>, scale: Scale) -> Result<DAffine3> {
    placements::transformation(item, scale)
}

/// The map from a mapped item's source representation to the one that holds the item,
/// given the units of each.
pub fn mapping(mapped_item: Instance<'_>, source: Scale, target: Scale) -> Result<DAffine3> {
    let item: MappedItem = expect(mapped_item, "a mapped item")?;
    let from = transformation(item.mapping_source()?.mapping_origin()?.instance(), source)?;
    Ok(transformation(item.mapping_target()?.instance(), target)? * from.inverse())
}
