//! All that the interpreter needs of a schema, in the form that the cache stores.

use serde::{Deserialize, Serialize};
use stepwright_express::ir::{self, Schema};
use stepwright_express::optimise::{self, optimise};
use stepwright_rules::support::{
    AttributeId, Code, EntityId, Native, Program, Routine, Rule, RuleKind, Scope, Strategy, Tables,
    TypeId,
};

use crate::dictionary::{dictionary, slice};
use crate::machine::Machine;

#[derive(Serialize, Deserialize)]
pub(crate) struct Image {
    /// Without their code.
    declarations: Schema,
    rules: Vec<optimise::Rule>,
    routines: Vec<(String, optimise::Strategy, (u32, u32))>,
    derivations: Vec<(ir::AttributeId, optimise::RoutineId)>,
    checked_types: Vec<ir::TypeId>,
    computed_bounds: Vec<(ir::TypeId, [optimise::RoutineId; 2])>,
}

impl Image {
    /// The image of a schema, and the encoded routines that it points into.
    pub(crate) fn new(mut schema: Schema) -> (Self, Vec<u8>) {
        let plan = optimise(&schema);
        let (plans, spans) = plan.encode_routines();
        strip_code(&mut schema);
        let routines = plan.routines.into_iter().zip(spans);
        let image = Self {
            declarations: schema,
            rules: plan.rules,
            routines: routines
                .map(|(routine, span)| (routine.name, routine.strategy, span))
                .collect(),
            derivations: plan.derivations,
            checked_types: plan.checked_types,
            computed_bounds: plan.computed_bounds,
        };
        (image, plans)
    }

    pub(crate) fn program(&'static self, plans: &'static [u8]) -> Program {
        let routines = slice(&self.routines, |(name, own, plan)| Routine {
            name,
            strategy: strategy(*own),
            plan: *plan,
        });
        Program::new(Tables {
            dictionary: Box::leak(Box::new(dictionary(&self.declarations))),
            routines,
            rules: slice(&self.rules, rule),
            derivations: slice(&self.derivations, |&(id, routine)| {
                (AttributeId(id.0), routine)
            }),
            checked_types: slice(&self.checked_types, |id| TypeId(id.0)),
            plans,
            code: Code::Interpreted(Box::leak(Box::new(Machine::new(plans, routines)))),
        })
        .with_computed_bounds(slice(&self.computed_bounds, |&(ty, routines)| {
            (TypeId(ty.0), routines)
        }))
    }
}

fn strip_code(schema: &mut Schema) {
    schema.functions.clear();
    schema.constants.clear();
    schema.rules.clear();
    for entity in &mut schema.entities {
        entity.where_rules.clear();
        entity.unique_rules.clear();
    }
    for ty in &mut schema.types {
        ty.where_rules.clear();
    }
    for attribute in &mut schema.attributes {
        if let ir::AttributeKind::Derived(formula) = &mut attribute.kind {
            formula.text.clear();
            formula.variables.clear();
            formula.expr = ir::Expr::Indeterminate;
        }
    }
}

fn strategy(strategy: optimise::Strategy) -> Strategy {
    match strategy {
        optimise::Strategy::Run => Strategy::Run,
        optimise::Strategy::Memoise => Strategy::Memoise,
        optimise::Strategy::Native(native) => Strategy::Native(match native {
            optimise::Native::UsingItems => Native::UsingItems,
            optimise::Native::UsingRepresentations => Native::UsingRepresentations,
            optimise::Native::ItemInContext => Native::ItemInContext,
            optimise::Native::ToSet => Native::ToSet,
        }),
    }
}

fn rule(rule: &'static optimise::Rule) -> Rule {
    Rule {
        code: &rule.code,
        text: &rule.text,
        scope: match rule.scope {
            optimise::Scope::Entity(id) => Scope::Entity(EntityId(id.0)),
            optimise::Scope::Type(id) => Scope::Type(TypeId(id.0)),
            optimise::Scope::Global => Scope::Global,
        },
        kind: match &rule.kind {
            optimise::RuleKind::Where(routine) => RuleKind::Where(*routine),
            optimise::RuleKind::Bounds(routine) => RuleKind::Bounds(*routine),
            optimise::RuleKind::Unique(key) => RuleKind::Unique(slice(key, |id| AttributeId(id.0))),
            optimise::RuleKind::Inverse(id) => RuleKind::Inverse(AttributeId(id.0)),
        },
    }
}
