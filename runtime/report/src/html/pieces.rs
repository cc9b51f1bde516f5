//! Which pieces of the scene an instance is about.

use std::collections::VecDeque;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_checks::Context;
use stepwright_common::{
    Placement, Point, PropertyDefinition, PropertyDefinitionRepresentation, Representation,
    RepresentationItem, ShapeAspect,
};
use stepwright_model::Instance;
use stepwright_slices::Order;

/// How many instances one search looks at. It is run for each finding that is shown.
const SEARCH: usize = 300;

/// Numbers of pieces, as the first and the end of each run of them.
pub type Runs = Vec<usize>;

pub struct Pieces<'m> {
    context: &'m Context<'m>,
    count: usize,
    of: FxHashMap<u64, Vec<Range<usize>>>,
}

impl<'m> Pieces<'m> {
    pub fn new(context: &'m Context<'m>) -> Self {
        Self {
            context,
            count: 0,
            of: FxHashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// Counts the next piece, which shows this instance.
    pub fn add(&mut self, instance: u64) {
        self.count += 1;
        self.name(instance, self.count - 1..self.count);
    }

    /// Says that these pieces show the instance.
    pub fn name(&mut self, instance: u64, pieces: Range<usize>) {
        if !pieces.is_empty() {
            self.of.entry(instance).or_default().push(pieces);
        }
    }

    /// The pieces that show these instances themselves.
    pub fn named(&self, instances: impl IntoIterator<Item = u64>) -> Runs {
        let found = instances.into_iter().filter_map(|id| self.of.get(&id));
        let mut ranges: Vec<_> = found.flatten().collect();
        ranges.order_by_key(|range| range.start);
        let mut runs = Runs::new();
        for range in ranges {
            match runs.last_mut() {
                Some(end) if range.start <= *end => *end = range.end.max(*end),
                _ => runs.extend([range.start, range.end]),
            }
        }
        runs
    }

    /// The pieces that show these instances, or else the nearest things that are drawn.
    pub fn about(&self, instances: impl IntoIterator<Item = u64>) -> Runs {
        let model = self.context.model();
        let instances = instances.into_iter().filter(|_| !self.is_empty());
        let found = instances
            .filter_map(|id| model.find(id))
            .flat_map(|instance| {
                let below = self.search(instance, |at| self.below(at));
                if below.is_empty() {
                    self.search(instance, above)
                } else {
                    below
                }
            });
        self.named(found)
    }

    /// The drawn instances that are the fewest steps away.
    fn search(
        &self,
        start: Instance<'m>,
        step: impl Fn(Instance<'m>) -> Vec<Instance<'m>>,
    ) -> Vec<u64> {
        let mut seen = FxHashSet::from_iter([start]);
        let mut pending = VecDeque::from([(start, 0)]);
        let (mut found, mut nearest) = (Vec::new(), usize::MAX);
        while let Some((at, steps)) = pending.pop_front().filter(|(_, steps)| *steps <= nearest) {
            if self.of.contains_key(&at.id()) {
                found.push(at.id());
                nearest = steps;
            } else if found.is_empty() && seen.len() < SEARCH {
                let fresh = step(at).into_iter().filter(|&next| seen.insert(next));
                pending.extend(fresh.map(|next| (next, steps + 1)));
            }
        }
        found
    }

    /// What an instance is made of or speaks of.
    fn below(&self, at: Instance<'m>) -> Vec<Instance<'m>> {
        if let Some(aspect) = at.cast::<ShapeAspect>() {
            let items = self.context.aspect_items(aspect);
            if !items.is_empty() {
                return items.into_iter().map(|(item, _)| item).collect();
            }
        }
        let (model, mut next) = (at.model(), Vec::new());
        for &param in model.store().params(at.index()) {
            (model.store()).each_reference(param, &mut |index| next.push(model.instance(index)));
        }
        // What holds an item, or owns a feature, is the whole part and would hide the item.
        if !at.is::<PropertyDefinition>() && next.iter().any(|it| it.is::<RepresentationItem>()) {
            next.retain(|it| !it.is::<Representation>());
        }
        next.retain(|it| !it.is::<Point>() && !it.is::<Placement>());
        next
    }

    /// The pieces of what the validation property with this value describes.
    pub fn of_property(&self, value: u64) -> Runs {
        let holders = self.context.model().find(value).into_iter();
        let subjects = (holders.flat_map(|value| value.users::<Representation>()))
            .flat_map(|holder| holder.users::<PropertyDefinitionRepresentation>())
            .filter_map(|link| {
                link.definition()
                    .ok()?
                    .cast::<PropertyDefinition>()?
                    .definition()
                    .ok()
            });
        self.about(subjects.take(1).map(|subject| subject.id()))
    }
}

/// What an item is a part of, short of the whole representation.
fn above(at: Instance<'_>) -> Vec<Instance<'_>> {
    let users = at.referrers().take(SEARCH);
    users.filter(|user| !user.is::<Representation>()).collect()
}
