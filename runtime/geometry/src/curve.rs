use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use glam::{DVec2, DVec3};
use stepwright_slices::Order;

use crate::numeric::{
    breaks_between, clamp, inside, intervals, lerp, ordered, root, step_count, steps, wrap,
};
use crate::{Bounds, Edge, Frame, GeometryError, Result, SplineCurve, Surface};

/// A parametric curve. A trimmed curve is an [`Edge`] on its basis.
#[derive(Debug, Clone)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's formula explains its fields")]
pub enum Curve {
    /// `origin + t direction`; the direction need not have unit length.
    Line { origin: DVec3, direction: DVec3 },
    /// `radius (cos t, sin t)` in the frame.
    Circle { frame: Frame, radius: f64 },
    /// `(major cos t, minor sin t)` in the frame; `major` may be the smaller.
    Ellipse {
        frame: Frame,
        major: f64,
        minor: f64,
    },
    /// `focal (t², 2t)` in the frame.
    Parabola { frame: Frame, focal: f64 },
    /// `(real cosh t, imaginary sinh t)` in the frame.
    Hyperbola {
        frame: Frame,
        real: f64,
        imaginary: f64,
    },
    /// A B-spline or a polyline.
    Spline(SplineCurve),
    /// Bounded curves end to end.
    Composite(CompositeCurve),
    /// The basis moved by `distance` along `reference × tangent`.
    Offset {
        basis: Arc<Curve>,
        distance: f64,
        reference: DVec3,
    },
    /// The surface at the x and y of `curve`, each multiplied by its `scale`.
    OnSurface {
        surface: Arc<Surface>,
        curve: Arc<Curve>,
        scale: DVec2,
    },
}

/// Edges end to end, as one curve.
#[derive(Debug, Clone)]
pub struct CompositeCurve {
    segments: Vec<Arc<Edge>>,
    /// The parameter at the start of each segment, and at the end of the last.
    joints: Vec<f64>,
    closed: bool,
}

impl CompositeCurve {
    /// Joins the segments. The parameter begins at `start`, and each segment takes up as
    /// much of it as the number beside it.
    pub fn new(start: f64, segments: Vec<(Arc<Edge>, f64)>) -> Result<Self> {
        let segments: Vec<_> = segments
            .into_iter()
            .filter(|(_, width)| *width > 0.0)
            .collect();
        let mut joints = vec![start];
        for (_, width) in &segments {
            joints.push(joints[joints.len() - 1] + width);
        }
        let segments: Vec<_> = segments.into_iter().map(|(edge, _)| edge).collect();
        let (Some(first), Some(last)) = (segments.first(), segments.last()) else {
            return Err(GeometryError::Invalid(
                "it has no segment with any length".into(),
            ));
        };
        let points = segments
            .iter()
            .flat_map(|edge| [edge.start.point, edge.point_at(0.5)]);
        let size = points.collect::<Bounds>().diagonal();
        let closed = first.start.point.distance(last.end.point) < 1e-5 * size;
        Ok(Self {
            segments,
            joints,
            closed,
        })
    }

    /// The segments, in order and in the direction of the curve.
    pub fn segments(&self) -> &[Arc<Edge>] {
        &self.segments
    }

    fn domain(&self) -> [f64; 2] {
        [self.joints[0], self.joints[self.segments.len()]]
    }

    /// The segment's curve at `t`, its own parameter, and the rate of that parameter.
    fn locate(&self, t: f64) -> (&Curve, f64, f64) {
        let t = if self.closed {
            wrap(t, self.domain())
        } else {
            t
        };
        let k = self.joints[1..self.segments.len()].partition_point(|&joint| joint <= t);
        let Edge { curve, range, .. } = &*self.segments[k];
        let rate = (range[1] - range[0]) / (self.joints[k + 1] - self.joints[k]);
        (curve, range[0] + (t - self.joints[k]) * rate, rate)
    }

    fn breaks(&self) -> Vec<f64> {
        let mut breaks = vec![self.joints[0]];
        for (edge, joints) in self.segments.iter().zip(intervals(&self.joints)) {
            let [from, to] = edge.range;
            let own = edge.curve.breaks(edge.range);
            breaks.extend(
                own[1..]
                    .iter()
                    .map(|t| lerp(joints, (t - from) / (to - from))),
            );
        }
        breaks
    }
}

impl Curve {
    /// The point at a parameter.
    #[inline]
    pub fn point(&self, t: f64) -> DVec3 {
        match self {
            Self::Line { origin, direction } => *origin + *direction * t,
            Self::Spline(spline) => spline.point(t),
            _ => self.eval(t).0,
        }
    }

