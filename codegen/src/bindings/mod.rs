//! The dictionary and the Rust types of a schema.
//!
//! These are written as text, not as tokens: a build script runs unoptimised, and a large
//! schema has a million tokens.

/// Appends a formatted line to a `String`.
macro_rules! emit {
    ($out:expr) => { $out.push('\n') };
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write;
        // Writing to a String cannot fail.
        let _ = writeln!($out, $($format)*);
    }};
}
pub(crate) use emit;

mod accessors;
pub(crate) mod dictionary;
mod docs;
mod entities;
mod inheritance;
mod names;
mod owned;
mod selection;
mod spellings;
mod typed;
mod types;
mod values;

use stepwright_express::ir::{EntityId, Schema, TypeId, TypeKind};

use crate::{Config, Error};
use inheritance::Inheritance;
use names::Names;
pub(crate) use owned::References;
use selection::Selection;
pub(crate) use spellings::Spellings;

/// What the writers of types share.
pub(crate) struct Bindings<'a> {
    schema: &'a Schema,
    config: &'a Config,
    names: Names,
    inheritance: Inheritance,
    selection: Selection,
}

impl<'a> Bindings<'a> {
    pub(crate) fn new(
        schema: &'a Schema,
        spellings: &Spellings,
        config: &'a Config,
    ) -> Result<Self, Error> {
        let names = Names::new(schema, config.keep_word_breaks.then_some(spellings));
        let bindings = Self {
            schema,
            config,
            inheritance: Inheritance::new(schema, &names),
            names,
            selection: Selection::new(schema, &config.entities)?,
        };
        bindings.check_type_attributes()?;
        Ok(bindings)
    }

    fn check_type_attributes(&self) -> Result<(), Error> {
        let entities = self.schema.entities.iter().map(|entity| &entity.name);
        let types = self.schema.types.iter().filter_map(|ty| ty.name.as_ref());
        let declared = entities.chain(types);
        for (path, _) in &self.config.type_attributes {
            if path != "." && !declared.clone().any(|name| name.eq_ignore_ascii_case(path)) {
                return Err(Error::UnknownEntity {
                    entity: path.clone(),
                    schema: crate::schema_name(self.schema).to_owned(),
                });
            }
        }
        Ok(())
    }

    /// Writes the user's attributes for the entity or type of this EXPRESS name.
    fn type_attributes(&self, out: &mut String, name: &str) {
        for (path, attribute) in &self.config.type_attributes {
            if path == "." || path.eq_ignore_ascii_case(name) {
                emit!(out, "{attribute}");
            }
        }
    }

    fn entity_ids(&self) -> impl Iterator<Item = EntityId> {
        let all = (0..self.schema.entities.len() as u32).map(EntityId);
        all.filter(|&entity| self.selection.has_entity(entity))
    }

    fn named_type_ids(&self) -> impl Iterator<Item = TypeId> {
        let all = (0..self.schema.types.len() as u32).map(TypeId);
        all.filter(|&ty| {
            self.schema.types[ty.index()].name.is_some() && self.selection.has_type(ty)
        })
    }

    fn kind(&self, ty: TypeId) -> &'a TypeKind {
        &self.schema.types[ty.index()].kind
    }

    /// The type at the end of a chain of `TYPE a = b`.
    fn underlying(&self, mut ty: TypeId) -> TypeId {
        while let TypeKind::Defined(next) = self.kind(ty) {
            ty = *next;
        }
        ty
    }

    /// What a SELECT admits, through all nested ones, in the order of declaration.
    fn members(&self, select: TypeId) -> Members {
        let mut members = Members::default();
        let (mut pending, mut opened) = (vec![select], Vec::new());
        while let Some(ty) = pending.pop() {
            match self.kind(self.underlying(ty)) {
                TypeKind::Select(_) if opened.contains(&ty) => {}
                TypeKind::Select(nested) => {
                    opened.push(ty);
                    pending.extend(nested.iter().rev());
                }
                TypeKind::Entity(entity) if members.entities.contains(entity) => {}
                TypeKind::Entity(entity) => members.entities.push(*entity),
                TypeKind::GenericEntity => members.any_entity = true,
                _ if members.types.contains(&ty) => {}
                _ => members.types.push(ty),
            }
        }
        members
    }
}

#[derive(Default)]
struct Members {
    entities: Vec<EntityId>,
    /// Whether GENERIC_ENTITY is among them.
    any_entity: bool,
    /// The named types whose values are written with a keyword.
    types: Vec<TypeId>,
}

impl Members {
    fn has_instances(&self) -> bool {
        self.any_entity || !self.entities.is_empty()
    }
}

/// The items, comma-separated.
fn list<T>(items: impl IntoIterator<Item = T>, spell: impl FnMut(T) -> String) -> String {
    items.into_iter().map(spell).collect::<Vec<_>>().join(", ")
}
