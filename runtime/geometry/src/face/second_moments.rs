//! The integrals over a face that the inertia of its solid needs. Few callers want them, so they
//! are summed beside the lower moments only on request.

use glam::{DMat3, DVec3};

use super::moments::{Moments, outer};

/// Integrals in terms of the position `q` and the normal `n`: of the entries xx, yy, zz, xy, xz
/// and yz of `q qᵀ`, times each component of `n` and times `q · n`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Cubics(pub [[f64; 6]; 4]);

impl Cubics {
    /// Adds a quadrature node at `q`, where the normal times the area is `normal`.
    #[inline(always)]
    pub fn add_node(&mut self, q: DVec3, normal: DVec3) {
        let products = [
            q.x * q.x,
            q.y * q.y,
            q.z * q.z,
            q.x * q.y,
            q.x * q.z,
            q.y * q.z,
        ];
        let factors = [normal.x, normal.y, normal.z, q.dot(normal)];
        for (sums, factor) in self.0.iter_mut().zip(factors) {
            for k in 0..6 {
                sums[k] += products[k] * factor;
            }
        }
    }

    #[inline]
    pub fn add(&mut self, other: &Self, weight: f64) {
        for (sum, term) in self
            .0
            .as_flattened_mut()
            .iter_mut()
            .zip(other.0.as_flattened())
        {
            *sum += term * weight;
        }
    }
}

/// The moments of a face up to the third order, with its own normal.
#[derive(Debug, Clone)]
pub(crate) struct SecondMoments {
    /// The frame that they are in.
    pub origin: DVec3,
    pub axes: DMat3,
    pub lower: Moments,
    pub cubics: Cubics,
}

impl SecondMoments {
    /// The integral of `p pᵀ (p · n)`, where `p` is taken from `origin`.
    pub fn about(&self, origin: DVec3) -> DMat3 {
        let (shift, lower) = (self.axes.transpose() * (self.origin - origin), &self.lower);
        let factors = shift.extend(1.0).to_array();
        let entry = |k: usize| (0..4).map(|row| self.cubics.0[row][k] * factors[row]).sum();
        let [xx, yy, zz, xy, xz, yz]: [f64; 6] = std::array::from_fn(entry);
        let first = lower.flux_moment + lower.flux * shift;
        let local = DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz])
            + outer(first, shift)
            + outer(shift, first)
            + outer(shift, shift) * (3.0 * lower.volume() + shift.dot(lower.normal));
        self.axes * local * self.axes.transpose()
    }
}
