use crate::{GeometryError, Result};

/// Basis functions are evaluated in arrays of this size, or of a smaller one that fits.
pub(super) const MAX_ORDER: usize = 32;

/// Evaluates `$body` with `$order` as the size of array that a degree takes. The usual degrees
/// get their exact order, which lets the compiler unroll every loop.
macro_rules! with_order {
    ($degree:expr, $order:ident => $body:expr) => {
        with_order!($degree, $order => $body; 1 => 2, 2 => 3, 3 => 4, 5 => 6, ..10 => 10, _ => 32)
    };
    ($degree:expr, $order:ident => $body:expr; $($degrees:pat => $size:expr),*) => {
        match $degree {
            $($degrees => {
                const $order: usize = $size;
                $body
            })*
        }
    };
}
pub(super) use with_order;

/// A degree and a knot vector.
#[derive(Debug, Clone, PartialEq)]
pub struct Knots {
    degree: usize,
    /// Each knot as often as its multiplicity.
    values: Vec<f64>,
    /// The distinct knots of the domain.
    breaks: Vec<f64>,
    /// For each interval between breaks, the last position of its lower knot in `values`.
    spans: Vec<usize>,
    /// For each knot, one over its distance from each of the next `degree` knots.
    inverse_widths: Vec<f64>,
}

/// The basis functions that are not zero at a parameter, and their derivatives.
pub(super) struct Basis<const N: usize> {
    /// The control point that goes with the first function.
    pub first: usize,
    pub value: [f64; N],
    pub slope: [f64; N],
}

impl Knots {
    /// A knot vector with each knot repeated by its multiplicity.
    pub fn new(degree: usize, values: Vec<f64>) -> Result<Self> {
        let invalid = |reason: String| Err(GeometryError::Invalid(reason));
        if !(1..MAX_ORDER).contains(&degree) {
            return invalid(format!(
                "its degree {degree} is not between 1 and {}",
                MAX_ORDER - 1
            ));
        }
        if values.len() < 2 * degree + 2 {
            return invalid(format!("it has too few knots for degree {degree}"));
        }
        if !values.is_sorted() || !(values[values.len() - 1] - values[0]).is_finite() {
            return invalid("its knots are not in ascending order".into());
        }
        let end = values.len() - degree - 1;
        let spans: Vec<usize> = (degree..end)
            .filter(|&k| values[k] < values[k + 1])
            .collect();
        if spans.is_empty() {
            return invalid("its knots span no interval".into());
        }
        let breaks = spans
            .iter()
            .map(|&k| values[k])
            .chain([values[end]])
            .collect();
        let mut inverse_widths = Vec::with_capacity((end + 1) * degree);
        for run in values.windows(degree + 1) {
            inverse_widths.extend(run[1..].iter().map(|knot| (knot - run[0]).recip()));
        }
        Ok(Self {
            degree,
            values,
            breaks,
            spans,
            inverse_widths,
        })
    }

    /// The polynomial degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The number of control points that these knots call for.
    pub fn point_count(&self) -> usize {
        self.values.len() - self.degree - 1
    }

    /// The first and last parameter.
    pub fn domain(&self) -> [f64; 2] {
        [self.breaks[0], self.breaks[self.spans.len()]]
    }

    pub(crate) fn breaks(&self) -> &[f64] {
        &self.breaks
    }

    /// The parameter at which a control point has about its greatest say.
    pub(super) fn abscissa(&self, point: usize) -> f64 {
        let own = &self.values[point + 1..=point + self.degree];
        crate::numeric::clamp(own.iter().sum::<f64>() / self.degree as f64, self.domain())
    }

    /// For each inner knot that is repeated more often than the degree, the control points at
    /// which the spline stops and starts again.
    pub(super) fn tears(&self) -> impl Iterator<Item = [usize; 2]> + '_ {
        let torn = self
            .spans
            .windows(2)
            .filter(|pair| pair[1] - pair[0] > self.degree);
        torn.map(|pair| [pair[0], pair[1] - self.degree])
    }

    /// The first control point in play at `t`. Beyond the domain the end spans extend.
    #[inline(always)]
    pub(super) fn first_point(&self, t: f64) -> usize {
        let interior = &self.breaks[1..self.spans.len()];
        self.spans[interior.partition_point(|&knot| knot <= t)] - self.degree
    }

    /// How many functions are in play, given the size that [`with_order`] has chosen.
    #[inline(always)]
    pub(super) fn order<const N: usize>(&self) -> usize {
        if N <= 6 { N } else { N.min(self.degree + 1) }
    }

    #[inline(always)]
    pub(super) fn basis<const N: usize>(&self, t: f64) -> Basis<N> {
        self.basis_from(self.first_point(t), t)
    }

    /// The same on the span whose first control point is known.
    #[inline(always)]
    pub(super) fn basis_from<const N: usize>(&self, first: usize, t: f64) -> Basis<N> {
        let (value, slope) = self.triangle(first, self.order::<N>() - 1, self.order::<N>() - 1, t);
        Basis {
            first,
            value,
            slope,
        }
    }

    /// The second derivatives of the basis functions.
    pub(super) fn bends(&self, t: f64) -> [f64; MAX_ORDER] {
        let (degree, first) = (self.degree, self.first_point(t));
        let knots = &self.values[first..];
        let mut bends = [0.0; MAX_ORDER];
        if degree > 1 {
            let (_, lower) = self.triangle::<MAX_ORDER>(first + 1, degree - 1, degree, t);
            for r in 0..degree {
                let share = degree as f64 * lower[r] / (knots[degree + r + 1] - knots[r + 1]);
                bends[r] -= share;
                bends[r + 1] += share;
            }
        }
        bends
    }

    /// The Cox-de Boor recurrence up to `degree`, on the span that starts so many knots after
    /// `first`. `stride` is the spline's own degree, which the caller may know as a constant.
    #[inline(always)]
    fn triangle<const N: usize>(
        &self,
        first: usize,
        degree: usize,
        stride: usize,
        t: f64,
    ) -> ([f64; N], [f64; N]) {
        let knots = &self.values[first..][..=2 * degree];
        let inverse_widths = &self.inverse_widths[first * stride..][..(degree + 1) * stride];
        let (mut value, mut slope) = ([0.0; N], [0.0; N]);
        value[0] = 1.0;
        for level in 1..=degree {
            let mut carried = 0.0;
            for r in 0..level {
                let (low, high) = (knots[degree + r + 1 - level], knots[degree + r + 1]);
                let share =
                    value[r] * inverse_widths[(degree + r + 1 - level) * stride + level - 1];
                value[r] = carried + (high - t) * share;
                carried = (t - low) * share;
                if level == degree {
                    slope[r] -= degree as f64 * share;
                    slope[r + 1] = degree as f64 * share;
                }
            }
            value[level] = carried;
        }
        (value, slope)
    }
}
