//! What is wrong with the items of a file's shapes.
//!
//! Each item is inspected once. The measurer withholds the figures of a broken one, and
//! `stepwright-checks` reports its defects.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use stepwright_common::Representation;
use stepwright_geometry::defects::{self, Defect, Harm, Purpose, Tolerances};
use stepwright_model::Instance;
use stepwright_slices::Order;

use crate::measure::{Item, key, read};
use crate::shape::{Shape, ShapeError};
use crate::{Context, Reason, reason};

/// What was found in one item.
#[derive(Debug, Default)]
pub struct Inspection {
    /// The worst come first.
    pub defects: Vec<Defect>,
    /// The instance that kept it from being read, and why.
    pub unread: Option<(u64, Reason)>,
    /// How many B-reps it is.
    pub solids: u64,
    /// How many shells, and sets of loose faces, that bound no solid.
    pub sheets: u64,
    /// How many tessellated solids and shells.
    pub meshes: u64,
    /// It has no extent, like a placement, a style or an endless plane.
    pub is_empty: bool,
}

impl Inspection {
    /// The worst defect that is an error, and what it does to the figures.
    pub fn error(&self) -> Option<(Harm, Reason)> {
        let worst = self
            .defects
            .first()
            .filter(|it| it.harm > Harm::Troublesome)?;
        Some((worst.harm, Reason::defect(&worst.message)))
    }
}

/// Inspects an item, unless that has been done. Its units must be readable.
pub fn inspect<'m>(cx: &Context<'m>, item: Item<'m>) -> Result<Arc<Inspection>, Reason> {
    let scale = cx.scale(item.1)?;
    Ok(cx.inspections.get(key(item), || {
        Arc::new(of_shape(
            cx,
            item,
            read(cx, item.0, scale).as_ref(),
            Purpose::Defects,
        ))
    }))
}

/// As [`inspect`], for one who has read the item already.
pub(crate) fn inspect_read<'m>(
    cx: &Context<'m>,
    item: Item<'m>,
    shape: &Shape,
    purpose: Purpose,
) -> Arc<Inspection> {
    cx.inspections.get(key(item), || {
        Arc::new(of_shape(cx, item, Ok(shape), purpose))
    })
}

/// The user's thresholds, with the uncertainty that the sender declares for a representation.
pub fn tolerances(cx: &Context<'_>, representation: Representation<'_>) -> Tolerances {
    let thresholds = cx.thresholds();
    let uncertainty = cx
        .units(representation)
        .ok()
        .and_then(|units| units.uncertainty);
    Tolerances {
        small_gap: thresholds.gap.yellow,
        wide_gap: thresholds.gap.red,
        relative_gap: thresholds.relative_gap,
        uncertainty: uncertainty.unwrap_or(0.0),
        tiny_edge: thresholds.tiny_edge,
        tiny_face: thresholds.tiny_face,
        sliver: thresholds.sliver,
    }
}

fn of_shape(
    cx: &Context<'_>,
    (item, representation): Item<'_>,
    shape: Result<&Shape, &ShapeError>,
    purpose: Purpose,
) -> Inspection {
    let unread = |id, reason| Inspection {
        unread: Some((id, reason)),
        ..Inspection::default()
    };
    let shape = match shape {
        Ok(shape) => shape,
        Err(error) => return unread(error.instance().unwrap_or(item.id()), error.clone().into()),
    };
    if let Some(reason) = unsupported(item, shape) {
        return unread(item.id(), reason);
    }
    let tolerances = tolerances(cx, representation);
    let mut found = Vec::new();
    for solid in &shape.solids {
        found.extend(defects::of_solid(solid, &tolerances, purpose));
    }
    // Only solids have inertia.
    let purpose = purpose.min(Purpose::Figures);
    for (sheet, is_closed) in &shape.sheets {
        found.extend(defects::of_sheet(sheet, *is_closed, &tolerances, purpose));
    }
    let in_sheets = shape.sheets.iter().flat_map(|(sheet, _)| &sheet.faces);
    let in_sheets: FxHashSet<_> = in_sheets.map(Arc::as_ptr).collect();
    let mut loose = shape.faces.clone();
    loose.retain(|face| !in_sheets.contains(&Arc::as_ptr(face)));
    let sheets = shape.sheets.len() + usize::from(!loose.is_empty());
    if !(loose.is_empty() && shape.curves.is_empty()) {
        found.extend(defects::of_loose(
            loose,
            &shape.curves,
            &tolerances,
            purpose,
        ));
    }
    let meshes = || {
        shape
            .tessellations
            .iter()
            .filter(|mesh| mesh.closed || !mesh.faces.is_empty())
    };
    found.extend(meshes().flat_map(|mesh| defects::of_mesh(mesh, &tolerances)));
    found.order_by_key(|defect| std::cmp::Reverse(defect.harm));

    let counts = [shape.solids.len(), sheets, meshes().count()];
    let has_wires = shape
        .tessellations
        .iter()
        .any(|mesh| !(mesh.lines.is_empty() && mesh.points.is_empty()));
    let [solids, sheets, meshes] = counts.map(|count| count as u64);
    Inspection {
        defects: found,
        unread: None,
        solids,
        sheets,
        meshes,
        is_empty: counts == [0; 3]
            && shape.curves.is_empty()
            && shape.points.is_empty()
            && !has_wires,
    }
}

/// Why an item that was read without error may yet hold geometry that is not in `shape`.
pub(crate) fn unsupported(item: Instance<'_>, shape: &Shape) -> Option<Reason> {
    let has = |words: &[&str]| {
        item.keywords()
            .any(|keyword| words.iter().any(|word| keyword.contains(word)))
    };

    if has(&["SOLID", "BREP", "SHELL", "SURFACE", "CURVE"])
        && is_unknown(item)
        && !has(&["ANNOTATION", "CALLOUT", "STYLE"])
    {
        Some(reason!("{item} is not a supported kind of geometry"))
    } else {
        (!shape.mapped.is_empty()).then(|| reason!("{item} holds mapped items"))
    }
}

/// Whether the common schema knows no more of an item than that it is one.
pub(crate) fn is_unknown(item: Instance<'_>) -> bool {
    let common = item.model().seen_through(&stepwright_common::DICTIONARY);
    common.layout(item.index()).entities().len() <= 2
}
