//! The surfaces of revolution that follow one another along the axis of a hole.

use std::f64::consts::{PI, TAU};

use stepwright_geometry::{DVec3, Frame};
use stepwright_slices::Order;

use super::frame;
use super::groups::cluster;
use super::part::form::{Axis, FaceKind, SKEW, parallel, same_way};
use super::part::{Joint, Workpiece};

/// A cone that is slimmer than this is a tapered bore, not a countersink or a drill's point.
const TAPER: f64 = 10.5 * PI / 180.0;

/// The faces of one surface that overlap along the axis.
#[derive(Debug, Clone)]
pub(super) struct Section {
    pub faces: Vec<usize>,
    pub form: FaceKind,
    /// Heights along the axis, in order.
    pub span: [f64; 2],
    /// The radii at those heights. A torus has none.
    pub radii: [f64; 2],
    /// The largest angle about the axis that has no face.
    opening: f64,
}

impl Section {
    pub fn is_bore(&self) -> bool {
        match self.form {
            FaceKind::Cone { semi_angle, .. } => semi_angle < TAPER,
            form => matches!(form, FaceKind::Cylinder { .. }),
        }
    }

    pub fn radius(&self) -> f64 {
        self.radii[0].max(self.radii[1])
    }

    pub fn encloses(&self) -> bool {
        self.opening < PI - 0.02
    }

    /// The included angle of a cone, in degrees.
    pub fn cone_angle(&self) -> Option<f64> {
        match self.form {
            FaceKind::Cone { semi_angle, .. } => Some(2.0 * semi_angle.to_degrees()),
            _ => None,
        }
    }
}

/// Sections in order along an axis, with no material between them.
#[derive(Debug, Clone)]
pub(super) struct Stack {
    pub axis: Axis,
    pub sections: Vec<Section>,
}

impl Stack {
    /// The same stack from its other end.
    pub fn reversed(&self) -> Self {
        let flip = |section: &Section| Section {
            span: [-section.span[1], -section.span[0]],
            radii: [section.radii[1], section.radii[0]],
            ..section.clone()
        };
        let axis = Axis {
            direction: -self.axis.direction,
            ..self.axis
        };
        Self {
            axis,
            sections: self.sections.iter().rev().map(flip).collect(),
        }
    }

