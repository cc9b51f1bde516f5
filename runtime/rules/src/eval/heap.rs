//! Storage for the aggregates, strings and entities that evaluation makes.
//!
//! The scratch region is a stack: a query's condition or a call that leaves nothing behind
//! releases all that it allocated. Memoised results are copied to the kept region.

use std::ops::Deref;
use std::rc::Rc;

use stepwright_model::schema::AggregateKind;

use super::search::Indexes;
use super::{Cx, Fault, Tag, Value};

/// The characters of a string or binary.
#[derive(Debug, Clone)]
pub(crate) enum Text<'m> {
    Borrowed(&'m str),
    Made(Rc<str>),
}

impl Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Borrowed(text) => text,
            Self::Made(text) => text,
        }
    }
}

#[derive(Default)]
pub(super) struct Region<'m> {
    pub(super) values: Vec<Value>,
    pub(super) texts: Vec<Text<'m>>,
}

#[derive(Default)]
pub(super) struct Heap<'m> {
    pub(super) scratch: Region<'m>,
    pub(super) kept: Region<'m>,
    pub(super) indexes: Indexes,
    /// Vectors to collect elements in, kept for their capacity.
    spare: Vec<Vec<Value>>,
}

/// A height of the scratch region.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Mark {
    values: usize,
    texts: usize,
}

impl Region<'_> {
    #[inline]
    fn height(&self) -> Mark {
        Mark {
            values: self.values.len(),
            texts: self.texts.len(),
        }
    }
}

impl<'m> Heap<'m> {
    #[inline]
    pub(super) fn region(&self, value: Value) -> &Region<'m> {
        if value.is_kept() {
            &self.kept
        } else {
            &self.scratch
        }
    }

    /// The elements of an aggregate or the attributes of an entity that is in the heap.
    #[inline]
    pub(super) fn contents(&self, value: Value) -> &[Value] {
        &self.region(value).values[value.start()..][..value.len()]
    }
}

impl<'m> Cx<'m> {
    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        self.height.get()
    }

    #[inline]
    pub(crate) fn release(&self, mark: Mark) {
        if self.height.get() != mark {
            self.lower_to(mark);
        }
    }

    #[inline(never)]
    fn lower_to(&self, mark: Mark) {
        let heap = &mut *self.heap.borrow_mut();
        heap.scratch.values.truncate(mark.values);
        heap.scratch.texts.truncate(mark.texts);
        heap.indexes.forget_scratch_from(mark.values);
        self.height.set(heap.scratch.height());
    }

    /// An empty vector, to be passed to [`Self::finish`] or [`Self::recycle`].
    #[inline]
    pub(super) fn buffer(&self) -> Vec<Value> {
        self.heap.borrow_mut().spare.pop().unwrap_or_default()
    }

    #[inline]
    pub(super) fn recycle(&self, mut buffer: Vec<Value>) {
        buffer.clear();
        self.heap.borrow_mut().spare.push(buffer);
    }

    pub(super) fn finish(&self, elements: Vec<Value>, kind: AggregateKind) -> Value {
        let aggregate = self.allocate(&elements, kind);
        self.recycle(elements);
        aggregate
    }

    /// An aggregate whose first index is 1.
    pub(super) fn allocate(&self, elements: &[Value], kind: AggregateKind) -> Value {
        self.place(Value::aggregate(Tag::Elements, kind, 0, 1 << 32), elements)
    }

    /// Stores `contents` in the scratch region, as a value with the tag and type of `model`.
    pub(super) fn place(&self, model: Value, contents: &[Value]) -> Value {
        if !self.has_room(contents.len()) {
            return Value::UNSET;
        }
        let scratch = &mut self.heap.borrow_mut().scratch;
        let start = scratch.values.len();
        scratch.values.extend_from_slice(contents);
        self.height.set(scratch.height());
        model.moved_to(start, false).with_len(contents.len())
    }

    pub(super) fn has_room(&self, count: usize) -> bool {
        if self.height.get().values.saturating_add(count) > self.shared.max_values {
            self.fail(Fault::Memory);
        }
        self.spend(count / 4)
    }

    /// `aggregate` with one more element.
    ///
    /// The element goes into spare room behind the others if there is any. Other handles to the
    /// same elements keep their own length and so do not see it.
    pub(super) fn push(&self, aggregate: Value, element: Value) -> Value {
        let len = aggregate.len();
        if aggregate.is(Tag::Elements) && !aggregate.is_kept() && len > 0 {
            let values = &mut self.heap.borrow_mut().scratch.values;
            if let Some(next) = values.get_mut(aggregate.start() + len)
                && next.is(Tag::Vacant)
            {
                *next = element;
                return aggregate.with_len(len + 1);
            }
        }
        let mut elements = self.elements(aggregate);
        elements.push(element);
        elements.resize((2 * len + 2).max(4), Value::VACANT);
        let grown = self.rebuild(aggregate, elements);
        if grown.exists() {
            grown.with_len(len + 1)
        } else {
            grown
        }
    }

    /// An aggregate of the kind, type and first index of `model`, with other elements.
    pub(super) fn rebuild(&self, model: Value, elements: Vec<Value>) -> Value {
        let form = Value::aggregate(Tag::Elements, model.kind(), 0, 0)
            .with_type(model.ty())
            .with_extra(self.first_index(model) as i32);
        let rebuilt = self.place(form, &elements);
        self.recycle(elements);
        rebuilt
    }

    pub(super) fn hold_text(&self, tag: Tag, text: Text<'m>) -> Value {
        let scratch = &mut self.heap.borrow_mut().scratch;
        scratch.texts.push(text);
        self.height.set(scratch.height());
        Value::new(tag, scratch.texts.len() as u64 - 1)
    }

    /// A copy of `value` that outlives the scratch region.
    pub(crate) fn keep(&self, value: Value) -> Value {
        if !value.is_scratch() {
            return value;
        }
        if matches!(value.tag(), Tag::Text | Tag::Bits) {
            let heap = &mut *self.heap.borrow_mut();
            heap.kept
                .texts
                .push(heap.scratch.texts[value.start()].clone());
            return value.moved_to(heap.kept.texts.len() - 1, true);
        }
        if !self.may_descend() || !self.spend(value.len()) {
            return Value::UNSET;
        }
        let start = {
            let heap = &mut *self.heap.borrow_mut();
            let contents = &heap.scratch.values[value.start()..][..value.len()];
            heap.kept.values.extend_from_slice(contents);
            heap.kept.values.len() - value.len()
        };
        for position in start..start + value.len() {
            let part = self.heap.borrow().kept.values[position];
            if part.is_scratch() {
                let kept = self.keep(part);
                self.heap.borrow_mut().kept.values[position] = kept;
            }
        }
        value.moved_to(start, true)
    }
}
