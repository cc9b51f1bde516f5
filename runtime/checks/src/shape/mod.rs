//! Exact and tessellated geometry.

pub use stepwright_product::shape::*;
