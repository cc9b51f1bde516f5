//! User defined attributes, notes and persistent IDs.

use rustc_hash::FxHashMap;
use stepwright_product::attributes::Attribute;
use stepwright_product::ids::{self, PersistentId};

use super::{Checker, codes};

impl Checker<'_, '_> {
    pub(super) fn attributes(&mut self, attributes: &[Attribute]) {
        for attribute in attributes.iter().filter(|it| it.general_property.is_none()) {
            let message = "this user defined attribute is tied to no general_property".into();
            self.report(&codes::ATTRIBUTE_DEFINITION, attribute.instance, message);
        }
        for note in self.pmi.notes.iter().filter(|it| it.text.trim().is_empty()) {
            self.report(
                &codes::EMPTY_NOTE,
                note.instance,
                "this semantic text is empty".into(),
            );
        }
    }

    pub(super) fn persistent_ids(&mut self) {
        let ids = ids::read(self.cx);
        let mut first: FxHashMap<(&[u64], bool), &PersistentId> = FxHashMap::default();
        for id in &ids {
            let is_present = |item: &u64| self.cx.model().find(*item).is_some();
            if let Some(missing) = id.items.iter().find(|it| !is_present(it)) {
                let message = format!(
                    "the anchor <{}> points at #{missing}, which is not in the file",
                    id.id
                );
                self.report(&codes::ANCHOR_TARGET, *missing, message);
                continue;
            }
            let Some(at) = id.instance.or(id.items.first().copied()) else {
                continue;
            };
            // An anchor may have any name. It is a UUID if it has the length or the dashes of one.
            let is_meant =
                id.instance.is_some() || id.id.matches('-').count() == 4 && id.id.len() >= 32;
            if !is_meant {
                continue;
            }
            if let Some(fault) = uuid_fault(&id.id) {
                self.report(
                    &codes::UUID_FORM,
                    at,
                    format!("the UUID '{}' {fault}", id.id),
                );
            }
            let original = *first
                .entry((&id.items, id.instance.is_some()))
                .or_insert(id);
            if let [item, ..] = id.items[..]
                && !original.id.eq_ignore_ascii_case(&id.id)
            {
                let message = format!("#{item} has two UUIDs, '{}' and '{}'", original.id, id.id);
                self.report(&codes::UUID_REPEATED, at, message);
            }
        }
    }
}

fn uuid_fault(uuid: &str) -> Option<&'static str> {
    if !uuid.chars().all(|it| it.is_ascii_hexdigit() || it == '-') {
        Some("has characters that are not hexadecimal")
    } else if !uuid.split('-').map(str::len).eq([8, 4, 4, 4, 12]) {
        Some("is not in groups of 8, 4, 4, 4 and 12 digits")
    } else {
        None
    }
}
