//! Questions about points and a trimmed face.

use glam::{DVec2, DVec3};
use stepwright_slices::Order;

use super::chart::ChartKind;
use super::outline::{Chord, Outline};
use super::region::Region;
use crate::numeric::{intervals, lerp, step_count, steps};

/// A monotone interval of a piece of a path.
#[derive(Debug, Clone, Copy)]
struct Run {
    path: usize,
    piece: usize,
    interval: [f64; 2],
}

/// Some paths of a region, ready to say how often they go round a point.
#[derive(Debug)]
pub(crate) struct Fence(Outline<Run>);

impl Fence {
    pub fn new(region: &Region, paths: impl IntoIterator<Item = usize>) -> Self {
        let mut chords = Vec::new();
        for p in paths {
            let path = &region.paths[p];
            for (k, piece) in path.pieces.iter().enumerate() {
                let at = |s: f64| match s {
                    -1.0 => piece.start,
                    1.0 => piece.end,
                    _ => piece.eval(s).0,
                };
                chords.extend(intervals(&piece.monotone(0)).map(|interval| Chord {
                    from: at(interval[0]),
                    to: at(interval[1]),
                    weight: path.weight,
                    data: Run {
                        path: p,
                        piece: k,
                        interval,
                    },
                }));
            }
        }
        Self(Outline::new(chords, region.chart.sides.periods()))
    }

    pub fn winding(&self, region: &Region, uv: DVec2) -> i32 {
        let height = |chord: &Chord<Run>, u: f64| {
            let piece = &region.paths[chord.data.path].pieces[chord.data.piece];
            let [low, high] = piece.hull();
            let clear = !region.chart.sides.periodic[1] && (uv.y < low.y || uv.y > high.y);
            if clear || piece.degree() == 1 {
                chord.height(u)
            } else {
                piece.eval(piece.solve(0, u, chord.data.interval)).0.y
            }
        };
        self.0.winding(uv, height)
    }
}

/// A region that is ready to say what lies in it.
#[derive(Debug)]
pub(crate) struct Trim {
    pub region: Region,
    fence: Fence,
}

impl Trim {
    pub fn new(region: Region) -> Self {
        Self {
            fence: Fence::new(&region, 0..region.paths.len()),
            region,
        }
    }

    pub fn contains(&self, uv: DVec2) -> bool {
        if self.region.paths.is_empty() {
            return false;
        }
        // Points tend to lie exactly on seams and poles; a hair's breadth away they do not.
        let [low, high] = self.region.hull;
        let nudge = (high - low) * DVec2::new(1.37e-11, 0.71e-11);
        let uv = uv + DVec2::select(uv.cmplt(low.midpoint(high)), nudge, -nudge);
        self.fence.winding(&self.region, uv) > 0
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
        let ChartKind::Free(free) = &chart.form else {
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
        let [low, high] = self.region.hull;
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
        let [low, high] = self.region.hull;
        let period = self.region.chart.sides.periods().y;
        let mut runs = Vec::new();
        for u in [0.503, 0.291, 0.717, 0.097, 0.911].map(|at| lerp([low.x, high.x], at)) {
            let heights = std::cell::RefCell::new(vec![low.y, high.y]);
            self.fence.0.winding(DVec2::new(u, low.y), |chord, u| {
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
        runs.order_by(|a, b| b.0.total_cmp(&a.0));
        runs.into_iter()
            .map(|(_, uv)| uv)
            .find(|uv| self.contains(*uv))
    }
}
