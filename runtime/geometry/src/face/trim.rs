//! Questions about points and a trimmed face.

use glam::{DAffine3, DVec2, DVec3};

use super::chart::{Form, Profile};
use super::outline::{Chord, Outline};
use super::region::Region;
use super::trace::{Path, hull};
use crate::numeric::{clamp, intervals, lerp, step_count, steps};
use crate::{Bounds, Surface};

/// A monotone interval of a piece of a path.
#[derive(Debug, Clone, Copy)]
struct Part {
    path: usize,
    piece: usize,
    interval: [f64; 2],
}

/// A region that is ready to say what lies in it.
#[derive(Debug)]
pub(crate) struct Trim {
    pub region: Region,
    /// A box in parameter space that holds the face.
    pub hull: [DVec2; 2],
    outline: Outline<Part>,
}

impl Trim {
    pub fn new(mut region: Region) -> Self {
        region.paths.retain(|path| path.weight != 0);
        let mut chords = Vec::new();
        for (p, path) in region.paths.iter().enumerate() {
            for (k, piece) in path.pieces.iter().enumerate() {
                let at = |s: f64| {
                    if s == -1.0 {
                        piece.start
                    } else if s == 1.0 {
                        piece.end
                    } else {
                        piece.eval(s).0
                    }
                };
                chords.extend(intervals(&piece.monotone(0)).map(|interval| Chord {
                    from: at(interval[0]),
                    to: at(interval[1]),
                    weight: path.weight,
                    data: Part {
                        path: p,
                        piece: k,
                        interval,
                    },
                }));
            }
        }
        let sides = &region.chart.sides;
        let [mut low, mut high] = hull(region.paths.iter().map(Path::hull));
        for axis in 0..2 {
            if sides.periodic[axis] {
                high[axis] = high[axis].min(low[axis] + sides.periods()[axis]);
            } else {
                [low[axis], high[axis]] =
                    [low[axis], high[axis]].map(|at| clamp(at, sides.domain[axis]));
            }
        }
        Self {
            outline: Outline::new(chords, sides.periods()),
            hull: [low, high],
            region,
        }
    }

    pub fn contains(&self, uv: DVec2) -> bool {
        if self.region.paths.is_empty() {
            return false;
        }
        // Points tend to lie exactly on seams and poles; a hair's breadth away they do not.
        let [low, high] = self.hull;
        let nudge = (high - low) * DVec2::new(1.37e-11, 0.71e-11);
        let uv = uv + DVec2::select(uv.cmplt(low.midpoint(high)), nudge, -nudge);
        let height = |chord: &Chord<Part>, u: f64| {
            let piece = &self.region.paths[chord.data.path].pieces[chord.data.piece];
            let [low, high] = piece.hull();
            let clear = !self.region.chart.sides.periodic[1] && (uv.y < low.y || uv.y > high.y);
            if clear || piece.degree() == 1 {
                chord.height(u)
            } else {
                piece.eval(piece.solve(0, u, chord.data.interval)).0.y
            }
        };
        self.outline.winding(uv, height) > 0
    }

    /// The face's normal.
    pub fn normal(&self, uv: DVec2) -> DVec3 {
        let normal = self.region.chart.normal(uv);
        if self.region.agrees { normal } else { -normal }
    }

    /// The nearest of the points inside the face at which the distance to `point` is
    /// stationary, and whether no point of the surface is nearer.
    pub fn foot(&self, point: DVec3) -> Option<(DVec3, bool)> {
        let chart = &self.region.chart;
        let Form::Free(free) = &chart.form else {
            let uv = chart.locate(point);
            return self.contains(uv).then(|| (chart.jet(uv).point, true));
        };
        let on_surface = 1e-6 * chart.extent.diagonal();
        let mut best: Option<(DVec3, f64)> = None;
        for foot in free.feet(&chart.sides, point) {
            if best.is_none_or(|best| foot.distance < best.1) && self.contains(foot.uv) {
                best = Some((foot.jet.point, foot.distance));
                if foot.distance < on_surface {
                    break;
                }
            }
        }
        best.map(|(foot, distance)| (foot, distance < on_surface))
    }

