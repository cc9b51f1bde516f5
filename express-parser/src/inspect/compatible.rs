//! Whether what a file could hold under an old schema is still right under a new one.

use std::collections::BTreeSet;

use super::spell::Speller;
use super::{entity_named, lineage};
use crate::ir::{
    Aggregate, AggregateKind, Bound, EntityId, Schema, SubtypeExpr, TypeId, TypeKind, Width,
};

#[derive(Clone, Copy)]
pub struct Editions<'s> {
    pub old: &'s Schema,
    pub new: &'s Schema,
}

impl Editions<'_> {
    /// Whether every value of `old`, as Part 21 writes it, is a value of `new`.
    ///
    /// A type that keeps its name counts as the same: its own changes are reported on it.
    pub fn admits(self, old: TypeId, new: TypeId) -> bool {
        let (before, after) = (&self.old.types[old.index()], &self.new.types[new.index()]);
        if before.name.is_some() && before.name == after.name {
            return true;
        }
        let narrows = !after.where_rules.is_empty();
        match before.kind {
            TypeKind::Defined(next) if self.admits(next, new) => true,
            _ => !narrows && self.admits_kind(&before.kind, &after.kind),
        }
    }

    pub fn admits_kind(self, old: &TypeKind, new: &TypeKind) -> bool {
        use TypeKind::*;
        match (old, new) {
            (Defined(old), Defined(new)) => self.admits(*old, *new),
            (Defined(old), _) => self.admits_kind(&self.old.types[old.index()].kind, new),
            (_, Defined(new)) => {
                let new = &self.new.types[new.index()];
                new.where_rules.is_empty() && self.admits_kind(old, &new.kind)
            }
            (Select(members), _) => members
                .iter()
                .all(|member| self.admits_member(*member, new)),
            (Entity(old), _) => self.admits_entity(*old, new),
            (Enumeration(_), Enumeration(_)) => {
                let items = Speller(self.new).members(new);
                Speller(self.old)
                    .members(old)
                    .iter()
                    .all(|item| items.contains(item))
            }
            (Aggregate(old), Aggregate(new)) => self.admits_aggregate(old, new),
            (String(old), String(new)) | (Binary(old), Binary(new)) => is_wider(*old, *new),
            (Integer | Real, Number) | (Boolean, Logical) => true,
            _ => std::mem::discriminant(old) == std::mem::discriminant(new),
        }
    }

    /// Whether `new` takes the values that a SELECT took through `member`.
    pub fn admits_member(self, member: TypeId, new: &TypeKind) -> bool {
        leaves(self.old, &TypeKind::Defined(member))
            .into_iter()
            .all(|leaf| match &self.old.types[leaf.index()] {
                crate::ir::Type {
                    kind: TypeKind::Entity(entity),
                    ..
                } => self.admits_entity(*entity, new),
                // Any other member is written with its type's name.
                old => leaves(self.new, new)
                    .iter()
                    .any(|leaf| self.new.types[leaf.index()].name == old.name),
            })
    }

    fn admits_entity(self, old: EntityId, new: &TypeKind) -> bool {
        let Some(entity) = entity_named(self.new, Speller(self.old).entity(old)) else {
            return false;
        };
        let ancestors = lineage(self.new, entity);
        let leaves = leaves(self.new, new);
        let mut kinds = leaves
            .iter()
            .map(|leaf| &self.new.types[leaf.index()].kind)
            .chain([new]);
        kinds.any(|kind| match kind {
            TypeKind::Entity(admitted) => ancestors.contains(admitted),
            kind => *kind == TypeKind::GenericEntity,
        })
    }

    fn admits_aggregate(self, old: &Aggregate, new: &Aggregate) -> bool {
        let same = |old, new| Speller(self.old).bound(old) == Speller(self.new).bound(new);
        let sizes = |aggregate: &Aggregate| match (&aggregate.lower, &aggregate.upper) {
            (Bound::Fixed(lower), Bound::Fixed(upper))
                if aggregate.kind == AggregateKind::Array =>
            {
                let size = upper.saturating_sub(*lower).saturating_add(1);
                Some((size, size))
            }
            (Bound::Fixed(lower), Bound::Fixed(upper)) => Some((*lower, *upper)),
            (Bound::Fixed(lower), Bound::Open) => Some((*lower, i64::MAX)),
            _ => None,
        };
        let fits = match (sizes(old), sizes(new)) {
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            _ => same(&old.lower, &new.lower) && same(&old.upper, &new.upper),
        };
        let distinct =
            |aggregate: &Aggregate| aggregate.unique || aggregate.kind == AggregateKind::Set;
        fits && (distinct(old) || !distinct(new))
            && (new.optional || !old.optional)
            && self.admits(old.element, new.element)
    }

    /// Whether the subtype constraints of `new` forbid a combination that those of `old` allowed.
    pub fn constrains_more(self, old: EntityId, new: EntityId) -> bool {
        let (before, after) = (demands(self.old, old), demands(self.new, new));
        let existed = |name| entity_named(self.old, name).is_some();
        after.difference(&before).any(|demand| match demand {
            Demand::Apart(a, b) => existed(a) && existed(b),
            Demand::Together(_) => true,
            Demand::OneOf(choices) => !before
                .iter()
                .any(|old| matches!(old, Demand::OneOf(old) if old.is_subset(choices))),
        })
    }
}

