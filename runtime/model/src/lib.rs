//! Reads, holds and writes STEP (ISO 10303-21) files.

mod finding;

pub use finding::{Check, CodeInfo, Finding, Severity};
