//! One instance of a model, and what all generated entity types share.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::decode::{Decode, Raw};
use super::dictionary::{AttributeId, AttributeKind, Dictionary, EntityId};
use super::error::AttributeError;
use super::layout::Layout;
use super::model::Model;
use crate::Index;

/// Names the dictionary of a set of generated types.
#[doc(hidden)]
pub trait Schema {
    fn dictionary() -> &'static Dictionary;
}

/// A generated entity type: an [`Instance`] that is known to be of that entity.
pub trait Entity<'m>: Copy {
    #[doc(hidden)]
    type Schema: Schema;

    /// The entity's id in its dictionary.
    const ID: EntityId;

    /// Trusts that the instance is of this entity. [`Instance::cast`] makes sure.
    #[doc(hidden)]
    fn wrap(instance: Instance<'m>) -> Self;

    /// The instance, whatever its entity.
    fn untyped(self) -> Instance<'m>;
}

/// An instance of any entity. Every generated entity type dereferences to it.
///
/// Instances are equal if they are the same instance, and are ordered as in the file.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    model: &'m Model<'m>,
    index: Index,
}

impl<'m> Instance<'m> {
    #[inline]
    pub(super) fn new(model: &'m Model<'m>, index: Index) -> Self {
        Self { model, index }
    }

    /// The instance itself, without its generated type.
    ///
    /// Where an entity has an attribute named `id`, `.instance().id()` gives the `#` number.
    #[inline]
    pub fn instance(&self) -> Self {
        *self
    }

    /// The model that it belongs to.
    #[inline]
    pub fn model(&self) -> &'m Model<'m> {
        self.model
    }

    /// Its `#` number.
    #[inline]
    pub fn id(&self) -> u64 {
        self.model.store().id(self.index)
    }

    /// Its position in the store.
    #[inline]
    pub fn index(&self) -> Index {
        self.index
    }

    /// The line that it starts on, from 1.
    pub fn line(&self) -> u32 {
        self.model.store().line(self.index)
    }

    /// Its entities and attributes.
    #[inline]
    pub fn layout(&self) -> &'m Layout {
        self.model.layout(self.index)
    }

    /// Its keyword in upper case, or those of all parts of a complex instance.
    pub fn keywords(&self) -> impl ExactSizeIterator<Item = &'m str> + use<'m> {
        let store = self.model.store();
        let parts = store.parts(store.shape(self.index)).iter();
        parts.map(|&(keyword, _)| store.keyword(keyword))
    }

    /// Its layout under a dictionary that need not be the model's.
    #[inline]
    pub(super) fn layout_in(&self, dictionary: &'static Dictionary) -> &'m Layout {
        let shape = self.model.store().shape(self.index);
        &self.model.binding(dictionary).layouts[shape.index()]
    }

    /// Whether it is a `T` or of a subtype.
    #[inline]
    pub fn is<T: Entity<'m>>(&self) -> bool {
        self.layout_in(T::Schema::dictionary()).is(T::ID)
    }

    /// The instance as a `T`: a supertype, a subtype or another part of a complex instance.
    ///
    /// `T` may be of any schema, so this also crosses between an edition and the common schema.
    #[inline]
    pub fn cast<T: Entity<'m>>(&self) -> Option<T> {
        self.is::<T>().then(|| T::wrap(*self))
    }

    /// The instances of `T` that refer to it, each once, in file order.
    pub fn users<T: Entity<'m>>(&self) -> impl Iterator<Item = T> + use<'m, T> {
        self.referrers().filter_map(|user| user.cast())
    }

    /// All instances that refer to it, each once, in file order.
    pub fn referrers(&self) -> impl Iterator<Item = Instance<'m>> + use<'m> {
        let model = self.model;
        let uses = model.store().users(self.index);
        uses.chunk_by(|a, b| a.user == b.user)
            .map(move |same| model.instance(same[0].user))
    }

    /// An explicit attribute by name, as any type that an accessor could return.
    ///
    /// # Errors
    /// If the instance has no such attribute, or its value is not an `X`.
    pub fn attribute<X: Decode<'m>>(&self, name: &str) -> Result<X, AttributeError> {
        match self.layout().field_called(self.model.dictionary(), name) {
            Some(field) => self.read_explicit(self.model.dictionary(), field.attribute),
            None => Err(AttributeError::new(*self, name, "does not exist".into())),
        }
    }

    #[inline(always)]
    pub(super) fn raw(&self, layout: &Layout, attribute: AttributeId) -> Option<Raw<'m>> {
        let slot = layout.field(attribute)?.slot?;
        Some(Raw::new(
            self.model,
            self.model.store().param(self.index, slot),
        ))
    }

    #[doc(hidden)]
    #[inline]
    pub fn read_explicit<X: Decode<'m>>(
        self,
        dictionary: &'static Dictionary,
        attribute: AttributeId,
    ) -> Result<X, AttributeError> {
        match self
            .raw(self.layout_in(dictionary), attribute)
            .and_then(X::decode)
        {
            Some(value) => Ok(value),
            None => Err(AttributeError::diagnose(self, dictionary, attribute)),
        }
    }

    #[doc(hidden)]
    pub fn read_inverse<T: Entity<'m>>(self, inverse: AttributeId) -> Vec<T> {
        let dictionary = T::Schema::dictionary();
        let AttributeKind::Inverse { attribute, .. } = dictionary.attribute(inverse).kind else {
            return Vec::new();
        };
        let uses = self.model.store().users(self.index).iter();
        uses.map(|by| (self.model.instance(by.user), by.slot))
            .filter(|(user, slot)| {
                user.layout_in(dictionary).attribute_at(*slot) == Some(attribute)
            })
            .filter_map(|(user, _)| user.cast())
            .collect()
    }

    #[doc(hidden)]
    pub fn read_single_inverse<T: Entity<'m>>(
        self,
        inverse: AttributeId,
    ) -> Result<T, AttributeError> {
        match self.read_inverse(inverse)[..] {
            [user] => Ok(user),
            ref users => Err(AttributeError::new(
                self,
                T::Schema::dictionary().attribute_name(inverse),
                format!("has {} instances instead of one", users.len()),
            )),
        }
    }
}

impl PartialEq for Instance<'_> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.model.store(), other.model.store())
    }
}

impl Eq for Instance<'_> {}

impl Ord for Instance<'_> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        let key = |of: &Self| (of.index, std::ptr::from_ref(of.model.store()));
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for Instance<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Instance<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

/// `#12 CARTESIAN_POINT`, or `#7 (LENGTH_UNIT NAMED_UNIT SI_UNIT)`.
impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.id())?;
        match self.keywords().collect::<Vec<_>>()[..] {
            [] => Ok(()),
            [keyword] => write!(f, " {keyword}"),
            ref parts => write!(f, " ({})", parts.join(" ")),
        }
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
