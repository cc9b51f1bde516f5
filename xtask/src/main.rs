//! Chores of the stepwright workspace.

fn main() {}
