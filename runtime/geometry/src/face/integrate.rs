//! The outer integral of Green's theorem: along a path, of the strips beneath it.

use glam::{DVec2, DVec4};

use super::chart::{Chart, ChartKind};
use super::moments::Moments;
use super::piece::Piece;
use super::region::Accuracy;
use super::second_moments::Cubics;
use super::strip::{self, Strips};
use super::trace::Path;
use super::turned::Spokes;
use crate::Frame;
use crate::numeric::{gauss, intervals, lerp, nodes, ordered};

pub(super) struct Integrator<'c> {
    chart: &'c Chart,
    strips: Strips<'c>,
    accuracy: Accuracy,
    base: f64,
    /// The size of the face in parameter space.
    span: DVec2,
    /// The area that one interval may be wrong by.
    tolerance: f64,
    /// How far the face is from the origin of the moments, at most.
    reach: f64,
    /// How many more intervals may be halved, so that a senseless face comes to an end.
    budget: usize,
    /// About how much area the intervals that were given up on are wrong by.
    pub doubt: f64,
    /// For each path so far, if inertia is wanted.
    pub cubics: Vec<Cubics>,
}

/// One rule's sum over a part of a piece.
struct Estimate {
    moments: Moments,
    cubics: Option<Cubics>,
    /// About how much area it is wrong by.
    error: f64,
}

impl<'c> Integrator<'c> {
    /// An integrator for paths within `hull`, with strips that start at `v = base`. It aims at
    /// a relative error of `precision`.
    pub fn new(
        chart: &'c Chart,
        hull: [DVec2; 2],
        base: f64,
        precision: f64,
        accuracy: Accuracy,
    ) -> Self {
        let strips = Strips::new(chart, hull, base, precision, accuracy);
        let origin = strips.frame().origin;
        let mut extent = chart.extent;
        if extent.diagonal() == 0.0 {
            [0.0, 0.3, 0.6]
                .into_iter()
                .for_each(|at| extent.add(chart.jet(hull[0].lerp(hull[1], at)).point));
        }
        let size = extent.diagonal();
        let reach = size + origin.distance(extent.centre());
        Self {
            chart,
            strips,
            accuracy,
            base,
            span: hull[1] - hull[0],
            tolerance: 0.07 * precision * size * size,
            reach,
            budget: 1024,
            doubt: 0.0,
            cubics: Vec::new(),
        }
    }

    /// The frame that the moments are in.
    pub fn frame(&self) -> Frame {
        self.strips.frame()
    }

    /// The moments of the region on the left of a path, ignoring its weight.
    pub fn path(&mut self, path: &Path) -> Moments {
        let mut sum = Moments::ZERO;
        if self.accuracy == Accuracy::WithInertia {
            self.cubics.push(Cubics::default());
        }
        for piece in &path.pieces {
            self.budget += 2;
            self.piece(piece, &mut sum);
        }
        sum
    }

    fn piece(&mut self, piece: &Piece, sum: &mut Moments) {
        let [low, high] = piece.hull();
        let width = (high.x - low.x) / self.span.x;
        let height = (high.y - self.base).abs().max((low.y - self.base).abs()) / self.span.y;
        if width < 1e-13 || height < 1e-13 {
            return;
        }
        let (is_rough, degree) = (self.accuracy == Accuracy::Rough, piece.degree());
        match &self.strips {
            Strips::Plane { .. } => {
                // The integrands are polynomials: that of the area of twice the piece's degree,
                // and those of inertia of four times. The last terms of a long piece are tiny.
                let count = if is_rough {
                    degree.max(2)
                } else {
                    (2 * degree).min(12)
                };
                let (mut own, mut cubics) = (Moments::ZERO, self.cubics.last_mut());
                for node in gauss(count) {
                    let (uv, slope) = piece.eval(node.at);
                    let weight = -slope.x * node.weight;
                    let cubics = cubics.as_deref_mut().map(|sum| (sum, weight));
                    own += strip::plane(uv, self.base, cubics) * weight;
                }
                return *sum += own;
            }
            Strips::Turned(_, strips) if low.y == high.y && degree == 1 => {
                let spokes = Spokes::between(piece.end.x, piece.start.x);
                let cubics = self.cubics.last_mut().map(|sum| (sum, 1.0));
                return *sum += strips.up_to(low.y, &spokes, cubics);
            }
            _ => {}
        }
        if is_rough {
            // As many nodes as its degree give the exact area in parameter space.
            let is_turned = matches!(self.chart.form, ChartKind::Turned(..)) && width > 1e-4;
            let count = if is_turned { 4 } else { degree.max(2) };
            for (s, weight) in nodes(count, -1.0, 1.0) {
                let (uv, slope) = piece.eval(s);
                let strip = match &self.strips {
                    Strips::Sketched(sketch) => sketch.area_up_to(uv),
                    _ => self.strips.up_to(uv, None),
                };
                *sum += strip * (-slope.x * weight);
            }
            if let (Strips::Sketched(sketch), true) = (&self.strips, width >= 1e-4) {
                // Strips of a freeform surface are dear, and a short piece needs few.
                let extent = width.max((high.y - low.y) / self.span.y);
                let strip = |uv| Moments {
                    area: 0.0,
                    ..sketch.up_to(uv)
                };
                if extent < 0.03 {
                    return *sum += strip(piece.eval(0.0).0) * (piece.start.x - piece.end.x);
                }
                for (s, weight) in nodes(if extent < 0.3 { 2 } else { count }, -1.0, 1.0) {
                    let (uv, slope) = piece.eval(s);
                    *sum += strip(uv) * (-slope.x * weight);
                }
            }
            return;
        }
        if width < 1e-7 {
            // A piece this narrow adds so little that any rule will do.
            let estimate = self.estimate(piece, [-1.0, 1.0], degree.div_ceil(2).max(2));
            return self.accept(&estimate, sum);
        }
        let cuts = cuts_at_breaks(self.chart, self.span, piece);
        let extent = width.max((high.y - low.y) / self.span.y);
        for interval in intervals(&cuts) {
            let small = extent * (interval[1] - interval[0]) < 0.25 && piece.degree() <= 4;
            self.refine(piece, interval, if small { 5 } else { 8 }, 0, sum);
        }
    }

