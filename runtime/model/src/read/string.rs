//! Decodes the text of a string.

use super::encoding::upper_half;
use super::report::{Forms, Spelling};
use super::token::is_break;

/// Decodes what stands between a string's apostrophes.
pub(super) fn decode(spelling: &[u8], forms: &mut Forms) -> String {
    let unbroken = spelling.iter().copied().filter(|byte| !is_break(*byte));
    let text = String::from_utf8(unbroken.collect()).unwrap_or_default();
    if !text.is_ascii() {
        forms.add(Spelling::RawUtf8);
    }
    if text.bytes().any(|byte| byte.is_ascii_control()) {
        forms.add(Spelling::Control);
    }
    if !text.contains(['\\', '\'']) {
        return text;
    }
    unescape(&text, Backslashes::Escaped, forms)
        .or_else(|| {
            forms.add(Spelling::Backslash);
            unescape(&text, Backslashes::Bare, forms)
        })
        .unwrap_or(text)
}

#[derive(Clone, Copy, PartialEq)]
enum Backslashes {
    Escaped,
    /// The program does not double them, so `\\server` and `C:\S\a` are paths. It may still
    /// write other characters in hexadecimal.
    Bare,
}

/// `None` if backslashes are to be escaped and one is not.
fn unescape(text: &str, backslashes: Backslashes, forms: &mut Forms) -> Option<String> {
    let mut decoded = String::with_capacity(text.len());
    let mut page = b'A';
    let mut rest = text;
    while let Some(at) = rest.find(['\\', '\'']) {
        decoded.push_str(&rest[..at]);
        rest = &rest[at..];
        let length = match rest.as_bytes() {
            [b'\'', after @ ..] => {
                decoded.push('\'');
                1 + usize::from(after.first() == Some(&b'\''))
            }
            _ if let Some(length) = hexadecimal(rest, backslashes, &mut decoded, forms) => length,
            _ if backslashes == Backslashes::Bare => {
                decoded.push('\\');
                1
            }
            [_, b'\\', ..] => {
                decoded.push('\\');
                2
            }
            [_, b'S', b'\\', low @ b' '..=b'~', after @ ..] => {
                decoded.push(upper_half(page, low + 0x80).unwrap_or_else(|| replacement(forms)));
                4 + usize::from(*low == b'\'' && after.first() == Some(low))
            }
            [_, b'P', part @ b'A'..=b'I', b'\\', ..] => {
                page = *part;
                4
            }
            [_, b'N' | b'F', b'\\', ..] => 3,
            _ => return None,
        };
        rest = &rest[length..];
    }
    decoded.push_str(rest);
    Some(decoded)
}

fn replacement(forms: &mut Forms) -> char {
    forms.add(Spelling::Character);
    char::REPLACEMENT_CHARACTER
}

/// Decodes `\X\hh`, `\X2\hhhh\X0\` or `\X4\hhhhhhhh\X0\`, and returns its length.
fn hexadecimal(
    text: &str,
    backslashes: Backslashes,
    decoded: &mut String,
    forms: &mut Forms,
) -> Option<usize> {
    let number = |digits: &[u8]| {
        let mut values = digits.iter().map(|&digit| char::from(digit).to_digit(16));
        values.try_fold(0, |number, value| Some(number << 4 | value?))
    };
    let length = match text.as_bytes() {
        [_, b'X' | b'x', b'\\', high, low, ..] => {
            let code = number(&[*high, *low])? as u8;
            if backslashes == Backslashes::Bare && code < 0xA0 {
                return None;
            }
            decoded.push(char::from(code));
            5
        }
        [_, b'X' | b'x', bytes @ (b'2' | b'4'), b'\\', after @ ..] => {
            let width = 2 * usize::from(bytes - b'0');
            let count = after.iter().take_while(|b| b.is_ascii_hexdigit()).count();
            let (digits, end) = after.split_at(count);
            if count % width != 0 || !end.get(..4)?.eq_ignore_ascii_case(b"\\X0\\") {
                return None;
            }
            let codes = digits.chunks(width).filter_map(number);
            let mut push = |character: Option<char>| {
                decoded.push(character.unwrap_or_else(|| replacement(forms)));
            };
            if width == 4 {
                char::decode_utf16(codes.map(|code| code as u16)).for_each(|c| push(c.ok()));
            } else {
                codes.map(char::from_u32).for_each(push);
            }
            count + 8
        }
        _ => return None,
    };
    if text.as_bytes()[..length].iter().any(u8::is_ascii_lowercase) {
        forms.add(Spelling::LowerCase);
    }
    Some(length)
}
