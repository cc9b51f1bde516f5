use std::f64::consts::PI;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use crate::numeric::{inside, intervals, lerp, nodes, ordered, root, step_count, steps, wrap};
use crate::{Bounds, Curve, Face, GeometryError, Measure, MeshOptions, Result};

/// A tagged point.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Vertex {
    /// The caller's name for it.
    pub tag: u64,
    /// Where it is.
    pub point: DVec3,
}

impl Vertex {
    /// A vertex at a point.
    pub fn new(tag: u64, point: DVec3) -> Self {
        Self { tag, point }
    }
}

/// The point of an edge or face that is nearest to another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Nearest {
    /// The point on the edge or face.
    pub point: DVec3,
    /// Its distance from the other.
    pub distance: f64,
}

impl Nearest {
    pub(crate) fn new(point: DVec3, from: DVec3) -> Self {
        Self {
            point,
            distance: point.distance(from),
        }
    }
}

/// A bounded part of a curve. Faces that meet at an edge share it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Edge {
    /// The caller's name for it.
    pub tag: u64,
    /// The curve that it lies on.
    pub curve: Arc<Curve>,
    /// The curve's parameters at the start and at the end; they may descend.
    pub range: [f64; 2],
    /// Where it starts, which is on the curve only to within the model's tolerance.
    pub start: Vertex,
    /// Where it ends.
    pub end: Vertex,
    /// Its vertices lie on the curve in the other order than its declared sense says.
    pub(crate) contradicts_sense: bool,
}

impl Edge {
    /// The curve between two parameters. Its vertices take the edge's tag.
    pub fn over(tag: u64, curve: Arc<Curve>, range: [f64; 2]) -> Self {
        let [start, end] = range.map(|t| Vertex::new(tag, curve.point(t)));
        Self {
            tag,
            curve,
            range,
            start,
            end,
            contradicts_sense: false,
        }
    }

    /// The straight edge between two vertices.
    pub fn segment(tag: u64, start: Vertex, end: Vertex) -> Self {
        let curve = Arc::new(Curve::Line {
            origin: start.point,
            direction: end.point - start.point,
        });
        Self {
            tag,
            curve,
            range: [0.0, 1.0],
            start,
            end,
            contradicts_sense: false,
        }
    }

    /// The curve from one vertex to another, in the curve's direction if `same_sense`.
    /// Where the two are at one place, it is the whole of a closed curve.
    pub fn between(
        tag: u64,
        curve: Arc<Curve>,
        start: Vertex,
        end: Vertex,
        same_sense: bool,
    ) -> Self {
        let ends = if same_sense {
            [start.point, end.point]
        } else {
            [end.point, start.point]
        };
        let mut range = span_between(&curve, ends);
        let contradicts_sense = range[1] < range[0];
        if !same_sense {
            range.reverse();
        }
        Self {
            tag,
            curve,
            range,
            start,
            end,
            contradicts_sense,
        }
    }

    /// The curve from one parameter to another, in the curve's direction if `same_sense`:
    /// on a closed curve that may be across its seam, and at most once round.
    pub fn trimmed(tag: u64, curve: Arc<Curve>, [from, to]: [f64; 2], same_sense: bool) -> Self {
        let sign = if same_sense { 1.0 } else { -1.0 };
        let range = match curve.period() {
            Some(period) => {
                let from = wrap(from, curve.domain());
                [from, from + sign * sweep(sign * (to - from), period)]
            }
            None => [from, to],
        };
        Self::over(tag, curve, range)
    }

    /// How far its start and its end are from its curve.
    pub(crate) fn vertex_gaps(&self) -> [f64; 2] {
        [(self.start, self.range[0]), (self.end, self.range[1])]
            .map(|(vertex, t)| self.curve.point(t).distance(vertex.point))
    }

