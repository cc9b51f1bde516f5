//! Projects a face into parameter space and integrates over it.

use glam::{DVec2, DVec3};

use super::Face;
use super::boundary::{Boundary, UNBOUNDED};
use super::chart::Chart;
use super::integrate::Integrator;
use super::moments::Moments;
use super::piece::{Piece, Source};
use super::second_moments::SecondMoments;
use super::trace::{Path, Tracer, hull};
use crate::numeric::clamp;
use crate::{Coedge, Curve, Loop};

/// What is kept of a face once it is integrated.
#[derive(Debug, Clone)]
pub(crate) struct Summary {
    /// With the face's own normal.
    pub moments: Moments,
    pub origin: DVec3,
    /// The greatest distance of an edge from the surface or from the next edge.
    pub gap: f64,
    pub perimeter: f64,
    /// A box in parameter space that holds the face.
    pub hull: [DVec2; 2],
    /// The loops that run with the face on their right.
    pub reversed_loops: Vec<usize>,
    /// If they were asked for, and the face has any extent.
    pub second_moments: Option<Box<SecondMoments>>,
}

/// A face in parameter space.
#[derive(Debug)]
pub(crate) struct Region {
    pub chart: Chart,
    /// The face is where their weighted winding number is positive.
    pub paths: Vec<Path>,
    /// A box that holds the face, at most one period wide.
    pub hull: [DVec2; 2],
    /// Whether the face's normal is the chart's.
    pub agrees: bool,
}

/// A result, or what is wrong with the face.
pub(crate) type Outcome<T> = Result<T, String>;

/// How closely a face is followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Accuracy {
    /// For figures: about nine digits.
    Exact,
    /// The same, with the moments that inertia needs.
    WithInertia,
    /// For a first look at a tenth of the cost. The moments of an elementary face have about
    /// four digits; of any other they show little more than the order of magnitude.
    Rough,
}

impl Accuracy {
    /// How far a path may stray from an edge, relative to the edge's length.
    pub fn tolerance(self) -> f64 {
        match self {
            Self::Exact | Self::WithInertia => 2e-8,
            Self::Rough => 1e-4,
        }
    }
}

/// A face's loops in parameter space, before it is known what they bound.
pub(crate) struct Traced {
    chart: Chart,
    paths: Vec<Path>,
    accuracy: Accuracy,
    gap: f64,
    perimeter: f64,
    /// The greatest distance of a vertex from the end of its curve.
    pub vertex_gap: f64,
    /// The edges that are off the surface, and by how much.
    pub strays: Vec<(u64, f64)>,
    /// The closed edges that had to be turned round for their loops to bound anything.
    pub turned_edges: Vec<u64>,
}

pub(crate) fn analyse(face: &Face, accuracy: Accuracy) -> Outcome<(Region, Summary)> {
    let chart = chart(face);
    // Refused here, the edges of an open loop are never traced.
    widest_opening(face, chart.extent.diagonal())?;
    settle(face, trace(face, chart, accuracy))
}

pub(crate) fn trace(face: &Face, chart: Chart, accuracy: Accuracy) -> Traced {
    let weight = if face.same_sense != chart.reversed {
        1
    } else {
        -1
    };
    let mut tracer = Tracer::new(&chart, accuracy);
    let mut turned_edges = Vec::new();
    let paths: Vec<Path> = face
        .loops
        .iter()
        .enumerate()
        .filter_map(|(k, bound)| {
            let path = tracer.path(k, bound, weight)?;
            let winds_twice = path.turns.iter().any(|turns| turns.abs() == 2);
            let mended = (winds_twice
                .then(|| with_closed_edge_reversed(bound))
                .flatten())
            .and_then(|(edge, mended)| Some((edge, tracer.path(k, &mended, weight)?)));
            let (edge, mended) = mended.filter(|(_, it)| it.turns == [0; 2]).unzip();
            turned_edges.extend(edge);
            Some(mended.unwrap_or(path))
        })
        .collect();
    let Tracer {
        gap,
        vertex_gap,
        perimeter,
        strays,
        ..
    } = tracer;
    Traced {
        chart,
        paths,
        accuracy,
        gap,
        vertex_gap,
        perimeter,
        strays,
        turned_edges,
    }
}

