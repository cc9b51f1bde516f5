//! A parameter in eight bytes.

use super::{Index, KeywordId};

/// One parameter of an instance. Read it with [`Store::view`](super::Store::view).
///
/// A real is its own bits. All else lives in the bit patterns of negative NaNs, which no
/// file can spell: twelve ones, a tag of four bits, and 48 bits of payload. Equal parameters
/// have equal values, but equal strings and lists may be different parameters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Param(u64);

/// What a [`Param`] holds. Part 21 has no other kinds, so the enum is exhaustive.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum ParamView {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// An integer.
    Integer(i64),
    /// A finite real.
    Real(f64),
    /// A string; [`Store::text`](super::Store::text) gives it decoded.
    String,
    /// A binary; [`Store::text`](super::Store::text) gives its digits as written, of which
    /// the first counts the unused bits.
    Binary,
    /// `.NAME.`, which includes `.T.`, `.F.` and `.U.`.
    Enumeration(KeywordId),
    /// An instance of this file.
    Reference(Index),
    /// A `#` number that names nothing.
    Dangling(u64),
    /// A name from the REFERENCE section, or a schema's constant;
    /// [`Store::text`](super::Store::text) gives the name, such as `#12`, `@3` or `#ORIGIN`.
    External,
    /// An aggregate; [`Store::list`](super::Store::list) gives its elements.
    List,
    /// `TYPE_NAME(value)`
    Typed(KeywordId, Param),
}

/// The upper 16 bits of a parameter that is no real, with the meaning of its payload.
pub(crate) mod tag {
    pub const UNSET: u16 = 0xFFF1;
    pub const DERIVED: u16 = 0xFFF2;
    /// The value.
    pub const INTEGER: u16 = 0xFFF3;
    /// A position in the table of wide numbers.
    pub const WIDE_INTEGER: u16 = 0xFFF4;
    /// Offset and length in the file's text.
    pub const STRING: u16 = 0xFFF5;
    /// A position in the table of decoded texts, as are the next two.
    pub const DECODED_STRING: u16 = 0xFFF6;
    pub const BINARY: u16 = 0xFFF7;
    pub const EXTERNAL: u16 = 0xFFF8;
    /// The keyword.
    pub const ENUMERATION: u16 = 0xFFF9;
    /// The instance's index.
    pub const REFERENCE: u16 = 0xFFFA;
    /// The `#` number. Every reference is read as this, and resolved later.
    pub const DANGLING: u16 = 0xFFFB;
    /// A position in the table of wide numbers.
    pub const WIDE_DANGLING: u16 = 0xFFFC;
    /// First cell and length, and [`Param::PLAIN`](super::Param::PLAIN).
    pub const LIST: u16 = 0xFFFD;
    /// A position in the table of wide numbers, which holds first cell and length.
    pub const LONG_LIST: u16 = 0xFFFE;
    /// The value's cell, and the keyword.
    pub const TYPED: u16 = 0xFFFF;
}

const PAYLOAD_BITS: u32 = 48;
const STRING_LENGTH_BITS: u32 = 12;

impl Param {
    /// `$`
    pub const UNSET: Self = Self::tagged(tag::UNSET, 0);
    /// `*`
    pub const DERIVED: Self = Self::tagged(tag::DERIVED, 0);
    /// In the length of a list: it holds no reference at any depth, as most long lists do not.
    pub(crate) const PLAIN: u16 = 1 << 15;
    pub(crate) const MAX_PAYLOAD: u64 = (1 << PAYLOAD_BITS) - 1;

    /// The bits, which mean something only to the store that they came from.
    #[inline]
    pub const fn to_bits(self) -> u64 {
        self.0
    }

    /// The inverse of [`to_bits`](Self::to_bits).
    #[inline]
    pub const fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    /// A reference to an instance.
    #[inline]
    pub const fn reference(index: Index) -> Self {
        Self::tagged(tag::REFERENCE, index.0 as u64)
    }

    /// The instance, if this refers to one.
    #[inline]
    pub const fn as_reference(self) -> Option<Index> {
        if self.tag() == tag::REFERENCE {
            Some(Index(self.0 as u32))
        } else {
            None
        }
    }

    /// The value, if this is written as a real.
    #[inline]
    pub const fn as_real(self) -> Option<f64> {
        if self.tag() < tag::UNSET {
            Some(f64::from_bits(self.0))
        } else {
            None
        }
    }

    #[inline]
    pub(crate) const fn tagged(tag: u16, payload: u64) -> Self {
        Self((tag as u64) << PAYLOAD_BITS | payload)
    }

    #[inline]
    pub(crate) const fn tag(self) -> u16 {
        (self.0 >> PAYLOAD_BITS) as u16
    }

    #[inline]
    pub(crate) const fn payload(self) -> u64 {
        self.0 & Self::MAX_PAYLOAD
    }

    #[inline]
    pub(crate) fn small_integer(value: i64) -> Option<Self> {
        let param = Self::tagged(tag::INTEGER, value as u64 & Self::MAX_PAYLOAD);
        (param.signed_payload() == value).then_some(param)
    }

    #[inline]
    pub(crate) const fn signed_payload(self) -> i64 {
        (self.0 << (64 - PAYLOAD_BITS)) as i64 >> (64 - PAYLOAD_BITS)
    }

    /// A string that stands in the file as it is, if its place fits the payload.
    #[inline]
    pub(crate) fn verbatim_string(offset: usize, length: usize) -> Option<Self> {
        let (offset, length) = (offset as u64, length as u64);
        (length >> STRING_LENGTH_BITS == 0 && offset >> (PAYLOAD_BITS - STRING_LENGTH_BITS) == 0)
            .then(|| Self::tagged(tag::STRING, offset << STRING_LENGTH_BITS | length))
    }

    #[inline]
    pub(crate) fn string_range(self) -> std::ops::Range<usize> {
        let offset = (self.payload() >> STRING_LENGTH_BITS) as usize;
        offset..offset + (self.0 & ((1 << STRING_LENGTH_BITS) - 1)) as usize
    }

    /// A list with its length, or a typed value with its keyword.
    #[inline]
    pub(crate) const fn with_cell(tag: u16, cell: u32, extra: u16) -> Self {
        Self::tagged(tag, (extra as u64) << 32 | cell as u64)
    }

    #[inline]
    pub(crate) const fn cell(self) -> u32 {
        self.0 as u32
    }

    #[inline]
    pub(crate) const fn extra(self) -> u16 {
        (self.0 >> 32) as u16
    }
}
