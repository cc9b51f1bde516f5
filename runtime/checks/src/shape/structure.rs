//! Whether a receiver finds the shapes by way of the products, and puts them in their places.

use glam::DAffine3;
use rustc_hash::FxHashSet;
use stepwright_common::{
    ManifoldSolidBrep, PropertyDefinitionRepresentation, Representation, RepresentationItem,
    ShapeRepresentation, ShellBasedSurfaceModel, StyledItem, TessellatedSolid,
};
use stepwright_geometry::defects::figure;
use stepwright_model::{Check, Finding, Instance, Severity};
use stepwright_product::assembly::Swap;
use stepwright_product::{faults, supplemental};
use stepwright_slices::Order;

use super::ShapeReport;
use super::codes::{self, finding, gathered};
use super::contents::Inventory;
use crate::Context;

/// Whether some product has a shape representation with items in it.
pub(super) fn has_product_shape(cx: &Context<'_>) -> bool {
    let assembly = cx.assembly();
    let mut products = assembly
        .ids()
        .filter(|&part| assembly[part].definition.is_some());
    products.any(|part| !assembly.nodes[part.body()].items.is_empty())
}

pub(super) fn check<'m>(cx: &Context<'m>, inventory: &Inventory<'m>, report: &mut ShapeReport) {
    // What an edition 3 file refers to may be any link of the structure.
    if let references @ [_, ..] = &cx.model().store().sections().references[..] {
        let count = references.len();
        return report.unchecked.push(format!(
            "the product structure: {count} of its instances are in other files"
        ));
    }
    let assembly = cx.assembly();
    for fault in &assembly.findings {
        if fault.code == faults::ASSEMBLY_LIMIT {
            continue;
        }
        let mut fault = fault.clone();
        (fault.check, fault.code, fault.severity) =
            (Check::Shape, codes::STRUCTURE.into(), Severity::Error);
        report.findings.push(fault);
    }
    for node in &assembly.nodes {
        let is_said = |reason: &&crate::Reason| {
            assembly
                .findings
                .iter()
                .any(|it| it.message == reason.to_string())
        };
        if let Some(reason) = node.unreadable.as_ref().filter(|reason| !is_said(reason)) {
            report.findings.push(finding(
                codes::STRUCTURE,
                Severity::Error,
                node.source,
                reason,
            ));
        }
    }
    let strays = strays(cx, inventory);
    if strays.is_empty() && !(0..assembly.nodes.len()).any(|node| inventory.has_shape(node)) {
        return report.findings.push(no_shape(cx));
    }
    report.findings.extend(strays);
    placements(cx, inventory, &mut report.findings);
    swaps(cx, inventory, &mut report.findings);
    empty_parts(cx, inventory, &mut report.findings);
}

/// Only a warning, since a file may be meant to hold product data alone.
fn no_shape(cx: &Context<'_>) -> Finding {
    let assembly = cx.assembly();
    match assembly.roots().first() {
        Some(&root) => {
            let message = format!(
                "neither {} nor any other product has geometry, so the file opens empty",
                assembly.describe(root)
            );
            finding(
                codes::NO_SHAPE,
                Severity::Warning,
                assembly[root].instance(),
                message,
            )
        }
        None => {
            let what = if cx.model().store().is_empty() {
                "nothing"
            } else {
                "no product and no shape"
            };
            Finding::new(
                Check::Shape,
                codes::NO_SHAPE,
                Severity::Warning,
                format!("the file holds {what}, so it opens empty"),
            )
        }
    }
}

/// The shapes and the bodies that no product leads to.
fn strays<'m>(cx: &Context<'m>, inventory: &Inventory<'m>) -> Vec<Finding> {
    let (assembly, model) = (cx.assembly(), cx.model());
    let unowned = |shape: Instance<'m>, severity| {
        let message = format!(
            "no product leads to shape #{}: no shape_definition_representation ties it to one",
            shape.id()
        );
        finding(codes::NO_PRODUCT, severity, shape, message)
    };
    // The assembly makes a part of such a shape where the file has no other.
    let adopted = assembly
        .parts()
        .iter()
        .filter(|part| part.definition.is_none());
    let mut findings: Vec<_> = adopted
        .map(|part| unowned(part.instance(), Severity::Error))
        .collect();

    let reached: FxHashSet<Instance<'m>> =
        inventory.items.iter().map(|((item, _), _)| *item).collect();
    let solids = model.all::<ManifoldSolidBrep>().map(|it| it.instance());
    let meshes = model.all::<TessellatedSolid>().map(|it| it.instance());
    let sheets = model
        .all::<ShellBasedSurfaceModel>()
        .map(|it| it.instance());
    let has_exact = inventory
        .items
        .iter()
        .any(|((item, _), _)| item.is::<ManifoldSolidBrep>());
    for body in solids
        .chain(meshes)
        .chain(sheets)
        .filter(|body| !reached.contains(body))
    {
        // It may be an operand of another solid, a construction aid, or the shape of a feature.
        let has_use = |user: Instance<'m>| match user.cast::<Representation>() {
            Some(shape) => {
                supplemental::is_container(shape)
                    || assembly.node_of(shape.index()).is_some()
                    || shape
                        .users::<PropertyDefinitionRepresentation>()
                        .any(|link| link.definition().is_ok_and(|of| cx.part_of(of).is_some()))
            }
            None => user.is::<RepresentationItem>() && !user.is::<StyledItem>(),
        };
        if body.referrers().any(has_use) {
            continue;
        }
        // Beside exact solids, a mesh is a second rendering and a sheet most likely a tool.
        let severity = if has_exact && !body.is::<ManifoldSolidBrep>() {
            Severity::Warning
        } else {
            Severity::Error
        };
        findings.push(match body.users::<ShapeRepresentation>().next() {
            Some(shape) => unowned(shape.instance(), severity),
            None => finding(
                codes::NO_PRODUCT,
                severity,
                body,
                format_args!("no product leads to {body}: it is in no shape representation"),
            ),
        });
    }
    findings.order();
    findings.dedup();
    let (errors, warnings) = findings
        .into_iter()
        .partition(|it| it.severity == Severity::Error);
    [errors, warnings]
        .into_iter()
        .filter_map(gathered)
        .collect()
}

