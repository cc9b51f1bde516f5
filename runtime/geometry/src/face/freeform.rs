//! Charts for the surfaces that have no inverse in closed form.

use std::sync::{Arc, OnceLock};

use glam::{DVec2, DVec3};
use stepwright_slices::Order;

use super::chart::{Chart, ChartKind, Pole, Sides};
use crate::numeric::{clamp, intervals, lerp, steps, wrap};
use crate::surface::Jet;
use crate::{Bounds, Curve, Frame, Knots, SplineSurface, Surface};

/// Sides nearer than this, relative to the surface's size, are one; so are the points of a side.
const COINCIDENT: f64 = 1e-4;

#[derive(Debug)]
pub(crate) struct Freeform {
    pub surface: Arc<Surface>,
    /// The ends of the smooth spans, across the domain.
    pub breaks: [Vec<f64>; 2],
    /// The domain with a margin: an edge may stray a little off the side of its surface.
    reach: [[f64; 2]; 2],
    /// Where the surface can be evaluated.
    sound: [[f64; 2]; 2],
    /// A step of Newton's method this small leaves an error near the rounding error.
    settled: DVec2,
    seeds: OnceLock<Vec<(DVec2, DVec3)>>,
}

/// A point of a surface at which a descent ended.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Foot {
    pub uv: DVec2,
    pub jet: Jet,
    pub distance: f64,
}

impl Foot {
    pub fn at(uv: DVec2, jet: Jet) -> Self {
        Self {
            uv,
            jet,
            distance: f64::INFINITY,
        }
    }
}

impl Freeform {
    pub fn chart(surface: &Arc<Surface>, probes: &[DVec3], extent: Bounds) -> Chart {
        let (mut sides, doubtful) = sides(surface, probes, extent);
        let (mut surface, mut reversed) = (surface.clone(), false);
        // Strips run along v, and each costs as many steps as it crosses spans.
        let is_long = match surface.basis() {
            Surface::Spline(spline) => {
                let [u, v] = spline.knots();
                v.breaks().len() > u.breaks().len()
            }
            _ => false,
        };
        let is_across = match sides.periodic {
            [false, true] => true,
            [u, v] => u == v && is_long,
        };
        if is_across && let Some(transposed) = transposed(&surface) {
            (surface, reversed) = (Arc::new(transposed), true);
            sides.domain.reverse();
            sides.periodic.reverse();
            sides
                .poles
                .iter_mut()
                .for_each(|pole| pole.axis = 1 - pole.axis);
        }
        let breaks = [0, 1].map(|axis| surface.breaks(axis, sides.domain[axis]));
        let reach = [0, 1].map(|axis| {
            let (breaks, last) = (&breaks[axis], breaks[axis].len() - 1);
            let margin = |end| if sides.has_pole(axis, end) { 0.0 } else { 0.02 };
            [
                lerp([breaks[0], breaks[1]], -margin(0)),
                lerp([breaks[last], breaks[last - 1]], -margin(1)),
            ]
        });
        let span = |axis: usize| {
            (sides.domain[axis][1] - sides.domain[axis][0]) / breaks[axis].len() as f64
        };
        let settled = DVec2::new(span(0), span(1)) * 2e-6;
        // At the very pole an offset's normal may point either way.
        let offset = matches!(*surface, Surface::Offset { .. });
        let sound = [0, 1].map(|axis| {
            [0, 1].map(|end| match offset && sides.has_pole(axis, end) {
                true => lerp(sides.domain[axis], [1e-8, 1.0 - 1e-8][end]),
                false => [f64::NEG_INFINITY, f64::INFINITY][end],
            })
        });
        let free = Self {
            surface,
            breaks,
            reach,
            sound,
            settled,
            seeds: OnceLock::new(),
        };
        let points: Vec<DVec3> = sides
            .poles
            .iter()
            .map(|pole| free.jet(&sides, sides.at_pole(pole)).point)
            .collect();
        sides
            .poles
            .iter_mut()
            .zip(points)
            .for_each(|(pole, point)| pole.point = point);
        Chart {
            form: ChartKind::Free(free),
            sides,
            reversed,
            doubtful,
            extent,
        }
    }

