//! Whether each void lies inside the outer shell, and outside the other voids.
//!
//! Points of one shell are held against the nearest exact face of the other, so a thin wall is
//! never taken for a crossing. Shells that cross only between those points are missed.

use std::sync::Arc;

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use stepwright_slices::parallel;

use super::{Defect, Flaw, Harm, Tolerances, figure};
use crate::box_tree::BoxTree;
use crate::{Bounds, Shell, Solid, Surface};

/// About how many points of a void are tried.
const POINTS: usize = 48;

/// A shell that is ready to say which side of it a point is on.
struct Wall<'s> {
    shell: &'s Shell,
    bounds: Bounds,
    faces: BoxTree,
    /// 1 if its faces point away from what it encloses, otherwise -1.
    sense: f64,
}

impl<'s> Wall<'s> {
    fn new(shell: &'s Shell, sense: f64) -> Option<Self> {
        let boxes = shell.faces.iter().map(|face| match &*face.surface {
            Surface::Spline(spline) => Some(spline.control_points().collect()),
            _ => face.bounds(&DAffine3::IDENTITY).ok(),
        });
        let boxes: Vec<Bounds> = boxes.collect::<Option<_>>()?;
        Some(Self {
            shell,
            bounds: boxes.iter().copied().collect(),
            faces: BoxTree::new(boxes.into_iter()),
            sense,
        })
    }

    /// The nearest point of the shell, and the distance to it: negative inside, and zero if the
    /// side cannot be told.
    fn locate(&self, point: DVec3, tolerance: f64) -> (DVec3, f64) {
        let (mut feet, mut least) = (Vec::new(), (point, f64::INFINITY));
        self.faces.around(point, |k| {
            if let Ok(nearest) = self.shell.faces[k].nearest(point) {
                feet.push((k, nearest));
                if nearest.distance < least.1 {
                    least = (nearest.point, nearest.distance);
                }
            }
            least.1 + tolerance
        });
        // At an edge, the sum of both normals tells the side; at a vertex, only their agreement.
        feet.retain(|(_, nearest)| nearest.point.distance(least.0) <= tolerance);
        let heights = feet.iter().filter_map(|(k, nearest)| {
            let normal = self.shell.faces[*k].normal_at(nearest.point).ok()?;
            Some(normal.dot(point - nearest.point) * self.sense)
        });
        let heights: Vec<f64> = heights.collect();
        let sum: f64 = heights.iter().sum();
        let is_clear = sum.abs() > 0.1 * least.1
            && (heights.len() == 2
                || heights
                    .iter()
                    .all(|height| height * sum > -tolerance * sum.abs()));
        (
            least.0,
            if is_clear && least.1 > tolerance {
                least.1.copysign(sum)
            } else {
                0.0
            },
        )
    }

    fn points(&self) -> Vec<DVec3> {
        let edges: Vec<_> = self.shell.edges().collect();
        let chosen = edges
            .iter()
            .step_by((4 * edges.len()).div_ceil(POINTS).max(1));
        let mut points: Vec<DVec3> = chosen
            .flat_map(|edge| [0.0, 0.25, 0.5, 0.75].map(|at| edge.point_at(at)))
            .collect();
        let faces = &self.shell.faces;
        for face in faces
            .iter()
            .step_by((4 * faces.len()).div_ceil(POINTS).max(1))
        {
            let samples = face
                .samples(0.3 * self.bounds.diagonal())
                .unwrap_or_default();
            points.extend(samples.into_iter().map(|(point, _)| point));
        }
        points
    }

    /// How far this shell reaches out of another and into it, and where it does so most.
    fn against(&self, other: &Wall<'_>, tolerance: f64) -> [(f64, DVec3); 2] {
        let mut reach = [(0.0, DVec3::ZERO); 2];
        for point in self.points() {
            let (foot, distance) = other.locate(point, tolerance);
            let mut note = |side: usize, depth: f64, at: DVec3| {
                if depth > reach[side].0 {
                    reach[side] = (depth, at);
                }
            };
            note(usize::from(distance < 0.0), distance.abs(), point);
            // A wall that passes through this shell has some of it on either side.
            if self.bounds.distance(foot) == 0.0 && distance < 0.0 {
                note(0, -self.locate(foot, tolerance).1, foot);
            }
        }
        reach
    }
}

