//! What the structure checks have reported does not fail again in the rules.

use stepwright_model::Model;

use crate::{codes, outcome, program, store};

const SCHEMA: &str = "
    ENTITY point; name : STRING; x : REAL; INVERSE owners : SET [1:?] OF holder FOR held;
    WHERE named : EXISTS(name); positive : x > 0; END_ENTITY;
    ENTITY holder; held : point; WHERE typed : 'S.POINT' IN TYPEOF(held); END_ENTITY;";

#[test]
fn only_the_rules_that_read_the_faulty_attribute_are_held_back() {
    let outcome = outcome(SCHEMA, "#1=POINT($,-1.); #2=HOLDER(#1);");
    assert_eq!(codes(&outcome), ["point.positive #1"]);
    assert_eq!(outcome.blocked, 1);
    let blocked = &outcome.blocked_rules[0];
    assert_eq!((blocked.code, blocked.instance), ("point.named", Some(1)));
}

#[test]
fn an_unknown_or_damaged_instance_fails_neither_its_users_nor_what_it_uses() {
    for broken in ["#2=CLAMP(#1);", "#2=HOLDER(#1,,);", "#2=HOLDER(#1,3);"] {
        let outcome = outcome(
            SCHEMA,
            &format!("#1=POINT('',1.);\n{broken}\n#3=HOLDER(#4);\n#4=SPOT();"),
        );
        assert_eq!(codes(&outcome), [""; 0], "{broken}");
        assert!(outcome.blocked >= 2, "{broken}");
    }
}

fn structure_findings(declarations: &str, data: &str) -> Vec<String> {
    let store = store(data);
    let structure = Model::bind(&store, program(declarations).dictionary()).check_structure();
    structure
        .findings()
        .iter()
        .map(ToString::to_string)
        .collect()
}

#[test]
fn a_user_defined_instance_is_legal_but_is_of_no_entity() {
    let found = structure_findings(SCHEMA, "#1=!NOTE('a'); #2=HOLDER(#1);");
    assert!(
        found[0].starts_with("error structure.attribute_type at #2"),
        "{found:?}"
    );
    assert!(
        found[1].starts_with("warning structure.user_defined at #1"),
        "{found:?}"
    );
}

#[test]
fn a_decimal_comma_is_named_as_the_cause_of_too_many_values() {
    let schema = "ENTITY e; n, m : INTEGER; r : REAL; row : LIST [1:2] OF REAL; END_ENTITY;";
    for (values, is_comma) in [
        ("1,2,0,5,(1.)", true),
        ("1,2,0.5,(1,5,-2,25E-1)", true),
        ("1,2,0.5,(1.),7", false),
        ("1,2,0.5,(1.,2.,3.)", false),
    ] {
        let found = structure_findings(schema, &format!("#1=E({values});"));
        assert_eq!(
            found[0].contains("comma for a decimal point"),
            is_comma,
            "{found:?}"
        );
    }
}

#[test]
fn a_sound_instance_beside_them_still_fails() {
    let outcome = outcome(SCHEMA, "#1=POINT('',1.); #2=SPOT();");
    assert_eq!(codes(&outcome), ["point.owners #1"]);
}
