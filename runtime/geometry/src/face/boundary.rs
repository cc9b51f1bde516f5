//! Decides which part of a surface a face's loops bound.
//!
//! Exporters leave out seams and degenerate edges and get flags wrong, so only two things
//! are relied on: where the loops lie, and, where both sides of them are finite, which
//! way they run.

use glam::DVec2;
use stepwright_slices::Order;

use super::Face;
use super::chart::Chart;
use super::integrate::Integrator;
use super::moments::Moments;
use super::outline::{Chord, Outline};
use super::piece::{Piece, Source};
use super::region::Outcome;
use super::second_moments::Cubics;
use super::trace::{Path, hull};
use crate::numeric::{intervals, steps};

pub(super) const UNBOUNDED: &str = "has loops that leave it unbounded";

/// Paths with their integrals, while their weights are settled.
pub(super) struct Boundary<'c> {
    pub chart: &'c Chart,
    pub integrator: Integrator<'c>,
    pub paths: Vec<Path>,
    pub parts: Vec<Moments>,
    pub base: f64,
}

impl Boundary<'_> {
    pub fn total(&self) -> Moments {
        let mut sum = Moments::ZERO;
        for (path, part) in self.paths.iter().zip(&self.parts) {
            sum += *part * f64::from(path.weight);
        }
        sum
    }

    /// The same for the moments of the third order, times `sign`.
    pub fn total_cubics(&self, sign: f64) -> Cubics {
        let mut sum = Cubics::default();
        for (path, part) in self.paths.iter().zip(&self.integrator.cubics) {
            sum.add(part, sign * f64::from(path.weight));
        }
        sum
    }

    fn net_turns(&self) -> i32 {
        self.paths
            .iter()
            .map(|path| path.turns[0] * path.weight)
            .sum()
    }

    /// Adds the line of constant `v` across the surface, run towards greater u.
    fn add_side(&mut self, v: f64, weight: i32) {
        let corners: Vec<f64> = steps(self.chart.sides.domain[0], 4).collect();
        let piece = |[from, to]: [f64; 2]| {
            Piece::line(DVec2::new(from, v), DVec2::new(to, v), Source::Link)
        };
        let path = Path {
            pieces: intervals(&corners).map(piece).collect(),
            turns: [1, 0],
            of_loop: None,
            weight,
            area: 0.0,
        };
        self.parts.push(self.integrator.path(&path));
        self.paths.push(path);
    }

    /// On a sphere or a torus the paths fix the area only up to a multiple of the whole
    /// surface's, and just one such value lies between none and all of it.
    pub fn close_on_closed_surface(&mut self, face: &Face, sliver: f64) -> Outcome<()> {
        let sides = &self.chart.sides;
        let wraps = self.paths.iter().any(|path| path.turns != [0; 2]);
        if !wraps && !self.chart.doubtful && self.total().area > sliver {
            return Ok(());
        }
        let loops = self.paths.len();
        let [bottom, top] = if sides.periodic[1] {
            [self.base, self.base + sides.periods().y]
        } else {
            sides.domain[1]
        };
        self.add_side(bottom, -self.net_turns());
        self.add_side(top, 0);
        let (area, whole) = (
            self.total().area,
            self.parts[loops].area - self.parts[loops + 1].area,
        );
        if !(whole > 0.0 && area.abs() < 16.0 * whole) {
            return Err("lies on a surface that has no area".into());
        }
        let nearest = (area / whole).round();
        let missing = if (area - nearest * whole).abs() > sliver + 1e-9 * whole {
            -(area / whole).floor() as i32
        } else {
            // The loops are seams of the whole surface, or the two sides of a sliver.
            i32::from(
                self.paths[..loops].is_empty()
                    || self.goes_all_round(face, loops)
                    || area > 0.5 * whole && !wraps,
            ) - nearest as i32
        };
        self.add_wholes(missing);
        let share = area / whole + f64::from(missing);
        if (1e-9..1.0 - 1e-9).contains(&share) && self.is_inside_out(face, share, whole) {
            self.paths
                .iter_mut()
                .for_each(|path| path.weight = -path.weight);
            self.add_wholes(1);
        }
        Ok(())
    }

    /// Counts the whole of a closed surface some more times, by the last two paths.
    fn add_wholes(&mut self, times: i32) {
        if let [.., bottom, top] = &mut self.paths[..] {
            bottom.weight += times;
            top.weight -= times;
        }
    }

    /// Whether the face is evidently the rest of the closed surface, and not the `share`
    /// of it that is on the left of its loops.
    fn is_inside_out(&self, face: &Face, share: f64, whole: f64) -> bool {
        let loops = self.paths.len() - 2;
        // A seam has the face on both sides.
        if let Some(seam) = self.point_on_seam(face) {
            let chords = self.paths.iter().flat_map(|path| chords(path, 0));
            let outline = Outline::new(chords.collect(), self.chart.sides.periods());
            let [u, v] = self.chart.sides.domain;
            let aside = DVec2::new(u[1] - u[0], v[1] - v[0]) * DVec2::new(1.3e-5, 0.7e-5);
            return [seam + aside, seam - aside]
                .iter()
                .all(|uv| outline.winding(*uv, Chord::height) <= 0);
        }
        // A face is connected, so on a sphere the regions on the right of its loops do not overlap.
        if loops > 1 && !self.chart.sides.periodic[1] {
            let on_left = |k: usize| {
                let area =
                    self.parts[k].area - f64::from(self.paths[k].turns[0]) * self.parts[loops].area;
                (area * f64::from(self.paths[k].weight) / whole).rem_euclid(1.0)
            };
            return (0..loops).map(on_left).sum::<f64>() < 1.0;
        }
        self.chart.doubtful && share > 0.5
    }

    fn point_on_seam(&self, face: &Face) -> Option<DVec2> {
        let seams = face.seams();
        self.paths.iter().find_map(|path| {
            let coedges = &face.loops[path.of_loop?].coedges;
            let on_seam = |piece: &&Piece| {
                matches!(piece.source, Source::Edge { coedge, .. } if seams.contains(&coedges[coedge].edge.identity()))
            };
            path.pieces.iter().find(on_seam).map(|piece| piece.eval(0.0).0)
        })
    }

    /// Whether loops that enclose next to nothing are seams, and so leave the whole surface.
    fn goes_all_round(&self, face: &Face, loops: usize) -> bool {
        let [low, high] = hull(self.paths[..loops].iter().map(Path::hull));
        let [bottom, top] = self.chart.sides.domain[1];
        let seams = face.seams();
        high.y - low.y > 0.999 * (top - bottom)
            || face.edges().all(|edge| seams.contains(&edge.identity()))
    }

    /// Elsewhere the position of the paths decides, and one that runs the wrong way is reversed.
    pub fn close_on_open_surface(&mut self) -> Outcome<()> {
        let sides = &self.chart.sides;
        let [bottom, top] = sides.domain[1];
        if self.paths.is_empty() {
            self.add_domain();
            return Ok(());
        }
        let (mut rings, mut islands): (Vec<usize>, Vec<usize>) =
            (0..self.paths.len()).partition(|&k| self.paths[k].turns[0] != 0);
        // A ring's integral grows with its height above the base.
        let height = |k: usize| -self.parts[k].area * f64::from(self.paths[k].turns[0]);
        rings.order_by(|&a, &b| height(a).total_cmp(&height(b)));
        let poles = [sides.has_pole(1, 0), sides.has_pole(1, 1)];
        let face_is_below = |path: &Path| path.turns[0] * path.weight < 0;
        let mut below = rings.len() % 2 == 1
            && if poles == [false; 2] {
                face_is_below(&self.paths[rings[0]])
            } else {
                poles[0]
            };
        for &k in &rings {
            self.paths[k].weight = self.paths[k].turns[0] * if below { -1 } else { 1 };
            below = !below;
        }
        if let net @ (1 | -1) = self.net_turns() {
            if sides.endless[usize::from(net > 0)] {
                return Err(UNBOUNDED.into());
            }
            self.add_side(if net > 0 { top } else { bottom }, -net);
        }

        islands.order_by(|&a, &b| {
            self.parts[b]
                .area
                .abs()
                .total_cmp(&self.parts[a].area.abs())
        });
        let encloses = |k: usize| self.parts[k].area * f64::from(self.paths[k].weight) > 0.0;
        let outer = usize::from(rings.is_empty());
        if islands
            .iter()
            .enumerate()
            .any(|(rank, &k)| encloses(k) != (rank < outer))
        {
            self.orient_by_nesting(&islands);
        }
        Ok(())
    }

    /// Makes each path in turn, the largest first, a hole if it lies in the face so far.
    fn orient_by_nesting(&mut self, islands: &[usize]) {
        let chords = self
            .paths
            .iter()
            .enumerate()
            .flat_map(|(k, path)| chords(path, k));
        let outline = Outline::new(
            chords.map(|chord| Chord { weight: 1, ..chord }).collect(),
            self.chart.sides.periods(),
        );
        for &k in islands {
            let others = |chord: &Chord<usize>, u| {
                if chord.data == k {
                    f64::NEG_INFINITY
                } else {
                    chord.height(u)
                }
            };
            // A hole may touch the outer loop, so several of its points have a say.
            let pieces = self.paths[k]
                .pieces
                .iter()
                .filter(|piece| matches!(piece.source, Source::Edge { .. }));
            let votes: i32 = pieces
                .take(7)
                .map(|piece| {
                    if outline.winding(piece.eval(0.137).0, others) % 2 == 0 {
                        -1
                    } else {
                        1
                    }
                })
                .sum();
            self.paths[k].weight = if (self.parts[k].area > 0.0) == (votes < 0) {
                1
            } else {
                -1
            };
        }
    }

    /// Adds the sides of the whole parameter rectangle.
    fn add_domain(&mut self) {
        let [u, v] = self.chart.sides.domain;
        if self.chart.sides.periodic[0] {
            self.add_side(v[0], 1);
            return self.add_side(v[1], -1);
        }
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)].map(|(i, j)| DVec2::new(u[i], v[j]));
        let pieces = corners
            .windows(2)
            .map(|pair| Piece::line(pair[0], pair[1], Source::Link))
            .collect();
        let path = Path {
            pieces,
            turns: [0; 2],
            of_loop: None,
            weight: 1,
            area: 0.0,
        };
        self.parts.push(self.integrator.path(&path));
        self.paths.push(path);
    }
}

/// A polygon close to a path.
fn chords(path: &Path, data: usize) -> impl Iterator<Item = Chord<usize>> {
    path.pieces.iter().flat_map(move |piece| {
        let count = if piece.degree() == 1 { 1 } else { 32 };
        let at = move |k: usize| match k {
            0 => piece.start,
            _ if k == count => piece.end,
            _ => piece.eval(2.0 * k as f64 / count as f64 - 1.0).0,
        };
        (0..count).map(move |k| Chord {
            from: at(k),
            to: at(k + 1),
            weight: path.weight,
            data,
        })
    })
}
