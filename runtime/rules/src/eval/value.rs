//! The representation of an EXPRESS value.

use stepwright_model::schema::{AggregateKind, EntityId, SymbolId, TypeId};
use stepwright_model::{Index, Param};

/// Any EXPRESS value, or a handle to one in the store or in a context's heap.
///
/// It is two words with no destructor, so it travels in registers and generated code needs no
/// clean-up paths: that keeps thousands of rules quick to compile.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value {
    /// From the low end: the tag (8 bits), the aggregate kind (3), whether it is in the kept
    /// region (1), its declared type plus one (20), and its length (32).
    head: u64,
    bits: u64,
}

/// What a [`Value`] is, and so what its payload means.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub(crate) enum Tag {
    Unset,
    False,
    Unknown,
    True,
    Integer,
    Real,
    Item,
    Instance,
    /// Room in the heap for the aggregate before it to grow into. Never seen by a schema.
    Vacant,
    StoredText,
    Text,
    Bits,
    /// An entity value that a function has constructed.
    Constructed,
    Elements,
    StoredElements,
    Extent,
    /// An aggregate of one instance, which is common enough to do without storage.
    Single,
}

const KIND: u64 = 0b111 << 8;
const KEPT: u64 = 1 << 11;
const TYPE: u64 = 0xf_ffff << 12;

impl Value {
    /// `?`.
    pub const UNSET: Self = Self::new(Tag::Unset, 0);
    /// FALSE.
    pub const FALSE: Self = Self::new(Tag::False, 0);
    /// UNKNOWN.
    pub const UNKNOWN: Self = Self::new(Tag::Unknown, 0);
    /// TRUE.
    pub const TRUE: Self = Self::new(Tag::True, 0);
    pub(crate) const VACANT: Self = Self::new(Tag::Vacant, 0);

    #[inline]
    pub(crate) const fn new(tag: Tag, bits: u64) -> Self {
        Self {
            head: tag as u64,
            bits,
        }
    }

    /// An INTEGER.
    #[inline]
    pub const fn integer(value: i64) -> Self {
        Self::new(Tag::Integer, value as u64)
    }

    /// A REAL.
    #[inline]
    pub const fn real(value: f64) -> Self {
        Self::new(Tag::Real, value.to_bits())
    }

    /// TRUE or FALSE.
    #[inline]
    pub const fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// An enumeration item.
    pub fn item(ty: TypeId, item: SymbolId) -> Self {
        Self::new(Tag::Item, item.0.into()).with_type(Some(ty))
    }

    #[inline]
    pub(crate) fn logical(value: Option<bool>) -> Self {
        value.map_or(Self::UNKNOWN, Self::truth)
    }

    #[inline]
    pub(crate) fn count(count: usize) -> Self {
        Self::integer(count as i64)
    }

    #[inline]
    pub(crate) fn instance(index: Index) -> Self {
        Self::new(Tag::Instance, index.0.into())
    }

    #[inline]
    pub(crate) fn aggregate(tag: Tag, kind: AggregateKind, len: usize, bits: u64) -> Self {
        Self::new(tag, bits).with_kind(kind).with_len(len)
    }

    /// Whether it is TRUE.
    #[inline]
    pub fn is_true(self) -> bool {
        self.is(Tag::True)
    }

    /// Whether it is FALSE.
    #[inline]
    pub fn is_false(self) -> bool {
        self.is(Tag::False)
    }

    /// Whether it is anything but `?`.
    #[inline]
    pub fn exists(self) -> bool {
        !self.is(Tag::Unset)
    }

    #[inline]
    pub(crate) fn is(self, tag: Tag) -> bool {
        self.head as u8 == tag as u8
    }

    #[inline]
    pub(crate) fn tag(self) -> Tag {
        match self.head as u8 {
            1 => Tag::False,
            2 => Tag::Unknown,
            3 => Tag::True,
            4 => Tag::Integer,
            5 => Tag::Real,
            6 => Tag::Item,
            7 => Tag::Instance,
            8 => Tag::Vacant,
            9 => Tag::StoredText,
            10 => Tag::Text,
            11 => Tag::Bits,
            12 => Tag::Constructed,
            13 => Tag::Elements,
            14 => Tag::StoredElements,
            15 => Tag::Extent,
            16 => Tag::Single,
            _ => Tag::Unset,
        }
    }

    #[inline]
    pub(crate) fn is_aggregate(self) -> bool {
        self.head as u8 >= Tag::Elements as u8
    }

    #[inline]
    pub(crate) fn is_entity(self) -> bool {
        self.is(Tag::Instance) || self.is(Tag::Constructed)
    }

