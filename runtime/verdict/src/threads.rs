//! The threads that work inside a file.
//!
//! A schema's functions recurse on the stack, so the verdict would depend on the caller's stack
//! size if it used the caller's threads.

use std::sync::OnceLock;

use anyhow::{Context, Result, ensure};
use rayon::{ThreadPool, ThreadPoolBuilder};

/// What a thread needs besides the calls of a schema's functions.
const RESERVE: usize = 4 << 20;

/// The pool of one process. Threads do not survive a fork, so a child starts its own.
struct Slot {
    process: u32,
    pool: OnceLock<Option<(ThreadPool, Threads)>>,
    /// A chain needs no lock, which a fork could leave held.
    child: OnceLock<Box<Slot>>,
}

fn own_pool() -> &'static OnceLock<Option<(ThreadPool, Threads)>> {
    static FIRST: OnceLock<Box<Slot>> = OnceLock::new();
    let process = std::process::id();
    let empty = || {
        Box::new(Slot {
            process,
            pool: OnceLock::new(),
            child: OnceLock::new(),
        })
    };
    let mut slot = FIRST.get_or_init(empty);
    while slot.process != process {
        slot = slot.child.get_or_init(empty);
    }
    &slot.pool
}

/// How many threads work, and the stack of each.
#[derive(Debug, Clone, Copy)]
pub struct Threads {
    pub count: usize,
    pub stack: usize,
}

impl Threads {
    /// Starts `jobs` threads, or one for each core, with room for `max_depth` nested calls.
    /// Without this call, the first use starts them with the defaults.
    pub fn start(jobs: Option<usize>, max_depth: u32) -> Result<Self> {
        let (pool, threads) = build(jobs, max_depth).context("cannot start threads")?;
        ensure!(
            own_pool().set(Some((pool, threads))).is_ok(),
            "the threads are running already"
        );
        Ok(threads)
    }

    /// Starts the threads with the caller as one of them, which saves starting and waking one.
    /// Its stack is not known, so this is only for a process that will run no rules.
    pub fn start_with_caller() {
        let builder = ThreadPoolBuilder::new().use_current_thread();
        own_pool().get_or_init(|| {
            let pool = builder.stack_size(RESERVE).build().ok()?;
            let (count, stack) = (pool.current_num_threads(), RESERVE);
            Some((pool, Threads { count, stack }))
        });
    }
}

fn build(jobs: Option<usize>, max_depth: u32) -> Result<(ThreadPool, Threads)> {
    // Only the pages in use cost memory.
    let stack = ((max_depth as usize).clamp(1500, 100_000) << 13) + RESERVE;
    let builder = ThreadPoolBuilder::new().stack_size(stack);
    let pool = builder.num_threads(jobs.unwrap_or(0)).build()?;
    let count = pool.current_num_threads();
    Ok((pool, Threads { count, stack }))
}

fn pool() -> Option<&'static (ThreadPool, Threads)> {
    let max_depth = stepwright_rules::Options::default().max_depth;
    own_pool()
        .get_or_init(|| build(None, max_depth).ok())
        .as_ref()
}

/// Runs `work`, and all that it starts in parallel, on these threads.
pub fn run<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match pool() {
        Some((pool, _)) => pool.install(work),
        None => work(),
    }
}

/// Runs `background` on these threads while the caller's own runs `work`.
pub(crate) fn beside<T>(background: impl FnOnce() + Send, work: impl FnOnce() -> T) -> T {
    match pool() {
        Some((pool, _)) => pool.in_place_scope(|scope| {
            scope.spawn(|_| background());
            work()
        }),
        None => work(),
    }
}

/// The bytes of stack that rules may take inside [`run`], if more than on any thread.
pub(crate) fn stack_for_rules() -> Option<usize> {
    pool().map(|(_, threads)| threads.stack - RESERVE)
}
