//! Curves.

use std::sync::Arc;

use glam::DVec3;
use stepwright_common as step;
use stepwright_geometry::{CompositeCurve, Curve, Edge, Vertex};
use stepwright_model::schema::{Instance, List};

use super::Result;
use super::placements::{transformation, unit};
use super::reader::{Reader, fault, unsupported};

/// A curve as a file defines it.
#[derive(Debug, Clone)]
pub(super) struct ReadCurve {
    /// The basis, if it is trimmed.
    pub curve: Arc<Curve>,
    /// The parameters of the basis at the first and the second trim.
    pub trims: Option<[f64; 2]>,
    /// How much of the basis's parameter one of the file's is: on a circle, the angle unit.
    pub unit: f64,
}

impl ReadCurve {
    fn new(curve: Curve, unit: f64) -> Self {
        Self {
            curve: Arc::new(curve),
            trims: None,
            unit,
        }
    }

    /// Whether it runs the way of its basis.
    pub fn agrees(&self) -> bool {
        self.trims.is_none_or(|[from, to]| from <= to)
    }

    /// The basis's parameter for one in the file. That of a trimmed curve starts at zero.
    pub fn parameter(&self, value: f64) -> f64 {
        let along = value * self.unit;
        self.trims.map_or(along, |[from, _]| {
            if self.agrees() {
                from + along
            } else {
                from - along
            }
        })
    }

    /// The basis's parameters at its ends, if it has any.
    pub fn bounds(&self) -> Option<[f64; 2]> {
        self.trims
            .or(Some(self.curve.domain()).filter(|domain| domain[0].is_finite()))
    }

    /// The whole of it, as an edge.
    pub fn edge(&self, item: Instance<'_>) -> Result<Edge> {
        let range = self.bounds().ok_or_else(|| fault(item, "has no ends"))?;
        Ok(Edge::over(item.id(), self.curve.clone(), range))
    }

    /// The curve with its trims built in, for a surface to be swept from.
    pub fn standalone(&self, item: Instance<'_>) -> Result<Arc<Curve>> {
        let Some([from, to]) = self.trims else {
            return Ok(self.curve.clone());
        };
        composite(item, vec![(Arc::new(self.edge(item)?), (to - from).abs())]).map(Arc::new)
    }
}

fn composite(item: Instance<'_>, segments: Vec<(Arc<Edge>, f64)>) -> Result<Curve> {
    CompositeCurve::new(0.0, segments)
        .map(Curve::Composite)
        .map_err(|error| fault(item, format_args!("is not valid: {error}")))
}

