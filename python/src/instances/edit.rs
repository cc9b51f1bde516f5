//! Setting attributes, and creating and removing instances.

use stepwright::internal::threads;
use stepwright::model::schema::{Layout, Source};
use stepwright::model::{Document, Header, Model, Record, Store, Value};

use super::Contents;
use super::contents::Pending;
use super::values::Item;
use crate::failure::{Class, Result};

impl Contents {
    pub(super) fn set(&mut self, id: u64, name: &str, item: Item) -> Result<()> {
        let field = self.field(id, name)?;
        let Source::Slot(slot) = field.source else {
            let why = format!("{name} is not an explicit attribute of the instance");
            return Err(self.failure_at(Class::Edit, id, why));
        };
        let value = item.into_value(Some(field.ty), self.model().dictionary());
        let value = self.fitted(id, name, slot as usize, value)?;
        let (mut record, layout) = (self.record(id)?, self.layout(id)?.clone());
        if let Some(held) = record.values_mut().nth(slot as usize) {
            *held = value;
        }
        self.pending.insert(id, Some(Pending { record, layout }));
        Ok(())
    }

    /// Has the library hold a value against its attribute.
    ///
    /// The library judges instances of a store, and pending ones are in none. So it is given a
    /// small store with blanks of the instance and of those that the value refers to.
    fn fitted(&self, id: u64, name: &str, slot: usize, mut value: Value) -> Result<Value> {
        let mut ids = vec![id];
        value.each_reference_mut(&mut |target| ids.push(*target));
        let mut blanks = Document::new(Header::new("BLANKS"));
        for id in ids {
            let mut record = self.record(id)?;
            record.values_mut().for_each(|held| *held = Value::Unset);
            blanks.replace(id, record);
        }
        let dictionary = self.model().dictionary();
        let fit = || -> anyhow::Result<Option<Value>> {
            let store = Store::read(blanks.to_bytes()?)?;
            let model = Model::bind(&store, dictionary);
            let Some(edit) = model.find(id).and_then(|instance| instance.edit()) else {
                return Ok(None);
            };
            let record = Record::from(edit.set(name, value)?);
            Ok(record.values().nth(slot).cloned())
        };
        let line = self.index(id).ok().map(|at| self.file().store().line(at));
        threads::run(fit)
            .map_err(|why| self.failure(Class::Edit, why).at(id, line))?
            .ok_or_else(|| self.failure_at(Class::Edit, id, "it cannot be written"))
    }

    /// Adds a simple instance, and returns its number.
    pub fn create(&mut self, name: &str, attributes: Vec<(String, Item)>) -> Result<u64> {
        let (entity, dictionary) = (self.entity(name)?, self.dictionary()?);
        if dictionary.entity(entity).is_abstract {
            return Err(self.failure(Class::Edit, format!("{name} is abstract")));
        }
        let layout = Layout::of_entity(dictionary, entity);
        let mut values = vec![Value::Unset; layout.slot_count()];
        let mut required = Vec::new();
        for field in layout.fields() {
            match (field.source, field.slot) {
                (Source::Derived(_), Some(slot)) => values[slot as usize] = Value::Derived,
                (Source::Slot(slot), _) if !field.optional => {
                    required.push((slot as usize, dictionary.attribute_name(field.declaration)));
                }
                _ => {}
            }
        }
        let (id, record) = (self.unused_id(), Record::simple(name, values));
        self.pending.insert(id, Some(Pending { record, layout }));
        if let Err(failure) = self.fill(id, attributes, required) {
            self.pending.remove(&id);
            return Err(failure);
        }
        self.next_id = Some(id.wrapping_add(1));
        Ok(id)
    }

    fn fill(
        &mut self,
        id: u64,
        attributes: Vec<(String, Item)>,
        mut required: Vec<(usize, &str)>,
    ) -> Result<()> {
        for (name, item) in attributes {
            self.set(id, &name, item)?;
        }
        let record = self.record(id)?;
        required.retain(|&(slot, _)| record.values().nth(slot) == Some(&Value::Unset));
        if required.is_empty() {
            return Ok(());
        }
        let names: Vec<_> = required.into_iter().map(|(_, name)| name).collect();
        Err(self.failure_at(Class::Edit, id, format!("it needs {}", names.join(", "))))
    }

    fn unused_id(&mut self) -> u64 {
        let file = self.file().clone();
        let first = || file.edit().add(Record::simple("blank", []));
        let mut id = *self.next_id.get_or_insert_with(first);
        while id == 0 || self.exists(id) {
            id = id.wrapping_add(1);
        }
        id
    }

    /// References to the instance are left as they are.
    pub fn remove(&mut self, id: u64) -> Result<()> {
        self.ensure_exists(id)?;
        // While the highest number is still in the file.
        self.unused_id();
        self.pending.insert(id, None);
        Ok(())
    }
}
