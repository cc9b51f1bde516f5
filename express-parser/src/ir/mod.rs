//! The resolved, typed form of a schema.
//!
//! One [`Schema`] holds everything that a long form declares, in flat tables that refer
//! to each other by id. Names are lower case. The IR is what the code generator and the
//! interpreter share, and changes with them: it is not a stable interface.

mod code;
mod declaration;

pub use code::*;
pub use declaration::*;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub u32);

        impl $name {
            /// The position in its table.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

ids! {
    /// A position in [`Schema::schemas`].
    SchemaId,
    /// A position in [`Schema::entities`].
    EntityId,
    /// A position in [`Schema::types`].
    TypeId,
    /// A position in [`Schema::attributes`].
    AttributeId,
    /// A position in [`Schema::symbols`].
    SymbolId,
    /// A position in [`Schema::functions`].
    FunctionId,
    /// A position in [`Schema::constants`].
    ConstantId,
    /// A position in the `variables` of the enclosing function, rule or formula.
    VariableId,
}

/// A long form, or several short forms linked into one.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Schema {
    /// The names of the source schemas. The first is the main one.
    pub schemas: Vec<String>,
    /// Of linked short forms, the schema that each declaration came from, by its name here.
    pub origins: BTreeMap<String, SchemaId>,
    /// Sorted by name.
    pub entities: Vec<Entity>,
    /// The named types, sorted by name, then the anonymous ones.
    pub types: Vec<Type>,
    /// The attributes of all entities.
    pub attributes: Vec<Attribute>,
    /// The names of attributes and enumeration items: sorted, each once.
    pub symbols: Vec<String>,
    /// Functions and procedures, nested ones too.
    pub functions: Vec<Function>,
    /// Constants, those of functions and rules too.
    pub constants: Vec<Constant>,
    /// Global rules, sorted by name.
    pub rules: Vec<GlobalRule>,
}
