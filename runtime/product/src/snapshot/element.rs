//! One face, curve or point at its place in a part.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use stepwright_geometry::{Bounds, Curve, Edge, Face, Measure, Mesh, Surface, Vertex};

use crate::Reason;

/// The geometry of an [`Element`], in the coordinates that it was read in.
#[derive(Clone)]
pub enum Figure {
    /// An exact face.
    Face(Arc<Face>),
    /// A tessellated face.
    Mesh(Arc<Mesh>),
    /// One triangle of such a face.
    Triangle(Box<[DVec3; 3]>),
    /// A curve that bounds no face.
    Curve(Arc<Edge>),
    /// A point on its own.
    Point(DVec3),
}

impl Figure {
    pub(super) fn segment(tag: u64, ends: &[DVec3]) -> Self {
        let [start, end] = [ends[0], ends[1]].map(|point| Vertex::new(tag, point));
        Self::Curve(Arc::new(Edge::segment(tag, start, end)))
    }

    fn measure(&self) -> Result<Measure, Reason> {
        Ok(match self {
            Self::Face(face) => face.area()?,
            Self::Mesh(mesh) => mesh.area(),
            Self::Triangle(corners) => {
                let [a, b, c] = **corners;
                Measure::new(0.5 * (b - a).cross(c - a).length(), (a + b + c) / 3.0)
            }
            Self::Curve(edge) => edge.length()?,
            Self::Point(point) => Measure::new(1.0, *point),
        })
    }

    /// The corners, and the middle of each edge.
    fn landmarks(&self) -> Vec<DVec3> {
        let of_edge = |edge: &Edge| [edge.start.point, edge.point_at(0.5), edge.end.point];
        match self {
            Self::Face(face) => face.edges().flat_map(|edge| of_edge(edge)).collect(),
            Self::Mesh(mesh) => mesh.facets().flatten().collect(),
            Self::Triangle(corners) => corners.to_vec(),
            Self::Curve(edge) => of_edge(edge).to_vec(),
            Self::Point(point) => vec![*point],
        }
    }
}

/// A face, a curve or a point, with the few numbers that tell it from any other.
#[derive(Clone)]
pub struct Element {
    /// Its `#` number.
    pub tag: u64,
    /// What it is.
    pub figure: Figure,
    /// From the figure's coordinates to the part's, unless those are the same.
    pub placement: Option<Box<DAffine3>>,
    /// Its area or its length.
    pub size: Result<f64, Reason>,
    /// The centroid of that, or else of its landmarks.
    pub centroid: DVec3,
    /// How many landmarks it has: corners, and middles of edges.
    landmarks: usize,
    /// Their mean.
    middle: DVec3,
    /// Their root mean square distance from the centroid.
    pub radius: f64,
    /// Their mean distance from it, which with `radius` shows a move of only some.
    spread: f64,
}

impl Element {
    pub(super) fn new(tag: u64, figure: Figure) -> Self {
        let (measure, landmarks) = (figure.measure(), figure.landmarks());
        let count = landmarks.len().max(1) as f64;
        let middle = landmarks.iter().sum::<DVec3>() / count;
        let centroid = measure
            .as_ref()
            .ok()
            .and_then(Measure::centroid)
            .unwrap_or(middle);
        let distances = landmarks.iter().map(|it| it.distance(centroid));
        Self {
            tag,
            figure,
            placement: None,
            size: measure.map(|it| it.size),
            centroid,
            landmarks: landmarks.len(),
            middle: if landmarks.is_empty() {
                centroid
            } else {
                middle
            },
            radius: (distances.clone().map(|it| it * it).sum::<f64>() / count).sqrt(),
            spread: distances.sum::<f64>() / count,
        }
    }

    pub(super) fn placed(&self, placement: &DAffine3) -> Self {
        if *placement == DAffine3::IDENTITY {
            return self.clone();
        }
        let scale = scale_of(placement);
        Self {
            placement: Some(Box::new(*placement * self.to_part())),
            size: self
                .size
                .clone()
                .map(|size| size * scale.powi(self.dimension())),
            centroid: placement.transform_point3(self.centroid),
            middle: placement.transform_point3(self.middle),
            radius: self.radius * scale,
            spread: self.spread * scale,
            ..self.clone()
        }
    }

    fn to_part(&self) -> DAffine3 {
        self.placement
            .as_deref()
            .copied()
            .unwrap_or(DAffine3::IDENTITY)
    }

