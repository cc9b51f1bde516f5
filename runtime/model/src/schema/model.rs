//! A store seen through a schema.

use std::borrow::Cow;
use std::fmt;

use super::binding::{self, Binding};
use super::dictionary::{Dictionary, EntityId, SymbolId, TypeId};
use super::instance::{Entity, Instance, Schema};
use super::layout::Layout;
use crate::{Index, KeywordId, ShapeId, Store};

/// The instances of a [`Store`] as the entities of one schema.
///
/// Binding looks at each distinct keyword once and at no instance, so several models of one
/// store cost next to nothing.
///
/// The types of any schema can be used on any model. Those of another one see the file as
/// [`Model::bind_with`] would show it, with this model's schema as the wider one.
pub struct Model<'s> {
    store: &'s Store,
    binding: Binding,
}

impl<'s> Model<'s> {
    /// Binds a store to a schema. What does not fit is reported by [`Model::check_structure`].
    pub fn bind(store: &'s Store, dictionary: &'static Dictionary) -> Self {
        let binding = Binding::new(store, dictionary, &|parts| {
            binding::exact(dictionary, parts)
        });
        Self { store, binding }
    }

    /// Binds a store to a schema that declares only some of its entities.
    ///
    /// An instance of an entity that only `wider` declares counts as those of its ancestors that
    /// `dictionary` has. Entities and attributes are matched by name. Without `wider`, parameters
    /// after the declared ones are taken to be those of a supertype that `dictionary` leaves out.
    pub fn bind_with(
        store: &'s Store,
        dictionary: &'static Dictionary,
        wider: Option<&Dictionary>,
    ) -> Self {
        let binding = Binding::new(store, dictionary, &|parts| {
            binding::subset(dictionary, wider, parts)
        });
        Self { store, binding }
    }

    /// The tables that give meaning to the ids of a dictionary's generated types.
    #[inline]
    pub(super) fn binding(&self, dictionary: &'static Dictionary) -> &Binding {
        if self.is_bound_to(dictionary) {
            &self.binding
        } else {
            self.binding.other(self.store, dictionary)
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_bound_to(&self, dictionary: &Dictionary) -> bool {
        std::ptr::eq(self.binding.dictionary, dictionary)
    }

    /// The model that the types of a dictionary see when they are used on this one.
    #[doc(hidden)]
    pub fn seen_through(&self, dictionary: &'static Dictionary) -> Self {
        Self {
            store: self.store,
            binding: self.binding(dictionary).share(),
        }
    }

    /// The instances.
    #[inline]
    pub fn store(&self) -> &'s Store {
        self.store
    }

    /// The schema.
    #[inline]
    pub fn dictionary(&self) -> &'static Dictionary {
        self.binding.dictionary
    }

    /// An instance's layout.
    #[inline]
    pub fn layout(&self, index: Index) -> &Layout {
        self.shape_layout(self.store.shape(index))
    }

    /// The layout of a shape's instances.
    #[inline]
    pub fn shape_layout(&self, shape: ShapeId) -> &Layout {
        &self.binding.layouts[shape.index()]
    }

    /// The enumeration item that a keyword spells.
    #[inline]
    pub fn symbol(&self, keyword: KeywordId) -> Option<SymbolId> {
        self.binding.meanings[keyword.index()].symbol
    }

    /// The TYPE that a typed parameter's keyword names.
    #[inline]
    pub fn named_type(&self, keyword: KeywordId) -> Option<TypeId> {
        self.binding.meanings[keyword.index()].ty
    }

    /// The shapes whose instances are of an entity or a subtype.
    pub fn shapes_of(&self, entity: EntityId) -> impl Iterator<Item = ShapeId> {
        let shapes = self.store.shapes();
        shapes.filter(move |&shape| self.shape_layout(shape).is(entity))
    }

    /// The instances of an entity and its subtypes, in file order.
    pub fn extent(&self, entity: EntityId) -> Cow<'s, [Index]> {
        self.extent_in(&self.binding, entity)
    }

    fn extent_in(&self, binding: &Binding, entity: EntityId) -> Cow<'s, [Index]> {
        let mut runs = (self.store.shapes())
            .filter(|shape| binding.layouts[shape.index()].is(entity))
            .map(|shape| self.store.instances_of(shape));
        let mut extent = Cow::Borrowed(runs.next().unwrap_or_default());
        for run in runs {
            extent.to_mut().extend_from_slice(run);
        }
        if let Cow::Owned(indices) = &mut extent {
            // The stable sort merges the sorted runs.
            indices.sort();
        }
        extent
    }

    /// The instance at an index of the store.
    #[inline]
    pub fn instance(&self, index: Index) -> Instance<'_> {
        Instance::new(self, index)
    }

    /// The instance with this `#` number.
    pub fn find(&self, id: u64) -> Option<Instance<'_>> {
        self.store.find(id).map(|index| self.instance(index))
    }

    /// Every instance, in file order.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance<'_>> {
        self.store.indices().map(|index| self.instance(index))
    }

    /// The instances of a generated entity type and its subtypes, in file order.
    pub fn all<'m, T: Entity<'m>>(
        &'m self,
    ) -> impl ExactSizeIterator<Item = T> + DoubleEndedIterator + use<'m, 's, T> {
        let extent = self.extent_in(self.binding(T::Schema::dictionary()), T::ID);
        (0..extent.len()).map(move |position| T::wrap(self.instance(extent[position])))
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.dictionary().name())
            .field("instances", &self.store.len())
            .finish()
    }
}
