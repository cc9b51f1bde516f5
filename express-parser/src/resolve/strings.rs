//! Strings that name types and roles.
//!
//! One that names nothing makes its test false for ever, which earns a warning. One that names
//! a declaration through an interface is rewritten to the name that it has in the IR.

use super::Resolver;
use super::body::Body;
use super::scope::Item;
use crate::diagnostic::{Code, Position};
use crate::ir::{Builtin, EntityId, Expr, Operator};
use crate::syntax::ast::{self, ExprKind};

const SIMPLE_TYPES: [&str; 11] = [
    "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "BAG", "LIST",
    "SET",
];

type Operand<'e> = (&'e ast::Expr, &'e mut Expr);

impl Resolver<'_> {
    /// What `SCHEMA.NAME` names, and how the IR spells it; or why it names nothing.
    fn qualified(&self, text: &str) -> Result<(Item, String), String> {
        let lower = text.to_ascii_lowercase();
        let (schema, name) = lower
            .split_once('.')
            .ok_or("it does not start with a schema's name")?;
        let scope = self
            .declared
            .schema_named(schema)
            .ok_or_else(|| format!("there is no schema `{}`", schema.escape_debug()))?;
        let (item, scope, name) = match self.declared.local(scope, name) {
            Some(item @ Item::Entity(id)) => (
                item,
                self.declared.entities[id.index()].scope,
                &self.declared.entities[id.index()].name,
            ),
            Some(item @ Item::Type(id)) => (
                item,
                self.declared.types[id.index()].scope,
                &self.declared.types[id.index()].name,
            ),
            _ => {
                return Err(format!(
                    "the schema has no entity or type `{}`",
                    name.escape_debug()
                ));
            }
        };
        let schema = &self.schema.schemas[self.declared.scopes[scope].schema.index()];
        Ok((item, format!("{schema}.{name}").to_ascii_uppercase()))
    }

    /// The entity of `SCHEMA.ENTITY.ATTRIBUTE`, and how the IR spells the role.
    fn qualified_role(&self, text: &str) -> Result<(EntityId, String), String> {
        let form = "a role has the form 'SCHEMA.ENTITY.ATTRIBUTE'";
        let (owner, attribute) = text
            .rsplit_once('.')
            .filter(|_| text.matches('.').count() == 2)
            .ok_or(form)?;
        let (Item::Entity(entity), spelling) = self.qualified(owner)? else {
            return Err(form.to_owned());
        };
        let name = attribute.to_ascii_lowercase();
        if self
            .symbol(&name)
            .is_none_or(|symbol| self.visible(entity, symbol).is_empty())
        {
            return Err(format!(
                "`{}` has no attribute `{name}`",
                self.schema.entities[entity.index()].name
            ));
        }
        Ok((entity, format!("{spelling}.{attribute}")))
    }
}

impl Body<'_, '_> {
    /// Checks the strings that `operator` holds against TYPEOF or ROLESOF.
    pub fn check_strings(&mut self, operator: Operator, left: Operand, right: Operand) {
        if operator == Operator::Add {
            return;
        }
        let (builtin, (written, strings)) = match (&*left.1, &*right.1) {
            (_, Expr::Builtin(builtin @ (Builtin::Typeof | Builtin::Rolesof), _)) => {
                (*builtin, left)
            }
            (Expr::Builtin(builtin @ (Builtin::Typeof | Builtin::Rolesof), _), _) => {
                (*builtin, right)
            }
            _ => return,
        };
        let mut check = |at: Position, string: &mut Expr| match builtin {
            Builtin::Typeof => self.type_string(at, string),
            _ => _ = self.role(at, string),
        };
        match (&written.kind, strings) {
            (ExprKind::Aggregate(written), Expr::Aggregate(strings)) => {
                written
                    .iter()
                    .zip(strings)
                    .for_each(|(written, string)| check(written.0.at, &mut string.0));
            }
            (_, string) => check(written.at, string),
        }
    }

    fn type_string(&mut self, at: Position, string: &mut Expr) {
        let Some(text) = self.resolver.schema.constant_string(string) else {
            return;
        };
        if SIMPLE_TYPES.contains(&text.as_str()) {
            return;
        }
        match self.resolver.qualified(&text) {
            Ok(_) if text != text.to_ascii_uppercase() => {
                self.warn(
                    Code::TypeString,
                    at,
                    format!(
                        "'{}' is not in upper case, as the names in TYPEOF are",
                        text.escape_debug()
                    ),
                );
            }
            Ok((_, spelling)) if spelling != text => *string = Expr::String(spelling),
            Ok(_) => {}
            Err(reason) => self.warn(
                Code::TypeString,
                at,
                format!("'{}' names no type: {reason}", text.escape_debug()),
            ),
        }
    }

    /// The entity that plays the role, if the string is constant and names one.
    pub fn role(&mut self, at: Position, string: &mut Expr) -> Option<EntityId> {
        let text = self
            .resolver
            .schema
            .constant_string(string)
            .filter(|text| !text.is_empty())?;
        match self.resolver.qualified_role(&text) {
            Ok((entity, spelling)) => {
                if !spelling.eq_ignore_ascii_case(&text) {
                    *string = Expr::String(spelling);
                }
                Some(entity)
            }
            Err(reason) => {
                self.warn(
                    Code::RoleString,
                    at,
                    format!("'{}' names no role: {reason}", text.escape_debug()),
                );
                None
            }
        }
    }
}
