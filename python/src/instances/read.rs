//! Finding instances, and reading their attributes.

use stepwright::internal::threads;
use stepwright::model::schema::{Field, Source};
use stepwright::model::{Index, Store};

use super::Contents;
use super::values::Item;
use crate::failure::{Class, Result};

impl Contents {
    /// The numbers of all instances or of an entity's, in file order.
    pub fn ids(&mut self, entity: Option<&str>, subtypes: bool) -> Result<Vec<u64>> {
        let file = self.settle()?;
        let store = file.store();
        let Some(name) = entity else {
            return Ok(store.indices().map(|index| store.id(index)).collect());
        };
        let (entity, model) = (self.entity(name)?, self.model());
        let is_of_a_subtype = |index: Index| {
            let mut entities = model.layout(index).entities().iter();
            entities.any(|&own| model.dictionary().entity(own).supertypes.contains(&entity))
        };
        let extent = model.extent(entity);
        let wanted = extent
            .iter()
            .filter(|&&it| subtypes || !is_of_a_subtype(it));
        Ok(wanted.map(|&index| store.id(index)).collect())
    }

    pub(super) fn users(&mut self, id: u64, entity: Option<&str>) -> Result<Vec<u64>> {
        let file = self.settle()?;
        let store = file.store();
        let mut users: Vec<_> = store
            .users(self.index(id)?)
            .iter()
            .map(|it| it.user)
            .collect();
        users.dedup();
        if let Some(name) = entity {
            let entity = self.entity(name)?;
            users.retain(|&user| self.model().layout(user).is(entity));
        }
        Ok(users.into_iter().map(|user| store.id(user)).collect())
    }

    /// An instance's text and line.
    pub(super) fn source(&mut self, id: u64) -> Result<(String, u32)> {
        let (file, index) = (self.settle()?, self.index(id)?);
        let store = file.store();
        Ok((store.source(index).to_owned(), store.line(index)))
    }

    pub(super) fn is_a(&mut self, id: u64, entity: &str) -> Result<bool> {
        let entity = self.entity(entity)?;
        Ok(self.layout(id)?.is(entity))
    }

    pub(super) fn entity_of(&self, id: u64) -> Result<String> {
        let keywords = match self.changed(id)? {
            Some(pending) => Vec::from_iter(pending.record.parts().iter().map(|it| &*it.keyword)),
            None => keywords(self.file().store(), self.index(id)?),
        };
        Ok(keywords.join("+").to_ascii_lowercase())
    }

    pub(super) fn attributes(&mut self, id: u64) -> Result<Vec<(&'static str, Source)>> {
        let dictionary = self.dictionary()?;
        let named = |field: &Field| (dictionary.attribute_name(field.declaration), field.source);
        Ok(self.layout(id)?.fields().iter().map(named).collect())
    }

    pub(super) fn field(&mut self, id: u64, name: &str) -> Result<Field> {
        let symbol = self.dictionary()?.find_symbol(name);
        let layout = self.layout(id)?;
        if let Some(field) = symbol.and_then(|symbol| layout.field_named(symbol)) {
            return Ok(*field);
        }
        let why = if layout.is_sound() {
            let names: Vec<_> = self.attributes(id)?.into_iter().map(|it| it.0).collect();
            format!("it has no attribute `{name}`, only [{}]", names.join(", "))
        } else {
            format!("it has no attribute `{name}`: {UNSOUND}")
        };
        Err(self.failure_at(Class::UnknownAttribute, id, why))
    }

    /// An attribute's value, unless that has to be [`computed`](Self::computed).
    pub(super) fn explicit(&mut self, id: u64, name: &str) -> Result<Option<Item>> {
        let field = self.field(id, name)?;
        let unreadable = |why: &str| {
            self.failure_at(Class::Instance, id, format!("{name} cannot be read: {why}"))
        };
        let slot = match field.source {
            Source::Slot(slot) => slot as usize,
            Source::Absent => return Err(unreadable(UNSOUND)),
            Source::Derived(_) | Source::Inverse(_) => return Ok(None),
        };
        let store = self.file().store();
        let value = match self.changed(id)? {
            Some(pending) => pending.record.values().nth(slot).cloned(),
            None => (store.params(self.index(id)?).get(slot)).map(|&param| store.value(param)),
        };
        let mut value = value.ok_or_else(|| unreadable(UNSOUND))?;
        let mut dangling = None;
        value.each_reference_mut(&mut |&mut target| {
            dangling = dangling.or((!self.exists(target)).then_some(target));
        });
        if let Some(target) = dangling {
            return Err(unreadable(&format!("the file has no instance #{target}")));
        }
        let dictionary = self.model().dictionary();
        Ok(Some(Item::from_value(value, Some(field.ty), dictionary)))
    }

    /// The value of a derived or an inverse attribute.
    pub(super) fn computed(&mut self, id: u64, name: &str) -> Result<Item> {
        self.settle()?;
        let (field, program) = (self.field(id, name)?, self.schema()?.program);
        let instance = self.model().instance(self.index(id)?);
        let derive = || stepwright::rules::derive(program, instance, field.attribute);
        threads::run(|| derive().map(Item::from)).map_err(|error| {
            let why = format!("{name} cannot be computed: {}", error.reason());
            self.failure_at(Class::Instance, id, why)
        })
    }
}

const UNSOUND: &str = "the instance does not fit the schema, and `check` says why";

fn keywords(store: &Store, index: Index) -> Vec<&str> {
    let parts = store.parts(store.shape(index)).iter();
    parts.map(|&(keyword, _)| store.keyword(keyword)).collect()
}
