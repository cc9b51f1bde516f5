//! Projects loops into parameter space.
//!
//! Each edge becomes polynomial pieces, and straight links close the gaps between them, so
//! a path is closed exactly however loosely the edges fit.

use glam::{DVec2, DVec3};

use super::chart::{Chart, ChartKind, Located, Locator, Pole};
use super::piece::{DEGREE, Piece, Source, node};
use super::region::Accuracy;
use super::regular::Run;
use crate::numeric::{intervals, lerp};
use crate::{Coedge, Curve, Loop};

/// No modeller resolves a smaller distance, in millimetres.
const ROUNDING: f64 = 1e-7;

/// A closed path in parameter space, which may end whole periods from where it starts.
#[derive(Debug, Clone)]
pub(crate) struct Path {
    pub pieces: Vec<Piece>,
    /// How often it winds round the surface in each parameter.
    pub turns: [i32; 2],
    /// The position of its loop in the face; `None` for a side of the surface.
    pub of_loop: Option<usize>,
    /// How it counts in the boundary: 1 if the face is on its left, -1 if on its right.
    pub weight: i32,
    /// The area on its left, once it is integrated: negative if it runs clockwise.
    pub area: f64,
}

impl Path {
    pub fn shift(&mut self, by: DVec2) {
        if by != DVec2::ZERO {
            self.pieces.iter_mut().for_each(|piece| piece.shift(by));
        }
    }

    pub fn hull(&self) -> [DVec2; 2] {
        hull(self.pieces.iter().map(Piece::hull))
    }
}

pub(crate) fn hull(boxes: impl Iterator<Item = [DVec2; 2]>) -> [DVec2; 2] {
    boxes.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |a, b| {
        [a[0].min(b[0]), a[1].max(b[1])]
    })
}

pub(crate) struct Tracer<'c> {
    chart: &'c Chart,
    locator: Locator<'c>,
    accuracy: Accuracy,
    /// A point this near to a pole is at the pole.
    pole_radius: f64,
    pieces: Vec<Piece>,
    /// The last point traced, if the next piece can start from it.
    last: Option<(DVec3, Located)>,
    /// How many more times the current edge may be halved.
    budget: usize,
    /// The greatest distance of an edge from the surface.
    pub gap: f64,
    /// The same for the current edge.
    edge_gap: f64,
    /// The edges that are off the surface by more than rounding, and by how much.
    pub strays: Vec<(u64, f64)>,
    /// The greatest distance of a vertex from the end of its curve.
    pub vertex_gap: f64,
    /// About the length of the edges.
    pub perimeter: f64,
}

/// The part of an edge that is being traced.
#[derive(Clone, Copy)]
struct Stretch<'e> {
    curve: &'e Curve,
    coedge: usize,
    range: [f64; 2],
    /// The points at the ends of the range.
    ends: [DVec3; 2],
    /// How far a piece may stray from an edge that lies exactly on the surface.
    tolerance: f64,
    /// It cannot wind like an S, so its middle shows how far it bends.
    is_gentle: bool,
    depth: u32,
}

impl<'c> Tracer<'c> {
    pub fn new(chart: &'c Chart, accuracy: Accuracy) -> Self {
        let pole_radius = 2e-5 * chart.extent.diagonal();
        let locator = Locator::new(chart);
        Self {
            chart,
            locator,
            pole_radius,
            pieces: Vec::new(),
            last: None,
            budget: 0,
            gap: 0.0,
            accuracy,
            edge_gap: 0.0,
            strays: Vec::new(),
            vertex_gap: 0.0,
            perimeter: 0.0,
        }
    }

    /// The path of a loop, unless the loop has no extent.
    pub fn path(&mut self, index: usize, bound: &Loop, weight: i32) -> Option<Path> {
        self.pieces.reserve(2 * bound.coedges.len() + 4);
        self.last = None;
        self.locator.restart(None);
        for (position, coedge) in bound.coedges.iter().enumerate() {
            self.edge_gap = 0.0;
            self.coedge(position, coedge);
            self.gap = self.gap.max(self.edge_gap);
            if self.edge_gap > ROUNDING {
                self.strays.push((coedge.edge.tag, self.edge_gap));
            }
        }
        let (start, end) = (self.pieces.first()?.start, self.pieces.last()?.end);
        let lift = self.chart.sides.lift(start, end);
        self.link(start + lift);
        let periods = self.chart.sides.periods();
        let turns = [0, 1].map(|k| {
            if lift[k] == 0.0 {
                0
            } else {
                (lift[k] / periods[k]).round() as i32
            }
        });
        Some(Path {
            pieces: std::mem::take(&mut self.pieces),
            turns,
            of_loop: Some(index),
            weight,
            area: 0.0,
        })
    }

