//! Rust names: how they are made, and what `schema diff` says when they change.

use crate::sources;
use crate::support::{Scratch, stepwright};

#[test]
fn word_breaks_are_kept_on_request() {
    let scratch = Scratch::new();
    let schema = scratch.write(
        "site.exp",
        "SCHEMA site; (* ENTITY SiteDOOrleaf (* it's nested *) ENTITY SItedoorleaf *) -- TYPE sITEswing
         TYPE SiteSwing = ENUMERATION OF (LeftHand, RIGHT_HAND); END_TYPE;
         ENTITY SiteDoorLeaf; PanelWidth : REAL; swing_2 : SiteSwing; END_ENTITY; END_SCHEMA;",
    );
    let plain = stepwright!("generate", schema, "-o", scratch.path("out")).exits(0);
    assert!(plain.stderr.contains("--keep-word-breaks"));
    let entities = &sources(&scratch.path("out"))["entities.rs"];
    assert!(entities.contains("struct Sitedoorleaf<") && entities.contains("fn panelwidth("));

    let kept = stepwright!(
        "generate",
        schema,
        "-o",
        scratch.path("out"),
        "--keep-word-breaks"
    )
    .exits(0);
    assert!(!kept.stderr.contains("--keep-word-breaks"));
    let code: String = sources(&scratch.path("out")).into_values().collect();
    for name in [
        "struct SiteDoorLeaf<",
        "fn panel_width(",
        "pub panel_width:",
        "fn swing_2(",
        "enum SiteSwing",
        " LeftHand,",
        " RightHand,",
    ] {
        assert!(code.contains(name), "{name}");
    }

    let capitalised = scratch.write(
        "yard.exp",
        "SCHEMA yard; ENTITY Door_leaf; Width : REAL; END_ENTITY; END_SCHEMA;",
    );
    let run = stepwright!("generate", capitalised, "-o", scratch.path("yard")).exits(0);
    assert!(!run.stderr.contains("--keep-word-breaks"));
}

/// The changes between two schemas that break `files` or `rust`, and whether there are any.
#[track_caller]
fn breaking(what: &str, [old, new]: [&str; 2], exit: i32) -> String {
    let scratch = Scratch::new();
    let [old, new] = [("old.exp", old), ("new.exp", new)]
        .map(|(name, body)| scratch.write(name, format!("SCHEMA yard; {body} END_SCHEMA;")));
    stepwright!("schema", "diff", old, new, "--breaking", what)
        .exits(exit)
        .stdout
}

#[test]
fn a_renamed_attribute_breaks_only_rust() {
    let old = "ENTITY rope; span : REAL; knots : INTEGER; WHERE long : span > 0; END_ENTITY;
               ENTITY cord SUBTYPE OF (rope); DERIVE SELF\\rope.span : REAL := 1.0; END_ENTITY;";
    let new = old.replace("span", "reach");
    breaking("files", [old, &new], 0);
    assert!(breaking("rust", [old, &new], 1).contains("rope.span  renamed to reach"));
    breaking(
        "files",
        [
            old,
            &new.replace("reach : REAL; k", "reach : INTEGER; k")
                .replace("REAL := 1.0", "INTEGER := 1"),
        ],
        1,
    );
    breaking(
        "files",
        [
            old,
            &new.replace(
                "reach : REAL; knots : INTEGER",
                "knots : INTEGER; reach : REAL",
            ),
        ],
        1,
    );
}

#[test]
fn a_rust_name_that_comes_to_mean_another_entity_is_reported() {
    let old = "ENTITY gate_3; END_ENTITY;";
    let new = format!("{old} ENTITY gate3; END_ENTITY;");
    assert!(breaking("rust", [old, &new], 1).contains("Gate3 -> Gate3_; Gate3 now means gate3"));
    breaking("files", [old, &new], 0);
    breaking("rust", ["ENTITY gate3; END_ENTITY;", &new], 0);
}
