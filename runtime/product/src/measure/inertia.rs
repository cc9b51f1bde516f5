//! The inertia of solids, as it is reported.

use serde::Serialize;
use stepwright_geometry::Inertia;

use crate::shape::Shape;

/// Inertia about the centroid, at a density of one, in mm⁵.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MomentsOfInertia {
    /// The inertia tensor. The entries off its diagonal are the negated products of inertia.
    pub tensor: [[f64; 3]; 3],
    /// The principal moments, from the least to the greatest.
    pub principal_moments: [f64; 3],
    /// The axis of each. They are right-handed unit vectors.
    pub principal_axes: [[f64; 3]; 3],
}

impl MomentsOfInertia {
    pub(super) fn of(inertia: Inertia) -> Option<Self> {
        let principal = inertia.principal()?;
        Some(Self {
            tensor: inertia.tensor().to_cols_array_2d(),
            principal_moments: principal.map(|(moment, _)| moment),
            principal_axes: principal.map(|(_, axis)| axis.into()),
        })
    }
}

/// The inertia of a shape's exact solids, and of its tessellated ones.
pub(super) fn of_shape(shape: &Shape) -> [Option<Inertia>; 2] {
    let none = Inertia::default();
    let meshes = shape.tessellations.iter().filter(|mesh| mesh.closed);
    [
        (shape.solids.iter()).try_fold(none, |sum, solid| Some(sum + solid.inertia().ok()?)),
        Some(meshes.fold(none, |sum, mesh| sum + mesh.inertia())),
    ]
}
