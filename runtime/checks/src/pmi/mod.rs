//! Product and manufacturing information.
