//! All that the interpreter needs of a schema, as the bytes that the cache stores.

use serde::{Deserialize, Serialize};
use stepwright_express::ir::{self, Schema};
use stepwright_express::optimise::{self, RoutineId, optimise};
use stepwright_rules::support::{
    AttributeId, Code, EntityId, Native, Program, Routine, Rule, RuleKind, Scope, Strategy, Tables,
    TypeId,
};

use crate::dictionary::{Declarations, table};
use crate::machine::Machine;

/// A rule's code, text, scope and kind.
type RuleRow<'s> = (&'s str, &'s str, optimise::Scope, optimise::RuleKind);

#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 's"))]
struct Image<'s> {
    declarations: Declarations<'s>,
    rules: Vec<RuleRow<'s>>,
    routines: Vec<(&'s str, optimise::Strategy, (u32, u32))>,
    derivations: Vec<(ir::AttributeId, RoutineId)>,
    checked_types: Vec<ir::TypeId>,
    computed_bounds: Vec<(ir::TypeId, [RoutineId; 2])>,
}

/// A schema's image, followed by the encoded routines that it points into.
pub(crate) fn encode(schema: &Schema) -> Vec<u8> {
    let plan = optimise(schema);
    let (plans, spans) = plan.encode_routines();
    let (rules, routines) = (plan.rules.iter(), plan.routines.iter().zip(spans));
    let image = Image {
        declarations: Declarations::of(schema),
        rules: rules
            .map(|rule| (&*rule.code, &*rule.text, rule.scope, rule.kind.clone()))
            .collect(),
        routines: routines
            .map(|(routine, span)| (&*routine.name, routine.strategy, span))
            .collect(),
        derivations: plan.derivations,
        checked_types: plan.checked_types,
        computed_bounds: plan.computed_bounds,
    };
    let mut bytes = postcard::to_allocvec(&image).expect("a vector takes any image");
    bytes.extend(plans);
    bytes
}

/// The program of bytes that [`encode`] has given.
pub(crate) fn decode(bytes: &'static [u8]) -> Option<Program> {
    let (image, plans): (Image<'static>, _) = postcard::take_from_bytes(bytes).ok()?;
    let routines = table(image.routines, |(name, own, plan)| Routine {
        name,
        strategy: strategy(own),
        plan,
    });
    let program = Program::new(Tables {
        dictionary: Box::leak(Box::new(image.declarations.into_dictionary())),
        routines,
        rules: table(image.rules, rule),
        derivations: table(image.derivations, |(id, routine)| {
            (AttributeId(id.0), routine)
        }),
        checked_types: table(image.checked_types, |id| TypeId(id.0)),
        plans,
        code: Code::Interpreted(Box::leak(Box::new(Machine::new(plans, routines)))),
    });
    let bounds = table(image.computed_bounds, |(ty, routines)| {
        (TypeId(ty.0), routines)
    });
    Some(program.with_computed_bounds(bounds))
}

fn strategy(strategy: optimise::Strategy) -> Strategy {
    match strategy {
        optimise::Strategy::Run => Strategy::Run,
        optimise::Strategy::Memoise => Strategy::Memoise,
        optimise::Strategy::Constant => Strategy::Constant,
        optimise::Strategy::Native(native) => Strategy::Native(match native {
            optimise::Native::UsingItems => Native::UsingItems,
            optimise::Native::UsingRepresentations => Native::UsingRepresentations,
            optimise::Native::ItemInContext => Native::ItemInContext,
            optimise::Native::ToSet => Native::ToSet,
            optimise::Native::AllDependent => Native::AllDependent,
            optimise::Native::ElementIdsDiffer => Native::ElementIdsDiffer,
            optimise::Native::AxesDiffer => Native::AxesDiffer,
            optimise::Native::DimensionsAgree => Native::DimensionsAgree,
            optimise::Native::DatumSystemsDiffer => Native::DatumSystemsDiffer,
            optimise::Native::DatumSystemsOfShapeDiffer => Native::DatumSystemsOfShapeDiffer,
        }),
    }
}

fn rule((code, text, scope, kind): RuleRow<'static>) -> Rule {
    Rule {
        code,
        text,
        scope: match scope {
            optimise::Scope::Entity(id) => Scope::Entity(EntityId(id.0)),
            optimise::Scope::Type(id) => Scope::Type(TypeId(id.0)),
            optimise::Scope::Global => Scope::Global,
        },
        kind: match kind {
            optimise::RuleKind::Where(routine) => RuleKind::Where(routine),
            optimise::RuleKind::Bounds(routine) => RuleKind::Bounds(routine),
            optimise::RuleKind::Unique(key) => RuleKind::Unique(table(key, |id| AttributeId(id.0))),
            optimise::RuleKind::Inverse(id) => RuleKind::Inverse(AttributeId(id.0)),
        },
    }
}
