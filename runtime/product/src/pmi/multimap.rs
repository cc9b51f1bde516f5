use std::collections::hash_map::Entry;
use std::hash::Hash;

use rustc_hash::FxHashMap;
use stepwright_slices::Order;

/// Values grouped by key, in the order in which they were added.
pub struct MultiMap<K, V>(FxHashMap<K, Group<V>>);

/// Most keys have one value, which then takes no allocation.
enum Group<V> {
    One(V),
    Many(Vec<V>),
}

impl<K, V> Default for MultiMap<K, V> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K: Hash + Eq, V> MultiMap<K, V> {
    pub fn add(&mut self, key: K, value: V) {
        match self.0.entry(key) {
            Entry::Vacant(entry) => drop(entry.insert(Group::One(value))),
            Entry::Occupied(mut entry) => {
                let values = match entry.insert(Group::Many(Vec::new())) {
                    Group::One(first) => vec![first, value],
                    Group::Many(mut values) => {
                        values.push(value);
                        values
                    }
                };
                entry.insert(Group::Many(values));
            }
        }
    }

    pub fn get(&self, key: K) -> &[V] {
        match self.0.get(&key) {
            None => &[],
            Some(Group::One(value)) => std::slice::from_ref(value),
            Some(Group::Many(values)) => values,
        }
    }
}

impl<K: Hash + Eq, V> FromIterator<(K, V)> for MultiMap<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(pairs: I) -> Self {
        let mut map = Self::default();
        for (key, value) in pairs {
            map.add(key, value);
        }
        map
    }
}

/// Sorts a list and removes its repeats.
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.order();
    items.dedup();
    items
}