impl Reader<'_> {
    pub fn curve(self, item: Instance<'_>) -> Result<ReadCurve> {
        if let Some(line) = item.cast::<step::Line>() {
            let line = Curve::Line {
                origin: self.cartesian(line.pnt()?)?,
                direction: self.vector(line.dir()?)?,
            };
            Ok(ReadCurve::new(line, 1.0))
        } else if let Some(conic) = item.cast() {
            self.conic(conic)
        } else if let Some(spline) = item.cast() {
            self.cached(
                |shapes| &shapes.curves,
                [item; 2],
                || {
                    Ok(ReadCurve::new(
                        Curve::Spline(self.spline_curve(spline)?),
                        1.0,
                    ))
                },
            )
        } else if let Some(polyline) = item.cast() {
            Ok(ReadCurve::new(Curve::Spline(self.polyline(polyline)?), 1.0))
        } else if let Some(curve) = item.cast::<step::SurfaceCurve>() {
            self.within(item, 1)?.curve(curve.curve_3d()?.instance())
        } else if let Some(trimmed) = item.cast() {
            self.trimmed(trimmed)
        } else if let Some(curve) = item.cast() {
            Ok(ReadCurve::new(composite(item, self.segments(curve)?)?, 1.0))
        } else if let Some(pcurve) = item.cast::<step::Pcurve>() {
            self.on_surface(item, pcurve.basis_surface()?, pcurve.reference_to_curve()?)
        } else if let Some(offset) = item.cast::<step::OffsetCurve3d>() {
            self.offset(
                item,
                offset.basis_curve()?,
                offset.distance()?,
                unit(offset.ref_direction()?.instance())?,
            )
        } else if let Some(offset) = item.cast::<step::OffsetCurve2d>() {
            self.offset(item, offset.basis_curve()?, offset.distance()?, DVec3::Z)
        } else if let Some(replica) = item.cast::<step::CurveReplica>() {
            let by = transformation(replica.transformation()?.instance(), self.scale)?;
            self.placed(item, by, |reader| {
                reader.curve(replica.parent_curve()?.instance())
            })
        } else {
            Err(unsupported(item, "a curve"))
        }
    }

    fn conic(self, conic: step::Conic<'_>) -> Result<ReadCurve> {
        let item = conic.instance();
        let frame = self.frame(conic.position()?.instance())?;
        let axis = |value| self.positive(item, "semi-axis", value);
        Ok(if let Some(circle) = item.cast::<step::Circle>() {
            ReadCurve::new(
                Curve::Circle {
                    frame,
                    radius: self.positive(item, "radius", circle.radius()?)?,
                },
                self.scale.angle,
            )
        } else if let Some(ellipse) = item.cast::<step::Ellipse>() {
            let (major, minor) = (axis(ellipse.semi_axis_1()?)?, axis(ellipse.semi_axis_2()?)?);
            ReadCurve::new(
                Curve::Ellipse {
                    frame,
                    major,
                    minor,
                },
                self.scale.angle,
            )
        } else if let Some(hyperbola) = item.cast::<step::Hyperbola>() {
            let (real, imaginary) = (
                axis(hyperbola.semi_axis()?)?,
                axis(hyperbola.semi_imag_axis()?)?,
            );
            ReadCurve::new(
                Curve::Hyperbola {
                    frame,
                    real,
                    imaginary,
                },
                1.0,
            )
        } else if let Some(parabola) = item.cast::<step::Parabola>() {
            let focal = parabola.focal_dist()?;
            let focal = self
                .positive(item, "focal distance", focal.abs())?
                .copysign(focal);
            ReadCurve::new(Curve::Parabola { frame, focal }, 1.0)
        } else {
            return Err(unsupported(item, "a conic"));
        })
    }

    fn trimmed(self, trimmed: step::TrimmedCurve<'_>) -> Result<ReadCurve> {
        let item = trimmed.instance();
        let basis = self
            .within(item, 1)?
            .curve(trimmed.basis_curve()?.instance())?;
        let by_point = trimmed.master_representation()? == step::TrimmingPreference::Cartesian;
        let forward = trimmed.sense_agreement()? == basis.agrees();
        let from = self.trim(item, &basis, trimmed.trim_1()?, by_point)?;
        let to = self.trim(item, &basis, trimmed.trim_2()?, by_point)?;
        let edge = match (from, to) {
            (Trim::At(from), Trim::At(to)) => {
                let [from, to] = [from, to].map(|point| Vertex::new(item.id(), point));
                Edge::between(item.id(), basis.curve.clone(), from, to, forward)
            }
            _ => Edge::trimmed(
                item.id(),
                basis.curve.clone(),
                [from, to].map(|trim| trim.parameter(&basis.curve)),
                forward,
            ),
        };
        if !(edge.start.point.is_finite() && edge.end.point.is_finite()) {
            return Err(fault(item, "has a trim that is out of range"));
        }
        Ok(ReadCurve {
            trims: Some(edge.range),
            ..basis
        })
    }

    fn trim(
        self,
        item: Instance<'_>,
        basis: &ReadCurve,
        forms: List<'_, step::TrimmingSelect<'_>>,
        by_point: bool,
    ) -> Result<Trim> {
        let (mut parameter, mut point) = (None, None);
        for form in forms {
            if let step::TrimmingSelect::ParameterValue(value) = form {
                parameter = Some(basis.parameter(*value));
            } else if let step::TrimmingSelect::CartesianPoint(at) = form {
                point = Some(self.cartesian(at)?);
            }
        }
        let miss = |t: f64, point: DVec3| basis.curve.point(t).distance(point);
        match (parameter, point) {
            // Exporters get the unit of a parameter wrong far more often than a point, so a
            // point that is on the curve overrules a parameter that is somewhere else.
            (Some(t), Some(point))
                if by_point
                    || miss(t, point) > 1e-6 + 100.0 * miss(basis.curve.project(point), point) =>
            {
                Ok(Trim::At(point))
            }
            (Some(t), _) => Ok(Trim::Parameter(t)),
            (None, Some(point)) => Ok(Trim::At(point)),
            (None, None) => Err(fault(item, "has an empty trim")),
        }
    }

    /// The segments in the curve's direction, each with the length of its parameter range.
    pub fn segments(self, curve: step::CompositeCurve<'_>) -> Result<Vec<(Arc<Edge>, f64)>> {
        let segment = |segment: step::CompositeCurveSegment<'_>| {
            let parent = segment.parent_curve()?.instance();
            let read = self.within(curve.instance(), 2)?.curve(parent)?;
            let edge = read.edge(parent)?;
            let width = match segment.cast::<step::ReparametrisedCompositeCurveSegment>() {
                Some(segment) => segment.param_length()?,
                None => (edge.range[1] - edge.range[0]).abs() / read.unit,
            };
            Ok((
                Arc::new(if segment.same_sense()? {
                    edge
                } else {
                    edge.reversed()
                }),
                width,
            ))
        };
        curve.segments()?.iter().map(segment).collect()
    }

    pub fn on_surface(
        self,
        item: Instance<'_>,
        basis: step::Surface<'_>,
        definition: step::DefinitionalRepresentation<'_>,
    ) -> Result<ReadCurve> {
        let reader = self.within(item, 5)?;
        let basis = reader.surface(basis.instance())?;
        let flat = definition
            .items()?
            .first()
            .ok_or_else(|| fault(definition.instance(), "is empty"))?
            .instance();
        let read = reader
            .parametric()
            .placed(item, basis.trim_placement(), |reader| reader.curve(flat))?;
        let curve = Curve::OnSurface {
            surface: basis.surface,
            curve: read.curve,
            scale: basis.units,
        };
        Ok(ReadCurve {
            curve: Arc::new(curve),
            ..read
        })
    }

    fn offset(
        self,
        item: Instance<'_>,
        basis: step::Curve<'_>,
        distance: f64,
        reference: DVec3,
    ) -> Result<ReadCurve> {
        let read = self.within(item, 5)?.curve(basis.instance())?;
        let side = if read.agrees() {
            self.handedness()
        } else {
            -self.handedness()
        };
        let curve = Curve::Offset {
            basis: read.curve,
            distance: side * distance * self.length_unit(),
            reference: self.turn(reference),
        };
        Ok(ReadCurve {
            curve: Arc::new(curve),
            ..read
        })
    }
}

#[derive(Clone, Copy)]
enum Trim {
    Parameter(f64),
    At(DVec3),
}

impl Trim {
    fn parameter(self, curve: &Curve) -> f64 {
        match self {
            Self::Parameter(t) => t,
            Self::At(point) => curve.project(point),
        }
    }
}
