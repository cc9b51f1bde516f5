//! Guesses the code page of a file that names none, and remembers the bytes behind the guess.

use std::ops::Range;

use super::origin::Guess;

/// A file decoded by guesswork.
pub(super) struct Guessed {
    pub text: String,
    pub code_page: &'static str,
    pub guesses: Vec<Guess>,
}

pub(super) fn decode(bytes: &[u8]) -> Guessed {
    let runs = foreign_runs(bytes);
    #[cfg(feature = "encodings")]
    if let Some(guessed) = scripts::decode(bytes, &runs) {
        return guessed;
    }
    splice(bytes, &runs, "Latin-1", |run| Some(from_western(run)))
        .expect("every byte is a character of Latin-1")
}

/// The stretches that are not ASCII. Each ends before a byte below `0`, since no code page uses
/// those inside a character. So each can be decoded alone.
fn foreign_runs(bytes: &[u8]) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    let mut end = 0;
    while let Some(skipped) = bytes[end..].iter().position(|byte| !byte.is_ascii()) {
        let start = end + skipped;
        let length = bytes[start..].iter().position(|byte| *byte < b'0');
        end = length.map_or(bytes.len(), |length| start + length);
        runs.push(start..end);
    }
    runs
}

/// The text with each run decoded, or `None` if one cannot be.
fn splice(
    bytes: &[u8],
    runs: &[Range<usize>],
    code_page: &'static str,
    decode: impl Fn(&[u8]) -> Option<String>,
) -> Option<Guessed> {
    let mut text = String::with_capacity(bytes.len() + bytes.len() / 64);
    let mut guesses = Vec::with_capacity(runs.len());
    let mut done = 0;
    for run in runs {
        text.push_str(std::str::from_utf8(&bytes[done..run.start]).ok()?);
        let start = text.len();
        text.push_str(&decode(&bytes[run.clone()])?);
        guesses.push(Guess {
            text: start..text.len(),
            bytes: bytes[run.clone()].into(),
        });
        done = run.end;
    }
    text.push_str(std::str::from_utf8(&bytes[done..]).ok()?);
    Some(Guessed {
        text,
        code_page,
        guesses,
    })
}

/// Keeps what is valid UTF-8, since files put together from several sources mix the two.
fn from_western(bytes: &[u8]) -> String {
    /// What Windows has at 0x80 to 0x9F, where Latin-1 has control characters.
    const WINDOWS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8D}Ž\u{8F}\u{90}‘’“”•–—˜™š›œ\u{9D}žŸ";
    let mut text = String::with_capacity(2 * bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for &byte in chunk.invalid() {
            let windows = WINDOWS.chars().nth(usize::from(byte - 0x80));
            text.push(windows.unwrap_or(char::from(byte)));
        }
    }
    text
}

/// The code pages of scripts other than Latin.
#[cfg(feature = "encodings")]
mod scripts {
    use std::ops::Range;

    use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
    use encoding_rs::{self as pages, Encoding};

    use super::{Guessed, splice};

    /// So many runs tell the detector all that more would.
    const SAMPLE: usize = 2000;

    pub fn decode(bytes: &[u8], runs: &[Range<usize>]) -> Option<Guessed> {
        let runs_of_bytes = runs.iter().map(|run| &bytes[run.clone()]);
        let sample: Vec<_> = runs_of_bytes
            .filter(|run| std::str::from_utf8(run).is_err())
            .take(SAMPLE)
            .collect();
        let by = |page: &'static Encoding| {
            let name = match page.name() {
                "Shift_JIS" => "Shift-JIS",
                name => name,
            };
            splice(bytes, runs, name, |run| {
                let text = page.decode_without_bom_handling_and_without_replacement(run);
                text.map(String::from)
            })
        };
        let japanese = looks_japanese(&sample).then(|| by(pages::SHIFT_JIS));
        japanese.flatten().or_else(|| by(detect(&sample)?))
    }

    /// Part names are too short for the detector to tell Japanese, so that has tests of its own.
    /// Kana and the common kanji start with bytes that Latin-1 leaves unused, and that Windows
    /// uses for punctuation between ASCII letters.
    fn looks_japanese(sample: &[&[u8]]) -> bool {
        let common = |byte: &u8| matches!(byte, 0x81..=0x9F);
        let has_kana_or_kanji = |run: &&[u8]| {
            (0..run.len()).any(|at| match &run[at..] {
                [0x81..=0x83, 0x40..=0xFC, ..] => true,
                [first, second, rest @ ..] if common(first) => {
                    *second >= 0x80 || rest.first().is_some_and(common)
                }
                _ => false,
            })
        };
        // Half-width kana share their bytes with Chinese and with Cyrillic capitals. Only in
        // Japanese do the two voicing marks follow just the kana that can be voiced.
        let pairs = || sample.iter().flat_map(|run| run.windows(2));
        let mut voiced = pairs().filter(|pair| pair[1] >= 0xDE).peekable();
        let is_half_width = |byte: &u8| matches!(byte, 0..=0x7F | 0xA1..=0xDF);
        sample.iter().any(has_kana_or_kanji)
            || (sample.iter().copied().flatten().all(is_half_width)
                && voiced.peek().is_some()
                && voiced.all(|pair| matches!(pair[0], 0xB3 | 0xB6..=0xC4 | 0xCA..=0xCE))
                && sample.iter().any(|run| has_word(run)))
    }

    /// Western text has an accent here and there; other scripts have whole words beyond ASCII.
    fn has_word(run: &[u8]) -> bool {
        run.split(u8::is_ascii).any(|word| word.len() >= 4)
    }

    fn detect(sample: &[&[u8]]) -> Option<&'static Encoding> {
        if !sample.iter().any(|run| has_word(run)) {
            return None;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        for run in sample {
            detector.feed(run, false);
            detector.feed(b" ", false);
        }
        detector.feed(b"", true);
        let page = detector.guess(None, Utf8Detection::Deny);
        (page != pages::WINDOWS_1252).then_some(page)
    }
}
