//! Parses EXPRESS (ISO 10303-11) schemas into a resolved, typed IR.
//!
//! A [`Loader`] finds the files, [`compile`] parses and resolves them and links short forms into
//! one long form, and [`inspect`] describes and compares the results.
//!
//! Any text gives either a schema in which every name is resolved, or errors that say where and
//! why. Nesting is limited here, so what reads the IR may recurse freely.
//!
//! ```
//! use stepwright_express::{Source, compile};
//!
//! let text = "SCHEMA shop; ENTITY bolt; size : REAL; WHERE size > 0; END_ENTITY; END_SCHEMA;";
//! let compilation = compile(&[Source::new("shop.exp", text)]);
//! for diagnostic in &compilation.diagnostics {
//!     eprintln!("{diagnostic}");
//! }
//! let schema = compilation.schema.expect("it has no errors");
//! assert_eq!(schema.entities[0].name, "bolt");
//! ```

mod diagnostic;
pub mod inspect;
#[doc(hidden)]
pub mod ir;
mod link;
mod load;
mod lookup;
#[doc(hidden)]
pub mod optimise;
mod resolve;
mod source;
mod syntax;

use std::ops::Range;
use std::{panic, thread};

use rustc_hash::FxHashSet;
use stepwright_slices::Order;

use diagnostic::Report;
pub use diagnostic::{Code, Diagnostic, Severity};
pub use load::Loader;
pub use source::Source;

/// Room for the deepest nesting that the parser accepts, in an unoptimised build.
const STACK_BYTES: usize = 32 << 20;

/// What [`compile`] made of its sources.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Compilation {
    /// The schema, if there is no error.
    pub schema: Option<ir::Schema>,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// The schemas that an interface names and no source holds, sorted.
    pub missing_schemas: Vec<String>,
    /// If several schemas were linked: the text of the long form that `schema` is compiled from.
    pub long_form: Option<String>,
}

impl Compilation {
    /// The diagnostics that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// Parses and resolves the schemas in `sources`, and links them into one.
///
/// The main schema is the first that no other one interfaces, or else the first of all. The result
/// has what that schema declares or interfaces, by name or implicitly (ISO 10303-11, clause 11).
pub fn compile(sources: &[Source]) -> Compilation {
    with_stack(|| compile_parsed(sources, parse_all(sources)))
}

/// Like [`compile`], but a source that shares nothing with the others is compiled on its own.
///
/// So several long forms, even editions of one schema, can be checked in one call. Each result
/// comes with the positions of its sources.
pub fn compile_each(sources: &[Source]) -> Vec<(Vec<usize>, Compilation)> {
    with_stack(|| {
        let files = parse_all(sources);
        let headings = sources.iter().map(|it| syntax::scan::headings(&it.text));
        let headings: Vec<_> = headings.collect();
        let wanted: Vec<Vec<&String>> = headings.iter().map(|it| wanted_by(it)).collect();
        let all_wanted: FxHashSet<&String> = wanted.iter().flatten().copied().collect();
        // A faulty file that no other needs is kept from stopping those that it needs itself.
        let (alone, together): (Vec<_>, Vec<_>) = files.into_iter().partition(|file| {
            let mut own = headings[file.position].iter();
            (wanted[file.position].is_empty() || file.schemas.is_err())
                && !own.any(|schema| all_wanted.contains(&schema.name))
        });
        let mut groups: Vec<_> = alone.into_iter().map(|file| vec![file]).collect();
        groups.extend((!together.is_empty()).then_some(together));
        groups.order_by_key(|group| group[0].position);
        let compile = |group: Vec<ParsedFile>| {
            (
                group.iter().map(|file| file.position).collect(),
                compile_parsed(sources, group),
            )
        };
        groups.into_iter().map(compile).collect()
    })
}

struct ParsedFile<'s> {
    position: usize,
    schemas: Result<Vec<syntax::ast::Schema<'s>>, syntax::SyntaxError>,
}

/// The schemas that a file interfaces and does not hold.
fn wanted_by(headings: &[syntax::scan::Heading]) -> Vec<&String> {
    let own: FxHashSet<&String> = headings.iter().map(|schema| &schema.name).collect();
    let interfaced = headings.iter().flat_map(|schema| &schema.interfaced);
    interfaced.filter(|name| !own.contains(name)).collect()
}

/// Parses the files, on two threads if they are many.
fn parse_all(sources: &[Source]) -> Vec<ParsedFile<'_>> {
    let parse = |positions: Range<usize>| -> Vec<_> {
        let file = |position: usize| ParsedFile {
            position,
            schemas: syntax::parse(position, &sources[position].text),
        };
        positions.map(file).collect()
    };
    let (half, all) = (sources.len() / 2, sources.len());
    if all < 16 {
        return parse(0..all);
    }
    let (second, mut first) = beside(|| parse(half..all), || parse(0..half));
    first.extend(second);
    first
}

fn compile_parsed(sources: &[Source], files: Vec<ParsedFile>) -> Compilation {
    let mut report = Report::default();
    let mut schemas = Vec::new();
    if files.is_empty() {
        report.error(Code::Syntax, Default::default(), "no schema was given");
    }
    for file in files {
        match file.schemas {
            Ok(parsed) => schemas.extend(parsed),
            Err(error) => report.error(Code::Syntax, error.at, error.message),
        }
    }
    link::compile(sources, &schemas, report)
}

/// Runs `work` on a stack of known size.
fn with_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    beside(work, || ()).0
}

/// Runs `work` on a new thread while this one runs `own`, or after it where none can be started.
fn beside<T: Send, U>(work: impl Fn() -> T + Sync, own: impl FnOnce() -> U) -> (T, U) {
    thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_BYTES);
        let worker = builder.spawn_scoped(scope, &work);
        let own = own();
        match worker.map(|worker| worker.join()) {
            Ok(Ok(result)) => (result, own),
            Ok(Err(payload)) => panic::resume_unwind(payload),
            Err(_) => (work(), own),
        }
    })
}
