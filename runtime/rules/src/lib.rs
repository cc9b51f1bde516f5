//! EXPRESS values, built-ins and the engine that runs a schema's rules.
//!
//! A [`Program`] is a schema's code. Generated bindings hold one as `PROGRAM`, and the
//! interpreter makes one from EXPRESS text. Both call this crate for every operation.
//!
//! The invariant: each application of a rule ends as evaluated, blocked or unevaluated, and none
//! is passed unseen. The [`Outcome`] is that of a word-for-word evaluation, whatever the engine,
//! the number of threads and the short cuts taken.
//!
//! [`check`] runs a program over a bound model:
//!
//! ```no_run
//! use stepwright_model::{Model, Store};
//! use stepwright_rules::{Options, Program, check};
//!
//! fn report(program: &Program) -> Result<(), Box<dyn std::error::Error>> {
//!     let store = Store::open("bracket.stp")?;
//!     let model = Model::bind(&store, program.dictionary());
//!     let structure = model.check_structure();
//!     let outcome = check(&model, program, &structure, &Options::default());
//!     for finding in &outcome.findings {
//!         println!("{finding}");
//!     }
//!     for rule in &outcome.unevaluated {
//!         println!("{} was not checked: {}", rule.code, rule.reason);
//!     }
//!     Ok(())
//! }
//! ```

mod computed;
mod engine;
mod eval;
mod options;
mod outcome;
mod program;

pub use computed::{Computed, EvaluationError, derive};
pub use engine::{check, check_instance};
pub use options::Options;
#[doc(hidden)]
pub use outcome::Blocked;
pub use outcome::{CODES, Outcome, RuleTiming, Unevaluated};
pub use program::Program;

/// What generated code and the interpreter are written against. It changes with them.
#[doc(hidden)]
pub mod support {
    pub use stepwright_model::schema::{AttributeId, EntityId, SymbolId, TypeId};

    pub use crate::engine::with_violation;
    pub use crate::eval::{Condition, Counter, Cx, TypeName, Value};
    pub use crate::program::{
        Code, Function, Interpreter, Native, Program, Routine, RoutineId, Rule, RuleKind, Scope,
        Strategy, Tables,
    };
}