    #[inline]
    fn wrapped(&self, sides: &Sides, axis: usize, at: f64) -> f64 {
        if sides.periodic[axis] {
            wrap(at, sides.domain[axis])
        } else {
            clamp(at, self.sound[axis])
        }
    }

    #[inline]
    pub fn jet(&self, sides: &Sides, uv: DVec2) -> Jet {
        (self.surface).jet(DVec2::new(
            self.wrapped(sides, 0, uv.x),
            self.wrapped(sides, 1, uv.y),
        ))
    }

    /// The Gauss-Newton step towards `point`, kept within reach.
    #[inline]
    fn step(&self, sides: &Sides, point: DVec3, uv: DVec2, jet: &Jet) -> DVec2 {
        let miss = point - jet.point;
        let pull = DVec2::new(miss.dot(jet.du), miss.dot(jet.dv));
        // The damping keeps the system regular where the derivatives are parallel or vanish.
        let own = DVec2::new(jet.du.length_squared(), jet.dv.length_squared());
        let natural = self.settled * self.settled;
        let own = own * (1.0 + 1e-13) + 1e-22 * own.dot(natural) / natural + f64::MIN_POSITIVE;
        let mixed = jet.du.dot(jet.dv);
        let mut step = DVec2::new(
            pull.x * own.y - pull.y * mixed,
            pull.y * own.x - pull.x * mixed,
        ) / (own.x * own.y - mixed * mixed);
        let allowed = |k: usize, step: f64| {
            let [low, high] = sides.domain[k];
            let turn = 0.125 * (high - low);
            clamp(
                step,
                if sides.periodic[k] {
                    [-turn, turn]
                } else {
                    self.reach[k].map(|end| end - uv[k])
                },
            )
        };
        if !step.is_finite() {
            return DVec2::ZERO;
        }
        for k in 0..2 {
            let limited = allowed(k, step[k]);
            if limited != step[k] {
                step[k] = limited;
                step[1 - k] = allowed(1 - k, (pull[1 - k] - mixed * limited) / own[1 - k]);
            }
        }
        step
    }

