//! What unpacking and decoding took away from a file, for those who write it again.

use std::io::{self, Write};
use std::ops::Range;

use super::archive::ZipMember;
use crate::Store;

/// How the bytes of a file became the text of its store.
#[derive(Default)]
pub(crate) struct Origin {
    pub is_packed: bool,
    pub member: Option<ZipMember>,
    /// The text was converted from an encoding that the file or the user named.
    pub is_converted: bool,
    /// The parts of the text that rest on a guessed code page, in order.
    pub guesses: Vec<Guess>,
}

/// A part of the text, and the bytes that it was guessed from. It has no apostrophe, so it lies
/// within one string or comment.
pub(crate) struct Guess {
    pub text: Range<usize>,
    pub bytes: Box<[u8]>,
}

impl Store {
    /// Whether the file came out of gzip or zip.
    #[doc(hidden)]
    pub fn is_packed(&self) -> bool {
        self.origin.is_packed
    }

    /// Its place in a zip file that has other members too.
    #[doc(hidden)]
    pub fn zip_member(&self) -> Option<&ZipMember> {
        self.origin.member.as_ref()
    }

    /// Gives an edited copy of `source` its place in the same packed file.
    #[doc(hidden)]
    pub fn place_beside(&mut self, source: &Self) {
        self.origin.is_packed = source.origin.is_packed;
        self.origin.member.clone_from(&source.origin.member);
    }

    /// Writes a part of the text, with the file's own bytes wherever a code page was guessed.
    #[doc(hidden)]
    pub fn write_text(&self, range: Range<usize>, out: &mut impl Write) -> io::Result<()> {
        let (text, guesses) = (self.text.as_bytes(), &self.origin.guesses);
        let first = guesses.partition_point(|guess| guess.text.start < range.start);
        let mut written = range.start;
        for guess in guesses[first..]
            .iter()
            .take_while(|guess| guess.text.end <= range.end)
        {
            out.write_all(&text[written..guess.text.start])?;
            out.write_all(&guess.bytes)?;
            written = guess.text.end;
        }
        out.write_all(&text[written..range.end])
    }
}

/// Where the strings of a Part 21 text are, without their apostrophes.
pub(crate) fn strings(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            at += memchr::memchr2(b'\'', b'/', &text[at..])? + 1;
            if text[at - 1] == b'\'' {
                let string = at..at + super::token::string_length(&text[at..])?;
                at = string.end + 1;
                return Some(string);
            } else if let [b'*', comment @ ..] = &text[at..] {
                at += 1 + super::token::comment_length(comment)?;
            }
        }
    })
}

/// What one of those strings says.
pub(crate) fn string_value(spelling: &[u8]) -> String {
    super::string::decode(spelling, &mut Default::default())
}
