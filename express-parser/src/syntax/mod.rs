//! From text to a syntax tree.

pub mod ast;
mod declaration;
mod error;
mod expression;
pub mod scan;
mod statement;

use pest::Parser;

use crate::diagnostic::Position;
use grammar::{Grammar, Rule};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "syntax/express.pest"]
    pub struct Grammar;
}

/// How deep brackets, statements and declarations may nest.
const MAX_NESTING: usize = 100;
/// How many levels an expression may have. Each operator of a chain is one.
pub const MAX_HEIGHT: usize = 256;

type Pair<'s> = pest::iterators::Pair<'s, Rule>;
type Result<T> = std::result::Result<T, SyntaxError>;

pub struct SyntaxError {
    pub at: Position,
    pub message: String,
}

/// Parses the schemas in the source numbered `file`, up to the first error.
pub fn parse(file: usize, text: &str) -> Result<Vec<ast::Schema<'_>>> {
    let pairs = Grammar::parse(Rule::syntax, text).map_err(|e| error::explain(file, text, &e))?;
    let builder = Builder { file, nesting: 0 };
    pairs
        .filter(|pair| pair.as_rule() == Rule::schema_decl)
        .map(|pair| builder.schema(pair))
        .collect()
}

/// Turns pest's pairs into the tree. Later passes recurse freely, because this one limits depth.
#[derive(Clone, Copy)]
struct Builder {
    file: usize,
    nesting: usize,
}

impl Builder {
    fn at(self, pair: &Pair) -> Position {
        Position {
            file: self.file,
            offset: pair.as_span().start(),
        }
    }

    fn name(self, pair: &Pair) -> ast::Name {
        ast::Name {
            text: pair.as_str().to_ascii_lowercase(),
            at: self.at(pair),
        }
    }

    /// The identifiers directly in `pair`.
    fn names(self, pair: &Pair) -> Vec<ast::Name> {
        children(pair, Rule::identifier)
            .map(|name| self.name(&name))
            .collect()
    }

    /// The name that `pair` declares: its first identifier.
    fn declared(self, pair: &Pair) -> Result<ast::Name> {
        unreserved(self.name(&child(pair, Rule::identifier)))
    }

    /// The builder for what is inside `pair`.
    fn inside(self, pair: &Pair) -> Result<Self> {
        if self.nesting == MAX_NESTING {
            return fail(self.at(pair), error::TOO_DEEP);
        }
        Ok(Self {
            nesting: self.nesting + 1,
            ..self
        })
    }
}

fn span(pair: &Pair) -> std::ops::Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

fn fail<T>(at: Position, message: impl Into<String>) -> Result<T> {
    Err(SyntaxError {
        at,
        message: message.into(),
    })
}

fn unreserved(name: ast::Name) -> Result<ast::Name> {
    if error::is_reserved(&name.text) {
        return fail(
            name.at,
            format!("`{}` is a reserved word and cannot be a name", name.text),
        );
    }
    Ok(name)
}

fn children<'s>(pair: &Pair<'s>, rule: Rule) -> impl Iterator<Item = Pair<'s>> + use<'s> {
    pair.clone()
        .into_inner()
        .filter(move |inner| inner.as_rule() == rule)
}

fn optional<'s>(pair: &Pair<'s>, rule: Rule) -> Option<Pair<'s>> {
    children(pair, rule).next()
}

fn child<'s>(pair: &Pair<'s>, rule: Rule) -> Pair<'s> {
    optional(pair, rule).expect("the grammar requires it")
}

fn has(pair: &Pair, rule: Rule) -> bool {
    optional(pair, rule).is_some()
}
