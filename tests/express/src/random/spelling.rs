//! Writes a random schema as EXPRESS.

use super::{Algorithm, Attribute, Expr, Kind, Schema, Source, Statement, Type, TypeName};

fn joined<T>(
    items: impl IntoIterator<Item = T>,
    separator: &str,
    spell: impl FnMut(T) -> String,
) -> String {
    items
        .into_iter()
        .map(spell)
        .collect::<Vec<_>>()
        .join(separator)
}

/// A keyword and its lines, or nothing if there are no lines.
fn section(keyword: &str, lines: String) -> String {
    if lines.is_empty() {
        lines
    } else {
        format!("{keyword}\n{lines}")
    }
}

fn type_text(ty: &Type, bound: Option<usize>) -> String {
    match ty {
        Type::Integer => "INTEGER".to_owned(),
        Type::Logical => "LOGICAL".to_owned(),
        Type::Text => "STRING".to_owned(),
        Type::Entity(entity) => format!("e{entity}"),
        Type::Select => "choice".to_owned(),
        Type::Aggregate(kind, element) => {
            let bounds = match (kind, bound) {
                (Kind::Array, Some(first)) => format!("[a{first} : a{first} + 1]"),
                (Kind::Array, None) => "[0 : 1]".to_owned(),
                (_, Some(most)) => format!("[0 : a{most}]"),
                (_, None) => String::new(),
            };
            format!("{kind:?} {bounds} OF {}", type_text(element, None))
        }
    }
}

impl Schema {
    /// The whole schema.
    pub fn text(&self) -> String {
        let types = joined(self.types.iter().enumerate(), "", |(id, ty)| {
            let base = ty
                .base
                .map_or("INTEGER".to_owned(), |base| format!("t{base}"));
            format!(
                "TYPE t{id} = {base};\n{}END_TYPE;\n",
                self.clauses(&ty.clauses)
            )
        });
        let entities = joined(0..self.entities.len(), "", |id| self.entity(id));
        let algorithms = [&self.functions, &self.rules].map(|all| {
            joined(all.iter().enumerate(), "", |(id, own)| {
                self.algorithm(id, own)
            })
        });
        format!(
            "SCHEMA {};\n{types}TYPE inner = SELECT (t0); END_TYPE;\n\
             TYPE choice = SELECT (inner, e{}); END_TYPE;\n{entities}{}END_SCHEMA;\n",
            self.name,
            self.selected,
            algorithms.concat()
        )
    }

    fn clauses(&self, clauses: &[Expr]) -> String {
        let line = |(id, clause)| format!("  w{id} : {};\n", self.expr(clause));
        section("WHERE", joined(clauses.iter().enumerate(), "", line))
    }

    fn entity(&self, id: usize) -> String {
        let entity = &self.entities[id];
        let mut sections = [const { String::new() }; 3];
        for (own, attribute) in self
            .attributes
            .iter()
            .enumerate()
            .filter(|(_, a)| a.entity == id)
        {
            let Attribute {
                ty, bound, source, ..
            } = attribute;
            let ty = type_text(ty, *bound);
            let (section, declared) = match source {
                Source::Required => (0, ty),
                Source::Optional => (0, format!("OPTIONAL {ty}")),
                Source::Derived(formula) => (1, format!("{ty} := {}", self.expr(formula))),
                Source::Inverse(role) => (2, format!("{ty} FOR a{role}")),
            };
            sections[section] += &format!("  a{own} : {declared};\n");
        }
        let [stored, derived, inverse] = sections;
        let redeclared = joined(&entity.redeclared, "", |&(attribute, ty)| {
            format!(
                "  SELF\\e{}.a{attribute} : t{ty};\n",
                self.attributes[attribute].entity
            )
        });
        let key = joined(&entity.key, ", ", |attribute| format!("a{attribute}"));
        let parts = [
            joined(entity.supertype, "", |supertype| {
                format!(" SUBTYPE OF (e{supertype})")
            }),
            format!(";\n{stored}{redeclared}"),
            section("DERIVE", derived),
            section("INVERSE", inverse),
            joined((!key.is_empty()).then_some(key), "", |key| {
                format!("UNIQUE\n  key : {key};\n")
            }),
            self.clauses(&entity.clauses),
        ];
        format!("ENTITY e{id}{}END_ENTITY;\n", parts.concat())
    }

