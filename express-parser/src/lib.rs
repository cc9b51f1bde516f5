//! Parses EXPRESS (ISO 10303-11) schemas into a resolved, typed IR.

pub mod ir;
