//! Generates Rust types and rule checkers from EXPRESS schemas.
