//! Where a face reaches further along an axis than its edges do.

use glam::{DAffine3, DVec2, DVec3};
use stepwright_slices::Order;

use super::chart::{Chart, ChartKind, Profile};
use super::freeform::Freeform;
use super::trim::Trim;
use super::{Face, region};
use crate::numeric::{clamp, intervals, steps};
use crate::{Bounds, Result, Surface};

/// A box that holds a face's edges, grown to hold all of it.
pub(super) fn grow(face: &Face, mut bounds: Bounds, placement: &DAffine3) -> Result<Bounds> {
    if !bounds.is_empty() && !may_bulge(&face.surface, placement, &bounds) {
        return Ok(bounds);
    }
    let summary = face.summary()?;
    let chart = region::chart(face);
    let rows = placement.matrix3.transpose();
    let directions = [0, 1, 2]
        .map(|axis| rows.col(axis))
        .into_iter()
        .flat_map(|row| [row, -row]);
    let mut peaks: Vec<DVec2> = chart
        .sides
        .poles
        .iter()
        .map(|pole| chart.sides.at_pole(pole))
        .collect();
    match &chart.form {
        ChartKind::Turned(frame, Profile::Arc { .. }) => {
            peaks.extend(directions.map(|direction| {
                let local = frame.axes().transpose() * direction;
                DVec2::new(
                    local.y.atan2(local.x),
                    local.z.atan2(local.truncate().length()),
                )
            }))
        }
        ChartKind::Free(free) if summary.hull[0].is_finite() => {
            free_peaks(&chart, free, summary.hull, directions, &mut peaks)
        }
        _ => {}
    }
    let [low, high] = summary.hull;
    let in_hull = |uv: DVec2| {
        let uv = uv + chart.sides.lift(uv, low.midpoint(high));
        (0..2).all(|k| (clamp(uv[k], [low[k], high[k]]) - uv[k]).abs() <= 1e-9 * (high[k] - low[k]))
    };
    // Tracing the loops again costs most, and few peaks get as far as needing it.
    let mut trim = None;
    for uv in peaks.into_iter().filter(|uv| in_hull(*uv)) {
        let point = placement.transform_point3(chart.jet(uv).point);
        if bounds.distance(point) > 1e-10 * bounds.diagonal() {
            let trim = match &trim {
                Some(trim) => trim,
                None => trim.insert(Trim::new(face.region()?)),
            };
            if trim.contains(uv) {
                bounds.add(point);
            }
        }
    }
    Ok(bounds)
}

/// Whether a face on this surface may reach outside `bounds`, which holds its edges.
fn may_bulge(surface: &Surface, placement: &DAffine3, bounds: &Bounds) -> bool {
    let outside = |point: DVec3| bounds.distance(placement.transform_point3(point)) > 0.0;
    let ball = |centre: DVec3, radius: f64| {
        let rows = placement.matrix3.transpose();
        (0..3)
            .map(|axis| rows.col(axis).normalize_or_zero() * radius)
            .any(|arm| outside(centre + arm) || outside(centre - arm))
    };
    match surface {
        Surface::Plane { .. } | Surface::Cylinder { .. } | Surface::Extrusion { .. } => false,
        Surface::Cone {
            frame,
            radius,
            semi_angle,
        } => outside(frame.origin - frame.z * (radius / semi_angle.tan())),
        Surface::Sphere { frame, radius } => ball(frame.origin, *radius),
        Surface::Torus {
            frame,
            major,
            minor,
        } => ball(frame.origin, major.abs() + minor.abs()),
        Surface::Spline(spline) => spline.control_points().any(outside),
        Surface::Revolution { .. } | Surface::Offset { .. } => true,
    }
}

