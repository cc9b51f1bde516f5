//! Rewrites of whole plans that take quadratic work out of queries.

use super::{
    Action, Local, Native, Node, Operation, Origin, Plan, Query, Routine, RoutineId, Strategy,
    Test, walk,
};
use crate::ir::{AttributeId, AttributeKind, Builtin, EntityId, Operator, Schema};

/// Makes a query over an extent start from the reverse index, when its condition ties the
/// variable to another value. The condition stays, so only elements that fail it are left out.
pub(super) fn narrow_queries(schema: &Schema, plan: &mut Plan) {
    let mut is_stored: Vec<bool> = Vec::new();
    for attribute in &schema.attributes {
        is_stored.push(matches!(attribute.kind, AttributeKind::Explicit { .. }));
    }
    for attribute in &schema.attributes {
        if let (Some(first), AttributeKind::Derived(_)) = (attribute.redeclares, &attribute.kind) {
            is_stored[first.index()] = false;
        }
    }
    let narrowing = Narrowing {
        is_stored,
        strategies: plan.routines.iter().map(|r| r.strategy).collect(),
    };
    for routine in &mut plan.routines {
        walk::actions_mut(&mut routine.body, &mut |node| {
            if let Node::Query(query) | Node::Count(query, _) = node
                && let Some(source) = narrowing.source(query)
            {
                query.source = source;
            }
        });
    }
}

struct Narrowing {
    is_stored: Vec<bool>,
    strategies: Vec<Strategy>,
}

impl Narrowing {
    fn source(&self, query: &Query) -> Option<Node> {
        let Node::Extent(entity) = query.source else {
            return None;
        };
        let conjuncts = match &query.test {
            Test::All(parts) => &parts[..],
            test => std::slice::from_ref(test),
        };
        conjuncts.iter().find_map(|conjunct| {
            let (operation, other) = self.tie(conjunct, entity, query.variable)?;
            let is_independent = !walk::free_variables(other).contains(&query.variable);
            is_independent.then(|| Node::apply(operation, [other.clone()]))
        })
    }

    /// How a test ties `variable` to another value, and that value.
    fn tie<'t>(
        &self,
        test: &'t Test,
        entity: EntityId,
        variable: Local,
    ) -> Option<(Operation, &'t Node)> {
        let (node, outcome) = match test {
            Test::Is(node, outcome) => (&**node, *outcome),
            _ => return None,
        };
        let through = |held: &Node, other: &'t Node| {
            let attribute = self.stored_attribute(held, variable)?;
            Some((Operation::Referrers(entity, attribute), other))
        };
        match (node, outcome) {
            (Node::Apply(Operation::Binary(Operator::Same), sides), true)
            | (Node::Apply(Operation::Binary(Operator::NotSame), sides), false) => {
                through(&sides[0], &sides[1]).or_else(|| through(&sides[1], &sides[0]))
            }
            (Node::Apply(Operation::Binary(Operator::In), sides), true) => {
                through(&sides[1], &sides[0])
            }
            (Node::Call(routine, arguments), true)
                if self.strategies[*routine as usize]
                    == Strategy::Native(Native::ItemInContext)
                    && arguments[1] == Node::Variable(variable) =>
            {
                Some((Operation::Contexts(entity), &arguments[0]))
            }
            _ => None,
        }
    }

    fn stored_attribute(&self, node: &Node, variable: Local) -> Option<AttributeId> {
        let Node::Apply(Operation::Attribute(attribute), operands) = node else {
            return None;
        };
        let base = match &operands[0] {
            Node::Apply(Operation::Group(_), inner) => &inner[0],
            base => base,
        };
        (*base == Node::Variable(variable) && self.is_stored[attribute.index()])
            .then_some(*attribute)
    }
}

/// Makes a constant of each query that depends on no variable and stands inside another query.
pub(super) fn hoist_closed_queries(plan: &mut Plan) {
    let first = plan.routines.len();
    let mut hoisted = Vec::new();
    for routine in &mut plan.routines {
        walk::actions_mut(&mut routine.body, &mut |outer| {
            let (Node::Query(outer) | Node::Count(outer, _)) = outer else {
                return;
            };
            walk::test_mut(&mut outer.test, &mut |node| {
                let is_query = matches!(node, Node::Query(_) | Node::Count(..));
                if !is_query || !walk::free_variables(node).is_empty() {
                    return;
                }
                let call = Node::Call((first + hoisted.len()) as RoutineId, Vec::new());
                hoisted.push(Routine {
                    name: format!("{}.query", routine.name),
                    origin: Origin::Constant,
                    strategy: Strategy::Run,
                    parameters: 0,
                    outputs: Vec::new(),
                    variables: routine.variables.clone(),
                    body: vec![Action::Return(std::mem::replace(node, call))],
                });
            });
        });
    }
    plan.routines.append(&mut hoisted);
}

