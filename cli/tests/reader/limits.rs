//! Each limit, under a cap on memory and on processor time. Passing a cap ends the program by
//! a signal, which fails the test.

use std::fmt::Write;
use std::fs::File;
use std::path::Path;
use std::process::Command;

use crate::spacer;
use crate::support::{self, Run, Scratch, exchange};

/// One gigabyte, and a minute: enough for a build without optimisation.
const CAPS: &str = "ulimit -d 1000000 && ulimit -t 60 && exec \"$@\"";

#[track_caller]
fn capped(file: &Path, words: &str) -> Run {
    let mut command = Command::new("sh");
    command.args(["-c", CAPS, "sh", env!("CARGO_BIN_EXE_stepwright"), "check"]);
    command
        .arg(file)
        .args(["--jobs", "2"])
        .args(words.split_whitespace());
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cache");
    support::run(
        command
            .env("XDG_CACHE_HOME", cache)
            .current_dir(file.parent().unwrap()),
    )
}

#[track_caller]
fn says(run: Run, status: i32, words: &str) {
    let run = run.exits(status);
    let text = format!("{} {}", run.stdout, run.stderr);
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains(words), "{text:.3000}");
}

#[track_caller]
fn refused(content: impl AsRef<[u8]>, words: &str, flag: &str) {
    let scratch = Scratch::new();
    says(capped(&scratch.write("a.stp", content), words), 2, flag);
}

#[test]
fn file_size() {
    let scratch = Scratch::new();
    let sparse = scratch.path("a.stp");
    File::create(&sparse).unwrap().set_len(9 << 30).unwrap();
    says(capped(&sparse, ""), 2, "--max-file-size");
    let endless = Path::new("/dev/zero");
    says(
        capped(endless, "--max-file-size 50MB"),
        2,
        "--max-file-size",
    );
}

#[test]
fn unpacked_size() {
    let scratch = Scratch::new();
    let spaces = scratch.write("spaces", vec![b' '; 10_000_000]);
    let member = Command::new("gzip")
        .arg("-c")
        .arg(spaces)
        .output()
        .unwrap()
        .stdout;
    // The limit itself is beyond the cap, so the content must not be held to be counted.
    refused(
        member.repeat(120),
        "--max-unpacked-size 1100MB",
        "--max-unpacked-size",
    );
}

#[test]
fn nesting() {
    let data = format!("#1=A{}", "(".repeat(20_000_000));
    refused(exchange("TOY", &data), "", "--max-nesting");
}

#[test]
fn syntax_errors() {
    refused(
        exchange("TOY", &"#1=;".repeat(3_000_000)),
        "",
        "--max-syntax-errors",
    );
}

/// Checks one instance against a rule that calls a function with this body.
fn with_function(body: &str, flags: &str) -> Run {
    let scratch = Scratch::new();
    let schema = format!(
        "SCHEMA toy;
         ENTITY a; n : INTEGER; WHERE wr1 : f(n); END_ENTITY;
         FUNCTION f(n : INTEGER) : BOOLEAN;
           LOCAL all : LIST OF INTEGER := [1]; text : STRING := 'x'; END_LOCAL;
           {body} RETURN (SIZEOF(all) + LENGTH(text) > 0);
         END_FUNCTION; END_SCHEMA;"
    );
    scratch.write("toy.exp", schema);
    let file = scratch.write("a.stp", exchange("TOY", "#1=A(1);"));
    capped(&file, &format!("--schema toy.exp --only schema {flags}"))
}

#[test]
fn evaluation_steps() {
    says(
        with_function(
            "REPEAT WHILE n > 0; n := n MOD 7 + 1; END_REPEAT;",
            "--max-steps 2000000",
        ),
        3,
        "steps",
    );
}

#[test]
fn recursion() {
    says(
        with_function("IF f(n + 1) THEN RETURN (FALSE); END_IF;", ""),
        3,
        "limit on recursion",
    );
}

#[test]
fn values() {
    for growth in [
        "all := all + all;",
        "text := text + text;",
        "all := [n : 9000000000];",
    ] {
        says(
            with_function(&format!("REPEAT i := 1 TO 60; {growth} END_REPEAT;"), ""),
            3,
            "it passed the limit on",
        );
    }
}

/// The spacer inside so many levels, each of which holds the one below so many times.
fn assembly(levels: u64, copies: u64) -> String {
    let mut data = String::new();
    let (mut child, mut child_shape) = (8, 30);
    for level in 1..=levels {
        let [product, version, parent, aspect, shape, link] = ids(1000 * level);
        let _ = write!(
            data,
            "#{product}=PRODUCT('{level}','','',(#3));
             #{version}=PRODUCT_DEFINITION_FORMATION('',$,#{product});
             #{parent}=PRODUCT_DEFINITION('',$,#{version},#7);
             #{aspect}=PRODUCT_DEFINITION_SHAPE('',$,#{parent});
             #{shape}=SHAPE_REPRESENTATION('',(#100),#24);
             #{link}=SHAPE_DEFINITION_REPRESENTATION(#{aspect},#{shape});"
        );
        for copy in 1..=copies {
            let [usage, placed, motion, relation, link] = ids(1000 * level + 10 * copy);
            let _ = write!(
                data,
                "#{usage}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{copy}','',$,#{parent},#{child},$);
                 #{placed}=PRODUCT_DEFINITION_SHAPE('',$,#{usage});
                 #{motion}=ITEM_DEFINED_TRANSFORMATION('',$,#100,#100);
                 #{relation}=(REPRESENTATION_RELATIONSHIP('',$,#{child_shape},#{shape})
                   REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})
                   SHAPE_REPRESENTATION_RELATIONSHIP());
                 #{link}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relation},#{placed});"
            );
        }
        (child, child_shape) = (parent, shape);
    }
    let top = 1000 * levels + 3;
    let _ = write!(
        data,
        "#200=PROPERTY_DEFINITION('geometric validation property','',#{top});
         #201=PROPERTY_DEFINITION_REPRESENTATION(#200,#122);ENDSEC;END-ISO"
    );
    spacer().replace("ENDSEC;\nEND-ISO", &data)
}

fn ids<const N: usize>(first: u64) -> [u64; N] {
    std::array::from_fn(|offset| first + offset as u64)
}

fn properties(text: &str) -> Run {
    let scratch = Scratch::new();
    capped(&scratch.write("a.stp", text), "--only properties")
}

#[test]
fn assembly_depth() {
    properties(&assembly(900, 1)).exits(0);
    says(properties(&assembly(20_000, 1)), 3, "levels");
}

#[test]
fn assembly_expansion() {
    says(
        properties(&assembly(100, 2)),
        3,
        "limit of 100000000 placed instances",
    );
}

#[test]
fn reference_cycles_end_in_a_finding() {
    let scratch = Scratch::new();
    for text in [
        assembly(3, 1).replace("#1002,#8,", "#1002,#3002,"),
        spacer().replace("*,*,#80,.F.);\n#61", "*,*,#60,.F.);\n#61"),
        spacer().replace("CIRCLE('',#100,10.)", "OFFSET_CURVE_3D('',#94,1.,.F.,#102)"),
        spacer().replace("PLANE('',#100)", "OFFSET_SURFACE('',#90,1.,.F.)"),
        spacer()
            .replace("(#31,#100),#24);", "(#31,#100,#200),#24);\n#200=MAPPED_ITEM('',#201,#100);#201=REPRESENTATION_MAP(#100,#30);"),
    ] {
        let run = capped(&scratch.write("a.stp", text), "");
        assert!(matches!(run.code, 1 | 3), "{run:#?}");
    }
}
