//! Validation properties, PMI and supplemental geometry of STEP files.
