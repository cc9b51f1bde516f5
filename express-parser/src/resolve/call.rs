//! Calls of functions and procedures, entity constructors and conversions.

use super::body::Body;
use super::expression::Typed;
use super::scope::Item;
use crate::diagnostic::Code;
use crate::ir::{
    AggregateKind, Argument, Builtin, EntityId, Expr, FunctionId, Statement, TypeId, TypeKind,
};
use crate::syntax::ast::{self, Name};

impl<'a> Body<'_, 'a> {
    pub fn call(&mut self, name: &'a Name, arguments: &'a [ast::Expr]) -> Typed {
        let declared = self.resolver.declared;
        let (found, builtin) = (declared.lookup(self.scope, &name.text), builtin(&name.text));
        if builtin.is_none() || matches!(found, Some(Item::Function(_))) {
            self.resolver.mentioned(self.scope, name);
        }
        match (found, builtin) {
            (Some(Item::Function(id)), _)
                if declared.functions[id.index()].ast.result.is_some() =>
            {
                let arguments = self
                    .arguments(id, name, arguments)
                    .into_iter()
                    .map(|argument| match argument {
                        Argument::Value(value) => value,
                        Argument::Reference(_) => {
                            unreachable!("only procedures have VAR parameters")
                        }
                    });
                let expr = Expr::Call(id, arguments.collect());
                let result = self.resolver.schema.functions[id.index()]
                    .result
                    .expect("it is a function");
                (expr, self.resolver.portable(result))
            }
            (_, Some((builtin, count))) => self.builtin_call(builtin, count, name, arguments),
            (Some(Item::Entity(entity)), _) => self.construct(entity, name, arguments),
            (Some(Item::Type(ty)), _) => {
                self.check_count(name, 1, arguments);
                let value = arguments
                    .first()
                    .map_or(Expr::Indeterminate, |value| self.value_for(value, ty));
                (Expr::Convert(ty, Box::new(value)), ty)
            }
            (None, None) => match self.resolver.partial_entity(self.scope, name) {
                Some(entity) => self.construct(entity, name, arguments),
                None => self.indeterminate(),
            },
            (found, None) => {
                self.resolver
                    .unresolved(name, found, "a function or an entity");
                self.indeterminate()
            }
        }
    }

    fn check_count(&mut self, name: &Name, wanted: usize, arguments: &[ast::Expr]) {
        if arguments.len() != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            let message = format!(
                "`{}` takes {wanted} argument{plural}, not {}",
                name.text,
                arguments.len()
            );
            self.warn(Code::ArgumentCount, name.at, message);
        }
    }

    /// One argument for each parameter, `?` where the call has too few, then the captures.
    fn arguments(
        &mut self,
        id: FunctionId,
        name: &Name,
        written: &'a [ast::Expr],
    ) -> Vec<Argument> {
        let parameters = &self.resolver.declared.functions[id.index()].ast.parameters;
        self.check_count(name, parameters.len(), written);
        let mut arguments = Vec::new();
        for (position, parameter) in parameters.iter().enumerate() {
            let ty = self.resolver.schema.functions[id.index()].variables[position].ty;
            let value = written
                .get(position)
                .map_or(Expr::Indeterminate, |value| self.value_for(value, ty));
            let at = written.get(position).map_or(name.at, |value| value.at);
            arguments.extend(match parameter.by_reference {
                true => self.required_place(at, value).map(Argument::Reference),
                false => Some(Argument::Value(value)),
            });
        }
        for capture in self.resolver.captures[id.index()].clone() {
            let value = self
                .reach(capture.outer)
                .map_or(Expr::Indeterminate, Expr::Variable);
            arguments.extend(match capture.assigned {
                true => self.required_place(name.at, value).map(Argument::Reference),
                false => Some(Argument::Value(value)),
            });
        }
        arguments
    }

    fn construct(&mut self, entity: EntityId, name: &Name, arguments: &'a [ast::Expr]) -> Typed {
        let own = self.constructor_parameters(entity);
        let ancestors = &self.resolver.ancestors[entity.index()];
        // Some schemas pass the inherited attributes too.
        let all: usize = ancestors
            .iter()
            .map(|ancestor| self.constructor_parameters(*ancestor).len())
            .sum();
        if arguments.len() != all {
            self.check_count(name, own.len(), arguments);
        }
        let values = if arguments.len() == own.len() {
            arguments
                .iter()
                .zip(own)
                .map(|(value, ty)| self.value_for(value, ty))
                .collect()
        } else {
            arguments.iter().map(|value| self.expr(value)).collect()
        };
        self.of_kind(Expr::Construct(entity, values), TypeKind::Entity(entity))
    }

    /// The types of the explicit attributes that `entity` introduces.
    fn constructor_parameters(&self, entity: EntityId) -> Vec<TypeId> {
        let schema = &self.resolver.schema;
        let written = &self.resolver.declared.entities[entity.index()]
            .ast
            .attributes;
        let attributes = written
            .iter()
            .zip(&schema.entities[entity.index()].attributes);
        attributes
            .filter(|(ast, _)| {
                matches!(ast.kind, ast::AttributeKind::Explicit { .. }) && ast.name.group.is_none()
            })
            .map(|(_, id)| schema.attributes[id.index()].ty)
            .collect()
    }

    fn builtin_call(
        &mut self,
        builtin: Builtin,
        count: usize,
        name: &Name,
        arguments: &'a [ast::Expr],
    ) -> Typed {
        use Builtin::*;
        self.check_count(name, count, arguments);
        let (mut values, mut types) = (Vec::new(), Vec::new());
        for position in 0..count {
            let (value, ty) = match arguments.get(position) {
                Some(argument) => self.typed(argument, types.first().copied()),
                None => self.indeterminate(),
            };
            values.push(value);
            types.push(ty);
        }
        let kind = match builtin {
            Acos | Asin | Atan | Cos | Exp | Log | Log2 | Log10 | Sin | Sqrt | Tan => {
                TypeKind::Real
            }
            Blength | Hibound | Hiindex | Length | Lobound | Loindex | Sizeof => TypeKind::Integer,
            Abs | Value => TypeKind::Number,
            Exists => TypeKind::Boolean,
            Odd | ValueIn | ValueUnique => TypeKind::Logical,
            Format => TypeKind::String(None),
            Nvl => TypeKind::Defined(self.common_type(types)),
            Typeof | Rolesof => {
                let string = self.resolver.intern(TypeKind::String(None));
                TypeKind::Defined(self.resolver.aggregate_of(AggregateKind::Set, string))
            }
            Usedin => {
                let user = arguments
                    .get(1)
                    .and_then(|role| self.role(role, &values[1]));
                let user = self
                    .resolver
                    .intern(user.map_or(TypeKind::Generic, TypeKind::Entity));
                TypeKind::Defined(self.resolver.aggregate_of(AggregateKind::Bag, user))
            }
        };
        self.of_kind(Expr::Builtin(builtin, values), kind)
    }

    pub fn procedure_call(
        &mut self,
        name: &'a Name,
        arguments: &'a [ast::Expr],
    ) -> Option<Statement> {
        let declared = self.resolver.declared;
        match (
            declared.lookup(self.scope, &name.text),
            name.text.as_str(),
            arguments,
        ) {
            (Some(Item::Function(id)), ..)
                if declared.functions[id.index()].ast.result.is_none() =>
            {
                self.resolver.mentioned(self.scope, name);
                Some(Statement::Call(id, self.arguments(id, name, arguments)))
            }
            (_, "insert", [list, element, position]) => {
                let (target, ty) = self.typed(list, None);
                let element_type = self.resolver.element_of(ty);
                let (element, position) =
                    (self.value_for(element, element_type), self.expr(position));
                Some(Statement::Insert(
                    self.required_place(list.at, target)?,
                    element,
                    position,
                ))
            }
            (_, "remove", [list, position]) => {
                let (target, position) = (self.expr(list), self.expr(position));
                Some(Statement::Remove(
                    self.required_place(list.at, target)?,
                    position,
                ))
            }
            (_, "insert" | "remove", _) => {
                self.error(
                    Code::ArgumentCount,
                    name.at,
                    "the forms are INSERT(list, element, position) and REMOVE(list, position)",
                );
                None
            }
            (found, ..) => {
                self.resolver.unresolved(name, found, "a procedure");
                None
            }
        }
    }
}

