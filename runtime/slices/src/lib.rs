//! Sorts and parallel maps that are compiled only once.
//!
//! Those of the standard library and of rayon are compiled anew at each use, into about 10 kB of
//! code. These wrap one copy and call through a pointer, which costs nanoseconds for each item.
//! Use the originals where a profile shows that cost.
//!
//! ```
//! use stepwright_slices::Order;
//!
//! let mut names = ["shaft", "nut", "cover"];
//! names.order_by_key(|name| name.len());
//! assert_eq!(names, ["nut", "shaft", "cover"]);
//! ```

mod order;
#[cfg(feature = "parallel")]
pub mod parallel;

pub use order::Order;
