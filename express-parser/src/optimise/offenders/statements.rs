//! Who is to blame when a statement in a loop signals that a rule is broken.

use super::comparisons::{assignments, counted, offenders_of, relation};
use crate::ir::Operator;
use crate::optimise::condition::{join, negate};
use crate::optimise::{Action, Local, Loop, Node, Operation, Test, walk};

/// How statements signal that a rule is broken.
#[derive(Clone, Copy)]
pub(super) enum Alarm {
    /// They set this variable to FALSE.
    Flag(Local),
    /// They add to this variable.
    Count(Local),
    /// They return FALSE.
    Return,
}

/// Marks the statements that raise an alarm.
pub(super) struct Marker {
    alarm: Alarm,
    /// All statements, as they were.
    statements: Vec<Action>,
    /// The loops around the present statement that go through an aggregate, outermost first.
    rounds: Vec<Round>,
    /// The test of the innermost IF around the present statement, and whether this is its THEN.
    guard: Option<(Test, bool)>,
    pub(super) has_marked: bool,
}

/// One round of a loop through an aggregate.
struct Round {
    counter: Local,
    aggregate: Node,
    /// The variables that carry a sum from one round to the next.
    sums: Vec<Local>,
}

impl Marker {
    pub(super) fn new(statements: &[Action], alarm: Alarm) -> Self {
        Self {
            alarm,
            statements: statements.to_vec(),
            rounds: Vec::new(),
            guard: None,
            has_marked: false,
        }
    }

    /// A flag that starts as FALSE belongs to a search for at least one, which has no offenders.
    pub(super) fn starts_silent(&self) -> bool {
        let silence = match self.alarm {
            Alarm::Flag(flag) => Action::Assign(flag, Node::Logical(Some(true))),
            Alarm::Count(count) => Action::Assign(count, Node::Integer(0)),
            Alarm::Return => return true,
        };
        self.statements.contains(&silence)
    }

    fn raises(&self, action: &Action) -> bool {
        match (self.alarm, action) {
            (Alarm::Flag(flag), Action::Assign(target, Node::Logical(Some(false)))) => {
                flag == *target
            }
            (Alarm::Count(count), Action::Assign(target, value)) => {
                count == *target && is_sum(count, value)
            }
            (Alarm::Return, Action::Return(Node::Logical(Some(false)))) => true,
            _ => false,
        }
    }

    pub(super) fn block(&mut self, actions: &mut Vec<Action>) {
        for position in 0..actions.len() {
            // The ESCAPE that follows an alarm would end the search for further offenders.
            if self.raises(&actions[position])
                && matches!(actions[position + 1..], [Action::Escape])
            {
                let raised = actions.split_off(position);
                return actions.push(self.unless_excused(raised));
            }
            self.action(&mut actions[position]);
        }
    }

    pub(super) fn action(&mut self, action: &mut Action) {
        if self.raises(action) {
            *action = self.unless_excused(vec![action.clone()]);
            return;
        }
        let outer = self.guard.clone();
        match (&mut *action, self.alarm) {
            (Action::Branch(arms, otherwise), _) => {
                for (test, body) in arms.iter_mut() {
                    self.guard = Some((test.clone(), true));
                    self.block(body);
                }
                self.guard = arms.last().map(|(test, _)| (test.clone(), false));
                self.block(otherwise);
            }
            (Action::Loop(repeat), _) => {
                let depth = self.rounds.len();
                self.rounds.extend(Round::of(repeat));
                self.guard = None;
                self.block(&mut repeat.body);
                self.rounds.truncate(depth);
            }
            (Action::Assign(target, value), Alarm::Flag(flag))
                if *target == flag && !matches!(value, Node::Logical(_)) =>
            {
                self.guard = Some((Test::Is(Box::new(value.clone()), true), false));
                let is_lowered = Test::Is(Box::new(Node::Variable(flag)), false);
                let is_excused = join([is_lowered, negate(self.offends())], true);
                let raise = Action::Assign(flag, Node::Logical(Some(true)));
                let excuse = Action::Branch(vec![(is_excused, vec![raise])], Vec::new());
                *action = Action::Branch(Vec::new(), vec![action.clone(), excuse]);
            }
            _ => {}
        }
        self.guard = outer;
    }

