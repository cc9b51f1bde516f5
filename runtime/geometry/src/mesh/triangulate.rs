//! Constrained Delaunay triangulation of a face.
//!
//! The boundary is cut where it leaves one period of the surface, and a triangle is kept
//! if the boundary winds round its centre. So no seam is needed, and a constraint that
//! cannot be inserted spoils only the triangles beside it.

use glam::{DVec2, DVec3};
use rustc_hash::FxHashSet;
use spade::{ConstrainedDelaunayTriangulation, HasPosition, Point2, Triangulation};
use stepwright_slices::Order;

use super::grid::Grid;
use crate::face::outline::{Chord, Outline};
use crate::face::piece::{Piece, Source};
use crate::face::region::Region;
use crate::face::trace::{Path, hull};
use crate::numeric::{clamp, intervals, lerp, steps};
use crate::{Edge, Face, Mesh, MeshOptions};

/// Cell coordinates are rounded to this, which puts points along a grid line exactly in line.
const RESOLUTION: f64 = 1.0 / (1u64 << 26) as f64;
/// A grid node nearer than this to the boundary would make slivers.
const CLEARANCE: f64 = 0.35;

/// A point of the boundary.
#[derive(Clone, Copy)]
struct Corner {
    /// In parameters at first, then in cells.
    at: DVec2,
    point: DVec3,
    /// Whether the chord to the next corner has the face on both sides.
    seam: bool,
}

impl HasPosition for Corner {
    type Scalar = f64;

    fn position(&self) -> Point2<f64> {
        Point2::new(self.at.x, self.at.y)
    }
}

pub(crate) fn triangulate(
    face: &Face,
    region: &Region,
    area: f64,
    options: &MeshOptions,
) -> Result<Mesh, String> {
    const MAX_REFINEMENTS: u32 = 4;
    if region.paths.is_empty() {
        return Ok(Mesh::default());
    }
    let mut best: Option<(f64, Mesh)> = None;
    for refinement in 0..MAX_REFINEMENTS {
        let (mesh, crossed) = Mesher::new(face, region, options, refinement).mesh()?;
        let error = (mesh.area().size - area).abs()
            + if crossed {
                options.area_tolerance * area
            } else {
                0.0
            };
        if error <= options.area_tolerance * area {
            return Ok(mesh);
        }
        let large = mesh.triangles.len() > 50_000;
        best = best
            .filter(|best| best.0 <= 1.05 * error)
            .or(Some((error, mesh)));
        if large {
            break;
        }
    }
    Ok(best.map(|(_, mesh)| mesh).unwrap_or_default())
}

struct Mesher<'f> {
    face: &'f Face,
    region: &'f Region,
    options: &'f MeshOptions,
    /// How often each chord of an edge and each cell is halved.
    refinement: u32,
    grid: Grid,
}

impl<'f> Mesher<'f> {
    fn new(face: &'f Face, region: &'f Region, options: &'f MeshOptions, refinement: u32) -> Self {
        let pieces = region.paths.iter().flat_map(|path| &path.pieces);
        let points = pieces
            .flat_map(|piece| steps([-1.0, 1.0], piece.degree()).map(|s| [piece.eval(s).0; 2]));
        let grid = Grid::new(
            &region.chart,
            hull(points),
            options.angle / f64::from(1 << refinement),
        );
        Self {
            face,
            region,
            options,
            refinement,
            grid,
        }
    }

