//! The lines and circles whose paths on an elementary surface are known without a search. They
//! are most of the edges of most parts.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};

use glam::{DVec2, DVec3};

use super::chart::{Chart, ChartKind, Located, Profile};
use super::piece::{DEGREE, Piece, Source, node};
use super::region::Accuracy;
use crate::numeric::{lerp, step_count};
use crate::{Curve, Frame};

/// A curve is in line with a surface if it strays by less, relative to its size.
const ALIGNED: f64 = 1e-10;

/// A range of a curve, as a loop runs along it.
pub(super) struct Run<'c> {
    pub curve: &'c Curve,
    pub coedge: usize,
    pub range: [f64; 2],
    /// The points at the ends of the range. Neither is at a pole.
    pub ends: [DVec3; 2],
}

impl Run<'_> {
    /// Hands over the pieces of its path and returns its distance from the surface, if it is
    /// such a curve.
    pub fn trace(
        &self,
        chart: &Chart,
        accuracy: Accuracy,
        push: &mut dyn FnMut(Piece),
    ) -> Option<f64> {
        match (self.curve, &chart.form) {
            (Curve::Line { .. }, ChartKind::Turned(_, Profile::Line { .. })) => {
                self.ruling(chart, push)
            }
            (&Curve::Circle { ref frame, radius }, ChartKind::Plane(plane)) => {
                self.flat_arc(frame, radius, plane, accuracy, push)
            }
            (&Curve::Circle { ref frame, radius }, ChartKind::Turned(surface, profile)) => {
                let start = chart.invert(self.ends[0])?;
                let rate = latitude(frame, radius, surface).or_else(|| {
                    let is_ring = chart.sides.periodic[1];
                    meridian(frame, radius, surface, profile, start).filter(|_| is_ring)
                })?;
                for range in self.parts(FRAC_PI_2) {
                    let [from, to] = range.map(|t| start.uv + rate * (t - self.range[0]));
                    push(Piece::line(from, to, self.source(range)));
                }
                Some(start.distance)
            }
            _ => None,
        }
    }

    fn source(&self, range: [f64; 2]) -> Source {
        Source::Edge {
            coedge: self.coedge,
            range,
        }
    }

    /// Equal ranges of at most this angle.
    fn parts(&self, angle: f64) -> impl ExactSizeIterator<Item = [f64; 2]> + use<> {
        let range = self.range;
        let count = step_count(range[1] - range[0], angle, 512);
        (0..count).map(move |k| [k, k + 1].map(|end| lerp(range, end as f64 / count as f64)))
    }

    /// A line along a cylinder or a cone.
    fn ruling(&self, chart: &Chart, push: &mut dyn FnMut(Piece)) -> Option<f64> {
        let (start, end) = (chart.invert(self.ends[0])?, chart.invert(self.ends[1])?);
        let to = end.uv + chart.sides.lift(end.uv, start.uv);
        let (turn, length) = (to - start.uv).abs().into();
        (turn < 1e-7 && turn * start.speed.x.max(end.speed.x) <= ALIGNED * length).then(|| {
            push(Piece::line(start.uv, to, self.source(self.range)));
            start.distance.max(end.distance)
        })
    }

    /// An arc in a plane. Its parts are one piece, turned.
    fn flat_arc(
        &self,
        circle: &Frame,
        radius: f64,
        plane: &Frame,
        accuracy: Accuracy,
        push: &mut dyn FnMut(Piece),
    ) -> Option<f64> {
        if circle.z.cross(plane.z).length_squared() > ALIGNED * ALIGNED {
            return None;
        }
        // The polynomial through an eighth of a circle is exact to rounding.
        let (angle, stride) = match accuracy {
            Accuracy::Rough => (FRAC_PI_2, 2),
            _ => (FRAC_PI_4, 1),
        };
        let parts = self.parts(angle);
        let half = 0.5 * (self.range[1] - self.range[0]) / parts.len() as f64;
        // Taken from the middle of the arc, a short one of a large circle loses no digits.
        let mut points = [DVec2::ZERO; DEGREE + 1];

        for k in (0..DEGREE / 2).step_by(stride) {
            let (sin, cos) = (half * (0.5 - node(k))).sin_cos();
            points[DEGREE - k] = DVec2::new(-sin, cos) * (2.0 * sin);
            points[k] = points[DEGREE - k] * DVec2::new(1.0, -1.0);
        }
        let arc = Piece::through(&points, stride, Source::Link);
        let centre = plane.local(circle.origin);
        let flat = |way: DVec3| DVec2::new(way.dot(plane.x), way.dot(plane.y)) * radius;
        for range in parts {
            let (radial, tangent) = circle.spoke(lerp(range, 0.5));
            let axes = [flat(radial), flat(tangent)];
            push(
                arc.mapped(centre.truncate() + axes[0], axes, self.source(range))
                    .simplified(),
            );
        }
        Some(plane.local(self.ends[0]).z.abs())
    }
}

/// How the parameters change with the angle along a circle about the axis of the surface.
fn latitude(circle: &Frame, radius: f64, surface: &Frame) -> Option<DVec2> {
    let aside = surface.radial(circle.origin - surface.origin);
    let tilt = circle.z.cross(surface.z) * radius;
    let stray = aside.length_squared() + tilt.length_squared();
    (radius > 0.0 && stray <= (ALIGNED * radius).powi(2))
        .then(|| DVec2::X * circle.x.cross(circle.y).dot(surface.z).signum())
}

/// The same along a circle round the tube of a torus.
fn meridian(
    circle: &Frame,
    radius: f64,
    surface: &Frame,
    profile: &Profile,
    start: Located,
) -> Option<DVec2> {
    let &Profile::Arc { major, .. } = profile else {
        return None;
    };
    let (radial, tangent) = surface.spoke(start.uv.x);
    let aside = circle.origin - surface.origin - radial * major;
    let tilt = circle.z.cross(tangent) * radius;
    let stray = aside.length_squared() + tilt.length_squared();
    (radius > 0.0 && radius < major && stray <= (ALIGNED * radius).powi(2))
        .then(|| DVec2::NEG_Y * circle.x.cross(circle.y).dot(tangent).signum())
}
