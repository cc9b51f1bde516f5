//! Walks the plan of a routine.

use std::sync::OnceLock;

use stepwright_express::optimise::{Action, Loop, Node, Operation, Query, Routine, Test};
use stepwright_rules::support::{self, AttributeId, Condition, Cx, Interpreter, RoutineId, Value};

use crate::operation::{self, type_name};
use crate::trail::Trail;

/// Nearly all routines have no more variables, and calls no more arguments, than this.
const ON_STACK: usize = 12;

/// The interpreter of one schema. It decodes a routine when that is first called.
pub(crate) struct Machine {
    plans: &'static [u8],
    routines: &'static [support::Routine],
    decoded: &'static [OnceLock<Option<Box<Routine>>>],
}

impl Machine {
    pub(crate) fn new(plans: &'static [u8], routines: &'static [support::Routine]) -> Self {
        Self {
            plans,
            routines,
            decoded: routines
                .iter()
                .map(|_| OnceLock::new())
                .collect::<Vec<_>>()
                .leak(),
        }
    }
}

pub(crate) fn decode(plans: &[u8], routine: &support::Routine) -> Option<Routine> {
    let (start, end) = routine.plan;
    Routine::decode(plans.get(start as usize..end as usize)?)
}

impl Interpreter for Machine {
    fn run(&self, routine: RoutineId, cx: &Cx<'_>, arguments: &mut [Value]) -> Value {
        let id = routine as usize;
        let decoded =
            self.decoded[id].get_or_init(|| decode(self.plans, &self.routines[id]).map(Box::new));
        let Some(routine) = decoded else {
            return cx.refuse("its code in the schema cache cannot be read");
        };
        if routine.variables.len() == arguments.len() {
            return Frame::new(cx, arguments).result(routine);
        }
        with_values(routine.variables.len(), |variables| {
            variables
                .iter_mut()
                .zip(&*arguments)
                .for_each(|(own, given)| *own = *given);
            let result = Frame::new(cx, variables).result(routine);
            for &output in &routine.outputs {
                arguments[output as usize] = variables[output as usize];
            }
            result
        })
    }
}

#[inline]
fn with_values<T>(count: usize, run: impl FnOnce(&mut [Value]) -> T) -> T {
    let (mut few, mut many) = ([Value::UNSET; ON_STACK], Vec::new());
    run(if count <= ON_STACK {
        &mut few[..count]
    } else {
        many.resize(count, Value::UNSET);
        &mut many
    })
}

/// How a statement ends.
pub(crate) enum Flow {
    Next,
    Skip,
    Escape,
    Return(Value),
}

/// One call in progress.
pub(crate) struct Frame<'f, 'm> {
    pub(crate) cx: &'f Cx<'m>,
    pub(crate) variables: &'f mut [Value],
    /// Kept only while a violation is explained.
    pub(crate) trail: Option<Box<Trail<'m>>>,
}

impl<'f, 'm> Frame<'f, 'm> {
    pub(crate) fn new(cx: &'f Cx<'m>, variables: &'f mut [Value]) -> Self {
        Self {
            cx,
            variables,
            trail: None,
        }
    }

    #[inline]
    fn result(&mut self, routine: &'m Routine) -> Value {
        match &routine.body[..] {
            [Action::Return(value)] => self.value(value),
            body => match self.block(body) {
                Flow::Return(value) => value,
                _ => Value::UNSET,
            },
        }
    }

    pub(crate) fn block(&mut self, actions: &'m [Action]) -> Flow {
        for action in actions {
            match self.action(action) {
                Flow::Next => {}
                other => return other,
            }
        }
        Flow::Next
    }

