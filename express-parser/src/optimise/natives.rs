//! Finds the functions that the runtime has a faster version of.
//!
//! A function is known by a hash of its planned body, callees included, and never by its name:
//! an edition that changes the body gets its own code run.

use super::{Local, Names, Native, Origin, Plan, Printer, RoutineId, Strategy};
use crate::ir::{AttributeId, EntityId, Schema, SymbolId, TypeId, TypeKind};

/// The bodies that the published editions of the integrated resources and APs have.
const KNOWN: &[(u64, Native)] = &[
    (0xe819_d0f0_2b17_6694, Native::ToSet),
    (0xe164_2322_c0e4_ca1f, Native::ToSet),
    (0x8f0e_6f31_83cc_c14e, Native::UsingItems),
    (0x3e1c_e4c4_f77f_6c94, Native::UsingRepresentations),
    (0x3e91_99b8_911f_d789, Native::ItemInContext),
    // AP203 edition 1.
    (0xff31_2709_4644_fa62, Native::ToSet),
    (0x410e_0629_bc7b_d31f, Native::UsingItems),
    (0xde5d_638e_fede_321d, Native::UsingRepresentations),
    (0xf7b2_774a_0e95_c747, Native::ItemInContext),
    // AP224 edition 3.
    (0xbc71_0d59_2e2f_fde1, Native::UsingItems),
    (0x4d3e_2029_1da5_c7bb, Native::UsingRepresentations),
    // AP242 edition 4, with Yoshida's corrections.
    (0x5211_ce53_8e61_f227, Native::UsingItems),
    (0xd4e7_f5d6_08fe_e126, Native::UsingRepresentations),
];

/// The known functions are short, have one or two parameters, and call no deeper than this.
const CALL_DEPTH: u32 = 3;

pub(super) fn recognise(schema: &Schema, plan: &mut Plan) {
    for id in 0..schema.functions.len() {
        let routine = &plan.routines[id];
        if routine.origin != Origin::Function || routine.parameters > 2 || !is_short(plan, id) {
            continue;
        }
        let hash = fingerprint(schema, plan, id as RoutineId, CALL_DEPTH);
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
