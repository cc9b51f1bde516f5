//! Puts the file's own spelling of its strings back into a statement that was spelled anew.

use std::cell::OnceCell;
use std::io::{self, Write};
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Store;
use crate::read::{string_value, strings};

/// For the value of each string, where the store's text spells it.
type Places = FxHashMap<String, Range<usize>>;

/// Which strings of a rewritten statement keep their spelling. Guessed ones always do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    None,
    Ascii,
    All,
}

pub(super) struct Spellings<'s> {
    store: &'s Store,
    keep: Keep,
    /// The strings that rest on a guessed code page, and their words beyond ASCII.
    guessed: OnceCell<(Places, FxHashSet<String>)>,
}

impl<'s> Spellings<'s> {
    pub fn new(store: &'s Store, keep: Keep) -> Self {
        Self {
            store,
            keep,
            guessed: OnceCell::new(),
        }
    }

    /// Writes a statement. `old` is the text that it replaces, which is empty for a new one.
    pub fn write(&self, spelled: &str, old: Range<usize>, out: &mut impl Write) -> io::Result<()> {
        let has_guesses = !self.store.origin.guesses.is_empty();
        let spelled = spelled.as_bytes();
        let own = self.places(old, |spelling| match spelling.is_ascii() {
            true => self.keep != Keep::None,
            false => self.keep == Keep::All || has_guesses,
        });
        if own.is_empty() && !has_guesses {
            return out.write_all(spelled);
        }
        let mut written = 0;
        for string in strings(spelled) {
            let value = string_value(&spelled[string.clone()]);
            let place = match own.get(&value) {
                None if has_guesses && !value.is_ascii() => self.guessed(&value)?,
                place => place,
            };
            if let Some(place) = place {
                out.write_all(&spelled[written..string.start])?;
                self.store.write_text(place.clone(), out)?;
                written = string.end;
            }
        }
        out.write_all(&spelled[written..])
    }

    fn places(&self, within: Range<usize>, is_wanted: impl Fn(&[u8]) -> bool) -> Places {
        let text = &self.store.text.as_bytes()[within.clone()];
        let mut places = Places::default();
        for string in strings(text).filter(|string| is_wanted(&text[string.clone()])) {
            let place = within.start + string.start..within.start + string.end;
            places.entry(string_value(&text[string])).or_insert(place);
        }
        places
    }

    /// Where a string is spelled, if it was read by a guess. One that was made from a part of
    /// such a string has no bytes to keep, and is an error.
    fn guessed(&self, value: &str) -> io::Result<Option<&Range<usize>>> {
        let (places, known_words) = self.guessed.get_or_init(|| {
            // Text before the exchange structure may have an odd apostrophe.
            let text = &self.store.text;
            let start = text.find("-10303-21").unwrap_or(0);
            let places = self.places(start..text.len(), |spelling| !spelling.is_ascii());
            let words = places.keys().flat_map(|value| words(value));
            let words = words.map(str::to_owned).collect();
            (places, words)
        });
        let place = places.get(value);
        match words(value).find(|word| known_words.contains(*word)) {
            Some(word) if place.is_none() => Err(io::Error::new(
                io::ErrorKind::InvalidData,
                format!(
                    "'{word}' would be written for good, but is read by a guessed code page; \
                     name the file's code page with --encoding"
                ),
            )),
            _ => Ok(place),
        }
    }
}

/// The words that have a character beyond ASCII.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_ascii())
}
