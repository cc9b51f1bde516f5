//! Lowers logical expressions to two-valued tests.

use super::expression::Lowering;
use super::{Node, Test};
use crate::ir::{Expr, Operator};

impl Lowering<'_> {
    /// The test that `expr` is exactly `wanted`: neither the opposite, UNKNOWN nor `?`.
    pub(super) fn test(&self, expr: &Expr, wanted: bool) -> Test {
        match expr {
            Expr::Not(inner) => self.test(inner, !wanted),
            Expr::Binary(operator @ (Operator::And | Operator::Or), left, right) => {
                let sides = [self.test(left, wanted), self.test(right, wanted)];
                join(sides, (*operator == Operator::And) == wanted)
            }
            _ => match self.value(expr) {
                Node::Truth(test) if wanted => test,
                Node::Truth(test) => negate(test),
                Node::Logical(value) => Test::Fixed(value == Some(wanted)),
                node => Test::Is(Box::new(node), wanted),
            },
        }
    }
}

pub(super) fn negate(test: Test) -> Test {
    match test {
        Test::Fixed(value) => Test::Fixed(!value),
        Test::Not(inner) => *inner,
        test => Test::Not(Box::new(test)),
    }
}

/// One flat test that `all` of the parts hold, or else that any does.
pub(super) fn join(tests: impl IntoIterator<Item = Test>, all: bool) -> Test {
    let mut parts = Vec::new();
    for test in tests {
        match test {
            Test::Fixed(value) if value == all => {}
            Test::Fixed(value) => return Test::Fixed(value),
            Test::All(inner) if all => parts.extend(inner),
            Test::Any(inner) if !all => parts.extend(inner),
            test => parts.push(test),
        }
    }
    match parts.len() {
        0 => Test::Fixed(all),
        1 => parts.remove(0),
        _ if all => Test::All(parts),
        _ => Test::Any(parts),
    }
}