    pub fn bores(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.sections.len()).filter(|&index| self.sections[index].is_bore())
    }

    /// The faces that close a section's far end, in whole or in part, other than later sections.
    pub fn closers(&self, part: &Workpiece, index: usize) -> Vec<usize> {
        let section = &self.sections[index];
        let sides = part
            .sides(&section.faces)
            .filter(|side| side.joint != Joint::Convex);
        let closing = sides.filter(|side| {
            let neighbour = &part[side.neighbour];
            let back = neighbour.normal(side.middle).dot(self.axis.direction) < -0.1;
            let ball = matches!(neighbour.form, FaceKind::Sphere { concave: true, .. })
                && self.axis.height(side.middle) > section.span[1] - part.slack;
            (back || ball)
                && !self
                    .sections
                    .iter()
                    .any(|section| section.faces.contains(&side.neighbour))
        });
        super::groups::distinct(closing.map(|side| side.neighbour))
    }

    /// The height of a face that lies across the axis and looks back along it.
    pub fn floor_height(&self, part: &Workpiece, face: usize) -> Option<f64> {
        let plane = part[face]
            .form
            .plane()
            .filter(|plane| same_way(plane.direction, -self.axis.direction))?;
        Some(plane.height(self.axis.point))
    }

    /// Whether the far end is closed, or narrows again after the last bore.
    pub fn is_closed(&self, part: &Workpiece) -> bool {
        let Some(last) = self.bores().next_back() else {
            return false;
        };
        let narrows = |section: &Section| section.radii[1] < section.radii[0];
        (last..self.sections.len()).any(|index| {
            (index > last && narrows(&self.sections[index]))
                || !self.closers(part, index).is_empty()
        })
    }

    /// Cuts out the bores that no drill can reach, because the hole is narrower on both sides.
    fn without_grooves(self, part: &Workpiece) -> Vec<Self> {
        let bores: Vec<usize> = self.bores().collect();
        let ends = [self.reversed().is_closed(part), self.is_closed(part)];
        let radius = |index: usize| self.sections[index].radius();
        let mut stacks = vec![Self {
            axis: self.axis,
            sections: Vec::new(),
        }];
        for (index, section) in self.sections.iter().enumerate() {
            let narrower = |other: &usize| radius(*other) < radius(index) - part.slack;
            let (before, after) = bores.split_at(bores.partition_point(|&bore| bore < index));
            if section.is_bore()
                && (ends[0] || before.iter().any(narrower))
                && (ends[1] || after.iter().any(narrower))
            {
                stacks.push(Self {
                    axis: self.axis,
                    sections: Vec::new(),
                });
            } else if let Some(stack) = stacks.last_mut() {
                stack.sections.push(section.clone());
            }
        }
        stacks.retain(|stack| stack.bores().next().is_some());
        stacks
    }

    /// Takes in the next stack, if one drill makes both.
    fn absorb(&mut self, part: &Workpiece, next: &Self) -> bool {
        let (Some(last), Some(first)) = (self.sections.last(), next.sections.first()) else {
            return false;
        };
        let narrowest = |stack: &Self, bore: &Section| {
            stack
                .bores()
                .all(|index| stack.sections[index].radius() >= bore.radius())
        };
        // Plates with a gap between them may each have a counterbore of their own.
        let one_hole = last.is_bore()
            && part[last.faces[0]].patch == part[first.faces[0]].patch
            && (self.sections.len() == 1
                || next.sections.len() == 1
                || narrowest(self, last) != narrowest(next, first))
            && part.is_clear_between(
                self.axis.at(last.span[0].midpoint(last.span[1])),
                self.axis.at(first.span[0].midpoint(first.span[1])),
            );
        if one_hole && let Some(last) = self.sections.last_mut() {
            last.faces.extend(&first.faces);
            (last.span[1], last.radii[1]) = (first.span[1], first.radii[1]);
            last.opening = last.opening.min(first.opening);
            self.sections.extend_from_slice(&next.sections[1..]);
        }
        one_hole
    }

    /// Whether it is a hole, and not a groove along the outside of the part.
    fn is_hole(&self, part: &Workpiece) -> bool {
        self.bores().map(|index| &self.sections[index]).any(|bore| {
            let mut flanks = part
                .sides(&bore.faces)
                .filter(|side| side.runs_along(self.axis.direction));
            let is_inner = |face: usize| {
                part[face].patch != part[bore.faces[0]].patch && !part.is_outermost(face)
            };
            bore.encloses()
                || (bore.opening < 1.51 * PI
                    && (self.is_closed(part)
                        || self.reversed().is_closed(part)
                        || flanks.any(|side| is_inner(side.neighbour))))
        })
    }
}

/// The stacks of every hole of a part.
pub(super) fn find(part: &Workpiece) -> Vec<Stack> {
    let axis_of = |patch: usize| {
        let node = &part[part.patches[patch][0]];
        let axis = node
            .form
            .axis()
            .filter(|_| node.form.is_concave() || matches!(node.form, FaceKind::Torus { .. }))?;
        // The apex of a slim cone is far away and poorly known.
        Some(Axis {
            point: axis.at(axis.height(node.sides.first()?.middle)),
            ..axis
        })
    };
    let axes: Vec<_> = (0..part.patches.len()).map(axis_of).collect();
    let key = |axis: Axis| axis.at(axis.height(part.middle)).dot(SKEW);
    let keyed = axes
        .iter()
        .enumerate()
        .filter_map(|(patch, axis)| Some((patch, key((*axis)?))));
    let coaxial = |a: usize, b: usize| {
        axes[a]
            .zip(axes[b])
            .is_some_and(|(a, b)| a.is_collinear(&b, 5.0 * part.tolerance))
    };
    let lines = cluster(keyed, 3.0 * part.window, coaxial);
    lines
        .iter()
        .filter_map(|patches| Some(along(part, axes[patches[0]]?, patches)))
        .flatten()
        .collect()
}

