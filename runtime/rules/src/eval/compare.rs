//! Comparisons and the logical operators.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use stepwright_model::schema::{AggregateKind, Source, TypeKind};

use super::{Cx, Tag, Value};

/// The pairs of entities that a value comparison has begun, and takes to be equal if it meets
/// them again. That ends it on cycles, and keeps it linear on shared parts.
type Assumed = FxHashSet<(Value, Value)>;

/// Three-valued AND over results, which stops at the first FALSE.
fn all(results: impl Iterator<Item = Option<bool>>) -> Option<bool> {
    let mut conjunction = Some(true);
    for result in results {
        match result {
            Some(false) => return result,
            Some(true) => {}
            None => conjunction = None,
        }
    }
    conjunction
}

fn not(value: Option<bool>) -> Option<bool> {
    value.map(|value| !value)
}

impl Cx<'_> {
    /// NOT.
    pub fn not(&self, operand: Value) -> Value {
        Value::logical(not(operand.as_bool()))
    }

    /// AND.
    pub fn and(&self, left: Value, right: Value) -> Value {
        Value::logical(all([left.as_bool(), right.as_bool()].into_iter()))
    }

    /// OR.
    pub fn or(&self, left: Value, right: Value) -> Value {
        self.not(self.and(self.not(left), self.not(right)))
    }

    /// XOR.
    pub fn xor(&self, left: Value, right: Value) -> Value {
        Value::logical(left.as_bool().zip(right.as_bool()).map(|(l, r)| l != r))
    }

    /// Joins the two comparisons of an interval.
    pub fn interval(&self, left: Value, right: Value) -> Value {
        Value::logical(left.as_bool().zip(right.as_bool()).map(|(l, r)| l && r))
    }

    /// EXISTS.
    pub fn exists(&self, value: Value) -> Value {
        Value::truth(value.exists())
    }

    /// NVL.
    pub fn nvl(&self, value: Value, substitute: Value) -> Value {
        if value.exists() { value } else { substitute }
    }

    /// `=`.
    pub fn equal(&self, left: Value, right: Value) -> Value {
        Value::logical(self.equal_in_value(left, right))
    }

    /// `<>`.
    pub fn not_equal(&self, left: Value, right: Value) -> Value {
        Value::logical(not(self.equal_in_value(left, right)))
    }

    /// `:=:`.
    pub fn same(&self, left: Value, right: Value) -> Value {
        Value::logical(self.identical(left, right))
    }

    /// `:<>:`.
    pub fn not_same(&self, left: Value, right: Value) -> Value {
        Value::logical(not(self.identical(left, right)))
    }

    /// `<`.
    pub fn less(&self, left: Value, right: Value) -> Value {
        Value::logical(self.order(left, right).map(Ordering::is_lt))
    }

    /// `>`.
    pub fn greater(&self, left: Value, right: Value) -> Value {
        self.less(right, left)
    }

    /// `<=`, which between aggregates is inclusion.
    pub fn less_equal(&self, left: Value, right: Value) -> Value {
        if left.is_aggregate() && right.is_aggregate() {
            return Value::truth(self.is_subset(left, right));
        }
        Value::logical(self.order(left, right).map(Ordering::is_le))
    }

    /// `>=`, which between aggregates is inclusion.
    pub fn greater_equal(&self, left: Value, right: Value) -> Value {
        self.less_equal(right, left)
    }

    /// VALUE_IN.
    pub fn value_in(&self, aggregate: Value, wanted: Value) -> Value {
        if !aggregate.is_aggregate() || !wanted.exists() {
            return Value::UNKNOWN;
        }
        let differences = self
            .each(aggregate)
            .map(|e| not(self.equal_in_value(e, wanted)));
        Value::logical(not(all(differences)))
    }

    /// VALUE_UNIQUE.
    pub fn value_unique(&self, aggregate: Value) -> Value {
        if !aggregate.is_aggregate() {
            return Value::UNKNOWN;
        }
        let pairs = self
            .each(aggregate)
            .enumerate()
            .flat_map(|(position, later)| {
                let earlier = self.each(aggregate).take(position);
                earlier.map(move |earlier| not(self.equal_in_value(earlier, later)))
            });
        Value::logical(all(pairs.take_while(|_| self.spend(1))))
    }

    /// The order of two simple values of one kind.
    #[inline]
    fn order(&self, left: Value, right: Value) -> Option<Ordering> {
        if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
            return Some(left.cmp(&right));
        }
        if let (Some(left), Some(right)) = (left.as_real(), right.as_real()) {
            return left.partial_cmp(&right);
        }
        self.order_of_others(left, right)
    }

    #[inline(never)]
    fn order_of_others(&self, left: Value, right: Value) -> Option<Ordering> {
        if left.is_logical() && right.is_logical() {
            return Some(left.tag().cmp(&right.tag()));
        }
        if left.is(Tag::Item) && right.is(Tag::Item) {
            return [left, right].into_iter().find_map(|typed| {
                let TypeKind::Enumeration(items) = self.dictionary.underlying(typed.ty()?) else {
                    return None;
                };
                let rank = |value: Value| items.iter().position(|&item| item == value.symbol());
                Some(rank(left)?.cmp(&rank(right)?))
            });
        }
        if left.is(Tag::Bits) != right.is(Tag::Bits) {
            return None;
        }
        Some(str::cmp(&self.characters(left)?, &self.characters(right)?))
    }

    /// Instance equality. Values of different kinds are not the same.
    #[inline]
    pub(crate) fn identical(&self, left: Value, right: Value) -> Option<bool> {
        if left.is(Tag::Instance) && right.is(Tag::Instance) {
            self.observe_identity(left);
            self.observe_identity(right);
            return Some(left.index() == right.index());
        }
        self.identical_others(left, right)
    }

    fn identical_others(&self, left: Value, right: Value) -> Option<bool> {
        if left.is_text() && right.is_text() {
            Some(self.same_text(left, right))
        } else if !left.exists() || !right.exists() {
            None
        } else if left.is_entity() || right.is_entity() {
            Some(left == right)
        } else if left.is_aggregate() && right.is_aggregate() {
            self.equal_aggregates(left, right, &mut |l, r| self.identical(l, r))
        } else {
            self.equal_simple(left, right).or(Some(false))
        }
    }

    #[inline]
    fn equal_simple(&self, left: Value, right: Value) -> Option<bool> {
        if left.is(Tag::Item) && right.is(Tag::Item) {
            return Some(left.symbol() == right.symbol());
        }
        if left.is_text() && right.is_text() {
            return Some(self.same_text(left, right));
        }
        self.order(left, right).map(Ordering::is_eq)
    }

    #[inline]
    fn equal_in_value(&self, left: Value, right: Value) -> Option<bool> {
        if left.is_entity() || left.is_aggregate() {
            self.equal_composites(left, right)
        } else {
            self.equal_simple(left, right)
        }
    }

    #[inline(never)]
    fn equal_composites(&self, left: Value, right: Value) -> Option<bool> {
        self.equal_deeply(left, right, &mut Assumed::default())
    }

    fn equal_deeply(&self, left: Value, right: Value, assumed: &mut Assumed) -> Option<bool> {
        if left.is_entity() && right.is_entity() {
            self.equal_entities(left, right, assumed)
        } else if left.is_aggregate() && right.is_aggregate() {
            self.equal_aggregates(left, right, &mut |l, r| self.equal_deeply(l, r, assumed))
        } else if left.is_entity() != right.is_entity() && left.exists() && right.exists() {
            // Members of one SELECT: an instance equals no simple value.
            Some(false)
        } else {
            self.equal_simple(left, right)
        }
    }

    /// Entities are equal if they are of the same types and their explicit attributes are equal.
    fn equal_entities(&self, left: Value, right: Value, assumed: &mut Assumed) -> Option<bool> {
        self.observe_identity(left);
        self.observe_identity(right);
        if left == right || assumed.contains(&(left, right)) {
            return Some(true);
        }
        let (ours, theirs) = (self.layout_of(left)?, self.layout_of(right)?);
        if !ours.is_sound() || !theirs.is_sound() {
            self.taint();
            return None;
        }
        if ours.bits() != theirs.bits() {
            return Some(false);
        }
        if !self.may_descend() {
            return None;
        }
        let mut is_assumed = false;
        let stored = ours
            .fields()
            .iter()
            .filter(|f| matches!(f.source, Source::Slot(_)));
        let result = all(stored.map(|field| {
            let (l, r) = (
                self.field(left, field),
                self.attribute(right, field.attribute),
            );
            if !is_assumed && (l.is_entity() || l.is_aggregate()) && l != r {
                is_assumed = assumed.insert((left, right));
            }
            self.equal_deeply(l, r, assumed)
        }));
        if is_assumed && result != Some(true) {
            assumed.remove(&(left, right));
        }
        result
    }

    fn equal_aggregates(
        &self,
        left: Value,
        right: Value,
        equal: &mut dyn FnMut(Value, Value) -> Option<bool>,
    ) -> Option<bool> {
        use AggregateKind::{Any, Array, Bag, Set};
        // An initialiser that meets a set is a set, so its repeated elements count once.
        let (left, right) = match (left.kind(), right.kind()) {
            (Any, Set) => (self.to_set(left), right),
            (Set, Any) => (left, self.to_set(right)),
            _ => (left, right),
        };
        let both_arrays = left.kind() == Array && right.kind() == Array;
        if left.len() != right.len()
            || (both_arrays && self.first_index(left) != self.first_index(right))
        {
            return Some(false);
        }
        if !self.may_descend() || !self.spend(left.len()) {
            return None;
        }
        if ![left, right]
            .iter()
            .any(|side| matches!(side.kind(), Set | Bag))
        {
            return all(self
                .each(left)
                .zip(self.each(right))
                .map(|(l, r)| equal(l, r)));
        }
        if self.is_subset(left, right) {
            return Some(true);
        }
        let mut unmatched: Vec<Value> = self.each(right).collect();
        all(self.each(left).map(|element| {
            let mut found = Some(false);
            for position in (0..unmatched.len()).take_while(|_| self.spend(1)) {
                match equal(element, unmatched[position]) {
                    Some(true) => {
                        unmatched.remove(position);
                        return Some(true);
                    }
                    Some(false) => {}
                    None => found = None,
                }
            }
            found
        }))
    }
}
