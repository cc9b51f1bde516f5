//! What stands around the DATA sections: the start, the header, anchors, references, signatures.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::conformance::Places;
use super::recover::{next_statement, starts_instance, statement_length};
use super::report::{Report, quote};
use super::statement::{self, Statement};
use super::token::{Cause, skip};
use super::{ReadError, header_values};
use crate::header::REQUIRED;
use crate::{Header, Impact, Sections};

const START: &[u8] = b"ISO-10303-21";

/// Whether a file opens as Part 21 does, but for comments.
pub(super) fn opens_properly(text: &[u8]) -> bool {
    let text = skip(text);
    let opening = &text[..text.len().min(4096)];
    matches!(statement::parse(opening, 0), Ok((_, Statement::Start, _)))
}

/// The offset of `ISO-10303-21;` within other text.
pub(super) fn find_start(text: &[u8]) -> Option<usize> {
    memchr::memmem::find_iter(text, &START[3..]).find_map(|dash| {
        let start = dash.checked_sub(3)?;
        (text[start..dash].eq_ignore_ascii_case(&START[..3])
            && !text[..start].ends_with(b"-")
            && text[start + START.len()..]
                .trim_ascii_start()
                .starts_with(b";"))
        .then_some(start)
    })
}

/// The sections before the data, in their order.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
enum Section {
    Header,
    Anchors,
    References,
}

pub(super) struct Prologue {
    pub header: Header,
    pub sections: Sections,
    /// Where the entries of the header are, if it starts as it must.
    pub entries: Option<Vec<Range<usize>>>,
    pub places: Places,
    /// The offset of the first DATA section.
    pub end: usize,
}

/// Reads from `start`, where the exchange structure starts, up to the first DATA section.
pub(super) fn prologue(
    text: &str,
    start: usize,
    report: &mut Report,
) -> Result<Prologue, ReadError> {
    let mut reader = PrologueReader {
        report,
        sections: Sections::default(),
        entries: Vec::new(),
        places: Places::default(),
        names: FxHashSet::default(),
        started: false,
        open: None,
        latest: None,
    };
    let mut sound = true;
    let mut resumed_at = None;
    let mut places = Vec::new();
    let mut rest = &text.as_bytes()[start..];
    let mut patience = 8 * text.len();
    let end = loop {
        rest = skip(rest);
        let offset = text.len() - rest.len();
        if rest.is_empty() {
            reader.report.truncation(None, "before its DATA section")?;
            sound = false;
            break offset;
        }
        match statement::parse(rest, reader.report.options.nesting()) {
            Ok((_, Statement::Data(_) | Statement::End, _)) => {
                reader.close(offset, sound)?;
                break offset;
            }
            Ok((after, statement, forms)) => {
                reader.report.tally.count(forms, offset.into());
                if let Statement::HeaderEntry(_) = statement {
                    places.push(offset..text.len() - after.len());
                }
                reader.take(statement, offset, sound)?;
                rest = after;
            }
            Err(_) if starts_instance(rest) && reader.open != Some(Section::References) => {
                break offset;
            }
            Err(fault) => {
                sound = false;
                let whole = statement_length(rest);
                let extent = whole.unwrap_or(rest.len());
                let next = next_entry(&rest[..extent]).filter(|_| patience > extent);
                let length = next.unwrap_or(extent);
                patience = patience.saturating_sub(extent - length);
                if whole.is_none() && next.is_none() && fault.cause != Cause::TooDeep {
                    reader.report.truncation(None, "before its DATA section")?;
                } else if resumed_at == Some(offset) && !rest.starts_with(b"FILE_") {
                    // The remains of the broken entry before.
                } else if rest.len() - fault.remaining > length {
                    let cause = Cause::Unclosed("string or comment");
                    reader.report.fault(offset.into(), cause)?;
                } else {
                    let place = text.len() - fault.remaining;
                    reader.report.fault(place.into(), fault.cause)?;
                    // Unlike an open string, such a fault cannot have swallowed an instance.
                    if reader.open == Some(Section::Header)
                        && whole == Some(length)
                        && rest.starts_with(b"FILE_")
                    {
                        reader.report.mark_latest_as_form();
                    }
                }
                rest = skip(&rest[length..]);
                resumed_at = Some(text.len() - rest.len());
            }
        }
    };
    let keywords = reader.entries.iter().map(|entry| &entry.0.keyword);
    let regular = keywords.take(REQUIRED.len()).eq(REQUIRED);
    let mut faults = header_values::check(&reader.entries, sound);
    let header = Header::from_entries(reader.entries, sound, &mut faults);
    let faults = faults
        .into_iter()
        .map(|fault| fault.with_impact(Impact::Form));
    reader.report.findings.extend(faults);
    Ok(Prologue {
        entries: regular.then_some(places),
        header,
        sections: reader.sections,
        places: reader.places,
        end,
    })
}

/// Where the next statement seems to start within a broken entry of the header.
fn next_entry(text: &[u8]) -> Option<usize> {
    let entry = memchr::memmem::find_iter(text, b"FILE_").find(|&at| {
        let name = text[at..].iter();
        let length = name.take_while(|b| b.is_ascii_uppercase() || **b == b'_');
        at > 0
            && text[at + length.count()..]
                .trim_ascii_start()
                .starts_with(b"(")
    });
    next_statement(&text[..entry.unwrap_or(text.len())]).or(entry)
}

