//! The geometry of a feature, reduced to what a dimension can be measured on.

use glam::DVec3;
use stepwright_common as step;
use stepwright_geometry::{Curve, Edge, Face, Surface};

use crate::pmi::graphics::locate;
use crate::pmi::model::{Feature, Geometry, GeometryKind};
use crate::pmi::parameters::references;
use crate::{Context, Reason};

/// Directions less than about 0.06 degrees apart are parallel.
const PARALLEL: f64 = 1e-3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Element {
    Plane {
        origin: DVec3,
        normal: DVec3,
    },
    Cylinder {
        origin: DVec3,
        axis: DVec3,
        radius: f64,
    },
    Sphere {
        radius: f64,
    },
    Cone {
        semi_angle: f64,
    },
    Torus {
        major: f64,
        minor: f64,
    },
    Circle {
        radius: f64,
    },
    /// An edge, by three of its points, with its radius if it is an arc.
    Run {
        points: [DVec3; 3],
        radius: Option<f64>,
    },
    /// A face of no elementary kind, which `is_curved` if its normal is seen to turn.
    Freeform {
        is_curved: bool,
    },
    /// A line, a point or anything else that has no size.
    Other,
}

impl Element {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Plane { .. } => "planar",
            Self::Cylinder { .. } => "cylindrical",
            Self::Sphere { .. } => "spherical",
            Self::Cone { .. } => "conical",
            Self::Torus { .. } => "toroidal",
            Self::Circle { .. } => "circular",
            Self::Freeform { .. } | Self::Run { .. } | Self::Other => "curved",
        }
    }
}

pub(super) fn are_parallel(first: DVec3, second: DVec3) -> bool {
    first.cross(second).length() < PARALLEL
}

pub(super) fn are_perpendicular(first: DVec3, second: DVec3) -> bool {
    first.dot(second).abs() < PARALLEL
}

/// The elements of a feature, each with its instance.
#[derive(Default)]
pub(super) struct Elements {
    pub items: Vec<(Geometry, Element)>,
    /// The radii of the circles that bound its planes, cones and tori.
    pub rims: Vec<f64>,
}

impl Elements {
    pub fn of(cx: &Context<'_>, feature: &Feature) -> Result<Self, Reason> {
        let mut elements = Self::default();
        for &geometry in &feature.geometry {
            let element = elements.read(cx, geometry)?;
            elements.items.push((geometry, element));
        }
        Ok(elements)
    }

    fn read(&mut self, cx: &Context<'_>, geometry: Geometry) -> Result<Element, Reason> {
        let (mut item, scale) = locate(cx, &geometry)?;
        if item.is::<step::TessellatedItem>() {
            item = (references(item, "geometric_link").pop())
                .ok_or_else(|| Reason::new(format!("{item} has no exact geometry")))?;
        }
        let shapes = cx.shapes();
        Ok(match geometry.kind {
            _ if item.is::<step::Face>() => self.face(&*shapes.face(item, scale)?),
            _ if item.is::<step::Surface>() => surface(&*shapes.surface(item, scale)?),
            GeometryKind::Edge if item.is::<step::Edge>() => edge(&*shapes.edge(item, scale)?),
            _ if item.is::<step::Circle>() || item.is::<step::TrimmedCurve>() => {
                radius(&*shapes.curve(item, scale)?)
                    .map_or(Element::Other, |radius| Element::Circle { radius })
            }
            _ => Element::Other,
        })
    }

    fn face(&mut self, face: &Face) -> Element {
        let element = surface(&face.surface);
        if !matches!(element, Element::Cylinder { .. }) {
            self.rims
                .extend(face.edges().filter_map(|edge| radius(&edge.curve)));
        }
        match element {
            Element::Freeform { .. } => Element::Freeform {
                is_curved: is_curved(face),
            },
            elementary => elementary,
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Element> + Clone + '_ {
        self.items.iter().map(|&(_, element)| element)
    }

    /// Its faces alone, if it has any: edges and axes beside them only anchor the leaders.
    pub fn principal(&self) -> Vec<Element> {
        let is_face = |(geometry, _): &&(Geometry, Element)| geometry.kind == GeometryKind::Face;
        let faces: Vec<_> = self.items.iter().filter(is_face).map(|it| it.1).collect();
        if faces.is_empty() {
            self.iter().collect()
        } else {
            faces
        }
    }
}

fn surface(surface: &Surface) -> Element {
    match *surface {
        Surface::Plane { frame } => Element::Plane {
            origin: frame.origin,
            normal: frame.z,
        },
        Surface::Cylinder { frame, radius } => Element::Cylinder {
            origin: frame.origin,
            axis: frame.z,
            radius,
        },
        Surface::Sphere { radius, .. } => Element::Sphere { radius },
        Surface::Cone { semi_angle, .. } => Element::Cone { semi_angle },
        Surface::Torus { major, minor, .. } => Element::Torus { major, minor },
        _ => Element::Freeform { is_curved: false },
    }
}

fn edge(edge: &Edge) -> Element {
    Element::Run {
        points: [0.0, 0.3, 0.7].map(|at| edge.point_at(at)),
        radius: radius(&edge.curve),
    }
}

fn radius(curve: &Curve) -> Option<f64> {
    match *curve {
        Curve::Circle { radius, .. } => Some(radius),
        _ => None,
    }
}

fn is_curved(face: &Face) -> bool {
    let points = face
        .edges()
        .flat_map(|edge| [0.0, 0.3, 0.6].map(|at| edge.point_at(at)));
    let mut normals = points
        .take(24)
        .filter_map(|point| face.normal_at(point).ok());
    normals
        .next()
        .is_some_and(|first| normals.any(|it| it.angle_between(first) > 1f64.to_radians()))
}
