//! Lowers expressions: folds strings, and turns TYPEOF, USEDIN and SIZEOF idioms into operations.

use super::condition::{join, negate};
use super::names::{Meaning, QualifiedNames};
use super::{Local, Node, Operation, Query, RoutineId, Test, TypeName};
use crate::ir::{
    Aggregate, AggregateKind, AttributeRef, Builtin, ConstantId, Expr, Operator, Schema, TypeId,
    TypeKind, Variable, VariableId,
};

/// Constants may be defined by each other, in a cycle too.
const CONSTANT_DEPTH: u32 = 16;

/// Lowers the code of one routine.
pub(super) struct Lowering<'s> {
    pub(super) schema: &'s Schema,
    pub(super) names: &'s QualifiedNames<'s>,
    pub(super) declared: &'s [Variable],
    /// Whether SELF is the first variable, before the declared ones.
    pub(super) has_self: bool,
    pub(super) result: Option<TypeId>,
    /// The names of all variables, temporary ones too.
    pub(super) variables: Vec<String>,
}

impl<'s> Lowering<'s> {
    pub(super) fn local(&self, variable: VariableId) -> Local {
        variable.0 + u32::from(self.has_self)
    }

    pub(super) fn value(&self, expr: &Expr) -> Node {
        match expr {
            Expr::Indeterminate => Node::Unset,
            Expr::Integer(value) => Node::Integer(*value),
            Expr::Real(value) => Node::Real(*value),
            Expr::Logical(value) => Node::Logical(*value),
            Expr::String(text) => Node::Text(text.clone()),
            Expr::Bits(bits) => Node::Bits(bits.clone()),
            Expr::Item(ty, item) => Node::Item(*ty, *item),
            Expr::This if self.has_self => Node::Variable(0),
            Expr::This => Node::Unset,
            Expr::Variable(variable) => Node::Variable(self.local(*variable)),
            Expr::Constant(constant) => self.constant(*constant),
            Expr::Extent(entity) => Node::Extent(*entity),
            Expr::Attribute(base, attribute) => self.attribute(base, *attribute),
            Expr::Group(base, entity) => self.apply(Operation::Group(*entity), [base]),
            Expr::Index(base, index) => self.apply(Operation::Index, [base, index]),
            Expr::Slice(base, from, to) => self.apply(Operation::Slice, [base, from, to]),
            Expr::Not(inner) => match self.value(inner) {
                Node::Truth(test) => Node::Truth(negate(test)),
                node => Node::apply(Operation::Not, [node]),
            },
            Expr::Negate(inner) => match self.value(inner) {
                Node::Integer(value) if value > i64::MIN => Node::Integer(-value),
                Node::Real(value) => Node::Real(-value),
                node => Node::apply(Operation::Negate, [node]),
            },
            Expr::Binary(operator, left, right) => self.binary(*operator, left, right),
            Expr::Aggregate(elements) => self.initialiser(elements),
            Expr::Query(variable, source, condition) => Node::Query(Box::new(Query {
                variable: self.local(*variable),
                source: self.value(source),
                test: self.test(condition, true),
            })),
            Expr::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            Expr::Call(function, arguments) => {
                let count = self.schema.functions[function.index()].parameters;
                Node::Call(function.0, self.arguments(arguments, count as usize))
            }
            Expr::Construct(entity, arguments) => Node::Apply(
                Operation::Construct(*entity),
                self.arguments(arguments, arguments.len()),
            ),
            Expr::Convert(ty, inner) => self.convert(*ty, self.value(inner)),
        }
    }

    fn apply<const N: usize>(&self, operation: Operation, operands: [&Expr; N]) -> Node {
        Node::apply(operation, operands.map(|operand| self.value(operand)))
    }

    /// Exactly `count` arguments: a defective call that leaves some out passes `?`.
    fn arguments(&self, arguments: &[Expr], count: usize) -> Vec<Node> {
        let mut nodes: Vec<_> = arguments.iter().map(|a| self.value(a)).collect();
        nodes.resize(count, Node::Unset);
        nodes
    }