    #[inline]
    fn action(&mut self, action: &'m Action) -> Flow {
        if let Some(trail) = &mut self.trail {
            trail.pass(action, self.variables);
        }
        match action {
            Action::Assign(variable, value) => {
                self.variables[*variable as usize] = self.value(value)
            }
            Action::Branch(arms, otherwise) => {
                let chosen = arms.iter().find(|(test, _)| self.holds(test));
                if let Some(trail) = &mut self.trail
                    && arms.iter().any(|(test, _)| !test.is_for_offenders())
                {
                    trail.guard = chosen
                        .or(arms.last())
                        .map(|(test, _)| (test, chosen.is_some()));
                }
                return self.block(chosen.map_or(otherwise, |(_, body)| body));
            }
            Action::Loop(repeat) => return self.repeat(repeat),
            Action::Invoke(procedure, arguments, outputs) => {
                let mut arguments: Vec<_> = arguments.iter().map(|a| self.value(a)).collect();
                self.cx.invoke(*procedure, &mut arguments);
                for &(position, variable) in outputs {
                    self.variables[variable as usize] = arguments[position as usize];
                }
            }
            Action::Return(value) => return Flow::Return(self.value(value)),
            Action::Escape => return Flow::Escape,
            Action::Skip => return Flow::Skip,
        }
        Flow::Next
    }

    #[inline(never)]
    fn repeat(&mut self, repeat: &'m Loop) -> Flow {
        let cx = self.cx;
        let mut counter = repeat
            .counter
            .as_ref()
            .map(|(variable, [first, last, step])| {
                (
                    *variable,
                    cx.counter(self.value(first), self.value(last), self.value(step)),
                )
            });
        loop {
            match &mut counter {
                Some((variable, counter)) => match cx.advance(counter) {
                    Some(next) => self.variables[*variable as usize] = next,
                    None => break,
                },
                None if cx.tick() => {}
                None => break,
            }
            if repeat
                .proceed
                .as_ref()
                .is_some_and(|test| !self.holds(test))
            {
                break;
            }
            match self.block(&repeat.body) {
                Flow::Next | Flow::Skip => {}
                Flow::Escape => break,
                returned @ Flow::Return(_) => return returned,
            }
            if repeat.stop.as_ref().is_some_and(|test| self.holds(test)) {
                break;
            }
        }
        Flow::Next
    }

    #[inline(always)]
    pub(crate) fn holds(&mut self, test: &'m Test) -> bool {
        match test {
            Test::Is(node, true) => self.value(node).is_true(),
            Test::Is(node, false) => self.value(node).is_false(),
            _ => self.holds_compound(test),
        }
    }

    fn holds_compound(&mut self, mut test: &'m Test) -> bool {
        let mut is_negated = false;
        while let Test::Not(inner) = test {
            (test, is_negated) = (inner, !is_negated);
        }
        is_negated
            != match test {
                Test::Fixed(value) => *value,
                Test::Is(..) | Test::Not(_) => self.holds(test),
                Test::ByPrecedent(_, inner) => self.holds_compound(inner),
                Test::Exists(node) => self.value(node).exists(),
                Test::Has(node, name) => self.cx.has(self.value(node), type_name(*name)),
                Test::All(parts) => parts.iter().all(|part| self.holds(part)),
                Test::Any(parts) => parts.iter().any(|part| self.holds(part)),
                Test::Offends(nodes) => {
                    let cx = self.cx;
                    let note = |offenders: &mut [Value]| Value::truth(cx.note_offenders(offenders));
                    !cx.seeks_offenders() || self.with_operands(nodes, &note).is_true()
                }
            }
    }

    /// The commonest nodes are told apart here, and each has a small function of its own: one
    /// large one would save and restore all its registers for every node.
    #[inline(always)]
    pub(crate) fn value(&mut self, node: &'m Node) -> Value {
        match node {
            Node::Variable(variable) => self.variables[*variable as usize],
            Node::Integer(value) => Value::integer(*value),
            Node::Apply(operation, operands) => self.apply(operation, operands),
            _ => self.compound(node),
        }
    }

