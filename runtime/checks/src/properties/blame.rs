//! Traces a wrong position in an assembly to the component that causes it (section 5).

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_slices::Order;

use super::Row;
use super::declared::Subject;
use super::kinds::ValueForm;
use crate::measure::Measurer;
use crate::{Grade, PartId, Property, Value};

pub(super) const WEIGHTED: &str = "every component is where it is declared to be, so the sender may have \
                        written the centre of mass instead of the centre of volume";

/// Marks the components that are misplaced, and explains the rows above them.
pub(super) fn trace<'m>(measurer: &mut Measurer<'_, 'm>, rows: &mut [Row<'_, 'm>]) {
    if !rows.iter().any(|row| is_off(&row.property)) {
        return;
    }
    let cx = measurer.cx;
    let assembly = cx.assembly();
    let mut centroids = FxHashMap::default();
    let mut causes: FxHashMap<PartId, String> = FxHashMap::default();
    for row in rows.iter() {
        if let Some(Subject::Part(part)) = row.subject {
            let is_leaf = assembly[*part].children.is_empty();
            if let Some(declared) = centroid(row) {
                centroids.insert((*part, row.property.kind.clone()), declared);
            }
            if is_off(&row.property) && (is_leaf || row.form == Some(ValueForm::Children)) {
                let kind = row.property.kind.replace('_', " ");
                causes
                    .entry(*part)
                    .or_insert_with(|| format!("the {kind} of {} is off", row.property.subject));
            }
        }
    }

    // From the leaves up, so that each part knows of the faults below it.
    let mut order: Vec<PartId> = assembly.ids().collect();
    order.order_by_key(|part| assembly.nodes[part.node()].rank);
    let mut instances: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
    for (position, row) in rows.iter().enumerate() {
        if let Some(Subject::Instance(usage)) = row.subject.filter(|_| is_off(&row.property)) {
            instances.entry(*usage).or_default().push(position);
        }
    }
    let in_place: FxHashSet<usize> = rows
        .iter()
        .filter_map(|row| match row.subject {
            Some(Subject::Instance(usage)) if row.property.grade == Grade::Green => Some(*usage),
            _ => None,
        })
        .collect();
    let mut below: FxHashMap<PartId, String> = FxHashMap::default();
    for part in order {
        for &usage in &assembly[part].children {
            let occurrence = &assembly.occurrences()[usage];
            let child = occurrence.child;
            let mut cause = causes.get(&child).or(below.get(&child)).cloned();
            for &position in instances.get(&usage).into_iter().flatten() {
                let row = &mut rows[position];
                // The sender's own two values show whether the placement is as it was.
                let own = centroids.get(&(child, row.property.kind.clone()));
                row.is_misplaced = match (centroid(row), own, &occurrence.placement) {
                    (Some(declared), Some(own), Ok(placement)) => {
                        let (placed, size) =
                            (placement.transform_point3(*own), measurer.part(part).size());
                        is_off(
                            &row.property
                                .clone()
                                .point(declared, placed, size, cx.thresholds()),
                        )
                    }
                    (declared, ..) => declared.is_some() && cause.is_none(),
                };
                if row.is_misplaced {
                    row.property.reason = Some("the component is misplaced".into());
                    cause = Some(format!("{} is misplaced", row.property.subject));
                } else if row.property.reason.is_none() {
                    row.property.reason.clone_from(&cause);
                }
            }
            if let Some(cause) = cause {
                below.entry(part).or_insert(cause);
            }
        }
    }
    for row in rows
        .iter_mut()
        .filter(|row| is_off(&row.property) && row.property.reason.is_none())
    {
        if let Some(Subject::Part(part)) = row.subject
            && !assembly[*part].children.is_empty()
            && row.form != Some(ValueForm::Children)
        {
            row.property.reason = causes.get(part).or(below.get(part)).cloned().or_else(|| {
                let is_sound = assembly[*part]
                    .children
                    .iter()
                    .all(|usage| in_place.contains(usage));
                (is_sound && centroid(row).is_some()).then(|| WEIGHTED.into())
            });
        }
    }
}

fn is_off(property: &Property) -> bool {
    matches!(property.grade, Grade::Yellow | Grade::Red)
}

fn centroid(row: &Row<'_, '_>) -> Option<DVec3> {
    match (row.form, &row.property.declared) {
        (Some(ValueForm::Centre(_)), Some(Value::Point(point))) => Some((*point).into()),
        _ => None,
    }
}
