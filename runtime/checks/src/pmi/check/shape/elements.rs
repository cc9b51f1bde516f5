//! The geometry of a feature, reduced to what PMI can be measured on.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashMap;
use stepwright_common as step;
use stepwright_geometry::{Bounds, Curve, Edge, Face, Frame, Surface};
use stepwright_product::shape::{Shape, Shapes};

use super::fit;
use crate::pmi::graphics::{instance, locate, scale_of};
use crate::pmi::model::{Geometry, GeometryKind};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::references;
use crate::{Context, Reason};

/// Directions less than about 0.06 degrees apart are parallel.
pub(super) const PARALLEL: f64 = 1e-3;

/// Positions closer than this many millimetres are the same.
pub(super) const COINCIDENT: f64 = 0.01;

pub(super) fn are_parallel(first: DVec3, second: DVec3) -> bool {
    first.cross(second).length() < PARALLEL
}

pub(super) fn are_perpendicular(first: DVec3, second: DVec3) -> bool {
    first.dot(second).abs() < PARALLEL
}

/// A line; or a plane, by a point of it and its normal.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Axis {
    pub origin: DVec3,
    /// Of unit length.
    pub direction: DVec3,
}

impl Axis {
    pub fn new(origin: DVec3, direction: DVec3) -> Self {
        let direction = direction.normalize_or_zero();
        Self { origin, direction }
    }

    fn of(frame: Frame) -> Self {
        Self::new(frame.origin, frame.z)
    }

    /// How far along the line, or above the plane, a point is.
    pub fn height(&self, point: DVec3) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    /// The shortest way from the line to a point.
    pub fn offset(&self, point: DVec3) -> DVec3 {
        point - self.origin - self.height(point) * self.direction
    }

    pub fn is_same_line(&self, other: &Self) -> bool {
        are_parallel(self.direction, other.direction)
            && self.offset(other.origin).length() < COINCIDENT
    }

    pub fn is_same_plane(&self, other: &Self) -> bool {
        are_parallel(self.direction, other.direction)
            && self.height(other.origin).abs() < COINCIDENT
    }

    pub fn moved(&self, height: f64) -> Self {
        Self::new(self.origin + height * self.direction, self.direction)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Element {
    /// The normal of a face points out of the material.
    Plane(Axis),
    Cylinder {
        axis: Axis,
        radius: f64,
    },
    /// The axis starts at the apex. The angle is in degrees.
    Cone {
        axis: Axis,
        semi_angle: f64,
    },
    Sphere {
        centre: DVec3,
        radius: f64,
    },
    Torus {
        axis: Axis,
        major: f64,
        minor: f64,
    },
    /// Any other surface of revolution.
    Revolved(Axis),
    Circle {
        axis: Axis,
        radius: f64,
    },
    Line(Axis),
    Point(DVec3),
    /// A coordinate system, which may stand for its origin, its z axis or its xy plane.
    Placement(Axis),
    /// A surface of no elementary kind, which `is_curved` if its normal is seen to turn.
    Freeform {
        is_curved: bool,
    },
    /// Any other curve, or a body.
    Other,
}

impl Element {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Plane(_) => "planar",
            Self::Cylinder { .. } => "cylindrical",
            Self::Sphere { .. } => "spherical",
            Self::Cone { .. } => "conical",
            Self::Torus { .. } => "toroidal",
            Self::Circle { .. } => "circular",
            Self::Line(_) => "straight",
            Self::Point(_) | Self::Placement(_) => "a point",
            Self::Revolved(_) | Self::Freeform { .. } | Self::Other => "curved",
        }
    }

    pub fn plane(&self) -> Option<Axis> {
        match *self {
            Self::Plane(plane) => Some(plane),
            _ => None,
        }
    }

    /// The line that it is, or that it is turned about.
    pub fn axis(&self) -> Option<Axis> {
        match *self {
            Self::Cylinder { axis, .. }
            | Self::Cone { axis, .. }
            | Self::Torus { axis, .. }
            | Self::Circle { axis, .. }
            | Self::Revolved(axis)
            | Self::Line(axis) => Some(axis),
            _ => None,
        }
    }

    pub fn centre(&self) -> Option<DVec3> {
        match *self {
            Self::Sphere { centre, .. } | Self::Point(centre) => Some(centre),
            _ => None,
        }
    }
}

