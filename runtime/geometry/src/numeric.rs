//! Quadrature rules and one-dimensional searches.

use std::f64::consts::PI;
use std::sync::OnceLock;

/// The most nodes of any rule.
const MAX_NODES: usize = 13;

/// A Gauss-Legendre node on [-1, 1].
#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    pub at: f64,
    pub weight: f64,
    /// Weights that give the integrand's two highest Legendre coefficients, whose size
    /// says whether the rule resolves it.
    pub tail: [f64; 2],
}

/// The Gauss-Legendre rule with `count` nodes, from 2 to [`MAX_NODES`].
pub(crate) fn gauss(count: usize) -> &'static [Node] {
    static RULES: [OnceLock<Vec<Node>>; MAX_NODES + 1] = [const { OnceLock::new() }; MAX_NODES + 1];
    RULES[count].get_or_init(|| (0..count).map(|index| gauss_node(count, index)).collect())
}

fn gauss_node(count: usize, index: usize) -> Node {
    let n = count as f64;
    let mut at = -(PI * (index as f64 + 0.75) / (n + 0.5)).cos();
    let slope = |x: f64| n * (x * legendre(count, x) - legendre(count - 1, x)) / (x * x - 1.0);
    for _ in 0..6 {
        at -= legendre(count, at) / slope(at);
    }
    let weight = 2.0 / ((1.0 - at * at) * slope(at).powi(2));
    let tail = [count - 2, count - 1].map(|k| (k as f64 + 0.5) * weight * legendre(k, at));
    Node { at, weight, tail }
}

fn legendre(degree: usize, x: f64) -> f64 {
    let (mut previous, mut current) = (0.0, 1.0);
    for k in 0..degree {
        let k = k as f64;
        (previous, current) = (
            current,
            ((2.0 * k + 1.0) * x * current - k * previous) / (k + 1.0),
        );
    }
    current
}

/// The abscissae and weights of the `count`-node rule from `from` to `to`.
#[inline]
pub(crate) fn nodes(count: usize, from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
    gauss(count)
        .iter()
        .map(move |node| (middle + half * node.at, half * node.weight))
}

#[inline]
pub(crate) fn lerp([from, to]: [f64; 2], fraction: f64) -> f64 {
    from * (1.0 - fraction) + to * fraction
}

pub(crate) fn ordered([a, b]: [f64; 2]) -> [f64; 2] {
    if b < a { [b, a] } else { [a, b] }
}

/// Like `f64::clamp`, but bad data cannot make it panic.
#[inline]
pub(crate) fn clamp(value: f64, [low, high]: [f64; 2]) -> f64 {
    value.max(low).min(high)
}

/// `value` moved by whole periods into `domain`; unchanged if it is there already.
#[inline]
pub(crate) fn wrap(value: f64, [low, high]: [f64; 2]) -> f64 {
    if value < low || value > high {
        low + (value - low).rem_euclid(high - low)
    } else {
        value
    }
}

/// A root of `f` between two arguments, given with their values of opposite sign
/// (regula falsi, Illinois variant).
pub(crate) fn root(
    f: impl Fn(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
) -> f64 {
    let resolution = 1e-14 * (b - a).abs() + f64::EPSILON * a.abs();
    for _ in 0..60 {
        let next = (a * fb - b * fa) / (fb - fa);
        if !next.is_finite() {
            break;
        }
        if (next - b).abs() <= resolution {
            return next;
        }
        let value = f(next);
        if (value < 0.0) == (fb < 0.0) {
            fa *= 0.5;
        } else {
            (a, fa) = (b, fb);
        }
        (b, fb) = (next, value);
    }
    b
}

/// `count + 1` arguments across an interval. The outer two lie just inside it, so that
/// a function with a corner at an end is seen from this side.
pub(crate) fn inside(interval: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..=count).map(move |k| {
        lerp(
            interval,
            clamp(k as f64 / count as f64, [1e-11, 1.0 - 1e-11]),
        )
    })
}

/// The intervals between consecutive breaks.
pub(crate) fn intervals(breaks: &[f64]) -> impl Iterator<Item = [f64; 2]> + '_ {
    breaks.windows(2).map(|pair| [pair[0], pair[1]])
}

/// `from`, the breaks strictly between `from` and `to`, and `to`, where `breaks` are
/// ascending and repeat with their own span if `periodic`.
pub(crate) fn breaks_between(breaks: &[f64], periodic: bool, [from, to]: [f64; 2]) -> Vec<f64> {
    /// Only bad data winds further, and it must not exhaust memory.
    const MAX_TURNS: usize = 1024;
    let mut found = vec![from];
    if let [first, .., last] = *breaks {
        let period = last - first;
        let margin = 1e-12 * period;
        let mut shift = if periodic {
            ((from - first) / period).floor() * period
        } else {
            0.0
        };
        let candidates = if periodic {
            &breaks[1..]
        } else {
            &breaks[1..breaks.len() - 1]
        };
        for _ in 0..if periodic { MAX_TURNS } else { 1 } {
            let skipped = candidates.partition_point(|at| at + shift <= from + margin);
            let shifted = candidates[skipped..].iter().map(|at| at + shift);
            found.extend(shifted.take_while(|at| *at < to - margin));
            shift += period;
            if first + shift >= to {
                break;
            }
        }
    }
    found.push(to);
    found
}

/// `count` equal steps across an interval, both ends included.
pub(crate) fn steps(
    interval: [f64; 2],
    count: usize,
) -> impl DoubleEndedIterator<Item = f64> + Clone {
    (0..=count).map(move |k| lerp(interval, k as f64 / count as f64))
}

/// How many steps of at most `step` cover `length`, from 1 to `limit`.
pub(crate) fn step_count(length: f64, step: f64, limit: usize) -> usize {
    ((length.abs() / step - 1e-6).ceil() as usize).clamp(1, limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_rule_is_exact_up_to_its_degree() {
        for count in 2..=MAX_NODES {
            let degree = 2 * count as i32 - 1;
            let sum: f64 = nodes(count, 0.0, 1.0)
                .map(|(x, w)| w * x.powi(degree))
                .sum();
            assert!(
                (sum * f64::from(degree + 1) - 1.0).abs() < 1e-13,
                "{count} nodes"
            );
        }
    }

    #[test]
    fn periodic_breaks_repeat() {
        let found = breaks_between(&[0.0, 1.0, 3.0], true, [-2.5, 3.5]);
        assert_eq!(found, [-2.5, -2.0, 0.0, 1.0, 3.0, 3.5]);
    }
}
