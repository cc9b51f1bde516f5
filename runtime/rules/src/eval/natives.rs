//! Faster versions of the functions that dominate STEP's rules.
//!
//! The optimiser selects them by a hash of the function's body. They give the same elements in
//! the same order as the schema's own code, which runs instead for arguments that they decline.

use rustc_hash::FxHashSet;
use stepwright_model::Index;
use stepwright_model::schema::{AggregateKind, EntityId};

use super::reach::Through;
use super::{Cx, Value};
use crate::program::Native;

impl Cx<'_> {
    pub(super) fn native(&self, native: Native, arguments: &[Value]) -> Option<Value> {
        self.particular.set(true);
        match (native, arguments) {
            (Native::ToSet, &[aggregate]) => {
                let is_plain =
                    aggregate.is_aggregate() && self.each(aggregate).all(Value::is_entity);
                is_plain.then(|| self.to_set(aggregate))
            }
            (Native::UsingRepresentations, &[item]) => {
                self.representations(item.as_instance()?, Through::AllItems)
            }
            (Native::UsingItems, &[item, checked])
                if checked.is_aggregate() && checked.len() == 0 =>
            {
                let items = self.using_items(item.as_instance()?, Through::AllItems);
                Some(self.instances(items, AggregateKind::Set))
            }
            (Native::ItemInContext, &[item, context]) if context.as_instance().is_some() => {
                let contexts = self.contexts_of(item)?;
                Some(Value::truth(self.holds(contexts, context) == Some(true)))
            }
            _ => None,
        }
    }

    /// The part of an entity's extent that `item_in_context` can be true for.
    pub fn contexts(&self, item: Value, entity: EntityId) -> Value {
        self.particular.set(true);
        let enabled = self.shared.options.natives;
        let Some(contexts) = enabled.then(|| self.contexts_of(item)).flatten() else {
            return self.extent(entity);
        };
        let of_entity = self
            .each(contexts)
            .filter(|&context| self.is_a(context, entity));
        let mut indices: Vec<Index> = of_entity.filter_map(Value::as_instance).collect();
        indices.sort_unstable();
        indices.dedup();
        self.instances(indices, AggregateKind::Set)
    }

    /// The context of each representation that reaches `item` through representation items.
    fn contexts_of(&self, item: Value) -> Option<Value> {
        let attribute = self.shared.reach.context_of_items?;
        let index = item.as_instance()?;
        let representations = self.representations(index, Through::RepresentationItems)?;
        let mut find = || {
            let contexts = self
                .each(representations)
                .map(|r| self.attribute(r, attribute));
            self.instances(contexts.filter_map(Value::as_instance), AggregateKind::Bag)
        };
        Some(match representations.len() {
            0..8 => find(),
            _ => self.remember(super::context::Question::Contexts(index), &mut find),
        })
    }

    /// The items that use `item` at any remove, each where a depth-first search first meets it.
    pub(super) fn using_items(&self, item: Index, through: Through) -> Vec<Index> {
        let mut seen = FxHashSet::from_iter([item]);
        let mut found = Vec::new();
        let mut pending = vec![self.store.users(item).iter()];
        while let Some(uses) = pending.last_mut() {
            match uses.next() {
                None => drop(pending.pop()),
                Some(_) if !self.spend(1) => break,
                Some(usage) if self.passes(usage.user, through) && seen.insert(usage.user) => {
                    found.push(usage.user);
                    pending.push(self.store.users(usage.user).iter());
                }
                Some(_) => {}
            }
        }
        found
    }
}
