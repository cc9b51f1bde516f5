//! Union, difference, intersection and inclusion, each by the kinds of its operands.

use rustc_hash::FxHashMap;
use stepwright_model::schema::AggregateKind::{self, Any, Array, Bag, List, Set};

use super::{Cx, Tag, Value};

impl Cx<'_> {
    /// `left + right`, where one is an aggregate.
    pub(super) fn union(&self, left: Value, right: Value) -> Value {
        if !left.exists() || !right.exists() {
            return Value::UNSET;
        }
        if self.is_element_of(right, left) {
            return self.with_member(left, right);
        }
        if self.is_element_of(left, right) {
            if matches!(right.kind(), Set | Bag) {
                return self.with_member(right, left);
            }
            let mut elements = self.elements(right);
            elements.insert(0, left);
            return self.rebuild(right, elements);
        }
        let start = match (left.kind(), right.kind()) {
            (Any, Set) => self.to_set(left),
            (Any, kind @ (Bag | List)) => left.with_kind(kind),
            _ => left,
        };
        if start.len() == 0 && start.kind() == right.kind() && start.kind() != Array {
            return right;
        }
        if start.kind() == Set && self.includes_remembered(start, right) == Some(true) {
            return start;
        }
        self.each(right).fold(start, |so_far, element| {
            if so_far.exists() && self.spend(1) {
                self.with_member(so_far, element)
            } else {
                Value::UNSET
            }
        })
    }

    fn with_member(&self, aggregate: Value, element: Value) -> Value {
        if aggregate.kind() == Set && self.holds(aggregate, element) == Some(true) {
            aggregate
        } else {
            self.push(aggregate, element)
        }
    }

    /// Whether `operand` is one element for `other`, as a set is for a set of sets, and not an
    /// aggregate of such elements.
    fn is_element_of(&self, operand: Value, other: Value) -> bool {
        if !other.is_aggregate() || !operand.is_aggregate() {
            return other.is_aggregate();
        }
        let is_known = operand.len() > 0 || operand.ty().is_some();
        is_known && self.nesting(operand) < self.nesting(other)
    }

    /// How many aggregates deep the first element lies, or would by the declared type.
    fn nesting(&self, mut value: Value) -> usize {
        let mut depth = 0;
        while value.is_aggregate() && value.len() > 0 {
            depth += 1;
            value = self.element(value, 0);
        }
        let declared = self.declaration(value).filter(|_| value.is_aggregate());
        let levels = std::iter::successors(declared, |outer| self.aggregate_type(outer.element));
        depth
            + levels
                .take(8)
                .count()
                .max(usize::from(value.is_aggregate()))
    }

    /// The aggregate as a set, with the first of each group of equal elements.
    pub(super) fn to_set(&self, aggregate: Value) -> Value {
        if aggregate.kind() == Set || aggregate.len() < 2 {
            return aggregate.with_kind(Set);
        }
        let empty = self.allocate(&[], Set);
        self.each(aggregate).fold(empty, |set, element| {
            if set.exists() {
                self.with_member(set, element)
            } else {
                set
            }
        })
    }

    /// `left - right`, where `left` is an aggregate. A bag loses one occurrence for each.
    pub(super) fn difference(&self, left: Value, right: Value) -> Value {
        if !right.exists() {
            return Value::UNSET;
        }
        let right = if self.is_element_of(right, left) {
            self.aggregate(&[right])
        } else {
            right
        };
        let kind = if left.kind() == Set { Set } else { Bag };
        self.matched(
            left,
            right,
            false,
            if left.kind() == Any { Any } else { kind },
        )
    }

    /// `left * right`, where both are aggregates.
    pub(super) fn intersection(&self, left: Value, right: Value) -> Value {
        if left.kind() != Set && right.kind() != Set {
            return self.matched(left, right, true, Bag);
        }
        // Scanning a long operand for each of many short ones would take quadratic time.
        let (short, long) = if right.len() * 8 < left.len() {
            (right, left)
        } else {
            (left, right)
        };
        let common = self.query(short.with_kind(Bag), &mut |element: Value| {
            self.holds(long, element) == Some(true)
        });
        if short.kind() == Set || !common.exists() {
            common.with_kind(Set)
        } else {
            self.to_set(common)
        }
    }

    /// Whether each element of `part` occurs in `whole` at least as often.
    pub(super) fn is_subset(&self, part: Value, whole: Value) -> bool {
        let part = if whole.kind() == Set && part.kind() == Any {
            self.to_set(part)
        } else {
            part
        };
        let is_matched = || self.matched(part, whole, false, Bag).len() == 0;
        part.len() <= whole.len()
            && self
                .includes_remembered(whole, part)
                .unwrap_or_else(is_matched)
    }

    /// Pairs elements of `left` with equal ones of `right`, each once, and gives either those
    /// that found a partner or those that did not.
    fn matched(&self, left: Value, right: Value, found: bool, kind: AggregateKind) -> Value {
        if !right.is_aggregate() || !left.is_aggregate() {
            return Value::UNSET;
        }
        let mut kept = self.buffer();
        if left.kind() == Set || right.is(Tag::Extent) && left.len() < 2 {
            let has = |&element: &Value| self.holds(right, element) == Some(true);
            kept.extend(self.each(left).filter(|element| has(element) == found));
        } else if self.spend(left.len() + right.len()) {
            let mut partners: FxHashMap<u64, Vec<Value>> = FxHashMap::default();
            for element in self.each(right) {
                partners
                    .entry(self.hash(element))
                    .or_default()
                    .push(element);
            }
            kept.extend(self.each(left).filter(|&element| {
                let same = |&other: &Value| self.identical(element, other) == Some(true);
                let partner = partners
                    .get_mut(&self.hash(element))
                    .and_then(|candidates| {
                        let position = candidates.iter().rposition(same)?;
                        Some(candidates.swap_remove(position))
                    });
                partner.is_some() == found
            }));
        }
        self.finish(kept, kind)
    }
}
