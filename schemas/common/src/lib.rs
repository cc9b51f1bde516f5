//! The entities that AP203, AP214 and AP242 share, as Rust types.
