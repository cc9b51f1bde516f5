//! End-to-end tests of `check`, its reports and the schema store.

use stepwright_test_support as support;

mod baselines;
mod batches;
mod corpus;
mod formats;
mod page;
mod schemas;
mod settings;
mod terminal;
mod workshop;