fn is_wider(old: Option<Width>, new: Option<Width>) -> bool {
    match (old, new) {
        (_, None) => true,
        (None, Some(_)) => false,
        (Some(old), Some(new)) => old == new || (!new.fixed && old.length <= new.length),
    }
}

/// The members of a SELECT that are not SELECTs themselves, or a named type alone.
fn leaves(schema: &Schema, kind: &TypeKind) -> Vec<TypeId> {
    let mut waiting = match kind {
        TypeKind::Select(members) => members.clone(),
        TypeKind::Defined(ty) => vec![*ty],
        _ => Vec::new(),
    };
    let (mut seen, mut leaves) = (BTreeSet::new(), Vec::new());
    while let Some(ty) = waiting.pop() {
        match schema.underlying(ty) {
            TypeKind::Select(members) => {
                waiting.extend(members.iter().filter(|member| seen.insert(**member)))
            }
            _ => leaves.push(ty),
        }
    }
    leaves
}

/// One thing that subtype constraints ask of an instance.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand<'s> {
    /// It is not of both.
    Apart(&'s str, &'s str),
    /// It is of one in each group, or of none at all.
    Together(BTreeSet<BTreeSet<&'s str>>),
    /// It is of one of these.
    OneOf(BTreeSet<&'s str>),
}

/// The subtype constraints of an entity, in a form that does not depend on how they are written.
pub fn demands(schema: &Schema, entity: EntityId) -> BTreeSet<Demand<'_>> {
    /// Adds the demands of `expr`, and gives the entities in it.
    fn collect<'s>(
        spell: Speller<'s>,
        expr: &SubtypeExpr,
        demands: &mut BTreeSet<Demand<'s>>,
    ) -> BTreeSet<&'s str> {
        let parts = match expr {
            SubtypeExpr::Entity(entity) => return BTreeSet::from([spell.entity(*entity)]),
            SubtypeExpr::OneOf(parts) | SubtypeExpr::And(parts) | SubtypeExpr::AndOr(parts) => {
                parts
            }
        };
        let groups: Vec<_> = parts
            .iter()
            .map(|part| collect(spell, part, demands))
            .collect();
        match expr {
            SubtypeExpr::And(_) => {
                _ = demands.insert(Demand::Together(groups.iter().cloned().collect()))
            }
            SubtypeExpr::OneOf(_) => {
                for (position, group) in groups.iter().enumerate() {
                    for &a in groups[..position].iter().flatten() {
                        demands.extend(group.iter().map(|&b| Demand::Apart(a.min(b), a.max(b))));
                    }
                }
            }
            _ => {}
        }
        groups.into_iter().flatten().collect()
    }
    let (spell, entity) = (Speller(schema), &schema.entities[entity.index()]);
    let total_over =
        |list: &Vec<EntityId>| Demand::OneOf(list.iter().map(|id| spell.entity(*id)).collect());
    let mut demands = entity.total_over.iter().map(total_over).collect();
    for constraint in &entity.constraints {
        collect(spell, constraint, &mut demands);
    }
    demands
}