/// Memoises the constants, and the routines of few parameters that loop or recurse: for the
/// others, a look-up costs as much as a run.
pub(super) fn choose_memoised(plan: &mut Plan) {
    let mut is_costly = Vec::new();
    let mut callees = Vec::new();
    for (id, routine) in (0..).zip(&mut plan.routines) {
        let (mut loops, mut calls) = (false, Vec::new());
        walk::actions(&routine.body, &mut |node| match node {
            Node::Query(_) | Node::Count(..) => loops = true,
            Node::Call(callee, _) => calls.push(*callee),
            _ => {}
        });
        walk::statements_mut(&mut routine.body, &mut |action| {
            loops |= matches!(action, Action::Loop(_) | Action::Invoke(..));
        });
        let (costly, calls) = match routine.strategy {
            Strategy::Native(native) => (native == Native::UsingItems, Vec::new()),
            _ if routine.origin == Origin::Constant => (false, Vec::new()),
            _ => (loops || calls.contains(&id), calls),
        };
        is_costly.push(costly);
        callees.push(calls);
    }
    while let Some(id) = (0..callees.len())
        .find(|&id| !is_costly[id] && callees[id].iter().any(|&c| is_costly[c as usize]))
    {
        for (caller, calls) in callees.iter().enumerate().skip(id) {
            is_costly[caller] |= calls.iter().any(|&callee| is_costly[callee as usize]);
        }
    }
    let recurs = may_recur(plan);
    for ((routine, costly), recurs) in plan.routines.iter_mut().zip(is_costly).zip(recurs) {
        let pays = match routine.origin {
            Origin::Function if !recurs => false,
            Origin::Constant => true,
            Origin::Function | Origin::Derivation => costly && routine.parameters <= 2,
            Origin::Procedure | Origin::Rule => false,
        };
        if pays && routine.strategy == Strategy::Run {
            routine.strategy = Strategy::Memoise;
        }
    }
}

/// Whether each routine may be called twice with the same arguments. One that only a single rule
/// calls, and with SELF, is not.
fn may_recur(plan: &Plan) -> Vec<bool> {
    let mut calls = vec![0; plan.routines.len()];
    for routine in &plan.routines {
        let is_rule = routine.origin == Origin::Rule && routine.parameters == 1;
        let mut in_queries = Vec::new();
        walk::actions(&routine.body, &mut |node| match node {
            Node::Call(callee, arguments) => {
                let is_single = is_rule && arguments[..] == [Node::Variable(0)];
                calls[*callee as usize] += if is_single { 1 } else { 2 };
            }
            Node::Query(query) | Node::Count(query, _) => walk::test(&query.test, &mut |node| {
                if let Node::Call(callee, _) = node {
                    in_queries.push(*callee);
                }
            }),
            _ => {}
        });
        in_queries
            .into_iter()
            .for_each(|callee| calls[callee as usize] += 1);
    }
    calls.into_iter().map(|calls: u32| calls > 1).collect()
}

/// Counts the distinct elements of a variable without making a set of them. A rule that does so
/// each time it has added to a bag would take quadratic time.
pub(super) fn count_distinct(plan: &mut Plan) {
    let strategies: Vec<_> = plan
        .routines
        .iter()
        .map(|routine| routine.strategy)
        .collect();
    for routine in &mut plan.routines {
        walk::actions_mut(&mut routine.body, &mut |node| {
            if let Node::Apply(Operation::Builtin(Builtin::Sizeof), operands) = node
                && let [Node::Call(to_set, arguments)] = &operands[..]
                && strategies[*to_set as usize] == Strategy::Native(Native::ToSet)
                && let [bag @ Node::Variable(_)] = &arguments[..]
            {
                *node = Node::apply(Operation::CountDistinct(*to_set), [bag.clone()]);
            }
        });
    }
}

/// Numbers the conditions of queries that depend on nothing but the element, and cost more than
/// the look-up of a precedent.
pub(super) fn mark_precedents(plan: &mut Plan) {
    const WORTH_A_LOOK_UP: u32 = 2;
    let mut sites = 0..;
    for routine in &mut plan.routines {
        walk::actions_mut(&mut routine.body, &mut |node| {
            let (Node::Query(query) | Node::Count(query, _)) = node else {
                return;
            };
            let (mut cost, mut free) = (0, Vec::new());
            walk::test(&query.test, &mut |node| {
                walk::track_free_variables(node, &mut free);
                cost += match node {
                    Node::Call(..) | Node::Query(_) | Node::Count(..) => WORTH_A_LOOK_UP,
                    Node::Apply(Operation::Attribute(_) | Operation::Named(_), _) => 1,
                    _ => 0,
                };
            });
            if cost >= WORTH_A_LOOK_UP
                && free.iter().all(|&variable| variable == query.variable)
                && let Some(site) = sites.next()
            {
                let test = std::mem::replace(&mut query.test, Test::Fixed(false));
                query.test = Test::ByPrecedent(site, Box::new(test));
            }
        });
    }
}
