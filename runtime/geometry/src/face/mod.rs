//! Trimmed faces.
//!
//! A face is integrated by Green's theorem in parameter space: `chart` puts the surface
//! in a standard form, `trace` projects the loops, `boundary` decides what they bound, and
//! `integrate` and `strip` sum along them.

mod boundary;
mod bulge;
pub(crate) mod chart;
mod free_strips;
pub(crate) mod freeform;
mod integrate;
pub(crate) mod moments;
pub(crate) mod outline;
pub(crate) mod piece;
pub(crate) mod region;
mod regular;
mod second_moments;
mod sketch;
mod strip;
pub(crate) mod trace;
pub(crate) mod trim;
mod turned;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use glam::{DAffine3, DVec2, DVec3};
use rustc_hash::FxHashSet;

use self::region::{Accuracy, Region, Summary};
use self::trim::Trim;
use crate::{
    Bounds, BoxTree, Coedge, Curve, Edge, GeometryError, Loop, Measure, Mesh, MeshOptions, Nearest,
    Result, Surface,
};

/// The part of a surface that loops bound. It is integrated once, when first asked.
#[derive(Debug)]
#[non_exhaustive]
pub struct Face {
    /// The caller's name for it.
    pub tag: u64,
    /// The surface that it lies on.
    pub surface: Arc<Surface>,
    /// Whether its normal, which points out of the solid, is the surface's.
    pub same_sense: bool,
    /// Its boundaries. With none, it is the whole of a finite surface.
    pub loops: Vec<Loop>,
    accuracy: Accuracy,
    summary: OnceLock<Result<Summary>>,
    /// Many times the size of the summary, so kept only for faces that points are held against.
    trim: OnceLock<Result<Box<Trim>>>,
    /// The same, and only if it has many edges.
    edge_tree: OnceLock<Box<(BoxTree, Vec<Arc<Edge>>)>>,
}

impl Face {
    /// A face. Seams and edges at poles may be left out of its loops.
    pub fn new(tag: u64, surface: Arc<Surface>, same_sense: bool, loops: Vec<Loop>) -> Self {
        Self {
            tag,
            surface,
            same_sense,
            loops,
            accuracy: Accuracy::Exact,
            summary: OnceLock::new(),
            trim: OnceLock::new(),
            edge_tree: OnceLock::new(),
        }
    }

    /// The face over a rectangle of parameters: ascending ranges of u and of v.
    pub fn rectangle(
        tag: u64,
        surface: Arc<Surface>,
        same_sense: bool,
        [u, v]: [[f64; 2]; 2],
    ) -> Self {
        let corners =
            [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| DVec3::new(u[i], v[j], 0.0));
        let side = |pair: &[DVec3]| {
            let curve = Arc::new(Curve::Line {
                origin: pair[0],
                direction: pair[1] - pair[0],
            });
            let curve = Curve::OnSurface {
                surface: surface.clone(),
                curve,
                scale: DVec2::ONE,
            };
            Coedge::new(Arc::new(Edge::over(tag, Arc::new(curve), [0.0, 1.0])), true)
        };
        let bound = Loop {
            tag,
            coedges: corners.windows(2).map(side).collect(),
            vertex: None,
            outer: true,
            reordered: None,
        };
        Self::new(
            tag,
            surface,
            same_sense,
            vec![if same_sense { bound } else { bound.reversed() }],
        )
    }

    /// The same face seen from its other side.
    #[must_use]
    pub fn reversed(&self) -> Self {
        let loops = self.loops.iter().cloned().map(Loop::reversed).collect();
        Self::new(self.tag, self.surface.clone(), !self.same_sense, loops)
    }

    /// The same face, whose every answer is a rough one.
    pub(crate) fn roughly(&self) -> Self {
        let copy = Self::new(
            self.tag,
            self.surface.clone(),
            self.same_sense,
            self.loops.clone(),
        );
        Self {
            accuracy: Accuracy::Rough,
            ..copy
        }
    }

    /// The edges of every loop. A seam comes twice.
    pub fn edges(&self) -> impl Iterator<Item = &Arc<Edge>> {
        self.loops
            .iter()
            .flat_map(|bound| &bound.coedges)
            .map(|coedge| &coedge.edge)
    }

    /// The identities of the edges that the face is on both sides of.
    pub(crate) fn seams(&self) -> FxHashSet<usize> {
        let mut seen = FxHashSet::default();
        self.edges()
            .map(|edge| edge.identity())
            .filter(|&edge| !seen.insert(edge))
            .collect()
    }

    /// The area and its centroid.
    pub fn area(&self) -> Result<Measure> {
        self.summary()
            .map(|summary| summary.moments.area_measure(summary.origin))
    }

    /// How far the edges are from the surface, or from each other's ends, at most.
    pub fn gap(&self) -> Result<f64> {
        self.summary().map(|summary| summary.gap)
    }

    /// The point of the face, edges included, that is nearest to `point`.
    pub fn nearest(&self, point: DVec3) -> Result<Nearest> {
        let foot = self.trim()?.foot(point);
        if let Some((foot, true)) = foot {
            return Ok(Nearest::new(foot, point));
        }
        let corners = self
            .loops
            .iter()
            .filter_map(|bound| Some(bound.vertex?.point));
        let inner = corners
            .chain(foot.map(|(foot, _)| foot))
            .map(|at| Nearest::new(at, point));
        let candidates = self.nearest_on_edges(point).into_iter().chain(inner);
        candidates
            .min_by(|a, b| a.distance.total_cmp(&b.distance))
            .ok_or_else(|| self.error("has no nearest point".into()))
    }

