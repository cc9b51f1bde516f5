//! The integrals over a face that the inertia of its solid needs.
//!
//! Few callers want them, so they are summed in a pass of their own, along the paths that
//! `region` has settled. The same pass sums a moment that is known exactly, which shows its error.

use glam::{DMat3, DVec2, DVec3};

use super::Face;
use super::chart::{Chart, ChartKind};
use super::integrate::cuts_at_breaks;
use super::moments::{Moments, outer};
use super::piece::Piece;
use super::region::Region;
use crate::numeric::{intervals, nodes, ordered, wrap};
use crate::spline::Isoline;
use crate::surface::Jet;
use crate::{Result, Surface};

/// The nodes for each smooth span, in the order in which they are tried.
const LADDER: [usize; 3] = [4, 7, 13];

/// The relative error that is good enough.
const PRECISION: f64 = 1e-7;

/// Integrals in terms of the position `q` from the face's centroid, and its normal `n`.
pub(crate) struct SecondMoments {
    centroid: DVec3,
    lower: Moments,
    sums: Sums,
}

#[derive(Default)]
struct Sums {
    /// Of the six entries of `q qᵀ`, times each component of `n` and times `q · n`.
    products: [[f64; 6]; 4],
    /// Of `q (q · n)`.
    witness: DVec3,
}

impl Sums {
    #[inline]
    fn add(&mut self, q: DVec3, normal: DVec3) {
        let products = [
            q.x * q.x,
            q.y * q.y,
            q.z * q.z,
            q.x * q.y,
            q.x * q.z,
            q.y * q.z,
        ];
        let factors = normal.extend(q.dot(normal)).to_array();
        for (sums, factor) in self.products.iter_mut().zip(factors) {
            sums.iter_mut()
                .zip(products)
                .for_each(|(sum, product)| *sum += product * factor);
        }
        self.witness += q * factors[3];
    }
}

impl SecondMoments {
    /// The integral of `p pᵀ (p · n)`, where `p` is taken from `origin`.
    pub fn about(&self, origin: DVec3) -> DMat3 {
        let (shift, lower) = (self.centroid - origin, &self.lower);
        let factors = shift.extend(1.0).to_array();
        let entry = |k: usize| {
            (0..4)
                .map(|row| self.sums.products[row][k] * factors[row])
                .sum()
        };
        let [xx, yy, zz, xy, xz, yz]: [f64; 6] = std::array::from_fn(entry);
        let first = lower.flux_moment + lower.flux * shift;
        DMat3::from_cols_array(&[xx, xy, xz, xy, yy, yz, xz, yz, zz])
            + outer(first, shift)
            + outer(shift, first)
            + outer(shift, shift) * (3.0 * lower.volume() + shift.dot(lower.normal))
    }
}

impl Face {
    pub(crate) fn second_moments(&self) -> Result<SecondMoments> {
        let region = self.region()?;
        let summary = self.summary()?;
        let centroid = self.area()?.centroid().unwrap_or(summary.origin);
        let lower = summary.moments.shifted(summary.origin - centroid);
        let size = region.chart.extent.diagonal().max(lower.area.abs().sqrt());
        let tolerance = PRECISION.max(1e-3 * summary.gap / size) * lower.area.abs() * size * size;
        let mut sums = Sums::default();
        for count in LADDER {
            sums = Pass::new(&region, centroid, count).run();
            if sums.witness.distance(lower.flux_moment) <= tolerance {
                break;
            }
        }
        Ok(SecondMoments {
            centroid,
            lower,
            sums,
        })
    }
}

/// One sum by Green's theorem: along the paths, of the strips of constant u beneath them.
struct Pass<'r> {
    region: &'r Region,
    chart: &'r Chart,
    isoline: Option<Isoline<'r>>,
    origin: DVec3,
    /// The value of v that the strips start at.
    base: f64,
    /// The values of v between which the surface is smooth.
    breaks: Vec<f64>,
    count: usize,
    sums: Sums,
}

