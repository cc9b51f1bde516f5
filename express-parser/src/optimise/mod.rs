//! Turns the IR into a [`Plan`]: the form that the code generator and the interpreter both run.
//!
//! Every rule, derived attribute, constant and function becomes a [`Routine`]. Work that a
//! literal evaluation would repeat is removed here, once, so the two engines cannot differ in it.

mod bounds;
mod condition;
mod encode;
mod expression;
mod names;
mod natives;
mod offenders;
mod passes;
mod plan;
mod print;
mod routines;
mod statement;
mod walk;

pub use encode::ENCODING;
pub use plan::*;
pub use print::{Names, Printer};

use crate::ir::Schema;

/// Plans the evaluation of all of a schema's code.
pub fn optimise(schema: &Schema) -> Plan {
    let mut plan = routines::lower(schema);
    natives::recognise(schema, &mut plan);
    passes::narrow_queries(schema, &mut plan);
    passes::hoist_closed_queries(&mut plan);
    passes::choose_memoised(&mut plan);
    offenders::mark(&mut plan);
    passes::count_distinct(&mut plan);
    passes::mark_precedents(&mut plan);
    plan
}