    /// The local minimum of the distance to `point` that lies downhill from `start`.
    pub fn descend(&self, sides: &Sides, point: DVec3, start: Foot) -> Foot {
        let Foot {
            mut uv, mut jet, ..
        } = start;
        let mut squared = jet.point.distance_squared(point);
        'descent: for _ in 0..48 {
            let mut step = self.step(sides, point, uv, &jet);
            if step.abs().cmple(self.settled).all() {
                uv += step;
                jet.point += jet.along(step);
                break;
            }
            while step.abs().cmpgt(self.settled).any() {
                let trial = self.jet(sides, uv + step);
                let remaining = trial.point.distance_squared(point);
                if remaining < squared {
                    (uv, jet, squared) = (uv + step, trial, remaining);
                    continue 'descent;
                }
                step *= 0.3;
            }
            break;
        }
        Foot {
            uv,
            jet,
            distance: jet.point.distance(point),
        }
    }

    /// The nearest point of the whole surface, or the first found within `enough`.
    pub fn search(&self, sides: &Sides, point: DVec3, enough: f64) -> Foot {
        // The control net usually leads there, and saves evaluating a seed in every span.
        if let Surface::Spline(spline) = self.surface.basis() {
            let uv = spline.guess(point);
            let foot = self.descend(sides, point, Foot::at(uv, self.jet(sides, uv)));
            if foot.distance <= enough {
                return foot;
            }
        }
        let mut best: Option<Foot> = None;
        for foot in self.feet(sides, point) {
            if foot.distance <= enough {
                return foot;
            }
            best = best
                .filter(|best| best.distance <= foot.distance)
                .or(Some(foot));
        }
        best.unwrap_or_else(|| Foot::at(DVec2::ZERO, self.jet(sides, DVec2::ZERO)))
    }

    /// Local minima of the distance to `point`, the most promising first.
    pub fn feet(&self, sides: &Sides, point: DVec3) -> impl Iterator<Item = Foot> {
        const ATTEMPTS: usize = 12;
        let seeds = self.seeds.get_or_init(|| self.sow(sides));
        let mut ranked: Vec<(f64, DVec2)> = seeds
            .iter()
            .map(|&(uv, at)| self.slide(uv, at, point))
            .collect();
        (0..ATTEMPTS).map_while(move |_| {
            let nearest = (0..ranked.len()).min_by(|&a, &b| ranked[a].0.total_cmp(&ranked[b].0))?;
            let (_, uv) = ranked.swap_remove(nearest);
            Some(self.descend(sides, point, Foot::at(uv, self.jet(sides, uv))))
        })
    }

    /// Starting points for searches: cell centres, since derivatives may vanish on the sides.
    fn sow(&self, sides: &Sides) -> Vec<(DVec2, DVec3)> {
        let centres = |axis: usize, limit: usize| -> Vec<f64> {
            let breaks = &self.breaks[axis];
            let spans = breaks.len() - 1;
            // One span of a high degree can wind round more than once, as a helix does.
            let each = match self.surface.basis() {
                Surface::Spline(spline) => spline.knots()[axis].degree().max(3) - 1,
                Surface::Extrusion { curve, .. } | Surface::Revolution { curve, .. } => {
                    (curve.samples_per_span() / 2).max(2)
                }
                _ => 2,
            };
            let count = (each * spans).clamp(4, limit);
            let at = |k: usize| {
                let position = (k as f64 + 0.5) / count as f64 * spans as f64;
                lerp(
                    [breaks[position as usize], breaks[position as usize + 1]],
                    position.fract(),
                )
            };
            (0..count).map(at).collect()
        };
        let (us, vs) = match self.surface.basis() {
            Surface::Extrusion { .. } => (centres(0, 4096), vec![0.0]),
            Surface::Revolution { .. } => (vec![0.0], centres(1, 4096)),
            _ => {
                let limit = |other: usize| (8192 / self.breaks[other].len()).clamp(64, 1024);
                (centres(0, limit(1)), centres(1, limit(0)))
            }
        };
        let grid = us
            .iter()
            .flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
        grid.zip(self.grid(sides, &us, &vs)).collect()
    }

    /// The points at each pair of parameters, with v running fastest.
    pub fn grid(&self, sides: &Sides, us: &[f64], vs: &[f64]) -> Vec<DVec3> {
        let mut points = Vec::with_capacity(us.len() * vs.len());
        let Surface::Spline(spline) = &*self.surface else {
            for &u in us {
                points.extend(vs.iter().map(|&v| self.jet(sides, DVec2::new(u, v)).point));
            }
            return points;
        };
        let [us, vs] = [(0, us), (1, vs)].map(|(axis, own)| -> Vec<f64> {
            own.iter()
                .map(|&at| self.wrapped(sides, axis, at))
                .collect()
        });
        spline.grid(&us, &vs, &mut points);
        points
    }

    /// A seed moved along a swept surface's sweep to face `point`, and its squared distance.
    #[inline]
    fn slide(&self, uv: DVec2, at: DVec3, point: DVec3) -> (f64, DVec2) {
        match self.surface.basis() {
            Surface::Extrusion { direction, .. } => {
                let v = (point - at).dot(*direction) / direction.length_squared();
                (
                    point.distance_squared(at + *direction * v),
                    DVec2::new(uv.x, v),
                )
            }
            Surface::Revolution { frame, .. } => {
                let (from, to) = (frame.local(at), frame.local(point));
                let angle = from
                    .truncate()
                    .perp_dot(to.truncate())
                    .atan2(from.truncate().dot(to.truncate()));
                (
                    meridian(from).distance_squared(meridian(to)),
                    DVec2::new(angle, uv.y),
                )
            }
            _ => (at.distance_squared(point), uv),
        }
    }
}

/// The radius and height of a point in an axis's frame.
fn meridian(local: DVec3) -> DVec2 {
    DVec2::new(local.truncate().length(), local.z)
}

