//! The tokens of Part 21, as nom parsers. They are written out by hand, since they see every
//! byte of a file.

use nom::error::{ErrorKind, ParseError};

use super::report::{Forms, Spelling};

/// Why and where a statement does not parse.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fault {
    /// How many bytes of the input are left at the place.
    pub remaining: usize,
    pub cause: Cause,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Expected(&'static str),
    /// A string or a comment.
    Unclosed(&'static str),
    NoSemicolon,
    OutOfRange(&'static str),
    TooDeep,
    TooManyKeywords,
}

pub(super) type Parsed<'t, T> = nom::IResult<&'t [u8], T, Fault>;

impl Fault {
    pub fn new(at: &[u8], cause: Cause) -> Self {
        let cause = match cause {
            // `skip` stops only at a comment that has no end.
            Cause::Expected(_) if at.starts_with(b"/*") => Cause::Unclosed("comment"),
            _ => cause,
        };
        Self {
            remaining: at.len(),
            cause,
        }
    }

    pub fn of(error: nom::Err<Self>) -> Self {
        match error {
            nom::Err::Error(fault) | nom::Err::Failure(fault) => fault,
            nom::Err::Incomplete(_) => Self::new(&[], Cause::Expected("more text")),
        }
    }
}

impl ParseError<&[u8]> for Fault {
    fn from_error_kind(input: &[u8], _: ErrorKind) -> Self {
        Self::new(input, Cause::Expected("a keyword"))
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }

    fn or(self, other: Self) -> Self {
        if self.remaining < other.remaining {
            self
        } else {
            other
        }
    }
}

#[cold]
pub(super) fn fail<T>(at: &[u8], cause: Cause) -> Parsed<'_, T> {
    Err(nom::Err::Error(Fault::new(at, cause)))
}

const UPPER: u8 = 1;
const PLAIN: u8 = 2;
const SEPARATOR: u8 = 4;

/// For each byte: whether it goes on an upper-case keyword, stands for itself in a string, or
/// may start a separator.
static CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 1u8;
    while byte < 127 {
        if matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_') {
            classes[byte as usize] |= UPPER;
        }
        if byte >= b' ' && byte != b'\'' && byte != b'\\' {
            classes[byte as usize] |= PLAIN;
        }
        if matches!(byte, b' ' | b'\t'..=b'\r' | b'/' | b'\\') {
            classes[byte as usize] |= SEPARATOR;
        }
        byte += 1;
    }
    classes
};

#[inline(always)]
fn is(byte: u8, class: u8) -> bool {
    CLASSES[usize::from(byte)] & class != 0
}

#[inline(always)]
fn run_of(input: &[u8], class: u8) -> usize {
    let length = input.iter().position(|&byte| !is(byte, class));
    length.unwrap_or(input.len())
}

/// Skips white space, comments and print directives.
#[inline(always)]
pub(super) fn skip(mut input: &[u8]) -> &[u8] {
    while let [byte, rest @ ..] = input
        && is(*byte, SEPARATOR)
    {
        if *byte > b' ' {
            return skip_comments(input);
        }
        input = rest;
    }
    input
}

#[cold]
fn skip_comments(mut input: &[u8]) -> &[u8] {
    loop {
        input = match input {
            [b' ' | b'\t'..=b'\r', rest @ ..] | [b'\\', b'N' | b'F', b'\\', rest @ ..] => rest,
            [b'/', b'*', rest @ ..] => match comment_length(rest) {
                Some(length) => &rest[length..],
                None => return input,
            },
            _ => return input,
        }
    }
}

/// The length of a comment after its `/*`. A line break may fall inside its `*/`.
pub(super) fn comment_length(text: &[u8]) -> Option<usize> {
    let closes = |&at: &usize| text[..at].iter().rfind(|byte| !is_break(**byte)) == Some(&b'*');
    memchr::memchr_iter(b'/', text)
        .find(closes)
        .map(|at| at + 1)
}

