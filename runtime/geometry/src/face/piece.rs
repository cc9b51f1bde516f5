//! Polynomial pieces of a boundary in parameter space.

use glam::DVec2;

use crate::numeric::{clamp, lerp, root, steps};

/// The highest degree of a piece.
pub(crate) const DEGREE: usize = 8;

/// cos(kπ/8) for a whole turn.
const COSINES: [f64; 2 * DEGREE] = {
    let (a, b, c) = (
        0.923_879_532_511_286_7,
        std::f64::consts::FRAC_1_SQRT_2,
        0.382_683_432_365_089_8,
    );
    [
        1.0, a, b, c, 0.0, -c, -b, -a, -1.0, -a, -b, -c, 0.0, c, b, a,
    ]
};

/// The `k`th Chebyshev point of a piece of the highest degree, as a fraction of its length.
/// The even ones are those of half that degree.
pub(crate) fn node(k: usize) -> f64 {
    0.5 - 0.5 * COSINES[k]
}

/// What a piece stands for.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Source {
    /// A range of the curve of one of the loop's coedges.
    Edge { coedge: usize, range: [f64; 2] },
    /// The gap between two edges, a passage through a pole, or a side of the surface.
    Link,
    /// A line that is run along once in each direction.
    Cut,
}

/// A Chebyshev series in u and v, over -1 to 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece {
    terms: [DVec2; DEGREE + 1],
    degree: usize,
    pub start: DVec2,
    pub end: DVec2,
    pub source: Source,
}

impl Piece {
    pub fn line(start: DVec2, end: DVec2, source: Source) -> Self {
        let mut terms = [DVec2::ZERO; DEGREE + 1];
        (terms[0], terms[1]) = (start.midpoint(end), (end - start) * 0.5);
        Self {
            terms,
            degree: 1,
            start,
            end,
            source,
        }
    }

    /// The interpolant of every `stride`th value, each at its [`node`].
    #[inline(always)]
    pub fn through(values: &[DVec2; DEGREE + 1], stride: usize, source: Source) -> Self {
        let degree = DEGREE / stride;
        let (start, end) = (values[0], values[DEGREE]);
        let mut terms = [DVec2::ZERO; DEGREE + 1];
        for (order, term) in terms.iter_mut().enumerate().take(degree + 1) {
            // Taken from the start, a parameter that stays constant does so exactly.
            let mut sum = (end - start) * 0.5;
            for k in 1..degree {
                sum += (values[k * stride] - start)
                    * COSINES[order * (degree - k) * stride % (2 * DEGREE)];
            }
            *term = sum
                * (if order == 0 || order == degree {
                    1.0
                } else {
                    2.0
                } / degree as f64);
        }
        terms[0] += start;
        Self {
            terms,
            degree,
            start,
            end,
            source,
        }
    }

    /// The piece in other coordinates, given its own origin and axes in those.
    pub fn mapped(&self, origin: DVec2, [x, y]: [DVec2; 2], source: Source) -> Self {
        let turned = |at: DVec2| x * at.x + y * at.y;
        let mut terms = self.terms.map(turned);
        terms[0] += origin;
        Self {
            terms,
            degree: self.degree,
            start: origin + turned(self.start),
            end: origin + turned(self.end),
            source,
        }
    }

    /// The size of one term in each parameter.
    pub fn term(&self, order: usize) -> DVec2 {
        self.terms[order].abs()
    }

    pub fn degree(&self) -> usize {
        self.degree
    }

    /// Drops the last terms where they are only rounding error.
    pub fn simplified(mut self) -> Self {
        let noise = (self.terms[0].abs() + self.terms[1].abs()) * 4e-15;
        while self.degree > 1 && self.term(self.degree).cmple(noise).all() {
            self.terms[self.degree] = DVec2::ZERO;
            self.degree -= 1;
        }
        self
    }

    pub fn shift(&mut self, by: DVec2) {
        self.terms[0] += by;
        self.start += by;
        self.end += by;
    }

    /// The corners of a box that holds the piece.
    pub fn hull(&self) -> [DVec2; 2] {
        let bulge: DVec2 = self.terms[2..=self.degree]
            .iter()
            .map(|term| term.abs() * 2.0)
            .sum();
        [
            self.start.min(self.end) - bulge,
            self.start.max(self.end) + bulge,
        ]
    }

    /// The parameters and their derivatives at `s`, from -1 to 1.
    #[inline]
    pub fn eval(&self, s: f64) -> (DVec2, DVec2) {
        let (mut uv, mut slope) = (self.terms[0] + self.terms[1] * s, self.terms[1]);
        let (mut first_kind, mut second_kind) = ([1.0, s], [0.0, 1.0]);
        for order in 2..=self.degree {
            first_kind = [first_kind[1], 2.0 * s * first_kind[1] - first_kind[0]];
            second_kind = [second_kind[1], 2.0 * s * second_kind[1] - second_kind[0]];
            uv += self.terms[order] * first_kind[1];
            slope += self.terms[order] * (order as f64 * second_kind[1]);
        }
        (uv, slope)
    }

    /// The parameters at `t` on the curve of a piece of an edge.
    pub fn at_parameter(&self, [from, to]: [f64; 2], t: f64) -> DVec2 {
        self.eval(lerp(
            [-1.0, 1.0],
            clamp((t - from) / (to - from), [0.0, 1.0]),
        ))
        .0
    }

    /// Values of `s` from -1 to 1, between which one parameter only rises or only falls.
    pub fn monotone(&self, axis: usize) -> Vec<f64> {
        let mut cuts = vec![-1.0];
        let wobble: f64 = (2..=self.degree)
            .map(|order| (order * order) as f64 * self.term(order)[axis])
            .sum();
        if wobble > self.term(1)[axis] {
            let rate = |s| self.eval(s).1[axis];
            let mut previous = (-1.0, 0.0);
            for current in steps([-1.0, 1.0], self.degree).map(|s| (s, rate(s))) {
                if previous.1 * current.1 < 0.0 {
                    cuts.push(root(rate, previous, current));
                } else if current.1 == 0.0 && current.0.abs() < 1.0 {
                    cuts.push(current.0);
                }
                previous = current;
            }
        }
        cuts.push(1.0);
        cuts
    }

    /// Where in a monotone interval one parameter takes a value.
    pub fn solve(&self, axis: usize, value: f64, [from, to]: [f64; 2]) -> f64 {
        let miss = |s| self.eval(s).0[axis] - value;
        clamp(root(miss, (from, miss(from)), (to, miss(to))), [from, to])
    }
}
