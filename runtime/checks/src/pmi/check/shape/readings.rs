//! All that a dimension could mean on its geometry, in millimetres or degrees.

use std::f64::consts::TAU;
use std::rc::Rc;

use glam::DVec3;

use super::elements::{Axis, COINCIDENT, Element, Piece, are_parallel, are_perpendicular, axes};
use super::fit;

#[derive(Default)]
pub(super) struct Readings {
    /// What the geometry plainly measures. With none of these, only agreement can be shown.
    pub direct: Vec<f64>,
    /// What else a designer might have meant.
    pub possible: Vec<f64>,
    /// Whether there may be yet other meanings.
    pub is_ambiguous: bool,
}

impl Readings {
    pub fn all(&self) -> impl Iterator<Item = f64> {
        self.direct.iter().chain(&self.possible).copied()
    }

    pub fn scale(&mut self, factor: f64) {
        (self.direct.iter_mut().chain(&mut self.possible)).for_each(|it| *it *= factor);
    }

    /// A distance between centres, which may be meant to the near or the far side of either.
    fn add_sides(&mut self, distance: f64, [first, second]: [f64; 2]) {
        for a in [-first, 0.0, first] {
            (self.possible).extend([-second, 0.0, second].map(|b| (distance + a + b).abs()));
        }
    }

    /// The way from one centre to another, or its part along one of the `directions`.
    fn add_offset(&mut self, offset: DVec3, radii: [f64; 2], directions: &[DVec3]) {
        let length = offset.length();
        self.direct.push(length);
        self.add_sides(length, radii);
        for &along in directions {
            self.add_sides(offset.dot(along).abs(), radii);
        }
        // A slanted offset may be dimensioned along a direction that the file does not give.
        let is_along = |it: &DVec3| are_parallel(offset / length, *it);
        self.is_ambiguous |= !directions.iter().any(is_along);
    }

    /// A face is no distance from itself, or from its other half.
    fn demote_zeros(&mut self) {
        let zeros = self.direct.extract_if(.., |it| *it < 1e-6);
        self.possible.extend(zeros);
    }
}

/// The radii of some pieces. `is_major` asks for the larger radius of a torus.
pub(super) fn radii(pieces: &[Rc<Piece>], is_major: bool) -> Readings {
    let mut readings = Readings::default();
    for piece in pieces {
        match piece.element {
            Element::Cylinder { radius, .. }
            | Element::Sphere { radius, .. }
            | Element::Circle { radius, .. } => readings.direct.push(radius),
            Element::Torus { major, minor, .. } => {
                readings.direct.push(if is_major { major } else { minor });
                (readings.possible).extend([major, major + minor, (major - minor).abs()]);
            }
            Element::Cone { .. } | Element::Revolved(_) | Element::Freeform { .. } => {
                readings.is_ambiguous = true;
            }
            _ => {}
        }
        readings.possible.extend(piece.rims());
    }
    if readings.direct.is_empty() {
        readings.direct = std::mem::take(&mut readings.possible);
    }
    // The circle that a pattern of holes lies on.
    let holes = axes(pieces);
    let centres: Vec<_> = holes.iter().map(|it| it.origin).collect();
    match holes[..] {
        [] | [_] => {}
        [first, second] => readings
            .possible
            .push(first.offset(second.origin).length() / 2.0),
        [first, ..] => {
            (readings.possible).extend(fit::circle(&centres, first.direction).map(|it| it.1))
        }
    }
    readings
}

