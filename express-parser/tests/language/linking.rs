//! What belongs to the main schema, by clause 11 of ISO 10303-11.

use stepwright_express::inspect::{Declaration, describe, diff};
use stepwright_express::ir::Schema;

use crate::{clean, compiled, reports};

/// Asserts that the short forms are the long form `top` with these declarations, and that the
/// text which the linker writes is too.
#[track_caller]
fn links_to(short_forms: &str, declarations: &str) {
    let compilation = compiled(short_forms);
    assert_eq!(compilation.diagnostics, []);
    let expected = compiled(&format!("SCHEMA top; {declarations} END_SCHEMA;"));
    let (expected, text) = (expected.schema.unwrap(), compilation.long_form.unwrap());
    assert_eq!(diff(&expected, &compilation.schema.unwrap()), [], "{text}");
    assert_eq!(diff(&expected, &compiled(&text).schema.unwrap()), []);
}

fn members(schema: &Schema, name: &str) -> Vec<String> {
    match describe(schema, name) {
        Some(Declaration::Type(ty)) => ty.members,
        other => panic!("{other:?}"),
    }
}

#[test]
fn what_a_declaration_mentions_comes_with_it_and_nothing_else() {
    let needed = "CONSTANT least : REAL := 1.0; END_CONSTANT;
        TYPE size = REAL; WHERE fits(SELF); END_TYPE;
        ENTITY part; END_ENTITY;
        ENTITY bolt SUBTYPE OF (part); length : LIST OF size; INVERSE home : SET OF box FOR held; END_ENTITY;
        ENTITY box; held : bolt; END_ENTITY;
        FUNCTION fits(x : REAL) : BOOLEAN; RETURN (x > least); END_FUNCTION;";
    links_to(
        &format!(
            "SCHEMA top; USE FROM base (bolt); END_SCHEMA;
             SCHEMA base; {needed}
               ENTITY nut SUBTYPE OF (part); END_ENTITY; TYPE mass = REAL; END_TYPE;
               FUNCTION spare : REAL; RETURN (1); END_FUNCTION;
             END_SCHEMA;"
        ),
        needed,
    );
}

#[test]
fn use_of_a_whole_schema_takes_no_functions_and_reference_does() {
    let base = "SCHEMA base; ENTITY a; END_ENTITY; FUNCTION f : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;";
    let functions = |clause| {
        clean(&format!(
            "SCHEMA top; {clause} FROM base; END_SCHEMA; {base}"
        ))
        .functions
        .len()
    };
    assert_eq!(["USE", "REFERENCE"].map(functions), [0, 1]);
}

#[test]
fn a_select_keeps_the_members_that_are_interfaced() {
    links_to(
        "SCHEMA top; USE FROM base (box, bolt); END_SCHEMA;
         SCHEMA base;
           TYPE item = SELECT (fastener, tool, unrelated); END_TYPE;
           TYPE fastener = SELECT (bolt, nut); END_TYPE;
           TYPE unrelated = SELECT (nut, tool); END_TYPE;
           ENTITY box; held : item; lid : OPTIONAL cover; END_ENTITY;
           TYPE cover = SELECT (tool); END_TYPE;
           ENTITY bolt; END_ENTITY; ENTITY nut; END_ENTITY; ENTITY tool; END_ENTITY;
         END_SCHEMA;",
        "TYPE item = SELECT (fastener); END_TYPE; TYPE fastener = SELECT (bolt); END_TYPE;
         TYPE cover = EXTENSIBLE SELECT; END_TYPE;
         ENTITY box; held : item; lid : OPTIONAL cover; END_ENTITY; ENTITY bolt; END_ENTITY;",
    );
}

#[test]
fn an_extension_counts_only_if_it_is_interfaced() {
    let schema = clean(
        "SCHEMA top; USE FROM middle (bolt, warm); END_SCHEMA;
         SCHEMA base;
           TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
           TYPE hue = EXTENSIBLE ENUMERATION OF (grey); END_TYPE;
         END_SCHEMA;
         SCHEMA middle; USE FROM base;
           TYPE bolts = SELECT BASED_ON item WITH (bolt, nut); END_TYPE;
           TYPE warm = ENUMERATION BASED_ON hue WITH (red); END_TYPE;
           TYPE cold = ENUMERATION BASED_ON hue WITH (blue); END_TYPE;
           ENTITY bolt; END_ENTITY; ENTITY nut; END_ENTITY; ENTITY pin; END_ENTITY;
         END_SCHEMA;
         SCHEMA unreached; USE FROM middle;
           SUBTYPE_CONSTRAINT none FOR bolt; ABSTRACT SUPERTYPE; END_SUBTYPE_CONSTRAINT;
           RULE never FOR (bolt); WHERE FALSE; END_RULE;
         END_SCHEMA;",
    );
    assert_eq!(members(&schema, "item"), ["bolt"]);
    assert_eq!(members(&schema, "hue"), ["grey", "red"]);
    assert!(schema.rules.is_empty() && !schema.entities[0].is_abstract);
}

