//! The grammar of an instance, parsed straight into the store's cells.

use super::report::{Forms, Spelling};
use super::short_names::ShortNames;
use super::string::decode;
use super::token::{self, Cause, Number, Parsed, fail, mark, skip};
use crate::store::{Entry, Keywords, Part, Shapes, Texts, tag};
use crate::{KeywordId, Param, ShapeId};

/// What the parameters of one chunk point into. It is numbered from 0, and renumbered when the
/// chunks are put together.
#[derive(Default)]
pub(super) struct Tables {
    pub keywords: Keywords,
    pub shapes: Shapes,
    pub texts: Texts,
    pub wide: Vec<u64>,
    pub has_externals: bool,
}

pub(super) struct RecordParser<'c> {
    /// The chunk's share of the store's cells. Each cell follows a `(` or `,` of its own in the
    /// text, so counting those gave enough.
    cells: &'c mut [Param],
    first_cell: u32,
    pub used: usize,
    pub tables: Tables,
    pub forms: Forms,
    /// The `@` names in the current record.
    pub value_names: Vec<String>,
    /// Where the input ends in the file; `None` if it is a copy.
    pub input_end: Option<usize>,
    pub short_names: Option<ShortNames>,
    nesting: u32,
    /// How many references have been read.
    references: usize,
    /// The elements of the lists that are still open.
    open: Vec<Param>,
    parts: Vec<Part>,
    /// For each keyword, the parameter count and shape of its latest simple instance.
    latest: Vec<Option<(u32, ShapeId)>>,
    /// The latest entity's name for each hash of its first bytes.
    guesses: [Option<KeywordId>; 256],
}

impl<'c> RecordParser<'c> {
    pub fn new(cells: &'c mut [Param], first_cell: u32, nesting: u32) -> Self {
        Self {
            cells,
            first_cell,
            used: 0,
            tables: Tables::default(),
            forms: Forms::default(),
            value_names: Vec::new(),
            input_end: None,
            short_names: None,
            nesting,
            references: 0,
            open: Vec::with_capacity(64),
            parts: Vec::new(),
            latest: Vec::new(),
            guesses: [None; 256],
        }
    }

