//! Blocks are cut from one region of large pages, and freed ones are kept in lists by size. Nothing
//! of the region goes back to the system. What does not fit in it is left to the system's allocator.
#![allow(unsafe_code, reason = "an allocator hands out raw memory")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::pages::{self, LARGE_PAGE};

const REGION: usize = 256 << 20;
/// Once this much is taken, only small blocks are: a large one is seldom of use a second time.
const EARLY: usize = 32 << 20;

/// Every block of the region is aligned to this, and a multiple of it long.
const GRAIN: usize = 16;
/// A thread takes this much of the region at a time, for its small blocks.
const SLAB: usize = 32 << 10;
const SMALL: usize = SLAB / 8;
/// No block of the region is larger.
const LARGEST: usize = 4 << 20;
/// A thread hands a list on when it holds about this many bytes.
const FULL_LIST: usize = 64 << 10;
const CLASSES: usize = class_of(LARGEST).0 + 1;

/// The number of the class of a size that is not zero, and the size of its blocks. There are four
/// classes to each doubling.
const fn class_of(size: usize) -> (usize, usize) {
    let last = size - 1;
    let step = (last | (4 * GRAIN)).ilog2() - 2;
    let class = 4 * (step - GRAIN.ilog2()) as usize + (last >> step);
    (class, ((last >> step) + 1) << step)
}

/// The address of the region, once it is mapped.
static START: AtomicUsize = AtomicUsize::new(usize::MAX - REGION);
static TAKEN: AtomicUsize = AtomicUsize::new(0);
/// The run is on a large file, where memory counts for more than a few faults.
static IS_LARGE_RUN: AtomicBool = AtomicBool::new(false);

/// For each class, the address of the latest full list that a thread has handed on. Without this,
/// what one thread allocates and another frees would never be used again.
static FULL_LISTS: Mutex<[usize; CLASSES]> = Mutex::new([0; CLASSES]);

/// Saves taking the lock where there is none.
static HAS_FULL_LIST: [AtomicBool; CLASSES] = [const { AtomicBool::new(false) }; CLASSES];

/// What a free block holds.
#[repr(C)]
struct Free {
    next: *mut Free,
    /// In the first block of a list that is handed on: the address of the one before it.
    next_list: usize,
}

/// One thread's free blocks of one class.
struct Lists {
    first: Cell<*mut Free>,
    bytes: Cell<usize>,
    /// A full list or null, so that a thread at the limit does not take the lock for each block.
    spare: Cell<*mut Free>,
}

struct Local {
    classes: [Lists; CLASSES],
    /// What is left of the thread's slab, and its length.
    slab: Cell<(*mut u8, usize)>,
}

thread_local! {
    // It has no destructor, so it can be used for as long as the thread runs.
    static LOCAL: Local = const {
        Local {
            classes: [const {
                Lists {
                    first: Cell::new(ptr::null_mut()),
                    bytes: Cell::new(0),
                    spare: Cell::new(ptr::null_mut()),
                }
            }; CLASSES],
            slab: Cell::new((ptr::null_mut(), 0)),
        }
    };
}

impl Lists {
    /// Replaces the empty list by a full one, if there is any, and returns its first block.
    #[inline(never)]
    fn refill(&self, class: usize, size: usize) -> *mut Free {
        let mut first = self.spare.replace(ptr::null_mut());
        if first.is_null() && HAS_FULL_LIST[class].load(Relaxed) {
            let mut lists = FULL_LISTS.lock().unwrap_or_else(PoisonError::into_inner);
            first = ptr::with_exposed_provenance_mut(lists[class]);
            // SAFETY: it is null or a free block, which `hand_on` has written under the same lock.
            lists[class] = if first.is_null() {
                0
            } else {
                unsafe { (*first).next_list }
            };
            HAS_FULL_LIST[class].store(lists[class] != 0, Relaxed);
        }
        if !first.is_null() {
            self.bytes.set(FULL_LIST.next_multiple_of(size));
        }
        first
    }

    #[cold]
    fn hand_on(&self, class: usize) {
        self.bytes.set(0);
        let full = self.spare.replace(self.first.replace(ptr::null_mut()));
        if !full.is_null() {
            let mut lists = FULL_LISTS.lock().unwrap_or_else(PoisonError::into_inner);
            // SAFETY: it is a free block, and this thread's alone.
            unsafe { (*full).next_list = lists[class] };
            lists[class] = full.expose_provenance();
            HAS_FULL_LIST[class].store(true, Relaxed);
        }
    }
}

