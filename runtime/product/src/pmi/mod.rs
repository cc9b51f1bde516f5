//! Product and manufacturing information: dimensions, tolerances, datums and their presentation.
//!
//! [`read`](read()) gives one [`Pmi`] model, whether the file has the form of AP203e2 and AP214, of
//! AP242 or of AP224. [`graphics`](graphics()) gives the lines and triangles of one annotation.

mod fits;
#[doc(hidden)]
pub mod graphics;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod multimap;
#[doc(hidden)]
pub mod parameters;
#[doc(hidden)]
pub mod read;
mod symbols;
mod text;

pub use graphics::graphics;
pub use model::*;
pub use read::read;
