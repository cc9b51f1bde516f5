//! Finds the functions that the runtime has a faster version of.
//!
//! A function is known by a hash of its planned body, callees included, and never by its name:
//! an edition that changes the body gets its own code run.

use super::{Local, Names, Native, Origin, Plan, Printer, RoutineId, Strategy};
use crate::ir::{AttributeId, EntityId, Schema, SymbolId, TypeId, TypeKind};

/// The bodies that the published editions of the integrated resources and APs have.
const KNOWN: &[(u64, Native)] = &[];

/// The known functions are short, have one or two parameters, and call no deeper than this.
const CALL_DEPTH: u32 = 3;

pub(super) fn recognise(schema: &Schema, plan: &mut Plan) {
    for id in 0..schema.functions.len() {
        let routine = &plan.routines[id];
        if routine.origin != Origin::Function || routine.parameters > 2 || !is_short(plan, id) {
            continue;
        }
        let hash = fingerprint(schema, plan, id as RoutineId, CALL_DEPTH);
        if std::env::var_os("FP").is_some() {
            eprintln!("FP {} {hash:#018x}", routine.name);
        }
        if let Some((_, native)) = KNOWN.iter().find(|(known, _)| *known == hash) {
            plan.routines[id].strategy = Strategy::Native(*native);
        }
    }
}

fn is_short(plan: &Plan, id: usize) -> bool {
    let mut nodes = 0;
    super::walk::actions(&plan.routines[id].body, &mut |_| nodes += 1);
    nodes <= 80
}

fn fingerprint(schema: &Schema, plan: &Plan, routine: RoutineId, depth: u32) -> u64 {
    let names = CanonicalNames {
        schema,
        plan,
        routine,
        depth,
    };
    let routine = &plan.routines[routine as usize];
    let text = format!(
        "{} {}",
        routine.parameters,
        Printer(&names).actions(&routine.body)
    );
    // FNV-1a: the value must stay the same across compilers and library versions.
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

/// Names that do not depend on a schema's ids or on its choice of variable and function names.
struct CanonicalNames<'p> {
    schema: &'p Schema,
    plan: &'p Plan,
    routine: RoutineId,
    depth: u32,
}

impl Names for CanonicalNames<'_> {
    fn entity(&self, id: EntityId) -> String {
        self.schema.entities[id.index()].name.clone()
    }

    fn defined_type(&self, id: TypeId) -> String {
        format!("type {:?}", self.schema.types[id.index()].name)
    }

    fn attribute(&self, id: AttributeId) -> String {
        let attribute = &self.schema.attributes[id.index()];
        let (entity, name) = (self.entity(attribute.entity), self.symbol(attribute.name));
        format!("{entity}.{name}")
    }

    fn symbol(&self, id: SymbolId) -> String {
        self.schema.symbols[id.index()].clone()
    }

    fn routine(&self, id: RoutineId) -> String {
        if id == self.routine {
            "itself".to_owned()
        } else if self.depth > 0 && is_short(self.plan, id as usize) {
            fingerprint(self.schema, self.plan, id, self.depth - 1).to_string()
        } else {
            "unknown".to_owned()
        }
    }

    fn variable(&self, id: Local) -> String {
        format!("v{id}")
    }

    fn conversion(&self, ty: TypeId) -> Option<String> {
        Some(match &self.schema.types[ty.index()].kind {
            TypeKind::Aggregate(aggregate) => format!("{:?}", aggregate.kind),
            _ => self.defined_type(ty),
        })
    }
}
