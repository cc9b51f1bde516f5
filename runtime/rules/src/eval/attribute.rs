//! Reads attributes, and turns the store's parameters into values.

use stepwright_model::schema::{
    AggregateKind, AttributeId, EntityId, Field, Source, SymbolId, TypeId, TypeKind,
};
use stepwright_model::{Index, KeywordId, Param, ParamView};

use super::precedent::Probe;
use super::{Cx, Fault, Tag, Value};

impl Cx<'_> {
    /// `base.attribute`, by the attribute's first declaration.
    pub fn attribute(&self, base: Value, attribute: AttributeId) -> Value {
        if let Some(index) = base.as_instance() {
            return self.stored_field(index, self.model.layout(index).field(attribute));
        }
        self.constructed_field(base, |layout| layout.field(attribute))
    }

    /// `base.attribute`, by the attribute's name.
    pub fn named_attribute(&self, base: Value, name: SymbolId) -> Value {
        if let Some(index) = base.as_instance() {
            return self.stored_field(index, self.model.layout(index).field_named(name));
        }
        self.constructed_field(base, |layout| layout.field_named(name))
    }

    /// `base\entity`.
    pub fn group(&self, base: Value, entity: EntityId) -> Value {
        if self.is_a(base, entity) {
            base
        } else {
            Value::UNSET
        }
    }

    /// An attribute of an entity value whose layout has this field.
    pub(crate) fn field(&self, owner: Value, field: &Field) -> Value {
        match (owner.as_instance(), field.source) {
            (Some(index), _) => self.stored_field(index, Some(field)),
            (None, Source::Slot(slot)) => {
                let value = self.heap.borrow().contents(owner)[slot as usize];
                self.indexed_for(owner, field, value)
            }
            (None, Source::Derived(declaration)) => self.derived(declaration, owner),
            (None, Source::Inverse(declaration)) => self.inverse(owner, declaration),
            (None, Source::Absent) => Value::UNSET,
        }
    }

    /// Most reads are of a reference in a sound instance, and take the first way.
    #[inline(always)]
    fn stored_field(&self, index: Index, field: Option<&Field>) -> Value {
        if let Some(field) = field
            && let Source::Slot(slot) = field.source
            && !self.is_watching.get()
            && !self.is_faulty(index)
        {
            self.particular.set(true);
            let param = self.store.param(index, slot);
            return match param.as_reference() {
                Some(target) => Value::instance(target),
                None => self.read_field(index, field, param),
            };
        }
        self.any_stored_field(index, field)
    }

    #[inline(never)]
    fn any_stored_field(&self, index: Index, field: Option<&Field>) -> Value {
        let Some(field) = field else {
            self.doubt_type(index);
            return Value::UNSET;
        };
        match field.source {
            Source::Slot(slot) => {
                self.observe(index, Probe::Slot(slot));
                if self.is_faulty_slot(index, slot) {
                    self.taint();
                }
                self.read_field(index, field, self.store.param(index, slot))
            }
            Source::Derived(declaration) => self.derived(declaration, Value::instance(index)),
            Source::Inverse(declaration) => self.inverse(Value::instance(index), declaration),
            Source::Absent => {
                self.taint();
                Value::UNSET
            }
        }
    }

    #[inline(never)]
    fn read_field(&self, index: Index, field: &Field, param: Param) -> Value {
        let value = self.read_as(param, Some(field.ty));
        self.indexed_for(Value::instance(index), field, value)
    }

    /// Notes that a result rests on an instance's type, if the file leaves that in doubt.
    #[inline]
    pub(super) fn doubt_type(&self, index: Index) {
        if !self.model.layout(index).is_sound() {
            self.taint();
        }
    }

    #[inline]
    pub(super) fn is_faulty(&self, index: Index) -> bool {
        self.faults.is_some_and(|faults| faults.is_faulty(index))
    }

    /// Whether the structure checks have refused this parameter.
    #[inline]
    pub(crate) fn is_faulty_slot(&self, index: Index, slot: u32) -> bool {
        (self.faults).is_some_and(|faults| faults.faulty_slots(index) >> slot.min(63) & 1 != 0)
    }

    /// A parameter as a value of its declared type, which a reference does not need.
    #[inline]
    pub(super) fn read(&self, param: Param, declared: impl FnOnce() -> Option<TypeId>) -> Value {
        match param.as_reference() {
            Some(index) => Value::instance(index),
            None => self.read_as(param, declared()),
        }
    }

    fn read_as(&self, param: Param, ty: Option<TypeId>) -> Value {
        let kind = || ty.map(|ty| self.dictionary.underlying(ty));
        let value = match self.store.view(param) {
            // Part 21 writes a NUMBER as a real, even where a subtype narrows it to INTEGER.
            ParamView::Real(real) => match kind() {
                Some(TypeKind::Integer) if real as i64 as f64 == real => {
                    Value::integer(real as i64)
                }
                _ => Value::real(real),
            },
            ParamView::Integer(integer) => match kind() {
                Some(TypeKind::Real) => Value::real(integer as f64),
                _ => Value::integer(integer),
            },
            ParamView::String => Value::new(Tag::StoredText, param.to_bits()),
            ParamView::Binary => self.binary(param),
            ParamView::Enumeration(keyword) => self.enumerated(keyword, kind()),
            ParamView::List => {
                let kind = ty.and_then(|ty| self.aggregate_type(ty));
                let kind = kind.map_or(AggregateKind::List, |aggregate| aggregate.kind);
                let len = self.store.list(param).len();
                Value::aggregate(Tag::StoredElements, kind, len, param.to_bits())
            }
            ParamView::Typed(keyword, inner) => {
                return self.read_as(inner, self.model.named_type(keyword));
            }
            ParamView::Reference(index) => return Value::instance(index),
            ParamView::External => {
                return self.fail(Fault::Invalid("it reads a value that is outside this file"));
            }
            _ => return Value::UNSET,
        };
        value.with_type(ty)
    }

    #[cold]
    fn binary(&self, param: Param) -> Value {
        self.made(Tag::Bits, &bits_of(self.store.text(param)))
    }

    fn enumerated(&self, keyword: KeywordId, kind: Option<&TypeKind>) -> Value {
        let logical = match self.store.keyword(keyword) {
            _ if matches!(kind, Some(TypeKind::Enumeration(_))) => None,
            "T" => Some(Value::TRUE),
            "F" => Some(Value::FALSE),
            "U" => Some(Value::UNKNOWN),
            _ => None,
        };
        let item = || Some(Value::new(Tag::Item, self.model.symbol(keyword)?.0.into()));
        logical.or_else(item).unwrap_or(Value::UNSET)
    }
}

/// The bits of a Part 21 binary, whose first digit counts the unused ones.
fn bits_of(digits: &str) -> String {
    let mut nibbles = digits.chars().filter_map(|digit| digit.to_digit(16));
    let unused = nibbles.next().unwrap_or(0) as usize;
    let bits = nibbles.flat_map(|nibble| (0..4).rev().map(move |bit| nibble >> bit & 1));
    bits.skip(unused)
        .map(|bit| if bit == 1 { '1' } else { '0' })
        .collect()
}
