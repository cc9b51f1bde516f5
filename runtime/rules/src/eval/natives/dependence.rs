//! A quick proof of `dependently_instantiated`. Where it fails, the schema's code decides.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_model::Index;

use crate::eval::{Cx, Value};

impl Cx<'_> {
    /// Proves that from each instance a chain of users leads to one with a type beyond `types`.
    pub(super) fn all_dependent(&self, instances: Value, types: Value) -> Option<()> {
        if !instances.is_aggregate() || !types.is_aggregate() {
            return None;
        }
        let mut by_shape = FxHashMap::default();
        let mut is_independent = |user: Index| {
            let is_beyond = || !self.is_subset(self.type_of(Value::instance(user)), types);
            *by_shape
                .entry(self.store.shape(user))
                .or_insert_with(is_beyond)
        };
        let (mut proved, mut seen, mut pending) =
            (FxHashSet::default(), FxHashSet::default(), Vec::new());
        for instance in self.each(instances) {
            self.observe_identity(instance);
            let start = instance.as_instance()?;
            pending.push(start);
            'search: loop {
                for usage in self.store.users(pending.pop().filter(|_| self.spend(1))?) {
                    if is_independent(usage.user) || proved.contains(&usage.user) {
                        break 'search;
                    }
                    pending.extend(seen.insert(usage.user).then_some(usage.user));
                }
            }
            proved.insert(start);
            pending.clear();
            seen.clear();
        }
        Some(())
    }
}
