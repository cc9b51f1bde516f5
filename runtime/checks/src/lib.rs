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

mod codes;
pub mod compare;
mod grade;
mod material;
pub mod pmi;
mod practice;
pub mod properties;
pub mod shape;
pub mod supplemental;

pub use grade::{Level, Property, Value};
pub use stepwright_product::{
    Assembly, Band, Context, Grade, Options, Part, PartId, PlacedItem, Protocol, Reason,
    Thresholds, assembly, is_named, measure, units,
};
