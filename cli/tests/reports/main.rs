//! End-to-end tests of `check`, its reports and the schema store.

#[path = "../support/mod.rs"]
mod support;

mod baselines;
mod batches;
mod corpus;
mod formats;
mod page;
mod schemas;
mod settings;
mod terminal;
mod workshop;
