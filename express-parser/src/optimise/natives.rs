//! Finds the functions and rules that the runtime has a faster version of.
//!
//! One is known by a hash of its planned body, callees included, and never by its name alone:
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

/// Longer bodies. To hash every routine would slow each compilation, so these go by name first.
const KNOWN_BY_NAME: &[(&str, Native, &[u64])] = &[
    (
        "dependently_instantiated",
        Native::AllDependent,
        &[0xf365_58f9_3ee8_9c0c],
    ),
    (
        "axis2_placement_3d.wr4",
        Native::AxesDiffer,
        &[
            0x25d5_3012_9b58_d431,
            0x67ad_f884_7eba_c28c,
            0x41b0_eada_82be_de81,
            0x62ec_74dd_1487_8ca6,
            0x3914_5e48_eee6_eb09,
            0xd262_11b5_3bb8_941b,
            0xaac2_ef74_75b9_bbc9,
            0x6eed_df16_44b3_aa98,
            0xa31c_72db_7f60_a609,
            0x1a1c_0ed9_9fe0_0f85,
            0x3652_1e92_2918_7d60,
        ],
    ),
    (
        "check_geometric_dimension",
        Native::DimensionsAgree,
        &[
            0x9260_0c57_7d97_67f6,
            0x31a5_e2f4_e82b_2e72,
            0x31c5_c338_1999_38b2,
        ],
    ),
    (
        "unique_datum_system.wr1",
        Native::DatumSystemsDiffer,
        &[0x26a5_8106_2bac_a44a],
    ),
    (
        "unique_datum_system.wr1",
        Native::DatumSystemsOfShapeDiffer,
        &[0xedda_cc45_f1b2_500c],
    ),
    (
        "unique_gdt_element_id_constraint.wr1",
        Native::ElementIdsDiffer,
        &[0x3450_5205_a308_80c0],
    ),
];

/// No known routine calls deeper than this.
const CALL_DEPTH: u32 = 4;

/// The most nodes that a function in [`KNOWN`] has.
const SHORT: usize = 80;

/// The most nodes that a function has which a known one calls.
const LONG: usize = 200;

pub(super) fn recognise(schema: &Schema, plan: &mut Plan) {
    for id in 0..plan.routines.len() {
        let routine = &plan.routines[id];
        let mut named = KNOWN_BY_NAME
            .iter()
            .filter(|(name, ..)| *name == routine.name)
            .peekable();
        let is_small = routine.origin == Origin::Function
            && routine.parameters <= 2
            && size(plan, id) <= SHORT;
        if !is_small && named.peek().is_none() {
            continue;
        }
        let longest = if is_small { SHORT } else { LONG };
        let hash = fingerprint(schema, plan, id as RoutineId, CALL_DEPTH, longest);

        let by_name = named
            .find(|(.., hashes)| hashes.contains(&hash))
            .map(|known| known.1);
        let by_hash = KNOWN
            .iter()
            .find(|known| known.0 == hash)
            .map(|known| known.1);
        if let Some(native) = by_name.or(by_hash) {
            plan.routines[id].strategy = Strategy::Native(native);
        }
    }
}

fn size(plan: &Plan, id: usize) -> usize {
    let mut nodes = 0;
    super::walk::actions(&plan.routines[id].body, &mut |_| nodes += 1);
    nodes
}

fn fingerprint(
    schema: &Schema,
    plan: &Plan,
    routine: RoutineId,
    depth: u32,
    longest: usize,
) -> u64 {
    let names = CanonicalNames {
        schema,
        plan,
        routine,
        depth,
        longest,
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
    /// A callee with more nodes is not looked into.
    longest: usize,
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
        } else if self.depth > 0 && size(self.plan, id as usize) <= self.longest {
            fingerprint(self.schema, self.plan, id, self.depth - 1, self.longest).to_string()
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
