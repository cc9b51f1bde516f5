//! Each fault gives one diagnostic, at its place.

use crate::{compiled, in_schema, reports};

#[track_caller]
fn each(cases: &[(&str, &str)]) {
    cases
        .iter()
        .for_each(|(declarations, start)| reports(&in_schema(declarations), start));
}

#[track_caller]
fn each_rule(cases: &[(&str, &str)]) {
    for (rule, start) in cases {
        let declarations = format!(
            "TYPE hue = ENUMERATION OF (red, teal); END_TYPE; TYPE alarm = ENUMERATION OF (red); END_TYPE;
             TYPE either = SELECT (e, hue); END_TYPE;
             ENTITY other; foreign : REAL; END_ENTITY;
             FUNCTION f(x : GENERIC) : BOOLEAN; RETURN (TRUE); END_FUNCTION;
             ENTITY e; n : INTEGER; next : e; any : either; WHERE {rule}; END_ENTITY;"
        );
        reports(&in_schema(&declarations), start);
    }
}

#[test]
fn a_diagnostic_shows_its_source_line() {
    let compilation =
        compiled("SCHEMA s;\r\nENTITY e;\r\n\t(* é *) a : RAEL;\r\nEND_ENTITY; END_SCHEMA;");
    let expected = "\
error[express.undeclared]: `rael` is not declared
 --> test.exp:3:14
  |
3 |  (* é *) a : RAEL;
  |              ^^^^";
    assert_eq!(compilation.diagnostics[0].to_string(), expected);
}

#[test]
fn text_that_is_not_express() {
    reports(
        "§",
        "error[syntax]: expected SCHEMA, found the end of the file",
    );
    reports(
        "§ISO-10303-21;",
        "error[syntax]: expected SCHEMA, found `ISO`",
    );
    reports(
        "§\0\0",
        "error[syntax]: expected SCHEMA, found the character U+0000",
    );
    reports(
        "SCHEMA s; §",
        "error[syntax]: expected END_SCHEMA or a declaration, found the end",
    );
    reports(
        "SCHEMA s; END_SCHEMA; §junk",
        "error[syntax]: expected SCHEMA or the end of the file",
    );
}

#[test]
fn syntax_errors() {
    each(&[
        (
            "ENTITY e; a : REAL\n§END_ENTITY;",
            "error[syntax]: expected `;`, found `END_ENTITY`",
        ),
        (
            "ENTITY e; a §REAL; END_ENTITY;",
            "error[syntax]: expected `:`, found `REAL`",
        ),
        (
            "ENTITY e; a : §; END_ENTITY;",
            "error[syntax]: expected OPTIONAL or a type",
        ),
        (
            "ENTITY e; §(* (* *) END_ENTITY;",
            "error[syntax]: this remark is never closed",
        ),
        (
            "ENTITY §select; END_ENTITY;",
            "error[syntax]: `select` is a reserved word",
        ),
        (
            "FUNCTION f : REAL; IF TRUE THEN RETURN (1); §END_FUNCTION;",
            "error[syntax]: expected ELSE",
        ),
        (
            "FUNCTION f(§VAR x : REAL) : REAL; RETURN (x); END_FUNCTION;",
            "error[syntax]: only a procedure",
        ),
    ]);
    each_rule(&[
        ("n > §", "error[syntax]: expected an expression, found `;`"),
        ("(n > 1§", "error[syntax]: expected `)`"),
        ("f(§'open)", "error[syntax]: this string is never closed"),
        (
            "0 < n §< 2",
            "error[syntax]: comparisons and `**` do not chain",
        ),
        ("§{0 > n > 2}", "error[syntax]: an interval has the form"),
        (
            "n < §99999999999999999999",
            "error[syntax]: this number does not fit",
        ),
        (
            "f(§\"0000D800\")",
            "error[syntax]: `0000D800` is not a character",
        ),
    ]);
}

#[test]
fn faulty_declarations() {
    each(&[
        (
            "ENTITY e; END_ENTITY; TYPE §E = REAL; END_TYPE;",
            "error[duplicate]",
        ),
        ("ENTITY e; a, §a : REAL; END_ENTITY;", "error[duplicate]"),
        (
            "ENTITY e; WHERE w : TRUE; §w : TRUE; END_ENTITY;",
            "warning[duplicate]",
        ),
        (
            "ENTITY e SUBTYPE OF (§gone); WHERE inherited > 0; END_ENTITY;",
            "error[undeclared]",
        ),
        (
            "TYPE t = SELECT (§gone); END_TYPE; ENTITY e; a : t; WHERE a.b > 0; END_ENTITY; ENTITY f; b : REAL; END_ENTITY;",
            "error[undeclared]",
        ),
        (
            "TYPE t = REAL; END_TYPE; ENTITY e SUBTYPE OF (§t); END_ENTITY;",
            "error[misuse]: `t` is not an entity",
        ),
        (
            "ENTITY e SUPERTYPE OF (§f); END_ENTITY; ENTITY f; END_ENTITY;",
            "warning[misuse]: `f` is not a subtype",
        ),
        (
            "ENTITY e; a : REAL; END_ENTITY; ENTITY f; SELF\\§e.a : REAL; END_ENTITY;",
            "error[misuse]: `e` is not a supertype",
        ),
        (
            "ENTITY e; a : REAL; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\\e.§a : STRING; END_ENTITY;",
            "warning[type_mismatch]",
        ),
        (
            "ENTITY e; UNIQUE §gone; END_ENTITY;",
            "error[unknown_attribute]",
        ),
        (
            "ENTITY e; a : e; INVERSE §i : LIST OF e FOR a; END_ENTITY;",
            "error[misuse]",
        ),
        (
            "ENTITY e; a : REAL; INVERSE i : e FOR §a; END_ENTITY;",
            "warning[type_mismatch]: `a` never refers",
        ),
        ("TYPE t = STRING(§0); END_TYPE;", "error[misuse]"),
        (
            "TYPE t = ENUMERATION OF (a); END_TYPE; TYPE u = ENUMERATION BASED_ON §t WITH (b); END_TYPE;",
            "error[misuse]",
        ),
        (
            "TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE; TYPE r = REAL; END_TYPE; TYPE u = SELECT BASED_ON t WITH (§r); END_TYPE;",
            "error[misuse]",
        ),
        (
            "TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT (§u); END_TYPE; TYPE r = REAL; END_TYPE; TYPE u = SELECT (r); END_TYPE;",
            "warning[misuse]",
        ),
    ]);
    crate::clean(&in_schema(
        "TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT (u); END_TYPE; TYPE u = SELECT (e); END_TYPE; ENTITY e; END_ENTITY;",
    ));
}

