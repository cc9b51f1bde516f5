//! Editing, and writing Part 21.

mod atomic;
mod file;
pub mod inputs;
mod spell;
mod strings;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io;
use std::path::Path;

pub use atomic::write_atomically;
use rustc_hash::FxHashSet;

use crate::{Header, Index, Record, Sections, Store};

/// A Part 21 file that can be edited: a new one, or a set of changes over a [`Store`].
///
/// Instances go by their `#` numbers. Those that are not touched keep their number, their
/// place and, unless it bends the grammar, their text. New ones follow them. No schema is
/// involved, so check the written file to know that it is valid.
///
/// ```
/// use stepwright_model::{Document, Header, Record, Store, Value};
///
/// let mut document = Document::new(Header::new("AUTOMOTIVE_DESIGN"));
/// let point = document.add(Record::simple("cartesian_point", ["".into(), [0.0, 1.5].into()]));
/// document.add(Record::simple("vertex_point", ["".into(), Value::Reference(point)]));
///
/// let store = Store::read(document.to_bytes()?)?;
/// assert_eq!(store.source(store.find(point).unwrap()), "#1=CARTESIAN_POINT('',(0.,1.5));");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Document<'s> {
    store: Option<&'s Store>,
    header: Header,
    /// What has become of instances of the store; `None` if they are removed.
    changed: BTreeMap<Index, Option<Record>>,
    added: BTreeMap<u64, Added<'s>>,
    /// The numbers that the store refers to but has no instance for.
    reserved: FxHashSet<u64>,
    next_id: u64,
    keeps_spelling: bool,
    /// Another file that instances were copied from, if its code page is a guess.
    guessed_source: Option<&'s Store>,
}

#[derive(Debug, Clone)]
enum Added<'s> {
    Record(Record),
    /// An instance of another file whose text can be written as it is.
    Copied(&'s Store, Index),
}

impl<'s> From<&'s Store> for Document<'s> {
    fn from(store: &'s Store) -> Self {
        let external = store.sections().references.iter();
        let external = external.filter_map(|reference| reference.name[1..].parse().ok());
        let mut document = Self {
            store: Some(store),
            reserved: store.dangling_ids().chain(external).collect(),
            ..Self::new(store.header().clone())
        };
        document.reuse_ids();
        document
    }
}

impl<'s> Document<'s> {
    /// A file with no instances.
    pub fn new(header: Header) -> Self {
        Self {
            store: None,
            header,
            changed: BTreeMap::new(),
            added: BTreeMap::new(),
            reserved: FxHashSet::default(),
            next_id: 1,
            keeps_spelling: false,
            guessed_source: None,
        }
    }

    /// Leaves forms that bend the grammar as they are, where they would be tidied. Every string
    /// that is not edited then keeps its bytes, even in an instance that is.
    ///
    /// Text that was converted from UTF-16 or from a named code page is still written as escapes.
    #[must_use]
    pub fn keeping_spelling(mut self) -> Self {
        self.keeps_spelling = true;
        self
    }

    /// The header.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The header, to change it.
    pub fn header_mut(&mut self) -> &mut Header {
        &mut self.header
    }

    /// The numbers of all instances, in the order of writing.
    pub fn ids(&self) -> impl Iterator<Item = u64> {
        let kept = self.store.into_iter().flat_map(|store| {
            let indices = store.indices().filter(|&index| !self.is_removed(index));
            indices.map(|index| store.id(index))
        });
        kept.chain(self.added.keys().copied())
    }

    /// Whether an instance has this number.
    pub fn contains(&self, id: u64) -> bool {
        self.added.contains_key(&id) || self.original(id).is_some()
    }

