//! Which rules apply to what, worked out once for each shape of instance.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use stepwright_model::Index;
use stepwright_model::schema::{Dictionary, Field, Layout, Source, TypeId};

use crate::eval::Shared;
use crate::program::{RuleKind, Scope};

/// A position in the program's table of rules.
pub(super) type RuleId = usize;

pub(super) struct Agenda {
    /// The global and UNIQUE rules.
    pub(super) wide_rules: Vec<RuleId>,
    shapes: Vec<OnceLock<ShapeAgenda>>,
    is_checked: Vec<bool>,
    /// How many sites the shapes have been given.
    sites: AtomicU32,
    /// For each rule, the first instance on which it ran out of steps or memory. It is not tried
    /// on later ones, where an endless function would take as long each time.
    runaways: Vec<AtomicU32>,
}

/// What to do for each instance of one shape.
pub(super) struct ShapeAgenda {
    pub(super) rules: Vec<RuleId>,
    /// The number of the first rule's [`Site`](crate::eval::Site). The others follow it.
    pub(super) first_site: u32,
    /// The attributes whose values may have rules of their own, with the type that leads there.
    pub(super) values: Vec<(Field, TypeId)>,
}

impl Agenda {
    pub(super) fn new(shared: &Shared<'_>) -> Self {
        let tables = shared.program.tables();
        let mut is_checked = vec![false; tables.dictionary.types.len()];
        for ty in tables.checked_types {
            is_checked[ty.index()] = true;
        }
        let wide_rules = (0..).zip(tables.rules).filter(|(_, rule)| {
            rule.scope == Scope::Global || matches!(rule.kind, RuleKind::Unique(_))
        });
        Self {
            wide_rules: wide_rules.map(|(id, _)| id).collect(),
            shapes: shared
                .model
                .store()
                .shapes()
                .map(|_| OnceLock::new())
                .collect(),
            is_checked,
            sites: AtomicU32::new(0),
            runaways: tables
                .rules
                .iter()
                .map(|_| AtomicU32::new(u32::MAX))
                .collect(),
        }
    }

    #[inline]
    pub(super) fn of(&self, shared: &Shared<'_>, index: Index) -> &ShapeAgenda {
        let shape = shared.model.store().shape(index);
        self.shapes[shape.index()].get_or_init(|| self.plan(shared, index))
    }

    fn plan(&self, shared: &Shared<'_>, index: Index) -> ShapeAgenda {
        let (program, layout) = (shared.program, shared.model.layout(index));
        let entities = layout.entities().iter();
        let rules = entities.flat_map(|&entity| program.rules_of(Scope::Entity(entity)));
        let mut values = Vec::new();
        for field in layout
            .fields()
            .iter()
            .filter(|f| matches!(f.source, Source::Slot(_)))
        {
            let types = declared_types(program.dictionary(), layout, field).into_iter();
            values.extend(
                types
                    .filter(|&ty| self.is_checked(ty))
                    .map(|ty| (*field, ty)),
            );
        }
        let is_own = |&id: &RuleId| !matches!(program.tables().rules[id].kind, RuleKind::Unique(_));
        let rules: Vec<_> = rules.filter(is_own).collect();
        ShapeAgenda {
            first_site: self.sites.fetch_add(rules.len() as u32, Relaxed),
            rules,
            values,
        }
    }

    #[inline]
    pub(super) fn is_checked(&self, ty: TypeId) -> bool {
        self.is_checked[ty.index()]
    }

    #[inline]
    pub(super) fn ran_away_before(&self, rule: RuleId, index: Index) -> bool {
        self.runaways[rule].load(Relaxed) < index.0
    }

    pub(super) fn note_runaway(&self, rule: RuleId, index: Index) {
        self.runaways[rule].fetch_min(index.0, Relaxed);
    }

    pub(super) fn has_runaway(&self) -> bool {
        self.runaways
            .iter()
            .any(|first| first.load(Relaxed) != u32::MAX)
    }
}

/// The types that the entities of a layout declare or redeclare a field with, the most specific
/// first. One that an earlier one is defined as adds no rules, and is left out.
fn declared_types(dictionary: &Dictionary, layout: &Layout, field: &Field) -> Vec<TypeId> {
    let mut types = Vec::new();
    for &entity in layout.entities().iter().rev() {
        for &id in dictionary.entity(entity).attributes {
            let declared = dictionary.attribute(id);
            let implies = |&ty: &TypeId| dictionary.definitions(ty).any(|own| own == declared.ty);
            if declared.redeclares.unwrap_or(id) == field.attribute && !types.iter().any(implies) {
                types.push(declared.ty);
            }
        }
    }
    types
}
