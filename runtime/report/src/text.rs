//! Text from files, made safe to show and fitted into lines.

use std::borrow::Cow;
use std::fmt::Write as _;

/// One line of untrusted text, with control and direction-changing characters spelled out.
pub fn safe(text: &str) -> Cow<'_, str> {
    escape(text, is_unsafe)
}

/// Like [`safe`], but keeps line breaks and tabs.
pub fn safe_lines(text: &str) -> Cow<'_, str> {
    escape(text, |c| c != '\n' && c != '\t' && is_unsafe(c))
}

/// Whether a terminal or an XML parser would take the character for something other than text.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

fn escape(text: &str, must_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if !text.chars().any(&must_escape) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if must_escape(c) {
            let _ = write!(escaped, "{}", c.escape_default());
        } else {
            escaped.push(c);
        }
    }
    Cow::Owned(escaped)
}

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

/// JSON on one line, safe to show in a terminal.
pub fn json_text(value: &impl serde::Serialize) -> serde_json::Result<String> {
    Ok(escape_json(serde_json::to_string(value)?))
}

/// JSON must escape only the first 32 control characters; terminals obey others too.
pub fn escape_json(json: String) -> String {
    if json.is_ascii() && !json.contains('\x7f') {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    let mut rest = json.as_str();
    // Most of it is plain ASCII, which is copied in runs.
    while let Some(plain) = rest.bytes().position(|byte| byte >= 0x7f) {
        escaped += &rest[..plain];
        let mut others = rest[plain..].chars();
        match others.next() {
            Some(c) if is_unsafe(c) => escaped += &format!("\\u{:04x}", u32::from(c)),
            other => escaped.extend(other),
        }
        rest = others.as_str();
    }
    escaped + rest
}
