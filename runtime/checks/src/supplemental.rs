//! What the practice demands of supplemental geometry.

use rustc_hash::FxHashSet;
use stepwright_common::{
    ConnectedEdgeSet, ConnectedFaceSet, ConstructiveGeometryRepresentation,
    ConstructiveGeometryRepresentationRelationship, Curve, DraughtingModel,
    DraughtingModelItemAssociation, Edge, EdgeCurve, Face, FaceSurface,
    ItemIdentifiedRepresentationUsage, Line, Placement, Plane, Point, Representation, Surface,
    TessellatedConstructiveGeometryRepresentationRelationship, TessellatedItem, TrimmedCurve,
    VertexPoint,
};
use stepwright_model::{Finding, Instance};
use stepwright_slices::Order;

use stepwright_model::Check;
use stepwright_product::first_name;
use stepwright_product::items::items_of;
use stepwright_product::supplemental::{
    Container, Holders, aspects, containers, holders, is_container, sets, subsets, with_members,
};
pub use stepwright_product::supplemental::{Element, Set, Subset};

pub use crate::codes::SUPPLEMENTAL as CODES;
use crate::codes::{self, error, warning};
use crate::practice::Practice;
use crate::{Context, Protocol};

/// The practice, as a header names it.
pub const PRACTICE: Practice = Practice::new(
    "Supplemental Geometry",
    "CAx-IF Rec.Pracs.---Supplemental Geometry---1.2---2021-07-09",
);

/// A file's supplemental geometry, and what is wrong with it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SupplementalReport {
    /// Departures from the practice, sorted.
    pub findings: Vec<Finding>,
    /// The containers, in the file's order.
    pub sets: Vec<Set>,
}

/// Lists and checks the supplemental geometry.
pub fn check(cx: &Context<'_>) -> SupplementalReport {
    let containers = containers(cx.model());
    let mut findings = departures(cx, &containers, &holders(&containers));
    if !containers.is_empty() {
        let header = cx.model().store().header();
        findings.extend(PRACTICE.check(header, Check::Supplemental, codes::SUPPLEMENTAL_HEADER));
    }
    findings.order();
    findings.dedup();
    SupplementalReport {
        findings,
        sets: sets(cx),
    }
}

fn departures<'m>(
    cx: &Context<'m>,
    containers: &[Container<'m>],
    holders: &Holders<'m>,
) -> Vec<Finding> {
    let protocol = Protocol::of(cx.model().store().header());
    let mut findings = Vec::new();
    for container in containers {
        link(cx, container, &mut findings);
        for &item in &container.items {
            findings.extend(item_type(container.representation, item, protocol));
            findings.extend(in_part_shape(cx, item));
            findings.extend(name(item));
            for member in with_members(item) {
                usages(container.representation, member, &mut findings);
                presentation(container.representation, member, &mut findings);
            }
        }
    }
    for representation in subsets(cx.model()) {
        subset(representation, containers, holders, &mut findings);
    }
    findings
}

/// The `#` numbers of the contexts of two representations, if they differ.
fn other_contexts(one: Representation<'_>, other: Representation<'_>) -> Option<(u64, u64)> {
    let ids = (
        one.context_of_items().ok()?.id(),
        other.context_of_items().ok()?.id(),
    );
    (ids.0 != ids.1).then_some(ids)
}

fn link<'m>(cx: &Context<'m>, container: &Container<'m>, findings: &mut Vec<Finding>) {
    let set = container.representation;
    let mut is_linked = false;
    for &(link, shape) in &container.links {
        let is_proper = link.is::<ConstructiveGeometryRepresentationRelationship>()
            || link.is::<TessellatedConstructiveGeometryRepresentationRelationship>();
        let is_nested = is_proper && is_container(shape);
        if is_nested && link.rep_1().is_ok_and(|first| first == set) {
            continue;
        }
        if !is_nested && cx.assembly().node_of(shape.index()).is_none() {
            continue;
        }
        is_linked = true;
        if !is_proper {
            let message = format!(
                "supplemental geometry #{} is tied to the part's shape by {}, not by a \
                 CONSTRUCTIVE_GEOMETRY_REPRESENTATION_RELATIONSHIP",
                set.id(),
                link.instance()
            );
            findings.push(warning(codes::SUPPLEMENTAL_LINK, link.instance(), message));
        } else if link.rep_1().is_ok_and(|first| first == set) {
            let message = format!(
                "supplemental geometry #{} is rep_1, where the part's shape belongs",
                set.id()
            );
            findings.push(warning(codes::SUPPLEMENTAL_LINK, link.instance(), message));
        }
        if let Some((own, shapes)) = other_contexts(set, shape) {
            let message = format!(
                "the supplemental geometry is in context #{own}, but the shape #{} that it \
                 supplements is in #{shapes}",
                shape.id()
            );
            findings.push(error(codes::SUPPLEMENTAL_CONTEXT, set.instance(), message));
        }
    }
    if !is_linked {
        let message = "the supplemental geometry is not related to the shape of any part";
        findings.push(error(codes::SUPPLEMENTAL_LINK, set.instance(), message));
    }
}

