//! Decides which part of a surface a face's loops bound, and integrates over it.
//!
//! Exporters leave out seams and degenerate edges and get flags wrong, so only two things
//! are relied on: where the loops lie, and, where both sides of them are finite, which
//! way they run.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

use super::Face;
use super::chart::Chart;
use super::integrate::Integrator;
use super::moments::Moments;
use super::outline::{Chord, Outline};
use super::piece::{Piece, Source};
use super::trace::{Path, Tracer, hull};
use crate::Curve;
use crate::numeric::{intervals, steps};

/// What is kept of a face once it is integrated.
#[derive(Debug, Clone)]
pub(crate) struct Summary {
    /// With the face's own normal.
    pub moments: Moments,
    pub origin: DVec3,
    /// The greatest distance of an edge from the surface or from the next edge.
    pub gap: f64,
    pub perimeter: f64,
    /// The loops that run with the face on their right.
    pub reversed_loops: Vec<usize>,
}

/// A face in parameter space.
#[derive(Debug)]
pub(crate) struct Region {
    pub chart: Chart,
    /// The face is where their weighted winding number is positive.
    pub paths: Vec<Path>,
    /// Whether the face's normal is the chart's.
    pub agrees: bool,
}

type Outcome<T> = Result<T, String>;

pub(crate) fn analyse(face: &Face) -> Outcome<(Region, Summary)> {
    let chart = Chart::new(&face.surface, &probes(face));
    let opening = widest_opening(face, chart.extent.diagonal())?;
    let agrees = face.same_sense != chart.reversed;
    let weight = if agrees { 1 } else { -1 };
    let mut tracer = Tracer::new(&chart);
    let mut paths: Vec<Path> = face
        .loops
        .iter()
        .enumerate()
        .filter_map(|(k, bound)| tracer.path(k, bound, weight))
        .collect();
    let (gap, perimeter) = (tracer.gap.max(opening), tracer.perimeter);
    if paths.is_empty() && face.edges().next().is_some() && !chart.sides.is_closed() {
        // Its edges have no length, so it has no area.
        let summary = Summary {
            moments: Moments::ZERO,
            origin: chart.extent.centre(),
            gap,
            perimeter,
            reversed_loops: Vec::new(),
        };
        return Ok((
            Region {
                chart,
                paths,
                agrees,
            },
            summary,
        ));
    }
    gather(&chart, &mut paths)?;

    let corners = if paths.is_empty() {
        whole_domain(&chart)?
    } else {
        hull(paths.iter().map(Path::hull))
    };
    if !(corners[1] - corners[0]).is_finite() {
        return Err("has coordinates that are not finite".into());
    }
    let base = paths
        .iter()
        .flat_map(|path| &path.pieces)
        .map(|piece| piece.start.y)
        .reduce(f64::min)
        .unwrap_or(corners[0].y);
    let mut integrator = Integrator::new(&chart, padded(&chart, corners), base);
    let parts = paths.iter().map(|path| integrator.path(path)).collect();
    let mut boundary = Boundary {
        chart: &chart,
        integrator,
        paths,
        parts,
        base,
    };
    if chart.sides.is_closed() {
        let sliver = perimeter * (2.0 * gap + 1e-9 * chart.extent.diagonal());
        boundary.close_on_closed_surface(face, sliver)?;
    } else {
        boundary.close_on_open_surface()?;
    }

    let frame = boundary.integrator.frame();
    let moments = boundary.total().rotated(frame.axes());
    if !(moments.area.is_finite() && moments.flux_moment.is_finite()) {
        return Err("has no finite area".into());
    }
    if moments.area < -perimeter * (gap + 1e-9 * chart.extent.diagonal()) {
        return Err("has loops that cross each other".into());
    }
    let paths = boundary.paths;
    let reversed_loops = paths
        .iter()
        .filter(|path| path.weight != weight)
        .filter_map(|path| path.of_loop)
        .collect();
    let moments = if agrees { moments } else { moments.flipped() };
    Ok((
        Region {
            chart,
            paths,
            agrees,
        },
        Summary {
            moments,
            origin: frame.origin,
            gap,
            perimeter,
            reversed_loops,
        },
    ))
}

/// Points spread along the boundary.
fn probes(face: &Face) -> Vec<DVec3> {
    let mut probes: Vec<DVec3> = face
        .loops
        .iter()
        .filter_map(|bound| Some(bound.vertex?.point))
        .collect();
    for coedge in face.loops.iter().flat_map(|bound| &bound.coedges) {
        probes.push(coedge.ends()[0].point);
        if !matches!(*coedge.edge.curve, Curve::Line { .. }) {
            probes.extend([0.33, 0.67].map(|at| coedge.edge.point_at(at)));
        }
    }
    probes
}

/// The greatest distance between the end of an edge and the start of the next.
fn widest_opening(face: &Face, size: f64) -> Outcome<f64> {
    let mut widest = 0.0_f64;
    for bound in &face.loops {
        for (coedge, next) in bound
            .coedges
            .iter()
            .zip(bound.coedges.iter().cycle().skip(1))
        {
            let opening = coedge.ends()[1].point.distance(next.ends()[0].point);
            if opening > 0.01 * size && opening > 0.02 {
                let (tag, edge) = (bound.tag, coedge.edge.tag);
                return Err(format!(
                    "has a loop, #{tag}, that is open by {opening:.4} mm after edge #{edge}"
                ));
            }
            widest = widest.max(opening);
        }
    }
    Ok(widest)
}

