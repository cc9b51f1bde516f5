//! Rules that cannot be decided are counted and reported, and never passed.

use stepwright_rules::{Options, Outcome};

use crate::{codes, outcome, program, run, store};

fn tight() -> Options {
    let mut options = Options::default();
    options.max_steps = 10_000;
    options.max_values = 10_000;
    options
}

fn reasons(outcome: &Outcome) -> Vec<&'static str> {
    outcome.unevaluated.iter().map(|rule| rule.reason).collect()
}

#[test]
fn an_endless_loop_is_a_finding_and_is_not_tried_on_every_instance() {
    let program = program(
        "ENTITY e; n : INTEGER; WHERE ends : spin(n); END_ENTITY;
         FUNCTION spin(n : INTEGER) : BOOLEAN;
           REPEAT WHILE n > 2500; ; END_REPEAT; RETURN(TRUE);
         END_FUNCTION;",
    );
    let store = store(
        &(1..=5000)
            .map(|n| format!("#{n}=E({n});"))
            .collect::<String>(),
    );
    let outcomes = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| run(program, &store, &tight()))
    });
    assert_eq!(outcomes[0], outcomes[1]);
    assert_eq!(codes(&outcomes[0]), ["rules.limit #2501"]);
    assert_eq!(
        (outcomes[0].evaluated, outcomes[0].unevaluated.len()),
        (2500, 2500)
    );
}

#[test]
fn a_cycle_of_references_ends_in_a_finding() {
    let outcome = outcome(
        "ENTITY link; next : OPTIONAL link; DERIVE depth : INTEGER := 1 + NVL(next.depth, 0);
         WHERE shallow : depth < 10; END_ENTITY;",
        "#1=LINK(#2); #2=LINK(#1); #3=LINK($);",
    );
    assert_eq!(codes(&outcome), ["rules.limit #1", "rules.limit #2"]);
    assert_eq!(outcome.evaluated, 1);
    assert!(reasons(&outcome)[0].contains("recursion"));
}

#[test]
fn growth_without_end_stops_at_a_limit() {
    for (ty, start, growth) in [
        ("LIST OF INTEGER", "[1]", "x + x"),
        ("LIST OF INTEGER", "[1]", "[0 : 1000000000000]"),
        ("STRING", "'a'", "x + x"),
    ] {
        let program = program(&format!(
            "ENTITY e; WHERE grows; END_ENTITY;
             FUNCTION grows : BOOLEAN; LOCAL x : {ty} := {start}; END_LOCAL;
               REPEAT i := 1 TO 100; x := {growth}; END_REPEAT; RETURN(TRUE);
             END_FUNCTION;"
        ));
        let outcome = run(program, &store("#1=E();"), &tight());
        assert_eq!(codes(&outcome), ["rules.limit #1"], "{growth}");
        assert_eq!(outcome.evaluated, 0);
    }
}

#[test]
fn deeply_nested_values_do_not_overflow_the_stack() {
    let outcome = outcome(
        "ENTITY e; WHERE nested = nested; END_ENTITY;
         FUNCTION nested : LIST OF GENERIC; LOCAL x : LIST OF GENERIC := []; END_LOCAL;
           REPEAT i := 1 TO 200000; x := [x]; END_REPEAT; RETURN(x);
         END_FUNCTION;",
        "#1=E();",
    );
    assert_eq!(codes(&outcome), ["rules.limit #1"]);
}

#[test]
fn an_arithmetic_error_leaves_the_rule_unevaluated() {
    let outcome = outcome(
        "ENTITY e; x : REAL; WHERE a : 1 / x > 0; b : SQRT(x - 1) > 0; c : (x = 0) OR (1 / x > 0);
         END_ENTITY;",
        "#1=E(0.);",
    );
    assert_eq!(codes(&outcome), [""; 0]);
    assert_eq!(outcome.evaluated, 1);
    assert!(reasons(&outcome)[0].contains("divides by zero"));
    assert!(reasons(&outcome)[1].contains("domain"));
}
