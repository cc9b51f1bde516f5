//! UNIQUE rules, by hashing each instance's key.

use rustc_hash::FxHashMap;
use stepwright_model::schema::{AttributeId, EntityId};
use stepwright_model::{Check, Index};

use super::worker::Trial;
use crate::eval::Value;

impl Trial<'_, '_> {
    /// Reports each instance that repeats the key of an earlier one. A key with `?` in it is
    /// equal to none.
    pub(super) fn unique(&mut self, entity: EntityId, attributes: &[AttributeId]) {
        let cx = self.cx;
        let key = |index: Index| {
            let this = Value::instance(index);
            attributes.iter().map(move |&id| cx.attribute(this, id))
        };
        let same = |ours: Index, theirs: Index| {
            key(ours)
                .zip(key(theirs))
                .all(|(l, r)| cx.identical(l, r) == Some(true))
        };
        let mut firsts: FxHashMap<u64, Vec<Index>> = FxHashMap::default();
        for &index in cx.shared.extent(entity) {
            cx.begin();
            let hash = key(index).try_fold(0_u64, |hash, part| {
                part.exists().then(|| hash.rotate_left(23) ^ cx.hash(part))
            });
            let earlier = hash.and_then(|hash| {
                let candidates = firsts.entry(hash).or_default();
                let earlier = candidates.iter().copied().find(|&other| same(index, other));
                // A key with `?` inside an aggregate equals no key, so it is no candidate.
                if earlier.is_none() && same(index, index) {
                    candidates.push(index);
                }
                earlier
            });
            self.conclude(Some(index), earlier.is_some(), Check::Unique, &|| {
                let names: Vec<_> = attributes
                    .iter()
                    .map(|&a| cx.dictionary.attribute_name(a))
                    .collect();
                let other = cx.store.id(earlier.unwrap_or(index));
                format!(
                    "{} has the same {} as #{other}",
                    cx.keywords(index),
                    names.join(" and ")
                )
            });
            cx.tidy();
        }
    }
}