    fn algorithm(&self, id: usize, algorithm: &Algorithm) -> String {
        let Algorithm {
            parameters, locals, ..
        } = algorithm;
        let declared = |variable: usize, ty| format!("v{variable} : {}", type_text(ty, None));
        let locals = joined(
            (parameters.len()..).zip(locals),
            "",
            |(variable, (ty, first))| {
                format!("  {} := {};\n", declared(variable, ty), self.expr(first))
            },
        );
        let body = format!("LOCAL\n{locals}END_LOCAL;\n{}", self.block(&algorithm.body));
        let Some(result) = &algorithm.result else {
            let extents = joined(0..self.entities.len(), ", ", |entity| format!("e{entity}"));
            let clauses = self.clauses(&algorithm.clauses);
            return format!("RULE g{id} FOR ({extents});\n{body}{clauses}END_RULE;\n");
        };
        let parameters = joined(parameters.iter().enumerate(), "; ", |(v, ty)| {
            declared(v, ty)
        });
        let result = type_text(result, None);
        format!("FUNCTION f{id}({parameters}) : {result};\n{body}END_FUNCTION;\n")
    }

    fn block(&self, statements: &[Statement]) -> String {
        joined(statements, "", |statement| {
            self.statement(statement) + ";\n"
        })
    }

    fn statement(&self, statement: &Statement) -> String {
        match statement {
            Statement::Assign(variable, value) => format!("v{variable} := {}", self.expr(value)),
            Statement::AssignFirst(list, value) => format!("v{list}[1] := {}", self.expr(value)),
            Statement::If(condition, then, otherwise) => {
                let otherwise = section("ELSE", self.block(otherwise));
                format!(
                    "IF {} THEN\n{}{otherwise}END_IF",
                    self.expr(condition),
                    self.block(then)
                )
            }
            Statement::Repeat(counter, last, proceed, stop, body) => {
                let proceed = joined(proceed, "", |test| format!(" WHILE {}", self.expr(test)));
                let stop = joined(stop, "", |test| format!(" UNTIL {}", self.expr(test)));
                let (last, body) = (self.expr(last), self.block(body));
                format!("REPEAT v{counter} := 1 TO {last}{proceed}{stop};\n{body}END_REPEAT")
            }
            Statement::Return(value) => format!("RETURN ({})", self.expr(value)),
            Statement::Escape => "ESCAPE".to_owned(),
            Statement::Skip => "SKIP".to_owned(),
        }
    }

    fn type_name(&self, name: TypeName) -> String {
        match name {
            TypeName::Entity(entity) => format!("'{}.E{entity}'", self.name),
            TypeName::Defined(ty) => format!("'{}.T{ty}'", self.name),
            TypeName::Select => format!("'{}.CHOICE'", self.name),
        }
    }

    fn expr(&self, expr: &Expr) -> String {
        let list = |operands: &[Expr]| joined(operands, ", ", |operand| self.expr(operand));
        let owner = |attribute: usize| self.attributes[attribute].entity;
        match expr {
            Expr::Unset => "?".to_owned(),
            Expr::Integer(value) => value.to_string(),
            Expr::Logical(Some(value)) => value.to_string(),
            Expr::Logical(None) => "UNKNOWN".to_owned(),
            Expr::Text(text) => format!("'{text}'"),
            Expr::This => "SELF".to_owned(),
            Expr::Variable(variable) => format!("v{variable}"),
            Expr::Extent(entity) => format!("e{entity}"),
            Expr::Attribute(base, id, true) => {
                format!("{}\\e{}.a{id}", self.expr(base), owner(*id))
            }
            Expr::Attribute(base, id, false) => format!("{}.a{id}", self.expr(base)),
            Expr::Index(parts) => format!("{}[{}]", self.expr(&parts[0]), self.expr(&parts[1])),
            Expr::Unary(operator, operand) => format!("({operator}({}))", self.expr(operand)),
            Expr::Binary("NVL", sides) => format!("NVL({})", list(&**sides)),
            Expr::Binary(operator, sides) | Expr::WithElement(operator, sides) => {
                format!(
                    "({} {operator} {})",
                    self.expr(&sides[0]),
                    self.expr(&sides[1])
                )
            }
            Expr::Interval(parts) => {
                let [low, item, high] = parts.each_ref().map(|part| self.expr(part));
                format!("{{{low} <= {item} < {high}}}")
            }
            Expr::Initialiser(_, elements) => format!("[{}]", list(elements)),
            Expr::Query(variable, parts) => {
                let [source, condition] = parts.each_ref().map(|part| self.expr(part));
                format!("QUERY(v{variable} <* {source} | {condition})")
            }
            Expr::Call(function, arguments) => format!("f{function}({})", list(arguments)),
            Expr::UsedIn(target, role) => {
                let role = joined(*role, "", |id| {
                    format!("{}.E{}.A{id}", self.name, owner(id))
                });
                format!("USEDIN({}, '{role}')", self.expr(target))
            }
            Expr::HasType(value, name) => {
                format!(
                    "({} IN TYPEOF({}))",
                    self.type_name(*name),
                    self.expr(value)
                )
            }
            Expr::CountTypes(value, names) => {
                let names = joined(names, ", ", |name| self.type_name(*name));
                format!("SIZEOF([{names}] * TYPEOF({}))", self.expr(value))
            }
        }
    }
}
