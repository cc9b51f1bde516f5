//! Interned keywords and shapes, and the values that do not fit in a parameter.

use rustc_hash::FxHashMap;

use super::{KeywordId, ShapeId};

/// Upper-case keywords, numbered in order of appearance.
#[derive(Debug, Default)]
pub(crate) struct Keywords {
    pub names: Vec<Box<str>>,
    ids: FxHashMap<Box<[u8]>, KeywordId>,
}

impl Keywords {
    /// As many as a typed parameter has room for.
    pub const CAPACITY: usize = 1 << 16;

    #[inline]
    pub fn find(&self, name: &[u8]) -> Option<KeywordId> {
        self.ids.get(name).copied()
    }

    /// `None` if the table is full.
    pub fn intern(&mut self, name: &str) -> Option<KeywordId> {
        self.find(name.as_bytes()).or_else(|| {
            let id = KeywordId(self.names.len() as u32);
            (self.names.len() < Self::CAPACITY).then(|| {
                self.names.push(name.into());
                self.ids.insert(name.as_bytes().into(), id);
                id
            })
        })
    }
}

pub(crate) type Part = (KeywordId, u32);

#[derive(Debug)]
pub(crate) struct Shape {
    pub parts: Box<[Part]>,
    pub complex: bool,
    /// The parameters of all parts together. A damaged instance has no parts and one parameter.
    pub slots: u32,
}

/// Shapes, numbered in order of appearance.
#[derive(Debug, Default)]
pub(crate) struct Shapes {
    pub all: Vec<Shape>,
    /// Those of simple instances, then those of complex ones.
    ids: [FxHashMap<Box<[Part]>, ShapeId>; 2],
}

impl Shapes {
    pub fn intern(&mut self, parts: &[Part], complex: bool) -> ShapeId {
        let ids = &mut self.ids[usize::from(complex)];
        if let Some(&id) = ids.get(parts) {
            return id;
        }
        let id = ShapeId(self.all.len() as u32);
        ids.insert(parts.into(), id);
        self.all.push(Shape {
            parts: parts.into(),
            complex,
            slots: parts.iter().map(|part| part.1).sum::<u32>() + u32::from(parts.is_empty()),
        });
        id
    }
}

/// Texts that differ from their spelling in the file, end to end.
#[derive(Debug, Default)]
pub(crate) struct Texts {
    text: String,
    ends: Vec<usize>,
}

impl Texts {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, text: &str) -> u64 {
        self.text.push_str(text);
        self.ends.push(self.text.len());
        self.ends.len() as u64 - 1
    }

    pub fn append(&mut self, other: &Self) {
        let base = self.text.len();
        self.text.push_str(&other.text);
        self.ends.extend(other.ends.iter().map(|end| base + end));
    }

    pub fn get(&self, position: usize) -> &str {
        let start = position.checked_sub(1).map_or(0, |at| self.ends[at]);
        &self.text[start..self.ends[position]]
    }
}
