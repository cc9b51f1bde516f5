//! From a floor and its walls to features with their parameters.

use stepwright_geometry::{Bounds, DVec2, DVec3, Frame};

use super::Candidate;
use super::rectangles::{self, Line, Rectangle};
use crate::feature::{
    Bottom, Form, Pocket, Profile, Shape, Size, Slot, SlotEnd, Step, Walls, tidy,
};
use crate::recognise::groups::distinct;
use crate::recognise::part::form::{ALIGNED, Axis, FaceKind, parallel};
use crate::recognise::part::{Side, Workpiece};
use crate::recognise::transitions::Transitions;
use crate::recognise::{Found, Reading, frame};

/// A stretch of a face that stands on the floor.
#[derive(Debug, Clone)]
pub(super) struct Wall {
    pub face: usize,
    pub middle: DVec3,
    ends: [DVec3; 2],
    pub length: f64,
    /// The edges at its foot.
    edges: Vec<u64>,
    /// Whether the floor goes all round it.
    pub island: bool,
}

impl Wall {
    /// The face across a side, as far as the side goes.
    pub fn along(side: &Side, island: bool) -> Self {
        let ends = [side.edge.start.point, side.edge.end.point];
        let length = ends[0].distance(side.middle) + side.middle.distance(ends[1]);
        Self {
            face: side.neighbour,
            middle: side.middle,
            ends,
            length,
            edges: vec![side.edge.tag],
            island,
        }
    }

    /// All of a face that is swept along `up`.
    pub fn whole(part: &Workpiece, face: usize, up: DVec3, island: bool) -> Self {
        let node = &part[face];
        let is_foot =
            |side: &&Side| node.normal(side.middle).cross(side.tangent).dot(up) > 0.1 && side.outer;
        let feet: Vec<&Side> = node.sides.iter().filter(is_foot).collect();
        let middle = feet.first().map(|side| side.middle).unwrap_or_default();
        let along = node.normal(middle).cross(up);
        let order = |a: &DVec3, b: &DVec3| a.dot(along).total_cmp(&b.dot(along));
        let ends = [node.points().min_by(order), node.points().max_by(order)]
            .map(Option::unwrap_or_default);
        let length = (ends[1] - ends[0]).cross(up).length();
        Self {
            face,
            middle,
            ends,
            length,
            edges: feet.iter().map(|side| side.edge.tag).collect(),
            island,
        }
    }
}

/// Empty space above a plane, between walls.
pub(super) struct Cavity {
    /// The plane of the floor, or of the lowest point of the walls, and the way out.
    pub base: Axis,
    pub bottom: Bottom,
    pub floors: Vec<usize>,
    pub floor_radius: Option<f64>,
    pub closed: bool,
    pub walls: Vec<Wall>,
}

/// A radius between two walls.
struct Corner {
    wall: usize,
    centre: DVec2,
    radius: f64,
    lines: Vec<usize>,
}

/// The walls of a cavity as its plan shows them.
struct Plan {
    axes: Frame,
    lines: Vec<Line>,
    corners: Vec<Corner>,
}

impl Cavity {
    pub fn candidates(&self, part: &Workpiece, transitions: &Transitions) -> Vec<Candidate> {
        let is_main = |wall: &Wall| !transitions.is_trim(wall.face);
        let only_islands = self.walls.iter().all(|wall| wall.island || !is_main(wall));
        let outline: Vec<usize> = (0..self.walls.len())
            .filter(|&wall| is_main(&self.walls[wall]) && self.walls[wall].island == only_islands)
            .collect();
        let boxes = self.plan(part, &outline).and_then(|plan| {
            let rectangles = rectangles::cover(&plan.lines, part.slack)?;
            let placed =
                |corner: &Corner| rectangles.iter().any(|rectangle| corner.is_of(rectangle));
            let read =
                |rectangle| self.boxed(part, transitions, &plan, rectangle, rectangles.len() == 1);
            plan.corners
                .iter()
                .all(placed)
                .then(|| rectangles.iter().map(read).collect::<Option<Vec<_>>>())?
        });
        let general = !only_islands && (self.closed || self.bottom == Bottom::Flat);
        boxes.unwrap_or_else(|| {
            if general {
                vec![self.general(part, transitions)]
            } else {
                Vec::new()
            }
        })
    }