/// Bytes of the region that were never handed out, and so are zero; null if it is used up.
#[cold]
fn take(size: usize) -> *mut u8 {
    static MAPPED: OnceLock<Option<usize>> = OnceLock::new();
    let start = MAPPED.get_or_init(|| {
        let size = REGION + LARGE_PAGE;
        let (access, kind) = (
            libc::PROT_READ | libc::PROT_WRITE,
            libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE,
        );
        // SAFETY: a new anonymous mapping overlaps no memory that is in use.
        let mapped = unsafe { libc::mmap(ptr::null_mut(), size, access, kind, -1, 0) };
        (mapped != libc::MAP_FAILED).then(|| {
            pages::prefer_large(mapped.cast(), size);
            let start = mapped.expose_provenance().next_multiple_of(LARGE_PAGE);
            START.store(start, Relaxed);
            start
        })
    });
    let more = |taken: usize| Some(taken + size).filter(|&end| end <= REGION);
    match (start, TAKEN.fetch_update(Relaxed, Relaxed, more)) {
        (Some(start), Ok(offset)) => ptr::with_exposed_provenance_mut(start + offset),
        _ => ptr::null_mut(),
    }
}

#[inline]
fn is_in_region(block: *mut u8) -> bool {
    // Whoever holds such a block has seen the mapping made, by way of the block.
    block.addr().wrapping_sub(START.load(Relaxed)) < REGION
}

/// A block of the region or null, and whether it is known to be zero.
#[inline(always)]
fn from_region(layout: Layout) -> (*mut u8, bool) {
    if layout.size() > LARGEST || layout.align() > GRAIN {
        return (ptr::null_mut(), false);
    }
    let (class, size) = class_of(layout.size());
    LOCAL.with(|local| {
        let lists = &local.classes[class];
        let mut block = lists.first.get();
        if block.is_null() {
            block = lists.refill(class, size);
            if block.is_null() {
                return (fresh(local, size), true);
            }
        }
        // SAFETY: it is a free block, and this thread's alone.
        let next = unsafe { (*block).next };
        lists.first.set(next);
        // Freed blocks lie scattered, and the next one is needed as soon as it is handed out.
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch reads nothing, so any address will do.
        unsafe {
            std::arch::x86_64::_mm_prefetch(next.cast(), std::arch::x86_64::_MM_HINT_T0);
        }
        lists.bytes.set(lists.bytes.get() - size);
        (block.cast(), false)
    })
}

#[inline(never)]
fn fresh(local: &Local, size: usize) -> *mut u8 {
    if size > SMALL {
        let is_late = IS_LARGE_RUN.load(Relaxed) || TAKEN.load(Relaxed) > EARLY;
        return if size > SLAB && is_late {
            ptr::null_mut()
        } else {
            take(size)
        };
    }
    let (mut block, mut left) = local.slab.get();
    if left < size {
        (block, left) = (take(SLAB), SLAB);
        if block.is_null() {
            return block;
        }
    }
    local.slab.set((block.wrapping_add(size), left - size));
    block
}

/// Notes a block of the system's allocator.
fn from_system(block: *mut u8, size: usize) -> *mut u8 {
    if size > LARGEST && !block.is_null() {
        if size > EARLY && !IS_LARGE_RUN.swap(true, Relaxed) {
            pages::return_large_blocks();
        }
        pages::prefer_large(block, size);
    }
    block
}

/// For `#[global_allocator]`.
pub struct Allocator;

// SAFETY: a block of the region is at least as large and as aligned as its layout asks. It is cut
// only once, and from then on is either with its owner or on one list of its class. All
// other blocks are the system's, and go back to it.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        match from_region(layout).0 {
            // SAFETY: the caller's layout is passed on.
            block if block.is_null() => from_system(unsafe { System.alloc(layout) }, layout.size()),
            block => block,
        }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        let (block, is_zero) = from_region(layout);
        if block.is_null() {
            // SAFETY: the caller's layout is passed on.
            let block = from_system(unsafe { System.alloc_zeroed(layout) }, layout.size());
            // These are a file's text and its parameters, and all of each is about to be written.
            // The region keeps its large pages even if they prove slow: it is used over and over.
            if layout.size() > EARLY && !block.is_null() {
                pages::fill_large(block, layout.size());
            }
            return block;
        }
        if !is_zero {
            // SAFETY: the block is at least this long.
            unsafe { block.write_bytes(0, layout.size()) };
        }
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if !is_in_region(block) {
            // SAFETY: the system has allocated it, with this layout.
            return unsafe { System.dealloc(block, layout) };
        }
        let (class, size) = class_of(layout.size());
        LOCAL.with(|local| {
            let (lists, block) = (&local.classes[class], block.cast::<Free>());
            if lists.bytes.get() >= FULL_LIST {
                lists.hand_on(class);
            }
            // SAFETY: the caller has given up the block, which is as long and aligned as a `Free`.
            unsafe { (&raw mut (*block).next).write(lists.first.replace(block)) };
            lists.bytes.set(lists.bytes.get() + size);
        });
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !is_in_region(block) {
            // SAFETY: the system has allocated it, with this layout.
            return from_system(unsafe { System.realloc(block, layout, size) }, size);
        }
        if class_of(size).0 == class_of(layout.size()).0 {
            return block;
        }
        // SAFETY: the caller vouches for the new size. The blocks are distinct, and both are as
        // long as what is copied.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            if !moved.is_null() {
                moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                self.dealloc(block, layout);
            }
            moved
        }
    }
}