#[test]
fn cycles() {
    each(&[
        (
            "ENTITY §a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
            "error[cycle]: `a` is its own supertype: a -> b -> a",
        ),
        (
            "TYPE §a = b; END_TYPE; TYPE b = a; END_TYPE;",
            "error[cycle]",
        ),
        ("TYPE §a = LIST OF SET OF a; END_TYPE;", "error[cycle]"),
        (
            "TYPE §a = SELECT (b); END_TYPE; TYPE b = SELECT (a); END_TYPE;",
            "warning[cycle]",
        ),
        (
            "TYPE §a = EXTENSIBLE SELECT BASED_ON a; END_TYPE;",
            "error[cycle]",
        ),
        (
            "CONSTANT §a : REAL := b; b : REAL := a + 1; END_CONSTANT;",
            "error[cycle]",
        ),
    ]);
    crate::clean(&in_schema(
        "TYPE tree = SELECT (leaf, branch); END_TYPE; TYPE leaf = REAL; END_TYPE; TYPE branch = LIST OF tree; END_TYPE;",
    ));
}

#[test]
fn faulty_expressions() {
    each_rule(&[
        ("§gone.a > 0", "error[undeclared]"),
        ("§gone(n)", "error[undeclared]"),
        ("f(hue.§gone)", "error[undeclared]: `hue` has no item"),
        ("f(§hue)", "error[misuse]: `hue` is not a value"),
        ("next.§gone > 0", "error[unknown_attribute]"),
        ("any.§gone > 0", "warning[unknown_attribute]"),
        (
            "any.§foreign > 0",
            "warning[unknown_attribute]: `either` has no attribute",
        ),
        (
            "next\\§other.foreign > 0",
            "warning[type_mismatch]: `e` is never a `other`",
        ),
        (
            "§f(1, 2)",
            "warning[argument_count]: `f` takes 1 argument, not 2",
        ),
        ("f(§NVL(n))", "warning[argument_count]"),
        ("f(§other())", "warning[argument_count]"),
        ("f(§red) AND (any = red)", "warning[ambiguous]"),
        (
            "§n + 1",
            "warning[type_mismatch]: this is a number, where a logical is needed",
        ),
        ("§n = 'one'", "warning[type_mismatch]"),
        ("f(§other)", "warning[misuse]"),
    ]);
}

#[test]
fn strings_that_name_nothing() {
    each_rule(&[
        (
            "§'S.' + 'GONE' IN TYPEOF(next)",
            "warning[type_string]: 'S.GONE' names no type",
        ),
        (
            "SIZEOF(TYPEOF(n) * ['REAL', 'S.E', §'T.E']) = 1",
            "warning[type_string]",
        ),
        (
            "§'S.other' IN TYPEOF(next)",
            "warning[type_string]: 'S.other' is not in upper case",
        ),
        ("f(USEDIN(SELF, §'S.E.GONE'))", "warning[role_string]"),
        (
            "f(USEDIN(SELF, §'S.E')) AND f(USEDIN(SELF, ''))",
            "warning[role_string]",
        ),
        ("§'S.GONE.NEXT' IN ROLESOF(SELF)", "warning[role_string]"),
    ]);
}

#[test]
fn faulty_statements() {
    let cases = [
        ("§ESCAPE;", "error[misuse]"),
        ("§RETURN;", "error[misuse]"),
        ("RETURN (§SELF);", "error[misuse]"),
        ("§c := 1;", "error[misuse]: only a variable"),
        ("§gone := 1;", "error[undeclared]"),
        ("p(§1);", "error[misuse]: only a variable"),
        ("§f(x);", "error[misuse]: `f` is not a procedure"),
        ("§INSERT(x);", "error[argument_count]"),
        (
            "REPEAT i := 1 TO 2; END_REPEAT; RETURN (§i);",
            "error[undeclared]",
        ),
        ("LOCAL §x : REAL; END_LOCAL;", "error[duplicate]"),
        (
            "FUNCTION §g : REAL; x := 1; RETURN (x); END_FUNCTION;",
            "warning[misuse]",
        ),
    ];
    for (statements, start) in cases {
        let declarations = format!(
            "CONSTANT c : REAL := 1; END_CONSTANT; PROCEDURE p(VAR x : REAL); END_PROCEDURE;
             FUNCTION f(x : REAL) : REAL; {statements} END_FUNCTION;"
        );
        reports(&in_schema(&declarations), start);
    }
}