    /// The point and the first derivative at a parameter.
    pub fn eval(&self, t: f64) -> (DVec3, DVec3) {
        let planar = |frame: &Frame, [x, y, dx, dy]: [f64; 4]| {
            (
                frame.origin + frame.x * x + frame.y * y,
                frame.x * dx + frame.y * dy,
            )
        };
        match self {
            Self::Line { origin, direction } => (*origin + *direction * t, *direction),
            Self::Circle { frame, radius } => {
                let (radial, tangent) = frame.spoke(t);
                (frame.origin + radial * *radius, tangent * *radius)
            }
            Self::Ellipse {
                frame,
                major,
                minor,
            } => {
                let (sin, cos) = t.sin_cos();
                planar(frame, [major * cos, minor * sin, -major * sin, minor * cos])
            }
            Self::Parabola { frame, focal } => {
                planar(frame, [t * t, 2.0 * t, 2.0 * t, 2.0].map(|x| x * focal))
            }
            Self::Hyperbola {
                frame,
                real,
                imaginary,
            } => {
                let (sinh, cosh) = (t.sinh(), t.cosh());
                planar(
                    frame,
                    [real * cosh, imaginary * sinh, real * sinh, imaginary * cosh],
                )
            }
            Self::Spline(spline) => spline.eval(t),
            Self::Composite(composite) => {
                let (curve, t, rate) = composite.locate(t);
                let (point, slope) = curve.eval(t);
                (point, slope * rate)
            }
            Self::Offset {
                basis,
                distance,
                reference,
            } => {
                let (point, slope) = basis.eval(t);
                let side = reference.cross(slope);
                let unit = side.normalize_or_zero();
                let turn = reference
                    .cross(basis.second(t))
                    .reject_from_normalized(unit);
                (
                    point + unit * *distance,
                    slope + turn * (distance * side.length_recip().min(f64::MAX)),
                )
            }
            Self::OnSurface {
                surface,
                curve,
                scale,
            } => {
                let (uv, slope) = curve.eval(t);
                let jet = surface.jet(uv.truncate() * *scale);
                (jet.point, jet.along(slope.truncate() * *scale))
            }
        }
    }

    /// The second derivative at a parameter.
    pub(crate) fn second(&self, t: f64) -> DVec3 {
        match self {
            Self::Line { .. } => DVec3::ZERO,
            Self::Circle { frame, .. } | Self::Ellipse { frame, .. } => {
                frame.origin - self.point(t)
            }
            Self::Parabola { frame, focal } => frame.x * (2.0 * focal),
            Self::Hyperbola { frame, .. } => self.point(t) - frame.origin,
            Self::Spline(spline) => spline.second(t),
            Self::Composite(composite) => {
                let (curve, t, rate) = composite.locate(t);
                curve.second(t) * rate * rate
            }
            // Only an offset of one of these needs it.
            Self::Offset { .. } | Self::OnSurface { .. } => {
                let [low, high] = self.domain();
                let step = 1e-5 * (high - low).min(1.0);
                (self.eval(t + step).1 - self.eval(t - step).1) / (2.0 * step)
            }
        }
    }

    /// The first and last parameter, infinite for an unbounded curve.
    pub fn domain(&self) -> [f64; 2] {
        match self {
            Self::Line { .. } | Self::Parabola { .. } | Self::Hyperbola { .. } => {
                [f64::NEG_INFINITY, f64::INFINITY]
            }
            Self::Circle { .. } | Self::Ellipse { .. } => [0.0, TAU],
            Self::Spline(spline) => spline.knots().domain(),
            Self::Composite(composite) => composite.domain(),
            Self::Offset { basis: curve, .. } | Self::OnSurface { curve, .. } => curve.domain(),
        }
    }

    /// The period of a closed curve, which repeats beyond its domain.
    pub fn period(&self) -> Option<f64> {
        let closed = match self {
            Self::Line { .. } | Self::Parabola { .. } | Self::Hyperbola { .. } => false,
            Self::Circle { .. } | Self::Ellipse { .. } => true,
            Self::Spline(spline) => spline.is_closed(),
            Self::Composite(composite) => composite.closed,
            Self::Offset { basis: curve, .. } | Self::OnSurface { curve, .. } => {
                return curve.period();
            }
        };
        closed.then(|| {
            let [low, high] = self.domain();
            high - low
        })
    }

    /// Parameters from one end of `range` to the other, between which the curve is smooth
    /// and turns only a little.
    pub(crate) fn breaks(&self, range: [f64; 2]) -> Vec<f64> {
        let [low, high] = ordered(range);
        let even = |step| steps([low, high], step_count(high - low, step, 256)).collect();
        let mut breaks = match self {
            Self::Line { .. } => vec![low, high],
            Self::Circle { .. } | Self::Ellipse { .. } => even(FRAC_PI_2),
            Self::Parabola { .. } | Self::Hyperbola { .. } => even(1.0),
            Self::Spline(spline) => {
                breaks_between(spline.knots().breaks(), spline.is_closed(), [low, high])
            }
            Self::Composite(composite) => {
                breaks_between(&composite.breaks(), composite.closed, [low, high])
            }
            Self::Offset { basis, .. } => basis.breaks([low, high]),
            // A straight line in parameter space may wind round the surface many times.
            Self::OnSurface {
                surface,
                curve,
                scale,
            } => {
                let mut breaks = vec![low];
                for interval in intervals(&curve.breaks([low, high])) {
                    let [a, b] = interval.map(|t| curve.point(t).truncate() * *scale);
                    let crossed = |axis| surface.breaks(axis, ordered([a[axis], b[axis]])).len();
                    breaks.extend(steps(interval, (crossed(0) + crossed(1) - 3).min(1024)).skip(1));
                }
                breaks
            }
        };
        if range[1] < range[0] {
            breaks.reverse();
        }
        breaks
    }

