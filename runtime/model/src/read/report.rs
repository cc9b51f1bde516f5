//! The reader's findings.

use std::cell::OnceCell;

use stepwright_slices::Order;

use super::token::Cause;
use super::{ReadError, ReadOptions};
use crate::store::{Keywords, Lines};
use crate::{Check, CodeInfo, Finding, Impact, Severity};

const PART_21: &str = "ISO 10303-21";

/// The codes of [`Store::findings`](crate::Store::findings). An anchor that leads nowhere has the
/// code of a dangling reference, from [`schema::CODES`](crate::schema::CODES).
pub const READ_CODES: &[CodeInfo] = &[
    CodeInfo::new(
        "syntax.invalid",
        PART_21,
        "Each statement follows the grammar. An instance that does not is left unchecked, and reading goes on at the next.",
    ),
    CodeInfo::new(
        "syntax.truncated",
        PART_21,
        "A file ends with END-ISO-10303-21; one that does not was probably cut short in writing or transfer.",
    ),
    CodeInfo::new(
        "syntax.section",
        PART_21,
        "A file has HEADER, then ANCHOR and REFERENCE if any, then DATA sections, each closed by ENDSEC. Instances stand only in DATA sections.",
    ),
    CodeInfo::new(
        "syntax.text_outside",
        PART_21,
        "Nothing stands before ISO-10303-21, and only signatures after END-ISO-10303-21. Such text is ignored; a second exchange structure is an error, since it is not checked.",
    ),
    CodeInfo::new(
        "syntax.byte_order_mark",
        PART_21,
        "A file starts with ISO-10303-21, with no byte-order mark before it.",
    ),
    CodeInfo::new(
        "syntax.encoding",
        PART_21,
        "A file is ASCII, with other characters as \\X2\\ escapes. Edition 3, implementation level 4, also allows UTF-8. No edition allows UTF-16 or a code page.",
    ),
    CodeInfo::new(
        "syntax.lower_case",
        PART_21,
        "Keywords, enumeration items, exponents and hexadecimal digits are in upper case.",
    ),
    CodeInfo::new(
        "syntax.real_form",
        PART_21,
        "A real has a digit and then a full stop, as in 0.5 and 1.E5.",
    ),
    CodeInfo::new(
        "syntax.backslash",
        PART_21,
        "A backslash in a string is doubled, or starts an escape such as \\X2\\00E4\\X0\\.",
    ),
    CodeInfo::new(
        "syntax.character",
        PART_21,
        "A string holds no raw control character, and each escape in it names a character.",
    ),
    CodeInfo::new(
        "structure.header",
        PART_21,
        "The header starts with FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA, each once and with the strings and lists of strings that the header schema gives it: of at most 256 characters, with an ISO 8601 time stamp and an implementation level such as 2;1. A further entry is one that Part 21 defines, or starts with `!`.",
    ),
    CodeInfo::new(
        "structure.duplicate_id",
        PART_21,
        "Each instance number, anchor and external name is defined once. References lead to the first instance that has the number.",
    ),
    CodeInfo::new(
        "structure.undefined_value",
        PART_21,
        "Each value name, such as @3, is defined in the REFERENCE section.",
    ),
    CodeInfo::new(
        "structure.zero_id",
        PART_21,
        "Instance numbers start at 1. Some programs take #0 for no instance, and lose all that depends on it.",
    ),
    CodeInfo::new(
        "structure.complex_order",
        PART_21,
        "The parts of a complex instance ascend by name. They are read in any order, so this is a warning.",
    ),
    CodeInfo::new(
        "structure.implementation_level",
        PART_21,
        "The header declares an implementation level that allows what the file uses: 3;1 for named or several DATA sections, 4;1 for anchors, 4;2 for references, 4;3 for constants and external values.",
    ),
    CodeInfo::new(
        "structure.anchor_name",
        PART_21,
        "The name of an anchor can stand after the # of a URI, and is not all digits.",
    ),
    CodeInfo::new(
        "structure.data_section",
        PART_21,
        "Each of several DATA sections has a name of its own, and one schema that FILE_SCHEMA names.",
    ),
    CodeInfo::new(
        "syntax.decimal_comma",
        PART_21,
        "A real has a full stop. A program that formats numbers for a language with decimal commas writes 0,5, which reads as two values.",
    ),
];