fn item_type(set: Representation<'_>, item: Instance<'_>, protocol: Protocol) -> Option<Finding> {
    let is_basic = item.is::<Placement>()
        || item.is::<Point>()
        || item.is::<VertexPoint>()
        || item.is::<Curve>()
        || item.is::<Edge>()
        || item.is::<Surface>()
        || item.is::<Face>();
    let is_connected = item.is::<ConnectedEdgeSet>() || item.is::<ConnectedFaceSet>();
    let objection = if !set.is::<ConstructiveGeometryRepresentation>() {
        (!item.is::<Placement>() && !item.is::<TessellatedItem>()).then_some("is not tessellated")
    } else if is_connected {
        let is_early = matches!(
            protocol,
            Protocol::Ap203e1 | Protocol::Ap203e2 | Protocol::Ap214 | Protocol::Ap242(Some(1))
        );
        is_early.then_some("is allowed only from AP242 edition 2")
    } else {
        (!is_basic).then_some("is not of an allowed type")
    };
    let message = format!(
        "{item} {} (supplemental geometry #{})",
        objection?,
        set.id()
    );
    Some(warning(codes::SUPPLEMENTAL_ITEM, item, message))
}

/// A name that is on a bounded element and not on the plane or line beneath it.
fn name(item: Instance<'_>) -> Option<Finding> {
    let (basis, kind) = if let Some(face) = item.cast::<FaceSurface>() {
        (
            face.face_geometry().ok()?.cast::<Plane>()?.instance(),
            "plane",
        )
    } else {
        let curve = match item.cast::<EdgeCurve>() {
            Some(edge) => edge.edge_geometry(),
            None => item.cast::<TrimmedCurve>()?.basis_curve(),
        };
        (curve.ok()?.cast::<Line>()?.instance(), "line")
    };
    let [own, its] = [item, basis].map(|it| first_name([it.attribute("name").ok()]));
    (!own.is_empty() && its.is_empty()).then(|| {
        let message = format!(
            "the name '{own}' belongs on the {kind} #{}, which has none",
            basis.id()
        );
        warning(codes::SUPPLEMENTAL_NAME, item, message)
    })
}

fn in_part_shape<'m>(cx: &Context<'m>, item: Instance<'m>) -> Option<Finding> {
    // A placement has no extent, and often is the part's own origin.
    if item.is::<Placement>() {
        return None;
    }
    let mut holders = item.users::<Representation>();
    let shape = holders
        .find(|&shape| !is_container(shape) && cx.assembly().owner(shape.index()).is_some())?;
    let message = format!(
        "the supplemental item is also an item of the part's shape #{}",
        shape.id()
    );
    Some(warning(codes::SUPPLEMENTAL_IN_SHAPE, item, message))
}

fn usages<'m>(set: Representation<'m>, member: Instance<'m>, findings: &mut Vec<Finding>) {
    for usage in member.users::<ItemIdentifiedRepresentationUsage>() {
        let Ok(used) = usage.used_representation() else {
            continue;
        };
        // An item that several representations hold may be identified in any of them.
        let is_held = || {
            let is_set = member
                .users::<Representation>()
                .any(|holder| holder == used);
            is_set && (is_container(used) || member.is::<Placement>())
        };
        if used != set && !usage.is::<DraughtingModelItemAssociation>() && !is_held() {
            let message = format!(
                "the usage identifies supplemental item #{}, so its used_representation must be \
                 #{}, not #{}",
                member.id(),
                set.id(),
                used.id()
            );
            findings.push(warning(
                codes::SUPPLEMENTAL_USAGE,
                usage.instance(),
                message,
            ));
        }
    }
}

fn presentation<'m>(set: Representation<'m>, member: Instance<'m>, findings: &mut Vec<Finding>) {
    let models: FxHashSet<_> = aspects(member)
        .flat_map(|aspect| aspect.users::<DraughtingModelItemAssociation>())
        .filter_map(|link| link.used_representation().ok())
        .filter(|model| model.is::<DraughtingModel>())
        .collect();
    for model in models {
        if let Some((own, sets)) = other_contexts(model, set) {
            let message = format!(
                "the draughting model is in context #{own}, but the supplemental geometry #{} \
                 that it annotates is in #{sets}",
                set.id()
            );
            findings.push(warning(
                codes::SUPPLEMENTAL_CONTEXT,
                model.instance(),
                message,
            ));
        }
    }
}

fn subset<'m>(
    subset: Representation<'m>,
    containers: &[Container<'m>],
    holders: &Holders<'m>,
    findings: &mut Vec<Finding>,
) {
    let at = subset.instance();
    if is_container(subset) {
        let message =
            "a subset must be a plain SHAPE_REPRESENTATION, or receivers duplicate its items";
        findings.push(warning(codes::SUPPLEMENTAL_SUBSET, at, message));
    }
    for item in items_of(subset).unwrap_or_default() {
        if let Some(&position) = holders.get(&item) {
            let set = containers[position].representation;
            if let Some((own, sets)) = other_contexts(subset, set) {
                let message = format!(
                    "the subset is in context #{own}, but supplemental geometry #{} is in #{sets}",
                    set.id()
                );
                findings.push(error(codes::SUPPLEMENTAL_CONTEXT, at, message));
            }
        } else if !item.is::<Placement>() {
            let message = format!("{item} is in the subset but in no supplemental geometry");
            findings.push(warning(codes::SUPPLEMENTAL_SUBSET, at, message));
        }
    }
}
