//! Parses EXPRESS (ISO 10303-11) schemas into a resolved, typed IR.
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
mod lookup;
#[doc(hidden)]
pub mod optimise;
mod resolve;
mod syntax;

use std::path::Path;
use std::{io, panic, thread};

use diagnostic::Report;
pub use diagnostic::{Code, Diagnostic, Severity};

/// Room for the deepest nesting that the parser accepts, in an unoptimised build.
const STACK_BYTES: usize = 32 << 20;

/// One file of EXPRESS text, with one or more schemas in it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    /// What diagnostics call it.
    pub name: String,
    /// Its text.
    pub text: String,
}

impl Source {
    /// A source from text in memory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
        }
    }

    /// A source from bytes. What is not UTF-8 is taken as Latin-1, which old remarks often are.
    pub fn from_bytes(name: impl Into<String>, bytes: Vec<u8>) -> Self {
        let text = String::from_utf8(bytes)
            .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
        Self::new(name, text)
    }

    /// Reads a file, as [`Source::from_bytes`] does.
    pub fn read(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        Ok(Self::from_bytes(
            path.display().to_string(),
            std::fs::read(path)?,
        ))
    }
}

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
}

impl Compilation {
    /// The diagnostics that are errors.
    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

/// Parses and resolves the schemas in `sources`, and merges them into one.
///
/// The main schema is the first that no other one interfaces, or else the first of all.
pub fn compile(sources: &[Source]) -> Compilation {
    with_stack(|| {
        merge(
            sources,
            (0..sources.len())
                .map(|file| parse(sources, file))
                .collect(),
        )
    })
}

/// Like [`compile`], but a source that shares nothing with the others is compiled on its own.
///
/// So several long forms, even editions of one schema, can be checked in one call. Each result
/// comes with the positions of its sources.
pub fn compile_each(sources: &[Source]) -> Vec<(Vec<usize>, Compilation)> {
    with_stack(|| {
        let files: Vec<_> = (0..sources.len())
            .map(|file| parse(sources, file))
            .collect();
        let wanted: Vec<Vec<String>> = files.iter().map(ParsedFile::wanted).collect();
        let is_wanted = |name: &String| wanted.iter().any(|names| names.contains(name));
        let (alone, together): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|file| match &file.schemas {
                Ok(schemas) => {
                    wanted[file.position].is_empty()
                        && !schemas.iter().any(|schema| is_wanted(&schema.name.text))
                }
                // It may hold the schema that another file wants.
                Err(_) => wanted.iter().all(Vec::is_empty),
            });
        let mut groups: Vec<_> = alone.into_iter().map(|file| vec![file]).collect();
        groups.extend((!together.is_empty()).then_some(together));
        groups.sort_by_key(|group| group[0].position);
        let compile = |group: Vec<ParsedFile>| {
            (
                group.iter().map(|file| file.position).collect(),
                merge(sources, group),
            )
        };
        groups.into_iter().map(compile).collect()
    })
}

struct ParsedFile<'s> {
    position: usize,
    schemas: Result<Vec<syntax::ast::Schema<'s>>, syntax::SyntaxError>,
}

impl ParsedFile<'_> {
    /// The schemas that it interfaces and does not hold.
    fn wanted(&self) -> Vec<String> {
        let schemas = self.schemas.as_deref().unwrap_or_default();
        let names = schemas
            .iter()
            .flat_map(|schema| &schema.interfaces)
            .map(|interface| &interface.schema.text);
        names
            .filter(|name| !schemas.iter().any(|schema| schema.name.text == **name))
            .cloned()
            .collect()
    }
}

fn parse(sources: &[Source], position: usize) -> ParsedFile<'_> {
    ParsedFile {
        position,
        schemas: syntax::parse(position, &sources[position].text),
    }
}

fn merge(sources: &[Source], files: Vec<ParsedFile>) -> Compilation {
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
    let (mut schema, mut missing_schemas) = (None, Vec::new());
    if !report.has_errors() {
        missing_schemas = resolve::missing_schemas(&schemas, &mut report);
    }
    if !report.has_errors() {
        schema = resolve::resolve(&schemas, &mut report);
    }
    Compilation {
        schema,
        diagnostics: report.into_diagnostics(sources),
        missing_schemas,
    }
}

/// Runs `work` on a stack of known size, or on this one where no thread can be started.
fn with_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, &work)
        {
            Ok(worker) => worker
                .join()
                .unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(_) => work(),
        }
    })
}
