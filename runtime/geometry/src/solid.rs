use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use stepwright_slices::parallel;

use crate::face::moments::Moments;
use crate::face::region::Summary;
use crate::joints::Joints;
use crate::{Bounds, Curve, Edge, Face, GeometryError, Measure, Result};

/// Fewer items than this are not worth handing to another thread.
const BATCH: usize = 8;

/// From so many faces on, even a plain pass over them is shared among threads.
pub(crate) const MANY_FACES: usize = 512;

/// A set of faces.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Shell {
    /// The caller's name for it.
    pub tag: u64,
    /// Its faces.
    pub faces: Vec<Arc<Face>>,
}

/// The space inside one closed shell and outside some others.
#[derive(Debug)]
#[non_exhaustive]
pub struct Solid {
    /// The caller's name for it.
    pub tag: u64,
    /// The outer shell.
    pub outer: Shell,
    /// The cavities.
    pub voids: Vec<Shell>,
    properties: OnceLock<Result<SolidProperties>>,
    /// Of the outer shell, with no placement.
    edge_bounds: OnceLock<Bounds>,
}

/// The mass properties of a solid.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SolidProperties {
    /// The volume and its centroid.
    pub volume: Measure,
    /// The area of every shell, and its centroid.
    pub area: Measure,
    /// The area of the outer shell.
    pub wetted_area: f64,
}

/// What a shell encloses, and how its faces were summed to get that.
pub(crate) struct Enclosure {
    pub volume: Measure,
    pub origin: DVec3,
    is_inside_out: bool,
    /// The faces that had to be turned over, if any.
    flipped: Vec<bool>,
}

impl Enclosure {
    /// 1 if the normal of the face at a position points out of the volume, and -1 if into it.
    pub fn sign(&self, face: usize) -> f64 {
        let is_flipped = self.flipped.get(face) == Some(&true);
        if is_flipped == self.is_inside_out {
            1.0
        } else {
            -1.0
        }
    }
}

impl Shell {
    /// A shell of these faces.
    pub fn new(tag: u64, faces: Vec<Arc<Face>>) -> Self {
        Self { tag, faces }
    }

    /// Each edge once, in the order of first use.
    pub fn edges(&self) -> impl Iterator<Item = &Arc<Edge>> {
        let mut seen = FxHashSet::default();
        self.faces
            .iter()
            .flat_map(|face| face.edges())
            .filter(move |edge| seen.insert(edge.identity()))
    }

    /// The area and its centroid.
    pub fn area(&self) -> Result<Measure> {
        Ok(self
            .summaries()?
            .iter()
            .map(|face| face.moments.area_measure(face.origin))
            .sum())
    }

    /// The least box round the edges and vertices after a placement.
    pub fn edge_bounds(&self, placement: &DAffine3) -> Bounds {
        if self.faces.len() < MANY_FACES {
            return edge_bounds(&self.faces, placement);
        }
        let boxes = parallel::map(self.faces.chunks(MANY_FACES), |faces| {
            edge_bounds(faces, placement)
        });
        boxes.into_iter().collect()
    }

    /// The least box round the faces after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Result<Bounds> {
        self.grow(self.edge_bounds(placement), placement)
    }

    /// A box that holds the edges, grown to hold the faces.
    fn grow(&self, edges: Bounds, placement: &DAffine3) -> Result<Bounds> {
        let boxes =
            parallel::map_in_batches(4 * BATCH, &self.faces, |face| face.grow(edges, placement));
        boxes.into_iter().collect()
    }

    fn summaries(&self) -> Result<Vec<&Summary>> {
        if self.faces.iter().all(|face| face.has_summary()) {
            return self.faces.iter().map(|face| face.summary()).collect();
        }
        // Collected first, so that the error is the same on every run.
        let summaries = parallel::map_in_batches(BATCH, &self.faces, |face| face.summary());
        summaries.into_iter().collect()
    }

    /// The volume inside the shell, whichever way it faces, by the divergence theorem.
    pub fn volume(&self) -> Result<Measure> {
        Ok(self.enclosure()?.volume)
    }

    pub(crate) fn enclosure(&self) -> Result<Enclosure> {
        let summaries = self.summaries()?;
        let centroids = summaries
            .iter()
            .filter_map(|face| face.moments.area_measure(face.origin).centroid());
        // Where faces do not quite meet, the sum depends on the origin; least so at the centre.
        let area: Measure = summaries
            .iter()
            .map(|face| face.moments.area_measure(face.origin))
            .sum();
        let Some(origin) = area.centroid() else {
            return Err(self.error("has no area".into()));
        };
        let radius = centroids
            .map(|centroid| centroid.distance(origin))
            .fold(0.25 * area.size.sqrt(), f64::max);
        let sum = |flipped: &[bool]| {
            let mut sum = Moments::ZERO;
            for (k, face) in summaries.iter().enumerate() {
                let moments = face.moments.shifted(face.origin - origin);
                sum += if flipped.get(k) == Some(&true) {
                    moments.flipped()
                } else {
                    moments
                };
            }
            (sum, leak(&sum, radius))
        };

        let (mut moments, mut leaking) = sum(&[]);
        let mut flipped = Vec::new();
        if leaking > 1e-8 * area.size {
            let joints = Joints::new(&self.faces, |face| &summaries[face].reversed_loops);
            let sides = joints.sides(|face| summaries[face].moments.area);
            let repaired = sum(&sides.flipped);
            if repaired.1 < leaking {
                ((moments, leaking), flipped) = (repaired, sides.flipped);
            }
            let slack: f64 = summaries
                .iter()
                .map(|face| 4.0 * face.gap * face.perimeter)
                .sum();
            let free = joints.edges.iter().filter(|joint| joint.count == 1);
            match free.map(|joint| joint.edge.tag).min() {
                Some(edge) if leaking > slack + 1e-6 * area.size => {
                    return Err(
                        self.error(format!("is not closed: edge #{edge} bounds only one face"))
                    );
                }
                None if leaking > slack + 2e-3 * area.size => {
                    return Err(self.error(format!(
                        "is not closed: its faces leave an opening of about {leaking:.3} mm²"
                    )));
                }
                _ => {}
            }
        }
        let volume = moments.volume_measure(origin);
        Ok(Enclosure {
            volume: volume.times(volume.size.signum()),
            origin,
            is_inside_out: volume.size < 0.0,
            flipped,
        })
    }

    /// Whether the faces, just as they point, leave no opening beyond rounding.
    pub(crate) fn is_tight(&self) -> bool {
        self.summaries().is_ok_and(|summaries| {
            let mut sum = Moments::ZERO;
            for face in &summaries {
                sum += face.moments.shifted(face.origin - summaries[0].origin);
            }
            leak(&sum, sum.area.sqrt()) < 1e-8 * sum.area
        })
    }

    fn error(&self, reason: String) -> GeometryError {
        GeometryError::Shell {
            tag: self.tag,
            reason,
        }
    }
}

