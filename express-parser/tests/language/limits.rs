//! Extreme text gives an error: no overflow of the stack, and no parse that never ends.

use crate::{clean, compiled, in_schema};

fn function(statements: &str) -> String {
    in_schema(&format!(
        "FUNCTION f(x : GENERIC) : GENERIC; {statements} END_FUNCTION;"
    ))
}

fn nested(open: &str, middle: &str, close: &str, depth: usize) -> String {
    [open.repeat(depth), middle.to_owned(), close.repeat(depth)].concat()
}

/// Each construct that can nest or chain, `depth` deep.
fn constructs(depth: usize) -> Vec<String> {
    let expressions = [
        ("(", ")"),
        ("[", "]"),
        ("f(", ")"),
        ("x[", "]"),
        ("QUERY(y <* ", " | y)"),
        ("NOT ", ""),
        ("", " + x"),
        ("", "[1]"),
    ];
    let statements = [
        ("IF x THEN ", " END_IF;"),
        ("BEGIN ", " END;"),
        ("REPEAT; ", " END_REPEAT;"),
        ("FUNCTION g : REAL; ", " END_FUNCTION;"),
    ];
    let mut texts = expressions
        .map(|(open, close)| function(&format!("RETURN ({});", nested(open, "x", close, depth))))
        .to_vec();
    texts.extend(statements.map(|(open, close)| function(&nested(open, ";", close, depth))));
    texts.push(in_schema(&format!(
        "TYPE t = {}; END_TYPE;",
        nested("LIST OF ", "REAL", "", depth)
    )));
    let subtypes =
        (1..depth).map(|level| format!("ENTITY e{level} SUBTYPE OF (e{}); END_ENTITY;", level - 1));
    texts.push(in_schema(&format!(
        "ENTITY e0; END_ENTITY; {}",
        subtypes.collect::<String>()
    )));
    texts
}

#[test]
fn ordinary_depth_is_accepted() {
    constructs(90).iter().for_each(|text| _ = clean(text));
}

#[test]
fn extreme_depth_is_an_error() {
    for text in [300, 50_000].into_iter().flat_map(constructs) {
        let compilation = compiled(&text);
        let [error] = &compilation.diagnostics[..] else {
            panic!("{}: {:?}", &text[..100], compilation.diagnostics)
        };
        assert!(
            error.message.contains("too deeply") || error.message.contains("more than"),
            "{error}"
        );
    }
}

#[test]
fn what_is_never_closed_fails_without_backtracking() {
    for open in [
        "(* ",
        "REPEAT; ",
        "BEGIN; ",
        "IF (x) THEN ",
        "CASE (x) OF 1 : ",
        "x := f(x[QUERY(y <* {",
    ] {
        assert!(
            compiled(&function(&open.repeat(80))).schema.is_none(),
            "{open}"
        );
        assert!(
            compiled(&function(&open.repeat(100_000))).schema.is_none(),
            "{open}"
        );
    }
}

#[test]
fn text_cannot_double_itself() {
    assert!(
        compiled(&function(&format!(
            "RETURN ({});",
            nested("{x < ", "x", " < x}", 60)
        )))
        .schema
        .is_none()
    );
    let constants = (1..80).map(|n| {
        format!(
            "c{n} : INTEGER := c{0} + c{0}; s{n} : STRING := s{0} + s{0};",
            n - 1
        )
    });
    clean(&in_schema(&format!(
        "CONSTANT c0 : INTEGER := 0; s0 : STRING := 'S'; {} END_CONSTANT;
         ENTITY e; a : LIST [0 : c79] OF REAL; WHERE s79 IN TYPEOF(a); END_ENTITY;",
        constants.collect::<String>()
    )));
}