    /// None if a wall is neither flat nor a radius between flat ones.
    fn plan(&self, part: &Workpiece, outline: &[usize]) -> Option<Plan> {
        let axes = frame(self.base.point, self.base.direction, DVec3::ZERO);
        let flat = |point| axes.local(point).truncate();
        let mut plan = Plan {
            axes,
            lines: Vec::new(),
            corners: Vec::new(),
        };
        let mut patches = Vec::new();
        let mut arcs = Vec::new();
        for &index in outline {
            let wall = &self.walls[index];
            let node = &part[wall.face];
            let Some(plane) = node.form.plane() else {
                arcs.push(index);
                continue;
            };
            let (normal, lean) =
                DVec2::new(plane.direction.dot(axes.x), plane.direction.dot(axes.y))
                    .normalize_and_length();
            let offset = -plane.height(axes.origin) / lean;
            let line = patches
                .iter()
                .position(|&patch| patch == node.patch)
                .unwrap_or_else(|| {
                    patches.push(node.patch);
                    plan.lines.push(Line {
                        normal,
                        offset,
                        stretches: Vec::new(),
                        joins: None,
                    });
                    patches.len() - 1
                });
            let onto = |point: DVec2| point + normal * (offset - point.dot(normal));
            plan.lines[line]
                .stretches
                .push((index, wall.ends.map(flat).map(onto)));
        }
        for wall in arcs {
            let (axis, radius) = match part[self.walls[wall].face].form {
                FaceKind::Cylinder {
                    axis,
                    radius,
                    concave: true,
                } => (axis, radius),
                FaceKind::Cone {
                    axis,
                    semi_angle,
                    concave: true,
                } => (axis, self.base.height(axis.point).abs() * semi_angle.tan()),
                _ => return None,
            };
            let centre = flat(axis.point);
            let touches = |&line: &usize| {
                (centre.dot(plan.lines[line].normal) - plan.lines[line].offset - radius).abs()
                    < part.slack
            };
            let lines: Vec<usize> = (0..patches.len()).filter(touches).collect();
            if lines.len() < 2 || !parallel(axis.direction, axes.z) {
                return None;
            }
            let normal = plan.lines[lines[0]].normal;
            if lines.len() > 2 || normal.dot(plan.lines[lines[1]].normal) > -0.99 {
                plan.corners.push(Corner {
                    wall,
                    centre,
                    radius,
                    lines,
                });
                continue;
            }
            let normal = normal.perp()
                * -normal
                    .perp_dot(flat(self.walls[wall].middle) - centre)
                    .signum();
            let tip = centre - normal * radius;
            let joins = Some([lines[0], lines[1]]);
            let is_same = |line: &&mut Line| {
                line.joins == joins && line.stretches[0].1[0].distance(tip) < part.slack
            };
            match plan.lines.iter_mut().find(is_same) {
                Some(line) => line.stretches.push((wall, [tip; 2])),
                None => plan.lines.push(Line {
                    normal,
                    offset: tip.dot(normal),
                    stretches: vec![(wall, [tip; 2])],
                    joins,
                }),
            }
        }
        Some(plan)
    }

