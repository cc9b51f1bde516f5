// Written by `cargo xtask editions`.

//! STEP AP242 in Rust: Managed model-based 3D engineering, edition 4.
//!
//! ```no_run
//! use stepwright_ap242e4::{DICTIONARY, Product};
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::open("part.stp")?;
//! let model = Model::bind(&store, &DICTIONARY);
//! for product in model.all::<Product>() {
//!     println!("line {}: {}", product.line(), product.name()?);
//! }
//! for finding in model.check_structure().findings() {
//!     println!("{}: {}", finding.code, finding.message);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | feature | gives |
//! |---|---|
//! | `types` (default) | a type for each entity and TYPE, and the `owned` forms for writing |
//! | `traits` | `Debug`, `PartialEq` and the like on those types |
//! | `typed` | the `typed` forms, whose references carry their entity type; `TryFrom` from views to forms |
//! | `rules` | `PROGRAM` for `stepwright_rules::check`, `check` for one instance, derived attributes |
//!
//! The code is generated at build time from ISO's text, which this crate does not hold. If
//! `DICTIONARY` is not found, the text was not at hand: run `stepwright schema fetch ap242e4`, or
//! put `ap242e4.exp` in a folder of `STEPWRIGHT_SCHEMA_PATH`, and build again.

include!(concat!(env!("OUT_DIR"), "/edition.rs"));
