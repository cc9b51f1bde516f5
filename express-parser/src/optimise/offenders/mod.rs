//! Marks the places where a global rule meets an instance that breaks it.
//!
//! A [`Test::Offends`] at such a place holds in an ordinary run, so the rule's result is the same
//! with it. The engine runs a broken rule once more. Then the test notes its instances and fails,
//! which lets the rule go on as if they were in order, until it has met them all.

mod comparisons;
mod statements;

use super::condition::{join, negate};
use super::{Action, Node, Operation, Plan, Routine, RoutineId, RuleKind, Scope, Strategy, Test};
use crate::ir::Operator;
use comparisons::{excess, offenders_of, relation};
use statements::{Alarm, Marker};

pub(super) fn mark(plan: &mut Plan) {
    for rule in plan.rules.iter().filter(|rule| rule.scope == Scope::Global) {
        let RuleKind::Where(id) = rule.kind else {
            continue;
        };
        let mut body = std::mem::take(&mut plan.routines[id as usize].body);
        if let Some((Action::Return(Node::Truth(verdict)), statements)) = body.split_last_mut() {
            let mut violated = negate(verdict.clone());
            let mut clause = Clause {
                routines: &mut plan.routines,
                statements,
            };
            if clause.mark(&mut violated, true) {
                *verdict = negate(violated);
            }
        }
        plan.routines[id as usize].body = body;
    }
}

/// One clause of a global rule, with the statements that run before it.
struct Clause<'c> {
    routines: &'c mut Vec<Routine>,
    statements: &'c mut [Action],
}

impl Clause<'_> {
    /// Marks a test that holds if the clause is broken, and says whether it found a place.
    /// `is_certain` says that the test holds whenever the clause is broken, too.
    fn mark(&mut self, violated: &mut Test, is_certain: bool) -> bool {
        let offenders = match violated {
            Test::Any(parts) => {
                let marked = parts.iter_mut().map(|part| self.mark(part, false));
                return marked.filter(|&marked| marked).count() > 0;
            }
            // The earlier parts are the premises under which the last one is a fault.
            Test::All(parts) => {
                let tried = if is_certain { parts.len() } else { 1 };
                let mut candidates = parts.iter_mut().rev().take(tried);
                return candidates.any(|part| self.mark(part, is_certain));
            }
            Test::Is(node, outcome) => match (&mut **node, *outcome) {
                (Node::Variable(flag), false) => return self.mark_statements(Alarm::Flag(*flag)),
                (Node::Call(function, _), false) => return self.mark_function(function),
                (Node::Apply(Operation::Binary(operator), sides), outcome) => {
                    let Some(relation) = relation(*operator, outcome) else {
                        return false;
                    };
                    if self.mark_in_place(relation, sides) {
                        return true;
                    }
                    offenders_of(relation, sides, self.statements)
                }
                _ => return false,
            },
            _ => return false,
        };
        if offenders.is_empty() {
            return false;
        }
        *violated = join([violated.clone(), Test::Offends(offenders)], true);
        true
    }

    /// Marks the query or the statements behind a comparison with zero, TRUE or FALSE.
    fn mark_in_place(&mut self, relation: Operator, sides: &mut [Node]) -> bool {
        match (relation, &*sides) {
            (Operator::Equal, [Node::Variable(flag), Node::Logical(Some(false))])
            | (Operator::NotEqual, [Node::Variable(flag), Node::Logical(Some(true))]) => {
                return self.mark_statements(Alarm::Flag(*flag));
            }
            _ => {}
        }
        let Some((side, 0)) = excess(relation, sides) else {
            return false;
        };
        match &mut sides[side] {
            Node::Count(query, _) => {
                let offends = Test::Offends(vec![Node::Variable(query.variable)]);
                query.test = join([query.test.clone(), offends], true);
                true
            }
            Node::Variable(count) => self.mark_statements(Alarm::Count(*count)),
            _ => false,
        }
    }

    fn mark_statements(&mut self, alarm: Alarm) -> bool {
        let mut marker = Marker::new(self.statements, alarm);
        if marker.starts_silent() {
            for action in self.statements.iter_mut() {
                marker.action(action);
            }
        }
        marker.has_marked
    }

    /// Calls a marked copy of the function, since FALSE may be no fault for its other callers.
    fn mark_function(&mut self, function: &mut RoutineId) -> bool {
        let mut copy = self.routines[*function as usize].clone();
        let mut alarms = vec![Alarm::Return];
        if let Some(Action::Return(Node::Variable(flag))) = copy.body.last() {
            alarms.push(Alarm::Flag(*flag));
        }
        let mut has_marked = false;
        for alarm in alarms {
            let mut marker = Marker::new(&copy.body, alarm);
            if marker.starts_silent() {
                marker.block(&mut copy.body);
            }
            has_marked |= marker.has_marked;
        }
        if has_marked {
            if !matches!(copy.strategy, Strategy::Native(_)) {
                copy.strategy = Strategy::Run;
            }
            *function = self.routines.len() as RoutineId;
            self.routines.push(copy);
        }
        has_marked
    }
}
