//! Describes the declarations of a schema, and the differences between two schemas.

mod compatible;
mod diff;
mod names;
mod show;
mod spell;

pub use diff::{Action, Change, Subject, diff};
pub use show::{
    AttributeInfo, Declaration, EntityInfo, RuleInfo, TextInfo, TypeInfo, describe, similar_names,
};
pub(crate) use spell::Speller;

use crate::ir::{Attribute, AttributeId, AttributeKind, EntityId, Schema};

/// A position in a Part 21 instance.
struct Slot {
    first: AttributeId,
    /// The last redeclaration, or the first declaration again.
    current: AttributeId,
}

/// `entity` and its supertypes in the order of ISO 10303-21, 12.2.5.2: supertypes first.
fn lineage(schema: &Schema, entity: EntityId) -> Vec<EntityId> {
    fn visit(schema: &Schema, entity: EntityId, order: &mut Vec<EntityId>) {
        if !order.contains(&entity) {
            for supertype in &schema.entities[entity.index()].supertypes {
                visit(schema, *supertype, order);
            }
            order.push(entity);
        }
    }
    let mut order = Vec::new();
    visit(schema, entity, &mut order);
    order
}

/// All attributes of `entity`, each once, in the order of its lineage.
fn all_attributes(schema: &Schema, entity: EntityId) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::new();
    for ancestor in lineage(schema, entity) {
        for &id in &schema.entities[ancestor.index()].attributes {
            match schema.attributes[id.index()].redeclares {
                None => slots.push(Slot {
                    first: id,
                    current: id,
                }),
                Some(first) => {
                    for slot in slots.iter_mut().filter(|slot| slot.first == first) {
                        // Once one supertype derives it, it is derived whatever the others say.
                        if is_explicit(&schema.attributes[slot.current.index()])
                            || !is_explicit(&schema.attributes[id.index()])
                        {
                            slot.current = id;
                        }
                    }
                }
            }
        }
    }
    slots
}

fn is_explicit(attribute: &Attribute) -> bool {
    matches!(attribute.kind, AttributeKind::Explicit { .. })
}

fn entity_named(schema: &Schema, name: &str) -> Option<EntityId> {
    let found = schema
        .entities
        .binary_search_by(|entity| entity.name.as_str().cmp(name));
    found.ok().map(|index| EntityId(index as u32))
}
