//! Advice to the system on pages. None of it changes the content of memory or who may use it, and
//! the system may refuse any of it.
#![allow(unsafe_code, reason = "calls to the system")]

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

const PAGE: usize = 4 << 10;
pub const LARGE_PAGE: usize = 2 << 20;

static LARGE_ARE_SLOW: AtomicBool = AtomicBool::new(false);

/// It covers all pages of the block, since a mapping with two kinds of advice can no longer grow
/// without being copied.
fn advise(block: *mut u8, size: usize, advice: libc::c_int) -> bool {
    let before = block.addr() % PAGE;
    // SAFETY: no advice of this module changes what memory holds. An unmapped range is an error.
    unsafe { libc::madvise(block.wrapping_sub(before).cast(), before + size, advice) == 0 }
}

pub fn prefer_large(block: *mut u8, size: usize) {
    if !LARGE_ARE_SLOW.load(Relaxed) {
        advise(block, size, libc::MADV_HUGEPAGE);
    }
}

/// Maps a block in large pages for as long as that is quicker than small ones would be. A virtual
/// machine that has given free large pages back to its host takes four times as long over them.
pub fn fill_large(block: *mut u8, size: usize) {
    /// About what the faults of so many small pages take.
    const WORTH: Duration = Duration::from_micros(700);
    const MOST_CREDIT: Duration = Duration::from_millis(5);
    let (mut credit, mut filled) = (MOST_CREDIT, block.align_offset(LARGE_PAGE));
    while filled + LARGE_PAGE <= size && !LARGE_ARE_SLOW.load(Relaxed) {
        let start = Instant::now();
        // The first small page brings the whole large one, if the system has any.
        if !advise(block.wrapping_add(filled), PAGE, libc::MADV_POPULATE_WRITE) {
            break;
        }
        filled += LARGE_PAGE;
        match (credit + WORTH).checked_sub(start.elapsed()) {
            Some(left) => credit = left.min(MOST_CREDIT),
            None => {
                LARGE_ARE_SLOW.store(true, Relaxed);
                advise(block, size, libc::MADV_NOHUGEPAGE);
            }
        }
    }
}

/// Makes glibc unmap large blocks once they are free. By itself, it learns to keep them.
pub fn return_large_blocks() {
    #[cfg(target_env = "gnu")]
    // SAFETY: these set limits, under glibc's own lock.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 1 << 20);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 4 << 20);
    }
}
