//! Whether composite curves and surfaces join as smoothly as their transition codes say.

use glam::{DVec2, DVec3};
use stepwright_common::{
    CompositeCurve, RectangularCompositeSurface, SurfacePatch, TransitionCode,
};
use stepwright_geometry::Bounds;
use stepwright_geometry::defects::{Tolerances, figure};
use stepwright_model::{Finding, Impact, Instance, Severity};
use stepwright_product::defects::tolerances;
use stepwright_slices::{Order, parallel};

use super::{Scale, codes};
use crate::Context;

/// Tangents that differ by less, in degrees, have the same direction.
const KINK: f64 = 3.0;

/// Curvatures that differ by a lesser share are the same.
const CURVATURE: f64 = 0.1;

/// Where a segment or a patch ends.
#[derive(Clone, Copy)]
struct End {
    point: DVec3,
    /// The unit tangent of a curve, or the unit normal of a surface.
    direction: DVec3,
    /// How fast that direction turns with the distance across the joint.
    bend: DVec3,
}

impl End {
    /// From the point and direction at the end, and those a little further along the whole.
    fn between(
        (point, direction): (DVec3, DVec3),
        (near, turned): (DVec3, DVec3),
        sign: f64,
    ) -> Self {
        Self {
            point,
            direction,
            bend: (turned - direction) * sign / point.distance(near).max(1e-300),
        }
    }
}

/// How far from an end the second point of [`End::between`] is, as a share of the range.
const STEP: f64 = 1e-4;

/// The limits for the joints of one curve or surface.
struct Judge {
    code: &'static str,
    size: f64,
    tolerances: Tolerances,
}

impl Judge {
    /// A wrong code is a fault of form: a receiver gets the same segments and patches.
    fn joint(&self, at: Instance<'_>, claim: TransitionCode, [a, b]: [End; 2]) -> Option<Finding> {
        let (gap, angle) = (
            a.point.distance(b.point),
            a.direction.angle_between(b.direction).to_degrees(),
        );
        let bends_apart = a.bend.distance(b.bend)
            > CURVATURE * a.bend.length().max(b.bend.length()) + 1e-3 / self.size;
        let what = match claim {
            TransitionCode::Discontinuous => return None,
            _ if gap > self.tolerances.small_gap => {
                format!("continuous, but is {} mm from the next", figure(gap))
            }
            TransitionCode::Continuous => return None,
            _ if angle > KINK => format!("smooth, but meets the next at {}°", figure(angle)),
            TransitionCode::ContSameGradientSameCurvature if bends_apart => {
                "of the same curvature as the next, but is not".into()
            }
            _ => return None,
        };
        let mut finding = codes::finding(
            self.code,
            Severity::Warning,
            at,
            format_args!("{at} is declared {what}"),
        );
        finding.size = (gap > self.tolerances.small_gap).then_some(gap);
        Some(finding.with_impact(Impact::Form))
    }
}

pub(super) fn check(cx: &Context<'_>, findings: &mut Vec<Finding>) {
    let model = cx.model();
    let curves = model.all::<CompositeCurve>().map(|it| it.instance());
    let composites: Vec<_> = curves
        .chain(
            model
                .all::<RectangularCompositeSurface>()
                .map(|it| it.instance()),
        )
        .collect();
    let found = parallel::map_in_batches(16, composites, |item| {
        let shape = cx.representation_of(item)?;
        cx.assembly().node_of(shape.index())?;
        let (scale, tolerances) = (cx.scale(shape).ok()?, tolerances(cx, shape));
        match item.cast() {
            Some(curve) => of_curve(cx, curve, scale, tolerances),
            None => of_surface(cx, item.cast()?, scale, tolerances),
        }
    });
    let mut found: Vec<Finding> = found.into_iter().flatten().flatten().collect();
    found.order();
    found.dedup_by_key(|it| it.instance);
    let kinds = found.chunk_by(|a, b| a.code == b.code);
    findings.extend(kinds.filter_map(|kind| codes::gathered(kind.to_vec())));
}

