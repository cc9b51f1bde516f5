//! Makes a routine of each function, constant, derived attribute and rule of a schema.

use stepwright_slices::Order;

use super::bounds::{has_computed_index, is_computed, levels};
use super::condition::negate;
use super::expression::Lowering;
use super::names::QualifiedNames;
use super::statement::assign_elements_in_place;
use super::{
    Action, Node, Operation, Origin, Plan, Routine, RoutineId, Rule, RuleKind, Scope, Strategy,
    Test,
};
use crate::inspect::Speller;
use crate::ir::{
    Aggregate, AggregateKind, AttributeId, AttributeKind, Bound, Entity, EntityId, Formula,
    Function, GlobalRule, Schema, TypeId, TypeKind, Variable, WhereRule,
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
        let id = planner.formula(name, Origin::Constant, &constant.formula, constant.ty);
        planner.plan.routines[id as usize].strategy = Strategy::Constant;
    }
    for (id, entity) in (0..).zip(&schema.entities) {
        planner.entity(EntityId(id), entity);
    }
    for (id, ty) in (0..).zip(&schema.types) {
        if let Some(name) = &ty.name {
            let (id, scope) = (TypeId(id), Scope::Type(TypeId(id)));
            planner.first_indices(name, id);
            planner.bounds_rule(format!("{name}.bounds"), name, scope, id, Node::Variable(0));
            planner.where_rules(name, scope, &ty.where_rules);
        }
    }
    for rule in &schema.rules {
        planner.global_rule(rule);
    }
    let mut plan = planner.plan;
    plan.derivations.order();
    plan.computed_bounds.order();
    plan.checked_types = checked_types(schema, &plan.rules);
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
        self.first_indices(&name, attribute.ty);
        match &attribute.kind {
            AttributeKind::Derived(formula) => {
                let routine = self.formula(name, Origin::Derivation, formula, attribute.ty);
                self.plan.derivations.push((id, routine));
            }
            AttributeKind::Inverse {
                source,
                attribute: by,
            } => {
                let Some(cardinality) = self.cardinality(&name, attribute.ty) else {
                    return;
                };
                let source = &schema.entities[source.index()].name;
                let by = &schema.symbols[schema.attributes[by.index()].name.index()];
                let text = format!("{label} : {cardinality}{source} FOR {by}");
                self.rule(name, &text, scope, RuleKind::Inverse(id));
            }
            // A named type has a rule of its own for its bounds.
            AttributeKind::Explicit { .. } if schema.types[attribute.ty.index()].name.is_some() => {
            }
            AttributeKind::Explicit { .. } => {
                let read = Operation::Attribute(attribute.redeclares.unwrap_or(id));
                let value = Node::apply(read, [Node::Variable(0)]);
                self.bounds_rule(name, label, scope, attribute.ty, value);
            }
        }
    }

    /// The rule that `value` keeps those bounds of `ty` that are expressions, if it has any.
    fn bounds_rule(&mut self, name: String, label: &str, scope: Scope, ty: TypeId, value: Node) {
        if !levels(self.schema, ty).any(|(_, aggregate)| is_computed(aggregate)) {
            return;
        }
        let mut code = self.lowering(&[], true);
        let body = vec![verdict(code.out_of_bounds(ty, value))];
        let routine = self.add(name.clone(), Origin::Rule, code, body);
        let text = format!("the declared bounds of {label}");
        self.rule(name, &text, scope, RuleKind::Bounds(routine));
    }

    fn first_indices(&mut self, name: &str, ty: TypeId) {
        for (ty, array) in levels(self.schema, ty).filter(|(_, own)| has_computed_index(own)) {
            self.computed_bounds(name, ty, array);
        }
    }

    fn computed_bounds(&mut self, name: &str, ty: TypeId, aggregate: &Aggregate) {
        if self.plan.computed_bounds.iter().any(|(own, _)| *own == ty) {
            return;
        }
        let bounds = [("lower", &aggregate.lower), ("upper", &aggregate.upper)];
        let routines = bounds.map(|(side, bound)| {
            let code = self.lowering(&[], true);
            let body = vec![Action::Return(code.bound(bound))];
            self.add(format!("{name}.{side}"), Origin::Derivation, code, body)
        });
        self.plan.computed_bounds.push((ty, routines));
    }

    /// How an inverse attribute's type begins, unless any number of users will do.
    fn cardinality(&mut self, name: &str, ty: TypeId) -> Option<String> {
        let TypeKind::Aggregate(aggregate) = &self.schema.types[ty.index()].kind else {
            return Some(String::new());
        };
        if matches!(
            (&aggregate.lower, &aggregate.upper),
            (Bound::Fixed(..1), Bound::Open)
        ) {
            return None;
        }
        if is_computed(aggregate) {
            self.computed_bounds(name, ty, aggregate);
        }
        let kind = match aggregate.kind {
            AggregateKind::Bag => "BAG",
            _ => "SET",
        };
        let bounds = [&aggregate.lower, &aggregate.upper];
        let [lower, upper] = bounds.map(|bound| Speller(self.schema).bound(bound));
        Some(format!("{kind} [{lower}:{upper}] OF "))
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

fn verdict(violated: Test) -> Action {
    Action::Return(Node::Truth(negate(violated)))
}

/// The types whose values may have a rule to pass, themselves or in their elements.
fn checked_types(schema: &Schema, rules: &[Rule]) -> Vec<TypeId> {
    let mut checked = vec![false; schema.types.len()];
    for rule in rules {
        if let Scope::Type(ty) = rule.scope {
            checked[ty.index()] = true;
        }
    }
    // A SELECT also admits the types that are defined as one of its members.
    let mut has_checked_specialisation = checked.clone();
    let mut changed = true;
    while changed {
        changed = false;
        let mut raise = |flag: &mut bool, value: bool| {
            changed |= value && !*flag;
            *flag |= value;
        };
        for (index, ty) in schema.types.iter().enumerate() {
            let may_be_checked = |index: usize| checked[index] || has_checked_specialisation[index];
            let leads_to_rule = match &ty.kind {
                TypeKind::Defined(base) => checked[base.index()],
                TypeKind::Select(members) => members.iter().any(|m| may_be_checked(m.index())),
                TypeKind::Aggregate(aggregate) => checked[aggregate.element.index()],
                _ => false,
            };
            if let TypeKind::Defined(base) = ty.kind {
                let inherited = may_be_checked(index);
                raise(&mut has_checked_specialisation[base.index()], inherited);
            }
            raise(&mut checked[index], leads_to_rule);
        }
    }
    let ids = (0..).map(TypeId).zip(checked);
    ids.filter_map(|(id, checked)| checked.then_some(id))
        .collect()
}