/// The angles between two sets of pieces. Parallel holes may be spaced about one of the `hubs`.
pub(super) fn angles(first: &[Rc<Piece>], second: &[Rc<Piece>], hubs: &[DVec3]) -> Readings {
    let mut readings = Readings::default();
    for (a, b) in pairs(first, second) {
        let (Some((one, is_plane)), Some((other, is_other_plane))) = (side(a), side(b)) else {
            readings.is_ambiguous = true;
            continue;
        };
        let between = one.direction.angle_between(other.direction).to_degrees();
        let slopes = [a, b].map(|it| match it.element {
            Element::Cone { semi_angle, .. } => semi_angle,
            _ => 0.0,
        });
        let angle = match is_plane == is_other_plane {
            true => between.min(180.0 - between),
            false => (90.0 - between).abs(),
        };
        let whole = angle + slopes[0] + slopes[1];
        if slopes != [0.0; 2] {
            let half = slopes[0].max(slopes[1]);
            let others = [
                angle,
                (angle + slopes[0] - slopes[1]).abs(),
                (angle - half).abs(),
            ];
            for it in others.into_iter().chain([half, 90.0 - half, 2.0 * half]) {
                readings.possible.extend([it, 180.0 - it]);
            }
        } else if whole < 0.06 {
            readings.possible.extend([0.0, 180.0]);
            for &hub in hubs.iter().filter(|_| !is_plane && !is_other_plane) {
                let spacing = one
                    .offset(hub)
                    .angle_between(other.offset(hub))
                    .to_degrees();
                readings.possible.extend([spacing, 360.0 - spacing]);
            }
            continue;
        }
        readings.direct.extend([whole, (180.0 - whole).abs()]);
        readings.possible.extend([180.0 + whole, 360.0 - whole]);
    }
    readings
}

/// One side of an angle, and whether it is a plane.
fn side(piece: &Piece) -> Option<(Axis, bool)> {
    match piece.element {
        Element::Plane(plane) => Some((plane, true)),
        element => Some((element.axis()?, false)),
    }
}

fn pairs<'a>(
    first: &'a [Rc<Piece>],
    second: &'a [Rc<Piece>],
) -> impl Iterator<Item = (&'a Piece, &'a Piece)> {
    (first.iter()).flat_map(move |a| second.iter().map(move |b| (&**a, &**b)))
}

/// What a distance is taken from.
#[derive(Clone, Copy)]
enum Anchor {
    Plane(Axis),
    /// With the radius of what lies around it.
    Line(Axis, f64),
    Point(DVec3, f64),
    /// Only its points are known.
    Outline,
}

fn anchors(element: Element) -> Vec<Anchor> {
    vec![match element {
        Element::Plane(plane) => Anchor::Plane(plane),
        Element::Cylinder { axis, radius } => Anchor::Line(axis, radius),
        Element::Cone { axis, .. } | Element::Revolved(axis) | Element::Line(axis) => {
            Anchor::Line(axis, 0.0)
        }
        Element::Sphere { centre, radius } => Anchor::Point(centre, radius),
        Element::Point(point) => Anchor::Point(point, 0.0),
        Element::Circle { axis, radius } => Anchor::Point(axis.origin, radius),
        Element::Torus { axis, major, minor } => Anchor::Point(axis.origin, major + minor),
        Element::Placement(it) => {
            return vec![
                Anchor::Plane(it),
                Anchor::Line(it, 0.0),
                Anchor::Point(it.origin, 0.0),
            ];
        }
        Element::Freeform { .. } | Element::Other => Anchor::Outline,
    }]
}

/// The distances between two sets of pieces, each also along the `given` directions.
pub(super) fn distances(first: &[Rc<Piece>], second: &[Rc<Piece>], given: &[DVec3]) -> Readings {
    let mut readings = Readings::default();
    let directions = [given, &DVec3::AXES].concat();
    for (a, b) in pairs(first, second).filter(|(a, b)| !std::ptr::eq(*a, *b)) {
        for from in anchors(a.element) {
            for to in anchors(b.element) {
                match (from, to) {
                    (Anchor::Plane(plane), _) => readings.add_heights(plane, to, b, given),
                    (_, Anchor::Plane(plane)) => readings.add_heights(plane, from, a, given),
                    _ => readings.add_between([from, to], [a, b], &directions),
                }
            }
        }
    }
    readings.demote_zeros();
    readings
}