#[test]
fn supertype_expressions_are_reduced() {
    let subtypes = "ENTITY a SUBTYPE OF (s); END_ENTITY; ENTITY b SUBTYPE OF (s); END_ENTITY;";
    for (written, reduced) in [
        ("ONEOF (a, x, b)", "SUPERTYPE OF (ONEOF (a, b))"),
        ("ONEOF (x, y) ANDOR a AND b", "SUPERTYPE OF (a AND b)"),
        (
            "ONEOF (x AND y, (a ANDOR x) AND b)",
            "SUPERTYPE OF (a AND b)",
        ),
        ("ONEOF (x, y)", ""),
    ] {
        links_to(
            &format!(
                "SCHEMA top; USE FROM base (a, b); END_SCHEMA;
                 SCHEMA base; ENTITY s SUPERTYPE OF ({written}); END_ENTITY; {subtypes}
                   ENTITY x SUBTYPE OF (s); END_ENTITY; ENTITY y SUBTYPE OF (s); END_ENTITY;
                   SUBTYPE_CONSTRAINT c FOR s; TOTAL_OVER (a, x); END_SUBTYPE_CONSTRAINT;
                 END_SCHEMA;"
            ),
            &format!(
                "ENTITY s {reduced}; END_ENTITY; {subtypes}
                 SUBTYPE_CONSTRAINT c FOR s; TOTAL_OVER (a); END_SUBTYPE_CONSTRAINT;"
            ),
        );
    }
}

#[test]
fn a_global_rule_applies_if_all_its_entities_are_interfaced() {
    let schema = clean(
        "SCHEMA top; USE FROM base (bolt); END_SCHEMA;
         SCHEMA base;
           ENTITY part; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;
           ENTITY nut; END_ENTITY; ENTITY gauge; END_ENTITY;
           RULE both FOR (bolt, part); WHERE EXISTS(gauge()); END_RULE;
           RULE follows FOR (gauge); WHERE TRUE; END_RULE;
           RULE paired FOR (bolt, nut); WHERE FALSE; END_RULE;
         END_SCHEMA;",
    );
    let rules: Vec<_> = schema.rules.iter().map(|rule| &rule.name).collect();
    assert_eq!(rules, ["both", "follows"]);
}

#[test]
fn strings_name_declarations_as_the_long_form_does() {
    links_to(
        "SCHEMA top; USE FROM base (screw AS bolt); END_SCHEMA;
         SCHEMA base;
           CONSTANT prefix : STRING := 'BASE.'; own : STRING := 'BASE'; END_CONSTANT;
           ENTITY part; next : part; END_ENTITY;
           ENTITY screw SUBTYPE OF (part); WHERE
             is_a(SELF, ['BASE.SCREW', 'BA' + 'SE.' + 'PART']);
             prefix + 'SCREW' IN TYPEOF(next);
             own + '.PART' IN TYPEOF(next);
             SIZEOF(USEDIN(SELF, 'base.screw.next')) < LENGTH('base.csv');
             'TOP.PART' IN TYPEOF(next\\screw.next);
           END_ENTITY;
           FUNCTION is_a(x : GENERIC; names : SET OF STRING) : BOOLEAN;
             RETURN (SIZEOF(TYPEOF(x) * names) > 0);
           END_FUNCTION;
         END_SCHEMA;",
        "CONSTANT prefix : STRING := 'TOP.'; own : STRING := 'BASE'; END_CONSTANT;
         ENTITY part; next : part; END_ENTITY;
         ENTITY bolt SUBTYPE OF (part); WHERE
           is_a(SELF, ['TOP.BOLT', 'TOP.PART']);
           'TOP.BOLT' IN TYPEOF(next);
           'TOP.PART' IN TYPEOF(next);
           SIZEOF(USEDIN(SELF, 'top.bolt.next')) < LENGTH('base.csv');
           'TOP.PART' IN TYPEOF(next\\bolt.next);
         END_ENTITY;
         FUNCTION is_a(x : GENERIC; names : SET OF STRING) : BOOLEAN;
           RETURN (SIZEOF(TYPEOF(x) * names) > 0);
         END_FUNCTION;",
    );
    reports(
        "SCHEMA top; USE FROM base (a); ENTITY e; WHERE §'TOP.B' IN TYPEOF(SELF); END_ENTITY; END_SCHEMA;
         SCHEMA base; ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; END_SCHEMA;",
        "warning[type_string]",
    );
}

#[test]
fn an_attribute_of_a_subtype_that_is_left_out_is_indeterminate() {
    links_to(
        "SCHEMA top; USE FROM base (part); END_SCHEMA;
         SCHEMA base; ENTITY part; next : part; WHERE NOT EXISTS(next.size); END_ENTITY;
           ENTITY bolt SUBTYPE OF (part); size : REAL; END_ENTITY;
         END_SCHEMA;",
        "ENTITY part; next : part; WHERE NOT EXISTS(next[?]); END_ENTITY;",
    );
}