pub(super) fn is_break(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// A punctuation mark, after any separators.
#[inline(always)]
pub(super) fn mark<'t>(input: &'t [u8], mark: u8, expected: &'static str) -> Parsed<'t, ()> {
    if let [byte, rest @ ..] = input
        && *byte == mark
    {
        return Ok((rest, ()));
    }
    match skip(input) {
        [byte, rest @ ..] if *byte == mark => Ok((rest, ())),
        other => fail(other, Cause::Expected(expected)),
    }
}

/// A standard or user-defined keyword, and whether it has lower case.
#[inline(always)]
pub(super) fn keyword<'t>(input: &'t [u8], expected: &'static str) -> Parsed<'t, (&'t [u8], bool)> {
    let start = usize::from(input.first() == Some(&b'!'));
    if !matches!(input.get(start), Some(b'A'..=b'Z' | b'a'..=b'z' | b'_')) {
        return fail(input, Cause::Expected(expected));
    }
    let mut length = start + run_of(&input[start..], UPPER);
    let lower_case = input.get(length).is_some_and(u8::is_ascii_lowercase);
    if lower_case {
        let goes_on = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_';
        length += input[length..].iter().take_while(goes_on).count();
    }
    let (name, rest) = input.split_at(length);
    Ok((rest, (name, lower_case)))
}

/// `.NAME.`
#[inline(always)]
pub(super) fn enumeration(input: &[u8]) -> Parsed<'_, (&[u8], bool)> {
    match keyword(&input[1..], "an enumeration item")? {
        ([b'.', rest @ ..], name) => Ok((rest, name)),
        (rest, _) => fail(rest, Cause::Expected("`.` after the enumeration item")),
    }
}

/// `#12`
#[inline(always)]
pub(super) fn instance_name(input: &[u8]) -> Parsed<'_, u64> {
    let [b'#', digits @ ..] = input else {
        return fail(input, Cause::Expected("an instance such as `#1=`"));
    };
    let mut id = 0;
    let rest = accumulate(digits, &mut id);
    match digits.len() - rest.len() {
        0 => fail(digits, Cause::Expected("digits after `#`")),
        1..=19 => Ok((rest, id)),
        length => match parse(&digits[..length]) {
            Some(id) => Ok((rest, id)),
            None => fail(input, Cause::OutOfRange("instance number")),
        },
    }
}

/// `@12`, `@NAME` or `#NAME`, in upper case and without leading zeros.
pub(super) fn external_name(input: &[u8]) -> Parsed<'_, String> {
    let (sigil, after) = (char::from(input[0]), &input[1..]);
    let digits = after
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    if let Some(number) = parse::<u64>(&after[..digits]) {
        return Ok((&after[digits..], format!("{sigil}{number}")));
    }
    let (rest, (name, _)) = keyword(after, "a number or the name of a constant")?;
    Ok((rest, format!("{sigil}{}", upper_case(name))))
}

pub(super) fn upper_case(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_ascii_uppercase()
}

fn parse<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    std::str::from_utf8(text).ok()?.parse().ok()
}

/// Appends digits to a number, which wraps after 19 of them.
#[inline(always)]
fn accumulate<'t>(mut input: &'t [u8], value: &mut u64) -> &'t [u8] {
    while let [digit @ b'0'..=b'9', rest @ ..] = input {
        *value = value.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
        input = rest;
    }
    input
}

