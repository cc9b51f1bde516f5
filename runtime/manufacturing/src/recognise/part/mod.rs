//! A solid as a graph: faces by the form of their surface, joined at convex, concave or smooth
//! edges.

mod fit;
pub(crate) mod form;
mod rays;

use std::sync::OnceLock;

use rustc_hash::FxHashMap;
use stepwright_geometry::{Bounds, Curve, DAffine3, DVec3, Edge, Face, Frame, Mesh, Solid};
use stepwright_slices::parallel;

use super::groups::{cluster, distinct};
use form::{ALIGNED, FaceKind, SKEW, parallel, square};

/// The cosine of the largest angle between faces that count as tangent: one degree.
const TANGENT: f64 = 0.999_847;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Joint {
    Convex,
    Concave,
    Smooth,
}

/// An edge as one of its two faces sees it. Seams are left out.
pub(super) struct Side<'s> {
    pub edge: &'s Edge,
    forward: bool,
    pub neighbour: usize,
    pub joint: Joint,
    pub middle: DVec3,
    /// At the middle, with the face on the left.
    pub tangent: DVec3,
    pub straight: bool,
    /// Whether it belongs to the longest loop of the face.
    pub outer: bool,
}

impl Side<'_> {
    pub fn runs_along(&self, direction: DVec3) -> bool {
        self.straight && self.tangent.cross(direction).length() < 1e-3
    }

    pub fn length(&self) -> f64 {
        let chord = self.edge.start.point.distance(self.edge.end.point);
        if self.straight {
            chord
        } else {
            self.edge.length().map_or(chord, |length| length.size)
        }
    }

    /// Points along it, in the direction of its loop.
    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        let pieces = if self.straight { 1 } else { 12 };
        (0..=pieces).map(move |step| {
            let fraction = f64::from(step) / f64::from(pieces);
            self.edge.point_at(if self.forward {
                fraction
            } else {
                1.0 - fraction
            })
        })
    }
}

pub(super) struct Node<'s> {
    pub face: &'s Face,
    pub form: FaceKind,
    /// The same for all faces on one surface, whether they touch or not.
    pub patch: usize,
    pub sides: Vec<Side<'s>>,
    bounds: Bounds,
    mesh: OnceLock<Option<Mesh>>,
}

impl Node<'_> {
    pub fn normal(&self, point: DVec3) -> DVec3 {
        self.form
            .normal(point)
            .or_else(|| self.face.normal_at(point).ok())
            .unwrap_or_default()
    }

    pub fn points(&self) -> impl Iterator<Item = DVec3> {
        self.sides.iter().flat_map(Side::points)
    }

    /// The area of a plane face, with its curved edges as polygons.
    fn flat_area(&self) -> f64 {
        let origin = self.bounds.centre();
        let swept = |side: &Side| -> DVec3 {
            side.points()
                .zip(side.points().skip(1))
                .map(|(a, b)| (a - origin).cross(b - origin))
                .sum()
        };
        self.sides.iter().map(swept).sum::<DVec3>().length() / 2.0
    }
}

pub(super) struct Workpiece<'s> {
    pub nodes: Vec<Node<'s>>,
    pub patches: Vec<Vec<usize>>,
    pub middle: DVec3,
    /// How far apart two surfaces may be and still be one.
    pub tolerance: f64,
    /// How far an edge may be from its surfaces, and so how far rays keep from them.
    pub slack: f64,
    /// How far apart the keys of one surface may be.
    pub window: f64,
    /// For each plane face, the area of all faces that are parallel to it.
    pub weights: Vec<f64>,
    tree: rays::Tree,
}

impl<'s> std::ops::Index<usize> for Workpiece<'s> {
    type Output = Node<'s>;

    fn index(&self, face: usize) -> &Node<'s> {
        &self.nodes[face]
    }
}

impl<'s> Workpiece<'s> {
    pub fn new(solid: &'s Solid) -> Self {
        let faces: Vec<&Face> = solid.faces().map(|face| &**face).collect();
        let corners = faces
            .iter()
            .flat_map(|face| face.edges())
            .flat_map(|edge| [edge.start.point, edge.point_at(0.5)]);
        let whole: Bounds = corners.collect();
        let size = whole.diagonal();
        let tolerance = (2e-6 * size).max(1e-5);
        let mut nodes = parallel::map(faces, |face| node(face, tolerance));
        join(&mut nodes, tolerance);

        let (middle, window) = (whole.centre(), 4.0 * tolerance + 2.0 * ALIGNED * size);
        let keyed = nodes
            .iter()
            .enumerate()
            .filter_map(|(face, node)| Some((face, node.form.key(middle)?)));
        let mut patches = cluster(keyed, window, |a, b| {
            let probe = nodes[b].sides.first().map_or(middle, |side| side.middle);
            nodes[a].form.coincides(&nodes[b].form, probe, tolerance)
        });
        patches.extend(
            (0..nodes.len())
                .filter(|&face| matches!(nodes[face].form, FaceKind::Other))
                .map(|face| vec![face]),
        );
        for (patch, faces) in patches.iter().enumerate() {
            faces.iter().for_each(|&face| nodes[face].patch = patch);
        }
        let tree = rays::Tree::new(&nodes);
        let weights = weights(&nodes);
        Self {
            nodes,
            patches,
            middle,
            tolerance,
            slack: 25.0 * tolerance,
            window,
            weights,
            tree,
        }
    }