impl Readings {
    fn add_heights(&mut self, plane: Axis, anchor: Anchor, piece: &Piece, given: &[DVec3]) {
        let (point, radius) = match anchor {
            Anchor::Plane(it) if are_parallel(plane.direction, it.direction) => (it.origin, 0.0),
            Anchor::Line(it, radius) if are_perpendicular(plane.direction, it.direction) => {
                (it.origin, radius)
            }
            Anchor::Point(point, radius) => (point, radius),
            // What slants away from the plane is measured to its ends.
            _ => {
                let ends = piece.span(&plane);
                let is_level = ends.is_some_and(|[low, high]| high - low < COINCIDENT);
                self.is_ambiguous |= !is_level;
                let is_plain = !matches!(anchor, Anchor::Plane(_));
                let list = if is_plain {
                    &mut self.direct
                } else {
                    &mut self.possible
                };
                return list.extend(ends.into_iter().flatten().map(f64::abs));
            }
        };
        let height = plane.height(point).abs();
        self.direct.push(height);
        self.add_sides(height, [radius, 0.0]);
        let slanted = given
            .iter()
            .map(|it| height / it.dot(plane.direction).abs());
        self.possible.extend(slanted);
        if let Element::Torus { minor, .. } = piece.element {
            self.add_sides(height, [minor, 0.0]);
        }
        if matches!(anchor, Anchor::Point(..)) || matches!(piece.element, Element::Cone { .. }) {
            (self.possible).extend(piece.span(&plane).into_iter().flatten().map(f64::abs));
        }
    }

    fn add_between(&mut self, ends: [Anchor; 2], pieces: [&Piece; 2], directions: &[DVec3]) {
        match ends {
            [Anchor::Line(a, one), Anchor::Line(b, other)] => {
                let offset = match are_parallel(a.direction, b.direction) {
                    true => a.offset(b.origin),
                    false => (b.origin - a.origin).project_onto(a.direction.cross(b.direction)),
                };
                self.add_offset(offset, [one, other], directions);
                // Along their axis, one may be measured to the ends of the other.
                let spans = pieces[0].span(&a).zip(pieces[1].span(&a));
                for (first, second) in spans.into_iter().filter(|_| offset.length() < COINCIDENT) {
                    let gaps = first
                        .into_iter()
                        .flat_map(|it| second.map(|end| (end - it).abs()));
                    self.possible.extend(gaps);
                }
            }
            [Anchor::Line(line, one), Anchor::Point(point, other)]
            | [Anchor::Point(point, other), Anchor::Line(line, one)] => {
                self.add_offset(line.offset(point), [one, other], directions);
            }
            [Anchor::Point(a, one), Anchor::Point(b, other)] => {
                self.add_offset(b - a, [one, other], directions);
                for axis in pieces.iter().filter_map(|it| it.element.axis()) {
                    self.add_sides((b - a).dot(axis.direction).abs(), [0.0; 2]);
                    self.add_sides((b - a).reject_from(axis.direction).length(), [one, other]);
                }
            }
            _ => self.is_ambiguous = true,
        }
    }

    /// How long, wide or deep each piece is by itself.
    pub fn add_extents(&mut self, pieces: &[Rc<Piece>]) {
        let is_one_curve = matches!(pieces, [only] if !only.is_face());
        self.is_ambiguous |= !is_one_curve;
        let mut total = 0.0;
        for piece in pieces {
            if !piece.is_face() {
                let length: f64 = piece.lengths().sum();
                self.direct.push(length);
                total += length;
            } else {
                self.possible.extend(piece.lengths());
                self.possible.push(piece.lengths().sum());
            }
            if let Some(axis) = piece.element.axis()
                && let Some([low, high]) = piece.span(&axis)
            {
                self.direct.push(high - low);
                let radii = piece.points().iter().map(|&it| axis.offset(it).length());
                let outer = radii.clone().fold(0.0, f64::max);
                let width = outer - radii.fold(outer, f64::min);
                self.possible.extend([width, width.hypot(high - low)]);
            }
            for radius in piece.rims() {
                self.possible.extend([2.0 * radius, TAU * radius]);
            }
            for along in DVec3::AXES {
                let span = piece.span(&Axis::new(DVec3::ZERO, along));
                self.possible.extend(span.map(|[low, high]| high - low));
            }
        }
        self.possible.push(total);
        self.demote_zeros();
    }

    /// How deep a floor lies, by the `walls` that rise from it and the faces `beyond` those.
    pub fn add_depths(&mut self, floor: Axis, walls: &[Rc<Piece>], beyond: &[Rc<Piece>]) {
        self.is_ambiguous = true;
        for [low, high] in walls.iter().filter_map(|wall| wall.span(&floor)) {
            self.direct.push(high);
            self.possible.push(-low);
        }
        let ends = beyond.iter().filter_map(|it| it.span(&floor));
        self.possible.extend(ends.flatten().map(f64::abs));
        self.demote_zeros();
    }
}
