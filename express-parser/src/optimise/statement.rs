//! Lowers statements. An assignment to part of a variable becomes one to the whole of it.

use super::condition::join;
use super::expression::Lowering;
use super::{Action, Local, Loop, Node, Operation, Test, walk};
use crate::ir::{
    Argument, AttributeRef, Builtin, Expr, FunctionId, Operator, Place, Statement, Step, TypeId,
};

impl Lowering<'_> {
    pub(super) fn block(&mut self, statements: &[Statement]) -> Vec<Action> {
        let mut actions = Vec::with_capacity(statements.len());
        for statement in statements {
            self.statement(statement, &mut actions);
        }
        actions
    }

    fn statement(&mut self, statement: &Statement, actions: &mut Vec<Action>) {
        let action = match statement {
            Statement::Assign(place, value) => self.assign(place, self.value(value)),
            Statement::If(condition, then, otherwise) => {
                let mut arms = vec![(self.test(condition, true), self.block(then))];
                let mut otherwise = self.block(otherwise);
                if let [Action::Branch(more, last)] = &mut otherwise[..] {
                    arms.append(more);
                    otherwise = std::mem::take(last);
                }
                Action::Branch(arms, otherwise)
            }
            Statement::Case(selector, cases, otherwise) => {
                let chosen = self.temporary("selector");
                actions.push(Action::Assign(chosen, self.value(selector)));
                let arms = cases
                    .iter()
                    .map(|(labels, body)| (self.labelled(chosen, labels), self.block(body)))
                    .collect();
                Action::Branch(arms, self.block(otherwise))
            }
            Statement::Repeat(repeat) => Action::Loop(Box::new(Loop {
                counter: repeat.counter.as_ref().map(|counter| {
                    let range = [&counter.from, &counter.to, &counter.step];
                    (self.local(counter.variable), range.map(|e| self.value(e)))
                }),
                proceed: repeat.while_condition.as_ref().map(|c| self.test(c, true)),
                stop: repeat.until_condition.as_ref().map(|c| self.test(c, true)),
                body: self.block(&repeat.body),
            })),
            Statement::Call(procedure, arguments) => {
                return self.invoke(*procedure, arguments, actions);
            }
            Statement::Insert(list, element, position) => {
                let operands = [self.read(list), self.value(element), self.value(position)];
                self.assign(list, Node::apply(Operation::Insert, operands))
            }
            Statement::Remove(list, position) => {
                let operands = [self.read(list), self.value(position)];
                self.assign(list, Node::apply(Operation::Remove, operands))
            }
            Statement::Return(value) => {
                let value = value.as_ref().map_or(Node::Unset, |v| self.value(v));
                Action::Return(self.convert_if_known(self.result, value))
            }
            Statement::Escape => Action::Escape,
            Statement::Skip => Action::Skip,
        };
        actions.push(action);
    }

    pub(super) fn temporary(&mut self, name: &str) -> Local {
        self.variables.push(name.to_owned());
        self.variables.len() as Local - 1
    }

    fn labelled(&self, selector: Local, labels: &[Expr]) -> Test {
        let matches = labels.iter().map(|label| {
            let sides = [Node::Variable(selector), self.value(label)];
            let equal = Node::apply(Operation::Binary(Operator::Equal), sides);
            Test::Is(Box::new(equal), true)
        });
        join(matches, false)
    }

    fn invoke(&mut self, procedure: FunctionId, arguments: &[Argument], actions: &mut Vec<Action>) {
        let count = self.schema.functions[procedure.index()].parameters;
        let (mut values, mut outputs, mut stores) = (Vec::new(), Vec::new(), Vec::new());
        for (position, argument) in (0..count).zip(arguments) {
            match argument {
                Argument::Value(value) => values.push(self.value(value)),
                Argument::Reference(place) => {
                    values.push(self.read(place));
                    let changed = self.temporary("changed");
                    outputs.push((position, changed));
                    stores.push(self.assign(place, Node::Variable(changed)));
                }
            }
        }
        values.resize(count as usize, Node::Unset);
        actions.push(Action::Invoke(procedure.0, values, outputs));
        actions.append(&mut stores);
    }

    fn read(&self, place: &Place) -> Node {
        let whole = Node::Variable(self.local(place.variable));
        place.path.iter().fold(whole, |n, step| self.part(n, step))
    }

    fn part(&self, whole: Node, step: &Step) -> Node {
        match step {
            Step::Index(index) => Node::apply(Operation::Index, [whole, self.value(index)]),
            Step::Attribute(AttributeRef::Declared(id)) => {
                Node::apply(Operation::Attribute(*id), [whole])
            }
            Step::Attribute(AttributeRef::Named(name)) => {
                Node::apply(Operation::Named(*name), [whole])
            }
        }
    }

    fn assign(&self, place: &Place, value: Node) -> Action {
        let local = self.local(place.variable);
        let ty = self.declared[place.variable.index()].ty;
        let whole = self.replace(Node::Variable(local), Some(ty), &place.path, value);
        Action::Assign(local, whole)
    }

    /// `whole`, of type `ty`, with `value` at the end of `path`.
    fn replace(&self, whole: Node, ty: Option<TypeId>, path: &[Step], value: Node) -> Node {
        let Some((step, rest)) = path.split_first() else {
            return self.convert_if_known(ty, value);
        };
        let part = self.part(whole.clone(), step);
        match step {
            Step::Index(index) => {
                let element = ty.and_then(|ty| self.aggregate(ty)).map(|a| a.element);
                // Schemas fill aggregates that they never initialise.
                let empty = self.convert_if_known(ty, Node::apply(Operation::Aggregate, []));
                let part = self.replace(part, element, rest, value);
                let whole = Node::apply(Operation::Builtin(Builtin::Nvl), [whole, empty]);
                Node::apply(Operation::WithElement, [whole, self.value(index), part])
            }
            Step::Attribute(AttributeRef::Declared(id)) => {
                // Bounds in an attribute's type speak of SELF, so the runtime converts to it.
                let part = self.replace(part, None, rest, value);
                Node::apply(Operation::WithAttribute(*id), [whole, part])
            }
            Step::Attribute(AttributeRef::Named(name)) => {
                let part = self.replace(part, None, rest, value);
                Node::apply(Operation::WithNamed(*name), [whole, part])
            }
        }
    }

    fn convert_if_known(&self, ty: Option<TypeId>, value: Node) -> Node {
        match ty {
            Some(ty) => self.convert(ty, value),
            None => value,
        }
    }
}

