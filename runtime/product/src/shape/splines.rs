//! B-spline curves and surfaces in each of their forms.

use glam::DVec3;
use stepwright_common as step;
use stepwright_geometry::{GeometryError, Knots, SplineCurve, SplineSurface};
use stepwright_model::schema::{Instance, List};

use super::reader::{Reader, fault};
use super::{Result, ShapeError};

/// How an instance gives its knots.
enum Spacing<'m> {
    Listed(List<'m, i64>, List<'m, f64>),
    Uniform,
    QuasiUniform,
    Bezier,
}

fn invalid(item: Instance<'_>) -> impl Fn(GeometryError) -> ShapeError {
    move |error| fault(item, format_args!("is not valid: {error}"))
}

fn knots(item: Instance<'_>, degree: i64, points: usize, spacing: Spacing<'_>) -> Result<Knots> {
    let Some(degree) = usize::try_from(degree)
        .ok()
        .filter(|degree| (1..points).contains(degree))
    else {
        return Err(fault(
            item,
            format_args!("has degree {degree} with {points} control points"),
        ));
    };
    let count = points + degree + 1;
    let values = match spacing {
        Spacing::Listed(multiplicities, knots) => {
            let total = multiplicities.iter().try_fold(0_usize, |sum, times| {
                sum.checked_add(usize::try_from(times).ok()?)
            });
            if multiplicities.len() != knots.len() || total != Some(count) {
                return Err(fault(
                    item,
                    format_args!(
                        "does not have the {count} knots that its control points call for"
                    ),
                ));
            }
            let mut values = Vec::with_capacity(count);
            for (knot, times) in knots.iter().zip(multiplicities) {
                values.extend(std::iter::repeat_n(knot, times as usize));
            }
            values
        }
        Spacing::Uniform => (0..count).map(|k| k as f64 - degree as f64).collect(),
        Spacing::QuasiUniform => (0..count)
            .map(|k| (k.clamp(degree, points) - degree) as f64)
            .collect(),
        Spacing::Bezier if (points - 1).is_multiple_of(degree) => (0..count)
            .map(|k| ((k.clamp(1, count - 2) - 1) / degree) as f64)
            .collect(),
        Spacing::Bezier => {
            return Err(fault(
                item,
                "has control points that do not make whole segments",
            ));
        }
    };
    Knots::new(degree, values).map_err(invalid(item))
}

impl Reader<'_> {
    pub fn points(
        self,
        points: List<'_, step::CartesianPoint<'_>>,
        into: &mut Vec<DVec3>,
    ) -> Result<()> {
        into.reserve(points.len());
        if let Some(first) = points.first() {
            first
                .model()
                .store()
                .prefetch(points.iter().map(|point| point.index()));
        }
        for point in points {
            into.push(self.cartesian(point)?);
        }
        Ok(())
    }

    pub fn polyline(self, polyline: step::Polyline<'_>) -> Result<SplineCurve> {
        let mut points = Vec::new();
        self.points(polyline.points()?, &mut points)?;
        SplineCurve::polyline(&points)
            .map_err(|_| fault(polyline.instance(), "has fewer than two points"))
    }

    pub fn spline_curve(self, spline: step::BSplineCurve<'_>) -> Result<SplineCurve> {
        let item = spline.instance();
        let mut points = Vec::new();
        self.points(spline.control_points_list()?, &mut points)?;
        let spacing = match item.cast::<step::BSplineCurveWithKnots>() {
            Some(listed) => Spacing::Listed(listed.knot_multiplicities()?, listed.knots()?),
            None if item.is::<step::UniformCurve>() => Spacing::Uniform,
            None if item.is::<step::BezierCurve>() => Spacing::Bezier,
            None if item.is::<step::QuasiUniformCurve>() => Spacing::QuasiUniform,
            None => return Err(fault(item, "has no knots")),
        };
        let weights = match item.cast::<step::RationalBSplineCurve>() {
            Some(rational) => Some(rational.weights_data()?.to_vec()),
            None => None,
        };
        let knots = knots(item, spline.degree()?, points.len(), spacing)?;
        SplineCurve::new(knots, &points, weights.as_deref()).map_err(invalid(item))
    }

    pub fn spline_surface(self, spline: step::BSplineSurface<'_>) -> Result<SplineSurface> {
        let item = spline.instance();
        let rows = spline.control_points_list()?;
        let width = rows.first().map_or(0, |row| row.len());
        let mut points = Vec::new();
        for row in rows {
            if row.len() != width {
                return Err(fault(
                    item,
                    "has rows of control points that differ in length",
                ));
            }
            self.points(row, &mut points)?;
        }
        let [in_u, in_v] = match item.cast::<step::BSplineSurfaceWithKnots>() {
            Some(listed) => [
                Spacing::Listed(listed.u_multiplicities()?, listed.u_knots()?),
                Spacing::Listed(listed.v_multiplicities()?, listed.v_knots()?),
            ],
            None if item.is::<step::UniformSurface>() => [Spacing::Uniform, Spacing::Uniform],
            None if item.is::<step::BezierSurface>() => [Spacing::Bezier, Spacing::Bezier],
            None if item.is::<step::QuasiUniformSurface>() => {
                [Spacing::QuasiUniform, Spacing::QuasiUniform]
            }
            None => return Err(fault(item, "has no knots")),
        };
        let weights: Option<Vec<f64>> = match item.cast::<step::RationalBSplineSurface>() {
            Some(rational) => Some(rational.weights_data()?.iter().flatten().collect()),
            None => None,
        };
        let u = knots(item, spline.u_degree()?, rows.len(), in_u)?;
        let v = knots(item, spline.v_degree()?, width, in_v)?;
        SplineSurface::new(u, v, &points, weights.as_deref()).map_err(invalid(item))
    }
}