/// A way of writing that is understood, but is not kept when a file is written again.
#[derive(Debug, Clone, Copy)]
pub(super) enum Spelling {
    LowerCase,
    Real,
    Backslash,
    RawUtf8,
    Control,
    Character,
    /// The likely cause of a syntax error.
    DecimalComma,
    /// A line break inside a token, or a scope. Part 21 allows both; many programs do not.
    Unusual,
}

/// The code and the message for each form but the last.
const WARNINGS: [(&str, &str); 7] = [
    (
        "syntax.lower_case",
        "lower case, where Part 21 demands upper case",
    ),
    (
        "syntax.real_form",
        "a real such as `1E5` or `.5`, where Part 21 demands `1.E5` and `0.5`",
    ),
    (
        "syntax.backslash",
        "a backslash that starts no escape is read as itself; Part 21 demands `\\\\`",
    ),
    (
        "syntax.encoding",
        "raw UTF-8 in a string, which only edition 3 of Part 21 allows",
    ),
    (
        "syntax.character",
        "a raw control character in a string, where Part 21 demands an escape",
    ),
    (
        "syntax.character",
        "an escape that names no known character is read as U+FFFD",
    ),
    (
        "syntax.decimal_comma",
        "the likely cause of the syntax error is a comma for a decimal point, as in `0,5` or `1,E-6`",
    ),
];

/// The forms found in one statement.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Forms(u8);

impl Forms {
    #[inline]
    pub fn add(&mut self, form: Spelling) {
        self.0 |= 1 << form as u8;
    }

    #[inline]
    pub fn any(self) -> bool {
        self.0 != 0
    }
}

/// An offset in the text, and the instance that it belongs to.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Place {
    pub offset: usize,
    pub instance: Option<u64>,
}

impl From<usize> for Place {
    fn from(offset: usize) -> Self {
        Self {
            offset,
            instance: None,
        }
    }
}

/// For each form, the first statement that has it and how many do. A program that uses a form
/// uses it throughout, so it gets one warning.
#[derive(Debug, Default)]
pub(super) struct Tally([(Place, usize); WARNINGS.len()]);

impl Tally {
    pub fn count(&mut self, forms: Forms, place: Place) {
        let found = std::array::from_fn(|form| (place, usize::from(forms.0 >> form & 1)));
        self.append(&Self(found));
    }

    pub fn append(&mut self, later: &Self) {
        for (own, later) in self.0.iter_mut().zip(&later.0) {
            if own.1 == 0 {
                own.0 = later.0;
            }
            own.1 += later.1;
        }
    }

    pub fn forget(&mut self, form: Spelling) {
        self.0[form as usize].1 = 0;
    }
}

/// Collects findings, and refuses a file that has too many.
pub(super) struct Report<'t> {
    text: &'t str,
    pub options: &'t ReadOptions,
    lines: OnceCell<Lines>,
    errors: u32,
    truncated: bool,
    pub findings: Vec<Finding>,
    pub tally: Tally,
}

impl<'t> Report<'t> {
    pub fn new(text: &'t str, options: &'t ReadOptions) -> Self {
        Self {
            text,
            options,
            lines: OnceCell::new(),
            errors: 0,
            truncated: false,
            findings: Vec::new(),
            tally: Tally::default(),
        }
    }

    pub fn line(&self, offset: usize) -> u32 {
        let text = self.text.as_bytes();
        // The header's lines are always wanted, and are no reason to count the whole file's.
        if offset < 8192 {
            return Lines::count(text, offset);
        }
        let lines = self.lines.get_or_init(|| Lines::new(text));
        lines.line(text, offset)
    }

    fn push(&mut self, code: &'static str, severity: Severity, place: Place, message: String) {
        let check = if code.starts_with("syntax") {
            Check::Syntax
        } else {
            Check::Structure
        };
        let mut finding = Finding::new(check, code, severity, message);
        finding.instance = place.instance;
        finding.line = Some(self.line(place.offset));
        self.findings.push(finding);
    }

    pub fn warn(&mut self, code: &'static str, place: impl Into<Place>, text: impl Into<String>) {
        self.push(code, Severity::Warning, place.into(), text.into());
        // What is only warned of is read as it was meant.
        self.mark_latest_as_form();
    }

    /// Says that the latest finding is about the letter only.
    pub fn mark_latest_as_form(&mut self) {
        if let Some(latest) = self.findings.last_mut() {
            latest.impact = Impact::Form;
        }
    }

