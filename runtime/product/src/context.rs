//! What all checks of one file share.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common::{
    ConstructiveGeometryRepresentation, FoundedItem, ItemIdentifiedRepresentationUsage,
    PropertyDefinition, PropertyDefinitionRepresentation, Representation, RepresentationItem,
    RepresentationRelationship, ShapeAspect, ShapeDefinitionRepresentation, ShapeRepresentation,
    StyledItem,
};
use stepwright_geometry::Bounds;
use stepwright_model::{Index, Instance, Model, ReadOptions};

use crate::Thresholds;
use crate::assembly::{Assembly, PartId};
use crate::defects::Inspection;
use crate::items::{identified_items, items_of};
use crate::measure::{Areas, ItemKey, Totals};
use crate::shape::{Recent, Scale, Shapes};
use crate::units::{self, Units};
use crate::{Reason, reason};

/// How to check and measure a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// Where the grades turn yellow and red.
    pub thresholds: Thresholds,
    /// The file's own path. Without it, no external reference is followed.
    pub path: Option<PathBuf>,
    /// Follow references to files outside the folder of the file that makes them.
    pub allow_outside: bool,
    /// How to read those files.
    pub read: ReadOptions,
    /// The most levels of components and mapped shapes below a part.
    pub max_depth: usize,
    /// The most placed components and mapped shapes in a part's expanded tree.
    pub max_instances: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            thresholds: Thresholds::default(),
            path: None,
            allow_outside: false,
            read: ReadOptions::default(),
            max_depth: 1000,
            max_instances: 100_000_000,
        }
    }
}

/// A representation item at its place in a part.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct PlacedItem<'m> {
    /// A solid, a surface model, a geometric set or any other item.
    pub item: Instance<'m>,
    /// The representation that holds it.
    pub representation: Representation<'m>,
    /// That representation's units.
    pub scale: Scale,
    /// From the item's coordinates to the part's: the identity, unless it is mapped.
    pub placement: DAffine3,
}

/// A model bound to the common schema, with what the checks work out about it.
///
/// Everything is computed when it is first asked for.
pub struct Context<'m> {
    model: &'m Model<'m>,
    options: Options,
    shapes: Shapes,
    recent: Recent,
    assembly: OnceLock<Assembly<'m>>,
    scales: Cache<Index, Result<Scale, Reason>>,
    sizes: Cache<PartId, f64>,
    pub(crate) inspections: Cache<ItemKey, Arc<Inspection>>,
    /// Of solids, without their inertia.
    pub(crate) totals: Cache<ItemKey, Arc<Totals>>,
    pub(crate) areas: Areas,
}

impl<'m> Context<'m> {
    /// A context with the default options.
    pub fn new(model: &'m Model<'m>) -> Self {
        Self::with_options(model, Options::default())
    }

    /// A context with the given options.
    pub fn with_options(model: &'m Model<'m>, options: Options) -> Self {
        Self {
            model,
            options,
            shapes: Shapes::new(),
            recent: Recent::default(),
            assembly: OnceLock::new(),
            scales: Cache::default(),
            sizes: Cache::default(),
            inspections: Cache::default(),
            totals: Cache::default(),
            areas: Areas::default(),
        }
    }

    /// The model.
    pub fn model(&self) -> &'m Model<'m> {
        self.model
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Where the grades turn yellow and red.
    pub fn thresholds(&self) -> &Thresholds {
        &self.options.thresholds
    }

    /// The geometry of the model's items, each converted once.
    pub fn shapes(&self) -> &Shapes {
        &self.shapes
    }

    /// Whether keeping all of the model's geometry would take too much memory.
    pub(crate) fn is_large(&self) -> bool {
        const LARGE_MODEL: usize = 500_000;
        self.model.store().len() > LARGE_MODEL
    }

    /// Runs `work` on [`shapes`](Self::shapes); in a large model, on those that were read lately.
    #[doc(hidden)]
    pub fn with_shapes<T>(&self, work: impl FnOnce(&Shapes) -> T) -> T {
        match self.is_large() {
            true => self.recent.with(work),
            false => work(&self.shapes),
        }
    }

    /// The product structure.
    pub fn assembly(&self) -> &Assembly<'m> {
        // Reading it starts no parallel work, so no stolen task can wait here on itself.
        self.assembly.get_or_init(|| Assembly::read(self))
    }

    /// The units of a representation.
    pub fn units(&self, representation: Representation<'_>) -> Result<Units, Reason> {
        units::of_context(representation.context_of_items()?)
    }

    /// The factors that convert a representation's geometry to millimetres and radians.
    pub fn scale(&self, representation: Representation<'_>) -> Result<Scale, Reason> {
        let context = representation.context_of_items()?;
        self.scales
            .get(context.index(), || Ok(units::of_context(context)?.scale))
    }

