//! A grid over a face in which each cell is nearly flat.
//!
//! Triangulating in cell coordinates, not in parameters or lengths, gives triangles that are
//! long where the surface is straight and short where it bends.

use glam::{DVec2, DVec3};

use crate::face::chart::{Chart, ChartKind, Profile};
use crate::face::freeform::parameters;
use crate::numeric::{inside, intervals, lerp, step_count, steps};

/// The most cells along an edge or a side of a face.
const MAX_CELLS: usize = 1024;

/// Parameters from the first break to the last, between which each of some `directions`
/// turns by at most `angle`, and one at each corner.
pub(crate) fn divide<const N: usize>(
    breaks: &[f64],
    samples: usize,
    angle: f64,
    directions: impl Fn(f64) -> [DVec3; N],
) -> Vec<f64> {
    let mut cuts = vec![breaks[0]];
    // Parameters since the last corner, with the angle turned up to each.
    let mut run = vec![(breaks[0], 0.0)];
    let mut previous = [DVec3::ZERO; N];
    for span in intervals(breaks) {
        for (k, t) in inside(span, samples + 1).enumerate() {
            let mut turn = 0.0_f64;
            for (before, now) in previous.iter_mut().zip(directions(t)) {
                if let Some(now) = now.try_normalize() {
                    // The chord of a small angle is the angle.
                    turn = if *before == DVec3::ZERO {
                        turn
                    } else {
                        turn.max(before.distance(now))
                    };
                    *before = now;
                }
            }
            let turned = run[run.len() - 1].1;
            if k == 0 && turn > 0.25 * angle {
                share_out(&run, angle, span[0], &mut cuts);
                run = vec![(span[0], 0.0)];
            } else {
                run.push((t, turned + turn));
            }
        }
    }
    share_out(&run, angle, breaks[breaks.len() - 1], &mut cuts);
    cuts
}

/// Adds cuts at equal angles along a run, and its end.
fn share_out(run: &[(f64, f64)], angle: f64, end: f64, cuts: &mut Vec<f64>) {
    let (start, total) = (run[0].0, run[run.len() - 1].1);
    // A little weight on the parameter keeps a long, nearly straight part from being one
    // chord together with a tight bend at its end.
    let position = |&(t, turned): &(f64, f64)| turned + 0.25 * total * (t - start) / (end - start);
    let count = step_count(1.25 * total, angle, MAX_CELLS);
    for target in steps([0.0, 1.25 * total], count).skip(1).take(count - 1) {
        let k = run
            .partition_point(|sample| position(sample) < target)
            .clamp(1, run.len() - 1);
        let (before, after) = (position(&run[k - 1]), position(&run[k]));
        cuts.push(lerp(
            [run[k - 1].0, run[k].0],
            (target - before) / (after - before),
        ));
    }
    cuts.push(end);
}

/// The grid lines across one parameter.
pub(super) struct Axis {
    lines: Vec<f64>,
    /// Whether the lines span one period, and repeat beyond it.
    pub wraps: bool,
}

impl Axis {
    pub fn cells(&self) -> usize {
        self.lines.len() - 1
    }

    fn span(&self) -> f64 {
        self.lines[self.cells()] - self.lines[0]
    }

    fn to_cells(&self, value: f64) -> f64 {
        let turns = if self.wraps {
            ((value - self.lines[0]) / self.span()).floor()
        } else {
            0.0
        };
        let value = value - turns * self.span();
        let k = self.lines[1..self.cells()].partition_point(|&line| line <= value);
        turns * self.cells() as f64
            + k as f64
            + (value - self.lines[k]) / (self.lines[k + 1] - self.lines[k])
    }

    fn to_parameter(&self, cells: f64) -> f64 {
        let k = (cells as usize).min(self.cells() - 1);
        lerp([self.lines[k], self.lines[k + 1]], cells - k as f64)
    }
}

pub(super) struct Grid {
    pub axes: [Axis; 2],
}

impl Grid {
    /// A grid over the box `hull`, or over one period from its lower corner where that is less.
    pub fn new(chart: &Chart, [low, high]: [DVec2; 2], angle: f64) -> Self {
        let periods = chart.sides.periods();
        let wraps =
            [0, 1].map(|k| periods[k] > 0.0 && high[k] - low[k] > periods[k] * (1.0 - 1e-4));
        let ranges = [0, 1].map(|k| {
            [
                low[k],
                if wraps[k] {
                    low[k] + periods[k]
                } else {
                    high[k]
                },
            ]
        });
        let axis = |k: usize| {
            let even = |count| steps(ranges[k], count).collect();
            let mut lines: Vec<f64> = match (&chart.form, k) {
                (ChartKind::Plane(_), _) => vec![low[k], low[k] + (high - low).max_element()],
                (ChartKind::Turned(_, profile @ Profile::Line { .. }), 1) => {
                    let [a, b] = ranges[1].map(|v| profile.eval(v).0.x.abs());
                    even(step_count((a - b) / a.max(b), 0.34, 3))
                }
                (ChartKind::Turned(..), _) => {
                    even(step_count(ranges[k][1] - ranges[k][0], angle, MAX_CELLS))
                }
                (ChartKind::Free(_), _) => free_lines(chart, k, ranges, angle),
            };
            lines.dedup_by(|next, kept| *next <= *kept);
            if lines.len() < 2 {
                lines = vec![low[k], low[k] + 1.0];
            }
            Axis {
                lines,
                wraps: wraps[k],
            }
        };
        Self {
            axes: [axis(0), axis(1)],
        }
    }

    pub fn size(&self) -> DVec2 {
        DVec2::from(self.axes.each_ref().map(|axis| axis.cells() as f64))
    }

    /// The size in each direction that wraps, and zero in the others.
    pub fn periods(&self) -> DVec2 {
        DVec2::select(
            self.axes.each_ref().map(|axis| axis.wraps).into(),
            self.size(),
            DVec2::ZERO,
        )
    }

    pub fn to_cells(&self, uv: DVec2) -> DVec2 {
        DVec2::new(self.axes[0].to_cells(uv.x), self.axes[1].to_cells(uv.y))
    }

    pub fn to_parameters(&self, cells: DVec2) -> DVec2 {
        DVec2::new(
            self.axes[0].to_parameter(cells.x),
            self.axes[1].to_parameter(cells.y),
        )
    }
}

/// Lines at which the tangent and the normal have turned by `angle` along any of three
/// curves across the face.
fn free_lines(chart: &Chart, axis: usize, ranges: [[f64; 2]; 2], angle: f64) -> Vec<f64> {
    let breaks = chart.breaks(axis, ranges[axis]);
    let directions = |at: f64| -> [DVec3; 6] {
        let jets = [0.08, 0.5, 0.92]
            .map(|across| chart.jet(parameters(axis, at, lerp(ranges[1 - axis], across))));
        // Right at a pole or a cusp the directions are noise.
        let sound = |jet: &crate::surface::Jet| {
            let speeds = DVec2::new(
                jet.du.length() * (ranges[0][1] - ranges[0][0]),
                jet.dv.length() * (ranges[1][1] - ranges[1][0]),
            );
            speeds.min_element() > 1e-5 * speeds.max_element()
        };
        std::array::from_fn(|k| match &jets[k / 2] {
            jet if !sound(jet) => DVec3::ZERO,
            jet if k % 2 == 0 => jet.du.cross(jet.dv),
            jet => [jet.du, jet.dv][axis],
        })
    };
    divide(&breaks, (12 / breaks.len()).max(1), angle, directions)
}
