//! Strings that name types and roles.
//!
//! One that names nothing makes its test false for ever, which earns a warning.

use super::Resolver;
use super::body::Body;
use super::mention::Mention;
use super::scope::Item;
use crate::diagnostic::{Code, Position};
use crate::ir::{Builtin, EntityId, Expr, Operator};
use crate::syntax::ast::{self, ExprKind};

const SIMPLE_TYPES: [&str; 11] = [
    "INTEGER", "REAL", "NUMBER", "BOOLEAN", "LOGICAL", "STRING", "BINARY", "ARRAY", "BAG", "LIST",
    "SET",
];

type Operand<'e> = (&'e ast::Expr, &'e Expr);

impl Resolver<'_> {
    /// What `SCHEMA.NAME` names, or why it names nothing.
    fn qualified(&self, text: &str) -> Result<Item, String> {
        let lower = text.to_ascii_lowercase();
        let (schema, name) = lower
            .split_once('.')
            .ok_or("it does not start with a schema's name")?;
        let scope = self
            .declared
            .schema_named(schema)
            .ok_or_else(|| format!("there is no schema `{}`", schema.escape_debug()))?;
        let item = self.declared.local(scope, name);
        item.filter(|item| item.is_named_type())
            .ok_or_else(|| format!("the schema has no entity or type `{}`", name.escape_debug()))
    }

    /// The entity of `SCHEMA.ENTITY.ATTRIBUTE`, or why it has none.
    fn qualified_role(&self, text: &str) -> Result<EntityId, String> {
        let form = "a role has the form 'SCHEMA.ENTITY.ATTRIBUTE'";
        let (owner, attribute) = text
            .rsplit_once('.')
            .filter(|_| text.matches('.').count() == 2)
            .ok_or(form)?;
        let Item::Entity(entity) = self.qualified(owner)? else {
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
        Ok(entity)
    }

    /// Warns of a string that names nothing. A short form may name what it interfaces only
    /// implicitly, or what a schema above it does, so there the linker decides.
    fn names_nothing(&mut self, at: Position, text: &str, code: Code, message: String) {
        let lower = text.to_ascii_lowercase();
        let declared = self.declared;
        if declared.is_linked
            && let [schema, name, ..] = lower.split('.').collect::<Vec<_>>()[..]
            && (declared.schema_named(schema)).is_some_and(|it| declared.local(it, name).is_none())
            && declared.has_named_type(name)
        {
            let name = name.to_owned();
            self.mention(
                at,
                Mention::Doubt {
                    name,
                    code,
                    message,
                },
            );
        } else {
            self.report.warn(code, at, message);
        }
    }

    /// Tells the linker of a string that names `item`, if a constant is among its operands.
    fn mention_sum(&mut self, written: &ast::Expr, value: &Expr, text: &str, item: Item) {
        if !self.declared.is_linked {
            return;
        }
        let (mut operands, mut waiting) = (Vec::new(), vec![written]);
        while let Some(expr) = waiting.pop() {
            match &expr.kind {
                ExprKind::Binary(_, left, right) => waiting.extend([&**right, &**left]),
                _ => operands.push(expr),
            }
        }
        if !operands
            .iter()
            .any(|it| matches!(it.kind, ExprKind::Name(_)))
        {
            return;
        }
        let mut first = value;
        // The constants have no cycle, or `text` would not be known.
        let has_whole_prefix = loop {
            match first {
                Expr::Binary(_, left, _) => first = left,
                Expr::Constant(id) => first = &self.schema.constants[id.index()].formula.expr,
                other => break matches!(other, Expr::String(text) if text.contains('.')),
            }
        };
        let mut parts = text.splitn(3, '.').skip(1);
        let sum = Mention::Sum {
            operands: operands.iter().map(|operand| operand.at).collect(),
            item,
            name: parts.next().unwrap_or_default().to_ascii_lowercase(),
            suffix: parts.next().map_or(String::new(), |it| format!(".{it}")),
            has_whole_prefix,
        };
        self.mention(written.at, sum);
    }
}

impl Body<'_, '_> {
    /// Checks the strings that `operator` holds against TYPEOF or ROLESOF.
    pub fn check_strings(&mut self, operator: Operator, left: Operand, right: Operand) {
        if operator == Operator::Add {
            return;
        }
        let (builtin, (written, strings)) = match (left.1, right.1) {
            (_, Expr::Builtin(builtin @ (Builtin::Typeof | Builtin::Rolesof), _)) => {
                (*builtin, left)
            }
            (Expr::Builtin(builtin @ (Builtin::Typeof | Builtin::Rolesof), _), _) => {
                (*builtin, right)
            }
            _ => return,
        };
        let mut check = |written: &ast::Expr, string: &Expr| match builtin {
            Builtin::Typeof => self.type_string(written, string),
            _ => _ = self.role(written, string),
        };
        match (&written.kind, strings) {
            (ExprKind::Aggregate(written), Expr::Aggregate(strings)) => {
                written
                    .iter()
                    .zip(strings)
                    .for_each(|(written, string)| check(&written.0, &string.0));
            }
            (_, string) => check(written, string),
        }
    }

    fn type_string(&mut self, written: &ast::Expr, string: &Expr) {
        let Some(text) = self.resolver.schema.constant_string(string) else {
            return;
        };
        if SIMPLE_TYPES.contains(&text.as_str()) {
            return;
        }
        let shown = text.escape_debug();
        match self.resolver.qualified(&text) {
            Ok(_) if text != text.to_ascii_uppercase() => {
                let message = format!("'{shown}' is not in upper case, as the names in TYPEOF are");
                self.warn(Code::TypeString, written.at, message);
            }
            Ok(item) => self.resolver.mention_sum(written, string, &text, item),
            Err(reason) => {
                let message = format!("'{shown}' names no type: {reason}");
                self.resolver
                    .names_nothing(written.at, &text, Code::TypeString, message);
            }
        }
    }

    /// The entity that plays the role, if the string is constant and names one.
    pub fn role(&mut self, written: &ast::Expr, string: &Expr) -> Option<EntityId> {
        let text = self
            .resolver
            .schema
            .constant_string(string)
            .filter(|text| !text.is_empty())?;
        match self.resolver.qualified_role(&text) {
            Ok(entity) => {
                self.resolver
                    .mention_sum(written, string, &text, Item::Entity(entity));
                Some(entity)
            }
            Err(reason) => {
                let message = format!("'{}' names no role: {reason}", text.escape_debug());
                self.resolver
                    .names_nothing(written.at, &text, Code::RoleString, message);
                None
            }
        }
    }
}
