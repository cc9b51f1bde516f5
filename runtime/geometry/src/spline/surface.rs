use glam::{DVec2, DVec3, DVec4};

use super::knots::{Basis, MAX_ORDER, with_order};
use super::{Knots, Quotient, combine, homogeneous};
use crate::Result;
use crate::surface::Jet;

/// A B-spline surface.
#[derive(Debug, Clone, PartialEq)]
pub struct SplineSurface {
    knots: [Knots; 2],
    /// One row along v for each control point along u.
    points: Vec<DVec4>,
}

impl SplineSurface {
    /// A surface that is rational if it has weights. In `points` and `weights` the v
    /// index runs fastest.
    pub fn new(u: Knots, v: Knots, points: &[DVec3], weights: Option<&[f64]>) -> Result<Self> {
        let points = homogeneous(points, weights, u.point_count() * v.point_count())?;
        Ok(Self {
            knots: [u, v],
            points,
        })
    }

    /// The degrees and knots in u and in v.
    pub fn knots(&self) -> &[Knots; 2] {
        &self.knots
    }

    /// The control points, the v index running fastest.
    pub fn control_points(&self) -> impl ExactSizeIterator<Item = DVec3> + '_ {
        self.points.iter().map(|point| Quotient::new(*point).point)
    }

    /// The weight of each control point. All are 1 unless it is rational.
    pub fn weights(&self) -> impl ExactSizeIterator<Item = f64> + '_ {
        self.points.iter().map(|point| point.w)
    }

    /// The widest jump at a knot that is repeated more often than the degree, if there is one.
    pub(crate) fn tear(&self) -> Option<f64> {
        let [height, width] = self.knots.each_ref().map(Knots::point_count);
        let point = |i: usize, j: usize| Quotient::new(self.points[i * width + j]).point;
        let in_u = (self.knots[0].tears())
            .flat_map(|[a, b]| (0..width).map(move |j| point(a, j).distance(point(b, j))));
        let in_v = (self.knots[1].tears())
            .flat_map(|[a, b]| (0..height).map(move |i| point(i, a).distance(point(i, b))));
        in_u.chain(in_v).reduce(f64::max)
    }

    /// The parameters that go with the control point nearest to `point`.
    pub(crate) fn guess(&self, point: DVec3) -> DVec2 {
        let mut nearest = (f64::INFINITY, 0);
        for (k, control) in self.control_points().enumerate() {
            let distance = control.distance_squared(point);
            if distance < nearest.0 {
                nearest = (distance, k);
            }
        }
        let [u, v] = &self.knots;
        let width = v.point_count();
        DVec2::new(u.abscissa(nearest.1 / width), v.abscissa(nearest.1 % width))
    }

    /// The same surface with u and v exchanged.
    pub(crate) fn transposed(&self) -> Self {
        let [u, v] = self.knots.clone();
        let width = v.point_count();
        let column = |j| self.points.iter().copied().skip(j).step_by(width);
        Self {
            points: (0..width).flat_map(column).collect(),
            knots: [v, u],
        }
    }

    /// The control points in play along v, in row `i`.
    #[inline(always)]
    fn row(&self, i: usize, first: usize) -> &[DVec4] {
        let start = i * self.knots[1].point_count() + first;
        &self.points[start..=start + self.knots[1].degree()]
    }

    pub(crate) fn eval(&self, uv: DVec2) -> Jet {
        let [u, v] = &self.knots;
        with_order!(u.degree(), N => {
            let basis = u.basis::<N>(uv.x);
            let (order, Basis { first, value, slope }) = (u.order::<N>(), &basis);
            with_order!(v.degree(), M => self.eval_rows::<M>(*first, &value[..order], &slope[..order], uv.y))
        })
    }

    /// The point at `v`, given the basis functions in u and their slopes from row `first` on.
    #[inline(never)]
    fn eval_rows<const N: usize>(
        &self,
        first: usize,
        values: &[f64],
        slopes: &[f64],
        v: f64,
    ) -> Jet {
        let knots = &self.knots[1];
        let (basis, width) = (knots.basis::<N>(v), knots.point_count());
        let [mut value, mut du, mut dv] = [DVec4::ZERO; 3];
        for (i, (&share, &slope)) in values.iter().zip(slopes).enumerate() {
            let row = &self.points[(first + i) * width + basis.first..][..knots.order::<N>()];
            let along = combine(row, &basis.value);
            value += along * share;
            du += along * slope;
            dv += combine(row, &basis.slope) * share;
        }
        jet([value, du, dv])
    }

    /// Adds the points at each pair of parameters, with v running fastest. Each basis function is
    /// evaluated only once.
    pub(crate) fn grid(&self, us: &[f64], vs: &[f64], points: &mut Vec<DVec3>) {
        let knots = &self.knots[1];
        let order = knots.degree() + 1;
        let (mut firsts, mut shares) = (Vec::new(), Vec::with_capacity(order * vs.len()));
        for &v in vs {
            with_order!(knots.degree(), N => {
                let basis = knots.basis::<N>(v);
                firsts.push(basis.first);
                shares.extend_from_slice(&basis.value[..order]);
            });
        }
        let range = vs
            .iter()
            .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], &v| {
                [low.min(v), high.max(v)]
            });
        let mut isoline = Isoline::new(self);
        for &u in us {
            isoline.move_to(u, range);
            let sums = firsts
                .iter()
                .zip(shares.chunks(order))
                .map(|(&first, shares)| combine(&isoline.values[first..][..order], shares));
            points.extend(sums.map(|sum| Quotient::new(sum).point));
        }
    }

    /// The derivatives by u twice, by u and v, and by v twice.
    pub(crate) fn second(&self, uv: DVec2) -> [DVec3; 3] {
        let [u, v] = [0, 1].map(|axis| self.knots[axis].basis::<MAX_ORDER>(uv[axis]));
        let sum = |in_u: &[f64], in_v: &[f64]| -> DVec4 {
            let rows = 0..=self.knots[0].degree();
            rows.map(|i| combine(self.row(u.first + i, v.first), in_v) * in_u[i])
                .sum()
        };
        let quotient = Quotient::new(sum(&u.value, &v.value));
        let (du, dv) = (sum(&u.slope, &v.value), sum(&u.value, &v.slope));
        [
            quotient.second(sum(&self.knots[0].bends(uv.x), &v.value), du, du),
            quotient.second(sum(&u.slope, &v.slope), du, dv),
            quotient.second(sum(&u.value, &self.knots[1].bends(uv.y)), dv, dv),
        ]
    }
}