struct PrologueReader<'r, 't> {
    report: &'r mut Report<'t>,
    sections: Sections,
    entries: Vec<(crate::RecordPart, u32)>,
    places: Places,
    names: FxHashSet<String>,
    started: bool,
    open: Option<Section>,
    latest: Option<Section>,
}

impl PrologueReader<'_, '_> {
    /// After a syntax error the file is not `sound`, and what seems missing may just be broken.
    fn take(&mut self, statement: Statement, offset: usize, sound: bool) -> Result<(), ReadError> {
        if !std::mem::replace(&mut self.started, true) {
            if statement == Statement::Start {
                return Ok(());
            }
            self.misplaced(offset, "`ISO-10303-21;` is missing", sound)?;
        }
        match statement {
            Statement::Header => self.begin(Section::Header, offset, sound),
            Statement::Anchors => self.begin(Section::Anchors, offset, sound),
            Statement::References => self.begin(Section::References, offset, sound),
            Statement::EndSection if self.open.take().is_some() => Ok(()),
            Statement::HeaderEntry(entry) => {
                self.entries.push((entry, self.report.line(offset)));
                self.within(Section::Header, offset, sound)
            }
            Statement::Anchor(anchor) => {
                self.define(format!("<{}>", anchor.name), offset)?;
                self.sections.anchors.push(anchor);
                self.places.anchors.push(offset);
                self.within(Section::Anchors, offset, sound)
            }
            Statement::Reference(reference) => {
                self.define(reference.name.clone(), offset)?;
                self.sections.references.push(reference);
                self.places.references.push(offset);
                self.within(Section::References, offset, sound)
            }
            Statement::EndSection => self.misplaced(offset, "ENDSEC closes no section", sound),
            _ => self.misplaced(offset, "`ISO-10303-21;` stands here again", true),
        }
    }

    fn misplaced(&mut self, offset: usize, message: &str, sound: bool) -> Result<(), ReadError> {
        if sound {
            self.report.error("syntax.section", offset, message)?;
        }
        Ok(())
    }

    fn close(&mut self, offset: usize, sound: bool) -> Result<(), ReadError> {
        let unclosed = self.open.take().is_some();
        self.misplaced(offset, "`ENDSEC;` is missing", unclosed && sound)
    }

    fn begin(&mut self, section: Section, offset: usize, sound: bool) -> Result<(), ReadError> {
        self.close(offset, sound)?;
        let late = self.latest.replace(section) >= Some(section);
        self.open = Some(section);
        let message = "HEADER, ANCHOR and REFERENCE stand once each, in this order";
        self.misplaced(offset, message, late)
    }

    fn within(&mut self, section: Section, offset: usize, sound: bool) -> Result<(), ReadError> {
        let outside = self.open.replace(section) != Some(section);
        let name = ["HEADER", "ANCHOR", "REFERENCE"][section as usize];
        let message = format!("this belongs in the {name} section");
        self.misplaced(offset, &message, outside && sound)
    }

    fn define(&mut self, name: String, offset: usize) -> Result<(), ReadError> {
        match self.names.replace(name) {
            Some(name) => {
                let message = format!("{} is defined twice", quote(&name));
                self.report.error("structure.duplicate_id", offset, message)
            }
            None => Ok(()),
        }
    }
}

/// Reads what follows `END-ISO-10303-21;`, and returns the signatures.
pub(super) fn epilogue(
    text: &str,
    start: usize,
    report: &mut Report,
) -> Result<Vec<String>, ReadError> {
    let mut signatures = Vec::new();
    let mut rest = &text[start..];
    loop {
        rest = &rest[rest.len() - skip(rest.as_bytes()).len()..];
        let offset = text.len() - rest.len();
        let Some(section) = rest.strip_prefix("SIGNATURE") else {
            if find_start(rest.as_bytes()).is_some() {
                let message = "a second exchange structure follows the first, and is not read";
                report.error("syntax.text_outside", offset, message)?;
            } else if !rest.is_empty() {
                let message = format!("text after `END-ISO-10303-21;` is ignored: {}", quote(rest));
                report.warn("syntax.text_outside", offset, message);
            }
            return Ok(signatures);
        };
        let section = section.strip_prefix(';').unwrap_or(section);
        let closed = section.split_once(';');
        let Some((content, after)) =
            closed.and_then(|(body, after)| Some((body.trim_end().strip_suffix("ENDSEC")?, after)))
        else {
            report.truncation(None, "inside a SIGNATURE section")?;
            return Ok(signatures);
        };
        let content: String = content.split_ascii_whitespace().collect();
        if !content
            .bytes()
            .all(|b| b.is_ascii_alphanumeric() || b"+/=".contains(&b))
        {
            report.error("syntax.invalid", offset, "the signature is not Base64")?;
            report.mark_latest_as_form();
        }
        signatures.push(content);
        rest = after;
    }
}
