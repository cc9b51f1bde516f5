//! Reads EXPRESS text as tokens, without parsing it. This is fast, and never fails.
//!
//! It sees every byte of a schema at each start. Its loops use no iterators, since the crate is
//! optimised for size and they would not be inlined.

use std::ops::Range;

/// The words, strings and other characters of `text`, without its remarks and blanks.
pub fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    std::iter::from_fn(move || {
        loop {
            while at < bytes.len() && bytes[at] == b' ' {
                at += 1;
            }
            let (start, rest) = (at, &bytes[at..]);
            let (length, is_token) = match rest {
                [] => return None,
                [b'(', b'*', ..] => (remark_length(rest), false),
                [b'-', b'-', ..] => (text[at..].find('\n').unwrap_or(rest.len()), false),
                [b'\'', ..] => (string_length(&text[at..]), true),
                [first, ..] if is_in_word(*first) => (word_length(rest), true),
                [first, ..] => (1, first.is_ascii_graphic()),
            };
            at += length;
            if is_token {
                return Some(start..at);
            }
        }
    })
}

/// The name or number that `text` starts with.
pub fn word(text: &str) -> &str {
    &text[..word_length(text.as_bytes())]
}

fn word_length(text: &[u8]) -> usize {
    let mut length = 0;
    while length < text.len() && is_in_word(text[length]) {
        length += 1;
    }
    length
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn remark_length(text: &[u8]) -> usize {
    let (mut depth, mut at) = (1_usize, 2);
    while depth > 0 && at < text.len() {
        match text[at..] {
            [b'(', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b')', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    at
}

fn string_length(text: &str) -> usize {
    let mut end = 0;
    // A doubled quote stands for one, and reads as two strings that touch.
    while text[end..].starts_with('\'') {
        match text[end + 1..].find('\'') {
            Some(inside) => end += inside + 2,
            None => return text.len(),
        }
    }
    end
}

/// What is known of a schema before it is parsed.
#[derive(Debug, Clone)]
pub struct Heading {
    /// Its name, in lower case.
    pub name: String,
    /// The offset of its SCHEMA.
    pub start: usize,
    /// The schemas after its USE FROM and REFERENCE FROM.
    pub interfaced: Vec<String>,
}

/// The schemas that `text` declares, even if it has errors.
pub fn headings(text: &str) -> Vec<Heading> {
    let mut headings: Vec<Heading> = Vec::new();
    let mut previous = 0..0;
    for token in tokens(text) {
        let follows = |keyword: &str| {
            previous.end - previous.start == keyword.len()
                && text[previous.clone()].eq_ignore_ascii_case(keyword)
        };
        let name = || text[token.clone()].to_ascii_lowercase();
        if !text.as_bytes()[token.start].is_ascii_alphabetic() {
            // Only a name can follow either keyword.
        } else if follows("schema") {
            headings.push(Heading {
                name: name(),
                start: previous.start,
                interfaced: Vec::new(),
            });
        } else if follows("from")
            && let Some(heading) = headings.last_mut()
        {
            heading.interfaced.push(name());
        }
        previous = token;
    }
    headings
}
