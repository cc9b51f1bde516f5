//! Writes validation properties and PMI into STEP files.

pub mod annotate;
pub mod stamp;