/// Lets `variable[i] := ...` change the variable's own storage, where no other value can share
/// it. Without this, filling an array takes quadratic time.
pub(super) fn assign_elements_in_place(body: &mut Vec<Action>, parameters: u32) {
    let mut filled = Vec::new();
    walk::statements_mut(body, &mut |action| {
        if let Action::Assign(variable, Node::Apply(Operation::WithElement, _)) = action
            && !filled.contains(variable)
        {
            filled.push(*variable);
        }
    });
    for variable in filled {
        if escapes(body, variable) {
            continue;
        }
        walk::statements_mut(body, &mut |action| match action {
            Action::Assign(target, value) if *target == variable => match value {
                Node::Apply(operation @ Operation::WithElement, _) => {
                    *operation = Operation::SetElement;
                }
                _ => {
                    let shared = std::mem::replace(value, Node::Unset);
                    *value = Node::apply(Operation::Unshare, [shared]);
                }
            },
            _ => {}
        });
        if variable < parameters {
            let own = Node::apply(Operation::Unshare, [Node::Variable(variable)]);
            body.insert(0, Action::Assign(variable, own));
        }
    }
}

/// Whether the variable's value is used as a whole, other than to be returned.
fn escapes(body: &mut [Action], variable: Local) -> bool {
    use Builtin::{Hiindex, Loindex, Sizeof};
    let this = Node::Variable(variable);
    let (mut reads, mut harmless) = (0, 0);
    walk::actions(body, &mut |node| match node {
        Node::Apply(
            Operation::Index | Operation::Builtin(Sizeof | Hiindex | Loindex),
            operands,
        ) => {
            harmless += usize::from(operands[0] == this);
        }
        _ => reads += usize::from(*node == this),
    });
    walk::statements_mut(body, &mut |action| match action {
        Action::Assign(target, Node::Apply(Operation::WithElement, _)) => {
            harmless += usize::from(*target == variable);
        }
        Action::Return(value) => {
            walk::node(value, &mut |node| {
                if let Node::Apply(Operation::Convert(_), operands) = node {
                    harmless += usize::from(operands[0] == this);
                }
            });
            harmless += usize::from(*value == this);
        }
        _ => {}
    });
    reads > harmless
}
