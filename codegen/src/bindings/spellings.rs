//! The capitals in a schema's names, which the IR does not keep.

use std::collections::HashMap;

use stepwright_express::Source;

/// The names that are written in mixed case, by their lower case.
#[derive(Default)]
pub(crate) struct Spellings {
    /// Of entities and types, as each is declared.
    declarations: HashMap<String, String>,
    /// Of attributes and enumeration items, as each is first written in an ENTITY or a TYPE.
    members: HashMap<String, String>,
}

impl Spellings {
    pub(crate) fn of(sources: &[Source]) -> Self {
        let mut spellings = Self::default();
        for source in sources {
            spellings.scan(&source.text);
        }
        spellings
    }

    fn scan(&mut self, text: &str) {
        let is_one_of = |word: &str, keywords: [&str; 2]| {
            keywords.iter().any(|own| own.eq_ignore_ascii_case(word))
        };
        let (mut rest, mut is_name, mut is_inside) = (text, false, false);
        while let Some(word) = next_word(&mut rest) {
            let is_mixed = word.contains(char::is_lowercase) && word.contains(char::is_uppercase);
            if is_mixed && is_inside {
                let names = if is_name {
                    &mut self.declarations
                } else {
                    &mut self.members
                };
                (names.entry(word.to_ascii_lowercase())).or_insert_with(|| word.to_owned());
            }
            is_name = is_one_of(word, ["entity", "type"]);
            is_inside = is_name || is_inside && !is_one_of(word, ["end_entity", "end_type"]);
        }
    }

    pub(super) fn declaration<'a>(&'a self, name: &'a str) -> &'a str {
        self.declarations.get(name).map_or(name, String::as_str)
    }

    pub(super) fn member<'a>(&'a self, name: &'a str) -> &'a str {
        self.members.get(name).map_or(name, String::as_str)
    }
}

/// Takes the next word that is outside remarks and strings.
fn next_word<'t>(rest: &mut &'t str) -> Option<&'t str> {
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
    let (bytes, mut at, mut open_remarks) = (rest.as_bytes(), 0, 0);
    let past = |from: usize, end: u8| {
        1 + bytes[from + 1..]
            .iter()
            .take_while(|&&byte| byte != end)
            .count()
            + 1
    };
    loop {
        at += match bytes.get(at..)? {
            [] => return None,
            [b'(', b'*', ..] => {
                open_remarks += 1;
                2
            }
            [b'*', b')', ..] if open_remarks > 0 => {
                open_remarks -= 1;
                2
            }
            _ if open_remarks > 0 => 1,
            [b'-', b'-', ..] => past(at, b'\n'),
            [b'\'', ..] => past(at, b'\''),
            ahead @ [first, ..] if is_word(first) => {
                let length = ahead.iter().take_while(|byte| is_word(byte)).count();
                let word;
                (word, *rest) = rest[at..].split_at(length);
                return Some(word);
            }
            _ => 1,
        };
    }
}
