//! Cavities with no flat floor: cutouts, pockets on a curved floor, and round grooves.

use stepwright_geometry::DVec3;

use super::Candidate;
use super::cavity::{Cavity, Wall};
use crate::feature::{Bottom, Form, Shape, Size, Slot, Walls, tidy};
use crate::recognise::groups::distinct;
use crate::recognise::part::form::{Axis, FaceKind};
use crate::recognise::part::{Joint, Side, Workpiece};
use crate::recognise::transitions::Transitions;
use crate::recognise::{Claims, Found, Reading, frame};

pub(super) fn find(part: &Workpiece, transitions: &Transitions, claims: &Claims) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    let mut seen: Vec<Vec<DVec3>> = vec![Vec::new(); part.nodes.len()];
    for face in (0..part.nodes.len()).filter(|&face| claims.is_free(face)) {
        let node = &part[face];
        let is_corner = |side: &&Side| {
            side.straight
                && (side.joint == Joint::Concave
                    || (side.joint == Joint::Smooth && node.form.is_concave()))
        };
        for side in node.sides.iter().filter(is_corner) {
            let direction = sweep(part, face, side);
            if !node.form.runs_along(direction)
                || seen[face].iter().any(|&known| side.runs_along(known))
            {
                continue;
            }
            let ring = walls(part, claims, face, direction, true);
            let closed = encloses(part, &ring, direction);
            let faces = if closed {
                ring
            } else {
                walls(part, claims, face, direction, false)
            };
            faces.iter().for_each(|&face| seen[face].push(direction));
            for up in [direction, -direction] {
                if faces.len() > 1 && part.is_visible(&faces, up) {
                    candidates.extend(
                        cavity(part, claims, &faces, up, closed).candidates(part, transitions),
                    );
                }
            }
        }
    }
    candidates
}

/// The direction of a straight edge, from its surfaces, which are more exact than it is.
fn sweep(part: &Workpiece, face: usize, side: &Side) -> DVec3 {
    let forms = [part[face].form, part[side.neighbour].form];
    let planes = forms[0]
        .plane()
        .zip(forms[1].plane())
        .and_then(|(a, b)| a.direction.cross(b.direction).try_normalize());
    planes
        .or(forms.iter().find_map(|form| Some(form.axis()?.direction)))
        .unwrap_or(side.tangent)
}

/// The free faces that continue one sideways. Without `outward` they stop at outer corners, and
/// go on beyond gaps that other features have made.
fn walls(
    part: &Workpiece,
    claims: &Claims,
    first: usize,
    direction: DVec3,
    outward: bool,
) -> Vec<usize> {
    let mut faces = vec![first];
    let mut known = rustc_hash::FxHashSet::from_iter([first]);
    let mut next = 0;
    while let Some(&face) = faces.get(next) {
        next += 1;
        let turns_in = |side: &&Side| {
            let form = part[side.neighbour].form;
            side.joint != Joint::Convex && (form.is_concave() || form.plane().is_some())
        };
        let sides = part[face]
            .sides
            .iter()
            .filter(|side| side.runs_along(direction));
        let touching = sides
            .filter(|side| outward || turns_in(side))
            .map(|side| side.neighbour);
        let front = |face: usize| {
            let side = part[face].sides.first()?;
            let normal = part[face].normal(side.middle);
            Some(side.middle + (normal + normal.cross(side.tangent)) * 2.0 * part.slack)
        };
        let in_sight = |other: &usize| {
            *other != face
                && front(face)
                    .zip(front(*other))
                    .is_some_and(|(a, b)| part.is_clear_between(a, b))
        };
        let same_surface = part.patches[part[face].patch].iter().copied();
        let parted = same_surface
            .filter(|&other| !outward && claims.is_free(other))
            .filter(in_sight);
        for other in touching.chain(parted) {
            let swept = part[other].form.runs_along(direction)
                || matches!(part[other].form, FaceKind::Other);
            if claims.is_free(other) && swept && known.insert(other) {
                faces.push(other);
            }
        }
    }
    distinct(faces)
}

