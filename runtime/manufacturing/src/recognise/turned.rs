//! The outer rounds and grooves of a turned part.

use stepwright_geometry::{DVec3, Frame};

use super::groups::distinct;
use super::part::form::{Axis, FaceKind, parallel};
use super::part::{Joint, Workpiece};
use super::stacks::{Section, sections};
use super::{Claims, Found, Reading, frame};
use crate::feature::{Groove, OuterRound, Shape, tidy};

pub(super) fn find(part: &Workpiece, claims: &mut Claims) {
    let Some(axis) = spindle(part) else {
        return;
    };
    let axes = frame(axis.point, axis.direction, DVec3::ZERO);
    let is_coaxial = |patch: &usize| {
        shaft(part, *patch).is_some_and(|(own, _)| axis.is_collinear(&own, 5.0 * part.tolerance))
    };
    let patches = (0..part.patches.len()).filter(is_coaxial);
    let mut rounds: Vec<_> = patches
        .flat_map(|patch| sections(part, &axes, patch))
        .collect();
    rounds.retain(|it| it.encloses() && it.faces.iter().all(|&face| claims.is_free(face)));
    for round in &rounds {
        let found = groove(part, claims, &axes, round, &rounds).unwrap_or_else(|| {
            let shape = Shape::OuterRound(OuterRound {
                diameter: tidy(2.0 * round.radius()),
                length: tidy(round.span[1] - round.span[0]),
            });
            turned(
                shape,
                round.faces.clone(),
                &axes,
                round.span,
                round.radius(),
                &rounds,
            )
        });
        claims.add(found);
    }
}

/// The axis and the radius of a patch that is a cylinder with the material inside.
fn shaft(part: &Workpiece, patch: usize) -> Option<(Axis, f64)> {
    match part[part.patches[patch][0]].form {
        FaceKind::Cylinder {
            axis,
            radius,
            concave: false,
        } => Some((axis, radius)),
        _ => None,
    }
}

/// The axis of the widest shaft, if the whole part lies within that. Otherwise its round faces
/// are bosses or corners, which are milled.
fn spindle(part: &Workpiece) -> Option<Axis> {
    let shafts = (0..part.patches.len()).filter_map(|patch| shaft(part, patch));
    let (axis, radius) = shafts.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let mut points = part.nodes.iter().flat_map(|node| node.points());
    points
        .all(|it| axis.radial(it).length() < radius + part.slack)
        .then_some(axis)
}

/// A round between two walls that face each other.
fn groove(
    part: &Workpiece,
    claims: &Claims,
    axes: &Frame,
    floor: &Section,
    rounds: &[Section],
) -> Option<Found> {
    let rising = part
        .sides(&floor.faces)
        .filter(|side| side.joint != Joint::Convex);
    let mut beside: Vec<_> = rising.map(|side| side.neighbour).collect();
    let is_corner =
        |face: &usize| matches!(part[*face].form, FaceKind::Torus { concave: true, .. });
    let corners: Vec<_> = beside.iter().copied().filter(is_corner).collect();
    beside.extend(part.sides(&corners).map(|side| side.neighbour));

    let mut faces = floor.faces.clone();
    let mut wall = |facing: f64| {
        let is_wall = |&face: &usize| {
            let normal = part[face].form.plane().map(|it| it.direction);
            normal.is_some_and(|it| parallel(it, axes.z) && it.dot(axes.z) * facing > 0.0)
        };
        let own = distinct(beside.iter().copied().filter(is_wall));
        let points = own
            .iter()
            .flat_map(|&face| part[face].points())
            .map(|it| axes.local(it));
        let top = points.max_by(|a, b| a.truncate().length().total_cmp(&b.truncate().length()))?;
        faces.extend(own.into_iter().filter(|&face| claims.is_free(face)));
        Some((top.z, top.truncate().length()))
    };
    let ((start, first), (end, second)) = (wall(1.0)?, wall(-1.0)?);
    let shape = Shape::Groove(Groove {
        diameter: tidy(2.0 * floor.radius()),
        width: tidy(end - start),
        depth: tidy(first.min(second) - floor.radius()),
    });
    Some(turned(
        shape,
        faces,
        axes,
        [start, end],
        first.max(second),
        rounds,
    ))
}

/// A feature is turned from each end of the part that has nothing wider than `radius` before it.
fn turned(
    shape: Shape,
    faces: Vec<usize>,
    axes: &Frame,
    span: [f64; 2],
    radius: f64,
    rounds: &[Section],
) -> Found {
    let reading = |sign: f64, start: f64| {
        let is_in_the_way = |it: &Section| {
            it.radius() > radius + 1e-3 && sign * (it.span[0].midpoint(it.span[1]) - start) < 0.0
        };
        Reading {
            shape: shape.clone(),
            frame: Some(frame(
                axes.origin + axes.z * start,
                axes.z * sign,
                DVec3::ZERO,
            )),
            approach: (!rounds.iter().any(is_in_the_way)).then_some(axes.z * sign),
        }
    };
    Found {
        faces,
        readings: vec![reading(-1.0, span[1]), reading(1.0, span[0])],
        ..Found::default()
    }
}
