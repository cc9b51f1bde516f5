//! TYPEOF, and the tests that stand for it.

use stepwright_model::schema::{AggregateKind, Dictionary, EntityId, Layout, TypeId, TypeKind};

use super::context::Question;
use super::{Cx, Tag, Value};

/// A name that TYPEOF may hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum TypeName {
    /// An entity.
    Entity(EntityId),
    /// A defined type.
    Type(TypeId),
}

/// For each type and entity, the types that hold its values: TYPEOF follows these upwards.
pub(super) struct Holders {
    /// For each type and then each entity, the first of its links.
    firsts: Vec<Option<u32>>,
    /// A holder, and the next link of the same type or entity.
    links: Vec<(TypeId, Option<u32>)>,
}

impl Holders {
    fn new(dictionary: &Dictionary) -> Self {
        let types = dictionary.types.len();
        let mut firsts = vec![None; types + dictionary.entities.len()];
        let mut links = Vec::new();
        for holder in (0..types as u32).map(TypeId) {
            let mut link = |held: usize| {
                let next = firsts[held].replace(links.len() as u32);
                links.push((holder, next));
            };
            match dictionary.underlying(holder) {
                TypeKind::Entity(entity) => link(types + entity.index()),
                TypeKind::Select(members) => members.iter().for_each(|member| link(member.index())),
                _ => {}
            }
        }
        Self { firsts, links }
    }

    /// The named types that have instances of these entities, or values of `own`, among theirs.
    fn of(
        &self,
        dictionary: &Dictionary,
        entities: &[EntityId],
        own: Option<TypeId>,
    ) -> Vec<TypeId> {
        let types = dictionary.types.len();
        let mut found: Vec<_> = own
            .into_iter()
            .flat_map(|ty| dictionary.definitions(ty))
            .collect();
        let mut pending: Vec<_> = entities
            .iter()
            .map(|entity| types + entity.index())
            .collect();
        pending.extend(found.iter().map(|ty| ty.index()));
        let mut is_met = vec![false; types];
        while let Some(held) = pending.pop() {
            let mut next = self.firsts[held];
            while let Some(link) = next {
                let holder;
                (holder, next) = self.links[link as usize];
                if !std::mem::replace(&mut is_met[holder.index()], true) {
                    found.push(holder);
                    pending.push(holder.index());
                }
            }
        }
        found.retain(|&ty| dictionary.ty(ty).name.is_some());
        found.sort_unstable();
        found.dedup();
        found
    }
}

impl Cx<'_> {
    /// `'SCHEMA.ENTITY' IN TYPEOF(value)`.
    pub fn is_a(&self, value: Value, entity: EntityId) -> bool {
        let Some(index) = value.as_instance() else {
            return self.is_constructed(value, entity);
        };
        let layout = self.model.layout(index);
        if !layout.is_sound() {
            self.taint();
        }
        layout.is(entity)
    }

    #[inline(never)]
    fn is_constructed(&self, value: Value, entity: EntityId) -> bool {
        self.layout_of(value)
            .is_some_and(|layout| layout.is(entity))
    }

    /// `'SCHEMA.TYPE' IN TYPEOF(value)`.
    pub fn is_of(&self, value: Value, ty: TypeId) -> bool {
        let Some(index) = value.as_instance() else {
            // A simple value is mostly asked for a type that is no SELECT.
            if !value.is_entity()
                && !matches!(
                    self.dictionary.underlying(ty),
                    TypeKind::Select(_) | TypeKind::Entity(_)
                )
            {
                let own = value.ty().filter(|_| value.exists());
                return own.is_some_and(|own| self.dictionary.definitions(own).any(|it| it == ty));
            }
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
        if let Some(index) = value.as_instance() {
            self.doubt_type(index);
        }
        let layout = self.layout_of(value);
        let entities = layout.as_deref().map_or(&[][..], Layout::entities);
        let holders = self
            .shared
            .holders
            .get_or_init(|| Holders::new(self.dictionary));
        let own = value.ty().filter(|_| value.exists());
        let types = holders
            .of(self.dictionary, entities, own)
            .into_iter()
            .map(TypeName::Type);
        let declared = entities
            .iter()
            .rev()
            .copied()
            .map(TypeName::Entity)
            .chain(types);
        let mut names = self.buffer();
        names.extend(
            declared.map(|name| self.remember(Question::Name(name), &mut || self.qualified(name))),
        );
        names.extend(self.simple_types(value).iter().map(|name| self.text(name)));
        self.finish(names, AggregateKind::Set)
    }

    /// `'SCHEMA.NAME'`.
    fn qualified(&self, name: TypeName) -> Value {
        let dictionary = self.dictionary;
        let (schema, name) = match name {
            TypeName::Entity(id) => (dictionary.entity(id).schema, dictionary.entity(id).name),
            TypeName::Type(id) => (
                dictionary.ty(id).schema,
                dictionary.ty(id).name.unwrap_or_default(),
            ),
        };
        let mut text = [dictionary.schemas[schema as usize], name].join(".");
        text.make_ascii_uppercase();
        self.made(Tag::Text, &text)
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
