//! Which declarations belong to the main schema (ISO 10303-11, 11.4).

use fixedbitset::FixedBitSet;

use super::units::{UnitId, Units};
use crate::resolve::{Item, Mention};

/// What the main schema declares or interfaces by name, and what that interfaces implicitly:
///
/// - all that a declaration mentions, such as its supertypes, the types of its attributes and the
///   functions of its rules, but not its subtypes, nor the members of a SELECT;
/// - each SELECT that lists one of them;
/// - each global rule whose entities are all among them.
pub fn interfaced(units: &Units) -> FixedBitSet {
    let followers = followers(units);
    let mut kept = FixedBitSet::with_capacity(units.all.len());
    let visible = units.declared.interfaces.visible_in(0);
    let mut waiting: Vec<UnitId> = visible.filter_map(|(_, item)| units.id(item)).collect();
    while let Some(id) = waiting.pop() {
        if kept.put(id) {
            continue;
        }
        let mentioned = units.mentions(id).filter_map(|(_, mention)| match mention {
            Mention::Name(item) => Some(*item),
            Mention::Item { ty, .. } => Some(Item::Type(*ty)),
            Mention::Sum { .. } | Mention::Doubt { .. } => None,
        });
        let base = match units[id].item {
            Item::Type(ty) => units.base(ty).map(Item::Type),
            _ => None,
        };
        waiting.extend(mentioned.chain(base).filter_map(|item| units.id(item)));
        let is_ready = |follower: &&UnitId| populations(units, **follower).all(|it| kept[it]);
        waiting.extend(followers[id].iter().filter(is_ready));
    }
    kept
}

/// For each unit, the SELECTs that list it and the global rules that are FOR it.
fn followers(units: &Units) -> Vec<Vec<UnitId>> {
    let mut followers = vec![Vec::new(); units.all.len()];
    for id in 0..units.all.len() {
        for leader in populations(units, id).chain(listed(units, id)) {
            followers[leader].push(id);
        }
    }
    followers
}

/// The entities after a rule's FOR.
fn populations(units: &Units, id: UnitId) -> impl Iterator<Item = UnitId> {
    let entities = match units[id].item {
        Item::Rule(rule) => &units.resolved.rules[rule as usize].entities[..],
        _ => &[],
    };
    (entities.iter()).filter_map(|entity| units.id(Item::Entity(*entity)))
}

/// The members in a SELECT's own list.
fn listed(units: &Units, id: UnitId) -> impl Iterator<Item = UnitId> {
    let select = match units[id].item {
        Item::Type(ty) => units.constructed(ty).filter(|it| it.is_select),
        _ => None,
    };
    let scope = units[id].schema.index();
    let names = select.into_iter().flat_map(|select| &select.items);
    names.filter_map(move |name| units.id(units.declared.lookup(scope, &name.text)?))
}
