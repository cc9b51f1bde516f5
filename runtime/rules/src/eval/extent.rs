//! The instances of an entity, and queries over them.
//!
//! Many global rules visit every instance only to ask its type, or for users of a kind that the
//! file has none of. So a query tries one instance of each shape first, and where its condition
//! looked at nothing else, that answer stands for the whole shape.

use std::sync::OnceLock;

use stepwright_model::schema::{AggregateKind, EntityId};
use stepwright_model::{Index, Model, ShapeId};

use super::{Condition, Cx, Shared, Tag, Value};

pub(super) struct Extents {
    /// The entities that have instances, as a set of bits.
    present: Vec<u64>,
    /// Whether some instance is of a type that the schema cannot tell.
    has_unsound: bool,
    by_entity: Vec<OnceLock<Box<Extent>>>,
}

struct Extent {
    shapes: Vec<ShapeId>,
    len: usize,
    in_file_order: OnceLock<Box<[Index]>>,
}

impl Extents {
    pub(super) fn new(model: &Model<'_>) -> Self {
        let entities = model.dictionary().entities;
        let mut extents = Self {
            present: vec![0; entities.len().div_ceil(64)],
            has_unsound: false,
            by_entity: entities.iter().map(|_| OnceLock::new()).collect(),
        };
        for layout in model
            .store()
            .shapes()
            .map(|shape| model.shape_layout(shape))
        {
            extents.has_unsound |= !layout.is_sound();
            for entity in layout.entities() {
                extents.present[entity.index() / 64] |= 1 << (entity.0 % 64);
            }
        }
        extents
    }

    #[inline]
    fn is_present(&self, entity: EntityId) -> bool {
        self.present[entity.index() / 64] >> (entity.0 % 64) & 1 != 0
    }
}

impl Shared<'_> {
    /// Whether the file has an instance that is, or for all we know may be, of this entity.
    #[inline]
    pub(super) fn may_have(&self, entity: EntityId) -> bool {
        self.extents.has_unsound || self.extents.is_present(entity)
    }

    #[inline]
    fn summary(&self, entity: EntityId) -> &Extent {
        self.extents.by_entity[entity.index()].get_or_init(|| {
            let shapes: Vec<_> = self.model.shapes_of(entity).collect();
            let store = self.model.store();
            Box::new(Extent {
                len: shapes
                    .iter()
                    .map(|&shape| store.instances_of(shape).len())
                    .sum(),
                shapes,
                in_file_order: OnceLock::new(),
            })
        })
    }

    /// The instances of an entity, in file order.
    #[inline]
    pub(crate) fn extent(&self, entity: EntityId) -> &[Index] {
        if !self.extents.is_present(entity) {
            return &[];
        }
        let sorted = &self.summary(entity).in_file_order;
        sorted.get_or_init(|| self.model.extent(entity).into())
    }
}

impl Cx<'_> {
    /// All instances of an entity.
    pub fn extent(&self, entity: EntityId) -> Value {
        if !self.shared.extents.is_present(entity) {
            return self.instances([], AggregateKind::Set);
        }
        let len = self.shared.summary(entity).len;
        Value::aggregate(Tag::Extent, AggregateKind::Set, len, entity.0.into())
    }

    #[inline(never)]
    pub(super) fn member_of_extent(&self, extent: Value, position: usize) -> Value {
        Value::instance(self.shared.extent(extent.entity())[position])
    }

    pub(super) fn query_extent(&self, extent: Value, selects: &mut dyn Condition) -> Value {
        let mut selected = Vec::new();
        self.scan(extent, selects, &mut |run| {
            selected.extend_from_slice(run);
            true
        });
        if !self.spend(selected.len() / 4) {
            return Value::UNSET;
        }
        selected.sort();
        self.instances(selected, extent.kind())
    }

    pub(super) fn count_extent(
        &self,
        extent: Value,
        limit: usize,
        selects: &mut dyn Condition,
    ) -> Value {
        let mut count = 0;
        self.scan(extent, selects, &mut |run| {
            count += run.len();
            count < limit
        });
        Value::count(count.min(limit))
    }

    /// Hands runs of selected instances to `take`, for as long as it wants more.
    fn scan(
        &self,
        extent: Value,
        selects: &mut dyn Condition,
        take: &mut dyn FnMut(&[Index]) -> bool,
    ) {
        for &shape in &self.shared.summary(extent.entity()).shapes {
            let mut rest = self.store.instances_of(shape);
            while let Some(&first) = rest.first() {
                let was_particular = self.particular.replace(false);
                let is_selected = self.is_selected(Value::instance(first), selects);
                let is_particular = self.particular.get();
                self.particular.set(was_particular | is_particular);
                let run;
                (run, rest) = rest.split_at(if is_particular { 1 } else { rest.len() });
                if is_selected && !take(run) {
                    return;
                }
            }
        }
    }
}