    fn constant(&self, constant: ConstantId) -> Node {
        match self.text(&Expr::Constant(constant), 0) {
            Some(text) => Node::Text(text),
            None => Node::Call(
                self.schema.functions.len() as RoutineId + constant.0,
                Vec::new(),
            ),
        }
    }

    fn attribute(&self, base: &Expr, attribute: AttributeRef) -> Node {
        match (attribute, base) {
            // Only instances of the declaring entity have the attribute at all.
            (AttributeRef::Declared(id), Expr::Group(inner, entity))
                if self.schema.attributes[id.index()].entity == *entity =>
            {
                self.apply(Operation::Attribute(id), [inner])
            }
            (AttributeRef::Declared(id), _) => self.apply(Operation::Attribute(id), [base]),
            (AttributeRef::Named(name), _) => self.apply(Operation::Named(name), [base]),
        }
    }

    fn initialiser(&self, elements: &[(Expr, Option<Expr>)]) -> Node {
        let plain = elements.iter().take_while(|(_, n)| n.is_none()).count();
        let (first, rest) = elements.split_at(plain);
        let first = first.iter().map(|(element, _)| self.value(element));
        let start = Node::Apply(Operation::Aggregate, first.collect());
        rest.iter().fold(start, |so_far, (element, times)| {
            let times = times.as_ref().map_or(Node::Integer(1), |n| self.value(n));
            Node::apply(Operation::Repeat, [so_far, self.value(element), times])
        })
    }

    fn binary(&self, operator: Operator, left: &Expr, right: &Expr) -> Node {
        use Operator::*;
        if operator == In
            && let Some(test) = self.type_test(left, right)
        {
            return Node::Truth(test);
        }
        let both_groups = matches!((left, right), (Expr::Group(..), Expr::Group(..)));
        let partial = operator == Combine || (both_groups && matches!(operator, Equal | NotEqual));
        let sides = [left, right].map(|side| match side {
            Expr::Group(base, entity) if partial => self.apply(Operation::Partial(*entity), [base]),
            _ => self.value(side),
        });
        match (operator, sides) {
            (Add, [Node::Text(left), Node::Text(right)]) => Node::Text(left + &right),
            (And | Or, [Node::Truth(left), Node::Truth(right)]) => {
                Node::Truth(join([left, right], operator == And))
            }
            (And, sides) => Node::And(Box::new(sides)),
            (Or, sides) => Node::Or(Box::new(sides)),
            (Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual, mut sides) => {
                // A count that is only compared with n need not go past n + 1.
                if let [Node::Count(_, limit), Node::Integer(n)]
                | [Node::Integer(n), Node::Count(_, limit)] = &mut sides
                {
                    *limit = u32::try_from(*n).ok().and_then(|n| n.checked_add(1));
                }
                Node::apply(Operation::Binary(operator), sides)
            }
            (_, sides) => Node::apply(Operation::Binary(operator), sides),
        }
    }

    fn builtin(&self, builtin: Builtin, arguments: &[Expr]) -> Node {
        match (builtin, arguments) {
            (Builtin::Exists, [value]) => Node::Truth(Test::Exists(Box::new(self.value(value)))),
            (Builtin::Sizeof, [aggregate]) => {
                self.count_types(aggregate)
                    .unwrap_or_else(|| match self.value(aggregate) {
                        Node::Query(query) => Node::Count(query, None),
                        node => Node::apply(Operation::Builtin(builtin), [node]),
                    })
            }
            (Builtin::Usedin, [target, role]) if let Some(role) = self.text(role, 0) => {
                match self.names.role(&role) {
                    Some((entity, id)) => self.apply(Operation::UsedIn(entity, id), [target]),
                    None if role.is_empty() => self.apply(Operation::Users, [target]),
                    None => Node::apply(
                        Operation::Builtin(builtin),
                        [self.value(target), Node::Text(role)],
                    ),
                }
            }
            _ => {
                use Builtin::*;
                let binary = matches!(builtin, Atan | Format | Nvl | Usedin | ValueIn);
                let arguments = self.arguments(arguments, 1 + usize::from(binary));
                Node::Apply(Operation::Builtin(builtin), arguments)
            }
        }
    }