    /// The feature that takes out one rectangle. None if it has no name.
    fn boxed(
        &self,
        part: &Workpiece,
        transitions: &Transitions,
        plan: &Plan,
        rectangle: &Rectangle,
        alone: bool,
    ) -> Option<Candidate> {
        let axes = frame(
            plan.axes.origin,
            plan.axes.z,
            plan.axes.x * rectangle.x.x + plan.axes.y * rectangle.x.y,
        );
        let corners: Vec<&Corner> = plan
            .corners
            .iter()
            .filter(|corner| corner.is_of(rectangle))
            .collect();
        let walls = rectangle
            .walls
            .iter()
            .flatten()
            .copied()
            .chain(corners.iter().map(|corner| corner.wall));
        let mut walls = distinct(walls.map(|wall| self.walls[wall].face));
        let overlaps = |face: usize, min: DVec2, max: DVec2| {
            let extent = part.extent(&[face], &axes);
            extent.max.truncate().cmpgt(min).all()
                && extent.min.truncate().cmplt(max).all()
                && extent.min.z > -part.slack
        };
        let mut floors = self.floors.clone();
        floors.retain(|&floor| {
            alone
                || overlaps(
                    floor,
                    rectangle.min + part.slack,
                    rectangle.max - part.slack,
                )
        });

        // An open side is as far out as the faces go.
        let reach = |faces: &[usize]| part.extent(&transitions.with_trims(part, faces), &axes);
        let (of_walls, of_floors) = (reach(&walls), reach(&floors));
        let (mut min, mut max) = (rectangle.min, rectangle.max);
        for axis in 0..2 {
            let flanked = rectangle.sides[1 - axis]
                .or(rectangle.sides[3 - axis])
                .is_some();
            let extent = if flanked && !alone {
                of_walls
            } else {
                of_walls.union(of_floors)
            };
            min[axis] = if min[axis].is_finite() {
                min[axis]
            } else {
                extent.min[axis]
            };
            max[axis] = if max[axis].is_finite() {
                max[axis]
            } else {
                extent.max[axis]
            };
        }

        // Other features may have cut pieces of its surfaces loose.
        let on_surfaces = |faces: &[usize]| {
            distinct(faces.iter().map(|&face| part[face].patch))
                .into_iter()
                .flat_map(|patch| part.patches[patch].iter().copied())
        };
        let is_own = |&face: &usize| {
            let extent = part.extent(&[face], &axes);
            extent
                .min
                .cmpgt((min - part.slack).extend(-part.slack))
                .all()
                && extent.max.truncate().cmplt(max + part.slack).all()
        };
        let centre = axes
            .to_affine()
            .transform_point3(min.midpoint(max).extend(0.0));
        let near = |&face: &usize| {
            part[face].sides.first().is_some_and(|side| {
                self.base
                    .radial(side.middle)
                    .distance(self.base.radial(centre))
                    < min.distance(max)
            })
        };
        let loose_walls = on_surfaces(&walls)
            .filter(near)
            .filter(is_own)
            .filter(|&face| part.is_visible(&[face], axes.z));
        walls = distinct(loose_walls.chain(walls.iter().copied()));
        if self.bottom == Bottom::Flat {
            floors = distinct(
                on_surfaces(&floors)
                    .filter(near)
                    .filter(is_own)
                    .chain(floors.iter().copied()),
            );
        }

        let (foot, top) = self.heights(part, transitions, &walls, &axes);
        let mouth = centre + axes.z * top;
        let drafts = walls
            .iter()
            .filter_map(|&face| part[face].form.plane())
            .map(|plane| plane.direction.dot(axes.z));
        let draft = drafts.fold(0.0, f64::max);
        let parameters = Walls {
            corner_radius: corners.first().map(|corner| tidy(corner.radius)),
            floor_radius: self.floor_radius.map(tidy),
            draft_angle: (draft > ALIGNED).then(|| tidy(draft.asin().to_degrees())),
        };
        let end = |side: usize| match rectangle.sides[side % 4].map(|line| plan.lines[line].joins) {
            None => SlotEnd::Open,
            Some(None) => SlotEnd::Flat,
            Some(Some(_)) => SlotEnd::Radiused,
        };
        let readings = (0..4).filter_map(|turn| {
            let extents = if turn % 2 == 0 {
                max - min
            } else {
                DVec2::new(max.y - min.y, max.x - min.x)
            };
            let size = Size {
                length: tidy(extents.x),
                width: tidy(extents.y),
                depth: tidy(top - foot),
            };
            let shape = name(
                [0, 1, 2, 3].map(|side| end(side + turn)),
                size,
                self.bottom,
                parameters,
            )?;
            Some((shape, [axes.x, axes.y, -axes.x, -axes.y][turn]))
        });
        let (shape, along) = readings.into_iter().next()?;
        let mut readings = vec![Reading {
            shape,
            frame: Some(frame(mouth, -axes.z, along)),
            approach: Some(-axes.z),
        }];
        readings.extend(as_groove(part, &readings[0], &walls));

        let inside = |wall: &&Wall| wall.island && alone && !transitions.is_trim(wall.face);
        walls.extend(self.walls.iter().filter(inside).map(|wall| wall.face));
        let faces = distinct(walls.into_iter().chain(floors.iter().copied()));
        let found = Found {
            faces,
            readings,
            component: floors,
            ..Found::default()
        };
        Some(Candidate {
            found,
            depth: top - foot,
            volume: (max - min).element_product() * (top - foot),
            regular: true,
        })
    }

    /// The heights of the bottom and the top, before any chamfer or round on the rim.
    fn heights(
        &self,
        part: &Workpiece,
        transitions: &Transitions,
        walls: &[usize],
        axes: &Frame,
    ) -> (f64, f64) {
        let extent = part.extent(&transitions.with_trims(part, walls), axes);
        (
            if self.bottom == Bottom::Through {
                extent.min.z
            } else {
                0.0
            },
            extent.max.z,
        )
    }

