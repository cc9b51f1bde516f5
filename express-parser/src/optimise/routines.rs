//! Makes a routine of each function, constant, derived attribute and rule of a schema.

use super::condition::{join, negate};
use super::expression::Lowering;
use super::names::QualifiedNames;
use super::statement::assign_elements_in_place;
use super::{
    Action, Node, Operation, Origin, Plan, Query, Routine, RoutineId, Rule, RuleKind, Scope,
    Strategy, Test,
};
use crate::ir::{
    AggregateKind, AttributeId, AttributeKind, Bound, Builtin, Entity, EntityId, Formula, Function,
    GlobalRule, Operator, Schema, TypeId, TypeKind, Variable, WhereRule,
};

pub(super) fn lower(schema: &Schema) -> Plan {
    let names = QualifiedNames::new(schema);
    let mut planner = Planner {
        schema,
        names: &names,
        plan: Plan::default(),
    };
    for function in &schema.functions {
        planner.function(function);
    }
    for constant in &schema.constants {
        let name = constant.name.clone();
        planner.formula(name, Origin::Constant, &constant.formula, constant.ty);
    }
    for (id, entity) in (0..).zip(&schema.entities) {
        planner.entity(EntityId(id), entity);
    }
    for (id, ty) in (0..).zip(&schema.types) {
        if let Some(name) = &ty.name {
            planner.where_rules(name, Scope::Type(TypeId(id)), &ty.where_rules);
        }
    }
    for rule in &schema.rules {
        planner.global_rule(rule);
    }
    let mut plan = planner.plan;
    plan.derivations.sort();
    plan.checked_types = checked_types(schema);
    plan
}

struct Planner<'s> {
    schema: &'s Schema,
    names: &'s QualifiedNames<'s>,
    plan: Plan,
}

