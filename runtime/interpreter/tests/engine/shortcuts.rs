//! The optimisations give what a literal evaluation would, at a cost that grows with the file.

use stepwright_rules::Options;

use crate::{codes, outcome, program, run, store};

/// The steps that all rules take on `count` copies of some instances, numbered `{n}`.
fn steps(declarations: &str, instances: &str, count: usize) -> u64 {
    let copies = (1..=count).map(|n| instances.replace("{n}", &n.to_string()));
    let mut options = Options::default();
    options.timings = true;
    let outcome = run(
        program(declarations),
        &store(&copies.collect::<String>()),
        &options,
    );
    assert_eq!(codes(&outcome), [""; 0]);
    outcome.timings.iter().map(|timing| timing.steps).sum()
}

fn assert_linear(declarations: &str, instances: &str) {
    let (few, many) = (
        steps(declarations, instances, 100),
        steps(declarations, instances, 1000),
    );
    assert!(few > 0 && many <= 12 * few, "{few} steps grew to {many}");
}

const JOIN: &str = "
    ENTITY a; END_ENTITY; ENTITY b; first : a; rest : SET OF a; END_ENTITY;
    RULE used FOR (a, b); WHERE
      same : SIZEOF(QUERY(x <* a | SIZEOF(QUERY(y <* b | y.first :=: x)) <> 1)) = 0;
      member : SIZEOF(QUERY(x <* a | SIZEOF(QUERY(y <* b | x IN y.rest)) <> 1)) = 0;
      closed : SIZEOF(QUERY(x <* b | NOT (x IN QUERY(y <* b | SIZEOF(y.rest) = 1)))) = 0;
    END_RULE;";

#[test]
fn a_join_of_two_extents_uses_the_reverse_index() {
    assert_linear(JOIN, "#1{n}=A(); #2{n}=B(#1{n},(#1{n}));");
    let outcome = outcome(JOIN, "#1=A(); #2=A(); #3=B(#1,(#1,#2));");
    assert_eq!(codes(&outcome), ["used.closed", "used.same"]);
}

#[test]
fn sets_and_arrays_are_filled_in_place() {
    assert_linear(
        "ENTITY a; END_ENTITY;
         FUNCTION copied(xs : SET OF a) : INTEGER;
           LOCAL seen : SET OF a := []; row : ARRAY [1 : SIZEOF(xs)] OF a; END_LOCAL;
           row := [xs[1] : SIZEOF(xs)];
           REPEAT i := 1 TO SIZEOF(xs); row[i] := xs[i]; seen := seen + row[i] + xs[1]; END_REPEAT;
           RETURN(SIZEOF(seen));
         END_FUNCTION;
         RULE r FOR (a); WHERE copied(a) = SIZEOF(a); END_RULE;",
        "#{n}=A();",
    );
}

#[test]
fn growing_or_changing_a_copy_leaves_the_original() {
    let outcome = outcome(
        "ENTITY e; WHERE differs : copies <> [[1, 2], [1, 2, 3], [1, 2, 4], [9, 2]]; END_ENTITY;
         FUNCTION copies : LIST OF LIST OF INTEGER;
           LOCAL a, b, c, d : LIST OF INTEGER := []; END_LOCAL;
           a := a + 1; a := a + 2; b := a + 3; c := a + 4; d := a; d[1] := 9;
           RETURN([a, b, c, d]);
         END_FUNCTION;",
        "#1=E();",
    );
    assert_eq!(codes(&outcome), ["e.differs #1"]);
}

const BY_SHAPE: &str = "
    ENTITY a; n : INTEGER; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
    ENTITY tag; on : a; END_ENTITY;";

#[test]
fn a_query_that_asks_only_for_types_tries_one_instance_of_each() {
    let schema = format!(
        "{BY_SHAPE} RULE r FOR (a); WHERE
           SIZEOF(QUERY(x <* a | ('S.B' IN TYPEOF(x)) OR (SIZEOF(USEDIN(x, 'S.TAG.ON')) > 0))) = 0;
         END_RULE;"
    );
    assert_eq!(
        steps(&schema, "#{n}=A(1);", 10),
        steps(&schema, "#{n}=A(1);", 1000)
    );
}

#[test]
fn a_query_that_looks_further_tries_them_all() {
    for condition in [
        "x.n = 3",
        "x :=: a[3]",
        "x = a[3]",
        "x IN [a[3]]",
        "SIZEOF([x] * [a[3]]) = 1",
        "SIZEOF(USEDIN(x, '')) = 1",
        "SIZEOF(USEDIN(x, 'S.TAG.ON')) = 1",
        "SIZEOF(ROLESOF(x)) = 1",
        "looped(x) = 3",
    ] {
        let schema = format!(
            "{BY_SHAPE}
             FUNCTION looped(x : a) : INTEGER; REPEAT i := 1 TO 1; RETURN(x.n); END_REPEAT; END_FUNCTION;
             RULE r FOR (a); WHERE
               once : SIZEOF(QUERY(x <* a | {condition})) <> 1;
               third : QUERY(x <* a | {condition}) :<>: [a[3]];
             END_RULE;"
        );
        let outcome = outcome(&schema, "#1=A(1); #2=B(2); #3=A(3); #4=A(4); #5=TAG(#3);");
        assert_eq!(codes(&outcome), ["r.once", "r.third"], "{condition}");
    }
}