/// About the area of the holes in a shell, from the identities that a closed one satisfies.
pub(crate) fn leak(moments: &Moments, radius: f64) -> f64 {
    moments.normal.length().max(moments.spread() / radius)
}

fn edge_bounds(faces: &[Arc<Face>], placement: &DAffine3) -> Bounds {
    let (mut starts, mut seen, mut edges) = (Bounds::EMPTY, FxHashSet::default(), Vec::new());
    for edge in faces.iter().flat_map(|face| face.edges()) {
        let mut add = |t| starts.add(placement.transform_point3(edge.curve.point(t)));
        if let Curve::Line { .. } = *edge.curve {
            edge.range.into_iter().for_each(add);
        } else if seen.insert(edge.identity()) {
            add(edge.range[0]);
            edges.push(edge);
        }
    }
    // Most curves are inside the box so far, and need no search.
    edges.retain(|edge| !edge.is_plainly_within(&starts, placement));
    let boxes = parallel::map_in_batches(16 * BATCH, edges, |edge| edge.bounds(placement));
    let vertices: Bounds = faces
        .iter()
        .map(|face| face.lone_vertex_bounds(placement))
        .collect();
    Bounds::from_iter(boxes).union(starts).union(vertices)
}

impl Solid {
    /// A solid. Its properties do not depend on which way the shells face.
    pub fn new(tag: u64, outer: Shell, voids: Vec<Shell>) -> Self {
        Self {
            tag,
            outer,
            voids,
            properties: OnceLock::new(),
            edge_bounds: OnceLock::new(),
        }
    }

    /// The outer shell, then the voids.
    pub fn shells(&self) -> impl Iterator<Item = &Shell> {
        std::iter::once(&self.outer).chain(&self.voids)
    }

    /// The faces of every shell.
    pub fn faces(&self) -> impl Iterator<Item = &Arc<Face>> {
        self.shells().flat_map(|shell| &shell.faces)
    }

    /// Each edge once.
    pub fn edges(&self) -> impl Iterator<Item = &Arc<Edge>> {
        self.shells().flat_map(Shell::edges)
    }

    /// The volume, area and centroids, computed once.
    pub fn properties(&self) -> Result<SolidProperties> {
        if let Some(known) = self.properties.get() {
            return known.clone();
        }
        // Outside the lock: while it waits for the faces, this thread may be given a job
        // that asks for the same solid.
        let computed = self.integrate();
        self.properties.get_or_init(|| computed).clone()
    }

    fn integrate(&self) -> Result<SolidProperties> {
        let (mut volume, mut area) = (self.outer.volume()?, self.outer.area()?);
        let wetted_area = area.size;
        for void in &self.voids {
            volume += void.volume()?.times(-1.0);
            area += void.area()?;
        }
        if !(volume.is_finite() && area.is_finite()) {
            return Err(self.outer.error("has no finite volume".into()));
        }
        if volume.size < 0.0 {
            return Err(self.outer.error("is smaller than the voids in it".into()));
        }
        Ok(SolidProperties {
            volume,
            area,
            wetted_area,
        })
    }

    /// The least box round the solid after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Result<Bounds> {
        self.outer
            .grow(self.outer_edge_bounds(placement), placement)
    }

    fn outer_edge_bounds(&self, placement: &DAffine3) -> Bounds {
        let is_unmoved = *placement == DAffine3::IDENTITY;
        if let Some(&known) = self.edge_bounds.get().filter(|_| is_unmoved) {
            return known;
        }
        let bounds = self.outer.edge_bounds(placement);
        if is_unmoved {
            self.edge_bounds.get_or_init(|| bounds);
        }
        bounds
    }

    /// The least box round the edges and vertices after a placement.
    pub fn edge_bounds(&self, placement: &DAffine3) -> Bounds {
        let voids = self.voids.iter().map(|shell| shell.edge_bounds(placement));
        voids.fold(self.outer_edge_bounds(placement), Bounds::union)
    }
}
