//! Generates Rust types and rule checkers from EXPRESS (ISO 10303-11) schemas.
//!
//! The same input always gives the same output, and turning an option on only adds to it, unless
//! the option is about names. Generated code needs the runtime crates of the generator's own version.
//!
//! Given `library.exp` beside `Cargo.toml`:
//!
//! ```text
//! SCHEMA library;
//! ENTITY book;
//!   title : STRING;
//!   pages : INTEGER;
//! WHERE
//!   not_empty : pages > 0;
//! END_ENTITY;
//! END_SCHEMA;
//! ```
//!
//! depend on `stepwright-model` and `stepwright-rules`, make this crate a build dependency, and
//! write a `build.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), stepwright_codegen::Error> {
//!     stepwright_codegen::Config::new().compile(&["library.exp"])
//! }
//! ```
//!
//! The code lands in `OUT_DIR`, named for the schema:
//!
//! ```ignore
//! use stepwright_model::{Model, Store};
//!
//! mod library {
//!     include!(concat!(env!("OUT_DIR"), "/library.rs"));
//! }
//!
//! let store = Store::open("shelf.stp")?;
//! let model = Model::bind(&store, &library::DICTIONARY);
//! for book in model.all::<library::Book>() {
//!     println!("{} has {} pages", book.title()?, book.pages()?);
//!     for finding in library::check(book.instance()).findings {
//!         println!("  it breaks {}", finding.code);
//!     }
//! }
//! ```
//!
//! # What is generated
//!
//! | EXPRESS | Rust |
//! |---|---|
//! | the declarations | `DICTIONARY`, for `Model::bind` |
//! | ENTITY | a `Copy` struct with an accessor for each attribute, and `owned::Name` to write one |
//! | ENTITY, with [`Config::typed_forms`] | `typed::Name`, whose references carry their entity type |
//! | SELECT | an enum of its members, with nested ones flattened |
//! | ENUMERATION | an enum |
//! | any other TYPE | a newtype that dereferences to its value, and prints and compares as it |
//! | rules, DERIVE, functions | `PROGRAM`, for `stepwright_rules::check`; `check`; derived accessors |

mod bindings;
mod config;
#[cfg(feature = "edition")]
pub mod edition;
mod error;
#[cfg(feature = "format")]
mod manifest;
mod modules;
#[cfg(feature = "format")]
mod package;
mod rules;

pub use config::Config;
pub use error::Error;
#[cfg(feature = "format")]
pub use package::{Package, Runtime};

/// The name of the main schema.
fn schema_name(schema: &stepwright_express::ir::Schema) -> &str {
    schema.schemas.first().map_or("schema", String::as_str)
}