/// Decides what the paths bound, and integrates over it.
pub(crate) fn settle(face: &Face, traced: Traced) -> Outcome<(Region, Summary)> {
    let Traced {
        chart,
        mut paths,
        accuracy,
        gap,
        perimeter,
        ..
    } = traced;
    let gap = gap.max(widest_opening(face, chart.extent.diagonal())?);
    let agrees = face.same_sense != chart.reversed;
    let weight = if agrees { 1 } else { -1 };
    let mut summary = Summary {
        moments: Moments::ZERO,
        origin: chart.extent.centre(),
        gap,
        perimeter,
        hull: hull([].into_iter()),
        reversed_loops: Vec::new(),
        second_moments: None,
    };
    // A face whose edges have no length has no area.
    if !paths.is_empty() || face.edges().next().is_none() || chart.sides.is_closed() {
        gather(&chart, &mut paths)?;
        paths = integrate(face, &chart, paths, accuracy, &mut summary)?;
    }
    paths.retain(|path| path.weight != 0);
    summary.hull = tight_hull(&chart, &paths);
    summary.reversed_loops.extend(
        paths
            .iter()
            .filter(|path| path.weight != weight)
            .filter_map(|path| path.of_loop),
    );
    if !agrees {
        summary.moments = summary.moments.flipped();
    }
    Ok((
        Region {
            chart,
            paths,
            hull: summary.hull,
            agrees,
        },
        summary,
    ))
}

/// The vertices of a closed edge do not show which way it runs, and exporters get it wrong.
fn with_closed_edge_reversed(bound: &Loop) -> Option<(u64, Loop)> {
    let mut mended = bound.clone();
    let is_closed = |coedge: &&mut Coedge| matches!(coedge.ends(), [a, b] if a.point == b.point);
    let closed = mended.coedges.iter_mut().find(is_closed)?;
    closed.forward = !closed.forward;
    Some((closed.edge.tag, mended))
}

/// Settles the weights of the paths, adds the sides that they need, and sums the moments.
fn integrate(
    face: &Face,
    chart: &Chart,
    paths: Vec<Path>,
    accuracy: Accuracy,
    summary: &mut Summary,
) -> Outcome<Vec<Path>> {
    let corners = if paths.is_empty() {
        whole_domain(chart)?
    } else {
        hull(paths.iter().map(Path::hull))
    };
    if !(corners[1] - corners[0]).is_finite() {
        return Err("has coordinates that are not finite".into());
    }
    let heights = paths
        .iter()
        .flat_map(|path| &path.pieces)
        .map(|piece| piece.start.y);
    let base = heights.reduce(f64::min).unwrap_or(corners[0].y);
    let size = chart.extent.diagonal();
    // Edges that miss the surface leave the area in doubt, and far finer sums add nothing.
    let precision = clamp(1e-3 * summary.gap / size, [3e-11, 1e-7]);
    let mut integrator = Integrator::new(chart, padded(chart, corners), base, precision, accuracy);
    let parts = paths.iter().map(|path| integrator.path(path)).collect();
    let mut boundary = Boundary {
        chart,
        integrator,
        paths,
        parts,
        base,
    };
    let sliver = summary.perimeter * (2.0 * summary.gap + 1e-9 * size);
    if chart.sides.is_closed() {
        boundary.close_on_closed_surface(face, sliver)?;
    } else {
        boundary.close_on_open_surface()?;
    }

    let frame = boundary.integrator.frame();
    let total = boundary.total();
    (summary.moments, summary.origin) = (total.rotated(frame.axes()), frame.origin);
    if accuracy == Accuracy::WithInertia {
        let agrees = face.same_sense != chart.reversed;
        summary.second_moments = Some(Box::new(SecondMoments {
            origin: frame.origin,
            axes: frame.axes(),
            lower: if agrees { total } else { total.flipped() },
            cubics: boundary.total_cubics(if agrees { 1.0 } else { -1.0 }),
        }));
    }
    if !(summary.moments.area.is_finite() && summary.moments.flux_moment.is_finite()) {
        return Err("has no finite area".into());
    }
    if boundary.integrator.doubt > 1e-3 * summary.moments.area.abs() + sliver {
        return Err("has an area whose integral does not converge".into());
    }
    if summary.moments.area < -sliver {
        return Err("has loops that cross each other".into());
    }
    for (path, part) in boundary.paths.iter_mut().zip(&boundary.parts) {
        path.area = part.area;
    }
    Ok(boundary.paths)
}

fn tight_hull(chart: &Chart, paths: &[Path]) -> [DVec2; 2] {
    let sides = &chart.sides;
    let [mut low, mut high] = hull(paths.iter().map(Path::hull));
    for axis in (0..2).filter(|_| !paths.is_empty()) {
        if sides.periodic[axis] {
            high[axis] = high[axis].min(low[axis] + sides.periods()[axis]);
        } else {
            [low[axis], high[axis]] =
                [low[axis], high[axis]].map(|at| clamp(at, sides.domain[axis]));
        }
    }
    [low, high]
}

pub(crate) fn chart(face: &Face) -> Chart {
    Chart::new(&face.surface, &probes(face))
}

/// Points spread along the boundary.
fn probes(face: &Face) -> Vec<DVec3> {
    let edges: usize = face.loops.iter().map(|bound| bound.coedges.len()).sum();
    let mut probes = Vec::with_capacity(3 * edges);
    probes.extend(
        face.loops
            .iter()
            .filter_map(|bound| Some(bound.vertex?.point)),
    );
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
