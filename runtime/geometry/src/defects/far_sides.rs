//! Faces and arcs that take the wrong way round a sphere or a torus.
//!
//! Their loops still close and bound something, so only the neighbours can show the fault.

use std::f64::consts::PI;

use glam::{DAffine3, DVec3};

use super::orientation::Orientation;
use super::shell::Role;
use super::{Defect, Flaw, Harm};
use crate::{Bounds, Curve, Face, Surface};

impl Orientation<'_> {
    /// The loops of a face on a sphere or a torus bound either side of them. With the wrong
    /// normal it is the other one, and folds back at its edges or sticks out of the solid.
    pub(super) fn complements(&self, defects: &mut Vec<Defect>) {
        let faces = self.shell.faces.iter().zip(self.studies);
        let agreed = faces.filter(|(_, study)| study.reversed_loops.is_empty());
        defects.extend(agreed.filter_map(|(face, _)| stray_vertex(face, self.small_gap)));
        if !self.studies.iter().any(|study| study.is_most_of_surface) {
            return;
        }
        // For each face, how many of its edges fold back, and how many are smooth.
        let mut counts = vec![[0, 0]; self.studies.len()];
        let mut overlaps = vec![false; self.studies.len()];
        for joint in self.joints.edges.iter().filter(|joint| joint.count == 2) {
            let [a, b] = joint.faces;
            if a != b
                && joint
                    .faces
                    .iter()
                    .any(|&face| self.studies[face].is_most_of_surface)
            {
                let normals = joint
                    .faces
                    .map(|face| self.shell.faces[face].rough_normal(joint.edge.point_at(0.5)));
                let cosine = normals[0].dot(normals[1]);
                let surfaces = joint.faces.map(|face| &*self.shell.faces[face].surface);
                if cosine < -0.999 && coincide(surfaces, self.small_gap) {
                    (overlaps[a], overlaps[b]) = (true, true);
                }
                if cosine.abs() > 0.999 {
                    joint
                        .faces
                        .iter()
                        .for_each(|&face| counts[face][usize::from(cosine > 0.0)] += 1);
                }
            }
        }
        let mut convex = None;
        for (k, (face, study)) in self.shell.faces.iter().zip(self.studies).enumerate() {
            let [folded, smooth] = counts[k];
            if !study.is_most_of_surface || (smooth > 0 && !overlaps[k])
|| !study.reversed_loops.is_empty()
                || face.edges().next().is_none()
            // A seam shows which side is meant.
            || !face.seams().is_empty()
            {
                continue;
            }
            let mut sticks_out = || {
                let convex: Bounds = *convex.get_or_insert_with(|| self.convex_bounds());
                let own = face.bounds(&DAffine3::IDENTITY).unwrap_or(convex);
                convex.union(own).diagonal() > 1.001 * convex.diagonal()
            };
            let how = if overlaps[k] || 2 * folded >= face.edges().count() {
                "folds back onto its neighbours"
            } else if self.role == Role::Outer
                && is_concave(face)
                && self.shell.faces.len() > 1
                && sticks_out()
            {
                "sticks out of the solid"
            } else {
                continue;
            };
            let message = format!(
                "face #{} covers the far side of its surface and {how}, so its same_sense or the direction of its loops is wrong",
                face.tag
            );
            defects.push(Defect::new(
                Flaw::FaceNormal,
                Harm::Ambiguous,
                face.tag,
                message,
            ));
        }
    }

    /// The box round the shell without its hollow spheres and tori, which cannot be outermost.
    fn convex_bounds(&self) -> Bounds {
        let faces = self.shell.faces.iter().filter(|face| !is_concave(face));
        let edges = self.shell.edge_bounds(&DAffine3::IDENTITY);
        faces.fold(edges, |all, face| {
            face.grow(all, &DAffine3::IDENTITY).unwrap_or(all)
        })
    }

    /// A circular edge lies on both its surfaces all the way round. If the part that it leaves out
    /// is inside both faces, they pass through each other there.
    pub(super) fn arcs_on_spheres(&self, defects: &mut Vec<Defect>) {
        for joint in self.joints.edges.iter().filter(|joint| joint.count == 2) {
            let (edge, [a, b]) = (joint.edge, joint.faces);
            let Curve::Circle { radius, .. } = *edge.curve else {
                continue;
            };
            // With all of the circle in it, a face covers about a cap. Rounded corners are less.
            let has_room = |face: usize| {
                matches!(*self.shell.faces[face].surface, Surface::Sphere { .. })
                    && self.studies[face].moments.area > 0.9 * PI * radius * radius
            };
            let [from, to] = edge.range;
            let rest = (2.0 * PI).copysign(to - from) - (to - from);
            if a == b || rest.abs() * radius < self.small_gap || !(has_room(a) || has_room(b)) {
                continue;
            }
            let faces = [a, b].map(|face| &*self.shell.faces[face]);
            let is_in_both = |point: &DVec3| {
                let is_clear = |face: &&Face| {
                    (face.nearest_on_edges(*point)).is_some_and(|it| it.distance > self.small_gap)
                };
                faces.iter().all(is_clear)
                    && (faces.iter()).all(|face| face.contains(*point).unwrap_or(false))
            };
            let points = [0.5, 0.2, 0.8].map(|share| edge.curve.point(to + share * rest));
            if let Some(point) = points.into_iter().find(is_in_both) {
                let (tag, faces) = (edge.tag, faces.map(|face| face.tag));
                let message = format!(
                    "faces #{} and #{} pass through each other on the rest of the circle of edge #{tag}, so its same_sense is wrong",
                    faces[0], faces[1]
                );
                let defect = Defect::new(Flaw::EdgeDirection, Harm::Ambiguous, tag, message);
                return defects.push(defect.near(point).with(faces));
            }
        }
    }
}

/// Whether a face points to the middle of its sphere, or of the tube of its torus.
fn is_concave(face: &Face) -> bool {
    match *face.surface {
        Surface::Sphere { frame, .. } | Surface::Torus { frame, .. } => {
            face.same_sense == frame.is_mirrored()
        }
        _ => false,
    }
}

/// Whether two spheres, or two tori, are the same.
fn coincide(surfaces: [&Surface; 2], tolerance: f64) -> bool {
    let parts = |surface: &Surface| match *surface {
        Surface::Sphere { frame, radius } => Some((frame.origin, DVec3::ZERO, radius)),
        Surface::Torus {
            frame,
            major,
            minor,
        } => Some((frame.origin, frame.z * major, minor)),
        _ => None,
    };
    let [Some(one), Some(other)] = surfaces.map(parts) else {
        return false;
    };
    let axes = one.1.distance(other.1).min(one.1.distance(-other.1));
    one.0.distance(other.0) + axes + (one.2 - other.2).abs() < tolerance
}

/// A loop of one vertex marks the side of the other loops that is meant.
fn stray_vertex(face: &Face, tolerance: f64) -> Option<Defect> {
    if !matches!(*face.surface, Surface::Sphere { .. }) {
        return None;
    }
    let mut vertices = face.loops.iter().filter_map(|bound| bound.vertex);
    let vertex = vertices.find(|vertex| {
        (face.nearest_on_edges(vertex.point)).is_some_and(|it| it.distance > tolerance)
            && !face.contains(vertex.point).unwrap_or(true)
    })?;
    let message = format!(
        "face #{} covers the side of its sphere that its vertex #{} is not on, so its same_sense or the direction of its loops is wrong",
        face.tag, vertex.tag
    );
    let defect = Defect::new(Flaw::FaceNormal, Harm::Ambiguous, face.tag, message);
    Some(defect.near(vertex.point).with([vertex.tag]))
}
