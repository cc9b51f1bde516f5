//! Parses a stretch of the DATA sections, knowing nothing of the text around it.

use std::ops::Range;

use nom::error::ParseError;

use super::ReadOptions;
use super::instance::{RecordParser, Tables};
use super::recover::{Joined, next_statement, starts_instance, statement_length};
use super::report::{Place, Spelling, Tally};
use super::statement::{self, Statement};
use super::token::{self, Cause, Fault, Parsed, mark, skip};
use crate::Param;
use crate::store::Entry;

/// Something other than a sound instance.
pub(super) enum Event {
    Section(Statement),
    Fault(Cause),
    /// The file ends within a statement.
    Truncated(&'static str),
    /// The next instance is broken, and this is its text.
    Damaged(Range<usize>),
    /// `#1=&SCOPE`
    ScopeStart(u64),
    /// The next instance follows ENDSCOPE, and takes its number from the scope.
    ScopeEnd,
    ValueName(String),
}

#[derive(Default)]
pub(super) struct Chunk {
    pub entries: Vec<Entry>,
    pub ids: Vec<u64>,
    pub offsets: Vec<u64>,
    /// Each with the number of instances before it.
    pub events: Vec<(u32, Place, Event)>,
    pub untidy: Vec<u32>,
    pub tally: Tally,
    pub tables: Tables,
    /// The store's cells that it has filled.
    pub cells: Range<usize>,
    /// It ends inside a string or comment, so it must be parsed again together with what follows.
    pub spills: bool,
    /// It was given up for having too many events.
    pub crowded: bool,
}

/// Parses `text[range]` into `cells`, which are the store's from `first_cell` on.
pub(super) fn parse(
    text: &[u8],
    range: Range<usize>,
    cells: &mut [Param],
    first_cell: usize,
    max_events: usize,
    options: &ReadOptions,
) -> Chunk {
    let expected = range.len().min(1 << 20) / 48;
    let mut parser = ChunkParser {
        chunk: Chunk {
            entries: Vec::with_capacity(expected),
            ids: Vec::with_capacity(expected),
            offsets: Vec::with_capacity(expected),
            ..Chunk::default()
        },
        records: RecordParser::new(cells, first_cell as u32, options.nesting()),
        options,
        end: range.end,
        last: range.end == text.len(),
        faults: 0,
        resumed_at: None,
        patience: 8 * range.len() + (1 << 20),
    };
    parser.records.input_end = Some(range.end);
    parser.records.short_names = options.short_name_table.clone();
    let mut rest = skip(&text[range]);
    while !rest.is_empty() {
        rest = skip(match parser.instance(rest) {
            Ok((after, (id, entry))) => {
                parser.push(parser.offset(rest), id, entry);
                after
            }
            Err(_) if parser.chunk.events.len() > max_events => {
                parser.chunk.crowded = true;
                break;
            }
            Err(error) => parser.other(rest, Fault::of(error)),
        });
    }
    Chunk {
        tables: parser.records.tables,
        cells: first_cell..first_cell + parser.records.used,
        ..parser.chunk
    }
}

struct ChunkParser<'a> {
    chunk: Chunk,
    records: RecordParser<'a>,
    options: &'a ReadOptions,
    end: usize,
    last: bool,
    faults: u32,
    /// Where reading went on after the latest error.
    resumed_at: Option<usize>,
    /// How many bytes errors may still cause to be read again. It keeps the time linear.
    patience: usize,
}

