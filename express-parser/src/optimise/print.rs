//! Writes planned code as EXPRESS, for explanations and fingerprints.

use super::{Action, Local, Node, Operation, Query, RoutineId, Test, TypeName};
use crate::ir::{AttributeId, Builtin, EntityId, Operator, SymbolId, TypeId};

/// The names behind the ids of a plan.
pub trait Names {
    /// An entity's name.
    fn entity(&self, id: EntityId) -> String;
    /// A defined type's name.
    fn defined_type(&self, id: TypeId) -> String;
    /// An attribute's name.
    fn attribute(&self, id: AttributeId) -> String;
    /// The text of a symbol.
    fn symbol(&self, id: SymbolId) -> String;
    /// A routine's name.
    fn routine(&self, id: RoutineId) -> String;
    /// A variable's name.
    fn variable(&self, id: Local) -> String;
    /// What to call the conversion to a type, if it is to be shown at all.
    fn conversion(&self, _: TypeId) -> Option<String> {
        None
    }
}

/// Writes planned code as EXPRESS. Type and role strings lose their schema's name.
pub struct Printer<'n>(pub &'n dyn Names);

impl Printer<'_> {
    /// An expression.
    pub fn node(&self, node: &Node) -> String {
        let names = self.0;
        match node {
            Node::Unset => "?".to_owned(),
            Node::Integer(value) => value.to_string(),
            Node::Real(value) => format!("{value:?}"),
            Node::Logical(value) => logical(*value).to_owned(),
            Node::Text(text) => format!("'{}'", text.replace('\'', "''")),
            Node::Bits(bits) => format!("%{bits}"),
            Node::Item(_, item) => names.symbol(*item),
            Node::Variable(variable) => names.variable(*variable),
            Node::Extent(entity) => names.entity(*entity),
            Node::Truth(test) => self.test(test),
            Node::And(sides) => self.infix(&sides[..], "AND"),
            Node::Or(sides) => self.infix(&sides[..], "OR"),
            Node::Apply(operation, operands) => self.operation(operation, operands),
            Node::Query(query) => self.query(query),
            Node::Count(query, _) => format!("SIZEOF({})", self.query(query)),
            Node::Call(routine, arguments) if arguments.is_empty() => names.routine(*routine),
            Node::Call(routine, arguments) => self.call(&names.routine(*routine), arguments),
        }
    }

    /// A test.
    pub fn test(&self, test: &Test) -> String {
        let joined = |parts: &[Test], word| {
            let shown = parts.iter().filter(|part| !part.is_for_offenders());
            match &shown.map(|part| self.test(part)).collect::<Vec<_>>()[..] {
                [only] => only.clone(),
                parts => format!("({})", parts.join(&format!(") {word} ("))),
            }
        };
        match test {
            Test::Fixed(value) => logical(Some(*value)).to_owned(),
            Test::Is(node, true) => self.node(node),
            Test::Is(node, false) => format!("NOT ({})", self.node(node)),
            Test::Exists(node) => format!("EXISTS({})", self.node(node)),
            Test::Has(node, name) => {
                format!("{} IN TYPEOF({})", self.type_name(*name), self.node(node))
            }
            Test::Not(inner) => format!("NOT ({})", self.test(inner)),
            Test::All(parts) => joined(parts, "AND"),
            Test::Any(parts) => joined(parts, "OR"),
            Test::ByPrecedent(_, inner) => self.test(inner),
            Test::Offends(_) => logical(Some(true)).to_owned(),
        }
    }

    pub(super) fn actions(&self, actions: &[Action]) -> String {
        actions.iter().map(|a| self.action(a) + "; ").collect()
    }

    fn action(&self, action: &Action) -> String {
        match action {
            Action::Assign(variable, value) => {
                format!("{} := {}", self.0.variable(*variable), self.node(value))
            }
            Action::Branch(arms, otherwise) => {
                let arm = |(test, body): &(Test, Vec<Action>)| {
                    format!("IF {} THEN {}ELSE ", self.test(test), self.actions(body))
                };
                arms.iter().map(arm).collect::<String>() + &self.actions(otherwise) + "END_IF"
            }
            Action::Loop(repeat) => {
                let mut text = "REPEAT".to_owned();
                if let Some((variable, range)) = &repeat.counter {
                    text += &format!(" {} := {}", self.0.variable(*variable), self.list(range));
                }
                for (word, test) in [("WHILE", &repeat.proceed), ("UNTIL", &repeat.stop)] {
                    if let Some(test) = test {
                        text += &format!(" {word} {}", self.test(test));
                    }
                }
                format!("{text}; {}END_REPEAT", self.actions(&repeat.body))
            }
            Action::Invoke(routine, arguments, _) => {
                self.call(&self.0.routine(*routine), arguments)
            }
            Action::Return(value) => format!("RETURN({})", self.node(value)),
            Action::Escape => "ESCAPE".to_owned(),
            Action::Skip => "SKIP".to_owned(),
        }
    }

    fn operation(&self, operation: &Operation, operands: &[Node]) -> String {
        let names = self.0;
        let operand = |position: usize| self.operand(&operands[position]);
        let inner = |position: usize| self.node(&operands[position]);
        match operation {
            Operation::Binary(operator) => self.infix(operands, symbol(*operator)),
            Operation::Builtin(builtin) => self.call(&builtin_name(*builtin), operands),
            Operation::Not => format!("NOT {}", operand(0)),
            Operation::Negate => format!("-{}", operand(0)),
            Operation::Attribute(id) => format!("{}.{}", operand(0), names.attribute(*id)),
            Operation::Named(name) => format!("{}.{}", operand(0), names.symbol(*name)),
            Operation::Group(entity) | Operation::Partial(entity) => {
                format!("{}\\{}", operand(0), names.entity(*entity))
            }
            Operation::Index => format!("{}[{}]", operand(0), inner(1)),
            Operation::Slice => format!("{}[{}:{}]", operand(0), inner(1), inner(2)),
            Operation::Aggregate => format!("[{}]", self.list(operands)),
            Operation::Repeat => format!("{} + [{}:{}]", operand(0), inner(1), inner(2)),
            Operation::Construct(entity) => self.call(&names.entity(*entity), operands),
            Operation::Convert(ty) => match names.conversion(*ty) {
                Some(name) => self.call(&name, operands),
                None => operand(0),
            },
            Operation::CountTypes(types) => {
                let types: Vec<_> = types.iter().map(|name| self.type_name(*name)).collect();
                format!("SIZEOF([{}] * TYPEOF({}))", types.join(", "), inner(0))
            }
            Operation::CountDistinct(to_set) => {
                format!("SIZEOF({})", self.call(&names.routine(*to_set), operands))
            }
            Operation::Users => format!("USEDIN({}, '')", inner(0)),
            Operation::UsedIn(entity, id) => {
                let role = format!("{}.{}", names.entity(*entity), names.attribute(*id));
                format!("USEDIN({}, '{}')", inner(0), role.to_ascii_uppercase())
            }
            Operation::Referrers(entity, _) | Operation::Contexts(entity) => names.entity(*entity),
            other => self.call(&format!("{other:?}"), operands),
        }
    }

    fn query(&self, query: &Query) -> String {
        let variable = self.0.variable(query.variable);
        let (source, test) = (self.node(&query.source), self.test(&query.test));
        format!("QUERY({variable} <* {source} | {test})")
    }

    /// A name in TYPEOF, as a string literal.
    pub fn type_name(&self, name: TypeName) -> String {
        let name = match name {
            TypeName::Entity(entity) => self.0.entity(entity),
            TypeName::Type(ty) => self.0.defined_type(ty),
        };
        format!("'{}'", name.to_ascii_uppercase())
    }

    fn operand(&self, node: &Node) -> String {
        match node {
            Node::Truth(Test::Exists(_)) => self.node(node),
            Node::Truth(_) | Node::And(_) | Node::Or(_) | Node::Apply(Operation::Binary(_), _) => {
                format!("({})", self.node(node))
            }
            _ => self.node(node),
        }
    }

    fn infix(&self, sides: &[Node], symbol: &str) -> String {
        let (left, right) = (self.operand(&sides[0]), self.operand(&sides[1]));
        format!("{left} {symbol} {right}")
    }

    fn call(&self, name: &str, arguments: &[Node]) -> String {
        format!("{name}({})", self.list(arguments))
    }

    fn list(&self, nodes: &[Node]) -> String {
        let texts: Vec<_> = nodes.iter().map(|node| self.node(node)).collect();
        texts.join(", ")
    }
}

fn logical(value: Option<bool>) -> &'static str {
    match value {
        Some(true) => "TRUE",
        Some(false) => "FALSE",
        None => "UNKNOWN",
    }
}

fn builtin_name(builtin: Builtin) -> String {
    match builtin {
        Builtin::ValueIn => "VALUE_IN".to_owned(),
        Builtin::ValueUnique => "VALUE_UNIQUE".to_owned(),
        other => format!("{other:?}").to_ascii_uppercase(),
    }
}

fn symbol(operator: Operator) -> &'static str {
    match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Div => "DIV",
        Operator::Mod => "MOD",
        Operator::Power => "**",
        Operator::And | Operator::Interval => "AND",
        Operator::Or => "OR",
        Operator::Xor => "XOR",
        Operator::Equal => "=",
        Operator::NotEqual => "<>",
        Operator::Less => "<",
        Operator::LessEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterEqual => ">=",
        Operator::Same => ":=:",
        Operator::NotSame => ":<>:",
        Operator::In => "IN",
        Operator::Like => "LIKE",
        Operator::Combine => "||",
    }
}