    pub fn tags(&self, faces: &[usize]) -> Vec<u64> {
        distinct(faces.iter().map(|&face| self[face].face.tag))
    }

    pub fn sides<'a>(&'a self, faces: &'a [usize]) -> impl Iterator<Item = &'a Side<'s>> {
        faces.iter().flat_map(|&face| &self[face].sides)
    }

    /// The box round the edges of some faces, in the coordinates of a frame.
    pub fn extent(&self, faces: &[usize], frame: &Frame) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        let inverse = frame.to_affine().inverse();
        for side in self.sides(faces) {
            if side.straight {
                side.points()
                    .for_each(|point| bounds.add(frame.local(point)));
            } else {
                bounds = bounds.union(side.edge.bounds(&inverse));
            }
        }
        bounds
    }

    /// Whether a plane face is parallel or square to the largest faces of the part.
    pub fn is_principal(&self, face: usize, heaviest: DVec3) -> bool {
        self[face].form.plane().is_some_and(|plane| {
            parallel(plane.direction, heaviest) || square(plane.direction, heaviest)
        })
    }

    /// The normal that the largest area of plane faces shares.
    pub fn heaviest_normal(&self) -> Option<DVec3> {
        let face =
            (0..self.nodes.len()).max_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b]))?;
        Some(self[face].form.plane()?.direction)
    }
}

fn node(face: &Face, tolerance: f64) -> Node<'_> {
    let form = FaceKind::of(face, tolerance);
    let edges = || {
        face.edges()
            .map(|edge| edge.bounds(&DAffine3::IDENTITY))
            .collect()
    };
    let bounds = match form {
        FaceKind::Plane(_) | FaceKind::Cylinder { .. } => edges(),
        _ => face.bounds(&DAffine3::IDENTITY).unwrap_or_else(|_| edges()),
    };
    Node {
        face,
        form,
        patch: 0,
        sides: Vec::new(),
        bounds,
        mesh: OnceLock::new(),
    }
}

fn is_straight(edge: &Edge, tolerance: f64) -> bool {
    match *edge.curve {
        Curve::Line { .. } => true,
        Curve::Circle { .. } | Curve::Ellipse { .. } => false,
        _ => (edge.end.point - edge.start.point)
            .try_normalize()
            .is_some_and(|direction| {
                let off = |fraction| {
                    (edge.point_at(fraction) - edge.start.point)
                        .cross(direction)
                        .length()
                };
                [0.2, 0.5, 0.7]
                    .into_iter()
                    .all(|fraction| off(fraction) < 5.0 * tolerance)
            }),
    }
}

/// Gives each face its sides.
fn join(nodes: &mut [Node], tolerance: f64) {
    let mut users: FxHashMap<u64, [usize; 2]> = FxHashMap::default();
    for (index, node) in nodes.iter().enumerate() {
        for edge in node.face.edges() {
            users.entry(edge.tag).or_insert([index; 2])[1] = index;
        }
    }
    let sides_of = |index: usize| {
        let face = nodes[index].face;
        let span = |ring: usize| {
            let edges = face.loops[ring].coedges.iter().map(|coedge| &coedge.edge);
            edges
                .flat_map(|edge| [edge.start.point, edge.point_at(0.5)])
                .collect::<Bounds>()
                .diagonal()
        };
        let spans = (0..face.loops.len()).map(|ring| (ring, span(ring)));
        let longest = spans
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(ring, _)| ring);
        let mut sides = Vec::new();
        for (ring, bound) in face.loops.iter().enumerate() {
            for coedge in &bound.coedges {
                let edge = &*coedge.edge;
                let Some(&neighbour) = users[&edge.tag].iter().find(|&&user| user != index) else {
                    continue;
                };
                let middle = edge.point_at(0.5);
                let tangent = edge.tangent_at(0.5) * if coedge.forward { 1.0 } else { -1.0 };
                let (own, other) = (nodes[index].normal(middle), nodes[neighbour].normal(middle));
                let joint = if own.dot(other) > TANGENT {
                    Joint::Smooth
                } else if own.cross(other).dot(tangent) >= 0.0 {
                    Joint::Convex
                } else {
                    Joint::Concave
                };
                let (straight, outer) = (is_straight(edge, tolerance), Some(ring) == longest);
                sides.push(Side {
                    edge,
                    forward: coedge.forward,
                    neighbour,
                    joint,
                    middle,
                    tangent,
                    straight,
                    outer,
                });
            }
        }
        sides
    };
    let all = parallel::map(0..nodes.len(), sides_of);
    for (node, sides) in nodes.iter_mut().zip(all) {
        node.sides = sides;
    }
}

fn weights(nodes: &[Node]) -> Vec<f64> {
    let normal = |face: usize| nodes[face].form.plane().map(|plane| plane.direction);
    let keyed = (0..nodes.len()).filter_map(|face| Some((face, normal(face)?.dot(SKEW).abs())));
    let alike = |a, b| {
        normal(a)
            .zip(normal(b))
            .is_some_and(|(a, b)| parallel(a, b))
    };
    let mut weights = vec![0.0; nodes.len()];
    for faces in cluster(keyed, 2.0 * ALIGNED, alike) {
        let area = faces.iter().map(|&face| nodes[face].flat_area()).sum();
        faces.iter().for_each(|&face| weights[face] = area);
    }
    weights
}
