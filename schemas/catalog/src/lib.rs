//! The known editions of the STEP application protocols, and where their schemas are found.
