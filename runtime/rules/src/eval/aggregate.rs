//! Making, indexing, querying and changing aggregates.

use stepwright_model::schema::{Aggregate, AggregateKind, TypeId, TypeKind};

use super::{Cx, Fault, Tag, Value};

/// What a query asks of each element. A `dyn FnMut` would compile every closure twice, since its
/// table also holds `call_once`, and a schema has thousands.
pub trait Condition {
    /// Whether the element is selected.
    fn holds(&mut self, element: Value) -> bool;
}

impl<F: FnMut(Value) -> bool> Condition for F {
    fn holds(&mut self, element: Value) -> bool {
        self(element)
    }
}

impl Cx<'_> {
    /// `[a, b, ...]`. It takes its kind from whatever it meets.
    pub fn aggregate(&self, elements: &[Value]) -> Value {
        self.allocate(elements, AggregateKind::Any)
    }

    /// Adds `element : times` to an initialiser.
    pub fn repeat(&self, aggregate: Value, element: Value, times: Value) -> Value {
        let Some(times) = times.as_whole().and_then(|n| usize::try_from(n).ok()) else {
            return Value::UNSET;
        };
        if !aggregate.is_aggregate() || !self.has_room(times) {
            return Value::UNSET;
        }
        let mut elements = self.elements(aggregate);
        elements.resize(elements.len() + times, element);
        self.finish(elements, AggregateKind::Any)
    }

    /// The elements of an aggregate as a list.
    pub fn as_list(&self, aggregate: Value) -> Value {
        if aggregate.is_aggregate() {
            aggregate.with_kind(AggregateKind::List)
        } else {
            Value::UNSET
        }
    }

    /// The element at a position from 0, which must be less than the length.
    #[inline(always)]
    pub(crate) fn element(&self, aggregate: Value, position: usize) -> Value {
        match aggregate.tag() {
            Tag::StoredElements => {
                self.observe_elements(aggregate.param());
                let param = self.store.list(aggregate.param())[position];
                self.read(param, || Some(self.declaration(aggregate)?.element))
            }
            Tag::Elements => self.heap.borrow().contents(aggregate)[position],
            Tag::Extent => self.member_of_extent(aggregate, position),
            _ => Value::instance(aggregate.index()),
        }
    }

    #[inline]
    pub(crate) fn each(&self, aggregate: Value) -> impl Iterator<Item = Value> {
        (0..aggregate.len()).map(move |position| self.element(aggregate, position))
    }

    /// A buffer that holds the elements.
    pub(super) fn elements(&self, aggregate: Value) -> Vec<Value> {
        let mut elements = self.buffer();
        if aggregate.is(Tag::Elements) {
            elements.extend_from_slice(self.heap.borrow().contents(aggregate));
        } else {
            elements.extend(self.each(aggregate));
        }
        elements
    }

    #[inline]
    pub(super) fn declaration(&self, aggregate: Value) -> Option<&'static Aggregate> {
        self.aggregate_type(aggregate.ty()?)
    }

    #[inline]
    pub(super) fn aggregate_type(&self, ty: TypeId) -> Option<&'static Aggregate> {
        match self.dictionary.underlying(ty) {
            TypeKind::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    #[inline]
    fn position(&self, aggregate: Value, index: Value) -> Option<usize> {
        let offset = index.as_whole()?.checked_sub(self.first_index(aggregate))?;
        usize::try_from(offset).ok()
    }

    /// `base[index]`.
    pub fn index(&self, base: Value, index: Value) -> Value {
        if !base.is_aggregate() {
            return self.slice(base, index, index);
        }
        match self.position(base, index) {
            Some(position) if position < base.len() => self.element(base, position),
            _ => Value::UNSET,
        }
    }

    /// QUERY. An array keeps its size, with `?` for the elements that are not selected.
    pub fn query(&self, source: Value, selects: &mut dyn Condition) -> Value {
        if !source.is_aggregate() {
            return Value::UNSET;
        }
        if source.is(Tag::Extent) {
            return self.query_extent(source, selects);
        }
        let mut selected = self.buffer();
        for position in 0..source.len() {
            let element = self.element(source, position);
            if self.is_selected(element, selects) {
                selected.push(element);
            } else if source.kind() == AggregateKind::Array {
                selected.push(Value::UNSET);
            }
        }
        // No element, or one instance, needs no storage.
        let only = match selected[..] {
            _ if source.kind() == AggregateKind::Array => return self.rebuild(source, selected),
            [] => None,
            [only] if only.is(Tag::Instance) => only.as_instance(),
            _ => return self.rebuild(source, selected),
        };
        self.recycle(selected);
        self.instances(only, source.kind()).with_type(source.ty())
    }

    /// `SIZEOF(QUERY(...))`, counted no further than `limit`.
    pub fn count(&self, source: Value, limit: u32, selects: &mut dyn Condition) -> Value {
        if !source.is_aggregate() || source.kind() == AggregateKind::Array {
            return self.sizeof(source);
        }
        if source.is(Tag::Extent) {
            return self.count_extent(source, limit as usize, selects);
        }
        let mut count = 0;
        for position in 0..source.len() {
            if count == limit {
                break;
            }
            count += u32::from(self.is_selected(self.element(source, position), selects));
        }
        Value::integer(count.into())
    }

    #[inline(always)]
    pub(super) fn is_selected(&self, element: Value, selects: &mut dyn Condition) -> bool {
        if !element.exists() || !self.spend(1) {
            return false;
        }
        let mark = self.mark();
        let selected = selects.holds(element);
        self.release(mark);
        selected
    }

    /// SIZEOF.
    pub fn sizeof(&self, aggregate: Value) -> Value {
        self.measure(aggregate, || Some(aggregate.len() as i64))
    }

    #[inline]
    pub(super) fn measure(&self, aggregate: Value, number: impl FnOnce() -> Option<i64>) -> Value {
        let number = aggregate.is_aggregate().then(number).flatten();
        number.map_or(Value::UNSET, Value::integer)
    }

    /// Gives a value the form of a declared type: its name, or an aggregate's kind and bounds.
    pub fn convert(&self, value: Value, ty: TypeId) -> Value {
        if !value.exists() || value.is_entity() {
            return value;
        }
        let Some(declared) = self.aggregate_type(ty) else {
            return self.named(value, ty);
        };
        if !value.is_aggregate() || declared.kind == AggregateKind::Any {
            return value;
        }
        let mut value = value;
        if value.kind() == AggregateKind::Any && self.aggregate_type(declared.element).is_some() {
            let mut rows = self.buffer();
            rows.extend(
                self.each(value)
                    .map(|row| self.convert(row, declared.element)),
            );
            value = self.rebuild(value, rows);
        }
        value = match declared.kind {
            AggregateKind::Set => self.to_set(value),
            AggregateKind::Array => {
                let first = self.declared_index(ty, Value::UNSET);
                let first = first.unwrap_or_else(|| self.first_index(value));
                self.rebase(value, Value::integer(first))
            }
            kind => value.with_kind(kind),
        };
        // A list in the store reads its elements by its own declared type.
        if value.is(Tag::StoredElements) || !value.exists() {
            value
        } else {
            self.named(value, ty)
        }
    }

    /// The value as one of `ty`, unless it is of a specialisation of that already.
    fn named(&self, value: Value, ty: TypeId) -> Value {
        let names = |ty| self.dictionary.ty(ty).name.is_some();
        let is_select = matches!(self.dictionary.underlying(ty), TypeKind::Select(_));
        let keeps_own = value.ty().is_some_and(|own| {
            (names(own) && !names(ty)) || self.dictionary.definitions(own).any(|base| base == ty)
        });
        if keeps_own || is_select {
            value
        } else {
            value.with_type(Some(ty))
        }
    }

    /// The same aggregate in storage that [`Self::set_element`] may overwrite.
    pub fn unshare(&self, value: Value) -> Value {
        if value.is(Tag::Elements) && !value.is_kept() {
            self.rebuild(value, self.elements(value))
        } else {
            value
        }
    }

    /// `aggregate[index] := element`, where no other value shares the aggregate's storage.
    pub fn set_element(&self, aggregate: Value, index: Value, element: Value) -> Value {
        if aggregate.is(Tag::Elements) && !aggregate.is_kept() {
            match self.position(aggregate, index) {
                Some(position) if position < aggregate.len() => {
                    let heap = &mut *self.heap.borrow_mut();
                    heap.scratch.values[aggregate.start() + position] = element;
                    heap.indexes.forget_scratch_at(aggregate.start());
                    return aggregate;
                }
                Some(position) if position == aggregate.len() => {
                    return self.push(aggregate, element);
                }
                _ => {}
            }
        }
        self.with_element(aggregate, index, element)
    }

    /// A copy with one element replaced. It grows if need be: schemas fill empty lists so.
    pub fn with_element(&self, aggregate: Value, index: Value, element: Value) -> Value {
        if !aggregate.is_aggregate() || !index.exists() {
            return Value::UNSET;
        }
        let Some(position) = self.position(aggregate, index) else {
            return self.fail(Fault::Invalid(
                "it assigns to an index below an aggregate's first",
            ));
        };
        if !self.has_room(position) {
            return Value::UNSET;
        }
        let mut elements = self.elements(aggregate);
        elements.resize(elements.len().max(position + 1), Value::UNSET);
        elements[position] = element;
        self.rebuild(aggregate, elements)
    }

    /// The list after `INSERT(list, element, after)`.
    pub fn insert(&self, list: Value, element: Value, after: Value) -> Value {
        let Some(after) = after.as_whole().filter(|_| list.is_aggregate()) else {
            return Value::UNSET;
        };
        match usize::try_from(after) {
            Ok(position) if position == list.len() => self.push(list, element),
            Ok(position) if position < list.len() => {
                let mut elements = self.elements(list);
                elements.insert(position, element);
                self.rebuild(list, elements)
            }
            _ => self.fail(Fault::Invalid(
                "INSERT is given a position outside the list",
            )),
        }
    }

    /// The list after `REMOVE(list, index)`.
    pub fn remove(&self, list: Value, index: Value) -> Value {
        if !list.is_aggregate() || !index.exists() {
            return Value::UNSET;
        }
        match self.position(list, index) {
            Some(position) if position < list.len() => {
                let mut elements = self.elements(list);
                elements.remove(position);
                self.rebuild(list, elements)
            }
            _ => self.fail(Fault::Invalid(
                "REMOVE is given a position outside the list",
            )),
        }
    }
}
