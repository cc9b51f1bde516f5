//! What a dictionary makes of the shapes and keywords of a store.

use std::sync::{Arc, OnceLock};

use super::dictionary::{AttributeId, Dictionary, EntityId, SymbolId, TypeId};
use super::layout::{Defect, Layout};
use crate::Store;

/// The tables behind a model. They borrow nothing, so a model can add more of them as it is used.
pub(super) struct Binding {
    pub dictionary: &'static Dictionary,
    /// By shape.
    pub layouts: Arc<[Layout]>,
    /// By keyword.
    pub meanings: Arc<[Meaning]>,
    /// The same store under the next schema whose types have been used on it.
    pub next: OnceLock<Box<Binding>>,
}

/// What a keyword names inside a parameter.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub symbol: Option<SymbolId>,
    pub ty: Option<TypeId>,
}

impl Binding {
    pub(super) fn new(
        store: &Store,
        dictionary: &'static Dictionary,
        layout: &dyn Fn(&[Keyword]) -> Layout,
    ) -> Self {
        let mut parts = Vec::new();
        let layouts = store.shapes().map(|shape| {
            parts.clear();
            parts.extend(store.parts(shape).iter().map(|&(keyword, count)| Keyword {
                name: store.keyword(keyword),
                count: count as usize,
            }));
            layout(&parts)
        });
        let meanings = store.keywords().map(|keyword| Meaning {
            symbol: dictionary.find_symbol(store.keyword(keyword)),
            ty: dictionary.find_type(store.keyword(keyword)),
        });
        Self {
            dictionary,
            layouts: layouts.collect(),
            meanings: meanings.collect(),
            next: OnceLock::new(),
        }
    }

    /// The same store under another dictionary, bound when it is first asked for.
    #[cold]
    pub(super) fn other(&self, store: &Store, dictionary: &'static Dictionary) -> &Self {
        let layout = |parts: &[Keyword]| subset(dictionary, Some(self.dictionary), parts);
        let mut known = self;
        while !std::ptr::eq(known.dictionary, dictionary) {
            known = (known.next).get_or_init(|| Box::new(Self::new(store, dictionary, &layout)));
        }
        known
    }

    /// A copy that shares the tables.
    pub(super) fn share(&self) -> Self {
        Self {
            dictionary: self.dictionary,
            layouts: Arc::clone(&self.layouts),
            meanings: Arc::clone(&self.meanings),
            next: OnceLock::new(),
        }
    }
}

/// One keyword of an instance, and how many parameters follow it.
pub(super) struct Keyword<'s> {
    pub name: &'s str,
    pub count: usize,
}

/// What a dictionary makes of a shape.
struct Reading {
    entities: Vec<EntityId>,
    slots: Vec<Option<AttributeId>>,
    defect: Option<Defect>,
}

/// The layout of a shape under the file's own schema.
pub(super) fn exact(dictionary: &Dictionary, parts: &[Keyword]) -> Layout {
    Reading::new(dictionary, parts, false).into_layout(dictionary)
}

/// The layout of a shape under a subset of the file's schema, which `wider` may be.
pub(super) fn subset(
    dictionary: &Dictionary,
    wider: Option<&Dictionary>,
    parts: &[Keyword],
) -> Layout {
    let theirs = wider.map(|wider| (wider, Reading::new(wider, parts, false)));
    let mut reading = Reading::new(dictionary, parts, theirs.is_none());
    if let Some((wider, theirs)) = theirs {
        reading.complete(dictionary, wider, &theirs);
    }
    reading.into_layout(dictionary)
}

impl Reading {
    /// With `open_ended`, a part may have more parameters than the dictionary declares.
    fn new(dictionary: &Dictionary, parts: &[Keyword], open_ended: bool) -> Self {
        let mut reading = Self {
            entities: Vec::with_capacity(parts.len()),
            slots: Vec::new(),
            defect: parts.is_empty().then_some(Defect::Damaged),
        };
        let simple = parts.len() == 1;
        for part in parts {
            let end = reading.slots.len() + part.count;
            if let Err(defect) = reading.add(dictionary, part, simple, open_ended) {
                reading.defect.get_or_insert(defect);
            }
            reading.slots.resize(end, None);
        }
        if !simple && reading.defect.is_none() {
            let mut lineage = dictionary.lineage(&reading.entities).into_iter();
            let missing = lineage.find(|entity| !reading.entities.contains(entity));
            reading.defect = missing.map(Defect::MissingSupertype);
        }
        reading
    }

    fn into_layout(self, dictionary: &Dictionary) -> Layout {
        Layout::new(dictionary, &self.entities, self.slots, self.defect)
    }

    fn add(
        &mut self,
        dictionary: &Dictionary,
        part: &Keyword,
        simple: bool,
        open_ended: bool,
    ) -> Result<(), Defect> {
        let entity = dictionary
            .find_entity(part.name)
            .ok_or_else(|| Defect::UnknownEntity(part.name.into()))?;
        if self.entities.contains(&entity) {
            return Err(Defect::RepeatedPart(entity));
        }
        self.entities.push(entity);
        let holders = match simple {
            true => dictionary.lineage(&[entity]),
            false => vec![entity],
        };
        let start = self.slots.len();
        for holder in holders {
            self.slots
                .extend(dictionary.stored_attributes(holder).map(Some));
        }
        let expected = self.slots.len() - start;
        if expected != part.count {
            if !open_ended || part.count < expected {
                self.slots.truncate(start);
            }
            return Err(Defect::Count {
                entity,
                expected,
                found: part.count,
            });
        }
        Ok(())
    }

    /// Adds the entities and attributes that another dictionary finds, matched by name.
    fn complete(&mut self, dictionary: &Dictionary, wider: &Dictionary, theirs: &Self) {
        let ours = |entity| dictionary.find_entity(wider.entity(entity).name);
        let lineage = wider.lineage(&theirs.entities);
        self.entities.extend(lineage.into_iter().filter_map(ours));
        for (slot, held) in theirs.slots.iter().enumerate() {
            let (None, &Some(held)) = (self.slots[slot], held) else {
                continue;
            };
            let name = wider.attribute_name(held);
            let same = ours(wider.attribute(held).entity).and_then(|entity| {
                let mut own = dictionary.stored_attributes(entity);
                own.find(|&own| dictionary.attribute_name(own) == name)
            });
            if !self.slots.contains(&same) {
                self.slots[slot] = same;
            }
        }
        if theirs.defect.is_none() {
            self.defect = None;
        }
    }
}
