//! Validation properties, PMI and supplemental geometry of STEP files.

mod grade;
pub mod pmi;
pub mod shape;

pub use grade::{Band, Grade, Level, Property, Thresholds, Value};
