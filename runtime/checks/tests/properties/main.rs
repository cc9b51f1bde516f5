//! Units, shapes, assemblies, validation properties and supplemental geometry.

mod assemblies;
mod corpus;
mod external;
mod fixture;
mod grading;
mod products;
mod shapes;
mod structure;
mod supplemental;
mod units;
