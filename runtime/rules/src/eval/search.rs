//! Finds a value in an aggregate, by hash where the aggregate is large and searched often.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use stepwright_model::schema::AggregateKind;

use super::{Cx, Tag, Value};
use crate::program::RoutineId;

/// Up to this length, a scan is as quick as a hash.
const SHORT: usize = 24;

/// A table is made only for an aggregate that is searched more often than this.
const SCANS: u32 = 6;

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
    /// Whether some element is `?` or an aggregate, or has the hash of a different one.
    is_irregular: bool,
    /// Whether the aggregate, at a certain length, includes a remembered set.
    inclusions: FxHashMap<(usize, Value), bool>,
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

    fn with_table<T>(&self, aggregate: Value, work: impl FnOnce(&mut Table) -> T) -> T {
        if aggregate.is(Tag::StoredElements) {
            self.observe_elements(aggregate.param());
        }
        work(self.heap.borrow_mut().indexes.table(aggregate))
    }

    /// Makes an aggregate's table cover all its elements.
    fn fill_table(&self, aggregate: Value) {
        for position in self.with_table(aggregate, |table| table.covered)..aggregate.len() {
            let element = self.element(aggregate, position);
            let hash = self.hash(element);
            let first = self.with_table(aggregate, |table| {
                table.covered = position + 1;
                table.is_irregular |= !element.exists() || element.is_aggregate();
                if !element.exists() {
                    table.first_unset.get_or_insert(position);
                }
                *table.positions.entry(hash).or_insert(position as u32) as usize
            });
            if first != position
                && self.identical(self.element(aggregate, first), element) != Some(true)
            {
                self.with_table(aggregate, |table| table.is_irregular = true);
            }
        }
    }

    /// The answer of [`Self::holds`], if the aggregate's table can give it.
    fn look_up(&self, aggregate: Value, wanted: Value) -> Option<Option<bool>> {
        let searches = self.with_table(aggregate, |table| {
            table.searches = table.searches.saturating_add(1);
            table.searches
        });
        if searches <= SCANS {
            return None;
        }
        self.fill_table(aggregate);
        let hash = self.hash(wanted);
        let (found, has_unset) = self.with_table(aggregate, |table| {
            let found = table
                .positions
                .get(&hash)
                .map(|&position| position as usize);
            let within = |position: &usize| *position < aggregate.len();
            (
                found.filter(within),
                table.first_unset.filter(within).is_some(),
            )
        });
        let Some(position) = found else {
            return Some((!has_unset).then_some(false));
        };
        // Two values with one hash are rare enough to be left to the scan.
        let same = self.identical(self.element(aggregate, position), wanted);
        (same == Some(true)).then_some(same)
    }

    /// `SIZEOF(bag_to_set(aggregate))`, where `to_set` is that function. For a bag that grows
    /// between the calls, it looks only at the new elements.
    pub fn count_distinct(&self, aggregate: Value, to_set: RoutineId) -> Value {
        if self.shared.options.natives && aggregate.is(Tag::Elements) && aggregate.len() > SHORT {
            self.fill_table(aggregate);
            let distinct = self.with_table(aggregate, |table| {
                let is_exact = table.covered == aggregate.len() && !table.is_irregular;
                is_exact.then_some(table.positions.len())
            });
            if let Some(distinct) = distinct {
                return Value::count(distinct);
            }
        }
        self.sizeof(self.call(to_set, &mut [aggregate]))
    }

    /// Whether `whole` has every element of `part`, if that is a set that evaluation remembers.
    /// Some rules ask this of one TYPEOF for every instance.
    pub(super) fn includes_remembered(&self, whole: Value, part: Value) -> Option<bool> {
        let is_remembered =
            part.is(Tag::Elements) && part.is_kept() && part.kind() == AggregateKind::Set;
        if !is_remembered || !whole.is(Tag::Elements) || part.len() * whole.len() <= SHORT {
            return None;
        }
        let key = (whole.len(), part);
        let known = self.with_table(whole, |table| table.inclusions.get(&key).copied());
        Some(known.unwrap_or_else(|| {
            let included = self
                .each(part)
                .all(|element| self.holds(whole, element) == Some(true));
            if self.fault().is_none() {
                self.with_table(whole, |table| table.inclusions.insert(key, included));
            }
            included
        }))
    }

    /// A hash that values which are instance equal have in common.
    pub(crate) fn hash(&self, value: Value) -> u64 {
        self.observe_identity(value);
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
