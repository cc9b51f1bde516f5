//! End-to-end tests of `check`, its reports and the schema store.

#[path = "../support/mod.rs"]
mod support;

use support::stepwright;

#[test]
fn a_wrong_call_exits_with_2() {
    let run = stepwright!("inspect").exits(2);
    assert!(run.stderr.contains("Usage"));
}
