use glam::{DAffine3, DVec3, DVec4};

use super::knots::with_order;
use super::{Knots, Quotient, combine, homogeneous};
use crate::numeric::wrap;
use crate::{Bounds, Result};

/// A B-spline curve. One whose ends meet repeats beyond its domain.
#[derive(Debug, Clone, PartialEq)]
pub struct SplineCurve {
    knots: Knots,
    points: Vec<DVec4>,
    closed: bool,
    is_rational: bool,
}

impl SplineCurve {
    /// A curve that is rational if it has weights.
    pub fn new(knots: Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Self> {
        let size = points.iter().copied().collect::<Bounds>().diagonal();
        let points = homogeneous(points, weights, knots.point_count())?;
        let mut curve = Self {
            knots,
            points,
            closed: false,
            is_rational: weights.is_some_and(|all| all.iter().any(|&weight| weight != 1.0)),
        };
        let [start, end] = curve.knots.domain().map(|t| curve.point(t));
        curve.closed = start.distance(end) < 1e-5 * size;
        Ok(curve)
    }

    /// Straight segments through the points, which lie at the parameters 0, 1, 2 and so on.
    pub fn polyline(points: &[DVec3]) -> Result<Self> {
        let last = points.len().saturating_sub(1);
        let values = [0]
            .into_iter()
            .chain(0..=last)
            .chain([last])
            .map(|k| k as f64)
            .collect();
        Self::new(Knots::new(1, values)?, points, None)
    }

    /// The degree and knots.
    pub fn knots(&self) -> &Knots {
        &self.knots
    }

    /// The control points.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = DVec3> + '_ {
        self.points.iter().map(|point| Quotient::new(*point).point)
    }

    /// The weight of each control point. All are 1 unless it is rational.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        self.points.iter().map(|point| point.w)
    }

    /// The widest jump at a knot that is repeated more often than the degree, if there is one.
    pub(crate) fn tear(&self) -> Option<f64> {
        let point = |k: usize| Quotient::new(self.points[k]).point;
        let jumps = self.knots.tears().map(|[a, b]| point(a).distance(point(b)));
        jumps.reduce(f64::max)
    }

    /// A box round the span that a parameter is in.
    pub(crate) fn span_bounds(&self, t: f64) -> Bounds {
        let points =
            &self.points[self.knots.first_point(self.wrapped(t))..][..=self.knots.degree()];
        points
            .iter()
            .map(|point| Quotient::new(*point).point)
            .collect()
    }

    /// Whether all of it is within a box after a placement, by its control points.
    pub(crate) fn is_within(&self, bounds: &Bounds, placement: &DAffine3) -> bool {
        self.control_points()
            .all(|point| bounds.holds(placement.transform_point3(point)))
    }

    /// Whether the ends meet.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    #[inline]
    fn wrapped(&self, t: f64) -> f64 {
        if self.closed {
            wrap(t, self.knots.domain())
        } else {
            t
        }
    }

    pub(crate) fn point(&self, t: f64) -> DVec3 {
        let t = self.wrapped(t);
        let value = with_order!(self.knots.degree(), N => {
            let basis = self.knots.basis::<N>(t);
            combine(&self.points[basis.first..][..self.knots.order::<N>()], &basis.value)
        });
        match self.is_rational {
            true => Quotient::new(value).point,
            false => value.truncate(),
        }
    }

    pub(crate) fn eval(&self, t: f64) -> (DVec3, DVec3) {
        let t = self.wrapped(t);
        let (value, slope) = self.jet(t);
        if !self.is_rational {
            return (value.truncate(), slope.truncate());
        }
        let quotient = Quotient::new(value);
        (quotient.point, quotient.first(slope))
    }

    #[inline(always)]
    fn jet(&self, t: f64) -> (DVec4, DVec4) {
        with_order!(self.knots.degree(), N => {
            let basis = self.knots.basis::<N>(t);
            let points = &self.points[basis.first..][..self.knots.order::<N>()];
            (combine(points, &basis.value), combine(points, &basis.slope))
        })
    }

    pub(crate) fn second(&self, t: f64) -> DVec3 {
        let t = self.wrapped(t);
        let (value, slope) = self.jet(t);
        let points = &self.points[self.knots.first_point(t)..][..=self.knots.degree()];
        Quotient::new(value).second(combine(points, &self.knots.bends(t)), slope, slope)
    }
}