fn whole_domain(chart: &Chart) -> Outcome<[DVec2; 2]> {
    if chart.sides.endless.contains(&true) {
        return Err(UNBOUNDED.into());
    }
    let [u, v] = chart.sides.domain;
    Ok([0, 1].map(|end| DVec2::new(u[end], v[end])))
}

const UNBOUNDED: &str = "has loops that leave it unbounded";

/// A box of some size in both directions, even round a single circle of latitude.
fn padded(chart: &Chart, [low, mut high]: [DVec2; 2]) -> [DVec2; 2] {
    for axis in 0..2 {
        let [from, to] = chart.sides.domain[axis];
        let whole = if (to - from).is_finite() {
            to - from
        } else {
            chart.extent.diagonal()
        };
        high[axis] = high[axis].max(low[axis] + 1e-6 * whole);
    }
    [low, high]
}

/// Brings the paths into the period of the largest, and on a torus joins those that wind
/// round the tube, since the strips that are integrated run that way.
fn gather(chart: &Chart, paths: &mut [Path]) -> Outcome<()> {
    let periods = chart.sides.periods();
    if paths.len() > 1 && periods != DVec2::ZERO {
        let hulls: Vec<_> = paths.iter().map(Path::hull).collect();
        let size = |[low, high]: &&[DVec2; 2]| (*high - *low).dot(periods);
        let [low, high] = *hulls
            .iter()
            .max_by(|a, b| size(a).total_cmp(&size(b)))
            .unwrap_or(&hulls[0]);
        for (path, own) in paths.iter_mut().zip(&hulls) {
            path.shift(
                chart
                    .sides
                    .lift(own[0].midpoint(own[1]), low.midpoint(high)),
            );
        }
    }
    if !chart.sides.periodic[1] {
        return match paths.iter().find(|path| path.turns[0].abs() > 1) {
            Some(_) => Err("has a loop that winds round its surface more than once".into()),
            None => Ok(()),
        };
    }
    let net = |paths: &[Path]| {
        [0, 1].map(|axis| {
            paths
                .iter()
                .map(|path| path.turns[axis] * path.weight)
                .sum::<i32>()
        })
    };
    if net(paths) != [0; 2] {
        return Err("has loops that do not bound a region of its surface".into());
    }
    // Each such path is led from a common point and back to it a period on. The leads of
    // all of them cancel on the surface, but not in the unrolled plane.
    let mut joint = None;
    for path in paths.iter_mut().filter(|path| path.turns[1] != 0) {
        let turn = periods * DVec2::new(f64::from(path.turns[0]), f64::from(path.turns[1]));
        let here = *joint.get_or_insert(path.pieces[0].start);
        let from = if path.weight > 0 { here } else { here - turn };
        path.shift(chart.sides.lift(path.pieces[0].start, from));
        let start = path.pieces[0].start;
        path.pieces.insert(0, Piece::line(from, start, Source::Cut));
        path.pieces
            .push(Piece::line(start + turn, from + turn, Source::Cut));
        joint = Some(if path.weight > 0 { from + turn } else { from });
    }
    Ok(())
}

/// Paths with their integrals, while their weights are settled.
struct Boundary<'c> {
    chart: &'c Chart,
    integrator: Integrator<'c>,
    paths: Vec<Path>,
    parts: Vec<Moments>,
    base: f64,
}

impl Boundary<'_> {
    fn total(&self) -> Moments {
        let mut sum = Moments::ZERO;
        for (path, part) in self.paths.iter().zip(&self.parts) {
            sum += *part * f64::from(path.weight);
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
        };
        self.parts.push(self.integrator.path(&path));
        self.paths.push(path);
    }

    /// On a sphere or a torus the paths fix the area only up to a multiple of the whole
    /// surface's, and just one such value lies between none and all of it.
    fn close_on_closed_surface(&mut self, face: &Face, sliver: f64) -> Outcome<()> {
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
        let mut missing = if (area - nearest * whole).abs() > sliver + 1e-9 * whole {
            -(area / whole).floor() as i32
        } else {
            // The loops are seams of the whole surface, or the two sides of a sliver.
            i32::from(
                self.paths[..loops].is_empty()
                    || self.goes_all_round(face, loops)
                    || area > 0.5 * whole && !wraps,
            ) - nearest as i32
        };
        let share = area / whole + f64::from(missing);
        if self.chart.doubtful && share > 0.5 && share < 1.0 - 1e-6 {
            self.paths
                .iter_mut()
                .for_each(|path| path.weight = -path.weight);
            missing = 1 - missing;
        }
        self.paths[loops].weight += missing;
        self.paths[loops + 1].weight -= missing;
        Ok(())
    }

    /// Whether loops that enclose next to nothing are seams, and so leave the whole surface.
    fn goes_all_round(&self, face: &Face, loops: usize) -> bool {
        let [low, high] = hull(self.paths[..loops].iter().map(Path::hull));
        let [bottom, top] = self.chart.sides.domain[1];
        let mut uses = FxHashMap::default();
        face.edges()
            .for_each(|edge| *uses.entry(std::sync::Arc::as_ptr(edge)).or_insert(0) += 1);
        high.y - low.y > 0.999 * (top - bottom) || uses.values().all(|count| count % 2 == 0)
    }

    /// Elsewhere the position of the paths decides, and one that runs the wrong way is reversed.
    fn close_on_open_surface(&mut self) -> Outcome<()> {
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
        rings.sort_by(|&a, &b| height(a).total_cmp(&height(b)));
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

        islands.sort_by(|&a, &b| {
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
