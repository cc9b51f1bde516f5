use glam::{DAffine3, DVec3};

use crate::{Bounds, Measure, Mesh};

/// Geometry that is given as triangles, polylines and points.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Tessellation {
    /// The caller's name for it.
    pub tag: u64,
    /// Whether it is meant to be a solid.
    pub closed: bool,
    /// Meshes, each with its tag.
    pub faces: Vec<(u64, Mesh)>,
    /// Polylines, each with its tag.
    pub lines: Vec<(u64, Vec<DVec3>)>,
    /// Points that stand alone.
    pub points: Vec<DVec3>,
}

impl Tessellation {
    /// One that holds nothing yet.
    pub fn new(tag: u64, closed: bool) -> Self {
        Self {
            tag,
            closed,
            ..Self::default()
        }
    }

    /// The area of the triangles and its centroid.
    pub fn area(&self) -> Measure {
        self.faces.iter().map(|(_, mesh)| mesh.area()).sum()
    }

    /// The volume that the triangles enclose, if they are closed, and its centroid.
    pub fn volume(&self) -> Measure {
        let apex = self.area().centroid().unwrap_or_default();
        let volume: Measure = self.faces.iter().map(|(_, mesh)| mesh.cone(apex)).sum();
        volume.times(volume.size.signum())
    }

    /// The length of the polylines and its centroid.
    pub fn length(&self) -> Measure {
        let segments = self.lines.iter().flat_map(|(_, line)| line.windows(2));
        segments
            .map(|ends| Measure::new(ends[0].distance(ends[1]), ends[0].midpoint(ends[1])))
            .sum()
    }

    /// The number of triangles.
    pub fn facet_count(&self) -> usize {
        self.faces
            .iter()
            .map(|(_, mesh)| mesh.triangles.len())
            .sum()
    }

    /// The number of straight segments in the polylines.
    pub fn segment_count(&self) -> usize {
        self.lines
            .iter()
            .map(|(_, line)| line.len().saturating_sub(1))
            .sum()
    }

    /// The least box round everything after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Bounds {
        let corners = self.faces.iter().flat_map(|(_, mesh)| &mesh.points);
        let points = corners
            .chain(self.lines.iter().flat_map(|(_, line)| line))
            .chain(&self.points);
        points
            .map(|point| placement.transform_point3(*point))
            .collect()
    }
}
