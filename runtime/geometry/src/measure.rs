use std::iter::Sum;
use std::ops::{Add, AddAssign};

use glam::{DAffine3, DVec3};

/// A count, length, area or volume, with the first moment that gives its centroid.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Measure {
    /// The count, length, area or volume.
    pub size: f64,
    /// The size times the centroid.
    pub moment: DVec3,
}

impl Measure {
    /// Nothing.
    pub const ZERO: Self = Self {
        size: 0.0,
        moment: DVec3::ZERO,
    };

    /// A size whose centroid is known.
    pub fn new(size: f64, centroid: DVec3) -> Self {
        Self {
            size,
            moment: centroid * size,
        }
    }

    /// The centroid, unless the size is zero.
    pub fn centroid(&self) -> Option<DVec3> {
        (self.size != 0.0).then(|| self.moment / self.size)
    }

    /// The measure after a similarity transformation. `dimension` is 0 for a count, 1 for
    /// a length, 2 for an area and 3 for a volume.
    #[must_use]
    pub fn placed(&self, placement: &DAffine3, dimension: i32) -> Self {
        let factor = placement.matrix3.determinant().abs().cbrt().powi(dimension);
        let moment = placement.matrix3 * self.moment + placement.translation * self.size;
        Self {
            size: self.size * factor,
            moment: moment * factor,
        }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self {
            size: self.size * factor,
            moment: self.moment * factor,
        }
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.size.is_finite() && self.moment.is_finite()
    }
}

impl Add for Measure {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            size: self.size + other.size,
            moment: self.moment + other.moment,
        }
    }
}

impl AddAssign for Measure {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Measure {
    fn sum<I: Iterator<Item = Self>>(measures: I) -> Self {
        measures.fold(Self::ZERO, Add::add)
    }
}