/// `None` if the curve cannot be read, which the inspection of its item reports.
fn of_curve(
    cx: &Context<'_>,
    curve: CompositeCurve<'_>,
    scale: Scale,
    tolerances: Tolerances,
) -> Option<Vec<Finding>> {
    let (mut segments, mut bounds) = (Vec::new(), Bounds::EMPTY);
    for segment in curve.segments().ok()? {
        let edge = cx
            .shapes()
            .edge(segment.parent_curve().ok()?.instance(), scale)
            .ok()?;
        let edge = if segment.same_sense().ok()? {
            (*edge).clone()
        } else {
            edge.reversed()
        };
        let at = |fraction: f64| (edge.point_at(fraction), edge.tangent_at(fraction));
        let ends = [
            End::between(at(0.0), at(STEP), 1.0),
            End::between(at(1.0), at(1.0 - STEP), -1.0),
        ];
        [ends[0].point, edge.point_at(0.5), ends[1].point]
            .into_iter()
            .for_each(|point| bounds.add(point));
        segments.push((segment, ends));
    }
    let judge = Judge {
        code: codes::CURVE_TRANSITION,
        size: bounds.diagonal(),
        tolerances,
    };
    let joints = segments
        .iter()
        .enumerate()
        .filter_map(|(k, (segment, [_, end]))| {
            let next = (k + 1) % segments.len();
            judge.joint(
                segment.instance(),
                segment.transition().ok()?,
                [*end, segments[next].1[0]],
            )
        });
    Some(joints.collect())
}

fn of_surface(
    cx: &Context<'_>,
    surface: RectangularCompositeSurface<'_>,
    scale: Scale,
    tolerances: Tolerances,
) -> Option<Vec<Finding>> {
    let rows = surface.segments().ok()?;
    let read = |patch| Some((patch, sides(cx, patch, scale)?));
    let grid: Vec<Vec<_>> = rows
        .iter()
        .map(|row| row.iter().map(read).collect())
        .collect::<Option<_>>()?;
    let ends = grid
        .iter()
        .flatten()
        .flat_map(|(_, sides)| sides.as_flattened().as_flattened());
    let size = ends.map(|end| end.point).collect::<Bounds>().diagonal();
    let judge = Judge {
        code: codes::SURFACE_TRANSITION,
        size,
        tolerances,
    };
    let mut findings = Vec::new();
    for (i, row) in grid.iter().enumerate() {
        for (j, (patch, own)) in row.iter().enumerate() {
            let (below, beside) = ((i + 1) % grid.len(), (j + 1) % row.len());
            let joints = [
                (patch.u_transition(), grid[below].get(j)),
                (patch.v_transition(), row.get(beside)),
            ];
            for (axis, (claim, next)) in joints.into_iter().enumerate() {
                let (claim, (_, next)) = (claim.ok()?, next?);
                let pairs = own[axis][1].into_iter().zip(next[axis][0]);
                let mut found =
                    pairs.filter_map(|(a, b)| judge.joint(patch.instance(), claim, [a, b]));
                findings.extend(found.next());
            }
        }
    }
    Some(findings)
}

/// Three points of each side of a patch: across u and across v, where it starts and where it ends.
fn sides(cx: &Context<'_>, patch: SurfacePatch<'_>, scale: Scale) -> Option<[[[End; 3]; 2]; 2]> {
    let (surface, ranges) = cx
        .shapes()
        .patch(patch.parent_surface().ok()?.instance(), scale)?;
    let senses = [patch.u_sense().ok()?, patch.v_sense().ok()?];
    let [u, v] = [0, 1].map(|k| {
        if senses[k] {
            ranges[k]
        } else {
            [ranges[k][1], ranges[k][0]]
        }
    });
    let (start, span) = (DVec2::new(u[0], v[0]), DVec2::new(u[1] - u[0], v[1] - v[0]));
    let at = |axis: usize, across: f64, along: f64| {
        let uv = start
            + span
                * if axis == 0 {
                    DVec2::new(across, along)
                } else {
                    DVec2::new(along, across)
                };
        (
            surface.point(uv),
            surface.normal(uv) * (span.x * span.y).signum(),
        )
    };
    Some([0, 1].map(|axis| {
        [(0.0, 1.0), (1.0, -1.0)].map(|(end, sign)| {
            [0.0, 0.5, 1.0].map(|along| {
                End::between(
                    at(axis, end, along),
                    at(axis, end + sign * STEP, along),
                    sign,
                )
            })
        })
    }))
}