    /// 2 for a face, 1 for a curve, 0 for a point.
    pub fn dimension(&self) -> i32 {
        match self.figure {
            Figure::Curve(_) => 1,
            Figure::Point(_) => 0,
            _ => 2,
        }
    }

    /// What it is, in a word.
    pub fn noun(&self) -> &'static str {
        match &self.figure {
            Figure::Face(face) => match *face.surface {
                Surface::Plane { .. } => "plane",
                Surface::Cylinder { .. } => "cylinder",
                Surface::Cone { .. } => "cone",
                Surface::Sphere { .. } => "sphere",
                Surface::Torus { .. } => "torus",
                _ => "free-form face",
            },
            Figure::Mesh(_) | Figure::Triangle(_) => "tessellated face",
            Figure::Curve(_) => "curve",
            Figure::Point(_) => "point",
        }
    }

    /// Whether it is the same as another but for rounding, which is at most `noise` millimetres.
    pub fn is_copy_of(&self, other: &Self, noise: f64) -> bool {
        let (Ok(own), Ok(others)) = (&self.size, &other.size) else {
            return false;
        };
        let reach = (self.radius + own.sqrt()).powi((self.dimension() - 1).max(0));
        self.landmarks == other.landmarks
            && self.noun() == other.noun()
            && self.centroid.distance(other.centroid) <= noise
            && self.middle.distance(other.middle) <= noise
            && (self.radius - other.radius).abs() <= noise
            && (self.spread - other.spread).abs() <= noise
            && (own - others).abs() <= 4.0 * noise * reach
    }

    /// Itself, or the triangles of a mesh.
    pub fn pieces(&self) -> Vec<Self> {
        let Figure::Mesh(mesh) = &self.figure else {
            return vec![self.clone()];
        };
        let triangles = mesh
            .facets()
            .map(|it| Self::new(self.tag, Figure::Triangle(Box::new(it))));
        triangles.map(|it| it.placed(&self.to_part())).collect()
    }

    /// The edges of an exact face.
    pub fn edges(&self) -> impl Iterator<Item = &Arc<Edge>> {
        self.face().into_iter().flat_map(|face| face.edges())
    }

    fn face(&self) -> Option<&Face> {
        match &self.figure {
            Figure::Face(face) => Some(face),
            _ => None,
        }
    }

    /// How far its edges are from its surface, which is how exactly it is defined.
    pub fn gap(&self) -> f64 {
        let gap = self.face().and_then(|face| face.gap().ok());
        gap.map_or(0.0, |gap| gap * scale_of(&self.to_part()))
    }

    /// The box around it.
    pub fn bounds(&self) -> Bounds {
        let placement = self.to_part();
        match &self.figure {
            Figure::Face(face) => face
                .bounds(&placement)
                .unwrap_or_else(|_| face.edge_bounds(&placement)),
            Figure::Curve(edge) => edge.bounds(&placement),
            other => other
                .landmarks()
                .into_iter()
                .map(|it| placement.transform_point3(it))
                .collect(),
        }
    }

    /// Points spread over its inside.
    pub fn inner_samples(&self) -> Vec<DVec3> {
        let points = match &self.figure {
            Figure::Face(face) => {
                // A free-form face can bulge anywhere; any other is fixed by a few points.
                let across = if self.noun() == "free-form face" {
                    12.0
                } else {
                    4.0
                };
                let size = face.area().map_or(0.0, |area| area.size.sqrt());
                let spacing =
                    size.max(face.edge_bounds(&DAffine3::IDENTITY).diagonal() / 3.0) / across;
                face.samples(spacing)
                    .unwrap_or_default()
                    .into_iter()
                    .map(|it| it.0)
                    .collect()
            }
            Figure::Curve(edge) => along(edge),
            _ => return vec![self.centroid],
        };
        self.in_part(points)
    }

    /// Points along its boundary, but for the edges that `is_known` passes.
    pub fn boundary_samples(&self, is_known: impl Fn(&Arc<Edge>) -> bool) -> Vec<DVec3> {
        self.in_part(match &self.figure {
            Figure::Triangle(corners) => corners.to_vec(),
            _ => self
                .edges()
                .filter(|it| !is_known(it))
                .flat_map(|it| along(it))
                .collect(),
        })
    }

    fn in_part(&self, mut points: Vec<DVec3>) -> Vec<DVec3> {
        if let Some(placement) = &self.placement {
            points
                .iter_mut()
                .for_each(|it| *it = placement.transform_point3(*it));
        }
        points
    }

    /// How far a point is from it.
    pub fn distance(&self, point: DVec3) -> f64 {
        let (point, scale) = match &self.placement {
            Some(placement) => (
                placement.inverse().transform_point3(point),
                scale_of(placement),
            ),
            None => (point, 1.0),
        };
        scale
            * match &self.figure {
                Figure::Face(face) => face.nearest(point).map_or(f64::INFINITY, |it| it.distance),
                Figure::Mesh(mesh) => (mesh.facets().map(|it| triangle_distance(it, point)))
                    .fold(f64::INFINITY, f64::min),
                Figure::Triangle(corners) => triangle_distance(**corners, point),
                Figure::Curve(edge) => edge.nearest(point).distance,
                Figure::Point(own) => own.distance(point),
            }
    }

    /// The radius of a cylinder, a sphere or the tube of a torus.
    pub fn surface_radius(&self) -> Option<f64> {
        match *self.face()?.surface {
            Surface::Cylinder { radius, .. }
            | Surface::Sphere { radius, .. }
            | Surface::Torus { minor: radius, .. } => {
                Some(radius.abs() * scale_of(&self.to_part()))
            }
            _ => None,
        }
    }

    /// Whether two faces are on one surface, to within `tolerance` over their own extent.
    pub fn shares_surface_with(&self, other: &Self, tolerance: f64) -> bool {
        let (Some(own), Some(others)) = (self.face(), other.face()) else {
            return self.tag == other.tag && self.dimension() == 2 && other.dimension() == 2;
        };
        if Arc::ptr_eq(&own.surface, &others.surface) {
            return self.placement == other.placement;
        }
        let to_other = other.to_part().inverse() * self.to_part();
        let mut points = self.figure.landmarks();
        points.truncate(24);
        // Those alone can lie in one plane, and stay on a cylinder that is moved across it.
        points.extend(self.edges().take(8).flat_map(|edge| along(edge)));
        points.extend(
            own.samples(f64::MAX)
                .unwrap_or_default()
                .into_iter()
                .map(|it| it.0),
        );
        let tolerance = tolerance + self.gap();
        let is_on = |point| {
            surface_distance(&others.surface, to_other.transform_point3(point)) <= tolerance
        };
        self.noun() == other.noun() && points.into_iter().all(is_on)
    }
}

