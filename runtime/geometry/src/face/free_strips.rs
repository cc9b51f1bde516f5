//! Strips of a freeform surface, by quadrature rules that are chosen once for each span.

use glam::{DVec2, DVec3};

use super::chart::Chart;
use super::freeform::Freeform;
use super::moments::Moments;
use super::second_moments::Cubics;
use crate::Surface;
use crate::numeric::{lerp, nodes, ordered, wrap};
use crate::spline::Isoline;
use crate::surface::Jet;

/// An interval of v, and the number of nodes that integrates across it.
type Rule = ([f64; 2], usize);

pub(super) struct FreeStrips<'c> {
    chart: &'c Chart,
    free: &'c Freeform,
    isoline: Option<Isoline<'c>>,
    pub origin: DVec3,
    base: f64,
    precision: f64,
    /// The values of u at which rules are tried.
    trials: Vec<f64>,
    breaks: Vec<f64>,
    /// For each span, once needed. They are the same for every u, so that the outer
    /// integrand is smooth.
    rules: Vec<Vec<Rule>>,
}

impl<'c> FreeStrips<'c> {
    pub fn new(
        chart: &'c Chart,
        free: &'c Freeform,
        [low, high]: [DVec2; 2],
        base: f64,
        precision: f64,
    ) -> Self {
        let mut v = [low.y.min(base), high.y.max(base)];
        if chart.sides.periodic[0] {
            // Sides of the surface may yet join the boundary.
            let [bottom, top] = chart.sides.domain[1];
            v = if chart.sides.periodic[1] {
                [v[0], v[1] + top - bottom]
            } else {
                [v[0].min(bottom), v[1].max(top)]
            };
        }
        let breaks = chart.breaks(1, v);
        let count = match *free.surface {
            Surface::Revolution { .. } | Surface::Extrusion { .. } => 1,
            _ => free.breaks[0].len().clamp(3, 6),
        };
        Self {
            chart,
            free,
            isoline: match &*free.surface {
                Surface::Spline(spline) => Some(Isoline::new(spline)),
                _ => None,
            },
            origin: if chart.extent.is_empty() {
                chart.jet(low).point
            } else {
                chart.extent.centre()
            },
            base,
            precision,
            trials: (0..count)
                .map(|k| lerp([low.x, high.x], (k as f64 + 0.4) / count as f64))
                .collect(),
            rules: vec![Vec::new(); breaks.len() - 1],
            breaks,
        }
    }

    /// As [`Strips::up_to`](super::strip::Strips::up_to).
    pub fn up_to(&mut self, uv: DVec2, mut cubics: Option<(&mut Cubics, f64)>) -> Moments {
        let sign = if uv.y < self.base { -1.0 } else { 1.0 };
        let [low, high] = ordered([self.base, uv.y]);
        let interior = &self.breaks[1..self.breaks.len() - 1];
        let spans =
            interior.partition_point(|&at| at <= low)..=interior.partition_point(|&at| at < high);
        for span in spans.clone() {
            if self.rules[span].is_empty() {
                let mut rules = Vec::new();
                self.choose_rules(
                    [self.breaks[span], self.breaks[span + 1]],
                    0,
                    cubics.is_some(),
                    &mut rules,
                );
                self.rules[span] = rules;
            }
        }
        self.move_to(uv.x, [low, high]);
        let mut sum = Moments::ZERO;
        for &([from, to], count) in self.rules[*spans.start()..]
            .iter()
            .take(spans.count())
            .flatten()
        {
            let part = [from.max(low), to.min(high)];
            if part[0] < part[1] {
                let share = (part[1] - part[0]) / (to - from);
                let count = if share < 1e-3 {
                    2
                } else if share < 0.2 {
                    count.div_ceil(2) + 1
                } else {
                    count
                };
                let cubics = cubics
                    .as_mut()
                    .map(|(sum, weight)| (&mut **sum, sign * *weight));
                self.integrate(uv.x, part, count, &mut sum, cubics);
            }
        }
        sum * sign
    }

