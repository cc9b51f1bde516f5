//! A `Copy` struct with accessors for each entity.
//!
//! Each struct wraps that of its first supertype, so `Deref` gives it most inherited accessors.

use stepwright_express::ir::EntityId;

use super::Bindings;
use super::values::formatted_as;

const PREAMBLE: &str = "\
use stepwright_model::schema as rt;

use super::DICTIONARY;
use super::types::*;

#[doc(hidden)]
pub enum Schema {}

impl rt::Schema for Schema {
    #[inline]
    fn dictionary() -> &'static rt::Dictionary {
        &DICTIONARY
    }
}
";

impl Bindings<'_> {
    pub(crate) fn entities(&self) -> String {
        let mut out = PREAMBLE.to_owned();
        if self.config.rules {
            out += super::accessors::CONVERSIONS;
        }
        for entity in self.entity_ids() {
            self.entity(&mut out, entity);
            self.accessors(&mut out, entity);
            self.upcasts(&mut out, entity);
        }
        out
    }

    pub(super) fn parent(&self, entity: EntityId) -> Option<EntityId> {
        self.schema.entities[entity.index()]
            .supertypes
            .first()
            .copied()
    }

    /// An entity, its first supertype, and so on.
    fn chain(&self, entity: EntityId) -> impl Iterator<Item = EntityId> {
        std::iter::successors(Some(entity), |&entity| self.parent(entity))
    }

    /// The fields that lead from an entity's struct to its instance.
    pub(super) fn path(&self, entity: EntityId) -> String {
        ".0".repeat(self.chain(entity).count())
    }

    fn wrapped(&self, entity: EntityId, instance: &str) -> String {
        let opened: String = self
            .chain(entity)
            .skip(1)
            .flat_map(|own| [self.names.entity(own), "("])
            .collect();
        format!(
            "Self({opened}{instance}{}",
            ")".repeat(self.chain(entity).count())
        )
    }

    fn entity(&self, out: &mut String, id: EntityId) {
        let name = self.names.entity(id);
        let inner = self
            .parent(id)
            .map_or("rt::Instance", |parent| self.names.entity(parent));
        let (wrapped, path) = (self.wrapped(id, "instance"), self.path(id));
        emit!(out);
        self.entity_docs(out, id);
        self.derive(out, "Clone, Copy", "PartialEq, Eq, PartialOrd, Ord, Hash");
        emit!(
            out,
            "pub struct {name}<'m>({inner}<'m>);

impl<'m> rt::Entity<'m> for {name}<'m> {{
    type Schema = Schema;
    const ID: rt::EntityId = rt::{id:?};
    #[inline]
    fn wrap(instance: rt::Instance<'m>) -> Self {{
        {wrapped}
    }}
    #[inline]
    fn untyped(self) -> rt::Instance<'m> {{
        self{path}
    }}
}}

impl<'m> std::ops::Deref for {name}<'m> {{
    type Target = {inner}<'m>;
    #[inline]
    fn deref(&self) -> &{inner}<'m> {{
        &self.0
    }}
}}"
        );
        if self.config.standard_traits {
            for style in ["Debug", "Display"] {
                formatted_as(out, style, &format!("{name}<'m>"), &format!("&self{path}"));
            }
        }
    }

    fn upcasts(&self, out: &mut String, id: EntityId) {
        let name = self.names.entity(id);
        let instance = format!("subtype{}", self.path(id));
        for &ancestor in self.inheritance.ancestors(id) {
            let depth = self.chain(id).position(|own| own == ancestor);
            emit!(
                out,
                "
impl<'m> From<{name}<'m>> for {}<'m> {{
    #[inline]
    fn from(subtype: {name}<'m>) -> Self {{
        {}
    }}
}}",
                self.names.entity(ancestor),
                match depth {
                    Some(depth) => format!("subtype{}", ".0".repeat(depth)),
                    None => self.wrapped(ancestor, &instance),
                }
            );
        }
    }
}
