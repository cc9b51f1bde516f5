//! Maps on the threads of the current rayon pool. Results keep the order of the items.

use std::sync::Mutex;

use rayon::prelude::*;

/// Maps items that each take long enough to be a task.
pub fn map<T: Send, U: Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    map_in_batches(1, items, work)
}

/// Maps items in tasks of at least `batch` of them.
pub fn map_in_batches<T: Send, U: Send>(
    batch: usize,
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let mut slots = Vec::new();
    for item in items {
        slots.push(Mutex::new((Some(item), None)));
    }
    run_all(slots.len(), batch, &Mapping(&slots, work));
    let mut results = Vec::with_capacity(slots.len());
    for slot in slots {
        results.extend(slot.into_inner().expect(UNPOISONED).1);
    }
    results
}

/// Maps each item to any number of results.
pub fn flat_map<T: Send, U: IntoIterator + Send>(
    items: impl IntoIterator<Item = T>,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U::Item> {
    let mut results = Vec::new();
    for more in map(items, work) {
        results.extend(more);
    }
    results
}

const UNPOISONED: &str = "only one task locks a slot, and its panic ends the map";

/// Unlike a `dyn Fn`, this has no `call_once` that would compile the work a second time.
trait Tasks: Sync {
    fn run(&self, at: usize);
}

/// An item until it is mapped, and then its result.
type Slot<T, U> = Mutex<(Option<T>, Option<U>)>;

struct Mapping<'a, T, U, F>(&'a [Slot<T, U>], F);

impl<T: Send, U: Send, F: Fn(T) -> U + Sync> Tasks for Mapping<'_, T, U, F> {
    fn run(&self, at: usize) {
        let mut slot = self.0[at].lock().expect(UNPOISONED);
        slot.1 = slot.0.take().map(&self.1);
    }
}

fn run_all(count: usize, batch: usize, tasks: &dyn Tasks) {
    let places = (0..count).into_par_iter().with_min_len(batch);
    places.for_each(|at| tasks.run(at));
}