    fn wrapped(&self, axis: usize, value: f64) -> f64 {
        let sides = &self.chart.sides;
        if sides.periodic[axis] {
            wrap(value, sides.domain[axis])
        } else {
            value
        }
    }

    fn move_to(&mut self, u: f64, v: [f64; 2]) {
        let u = self.wrapped(0, u);
        let v = if self.chart.sides.periodic[1] {
            self.chart.sides.domain[1]
        } else {
            v
        };
        if let Some(isoline) = &mut self.isoline {
            isoline.move_to(u, v);
        }
    }

    fn integrate(
        &self,
        u: f64,
        [from, to]: [f64; 2],
        count: usize,
        sum: &mut Moments,
        mut cubics: Option<(&mut Cubics, f64)>,
    ) {
        // The interval is within one span, so all its nodes are in one period.
        let middle = lerp([from, to], 0.5);
        let shift = self.wrapped(1, middle) - middle;
        let span = self.isoline.as_ref().map(|it| it.span(middle + shift));
        for (v, weight) in nodes(count, from, to) {
            let Jet { point, du, dv } = match &span {
                Some(span) => span.eval(v + shift),
                None => self.free.jet(&self.chart.sides, DVec2::new(u, v)),
            };
            let (position, normal) = (point - self.origin, du.cross(dv));
            sum.add_node(position, normal, weight);
            if let Some((cubics, across)) = &mut cubics {
                cubics.add_node(position, normal * (weight * *across));
            }
        }
    }

    fn choose_rules(
        &mut self,
        span: [f64; 2],
        depth: u32,
        wants_cubics: bool,
        rules: &mut Vec<Rule>,
    ) {
        const LADDER: [usize; 6] = [2, 3, 4, 6, 9, 13];
        const MAX_DEPTH: u32 = 5;
        // A rule this good makes the next on the ladder good enough, since errors shrink
        // with about the ratio of the orders as their exponent.
        let nearly = self.precision.powf(0.75);
        let (mut rung, mut needed) = (0, 0);
        for trial in 0..self.trials.len() {
            let u = self.trials[trial];
            self.move_to(u, span);
            let estimate = |rung: usize| {
                let (mut sum, mut cubics) = (Moments::ZERO, Cubics::default());
                let wanted = wants_cubics.then_some((&mut cubics, 1.0));
                self.integrate(u, span, LADDER[rung], &mut sum, wanted);
                (sum, cubics)
            };
            let (mut coarse, mut fine) = (estimate(rung), estimate(rung + 1));
            while self.difference(&coarse, &fine) > nearly && rung + 2 < LADDER.len() {
                rung += 1;
                (coarse, fine) = (fine, estimate(rung + 1));
            }
            let error = self.difference(&coarse, &fine);
            if error > nearly && depth < MAX_DEPTH {
                let middle = lerp(span, 0.5);
                self.choose_rules([span[0], middle], depth + 1, wants_cubics, rules);
                return self.choose_rules([middle, span[1]], depth + 1, wants_cubics, rules);
            }

            needed = needed.max(rung + usize::from(error > self.precision));
        }
        rules.push((span, LADDER[needed]));
    }

    /// How far two estimates are apart, relative to their size.
    fn difference(
        &self,
        (a, cubics_a): &(Moments, Cubics),
        (b, cubics_b): &(Moments, Cubics),
    ) -> f64 {
        let size = self
            .chart
            .extent
            .diagonal()
            .max(b.position.length() / b.area);
        // On a flat face the area is a polynomial of a low degree, and the flux may be zero.
        let mut apart = (a.area - b.area).abs()
            + a.position.distance(b.position) / size
            + a.flux_moment.distance(b.flux_moment) / (size * size);
        let normals = cubics_a.0[..3]
            .as_flattened()
            .iter()
            .zip(cubics_b.0.as_flattened());
        apart += 0.1 * normals.map(|(a, b)| (a - b).abs()).fold(0.0, f64::max) / (size * size);
        if b.area == 0.0 { 0.0 } else { apart / b.area }
    }
}
