//! Evaluates a random schema word for word: no parser, no plan, no index and no short cut.

use stepwright_conformance::random::{
    Algorithm, Expr, Kind, Schema, Source, Statement, Type, TypeName,
};

use super::population::Instance;
use super::value::Value;

pub struct Plain<'p> {
    pub schema: &'p Schema,
    pub instances: &'p [Instance],
}

pub struct Scope {
    pub this: Value,
    pub variables: Vec<Value>,
}

enum Jump {
    Escape,
    Skip,
    Return(Value),
}

impl Scope {
    pub fn of(this: Value) -> Self {
        Self {
            this,
            variables: Vec::new(),
        }
    }
}

impl Plain<'_> {
    pub fn extent(&self, entity: usize) -> impl Iterator<Item = usize> {
        (0..self.instances.len()).filter(move |&own| self.instances[own].entities.contains(&entity))
    }

    /// Runs the statements of a function or rule, and gives what it returns.
    pub fn run(&self, algorithm: &Algorithm, scope: &mut Scope) -> Value {
        for (_, first) in &algorithm.locals {
            let value = self.value(first, scope);
            scope.variables.push(value);
        }
        match self.block(&algorithm.body, scope) {
            Err(Jump::Return(value)) => value,
            _ => Value::Unset,
        }
    }

    fn block(&self, statements: &[Statement], scope: &mut Scope) -> Result<(), Jump> {
        statements
            .iter()
            .try_for_each(|statement| self.statement(statement, scope))
    }

    fn statement(&self, statement: &Statement, scope: &mut Scope) -> Result<(), Jump> {
        let is_true = |test: &Expr, scope: &mut Scope| self.value(test, scope) == Value::TRUE;
        match statement {
            Statement::Assign(variable, value) => {
                scope.variables[*variable] = self.value(value, scope)
            }
            Statement::AssignFirst(list, value) => {
                let value = self.value(value, scope);
                if let Value::Aggregate(_, _, elements) = &mut scope.variables[*list] {
                    elements[0] = value;
                }
            }
            Statement::If(condition, then, _) if is_true(condition, scope) => {
                self.block(then, scope)?
            }
            Statement::If(_, _, otherwise) => self.block(otherwise, scope)?,
            Statement::Repeat(counter, last, proceed, stop, body) => {
                for round in 1..=self.value(last, scope).integer().unwrap_or(0) {
                    scope.variables.truncate(*counter);
                    scope.variables.push(Value::Integer(round));
                    if proceed.as_ref().is_some_and(|test| !is_true(test, scope)) {
                        break;
                    }
                    match self.block(body, scope) {
                        Ok(()) | Err(Jump::Skip) => {}
                        Err(Jump::Escape) => break,
                        returned => return returned,
                    }
                    if stop.as_ref().is_some_and(|test| is_true(test, scope)) {
                        break;
                    }
                }
                scope.variables.truncate(*counter);
            }
            Statement::Return(value) => return Err(Jump::Return(self.value(value, scope))),
            Statement::Escape => return Err(Jump::Escape),
            Statement::Skip => return Err(Jump::Skip),
        }
        Ok(())
    }

    pub fn value(&self, expr: &Expr, scope: &mut Scope) -> Value {
        let mut value = |expr: &Expr| self.value(expr, scope);
        match expr {
            Expr::Unset => Value::Unset,
            Expr::Integer(value) => Value::Integer(*value),
            Expr::Logical(value) => Value::logical(*value),
            Expr::Text(text) => Value::Text((*text).to_owned()),
            Expr::This => scope.this.clone(),
            Expr::Variable(variable) => scope.variables[*variable].clone(),
            Expr::Extent(entity) => {
                Value::aggregate(Kind::Set, self.extent(*entity).map(Value::Instance))
            }
            Expr::Attribute(base, attribute, _) => match value(base) {
                Value::Instance(owner) => self.attribute(owner, *attribute),
                _ => Value::Unset,
            },
            Expr::Index(parts) => match parts.each_ref().map(value) {
                [Value::Aggregate(_, first, all), Value::Integer(index)] if index >= first => all
                    .get((index - first) as usize)
                    .cloned()
                    .unwrap_or(Value::Unset),
                _ => Value::Unset,
            },
            Expr::Unary(operator, operand) => value(operand).unary(operator),
            Expr::Binary(operator, sides) => match sides.each_ref().map(value) {
                [Value::Instance(left), Value::Instance(right)] if *operator == "=" => self.equal(
                    &Value::Instance(left),
                    &Value::Instance(right),
                    &mut Vec::new(),
                ),
                [left, right] => left.binary(operator, right),
            },
            Expr::WithElement(operator, sides) => match sides.each_ref().map(value) {
                [_, Value::Unset] => Value::Unset,
                [whole, element] => whole.binary(operator, Value::aggregate(Kind::Bag, [element])),
            },
            Expr::Interval(parts) => match parts.each_ref().map(value) {
                [
                    Value::Integer(low),
                    Value::Integer(item),
                    Value::Integer(high),
                ] => Value::logical(Some(low <= item && item < high)),
                _ => Value::logical(None),
            },
            Expr::Initialiser(kind, elements) => {
                Value::aggregate(*kind, elements.iter().map(value))
            }
            Expr::Query(_, parts) => {
                let Value::Aggregate(kind, _, all) = value(&parts[0]) else {
                    return Value::Unset;
                };
                let selected = all.into_iter().filter(|element| {
                    scope.variables.push(element.clone());
                    let condition = self.value(&parts[1], scope);
                    scope.variables.pop();
                    condition == Value::TRUE
                });
                Value::aggregate(kind, selected)
            }
            Expr::Call(function, arguments) => {
                let variables = arguments.iter().map(value).collect();
                let mut scope = Scope {
                    this: Value::Unset,
                    variables,
                };
                self.run(&self.schema.functions[*function], &mut scope)
            }
            Expr::UsedIn(target, role) => {
                let target = value(target);
                let roles =
                    (0..self.schema.attributes.len()).filter(|own| role.is_none_or(|r| r == *own));
                let users = roles.flat_map(|role| {
                    let mut users = self.uses(&target, role);
                    users.dedup();
                    users
                });
                Value::aggregate(Kind::Bag, users)
            }
            Expr::HasType(subject, name) => {
                Value::logical(Some(self.has_type(&value(subject), *name)))
            }
            Expr::CountTypes(subject, names) => {
                let subject = value(subject);
                let held = (0..names.len()).filter(|&position| {
                    !names[..position].contains(&names[position])
                        && self.has_type(&subject, names[position])
                });
                Value::Integer(held.count() as i64)
            }
        }
    }

    pub fn attribute(&self, owner: usize, id: usize) -> Value {
        let attribute = &self.schema.attributes[id];
        let this = Value::Instance(owner);
        match (&attribute.source, &attribute.ty) {
            _ if !self.instances[owner].entities.contains(&attribute.entity) => Value::Unset,
            (Source::Derived(formula), _) => self.value(formula, &mut Scope::of(this)),
            (Source::Inverse(role), Type::Aggregate(kind, _)) => {
                Value::aggregate(*kind, self.uses(&this, *role))
            }
            _ => self.instances[owner].values[id].clone(),
        }
    }

    /// Each instance, as often as it holds `target` in a stored attribute.
    fn uses(&self, target: &Value, role: usize) -> Vec<Value> {
        let mut users = Vec::new();
        for (user, instance) in self.instances.iter().enumerate() {
            let held = match &instance.values[role] {
                Value::Aggregate(_, _, elements) => elements,
                other => std::slice::from_ref(other),
            };
            let uses = held
                .iter()
                .filter(|own| *own == target && *target != Value::Unset);
            users.extend(uses.map(|_| Value::Instance(user)));
        }
        users
    }

    fn has_type(&self, value: &Value, name: TypeName) -> bool {
        match (value, name) {
            (&Value::Instance(own), TypeName::Entity(entity)) => {
                self.instances[own].entities.contains(&entity)
            }
            (Value::Instance(_), TypeName::Select) => {
                self.has_type(value, TypeName::Entity(self.schema.selected))
            }
            (&Value::Typed(own, _), TypeName::Defined(ty)) => {
                self.schema.definitions(own).any(|base| base == ty)
            }
            (Value::Typed(..), TypeName::Select) => true,
            _ => false,
        }
    }

    /// Value equality. A pair of instances that is met again within itself counts as equal.
    fn equal(&self, left: &Value, right: &Value, begun: &mut Vec<(usize, usize)>) -> Value {
        let all = |results: Vec<Value>| {
            Value::Logical(results.iter().map(Value::rank).min().unwrap_or(2))
        };
        match (left, right) {
            (Value::Unset, _) | (_, Value::Unset) => Value::logical(None),
            (&Value::Instance(a), &Value::Instance(b)) if a == b || begun.contains(&(a, b)) => {
                Value::TRUE
            }
            (&Value::Instance(a), &Value::Instance(b)) => {
                let (ours, theirs) = (&self.instances[a], &self.instances[b]);
                if ours.entities != theirs.entities {
                    return Value::FALSE;
                }
                begun.push((a, b));
                let mut result = 2;
                for (id, attribute) in self.schema.attributes.iter().enumerate() {
                    if result > 0
                        && attribute.is_stored()
                        && ours.entities.contains(&attribute.entity)
                    {
                        result = result.min(
                            self.equal(&ours.values[id], &theirs.values[id], begun)
                                .rank(),
                        );
                    }
                }
                begun.pop();
                Value::Logical(result)
            }
            (Value::Aggregate(kind, first, ours), Value::Aggregate(_, other_first, theirs)) => {
                match kind {
                    _ if (first, ours.len()) != (other_first, theirs.len()) => Value::FALSE,
                    Kind::Array | Kind::List => all(ours
                        .iter()
                        .zip(theirs)
                        .map(|(a, b)| self.equal(a, b, begun))
                        .collect()),
                    Kind::Bag | Kind::Set => {
                        let mut unmatched: Vec<_> = theirs.iter().collect();
                        let best = |element| {
                            let ranks = unmatched
                                .iter()
                                .map(|other| self.equal(element, other, begun).rank());
                            let (position, rank) =
                                ranks.enumerate().max_by_key(|(_, rank)| *rank).unwrap();
                            if rank == 2 {
                                unmatched.remove(position);
                            }
                            Value::Logical(rank)
                        };
                        all(ours.iter().map(best).collect())
                    }
                }
            }
            _ => Value::logical(Some(
                left.order(right).is_some_and(std::cmp::Ordering::is_eq),
            )),
        }
    }
}
