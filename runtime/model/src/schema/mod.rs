//! Binds a schema to a store.
