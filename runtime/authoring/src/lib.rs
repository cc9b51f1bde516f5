//! Writes validation properties ([`stamp`]) and PMI ([`annotate`]) into STEP files.
//!
//! Each gives a document that edits the file it was made from: an instance that it has no reason
//! to touch keeps its text. Nothing here writes to disk or checks the result; the methods of
//! `stepwright::StepFile` with the same names do both.
//!
//! ```no_run
//! use stepwright_checks::Context;
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::open("bracket.stp")?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! let stamped = stepwright_authoring::stamp::stamp(&Context::new(&model), None)?;
//! println!("{} values were added", stamped.properties);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod annotate;
pub mod stamp;