impl<'s> Planner<'s> {
    fn lowering(&self, declared: &'s [Variable], has_self: bool) -> Lowering<'s> {
        let this = has_self.then(|| "SELF".to_owned());
        let names = declared.iter().map(|variable| variable.name.clone());
        Lowering {
            schema: self.schema,
            names: self.names,
            declared,
            has_self,
            result: None,
            variables: this.into_iter().chain(names).collect(),
        }
    }

    fn add(
        &mut self,
        name: String,
        origin: Origin,
        code: Lowering,
        body: Vec<Action>,
    ) -> RoutineId {
        self.plan.routines.push(Routine {
            name,
            origin,
            strategy: Strategy::Run,
            parameters: u32::from(code.has_self),
            outputs: Vec::new(),
            variables: code.variables,
            body,
        });
        self.plan.routines.len() as RoutineId - 1
    }

    fn rule(&mut self, code: String, text: &str, scope: Scope, kind: RuleKind) {
        self.plan.rules.push(Rule {
            code,
            text: text.to_owned(),
            scope,
            kind,
        });
    }

    fn function(&mut self, function: &'s Function) {
        let mut code = self.lowering(&function.variables, false);
        code.result = function.result;
        let mut body = Vec::new();
        let mut outputs = Vec::new();
        for (local, parameter) in (0..function.parameters).zip(&function.variables) {
            match code.convert(parameter.ty, Node::Variable(local)) {
                Node::Variable(_) => {}
                converted => body.push(Action::Assign(local, converted)),
            }
            if parameter.by_reference {
                outputs.push(local);
            }
        }
        body.append(&mut code.block(&function.body));
        assign_elements_in_place(&mut body, function.parameters);
        let origin = function
            .result
            .map_or(Origin::Procedure, |_| Origin::Function);
        let id = self.add(function.name.clone(), origin, code, body);
        let routine = &mut self.plan.routines[id as usize];
        routine.parameters = function.parameters;
        routine.outputs = outputs;
    }

    fn formula(&mut self, name: String, origin: Origin, of: &'s Formula, ty: TypeId) -> RoutineId {
        let code = self.lowering(&of.variables, origin == Origin::Derivation);
        let value = code.convert(ty, code.value(&of.expr));
        self.add(name, origin, code, vec![Action::Return(value)])
    }

    fn entity(&mut self, id: EntityId, entity: &'s Entity) {
        let scope = Scope::Entity(id);
        for &attribute in &entity.attributes {
            self.attribute(entity, scope, attribute);
        }
        for unique in &entity.unique_rules {
            let code = format!("{}.{}", entity.name, unique.label);
            let kind = RuleKind::Unique(unique.attributes.clone());
            self.rule(code, &unique.text, scope, kind);
        }
        self.where_rules(&entity.name, scope, &entity.where_rules);
    }

    fn attribute(&mut self, entity: &Entity, scope: Scope, id: AttributeId) {
        let schema = self.schema;
        let attribute = &schema.attributes[id.index()];
        let label = &schema.symbols[attribute.name.index()];
        let name = format!("{}.{label}", entity.name);
        match &attribute.kind {
            AttributeKind::Derived(formula) => {
                let routine = self.formula(name, Origin::Derivation, formula, attribute.ty);
                self.plan.derivations.push((id, routine));
            }
            AttributeKind::Inverse {
                source,
                attribute: by,
            } => {
                let Some(cardinality) = cardinality(schema, attribute.ty) else {
                    return;
                };
                let source = &schema.entities[source.index()].name;
                let by = &schema.symbols[schema.attributes[by.index()].name.index()];
                let text = format!("{label} : {cardinality}{source} FOR {by}");
                self.rule(name, &text, scope, RuleKind::Inverse(id));
            }
            AttributeKind::Explicit { .. } => {
                let mut code = self.lowering(&[], true);
                let read = Operation::Attribute(attribute.redeclares.unwrap_or(id));
                let value = Node::apply(read, [Node::Variable(0)]);
                let violated = code.out_of_bounds(attribute.ty, value);
                if violated != Test::Fixed(false) {
                    let routine =
                        self.add(name.clone(), Origin::Rule, code, vec![verdict(violated)]);
                    let text = format!("the declared bounds of {label}");
                    self.rule(name, &text, scope, RuleKind::Bounds(routine));
                }
            }
        }
    }

    fn where_rules(&mut self, owner: &str, scope: Scope, rules: &'s [WhereRule]) {
        for WhereRule { label, formula } in rules {
            let name = format!("{owner}.{label}");
            let code = self.lowering(&formula.variables, true);
            let body = vec![verdict(code.test(&formula.expr, false))];
            let routine = self.add(name.clone(), Origin::Rule, code, body);
            self.rule(name, &formula.text, scope, RuleKind::Where(routine));
        }
    }

    /// Each clause runs the rule's statements for itself, so that it fails and is timed alone.
    fn global_rule(&mut self, rule: &'s GlobalRule) {
        for WhereRule { label, formula } in &rule.where_rules {
            let name = format!("{}.{label}", rule.name);
            let mut code = self.lowering(&rule.variables, false);
            let mut body = code.block(&rule.body);
            let text = if body.is_empty() {
                &formula.text
            } else {
                &rule.text
            };
            body.push(verdict(code.test(&formula.expr, false)));
            let routine = self.add(name.clone(), Origin::Rule, code, body);
            self.rule(name, text, Scope::Global, RuleKind::Where(routine));
        }
    }
}

impl Lowering<'_> {
    /// The test that `value` breaks a bound of `ty` that is an expression. Bounds that are
    /// numbers are part of the structure checks.
    fn out_of_bounds(&mut self, ty: TypeId, value: Node) -> Test {
        let TypeKind::Aggregate(aggregate) = &self.schema.types[ty.index()].kind else {
            return Test::Fixed(false);
        };
        let binary =
            |operator, left, right| Node::apply(Operation::Binary(operator), [left, right]);
        let holds = |node| Test::Is(Box::new(node), true);
        let size = || Node::apply(Operation::Builtin(Builtin::Sizeof), [value.clone()]);
        let mut violations = Vec::new();
        let bounds = [&aggregate.lower, &aggregate.upper];
        if bounds.iter().any(|b| matches!(b, Bound::Computed(_))) {
            let [lower, upper] = bounds.map(|bound| match bound {
                Bound::Fixed(number) => Node::Integer(*number),
                Bound::Open => Node::Unset,
                Bound::Computed(expr) => self.value(expr),
            });
            if aggregate.kind == AggregateKind::Array {
                let span = binary(Operator::Subtract, upper, lower);
                let length = binary(Operator::Add, span, Node::Integer(1));
                violations.push(holds(binary(Operator::NotEqual, size(), length)));
            } else {
                violations.push(holds(binary(Operator::Less, size(), lower)));
                violations.push(holds(binary(Operator::Greater, size(), upper)));
            }
        }
        let variable = self.temporary("element");
        let test = self.out_of_bounds(aggregate.element, Node::Variable(variable));
        if test != Test::Fixed(false) {
            // Added to a list, an array's elements can be counted like any others.
            let source = binary(Operator::Add, Node::apply(Operation::Aggregate, []), value);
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

fn verdict(violated: Test) -> Action {
    Action::Return(Node::Truth(negate(violated)))
}

/// How an inverse attribute's type begins, unless any number of users will do.
fn cardinality(schema: &Schema, ty: TypeId) -> Option<String> {
    let TypeKind::Aggregate(aggregate) = &schema.types[ty.index()].kind else {
        return Some(String::new());
    };
    let kind = match aggregate.kind {
        AggregateKind::Bag => "BAG",
        _ => "SET",
    };
    match (&aggregate.lower, &aggregate.upper) {
        (Bound::Fixed(lower), Bound::Fixed(upper)) => Some(format!("{kind} [{lower}:{upper}] OF ")),
        (Bound::Fixed(lower @ 1..), _) => Some(format!("{kind} [{lower}:?] OF ")),
        _ => None,
    }
}

fn checked_types(schema: &Schema) -> Vec<TypeId> {
    let has_rules = schema.types.iter().map(|ty| !ty.where_rules.is_empty());
    let mut checked: Vec<bool> = has_rules.collect();
    let mut changed = true;
    while changed {
        changed = false;
        for (index, ty) in schema.types.iter().enumerate() {
            let leads_to_rule = match &ty.kind {
                TypeKind::Defined(base) => checked[base.index()],
                TypeKind::Select(members) => members.iter().any(|m| checked[m.index()]),
                TypeKind::Aggregate(aggregate) => checked[aggregate.element.index()],
                _ => false,
            };
            if leads_to_rule && !checked[index] {
                checked[index] = true;
                changed = true;
            }
        }
    }
    let ids = (0..).map(TypeId).zip(checked);
    ids.filter_map(|(id, checked)| checked.then_some(id))
        .collect()
}
