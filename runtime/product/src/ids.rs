//! Persistent IDs: the UUIDs and anchors by which an item is known from one revision to the next.

use serde::{Deserialize, Serialize};
use stepwright_common as step;
use stepwright_model::Value;
use stepwright_slices::Order;

use crate::Context;
use crate::pmi::parameters::{label, references};

/// A name that outlives the `#` numbers of one file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PersistentId {
    /// The UUID, or the anchor's name, as the file has it.
    pub id: String,
    /// The `uuid_attribute` that holds it. An anchor has none.
    pub instance: Option<u64>,
    /// The `#` numbers that it stands for. Those of an anchor may not be in the file.
    pub items: Vec<u64>,
}

/// The UUID attributes in order of instance, then the anchors that name instances.
pub fn read(cx: &Context<'_>) -> Vec<PersistentId> {
    let attributes = cx.model().all::<step::UuidAttribute>().map(|attribute| {
        let items = references(attribute.instance(), "identified_item");
        PersistentId {
            id: label(attribute.identifier()).to_owned(),
            instance: Some(attribute.id()),
            items: items.iter().map(|item| item.id()).collect(),
        }
    });
    let mut ids: Vec<_> = attributes.collect();
    ids.order_by_key(|id| id.instance);
    for anchor in &cx.model().store().sections().anchors {
        let items = anchored(&anchor.value);
        if !items.is_empty() {
            ids.push(PersistentId {
                id: anchor.name.clone(),
                instance: None,
                items,
            });
        }
    }
    ids
}

fn anchored(value: &Value) -> Vec<u64> {
    match value {
        Value::Reference(id) => vec![*id],
        Value::List(values) => values.iter().flat_map(anchored).collect(),
        _ => Vec::new(),
    }
}
