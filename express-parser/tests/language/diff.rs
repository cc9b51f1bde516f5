//! What each kind of change breaks.

use stepwright_express::inspect::{Action, Change, diff};

use crate::{clean, in_schema};

const OLD: &str = "
TYPE hue = ENUMERATION OF (red, teal); END_TYPE;
TYPE size = REAL; WHERE big : SELF > 0; END_TYPE;
TYPE choice = SELECT (bolt, nut, size); END_TYPE;
ENTITY part SUPERTYPE OF (ONEOF (bolt, nut));
  name : STRING(8); mass : OPTIONAL REAL;
UNIQUE by_name : name;
END_ENTITY;
ENTITY bolt SUBTYPE OF (part); mate : nut; END_ENTITY;
ENTITY nut SUBTYPE OF (part); marks : LIST [1:3] OF hue; END_ENTITY;
ENTITY pin SUBTYPE OF (part); WHERE odd : f(SELF) AND ('S.PIN' IN TYPEOF(SELF)); END_ENTITY;
FUNCTION f(p : part) : BOOLEAN; RETURN (p.name <> ''); END_FUNCTION;
RULE few FOR (pin); WHERE SIZEOF(QUERY(p <* pin | f(p))) < 9; END_RULE;";

/// Asserts the changes that replacing `old` by `new` makes, each as `sign name breaks`.
#[track_caller]
fn replacing(old: &str, new: &str, expected: &[&str]) {
    assert!(OLD.contains(old));
    let line = |change: &Change| {
        let sign = match change.action {
            Action::Added => '+',
            Action::Removed => '-',
            Action::Changed => '~',
        };
        let files = if change.breaks_files { " files" } else { "" };
        format!(
            "{sign} {}{files}{}",
            change.name,
            if change.breaks_rust { " rust" } else { "" }
        )
    };
    let changes = diff(
        &clean(&in_schema(OLD)),
        &clean(&in_schema(&OLD.replace(old, new))),
    );
    assert_eq!(changes.iter().map(line).collect::<Vec<_>>(), expected);
}

#[test]
fn spelling_is_no_change() {
    replacing(
        "f(SELF) AND ('S.PIN' IN",
        "(F(self)) (* both *) and (('S.' + 'PIN') IN",
        &[],
    );
    replacing("QUERY(p <* pin | f(p))", "QUERY(q <* pin | f(q))", &[]);
    replacing("ONEOF (bolt, nut)", "ONEOF (nut, bolt) ANDOR pin", &[]);
}

#[test]
fn entities() {
    replacing(
        "ENTITY bolt",
        "ENTITY cap; a : REAL; END_ENTITY; ENTITY bolt",
        &["+ cap"],
    );
    replacing(
        "nut",
        "ring",
        &[
            "- nut files rust",
            "~ part",
            "+ ring",
            "~ bolt.mate files rust",
            "- choice.nut files rust",
            "+ choice.ring rust",
        ],
    );
    replacing(
        "part SUPERTYPE",
        "part ABSTRACT SUPERTYPE",
        &["~ part files"],
    );
    replacing(
        "ONEOF (bolt, nut)",
        "ONEOF (bolt, nut, pin)",
        &["~ part files"],
    );
    replacing("ONEOF (bolt, nut)", "bolt ANDOR nut", &["~ part"]);
    replacing(
        "pin SUBTYPE OF (part)",
        "pin SUBTYPE OF (nut)",
        &["~ pin files", "~ pin files rust"],
    );
    replacing(
        "name : STRING(8); mass : OPTIONAL REAL;",
        "mass : OPTIONAL REAL; name : STRING(8);",
        &["~ part files"],
    );
}

#[test]
fn attributes() {
    replacing(
        "mate : nut;",
        "mate : nut; pitch : OPTIONAL REAL;",
        &["+ bolt.pitch files rust"],
    );
    replacing("mate : nut;", "", &["- bolt.mate files rust"]);
    replacing(
        "mate : nut;",
        "mate : nut; DERIVE pitch : REAL := 1;",
        &["+ bolt.pitch"],
    );
    replacing(
        "mate : nut;",
        "mate : nut; DERIVE SELF\\part.mass : REAL := 1;",
        &["+ bolt.mass files rust"],
    );
    replacing(
        "OF hue;",
        "OF hue; INVERSE on : SET OF bolt FOR mate;",
        &["+ nut.on"],
    );
    replacing(
        "OF hue;",
        "OF hue; INVERSE on : bolt FOR mate;",
        &["+ nut.on files"],
    );
    replacing("OPTIONAL REAL", "REAL", &["~ part.mass files rust"]);
    replacing("mate : nut", "mate : OPTIONAL nut", &["~ bolt.mate rust"]);
}

#[test]
fn a_wider_type_keeps_files_valid() {
    replacing("mate : nut", "mate : part", &["~ bolt.mate rust"]);
    replacing("mate : nut", "mate : choice", &["~ bolt.mate rust"]);
    replacing("mate : nut", "mate : pin", &["~ bolt.mate files rust"]);
    replacing(
        "OPTIONAL REAL",
        "OPTIONAL size",
        &["~ part.mass files rust"],
    );
    replacing("STRING(8)", "STRING", &["~ part.name"]);
    replacing("STRING(8)", "STRING(4)", &["~ part.name files"]);
    replacing("LIST [1:3]", "BAG [0:?]", &["~ nut.marks"]);
    replacing("LIST [1:3]", "SET [1:3]", &["~ nut.marks files"]);
}

#[test]
fn members_and_items() {
    replacing(
        "(red, teal)",
        "(red, blue)",
        &["+ hue.blue rust", "- hue.teal files rust"],
    );
    replacing(
        "(bolt, nut, size)",
        "(part)",
        &[
            "- choice.bolt rust",
            "- choice.nut rust",
            "+ choice.part rust",
            "- choice.size files rust",
        ],
    );
    replacing("size = REAL", "size = INTEGER", &["~ size files rust"]);
}

#[test]
fn rules_and_functions() {
    replacing(
        "big : SELF > 0",
        "huge : SELF > 9",
        &["- size.big", "+ size.huge files"],
    );
    replacing(
        "by_name : name",
        "by_name : name, mass",
        &["~ part.by_name files"],
    );
    replacing("< 9", "< 8", &["~ few.wr1 files"]);
    replacing("<> ''", "<> ' '", &["~ f files"]);
}