/// The built-in function of that name, and how many arguments it takes.
fn builtin(name: &str) -> Option<(Builtin, usize)> {
    Some(match name {
        "abs" => (Builtin::Abs, 1),
        "acos" => (Builtin::Acos, 1),
        "asin" => (Builtin::Asin, 1),
        "atan" => (Builtin::Atan, 2),
        "blength" => (Builtin::Blength, 1),
        "cos" => (Builtin::Cos, 1),
        "exists" => (Builtin::Exists, 1),
        "exp" => (Builtin::Exp, 1),
        "format" => (Builtin::Format, 2),
        "hibound" => (Builtin::Hibound, 1),
        "hiindex" => (Builtin::Hiindex, 1),
        "length" => (Builtin::Length, 1),
        "lobound" => (Builtin::Lobound, 1),
        "log" => (Builtin::Log, 1),
        "log2" => (Builtin::Log2, 1),
        "log10" => (Builtin::Log10, 1),
        "loindex" => (Builtin::Loindex, 1),
        "nvl" => (Builtin::Nvl, 2),
        "odd" => (Builtin::Odd, 1),
        "rolesof" => (Builtin::Rolesof, 1),
        "sin" => (Builtin::Sin, 1),
        "sizeof" => (Builtin::Sizeof, 1),
        "sqrt" => (Builtin::Sqrt, 1),
        "tan" => (Builtin::Tan, 1),
        "typeof" => (Builtin::Typeof, 1),
        "usedin" => (Builtin::Usedin, 2),
        "value" => (Builtin::Value, 1),
        "value_in" => (Builtin::ValueIn, 2),
        "value_unique" => (Builtin::ValueUnique, 1),
        _ => return None,
    })
}