    fn refine(
        &mut self,
        piece: &Piece,
        interval: [f64; 2],
        count: usize,
        depth: u32,
        sum: &mut Moments,
    ) {
        const MAX_DEPTH: u32 = 7;
        let estimate = self.estimate(piece, interval, count);
        let error = estimate.error;
        if error > self.tolerance && count < 8 {
            self.refine(piece, interval, 8, depth, sum);
        } else if error > self.tolerance && depth < MAX_DEPTH && self.budget > 0 {
            self.budget -= 1;
            let middle = lerp(interval, 0.5);
            self.refine(piece, [interval[0], middle], count, depth + 1, sum);
            self.refine(piece, [middle, interval[1]], count, depth + 1, sum);
        } else {
            self.doubt += if error > self.tolerance { error } else { 0.0 };
            self.accept(&estimate, sum);
        }
    }

    fn accept(&mut self, estimate: &Estimate, sum: &mut Moments) {
        *sum += estimate.moments;
        if let Some((sum, cubics)) = self.cubics.last_mut().zip(estimate.cubics.as_ref()) {
            sum.add(cubics, 1.0);
        }
    }

    fn estimate(&mut self, piece: &Piece, [from, to]: [f64; 2], count: usize) -> Estimate {
        let (middle, half) = (0.5 * (from + to), 0.5 * (to - from));
        let mut sum = Moments::ZERO;
        let mut cubics = (self.accuracy == Accuracy::WithInertia).then(Cubics::default);
        let (mut tails, mut size) = ([DVec4::ZERO; 2], 0.0);
        for node in gauss(count) {
            let (uv, slope) = piece.eval(middle + half * node.at);
            let rate = -slope.x * half;
            let strip =
                (self.strips).up_to(uv, cubics.as_mut().map(|sum| (sum, rate * node.weight)));
            sum += strip * (rate * node.weight);
            let witness = (strip.flux_moment / (self.reach * self.reach)).extend(strip.area) * rate;
            tails = [0, 1].map(|k| tails[k] + witness * node.tail[k]);
            size += witness.w.abs() * node.weight;
        }
        // The rule is exact to twice the degree that its nodes show, and the terms beyond
        // shrink at about the rate of those before.
        let tail = 0.2 * tails[0].length() + tails[1].length();
        Estimate {
            moments: sum,
            cubics,
            error: tail * (tail / size).min(1.0),
        }
    }
}

/// The ends of a piece, and where it crosses the lines at which the surface is not smooth. `span`
/// is the size of the face in parameter space.
fn cuts_at_breaks(chart: &Chart, span: DVec2, piece: &Piece) -> Vec<f64> {
    let mut cuts = vec![-1.0, 1.0];
    if !matches!(chart.form, ChartKind::Free(_)) {
        return cuts;
    }
    // A piece that runs along such a line, or just reaches it, is not disturbed by it.
    let ([from, to], margins) = (piece.hull(), 1e-6 * span);
    for axis in (0..2).filter(|&axis| to[axis] - from[axis] > 2.0 * margins[axis]) {
        let margin = margins[axis];
        let breaks = chart.breaks(axis, [from[axis] + margin, to[axis] - margin]);
        let lines = &breaks[1..breaks.len() - 1];
        if lines.is_empty() {
            continue;
        }
        for interval in intervals(&piece.monotone(axis)) {
            let [low, high] = ordered(interval.map(|s| piece.eval(s).0[axis]));
            let crossed = lines
                .iter()
                .filter(|&&line| low + margin < line && line < high - margin);
            cuts.extend(crossed.map(|&line| piece.solve(axis, line, interval)));
        }
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|a, b| *a - *b < 1e-9 && *a < 1.0);
    cuts
}
