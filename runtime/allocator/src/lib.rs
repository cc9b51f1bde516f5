//! The memory allocator of the `stepwright` command. The library leaves that choice to its user.
//!
//! A check of a file of a megabyte is over in milliseconds, and with glibc's allocator a fifth of
//! them go to faults of small pages and to `malloc`. mimalloc, with large pages or without, is no
//! faster on such runs. Outside Linux, this is the system's allocator.

#[cfg(target_os = "linux")]
mod pages;
#[cfg(target_os = "linux")]
mod region;

#[cfg(not(target_os = "linux"))]
pub use std::alloc::System as Allocator;

#[cfg(target_os = "linux")]
pub use region::Allocator;