/// One face, edge or other item of a feature.
#[derive(Clone)]
pub(super) struct Piece {
    pub geometry: Geometry,
    pub element: Element,
    pub face: Option<Arc<Face>>,
    /// The edges of a face, or the curves themselves.
    pub edges: Vec<Arc<Edge>>,
    /// Whether the element was fitted to a mesh or a spline, and so is a little uncertain.
    pub is_fitted: bool,
    points: OnceCell<Vec<DVec3>>,
}

pub(super) type Pieces = Vec<Rc<Piece>>;

impl Piece {
    /// Something that has no extent of its own, such as the centre plane of `geometry`.
    pub fn constructed(geometry: Geometry, element: Element) -> Self {
        Self {
            geometry,
            element,
            face: None,
            edges: Vec::new(),
            is_fitted: false,
            points: OnceCell::new(),
        }
    }

    pub fn is_face(&self) -> bool {
        self.geometry.kind == GeometryKind::Face
    }

    /// Points along its edges, or those of its mesh.
    pub fn points(&self) -> &[DVec3] {
        self.points.get_or_init(|| {
            let along = |edge: &Arc<Edge>| [0.0, 0.25, 0.5, 0.75, 1.0].map(|at| edge.point_at(at));
            self.edges.iter().flat_map(along).collect()
        })
    }

    /// The least and the greatest height of its points.
    pub fn span(&self, axis: &Axis) -> Option<[f64; 2]> {
        let heights = self.points().iter().map(|&point| axis.height(point));
        Some([heights.clone().reduce(f64::min)?, heights.reduce(f64::max)?])
    }

    pub fn size(&self) -> f64 {
        let bounds: Bounds = self.points().iter().copied().collect();
        if bounds.is_empty() {
            0.0
        } else {
            bounds.diagonal()
        }
    }

    /// The radii of the circles among its edges.
    pub fn rims(&self) -> impl Iterator<Item = f64> {
        self.edges.iter().filter_map(|edge| match *edge.curve {
            Curve::Circle { radius, .. } => Some(radius),
            _ => None,
        })
    }

    pub fn lengths(&self) -> impl Iterator<Item = f64> {
        (self.edges.iter()).filter_map(|edge| Some(edge.length().ok()?.size))
    }

    fn of_face(geometry: Geometry, face: Arc<Face>) -> Self {
        let mut piece = Self::constructed(geometry, surface(&face.surface));
        piece.edges = face.edges().cloned().collect();
        match piece.element {
            Element::Plane(plane) if !face.same_sense => {
                piece.element = Element::Plane(Axis::new(plane.origin, -plane.direction));
            }
            Element::Freeform { .. } | Element::Revolved(_) => {
                let inner = face.samples(piece.size() / 4.0).unwrap_or_default();
                let (mut points, normals): (Vec<_>, Vec<_>) = inner.into_iter().unzip();
                points.extend(piece.points());
                match (fit::surface(&points, &normals), piece.element) {
                    (Element::Freeform { .. }, Element::Revolved(_)) => {}
                    (fitted, _) => (piece.element, piece.is_fitted) = (fitted, true),
                }
            }
            _ => {}
        }
        piece.face = Some(face);
        piece
    }

    fn of_shape(geometry: Geometry, shape: Shape) -> Self {
        if let [face] = &shape.faces[..] {
            return Self::of_face(geometry, face.clone());
        }
        let mut piece = Self::constructed(geometry, Element::Other);
        piece.edges = shape.curves;
        if let [edge] = &piece.edges[..] {
            piece.element = curve(&edge.curve);
        } else if let [vertex] = shape.points[..] {
            piece.element = Element::Point(vertex.point);
        } else if let [(_, frame)] = shape.frames[..] {
            piece.element = Element::Placement(Axis::of(frame));
        }
        let mut normals = Vec::new();
        if let [tessellation] = &shape.tessellations[..] {
            let facets = || {
                tessellation
                    .faces
                    .iter()
                    .flat_map(|(_, mesh)| mesh.facets())
            };
            normals.extend(facets().filter_map(|[a, b, c]| (b - a).cross(c - a).try_normalize()));
            let lines = tessellation.lines.iter().flat_map(|(_, line)| line);
            let loose = lines.chain(&tessellation.points).copied();
            piece.points = OnceCell::from(facets().flatten().chain(loose).collect::<Vec<_>>());
        }
        if piece.element == Element::Other && geometry.kind != GeometryKind::Body {
            piece.is_fitted = true;
            piece.element = match normals.is_empty() {
                true => fit::curve(piece.points()),
                false => fit::surface(piece.points(), &normals),
            };
        }
        piece
    }
}

