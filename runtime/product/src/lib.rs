//! A STEP file as an engineer sees it: units, assemblies, shapes, measures and PMI.
//!
//! This crate reads and measures, and grades nothing: `stepwright-checks` judges what it has
//! read. It is written against the common schema, so it works on AP203, AP214 and AP242 alike,
//! with no ISO schema at hand. All that is worked out about one file is kept in its [`Context`].
//!
//! ```no_run
//! use stepwright_model::{Model, Store};
//! use stepwright_product::{Context, measure};
//!
//! let store = Store::open("bracket.stp")?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! let cx = Context::new(&model);
//!
//! for part in measure::measure(&cx).parts {
//!     println!("{} x {}: {:?} mm³", part.quantity, part.name, part.figures.solids.volume);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(hidden)]
pub mod appearance;
pub mod assembly;
pub mod attributes;
mod context;
#[doc(hidden)]
pub mod defects;
mod external;
#[doc(hidden)]
pub mod faults;
mod header;
pub mod ids;
pub mod info;
#[doc(hidden)]
pub mod items;
#[doc(hidden)]
pub mod material;
pub mod measure;
mod names;
pub mod pmi;
mod reason;
pub mod shape;
#[doc(hidden)]
pub mod snapshot;
pub mod supplemental;
mod thresholds;
pub mod units;

pub use assembly::{Assembly, Part, PartId};
pub use context::{Context, Options, PlacedItem};
#[doc(hidden)]
pub use external::{Referred, fold_files};
pub use header::Protocol;
#[doc(hidden)]
pub use names::first_name;
pub use names::is_named;
pub use reason::Reason;
pub use thresholds::{Band, Grade, Thresholds};
