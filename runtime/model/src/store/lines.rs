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

/// Counts LF, CRLF and lone CR.
fn line_ends(text: &[u8], start: usize, end: usize) -> u32 {
    let block = &text[start..end];
    let lone_returns = memchr::memchr_iter(b'\r', block)
        .filter(|at| text.get(start + at + 1) != Some(&b'\n'))
        .count();
    (memchr::memchr_iter(b'\n', block).count() + lone_returns) as u32
}
