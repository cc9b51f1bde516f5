//! Resolves the strings by which rules name types and roles.

use rustc_hash::FxHashMap;

use super::TypeName;
use crate::ir::{AttributeId, EntityId, Schema, SchemaId, TypeId};

/// What TYPEOF holds beside the schema's own names.
const SIMPLE_TYPES: [&str; 11] = [
    "ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET",
    "STRING",
];

/// What a string means to TYPEOF.
pub(super) enum Meaning {
    Declared(TypeName),
    Simple,
    /// Long forms name entities that they do not declare. No value has such a type.
    Nothing,
}

/// The schema's entities and types by their qualified, upper-case names.
pub(super) struct QualifiedNames<'s> {
    schema: &'s Schema,
    names: FxHashMap<String, TypeName>,
}

impl<'s> QualifiedNames<'s> {
    pub(super) fn new(schema: &'s Schema) -> Self {
        let qualified = |owner: SchemaId, name: &str| {
            format!("{}.{name}", schema.schemas[owner.index()]).to_ascii_uppercase()
        };
        let mut names = FxHashMap::default();
        for (id, entity) in (0..).zip(&schema.entities) {
            let name = qualified(entity.schema, &entity.name);
            names.insert(name, TypeName::Entity(EntityId(id)));
        }
        for (id, ty) in (0..).zip(&schema.types) {
            if let Some(name) = &ty.name {
                names.insert(qualified(ty.schema, name), TypeName::Type(TypeId(id)));
            }
        }
        Self { schema, names }
    }

    pub(super) fn meaning(&self, text: &str) -> Meaning {
        match self.names.get(text) {
            Some(name) => Meaning::Declared(*name),
            None if SIMPLE_TYPES.contains(&text) => Meaning::Simple,
            None => Meaning::Nothing,
        }
    }

    /// The entity and attribute of `SCHEMA.ENTITY.ATTRIBUTE`.
    pub(super) fn role(&self, text: &str) -> Option<(EntityId, AttributeId)> {
        let text = text.to_ascii_uppercase();
        let (entity, name) = text.rsplit_once('.')?;
        let TypeName::Entity(entity) = *self.names.get(entity)? else {
            return None;
        };
        let mut pending = vec![entity];
        while let Some(owner) = pending.pop() {
            let owner = &self.schema.entities[owner.index()];
            for &id in &owner.attributes {
                let attribute = &self.schema.attributes[id.index()];
                if self.schema.symbols[attribute.name.index()].eq_ignore_ascii_case(name) {
                    return Some((entity, attribute.redeclares.unwrap_or(id)));
                }
            }
            pending.extend(owner.supertypes.iter().rev());
        }
        None
    }
}