    #[inline]
    pub(crate) fn is_text(self) -> bool {
        self.is(Tag::StoredText) || self.is(Tag::Text)
    }

    #[inline]
    pub(crate) fn is_logical(self) -> bool {
        (Tag::False..=Tag::True).contains(&self.tag())
    }

    /// Whether it lives in the part of the heap that is released after each evaluation.
    #[inline]
    pub(crate) fn is_scratch(self) -> bool {
        (Tag::Text as u8..=Tag::Elements as u8).contains(&(self.head as u8)) && !self.is_kept()
    }

    #[inline]
    pub(crate) fn is_kept(self) -> bool {
        self.head & KEPT != 0
    }

    #[inline]
    pub(crate) fn bits(self) -> u64 {
        self.bits
    }

    /// Where it starts in its region of the heap.
    #[inline]
    pub(crate) fn start(self) -> usize {
        self.bits as u32 as usize
    }

    /// What a heap value has beside its start: an array's first index, or the number of a
    /// constructed entity's combination of parts.
    #[inline]
    pub(crate) fn extra(self) -> i32 {
        (self.bits >> 32) as i32
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        (self.head >> 32) as usize
    }

    #[inline]
    pub(crate) fn kind(self) -> AggregateKind {
        match (self.head & KIND) >> 8 {
            1 => AggregateKind::Array,
            2 => AggregateKind::Bag,
            3 => AggregateKind::List,
            4 => AggregateKind::Set,
            _ => AggregateKind::Any,
        }
    }

    /// The type that it was read or assigned as.
    #[inline]
    pub(crate) fn ty(self) -> Option<TypeId> {
        (((self.head & TYPE) >> 12) as u32)
            .checked_sub(1)
            .map(TypeId)
    }

    #[inline]
    pub(crate) fn as_integer(self) -> Option<i64> {
        self.is(Tag::Integer).then_some(self.bits as i64)
    }

    /// An integer, or a real with no fraction, as schemas use for an index.
    #[inline]
    pub(crate) fn as_whole(self) -> Option<i64> {
        self.as_integer().or_else(|| {
            let real = self.as_real()?;
            (real.fract() == 0.0).then_some(real as i64)
        })
    }

    #[inline]
    pub(crate) fn as_real(self) -> Option<f64> {
        match self.tag() {
            Tag::Real => Some(f64::from_bits(self.bits)),
            Tag::Integer => Some(self.bits as i64 as f64),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_bool(self) -> Option<bool> {
        (self.is_true() || self.is_false()).then_some(self.is_true())
    }

    #[inline]
    pub(crate) fn as_instance(self) -> Option<Index> {
        self.is(Tag::Instance).then_some(self.index())
    }

    #[inline]
    pub(crate) fn index(self) -> Index {
        Index(self.bits as u32)
    }

    #[inline]
    pub(crate) fn symbol(self) -> SymbolId {
        SymbolId(self.bits as u32)
    }

    #[inline]
    pub(crate) fn entity(self) -> EntityId {
        EntityId(self.bits as u32)
    }

    #[inline]
    pub(crate) fn param(self) -> Param {
        Param::from_bits(self.bits)
    }

    #[inline]
    pub(crate) fn with_kind(mut self, kind: AggregateKind) -> Self {
        let code = match kind {
            AggregateKind::Any => 0,
            AggregateKind::Array => 1,
            AggregateKind::Bag => 2,
            AggregateKind::List => 3,
            AggregateKind::Set => 4,
        };
        self.head = self.head & !KIND | code << 8;
        self
    }

    #[inline]
    pub(crate) fn with_type(mut self, ty: Option<TypeId>) -> Self {
        let code = ty.map_or(0, |ty| u64::from(ty.0) + 1);
        self.head = self.head & !TYPE | (code << 12) & TYPE;
        self
    }

    #[inline]
    pub(crate) fn with_len(mut self, len: usize) -> Self {
        self.head = self.head & 0xffff_ffff | (len as u64) << 32;
        self
    }

    #[inline]
    pub(crate) fn with_extra(mut self, extra: i32) -> Self {
        self.bits = self.bits & 0xffff_ffff | u64::from(extra as u32) << 32;
        self
    }

    /// The same heap value at another place.
    #[inline]
    pub(crate) fn moved_to(mut self, start: usize, kept: bool) -> Self {
        self.head = self.head & !KEPT | if kept { KEPT } else { 0 };
        self.bits = self.bits & !0xffff_ffff | start as u64;
        self
    }
}
