//! Owned values and records, for headers and for writing.

use stepwright_slices::Order;

/// An owned Part 21 parameter. Part 21 has no other kinds, so the enum is exhaustive.
#[derive(Debug, Clone, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Value {
    /// `$`
    #[default]
    Unset,
    /// `*`
    Derived,
    /// An integer.
    Integer(i64),
    /// A real. Only a finite one can be written.
    Real(f64),
    /// A string, decoded.
    String(String),
    /// Hexadecimal digits, of which the first counts the unused bits.
    Binary(String),
    /// An enumeration item in upper case, without its dots.
    Enumeration(String),
    /// An instance, by its `#` number.
    Reference(u64),
    /// A name as it is written: `#12` or `@3` from the REFERENCE section, a constant such as
    /// `#ORIGIN`, or, in an anchor, a `<uri>`.
    External(String),
    /// An aggregate.
    List(Vec<Value>),
    /// A value with the upper-case name of its type.
    Typed(String, Box<Value>),
}

impl Value {
    /// An enumeration item, named in any case.
    pub fn enumeration(item: &str) -> Self {
        Self::Enumeration(item.to_ascii_uppercase())
    }

    /// A value with its type, named in any case.
    pub fn typed(name: &str, value: impl Into<Self>) -> Self {
        Self::Typed(name.to_ascii_uppercase(), Box::new(value.into()))
    }

    /// An aggregate.
    pub fn list<T: Into<Self>>(elements: impl IntoIterator<Item = T>) -> Self {
        Self::List(elements.into_iter().map(Into::into).collect())
    }

    /// An aggregate of instances.
    pub fn references(ids: impl IntoIterator<Item = u64>) -> Self {
        Self::list(ids.into_iter().map(Self::Reference))
    }

    /// The text, if this is a string.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            _ => None,
        }
    }

    /// The elements, if this is an aggregate.
    pub fn as_list(&self) -> Option<&[Self]> {
        match self {
            Self::List(elements) => Some(elements),
            _ => None,
        }
    }

    /// Visits each `#` number in the value, and may change it.
    pub fn each_reference_mut(&mut self, visit: &mut impl FnMut(&mut u64)) {
        match self {
            Self::Reference(id) => visit(id),
            Self::Typed(_, inner) => inner.each_reference_mut(visit),
            Self::List(elements) => {
                for element in elements {
                    element.each_reference_mut(visit);
                }
            }
            _ => {}
        }
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Integer(value)
    }
}

impl From<f64> for Value {
    fn from(value: f64) -> Self {
        Self::Real(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        Self::enumeration(if value { "T" } else { "F" })
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::String(text.to_owned())
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::String(text)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unset, Into::into)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(elements: Vec<T>) -> Self {
        Self::list(elements)
    }
}

impl<T: Into<Value>, const N: usize> From<[T; N]> for Value {
    fn from(elements: [T; N]) -> Self {
        Self::list(elements)
    }
}

/// A keyword with its parameters: a simple instance, a part of a complex one, or an entry of
/// the header.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RecordPart {
    /// The entity's name in upper case.
    pub keyword: String,
    /// The attributes' values, in Part 21 order.
    pub values: Vec<Value>,
}

impl RecordPart {
    /// A part whose entity is named in any case.
    pub fn new(keyword: &str, values: impl IntoIterator<Item = Value>) -> Self {
        Self {
            keyword: keyword.to_ascii_uppercase(),
            values: values.into_iter().collect(),
        }
    }
}

/// An owned instance, without its `#` number.
#[derive(Debug, Clone, PartialEq)]
pub enum Record {
    /// `NAME(...)`, with the inherited attributes first.
    Simple(RecordPart),
    /// `(A(...)B(...))`, each part with only its own attributes.
    Complex(Vec<RecordPart>),
}

impl Record {
    /// A simple instance whose entity is named in any case.
    pub fn simple(keyword: &str, values: impl IntoIterator<Item = Value>) -> Self {
        Self::Simple(RecordPart::new(keyword, values))
    }

    /// A complex instance. The parts are sorted by name, as Part 21 demands.
    pub fn complex(parts: impl IntoIterator<Item = RecordPart>) -> Self {
        let mut parts: Vec<_> = parts.into_iter().collect();
        parts.order_by(|a, b| a.keyword.cmp(&b.keyword));
        Self::Complex(parts)
    }

    /// The parts; a simple instance has one.
    pub fn parts(&self) -> &[RecordPart] {
        match self {
            Self::Simple(part) => std::slice::from_ref(part),
            Self::Complex(parts) => parts,
        }
    }

    /// The parts, to change them.
    pub fn parts_mut(&mut self) -> &mut [RecordPart] {
        match self {
            Self::Simple(part) => std::slice::from_mut(part),
            Self::Complex(parts) => parts,
        }
    }

    /// The values of all parts, one after another. A position among them is a slot.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.parts().iter().flat_map(|part| &part.values)
    }

    /// The values of all parts, to change them.
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let parts = self.parts_mut().iter_mut();
        parts.flat_map(|part| &mut part.values)
    }
}