    /// An instance; `None` if there is none or it is damaged.
    pub fn get(&self, id: u64) -> Option<Cow<'_, Record>> {
        let Some(index) = self.original(id) else {
            return match self.added.get(&id)? {
                Added::Record(record) => Some(Cow::Borrowed(record)),
                Added::Copied(store, index) => store.record(*index).map(Cow::Owned),
            };
        };
        match self.changed.get(&index) {
            Some(record) => record.as_ref().map(Cow::Borrowed),
            None => self.store?.record(index).map(Cow::Owned),
        }
    }

    /// An instance, to change it; `None` if there is none or it is damaged.
    pub fn get_mut(&mut self, id: u64) -> Option<&mut Record> {
        let Some(index) = self.original(id) else {
            let added = self.added.get_mut(&id)?;
            if let Added::Copied(store, index) = *added {
                *added = Added::Record(store.record(index)?);
            }
            let Added::Record(record) = added else {
                return None;
            };
            return Some(record);
        };
        if !self.changed.contains_key(&index) {
            self.changed.insert(index, Some(self.store?.record(index)?));
        }
        self.changed.get_mut(&index)?.as_mut()
    }

    /// Adds an instance, and returns its number.
    pub fn add(&mut self, record: impl Into<Record>) -> u64 {
        let mut id = self.next_id;
        while id == 0 || self.reserved.contains(&id) || self.contains(id) {
            id = id.wrapping_add(1);
        }
        self.next_id = id.wrapping_add(1);
        self.added.insert(id, Added::Record(record.into()));
        id
    }

    /// Puts a record in the place of an instance, or adds it under this number.
    pub fn replace(&mut self, id: u64, record: impl Into<Record>) {
        if let Some(index) = self.original(id) {
            self.changed.insert(index, Some(record.into()));
        } else {
            self.added.insert(id, Added::Record(record.into()));
        }
    }

    /// As [`replace`](Self::replace), with an instance of another file under its own number.
    /// What it refers to is not copied. Returns false, and changes nothing, if it is damaged.
    pub fn copy(&mut self, store: &'s Store, index: Index) -> bool {
        if !store.origin.guesses.is_empty() {
            self.guessed_source = Some(store);
        }
        let (id, text) = (store.id(index), store.source(index));
        let suits_any_file = text.is_ascii() && !text.contains('\r');
        if suits_any_file && store.is_tidy(index) && self.original(id).is_none() {
            self.added.insert(id, Added::Copied(store, index));
            return true;
        }
        let record = store.record(index);
        record.map(|record| self.replace(id, record)).is_some()
    }

    /// Removes an instance, and says whether there was one. References to it are left as they
    /// are; [`Store::users`] finds them.
    pub fn remove(&mut self, id: u64) -> bool {
        match self.original(id) {
            Some(index) => {
                self.changed.insert(index, None);
                true
            }
            None => self.added.remove(&id).is_some(),
        }
    }

    /// Has [`add`](Self::add) go on from the highest number still in use, not the highest ever
    /// used. Removing what an earlier run added and adding it again then gives the same file.
    pub fn reuse_ids(&mut self) {
        self.next_id = self.ids().max().unwrap_or(0).wrapping_add(1);
    }

    /// Writes Part 21.
    ///
    /// A damaged instance that is neither replaced nor removed, a real that is not finite and
    /// a name that is no keyword give [`io::ErrorKind::InvalidData`].
    ///
    /// A guessed code page is never written: a string that was read by one keeps its bytes, and
    /// a new string with words from it gives the same error.
    pub fn write(&self, out: impl io::Write) -> io::Result<()> {
        file::write(self, io::BufWriter::with_capacity(1 << 16, out))
    }

    /// As [`write`](Self::write), into memory.
    pub fn to_bytes(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        file::write(self, &mut bytes)?;
        Ok(bytes)
    }

    /// As [`write`](Self::write), to a file. A failure leaves what was there untouched.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        write_atomically(path.as_ref(), |file| self.write(file))
    }

    fn is_removed(&self, index: Index) -> bool {
        matches!(self.changed.get(&index), Some(None))
    }

    /// The store's instance with this number, unless it is removed.
    fn original(&self, id: u64) -> Option<Index> {
        self.store?
            .find(id)
            .filter(|&index| !self.is_removed(index))
    }

    fn sections(&self) -> Cow<'_, Sections> {
        self.store
            .map_or_else(Cow::default, |store| Cow::Borrowed(store.sections()))
    }
}
