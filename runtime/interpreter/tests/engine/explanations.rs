//! Why a rule failed.

use stepwright_interpreter::explain;
use stepwright_model::Model;
use stepwright_rules::Options;

use crate::{program, run, store};

fn lines(declarations: &str, data: &str) -> Vec<String> {
    let (program, store) = (program(declarations), store(data));
    let outcome = run(program, &store, &Options::default());
    explain(
        &Model::bind(&store, program.dictionary()),
        program,
        &outcome.findings[0],
    )
}

#[test]
fn only_the_false_side_of_an_and_is_shown() {
    let schema = "ENTITY e; a : INTEGER; b : STRING; WHERE (a > 0) AND (b = 'x'); END_ENTITY;";
    assert_eq!(
        lines(schema, "#1=E(1,'y');"),
        ["SELF.b = 'x' is FALSE", "SELF.b is 'y'"]
    );
}

#[test]
fn a_query_names_its_first_offending_member() {
    let schema = "ENTITY item; END_ENTITY; ENTITY bolt SUBTYPE OF (item); END_ENTITY;
        ENTITY box; items : SET OF item;
        WHERE SIZEOF(QUERY(i <* items | NOT ('S.BOLT' IN TYPEOF(i)))) = 0; END_ENTITY;";
    assert_eq!(
        lines(schema, "#1=BOLT(); #2=ITEM(); #3=BOX((#1,#2));")[1..],
        [
            "the query selects 1 of 2, first i = #2 ITEM",
            "i is #2 ITEM, which is not of the type 'BOLT'"
        ]
    );
}

#[test]
fn a_type_rule_shows_the_value_that_breaks_it() {
    let schema =
        "TYPE size = REAL; WHERE SELF > 0; END_TYPE; ENTITY e; sizes : LIST OF size; END_ENTITY;";
    assert_eq!(
        lines(schema, "#1=E((1.,-2.5));"),
        ["SELF > 0 is FALSE", "SELF is -2.5"]
    );
}

#[test]
fn a_global_rule_that_sets_a_flag_shows_where_it_did() {
    let schema = "ENTITY e; n : INTEGER; END_ENTITY;
        RULE r FOR (e); LOCAL pass : BOOLEAN := TRUE; END_LOCAL;
          REPEAT i := 1 TO SIZEOF(e); IF e[i].n > 5 THEN pass := FALSE; END_IF; END_REPEAT;
        WHERE pass; END_RULE;";
    assert_eq!(
        lines(schema, "#1=E(1); #2=E(7); #3=E(9);"),
        [
            "pass is FALSE",
            "e[i].n > 5 is TRUE",
            "e[i].n is 7, where e[i] is #2 E"
        ]
    );
}

#[test]
fn a_function_shows_the_test_that_made_it_return_false() {
    let schema = "ENTITY e; n : INTEGER; WHERE small(SELF); END_ENTITY;
        FUNCTION small(x : e) : BOOLEAN; IF x.n > 5 THEN RETURN(FALSE); END_IF; RETURN(TRUE); END_FUNCTION;";
    assert_eq!(
        lines(schema, "#1=E(7);"),
        [
            "small(SELF) is FALSE",
            "SELF is #1 E",
            "in small: x.n > 5 is TRUE",
            "in small: x.n is 7"
        ]
    );
}