    /// `'S.X' IN TYPEOF(value)`.
    fn type_test(&self, name: &Expr, types: &Expr) -> Option<Test> {
        let value = typeof_argument(types)?;
        match self.names.meaning(&self.text(name, 0)?) {
            Meaning::Declared(name) => Some(Test::Has(Box::new(self.value(value)), name)),
            Meaning::Nothing => Some(Test::Fixed(false)),
            Meaning::Simple => None,
        }
    }

    /// The size of `['S.X', ...] * TYPEOF(value)`, in either order.
    fn count_types(&self, product: &Expr) -> Option<Node> {
        let Expr::Binary(Operator::Multiply, left, right) = product else {
            return None;
        };
        let (value, mut list) = match typeof_argument(left) {
            Some(value) => (value, &**right),
            None => (typeof_argument(right)?, &**left),
        };
        if let Expr::Constant(constant) = list {
            list = &self.schema.constants[constant.index()].formula.expr;
        }
        let Expr::Aggregate(elements) = list else {
            return None;
        };
        let mut names: Vec<TypeName> = Vec::new();
        for (element, times) in elements {
            match self.names.meaning(&self.text(element, 0)?) {
                Meaning::Simple => return None,
                _ if times.is_some() => return None,
                Meaning::Declared(name) if !names.contains(&name) => names.push(name),
                _ => {}
            }
        }
        Some(self.apply(Operation::CountTypes(names), [value]))
    }

    /// The value of a string expression that is known when the schema is compiled.
    fn text(&self, expr: &Expr, depth: u32) -> Option<String> {
        match expr {
            Expr::String(text) => Some(text.clone()),
            Expr::Binary(Operator::Add, left, right) => {
                Some(self.text(left, depth)? + &self.text(right, depth)?)
            }
            Expr::Constant(constant) if depth < CONSTANT_DEPTH => {
                let constant = &self.schema.constants[constant.index()];
                // A value of a defined type must keep that type for TYPEOF.
                let is_plain = self.schema.types[constant.ty.index()].name.is_none();
                self.text(is_plain.then_some(&constant.formula.expr)?, depth + 4)
            }
            _ => None,
        }
    }

    /// Gives a value the form of the type that it is assigned to, where that type has one.
    pub(super) fn convert(&self, ty: TypeId, value: Node) -> Node {
        let is_named = self.schema.types[ty.index()].name.is_some();
        let converted = |value| Node::apply(Operation::Convert(ty), [value]);
        match underlying(self.schema, ty) {
            _ if value == Node::Unset => value,
            TypeKind::Aggregate(aggregate) if aggregate.kind == AggregateKind::Any => value,
            TypeKind::Aggregate(_) => self.rebased(ty, converted(value)),
            TypeKind::Entity(_) | TypeKind::Select(_) => value,
            _ if is_named => converted(value),
            _ => value,
        }
    }

    pub(super) fn aggregate(&self, ty: TypeId) -> Option<&'s Aggregate> {
        match underlying(self.schema, ty) {
            TypeKind::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }
}

fn underlying(schema: &Schema, mut ty: TypeId) -> &TypeKind {
    while let TypeKind::Defined(base) = schema.types[ty.index()].kind {
        ty = base;
    }
    &schema.types[ty.index()].kind
}

fn typeof_argument(expr: &Expr) -> Option<&Expr> {
    match expr {
        Expr::Builtin(Builtin::Typeof, arguments) => arguments.first(),
        _ => None,
    }
}
