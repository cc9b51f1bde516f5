//! Finds the plane, cylinder, line or circle that a mesh or a spline stands for.

use glam::{DMat3, DVec3};

use super::elements::{Axis, Element};

/// How far a point may be from what is fitted to it, in millimetres.
pub(super) const FIT: f64 = 0.003;

/// The facets of a mesh lean a little against the surface that they stand for.
const LEAN: f64 = 0.02;

pub(super) fn surface(points: &[DVec3], normals: &[DVec3]) -> Element {
    let (Some(&origin), Some(&normal)) = (points.first(), normals.first()) else {
        return Element::Freeform { is_curved: false };
    };
    let plane = Axis::new(origin, normals.iter().sum());
    if plane.direction != DVec3::ZERO && points.iter().all(|&it| plane.height(it).abs() < FIT) {
        return Element::Plane(plane);
    }
    let turn = longest(normals.iter().map(|it| it.cross(normal)));
    let along = turn.normalize_or_zero();
    let is_ruled = along != DVec3::ZERO && normals.iter().all(|it| it.dot(along).abs() < LEAN);
    match is_ruled.then(|| circle(points, along)).flatten() {
        Some((axis, radius)) => Element::Cylinder { axis, radius },
        None => Element::Freeform {
            is_curved: turn.length() > 1f64.to_radians(),
        },
    }
}

pub(super) fn curve(points: &[DVec3]) -> Element {
    let Some(&origin) = points.first() else {
        return Element::Other;
    };
    let line = Axis::new(origin, longest(points.iter().map(|&it| it - origin)));
    let sag = longest(points.iter().map(|&it| line.offset(it)));
    if line.direction == DVec3::ZERO {
        return Element::Point(origin);
    } else if sag.length() < FIT {
        return Element::Line(line);
    }
    let plane = Axis::new(origin, line.direction.cross(sag));
    let is_flat = points.iter().all(|&it| plane.height(it).abs() < FIT);
    let round = is_flat.then(|| circle(points, plane.direction)).flatten();
    round.map_or(Element::Other, |(axis, radius)| Element::Circle {
        axis,
        radius,
    })
}

fn longest(vectors: impl Iterator<Item = DVec3>) -> DVec3 {
    let longest = vectors.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    longest.unwrap_or_default()
}

/// The circle that the points make when they are seen along a direction, if they make one.
pub(super) fn circle(points: &[DVec3], along: DVec3) -> Option<(Axis, f64)> {
    let mean = points.iter().sum::<DVec3>() / points.len() as f64;
    let (x, y) = along.any_orthonormal_pair();
    // On a circle, u² + v² is linear in u and v.
    let (mut matrix, mut sum) = (DMat3::ZERO, DVec3::ZERO);
    for &point in points {
        let row = DVec3::new((point - mean).dot(x), (point - mean).dot(y), 1.0);
        matrix += DMat3::from_cols(row * row.x, row * row.y, row);
        sum += row * row.truncate().length_squared();
    }
    let centre = (matrix.inverse() * sum).truncate() / 2.0;
    let axis = Axis::new(mean + centre.x * x + centre.y * y, along);
    let radii = || points.iter().map(|&it| axis.offset(it).length());
    let radius = radii().sum::<f64>() / points.len() as f64;
    (radii().all(|it| (it - radius).abs() < FIT)).then_some((axis, radius))
}