    /// The representation that holds an item, however deeply: a part's shape if there is one.
    pub fn representation_of(&self, item: Instance<'m>) -> Option<Representation<'m>> {
        let mut seen = FxHashSet::from_iter([item]);
        let mut pending = VecDeque::from([item]);
        let (mut supplemental, mut other) = (None, None);
        while let Some(next) = pending.pop_front() {
            for user in next.referrers() {
                if let Some(representation) = user.cast::<Representation>() {
                    if self.assembly().node_of(user.index()).is_some() {
                        return Some(representation);
                    } else if user.is::<ConstructiveGeometryRepresentation>() {
                        supplemental.get_or_insert(representation);
                    } else {
                        other.get_or_insert(representation);
                    }
                } else if (user.is::<RepresentationItem>() || user.is::<FoundedItem>())
                    && seen.insert(user)
                {
                    // Depth first, since any one way up leads to the shape; styles lead elsewhere.
                    if user.is::<StyledItem>() {
                        pending.push_back(user);
                    } else {
                        pending.push_front(user);
                    }
                }
            }
        }
        supplemental.or(other)
    }

    /// The part that a definition, property, shape aspect, representation or item belongs to.
    pub fn part_of(&self, instance: Instance<'m>) -> Option<PartId> {
        const MAX_STEPS: usize = 16;
        let assembly = self.assembly();
        let mut at = instance;
        for _ in 0..MAX_STEPS {
            if let Some(part) = assembly.owner(at.index()) {
                return Some(part);
            } else if let Some(usage) = assembly.usage(at.index()) {
                return Some(assembly.occurrences()[usage].parent);
            }
            at = if let Some(aspect) = at.cast::<ShapeAspect>() {
                aspect.of_shape().ok()?.instance()
            } else if let Some(property) = at.cast::<PropertyDefinition>() {
                property.definition().ok()?
            } else if let Some(representation) = at.cast::<Representation>() {
                self.attachment(representation)?
            } else {
                self.representation_of(at)?.instance()
            };
        }
        None
    }

    /// The shape or the property that a representation is tied to.
    fn attachment(&self, representation: Representation<'m>) -> Option<Instance<'m>> {
        let mut ends = representation
            .users::<RepresentationRelationship>()
            .flat_map(|link| [link.rep_1(), link.rep_2()])
            .flatten();
        let shape = ends.find(|end| self.assembly().owner(end.index()).is_some());
        shape.map(|shape| shape.instance()).or_else(|| {
            let mut links = representation.users::<PropertyDefinitionRepresentation>();
            links.find_map(|link| link.definition().ok())
        })
    }

    /// A part's own items, with mapped shapes expanded: no component, no supplemental geometry.
    pub fn items(&self, part: PartId) -> Result<Vec<PlacedItem<'m>>, Reason> {
        const MAX_PLACED: u64 = 1_000_000;
        let assembly = self.assembly();
        let body = &assembly.nodes[part.body()];
        if body.expansion > MAX_PLACED {
            return Err(reason!(
                "{} maps more than {MAX_PLACED} shapes",
                assembly.describe(part)
            ));
        }
        let mut items = Vec::new();
        let mut pending = vec![(body, DAffine3::IDENTITY)];
        while let Some((node, placement)) = pending.pop() {
            if let Some(reason) = node.fault.as_ref().or(node.unreadable.as_ref()) {
                return Err(reason.clone());
            }
            for &(item, representation) in &node.items {
                let scale = self.scale(representation)?;
                items.push(PlacedItem {
                    item,
                    representation,
                    scale,
                    placement,
                });
            }
            for (below, step) in node.edges.iter().rev() {
                pending.push((&assembly.nodes[*below], placement * step.clone()?));
            }
        }
        Ok(items)
    }

    /// The diagonal of the box around a part's own geometry, in millimetres; 0 if unknown.
    pub fn model_size(&self, part: PartId) -> f64 {
        self.sizes.get(part, || {
            let items = self.items(part).unwrap_or_default();
            let boxes = items.iter().filter_map(|placed| {
                let shape = self
                    .with_shapes(|it| it.item(placed.item, placed.scale))
                    .ok()?;
                shape.bounds(&placed.placement).ok()
            });
            let all = boxes.fold(Bounds::EMPTY, |all, one| all.union(one));
            if all.is_empty() { 0.0 } else { all.diagonal() }
        })
    }

    /// The items that a shape aspect stands for, by a usage or by a shape representation.
    pub fn aspect_items(&self, aspect: ShapeAspect<'m>) -> Vec<(Instance<'m>, Representation<'m>)> {
        let mut items = Vec::new();
        for usage in aspect.users::<ItemIdentifiedRepresentationUsage>() {
            if let Ok(representation) = usage.used_representation() {
                items.extend(
                    identified_items(usage)
                        .into_iter()
                        .map(|item| (item, representation)),
                );
            }
        }
        let properties = aspect.users::<PropertyDefinition>();
        for link in
            properties.flat_map(|property| property.users::<PropertyDefinitionRepresentation>())
        {
            if let Ok(shape) = link.used_representation()
                && (link.is::<ShapeDefinitionRepresentation>() || shape.is::<ShapeRepresentation>())
            {
                items.extend(
                    items_of(shape)
                        .into_iter()
                        .flatten()
                        .map(|item| (item, shape)),
                );
            }
        }
        let mut seen = FxHashSet::default();
        items.retain(|(item, _)| seen.insert(item.index()));
        items
    }
}

pub(crate) struct Cache<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: std::hash::Hash + Eq, V: Clone> Cache<K, V> {
    /// Computes outside the lock: `compute` may run other tasks that come back here.
    pub(crate) fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let entries = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = entries().get(&key) {
            return known.clone();
        }
        let value = compute();
        entries().insert(key, value.clone());
        value
    }
}
