//! The public files.
