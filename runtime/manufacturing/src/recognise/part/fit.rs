//! Finds the planes, cylinders and cones that an exporter wrote as B-splines or swept surfaces.

use stepwright_geometry::nalgebra::{Matrix3, Vector3};
use stepwright_geometry::{Bounds, DVec3, Face, ToNalgebra};

use super::form::{Axis, FaceKind};

/// How far a normal may be from that of the fitted surface, as a sine.
const NORMAL_FIT: f64 = 1e-4;

/// A point of a face with its outward normal.
type Sample = (DVec3, DVec3);

pub(super) fn elementary(face: &Face, tolerance: f64) -> Option<FaceKind> {
    let edges: Vec<_> = face.edges().collect();
    let points = edges.iter().step_by(edges.len().div_ceil(6).max(1));
    let samples = points
        .flat_map(|edge| [0.13, 0.61].map(|fraction| edge.point_at(fraction)))
        .map(|point| Some((point, face.normal_at(point).ok()?)))
        .collect::<Option<Vec<Sample>>>()?;
    let fits = |form: &FaceKind, samples: &[Sample]| {
        samples.iter().all(|&(point, normal)| {
            form.gap(point).abs() < 5.0 * tolerance
                && form
                    .normal(point)
                    .is_some_and(|own| own.distance(normal) < NORMAL_FIT)
        })
    };
    let &(point, normal) = samples.first()?;
    let plane = FaceKind::Plane(Axis {
        point,
        direction: normal,
    });
    let mut guesses = [Some(plane), cylinder(&samples), cone(&samples)]
        .into_iter()
        .flatten();
    let form = guesses.find(|form| fits(form, &samples))?;
    // A dome can have the boundary of a plane.
    let size = samples
        .iter()
        .map(|sample| sample.0)
        .collect::<Bounds>()
        .diagonal();
    fits(&form, &face.samples(size / 4.0).ok()?).then_some(form)
}

fn longest(vectors: impl Iterator<Item = DVec3>) -> Option<DVec3> {
    vectors
        .max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?
        .try_normalize()
}

fn cylinder(samples: &[Sample]) -> Option<FaceKind> {
    let direction = longest(samples.iter().map(|sample| sample.1.cross(samples[0].1)))?;
    // Across the axis each point is the centre plus a signed radius times its normal.
    let (point, normal) = samples
        .iter()
        .fold((DVec3::ZERO, DVec3::ZERO), |sum, sample| {
            (sum.0 + sample.0, sum.1 + sample.1)
        });
    let (point, normal) = (point / samples.len() as f64, normal / samples.len() as f64);
    let along: f64 = samples
        .iter()
        .map(|(p, n)| (*p - point).dot(*n - normal))
        .sum();
    let spread: f64 = samples
        .iter()
        .map(|(_, n)| n.distance_squared(normal))
        .sum();
    let radius = along / spread;
    let axis = Axis {
        point: point - normal * radius,
        direction,
    };
    radius.is_finite().then_some(FaceKind::Cylinder {
        axis,
        radius: radius.abs(),
        concave: radius < 0.0,
    })
}

fn cone(samples: &[Sample]) -> Option<FaceKind> {
    let (point, normal) = samples[0];
    let chord = longest(samples.iter().map(|sample| sample.1 - normal))?;
    let direction = longest(
        samples
            .iter()
            .map(|sample| (sample.1 - normal).cross(chord)),
    )?;
    // Every tangent plane holds the apex, so it is their least-squares intersection.
    let (mut matrix, mut sum) = (Matrix3::<f64>::zeros(), Vector3::<f64>::zeros());
    for &(p, n) in samples {
        let (offset, n) = ((p - point).to_nalgebra(), n.to_nalgebra());
        matrix += n * n.transpose();
        sum += n * n.dot(&offset);
    }
    let factors = matrix
        .cholesky()
        .filter(|factors| factors.determinant() >= 1e-9)?;
    let apex = point + DVec3::from_array(factors.solve(&sum).into());
    let axis = Axis {
        point: apex,
        direction: direction * (point - apex).dot(direction).signum(),
    };
    let mut form = FaceKind::Cone {
        axis,
        semi_angle: normal.dot(direction).abs().asin(),
        concave: false,
    };
    form.face_towards(point, normal);
    Some(form)
}