    /// The mesh, and whether the boundary's chords cross each other.
    fn mesh(&self) -> Result<(Mesh, bool), String> {
        let chords = self.chords();
        let mut cdt = ConstrainedDelaunayTriangulation::<Corner>::new();
        let mut insert = |corner: Corner| {
            cdt.insert(corner)
                .map_err(|_| "has coordinates that cannot be meshed".to_owned())
        };
        let mut constraints = Vec::with_capacity(chords.len());
        let mut crowded = vec![false; (self.grid.size() + 1.0).element_product() as usize];
        let mut previous = None;
        for [from, to] in chords
            .iter()
            .map(|chord| chord.data)
            .filter(|[from, _]| !from.seam)
        {
            self.crowd(from.at, to.at, &mut crowded);
            let first = match previous {
                Some((at, handle)) if at == from.at => handle,
                _ => insert(from)?,
            };
            let second = insert(to)?;
            previous = Some((to.at, second));
            constraints.push((first, second));
        }
        let outline = Outline::new(chords, self.grid.periods());
        let inside = |at: DVec2| outline.winding(at, Chord::height) > 0;
        for at in self.inner_nodes(&crowded, inside) {
            insert(Corner {
                at,
                point: self.region.chart.jet(self.grid.to_parameters(at)).point,
                seam: false,
            })?;
        }
        let mut crossed = false;
        for (from, to) in constraints.into_iter().filter(|(from, to)| from != to) {
            crossed |= cdt.try_add_constraint(from, to).is_empty();
        }

        let mut mesh = Mesh::default();
        let mut numbers = vec![u32::MAX; cdt.num_vertices()];
        let sign = if self.region.agrees { 1.0 } else { -1.0 };
        let coincident = 1e-7 * self.region.chart.extent.diagonal();
        for triangle in cdt.inner_faces() {
            let mut vertices = triangle.vertices();
            let [a, b, c] = vertices.map(|vertex| *vertex.data());
            let collapsed = [(a, b), (b, c), (c, a)]
                .iter()
                .any(|(p, q)| p.point.distance(q.point) <= coincident);
            if collapsed || !inside(a.at * 0.331 + b.at * 0.3337 + c.at * 0.3353) {
                continue;
            }
            if !self.region.agrees {
                vertices.reverse();
            }
            let corners = vertices.map(|vertex| {
                let number = &mut numbers[vertex.index()];
                if *number == u32::MAX {
                    *number = mesh.points.len() as u32;
                    mesh.points.push(vertex.data().point);
                    mesh.normals.push(
                        self.region
                            .chart
                            .normal(self.grid.to_parameters(vertex.data().at))
                            * sign,
                    );
                }
                *number
            });
            mesh.triangles.push(corners);
        }
        Ok((mesh, crossed))
    }

    /// The boundary in cell coordinates, each chord with its ends moved into the grid's period.
    fn chords(&self) -> Vec<Chord<[Corner; 2]>> {
        let seams = match self.grid.periods() {
            periods if periods == DVec2::ZERO => FxHashSet::default(),
            _ => self.face.seams(),
        };
        let is_seam = |edge: &Edge| seams.contains(&edge.identity());
        let mut chords = Vec::new();
        for path in &self.region.paths {
            let mut corners = self.corners(path, is_seam);
            corners
                .iter_mut()
                .for_each(|corner| corner.at = self.snapped(corner.at));
            let Some(&first) = corners.first() else {
                continue;
            };
            let turns = DVec2::new(f64::from(path.turns[0]), f64::from(path.turns[1]));
            corners.push(Corner {
                at: first.at + turns * self.grid.periods(),
                ..first
            });
            for pair in corners.windows(2) {
                self.add_chord(pair[0], pair[1], path.weight, &mut chords);
            }
        }
        chords
    }

    /// Rounds a position, and moves it onto the cut if it is all but there.
    fn snapped(&self, at: DVec2) -> DVec2 {
        let periods = self.grid.periods();
        DVec2::from([0, 1].map(|k| {
            let cut = (at[k] / periods[k]).round() * periods[k];
            if (at[k] - cut).abs() < 1e-3 {
                cut
            } else {
                (at[k] / RESOLUTION).round() * RESOLUTION
            }
        }))
    }

    /// Adds a chord, in parts if it crosses the cut.
    fn add_chord(
        &self,
        mut from: Corner,
        to: Corner,
        weight: i32,
        chords: &mut Vec<Chord<[Corner; 2]>>,
    ) {
        let periods = self.grid.periods();
        while from.at != to.at {
            let crossing = |k: usize| {
                let turn = from.at[k] / periods[k];
                let cut = periods[k]
                    * if to.at[k] > from.at[k] {
                        turn.floor() + 1.0
                    } else {
                        turn.ceil() - 1.0
                    };
                let share = (cut - from.at[k]) / (to.at[k] - from.at[k]);
                (share > 0.0 && share < 1.0).then_some(share)
            };
            let share = (0..2).filter_map(crossing).reduce(f64::min);
            let between = |share| Corner {
                at: self.snapped(from.at.lerp(to.at, share)),
                point: from.point.lerp(to.point, share),
                ..from
            };
            let next = share
                .map(between)
                .filter(|next| next.at != from.at)
                .unwrap_or(to);
            // A chord along the cut goes to the side of the period that the face is beside.
            let leftward = (next.at - from.at).perp().normalize_or_zero()
                * f64::from(weight)
                * RESOLUTION
                * 0.25;
            let turns = ((from.at.midpoint(next.at) + leftward) / periods).floor();
            let shift = DVec2::select(periods.cmpgt(DVec2::ZERO), turns * periods, DVec2::ZERO);
            let ends = [from, next].map(|corner| Corner {
                at: corner.at - shift,
                ..corner
            });
            chords.push(Chord {
                from: from.at,
                to: next.at,
                weight,
                data: ends,
            });
            from = next;
        }
    }

