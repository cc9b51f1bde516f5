//! A store seen through a schema: the dictionary, the binding, the structure checks and the
//! runtime side of generated types.

mod binding;
mod decode;
mod dictionary;
mod edit;
mod error;
mod instance;
mod layout;
mod list;
mod model;
mod owned;
mod reference;
mod structure;

pub use decode::{Binary, Decode, Logical, Raw};
pub use dictionary::{
    Aggregate, AggregateKind, AttributeId, AttributeInfo, AttributeKind, Bound, Dictionary,
    EntityId, EntityInfo, SubtypeExpr, SymbolId, TypeId, TypeInfo, TypeKind, Width,
};
pub use edit::Edit;
pub use error::AttributeError;
pub use instance::{Entity, Instance, Schema};
pub use layout::{Field, Layout, Source};
pub use list::{Elements, List};
pub use model::Model;
pub use owned::{Encode, EntityValues, Id, Owned, complex, typed};
pub use reference::{IsA, Ref, Referent};
pub use structure::{CODES, Structure};