    fn unless_excused(&mut self, actions: Vec<Action>) -> Action {
        Action::Branch(vec![(self.offends(), actions)], Vec::new())
    }

    fn offends(&mut self) -> Test {
        let offenders = self.offenders();
        self.has_marked |= !offenders.is_empty();
        Test::Offends(offenders)
    }

    /// What the present alarm is about: the elements that its guard looks at, or else that of
    /// the innermost loop.
    fn offenders(&self) -> Vec<Node> {
        let mut read = Vec::new();
        if let Some((test, outcome)) = &self.guard {
            let missing = self.missing_part(test, *outcome);
            if !missing.is_empty() {
                return missing;
            }
            read = walk::free_variables(&Node::Truth(test.clone()));
        }
        let is_read = |round: &&Round| read.contains(&round.counter);
        let Some(first) = self.rounds.iter().find(is_read).or(self.rounds.last()) else {
            return Vec::new();
        };
        // Any earlier round may be the one that spoilt a sum.
        if first.sums.iter().any(|sum| read.contains(sum)) {
            return Vec::new();
        }
        // Two loops through one aggregate compare its elements in pairs.
        let partners = (self.rounds.iter().filter(is_read))
            .filter(|round| round.aggregate == first.aggregate && round.counter != first.counter);
        [first]
            .into_iter()
            .chain(partners)
            .map(Round::element)
            .collect()
    }

    /// What a selection lacks, where a guard finds it smaller than what it was selected from.
    fn missing_part(&self, guard: &Test, outcome: bool) -> Vec<Node> {
        match guard {
            Test::All(parts) if outcome => {
                (parts.last()).map_or_else(Vec::new, |last| self.missing_part(last, true))
            }
            Test::Is(node, wanted) => match &**node {
                Node::Apply(Operation::Binary(operator), sides)
                    if sides.iter().all(|side| counted(side).is_some()) =>
                {
                    relation(*operator, *wanted == outcome).map_or_else(Vec::new, |relation| {
                        offenders_of(relation, sides, &self.statements)
                    })
                }
                _ => Vec::new(),
            },
            _ => Vec::new(),
        }
    }
}

fn is_sum(variable: Local, value: &Node) -> bool {
    match value {
        Node::Apply(Operation::Convert(_), inner) => is_sum(variable, &inner[0]),
        Node::Apply(Operation::Binary(Operator::Add), sides) => {
            sides.contains(&Node::Variable(variable))
        }
        _ => false,
    }
}

impl Round {
    fn of(repeat: &Loop) -> Option<Self> {
        let (counter, [_, last, _]) = repeat.counter.as_ref()?;
        let mut aggregate = counted(last);
        walk::actions(&repeat.body, &mut |node| {
            if let Node::Apply(Operation::Index, operands) = node
                && matches!(operands[0], Node::Variable(_) | Node::Extent(_))
                && operands[1] == Node::Variable(*counter)
            {
                aggregate.get_or_insert_with(|| operands[0].clone());
            }
        });
        let mut sums = Vec::new();
        walk::statements(&repeat.body, &mut |action| {
            if let Action::Assign(target, _) = *action
                && (assignments(&repeat.body, target).iter()).all(|value| is_sum(target, value))
            {
                sums.push(target);
            }
        });
        Some(Self {
            counter: *counter,
            aggregate: aggregate?,
            sums,
        })
    }

    fn element(&self) -> Node {
        let operands = [self.aggregate.clone(), Node::Variable(self.counter)];
        Node::apply(Operation::Index, operands)
    }
}
