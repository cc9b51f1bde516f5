//! Gets the bytes of a file, within the limits.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{ReadError, ReadOptions};

pub(super) fn file(path: &Path, options: &ReadOptions) -> Result<Vec<u8>, ReadError> {
    crate::inputs::protect(path);
    let mut file = File::open(path)?;
    let metadata = file.metadata()?;
    check_size(metadata.len(), options)?;
    #[cfg(unix)]
    if metadata.is_file() && metadata.len() >= 1 << 20 {
        return in_parallel(&file, metadata.len());
    }
    let bytes = at_most(&mut file, options.max_file_size, metadata.len())?;
    check_size(bytes.len() as u64, options)?;
    Ok(bytes)
}

/// Filling fresh memory costs a good part of what parsing does, so it is shared out too.
#[cfg(unix)]
fn in_parallel(file: &File, size: u64) -> Result<Vec<u8>, ReadError> {
    use rayon::prelude::*;
    use std::os::unix::fs::FileExt;

    let size = reserve(size)?.capacity();
    let mut bytes = vec![0; size];
    let block = (size / 8).min(8 << 20);
    let blocks = bytes.par_chunks_mut(block).enumerate();
    blocks.try_for_each(|(at, bytes)| file.read_exact_at(bytes, (at * block) as u64))?;
    Ok(bytes)
}

/// An empty buffer, or an error where running out of memory would end the process.
fn reserve(size: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(usize::try_from(size).unwrap_or(usize::MAX))?;
    Ok(bytes)
}

/// Reads to the end, or to one byte beyond the limit.
pub(super) fn at_most(input: impl Read, limit: u64, expected: u64) -> std::io::Result<Vec<u8>> {
    let mut bytes = reserve(expected.min(limit))?;
    input
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn check_size(size: u64, options: &ReadOptions) -> Result<(), ReadError> {
    let limit = options.max_file_size;
    if size > limit {
        return Err(ReadError::Limit {
            option: Some("max_file_size"),
            reason: format!("the file is larger than the limit of {limit} bytes"),
        });
    }
    Ok(())
}
