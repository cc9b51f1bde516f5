//! Edits that keep a file's syntax and break its meaning. The fuzz target `check` uses them too,
//! since changing bytes at random seldom gets past the reader.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

const NUMBERS: [&str; 12] = [
    "0",
    "-1",
    "2",
    "2147483647",
    "9223372036854775807",
    "0.",
    "-1.",
    "1.E-9",
    "1.E9",
    "1.E-320",
    "1.E308",
    "-1.E308",
];
const ANY: [&str; 7] = ["$", "*", "()", "''", ".T.", ".F.", "#0"];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Reference,
    Number,
    Keyword,
    String,
}

/// Replaces, repeats or removes one token of the DATA section.
pub fn edit_token(text: &mut Vec<u8>, seed: u32) {
    let mut hasher = DefaultHasher::new();
    let mut below = |bound: usize| {
        seed.hash(&mut hasher);
        hasher.finish() as usize % bound
    };
    let tokens = tokens(text);
    if tokens.is_empty() {
        return;
    }
    let (kind, range) = tokens[below(tokens.len())].clone();
    let alike: Vec<_> = tokens.iter().filter(|token| token.0 == kind).collect();
    let other = &text[alike[below(alike.len())].1.clone()];
    let follows_comma = text[range.start - 1] == b',';
    let (start, replacement) = match (kind, below(10)) {
        (Kind::Keyword, _) => (range.start, other.to_vec()),
        (_, 0) => (range.start, ANY[below(ANY.len())].into()),
        (_, 1) => (range.end, [b",", other].concat()),
        (_, 2) if follows_comma => (range.start - 1, Vec::new()),
        (Kind::Number, 3..7) => (range.start, NUMBERS[below(NUMBERS.len())].into()),
        _ => (range.start, other.to_vec()),
    };
    text.splice(start..range.end, replacement);
}

fn tokens(text: &[u8]) -> Vec<(Kind, Range<usize>)> {
    let data = text.windows(5).position(|word| word == b"DATA;");
    let mut at = data.map_or(text.len(), |at| at + 5);
    let mut tokens = Vec::new();
    while let Some(&first) = text.get(at) {
        let (kind, goes_on): (_, fn(&&u8) -> bool) = match first {
            b'#' => (Kind::Reference, |byte| byte.is_ascii_digit()),
            b'0'..=b'9' | b'-' => (Kind::Number, |byte| b"0123456789.E+-".contains(byte)),
            b'A'..=b'Z' => (Kind::Keyword, |byte| {
                byte.is_ascii_alphanumeric() || **byte == b'_'
            }),
            b'\'' => (Kind::String, |byte| **byte != b'\''),
            _ => {
                at += 1;
                continue;
            }
        };
        let length = text[at + 1..].iter().take_while(goes_on).count();
        let end = text
            .len()
            .min(at + 1 + length + usize::from(kind == Kind::String));
        // An instance keeps its own number.
        if !text[end..].trim_ascii_start().starts_with(b"=") {
            tokens.push((kind, at..end));
        }
        at = end;
    }
    tokens
}
