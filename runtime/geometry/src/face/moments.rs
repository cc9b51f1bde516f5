use std::ops::{AddAssign, Mul};

use glam::{DMat3, DVec3};

use crate::Measure;

/// Integrals over a surface, in terms of the position `q` from some origin and the unit
/// normal `n`. They are enough to move the origin, so a face is integrated only once.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Moments {
    /// Of 1.
    pub area: f64,
    /// Of `q`.
    pub position: DVec3,
    /// Of `n`: zero over a closed shell.
    pub normal: DVec3,
    /// Of `q nᵀ`: the volume times the identity over a closed shell.
    pub flux: DMat3,
    /// Of `q (q · n)`: four times the volume's first moment over a closed shell.
    pub flux_moment: DVec3,
}

pub(crate) fn outer(a: DVec3, b: DVec3) -> DMat3 {
    DMat3::from_cols(a * b.x, a * b.y, a * b.z)
}

impl Moments {
    pub const ZERO: Self = Self {
        area: 0.0,
        position: DVec3::ZERO,
        normal: DVec3::ZERO,
        flux: DMat3::ZERO,
        flux_moment: DVec3::ZERO,
    };

    /// Adds a quadrature node at `q`, where the derivatives' cross product is `normal`.
    #[inline(always)]
    pub fn add_node(&mut self, q: DVec3, normal: DVec3, weight: f64) {
        let area = normal.length() * weight;
        let normal = normal * weight;
        self.area += area;
        self.position += q * area;
        self.normal += normal;
        self.flux += outer(q, normal);
        self.flux_moment += q * q.dot(normal);
    }

    /// The volume of the cone from the origin to the surface.
    pub fn volume(&self) -> f64 {
        (self.flux.x_axis.x + self.flux.y_axis.y + self.flux.z_axis.z) / 3.0
    }

    /// How far the flux is from that of a closed shell, as a volume.
    pub fn spread(&self) -> f64 {
        let excess = self.flux - DMat3::from_diagonal(DVec3::splat(self.volume()));
        excess
            .to_cols_array()
            .iter()
            .map(|entry| entry * entry)
            .sum::<f64>()
            .sqrt()
    }

    /// The integrals with `shift` added to each position.
    pub fn shifted(&self, shift: DVec3) -> Self {
        Self {
            position: self.position + shift * self.area,
            flux: self.flux + outer(shift, self.normal),
            flux_moment: self.flux_moment
                + self.flux * shift
                + shift * (3.0 * self.volume() + shift.dot(self.normal)),
            ..*self
        }
    }

    /// The integrals after a rotation.
    pub fn rotated(&self, axes: DMat3) -> Self {
        Self {
            area: self.area,
            position: axes * self.position,
            normal: axes * self.normal,
            flux: axes * self.flux * axes.transpose(),
            flux_moment: axes * self.flux_moment,
        }
    }

    /// The integrals with the normal reversed.
    pub fn flipped(&self) -> Self {
        Self {
            normal: -self.normal,
            flux: -self.flux,
            flux_moment: -self.flux_moment,
            ..*self
        }
    }

    /// The area, if positions are taken from `origin`.
    pub fn area_measure(&self, origin: DVec3) -> Measure {
        Measure {
            size: self.area,
            moment: self.position + origin * self.area,
        }
    }

    /// The enclosed volume, if positions are taken from `origin`.
    pub fn volume_measure(&self, origin: DVec3) -> Measure {
        Measure {
            size: self.volume(),
            moment: self.flux_moment / 4.0 + origin * self.volume(),
        }
    }
}

impl AddAssign for Moments {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.area += other.area;
        self.position += other.position;
        self.normal += other.normal;
        self.flux += other.flux;
        self.flux_moment += other.flux_moment;
    }
}

impl Mul<f64> for Moments {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        Self {
            area: self.area * factor,
            position: self.position * factor,
            normal: self.normal * factor,
            flux: self.flux * factor,
            flux_moment: self.flux_moment * factor,
        }
    }
}