    #[inline(never)]
    fn apply(&mut self, operation: &'m Operation, operands: &'m [Node]) -> Value {
        let cx = self.cx;
        match (operation, operands) {
            (Operation::Attribute(id), [base]) => cx.attribute(self.value(base), AttributeId(id.0)),
            (Operation::Binary(operator), [left, right]) => {
                operation::binary(cx, *operator, self.value(left), self.value(right))
            }
            (_, [only]) => operation::apply(cx, operation, &[self.value(only)]),
            (_, [first, second]) => {
                operation::apply(cx, operation, &[self.value(first), self.value(second)])
            }
            _ => self.with_operands(operands, &|all| operation::apply(cx, operation, all)),
        }
    }

    #[inline(never)]
    fn compound(&mut self, node: &'m Node) -> Value {
        let cx = self.cx;
        match node {
            Node::Variable(_) | Node::Integer(_) | Node::Apply(..) => self.value(node),
            Node::Unset => Value::UNSET,
            Node::Real(value) => Value::real(*value),
            Node::Logical(value) => value.map_or(Value::UNKNOWN, Value::truth),
            Node::Text(text) => cx.text(text),
            Node::Bits(bits) => cx.bits(bits),
            Node::Item(ty, item) => Value::item(support::TypeId(ty.0), support::SymbolId(item.0)),
            Node::Extent(entity) => cx.extent(support::EntityId(entity.0)),
            Node::Truth(test) => Value::truth(self.holds_compound(test)),
            Node::And(sides) => self.short_circuit(sides, Value::is_false, Cx::and),
            Node::Or(sides) => self.short_circuit(sides, Value::is_true, Cx::or),
            Node::Query(query) => self.query(query, None),
            Node::Count(query, limit) => self.query(query, Some(limit.unwrap_or(u32::MAX))),
            Node::Call(routine, arguments) => self.call(*routine, arguments),
        }
    }

    #[inline(never)]
    fn short_circuit(
        &mut self,
        [left, right]: &'m [Node; 2],
        decides: fn(Value) -> bool,
        join: fn(&Cx<'m>, Value, Value) -> Value,
    ) -> Value {
        match self.value(left) {
            left if decides(left) => left,
            left => join(self.cx, left, self.value(right)),
        }
    }

    /// What a query selects, or with a `limit`, how many.
    #[inline(never)]
    fn query(&mut self, query: &'m Query, limit: Option<u32>) -> Value {
        let (cx, source) = (self.cx, self.value(&query.source));
        let run = |selects: &mut dyn Condition| match limit {
            Some(limit) => cx.count(source, limit, selects),
            None => cx.query(source, selects),
        };
        match &query.test {
            Test::ByPrecedent(site, test) => {
                run(&mut cx.by_precedent(*site, &mut |element: Value| {
                    self.variables[query.variable as usize] = element;
                    self.holds(test)
                }))
            }
            _ => run(&mut |element: Value| self.selects(query, element)),
        }
    }

    #[inline(never)]
    fn call(&mut self, routine: RoutineId, arguments: &'m [Node]) -> Value {
        let cx = self.cx;
        match arguments {
            [only] => cx.call(routine, &mut [self.value(only)]),
            [a, b] => cx.call(routine, &mut [self.value(a), self.value(b)]),
            [a, b, c] => cx.call(routine, &mut [self.value(a), self.value(b), self.value(c)]),
            _ => self.with_operands(arguments, &|all| cx.call(routine, all)),
        }
    }

    #[inline(never)]
    fn with_operands(&mut self, nodes: &'m [Node], run: &dyn Fn(&mut [Value]) -> Value) -> Value {
        with_values(nodes.len(), |values| {
            for (value, node) in values.iter_mut().zip(nodes) {
                *value = self.value(node);
            }
            run(values)
        })
    }

    #[inline]
    pub(crate) fn selects(&mut self, query: &'m Query, element: Value) -> bool {
        self.variables[query.variable as usize] = element;
        self.holds(&query.test)
    }
}