impl<'r> Pass<'r> {
    fn new(region: &'r Region, origin: DVec3, count: usize) -> Self {
        let chart = &region.chart;
        let pieces = || region.paths.iter().flat_map(|path| &path.pieces);
        let base = pieces()
            .map(|it| it.start.y)
            .reduce(f64::min)
            .unwrap_or(0.0);
        let range = pieces()
            .map(Piece::hull)
            .fold([base; 2], |[low, high], [from, to]| {
                [low.min(from.y), high.max(to.y)]
            });
        let isoline = match &chart.form {
            ChartKind::Free(free) => match &*free.surface {
                Surface::Spline(spline) => Some(Isoline::new(spline)),
                _ => None,
            },
            _ => None,
        };
        Self {
            region,
            chart,
            isoline,
            origin,
            base,
            breaks: chart.breaks(1, range),
            count,
            sums: Sums::default(),
        }
    }

    fn run(mut self) -> Sums {
        let side = if self.region.agrees { 1.0 } else { -1.0 };
        for path in &self.region.paths {
            for piece in &path.pieces {
                self.piece(piece, side * f64::from(path.weight));
            }
        }
        self.sums
    }

    fn piece(&mut self, piece: &Piece, weight: f64) {
        let ([low, high], span) = (piece.hull(), self.region.hull[1] - self.region.hull[0]);
        let height = (high.y - self.base).abs().max((low.y - self.base).abs());
        if high.x - low.x <= 1e-13 * span.x || height <= 1e-13 * span.y {
            return;
        }
        let (cuts, count) = match self.chart.form {
            // The integrand is a polynomial of four times the piece's degree.
            ChartKind::Plane(_) => (vec![-1.0, 1.0], (2 * piece.degree()).clamp(2, 10)),
            ChartKind::Turned(..) => {
                let steps = self.chart.breaks(0, [low.x, high.x]).len();
                let steps = steps.max(self.chart.breaks(1, [low.y, high.y]).len()) - 1;
                (
                    crate::numeric::steps([-1.0, 1.0], steps).collect(),
                    (self.count + 3).min(13),
                )
            }
            ChartKind::Free(_) => (cuts_at_breaks(self.chart, span, piece), self.count),
        };
        for [from, to] in intervals(&cuts) {
            for (s, along) in nodes(count, from, to) {
                let (uv, slope) = piece.eval(s);
                self.strip(uv, -slope.x * along * weight);
            }
        }
    }

    fn strip(&mut self, uv: DVec2, weight: f64) {
        let sides = &self.chart.sides;
        let wrapped = |axis: usize, value| match sides.periodic[axis] {
            true => wrap(value, sides.domain[axis]),
            false => value,
        };
        let [low, high] = ordered([self.base, uv.y]);
        if let Some(isoline) = &mut self.isoline {
            let v = if sides.periodic[1] {
                sides.domain[1]
            } else {
                [low, high]
            };
            isoline.move_to(wrapped(0, uv.x), v);
        }
        let count = match self.chart.form {
            ChartKind::Free(_) => self.count,
            ChartKind::Turned(_, super::chart::Profile::Arc { .. }) => (self.count + 3).min(13),
            // Along a straight line the integrand is at most a cubic, but for a cone's quartic.
            ChartKind::Turned(..) => 3,
            ChartKind::Plane(_) => 2,
        };
        let weight = if uv.y < self.base { -weight } else { weight };
        for [from, to] in intervals(&self.breaks).filter(|&[from, to]| from < high && to > low) {
            for (v, across) in nodes(count, from.max(low), to.min(high)) {
                let Jet { point, du, dv } = match &self.isoline {
                    Some(isoline) => isoline.eval(wrapped(1, v)),
                    None => self.chart.jet(DVec2::new(uv.x, v)),
                };
                self.sums
                    .add(point - self.origin, du.cross(dv) * (across * weight));
            }
        }
    }
}
