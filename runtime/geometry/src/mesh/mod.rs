//! Triangle meshes: given ones, and those made from faces.

mod grid;
mod tessellation;
mod triangulate;

use glam::{DAffine3, DVec3};

pub(crate) use self::grid::divide;
pub use self::tessellation::Tessellation;
pub(crate) use self::triangulate::triangulate;
use crate::{Bounds, Measure};

/// How finely to mesh.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MeshOptions {
    /// How far an edge or a surface may turn from one point to the next.
    pub angle: f64,
    /// A face whose mesh misses its area by more than this share is meshed more finely.
    pub area_tolerance: f64,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self {
            angle: std::f64::consts::PI / 16.0,
            area_tolerance: 0.009,
        }
    }
}

impl MeshOptions {
    /// The default options with another angle.
    pub fn with_angle(angle: f64) -> Self {
        Self {
            angle,
            area_tolerance: 0.25 * angle * angle,
        }
    }
}

/// Triangles over shared points.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Mesh {
    /// The corners.
    pub points: Vec<DVec3>,
    /// One unit normal for each point, or none at all.
    pub normals: Vec<DVec3>,
    /// Positions in `points`, counter-clockwise about the normal.
    pub triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// A mesh. Its methods panic if a triangle names a point that is not there.
    pub fn new(points: Vec<DVec3>, normals: Vec<DVec3>, triangles: Vec<[u32; 3]>) -> Self {
        Self {
            points,
            normals,
            triangles,
        }
    }

    /// The corners of each triangle.
    pub fn facets(&self) -> impl Iterator<Item = [DVec3; 3]> + '_ {
        self.triangles
            .iter()
            .map(|triangle| triangle.map(|corner| self.points[corner as usize]))
    }

    /// The area and its centroid.
    pub fn area(&self) -> Measure {
        self.facets()
            .map(|[a, b, c]| Measure::new(0.5 * (b - a).cross(c - a).length(), (a + b + c) / 3.0))
            .sum()
    }

    /// The volume that a closed mesh encloses, and its centroid.
    pub fn volume(&self) -> Measure {
        let volume = self.cone(self.bounds(&DAffine3::IDENTITY).centre());
        volume.times(volume.size.signum())
    }

    /// The signed volume between the mesh and an apex.
    fn cone(&self, apex: DVec3) -> Measure {
        let tetrahedron = |[a, b, c]: [DVec3; 3]| {
            Measure::new(
                (a - apex).dot((b - a).cross(c - a)) / 6.0,
                (a + b + c + apex) / 4.0,
            )
        };
        self.facets().map(tetrahedron).sum()
    }

    /// The least box round the points after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Bounds {
        self.points
            .iter()
            .map(|point| placement.transform_point3(*point))
            .collect()
    }
}