    pub(crate) fn nearest_on_edges(&self, point: DVec3) -> Option<Nearest> {
        /// Up to this many, trying each edge is quicker than sorting them into a tree.
        const FEW: usize = 32;
        if self.edges().nth(FEW).is_none() {
            let each = self.edges().map(|edge| edge.nearest(point));
            return each.min_by(|a, b| a.distance.total_cmp(&b.distance));
        }
        let (tree, edges) = &**self.edge_tree.get_or_init(|| {
            let boxes = self.edges().map(|edge| edge.bounds(&DAffine3::IDENTITY));
            Box::new((BoxTree::new(boxes), self.edges().cloned().collect()))
        });
        let (mut best, mut reach) = (None, f64::INFINITY);
        tree.around(point, |position| {
            let nearest = edges[position].nearest(point);
            if best.is_none() || nearest.distance < reach {
                (reach, best) = (nearest.distance, Some(nearest));
            }
            reach
        });
        best
    }

    /// The face's unit normal at the point of its surface that is nearest to `point`.
    pub fn normal_at(&self, point: DVec3) -> Result<DVec3> {
        if let Surface::Plane { frame } = *self.surface {
            let normal = frame.x.cross(frame.y);
            return Ok(if self.same_sense { normal } else { -normal });
        }
        let trim = self.trim()?;
        Ok(trim.normal(trim.region.chart.locate(point)))
    }

    /// As [`Self::normal_at`], without tracing the loops.
    pub(crate) fn rough_normal(&self, point: DVec3) -> DVec3 {
        let chart = region::chart(self);
        let normal = chart.normal(chart.locate(point));
        if self.same_sense != chart.reversed {
            normal
        } else {
            -normal
        }
    }

    /// Whether the point of the surface that is nearest to `point` is inside the loops.
    pub fn contains(&self, point: DVec3) -> Result<bool> {
        let trim = self.trim()?;
        Ok(trim.contains(trim.region.chart.locate(point)))
    }

    /// Points inside the face, about `spacing` apart, each with the face's normal there.
    /// There is at least one, unless the face has no area, and at most about a million.
    pub fn samples(&self, spacing: f64) -> Result<Vec<(DVec3, DVec3)>> {
        let trim = self.trim()?;
        Ok(trim
            .samples(spacing)
            .into_iter()
            .map(|uv| (trim.region.chart.jet(uv).point, trim.normal(uv)))
            .collect())
    }

    /// The least box round the edges and vertices after a placement.
    pub fn edge_bounds(&self, placement: &DAffine3) -> Bounds {
        self.edges()
            .map(|edge| edge.bounds(placement))
            .collect::<Bounds>()
            .union(self.lone_vertex_bounds(placement))
    }

    pub(crate) fn lone_vertex_bounds(&self, placement: &DAffine3) -> Bounds {
        self.loops
            .iter()
            .filter_map(|bound| Some(placement.transform_point3(bound.vertex?.point)))
            .collect()
    }

    /// The least box round the face after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Result<Bounds> {
        self.grow(self.edge_bounds(placement), placement)
    }

    /// A box that holds the face's edges, grown to hold all of it.
    pub(crate) fn grow(&self, bounds: Bounds, placement: &DAffine3) -> Result<Bounds> {
        bulge::grow(self, bounds, placement)
    }

    /// Triangles that cover the face, counter-clockwise about its normal.
    pub fn mesh(&self, options: &MeshOptions) -> Result<Mesh> {
        let region = self.region()?;
        crate::mesh::triangulate(self, &region, self.area()?.size, options)
            .map_err(|reason| self.error(reason))
    }

    pub(crate) fn summary(&self) -> Result<&Summary> {
        let analyse = || {
            region::analyse(self, self.accuracy)
                .map(|(_, summary)| summary)
                .map_err(|reason| self.error(reason))
        };
        self.summary
            .get_or_init(analyse)
            .as_ref()
            .map_err(Clone::clone)
    }

    pub(crate) fn has_summary(&self) -> bool {
        self.summary.get().is_some()
    }

    /// Keeps a summary that was worked out for another purpose, unless there is one.
    pub(crate) fn keep(&self, summary: Summary) {
        self.summary.get_or_init(|| Ok(summary));
    }

    /// A summary that has the second moments, if the face has any extent.
    pub(crate) fn summary_with_inertia(&self) -> Result<Cow<'_, Summary>> {
        match self.summary.get() {
            Some(Ok(summary)) if summary.second_moments.is_some() => Ok(Cow::Borrowed(summary)),
            Some(Err(error)) => Err(error.clone()),
            _ => {
                let analysed = region::analyse(self, Accuracy::WithInertia);
                let (_, summary) = analysed.map_err(|reason| self.error(reason))?;
                self.keep(summary.clone());
                Ok(Cow::Owned(summary))
            }
        }
    }

    fn region(&self) -> Result<Region> {
        let analysed = region::analyse(self, self.accuracy);
        let (region, summary) = analysed.map_err(|reason| self.error(reason))?;
        self.keep(summary);
        Ok(region)
    }

    fn trim(&self) -> Result<&Trim> {
        self.trim
            .get_or_init(|| Ok(Box::new(Trim::new(self.region()?))))
            .as_deref()
            .map_err(Clone::clone)
    }

    fn error(&self, reason: String) -> GeometryError {
        GeometryError::Face {
            tag: self.tag,
            reason,
        }
    }
}