fn transposed(surface: &Surface) -> Option<Surface> {
    match surface {
        Surface::Spline(spline) => Some(Surface::Spline(spline.transposed())),
        Surface::Offset { basis, distance } => {
            Some(Surface::offset(Arc::new(transposed(basis)?), -distance))
        }
        _ => None,
    }
}

/// The sides of a finite rectangle that holds the face, and whether the normal is in doubt.
fn sides(surface: &Surface, probes: &[DVec3], extent: Bounds) -> (Sides, bool) {
    let offset = match surface {
        Surface::Offset { distance, .. } => distance.abs(),
        _ => 0.0,
    };
    let (centre, size) = (extent.centre(), extent.diagonal() + offset);
    let mut sides = Sides {
        domain: surface.domain(),
        periodic: [false; 2],
        endless: [false; 2],
        poles: Vec::new(),
    };
    let mut doubtful = false;
    let mut poles = Vec::new();
    match surface.basis() {
        Surface::Extrusion { curve, direction } => {
            let u = extrusion_window(curve, *direction, centre, size);
            let heights = curve
                .breaks(u)
                .into_iter()
                .map(|t| (centre - curve.point(t)).dot(*direction).abs());
            let height = 2.0 * (heights.fold(0.0, f64::max) / direction.length() + size)
                / direction.length();
            sides.domain = [u, [-height, height]];
            sides.periodic[0] = curve.period().is_some();
            sides.endless = [true; 2];
        }
        Surface::Revolution { curve, frame } => {
            let local = frame.local(centre);
            let window = curve.window(
                frame.origin + frame.z * local.z,
                2.0 * (meridian(local).x + size),
            );
            let crossings = axis_crossings(curve, frame, window);
            let v;
            (v, doubtful) = sheet(curve, frame, window, &crossings, probes);
            sides.domain[1] = v;
            sides.periodic = [true, crossings.is_empty() && curve.period().is_some()];
            let on_axis = |end: usize| curve.period().is_some() || crossings.contains(&v[end]);
            poles.extend(
                (0..2)
                    .filter(|&end| !crossings.is_empty() && on_axis(end))
                    .map(|end| (1, end)),
            );
            sides.endless = [0, 1].map(|end| !on_axis(end) && curve.domain()[end].is_infinite());
        }
        Surface::Spline(spline) if has_four_corners(spline) => {}
        basis => {
            for axis in 0..2 {
                let across = steps(sides.domain[1 - axis], 5);
                let line = |at: f64| -> Vec<DVec3> {
                    let at = lerp(sides.domain[axis], at);
                    across
                        .clone()
                        .map(|other| basis.point(parameters(axis, at, other)))
                        .collect()
                };
                let lines = [0.0, 0.47, 1.0].map(line);
                let apart = |a: usize, b: usize| {
                    lines[a]
                        .iter()
                        .zip(&lines[b])
                        .map(|(p, q)| p.distance(*q))
                        .fold(0.0, f64::max)
                };
                let size = |k: usize| lines[k].iter().copied().collect::<Bounds>().diagonal();
                let collapsed = [0, 2].map(|k| size(k) < COINCIDENT * size(1));
                poles.extend((0..2).filter(|&end| collapsed[end]).map(|end| (axis, end)));
                sides.periodic[axis] =
                    collapsed == [false; 2] && apart(0, 2) < COINCIDENT * apart(0, 1);
            }
        }
    }
    let unplaced = |(axis, end)| Pole {
        axis,
        end,
        point: DVec3::ZERO,
    };
    let poles = poles.into_iter().map(unplaced).collect();
    (Sides { poles, ..sides }, doubtful)
}

/// Whether each corner is so far from the next that no side can be a point, or meet another.
fn has_four_corners(spline: &SplineSurface) -> bool {
    let [u, v] = spline.knots().each_ref().map(Knots::domain);
    let corners =
        [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| spline.eval(DVec2::new(u[i], v[j])).point);
    let size = spline.control_points().collect::<Bounds>().diagonal();
    (0..4).all(|k| corners[k].distance(corners[(k + 1) % 4]) > COINCIDENT * size)
}

