//! The items that a file marks as invisible. A bounding box leaves them out (section 4.9 of
//! the validation properties practice), and some senders leave them out of every property.
#![allow(missing_docs)]

use rustc_hash::FxHashSet;
use stepwright_common::{Invisibility, PresentationLayerAssignment, StyledItem};
use stepwright_model::{Instance, Model};

use crate::items::members;
use crate::shape::Shape;

/// The `#` numbers of the invisible items and of their members.
#[derive(Default)]
pub struct Hidden(FxHashSet<u64>);

impl Hidden {
    pub fn of<'m>(model: &'m Model<'m>) -> Self {
        // The subtypes hide things in one view only.
        let is_general = |mark: &Invisibility<'m>| mark.keywords().eq(["INVISIBILITY"]);
        let marks = model.all::<Invisibility>().filter(is_general);
        let mut pending: Vec<Instance<'m>> = marks
            .flat_map(|mark| mark.invisible_items())
            .flatten()
            .collect();
        let mut hidden = FxHashSet::default();
        while let Some(item) = pending.pop() {
            if !hidden.insert(item.id()) {
                continue;
            }
            if let Some(styled) = item.cast::<StyledItem>() {
                pending.extend(styled.item());
            } else if let Some(layer) = item.cast::<PresentationLayerAssignment>() {
                pending.extend(layer.assigned_items().into_iter().flatten());
            } else {
                pending.extend(members(item));
            }
        }
        Self(hidden)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn has(&self, id: u64) -> bool {
        self.0.contains(&id)
    }

    pub fn remove_from(&self, shape: &mut Shape) {
        if !self.is_empty() {
            shape.solids.retain(|solid| !self.0.contains(&solid.tag));
            shape.faces.retain(|face| !self.0.contains(&face.tag));
            shape.curves.retain(|curve| !self.0.contains(&curve.tag));
            shape.points.retain(|point| !self.0.contains(&point.tag));
            shape
                .tessellations
                .retain(|mesh| !self.0.contains(&mesh.tag));
        }
    }
}
