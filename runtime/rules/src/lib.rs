//! EXPRESS values, built-ins and the engine that runs a schema's rules.
