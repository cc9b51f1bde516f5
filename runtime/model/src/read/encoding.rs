//! Turns the bytes of a file into UTF-8.

use super::{Origin, ReadError, ReadOptions, guess};

/// A finding to come: its code, the offset in the decoded text, and its message.
pub(super) type Remark = (&'static str, usize, String);

/// Takes off a byte-order mark, and converts UTF-16 and UTF-32, with or without one.
pub(super) fn from_unicode(mut bytes: Vec<u8>) -> Result<(Vec<u8>, Option<Remark>), ReadError> {
    let (mark, width, big_endian) = match bytes[..] {
        [0xEF, 0xBB, 0xBF, ..] => {
            bytes.drain(..3);
            let message = "the file starts with a byte-order mark, which Part 21 does not allow";
            return Ok((bytes, Some(("syntax.byte_order_mark", 0, message.into()))));
        }
        [0xFF, 0xFE, 0, 0, ..] => (4, 4, false),
        [0, 0, 0xFE, 0xFF, ..] => (4, 4, true),
        [0xFF, 0xFE, ..] => (2, 2, false),
        [0xFE, 0xFF, ..] => (2, 2, true),
        [b'I', 0, 0, 0, b'S', 0, 0, 0, ..] => (0, 4, false),
        [0, 0, 0, b'I', 0, 0, 0, b'S', ..] => (0, 4, true),
        [9..=126, 0, 9..=126, 0, 9..=126, 0, 9..=126, 0, ..] => (0, 2, false),
        [0, 9..=126, 0, 9..=126, 0, 9..=126, 0, 9..=126, ..] => (0, 2, true),
        _ => return Ok((bytes, None)),
    };
    // A last, partial unit is left out: the file is truncated, and is reported so.
    let units = bytes[mark..].chunks_exact(width).map(|unit| {
        let join = |code: u32, byte: &u8| code << 8 | u32::from(*byte);
        if big_endian {
            unit.iter().fold(0, join)
        } else {
            unit.iter().rfold(0, join)
        }
    });
    let name = format!("UTF-{}", 8 * width);
    let mut text = String::with_capacity(units.len());
    let mut push = |character: Option<char>| character.map(|character| text.push(character));
    let decoded = if width == 2 {
        char::decode_utf16(units.map(|unit| unit as u16)).try_for_each(|c| push(c.ok()))
    } else {
        units.map(char::from_u32).try_for_each(push)
    };
    if decoded.is_none() {
        let line = crate::store::Lines::count(text.as_bytes(), text.len());
        return Err(ReadError::Encoding(format!(
            "the file starts as {name}, but line {line} is not {name}"
        )));
    }
    let message = format!("the file is {name}, which Part 21 does not allow");
    Ok((text.into_bytes(), Some(("syntax.encoding", 0, message))))
}

/// Takes UTF-8 as it is, and converts anything else from the chosen or the likeliest code page.
pub(super) fn from_code_page(
    bytes: Vec<u8>,
    options: &ReadOptions,
    origin: &mut Origin,
) -> Result<(String, Option<Remark>), ReadError> {
    let error = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(error) => error,
    };
    let (bytes, fault) = (error.as_bytes(), error.utf8_error());
    if fault.error_len().is_none() {
        // Truncated within a character.
        return Ok((String::from_utf8_lossy(bytes).into_owned(), None));
    }
    let (text, how) = match &options.encoding {
        Some(label) => (by_label(bytes, label)?, format!("read as {label}")),
        None => {
            let guessed = guess::decode(bytes);
            origin.guesses = guessed.guesses;
            let name = guessed.code_page;
            let how =
                format!("read as {name}, which is a guess: the `encoding` option overrides it");
            (guessed.text, how)
        }
    };
    let offset = text.bytes().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let message = format!("bytes that are neither ASCII nor UTF-8 are {how}");
    Ok((text, Some(("syntax.encoding", offset, message))))
}

#[cfg(feature = "encodings")]
fn by_label(bytes: &[u8], label: &str) -> Result<String, ReadError> {
    let encoding = encoding_rs::Encoding::for_label(label.as_bytes())
        .or_else(|| encoding_rs::Encoding::for_label(label.replace(['-', '_'], "").as_bytes()))
        .filter(|encoding| encoding.is_ascii_compatible())
        .ok_or_else(|| {
            ReadError::Encoding(format!(
                "`{label}` is no known code page; try latin1, shift_jis, gbk, euc-kr or windows-1251"
            ))
        })?;
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if malformed {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let line = crate::store::Lines::count(text.as_bytes(), offset);
        let name = encoding.name();
        return Err(ReadError::Encoding(format!("line {line} is not {name}")));
    }
    Ok(text.into_owned())
}

#[cfg(not(feature = "encodings"))]
fn by_label(_: &[u8], label: &str) -> Result<String, ReadError> {
    Err(ReadError::Encoding(format!(
        "reading {label} needs the feature `encodings` of stepwright-model"
    )))
}

/// A character of the ISO 8859 part that `\PA\` to `\PI\` chooses.
pub(super) fn upper_half(page: u8, byte: u8) -> Option<char> {
    if page == b'A' {
        return Some(char::from(byte));
    }
    let label = format!("iso-8859-{}", page - b'A' + 1);
    by_label(&[byte], &label).ok()?.chars().next()
}
