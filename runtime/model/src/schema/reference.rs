//! References that carry their entity type, for the generated `typed` forms.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::decode::{Decode, Raw};
use super::instance::Entity;
use super::owned::{Encode, Id, Owned, complex};
use crate::{Document, Value};

/// The `#` number of an instance that is a `T`: a generated `typed` entity or SELECT.
///
/// [`Document::insert`] gives one for a new instance, and [`Ref::to`] for one that was read.
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(transparent, bound = "")
)]
pub struct Ref<T> {
    id: Id,
    #[cfg_attr(feature = "serde", serde(skip))]
    target: PhantomData<fn() -> T>,
}

/// An entity whose instances are also of `Wider`: itself, a supertype, or a SELECT that admits it.
#[diagnostic::on_unimplemented(
    message = "a `{Self}` cannot be given where a `{Wider}` is expected",
    label = "it is neither a subtype nor a member of that"
)]
pub trait IsA<Wider> {}

impl<T> IsA<T> for T {}

/// A generated entity view that has a `typed` form.
pub trait Referent {
    /// That form.
    type Typed;
}

impl<T> Ref<T> {
    /// `*`, for an attribute that another part of a complex instance derives.
    pub const DERIVED: Self = Self::unchecked(Id::MAX);

    /// Takes the caller's word that the instance with this number is a `T`.
    pub const fn unchecked(id: Id) -> Self {
        Self {
            id,
            target: PhantomData,
        }
    }

    /// A reference to an instance that was read, for a [`Document`] made from the same store.
    pub fn to<'m>(view: impl Entity<'m> + Referent<Typed: IsA<T>>) -> Self {
        Self::unchecked(view.untyped().id())
    }

    /// The same reference, as one to a supertype or to a SELECT that admits it.
    pub fn upcast<Wider>(self) -> Ref<Wider>
    where
        T: IsA<Wider>,
    {
        Ref::unchecked(self.id)
    }

    /// The `#` number.
    pub fn id(self) -> Id {
        self.id
    }
}

impl Document<'_> {
    /// As [`add`](Self::add), but the result carries the entity's type.
    pub fn insert<T: Owned>(&mut self, form: T) -> Ref<T> {
        Ref::unchecked(self.add(form))
    }

    /// Adds one instance of several entities, joined as [`complex`] does, and refers to it as the
    /// first.
    pub fn insert_complex<T: Owned>(&mut self, first: T, others: &[&dyn Owned]) -> Ref<T> {
        Ref::unchecked(self.add(complex(&[&[&first as &dyn Owned], others].concat())))
    }
}

impl<T> Encode for Ref<T> {
    fn encode(&self) -> Value {
        if *self == Self::DERIVED {
            Value::Derived
        } else {
            Value::Reference(self.id)
        }
    }
}

impl<T> From<Ref<T>> for Value {
    fn from(reference: Ref<T>) -> Self {
        reference.encode()
    }
}

/// It holds what the file holds. Whether the target is a `T` is for the structure check to say.
impl<T> Decode<'_> for Ref<T> {
    fn decode(raw: Raw<'_>) -> Option<Self> {
        raw.get().map(Self::unchecked)
    }
}

// Deriving these would demand them of `T` too.
impl<T> Clone for Ref<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ref<T> {}

impl<T> PartialEq for Ref<T> {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl<T> Eq for Ref<T> {}

impl<T> Hash for Ref<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

/// `#12`
impl<T> fmt::Display for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if *self == Self::DERIVED {
            f.write_str("*")
        } else {
            write!(f, "#{}", self.id)
        }
    }
}

impl<T> fmt::Debug for Ref<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
