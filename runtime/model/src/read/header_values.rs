//! What the header schema demands of the header's values, beyond their types.
//!
//! No receiver builds another model for such a fault, and exporters commit most of them, so each
//! is only a warning.

use rustc_hash::FxHashSet;

use super::report::quote;
use crate::header::REQUIRED;
use crate::{Check, Finding, RecordPart, Severity, Value};

/// The entries that may follow the first three, each with its number of attributes.
const OPTIONAL: [(&str, usize); 4] = [
    ("FILE_POPULATION", 3),
    ("SCHEMA_POPULATION", 1),
    ("SECTION_CONTEXT", 2),
    ("SECTION_LANGUAGE", 2),
];

/// The version of Part 21 and the conformance class that an implementation level names.
pub(super) fn level(text: &str) -> Option<(u8, u8)> {
    match text.as_bytes() {
        &[version @ (b'2' | b'3'), b';', class @ (b'1' | b'2')]
        | &[version @ b'4', b';', class @ b'1'..=b'3'] => Some((version - b'0', class - b'0')),
        _ => None,
    }
}

/// The warnings for the header's entries, each of which comes with its line. `complete` is false
/// if a syntax error may have left the remains of one entry to be read as another.
pub(super) fn check(entries: &[(RecordPart, u32)], complete: bool) -> Vec<Finding> {
    let mut findings = Vec::new();
    for (entry, line) in entries {
        let faults = [
            width(entry),
            value(entry),
            further_entry(entry).filter(|_| complete),
        ];
        findings.extend(faults.into_iter().flatten().map(|message| {
            let mut finding = Finding::new(
                Check::Structure,
                "structure.header",
                Severity::Warning,
                message,
            );
            finding.line = Some(*line);
            finding
        }));
    }
    findings
}

fn strings(entry: &RecordPart) -> impl Iterator<Item = &str> {
    let values = entry.values.iter();
    let elements = values.flat_map(|value| value.as_list().unwrap_or(std::slice::from_ref(value)));
    elements.filter_map(Value::as_str)
}

fn width(entry: &RecordPart) -> Option<String> {
    let most = match entry.keyword.as_str() {
        "FILE_DESCRIPTION" | "FILE_NAME" => 256,
        "FILE_SCHEMA" => 1024,
        _ => return None,
    };
    let longest = strings(entry).map(|text| text.chars().count()).max()?;
    (longest > most).then(|| {
        format!(
            "{} has a string of {longest} characters, but takes at most {most}",
            entry.keyword
        )
    })
}

fn value(entry: &RecordPart) -> Option<String> {
    match (entry.keyword.as_str(), &entry.values[..]) {
        ("FILE_DESCRIPTION", [_, Value::String(text)]) if level(text).is_none() => Some(format!(
            "the implementation level {} is none of 2;1, 2;2, 3;1, 3;2, 4;1, 4;2 and 4;3",
            quote(text)
        )),
        // An empty string is how a header leaves a value out.
        ("FILE_NAME", [_, Value::String(text), ..]) if !text.is_empty() && !is_time_stamp(text) => {
            Some(format!(
                "the time stamp {} is no ISO 8601 date and time, such as 2026-01-15T09:00:00",
                quote(text)
            ))
        }
        ("FILE_SCHEMA", _) => {
            let mut seen = FxHashSet::default();
            let repeated = strings(entry).find(|&name| !seen.insert(name))?;
            Some(format!("FILE_SCHEMA names {} twice", quote(repeated)))
        }
        _ => None,
    }
}

fn further_entry(entry: &RecordPart) -> Option<String> {
    let (keyword, given) = (&entry.keyword, entry.values.len());
    match OPTIONAL.iter().find(|(name, _)| name == keyword) {
        Some(&(_, wanted)) => (wanted != given)
            .then(|| format!("{keyword} has {given} attributes, but needs {wanted}")),
        None if keyword.starts_with('!') || REQUIRED.contains(&keyword.as_str()) => None,
        None => Some(format!(
            "{keyword} is not an entity of the header; a user-defined one starts with `!`"
        )),
    }
}

/// `2026-01-15T09:00:00`, then perhaps a fraction of a second and a zone.
fn is_time_stamp(text: &str) -> bool {
    let Some((date, time)) = text.split_once('T') else {
        return false;
    };
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
    let is_date = matches!(
        numbers(date, '-', &[4, 2, 2])[..],
        [year, month @ 1..=12, day @ 1..=31] if day <= days_in(year, month)
    );
    let is_time = matches!(
        numbers(time, ':', &[2, 2, 2])[..],
        [0..=23, 0..=59, 0..=60] | [24, 0, 0]
    );
    let is_zone = match zone.strip_prefix(['+', '-']) {
        Some(offset) => matches!(
            numbers(offset, ':', &[2, 2])[..],
            [0..=23] | [0..=23, 0..=59]
        ),
        None => matches!(zone, "" | "Z"),
    };
    is_date && is_time && is_zone && is_digits(fraction)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The numbers between separators; none unless each has its width.
fn numbers(text: &str, separator: char, widths: &[usize]) -> Vec<u32> {
    let fields = text.split(separator).enumerate().map(|(position, field)| {
        let fits = widths.get(position) == Some(&field.len()) && is_digits(field);
        field.parse().ok().filter(|_| fits)
    });
    fields.collect::<Option<_>>().unwrap_or_default()
}

fn days_in(year: u32, month: u32) -> u32 {
    match month {
        2 if year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)) => {
            29
        }
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}
