//! The geometry that was read lately, for a file whose whole geometry is too much to keep.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use super::Shapes;

/// About how many bytes are kept, at least.
const LEAST_BUDGET: usize = 2 << 20;

#[derive(Default)]
pub(crate) struct Recent(Mutex<Generation>);

#[derive(Default)]
struct Generation {
    shapes: Arc<Shapes>,
    /// The most that one use has added. Twice that is kept, so a large solid is not read again
    /// for each question about it.
    largest_use: usize,
}

impl Recent {
    /// One use sees one cache throughout, so the faces of a solid share their edges.
    pub fn with<T>(&self, work: impl FnOnce(&Shapes) -> T) -> T {
        let current = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let shapes = Arc::clone(&current().shapes);
        let before = shapes.bytes.load(Relaxed);
        let result = work(&shapes);
        let (after, mut current) = (shapes.bytes.load(Relaxed), current());
        current.largest_use = current.largest_use.max(after - before);
        if after > LEAST_BUDGET.max(2 * current.largest_use)
            && Arc::ptr_eq(&shapes, &current.shapes)
        {
            current.shapes = Arc::default();
        }
        result
    }
}