    /// The corners of a path, without the one that closes it.
    fn corners(&self, path: &Path, is_seam: impl Fn(&Edge) -> bool) -> Vec<Corner> {
        let mut corners = Vec::new();
        let mut rest = &path.pieces[..];
        while let Some(piece) = rest.first() {
            let (Source::Edge { coedge, .. }, Some(bound)) = (piece.source, path.of_loop) else {
                self.add_link(piece, &mut corners);
                rest = &rest[1..];
                continue;
            };
            // The run of this edge's pieces, up to where it ends or passes through a pole.
            let belongs = |piece: &Piece| match piece.source {
                Source::Edge { coedge: other, .. } => other == coedge,
                _ => !self.is_long(piece),
            };
            let count = rest.iter().take_while(|piece| belongs(piece)).count();
            let coedge = &self.face.loops[bound].coedges[coedge];
            self.add_edge(
                &coedge.edge,
                &rest[..count],
                is_seam(&coedge.edge),
                &mut corners,
            );
            rest = &rest[count..];
        }
        corners
    }

    /// Whether a link is more than the gap between two edges.
    fn is_long(&self, link: &Piece) -> bool {
        let near_pole = |pole: &crate::face::chart::Pole| {
            let side = self.region.chart.sides.domain[pole.axis][pole.end];
            link.start[pole.axis] == side && link.end[pole.axis] == side
        };
        let fine = self.refinement > 0 || self.region.chart.sides.poles.iter().any(near_pole);
        let limit = if fine { 1e-5 } else { 0.1 };
        matches!(link.source, Source::Cut)
            || (self.grid.to_cells(link.end) - self.grid.to_cells(link.start))
                .abs()
                .max_element()
                > limit
    }

    fn add_link(&self, link: &Piece, corners: &mut Vec<Corner>) {
        let [from, to] = [link.start, link.end].map(|uv| self.grid.to_cells(uv));
        let count = ((to - from).abs().max_element().round() as usize).clamp(1, 4096);
        let seam = matches!(link.source, Source::Cut) || self.is_inner_side(link);
        corners.extend(steps([-1.0, 1.0], count).take(count).map(|s| {
            let uv = link.eval(s).0;
            Corner {
                at: self.grid.to_cells(uv),
                point: self.region.chart.jet(uv).point,
                seam,
            }
        }));
    }

    /// Whether a link is one of the two lines that stand for a whole torus.
    fn is_inner_side(&self, link: &Piece) -> bool {
        let sides = &self.region.chart.sides;
        sides.periodic[1]
            && link.start.y == link.end.y
            && (link.end.x - link.start.x).abs() > 0.2 * sides.periods().x
    }

