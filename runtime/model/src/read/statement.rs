//! The grammar of all statements but instances. There are few, so they parse to owned values.

use std::cell::Cell;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag_no_case, take_till};
use nom::combinator::{cut, opt, value};
use nom::multi::many0;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use super::recover::{Joined, statement_length};
use super::report::{Forms, Spelling};
use super::string::decode;
use super::token::{self, Cause, Fault, Number, Parsed, fail, skip};
use crate::{Anchor, ExternalReference, RecordPart, Value};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Statement {
    Start,
    Header,
    Anchors,
    References,
    Data(Vec<Value>),
    EndSection,
    End,
    HeaderEntry(RecordPart),
    Anchor(Anchor),
    Reference(ExternalReference),
}

/// Parses one statement, whose tokens line breaks may divide.
pub(super) fn parse(input: &[u8], nesting: u32) -> Result<(&[u8], Statement, Forms), Fault> {
    let attempt = |input| {
        let grammar = Grammar {
            nesting,
            forms: Cell::default(),
        };
        let (rest, statement) = grammar.statement(input).map_err(Fault::of)?;
        Ok((rest.len(), statement, grammar.forms.get()))
    };
    let fault: Fault = match attempt(input) {
        Ok((left, statement, forms)) => {
            return Ok((&input[input.len() - left..], statement, forms));
        }
        Err(fault) => fault,
    };
    let length = statement_length(input).ok_or(fault)?;
    let joined = Joined::new(&input[..length]);
    match attempt(&joined.text) {
        Ok((0, statement, forms)) => Ok((&input[length..], statement, forms)),
        Ok(_) => Err(fault),
        Err(later) => Err(nom::error::ParseError::or(
            joined.place(later, input),
            fault,
        )),
    }
}

fn mark<'t>(byte: u8, expected: &'static str) -> impl Fn(&'t [u8]) -> Parsed<'t, ()> {
    move |input| token::mark(input, byte, expected)
}

/// `<uri>`, without the brackets.
fn resource(input: &[u8]) -> Parsed<'_, String> {
    let uri = take_till(|byte| b"<>\n\r".contains(&byte));
    delimited(mark(b'<', "`<`"), uri, mark(b'>', "`>`"))
        .map(|uri| String::from_utf8_lossy(uri).into_owned())
        .parse(input)
}

struct Grammar {
    nesting: u32,
    forms: Cell<Forms>,
}

impl Grammar {
    fn noting<T>(&self, scan: impl FnOnce(&mut Forms) -> T) -> T {
        let mut forms = self.forms.get();
        let result = scan(&mut forms);
        self.forms.set(forms);
        result
    }

    fn name(&self, (name, lower_case): (&[u8], bool)) -> String {
        if lower_case {
            self.noting(|forms| forms.add(Spelling::LowerCase));
        }
        token::upper_case(name)
    }

