//! Units, assemblies, validation properties and supplemental geometry.

mod assemblies;
mod corpus;
mod external;
mod fixture;
mod grading;
mod structure;
mod supplemental;
mod units;
