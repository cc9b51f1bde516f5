//! Writes validation properties and PMI into STEP files.