fn surface(surface: &Surface) -> Element {
    match *surface {
        Surface::Plane { frame } => Element::Plane(Axis::of(frame)),
        Surface::Cylinder { frame, radius } => Element::Cylinder {
            axis: Axis::of(frame),
            radius,
        },
        Surface::Sphere { frame, radius } => Element::Sphere {
            centre: frame.origin,
            radius,
        },
        Surface::Cone {
            frame,
            radius,
            semi_angle,
        } => Element::Cone {
            axis: Axis::of(frame).moved(-radius / semi_angle.tan()),
            semi_angle: semi_angle.abs().to_degrees(),
        },
        Surface::Torus {
            frame,
            major,
            minor,
        } => Element::Torus {
            axis: Axis::of(frame),
            major,
            minor,
        },
        Surface::Revolution { frame, .. } => Element::Revolved(Axis::of(frame)),
        _ => Element::Freeform { is_curved: false },
    }
}

fn curve(curve: &Curve) -> Element {
    match *curve {
        Curve::Line { origin, direction } => Element::Line(Axis::new(origin, direction)),
        Curve::Circle { frame, radius } => Element::Circle {
            axis: Axis::of(frame),
            radius,
        },
        _ => Element::Other,
    }
}

/// The faces of a representation, by the edges that bound them.
type FacesByEdge = MultiMap<u64, u64>;

/// So many items are kept at least, which is more than the PMI of one part points at.
const LEAST_KEPT: usize = 1024;

/// Keeps the items that it has read lately, since many dimensions and tolerances point at each.
pub(in crate::pmi::check) struct Survey<'a, 'm> {
    cx: &'a Context<'m>,
    pieces: RefCell<FxHashMap<u64, Result<Rc<Piece>, Reason>>>,
    /// The most pieces that were asked for at once. Twice as many are kept.
    largest: Cell<usize>,
    adjacency: RefCell<FxHashMap<u64, FacesByEdge>>,
}

impl<'a, 'm> Survey<'a, 'm> {
    pub fn new(cx: &'a Context<'m>) -> Self {
        Self {
            cx,
            pieces: RefCell::default(),
            largest: Cell::new(0),
            adjacency: RefCell::default(),
        }
    }

