//! Exact geometry, read from Part 21 text and held against closed forms.

mod bad_data;
mod corpus;
mod curves;
mod elementary;
mod exact;
mod exporters;
mod far_sides;
mod freeform;
mod queries;
mod sheets;
mod tessellated;
mod writer;