/// Whether faces make a ring that looks inwards.
fn encloses(part: &Workpiece, faces: &[usize], direction: DVec3) -> bool {
    let joined = |&face: &usize| {
        let sides = part[face].sides.iter().filter(|side| {
            side.runs_along(direction) && faces.binary_search(&side.neighbour).is_ok()
        });
        let ways = distinct(sides.map(|side| side.tangent.dot(direction) > 0.0));
        ways.len() == 2
    };
    // By the divergence theorem this sum has the sign of the volume behind the faces.
    let origin = part[faces[0]].points().next().unwrap_or_default();
    let flux = |&face: &usize| -> f64 {
        let sides = part[face]
            .sides
            .iter()
            .filter(|side| !side.runs_along(direction));
        let chords = sides.flat_map(|side| side.points().zip(side.points().skip(1)));
        chords
            .map(|(a, b)| part[face].normal(a).dot(a - origin) * (b - a).cross(direction).length())
            .sum()
    };
    faces.iter().all(joined) && faces.iter().map(flux).sum::<f64>() < 0.0
}

fn cavity(part: &Workpiece, claims: &Claims, faces: &[usize], up: DVec3, closed: bool) -> Cavity {
    let below = part
        .sides(faces)
        .filter(|side| side.joint == Joint::Concave && !side.runs_along(up));
    let floors = distinct(below.map(|side| side.neighbour));
    let bottom = if floors.is_empty() {
        Bottom::Through
    } else {
        Bottom::Other
    };
    let lowest = part
        .extent(faces, &frame(DVec3::ZERO, up, DVec3::ZERO))
        .min
        .z;
    Cavity {
        base: Axis {
            point: up * lowest,
            direction: up,
        },
        bottom,
        floors: floors
            .into_iter()
            .filter(|&face| claims.is_free(face))
            .collect(),
        floor_radius: None,
        closed,
        walls: faces
            .iter()
            .map(|&face| Wall::whole(part, face, up, false))
            .collect(),
    }
}

/// The slots that a ball-ended cutter leaves: less than half a cylinder, with no walls.
pub(super) fn find_grooves(part: &Workpiece, transitions: &Transitions, claims: &mut Claims) {
    for patch in &part.patches {
        let FaceKind::Cylinder {
            axis,
            radius,
            concave: true,
        } = part[patch[0]].form
        else {
            continue;
        };
        let faces: Vec<usize> = patch
            .iter()
            .copied()
            .filter(|&face| claims.is_free(face) && !transitions.is_trim(face))
            .collect();
        let rims: Vec<&Side> = part
            .sides(&faces)
            .filter(|side| !faces.contains(&side.neighbour))
            .collect();
        let edges = rims.iter().filter(|side| side.runs_along(axis.direction));
        let across = |side: &&Side| axis.radial(side.middle);
        let first = edges.clone().next().map(across);
        let Some((first, last)) = first.and_then(|first| {
            Some((
                first,
                edges
                    .map(across)
                    .max_by(|a, b| a.distance(first).total_cmp(&b.distance(first)))?,
            ))
        }) else {
            continue;
        };
        let Some(mut up) = (last - first).cross(axis.direction).try_normalize() else {
            continue;
        };
        let lean: f64 = faces
            .iter()
            .flat_map(|&face| part[face].points())
            .map(|point| axis.radial(point).dot(up))
            .sum();
        up *= -lean.signum();
        if rims.iter().any(|side| side.joint != Joint::Convex) || !part.is_visible(&faces, up) {
            continue;
        }
        let axes = frame(axis.point, up, axis.direction);
        let extent = part.extent(&faces, &axes);
        let size = Size {
            length: tidy(extent.max.x - extent.min.x),
            width: tidy(first.distance(last)),
            depth: tidy(extent.max.z + radius),
        };
        let walls = Walls {
            floor_radius: Some(tidy(radius)),
            ..Walls::default()
        };
        let slot = Slot {
            form: Form::Through,
            size,
            bottom: Bottom::Round,
            walls,
            ..Slot::default()
        };
        let mouth = axes
            .to_affine()
            .transform_point3(extent.centre().with_z(extent.max.z));
        let reading = Reading {
            shape: Shape::Slot(slot),
            frame: Some(frame(mouth, -up, axes.x)),
            approach: Some(-up),
        };
        claims.add(Found {
            faces,
            readings: vec![reading],
            ..Found::default()
        });
    }
}
