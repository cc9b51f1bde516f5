//! Edges of one face that cross.
//!
//! Loops may touch, and neighbouring edges overshoot their vertex by as much as their gaps. So a
//! crossing counts only if it is at a clear angle, and both edges go on well beyond it.

use glam::{DMat2, DVec2, DVec3};

use super::{Defect, Flaw, Harm};
use crate::box_tree::BoxTree;
use crate::face::piece::{Piece, Source};
use crate::face::region::Region;
use crate::face::trace::hull;
use crate::{Bounds, Edge, Face};

/// The sine of the least angle that is a crossing, and not a tangency.
const LEAST_SINE: f64 = 0.08;

/// How far beyond its ends the side of a polygon counts, as a share of its length.
const OVERSHOOT: f64 = 0.02;

/// A piece of an edge, moved by whole periods to lie beside all others.
struct Stroke<'f> {
    piece: &'f Piece,
    shift: DVec2,
    edge: &'f Edge,
    bound: u64,
    /// The corners of a polygon close to it, and how many sides that has.
    polygon: ([DVec2; 5], usize),
}

impl Stroke<'_> {
    fn eval(&self, s: f64) -> (DVec2, DVec2) {
        let (uv, slope) = self.piece.eval(s);
        (uv + self.shift, slope)
    }

    /// A box round all that [`crossing`] can find on it.
    fn bounds(&self) -> Bounds {
        let corners = self.polygon.0.into_iter();
        let [low, high] = hull(corners.map(|corner| [corner; 2]));
        let margin = (high - low) * OVERSHOOT;
        let [least, most] = self.piece.hull().map(|corner| corner + self.shift);
        Bounds {
            min: least.max(low - margin).extend(0.0),
            max: most.min(high + margin).extend(0.0),
        }
    }
}

fn polygon(piece: &Piece, shift: DVec2) -> ([DVec2; 5], usize) {
    let mut corners = [piece.end + shift; 5];
    corners[0] = piece.start + shift;
    let [chord, bend] = [1, 2].map(|order| piece.term(order).length_squared());
    if piece.degree() <= 2 && bend <= 1e-6 * chord {
        return (corners, 1);
    }
    for (corner, s) in corners[1..4].iter_mut().zip([-0.5, 0.0, 0.5]) {
        *corner = piece.eval(s).0 + shift;
    }
    (corners, 4)
}

/// The first crossing that goes deeper than `tolerance`.
pub(super) fn find(face: &Face, region: &Region, tolerance: f64) -> Option<Defect> {
    let strokes = strokes(face, region);
    let mut found: Option<(usize, usize, DVec3)> = None;
    BoxTree::new(strokes.iter().map(Stroke::bounds)).pairs(&mut |a, b| {
        let (a, b) = (a.min(b), a.max(b));
        if !std::ptr::eq(strokes[a].edge, strokes[b].edge)
            && found.is_none_or(|first| (a, b) < (first.0, first.1))
            && let Some(point) = crossing(region, [&strokes[a], &strokes[b]], tolerance)
        {
            found = Some((a, b, point));
        }
    });
    let (a, b, point) = found?;
    let (a, b, tag) = (&strokes[a], &strokes[b], face.tag);
    let edges = [a.edge.tag, b.edge.tag];
    let what = if a.bound == b.bound {
        format!("loop #{} of face #{tag} crosses itself", a.bound)
    } else {
        format!("loops #{} and #{} of face #{tag} cross", a.bound, b.bound)
    };
    let message = format!("{what}, at edges #{} and #{}", edges[0], edges[1]);
    Some(
        Defect::new(Flaw::CrossingLoops, Harm::Ambiguous, tag, message)
            .near(point)
            .with(edges),
    )
}

