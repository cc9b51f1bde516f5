//! The instances of a file, with no schema: flat arrays, interned keywords, dense references.

mod constants;
mod ids;
mod lines;
mod param;
mod tables;
mod users;

use std::sync::OnceLock;

pub(crate) use ids::{IdTable, Numbers};
pub(crate) use lines::Lines;
pub(crate) use param::tag;
pub use param::{Param, ParamView};
pub(crate) use tables::{Keywords, Part, Shapes, Texts};
pub use users::Use;
use users::Users;

use crate::{Finding, Header, Record, Sections, Value};

/// An instance's position in its file, from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Index(pub u32);

/// A name of an entity, a type or an enumeration item, numbered from 0 within its store.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct KeywordId(pub u32);

/// A keyword or complex combination with its parameter counts, numbered from 0 within its
/// store. Instances of one shape have their attributes in the same slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ShapeId(pub u32);

macro_rules! positions {
    ($($id:ty),*) => {$(
        impl $id {
            /// The number, to index a table with.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

positions!(Index, KeywordId, ShapeId);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Entry {
    pub first_cell: u32,
    pub shape: ShapeId,
}

/// The places that editing needs, in a file whose text can be kept.
#[derive(Debug)]
pub(crate) struct Landmarks {
    /// FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA.
    pub header: Vec<std::ops::Range<usize>>,
    /// The ENDSEC of the last DATA section.
    pub data_end: usize,
}

/// A Part 21 file in memory. It is immutable, and knows no schema.
///
/// Methods panic if they are given an index, id or parameter of another store.
pub struct Store {
    pub(crate) text: String,
    pub(crate) origin: crate::read::Origin,
    pub(crate) header: Header,
    pub(crate) sections: Sections,
    pub(crate) findings: Vec<Finding>,

    pub(crate) entries: Vec<Entry>,
    pub(crate) ids: Numbers,
    /// Where each instance's `#` is in the text.
    pub(crate) offsets: Numbers,
    pub(crate) id_table: IdTable,
    /// The instances whose text bends the grammar, in order.
    pub(crate) untidy: Vec<Index>,
    pub(crate) landmarks: Option<Landmarks>,

    /// The parameters of all instances and the elements of all lists.
    pub(crate) cells: Vec<Param>,
    /// Whether some parameter is written as the name of a constant or of an outside value.
    pub(crate) has_externals: bool,
    pub(crate) texts: Texts,
    pub(crate) wide: Vec<u64>,
    pub(crate) keywords: Keywords,
    pub(crate) shapes: Shapes,

    pub(crate) lines: OnceLock<Lines>,
    pub(crate) by_shape: OnceLock<Vec<Vec<Index>>>,
    pub(crate) users: OnceLock<Users>,
}

impl Store {
    /// The number of instances, damaged ones included.
    #[inline]
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether the file has no instance.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// All instances, in file order.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = Index> + DoubleEndedIterator + use<> {
        (0..self.len() as u32).map(Index)
    }

    /// The HEADER section.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The sections beside the header: anchors, references, DATA sections and signatures.
    pub fn sections(&self) -> &Sections {
        &self.sections
    }

    /// What is wrong whatever the schema, in file order: syntax errors, untidy forms, and faults
    /// of the header, the sections and the instances' numbers.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The whole file, unpacked and as UTF-8.
    pub fn file_text(&self) -> &str {
        &self.text
    }

    /// An instance's `#` number.
    #[inline]
    pub fn id(&self, index: Index) -> u64 {
        self.ids.get(index.0 as usize)
    }

    /// The first instance with this `#` number.
    #[inline]
    pub fn find(&self, id: u64) -> Option<Index> {
        self.id_table.find(&self.ids, id)
    }

    /// The line on which an instance starts, from 1. It is counted on each call, which takes
    /// some tens of nanoseconds.
    pub fn line(&self, index: Index) -> u32 {
        self.line_at(self.offset(index))
    }

    pub(crate) fn line_at(&self, offset: usize) -> u32 {
        let text = self.text.as_bytes();
        let lines = self.lines.get_or_init(|| Lines::new(text));
        lines.line(text, offset)
    }

    pub(crate) fn offset(&self, index: Index) -> usize {
        self.offsets.get(index.0 as usize) as usize
    }

    /// An instance's text, from `#` to `;`.
    pub fn source(&self, index: Index) -> &str {
        let next = Index(index.0 + 1);
        let limit = if (next.0 as usize) < self.len() {
            self.offset(next)
        } else {
            self.text.len()
        };
        let text = &self.text[self.offset(index)..limit];
        match crate::read::statement_length(text.as_bytes()) {
            Some(length) => &text[..length],
            None => text.trim_end(),
        }
    }

    /// Whether an instance has a syntax error. Its shape then has no parts, and its one
    /// parameter is a list of the references in its text, so that they still count as uses.
    #[inline]
    pub fn is_damaged(&self, index: Index) -> bool {
        self.parts(self.shape(index)).is_empty()
    }

    /// Whether an instance's text can be written as it is.
    pub(crate) fn is_tidy(&self, index: Index) -> bool {
        !self.is_damaged(index) && self.untidy.binary_search(&index).is_err()
    }

    /// The `#` numbers that are referred to but name nothing.
    pub(crate) fn dangling_ids(&self) -> impl Iterator<Item = u64> {
        self.cells.iter().filter_map(|cell| match cell.tag() {
            tag::DANGLING => Some(cell.payload()),
            // A spare cell may hold what is left of a failed attempt to parse.
            tag::WIDE_DANGLING => self.wide.get(cell.payload() as usize).copied(),
            _ => None,
        })
    }

    /// An instance's shape.
    #[inline]
    pub fn shape(&self, index: Index) -> ShapeId {
        self.entries[index.0 as usize].shape
    }

    /// All shapes, in order of appearance. Each has at least one instance.
    pub fn shapes(&self) -> impl ExactSizeIterator<Item = ShapeId> + use<> {
        (0..self.shapes.all.len() as u32).map(ShapeId)
    }

    /// The keyword and the parameter count of each part, in the file's order.
    #[inline]
    pub fn parts(&self, shape: ShapeId) -> &[(KeywordId, u32)] {
        &self.shapes.all[shape.0 as usize].parts
    }

    /// Whether the parts stand in brackets, so that each has only its own attributes. That may
    /// be so of a single part.
    pub fn is_complex(&self, shape: ShapeId) -> bool {
        self.shapes.all[shape.0 as usize].complex
    }

    /// The instances of a shape, in file order.
    pub fn instances_of(&self, shape: ShapeId) -> &[Index] {
        &self.by_shape.get_or_init(|| self.group_by_shape())[shape.0 as usize]
    }

    fn group_by_shape(&self) -> Vec<Vec<Index>> {
        let mut counts = vec![0; self.shapes.all.len()];
        for entry in &self.entries {
            counts[entry.shape.0 as usize] += 1;
        }
        let mut groups: Vec<_> = counts.into_iter().map(Vec::with_capacity).collect();
        for (index, entry) in self.indices().zip(&self.entries) {
            groups[entry.shape.0 as usize].push(index);
        }
        groups
    }

    /// All keywords, in order of appearance.
    pub fn keywords(&self) -> impl ExactSizeIterator<Item = KeywordId> + use<> {
        (0..self.keywords.names.len() as u32).map(KeywordId)
    }

    /// A keyword in upper case. An enumeration item has no dots; a user-defined keyword keeps
    /// its `!`.
    #[inline]
    pub fn keyword(&self, keyword: KeywordId) -> &str {
        &self.keywords.names[keyword.0 as usize]
    }

    /// The keyword with this upper-case name, if the file has it.
    pub fn find_keyword(&self, name: &str) -> Option<KeywordId> {
        self.keywords.find(name.as_bytes())
    }

    /// An instance's top-level parameters, the parts one after another.
    #[inline]
    pub fn params(&self, index: Index) -> &[Param] {
        let entry = self.entries[index.0 as usize];
        let slots = self.shapes.all[entry.shape.0 as usize].slots;
        &self.cells[entry.first_cell as usize..][..slots as usize]
    }

    /// One of an instance's [`params`](Self::params). The slot must be one that it has.
    #[doc(hidden)]
    #[inline]
    pub fn param(&self, index: Index, slot: u32) -> Param {
        self.cells[self.entries[index.0 as usize].first_cell as usize + slot as usize]
    }

    /// Starts to fetch the parameters of many instances from memory at once. In a large file,
    /// waiting for each in its turn takes longer than working on it.
    #[doc(hidden)]
    #[inline]
    pub fn prefetch(&self, indices: impl Iterator<Item = Index>) {
        let entries = indices.filter_map(|index| self.entries.get(index.index()));
        let cells = entries.filter_map(|entry| self.cells.get(entry.first_cell as usize));
        std::hint::black_box(cells.fold(0, |all, cell| all ^ cell.to_bits()));
    }

    /// What a parameter holds.
    #[inline(always)]
    pub fn view(&self, param: Param) -> ParamView {
        match param.tag() {
            tag::UNSET => ParamView::Unset,
            tag::DERIVED => ParamView::Derived,
            tag::INTEGER => ParamView::Integer(param.signed_payload()),
            tag::WIDE_INTEGER => ParamView::Integer(self.wide(param) as i64),
            tag::STRING | tag::DECODED_STRING => ParamView::String,
            tag::BINARY => ParamView::Binary,
            tag::EXTERNAL => ParamView::External,
            tag::ENUMERATION => ParamView::Enumeration(KeywordId(param.cell())),
            tag::REFERENCE => ParamView::Reference(Index(param.cell())),
            tag::DANGLING => ParamView::Dangling(param.payload()),
            tag::WIDE_DANGLING => ParamView::Dangling(self.wide(param)),
            tag::LIST | tag::LONG_LIST => ParamView::List,
            tag::TYPED => ParamView::Typed(
                KeywordId(param.extra().into()),
                self.cells[param.cell() as usize],
            ),
            _ => ParamView::Real(f64::from_bits(param.to_bits())),
        }
    }

    #[inline]
    fn wide(&self, param: Param) -> u64 {
        self.wide[param.payload() as usize]
    }

    /// The elements of a list; none for any other parameter.
    #[inline]
    pub fn list(&self, param: Param) -> &[Param] {
        let (first, length) = match param.tag() {
            tag::LIST => (param.cell(), usize::from(param.extra() & !Param::PLAIN)),
            tag::LONG_LIST => (self.wide(param) as u32, (self.wide(param) >> 32) as usize),
            _ => return &[],
        };
        &self.cells[first as usize..][..length]
    }

    /// The decoded text of a string, the digits of a binary, or the name of an external value;
    /// empty for any other parameter.
    #[inline]
    pub fn text(&self, param: Param) -> &str {
        match param.tag() {
            tag::STRING => &self.text[param.string_range()],
            tag::DECODED_STRING | tag::BINARY | tag::EXTERNAL => {
                self.texts.get(param.payload() as usize)
            }
            _ => "",
        }
    }

    /// The places that refer to an instance, in file order, each user and slot once. The first
    /// call builds the index for all instances.
    #[inline]
    pub fn users(&self, index: Index) -> &[Use] {
        self.users.get_or_init(|| Users::new(self)).of(index)
    }

    /// Builds the indexes that are otherwise built on first use, on as many threads as pay.
    #[doc(hidden)]
    pub fn build_indexes(&self) {
        rayon::join(
            || self.users.get_or_init(|| Users::new(self)),
            || {
                self.by_shape.get_or_init(|| self.group_by_shape());
                self.line_at(0)
            },
        );
    }

    /// An owned copy of a parameter.
    pub fn value(&self, param: Param) -> Value {
        let text = || self.text(param).to_owned();
        match self.view(param) {
            ParamView::Unset => Value::Unset,
            ParamView::Derived => Value::Derived,
            ParamView::Integer(value) => Value::Integer(value),
            ParamView::Real(value) => Value::Real(value),
            ParamView::String => Value::String(text()),
            ParamView::Binary => Value::Binary(text()),
            ParamView::External => Value::External(text()),
            ParamView::Enumeration(item) => Value::Enumeration(self.keyword(item).to_owned()),
            ParamView::Reference(target) => Value::Reference(self.id(target)),
            ParamView::Dangling(id) => Value::Reference(id),
            ParamView::List => Value::List(self.values(self.list(param))),
            ParamView::Typed(name, inner) => Value::typed(self.keyword(name), self.value(inner)),
        }
    }

    fn values(&self, params: &[Param]) -> Vec<Value> {
        params.iter().map(|&param| self.value(param)).collect()
    }

    /// An owned copy of an instance; `None` if it is damaged.
    pub fn record(&self, index: Index) -> Option<Record> {
        let shape = self.shape(index);
        let mut rest = self.params(index);
        let mut parts = self.parts(shape).iter().map(|&(keyword, count)| {
            let own;
            (own, rest) = rest.split_at(count as usize);
            crate::RecordPart::new(self.keyword(keyword), self.values(own))
        });
        if self.is_complex(shape) {
            Some(Record::Complex(parts.collect()))
        } else {
            parts.next().map(Record::Simple)
        }
    }
}

impl std::fmt::Debug for Store {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Store")
            .field("instances", &self.len())
            .field("findings", &self.findings.len())
            .finish_non_exhaustive()
    }
}

/// Turns counts into running totals, and returns the last.
fn accumulate(counts: &mut [u32]) -> u32 {
    counts.iter_mut().fold(0, |total, count| {
        *count += total;
        *count
    })
}
