//! Faster versions of the functions and rules that dominate a check of a STEP file.
//!
//! The optimiser selects them by a hash of the body. They give the same elements in the same
//! order as the schema's own code, which runs instead for arguments that they decline.

mod datums;
mod dependence;
mod element_ids;
mod geometry;

use stepwright_model::Index;
use stepwright_model::schema::{AggregateKind, AttributeId, Dictionary, EntityId};

use super::context::Question;
use super::reach::Through;
use super::{Cx, Value};
use crate::program::Native;
pub(super) use geometry::Vocabulary;

/// The first declaration of an attribute, by its name and its entity's.
pub(super) fn find_attribute(
    dictionary: &Dictionary,
    entity: &str,
    name: &str,
) -> Option<AttributeId> {
    let mut own = dictionary
        .entity(dictionary.find_entity(entity)?)
        .attributes
        .iter()
        .copied();
    own.find(|&id| dictionary.attribute_name(id) == name)
}

impl Cx<'_> {
    pub(super) fn native(&self, native: Native, arguments: &[Value]) -> Option<Value> {
        self.particular.set(true);
        match (native, arguments) {
            (Native::ToSet, &[aggregate]) => {
                let is_plain = |element: Value| element.is_entity() || element.is_text();
                (aggregate.is_aggregate() && self.each(aggregate).all(is_plain))
                    .then(|| self.to_set(aggregate))
            }
            (Native::UsingRepresentations, &[item]) => {
                Some(self.representations(self.set_of(item.as_instance()?, Through::AllItems)?))
            }
            (Native::UsingItems, &[item, checked])
                if checked.is_aggregate() && checked.len() == 0 =>
            {
                let items = self.using_items(item.as_instance()?, Through::AllItems)?;
                Some(self.instances(items, AggregateKind::Set))
            }
            (Native::ItemInContext, &[item, context]) if context.as_instance().is_some() => {
                let contexts = self.contexts_of(item)?;
                Some(Value::truth(self.holds(contexts, context) == Some(true)))
            }
            (Native::AxesDiffer, &[placement]) => self.axes_differ(placement).map(|()| Value::TRUE),
            (Native::DimensionsAgree, &[points, directions, contexts]) => self
                .dimensions_agree(points, directions, contexts)
                .map(|()| Value::TRUE),
            (Native::AllDependent, &[instances, types, chain])
                if chain.is_aggregate() && chain.len() == 0 =>
            {
                self.all_dependent(instances, types).map(|()| Value::TRUE)
            }
            (Native::DatumSystemsDiffer, []) => self.datum_systems_differ(false),
            (Native::DatumSystemsOfShapeDiffer, []) => self.datum_systems_differ(true),
            (Native::ElementIdsDiffer, []) => self.element_ids_differ(),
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
        let set = self.set_of(item.as_instance()?, Through::RepresentationItems)?;
        let representations = self.representations(set);
        let mut find = || {
            let contexts = self
                .each(representations)
                .map(|r| self.attribute(r, attribute));
            self.instances(contexts.filter_map(Value::as_instance), AggregateKind::Bag)
        };
        Some(match representations.len() {
            0..8 => find(),
            _ => self.remember(Question::Contexts(set), &mut find),
        })
    }
}
