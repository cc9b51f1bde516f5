//! The findings on the items of a file's shapes, and on their units.

use rustc_hash::FxHashSet;
use stepwright_common::{BSplineCurve, BSplineSurface, TessellatedItem};
use stepwright_geometry::defects::{Defect, Harm};
use stepwright_model::{Finding, Instance, Severity};
use stepwright_slices::Order;

use super::contents::Inventory;
use super::{ShapeReport, codes};
use crate::{Context, Reason, Value};

pub(super) fn check<'m>(cx: &Context<'m>, inventory: &Inventory<'m>, report: &mut ShapeReport) {
    let (mut contexts, mut unitless) = (FxHashSet::default(), Vec::new());
    for &((item, shape), ref inspection) in &inventory.items {
        let context = shape
            .context_of_items()
            .map_or(shape.instance(), |it| it.instance());
        let inspection = match inspection {
            Ok(inspection) if inspection.is_empty => continue,
            Ok(inspection) => inspection,
            Err(reason) => {
                report.findings.push(codes::finding(
                    codes::UNIT,
                    Severity::Error,
                    context,
                    reason,
                ));
                continue;
            }
        };
        if contexts.insert(context) && cx.units(shape).is_ok_and(|it| it.length_instance.is_none())
        {
            let message = format!(
                "the context of shape #{} has no unit of length, so its size is a guess",
                shape.id()
            );
            unitless.push(codes::finding(
                codes::UNIT,
                Severity::Error,
                context,
                message,
            ));
        }
        let at = |id: u64| cx.model().find(id).unwrap_or(item);
        match &inspection.unread {
            Some((id, reason)) if reason.is_defect() => {
                report.findings.push(unreadable(at(*id), item, reason))
            }
            Some((_, reason)) => report
                .unchecked
                .push(format!("the shape #{}: {reason}", item.id())),
            None => {}
        }
        let defects = inspection.defects.iter();
        report
            .findings
            .extend(defects.map(|defect| of_defect(at(defect.tag), defect)));
    }
    report.findings.extend(codes::gathered(unitless));
}

fn of_defect(at: Instance<'_>, defect: &Defect) -> Finding {
    let severity = if defect.harm == Harm::Troublesome {
        Severity::Warning
    } else {
        Severity::Error
    };
    let mut finding = codes::finding(codes::of_flaw(defect.flaw), severity, at, &defect.message);
    if let Some(place) = defect.place {
        finding.message += &format!(", near {}", Value::from((place * 1e3).round() / 1e3));
    }
    finding.size = defect.size.filter(|size| size.is_finite());
    finding.instances.clone_from(&defect.related);
    finding.instances.order();
    finding.instances.dedup();
    finding
}

fn unreadable(at: Instance<'_>, item: Instance<'_>, reason: &Reason) -> Finding {
    let code = if at.is::<BSplineCurve>() {
        codes::B_SPLINE_CURVE
    } else if at.is::<BSplineSurface>() {
        codes::B_SPLINE_SURFACE
    } else if at.is::<TessellatedItem>() {
        codes::MESH_INDEX
    } else {
        codes::INVALID_GEOMETRY
    };
    let mut finding = codes::finding(code, Severity::Error, at, reason);
    if at != item {
        finding.message += &format!(", so {item} cannot be read");
    }
    finding
}
