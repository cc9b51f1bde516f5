//! The faces and edges of each part, with the ids and names that annotations choose them by.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use serde::Serialize;
use stepwright_common::RepresentationItem;
use stepwright_geometry::{Curve, Edge, Face, Surface};
use stepwright_slices::{Order, parallel};

use crate::{Context, PartId, first_name};

/// The faces and edges of a file, in millimetres and in the coordinates of their parts.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Topology {
    /// The faces of solids and surface models.
    pub faces: Vec<FaceRow>,
    /// Their edges.
    pub edges: Vec<EdgeRow>,
}

/// One face.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct FaceRow {
    /// Its `#` number.
    pub instance: u64,
    /// Its name; often empty.
    pub name: String,
    /// The `#` number of its part.
    pub part: u64,
    /// `plane`, `cylinder`, `cone`, `sphere`, `torus`, `extrusion`, `revolution`, `offset` or
    /// `spline`.
    pub surface: &'static str,
    /// Its area, if it can be measured.
    pub area: Option<f64>,
    /// The centroid of that area.
    pub centroid: Option<[f64; 3]>,
    /// The outward normal of a plane.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub normal: Option<[f64; 3]>,
    /// The axis of a surface of revolution.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub axis: Option<[f64; 3]>,
    /// The radius of a cylinder or sphere, or of a torus's tube.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
    /// The `#` numbers of its edges.
    pub edges: Vec<u64>,
}

/// One edge.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct EdgeRow {
    /// Its `#` number.
    pub instance: u64,
    /// Its name; often empty.
    pub name: String,
    /// The `#` number of its part.
    pub part: u64,
    /// `line`, `circle`, `ellipse`, `spline` or `other`.
    pub curve: &'static str,
    /// Its length, if it can be measured.
    pub length: Option<f64>,
    /// Where it starts.
    pub start: [f64; 3],
    /// Where it ends.
    pub end: [f64; 3],
    /// The radius of a circle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radius: Option<f64>,
}

/// Lists each face and edge once. Items that cannot be read are left out; `measure` names them.
pub fn topology(cx: &Context<'_>) -> Topology {
    let lists = parallel::map(cx.assembly().ids(), |part| of_part(cx, part));
    let mut all = Topology::default();
    for list in lists {
        all.faces.extend(list.faces);
        all.edges.extend(list.edges);
    }
    all
}

fn of_part(cx: &Context<'_>, part: PartId) -> Topology {
    let mut topology = Topology::default();
    let (mut items, mut edges) = (FxHashSet::default(), FxHashSet::default());
    let place = Place {
        cx,
        part: cx.assembly()[part].instance().id(),
        placement: DAffine3::IDENTITY,
    };
    for placed in cx.items(part).unwrap_or_default() {
        let shape = items
            .insert(placed.item)
            .then(|| super::shape(cx, (placed.item, placed.representation)));
        let Some(Ok(shape)) = shape else {
            continue;
        };
        let place = Place {
            placement: placed.placement,
            ..place
        };
        for face in shape
            .solids
            .iter()
            .flat_map(|solid| solid.faces())
            .chain(&shape.faces)
        {
            topology.faces.push(place.face(face));
            let new = face
                .edges()
                .filter(|edge| edges.insert(std::sync::Arc::as_ptr(edge)));
            topology.edges.extend(new.map(|edge| place.edge(edge)));
        }
    }
    topology
}

#[derive(Clone, Copy)]
struct Place<'c, 'm> {
    cx: &'c Context<'m>,
    part: u64,
    placement: DAffine3,
}

impl Place<'_, '_> {
    fn name(&self, id: u64) -> String {
        let item = self
            .cx
            .model()
            .find(id)
            .and_then(|item| item.cast::<RepresentationItem>());
        first_name([item.and_then(|item| item.name().ok())]).into()
    }

    fn scaled(&self, length: f64) -> f64 {
        length * self.placement.matrix3.x_axis.length()
    }

    fn face(&self, face: &Face) -> FaceRow {
        let (surface, axis, radius) = match &*face.surface {
            Surface::Plane { .. } => ("plane", None, None),
            Surface::Cylinder { frame, radius } => ("cylinder", Some(frame.z), Some(*radius)),
            Surface::Cone { frame, .. } => ("cone", Some(frame.z), None),
            Surface::Sphere { radius, .. } => ("sphere", None, Some(*radius)),
            Surface::Torus { frame, minor, .. } => ("torus", Some(frame.z), Some(*minor)),
            Surface::Extrusion { .. } => ("extrusion", None, None),
            Surface::Revolution { frame, .. } => ("revolution", Some(frame.z), None),
            Surface::Offset { .. } => ("offset", None, None),
            _ => ("spline", None, None),
        };
        let normal = match &*face.surface {
            Surface::Plane { frame } => Some(if face.same_sense { frame.z } else { -frame.z }),
            _ => None,
        };
        let turned = |direction: DVec3| {
            // Adding zero turns -0 into 0.
            (self
                .placement
                .transform_vector3(direction)
                .normalize_or_zero()
                + 0.0)
                .into()
        };
        let area = face.area().ok().map(|area| area.placed(&self.placement, 2));
        let mut edges: Vec<u64> = face.edges().map(|edge| edge.tag).collect();
        edges.order();
        edges.dedup();
        FaceRow {
            instance: face.tag,
            name: self.name(face.tag),
            part: self.part,
            surface,
            area: area.map(|area| area.size),
            centroid: area.and_then(|area| area.centroid()).map(Into::into),
            normal: normal.map(turned),
            axis: axis.map(turned),
            radius: radius.map(|radius| self.scaled(radius)),
            edges,
        }
    }

    fn edge(&self, edge: &Edge) -> EdgeRow {
        let (curve, radius) = match &*edge.curve {
            Curve::Line { .. } => ("line", None),
            Curve::Circle { radius, .. } => ("circle", Some(self.scaled(*radius))),
            Curve::Ellipse { .. } => ("ellipse", None),
            Curve::Spline(_) => ("spline", None),
            _ => ("other", None),
        };
        EdgeRow {
            instance: edge.tag,
            name: self.name(edge.tag),
            part: self.part,
            curve,
            length: edge.length().ok().map(|length| self.scaled(length.size)),
            start: self.placement.transform_point3(edge.start.point).into(),
            end: self.placement.transform_point3(edge.end.point).into(),
            radius,
        }
    }
}