    /// How many samples between two breaks find every turn of the curve.
    pub(crate) fn samples_per_span(&self) -> usize {
        match self {
            Self::Line { .. } => 1,
            Self::Spline(spline) => 2 * spline.knots().degree() - 1,
            _ => 6,
        }
    }

    /// The domain; for an unbounded curve, a range that covers all of it within `reach` of
    /// `centre`.
    pub(crate) fn window(&self, centre: DVec3, reach: f64) -> [f64; 2] {
        let across = |frame: &Frame| frame.origin.distance(centre) + reach;
        let (middle, half) = match self {
            Self::Line { origin, direction } => (
                (centre - *origin).dot(*direction) / direction.length_squared(),
                reach / direction.length(),
            ),
            Self::Parabola { frame, focal } => (0.0, (across(frame) / focal.abs()).sqrt()),
            Self::Hyperbola {
                frame, imaginary, ..
            } => (0.0, (across(frame) / imaginary).asinh()),
            Self::Offset {
                basis, distance, ..
            } => return basis.window(centre, reach + distance.abs()),
            Self::OnSurface { curve, .. } if !curve.domain()[0].is_finite() => {
                // An arc of up to half a turn is at most this much longer than its chord.
                let (start, slope) = self.eval(0.0);
                (
                    0.0,
                    (start.distance(centre) + reach) * FRAC_PI_2 / slope.length(),
                )
            }
            _ => return self.domain(),
        };
        [middle - half, middle + half]
    }

    /// The parameter of the point of the whole curve that is nearest to `point`.
    pub fn project(&self, point: DVec3) -> f64 {
        let reach = match self {
            Self::Line { .. } => return self.window(point, 0.0)[0],
            Self::Circle { .. } => return self.project_within(point, [0.0, TAU]),
            Self::Parabola { .. }
            | Self::Hyperbola { .. }
            | Self::Offset { .. }
            | Self::OnSurface { .. } => self.point(0.0).distance(point),
            _ => 0.0,
        };
        self.project_within(point, self.window(point, reach))
    }

    /// The parameter within `range` of the point that is nearest to `point`.
    pub(crate) fn project_within(&self, point: DVec3, range: [f64; 2]) -> f64 {
        let [low, high] = ordered(range);
        match self {
            Self::Line { .. } => clamp(self.project(point), [low, high]),
            Self::Circle { frame, .. } => {
                let local = frame.local(point);
                let t = wrap(local.y.atan2(local.x), [low, low + TAU]);
                if t - high < low + TAU - t {
                    t.min(high)
                } else {
                    low
                }
            }
            _ => {
                let mut best = (f64::INFINITY, low);
                let approach = |at: DVec3, slope: DVec3| (at - point).dot(slope);
                let mut spans = vec![(0.0, [low, high])];
                if let Self::Spline(spline) = self {
                    // The control points rule out most spans, at less than one sample of each.
                    let least = |span| spline.span_bounds(lerp(span, 0.5)).distance(point).powi(2);
                    spans = intervals(&self.breaks([low, high]))
                        .map(|span| (least(span), span))
                        .collect();
                    spans.order_by(|a, b| a.0.total_cmp(&b.0));
                }
                for (least, span) in spans {
                    if least > best.0 {
                        break;
                    }
                    self.minima(span, approach, |t, at| {
                        let distance = at.distance_squared(point);
                        if (distance, t) < best {
                            best = (distance, t);
                        }
                    });
                }
                best.1
            }
        }
    }

    /// Visits the breaks of an ascending range and each local minimum of a function, given
    /// by its `derivative` in terms of the curve's point and slope.
    pub(crate) fn minima(
        &self,
        range: [f64; 2],
        derivative: impl Fn(DVec3, DVec3) -> f64,
        mut visit: impl FnMut(f64, DVec3),
    ) {
        let rate = |t| {
            let (point, slope) = self.eval(t);
            derivative(point, slope)
        };
        let breaks = self.breaks(range);
        for &t in &breaks {
            visit(t, self.point(t));
        }
        for interval in intervals(&breaks) {
            let mut previous = (0.0, 0.0);
            for t in inside(interval, self.samples_per_span()) {
                let current = (t, rate(t));
                if previous.1 < 0.0 && current.1 >= 0.0 {
                    let t = root(rate, previous, current);
                    visit(t, self.point(t));
                }
                previous = current;
            }
        }
    }
}
