//! The inner integral of Green's theorem: the moments of a strip of constant u, from a
//! base line of constant v up to a point of the boundary.

use glam::{DMat3, DVec2, DVec3};

use super::chart::{Chart, ChartKind, Profile};
use super::freeform::Freeform;
use super::moments::{Moments, outer};
use super::region::Accuracy;
use super::sketch::Sketch;
use crate::numeric::{lerp, nodes, ordered, wrap};
use crate::spline::Isoline;
use crate::surface::Jet;
use crate::{Frame, Surface};

pub(super) enum Strips<'c> {
    Plane {
        frame: &'c Frame,
        base: f64,
    },
    Turned {
        frame: &'c Frame,
        profile: Profile,
        base: f64,
        at_base: Sums,
    },
    Free(FreeStrips<'c>),
    Sketched(Sketch<'c>),
}

impl<'c> Strips<'c> {
    /// Strips from `base`, for a face within the box `hull`.
    pub fn new(
        chart: &'c Chart,
        hull: [DVec2; 2],
        base: f64,
        precision: f64,
        accuracy: Accuracy,
    ) -> Self {
        match &chart.form {
            ChartKind::Plane(frame) => Self::Plane { frame, base },
            ChartKind::Turned(frame, profile) => {
                let at_base = match *profile {
                    Profile::Arc { major, minor } => arc_antiderivatives(major, minor, base),
                    Profile::Line { .. } => [0.0; 11],
                };
                Self::Turned {
                    frame,
                    profile: *profile,
                    base,
                    at_base,
                }
            }
            ChartKind::Free(_) if accuracy == Accuracy::Rough => {
                Self::Sketched(Sketch::new(chart, hull, base))
            }
            ChartKind::Free(free) => {
                Self::Free(FreeStrips::new(chart, free, hull, base, precision))
            }
        }
    }

    /// The frame that [`Self::up_to`] gives moments in.
    pub fn frame(&self) -> Frame {
        match self {
            Self::Plane { frame, .. } | Self::Turned { frame, .. } => **frame,
            Self::Sketched(sketch) => Frame {
                origin: sketch.origin,
                ..Frame::IDENTITY
            },
            Self::Free(strips) => Frame {
                origin: strips.origin,
                ..Frame::IDENTITY
            },
        }
    }

    /// The moments for each unit of u.
    #[inline]
    pub fn up_to(&mut self, uv: DVec2) -> Moments {
        match self {
            Self::Plane { base, .. } => {
                let area = uv.y - *base;
                let position = DVec3::new(uv.x, 0.5 * (uv.y + *base), 0.0) * area;
                let flux = DMat3::from_cols(DVec3::ZERO, DVec3::ZERO, position);
                Moments {
                    area,
                    position,
                    normal: DVec3::Z * area,
                    flux,
                    flux_moment: DVec3::ZERO,
                }
            }
            Self::Turned {
                profile,
                base,
                at_base,
                ..
            } => {
                let sums = match *profile {
                    Profile::Line { .. } => line_sums(profile, *base, uv.y),
                    Profile::Arc { major, minor } => {
                        let at_end = arc_antiderivatives(major, minor, uv.y);
                        std::array::from_fn(|k| at_end[k] - at_base[k])
                    }
                };
                turned(sums, uv.x)
            }
            Self::Free(strips) => strips.up_to(uv),
            Self::Sketched(sketch) => sketch.up_to(uv),
        }
    }
}

/// Integrals along a profile of radius r and height z. With the area element `a`, the
/// radial and axial parts `nr` and `nz` of the normal times it, and `w = r nr + z nz`,
/// they are those of `a, r a, z a, nr, nz, r nr, r nz, z nr, z nz, r w, z w`.
type Sums = [f64; 11];

fn turned([a, ra, za, nr, nz, rnr, rnz, znr, znz, rw, zw]: Sums, u: f64) -> Moments {
    let radial = DVec2::from_angle(u).extend(0.0);
    let vector = |r: f64, z: f64| radial * r + DVec3::Z * z;
    let mut flux = outer(vector(rnr, znr), radial);
    flux.z_axis = vector(rnz, znz);
    Moments {
        area: a,
        position: vector(ra, za),
        normal: vector(nr, nz),
        flux,
        flux_moment: vector(rw, zw),
    }
}

/// Along a line they are cubics at most, which two nodes integrate exactly.
#[inline]
fn line_sums(profile: &Profile, from: f64, to: f64) -> Sums {
    let mut sums = [0.0; 11];
    for (v, weight) in nodes(2, from, to) {
        let (DVec2 { x: r, y: z }, slope) = profile.eval(v);
        let a = r * weight;
        let (nr, nz) = (a * slope.y, -a * slope.x);
        let w = r * nr + z * nz;
        let terms = [
            a,
            r * a,
            z * a,
            nr,
            nz,
            r * nr,
            r * nz,
            z * nr,
            z * nz,
            r * w,
            z * w,
        ];
        sums.iter_mut()
            .zip(terms)
            .for_each(|(sum, term)| *sum += term);
    }
    sums
}

/// Along an arc, `a = m r`, `nr = a cos v`, `nz = a sin v` and `w = a (major cos v + m)`,
/// where m is the minor radius: polynomials in the cosine, or the sine times one.
fn arc_antiderivatives(major: f64, m: f64, v: f64) -> Sums {
    let (sin, cos) = v.sin_cos();
    let of_cosines = [v, sin, 0.5 * (v + sin * cos), sin - sin * sin * sin / 3.0];
    let with_sine = [-cos, -0.5 * cos * cos, -cos * cos * cos / 3.0, 0.0];
    let times = |p: [f64; 4], a: f64, b: f64| {
        [
            a * p[0],
            a * p[1] + b * p[0],
            a * p[2] + b * p[1],
            a * p[3] + b * p[2],
        ]
    };
    let dot = |p: [f64; 4], of: [f64; 4]| p[0] * of[0] + p[1] * of[1] + p[2] * of[2] + p[3] * of[3];
    let a = [m * major, m * m, 0.0, 0.0];
    let (ra, nr, w) = (times(a, major, m), times(a, 0.0, 1.0), times(a, m, major));
    [
        dot(a, of_cosines),
        dot(ra, of_cosines),
        m * dot(a, with_sine),
        dot(nr, of_cosines),
        dot(a, with_sine),
        dot(times(ra, 0.0, 1.0), of_cosines),
        dot(ra, with_sine),
        m * dot(nr, with_sine),
        m * (dot(a, of_cosines) - dot(times(nr, 0.0, 1.0), of_cosines)),
        dot(times(w, major, m), of_cosines),
        m * dot(w, with_sine),
    ]
}

/// An interval of v, and the number of nodes that integrates across it.
type Rule = ([f64; 2], usize);

pub(super) struct FreeStrips<'c> {
    chart: &'c Chart,
    free: &'c Freeform,
    isoline: Option<Isoline<'c>>,
    origin: DVec3,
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
    fn new(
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

    fn up_to(&mut self, uv: DVec2) -> Moments {
        let [low, high] = ordered([self.base, uv.y]);
        let interior = &self.breaks[1..self.breaks.len() - 1];
        let spans =
            interior.partition_point(|&at| at <= low)..=interior.partition_point(|&at| at < high);
        for span in spans.clone() {
            if self.rules[span].is_empty() {
                let mut rules = Vec::new();
                self.choose_rules([self.breaks[span], self.breaks[span + 1]], 0, &mut rules);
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
                self.integrate(uv.x, part, count, &mut sum);
            }
        }
        if uv.y < self.base { sum * -1.0 } else { sum }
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

    #[inline]
    fn integrate(&self, u: f64, [from, to]: [f64; 2], count: usize, sum: &mut Moments) {
        for (v, weight) in nodes(count, from, to) {
            let Jet { point, du, dv } = match &self.isoline {
                Some(isoline) => isoline.eval(self.wrapped(1, v)),
                None => self.free.jet(&self.chart.sides, DVec2::new(u, v)),
            };
            sum.add_node(point - self.origin, du.cross(dv), weight);
        }
    }

    fn choose_rules(&mut self, span: [f64; 2], depth: u32, rules: &mut Vec<Rule>) {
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
                let mut sum = Moments::ZERO;
                self.integrate(u, span, LADDER[rung], &mut sum);
                sum
            };
            let (mut coarse, mut fine) = (estimate(rung), estimate(rung + 1));
            while self.difference(&coarse, &fine) > nearly && rung + 2 < LADDER.len() {
                rung += 1;
                (coarse, fine) = (fine, estimate(rung + 1));
            }
            let error = self.difference(&coarse, &fine);
            if error > nearly && depth < MAX_DEPTH {
                let middle = lerp(span, 0.5);
                self.choose_rules([span[0], middle], depth + 1, rules);
                return self.choose_rules([middle, span[1]], depth + 1, rules);
            }

            needed = needed.max(rung + usize::from(error > self.precision));
        }
        rules.push((span, LADDER[needed]));
    }

    /// How far two estimates are apart, relative to their size.
    fn difference(&self, a: &Moments, b: &Moments) -> f64 {
        let size = self
            .chart
            .extent
            .diagonal()
            .max(b.position.length() / b.area);
        let apart = (a.area - b.area).abs() + a.flux_moment.distance(b.flux_moment) / (size * size);
        if b.area == 0.0 { 0.0 } else { apart / b.area }
    }
}
