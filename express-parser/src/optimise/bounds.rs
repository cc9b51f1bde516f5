//! The bounds of aggregate types, where they are expressions.

use super::condition::join;
use super::expression::Lowering;
use super::{Node, Operation, Query, Test};
use crate::ir::{Aggregate, AggregateKind, Bound, Builtin, Operator, Schema, TypeId, TypeKind};

pub(super) fn is_computed(aggregate: &Aggregate) -> bool {
    matches!(aggregate.lower, Bound::Computed(_)) || matches!(aggregate.upper, Bound::Computed(_))
}

pub(super) fn has_computed_index(aggregate: &Aggregate) -> bool {
    aggregate.kind == AggregateKind::Array && matches!(aggregate.lower, Bound::Computed(_))
}

/// An aggregate type, then those that are spelled out as its elements, and as theirs.
pub(super) fn levels(schema: &Schema, ty: TypeId) -> impl Iterator<Item = (TypeId, &Aggregate)> {
    let level = |ty: TypeId| match &schema.types[ty.index()].kind {
        TypeKind::Aggregate(aggregate) => Some((ty, &**aggregate)),
        _ => None,
    };
    std::iter::successors(level(ty), move |(_, outer)| {
        level(outer.element).filter(|(inner, _)| schema.types[inner.index()].name.is_none())
    })
}

impl Lowering<'_> {
    pub(super) fn bound(&self, bound: &Bound) -> Node {
        match bound {
            Bound::Fixed(number) => Node::Integer(*number),
            Bound::Open => Node::Unset,
            Bound::Computed(expr) => self.value(expr),
        }
    }

    /// Gives the arrays in a value of `ty` the first indices that are expressions. Those of a
    /// named type do not belong to this routine's scope, and are left to the runtime.
    pub(super) fn rebased(&self, ty: TypeId, value: Node) -> Node {
        let is_anonymous = |(ty, _): &(TypeId, _)| self.schema.types[ty.index()].name.is_none();
        let levels = (0..).zip(levels(self.schema, ty).take_while(is_anonymous));
        levels.fold(value, |value, (depth, (_, aggregate))| {
            let first = self.bound(&aggregate.lower);
            match depth {
                _ if !has_computed_index(aggregate) => value,
                0 => Node::apply(Operation::Rebase, [value, first]),
                _ => Node::apply(Operation::RebaseRows, [value, first, Node::Integer(depth)]),
            }
        })
    }

    /// The test that `value` breaks a bound of `ty` that is an expression. Bounds that are
    /// numbers are part of the structure checks, and a named element type has a rule of its own.
    pub(super) fn out_of_bounds(&mut self, ty: TypeId, value: Node) -> Test {
        let TypeKind::Aggregate(aggregate) = &self.schema.types[ty.index()].kind else {
            return Test::Fixed(false);
        };
        let binary =
            |operator, left, right| Node::apply(Operation::Binary(operator), [left, right]);
        let holds = |node| Test::Is(Box::new(node), true);
        let size = || Node::apply(Operation::Builtin(Builtin::Sizeof), [value.clone()]);
        let mut violations = Vec::new();
        if is_computed(aggregate) {
            let [lower, upper] = [&aggregate.lower, &aggregate.upper].map(|b| self.bound(b));
            if aggregate.kind == AggregateKind::Array {
                let span = binary(Operator::Subtract, upper, lower);
                let length = binary(Operator::Add, span, Node::Integer(1));
                violations.push(holds(binary(Operator::NotEqual, size(), length)));
            } else {
                violations.push(holds(binary(Operator::Less, size(), lower)));
                violations.push(holds(binary(Operator::Greater, size(), upper)));
            }
        }
        if self.schema.types[aggregate.element.index()].name.is_some() {
            return join(violations, false);
        }
        let variable = self.temporary("element");
        let test = self.out_of_bounds(aggregate.element, Node::Variable(variable));
        if test != Test::Fixed(false) {
            // A query keeps an array's size, so its elements are counted as a list's.
            let source = Node::apply(Operation::AsList, [value]);
            let query = Query {
                variable,
                source,
                test,
            };
            let count = Node::Count(Box::new(query), Some(1));
            violations.push(holds(binary(Operator::Greater, count, Node::Integer(0))));
        }
        join(violations, false)
    }
}
