//! The semantics of EXPRESS expressions (ISO 10303-11, clauses 12 to 16).
//!
//! Every operation is a method of [`Cx`] over [`Value`]s. An operand that is `?`, or of a type
//! that the operation does not take, gives `?` or UNKNOWN.

mod aggregate;
mod arithmetic;
mod attribute;
mod bounds;
mod compare;
mod construct;
mod context;
mod describe;
mod extent;
mod format;
mod heap;
mod natives;
mod offenders;
mod precedent;
mod reach;
mod search;
mod sets;
mod text;
mod types;
mod usage;
mod value;

pub use aggregate::Condition;
pub use context::{Counter, Cx};
pub(crate) use context::{Fault, Shared};
pub(crate) use precedent::Site;
pub use types::TypeName;
pub(crate) use value::Tag;
pub use value::Value;