    fn link(&mut self, to: DVec2) {
        if let Some(last) = self.pieces.last()
            && last.end != to
        {
            self.pieces.push(Piece::line(last.end, to, Source::Link));
        }
    }

    /// Appends a piece, taking the short way round to it. Through a pole that may be the
    /// wrong way, which a side of the surface makes up for later.
    fn push(&mut self, mut piece: Piece) {
        if let Some(last) = self.pieces.last() {
            piece.shift(self.chart.sides.lift(piece.start, last.end));
        }
        self.link(piece.start);
        self.pieces.push(piece);
    }

    fn coedge(&mut self, position: usize, coedge: &Coedge) {
        let curve = &*coedge.edge.curve;
        let [from, to] = coedge.edge.range;
        let range = if coedge.forward {
            [from, to]
        } else {
            [to, from]
        };
        let ends = [curve.point(range[0]), curve.point(range[1])];
        for (end, vertex) in ends.iter().zip(coedge.ends()) {
            self.vertex_gap = self.vertex_gap.max(end.distance(vertex.point));
        }
        if let (Curve::Line { .. }, ChartKind::Plane(_)) = (curve, &self.chart.form) {
            let (start, end) = (self.locator.locate(ends[0]), self.locator.locate(ends[1]));
            self.edge_gap = start.distance.max(end.distance);
            self.perimeter += start.uv.distance(end.uv);
            return self.push(Piece::line(
                start.uv,
                end.uv,
                Source::Edge {
                    coedge: position,
                    range,
                },
            ));
        }
        let inner = |at| curve.point(lerp(range, at));
        let points = [ends[0], inner(0.3), inner(0.6), ends[1]];
        let length: f64 = points
            .windows(2)
            .map(|pair| pair[0].distance(pair[1]))
            .sum();
        if length <= 1e-12 * self.chart.extent.diagonal()
            || points.iter().all(|point| self.pole_at(*point).is_some())
        {
            return;
        }
        self.perimeter += length;
        let chart = self.chart;
        let run = Run {
            curve,
            coedge: position,
            range,
            ends,
        };
        if ends.iter().all(|&end| self.pole_at(end).is_none())
            && let Some(gap) = run.trace(chart, self.accuracy, &mut |piece| self.push(piece))
        {
            return self.edge_gap = gap;
        }
        let mut breaks = curve.breaks(range);
        self.break_at_poles(curve, range, points[0], length, &mut breaks);
        self.budget = 200 + 8 * breaks.len();
        let is_gentle = match curve {
            Curve::Line { .. } | Curve::Circle { .. } => {
                !matches!(self.chart.form, ChartKind::Free(_))
            }
            _ => breaks.len() > 6,
        };
        let mut start = ends[0];
        for own in intervals(&breaks) {
            let end = if own[1] == range[1] {
                ends[1]
            } else {
                curve.point(own[1])
            };
            self.stretch(Stretch {
                curve,
                coedge: position,
                range: own,
                ends: [std::mem::replace(&mut start, end), end],
                tolerance: self.accuracy.tolerance() * length,
                is_gentle,
                depth: 0,
            });
        }
    }

    /// Adds a break where an edge runs through a pole, since a parameter jumps there.
    fn break_at_poles(
        &self,
        curve: &Curve,
        range: [f64; 2],
        start: DVec3,
        length: f64,
        breaks: &mut Vec<f64>,
    ) {
        for pole in self
            .chart
            .sides
            .poles
            .iter()
            .filter(|pole| pole.point.distance(start) < 2.0 * length)
        {
            let at_pole = |t: f64| curve.point(t).distance(pole.point) <= self.pole_radius;
            let t = curve.project_within(pole.point, range);
            let k = breaks.partition_point(|at| (at - t) * (range[1] - range[0]) < 0.0);
            if (1..breaks.len()).contains(&k)
                && at_pole(t)
                && !at_pole(lerp([breaks[k - 1], t], 0.01))
                && !at_pole(lerp([breaks[k], t], 0.01))
            {
                breaks.insert(k, t);
            }
        }
    }

