//! From offsets to lines. Counting on demand keeps lines out of the reader's inner loop.

const BLOCK: usize = 512;

/// The number of line ends before each block of a text.
#[derive(Debug)]
pub(crate) struct Lines(Vec<u32>);

impl Lines {
    pub fn new(text: &[u8]) -> Self {
        let mut total = 0u32;
        let before = (0..=text.len()).step_by(BLOCK).map(|start| {
            let before = total;
            total = total.saturating_add(line_ends(text, start, text.len().min(start + BLOCK)));
            before
        });
        Self(before.collect())
    }

    /// The line of an offset, counted from the start.
    pub fn count(text: &[u8], offset: usize) -> u32 {
        line_ends(text, 0, offset).saturating_add(1)
    }

    /// The line of an offset, from 1.
    pub fn line(&self, text: &[u8], offset: usize) -> u32 {
        let block = offset / BLOCK;
        self.0[block].saturating_add(line_ends(text, block * BLOCK, offset) + 1)
    }
}

/// Counts LF, CRLF and lone CR, in runs short enough for the compiler to add up bytes in vectors.
fn line_ends(text: &[u8], start: usize, end: usize) -> u32 {
    const RUN: usize = 128;
    let is_end =
        |byte: u8, next: u8| u8::from((byte == b'\n') | ((byte == b'\r') & (next != b'\n')));
    let last = text[start..end].last().filter(|_| end == text.len());
    let mut total = last.map_or(0, |&byte| u32::from(is_end(byte, 0)));
    let following = text.get(start + 1..).unwrap_or_default();
    for (run, following) in text[start..end].chunks(RUN).zip(following.chunks(RUN)) {
        let ends = run
            .iter()
            .zip(following)
            .map(|(&byte, &next)| is_end(byte, next));
        total = total.saturating_add(ends.fold(0, u8::wrapping_add).into());
    }
    total
}