/// As [`accumulate`], eight digits at a time.
#[inline(always)]
fn accumulate_many<'t>(mut input: &'t [u8], value: &mut u64) -> &'t [u8] {
    const BYTES: u64 = 0x0101_0101_0101_0101;
    const POWERS: [u64; 9] = [
        1,
        10,
        100,
        1_000,
        10_000,
        100_000,
        1_000_000,
        10_000_000,
        100_000_000,
    ];
    while let Some(word) = input.first_chunk() {
        let digits = u64::from_le_bytes(*word) ^ (0x30 * BYTES);
        let others = (digits.wrapping_add(0x76 * BYTES) | digits) & (0x80 * BYTES);
        let count = others.trailing_zeros() as usize / 8;
        if count == 0 {
            return input;
        }
        // Adjacent digits are joined into pairs, the pairs into fours, the fours into eight.
        let mut joined = digits << (64 - 8 * count);
        joined = (joined.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
        joined = (joined.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
        joined = joined.wrapping_mul(10_000 << 32 | 1) >> 32;
        *value = value.wrapping_mul(POWERS[count]).wrapping_add(joined);
        input = &input[count..];
        if count < 8 {
            return input;
        }
    }
    accumulate(input, value)
}

pub(super) enum Number {
    Integer(i64),
    Real(f64),
}

/// An integer, or a real rounded to the nearest `f64`.
#[inline(always)]
pub(super) fn number<'t>(input: &'t [u8], forms: &mut Forms) -> Parsed<'t, Number> {
    let (negative, unsigned) = sign(input);
    let mut mantissa = 0;
    let mut rest = accumulate(unsigned, &mut mantissa);
    let whole = unsigned.len() - rest.len();
    let mut decimals = 0;
    match rest {
        [b'.', fraction @ ..] => {
            rest = accumulate_many(fraction, &mut mantissa);
            decimals = fraction.len() - rest.len();
        }
        [b'E' | b'e', ..] => forms.add(Spelling::Real),
        _ if whole == 0 => {}
        _ if whole <= 18 => {
            let value = mantissa as i64;
            return Ok((rest, Number::Integer(if negative { -value } else { value })));
        }
        _ => {
            return match parse(&input[..input.len() - rest.len()]) {
                Some(value) => Ok((rest, Number::Integer(value))),
                None => fail(input, Cause::OutOfRange("integer")),
            };
        }
    }
    if whole == 0 {
        if decimals == 0 {
            return fail(input, Cause::Expected("a number"));
        }
        forms.add(Spelling::Real);
    }

    let mut exponent = -(decimals as i64);
    if let [letter @ (b'E' | b'e'), after @ ..] = rest {
        if *letter == b'e' {
            forms.add(Spelling::LowerCase);
        }
        let (negative, digits) = sign(after);
        let mut value = 0;
        rest = accumulate(digits, &mut value);
        exponent = match digits.len() - rest.len() {
            0 => return fail(digits, Cause::Expected("the digits of an exponent")),
            1..=9 if negative => exponent - value as i64,
            1..=9 => exponent + value as i64,
            _ => i64::MAX,
        };
    }

    // Where both the digits and the power of ten are exact, one operation rounds correctly.
    const POWERS: [f64; 23] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
    ];
    let magnitude = if whole + decimals <= 19 && mantissa <= 1 << 53 && exponent.abs() <= 22 {
        let power = POWERS[exponent.unsigned_abs() as usize];
        if exponent < 0 {
            mantissa as i64 as f64 / power
        } else {
            mantissa as i64 as f64 * power
        }
    } else {
        match fast_float2::parse::<f64, _>(&unsigned[..unsigned.len() - rest.len()]) {
            Ok(value) if value.is_finite() => value,
            _ => return fail(input, Cause::OutOfRange("real")),
        }
    };
    let bits = magnitude.to_bits() | u64::from(negative) << 63;
    Ok((rest, Number::Real(f64::from_bits(bits))))
}

#[inline(always)]
fn sign(input: &[u8]) -> (bool, &[u8]) {
    let first = input.first().copied().unwrap_or(0);
    let signed = (first == b'-') | (first == b'+');
    (first == b'-', &input[usize::from(signed)..])
}

/// The text between a string's apostrophes, and whether it stands for itself.
#[inline(always)]
pub(super) fn string(input: &[u8]) -> Parsed<'_, (&[u8], bool)> {
    let body = &input[1..];
    let (plain, after) = body.split_at(run_of(body, PLAIN));
    if let [b'\'', rest @ ..] = after
        && rest.first() != Some(&b'\'')
    {
        return Ok((rest, (plain, true)));
    }
    match string_length(body) {
        Some(length) => Ok((&body[length + 1..], (&body[..length], false))),
        None => fail(input, Cause::Unclosed("string")),
    }
}

/// Where the closing apostrophe is, in the text after the opening one.
pub(super) fn string_length(body: &[u8]) -> Option<usize> {
    let mut end = 0;
    loop {
        let start = end + memchr::memchr(b'\'', &body[end..])?;
        let run = body[start..].iter().take_while(|b| **b == b'\'').count();
        end = start + run;
        // After `\S\` the grammar takes a single apostrophe as a character, some programs
        // double it, and a path may end so. What follows tells them apart.
        let closes = if body[..start].ends_with(b"\\S\\") {
            matches!(body[end..].trim_ascii_start(), [b',' | b')', ..])
        } else {
            run % 2 == 1
        };
        if closes {
            return Some(end - 1);
        }
    }
}

/// The digits of `"0A1"`, in upper case.
pub(super) fn binary<'t>(input: &'t [u8], forms: &mut Forms) -> Parsed<'t, String> {
    let body = &input[1..];
    let length = body.iter().take_while(|b| b.is_ascii_hexdigit()).count();
    match body.split_at(length) {
        (digits @ ([b'0'] | [b'0'..=b'3', _, ..]), [b'"', rest @ ..]) => {
            if digits.iter().any(u8::is_ascii_lowercase) {
                forms.add(Spelling::LowerCase);
            }
            Ok((rest, upper_case(digits)))
        }
        (_, [b'"', ..]) => fail(body, Cause::Expected("0 to 3 unused bits, then digits")),
        (_, rest) => fail(rest, Cause::Expected("a hexadecimal digit or `\"`")),
    }
}
