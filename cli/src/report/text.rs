//! Fitting text into lines.

use std::borrow::Cow;

use crate::terminal::safe;

/// At most `width` characters, ending in `…` if any were cut.
pub fn clip(text: &str, width: usize) -> Cow<'_, str> {
    let mut ends = text.char_indices().skip(width.saturating_sub(1));
    match (ends.next(), ends.next()) {
        (Some((end, _)), Some(_)) => format!("{}…", &text[..end]).into(),
        _ => text.into(),
    }
}

/// Text on one line of at most `width` characters, safe to show. Long text is not read to its end.
pub fn one_line(text: &str, width: usize) -> String {
    let mut line = String::new();
    for word in text.split_whitespace() {
        if line.len() > width.saturating_mul(4) {
            break;
        }
        if !line.is_empty() {
            line.push(' ');
        }
        line += &safe(&clip(word, width.saturating_add(1)));
    }
    clip(&line, width).into_owned()
}

/// Text in at most `most` lines of `width` characters, safe to show.
pub fn wrap(text: &str, width: usize, most: usize) -> Vec<String> {
    let whole = one_line(text, width.saturating_mul(most).saturating_add(most));
    let mut rest = whole.as_str();
    let mut lines = Vec::new();
    while lines.len() + 1 < most
        && let Some((limit, after)) = rest.char_indices().nth(width)
    {
        let late = |&at: &usize| at > limit / 2;
        let space = rest[..limit + after.len_utf8()].rfind(' ').filter(late);
        let comma = || rest[..limit].rfind(',').filter(late).map(|at| at + 1);
        let (line, next) = rest.split_at(space.or_else(comma).unwrap_or(limit));
        lines.push(line.to_owned());
        rest = next.trim_start();
    }
    lines.push(clip(rest, width).into_owned());
    lines
}

/// Such as `#12, line 40`.
pub fn place(instance: Option<u64>, line: Option<u32>) -> String {
    match (instance, line) {
        (Some(instance), Some(line)) => format!("#{instance}, line {line}"),
        (Some(instance), None) => format!("#{instance}"),
        (None, Some(line)) => format!("line {line}"),
        (None, None) => "the file".to_owned(),
    }
}