    fn general(&self, part: &Workpiece, transitions: &Transitions) -> Candidate {
        let rim: Vec<&Wall> = self.walls.iter().filter(|wall| !wall.island).collect();
        let flats = rim
            .iter()
            .filter_map(|wall| Some((wall.length, part[wall.face].form.plane()?.direction)));
        let across = flats
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, normal)| normal)
            .unwrap_or_default();
        let axes = frame(self.base.point, self.base.direction, across);
        let walls = distinct(rim.iter().map(|wall| wall.face));
        let (foot, top) = self.heights(part, transitions, &walls, &axes);
        let extent: Bounds = part
            .extent(&walls, &axes)
            .union(part.extent(&self.floors, &axes));
        let sides = extent.max - extent.min;
        let pocket = Pocket {
            form: if self.closed {
                Form::Closed
            } else {
                Form::Open
            },
            profile: Profile::General,
            size: Size {
                length: tidy(sides.x.max(sides.y)),
                width: tidy(sides.x.min(sides.y)),
                depth: tidy(top - foot),
            },
            bottom: self.bottom,
            walls: Walls {
                floor_radius: self.floor_radius.map(tidy),
                ..Walls::default()
            },
        };
        let mouth = axes
            .to_affine()
            .transform_point3(extent.centre().with_z(top));
        let along = if sides.x < sides.y { axes.y } else { axes.x };
        let reading = Reading {
            shape: Shape::Pocket(pocket),
            frame: Some(frame(mouth, -axes.z, along)),
            approach: Some(-axes.z),
        };
        let found = Found {
            faces: distinct(
                self.walls
                    .iter()
                    .map(|wall| wall.face)
                    .chain(self.floors.iter().copied()),
            ),
            readings: vec![reading],
            component: self.floors.clone(),
            outline: distinct(rim.iter().flat_map(|wall| wall.edges.iter().copied())),
            ..Found::default()
        };
        Candidate {
            found,
            depth: top - foot,
            volume: sides.x * sides.y * (top - foot),
            regular: false,
        }
    }
}

impl Corner {
    fn is_of(&self, rectangle: &Rectangle) -> bool {
        let sides = self
            .lines
            .iter()
            .filter(|&&line| rectangle.sides.contains(&Some(line)));
        sides.count() >= 2 && rectangle.holds(self.centre, 0.0)
    }
}

/// The feature with these sides, if its length runs from the first side to the third.
fn name(sides: [SlotEnd; 4], size: Size, bottom: Bottom, walls: Walls) -> Option<Shape> {
    use SlotEnd::{Flat, Open, Radiused};
    let ends = [sides[0], sides[2]];
    let slot = |form| {
        Shape::Slot(Slot {
            form,
            size,
            bottom,
            ends,
            walls,
        })
    };
    let pocket = |form| {
        Shape::Pocket(Pocket {
            form,
            profile: Profile::Rectangular,
            size,
            bottom,
            walls,
        })
    };
    let step = |form| Shape::Step(Step { form, size, walls });
    let floored = bottom == Bottom::Flat;
    Some(match sides {
        [Open, Flat, Open, Open] if floored => step(Form::Through),
        [Open, Flat, Flat, Open] if floored => step(Form::Blind),
        [Open, Flat, Open, Flat] if floored => slot(Form::Through),
        [Open, Flat, Flat, Flat] if size.width > size.length.max(size.depth) => pocket(Form::Open),
        [Open, Flat, Flat | Radiused, Flat] => slot(Form::Blind),
        [Flat | Radiused, Flat, Radiused, Flat] => slot(Form::Closed),
        [Flat, Flat, Flat, Flat] if size.length >= size.width => pocket(Form::Closed),
        _ => return None,
    })
}

/// A notch with a round end is also a groove that a ball-ended cutter makes from its open side.
fn as_groove(part: &Workpiece, notch: &Reading, faces: &[usize]) -> Option<Reading> {
    let (Shape::Slot(slot), Some(axes)) = (&notch.shape, notch.frame) else {
        return None;
    };
    if slot.bottom != Bottom::Through
        || slot.ends != [SlotEnd::Open, SlotEnd::Radiused]
        || !part.is_visible(faces, -axes.x)
    {
        return None;
    }
    let size = Size {
        length: slot.size.depth,
        depth: slot.size.length,
        ..slot.size
    };
    let walls = Walls {
        floor_radius: Some(tidy(size.width / 2.0)),
        ..Walls::default()
    };
    let groove = Slot {
        form: Form::Through,
        size,
        bottom: Bottom::Round,
        walls,
        ..Slot::default()
    };
    let mouth = axes.origin + (axes.z * size.length - axes.x * size.depth) / 2.0;
    Some(Reading {
        shape: Shape::Slot(groove),
        frame: Some(frame(mouth, axes.x, axes.z)),
        approach: Some(axes.x),
    })
}
