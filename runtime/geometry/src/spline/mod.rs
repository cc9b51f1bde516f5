//! B-spline curves and surfaces, rational or not.

mod curve;
mod knots;
mod surface;

use glam::{DVec3, DVec4, Vec4Swizzles};

pub use curve::SplineCurve;
pub use knots::Knots;
pub(crate) use surface::Isoline;
pub use surface::SplineSurface;

use crate::{GeometryError, Result};

/// Control points multiplied by their weights, with the weight as fourth coordinate.
fn homogeneous(points: &[DVec3], weights: Option<&[f64]>, expected: usize) -> Result<Vec<DVec4>> {
    let invalid = |reason| Err(GeometryError::Invalid(reason));
    if points.len() != expected {
        return invalid(format!(
            "its knots call for {expected} control points, not {}",
            points.len()
        ));
    }
    let Some(weights) = weights else {
        return Ok(points.iter().map(|point| point.extend(1.0)).collect());
    };
    if weights.len() != expected {
        return invalid(format!(
            "it has {} weights for {expected} control points",
            weights.len()
        ));
    }
    if !weights
        .iter()
        .all(|weight| *weight > 0.0 && weight.is_finite())
    {
        return invalid("it has a weight that is not positive".into());
    }
    Ok(points
        .iter()
        .zip(weights)
        .map(|(point, &weight)| (*point * weight).extend(weight))
        .collect())
}

#[inline(always)]
fn combine(points: &[DVec4], factors: &[f64]) -> DVec4 {
    let terms = points
        .iter()
        .zip(factors)
        .map(|(point, factor)| *point * *factor);
    terms.reduce(|sum, term| sum + term).unwrap_or_default()
}

/// A homogeneous point divided through, and the quotient rule for its derivatives.
#[derive(Clone, Copy)]
struct Quotient {
    point: DVec3,
    inverse_weight: f64,
}

impl Quotient {
    #[inline(always)]
    fn new(value: DVec4) -> Self {
        let inverse_weight = value.w.recip();
        Self {
            point: value.xyz() * inverse_weight,
            inverse_weight,
        }
    }

    #[inline(always)]
    fn first(self, slope: DVec4) -> DVec3 {
        (slope.xyz() - self.point * slope.w) * self.inverse_weight
    }

    /// The second derivative along two directions, given the slopes along each.
    fn second(self, bend: DVec4, a: DVec4, b: DVec4) -> DVec3 {
        self.first(bend) - (self.first(a) * b.w + self.first(b) * a.w) * self.inverse_weight
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_are_read_back() {
        let knots = || Knots::new(1, vec![0.0, 0.0, 1.0, 1.0]).unwrap();
        let (points, weights) = (
            [DVec3::ZERO, DVec3::X, DVec3::Y, DVec3::ONE],
            [1.0, 0.5, 2.0, 0.25],
        );
        let surface = SplineSurface::new(knots(), knots(), &points, Some(&weights)).unwrap();
        assert!(surface.weights().eq(weights));
        let curve = |weights| SplineCurve::new(knots(), &points[..2], weights).unwrap();
        assert!(curve(Some(&weights[..2])).weights().eq([1.0, 0.5]));
        assert!(curve(None).weights().eq([1.0, 1.0]));
    }
}
