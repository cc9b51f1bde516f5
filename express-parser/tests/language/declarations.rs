//! What the IR makes of valid text.

use stepwright_express::inspect::{Declaration, EntityInfo, describe};
use stepwright_express::ir::{AttributeRef, Expr, Schema, SubtypeExpr};
use stepwright_express::{Source, compile};

use crate::{clean, in_schema};

fn entity(schema: &Schema, name: &str) -> EntityInfo {
    match describe(schema, name) {
        Some(Declaration::Entity(entity)) => entity,
        other => panic!("{other:?}"),
    }
}

#[test]
fn case_remarks_and_layout_do_not_matter() {
    let plain = clean("SCHEMA s; ENTITY e; a : LIST [1:?] OF REAL; END_ENTITY; END_SCHEMA;");
    let fancy = "\u{feff}{ iso standard 10303 part (11) version (4) }\r\n(* a (* nested *) remark -- *)\tschema S 'v1';\x0c
        Entity(*\"s.e\" a tag*)E;--a tail (* remark
        A:list[1:?]of Real(6);end_entity;End_Schema; -- no line end";
    assert_eq!(clean(fancy), plain);
}

#[test]
fn a_name_may_start_with_a_keyword() {
    let schema = clean(&in_schema(
        "TYPE selected = ENUMERATION OF (order, notch); END_TYPE;
         TYPE realm = selected; END_TYPE;
         ENTITY settings; end_point, whereabouts, derived, self_weight, optional_part : realm;
         WHERE end_point <> notch; query_it(1) IN [1]; END_ENTITY;
         FUNCTION query_it(variable : INTEGER) : INTEGER;
           LOCAL iffy, end_if_not, returned, elsewhere : INTEGER; END_LOCAL;
           iffy := 1; end_if_not := 2; returned := 3; elsewhere := 4; RETURN (iffy MOD variable);
         END_FUNCTION;",
    ));
    assert_eq!(entity(&schema, "settings").attributes.len(), 5);
    assert_eq!(schema.functions[0].body.len(), 5);
}

#[test]
fn latin_1_is_read() {
    let source = Source::from_bytes(
        "old.exp",
        b"SCHEMA s; CONSTANT c : STRING := '\xb5m'; END_CONSTANT; END_SCHEMA;".into(),
    );
    assert_eq!(
        compile(&[source]).schema.unwrap().constants[0].formula.expr,
        Expr::String("µm".into())
    );
}

#[test]
fn and_binds_tighter_than_andor() {
    let subtypes = ["a", "b", "c", "d"]
        .map(|name| format!("ENTITY {name} SUBTYPE OF (top); END_ENTITY;"))
        .concat();
    let schema = clean(&in_schema(&format!(
        "ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR c AND (d)); END_ENTITY; {subtypes}"
    )));
    assert!(matches!(
        schema.entities[4].constraints[0],
        SubtypeExpr::AndOr(_)
    ));
    assert_eq!(
        entity(&schema, "top").constraints,
        ["ONEOF (a, b) ANDOR (c AND d)"]
    );
    assert!(entity(&schema, "top").is_abstract);
}

#[test]
fn attributes_come_once_in_part_21_order() {
    let schema = clean(&in_schema(
        "ENTITY root ABSTRACT; r : NUMBER; END_ENTITY;
         ENTITY west SUBTYPE OF (root); w : REAL; DERIVE SELF\\root.r : INTEGER := 1; END_ENTITY;
         ENTITY east SUBTYPE OF (root); SELF\\root.r : REAL; e : REAL; END_ENTITY;
         ENTITY both SUBTYPE OF (west, east); own : REAL; SELF\\east.e RENAMED f : INTEGER; END_ENTITY;",
    ));
    let attributes = entity(&schema, "both").attributes;
    let spelled: Vec<_> = attributes
        .iter()
        .map(|a| (a.name.as_str(), a.ty.as_str(), a.formula.is_some()))
        .collect();
    assert_eq!(
        spelled,
        [
            ("r", "INTEGER", true),
            ("w", "REAL", false),
            ("f", "INTEGER", false),
            ("own", "REAL", false)
        ]
    );
}

#[test]
fn constant_bounds_are_folded_and_equal_types_shared() {
    let schema = clean(&in_schema(
        "CONSTANT n : INTEGER := 2; END_CONSTANT;
         ENTITY e; size : INTEGER; a : ARRAY [-n : n * 2] OF OPTIONAL UNIQUE STRING(n) FIXED;
         b : LIST [1 : size + 1] OF REAL; c : SET OF e; d : SET [0:?] OF e; END_ENTITY;",
    ));
    let attributes = entity(&schema, "e").attributes;
    assert_eq!(
        attributes[1].ty,
        "ARRAY [-2:4] OF OPTIONAL UNIQUE STRING(2) FIXED"
    );
    assert_eq!(attributes[2].ty, "LIST [1:(size + 1)] OF REAL");
    assert_eq!(schema.attributes[3].ty, schema.attributes[4].ty);
}

#[test]
fn an_attribute_is_declared_only_where_the_type_is_known() {
    let schema = clean(&in_schema(
        "TYPE either = SELECT (a, b); END_TYPE;
         ENTITY a; n : INTEGER; END_ENTITY;
         ENTITY b SUBTYPE OF (a); m : INTEGER; END_ENTITY;
         ENTITY e; x : a; y : either; z : SET OF b;
         WHERE EXISTS(x.n); EXISTS(z[1].n); EXISTS(y\\b.m); EXISTS(USEDIN(x, 'S.E.' + 'X')[1].y); EXISTS(x.m); EXISTS(y.n);
         END_ENTITY;",
    ));
    let is_declared = |expr: &Expr| matches!(expr, Expr::Builtin(_, values) if matches!(values[0], Expr::Attribute(_, AttributeRef::Declared(_))));
    let declared: Vec<_> = schema.entities[2]
        .where_rules
        .iter()
        .map(|rule| is_declared(&rule.formula.expr))
        .collect();
    assert_eq!(declared, [true, true, true, true, false, false]);
}

#[test]
fn an_algorithm_may_declare_types_and_entities() {
    let schema = clean(&in_schema(
        "ENTITY pair; END_ENTITY;
         FUNCTION f : INTEGER;
           TYPE side = ENUMERATION OF (left, right); END_TYPE;
           ENTITY pair; which : side; END_ENTITY;
           IF pair(left).which = side.right THEN RETURN (1); END_IF;
         END_FUNCTION;",
    ));
    assert_eq!(entity(&schema, "s_pair").attributes[0].ty, "side");
}
