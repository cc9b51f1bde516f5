//! TYPEOF, and the tests that stand for it.

use stepwright_model::schema::{AggregateKind, EntityId, Layout, TypeId, TypeKind};

use super::context::Question;
use super::{Cx, Tag, Value};

/// A name that TYPEOF may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TypeName {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Type(TypeId),
}

impl Cx<'_> {
    /// `'SCHEMA.ENTITY' IN TYPEOF(value)`.
    pub fn is_a(&self, value: Value, entity: EntityId) -> bool {
        let Some(index) = value.as_instance() else {
            return self
                .layout_of(value)
                .is_some_and(|layout| layout.is(entity));
        };
        let layout = self.model.layout(index);
        if !layout.is_sound() {
            self.taint();
        }
        layout.is(entity)
    }

    /// `'SCHEMA.TYPE' IN TYPEOF(value)`.
    pub fn is_of(&self, value: Value, ty: TypeId) -> bool {
        let Some(index) = value.as_instance() else {
            let layout = self.layout_of(value);
            return value.exists() && self.admits(ty, layout.as_deref(), value.ty());
        };
        self.doubt_type(index);
        let key = (ty, self.store.shape(index).index() as u32);
        let admissions = &mut *self.admissions.borrow_mut();
        let admits = || self.admits(ty, Some(self.model.layout(index)), None);
        *admissions.entry(key).or_insert_with(admits)
    }

    /// `SIZEOF([...] * TYPEOF(value))`.
    pub fn count_types(&self, value: Value, names: &[TypeName]) -> Value {
        Value::count(names.iter().filter(|&&name| self.has(value, name)).count())
    }

    /// Whether TYPEOF holds a name.
    #[inline]
    pub fn has(&self, value: Value, name: TypeName) -> bool {
        match name {
            TypeName::Entity(entity) => self.is_a(value, entity),
            TypeName::Type(ty) => self.is_of(value, ty),
        }
    }

    /// Whether `ty` has entities of this layout, or values of the type `own`, among its values.
    fn admits(&self, ty: TypeId, layout: Option<&Layout>, own: Option<TypeId>) -> bool {
        let is_own = |ty| own.is_some_and(|own| self.dictionary.definitions(own).any(|t| t == ty));
        let is_member = |ty| match self.dictionary.underlying(ty) {
            TypeKind::Entity(entity) => layout.is_some_and(|layout| layout.is(*entity)),
            _ => is_own(ty),
        };
        let members = |ty| match self.dictionary.underlying(ty) {
            TypeKind::Select(members) => *members,
            _ => &[],
        };
        if members(ty).is_empty() {
            return is_member(ty);
        }
        // SELECTs may hold each other.
        let mut selects = vec![ty];
        let mut next = 0;
        while let Some(&select) = selects.get(next) {
            for &member in members(select) {
                if is_member(member) {
                    return true;
                }
                if !members(member).is_empty() && !selects.contains(&member) {
                    selects.push(member);
                }
            }
            next += 1;
        }
        false
    }

    /// TYPEOF.
    pub fn type_of(&self, value: Value) -> Value {
        let question = match value.as_instance() {
            Some(index) => Question::Types(self.store.shape(index).index() as u32),
            None if value.is_entity() => return self.type_names(value),
            None => Question::TypesOfValue(value.ty(), self.simple_types(value)),
        };
        self.remember(question, &mut || self.type_names(value))
    }

    fn type_names(&self, value: Value) -> Value {
        let dictionary = self.dictionary;
        let mut names = self.buffer();
        let mut add = |schema: u32, name: &str| {
            let name = format!("{}.{name}", dictionary.schemas[schema as usize]);
            names.push(self.made(Tag::Text, &name.to_ascii_uppercase()));
        };
        if let Some(index) = value.as_instance() {
            self.doubt_type(index);
        }
        let layout = self.layout_of(value);
        for &entity in layout.iter().flat_map(|layout| layout.entities()).rev() {
            let entity = dictionary.entity(entity);
            add(entity.schema, entity.name);
        }
        if value.exists() && (layout.is_some() || value.ty().is_some()) {
            for (id, ty) in (0..).map(TypeId).zip(dictionary.types) {
                let Some(name) = ty.name else { break };
                if self.admits(id, layout.as_deref(), value.ty()) {
                    add(ty.schema, name);
                }
            }
        }
        names.extend(self.simple_types(value).iter().map(|name| self.text(name)));
        self.finish(names, AggregateKind::Set)
    }

    fn simple_types(&self, value: Value) -> &'static [&'static str] {
        let declared = value.ty().map(|ty| self.dictionary.underlying(ty));
        match value.tag() {
            Tag::Integer => &["INTEGER", "REAL", "NUMBER"],
            Tag::Real => &["REAL", "NUMBER"],
            Tag::True | Tag::False if !matches!(declared, Some(TypeKind::Logical)) => {
                &["BOOLEAN", "LOGICAL"]
            }
            Tag::True | Tag::False | Tag::Unknown => &["LOGICAL"],
            Tag::Text | Tag::StoredText => &["STRING"],
            Tag::Bits => &["BINARY"],
            _ if value.is_aggregate() => match value.kind() {
                AggregateKind::Array => &["ARRAY"],
                AggregateKind::Bag => &["BAG"],
                AggregateKind::List | AggregateKind::Any => &["LIST"],
                AggregateKind::Set => &["SET", "BAG"],
            },
            _ => &[],
        }
    }
}
