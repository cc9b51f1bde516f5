//! Visits every node of a piece of code, children first.

use super::{Action, Local, Node, Routine, Test};

macro_rules! walkers {
    ($node:ident, $test:ident, $actions:ident $(, $mutable:tt)?) => {
        pub(super) fn $node(node: &$($mutable)? Node, visit: &mut dyn FnMut(&$($mutable)? Node)) {
            match node {
                Node::Truth(test) => $test(test, visit),
                Node::And(sides) | Node::Or(sides) => {
                    for side in &$($mutable)? **sides {
                        $node(side, visit);
                    }
                }
                Node::Apply(_, operands) | Node::Call(_, operands) => {
                    for operand in operands {
                        $node(operand, visit);
                    }
                }
                Node::Query(query) | Node::Count(query, _) => {
                    $node(&$($mutable)? query.source, visit);
                    $test(&$($mutable)? query.test, visit);
                }
                _ => {}
            }
            visit(node);
        }

        pub(super) fn $test(test: &$($mutable)? Test, visit: &mut dyn FnMut(&$($mutable)? Node)) {
            match test {
                Test::Fixed(_) => {}
                Test::Is(node, _) | Test::Exists(node) | Test::Has(node, _) => $node(node, visit),
                Test::Not(inner) | Test::ByPrecedent(_, inner) => $test(inner, visit),
                Test::Offends(nodes) => {
                    for node in nodes {
                        $node(node, visit);
                    }
                }
                Test::All(parts) | Test::Any(parts) => {
                    for part in parts {
                        $test(part, visit);
                    }
                }
            }
        }

        pub(super) fn $actions(
            actions: &$($mutable)? [Action],
            visit: &mut dyn FnMut(&$($mutable)? Node),
        ) {
            for action in actions {
                match action {
                    Action::Assign(_, node) | Action::Return(node) => $node(node, visit),
                    Action::Branch(arms, otherwise) => {
                        for (test, body) in arms {
                            $test(test, visit);
                            $actions(body, visit);
                        }
                        $actions(otherwise, visit);
                    }
                    Action::Loop(repeat) => {
                        if let Some((_, range)) = &$($mutable)? repeat.counter {
                            for node in range {
                                $node(node, visit);
                            }
                        }
                        for test in [&$($mutable)? repeat.proceed, &$($mutable)? repeat.stop].into_iter().flatten() {
                            $test(test, visit);
                        }
                        $actions(&$($mutable)? repeat.body, visit);
                    }
                    Action::Invoke(_, arguments, _) => {
                        for argument in arguments {
                            $node(argument, visit);
                        }
                    }
                    Action::Escape | Action::Skip => {}
                }
            }
        }
    };
}

walkers!(node, test, actions);
walkers!(node_mut, test_mut, actions_mut, mut);

/// Visits every statement, nested ones too.
pub(super) fn statements<'a>(actions: &'a [Action], visit: &mut dyn FnMut(&'a Action)) {
    for action in actions {
        match action {
            Action::Branch(arms, otherwise) => {
                for (_, body) in arms {
                    statements(body, visit);
                }
                statements(otherwise, visit);
            }
            Action::Loop(repeat) => statements(&repeat.body, visit),
            _ => {}
        }
        visit(action);
    }
}

/// As [`statements`], to change them.
pub(super) fn statements_mut(actions: &mut [Action], visit: &mut dyn FnMut(&mut Action)) {
    for action in actions {
        match action {
            Action::Branch(arms, otherwise) => {
                for (_, body) in arms {
                    statements_mut(body, visit);
                }
                statements_mut(otherwise, visit);
            }
            Action::Loop(repeat) => statements_mut(&mut repeat.body, visit),
            _ => {}
        }
        visit(action);
    }
}

/// The variables that an expression reads and none of its own queries binds.
pub(super) fn free_variables(root: &Node) -> Vec<Local> {
    let mut free = Vec::new();
    node(root, &mut |node| track_free_variables(node, &mut free));
    free
}

/// Keeps a list of the free variables up to date, during a walk.
pub(super) fn track_free_variables(node: &Node, free: &mut Vec<Local>) {
    match node {
        Node::Variable(variable) => free.push(*variable),
        Node::Query(query) | Node::Count(query, _) => free.retain(|v| *v != query.variable),
        _ => {}
    }
}

impl Routine {
    /// The variables in use that are neither parameters nor bound by a query or a loop.
    pub fn locals(&self) -> Vec<Local> {
        let mut used = vec![false; self.variables.len()];
        let mut bound: Vec<Local> = (0..self.parameters).collect();
        actions(&self.body, &mut |node| match node {
            Node::Variable(variable) => used[*variable as usize] = true,
            Node::Query(query) | Node::Count(query, _) => bound.push(query.variable),
            _ => {}
        });
        statements(&self.body, &mut |action| match action {
            Action::Assign(variable, _) => used[*variable as usize] = true,
            Action::Loop(repeat) => bound.extend(repeat.counter.iter().map(|(own, _)| *own)),
            _ => {}
        });
        let variables = 0..self.variables.len() as Local;
        variables
            .filter(|v| used[*v as usize] && !bound.contains(v))
            .collect()
    }
}
