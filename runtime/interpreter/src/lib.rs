//! Runs the rules of an EXPRESS schema that is given at run time.