fn placements<'m>(cx: &Context<'m>, inventory: &Inventory<'m>, findings: &mut Vec<Finding>) {
    let assembly = cx.assembly();
    let (mut missing, mut scaled) = (Vec::new(), Vec::new());
    let mut judge = |placement: &Result<DAffine3, crate::Reason>,
                     at: Instance<'m>,
                     what: &dyn Fn() -> String| match placement {
        Ok(placement) => scaled.extend(distortion(placement).map(|how| {
            finding(
                codes::SCALED_PLACEMENT,
                Severity::Warning,
                at,
                format_args!("the placement of {} {how}", what()),
            )
        })),
        Err(reason) => {
            let (what, reason) = (what(), reason.to_string());
            let message = if reason.starts_with(&what) {
                reason
            } else {
                format!("{what} cannot be placed: {reason}")
            };
            missing.push(finding(codes::NO_PLACEMENT, Severity::Error, at, message));
        }
    };
    for occurrence in assembly.occurrences() {
        if inventory.has_shape(occurrence.child.node()) {
            judge(&occurrence.placement, occurrence.usage, &|| {
                assembly.describe_occurrence(occurrence)
            });
        }
    }
    // The nodes below a part's own geometry are the shapes that are mapped into it.
    let first_mapped = 2 * assembly.parts().len();
    for node in &assembly.nodes {
        for (below, placement) in node
            .edges
            .iter()
            .filter(|(below, _)| *below >= first_mapped && inventory.has_shape(*below))
        {
            let shape = assembly.nodes[*below].source;
            judge(placement, shape, &|| {
                format!("shape #{} in #{}", shape.id(), node.source.id())
            });
        }
    }
    findings.extend([missing, scaled].into_iter().filter_map(gathered));
}

/// What a placement does besides moving and turning.
fn distortion(placement: &DAffine3) -> Option<String> {
    let determinant = placement.matrix3.determinant();
    let scale = determinant.abs().cbrt();
    match ((scale - 1.0).abs() > 1e-6, determinant < 0.0) {
        (false, false) => None,
        (false, true) => Some("mirrors it".into()),
        (true, false) => Some(format!("scales it by {}", figure(scale))),
        (true, true) => Some(format!("mirrors it and scales it by {}", figure(scale))),
    }
}

fn swaps<'m>(cx: &Context<'m>, inventory: &Inventory<'m>, findings: &mut Vec<Finding>) {
    let assembly = cx.assembly();
    let (mut representations, mut items) = (Vec::new(), Vec::new());
    for &Swap {
        usage,
        relation,
        has_parent_first,
        transformation,
    } in &assembly.swaps
    {
        let occurrence = &assembly.occurrences()[usage];
        if !inventory.has_shape(occurrence.child.node()) {
            continue;
        }
        let component = assembly.describe_occurrence(occurrence);
        if has_parent_first {
            let message = format!(
                "rep_1 and rep_2 are swapped in the placement of {component}: rep_1 is the assembly's shape, where the component's belongs"
            );
            representations.push(finding(
                codes::SWAPPED_PLACEMENT,
                Severity::Warning,
                relation,
                message,
            ));
        } else if let Some(transformation) = transformation {
            let message = format!(
                "the items are swapped in the placement of {component}: transform_item_1 is not in rep_1, and transform_item_2 is"
            );
            items.push(finding(
                codes::SWAPPED_PLACEMENT,
                Severity::Warning,
                transformation,
                message,
            ));
        }
    }
    findings.extend([representations, items].into_iter().filter_map(gathered));
}

fn empty_parts<'m>(cx: &Context<'m>, inventory: &Inventory<'m>, findings: &mut Vec<Finding>) {
    let assembly = cx.assembly();
    let mut parts: Vec<_> = assembly.occurrences().iter().map(|it| it.child).collect();
    parts.order();
    parts.dedup();
    parts.retain(|&part| assembly[part].children.is_empty() && !inventory.has_shape(part.node()));
    let empty = parts.into_iter().map(|part| {
        let message = format!("the component {} has no geometry", assembly.describe(part));
        finding(
            codes::EMPTY_PART,
            Severity::Warning,
            assembly[part].instance(),
            message,
        )
    });
    findings.extend(gathered(empty.collect()));
}
