//! Entity values that functions construct, combine and change.
//!
//! They are values: assigning to an attribute makes a new one, and never changes the file.

use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use stepwright_model::schema::{
    AttributeId, Dictionary, EntityId, Field, Layout, Source, SymbolId,
};

use super::{Cx, Tag, Value};

/// The combinations of partial entities that have been constructed.
#[derive(Default)]
pub(super) struct Combinations {
    combinations: Vec<Rc<Combination>>,
    by_recipe: FxHashMap<Recipe, usize>,
}

pub(crate) struct Combination {
    parts: Vec<EntityId>,
    layout: Layout,
    /// The declaration of each slot.
    slots: Vec<Field>,
}

/// How a combination is arrived at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Recipe {
    Partial(EntityId),
    Whole(EntityId),
    /// That of the instances of a shape.
    Shape(u32),
    Combined(i32, i32),
}

/// The layout of an instance or of a constructed value.
pub(crate) enum LayoutRef<'m> {
    Stored(&'m Layout),
    Constructed(Rc<Combination>),
}

impl Deref for LayoutRef<'_> {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        match self {
            Self::Stored(layout) => layout,
            Self::Constructed(combination) => &combination.layout,
        }
    }
}

impl Combination {
    fn new(dictionary: &Dictionary, parts: Vec<EntityId>) -> Self {
        let layout = Layout::of_parts(dictionary, &parts);
        let slots = (0..layout.slot_count() as u32)
            .filter_map(|slot| layout.field(layout.attribute_at(slot)?).copied())
            .collect();
        Self {
            parts,
            layout,
            slots,
        }
    }
}

impl<'m> Cx<'m> {
    pub(crate) fn layout_of(&self, value: Value) -> Option<LayoutRef<'m>> {
        match value.tag() {
            Tag::Instance => Some(LayoutRef::Stored(self.model.layout(value.index()))),
            Tag::Constructed => Some(LayoutRef::Constructed(self.combination_of(value))),
            _ => None,
        }
    }

    fn combination_of(&self, value: Value) -> Rc<Combination> {
        Rc::clone(&self.combinations.borrow().combinations[value.extra() as usize])
    }

    /// A constructed value that lacks only its attributes.
    fn blank(&self, recipe: Recipe, parts: impl FnOnce() -> Vec<EntityId>) -> Value {
        let known = self.combinations.borrow().by_recipe.get(&recipe).copied();
        let id = known.unwrap_or_else(|| {
            let parts = parts();
            let Combinations {
                combinations,
                by_recipe,
            } = &mut *self.combinations.borrow_mut();
            let id = combinations
                .iter()
                .position(|combination| combination.parts == parts);
            let id = id.unwrap_or_else(|| {
                combinations.push(Rc::new(Combination::new(self.dictionary, parts)));
                combinations.len() - 1
            });
            by_recipe.insert(recipe, id);
            id
        });
        Value::new(Tag::Constructed, 0).with_extra(id as i32)
    }

    fn fill(&self, blank: Value, mut attribute: impl FnMut(usize, &Field) -> Value) -> Value {
        let mut values = self.buffer();
        let combination = self.combination_of(blank);
        values.extend(
            (0..)
                .zip(&combination.slots)
                .map(|(slot, field)| attribute(slot, field)),
        );
        let filled = self.place(blank, &values);
        self.recycle(values);
        filled
    }

    /// An entity constructor. It takes the entity's own attributes, or, as some schemas write
    /// it, the inherited ones too.
    pub fn construct(&self, entity: EntityId, arguments: &[Value]) -> Value {
        let mut blank = self.blank(Recipe::Partial(entity), || vec![entity]);
        if arguments.len() > self.combination_of(blank).slots.len() {
            blank = self.blank(Recipe::Whole(entity), || self.dictionary.lineage(&[entity]));
        }
        self.fill(blank, |slot, field| {
            arguments
                .get(slot)
                .map_or(Value::UNSET, |&value| self.convert(value, field.ty))
        })
    }

    /// `base\entity` as a value of its own.
    pub fn partial(&self, base: Value, entity: EntityId) -> Value {
        if !self.is_a(base, entity) {
            return Value::UNSET;
        }
        let blank = self.blank(Recipe::Partial(entity), || vec![entity]);
        self.fill(blank, |_, field| self.attribute(base, field.attribute))
    }

    /// An instance's copy, or a constructed value itself.
    fn constructed(&self, value: Value) -> Option<Value> {
        let Some(index) = value.as_instance() else {
            return value.is(Tag::Constructed).then_some(value);
        };
        self.doubt_type(index);
        let recipe = Recipe::Shape(self.store.shape(index).index() as u32);
        let blank = self.blank(recipe, || self.model.layout(index).entities().to_vec());
        let copy = self.fill(blank, |_, field| match field.source {
            Source::Slot(_) => self.attribute(value, field.attribute),
            _ => Value::UNSET,
        });
        copy.exists().then_some(copy)
    }

    /// `left || right`.
    pub fn combine(&self, left: Value, right: Value) -> Value {
        let (Some(left), Some(right)) = (self.constructed(left), self.constructed(right)) else {
            return Value::UNSET;
        };
        let blank = self.blank(Recipe::Combined(left.extra(), right.extra()), || {
            let mut parts = self.combination_of(left).parts.clone();
            for &part in &self.combination_of(right).parts {
                if !parts.contains(&part) {
                    parts.push(part);
                }
            }
            parts
        });
        let shares_parts = self.combination_of(blank).slots.len() < left.len() + right.len();
        self.fill(blank, |slot, field| match slot.checked_sub(left.len()) {
            None => self.heap.borrow().contents(left)[slot],
            Some(_) if shares_parts => self.attribute(right, field.attribute),
            Some(slot) => self.heap.borrow().contents(right)[slot],
        })
    }

    #[inline(never)]
    pub(super) fn constructed_field(
        &self,
        owner: Value,
        find: impl FnOnce(&Layout) -> Option<&Field>,
    ) -> Value {
        if !owner.is(Tag::Constructed) {
            return Value::UNSET;
        }
        let combination = self.combination_of(owner);
        find(&combination.layout).map_or(Value::UNSET, |field| self.field(owner, field))
    }

    /// A copy of `owner` with one attribute replaced.
    pub fn with_attribute(&self, owner: Value, value: Value, attribute: AttributeId) -> Value {
        let Some(owner) = self.constructed(owner) else {
            return Value::UNSET;
        };
        let is_held = |owner| {
            self.combination_of(owner)
                .slots
                .iter()
                .any(|f| f.attribute == attribute)
        };
        let holder = self.dictionary.attribute(attribute).entity;
        // A partial value may be given an attribute of a supertype that it was built without.
        let owner = if !is_held(owner) && self.is_a(owner, holder) {
            self.combine(owner, self.construct(holder, &[]))
        } else {
            owner
        };
        if !owner.exists() {
            return owner;
        }
        self.fill(owner, |slot, field| {
            if field.attribute == attribute {
                self.convert(value, field.ty)
            } else {
                self.heap.borrow().contents(owner)[slot]
            }
        })
    }

    /// A copy of `owner` with the attribute of this name replaced.
    pub fn with_named_attribute(&self, owner: Value, value: Value, name: SymbolId) -> Value {
        let field = self
            .layout_of(owner)
            .and_then(|layout| layout.field_named(name).copied());
        field.map_or(owner, |field| {
            self.with_attribute(owner, value, field.attribute)
        })
    }
}