fn scale_of(placement: &DAffine3) -> f64 {
    placement.matrix3.x_axis.length()
}

fn along(edge: &Edge) -> Vec<DVec3> {
    let steps = if matches!(*edge.curve, Curve::Line { .. }) {
        2
    } else {
        8
    };
    (0..=steps)
        .map(|step| edge.point_at(f64::from(step) / f64::from(steps)))
        .collect()
}

/// The distance from the whole of an elementary surface; infinite for any other.
fn surface_distance(surface: &Surface, point: DVec3) -> f64 {
    let meridian = |frame: &stepwright_geometry::Frame| {
        let local = frame.local(point);
        (local.truncate().length(), local.z)
    };
    match surface {
        Surface::Plane { frame } => meridian(frame).1.abs(),
        Surface::Cylinder { frame, radius } => (meridian(frame).0 - radius.abs()).abs(),
        Surface::Sphere { frame, radius } => (frame.origin.distance(point) - radius.abs()).abs(),
        Surface::Cone {
            frame,
            radius,
            semi_angle,
        } => {
            let (r, z) = meridian(frame);
            ((r - (radius + z * semi_angle.tan()).abs()) * semi_angle.cos()).abs()
        }
        Surface::Torus {
            frame,
            major,
            minor,
        } => {
            let (r, z) = meridian(frame);
            ((r - major).hypot(z) - minor.abs()).abs()
        }
        _ => f64::INFINITY,
    }
}

fn triangle_distance([a, b, c]: [DVec3; 3], point: DVec3) -> f64 {
    let sides = [(a, b), (b, c), (c, a)];
    if let Some(normal) = (b - a).cross(c - a).try_normalize()
        && sides
            .iter()
            .all(|&(from, to)| (to - from).cross(point - from).dot(normal) >= 0.0)
    {
        return (point - a).dot(normal).abs();
    }
    let to_side = |(from, to): (DVec3, DVec3)| {
        let along =
            (point - from).dot(to - from) / from.distance_squared(to).max(f64::MIN_POSITIVE);
        from.lerp(to, along.clamp(0.0, 1.0)).distance(point)
    };
    sides.into_iter().map(to_side).fold(f64::INFINITY, f64::min)
}
