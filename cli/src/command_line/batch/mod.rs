//! Works through many files at once, and hands the results on in order.

pub mod paths;

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, mpsc};
use std::thread;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use stepwright::internal::threads::Threads;

/// How many finished files may wait, for each worker, behind one that is slow.
const WAITING: usize = 64;

/// Runs `work` on a file for each thread, and `deliver` on each result in the order of
/// `files`, as soon as those before it are done. An error of `deliver` ends the run.
pub fn run<T: Send>(
    files: &[PathBuf],
    threads: Threads,
    work: impl Fn(&Path) -> T + Sync,
    mut deliver: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    if let [file] = files {
        return deliver(work(file));
    }
    let progress = crate::terminal::PROGRESS.get_or_init(|| progress_bar(files.len()));
    let workers = threads.count.min(files.len());
    let (offer, offers) = mpsc::channel::<usize>();
    let offers = Mutex::new(offers);
    let next_offer = || offers.lock().ok()?.recv().ok();
    let outcome = thread::scope(|scope| {
        let (finish, finished) = mpsc::channel();
        // These are not pool threads: one that waited inside a file would take up another file.
        for _ in 0..workers {
            let (finish, work) = (finish.clone(), &work);
            let worker = thread::Builder::new().stack_size(threads.stack);
            worker.spawn_scoped(scope, move || {
                while let Some(position) = next_offer() {
                    if finish.send((position, work(&files[position]))).is_err() {
                        break;
                    }
                }
            })?;
        }
        drop(finish);
        let (offer, mut positions) = (offer, 0..files.len());
        for position in positions.by_ref().take(workers * WAITING) {
            offer.send(position)?;
        }
        let mut waiting = BTreeMap::new();
        for due in 0..files.len() {
            let result = loop {
                if let Some(result) = waiting.remove(&due) {
                    break result;
                }
                let (position, result) = finished.recv()?;
                waiting.insert(position, result);
                progress.inc(1);
            };
            progress.suspend(|| deliver(result))?;
            if let Some(position) = positions.next() {
                offer.send(position)?;
            }
        }
        Ok(())
    });
    progress.finish_and_clear();
    outcome
}

fn progress_bar(files: usize) -> ProgressBar {
    if files < 2 || !std::io::stderr().is_terminal() {
        return ProgressBar::hidden();
    }
    let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} files, {eta} left");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(files as u64).with_style(style)
}