    pub(super) fn pieces<'g>(
        &self,
        geometry: impl IntoIterator<Item = &'g Geometry>,
    ) -> Result<Pieces, Reason> {
        let mut known = self.pieces.borrow_mut();
        if known.len() > LEAST_KEPT.max(2 * self.largest.get()) {
            known.clear();
        }
        let piece = |it: &Geometry| {
            let read = || {
                self.cx
                    .with_shapes(|shapes| self.read(*it, shapes))
                    .map(Rc::new)
            };
            known.entry(it.instance).or_insert_with(read).clone()
        };
        let pieces: Pieces = geometry.into_iter().map(piece).collect::<Result<_, _>>()?;
        self.largest.set(self.largest.get().max(pieces.len()));
        Ok(pieces)
    }

    /// The faces alone, if there are any: edges and axes beside them only anchor the leaders.
    pub(super) fn principal(&self, geometry: &[Geometry]) -> Result<Pieces, Reason> {
        let has_face = geometry.iter().any(|it| it.kind == GeometryKind::Face);
        self.pieces((geometry.iter()).filter(|it| it.kind == GeometryKind::Face || !has_face))
    }

    fn read(&self, geometry: Geometry, shapes: &Shapes) -> Result<Piece, Reason> {
        let (item, scale) = locate(self.cx, &geometry)?;
        if geometry.kind == GeometryKind::Body {
            return Ok(Piece::constructed(geometry, Element::Other));
        }

        let exact = references(item, "geometric_link").pop().unwrap_or(item);
        let shape = shapes.item(exact, scale)?;
        if shape.unbounded != [exact.id()] {
            return Ok(Piece::of_shape(geometry, shape));
        }
        let element = match exact.is::<step::Surface>() {
            true => surface(&*shapes.surface(exact, scale)?),
            false => curve(&*shapes.curve(exact, scale)?),
        };
        let own = Piece::of_shape(geometry, shapes.item(item, scale)?);
        // Some exporters link a mesh to a surface of the right kind and size, and leave that
        // surface at the origin. So the mesh says where it is.
        let element = match (own.element, element) {
            (Element::Plane(_), Element::Plane(_)) => own.element,
            (
                Element::Cylinder {
                    axis,
                    radius: fitted,
                },
                Element::Cylinder { radius, .. },
            ) => {
                if (fitted - radius).abs() > fit::FIT {
                    return Ok(own);
                }
                Element::Cylinder { axis, radius }
            }
            _ => element,
        };
        Ok(Piece {
            element,
            is_fitted: false,
            ..own
        })
    }

    /// The faces of the same solid that share an edge with a face.
    pub(super) fn neighbours(&self, piece: &Piece) -> Pieces {
        let (Some(own), holder) = (&piece.face, piece.geometry.representation) else {
            return Vec::new();
        };
        let mut adjacency = self.adjacency.borrow_mut();
        let by_edge = (adjacency.entry(holder))
            .or_insert_with(|| self.faces_by_edge(holder).unwrap_or_default());
        let faces = piece.edges.iter().flat_map(|edge| by_edge.get(edge.tag));
        let others = faces.filter(|&&face| face != own.tag).map(|&face| {
            let mut geometry = piece.geometry;
            geometry.instance = face;
            geometry
        });
        let others: Vec<_> = others.collect();
        self.pieces(&others).unwrap_or_default()
    }

    fn faces_by_edge(&self, representation: u64) -> Result<FacesByEdge, Reason> {
        let scale = scale_of(self.cx, representation)?;
        let mut by_edge = FacesByEdge::default();
        for item in references(instance(self.cx, representation)?, "items") {
            let shape = self.cx.with_shapes(|it| it.item(item, scale))?;
            for face in (shape.solids.iter().flat_map(|it| it.faces())).chain(&shape.faces) {
                face.edges()
                    .for_each(|edge| by_edge.add(edge.tag, face.tag));
            }
        }
        Ok(by_edge)
    }
}

/// The first of each set of axes that `is_same` cannot tell apart.
fn distinct_axes(axes: impl Iterator<Item = Axis>, is_same: fn(&Axis, &Axis) -> bool) -> Vec<Axis> {
    let mut kept: Vec<Axis> = Vec::new();
    for axis in axes {
        if !kept.iter().any(|known| is_same(known, &axis)) {
            kept.push(axis);
        }
    }
    kept
}

/// The different planes among some pieces.
pub(super) fn planes(pieces: &[Rc<Piece>]) -> Vec<Axis> {
    distinct_axes(
        pieces.iter().filter_map(|it| it.element.plane()),
        Axis::is_same_plane,
    )
}

/// The different axes among some pieces.
pub(super) fn axes(pieces: &[Rc<Piece>]) -> Vec<Axis> {
    distinct_axes(
        pieces.iter().filter_map(|it| it.element.axis()),
        Axis::is_same_line,
    )
}

/// The plane midway between each two parallel planes.
pub(super) fn centre_planes(pieces: &[Rc<Piece>]) -> Vec<Axis> {
    let walls = planes(pieces);
    let mut centres = Vec::new();
    for (position, first) in walls.iter().enumerate().take(super::MOST_PAIRED) {
        let facing = |it: &&Axis| are_parallel(first.direction, it.direction);
        let others = walls[..position].iter().filter(facing);
        centres.extend(others.map(|other| first.moved(first.height(other.origin) / 2.0)));
    }
    centres
}

/// The one plane that all the pieces lie in.
pub(super) fn sole_plane(pieces: &[Rc<Piece>]) -> Option<Axis> {
    let first = pieces.first()?.element.plane()?;
    let is_in_it = |it: &Rc<Piece>| {
        it.element
            .plane()
            .is_some_and(|it| first.is_same_plane(&it))
    };
    pieces.iter().all(is_in_it).then_some(first)
}
