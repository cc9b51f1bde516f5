//! The name that each declaration has in the long form.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;
use stepwright_slices::Order;

use super::units::Units;

/// A different name for each unit.
///
/// Exchange files use the main schema's names, so those win. Any other declaration keeps its name
/// if that is free, and is otherwise prefixed with its schema's. Those that are left out come
/// last: a string may still name one, and must not come to mean another.
pub fn settle(units: &Units, kept: &FixedBitSet) -> Vec<String> {
    let mut names = vec![String::new(); units.all.len()];
    let mut taken = FxHashSet::default();
    let mut in_main: Vec<_> = units.declared.interfaces.visible_in(0).collect();
    in_main.order_by_key(|(name, _)| *name);
    for (name, item) in in_main {
        taken.insert(name.to_owned());
        // What has several names there keeps its own, or else the first.
        if let Some(id) = units.id(item)
            && (names[id].is_empty() || name == units[id].name.text)
        {
            name.clone_into(&mut names[id]);
        }
    }
    for id in kept.ones().chain(kept.zeroes()) {
        if names[id].is_empty() {
            let schema = &units.resolved.schemas[units[id].schema.index()];
            let mut name = units[id].name.text.clone();
            while !taken.insert(name.clone()) {
                name = format!("{schema}_{name}");
            }
            names[id] = name;
        }
    }
    names
}
