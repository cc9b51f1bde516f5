//! Expressions, with the types that can be told without running them.

use std::f64::consts;

use super::body::{Body, This};
use super::distinct;
use super::entity::Fit;
use super::mention::Mention;
use super::scope::Item;
use super::types::category;
use crate::diagnostic::{Code, Position};
use crate::ir::{AggregateKind, EntityId, Expr, Operator, SymbolId, TypeId, TypeKind};
use crate::syntax::ast::{self, ExprKind, Name};

/// An expression and its type: GENERIC where that is not known.
pub type Typed = (Expr, TypeId);

/// The item of an interval is in the IR twice, so each level doubles it.
const MAX_NESTED_INTERVALS: usize = 4;

impl<'a> Body<'_, 'a> {
    pub fn expr(&mut self, expr: &'a ast::Expr) -> Expr {
        self.typed(expr, None).0
    }

    /// An expression that is to be of type `wanted`.
    pub fn value_for(&mut self, expr: &'a ast::Expr, wanted: TypeId) -> Expr {
        let (value, ty) = self.typed(expr, Some(wanted));
        if let Some((found, wanted)) = self.resolver.mismatch(ty, wanted) {
            self.warn(
                Code::TypeMismatch,
                expr.at,
                format!("this is {found}, where {wanted} is needed"),
            );
        }
        value
    }

    pub fn condition(&mut self, expr: &'a ast::Expr) -> Expr {
        let logical = self.resolver.intern(TypeKind::Logical);
        self.value_for(expr, logical)
    }

    pub fn of_kind(&mut self, expr: Expr, kind: TypeKind) -> Typed {
        (expr, self.resolver.intern(kind))
    }

    pub fn indeterminate(&mut self) -> Typed {
        self.of_kind(Expr::Indeterminate, TypeKind::Generic)
    }

    /// `hint` is the type that the context suggests. It decides between enumerations.
    pub fn typed(&mut self, expr: &'a ast::Expr, hint: Option<TypeId>) -> Typed {
        match &expr.kind {
            ExprKind::Indeterminate => self.indeterminate(),
            ExprKind::Integer(value) => self.of_kind(Expr::Integer(*value), TypeKind::Integer),
            ExprKind::Real(value) => self.of_kind(Expr::Real(*value), TypeKind::Real),
            ExprKind::String(text) => {
                self.of_kind(Expr::String(text.clone()), TypeKind::String(None))
            }
            ExprKind::Bits(bits) => self.of_kind(Expr::Bits(bits.clone()), TypeKind::Binary(None)),
            ExprKind::Name(name) => self.name(name, hint),
            ExprKind::Call(name, arguments) => self.call(name, arguments),
            ExprKind::Attribute(base, name) => {
                self.qualified_item(base, name).unwrap_or_else(|| {
                    let base = self.typed(base, None);
                    self.attribute(base, name)
                })
            }
            ExprKind::Group(base, name) => self.group(base, name),
            ExprKind::Index(base, index) => {
                let (base, ty) = self.typed(base, None);
                let ty = self
                    .part_of_text(ty)
                    .unwrap_or_else(|| self.resolver.element_of(ty));
                (Expr::Index(Box::new(base), Box::new(self.expr(index))), ty)
            }
            ExprKind::Slice(parts) => {
                let (base, ty) = self.typed(&parts[0], None);
                let ty = self
                    .part_of_text(ty)
                    .unwrap_or_else(|| self.resolver.generic());
                (
                    Expr::Slice(
                        Box::new(base),
                        Box::new(self.expr(&parts[1])),
                        Box::new(self.expr(&parts[2])),
                    ),
                    ty,
                )
            }
            ExprKind::Not(operand) => {
                let operand = self.condition(operand);
                self.of_kind(Expr::Not(Box::new(operand)), TypeKind::Logical)
            }
            ExprKind::Negate(operand) => {
                let number = self.resolver.intern(TypeKind::Number);
                match self.value_for(operand, number) {
                    Expr::Integer(value) => self.of_kind(Expr::Integer(-value), TypeKind::Integer),
                    Expr::Real(value) => self.of_kind(Expr::Real(-value), TypeKind::Real),
                    operand => (Expr::Negate(Box::new(operand)), number),
                }
            }
            ExprKind::Binary(operator, left, right) => self.binary(*operator, left, right),
            ExprKind::Interval(parts, operators) => self.interval(expr.at, parts, *operators),
            ExprKind::Aggregate(elements) => self.aggregate(elements, hint),
            ExprKind::Query(name, source, condition) => {
                let (source, ty) = self.typed(source, None);
                let kind = self
                    .resolver
                    .as_aggregate(ty)
                    .map(|aggregate| aggregate.kind);
                let kind = kind
                    .filter(|kind| *kind != AggregateKind::Array)
                    .unwrap_or(AggregateKind::Any);
                let element = self.resolver.element_of(ty);
                let element = self.resolver.portable(element);
                let variable = self.bind(name, element);
                let condition = self.condition(condition);
                self.bindings.pop();
                (
                    Expr::Query(variable, Box::new(source), Box::new(condition)),
                    self.resolver.aggregate_of(kind, element),
                )
            }
        }
    }

    /// The type of a part of a string or binary.
    fn part_of_text(&mut self, ty: TypeId) -> Option<TypeId> {
        match self.resolver.underlying(ty) {
            TypeKind::String(_) => Some(self.resolver.intern(TypeKind::String(None))),
            TypeKind::Binary(_) => Some(self.resolver.intern(TypeKind::Binary(None))),
            _ => None,
        }
    }

    fn name(&mut self, name: &'a Name, hint: Option<TypeId>) -> Typed {
        if let Some(found) = self
            .builtin_constant(name)
            .or_else(|| self.variable_or_attribute(name))
        {
            return found;
        }
        let found = self.resolver.declared.lookup(self.scope, &name.text);
        let enumeration_item = self
            .resolver
            .symbol(&name.text)
            .filter(|symbol| !self.resolver.enumerations_with[symbol.index()].is_empty());
        match (found, enumeration_item) {
            (Some(Item::Constant(id)), _) => {
                self.resolver.mentioned(self.scope, name);
                self.constants.push(id);
                (
                    Expr::Constant(id),
                    self.resolver.schema.constants[id.index()].ty,
                )
            }
            (Some(Item::Entity(entity)), _) if self.is_population(entity) => {
                self.extent(name, entity)
            }
            (_, Some(symbol)) => self.enumeration_item(name, symbol, hint),
            (Some(Item::Function(_)), _) => self.call(name, &[]),
            (Some(Item::Entity(entity)), _) => {
                let message = format!(
                    "`{}` is taken as all its instances, which only a RULE FOR it may do",
                    name.text
                );
                self.warn(Code::Misuse, name.at, message);
                self.extent(name, entity)
            }
            _ => {
                self.resolver.unresolved(name, found, "a value");
                self.indeterminate()
            }
        }
    }

    fn is_population(&self, entity: EntityId) -> bool {
        self.frame
            .as_ref()
            .is_some_and(|frame| frame.populations.contains(&entity))
    }

    fn extent(&mut self, name: &Name, entity: EntityId) -> Typed {
        self.resolver.mentioned(self.scope, name);
        let element = self.resolver.intern(TypeKind::Entity(entity));
        (
            Expr::Extent(entity),
            self.resolver.aggregate_of(AggregateKind::Set, element),
        )
    }

    fn builtin_constant(&mut self, name: &Name) -> Option<Typed> {
        let (expr, kind) = match (name.text.as_str(), self.this) {
            ("true", _) => (Expr::Logical(Some(true)), TypeKind::Boolean),
            ("false", _) => (Expr::Logical(Some(false)), TypeKind::Boolean),
            ("unknown", _) => (Expr::Logical(None), TypeKind::Logical),
            ("pi", _) => (Expr::Real(consts::PI), TypeKind::Real),
            ("const_e", _) => (Expr::Real(consts::E), TypeKind::Real),
            ("self", This::Instance(entity)) => (Expr::This, TypeKind::Entity(entity)),
            ("self", This::Value(ty)) => (Expr::This, TypeKind::Defined(ty)),
            ("self", This::Nothing) => {
                self.error(
                    Code::Misuse,
                    name.at,
                    "SELF has a meaning only in an entity and in a type's rules",
                );
                (Expr::Indeterminate, TypeKind::Generic)
            }
            _ => return None,
        };
        Some(self.of_kind(expr, kind))
    }

    fn variable_or_attribute(&mut self, name: &Name) -> Option<Typed> {
        if let Some(binding) = self.binding(&name.text) {
            return Some((binding.value.clone(), binding.ty));
        }
        if let Some(outer) = self.outer_variable(&name.text) {
            let id = self.reach(outer)?;
            return Some((Expr::Variable(id), self.variables[id.index()].ty));
        }
        let This::Instance(entity) = self.this else {
            return None;
        };
        self.resolver
            .visible(entity, self.resolver.symbol(&name.text)?)
            .first()?;
        let this = self.of_kind(Expr::This, TypeKind::Entity(entity));
        Some(self.attribute(this, name))
    }

    fn enumeration_item(&mut self, name: &Name, symbol: SymbolId, hint: Option<TypeId>) -> Typed {
        let resolver = &*self.resolver;
        let all = &resolver.enumerations_with[symbol.index()];
        let (mut ty, mut is_told_by_scope) = (all[0], false);
        if all.len() > 1 {
            let hinted = hint.map_or(Vec::new(), |hint| resolver.alternatives(hint));
            let fits = |ty: &&TypeId| {
                match resolver.underlying(**ty) {
                TypeKind::Enumeration(items) => hinted.iter().any(|kind| matches!(kind, TypeKind::Enumeration(hinted) if items.iter().all(|item| hinted.contains(item)))),
                _ => false,
            }
            };
            let in_scope = |ty: &&TypeId| {
                let name = &resolver.declared.types[ty.index()].ast.name.text;
                resolver.declared.lookup(self.scope, name) == Some(Item::Type(**ty))
            };
            let visible: Vec<&TypeId> = all.iter().filter(in_scope).collect();
            match (
                all.iter().filter(fits).max_by_key(|ty| Some(**ty) == hint),
                &visible[..],
            ) {
                (Some(only), _) => ty = *only,
                (None, &[only]) => (ty, is_told_by_scope) = (*only, true),
                (None, visible) => {
                    ty = visible.first().map_or(ty, |first| **first);
                    let message = format!(
                        "several enumerations have an item `{0}`: write `type.{0}`",
                        name.text
                    );
                    self.warn(Code::Ambiguous, name.at, message);
                }
            }
        }
        self.resolver.mention(
            name.at,
            Mention::Item {
                ty,
                is_told_by_scope,
            },
        );
        (Expr::Item(ty, symbol), ty)
    }

    /// `type.item`, unless `base` is a value that has such an attribute.
    fn qualified_item(&mut self, base: &ast::Expr, item: &Name) -> Option<Typed> {
        let ExprKind::Name(type_name) = &base.kind else {
            return None;
        };
        let Item::Type(mut ty) = self.resolver.declared.lookup(self.scope, &type_name.text)? else {
            return None;
        };
        let written = ty;
        while let TypeKind::Defined(next) = self.resolver.schema.types[ty.index()].kind {
            ty = next;
        }
        if let (TypeKind::Enumeration(items), Some(symbol)) = (
            self.resolver.underlying(ty),
            self.resolver.symbol(&item.text),
        ) && items.contains(&symbol)
        {
            self.resolver.mentioned(self.scope, type_name);
            return Some((Expr::Item(ty, symbol), written));
        }
        if self.variable_or_attribute(type_name).is_some() {
            return None;
        }
        self.error(
            Code::Undeclared,
            item.at,
            format!("`{}` has no item `{}`", type_name.text, item.text),
        );
        Some(self.indeterminate())
    }

    fn group(&mut self, base: &'a ast::Expr, name: &Name) -> Typed {
        let (base, ty) = self.typed(base, None);
        let Some(entity) = self.resolver.partial_entity(self.scope, name) else {
            return self.indeterminate();
        };
        if !self.resolver.may_be(ty, entity) {
            let message = format!(
                "{} is never a `{}`, so this is `?`",
                self.describe(ty),
                name.text
            );
            self.warn(Code::TypeMismatch, name.at, message);
        }
        self.of_kind(
            Expr::Group(Box::new(base), entity),
            TypeKind::Entity(entity),
        )
    }

    fn attribute(&mut self, (base, base_type): Typed, name: &Name) -> Typed {
        let Name { text, at } = name;
        let symbol = self
            .resolver
            .symbol(text)
            .filter(|symbol| !self.resolver.attributes_named[symbol.index()].is_empty());
        let Some(symbol) = symbol else {
            let message = format!("no entity has an attribute `{text}`");
            // A long form keeps functions that mention SELECT members which it leaves out.
            match self.resolver.underlying(base_type) {
                _ if base == Expr::Indeterminate => {}
                TypeKind::Entity(_) => self.error(Code::UnknownAttribute, *at, message),
                _ => self.warn(Code::UnknownAttribute, *at, message + ", so this is `?`"),
            }
            return self.indeterminate();
        };
        let qualifier = self.resolver.qualifier(base_type, symbol);
        match qualifier.fit {
            Fit::Possible => {}
            Fit::Ambiguous => {
                let message = format!(
                    "several supertypes have an attribute `{text}`: write `\\supertype.{text}`"
                );
                self.warn(Code::Ambiguous, *at, message);
            }
            Fit::Never => {
                let message = format!(
                    "{} has no attribute `{text}`, so this is `?`",
                    self.describe(base_type)
                );
                self.warn(Code::UnknownAttribute, *at, message);
            }
        }
        (
            Expr::Attribute(Box::new(base), qualifier.attribute),
            qualifier.ty,
        )
    }

    fn describe(&self, ty: TypeId) -> String {
        let schema = &self.resolver.schema;
        let ty = &schema.types[ty.index()];
        match (&ty.name, &ty.kind) {
            (Some(name), _) => format!("`{name}`"),
            (None, TypeKind::Entity(entity)) => {
                format!("`{}`", schema.entities[entity.index()].name)
            }
            (None, kind) => category(kind).unwrap_or("this value").to_owned(),
        }
    }

    fn aggregate(
        &mut self,
        elements: &'a [(ast::Expr, Option<ast::Expr>)],
        hint: Option<TypeId>,
    ) -> Typed {
        // In `x IN [a, b]` the hint is already the element's.
        let hint = hint.map(|hint| {
            self.resolver
                .as_aggregate(hint)
                .map_or(hint, |aggregate| aggregate.element)
        });
        let (mut values, mut types) = (Vec::new(), Vec::new());
        for (element, count) in elements {
            let (value, ty) = self.typed(element, hint);
            values.push((value, count.as_ref().map(|count| self.expr(count))));
            types.push(ty);
        }
        let element = self.common_type(types);
        (
            Expr::Aggregate(values),
            self.resolver.aggregate_of(AggregateKind::Any, element),
        )
    }

    pub fn common_type(&mut self, types: impl IntoIterator<Item = TypeId>) -> TypeId {
        match distinct(types)[..] {
            [only] => only,
            _ => self.resolver.generic(),
        }
    }

    fn interval(
        &mut self,
        at: Position,
        [low, item, high]: &'a [ast::Expr; 3],
        [below, above]: [Operator; 2],
    ) -> Typed {
        if self.intervals == MAX_NESTED_INTERVALS {
            self.error(Code::Misuse, at, "intervals are nested too deeply");
            return self.indeterminate();
        }
        self.intervals += 1;
        let (item, ty) = self.typed(item, None);
        self.intervals -= 1;
        let low = Expr::Binary(
            below,
            Box::new(self.value_for(low, ty)),
            Box::new(item.clone()),
        );
        let high = Expr::Binary(above, Box::new(item), Box::new(self.value_for(high, ty)));
        self.of_kind(
            Expr::Binary(Operator::Interval, Box::new(low), Box::new(high)),
            TypeKind::Logical,
        )
    }

    fn binary(&mut self, operator: Operator, left: &'a ast::Expr, right: &'a ast::Expr) -> Typed {
        use Operator::*;
        if matches!(operator, And | Or | Xor) {
            let expr = Expr::Binary(
                operator,
                Box::new(self.condition(left)),
                Box::new(self.condition(right)),
            );
            return self.of_kind(expr, TypeKind::Logical);
        }
        // A bare name may be an enumeration item, whose type the other operand tells.
        let ((a, a_type), (b, b_type));
        if matches!(&left.kind, ExprKind::Name(name) if self.may_be_item(name)) {
            (b, b_type) = self.typed(right, None);
            let hint = self
                .resolver
                .as_aggregate(b_type)
                .map_or(b_type, |aggregate| aggregate.element);
            (a, a_type) = self.typed(left, Some(hint));
        } else {
            (a, a_type) = self.typed(left, None);
            (b, b_type) = self.typed(right, Some(a_type));
        }
        self.check_strings(operator, (left, &a), (right, &b));
        let ty = match operator {
            Add | Subtract | Multiply => self.sum_type(operator, a_type, b_type, left.at),
            Divide => self.resolver.intern(TypeKind::Real),
            Div | Mod => self.resolver.intern(TypeKind::Integer),
            Power => self.resolver.intern(TypeKind::Number),
            Combine => self.resolver.intern(TypeKind::GenericEntity),
            In => self.resolver.intern(TypeKind::Logical),
            _ => {
                if let Some((a, b)) = self.resolver.mismatch(a_type, b_type) {
                    self.warn(
                        Code::TypeMismatch,
                        left.at,
                        format!("this compares {a} with {b}"),
                    );
                }
                self.resolver.intern(TypeKind::Logical)
            }
        };
        (Expr::Binary(operator, Box::new(a), Box::new(b)), ty)
    }

    fn may_be_item(&self, name: &Name) -> bool {
        let resolver = &self.resolver;
        resolver
            .symbol(&name.text)
            .is_some_and(|symbol| resolver.enumerations_with[symbol.index()].len() > 1)
    }

    /// The type of `+`, `-` or `*`, which take numbers, text and aggregates.
    fn sum_type(&mut self, operator: Operator, a: TypeId, b: TypeId, at: Position) -> TypeId {
        let element = |ty| {
            self.resolver
                .as_aggregate(ty)
                .map(|aggregate| aggregate.element)
        };
        let element = match (element(a), element(b)) {
            (Some(left), _) if operator != Operator::Add => left,
            (None, None) => return self.scalar_sum_type(a, b, at),
            (left, right) => self.common_type([left.unwrap_or(a), right.unwrap_or(b)]),
        };
        self.resolver.aggregate_of(AggregateKind::Any, element)
    }

    fn scalar_sum_type(&mut self, a: TypeId, b: TypeId, at: Position) -> TypeId {
        use TypeKind::*;
        if let Some((a, b)) = self.resolver.mismatch(a, b) {
            self.warn(
                Code::TypeMismatch,
                at,
                format!("this combines {a} with {b}"),
            );
        }
        let kind = match (self.resolver.underlying(a), self.resolver.underlying(b)) {
            (Integer, Integer) => Integer,
            (Integer | Real | Number, Integer | Real | Number) => Number,
            (String(_), String(_)) => String(None),
            (Binary(_), Binary(_)) => Binary(None),
            _ => Generic,
        };
        self.resolver.intern(kind)
    }
}