    /// `NAME(...);` or `(A(...)B(...));`. On an error, it takes no cells.
    #[inline]
    pub fn record<'t>(&mut self, input: &'t [u8]) -> Parsed<'t, Entry> {
        let used = self.used;
        self.forms = Forms::default();
        let parsed = match skip(input) {
            [b'(', parts @ ..] => self.complex(parts),
            simple => self.simple(simple),
        };
        if parsed.is_err() {
            self.used = used;
            self.open.clear();
            self.value_names.clear();
        }
        parsed
    }

    #[inline(always)]
    fn simple<'t>(&mut self, input: &'t [u8]) -> Parsed<'t, Entry> {
        let (rest, (keyword, count)) = self.part(input, "an entity's name")?;
        let (rest, ()) = mark(rest, b';', "`;`")?;
        let shape = match self.latest[keyword.index()] {
            Some((latest, shape)) if latest == count => shape,
            _ => {
                let shape = self.tables.shapes.intern(&[(keyword, count)], false);
                self.latest[keyword.index()] = Some((count, shape));
                shape
            }
        };
        let first_cell = self.close(0);
        Ok((rest, Entry { first_cell, shape }))
    }

    #[inline(never)]
    fn complex<'t>(&mut self, input: &'t [u8]) -> Parsed<'t, Entry> {
        self.parts.clear();
        let (mut rest, mut expected) = (skip(input), "an entity's name");
        while self.parts.is_empty() || !rest.starts_with(b")") {
            let (after, part) = self.part(rest, expected)?;
            self.parts.push(part);
            (rest, expected) = (skip(after), "an entity's name or `)`");
        }
        let (rest, ()) = mark(&rest[1..], b';', "`;`")?;
        let shape = self.tables.shapes.intern(&self.parts, true);
        let first_cell = self.close(0);
        Ok((rest, Entry { first_cell, shape }))
    }

    #[inline(always)]
    fn part<'t>(&mut self, input: &'t [u8], expected: &'static str) -> Parsed<'t, Part> {
        let (rest, keyword) = self.entity_name(input, expected)?;
        let (rest, ()) = mark(rest, b'(', "`(`")?;
        let before = self.open.len();
        let (rest, ()) = self.elements(rest, 0)?;
        Ok((rest, (keyword, (self.open.len() - before) as u32)))
    }

    /// One comparison with a guess is quicker than to find the name's end and then look it up.
    #[inline(always)]
    fn entity_name<'t>(
        &mut self,
        input: &'t [u8],
        expected: &'static str,
    ) -> Parsed<'t, KeywordId> {
        let opening = input
            .first_chunk()
            .map_or(0, |&bytes| u64::from_le_bytes(bytes));
        let slot = (opening.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        if let Some(guess) = self.guesses[slot]
            && self.short_names.is_none()
            && let name = self.tables.keywords.names[guess.index()].as_bytes()
            && let Some(rest @ [b'(' | b' ', ..]) = input.strip_prefix(name)
        {
            return Ok((rest, guess));
        }
        let (rest, keyword) = self.intern_name(token::keyword(input, expected)?)?;
        self.guesses[slot] = Some(keyword);
        Ok((rest, keyword))
    }

    #[inline(always)]
    fn intern<'t>(&mut self, (rest, name): (&'t [u8], (&[u8], bool))) -> Parsed<'t, KeywordId> {
        match self.tables.keywords.find(name.0) {
            Some(keyword) => Ok((rest, keyword)),
            None => self.intern_new(rest, name),
        }
    }

    /// Interns the name of an entity or a type, which may be a short one.
    #[inline(always)]
    fn intern_name<'t>(
        &mut self,
        (rest, name): (&'t [u8], (&[u8], bool)),
    ) -> Parsed<'t, KeywordId> {
        match self.short_names {
            None => self.intern((rest, name)),
            Some(_) => self.intern_long(rest, name),
        }
    }

    #[cold]
    fn intern_long<'t>(&mut self, rest: &'t [u8], name: (&[u8], bool)) -> Parsed<'t, KeywordId> {
        let table = self.short_names.clone();
        let long = (table.as_ref()).and_then(|table| table.long(&name.0.to_ascii_uppercase()));
        self.intern((rest, long.map_or(name, |long| (long.as_bytes(), name.1))))
    }

    #[cold]
    fn intern_new<'t>(&mut self, rest: &'t [u8], name: (&[u8], bool)) -> Parsed<'t, KeywordId> {
        let (name, lower_case) = name;
        if lower_case {
            self.forms.add(Spelling::LowerCase);
        }
        let Some(keyword) = self.tables.keywords.intern(&token::upper_case(name)) else {
            return fail(rest, Cause::TooManyKeywords);
        };
        self.latest.resize(self.tables.keywords.names.len(), None);
        Ok((rest, keyword))
    }

    /// Moves the open elements from `start` on into cells, and returns the first of those.
    #[inline(always)]
    fn close(&mut self, start: usize) -> u32 {
        let (first, elements) = (self.used, &self.open[start..]);
        self.used += elements.len();
        // A copy of a known length needs no call.
        match (&mut self.cells[first..self.used], elements) {
            ([a, b], &[x, y]) => (*a, *b) = (x, y),
            ([a, b, c], &[x, y, z]) => (*a, *b, *c) = (x, y, z),
            (cells, _) => cells.copy_from_slice(elements),
        }
        self.open.truncate(start);
        self.first_cell + first as u32
    }

    /// The parameters after a `(`, and the `)`.
    fn elements<'t>(&mut self, input: &'t [u8], depth: u32) -> Parsed<'t, ()> {
        let mut rest = skip(input);
        if let [b')', after @ ..] = rest {
            return Ok((after, ()));
        }
        loop {
            let (after, param) = self.parameter(rest, depth)?;
            self.open.push(param);
            rest = match after {
                [b',', next @ ..] => skip(next),
                _ => match skip(after) {
                    [b')', after @ ..] => return Ok((after, ())),
                    [b',', next @ ..] => skip(next),
                    other => return fail(other, Cause::Expected("`,` or `)`")),
                },
            };
        }
    }

    #[inline(always)]
    fn parameter<'t>(&mut self, input: &'t [u8], depth: u32) -> Parsed<'t, Param> {
        match input {
            [b'#', b'0'..=b'9', ..] => {
                let (rest, id) = token::instance_name(input)?;
                self.references += 1;
                Ok((rest, unresolved(id, &mut self.tables.wide)))
            }
            [b'\'', ..] => self.string(input),
            [b'0'..=b'9' | b'+' | b'-', ..] | [b'.', b'0'..=b'9', ..] => {
                let (rest, number) = token::number(input, &mut self.forms)?;
                let param = match number {
                    Number::Real(value) => Param::from_bits(value.to_bits()),
                    Number::Integer(value) => Param::small_integer(value).unwrap_or_else(|| {
                        wide(tag::WIDE_INTEGER, value as u64, &mut self.tables.wide)
                    }),
                };
                Ok((rest, param))
            }
            [b'(', elements @ ..] if depth < self.nesting => {
                if let Some(row) = self.row(elements) {
                    return Ok(row);
                }
                let (start, references) = (self.open.len(), self.references);
                let (rest, ()) = self.elements(elements, depth + 1)?;
                let length = self.open.len() - start;
                let is_plain = self.references == references;
                Ok((
                    rest,
                    list(self.close(start), length, is_plain, &mut self.tables.wide),
                ))
            }
            [b'.', ..] => {
                let (rest, item) = self.intern(token::enumeration(input)?)?;
                Ok((rest, Param::tagged(tag::ENUMERATION, item.0.into())))
            }
            [b'$', rest @ ..] => Ok((rest, Param::UNSET)),
            [b'*', rest @ ..] => Ok((rest, Param::DERIVED)),
            _ => self.rare_parameter(input, depth),
        }
    }

    /// A list of nothing but numbers, after its `(`. Most of a file is such lists, and their cells
    /// can be written at once. Any other list takes no cells here.
    #[inline(always)]
    fn row<'t>(&mut self, mut input: &'t [u8]) -> Option<(&'t [u8], Param)> {
        let first = self.used;
        for (before, cell) in self.cells.get_mut(first..)?.iter_mut().enumerate() {
            if !matches!(input, [b'0'..=b'9' | b'-', ..]) {
                return None;
            }
            let (rest, number) = token::number(input, &mut self.forms).ok()?;
            *cell = match number {
                Number::Real(value) => Param::from_bits(value.to_bits()),
                Number::Integer(value) => Param::small_integer(value)?,
            };
            input = match rest {
                [b',', next @ ..] => skip(next),
                [b')', rest @ ..] => {
                    self.used += before + 1;
                    let first = self.first_cell + first as u32;
                    return Some((rest, list(first, before + 1, true, &mut self.tables.wide)));
                }
                _ => return None,
            };
        }
        None
    }

    #[inline(always)]
    fn string<'t>(&mut self, input: &'t [u8]) -> Parsed<'t, Param> {
        let (rest, (text, verbatim)) = token::string(input)?;
        if verbatim
            && let Some(end) = self.input_end
            && let Some(param) = Param::verbatim_string(end - input.len() + 1, text.len())
        {
            return Ok((rest, param));
        }
        let position = self.tables.texts.push(&decode(text, &mut self.forms));
        Ok((rest, Param::tagged(tag::DECODED_STRING, position)))
    }

    #[inline(never)]
    fn rare_parameter<'t>(&mut self, input: &'t [u8], depth: u32) -> Parsed<'t, Param> {
        let (tag, (rest, text)) = match input {
            [b'"', ..] => (tag::BINARY, token::binary(input, &mut self.forms)?),
            [b'#' | b'@', ..] => (tag::EXTERNAL, token::external_name(input)?),
            [b'(', ..] => return fail(input, Cause::TooDeep),
            _ => return self.typed(input, depth),
        };
        self.tables.has_externals |= tag == tag::EXTERNAL;
        let param = Param::tagged(tag, self.tables.texts.push(&text));
        if matches!(input, [b'@', b'0'..=b'9', ..]) {
            self.value_names.push(text);
        }
        Ok((rest, param))
    }

    fn typed<'t>(&mut self, input: &'t [u8], depth: u32) -> Parsed<'t, Param> {
        let (rest, name) = token::keyword(input, "a value")?;
        let [b'(', inner @ ..] = skip(rest) else {
            return fail(input, Cause::Expected("a value"));
        };
        if depth >= self.nesting {
            return fail(input, Cause::TooDeep);
        }
        let (inner, keyword) = self.intern_name((inner, name))?;
        let (rest, value) = self.parameter(skip(inner), depth + 1)?;
        let (rest, ()) = mark(rest, b')', "`)` after the typed value")?;
        self.open.push(value);
        let cell = self.close(self.open.len() - 1);
        Ok((rest, Param::with_cell(tag::TYPED, cell, keyword.0 as u16)))
    }
}

#[cold]
fn wide(tag: u16, number: u64, table: &mut Vec<u64>) -> Param {
    table.push(number);
    Param::tagged(tag, table.len() as u64 - 1)
}

/// A reference by `#` number.
#[inline(always)]
pub(super) fn unresolved(id: u64, table: &mut Vec<u64>) -> Param {
    if id <= Param::MAX_PAYLOAD {
        Param::tagged(tag::DANGLING, id)
    } else {
        wide(tag::WIDE_DANGLING, id, table)
    }
}

#[inline(always)]
pub(super) fn list(first_cell: u32, length: usize, is_plain: bool, table: &mut Vec<u64>) -> Param {
    match u16::try_from(length) {
        Ok(length @ ..Param::PLAIN) => {
            let plain = if is_plain { Param::PLAIN } else { 0 };
            Param::with_cell(tag::LIST, first_cell, length | plain)
        }
        _ => {
            let place = (length as u64) << 32 | u64::from(first_cell);
            wide(tag::LONG_LIST, place, table)
        }
    }
}
