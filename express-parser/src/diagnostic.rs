//! Errors and warnings, with their place in the source.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::{Serialize, Serializer};
use stepwright_slices::Order;

use crate::Source;
use crate::syntax::scan;

/// Whether a diagnostic stops the compilation.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// No schema results.
    Error,
    /// A defect with a plain meaning, such as a test that is always false.
    Warning,
}

/// The kind of a diagnostic.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Code {
    /// The text is not EXPRESS.
    Syntax,
    /// An interface names a schema that was not given.
    MissingSchema,
    /// A name that nothing in scope declares.
    Undeclared,
    /// A name that is declared twice.
    Duplicate,
    /// A name that could mean several things.
    Ambiguous,
    /// A declaration that depends on itself, or on too long a chain of others.
    Cycle,
    /// A construct where the language does not allow it.
    Misuse,
    /// An attribute that the operand cannot have.
    UnknownAttribute,
    /// A call with too few or too many arguments.
    ArgumentCount,
    /// A value of a type that does not fit its use.
    TypeMismatch,
    /// A string that TYPEOF can never hold.
    TypeString,
    /// A role for USEDIN or ROLESOF that names no attribute.
    RoleString,
}

impl Code {
    /// Its stable name, such as `express.syntax`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Syntax => "express.syntax",
            Self::MissingSchema => "express.missing_schema",
            Self::Undeclared => "express.undeclared",
            Self::Duplicate => "express.duplicate",
            Self::Ambiguous => "express.ambiguous",
            Self::Cycle => "express.cycle",
            Self::Misuse => "express.misuse",
            Self::UnknownAttribute => "express.unknown_attribute",
            Self::ArgumentCount => "express.argument_count",
            Self::TypeMismatch => "express.type_mismatch",
            Self::TypeString => "express.type_string",
            Self::RoleString => "express.role_string",
        }
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

/// An error or a warning. Its `Display` shows the source line and points at the column.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// The name of the source.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column in characters, from 1.
    pub column: usize,
    /// What is wrong.
    pub message: String,
    /// The source line, or the part of a long one around the column.
    pub source_line: String,
    /// How many bytes of `source_line` come before the column.
    #[serde(skip)]
    caret: usize,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        // The place may be past the end of the line, where something is missing.
        let blanks = " ".repeat(self.caret.saturating_sub(self.source_line.len()));
        let line = format!("{}{blanks}", self.source_line);
        let token = scan::tokens(&line[self.caret..]).next();
        let length = token.filter(|it| it.start == 0).map_or(0, |it| it.end);
        let mark = AnnotationKind::Primary.span(self.caret..self.caret + length);
        let snippet = Snippet::source(&line)
            .path(&self.file)
            .line_start(self.line);
        let title = level.primary_title(&self.message).id(self.code.as_str());
        let drawn = Renderer::plain().render(&[title.element(snippet.annotation(mark))]);
        // The renderer counts columns in what it is given, which may be a part of a long line.
        let [counted, column] = [line[..self.caret].chars().count() + 1, self.column]
            .map(|column| format!(":{}:{column}\n", self.line));
        f.write_str(&drawn.replacen(&counted, &column, 1))
    }
}

impl std::error::Error for Diagnostic {}

/// A byte of one of the sources.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Position {
    pub file: usize,
    pub offset: usize,
}

/// Diagnostics as they are found, before their lines are looked up.
#[derive(Default)]
pub(crate) struct Report {
    entries: Vec<(Position, Severity, Code, String)>,
}

impl Report {
    pub fn error(&mut self, code: Code, at: Position, message: impl Into<String>) {
        self.entries
            .push((at, Severity::Error, code, message.into()));
    }

    pub fn warn(&mut self, code: Code, at: Position, message: impl Into<String>) {
        self.entries
            .push((at, Severity::Warning, code, message.into()));
    }

    pub fn has_errors(&self) -> bool {
        self.entries.iter().any(|entry| entry.1 == Severity::Error)
    }

    /// The offsets of the errors of one kind.
    pub fn errors_of(&self, code: Code) -> impl Iterator<Item = usize> {
        let entries = self.entries.iter();
        let errors = entries.filter(move |entry| (entry.1, entry.2) == (Severity::Error, code));
        errors.map(|entry| entry.0.offset)
    }

    /// Sorts the entries, and drops those that a second pass over the same text repeated.
    pub fn into_diagnostics(mut self, sources: &[Source]) -> Vec<Diagnostic> {
        self.entries.order();
        self.entries.dedup();
        let nothing = Source::new("", "");
        let (mut reached, mut line, mut column) = (Position::default(), 1, 1);
        let mut diagnostics = Vec::with_capacity(self.entries.len());
        for (at, severity, code, message) in self.entries {
            let source = sources.get(at.file).unwrap_or(&nothing);
            if at.file != reached.file {
                (reached.offset, line, column) = (0, 1, 1);
            }
            for passed in source.text[reached.offset..at.offset].split_inclusive('\n') {
                match passed.ends_with('\n') {
                    true => (line, column) = (line + 1, 1),
                    false => column += passed.chars().count(),
                }
            }
            reached = at;
            let (source_line, caret) = excerpt(&source.text, at.offset);
            let file = source.name.clone();
            diagnostics.push(Diagnostic {
                severity,
                code,
                file,
                line,
                column,
                message,
                source_line,
                caret,
            });
        }
        diagnostics
    }
}

/// The printable text around `offset` on its line, and how many of its bytes precede `offset`.
fn excerpt(text: &str, offset: usize) -> (String, usize) {
    const REACH: usize = 100;
    let on_line = |c: &char| *c != '\n';
    let before: Vec<char> = text[..offset]
        .chars()
        .rev()
        .take_while(on_line)
        .take(REACH)
        .collect();
    let after = text[offset..].chars().take_while(on_line).take(REACH);
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    let line: String = before
        .iter()
        .rev()
        .copied()
        .chain(after)
        .map(printable)
        .collect();
    let caret = before.iter().map(|c| printable(*c).len_utf8()).sum();
    (line.trim_end().to_owned(), caret)
}
