//! Removes the properties that are written anew, with whatever only they used.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_checks::Context;
use stepwright_checks::properties::Definition;
use stepwright_common as step;
use stepwright_model::{Document, Instance, Value};
use stepwright_slices::Order;

use super::plan::{Group, Plan, Target};

/// Property definitions that other instances refer to. New properties take their numbers.
pub(super) type Spare<'m> = FxHashMap<Target<'m>, Vec<u64>>;

pub(super) fn replaced<'m>(
    cx: &Context<'m>,
    old: &[Definition<'m>],
    plan: &Plan<'m>,
    document: &mut Document<'m>,
) -> Spare<'m> {
    let renewed: FxHashSet<_> = plan
        .entries
        .iter()
        .map(|entry| (entry.target, entry.group))
        .collect();
    let mut sweep = Sweep {
        cx,
        document,
        users: FxHashMap::default(),
    };
    let mut spare = Spare::default();
    for definition in old {
        let Ok(target) = definition.subject.as_ref().map(Target::of) else {
            continue;
        };
        let mut is_emptied = definition.family.is_some();
        for holder in &definition.holders {
            let values = holder.values.as_deref().unwrap_or_default();
            let (stale, kept): (Vec<_>, Vec<_>) = values.iter().partition(|value| {
                value
                    .kind
                    .is_some_and(|kind| renewed.contains(&(target, Group::of(kind))))
            });
            if kept.is_empty() && !stale.is_empty() {
                sweep.remove(holder.link.instance());
                continue;
            }
            is_emptied = false;
            if let Some(first) = stale.first() {
                let kept = kept.iter().flat_map(|value| &value.items).map(Instance::id);
                sweep.keep_items(first.representation, kept.collect());
                stale
                    .iter()
                    .flat_map(|value| &value.items)
                    .for_each(|&item| sweep.release(item));
            }
        }
        if is_emptied {
            let property = definition.property.instance();
            if property.referrers().any(|user| sweep.holds_on(user)) {
                spare.entry(target).or_default().push(property.id());
            } else {
                sweep.remove(property);
            }
        }
    }
    spare
}

struct Sweep<'a, 'm> {
    cx: &'a Context<'m>,
    document: &'a mut Document<'m>,
    /// How many users remain of each instance that has lost one.
    users: FxHashMap<Instance<'m>, usize>,
}

impl<'m> Sweep<'_, 'm> {
    /// Whether a user is a reason to keep what it refers to.
    fn holds_on(&self, user: Instance<'m>) -> bool {
        !is_label(user) && self.document.contains(user.id())
    }

    fn keep_items(&mut self, representation: step::Representation<'m>, items: Vec<u64>) {
        let edited = representation
            .edit()
            .map(|edit| edit.set_unchecked("items", Value::references(items)));
        if let Some(Ok(edited)) = edited {
            self.document.replace(representation.id(), edited);
        }
    }

    /// Removes an item that has left its representation, unless something else uses it.
    fn release(&mut self, item: Instance<'m>) {
        if item.referrers().filter(|&user| !is_label(user)).count() == 1 {
            self.remove(item);
        }
    }

    fn remove(&mut self, first: Instance<'m>) {
        let model = self.cx.model();
        let mut pending = vec![first];
        while let Some(instance) = pending.pop() {
            if !self.document.remove(instance.id()) {
                continue;
            }
            for label in instance.referrers().filter(|&user| is_label(user)) {
                self.document.remove(label.id());
            }
            let mut used = Vec::new();
            let mut record = model.store().record(instance.index());
            for value in record.iter_mut().flat_map(|record| record.values_mut()) {
                value.each_reference_mut(&mut |id| used.extend(model.find(*id)));
            }
            used.order();
            used.dedup();
            for used in used.into_iter().filter(|&used| is_accessory(used)) {
                let users = || used.referrers().filter(|&user| !is_label(user)).count();
                let remaining = self.users.entry(used).or_insert_with(users);
                *remaining = remaining.saturating_sub(1);
                if *remaining == 0 {
                    pending.push(used);
                }
            }
        }
    }
}

/// Whether an instance only names or classifies the one that it refers to.
fn is_label(instance: Instance<'_>) -> bool {
    instance.is::<step::NameAttribute>()
        || instance.is::<step::IdAttribute>()
        || instance.is::<step::DescriptionAttribute>()
}

/// Whether an instance means nothing once nothing refers to it.
fn is_accessory(instance: Instance<'_>) -> bool {
    instance.is::<step::Representation>()
        || instance.is::<step::RepresentationItem>()
        || instance.is::<step::RepresentationContext>()
        || instance.is::<step::MeasureWithUnit>()
        || instance.is::<step::NamedUnit>()
        || instance.is::<step::DerivedUnit>()
        || instance.is::<step::DerivedUnitElement>()
        || instance.is::<step::DimensionalExponents>()
        || instance
            .keywords()
            .any(|keyword| keyword == "AREA_UNIT" || keyword == "VOLUME_UNIT")
}