    fn add_edge(&self, edge: &Edge, pieces: &[Piece], seam: bool, corners: &mut Vec<Corner>) {
        let ranged = |piece: &'_ Piece| match piece.source {
            Source::Edge { range, .. } => Some((range, *piece)),
            _ => None,
        };
        let pieces: Vec<([f64; 2], Piece)> = pieces.iter().filter_map(ranged).collect();
        let (from, to) = (pieces[0].0[0], pieces[pieces.len() - 1].0[1]);
        let sign = (to - from).signum();
        let corner = |t: f64| {
            let (range, piece) = &pieces[pieces[..pieces.len() - 1]
                .partition_point(|(range, _)| (range[1] - t) * sign < 0.0)];
            Corner {
                at: self.grid.to_cells(piece.at_parameter(*range, t)),
                point: edge.curve.point(t),
                seam,
            }
        };
        let margin = 1e-6 * (to - from).abs();
        let mut parameters = edge.chord_parameters(self.options);
        parameters.retain(|t| (t - from) * sign > margin && (to - t) * sign > margin);
        parameters.extend([from, to]);
        parameters.order_by(|a, b| (a * sign).total_cmp(&(b * sign)));
        let straight = matches!(*edge.curve, crate::Curve::Line { .. });
        let parts = if straight { 1 } else { 1 << self.refinement };
        let mut previous = (from, corner(from));
        for t in intervals(&parameters).flat_map(|chord| steps(chord, parts).skip(1)) {
            let next = (t, corner(t));
            self.bisect(previous, next, &corner, 8, corners);
            previous = next;
        }
    }

    /// Adds the start of a chord, and points along it until no part is much longer than a
    /// cell. They lie on the chord, so that no crack opens to the neighbouring face.
    fn bisect(
        &self,
        from: (f64, Corner),
        to: (f64, Corner),
        corner: &impl Fn(f64) -> Corner,
        depth: u32,
        corners: &mut Vec<Corner>,
    ) {
        let length = (to.1.at - from.1.at).abs().max_element();
        if depth > 0 && length > 1.3 {
            let t = lerp([from.0, to.0], 0.5);
            let mut middle = corner(t);
            let chord = to.1.point - from.1.point;
            let along = clamp(
                (middle.point - from.1.point).dot(chord) / chord.length_squared(),
                [0.0, 1.0],
            );
            let on_chord = from.1.point + chord * along;
            if on_chord.distance(middle.point) < 0.25 * self.options.angle * chord.length() {
                middle.point = on_chord;
            }
            self.bisect(from, (t, middle), corner, depth - 1, corners);
            self.bisect((t, middle), to, corner, depth - 1, corners);
        } else {
            corners.push(from.1);
        }
    }

    /// The position of a grid node in a list of all; nodes on the cut are one.
    fn node_number(&self, node: [i64; 2]) -> Option<usize> {
        let [i, j] = [0, 1].map(|k| {
            let (axis, cells) = (&self.grid.axes[k], self.grid.axes[k].cells() as i64);
            if axis.wraps {
                Some(node[k].rem_euclid(cells))
            } else {
                (0..=cells).contains(&node[k]).then_some(node[k])
            }
        });
        Some(i? as usize * (self.grid.axes[1].cells() + 1) + j? as usize)
    }

    /// Marks the grid nodes that are too near to a chord.
    fn crowd(&self, from: DVec2, to: DVec2, crowded: &mut [bool]) {
        let limit = self.grid.size() + 1.0;
        let low = (from.min(to) - CLEARANCE)
            .ceil()
            .max(-DVec2::ONE)
            .as_i64vec2();
        let high = (from.max(to) + CLEARANCE).floor().min(limit).as_i64vec2();
        for node in (low.x..=high.x).flat_map(|i| (low.y..=high.y).map(move |j| [i, j])) {
            let at = DVec2::new(node[0] as f64, node[1] as f64);
            let along = clamp(
                (at - from).dot(to - from) / from.distance_squared(to),
                [0.0, 1.0],
            );
            if at.distance(from.lerp(to, along)) < CLEARANCE
                && let Some(number) = self.node_number(node)
            {
                crowded[number] = true;
            }
        }
    }

    /// The grid nodes that become vertices.
    fn inner_nodes(&self, crowded: &[bool], inside: impl Fn(DVec2) -> bool) -> Vec<DVec2> {
        let [across, along] = &self.grid.axes;
        let (size, mut nodes) = (self.grid.size(), Vec::new());
        for i in 0..=across.cells() {
            for j in 0..=along.cells() {
                let at = DVec2::new(i as f64, j as f64);
                let on_border = [i == 0 || i == across.cells(), j == 0 || j == along.cells()];
                // Where two cuts meet, the face needs a corner however near the boundary is.
                let needed = on_border == [true; 2] && across.wraps && along.wraps;
                let clear = self
                    .node_number([i as i64, j as i64])
                    .is_some_and(|number| !crowded[number]);
                let inward = DVec2::select(
                    at.cmplt(size),
                    DVec2::new(1.3e-4, 0.7e-4),
                    DVec2::new(-1.3e-4, -0.7e-4),
                );
                if (needed || clear) && inside(at + inward) {
                    nodes.push(at);
                }
            }
        }
        nodes
    }
}
