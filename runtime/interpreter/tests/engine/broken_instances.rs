//! What the structure checks have reported does not fail again in the rules.

use crate::{codes, outcome};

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

#[test]
fn a_sound_instance_beside_them_still_fails() {
    let outcome = outcome(SCHEMA, "#1=POINT('',1.); #2=SPOT();");
    assert_eq!(codes(&outcome), ["point.owners #1"]);
}
