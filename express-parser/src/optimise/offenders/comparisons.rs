//! Who is to blame when a comparison of counts or aggregates goes the wrong way.

use crate::ir::{Builtin, Operator};
use crate::optimise::{Action, Local, Node, Operation, walk};

/// The relation between two operands whose comparison has this outcome.
pub(super) fn relation(operator: Operator, outcome: bool) -> Option<Operator> {
    use Operator::*;
    let (holds, opposite) = match operator {
        Equal | Same => (Equal, NotEqual),
        NotEqual | NotSame => (NotEqual, Equal),
        Less => (Less, GreaterEqual),
        LessEqual => (LessEqual, Greater),
        Greater => (Greater, LessEqual),
        GreaterEqual => (GreaterEqual, Less),
        _ => return None,
    };
    Some(if outcome { holds } else { opposite })
}

/// The side of a relation that is a count of too many, and how many were allowed.
pub(super) fn excess(relation: Operator, sides: &[Node]) -> Option<(usize, i64)> {
    use Operator::*;
    match (relation, sides) {
        // A count that is not 1 is too many, or else of nothing.
        (NotEqual, &[_, Node::Integer(most @ 0..=1)]) | (Greater, &[_, Node::Integer(most)]) => {
            Some((0, most))
        }
        (NotEqual, &[Node::Integer(most @ 0..=1), _]) | (Less, &[Node::Integer(most), _]) => {
            Some((1, most))
        }
        (GreaterEqual, &[_, Node::Integer(least @ 1..)]) => Some((0, least - 1)),
        (LessEqual, &[Node::Integer(least @ 1..), _]) => Some((1, least - 1)),
        _ => None,
    }
}

/// The aggregates of the instances that are to blame for a relation which must not hold.
pub(super) fn offenders_of(relation: Operator, sides: &[Node], statements: &[Action]) -> Vec<Node> {
    if let Some((side, _)) = excess(relation, sides) {
        return counted(&sides[side]).into_iter().collect();
    }
    let without = |whole: &Node, part: &Node| {
        let operands = [whole.clone(), part.clone()];
        Node::apply(Operation::Binary(Operator::Subtract), operands)
    };
    let [left, right] = sides else {
        return Vec::new();
    };
    if let (Some(left), Some(right)) = (counted(left), counted(right)) {
        return match relation {
            Operator::Equal => Vec::new(),
            _ if is_part(&left, &right, statements) => vec![without(&right, &left)],
            _ if is_part(&right, &left, statements) => vec![without(&left, &right)],
            _ => Vec::new(),
        };
    }
    let may_be_aggregate = |node: &Node| {
        matches!(
            node,
            Node::Variable(_)
                | Node::Extent(_)
                | Node::Query(_)
                | Node::Apply(Operation::Aggregate, _)
        )
    };
    match relation {
        _ if !sides.iter().all(may_be_aggregate) => Vec::new(),
        Operator::NotEqual => vec![without(left, right), without(right, left)],
        Operator::Greater => vec![without(left, right)],
        Operator::Less => vec![without(right, left)],
        _ => Vec::new(),
    }
}

/// The aggregate that a node is the size of.
pub(super) fn counted(node: &Node) -> Option<Node> {
    match node {
        Node::Count(query, _) => Some(Node::Query(query.clone())),
        Node::Apply(Operation::Builtin(Builtin::Sizeof | Builtin::Hiindex), operands) => {
            Some(operands[0].clone())
        }
        _ => None,
    }
}

/// Whether `part` is made by selecting from `whole`.
fn is_part(part: &Node, whole: &Node, statements: &[Action]) -> bool {
    match part {
        Node::Query(query) => query.source == *whole,
        Node::Apply(Operation::Binary(Operator::Multiply), sides) => sides.contains(whole),
        Node::Apply(Operation::Convert(_), inner) => is_part(&inner[0], whole, statements),
        Node::Variable(variable) => {
            (assignments(statements, *variable).iter()).any(|value| is_part(value, whole, &[]))
        }
        _ => false,
    }
}

pub(super) fn assignments(statements: &[Action], variable: Local) -> Vec<&Node> {
    let mut values = Vec::new();
    walk::statements(statements, &mut |action| match action {
        Action::Assign(target, value) if *target == variable => values.push(value),
        _ => {}
    });
    values
}