    /// Parameters inside the face, about `spacing` apart; at least one unless it has no area.
    pub fn samples(&self, spacing: f64) -> Vec<DVec2> {
        const MAX_PER_SIDE: usize = 1024;
        let [low, high] = self.hull;
        let at = |fraction: DVec2| low + (high - low) * fraction;
        let length = |direction: DVec2, across: f64| -> f64 {
            let line: Vec<DVec3> = steps([0.0, 1.0], 12)
                .map(|along| {
                    self.region
                        .chart
                        .jet(at(direction * along + (1.0 - direction) * across))
                        .point
                })
                .collect();
            line.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
        };
        let centres = |count: usize| (0..count).map(move |k| (k as f64 + 0.5) / count as f64);
        let rows = step_count(length(DVec2::Y, 0.5), spacing, MAX_PER_SIDE);
        let row = |v: f64| {
            centres(step_count(length(DVec2::X, v), spacing, MAX_PER_SIDE))
                .map(move |u| at(DVec2::new(u, v)))
        };
        // Away from the boundary, where the answer would hang on rounding.
        let margin = (high - low) * 1e-4;
        let clear = |uv: &DVec2| {
            [DVec2::ZERO, DVec2::X, DVec2::Y, -DVec2::X, -DVec2::Y]
                .iter()
                .all(|side| self.contains(*uv + *side * margin))
        };
        let mut samples: Vec<DVec2> = centres(rows).flat_map(row).filter(clear).collect();
        if samples.is_empty() {
            samples.extend(self.inner_point());
        }
        samples
    }

    /// The middle of the longest run inside the face along a few lines of constant u.
    fn inner_point(&self) -> Option<DVec2> {
        let [low, high] = self.hull;
        let period = self.region.chart.sides.periods().y;
        let mut runs = Vec::new();
        for u in [0.503, 0.291, 0.717, 0.097, 0.911].map(|at| lerp([low.x, high.x], at)) {
            let heights = std::cell::RefCell::new(vec![low.y, high.y]);
            self.outline.winding(DVec2::new(u, low.y), |chord, u| {
                let piece = &self.region.paths[chord.data.path].pieces[chord.data.piece];
                let v = piece.eval(piece.solve(0, u, chord.data.interval)).0.y;
                heights.borrow_mut().push(if period > 0.0 {
                    low.y + (v - low.y).rem_euclid(period)
                } else {
                    v
                });
                v
            });
            let mut heights = heights.into_inner();
            heights.sort_by(f64::total_cmp);
            runs.extend(
                intervals(&heights).map(|run| (run[1] - run[0], DVec2::new(u, lerp(run, 0.5)))),
            );
        }
        runs.sort_by(|a, b| b.0.total_cmp(&a.0));
        runs.into_iter()
            .map(|(_, uv)| uv)
            .find(|uv| self.contains(*uv))
    }

    /// Grows `bounds`, which holds the edges already, by what bulges beyond them.
    pub fn add_bulges(&self, placement: &DAffine3, bounds: &mut Bounds) {
        let chart = &self.region.chart;
        let rows = placement.matrix3.transpose();
        let directions = [0, 1, 2]
            .map(|axis| rows.col(axis))
            .into_iter()
            .flat_map(|row| [row, -row]);
        let mut peaks = Vec::new();
        match &chart.form {
            Form::Plane(_) => {}
            Form::Turned(frame, Profile::Arc { .. }) => peaks.extend(directions.map(|direction| {
                let local = frame.local(frame.origin + direction);
                DVec2::new(
                    local.y.atan2(local.x),
                    local.z.atan2(local.truncate().length()),
                )
            })),
            Form::Turned(..) => {}
            Form::Free(_) => self.free_peaks(directions, &mut peaks),
        }
        let in_domain =
            |uv: &DVec2| chart.sides.periodic[1] || clamp(uv.y, chart.sides.domain[1]) == uv.y;
        for uv in peaks.into_iter().filter(in_domain) {
            let point = placement.transform_point3(chart.jet(uv).point);
            if bounds.distance(point) > 0.0 && self.contains(uv) {
                bounds.add(point);
            }
        }
        for path in self
            .region
            .paths
            .iter()
            .filter(|path| path.of_loop.is_none())
        {
            for piece in &path.pieces {
                let side = steps([-1.0, 1.0], 64)
                    .map(|s| piece.eval(s).0)
                    .filter(|uv| self.contains(*uv));
                side.for_each(|uv| bounds.add(placement.transform_point3(chart.jet(uv).point)));
            }
        }
    }

