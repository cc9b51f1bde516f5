//! A store seen through a schema.

use std::borrow::Cow;
use std::fmt;

use super::binding::{self, Part};
use super::dictionary::{Dictionary, EntityId, SymbolId, TypeId};
use super::instance::{Entity, Instance};
use super::layout::Layout;
use crate::{Index, KeywordId, ShapeId, Store};

/// The instances of a [`Store`] as the entities of one schema.
///
/// Binding looks at each distinct keyword once and at no instance, so several models of one
/// store cost next to nothing.
pub struct Model<'s> {
    store: &'s Store,
    dictionary: &'static Dictionary,
    layouts: Vec<Layout>,
    keywords: Vec<Meaning>,
}

/// What a keyword names inside a parameter.
#[derive(Clone, Copy)]
struct Meaning {
    symbol: Option<SymbolId>,
    ty: Option<TypeId>,
}

impl<'s> Model<'s> {
    /// Binds a store to a schema. What does not fit is reported by [`Model::check_structure`].
    pub fn bind(store: &'s Store, dictionary: &'static Dictionary) -> Self {
        Self::new(store, dictionary, &|parts| {
            binding::exact(dictionary, parts)
        })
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
        Self::new(store, dictionary, &|parts| {
            binding::subset(dictionary, wider, parts)
        })
    }

    fn new(
        store: &'s Store,
        dictionary: &'static Dictionary,
        layout: &dyn Fn(&[Part]) -> Layout,
    ) -> Self {
        let mut parts = Vec::new();
        let layouts = store.shapes().map(|shape| {
            parts.clear();
            parts.extend(store.parts(shape).iter().map(|&(keyword, count)| Part {
                keyword: store.keyword(keyword),
                count: count as usize,
            }));
            layout(&parts)
        });
        let keywords = store.keywords().map(|keyword| Meaning {
            symbol: dictionary.find_symbol(store.keyword(keyword)),
            ty: dictionary.find_type(store.keyword(keyword)),
        });
        Self {
            store,
            dictionary,
            layouts: layouts.collect(),
            keywords: keywords.collect(),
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
        self.dictionary
    }

    /// An instance's layout.
    #[inline]
    pub fn layout(&self, index: Index) -> &Layout {
        self.shape_layout(self.store.shape(index))
    }

    /// The layout of a shape's instances.
    #[inline]
    pub fn shape_layout(&self, shape: ShapeId) -> &Layout {
        &self.layouts[shape.index()]
    }

    /// The enumeration item that a keyword spells.
    #[inline]
    pub fn symbol(&self, keyword: KeywordId) -> Option<SymbolId> {
        self.keywords[keyword.index()].symbol
    }

    /// The TYPE that a typed parameter's keyword names.
    #[inline]
    pub fn named_type(&self, keyword: KeywordId) -> Option<TypeId> {
        self.keywords[keyword.index()].ty
    }

    /// The shapes whose instances are of an entity or a subtype.
    pub fn shapes_of(&self, entity: EntityId) -> impl Iterator<Item = ShapeId> {
        let shapes = self.store.shapes();
        shapes.filter(move |&shape| self.shape_layout(shape).is(entity))
    }

    /// The instances of an entity and its subtypes, in file order.
    pub fn extent(&self, entity: EntityId) -> Cow<'s, [Index]> {
        let mut runs = self
            .shapes_of(entity)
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
    ///
    /// # Panics
    /// If `T` was generated from another schema than the model's.
    pub fn all<'m, T: Entity<'m>>(
        &'m self,
    ) -> impl ExactSizeIterator<Item = T> + DoubleEndedIterator + use<'m, 's, T> {
        let extent = self.extent(self.id_of::<T>());
        (0..extent.len()).map(move |position| T::wrap(self.instance(extent[position])))
    }

    /// The id of a generated type, which means something only in its own dictionary.
    #[inline]
    #[track_caller]
    pub(super) fn id_of<'m, T: Entity<'m>>(&self) -> EntityId {
        let theirs = <T::Schema as super::instance::Schema>::dictionary();
        if !std::ptr::eq(theirs, self.dictionary) {
            self.wrong_schema(theirs, T::ID);
        }
        T::ID
    }

    #[cold]
    #[track_caller]
    fn wrong_schema(&self, theirs: &Dictionary, entity: EntityId) -> ! {
        panic!(
            "the type for {}.{} does not belong to the dictionary that this model is bound to, {}",
            theirs.name(),
            theirs.entity(entity).name,
            self.dictionary.name()
        )
    }
}

impl fmt::Debug for Model<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model")
            .field("schema", &self.dictionary.name())
            .field("instances", &self.store.len())
            .finish()
    }
}
