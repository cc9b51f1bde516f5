//! Writes the IR as EXPRESS, in one spelling whatever the source's layout.
//!
//! Two rules that differ only in case, remarks, brackets, the names of their variables, the
//! schema's own name or how a string is split come out the same, so they can be compared.

use crate::ir::{
    AggregateKind, Argument, AttributeId, AttributeKind, AttributeRef, Bound, EntityId, Expr,
    Operator, Place, Schema, Statement, Step, SubtypeExpr, SymbolId, TypeId, TypeKind, Width,
};

#[derive(Clone, Copy)]
pub struct Speller<'s>(pub &'s Schema);

fn joined<T>(items: &[T], separator: &str, spell: impl FnMut(&T) -> String) -> String {
    items.iter().map(spell).collect::<Vec<_>>().join(separator)
}

impl<'s> Speller<'s> {
    pub fn entity(self, id: EntityId) -> &'s str {
        &self.0.entities[id.index()].name
    }

    pub fn symbol(self, id: SymbolId) -> &'s str {
        &self.0.symbols[id.index()]
    }

    pub fn attribute(self, id: AttributeId) -> &'s str {
        self.symbol(self.0.attributes[id.index()].name)
    }

    /// `entity.attribute`.
    pub fn qualified(self, id: AttributeId) -> String {
        format!(
            "{}.{}",
            self.entity(self.0.attributes[id.index()].entity),
            self.attribute(id)
        )
    }

    /// What follows the colon in an attribute's declaration, without a formula.
    pub fn attribute_type(self, id: AttributeId) -> String {
        let attribute = &self.0.attributes[id.index()];
        let ty = self.ty(attribute.ty);
        match attribute.kind {
            AttributeKind::Explicit { optional: true } => format!("OPTIONAL {ty}"),
            AttributeKind::Inverse { attribute, .. } => {
                format!("{ty} FOR {}", self.attribute(attribute))
            }
            _ => ty,
        }
    }

    /// The name of a type, or its definition if it has none.
    pub fn ty(self, id: TypeId) -> String {
        let ty = &self.0.types[id.index()];
        ty.name.clone().unwrap_or_else(|| self.kind(&ty.kind))
    }

    /// A type's definition, without the members of a SELECT or an ENUMERATION.
    pub fn kind(self, kind: &TypeKind) -> String {
        let sized = |name: &str, width: &Option<Width>| match width {
            None => name.to_owned(),
            Some(Width { length, fixed }) => {
                format!("{name}({length}){}", if *fixed { " FIXED" } else { "" })
            }
        };
        match kind {
            TypeKind::String(width) => sized("STRING", width),
            TypeKind::Binary(width) => sized("BINARY", width),
            TypeKind::Entity(entity) => self.entity(*entity).to_owned(),
            TypeKind::Defined(ty) => self.ty(*ty),
            TypeKind::Enumeration(_) => "ENUMERATION".to_owned(),
            TypeKind::Select(_) => "SELECT".to_owned(),
            TypeKind::GenericEntity => "GENERIC_ENTITY".to_owned(),
            TypeKind::Aggregate(aggregate) => {
                let kind = match aggregate.kind {
                    AggregateKind::Any => "AGGREGATE".to_owned(),
                    kind => format!(
                        "{} [{}:{}]",
                        keyword(kind),
                        self.bound(&aggregate.lower),
                        self.bound(&aggregate.upper)
                    ),
                };
                let optional = if aggregate.optional { "OPTIONAL " } else { "" };
                let unique = if aggregate.unique { "UNIQUE " } else { "" };
                format!("{kind} OF {optional}{unique}{}", self.ty(aggregate.element))
            }
            simple => keyword(simple),
        }
    }

    /// The members of a SELECT or the items of an ENUMERATION.
    pub fn members(self, kind: &TypeKind) -> Vec<String> {
        match kind {
            TypeKind::Select(members) => members.iter().map(|member| self.ty(*member)).collect(),
            TypeKind::Enumeration(items) => items
                .iter()
                .map(|item| self.symbol(*item).to_owned())
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn bound(self, bound: &Bound) -> String {
        match bound {
            Bound::Fixed(value) => value.to_string(),
            Bound::Open => "?".to_owned(),
            Bound::Computed(expr) => self.expr(expr),
        }
    }

    /// The SUPERTYPE OF expressions and TOTAL_OVER lists of an entity.
    pub fn constraints(self, id: EntityId) -> Vec<String> {
        let entity = &self.0.entities[id.index()];
        let total_over = |list: &Vec<EntityId>| {
            format!(
                "TOTAL_OVER ({})",
                joined(list, ", ", |id| self.entity(*id).to_owned())
            )
        };
        let expressions = entity.constraints.iter().map(|expr| self.subtypes(expr));
        expressions
            .chain(entity.total_over.iter().map(total_over))
            .collect()
    }

    pub fn subtypes(self, expr: &SubtypeExpr) -> String {
        let operand = |part: &SubtypeExpr| match part {
            SubtypeExpr::And(_) | SubtypeExpr::AndOr(_) => format!("({})", self.subtypes(part)),
            _ => self.subtypes(part),
        };
        match expr {
            SubtypeExpr::Entity(entity) => self.entity(*entity).to_owned(),
            SubtypeExpr::OneOf(parts) => format!(
                "ONEOF ({})",
                joined(parts, ", ", |part| self.subtypes(part))
            ),
            SubtypeExpr::And(parts) => joined(parts, " AND ", operand),
            SubtypeExpr::AndOr(parts) => joined(parts, " ANDOR ", operand),
        }
    }

    fn reference(self, attribute: AttributeRef) -> &'s str {
        match attribute {
            AttributeRef::Declared(id) => self.attribute(id),
            AttributeRef::Named(symbol) => self.symbol(symbol),
        }
    }

    fn list(self, values: &[Expr]) -> String {
        joined(values, ", ", |value| self.expr(value))
    }

    pub fn expr(self, expr: &Expr) -> String {
        if let Some(text) = self.0.constant_string(expr) {
            let own_name = self.0.schemas[0].to_ascii_uppercase();
            return match text.strip_prefix(&own_name) {
                Some(rest) => format!("'SCHEMA{rest}'"),
                None => format!("'{text}'"),
            };
        }
        match expr {
            Expr::Indeterminate => "?".to_owned(),
            Expr::Integer(value) => value.to_string(),
            Expr::Real(value) => value.to_string(),
            Expr::Logical(value) => value.map_or("UNKNOWN".to_owned(), keyword),
            Expr::String(text) => format!("'{text}'"),
            Expr::Bits(bits) => format!("%{bits}"),
            Expr::Item(_, item) => self.symbol(*item).to_owned(),
            Expr::This => "SELF".to_owned(),
            Expr::Variable(id) => format!("v{}", id.0),
            Expr::Constant(id) => self.0.constants[id.index()].name.clone(),
            Expr::Extent(entity) => self.entity(*entity).to_owned(),
            Expr::Attribute(base, attribute) => match &**base {
                Expr::This => self.reference(*attribute).to_owned(),
                Expr::Group(this, _) if **this == Expr::This => {
                    self.reference(*attribute).to_owned()
                }
                base => format!("{}.{}", self.expr(base), self.reference(*attribute)),
            },
            Expr::Group(base, entity) => format!("{}\\{}", self.expr(base), self.entity(*entity)),
            Expr::Index(base, index) => format!("{}[{}]", self.expr(base), self.expr(index)),
            Expr::Slice(base, from, to) => {
                format!("{}[{}:{}]", self.expr(base), self.expr(from), self.expr(to))
            }
            Expr::Not(operand) => format!("NOT {}", self.expr(operand)),
            Expr::Negate(operand) => format!("-{}", self.expr(operand)),
            Expr::Binary(operator, left, right) => format!(
                "({} {} {})",
                self.expr(left),
                symbol(*operator),
                self.expr(right)
            ),
            Expr::Aggregate(elements) => {
                let element = |(value, count): &(Expr, Option<Expr>)| match count {
                    Some(count) => format!("{} : {}", self.expr(value), self.expr(count)),
                    None => self.expr(value),
                };
                format!("[{}]", joined(elements, ", ", element))
            }
            Expr::Query(id, source, condition) => format!(
                "QUERY(v{} <* {} | {})",
                id.0,
                self.expr(source),
                self.expr(condition)
            ),
            Expr::Builtin(builtin, arguments) => {
                format!("{}({})", keyword(builtin), self.list(arguments))
            }
            Expr::Call(id, arguments) => format!(
                "{}({})",
                self.0.functions[id.index()].name,
                self.list(arguments)
            ),
            Expr::Construct(entity, arguments) => {
                format!("{}({})", self.entity(*entity), self.list(arguments))
            }
            Expr::Convert(ty, value) => format!("{}({})", self.ty(*ty), self.expr(value)),
        }
    }

    fn place(self, place: &Place) -> String {
        let step = |step: &Step| match step {
            Step::Index(index) => format!("[{}]", self.expr(index)),
            Step::Attribute(attribute) => format!(".{}", self.reference(*attribute)),
        };
        format!("v{}{}", place.variable.0, joined(&place.path, "", step))
    }

    pub fn block(self, statements: &[Statement]) -> String {
        joined(statements, " ", |statement| self.statement(statement) + ";")
    }

    fn statement(self, statement: &Statement) -> String {
        let clause = |keyword: &str, expr: &Option<Expr>| {
            expr.as_ref().map_or(String::new(), |expr| {
                format!(" {keyword}{}", self.expr(expr))
            })
        };
        match statement {
            Statement::Assign(place, value) => {
                format!("{} := {}", self.place(place), self.expr(value))
            }
            Statement::If(condition, then, otherwise) => {
                format!(
                    "IF {} THEN {} ELSE {} END_IF",
                    self.expr(condition),
                    self.block(then),
                    self.block(otherwise)
                )
            }
            Statement::Case(selector, actions, otherwise) => {
                let actions = joined(actions, " ", |(labels, body)| {
                    format!("{} : BEGIN {} END;", self.list(labels), self.block(body))
                });
                format!(
                    "CASE {} OF {actions} OTHERWISE : BEGIN {} END; END_CASE",
                    self.expr(selector),
                    self.block(otherwise)
                )
            }
            Statement::Repeat(repeat) => {
                let counter = repeat.counter.as_ref().map_or(String::new(), |c| {
                    format!(
                        " v{} := {} TO {} BY {}",
                        c.variable.0,
                        self.expr(&c.from),
                        self.expr(&c.to),
                        self.expr(&c.step)
                    )
                });
                let conditions = clause("WHILE ", &repeat.while_condition)
                    + &clause("UNTIL ", &repeat.until_condition);
                format!(
                    "REPEAT{counter}{conditions}; {} END_REPEAT",
                    self.block(&repeat.body)
                )
            }
            Statement::Call(id, arguments) => {
                let argument = |argument: &Argument| match argument {
                    Argument::Value(value) => self.expr(value),
                    Argument::Reference(place) => self.place(place),
                };
                format!(
                    "{}({})",
                    self.0.functions[id.index()].name,
                    joined(arguments, ", ", argument)
                )
            }
            Statement::Insert(list, element, at) => format!(
                "INSERT({}, {}, {})",
                self.place(list),
                self.expr(element),
                self.expr(at)
            ),
            Statement::Remove(list, at) => {
                format!("REMOVE({}, {})", self.place(list), self.expr(at))
            }
            Statement::Return(value) => format!("RETURN{}", clause("", value)),
            Statement::Escape | Statement::Skip => keyword(statement),
        }
    }
}

/// The keyword that a variant is named for.
fn keyword(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_ascii_uppercase()
}

fn symbol(operator: Operator) -> String {
    let symbol = match operator {
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Divide => "/",
        Operator::Power => "**",
        Operator::Equal => "=",
        Operator::NotEqual => "<>",
        Operator::Less => "<",
        Operator::LessEqual => "<=",
        Operator::Greater => ">",
        Operator::GreaterEqual => ">=",
        Operator::Same => ":=:",
        Operator::NotSame => ":<>:",
        Operator::Combine => "||",
        word => return keyword(word),
    };
    symbol.to_owned()
}
