//! Cavities that have a flat floor.

use rustc_hash::FxHashMap;
use stepwright_geometry::DVec3;
use stepwright_slices::{Order, parallel};

use super::cavity::{Cavity, Wall};
use crate::feature::Bottom;
use crate::recognise::Claims;
use crate::recognise::groups::{Groups, distinct};
use crate::recognise::part::form::{Axis, FaceKind};
use crate::recognise::part::{Joint, Side, Workpiece};
use crate::recognise::transitions::Transitions;

/// The cosine of the least angle by which a wall rises from its floor: 44 degrees.
const STEEP: f64 = 0.72;

/// A face with the walls that stand on it.
struct Floor {
    face: usize,
    walls: Vec<Wall>,
    radius: Option<f64>,
    /// The length of its outer boundary that has no wall.
    open: f64,
}

pub(super) fn find(part: &Workpiece, transitions: &Transitions, claims: &Claims) -> Vec<Cavity> {
    parallel::flat_map(&part.patches, |patch| {
        on_patch(part, transitions, claims, patch)
    })
}

fn on_patch(
    part: &Workpiece,
    transitions: &Transitions,
    claims: &Claims,
    patch: &[usize],
) -> Vec<Cavity> {
    let mut cavities = Vec::new();
    let Some(plane) = part[patch[0]].form.plane() else {
        return cavities;
    };
    let faces = patch.iter().filter(|&&face| !transitions.is_trim(face));
    let mut floors: Vec<Floor> = faces
        .map(|&face| floor(part, claims, face, plane.direction))
        .collect();
    floors.retain(|floor| {
        floor
            .walls
            .iter()
            .any(|wall| !transitions.is_trim(wall.face))
            && part.is_visible(&[floor.face], plane.direction)
    });
    for members in gather(part, &floors, plane) {
        let members: Vec<&Floor> = members.iter().map(|&member| &floors[member]).collect();
        let mut walls: Vec<Wall> = members
            .iter()
            .flat_map(|floor| floor.walls.iter().cloned())
            .collect();
        add_undercut_walls(part, claims, plane, &mut walls);
        let walled: f64 = walls
            .iter()
            .filter(|wall| !wall.island)
            .map(|wall| wall.length)
            .sum();
        cavities.push(Cavity {
            base: plane,
            bottom: Bottom::Flat,
            floors: members.iter().map(|floor| floor.face).collect(),
            floor_radius: members.iter().find_map(|floor| floor.radius),
            closed: members.iter().map(|floor| floor.open).sum::<f64>() < 0.1 * walled,
            walls,
        });
    }
    cavities
}

fn floor(part: &Workpiece, claims: &Claims, face: usize, up: DVec3) -> Floor {
    let is_wall = |side: &Side| {
        claims.is_free(side.neighbour) && part[side.neighbour].normal(side.middle).dot(up) < STEEP
    };
    let mut floor = Floor {
        face,
        walls: Vec::new(),
        radius: None,
        open: 0.0,
    };
    for side in &part[face].sides {
        let (blend, count) = (&part[side.neighbour], floor.walls.len());
        if side.joint == Joint::Concave && is_wall(side) {
            floor.walls.push(Wall::along(side, !side.outer));
        } else if side.joint == Joint::Smooth
            && blend.form.is_concave()
            && claims.is_free(side.neighbour)
        {
            let level =
                |rail: &&Side| rail.joint == Joint::Smooth && rail.tangent.dot(up).abs() < 0.05;
            let rails = blend
                .sides
                .iter()
                .filter(level)
                .filter(|rail| is_wall(rail));
            floor
                .walls
                .extend(rails.map(|rail| Wall::along(rail, !side.outer)));
            floor.radius = floor
                .radius
                .or(blend.form.ball_radius().filter(|_| side.outer));
        }
        if side.outer && floor.walls.len() == count {
            floor.open += side.middle.distance(side.edge.start.point)
                + side.middle.distance(side.edge.end.point);
        }
    }
    floor
}

/// Joins the pieces of a floor that a deeper feature has parted: those whose walls continue or
/// face one another across empty space.
fn gather(part: &Workpiece, floors: &[Floor], plane: Axis) -> Vec<Vec<usize>> {
    let mut groups = Groups::new(floors.len());
    let mut floor_of: FxHashMap<usize, usize> = FxHashMap::default();
    let mut feet = Vec::new();
    for (index, floor) in floors
        .iter()
        .enumerate()
        .filter(|(_, floor)| floor.open > 0.0)
    {
        for wall in floor.walls.iter().filter(|wall| !wall.island) {
            groups.join(index, *floor_of.entry(wall.face).or_insert(index));
            let inward = part[wall.face]
                .normal(wall.middle)
                .reject_from_normalized(plane.direction)
                .normalize_or_zero();
            let foot = wall.middle + (inward + plane.direction) * 2.0 * part.slack;
            feet.push((
                part[wall.face].patch,
                foot.dot(inward.cross(plane.direction)),
                foot,
                inward,
                index,
            ));
        }
    }
    if floors.len() < 2 {
        return groups.into_lists();
    }
    feet.order_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    for pair in feet
        .windows(2)
        .filter(|pair| pair[0].0 == pair[1].0 && pair[0].4 != pair[1].4)
    {
        if part.is_clear_between(pair[0].2, pair[1].2) {
            groups.join(pair[0].4, pair[1].4);
        }
    }
    for &(_, _, foot, inward, index) in &feet {
        if let Some(&other) = part
            .first_hit(foot, inward)
            .and_then(|face| floor_of.get(&face))
        {
            groups.join(index, other);
        }
    }
    groups.into_lists()
}

/// Adds the walls that have lost their foot to a feature from the side.
fn add_undercut_walls(part: &Workpiece, claims: &Claims, plane: Axis, walls: &mut Vec<Wall>) {
    let mut known = distinct(walls.iter().map(|wall| wall.face));
    let mut next = 0;
    while let Some((face, island)) = walls.get(next).map(|wall| (wall.face, wall.island)) {
        next += 1;
        for side in part[face]
            .sides
            .iter()
            .filter(|side| side.runs_along(plane.direction))
        {
            let node = &part[side.neighbour];
            let rounds_corner = [face, side.neighbour]
                .iter()
                .any(|&face| matches!(part[face].form, FaceKind::Cylinder { concave: true, .. }));
            let continues =
                side.joint == Joint::Concave || (side.joint == Joint::Smooth && rounds_corner);
            if let Err(place) = known.binary_search(&side.neighbour)
                && continues
                && claims.is_free(side.neighbour)
                && node.form.runs_along(plane.direction)
                && node.points().all(|point| plane.height(point) > -part.slack)
            {
                known.insert(place, side.neighbour);
                walls.push(Wall::whole(part, side.neighbour, plane.direction, island));
            }
        }
    }
}
