//! The parser and the resolver, through the public API.

mod declarations;
mod diagnostics;
mod diff;
mod interfaces;
mod limits;
mod linking;
mod loading;
mod published;

use stepwright_express::ir::Schema;
use stepwright_express::{Compilation, Source, compile};

fn compiled(text: &str) -> Compilation {
    compile(&[Source::new("test.exp", text)])
}

fn in_schema(declarations: &str) -> String {
    format!("SCHEMA s;\n{declarations}\nEND_SCHEMA;")
}

/// The schema of a text that must give no diagnostic.
#[track_caller]
fn clean(text: &str) -> Schema {
    let compilation = compiled(text);
    let diagnostics: Vec<_> = compilation
        .diagnostics
        .iter()
        .map(ToString::to_string)
        .collect();
    assert!(diagnostics.is_empty(), "{}", diagnostics.join("\n"));
    compilation.schema.unwrap()
}

/// Asserts that `text` gives one diagnostic, at the `§` in it, whose first line starts so.
#[track_caller]
fn reports(text: &str, start: &str) {
    let (before, after) = text.split_once('§').unwrap();
    let compilation = compiled(&format!("{before}{after}"));
    let [diagnostic] = &compilation.diagnostics[..] else {
        panic!("{text}: {:#?}", compilation.diagnostics)
    };
    let rendered = diagnostic.to_string().replacen("express.", "", 1);
    assert!(rendered.starts_with(start), "{rendered}");
    let line = before.rsplit('\n').next().unwrap();
    assert_eq!(
        (diagnostic.line, diagnostic.column),
        (before.split('\n').count(), line.chars().count() + 1),
        "{rendered}"
    );
    assert_eq!(compilation.schema.is_some(), start.starts_with("warning"));
}
