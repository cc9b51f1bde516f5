//! Validation properties, PMI and supplemental geometry of STEP files.
//!
//! The checks are written against the common schema, so they run on AP203, AP214 and AP242
//! alike, with no ISO schema at hand. They share one [`Context`] for each file.
//!
//! ```no_run
//! use stepwright_checks::{Context, Grade, measure, properties};
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::open("bracket.stp")?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! let cx = Context::new(&model);
//!
//! println!("{:?} mm³", measure::measure(&cx).total.solids.volume);
//! for property in properties::check(&cx).properties {
//!     if property.grade != Grade::Green {
//!         println!("#{}: {} is {}", property.instance, property.kind, property.grade.as_str());
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod assembly;
mod codes;
mod context;
mod grade;
mod header;
pub mod measure;
mod names;
pub mod pmi;
pub mod properties;
mod reason;
pub mod shape;
pub mod supplemental;
pub mod units;

pub use assembly::{Assembly, Part, PartId};
pub use context::{Context, Options, PlacedItem};
pub use grade::{Band, Grade, Level, Property, Thresholds, Value};
pub use header::Protocol;
pub use names::is_named;
pub use reason::Reason;

use names::first_name;
