//! USE FROM and REFERENCE FROM.

use stepwright_express::inspect::{Declaration, describe};
use stepwright_express::{Source, compile_each};

use crate::{clean, compiled, reports};

const BASE: &str =
    "SCHEMA base; ENTITY a; END_ENTITY; FUNCTION f : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;\n";

#[test]
fn use_chains_and_reference_does_not() {
    let top = "SCHEMA top; USE FROM middle; ENTITY e; x : §a; END_ENTITY; END_SCHEMA;";
    let schema = clean(&format!(
        "{BASE} SCHEMA middle; USE FROM base; END_SCHEMA; {}",
        top.replace('§', "")
    ));
    assert_eq!(schema.schemas, ["top", "base", "middle"]);
    reports(
        &format!("{BASE} SCHEMA middle; REFERENCE FROM base; END_SCHEMA; {top}"),
        "error[undeclared]",
    );
}

#[test]
fn faulty_interfaces() {
    let cases = [
        (
            "USE FROM base (§gone);",
            "error[undeclared]: schema `base` has no `gone`",
        ),
        ("USE FROM base (§f);", "error[misuse]"),
        ("USE FROM §base; ENTITY a; END_ENTITY;", "error[duplicate]"),
        (
            "USE FROM base (a AS b); ENTITY e; x : §a; END_ENTITY;",
            "error[undeclared]",
        ),
        (
            "REFERENCE FROM base (f); ENTITY e; WHERE EXISTS(§a()); END_ENTITY;",
            "warning[undeclared]",
        ),
        ("END_SCHEMA; SCHEMA §base;", "error[duplicate]"),
    ];
    for (body, start) in cases {
        reports(&format!("{BASE} SCHEMA top; {body} END_SCHEMA;"), start);
    }
    reports(
        &format!("{BASE}{}", BASE.replace("base", "§base")),
        "warning[duplicate]: schema `base` is given twice",
    );
}

#[test]
fn schemas_may_use_each_other() {
    let schema = clean(
        "SCHEMA one; USE FROM two; ENTITY a; next : c; END_ENTITY; END_SCHEMA;
         SCHEMA two; USE FROM three; ENTITY b SUBTYPE OF (a); END_ENTITY; END_SCHEMA;
         SCHEMA three; USE FROM one; ENTITY c SUBTYPE OF (b); END_ENTITY; END_SCHEMA;",
    );
    assert_eq!(
        (schema.schemas[0].as_str(), schema.entities.len()),
        ("one", 3)
    );
}

#[test]
fn the_main_schemas_names_win() {
    let schema = clean(
        "SCHEMA top; USE FROM base (a AS z); ENTITY a; END_ENTITY; ENTITY hidden; END_ENTITY; END_SCHEMA;
         SCHEMA base; ENTITY a; part : hidden; END_ENTITY; ENTITY hidden; END_ENTITY; END_SCHEMA;",
    );
    let origin = |name| match describe(&schema, name) {
        Some(Declaration::Entity(entity)) => entity.schema,
        other => panic!("{other:?}"),
    };
    assert_eq!(schema.entities.len(), 4);
    assert_eq!(
        ["a", "base_hidden", "hidden", "z"].map(origin),
        ["top", "base", "top", "base"]
    );
}

#[test]
fn extensions_reach_their_bases_but_not_their_siblings() {
    let schema = clean(
        "SCHEMA s; TYPE root = EXTENSIBLE ENUMERATION OF (r); END_TYPE;
         TYPE child = EXTENSIBLE ENUMERATION BASED_ON root WITH (c); END_TYPE;
         TYPE a_grandchild = ENUMERATION BASED_ON child WITH (g); END_TYPE;
         TYPE sibling = ENUMERATION BASED_ON root WITH (s); END_TYPE; END_SCHEMA;",
    );
    let items =
        ["root", "child", "a_grandchild", "sibling"].map(|name| match describe(&schema, name) {
            Some(Declaration::Type(ty)) => ty.members.concat(),
            other => panic!("{other:?}"),
        });
    assert_eq!(items, ["rcgs", "rcg", "rcg", "rs"]);
}

#[test]
fn a_missing_schema_is_named_once_and_nothing_follows_from_it() {
    let compilation = compiled(
        "SCHEMA one; USE FROM lost; REFERENCE FROM gone (x); ENTITY e SUBTYPE OF (y); a : x; END_ENTITY; END_SCHEMA;
         SCHEMA two; USE FROM lost (z); USE FROM one (y); END_SCHEMA;",
    );
    assert_eq!(compilation.missing_schemas, ["gone", "lost"]);
    assert_eq!(compilation.diagnostics.len(), 2);
}

#[test]
fn a_file_with_a_syntax_error_is_not_reported_as_missing() {
    let texts = [
        "SCHEMA top; USE FROM base; END_SCHEMA;",
        "SCHEMA alone; END_SCHEMA;",
        "SCHEMA base; ENTITY",
    ];
    let results = compile_each(&texts.map(|text| Source::new("test.exp", text)));
    let summary: Vec<_> = results
        .iter()
        .map(|(files, result)| {
            (
                &files[..],
                result.diagnostics.len(),
                result.missing_schemas.len(),
            )
        })
        .collect();
    assert_eq!(summary, [(&[0, 2][..], 1, 0), (&[1], 0, 0)]);
}