#[inline(always)]
fn jet([value, du, dv]: [DVec4; 3]) -> Jet {
    let quotient = Quotient::new(value);
    Jet {
        point: quotient.point,
        du: quotient.first(du),
        dv: quotient.first(dv),
    }
}

/// A surface reduced to a curve of constant u, on which each point costs only what a
/// point of a curve does.
pub(crate) struct Isoline<'s> {
    surface: &'s SplineSurface,
    values: Vec<DVec4>,
    slopes: Vec<DVec4>,
}

impl<'s> Isoline<'s> {
    pub fn new(surface: &'s SplineSurface) -> Self {
        let values = vec![DVec4::ZERO; surface.knots[1].point_count()];
        Self {
            surface,
            slopes: values.clone(),
            values,
        }
    }

    /// Moves to `u`, for use within the ascending range `v`.
    pub fn move_to(&mut self, u: f64, v: [f64; 2]) {
        with_order!(self.surface.knots[0].degree(), N => self.reduce::<N>(u, v))
    }

    #[inline(always)]
    fn reduce<const N: usize>(&mut self, u: f64, v: [f64; 2]) {
        let [across, along] = &self.surface.knots;
        let basis = across.basis::<N>(u);
        let width = along.point_count();
        for j in along.first_point(v[0])..=along.first_point(v[1]) + along.degree() {
            let (mut value, mut slope) = (DVec4::ZERO, DVec4::ZERO);
            for i in 0..across.order::<N>() {
                let point = self.surface.points[(basis.first + i) * width + j];
                value += point * basis.value[i];
                slope += point * basis.slope[i];
            }
            (self.values[j], self.slopes[j]) = (value, slope);
        }
    }

    /// The span that holds `v`.
    pub fn span(&self, v: f64) -> Span<'_> {
        let knots = &self.surface.knots[1];
        let first = knots.first_point(v);
        Span {
            knots,
            first,
            values: &self.values[first..],
            slopes: &self.slopes[first..],
        }
    }
}

/// One span of an [`Isoline`].
pub(crate) struct Span<'i> {
    knots: &'i Knots,
    first: usize,
    values: &'i [DVec4],
    slopes: &'i [DVec4],
}

impl Span<'_> {
    #[inline(always)]
    pub fn eval(&self, v: f64) -> Jet {
        jet(with_order!(self.knots.degree(), N => {
            let (basis, order) = (self.knots.basis_from::<N>(self.first, v), self.knots.order::<N>());
            let (values, slopes) = (&self.values[..order], &self.slopes[..order]);
            [
                combine(values, &basis.value),
                combine(slopes, &basis.value),
                combine(values, &basis.slope),
            ]
        }))
    }
}