impl ChunkParser<'_> {
    fn offset(&self, rest: &[u8]) -> usize {
        self.end - rest.len()
    }

    fn event(&mut self, place: impl Into<Place>, event: Event) {
        let before = self.chunk.entries.len() as u32;
        self.chunk.events.push((before, place.into(), event));
    }

    #[inline(always)]
    fn instance<'t>(&mut self, input: &'t [u8]) -> Parsed<'t, (u64, Entry)> {
        let (rest, id) = instance_start(input)?;
        let (rest, entry) = self.records.record(rest)?;
        Ok((rest, (id, entry)))
    }

    #[inline(always)]
    fn push(&mut self, offset: usize, id: u64, entry: Entry) {
        if self.records.forms.any() || !self.records.value_names.is_empty() {
            self.note_forms(offset, id);
        }
        self.chunk.entries.push(entry);
        self.chunk.ids.push(id);
        self.chunk.offsets.push(offset as u64);
    }

    #[cold]
    fn note_forms(&mut self, offset: usize, id: u64) {
        let instance = Some(id);
        let place = Place { offset, instance };
        self.chunk.tally.count(self.records.forms, place);
        self.chunk.untidy.push(self.chunk.entries.len() as u32);
        for name in std::mem::take(&mut self.records.value_names) {
            self.event(place, Event::ValueName(name));
        }
    }

    /// Deals with a statement that is no plain instance. Returns what is still to be read.
    #[cold]
    fn other<'t>(&mut self, input: &'t [u8], mut fault: Fault) -> &'t [u8] {
        let offset = self.offset(input);
        if let Some(rest) = self.scope(input) {
            return rest;
        }
        let unclosed = matches!(fault.cause, Cause::Unclosed(_));
        let length = statement_length(input);
        // A break inside a token can hide that the statement goes on in the next chunk. One that
        // goes on and on has rather lost an apostrophe.
        if length.is_none() && !self.last && (unclosed || input.len() < 1 << 20) {
            self.chunk.spills = true;
            return &[];
        }

        if let Some(length) = length {
            let (text, rest) = input.split_at(length);
            if let Ok(([], statement, forms)) = statement::parse(text, self.options.nesting())
                && let Statement::Data(_) | Statement::EndSection | Statement::End = statement
            {
                self.chunk.tally.count(forms, offset.into());
                if statement == Statement::End {
                    self.event(offset + length, Event::Section(statement));
                    return &[];
                }
                self.event(offset, Event::Section(statement));
                return rest;
            }
            match self.broken_instance(text, offset) {
                Ok(()) => return rest,
                Err(Some(Fault { remaining, cause })) => {
                    let remaining = remaining + rest.len();
                    fault = Fault { remaining, cause }.or(fault);
                }
                Err(None) => {}
            }
        }
        self.recover(input, length, fault)
    }

    /// Parses an instance that has line breaks inside its tokens.
    fn broken_instance(&mut self, text: &[u8], offset: usize) -> Result<(), Option<Fault>> {
        let joined = Joined::new(text);
        if !joined.differs() {
            return Err(None);
        }
        let start = skip(&joined.text);
        let input_end = self.records.input_end.take();
        let parsed = self.instance(start);
        self.records.input_end = input_end;
        let (_, (id, entry)) = parsed.map_err(|error| joined.place(Fault::of(error), text))?;
        self.records.forms.add(Spelling::Unusual);
        self.push(offset + joined.original_offset(start.len()), id, entry);
        Ok(())
    }

    /// Either end of `#1=&SCOPE ... ENDSCOPE /#2/ NAME(...);`, from editions 1 and 2.
    fn scope<'t>(&mut self, input: &'t [u8]) -> Option<&'t [u8]> {
        let offset = self.offset(input);
        if let Ok((rest, id)) = instance_start(input) {
            let rest = skip(rest).strip_prefix(b"&SCOPE")?;
            self.event(offset, Event::ScopeStart(id));
            return Some(rest);
        }
        let mut rest = skip(input.strip_prefix(b"ENDSCOPE")?);
        if let [b'/', exports @ ..] = rest {
            let in_list = |byte: &&u8| b"#0123456789, \t\r\n".contains(byte);
            rest = exports[exports.iter().take_while(in_list).count()..].strip_prefix(b"/")?;
        }
        let (rest, entry) = self.records.record(rest).ok()?;
        self.records.forms.add(Spelling::Unusual);
        self.event(offset, Event::ScopeEnd);
        self.push(offset, 0, entry);
        Some(rest)
    }

    /// Reports a statement that does not parse, and finds the next.
    fn recover<'t>(&mut self, input: &'t [u8], length: Option<usize>, fault: Fault) -> &'t [u8] {
        let offset = self.offset(input);
        let extent = length.unwrap_or(input.len());
        let next = next_statement(&input[..extent]).filter(|_| self.patience > extent);
        let end = next.unwrap_or(extent);
        self.patience = self.patience.saturating_sub(extent - end);
        let (text, rest) = input.split_at(end);

        let id = token::instance_name(&Joined::new(&text[..end.min(32)]).text)
            .ok()
            .filter(|(rest, _)| !matches!(skip(rest), [] | [b',' | b')', ..]))
            .map(|(_, id)| id);
        let follows_error = self.resumed_at == Some(offset);
        self.resumed_at = Some(self.offset(skip(rest)));
        if follows_error && !starts_instance(input) {
            return rest;
        }

        let (at, cause) = match input.len() - fault.remaining {
            at if at < end || rest.is_empty() => (at, fault.cause),
            at if at == end && fault.cause == Cause::Expected("`;`") => {
                (text.trim_ascii_end().len(), Cause::NoSemicolon)
            }
            // Only a string or comment can have carried the parser into the next statement.
            at => match open_quote(text) {
                Some((start, what)) => (start, Cause::Unclosed(what)),
                None => (at, fault.cause),
            },
        };
        let place = Place {
            offset: offset + at,
            instance: id,
        };
        let refused = matches!(cause, Cause::TooDeep | Cause::TooManyKeywords);
        if length.is_none() && rest.is_empty() && self.last && !refused {
            let how = match cause {
                Cause::Unclosed("string") => "inside a string",
                Cause::Unclosed(_) => "inside a comment",
                _ if id.is_some() => "inside an instance",
                _ => "without `END-ISO-10303-21;`",
            };
            self.event(place, Event::Truncated(how));
        } else {
            self.event(place, Event::Fault(cause));
        }
        if let Some(id) = id {
            self.event(place, Event::Damaged(offset..offset + end));
            let shape = self.records.tables.shapes.intern(&[], false);
            self.records.forms = Default::default();
            let first_cell = 0;
            self.push(offset, id, Entry { first_cell, shape });
        }
        self.faults += 1;
        if refused || self.faults > self.options.max_syntax_errors {
            return &[];
        }
        rest
    }
}

/// `#12=`
#[inline(always)]
fn instance_start(input: &[u8]) -> Parsed<'_, u64> {
    let (rest, id) = token::instance_name(input)?;
    let (rest, ()) = mark(rest, b'=', "`=`")?;
    Ok((rest, id))
}

/// The start and the kind of the string or comment that a text leaves open.
fn open_quote(text: &[u8]) -> Option<(usize, &'static str)> {
    let mut at = 0;
    loop {
        at += memchr::memchr2(b'\'', b'/', &text[at..])?;
        at += match &text[at..] {
            [b'\'', body @ ..] => match token::string_length(body) {
                Some(length) => length + 2,
                None => return Some((at, "string")),
            },
            [b'/', b'*', body @ ..] => match token::comment_length(body) {
                Some(length) => length + 2,
                None => return Some((at, "comment")),
            },
            _ => 1,
        };
    }
}