pub(super) fn inspect(solid: &Solid, limits: &Tolerances, defects: &mut Vec<Defect>) {
    // A face that is turned over would put every point near it on the wrong side.
    let misleads = defects
        .iter()
        .any(|it| matches!(it.flaw, Flaw::FaceNormal | Flaw::AdjacentNormals));
    let inside_out = defects
        .iter()
        .filter(|it| matches!(it.flaw, Flaw::ShellNormal | Flaw::VoidOrientation));
    let inside_out: FxHashSet<u64> = inside_out.map(|it| it.tag).collect();
    if !misleads {
        let rough = Solid::new(
            solid.tag,
            roughly(&solid.outer),
            solid.voids.iter().map(roughly).collect(),
        );
        if misplaced(&rough, &inside_out, limits).is_some_and(|found| found.is_empty()) {
            return;
        } else if let Some(found) = misplaced(solid, &inside_out, limits) {
            return defects.extend(found);
        }
    }
    if let Err(error) = solid.properties() {
        let tag = error.tag().unwrap_or(solid.tag);
        defects.push(Defect::new(
            Flaw::Unmeasurable,
            Harm::Ambiguous,
            tag,
            error.to_string(),
        ));
    }
}

fn roughly(shell: &Shell) -> Shell {
    let faces = shell.faces.iter().map(|face| Arc::new(face.roughly()));
    Shell::new(shell.tag, faces.collect())
}

/// 1 if a shell points outwards where it is nearest to a point outside it, and -1 if inwards.
pub(super) fn sense(shell: &Shell, tolerance: f64) -> Option<f64> {
    let shell = roughly(shell);
    let wall = Wall::new(&shell, 1.0)?;
    let (centre, reach) = (wall.bounds.centre(), 0.6 * wall.bounds.diagonal());
    let mut sides = [DVec3::Z, -DVec3::Z, DVec3::X, DVec3::Y]
        .into_iter()
        .map(|way| wall.locate(centre + way * reach, tolerance).1);
    sides.find(|side| *side != 0.0).map(f64::signum)
}

/// `None` if a face cannot be measured.
fn misplaced<'s>(
    solid: &'s Solid,
    inside_out: &FxHashSet<u64>,
    limits: &Tolerances,
) -> Option<Vec<Defect>> {
    let wall = |shell: &'s Shell, sense: f64| {
        Wall::new(
            shell,
            if inside_out.contains(&shell.tag) {
                -sense
            } else {
                sense
            },
        )
    };
    let outer = wall(&solid.outer, 1.0)?;
    let voids: Vec<_> = solid
        .voids
        .iter()
        .map(|void| wall(void, -1.0))
        .collect::<Option<_>>()?;
    let mut pairs: Vec<_> = voids.iter().map(|void| (void, &outer, true)).collect();
    BoxTree::new(voids.iter().map(|void| void.bounds)).pairs(&mut |a, b| {
        let (a, b) = (&voids[a], &voids[b]);
        let is_smaller = a.bounds.diagonal() < b.bounds.diagonal();
        pairs.push(if is_smaller {
            (a, b, false)
        } else {
            (b, a, false)
        });
    });
    Some(parallel::flat_map(pairs, |(void, other, is_outer)| {
        compare(void, other, is_outer, limits)
    }))
}

fn compare(
    void: &Wall<'_>,
    other: &Wall<'_>,
    is_outer: bool,
    limits: &Tolerances,
) -> Option<Defect> {
    let (tag, its) = (void.shell.tag, other.shell.tag);
    let name = if is_outer { "the outer shell" } else { "void" };
    if tag == its {
        let message = format!("shell #{tag} is listed twice in its solid");
        return Some(Defect::new(Flaw::VoidCount, Harm::Ambiguous, tag, message));
    }
    let [outside, inside] = void.against(other, limits.small_gap);
    let (wrong, right) = if is_outer {
        (outside, inside)
    } else {
        (inside, outside)
    };
    let (flaw, message) = match (wrong.0 > 0.0, right.0 > 0.0) {
        (false, true) => return None,
        (true, true) => (
            Flaw::CrossingShells,
            format!(
                "void #{tag} crosses {name} #{its}, by {} mm or more",
                figure(wrong.0)
            ),
        ),
        (true, false) => (
            Flaw::MisplacedVoid,
            format!(
                "void #{tag} lies {} {name} #{its}",
                if is_outer { "outside" } else { "inside" }
            ),
        ),
        (false, false) => (
            Flaw::CrossingShells,
            format!("void #{tag} coincides with {name} #{its}"),
        ),
    };
    let defect = Defect::new(flaw, Harm::Ambiguous, tag, message).with([its]);
    Some(if wrong.0 > 0.0 {
        defect.sized(wrong.0).near(wrong.1)
    } else {
        defect
    })
}