    fn word<'t>(&self, word: &'static str) -> impl Fn(&'t [u8]) -> Parsed<'t, String> {
        move |input| {
            let (rest, found) = tag_no_case(word).parse(input)?;
            Ok((rest, self.name((found, found != word.as_bytes()))))
        }
    }

    fn statement<'t>(&self, input: &'t [u8]) -> Parsed<'t, Statement> {
        let input = skip(input);
        let body = alt((
            value(Statement::Start, self.word("ISO-10303-21")),
            value(Statement::End, self.word("END-ISO-10303-21")),
            |input| self.anchor(input),
            |input| self.reference(input),
            |input| self.entry(input),
        ));
        terminated(body, mark(b';', "`;`")).parse(input)
    }

    /// A section's keyword, or an entry of the header.
    fn entry<'t>(&self, input: &'t [u8]) -> Parsed<'t, Statement> {
        let (rest, name) = token::keyword(input, "a keyword")?;
        let keyword = self.name(name);
        let list = |input| self.list(input, 0);
        Ok(match keyword.as_str() {
            "HEADER" => (rest, Statement::Header),
            "ANCHOR" => (rest, Statement::Anchors),
            "REFERENCE" => (rest, Statement::References),
            "ENDSEC" => (rest, Statement::EndSection),
            "DATA" => opt(list)
                .map(|values| Statement::Data(values.unwrap_or_default()))
                .parse(rest)?,
            _ => {
                let (rest, values) = list(rest)?;
                (rest, Statement::HeaderEntry(RecordPart { keyword, values }))
            }
        })
    }

    /// `<name> = item {tag: item}`
    fn anchor<'t>(&self, input: &'t [u8]) -> Parsed<'t, Statement> {
        let item = |input| self.value(input, 0);
        let tag_name = |input| {
            let (rest, (name, _)) = token::keyword(skip(input), "the name of a tag")?;
            Ok((rest, String::from_utf8_lossy(name).into_owned()))
        };
        let tag = separated_pair(tag_name, mark(b':', "`:`"), item);
        let tags = many0(preceded(
            mark(b'{', "`{`"),
            cut(terminated(tag, mark(b'}', "`}`"))),
        ));
        (resource, mark(b'=', "`=`"), item, tags)
            .map(|(name, (), value, tags)| Statement::Anchor(Anchor { name, value, tags }))
            .parse(input)
    }

    /// `#12 = <uri>` or `@3 = <uri>`
    fn reference<'t>(&self, input: &'t [u8]) -> Parsed<'t, Statement> {
        if !matches!(input, [b'#' | b'@', b'0'..=b'9', ..]) {
            return fail(input, Cause::Expected("a keyword"));
        }
        separated_pair(token::external_name, mark(b'=', "`=`"), resource)
            .map(|(name, uri)| Statement::Reference(ExternalReference { name, uri }))
            .parse(input)
    }

    fn list<'t>(&self, input: &'t [u8], depth: u32) -> Parsed<'t, Vec<Value>> {
        let (input, ()) = token::mark(input, b'(', "`(`")?;
        if let [b')', rest @ ..] = skip(input) {
            return Ok((rest, Vec::new()));
        }
        let item = |input| self.value(input, depth);
        let further = many0(preceded(mark(b',', "`,`"), cut(item)));
        cut((item, further, mark(b')', "`,` or `)`")))
            .map(|(first, further, ())| std::iter::once(first).chain(further).collect())
            .parse(input)
    }

    fn value<'t>(&self, input: &'t [u8], depth: u32) -> Parsed<'t, Value> {
        let input = skip(input);
        match input {
            [b'$', rest @ ..] => Ok((rest, Value::Unset)),
            [b'*', rest @ ..] => Ok((rest, Value::Derived)),
            [b'#', b'0'..=b'9', ..] => token::instance_name.map(Value::Reference).parse(input),
            [b'#' | b'@', ..] => token::external_name.map(Value::External).parse(input),
            [b'<', ..] => resource
                .map(|uri| Value::External(format!("<{uri}>")))
                .parse(input),
            [b'\'', ..] => token::string
                .map(|(text, _)| Value::String(self.noting(|forms| decode(text, forms))))
                .parse(input),
            [b'"', ..] => {
                let (rest, digits) = self.noting(|forms| token::binary(input, forms))?;
                Ok((rest, Value::Binary(digits)))
            }
            [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => {
                Ok(match self.noting(|forms| token::number(input, forms))? {
                    (rest, Number::Integer(value)) => (rest, Value::Integer(value)),
                    (rest, Number::Real(value)) => (rest, Value::Real(value)),
                })
            }
            [b'.', ..] => token::enumeration
                .map(|name| Value::Enumeration(self.name(name)))
                .parse(input),
            _ if depth >= self.nesting => fail(input, Cause::TooDeep),
            [b'(', ..] => {
                let (rest, elements) = self.list(input, depth + 1)?;
                Ok((rest, Value::List(elements)))
            }
            _ => {
                let (rest, name) = token::keyword(input, "a value")?;
                let inner = |input| self.value(input, depth + 1);
                delimited(mark(b'(', "`(`"), inner, mark(b')', "`)`"))
                    .map(|inner| Value::Typed(self.name(name), Box::new(inner)))
                    .parse(rest)
            }
        }
    }
}
