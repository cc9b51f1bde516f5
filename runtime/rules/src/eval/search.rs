//! Finds a value in an aggregate, by hash where the aggregate is large and searched often.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{Cx, Tag, Value};

/// Up to this length, a scan is as quick as a hash.
const SHORT: usize = 24;

/// The hash tables of long aggregates, by where their elements are stored.
#[derive(Default)]
pub(super) struct Indexes {
    /// Those in the scratch region, sorted by their start.
    scratch: Vec<(usize, Table)>,
    lasting: FxHashMap<(bool, u64), Table>,
}

#[derive(Default)]
struct Table {
    searches: u32,
    /// How many elements it covers. An aggregate that grows in place keeps its table.
    covered: usize,
    /// The first position of each hash.
    positions: FxHashMap<u64, u32>,
    first_unset: Option<usize>,
}

impl Indexes {
    #[inline]
    pub(super) fn forget_scratch_from(&mut self, start: usize) {
        while self.scratch.last().is_some_and(|(own, _)| *own >= start) {
            self.scratch.pop();
        }
    }

    pub(super) fn forget_scratch_at(&mut self, start: usize) {
        self.scratch.retain(|(own, _)| *own != start);
    }

    fn table(&mut self, aggregate: Value) -> &mut Table {
        if !aggregate.is_scratch() {
            let key = (aggregate.is_kept(), aggregate.bits());
            return self.lasting.entry(key).or_default();
        }
        let start = aggregate.start();
        let found = self.scratch.binary_search_by_key(&start, |(own, _)| *own);
        let position = found.unwrap_or_else(|position| {
            self.scratch.insert(position, (start, Table::default()));
            position
        });
        &mut self.scratch[position].1
    }
}

impl Cx<'_> {
    /// `element IN aggregate`, by instance equality.
    pub fn is_in(&self, element: Value, aggregate: Value) -> Value {
        if !element.exists() || !aggregate.is_aggregate() {
            return Value::UNKNOWN;
        }
        Value::logical(self.holds(aggregate, element))
    }

    /// Whether an element is the same as `wanted`; unknown if none is and one is `?`.
    pub(super) fn holds(&self, aggregate: Value, wanted: Value) -> Option<bool> {
        if aggregate.is(Tag::Extent) {
            let index = wanted.as_instance();
            return Some(index.is_some_and(|i| self.model.layout(i).is(aggregate.entity())));
        }
        if aggregate.len() > SHORT
            && let Some(answer) = self.look_up(aggregate, wanted)
        {
            return answer;
        }
        self.spend(aggregate.len() / 4);
        let mut answer = Some(false);
        for element in self.each(aggregate) {
            if self.identical(element, wanted) == Some(true) {
                return Some(true);
            }
            if !element.exists() {
                answer = None;
            }
        }
        answer
    }

    /// The answer of [`Self::holds`], if the aggregate's table can give it.
    fn look_up(&self, aggregate: Value, wanted: Value) -> Option<Option<bool>> {
        let covered = {
            let heap = &mut *self.heap.borrow_mut();
            let table = heap.indexes.table(aggregate);
            table.searches = table.searches.saturating_add(1);
            (table.searches > 3).then_some(table.covered)?
        };
        for position in covered..aggregate.len() {
            let element = self.element(aggregate, position);
            let hash = self.hash(element);
            let heap = &mut *self.heap.borrow_mut();
            let table = heap.indexes.table(aggregate);
            table.positions.entry(hash).or_insert(position as u32);
            table.covered = position + 1;
            if !element.exists() {
                table.first_unset.get_or_insert(position);
            }
        }
        let hash = self.hash(wanted);
        let (found, has_unset) = {
            let heap = &mut *self.heap.borrow_mut();
            let table = heap.indexes.table(aggregate);
            let found = table
                .positions
                .get(&hash)
                .map(|&position| position as usize);
            let within = |position: &usize| *position < aggregate.len();
            (
                found.filter(within),
                table.first_unset.filter(within).is_some(),
            )
        };
        let Some(position) = found else {
            return Some((!has_unset).then_some(false));
        };
        // Two values with one hash are rare enough to be left to the scan.
        let same = self.identical(self.element(aggregate, position), wanted);
        (same == Some(true)).then_some(same)
    }

    /// A hash that values which are instance equal have in common.
    pub(crate) fn hash(&self, value: Value) -> u64 {
        self.particular.set(true);
        let mut hasher = FxHasher::default();
        if let Some(number) = value.as_real() {
            (number + 0.0).to_bits().hash(&mut hasher);
        } else if let Some(text) = self.characters(value) {
            text.hash(&mut hasher);
        } else if value.is_aggregate() {
            // A sum, since the order of a set's elements does not count.
            let parts = self.each(value).take_while(|_| self.may_descend());
            let sum = parts.fold(0_u64, |sum, part| {
                let hash = self.hash(part);
                sum.wrapping_add((hash ^ hash >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9))
            });
            sum.hash(&mut hasher);
        } else {
            (value.tag() as u8, value.bits()).hash(&mut hasher);
        }
        hasher.finish()
    }
}
