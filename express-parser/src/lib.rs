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
pub mod ir;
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
    thread::scope(|scope| {
        let worker = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || compile_here(sources));
        match worker {
            Ok(worker) => worker
                .join()
                .unwrap_or_else(|payload| panic::resume_unwind(payload)),
            Err(_) => compile_here(sources),
        }
    })
}

fn compile_here(sources: &[Source]) -> Compilation {
    let mut report = Report::default();
    let mut schemas = Vec::new();
    if sources.is_empty() {
        report.error(Code::Syntax, Default::default(), "no schema was given");
    }
    for (file, source) in sources.iter().enumerate() {
        match syntax::parse(file, &source.text) {
            Ok(parsed) => schemas.extend(parsed),
            Err(error) => report.error(Code::Syntax, error.at, error.message),
        }
    }
    let missing_schemas = match report.has_errors() {
        true => Vec::new(),
        false => resolve::missing_schemas(&schemas, &mut report),
    };
    let schema = match report.has_errors() {
        true => None,
        false => resolve::resolve(&schemas, &mut report),
    };
    Compilation {
        schema,
        diagnostics: report.into_diagnostics(sources),
        missing_schemas,
    }
}