    /// What tells a shared edge from an equal one.
    pub(crate) fn identity(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The same edge from its end to its start.
    #[must_use]
    pub fn reversed(&self) -> Self {
        Self {
            range: [self.range[1], self.range[0]],
            start: self.end,
            end: self.start,
            ..self.clone()
        }
    }

    /// The point at a fraction of the parameter range.
    pub fn point_at(&self, fraction: f64) -> DVec3 {
        self.curve.point(lerp(self.range, fraction))
    }

    /// The unit tangent, from start to end, at a fraction of the parameter range.
    pub fn tangent_at(&self, fraction: f64) -> DVec3 {
        // Looking from just inside gets past a corner or a standstill at an end.
        let unit = |margin: f64| {
            let t = lerp(self.range, fraction + (0.5 - fraction) * margin);
            (self.curve.eval(t).1 * (self.range[1] - self.range[0])).try_normalize()
        };
        unit(1e-11).or_else(|| unit(1e-6)).unwrap_or(DVec3::ZERO)
    }

    /// The length and centroid.
    pub fn length(&self) -> Result<Measure> {
        let length = if let Curve::Line { .. } = *self.curve {
            Measure::new(
                self.point_at(0.0).distance(self.point_at(1.0)),
                self.point_at(0.5),
            )
        } else {
            let breaks = self.curve.breaks(ordered(self.range));
            intervals(&breaks)
                .map(|span| self.refined_length(span, self.gauss_length(span), 10))
                .sum()
        };
        if !length.is_finite() {
            return Err(GeometryError::Edge {
                tag: self.tag,
                reason: "has no finite length".into(),
            });
        }
        Ok(length)
    }

    fn gauss_length(&self, [from, to]: [f64; 2]) -> Measure {
        let term = |(t, weight): (f64, f64)| {
            let (point, slope) = self.curve.eval(t);
            Measure::new(slope.length() * weight, point)
        };
        nodes(self.curve.samples_per_span().clamp(2, 8), from, to)
            .map(term)
            .sum()
    }

    fn refined_length(&self, span: [f64; 2], whole: Measure, depth: u32) -> Measure {
        let middle = lerp(span, 0.5);
        let halves =
            [[span[0], middle], [middle, span[1]]].map(|half| (half, self.gauss_length(half)));
        let sum = halves[0].1 + halves[1].1;
        if depth > 0 && (sum.size - whole.size).abs() > 1e-11 * sum.size {
            return halves
                .into_iter()
                .map(|(half, part)| self.refined_length(half, part, depth - 1))
                .sum();
        }
        sum
    }

    /// The point of the edge that is nearest to `point`.
    pub fn nearest(&self, point: DVec3) -> Nearest {
        Nearest::new(
            self.curve
                .point(self.curve.project_within(point, self.range)),
            point,
        )
    }

    /// Whether it is not between two faces, or their normals differ somewhere by more than `angle`.
    #[doc(hidden)]
    pub fn is_sharp(&self, faces: &[&Face], angle: f64) -> bool {
        const PROBES: usize = 9;
        let [one, other] = faces else {
            return true;
        };
        (0..PROBES).any(|k| {
            let point = self.point_at((k as f64 + 0.5) / PROBES as f64);
            match (one.normal_at(point), other.normal_at(point)) {
                (Ok(one), Ok(other)) => one.angle_between(other) > angle,
                _ => true,
            }
        })
    }

    /// The least box round the edge after a placement.
    pub fn bounds(&self, placement: &DAffine3) -> Bounds {
        let place = |t| placement.transform_point3(self.curve.point(t));
        let [low, high] = ordered(self.range);
        let mut bounds: Bounds = [place(low), place(high)].into_iter().collect();
        let (frame, a, b) = match *self.curve {
            Curve::Line { .. } => return bounds,
            Curve::Circle { frame, radius } => (frame, radius, radius),
            Curve::Ellipse {
                frame,
                major,
                minor,
            } => (frame, major, minor),
            _ => return self.sampled_bounds(placement, bounds),
        };
        let (x, y) = (
            placement.matrix3 * frame.x * a,
            placement.matrix3 * frame.y * b,
        );
        for axis in 0..3 {
            let peak = wrap(y[axis].atan2(x[axis]), [low, low + PI]);
            [peak, peak + PI]
                .into_iter()
                .filter(|t| *t < high)
                .for_each(|t| bounds.add(place(t)));
        }
        bounds
    }

    /// Whether a glance at its curve shows that it is within a box after a placement.
    pub(crate) fn is_plainly_within(&self, bounds: &Bounds, placement: &DAffine3) -> bool {
        match &*self.curve {
            Curve::Circle { frame, radius } => {
                let [x, y] = [frame.x, frame.y].map(|axis| placement.matrix3 * axis * *radius);
                let reach = (x * x + y * y).map(f64::sqrt);
                let centre = placement.transform_point3(frame.origin);
                bounds.holds(centre - reach) && bounds.holds(centre + reach)
            }
            Curve::Spline(spline) => {
                let [low, high] = spline.knots().domain();
                let is_on = |t: &f64| spline.is_closed() || (low..=high).contains(t);
                self.range.iter().all(is_on) && spline.is_within(bounds, placement)
            }
            _ => false,
        }
    }

    fn sampled_bounds(&self, placement: &DAffine3, mut bounds: Bounds) -> Bounds {
        let eval = |t| {
            let (point, slope) = self.curve.eval(t);
            (placement.transform_point3(point), placement.matrix3 * slope)
        };
        for span in intervals(&self.curve.breaks(self.range)) {
            let mut previous = (0.0, DVec3::ZERO);
            for t in inside(span, self.curve.samples_per_span().div_ceil(2)) {
                let (point, slope) = eval(t);
                bounds.add(point);
                // Noise in a coordinate that stays constant is no turning point.
                let noise = 1e-20 * slope.length_squared();
                for axis in (0..3).filter(|&axis| previous.1[axis] * slope[axis] < -noise) {
                    let turn = root(
                        |t| eval(t).1[axis],
                        (previous.0, previous.1[axis]),
                        (t, slope[axis]),
                    );
                    bounds.add(eval(turn).0);
                }
                previous = (t, slope);
            }
        }
        bounds
    }

    /// Points along the edge, the same that the meshes of its faces have.
    pub fn polyline(&self, options: &MeshOptions) -> Vec<DVec3> {
        self.chord_parameters(options)
            .into_iter()
            .map(|t| self.curve.point(t))
            .collect()
    }

    /// Parameters from start to end, between which the curve turns by at most the angle.
    pub(crate) fn chord_parameters(&self, options: &MeshOptions) -> Vec<f64> {
        let sweep = self.range[1] - self.range[0];
        match *self.curve {
            Curve::Line { .. } => self.range.to_vec(),
            Curve::Circle { .. } => {
                steps(self.range, step_count(sweep, options.angle, 4096)).collect()
            }
            _ => {
                let breaks = self.curve.breaks(self.range);
                let direction = |t| [self.curve.eval(t).1];
                crate::mesh::divide(
                    &breaks,
                    self.curve.samples_per_span(),
                    options.angle,
                    direction,
                )
            }
        }
    }
}

/// A difference of parameters on a closed curve, as more than none and at most one period.
fn sweep(difference: f64, period: f64) -> f64 {
    let sweep = difference.rem_euclid(period);
    // Files round a whole turn to as few as seven digits.
    let rounding = if difference.abs() > 0.5 * period {
        1e-7
    } else {
        1e-9
    };
    if sweep <= rounding * period {
        period
    } else {
        sweep
    }
}

/// The parameters of two points, the first of which comes first along the curve.
fn span_between(curve: &Curve, [first, last]: [DVec3; 2]) -> [f64; 2] {
    let domain = curve.domain();
    let mut known = [None; 2];
    if let Curve::Spline(_) | Curve::Composite(_) = curve {
        // Most of these are cut to their edge, which saves the search.
        let [start, middle, end] = [0.0, 0.5, 1.0].map(|at| curve.point(lerp(domain, at)));
        let size = start.distance(middle) + middle.distance(end);
        // A loop whose curve misses closing by more than rounding.
        let tolerance = if first == last {
            1e-3 * size
        } else {
            1e-9 * size
        };
        let near = [
            first.distance(start) <= tolerance,
            last.distance(end) <= tolerance,
        ];
        if first != last || near == [true; 2] {
            known = [0, 1].map(|k| near[k].then_some(domain[k]));
        }
    }
    let from = known[0].unwrap_or_else(|| curve.project(first));
    let to = known[1].unwrap_or_else(|| {
        if first == last {
            from
        } else {
            curve.project(last)
        }
    });
    match curve.period() {
        Some(period) => [from, from + sweep(to - from, period)],
        None => [from, to],
    }
}