    pub fn error(
        &mut self,
        code: &'static str,
        place: impl Into<Place>,
        message: impl Into<String>,
    ) -> Result<(), ReadError> {
        self.push(code, Severity::Error, place.into(), message.into());
        self.errors += 1;
        let limit = self.options.max_syntax_errors;
        let mut errors = self.findings.iter();
        if self.errors > limit
            && let Some(first) = errors.find(|finding| finding.severity == Severity::Error)
        {
            let (line, message) = (first.line.unwrap_or(1), &first.message);
            return Err(ReadError::Limit {
                option: Some("max_syntax_errors"),
                reason: format!(
                    "more than {limit} errors in reading; the first, on line {line}: {message}"
                ),
            });
        }
        Ok(())
    }

    /// Reports a statement that does not parse.
    pub fn fault(&mut self, place: Place, cause: Cause) -> Result<(), ReadError> {
        let rest = &self.text[self.text.floor_char_boundary(place.offset)..];
        let message = match cause {
            Cause::Expected(what) if rest.is_empty() => {
                return self.truncation(place.instance, &format!("where {what} is expected"));
            }
            Cause::Expected(what) => format!("expected {what}, found {}", quote(rest)),
            Cause::Unclosed(what) => format!("a {what} is not closed: {}", quote(rest)),
            Cause::NoSemicolon => "`;` is missing after the instance".to_owned(),
            Cause::OutOfRange(what) => format!("the {what} {} is too large", quote(rest)),
            Cause::TooDeep => {
                let (line, limit) = (self.line(place.offset), self.options.nesting());
                return Err(ReadError::Limit {
                    option: Some("max_nesting"),
                    reason: format!("line {line}: lists are nested more than {limit} deep"),
                });
            }
            Cause::TooManyKeywords => return Err(too_many_keywords()),
        };
        let (before, after) = self.text.as_bytes().split_at(self.text.len() - rest.len());
        if has_decimal_comma(before, after, cause) {
            let mut forms = Forms::default();
            forms.add(Spelling::DecimalComma);
            self.tally.count(forms, place);
        }
        self.error("syntax.invalid", place, message)
    }

    /// Reports, once, that the file ends too early.
    pub fn truncation(&mut self, instance: Option<u64>, how: &str) -> Result<(), ReadError> {
        if std::mem::replace(&mut self.truncated, true) {
            return Ok(());
        }
        let offset = self.text.trim_end().len();
        let message = format!("the file is truncated: it ends {how}");
        self.error("syntax.truncated", Place { offset, instance }, message)
    }

    pub fn finish(mut self) -> Vec<Finding> {
        let tally = std::mem::take(&mut self.tally);
        for ((place, count), (code, message)) in tally.0.into_iter().zip(WARNINGS) {
            match count {
                0 => {}
                1 => self.warn(code, place, message),
                _ => self.warn(code, place, format!("{message} ({count} statements)")),
            }
        }
        self.findings.order_by_key(|finding| finding.line);
        self.findings
    }
}

/// Whether a syntax error, between these two texts, is at a number such as `1,5`, `1,` or `1,E-6`.
fn has_decimal_comma(before: &[u8], after: &[u8], cause: Cause) -> bool {
    let ends_in_integer = |text: &[u8]| {
        let digits = text
            .iter()
            .rev()
            .take_while(|byte| byte.is_ascii_digit())
            .count();
        digits > 0 && matches!(text[..text.len() - digits], [.., b'(' | b',' | b'-' | b' '])
    };
    match (before, after) {
        (number, [b',', b'0'..=b'9' | b'E' | b')', ..])
            if cause == Cause::Expected("`)` after the typed value") =>
        {
            ends_in_integer(number)
        }
        ([number @ .., b','], [b',' | b')', ..] | [b'E', b'+' | b'-' | b'0'..=b'9', ..]) => {
            ends_in_integer(number)
        }
        _ => false,
    }
}

pub(super) fn too_many_keywords() -> ReadError {
    ReadError::Limit {
        option: None,
        reason: format!("more than {} different keywords", Keywords::CAPACITY),
    }
}

/// The start of a text, for a message.
pub(super) fn quote(text: &str) -> String {
    const SHOWN: usize = 24;
    let mut line = text.chars().take_while(|c| !matches!(c, '\n' | '\r'));
    let mut quoted = String::from("`");
    for character in line.by_ref().take(SHOWN) {
        match character {
            ' '..='~' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted.push_str(if line.next().is_some() { "...`" } else { "`" });
    quoted
}
