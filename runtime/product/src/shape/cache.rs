use std::hash::{Hash, Hasher};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use stepwright_model::Index;

use super::Scale;

const SHARDS: usize = 8;

/// Neighbours in the file share a shard, so threads on different faces seldom meet in one.
const RUN: usize = 512;

/// An instance, or the two ends of a polygon's side, and the units that it is read in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Key([Index; 2], [u64; 2]);

/// The instances alone tell nearly all keys apart.
impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(u64::from(self.0[0].0) << 32 | u64::from(self.0[1].0));
    }
}

impl Key {
    pub fn new(instances: [Index; 2], scale: Scale) -> Self {
        Self(instances, [scale.length, scale.angle].map(f64::to_bits))
    }
}

/// A map that threads fill together. No lock is held while a value is made, so making one
/// may make others; if two threads make the same, both get the first.
#[derive(Debug)]
pub(super) struct Cache<T>([Mutex<FxHashMap<Key, T>>; SHARDS]);

impl<T> Default for Cache<T> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Mutex::default()))
    }
}

impl<T: Clone> Cache<T> {
    fn shard(&self, key: Key) -> MutexGuard<'_, FxHashMap<Key, T>> {
        self.0[key.0[0].index() / RUN % SHARDS]
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get_or_try<E>(&self, key: Key, make: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
        if let Some(known) = self.shard(key).get(&key) {
            return Ok(known.clone());
        }
        let made = make()?;
        Ok(self.shard(key).entry(key).or_insert(made).clone())
    }
}
