//! STEP items as geometry.