fn strokes<'f>(face: &'f Face, region: &'f Region) -> Vec<Stroke<'f>> {
    let mut strokes = Vec::with_capacity(region.paths.iter().map(|path| path.pieces.len()).sum());
    let period = region.chart.sides.periods().x;
    // Where the face goes all the way round, a loop may lie partly in the next period.
    let wraps = region.paths.iter().any(|path| path.turns[0] != 0);
    for path in &region.paths {
        let Some(bound) = path.of_loop.map(|k| &face.loops[k]) else {
            continue;
        };
        for piece in &path.pieces {
            let Source::Edge { coedge, .. } = piece.source else {
                continue;
            };
            let stroke = |turns: f64| Stroke {
                piece,
                shift: DVec2::X * (-turns * period),
                edge: &bound.coedges[coedge].edge,
                bound: bound.tag,
                polygon: polygon(piece, DVec2::X * (-turns * period)),
            };
            let [first, last] = if wraps {
                piece.hull().map(|corner| (corner.x / period).floor())
            } else {
                [0.0; 2]
            };
            strokes.push(stroke(first));
            strokes.extend((last > first).then(|| stroke(last)));
        }
    }
    strokes
}

/// Where two strokes cross.
fn crossing(region: &Region, strokes: [&Stroke<'_>; 2], tolerance: f64) -> Option<DVec3> {
    let (&(ref a, sides_a), &(ref b, sides_b)) = (&strokes[0].polygon, &strokes[1].polygon);
    for i in 0..sides_a {
        for j in 0..sides_b {
            let (along_a, along_b, apart) = (a[i + 1] - a[i], b[j + 1] - b[j], b[j] - a[i]);
            let shares = DVec2::new(apart.perp_dot(along_b), apart.perp_dot(along_a))
                / along_a.perp_dot(along_b);
            let within = |share: f64| (-OVERSHOOT..=1.0 + OVERSHOOT).contains(&share);
            if !(within(shares.x) && within(shares.y)) {
                continue;
            }
            let at = (DVec2::new(i as f64, j as f64) + shares)
                / DVec2::new(sides_a as f64, sides_b as f64)
                * 2.0
                - 1.0;
            // Most pairs are neighbours in a loop, which meet at their ends.
            let is_joint = at.x * at.y < -0.999 && share_a_vertex(strokes);
            if !is_joint && let Some(found) = confirmed(region, strokes, at, tolerance) {
                return Some(found);
            }
        }
    }
    None
}

fn share_a_vertex([a, b]: [&Stroke<'_>; 2]) -> bool {
    [a.edge.start, a.edge.end]
        .iter()
        .any(|end| end.point == b.edge.start.point || end.point == b.edge.end.point)
}

/// Follows a crossing of the polygons onto the pieces, by Newton's method.
fn confirmed(
    region: &Region,
    [a, b]: [&Stroke<'_>; 2],
    mut at: DVec2,
    tolerance: f64,
) -> Option<DVec3> {
    for _ in 0..8 {
        let ((uv, slope_a), (other, slope_b)) = (a.eval(at.x), b.eval(at.y));
        let system = DMat2::from_cols(slope_a, -slope_b);
        if !system.determinant().is_normal() {
            return None;
        }
        let step = system.inverse() * (other - uv);
        at += step;
        if !at.abs().cmplt(DVec2::splat(1.2)).all() {
            return None;
        }
        if step.length() < 1e-7 {
            let jet = region.chart.jet(uv);
            let [along_a, along_b] =
                [slope_a, slope_b].map(|slope| jet.along(slope).normalize_or_zero());
            let sine = along_a.cross(along_b).length();
            let ends = [a.edge.start, a.edge.end, b.edge.start, b.edge.end];
            let depth = sine
                * ends
                    .iter()
                    .map(|end| end.point.distance(jet.point))
                    .fold(f64::INFINITY, f64::min);
            // Beyond the end of a piece there may be no edge any more.
            let is_on = |stroke: &Stroke<'_>, s: f64| {
                s.abs() <= 1.0 || stroke.edge.nearest(jet.point).distance < 0.3 * tolerance
            };
            return (sine > LEAST_SINE && depth > tolerance && is_on(a, at.x) && is_on(b, at.y))
                .then_some(jet.point);
        }
    }
    None
}
