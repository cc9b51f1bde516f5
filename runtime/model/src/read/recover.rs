//! Finds where statements start and end without parsing them.

use super::token::{self, Fault, is_break};

/// The length of a statement, up to and with the first `;` outside strings and comments.
pub(crate) fn statement_length(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr::memchr3(b';', b'\'', b'/', &text[at..])? + 1;
        let rest = &text[at..];
        match text[at - 1] {
            b';' => return Some(at),
            b'\'' => at += token::string_length(rest)? + 1,
            _ => {
                let breaks = rest.iter().take_while(|byte| is_break(**byte)).count();
                if let [b'*', comment @ ..] = &rest[breaks..] {
                    at += breaks + 1 + token::comment_length(comment)?;
                }
            }
        }
    }
}

/// Whether a text starts with `#12=`.
pub(super) fn starts_instance(text: &[u8]) -> bool {
    let [b'#', after @ ..] = text else {
        return false;
    };
    let digits = after.iter().take_while(|b| b.is_ascii_digit()).count();
    digits > 0 && after[digits..].trim_ascii_start().starts_with(b"=")
}

/// The first place after a `;` that an instance seems to follow. It may be inside a string.
pub(super) fn likely_boundary(text: &[u8]) -> Option<usize> {
    let mut ends = memchr::memchr_iter(b';', text).map(|at| at + 1);
    ends.find(|&end| starts_instance(text[end..].trim_ascii_start()))
}

/// Where the next statement seems to start, within a broken one. Apostrophes cannot be trusted
/// there, so this looks for an instance or ENDSEC after `;`, `)` or a line break.
pub(super) fn next_statement(text: &[u8]) -> Option<usize> {
    memchr::memchr2_iter(b'#', b'E', text).find(|&at| {
        let rest = &text[at..];
        (starts_instance(rest) || rest.starts_with(b"ENDSEC") || rest.starts_with(b"END-ISO"))
            && matches!(
                text[..at].iter().rfind(|byte| !b" \t".contains(byte)),
                Some(b';' | b')' | b'\n' | b'\r')
            )
    })
}

/// The `#` numbers in a broken instance, but for its own.
pub(super) fn salvage_references(text: &[u8]) -> impl Iterator<Item = u64> {
    memchr::memchr_iter(b'#', text)
        .filter(|&at| at > 0)
        .filter_map(|at| token::instance_name(&text[at..]).ok())
        .map(|(_, id)| id)
}

/// A statement without its line breaks, which Part 21 allows anywhere, even inside tokens.
pub(super) struct Joined<'t> {
    original: &'t [u8],
    pub text: Vec<u8>,
}

impl<'t> Joined<'t> {
    pub fn new(original: &'t [u8]) -> Self {
        let text = original.iter().copied().filter(|b| !is_break(*b)).collect();
        Self { original, text }
    }

    pub fn differs(&self) -> bool {
        self.text.len() != self.original.len()
    }

    /// The offset in the original of the place where so many bytes of the text remain.
    pub fn original_offset(&self, remaining: usize) -> usize {
        let mut kept = (0..self.original.len()).filter(|&at| !is_break(self.original[at]));
        let offset = kept.nth(self.text.len() - remaining);
        offset.unwrap_or(self.original.len())
    }

    /// Places a fault of the joined text in `input`, which starts with the original.
    pub fn place(&self, fault: Fault, input: &[u8]) -> Fault {
        Fault {
            remaining: input.len() - self.original_offset(fault.remaining),
            ..fault
        }
    }
}
