//! The indices and bounds of aggregates, which a type may declare by an expression.

use stepwright_model::schema::{AggregateKind, Bound, Field, TypeId};

use super::{Cx, Fault, Tag, Value};

impl Cx<'_> {
    #[inline]
    pub(super) fn first_index(&self, aggregate: Value) -> i64 {
        if aggregate.kind() != AggregateKind::Array {
            return 1;
        }
        if aggregate.is(Tag::Elements) {
            return aggregate.extra().into();
        }
        let declared = |ty| self.declared_index(ty, Value::UNSET);
        aggregate.ty().and_then(declared).unwrap_or(1)
    }

    /// The first index of an array type. In an attribute's type it may depend on the `owner`.
    pub(super) fn declared_index(&self, ty: TypeId, owner: Value) -> Option<i64> {
        if let Bound::Fixed(first) = self.aggregate_type(ty)?.lower {
            return Some(first);
        }
        let spelled_out = self.dictionary.definitions(ty).last()?;
        let [lower, _] = self.shared.program.computed_bounds(spelled_out)?;
        self.call(lower, &mut [owner]).as_whole()
    }

    /// The value of an attribute of `owner`, with the first indices that its type computes.
    #[inline]
    pub(super) fn indexed_for(&self, owner: Value, field: &Field, value: Value) -> Value {
        if field.has_computed_index && value.is_aggregate() {
            self.reindexed(owner, field.ty, value)
        } else {
            value
        }
    }

    #[cold]
    fn reindexed(&self, owner: Value, mut ty: TypeId, mut value: Value) -> Value {
        let mut depth = 0;
        while let Some(level) = self.aggregate_type(ty)
            && self.dictionary.ty(ty).name.is_none()
        {
            if (level.kind, level.lower) == (AggregateKind::Array, Bound::Computed)
                && let Some(first) = self.declared_index(ty, owner)
            {
                value = self.rebase_rows(value, Value::integer(first), Value::integer(depth));
            }
            (ty, depth) = (level.element, depth + 1);
        }
        value
    }

    /// The aggregate as an array with this first index.
    pub fn rebase(&self, aggregate: Value, first: Value) -> Value {
        let Some(first) = first.as_whole().filter(|_| aggregate.is_aggregate()) else {
            return aggregate;
        };
        let Ok(first) = i32::try_from(first) else {
            return self.fail(Fault::Invalid("an array's first index is beyond 32 bits"));
        };
        let array = if aggregate.is(Tag::Elements) {
            aggregate
        } else {
            self.rebuild(aggregate, self.elements(aggregate))
        };
        array.with_kind(AggregateKind::Array).with_extra(first)
    }

    /// Gives their first index to the arrays that lie `depth` levels inside an aggregate.
    pub fn rebase_rows(&self, aggregate: Value, first: Value, depth: Value) -> Value {
        let (Some(depth @ 1..), true) = (depth.as_integer(), aggregate.is_aggregate()) else {
            return self.rebase(aggregate, first);
        };
        let mut rows = self.elements(aggregate);
        for row in &mut rows {
            *row = self.rebase_rows(*row, first, Value::integer(depth - 1));
        }
        self.rebuild(aggregate, rows)
    }

    /// LOINDEX.
    pub fn loindex(&self, aggregate: Value) -> Value {
        self.measure(aggregate, || Some(self.first_index(aggregate)))
    }

    /// HIINDEX.
    pub fn hiindex(&self, aggregate: Value) -> Value {
        self.measure(aggregate, || {
            self.first_index(aggregate)
                .checked_add(aggregate.len() as i64 - 1)
        })
    }

    /// LOBOUND.
    pub fn lobound(&self, aggregate: Value) -> Value {
        if aggregate.kind() == AggregateKind::Array {
            return self.loindex(aggregate);
        }
        self.bound(
            aggregate,
            self.declaration(aggregate)
                .map_or(Bound::Fixed(0), |a| a.lower),
        )
    }

    /// HIBOUND.
    pub fn hibound(&self, aggregate: Value) -> Value {
        if aggregate.kind() == AggregateKind::Array {
            return self.hiindex(aggregate);
        }
        self.bound(
            aggregate,
            self.declaration(aggregate).map_or(Bound::Open, |a| a.upper),
        )
    }

    fn bound(&self, aggregate: Value, bound: Bound) -> Value {
        match bound {
            Bound::Fixed(number) => self.measure(aggregate, || Some(number)),
            Bound::Open => Value::UNSET,
            Bound::Computed => self.fail(Fault::Invalid(
                "it asks for a bound of a list, set or bag that is declared by an expression",
            )),
        }
    }
}
