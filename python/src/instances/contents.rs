//! A file, its binding to a schema, and the changes that are not yet in its text.
//!
//! A store never changes, so changes wait beside it. Explicit attributes are read through them.
//! All else first settles them, by writing the file and reading it again.

use std::collections::BTreeMap;
use std::sync::Arc;

use stepwright::internal::editions::Schema;
use stepwright::model::schema::{EntityId, Layout};
use stepwright::model::{Dictionary, Index, Model, Record};
use stepwright::{Options, StepFile};

use crate::failure::{Class, Failure, Result};

self_cell::self_cell! {
    struct Binding {
        owner: Arc<StepFile>,
        #[covariant]
        dependent: Model,
    }
}

/// An instance that is new or changed.
pub(super) struct Pending {
    pub record: Record,
    pub layout: Layout,
}

pub struct Contents {
    file: Arc<StepFile>,
    /// They choose the schema, and have no stage: settling checks nothing.
    options: Options,
    bound: Option<(Schema, Binding)>,
    /// By `#` number. `None` stands for a removed instance.
    pub(super) pending: BTreeMap<u64, Option<Pending>>,
    /// No number is given twice, so a Python object never comes to mean another instance.
    pub(super) next_id: Option<u64>,
    was_settled: bool,
}

impl Contents {
    pub fn new(file: Arc<StepFile>, options: &Options) -> Self {
        Self {
            file,
            options: options.clone().only(&[]),
            bound: None,
            pending: BTreeMap::new(),
            next_id: None,
            was_settled: false,
        }
    }

    /// The file without the pending changes.
    pub fn file(&self) -> &Arc<StepFile> {
        &self.file
    }

    pub fn is_edited(&self) -> bool {
        self.was_settled || !self.pending.is_empty()
    }

    pub fn is_bound(&self) -> bool {
        self.bound.is_some()
    }

    /// The file with the pending changes.
    pub fn settle(&mut self) -> Result<Arc<StepFile>> {
        if !self.pending.is_empty() {
            let mut document = self.file.edit();
            for (&id, pending) in &self.pending {
                match pending {
                    Some(pending) => document.replace(id, pending.record.clone()),
                    None => _ = document.remove(id),
                }
            }
            self.file = Arc::new(self.file.apply(&document, &self.options)?.file);
            (self.bound, self.was_settled) = (None, true);
            self.pending.clear();
        }
        Ok(self.file.clone())
    }

    /// The schema that `check` would use. The first call loads it and binds the file.
    pub fn schema(&mut self) -> Result<&Schema> {
        let bound = match self.bound.take() {
            Some(bound) => bound,
            None => {
                let schema = self.choose_schema()?;
                let dictionary = schema.program.dictionary();
                let binding = Binding::new(self.file.clone(), |file| file.model(dictionary));
                (schema, binding)
            }
        };
        Ok(&self.bound.insert(bound).0)
    }

    fn choose_schema(&self) -> Result<Schema> {
        if let Some(schema) = &self.options.schema {
            return Ok(schema.clone());
        }
        let declared = &self.file.header().schemas;
        let choice = self.options.schemas.choose(self.file.store());
        choice.schema.ok_or_else(|| {
            let why = format!(
                "no schema is at hand for {declared:?}; open the file with schema=\"FILE.exp\", or \
                 run `stepwright schema fetch` or `stepwright schema add FILE.exp`"
            );
            self.failure(Class::Schema, why)
        })
    }

    pub(super) fn dictionary(&mut self) -> Result<&'static Dictionary> {
        Ok(self.schema()?.program.dictionary())
    }

    /// The file without the pending changes, once [`schema`](Self::schema) has bound it.
    pub(super) fn model(&self) -> &Model<'_> {
        let (_, binding) = self.bound.as_ref().expect("the schema was asked for");
        binding.borrow_dependent()
    }

    pub(super) fn entity(&mut self, name: &str) -> Result<EntityId> {
        let dictionary = self.dictionary()?;
        dictionary.find_entity(name).ok_or_else(|| {
            let why = format!("the schema {} has no entity `{name}`", dictionary.name());
            self.failure(Class::NotFound, why)
        })
    }

    pub(super) fn exists(&self, id: u64) -> bool {
        (self.pending.get(&id)).map_or_else(|| self.index(id).is_ok(), Option::is_some)
    }

    pub fn ensure_exists(&self, id: u64) -> Result<()> {
        (self.exists(id).then_some(())).ok_or_else(|| self.missing(id))
    }

    /// Where an instance is in the store.
    pub(super) fn index(&self, id: u64) -> Result<Index> {
        self.file.store().find(id).ok_or_else(|| self.missing(id))
    }

    /// The instance, if it is new or changed.
    pub(super) fn changed(&self, id: u64) -> Result<Option<&Pending>> {
        match self.pending.get(&id) {
            Some(None) => Err(self.missing(id)),
            found => Ok(found.and_then(Option::as_ref)),
        }
    }

    pub(super) fn layout(&self, id: u64) -> Result<&Layout> {
        Ok(match self.changed(id)? {
            Some(pending) => &pending.layout,
            None => self.model().layout(self.index(id)?),
        })
    }

    /// An owned copy of an instance.
    pub(super) fn record(&self, id: u64) -> Result<Record> {
        let record = match self.changed(id)? {
            Some(pending) => Some(pending.record.clone()),
            None => self.file.store().record(self.index(id)?),
        };
        record.ok_or_else(|| self.failure_at(Class::Instance, id, "it has a syntax error"))
    }

    fn missing(&self, id: u64) -> Failure {
        let why = format!("the file has no instance #{id}");
        self.failure(Class::NotFound, why).at(id, None)
    }

    pub(super) fn failure(&self, class: Class, why: impl std::fmt::Display) -> Failure {
        Failure::new(class, why).in_file(self.file.path())
    }

    pub(super) fn failure_at(&self, class: Class, id: u64, why: impl std::fmt::Display) -> Failure {
        let store = self.file.store();
        let line = store.find(id).map(|index| store.line(index));
        let place = line.map_or_else(String::new, |line| format!(", line {line}"));
        let entity = self.entity_of(id).unwrap_or_default();
        let why = format!("#{id} {entity}{place}: {why}");
        self.failure(class, why).at(id, line)
    }
}
