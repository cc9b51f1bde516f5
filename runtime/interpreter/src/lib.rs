//! Runs the rules of an EXPRESS schema that is given at run time.
//!
//! [`load`] compiles a schema's text to a program, and keeps the result in a cache. [`explain`]
//! says why a rule is broken, for compiled programs too.
//!
//! The invariant: the interpreter has no semantics of its own. It walks the plan that the code
//! generator compiles, and calls the same runtime, so both give the same findings.
//!
//! ```
//! use stepwright_interpreter::{Source, load};
//! use stepwright_model::{Model, Store};
//! use stepwright_rules::{Options, check};
//!
//! let schema = "SCHEMA shop;
//!     ENTITY bolt; size : REAL; WHERE positive : size > 0; END_ENTITY;
//!     END_SCHEMA;";
//! let program = load(&[Source::new("shop.exp", schema)], None)?;
//!
//! let store = Store::read(
//!     "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1');
//!      FILE_NAME('','',(''),(''),'','',''); FILE_SCHEMA(('SHOP')); ENDSEC;
//!      DATA; #1=BOLT(-8.); ENDSEC; END-ISO-10303-21;",
//! )?;
//! let model = Model::bind(&store, program.dictionary());
//! let outcome = check(&model, program, &model.check_structure(), &Options::default());
//! assert_eq!(outcome.findings[0].code, "bolt.positive");
//!
//! let why = stepwright_interpreter::explain(&model, program, &outcome.findings[0]);
//! assert_eq!(why, ["SELF.size > 0 is FALSE", "SELF.size is -8.0"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cache;
mod dictionary;
mod explain;
mod image;
mod load;
mod machine;
mod operation;
mod trail;

pub use explain::explain;
pub use load::{LoadError, load, load_pinned};
pub use stepwright_express::Source;
