use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DMat3, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::face::moments::Moments;
use crate::face::region::Summary;
use crate::{Bounds, Edge, Face, GeometryError, Measure, Result};

/// Fewer items than this are not worth handing to another thread.
const BATCH: usize = 8;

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
        let edges: Vec<_> = self.edges().collect();
        let boxes = edges
            .par_iter()
            .with_min_len(16 * BATCH)
            .map(|edge| edge.bounds(placement));
        let vertices: Bounds = self
            .faces
            .iter()
            .map(|face| face.lone_vertex_bounds(placement))
            .collect();
        boxes.reduce(Bounds::default, Bounds::union).union(vertices)
    }

    /// The least box round the faces after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Result<Bounds> {
        let edges = self.edge_bounds(placement);
        let faces = self.faces.par_iter().with_min_len(4 * BATCH);
        let boxes: Vec<_> = faces.map(|face| face.grow(edges, placement)).collect();
        boxes.into_iter().collect()
    }

    fn summaries(&self) -> Result<Vec<&Summary>> {
        // Collected first, so that the error is the same on every run.
        let summaries: Vec<_> = self
            .faces
            .par_iter()
            .with_min_len(BATCH)
            .map(|face| face.summary())
            .collect();
        summaries.into_iter().collect()
    }

    /// The volume inside the shell, whichever way it faces, by the divergence theorem.
    pub fn volume(&self) -> Result<Measure> {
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
        if leaking > 1e-8 * area.size {
            let joints = Joints::new(self, &summaries);
            let repaired = sum(&joints.flipped_faces(&summaries));
            if repaired.1 < leaking {
                (moments, leaking) = repaired;
            }
            let slack: f64 = summaries
                .iter()
                .map(|face| 4.0 * face.gap * face.perimeter)
                .sum();
            match joints.free_edge {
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
        Ok(volume.times(volume.size.signum()))
    }

    fn error(&self, reason: String) -> GeometryError {
        GeometryError::Shell {
            tag: self.tag,
            reason,
        }
    }
}

/// About the area of the holes in a shell, from the identities that a closed one satisfies.
fn leak(moments: &Moments, radius: f64) -> f64 {
    let excess = moments.flux - DMat3::from_diagonal(DVec3::splat(moments.volume()));
    let norm = excess
        .to_cols_array()
        .iter()
        .map(|entry| entry * entry)
        .sum::<f64>()
        .sqrt();
    moments.normal.length().max(norm / radius)
}

/// Which faces of a shell meet.
struct Joints {
    /// For each face, its neighbours and whether their normals disagree with its own.
    neighbours: Vec<Vec<(usize, bool)>>,
    /// An edge that has a face on one side only.
    free_edge: Option<u64>,
}

impl Joints {
    fn new(shell: &Shell, summaries: &[&Summary]) -> Self {
        let mut neighbours = vec![Vec::new(); shell.faces.len()];
        let mut unpaired: FxHashMap<usize, (usize, bool, u64)> = FxHashMap::default();
        for (k, face) in shell.faces.iter().enumerate() {
            for (position, bound) in face.loops.iter().enumerate() {
                let reversed = summaries[k].reversed_loops.binary_search(&position).is_ok();
                for coedge in &bound.coedges {
                    let forward = coedge.forward != reversed;
                    match unpaired.remove(&coedge.edge.identity()) {
                        Some((other, other_forward, _)) => {
                            neighbours[k].push((other, forward == other_forward));
                            neighbours[other].push((k, forward == other_forward));
                        }
                        None => drop(
                            unpaired.insert(coedge.edge.identity(), (k, forward, coedge.edge.tag)),
                        ),
                    }
                }
            }
        }
        Self {
            neighbours,
            free_edge: unpaired.values().map(|(_, _, tag)| *tag).min(),
        }
    }

    /// The faces to turn over so that neighbours agree: in each connected set, those of the
    /// lesser area.
    fn flipped_faces(&self, summaries: &[&Summary]) -> Vec<bool> {
        let mut flipped = vec![false; summaries.len()];
        let mut seen = flipped.clone();
        for seed in 0..summaries.len() {
            if std::mem::replace(&mut seen[seed], true) {
                continue;
            }
            let (mut connected, mut next) = (vec![seed], 0);
            while let Some(&face) = connected.get(next) {
                for &(other, disagrees) in &self.neighbours[face] {
                    if !std::mem::replace(&mut seen[other], true) {
                        flipped[other] = flipped[face] != disagrees;
                        connected.push(other);
                    }
                }
                next += 1;
            }
            let vote = |&face: &usize| {
                summaries[face].moments.area * if flipped[face] { 1.0 } else { -1.0 }
            };
            if connected.iter().map(vote).sum::<f64>() > 0.0 {
                connected.iter().for_each(|&face| flipped[face] ^= true);
            }
        }
        flipped
    }
}

impl Solid {
    /// A solid. Its properties do not depend on which way the shells face.
    pub fn new(tag: u64, outer: Shell, voids: Vec<Shell>) -> Self {
        Self {
            tag,
            outer,
            voids,
            properties: OnceLock::new(),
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
        self.outer.bounds(placement)
    }

    /// The least box round the edges and vertices after a placement.
    pub fn edge_bounds(&self, placement: &DAffine3) -> Bounds {
        self.shells()
            .map(|shell| shell.edge_bounds(placement))
            .collect()
    }
}