/// Climbs from each node of a grid that is higher than its neighbours.
fn free_peaks(
    chart: &Chart,
    free: &Freeform,
    hull: [DVec2; 2],
    directions: impl Iterator<Item = DVec3>,
    peaks: &mut Vec<DVec2>,
) {
    let [low, high] = hull;
    let [us, vs] = [0, 1].map(|axis| {
        let breaks = chart.breaks(axis, [low[axis], high[axis]]);
        let each = (8 / (breaks.len() - 1)).max(2);
        let inner = intervals(&breaks).flat_map(|span| steps(span, each).skip(1));
        [low[axis]].into_iter().chain(inner).collect::<Vec<f64>>()
    });
    let points = free.grid(&chart.sides, &us, &vs);
    let around = |k: usize, count: usize| k.saturating_sub(1)..=(k + 1).min(count - 1);
    for direction in directions {
        let height = |i: usize, j: usize| points[i * vs.len() + j].dot(direction);
        let mut summits: Vec<(usize, usize)> = (0..us.len())
            .flat_map(|i| (0..vs.len()).map(move |j| (i, j)))
            .collect();
        summits.retain(|&(i, j)| {
            around(i, us.len()).all(|a| around(j, vs.len()).all(|b| height(a, b) <= height(i, j)))
        });
        summits.order_by(|a, b| height(b.0, b.1).total_cmp(&height(a.0, a.1)));
        peaks.extend(summits.into_iter().take(8).map(|(i, j)| {
            let cell = |lines: &[f64], k| {
                lines[*around(k, lines.len()).end()] - lines[*around(k, lines.len()).start()]
            };
            climb(
                chart,
                hull,
                direction,
                DVec2::new(us[i], vs[j]),
                DVec2::new(cell(&us, i), cell(&vs, j)),
            )
        }));
    }
}

/// The local maximum of the height along `direction`, by Newton's method with a
/// difference Hessian where the surface is concave, and by steepest ascent elsewhere.
fn climb(chart: &Chart, hull: [DVec2; 2], direction: DVec3, mut uv: DVec2, cell: DVec2) -> DVec2 {
    let periodic = glam::BVec2::from(chart.sides.periodic);
    let kept = |uv: DVec2| DVec2::select(periodic, uv, uv.max(hull[0]).min(hull[1]));
    let eval = |uv: DVec2| {
        let jet = chart.jet(uv);
        (
            jet.point.dot(direction),
            DVec2::new(jet.du.dot(direction), jet.dv.dot(direction)) * cell,
        )
    };
    let (mut height, mut slope) = eval(uv);
    for _ in 0..24 {
        const PROBE: f64 = 1e-5;
        let [along_u, along_v] =
            [DVec2::X, DVec2::Y].map(|axis| (eval(uv + axis * cell * PROBE).1 - slope) / PROBE);
        let hessian = glam::DMat2::from_cols(along_u, along_v);
        let concave = along_u.x < 0.0 && hessian.determinant() > 0.0;
        let step = if concave {
            -(hessian.inverse() * slope)
        } else {
            slope.normalize_or_zero() * 0.25
        }
        .clamp_length_max(0.5);
        let ascend = |step: DVec2| {
            (0..6)
                .map(|k| kept(uv + step * cell * 0.25_f64.powi(k)))
                .filter(|trial| *trial != uv)
                .map(|trial| (trial, eval(trial)))
                .find(|(_, at)| at.0 > height)
        };
        let mut best = ascend(step);
        // A step that falls short may have met a crease, and those run along a parameter.
        if best.is_none_or(|(next, _)| next != kept(uv + step * cell)) {
            let curvature = DVec2::new(along_u.x, along_v.y)
                .abs()
                .max(DVec2::splat(1e-300));
            let newton = (slope / curvature).clamp(DVec2::splat(-0.5), DVec2::splat(0.5));
            let along = [DVec2::X, DVec2::Y].map(|axis| ascend(newton * axis));
            best = (along.into_iter().flatten().chain(best))
                .max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
        }
        let Some((next, higher)) = best else {
            break;
        };
        let moved = ((next - uv) / cell).length();
        (uv, (height, slope)) = (next, higher);
        if moved < 1e-6 {
            break;
        }
    }
    uv
}