    fn pole_at(&self, point: DVec3) -> Option<&'c Pole> {
        self.chart
            .sides
            .poles
            .iter()
            .find(|pole| pole.point.distance(point) <= self.pole_radius)
    }

    fn stretch(&mut self, stretch: Stretch) {
        const MAX_DEPTH: u32 = 16;
        let before = self.last;
        let ends = stretch.ends;
        let poles = ends.map(|point| self.pole_at(point));
        if poles.iter().all(Option::is_some)
            && self
                .pole_at(stretch.curve.point(lerp(stretch.range, 0.5)))
                .is_some()
        {
            return;
        }
        let may_split = stretch.depth < MAX_DEPTH && self.budget > 0;
        if !(may_split && poles.iter().all(Option::is_some)) {
            let (piece, gap, fits) = self.fit(&stretch, ends, poles);
            if fits || !may_split {
                self.edge_gap = self.edge_gap.max(gap);
                return self.push(piece.simplified());
            }
            self.last = before;
            self.locator.restart(before.map(|(_, located)| located.uv));
        }
        self.budget -= 1;
        let middle = lerp(stretch.range, 0.5);
        let joint = stretch.curve.point(middle);
        for (range, ends) in [
            ([stretch.range[0], middle], [ends[0], joint]),
            ([middle, stretch.range[1]], [joint, ends[1]]),
        ] {
            self.stretch(Stretch {
                range,
                ends,
                depth: stretch.depth + 1,
                ..stretch
            });
        }
    }

    /// A piece for the stretch, its distance from the surface, and whether it is good enough.
    fn fit(
        &mut self,
        stretch: &Stretch,
        ends: [DVec3; 2],
        poles: [Option<&Pole>; 2],
    ) -> (Piece, f64, bool) {
        let source = Source::Edge {
            coedge: stretch.coedge,
            range: stretch.range,
        };
        let point = |k: usize| stretch.curve.point(lerp(stretch.range, node(k)));
        let mut samples = Samples::default();
        if let Some((end, pole)) = poles
            .iter()
            .enumerate()
            .find_map(|(end, pole)| Some((end, (*pole)?)))
        {
            // Walk towards the pole: from the pole, every direction is alike.
            let order = |k: usize| if end == 0 { DEGREE - k } else { k };
            if end == 0 {
                self.locator.restart(None);
            }
            for k in 0..DEGREE {
                let located = self.locator.locate(point(order(k)));
                samples.set(self.chart, order(k), order(k.saturating_sub(1)), located);
            }
            samples.uv[order(DEGREE)] =
                self.limit_at_pole(pole, std::array::from_fn(|k| samples.uv[order(k)]));
            self.last = None;
            self.locator
                .restart((end == 0).then_some(samples.uv[DEGREE]));
        } else {
            let mut located = match self.last {
                Some((at, located)) if at == ends[0] => located,
                _ => self.locator.locate(ends[0]),
            };
            samples.set(self.chart, 0, 0, located);
            if self.accuracy == Accuracy::Rough {
                return self.fit_roughly(stretch, ends[1], samples, source);
            }
            for k in (2..=DEGREE).step_by(2) {
                located = self
                    .locator
                    .locate(if k == DEGREE { ends[1] } else { point(k) });
                samples.set(self.chart, k, k - 2, located);
            }
            self.last = Some((ends[1], located));
            let coarse = Piece::through(&samples.uv, 2, source);
            let [first, _, third, fourth] =
                [1, 2, 3, 4].map(|order| coarse.term(order).dot(samples.speed));
            // The terms left out shrink at about the rate of those that are in.
            let left_out = (third + fourth) * ((third + fourth) / first).sqrt().min(1.0);
            if left_out.max(0.1 * fourth) <= 0.1 * samples.tolerance(stretch)
                && self.is_short(&coarse)
            {
                return (coarse, samples.gap, true);
            }
            for k in (1..DEGREE).step_by(2) {
                self.locator
                    .restart(Some(coarse.eval(2.0 * node(k) - 1.0).0));
                let located = self.locator.locate(point(k));
                samples.set(self.chart, k, k - 1, located);
            }
            self.locator.restart(Some(located.uv));
        }
        let piece = Piece::through(&samples.uv, 1, source);
        let error = (piece.term(DEGREE - 1) + piece.term(DEGREE)).dot(samples.speed);
        let strays = error > samples.tolerance(stretch);
        (piece, samples.gap, !strays && self.is_short(&piece))
    }

    /// As [`Self::fit`], with two or four points after the first, which `samples` holds.
    fn fit_roughly(
        &mut self,
        stretch: &Stretch,
        end: DVec3,
        mut samples: Samples,
        source: Source,
    ) -> (Piece, f64, bool) {
        const MIDDLE: usize = DEGREE / 2;
        let point = |k: usize| stretch.curve.point(lerp(stretch.range, node(k)));
        samples.set(self.chart, MIDDLE, 0, self.locator.locate(point(MIDDLE)));
        let last = self.locator.locate(end);
        samples.set(self.chart, DEGREE, MIDDLE, last);
        self.last = Some((end, last));
        let size =
            |piece: &Piece, order: usize, samples: &Samples| piece.term(order).dot(samples.speed);

        let parabola = Piece::through(&samples.uv, MIDDLE, source);
        if stretch.is_gentle
            && size(&parabola, 2, &samples) <= 0.03 * size(&parabola, 1, &samples)
            && self.is_short(&parabola)
        {
            return (parabola, samples.gap, true);
        }
        for k in [MIDDLE / 2, MIDDLE + MIDDLE / 2] {
            self.locator
                .restart(Some(parabola.eval(2.0 * node(k) - 1.0).0));
            samples.set(self.chart, k, MIDDLE, self.locator.locate(point(k)));
        }
        self.locator.restart(Some(last.uv));
        let piece = Piece::through(&samples.uv, 2, source);
        let [first, third, fourth] = [1, 3, 4].map(|order| size(&piece, order, &samples));
        let fits = fourth.max(0.1 * third) <= 0.008 * first + stretch.tolerance;
        (piece, samples.gap, fits && self.is_short(&piece))
    }

    /// The parameters with which an edge arrives at a pole, from those of the nodes before.
    fn limit_at_pole(&self, pole: &Pole, nodes: [DVec2; DEGREE]) -> DVec2 {
        // This value makes the piece's last term vanish.
        let alternating = |k: usize| (nodes[k] - nodes[0]) * if k % 2 == 1 { 2.0 } else { -2.0 };
        let mut uv = nodes[0] + (1..DEGREE).map(alternating).sum::<DVec2>();
        // On a horn torus both poles are at one point.
        let ends = self.chart.sides.poles.iter().filter(|other| {
            other.axis == pole.axis && other.point.distance(pole.point) <= self.pole_radius
        });
        let values = ends.map(|other| self.chart.sides.domain[pole.axis][other.end]);
        let away = |value: &f64| (value - nodes[DEGREE - 1][pole.axis]).abs();
        uv[pole.axis] = values
            .min_by(|a, b| away(a).total_cmp(&away(b)))
            .unwrap_or(uv[pole.axis]);
        uv
    }

    /// Whether a piece spans so little of a period that its nodes cannot have skipped one.
    fn is_short(&self, piece: &Piece) -> bool {
        let [low, high] = piece.hull();
        let (span, periods) = (high - low, self.chart.sides.periods());
        !(0..2).any(|k| periods[k] > 0.0 && span[k] > 0.3 * periods[k])
    }
}

#[derive(Default)]
struct Samples {
    uv: [DVec2; DEGREE + 1],
    speed: DVec2,
    gap: f64,
}

impl Samples {
    /// Records node `k`, lifted to lie beside node `beside`.
    #[inline]
    fn set(&mut self, chart: &Chart, k: usize, beside: usize, located: Located) {
        let lift = if k == beside {
            DVec2::ZERO
        } else {
            chart.sides.lift(located.uv, self.uv[beside])
        };
        self.uv[k] = located.uv + lift;
        self.speed = self.speed.max(located.speed);
        self.gap = self.gap.max(located.distance);
    }

    /// An edge that is off its surface does not say more exactly where on it it lies.
    fn tolerance(&self, stretch: &Stretch) -> f64 {
        stretch.tolerance + (0.2 * self.gap).min(500.0 * stretch.tolerance)
    }
}
