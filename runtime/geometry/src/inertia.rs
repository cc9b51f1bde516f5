//! The second moments of solids.

use std::ops::Add;

use glam::{DAffine3, DMat3, DVec3};
use nalgebra::Matrix3;
use stepwright_slices::{Order, parallel};

use crate::face::moments::outer;
use crate::{Measure, Result, Shell, Solid, Tessellation};

/// How a volume is spread about its centroid, at a density of one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Inertia {
    volume: Measure,
    /// The integral of `q qᵀ`, where `q` is taken from the centroid. Kept about the centroid, it
    /// loses no digits when the solid is far from the origin.
    spread: DMat3,
}

impl Default for Inertia {
    fn default() -> Self {
        Self {
            volume: Measure::ZERO,
            spread: DMat3::ZERO,
        }
    }
}

impl Inertia {
    /// From the integral of `q qᵀ`, where `q` is taken from `origin`.
    fn about(origin: DVec3, volume: Measure, spread: DMat3) -> Self {
        let offset = volume.centroid().map_or(DVec3::ZERO, |it| it - origin);
        Self {
            volume,
            spread: spread - outer(offset, offset) * volume.size,
        }
    }

    /// The inertia tensor about the centroid. The entries off its diagonal are the negated
    /// products of inertia.
    pub fn tensor(&self) -> DMat3 {
        let trace = self.spread.x_axis.x + self.spread.y_axis.y + self.spread.z_axis.z;
        DMat3::from_diagonal(DVec3::splat(trace)) - (self.spread + self.spread.transpose()) * 0.5
    }

    /// The principal moments from the least to the greatest, each with its axis. The axes are
    /// right-handed. `None` if the tensor is not finite.
    pub fn principal(&self) -> Option<[(f64, DVec3); 3]> {
        const MAX_ITERATIONS: usize = 1000;
        let tensor = Some(self.tensor())
            .filter(DMat3::is_finite)?
            .to_cols_array();
        // Without this, rounding errors would choose the axes of a symmetrical solid.
        let noise = 1e-11 * (tensor[0] + tensor[4] + tensor[8]).abs();
        let tensor = tensor.map(|it| if it.abs() < noise { 0.0 } else { it });
        let eigen = Matrix3::from_column_slice(&tensor)
            .try_symmetric_eigen(f64::EPSILON, MAX_ITERATIONS)?;
        let mut principal = [0, 1, 2].map(|k| {
            let axis = DVec3::from_array([0, 1, 2].map(|row| eigen.eigenvectors[(row, k)]));
            (
                eigen.eigenvalues[k],
                axis * axis[axis.abs().max_position()].signum() + 0.0,
            )
        });
        principal.order_by(|a, b| a.0.total_cmp(&b.0));
        principal[2].1 = principal[0].1.cross(principal[1].1) + 0.0;
        Some(principal)
    }

    /// The inertia after a similarity transformation.
    #[must_use]
    pub fn placed(&self, placement: &DAffine3) -> Self {
        let matrix = placement.matrix3;
        Self {
            volume: self.volume.placed(placement, 3),
            spread: matrix * self.spread * matrix.transpose() * matrix.determinant().abs(),
        }
    }

    fn negated(self) -> Self {
        Self {
            volume: self.volume.times(-1.0),
            spread: -self.spread,
        }
    }
}

impl Add for Inertia {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let volume = self.volume + other.volume;
        let about_whole = |part: Self| match part.volume.centroid().zip(volume.centroid()) {
            Some((own, whole)) => part.spread + outer(own - whole, own - whole) * part.volume.size,
            None => part.spread,
        };
        Self {
            volume,
            spread: about_whole(self) + about_whole(other),
        }
    }
}

impl Shell {
    /// By the divergence theorem, the volume's integral of `q qᵀ` is a fifth of the shell's
    /// integral of `q qᵀ (q · n)`.
    fn inertia(&self) -> Result<Inertia> {
        let faces = parallel::map_in_batches(32, &self.faces, |face| face.summary_with_inertia());
        let enclosure = self.enclosure()?;
        let mut spread = DMat3::ZERO;
        for (position, face) in faces.into_iter().enumerate() {
            if let Some(moments) = &face?.second_moments {
                spread += moments.about(enclosure.origin) * (enclosure.sign(position) / 5.0);
            }
        }
        Ok(Inertia::about(enclosure.origin, enclosure.volume, spread))
    }
}

impl Solid {
    /// Its inertia, which is not kept. Asked for before [`properties`](Self::properties), the
    /// two share the tracing of the faces.
    pub fn inertia(&self) -> Result<Inertia> {
        let mut voids = self.voids.iter();
        voids.try_fold(self.outer.inertia()?, |sum, void| {
            Ok(sum + void.inertia()?.negated())
        })
    }
}

impl Tessellation {
    /// The inertia of what the triangles enclose, if they are closed.
    pub fn inertia(&self) -> Inertia {
        let apex = self.area().centroid().unwrap_or_default();
        let (mut size, mut spread) = (0.0, DMat3::ZERO);
        for corners in self.faces.iter().flat_map(|(_, mesh)| mesh.facets()) {
            let [a, b, c] = corners.map(|corner| corner - apex);
            let (volume, sum) = (a.dot(b.cross(c)) / 6.0, a + b + c);
            size += volume;
            spread += (outer(a, a) + outer(b, b) + outer(c, c) + outer(sum, sum)) * (volume / 20.0);
        }
        Inertia::about(apex, self.volume(), spread * size.signum())
    }
}