/// The pair with `at` in place `axis`.
pub(crate) fn parameters(axis: usize, at: f64, other: f64) -> DVec2 {
    if axis == 0 {
        DVec2::new(at, other)
    } else {
        DVec2::new(other, at)
    }
}

/// The part of a curve whose extrusion passes within `size` of `centre`.
fn extrusion_window(curve: &Curve, direction: DVec3, centre: DVec3, size: f64) -> [f64; 2] {
    let (start, slope) = curve.eval(0.0);
    let obliquity = slope
        .normalize_or_zero()
        .cross(direction.normalize_or_zero())
        .length()
        .max(1e-3);
    let aside = (centre - start).reject_from(direction).length();
    curve.window(start, 2.0 * (aside + size) / obliquity)
}

/// The parameters, ascending, at which a profile meets the axis.
fn axis_crossings(curve: &Curve, frame: &Frame, window: [f64; 2]) -> Vec<f64> {
    let mut minima = Vec::new();
    let approach = |point: DVec3, slope: DVec3| frame.radial(point - frame.origin).dot(slope);
    curve.minima(window, approach, |t, point| {
        minima.push((t, meridian(frame.local(point)).x))
    });
    let radius = |t: f64| meridian(frame.local(curve.point(t))).x;
    let widest = steps(window, 7).map(radius).fold(0.0, f64::max);
    let resolution = COINCIDENT * (window[1] - window[0]);
    minima.retain(|&(_, radius)| radius < 0.1 * COINCIDENT * widest);
    minima.order_by(|a, b| a.0.total_cmp(&b.0));
    let snapped = |t: f64| {
        window
            .into_iter()
            .find(|end| (end - t).abs() < resolution)
            .unwrap_or(t)
    };
    let groups = minima.chunk_by(|a, b| b.0 - a.0 < resolution);
    groups
        .filter_map(|group| group.iter().min_by(|a, b| a.1.total_cmp(&b.1)))
        .map(|&(t, _)| snapped(t))
        .collect()
}

/// The range between crossings of the axis that the probes lie on, and whether another,
/// which has the opposite normal, fits as well.
fn sheet(
    curve: &Curve,
    frame: &Frame,
    window: [f64; 2],
    crossings: &[f64],
    probes: &[DVec3],
) -> ([f64; 2], bool) {
    let mut cuts = crossings.to_vec();
    match (curve.period(), crossings.first()) {
        (Some(period), Some(first)) => cuts.push(first + period),
        _ => cuts.extend(window),
    }
    cuts.sort_by(f64::total_cmp);
    cuts.dedup_by(|a, b| (*a - *b).abs() < COINCIDENT * (window[1] - window[0]));
    if cuts.len() <= 2 {
        return (intervals(&cuts).next().unwrap_or(window), false);
    }
    let misfit = |range: [f64; 2]| -> f64 {
        let line: Vec<DVec2> = steps(range, 128)
            .map(|t| meridian(frame.local(curve.point(t))))
            .collect();
        let distance = |probe: &DVec3| {
            let probe = meridian(frame.local(*probe));
            let to_chord = |pair: &[DVec2]| {
                let chord = pair[1] - pair[0];
                let along = clamp(
                    (probe - pair[0]).dot(chord) / chord.length_squared(),
                    [0.0, 1.0],
                );
                probe.distance(pair[0] + chord * along)
            };
            line.windows(2).map(to_chord).fold(f64::INFINITY, f64::min)
        };
        probes.iter().take(32).map(distance).sum()
    };
    let mut ranked: Vec<_> = intervals(&cuts)
        .map(|range| (misfit(range), range))
        .collect();
    ranked.order_by(|a, b| a.0.total_cmp(&b.0));
    let size = curve.point(cuts[0]).distance(curve.point(cuts[1]));
    (ranked[0].1, ranked[1].0 - ranked[0].0 < COINCIDENT * size)
}
