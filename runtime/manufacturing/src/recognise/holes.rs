//! Round holes: a bore, with perhaps a head at its mouth and a bottom at its end.

use stepwright_geometry::DVec3;
use stepwright_slices::{Order, parallel};

use super::part::Workpiece;
use super::part::form::FaceKind;
use super::stacks::{self, Section, Stack};
use super::{Claims, Found, Reading, frame};
use crate::feature::{Bottom, Form, Hole, Shape, tidy};

pub(super) fn find(part: &Workpiece, claims: &mut Claims) {
    let stacks = stacks::find(part);
    let holes = parallel::flat_map(&stacks, |stack| in_stack(part, stack));
    holes.into_iter().for_each(|found| claims.add(found));
}

fn in_stack(part: &Workpiece, stack: &Stack) -> Vec<Found> {
    let mut holes = Vec::new();
    let radius = |index: usize| stack.sections[index].radius();
    let Some(bore) = stack
        .bores()
        .min_by(|&a, &b| radius(a).total_cmp(&radius(b)))
    else {
        return holes;
    };
    let back = stack.reversed();
    let ways = [(stack, bore), (&back, stack.sections.len() - 1 - bore)];
    let mut drillings = ways.map(|(stack, bore)| Drilling::new(part, stack, bore, true));
    drillings.order_by(|a, b| {
        b.merit()
            .partial_cmp(&a.merit())
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let [best, other] = drillings;

    // Each wider bore that is not the counterbore takes an operation of its own.
    for (stack, first) in [(best.stack, best.first), (other.stack, other.bore)] {
        let mut end = first;
        while let Some(bore) = stack.bores().rfind(|&bore| bore < end) {
            let outer = Drilling::new(part, stack, bore, false);
            end = outer.first;
            holes.push(outer.found());
        }
    }
    let mut found = best.found();
    if best.hole.form == Form::Through && other.hole == best.hole {
        found.readings.extend(other.found().readings);
    }
    holes.push(found);
    holes
}

/// A bore as a drill sees it that advances along the axis of its stack.
struct Drilling<'a> {
    stack: &'a Stack,
    bore: usize,
    /// The first section that it cuts.
    first: usize,
    hole: Hole,
    mouth: f64,
    faces: Vec<usize>,
    head: Vec<usize>,
    open: bool,
    visible: bool,
}

impl<'a> Drilling<'a> {
    fn new(part: &Workpiece, stack: &'a Stack, bore: usize, narrowest: bool) -> Self {
        let section = &stack.sections[bore];
        let hole = Hole {
            diameter: tidy(2.0 * section.radius()),
            taper_angle: section.cone_angle().map(tidy),
            ..Hole::default()
        };
        let faces = section.faces.clone();
        let open = !stack.reversed().is_closed(part);
        let mut drilling = Self {
            stack,
            bore,
            first: bore,
            hole,
            mouth: section.span[0],
            faces,
            head: Vec::new(),
            open,
            visible: false,
        };
        if narrowest {
            drilling.read_head(part);
        }
        drilling.faces.extend(&drilling.head);
        drilling.visible = open && part.is_visible(&drilling.faces, -stack.axis.direction);
        drilling.read_mouth(part);
        let end = drilling.read_bottom(part);
        drilling.hole.depth = tidy(end - drilling.mouth);
        if drilling.hole.form == Form::Through && drilling.hole.bottom != Bottom::Through {
            drilling.hole.form = Form::Blind;
        }
        drilling
    }

    /// Which end to drill from: an open one, with the head, that a tool can reach.
    fn merit(&self) -> (bool, bool, bool, Option<f64>, Option<f64>, bool) {
        let section = &self.stack.sections[self.bore];
        let narrows = section.radii[1] <= section.radii[0];
        let hole = &self.hole;
        let headed = hole.counterbore_diameter.is_some();
        (
            self.open,
            headed,
            self.visible,
            hole.counterbore_diameter,
            hole.countersink_diameter,
            narrows,
        )
    }

    fn read_head(&mut self, part: &Workpiece) {
        let (stack, sections) = (self.stack, &self.stack.sections);
        if let Some(wider) = stack.bores().rfind(|&bore| bore < self.bore) {
            let mut shoulder = Self::new(part, stack, wider, false);
            (self.first, self.mouth) = (wider, shoulder.mouth);
            self.head.append(&mut shoulder.faces);
            self.hole.form = Form::Counterbored;
            self.hole.counterbore_diameter = Some(shoulder.hole.diameter);
            self.hole.counterbore_depth = Some(shoulder.hole.depth);
        } else if let Some(cone) = self.bore.checked_sub(1).map(|index| &sections[index])
            && cone.radii[0] > cone.radii[1]
        {
            (self.first, self.mouth) = (self.bore - 1, cone.span[0]);
            self.head.extend(&cone.faces);
            self.head.extend(stack.closers(part, self.first));
            self.hole.form = Form::Countersunk;
            self.hole.countersink_diameter = Some(tidy(2.0 * cone.radius()));
            self.hole.countersink_angle = cone.cone_angle().map(tidy);
        }
    }

    /// Measures from the face that the hole starts in, above a chamfer or a round on its rim.
    fn read_mouth(&mut self, part: &Workpiece) {
        let Some(rim) = self
            .first
            .checked_sub(1)
            .map(|index| &self.stack.sections[index])
        else {
            return;
        };
        let rounded = matches!(rim.form, FaceKind::Torus { concave: false, .. });
        let chamfered = self.hole.form == Form::Through
            && (rim.radii[1] - self.stack.sections[self.first].radii[0]).abs() < part.slack
            && !rim.is_bore()
            && self.stack.bores().all(|bore| bore >= self.first);
        if rounded || chamfered {
            self.mouth = self.mouth.min(rim.span[0]);
        }
    }

    /// Returns the height at which the depth ends.
    fn read_bottom(&mut self, part: &Workpiece) -> f64 {
        let stack = self.stack;
        let section = &stack.sections[self.bore];
        let next = stack
            .sections
            .get(self.bore + 1)
            .filter(|next| !next.is_bore());
        let narrows = |next: &&Section| match next.form {
            FaceKind::Torus { concave, .. } => concave,
            _ => next.radii[1] < next.radii[0] && next.radii[0] > section.radii[1] - part.slack,
        };
        let corner = next
            .filter(narrows)
            .filter(|_| stack.closers(part, self.bore).is_empty());
        let closers = stack.closers(part, self.bore + usize::from(corner.is_some()));
        let floor = closers
            .iter()
            .find_map(|&face| stack.floor_height(part, face));
        self.faces
            .extend(corner.iter().flat_map(|corner| &corner.faces));
        let ball = closers.iter().find_map(|&face| match part[face].form {
            FaceKind::Sphere { radius, .. } => Some(radius),
            _ => None,
        });
        if floor.is_some() || ball.is_some() {
            let is_bottom =
                |face: &&usize| ball.is_some() || stack.floor_height(part, **face).is_some();
            self.faces.extend(closers.iter().filter(is_bottom));
        }
        let hole = &mut self.hole;
        if let Some(cone) = corner.filter(|corner| corner.cone_angle().is_some()) {
            (hole.bottom, hole.tip_angle) = (Bottom::Conical, cone.cone_angle().map(tidy));
            hole.tip_diameter = floor.map(|_| tidy(2.0 * cone.radii[1]));
            section.span[1]
        } else if let Some(floor) = floor {
            hole.bottom = Bottom::Flat;
            hole.bottom_radius = corner
                .and_then(|corner| corner.form.ball_radius())
                .map(tidy);
            floor
        } else if ball.is_some() {
            (hole.bottom, hole.bottom_radius) = (Bottom::Round, ball.map(tidy));
            section.span[1]
        } else if closers.is_empty() && corner.is_none() {
            // A chamfer or a round at the exit is cut after the hole has gone through.
            next.map_or(section.span[1], |exit| exit.span[1])
        } else {
            hole.bottom = Bottom::Other;
            section.span[1]
        }
    }

    fn found(&self) -> Found {
        let axis = self.stack.axis;
        let reading = Reading {
            shape: Shape::RoundHole(self.hole.clone()),
            frame: Some(frame(axis.at(self.mouth), axis.direction, DVec3::ZERO)),
            approach: self.visible.then_some(axis.direction),
        };
        Found {
            faces: self.faces.clone(),
            readings: vec![reading],
            component: self.head.clone(),
            ..Found::default()
        }
    }
}
