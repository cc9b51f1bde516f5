//! Cuts the DATA sections into chunks, and has them parsed side by side.
//!
//! The cuts depend on the text alone, so the result is the same for any number of threads.

use std::ops::Range;

use rayon::prelude::*;

use super::assemble::Assembly;
use super::recover::likely_boundary;
use super::{ReadError, ReadOptions, chunk};
use crate::Param;

/// Less text than this is one chunk, and starts no thread.
const PARALLEL_FROM: usize = 256 << 10;
/// How many chunks are parsed before they are put together, which frees their tables.
const WAVE: usize = 64;
/// A chunk with more errors is parsed in its turn, so that a wave's errors take little memory.
const EVENTS_AHEAD: usize = 1000;

/// Maps in parallel, but leaves the thread pool alone for a single item.
pub(super) fn map<T: Send, U: Send>(items: Vec<T>, work: impl Fn(T) -> U + Send + Sync) -> Vec<U> {
    if items.len() > 1 {
        items.into_par_iter().with_max_len(1).map(work).collect()
    } else {
        items.into_iter().map(work).collect()
    }
}

/// The disjoint, ascending `ranges` of `cells`.
pub(super) fn shares(
    mut cells: &mut [Param],
    ranges: impl Iterator<Item = Range<usize>>,
) -> impl Iterator<Item = &mut [Param]> {
    let mut taken = 0;
    ranges.map(move |range| {
        let (share, rest) = std::mem::take(&mut cells).split_at_mut(range.end - taken);
        let share = &mut share[range.start - taken..];
        (cells, taken) = (rest, range.end);
        share
    })
}

/// Parses the text from `start` on into the assembly, and returns the cells.
pub(super) fn parse(
    text: &[u8],
    start: usize,
    options: &ReadOptions,
    assembly: &mut Assembly,
) -> Result<Vec<Param>, ReadError> {
    let cuts = cuts(text, start);
    let count = cuts.len() - 1;
    let mut firsts = vec![0];
    let needs = map(cuts.windows(2).collect(), |cut| {
        cells_needed(&text[cut[0]..cut[1]])
    });
    for (chunk, need) in needs.into_iter().enumerate() {
        firsts.push(firsts[chunk] + need);
    }
    super::check_count(firsts[count], "parameters")?;
    // Zeroed memory is not touched until a chunk's own thread fills it.
    let zeros = vec![0; firsts[count]];
    let mut cells: Vec<Param> = zeros.into_iter().map(Param::from_bits).collect();

    let parse_span = |span: Range<usize>, share: &mut [Param], max_events| {
        let range = cuts[span.start]..cuts[span.end];
        chunk::parse(text, range, share, firsts[span.start], max_events, options)
    };
    let (mut next, mut waiting) = (0, Vec::new());
    while next < count && !assembly.is_complete() {
        let wave = next..count.min(next + WAVE);
        let shares = shares(
            &mut cells,
            wave.clone().map(|at| firsts[at]..firsts[at + 1]),
        );
        let jobs = wave.clone().zip(shares).collect();
        let parse_wave = || {
            map(jobs, |(at, share)| {
                parse_span(at..at + 1, share, EVENTS_AHEAD)
            })
        };
        let chunks = if waiting.is_empty() {
            parse_wave()
        } else {
            let earlier = std::mem::take(&mut waiting);
            let (appended, chunks) = rayon::join(|| append_all(assembly, earlier), parse_wave);
            appended?;
            chunks
        };
        if next == 0 {
            // The rest may be half as dense again. Room that stays empty costs no memory.
            let seen: usize = chunks.iter().map(|chunk| chunk.entries.len()).sum();
            assembly.reserve(seen + seen * (count - wave.len()) * 3 / (2 * wave.len()));
        }
        // Chunks that need no second parse are put together while the next wave is parsed.
        if wave.end < count && !chunks.iter().any(|chunk| chunk.spills || chunk.crowded) {
            (next, waiting) = (wave.end, chunks);
            continue;
        }
        for (at, mut chunk) in wave.zip(chunks) {
            if at < next || assembly.is_complete() {
                continue;
            }
            next = at + 1;
            while chunk.spills || chunk.crowded {
                if chunk.spills {
                    next = count.min(next + (next - at));
                }
                chunk = parse_span(at..next, &mut cells[firsts[at]..firsts[next]], usize::MAX);
            }
            assembly.append(chunk)?;
        }
    }
    Ok(cells)
}

fn append_all(assembly: &mut Assembly, chunks: Vec<chunk::Chunk>) -> Result<(), ReadError> {
    for chunk in chunks {
        if !assembly.is_complete() {
            assembly.append(chunk)?;
        }
    }
    Ok(())
}

/// Where each chunk starts, and at last where the text ends.
fn cuts(text: &[u8], start: usize) -> Vec<usize> {
    let mut cuts = vec![start];
    let length = text.len() - start;
    if length >= PARALLEL_FROM {
        let size = (length / WAVE).clamp(64 << 10, 512 << 10);
        let mut at = start + size;
        while let Some(boundary) = text.get(at..).and_then(likely_boundary) {
            cuts.push(at + boundary);
            at += boundary + size;
        }
    }
    cuts.push(text.len());
    cuts
}

/// Counts `(` and `,`, in runs short enough for the compiler to add up bytes in vectors.
fn cells_needed(text: &[u8]) -> usize {
    let count = |run: &[u8]| {
        run.iter()
            .map(|&b| u8::from(b | 4 == b','))
            .fold(0, u8::wrapping_add)
    };
    text.chunks(224).map(|run| usize::from(count(run))).sum()
}