fn along(part: &Workpiece, axis: Axis, patches: &[usize]) -> Vec<Stack> {
    let frame = frame(axis.point, axis.direction, DVec3::ZERO);
    let mut sections: Vec<_> = patches
        .iter()
        .flat_map(|&patch| sections(part, &frame, patch))
        .collect();
    sections.order_by(|a, b| (a.span[0] + a.span[1]).total_cmp(&(b.span[0] + b.span[1])));
    let mut touching: Vec<Stack> = Vec::new();
    for section in sections {
        let follows = |stack: &&mut Stack| {
            stack
                .sections
                .last()
                .is_some_and(|last| (section.span[0] - last.span[1]).abs() < part.slack)
        };
        match touching.iter_mut().rev().take(4).find(follows) {
            Some(stack) => stack.sections.push(section),
            None => touching.push(Stack {
                axis,
                sections: vec![section],
            }),
        }
    }
    let mut stacks: Vec<Stack> = Vec::new();
    for stack in touching
        .into_iter()
        .flat_map(|stack| stack.without_grooves(part))
    {
        if !stacks
            .last_mut()
            .is_some_and(|last| last.absorb(part, &stack))
        {
            stacks.push(stack);
        }
    }
    stacks.retain(|stack| stack.is_hole(part));
    stacks
}

pub(super) fn sections(part: &Workpiece, frame: &Frame, patch: usize) -> Vec<Section> {
    let form = part[part.patches[patch][0]].form;
    let apex = form.axis().map_or(0.0, |axis| frame.local(axis.point).z);
    let span = |face: usize| {
        let extent = part.extent(&[face], frame);
        // A cone that is bounded by one circle runs to its apex.
        let pointed =
            matches!(form, FaceKind::Cone { .. }) && extent.max.z - extent.min.z < part.slack;
        if pointed {
            [extent.min.z.min(apex), extent.max.z.max(apex)]
        } else {
            [extent.min.z, extent.max.z]
        }
    };
    let mut spans: Vec<_> = part.patches[patch]
        .iter()
        .map(|&face| (span(face), face))
        .collect();
    spans.retain(|(span, _)| span[0] <= span[1]);
    spans.order_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut runs: Vec<([f64; 2], Vec<usize>)> = Vec::new();
    for (span, face) in spans {
        match runs
            .last_mut()
            .filter(|(run, _)| span[0] < run[1] + part.slack)
        {
            Some((run, faces)) => {
                run[1] = run[1].max(span[1]);
                faces.push(face);
            }
            None => runs.push((span, vec![face])),
        }
    }
    let radius = |height: f64| match form {
        FaceKind::Cylinder { radius, .. } => radius,
        FaceKind::Cone { semi_angle, .. } => (height - apex).abs() * semi_angle.tan(),
        _ => 0.0,
    };
    let sections = runs.into_iter().map(|(span, faces)| Section {
        opening: opening(part, frame, &faces),
        radii: span.map(radius),
        faces,
        form,
        span,
    });
    sections
        .filter(|section| !continues_as_wall(part, frame, section))
        .collect()
}

/// The largest angle about an axis in which some faces have no point.
pub(super) fn opening(part: &Workpiece, frame: &Frame, faces: &[usize]) -> f64 {
    let points = faces
        .iter()
        .flat_map(|&face| part[face].points())
        .map(|point| frame.local(point).truncate());
    let mut angles: Vec<f64> = points
        .filter(|point| point.length() > part.slack)
        .map(|point| point.to_angle())
        .collect();
    angles.order_by(f64::total_cmp);
    angles.extend(angles.first().map(|first| first + TAU));
    angles
        .windows(2)
        .map(|pair| pair[1] - pair[0])
        .reduce(f64::max)
        .unwrap_or(TAU)
}

/// Whether a section is the corner or the end of a longer wall, which no drill leaves.
fn continues_as_wall(part: &Workpiece, frame: &Frame, section: &Section) -> bool {
    let patch = part[section.faces[0]].patch;
    part.sides(&section.faces).any(|side| {
        let neighbour = &part[side.neighbour];
        let round = frame
            .z
            .cross(side.middle - frame.origin)
            .normalize_or_zero();
        let coaxial = neighbour.form.axis().is_some_and(|axis| {
            parallel(axis.direction, frame.z) && axis.radial(frame.origin).length() < part.slack
        });
        let flank = neighbour.patch != patch && !coaxial && side.tangent.dot(round).abs() < 0.02;
        let rounded_off = neighbour.form.ball_radius().is_some() && !neighbour.form.is_concave();
        flank
            && side.joint != Joint::Convex
            && !(side.joint == Joint::Smooth && rounded_off && section.encloses())
    })
}