    /// Climbs from each node of a grid that is higher than its neighbours.
    fn free_peaks(&self, directions: impl Iterator<Item = DVec3>, peaks: &mut Vec<DVec2>) {
        let chart = &self.region.chart;
        let [low, high] = self.hull;
        let [us, vs] = [0, 1].map(|axis| {
            let breaks = chart.breaks(axis, [low[axis], high[axis]]);
            let each = (8 / (breaks.len() - 1)).max(2);
            let inner = intervals(&breaks).flat_map(|span| steps(span, each).skip(1));
            [low[axis]].into_iter().chain(inner).collect::<Vec<f64>>()
        });
        let points: Vec<DVec3> = us
            .iter()
            .flat_map(|&u| vs.iter().map(move |&v| chart.jet(DVec2::new(u, v)).point))
            .collect();
        let around = |k: usize, count: usize| k.saturating_sub(1)..=(k + 1).min(count - 1);
        for direction in directions {
            let height = |i: usize, j: usize| points[i * vs.len() + j].dot(direction);
            let mut summits: Vec<(usize, usize)> = (0..us.len())
                .flat_map(|i| (0..vs.len()).map(move |j| (i, j)))
                .collect();
            summits.retain(|&(i, j)| {
                around(i, us.len())
                    .all(|a| around(j, vs.len()).all(|b| height(a, b) <= height(i, j)))
            });
            summits.sort_by(|a, b| height(b.0, b.1).total_cmp(&height(a.0, a.1)));
            peaks.extend(summits.into_iter().take(8).map(|(i, j)| {
                let cell = |lines: &[f64], k| {
                    lines[*around(k, lines.len()).end()] - lines[*around(k, lines.len()).start()]
                };
                self.climb(
                    direction,
                    DVec2::new(us[i], vs[j]),
                    DVec2::new(cell(&us, i), cell(&vs, j)),
                )
            }));
        }
    }

    /// The local maximum of the height along `direction`, by Newton's method with a
    /// difference Hessian where the surface is concave, and by steepest ascent elsewhere.
    fn climb(&self, direction: DVec3, mut uv: DVec2, cell: DVec2) -> DVec2 {
        let chart = &self.region.chart;
        let periodic = glam::BVec2::from(chart.sides.periodic);
        let kept = |uv: DVec2| DVec2::select(periodic, uv, uv.max(self.hull[0]).min(self.hull[1]));
        let eval = |uv: DVec2| {
            let jet = chart.jet(uv);
            (
                jet.point.dot(direction),
                DVec2::new(jet.du.dot(direction), jet.dv.dot(direction)) * cell,
            )
        };
        let (mut height, mut slope) = eval(uv);
        for _ in 0..24 {
            const PROBE: f64 = 1e-5;
            let [along_u, along_v] =
                [DVec2::X, DVec2::Y].map(|axis| (eval(uv + axis * cell * PROBE).1 - slope) / PROBE);
            let hessian = glam::DMat2::from_cols(along_u, along_v);
            let concave = along_u.x < 0.0 && hessian.determinant() > 0.0;
            let step = if concave {
                -(hessian.inverse() * slope)
            } else {
                slope.normalize_or_zero() * 0.25
            }
            .clamp_length_max(0.5);
            let trials = (0..6)
                .map(|k| kept(uv + step * cell * 0.25_f64.powi(k)))
                .filter(|trial| *trial != uv);
            let Some((next, higher)) = trials
                .map(|trial| (trial, eval(trial)))
                .find(|(_, at)| at.0 > height)
            else {
                break;
            };
            let moved = ((next - uv) / cell).length();
            (uv, (height, slope)) = (next, higher);
            if moved < 1e-6 {
                break;
            }
        }
        uv
    }
}

/// Whether a face on this surface may reach outside `bounds`, which holds its edges.
pub(super) fn may_bulge(surface: &Surface, placement: &DAffine3, bounds: &Bounds) -> bool {
    let outside = |point: DVec3| bounds.distance(placement.transform_point3(point)) > 0.0;
    let ball = |centre: DVec3, radius: f64| {
        let rows = placement.matrix3.transpose();
        (0..3)
            .map(|axis| rows.col(axis).normalize_or_zero() * radius)
            .any(|arm| outside(centre + arm) || outside(centre - arm))
    };
    match surface {
        Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Extrusion { .. } => false,
        Surface::Cone {
            frame,
            radius,
            semi_angle,
        } => outside(frame.origin - frame.z * (radius / semi_angle.tan())),
        Surface::Sphere { frame, radius } => ball(frame.origin, *radius),
        Surface::Torus {
            frame,
            major,
            minor,
        } => ball(frame.origin, major.abs() + minor.abs()),
        Surface::Spline(spline) => spline.control_points().any(outside),
        Surface::Revolution { .. } | Surface::Offset { .. } => true,
    }
}
