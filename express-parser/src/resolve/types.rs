//! Defined types, and the types that are spelled out where they are used.

use std::mem::{Discriminant, discriminant};

use super::body::{Body, This};
use super::scope::{Item, ScopeId};
use super::{Resolver, distinct, graph};
use crate::diagnostic::Code;
use crate::ir::{
    self, AggregateKind, Bound, EntityId, Expr, Operator, SchemaId, TypeId, TypeKind, Width,
};
use crate::syntax::ast::{self, BaseType, ExprKind, Name, Underlying};

/// What makes two anonymous types the same.
#[derive(PartialEq, Eq, Hash)]
pub enum Key {
    Simple(Discriminant<TypeKind>, Option<Width>),
    Entity(EntityId),
    Aggregate(AggregateKind, [Option<i64>; 2], [bool; 2], TypeId),
    /// With a computed bound, which has no hash but its text.
    Computed(String),
}

impl Key {
    fn of(kind: &TypeKind) -> Self {
        let fixed = |bound: &Bound| match bound {
            Bound::Fixed(value) => Some(*value),
            _ => None,
        };
        match kind {
            TypeKind::Entity(entity) => Self::Entity(*entity),
            TypeKind::String(width) | TypeKind::Binary(width) => {
                Self::Simple(discriminant(kind), *width)
            }
            TypeKind::Aggregate(aggregate) if is_computed(aggregate) => {
                Self::Computed(format!("{aggregate:?}"))
            }
            TypeKind::Aggregate(a) => Self::Aggregate(
                a.kind,
                [fixed(&a.lower), fixed(&a.upper)],
                [a.unique, a.optional],
                a.element,
            ),
            _ => Self::Simple(discriminant(kind), None),
        }
    }
}

fn is_computed(aggregate: &ir::Aggregate) -> bool {
    matches!(aggregate.lower, Bound::Computed(_)) || matches!(aggregate.upper, Bound::Computed(_))
}

/// Reads the bounds and widths in a type, as far as its pass can.
pub trait TypeReader<'a> {
    fn resolver(&mut self) -> &mut Resolver<'a>;
    fn scope(&self) -> ScopeId;
    fn bound(&mut self, expr: &'a ast::Expr) -> Bound;

    fn read_type(&mut self, ty: &'a ast::Type) -> TypeId {
        let kind = self.read_kind(ty);
        self.resolver().intern(kind)
    }

    /// The type as the right side of a TYPE.
    fn read_kind(&mut self, ty: &'a ast::Type) -> TypeKind {
        let mut kind = match &ty.base {
            BaseType::Integer => TypeKind::Integer,
            BaseType::Real => TypeKind::Real,
            BaseType::Number => TypeKind::Number,
            BaseType::Boolean => TypeKind::Boolean,
            BaseType::Logical => TypeKind::Logical,
            BaseType::String(width) => TypeKind::String(self.width(width)),
            BaseType::Binary(width) => TypeKind::Binary(self.width(width)),
            BaseType::Generic => TypeKind::Generic,
            BaseType::GenericEntity => TypeKind::GenericEntity,
            BaseType::Named(name) => {
                let scope = self.scope();
                self.resolver().named_kind(scope, name)
            }
        };
        for aggregation in ty.aggregations.iter().rev() {
            let (lower, upper) = match &aggregation.bounds {
                Some((lower, upper)) => (self.bound(lower), self.bound(upper)),
                None => (Bound::Fixed(0), Bound::Open),
            };
            kind = TypeKind::Aggregate(Box::new(ir::Aggregate {
                kind: aggregation.kind,
                lower,
                upper,
                unique: aggregation.unique,
                optional: aggregation.optional,
                element: self.resolver().intern(kind),
            }));
        }
        kind
    }

    fn width(&mut self, width: &'a Option<ast::Width>) -> Option<Width> {
        let ast::Width { length, fixed } = width.as_ref()?;
        match self.bound(length) {
            Bound::Fixed(value) if value > 0 => {
                return Some(Width {
                    length: value.try_into().ok()?,
                    fixed: *fixed,
                });
            }
            Bound::Fixed(_) => {
                self.resolver()
                    .report
                    .error(Code::Misuse, length.at, "a width must be positive")
            }
            Bound::Computed(_) => self.resolver().report.warn(
                Code::Misuse,
                length.at,
                "this width is not a constant, and is not checked",
            ),
            Bound::Open => {}
        }
        None
    }
}

/// The first pass: a bound that is not a literal is left open.
pub struct Outline<'r, 'a>(pub &'r mut Resolver<'a>, pub ScopeId);

impl<'a> TypeReader<'a> for Outline<'_, 'a> {
    fn resolver(&mut self) -> &mut Resolver<'a> {
        self.0
    }

    fn scope(&self) -> ScopeId {
        self.1
    }

    fn bound(&mut self, expr: &'a ast::Expr) -> Bound {
        match expr.kind {
            ExprKind::Integer(value) => Bound::Fixed(value),
            _ => Bound::Open,
        }
    }
}

impl<'a> TypeReader<'a> for Body<'_, 'a> {
    fn resolver(&mut self) -> &mut Resolver<'a> {
        self.resolver
    }

    fn scope(&self) -> ScopeId {
        self.scope
    }

    fn bound(&mut self, expr: &'a ast::Expr) -> Bound {
        let variables = self.variables.len();
        let value = self.expr(expr);
        if self.variables.len() > variables && !self.in_algorithm() {
            self.resolver.report.error(
                Code::Misuse,
                expr.at,
                "a QUERY in a bound is not supported: move it into a function",
            );
        }
        match self.resolver.constant_integer(&value, &mut 1000) {
            Some(value) => Bound::Fixed(value),
            None if value == Expr::Indeterminate => Bound::Open,
            None => Bound::Computed(value),
        }
    }
}

impl<'a> Resolver<'a> {
    pub fn intern(&mut self, kind: TypeKind) -> TypeId {
        if let TypeKind::Defined(named) = kind {
            return named;
        }
        let types = &mut self.schema.types;
        *self.anonymous.entry(Key::of(&kind)).or_insert_with(|| {
            types.push(ir::Type {
                name: None,
                schema: SchemaId(0),
                kind,
                where_rules: Vec::new(),
            });
            TypeId(types.len() as u32 - 1)
        })
    }

    pub fn generic(&mut self) -> TypeId {
        self.intern(TypeKind::Generic)
    }

    pub fn aggregate_of(&mut self, kind: AggregateKind, element: TypeId) -> TypeId {
        let (lower, upper) = (Bound::Fixed(0), Bound::Open);
        self.intern(TypeKind::Aggregate(Box::new(ir::Aggregate {
            kind,
            lower,
            upper,
            unique: false,
            optional: false,
            element,
        })))
    }

    pub fn underlying(&self, ty: TypeId) -> &TypeKind {
        self.schema.underlying(ty)
    }

    /// The two kinds of value in words, if both are known and they differ.
    pub fn mismatch(&self, a: TypeId, b: TypeId) -> Option<(&'static str, &'static str)> {
        let (a, b) = (category(self.underlying(a))?, category(self.underlying(b))?);
        (a != b).then_some((a, b))
    }

    pub fn as_aggregate(&self, ty: TypeId) -> Option<&ir::Aggregate> {
        match self.underlying(ty) {
            TypeKind::Aggregate(aggregate) => Some(aggregate),
            _ => None,
        }
    }

    pub fn element_of(&mut self, ty: TypeId) -> TypeId {
        match self.as_aggregate(ty) {
            Some(aggregate) => aggregate.element,
            None => self.generic(),
        }
    }

    /// `ty` without the bounds that only the algorithm which declares it can compute.
    pub fn portable(&mut self, ty: TypeId) -> TypeId {
        let ir::Type {
            name: None,
            kind: TypeKind::Aggregate(aggregate),
            ..
        } = &self.schema.types[ty.index()]
        else {
            return ty;
        };
        let mut aggregate = aggregate.clone();
        if is_computed(&aggregate) {
            (aggregate.lower, aggregate.upper) = (Bound::Fixed(0), Bound::Open);
            if aggregate.kind == AggregateKind::Array {
                aggregate.kind = AggregateKind::Any;
            }
        }
        aggregate.element = self.portable(aggregate.element);
        self.intern(TypeKind::Aggregate(aggregate))
    }

    /// The kinds of value that `ty` admits, through nested SELECTs.
    pub fn alternatives(&self, ty: TypeId) -> Vec<&TypeKind> {
        let mut seen = rustc_hash::FxHashSet::default();
        let (mut waiting, mut found) = (vec![ty], Vec::new());
        while let Some(ty) = waiting.pop() {
            match self.underlying(ty) {
                TypeKind::Select(members) => {
                    waiting.extend(members.iter().filter(|member| seen.insert(**member)))
                }
                kind => found.push(kind),
            }
        }
        found
    }

    /// The value of arithmetic over literals and constants, within `fuel` steps.
    fn constant_integer(&self, expr: &Expr, fuel: &mut u32) -> Option<i64> {
        *fuel = fuel.checked_sub(1)?;
        match expr {
            Expr::Integer(value) => Some(*value),
            Expr::Constant(id) => {
                self.constant_integer(&self.schema.constants[id.index()].formula.expr, fuel)
            }
            Expr::Negate(operand) => self.constant_integer(operand, fuel)?.checked_neg(),
            Expr::Binary(operator, left, right) => {
                let (left, right) = (
                    self.constant_integer(left, fuel)?,
                    self.constant_integer(right, fuel)?,
                );
                match operator {
                    Operator::Add => left.checked_add(right),
                    Operator::Subtract => left.checked_sub(right),
                    Operator::Multiply => left.checked_mul(right),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn named_kind(&mut self, scope: ScopeId, name: &Name) -> TypeKind {
        match self.mentioned(scope, name) {
            Some(Item::Entity(entity)) => TypeKind::Entity(entity),
            Some(Item::Type(ty)) => TypeKind::Defined(ty),
            found => {
                self.unresolved(name, found, "a type or an entity");
                TypeKind::Generic
            }
        }
    }

    pub fn declare_types(&mut self) -> Option<()> {
        let declared = self.declared;
        self.schema
            .types
            .extend(declared.types.iter().map(|ty| ir::Type {
                name: Some(ty.name.clone()),
                schema: declared.scopes[ty.scope].schema,
                kind: TypeKind::Generic,
                where_rules: Vec::new(),
            }));
        let mut bases = vec![Vec::new(); declared.types.len()];
        for (index, ty) in declared.types.iter().enumerate() {
            self.schema.types[index].kind = match &ty.ast.underlying {
                Underlying::Concrete(concrete) => Outline(self, ty.scope).read_kind(concrete),
                Underlying::Constructed(constructed) => {
                    bases[index].extend(self.base_of(ty.scope, constructed));
                    self.constructed(TypeId(index as u32), ty.scope, constructed)
                }
            };
        }
        let name = |index: usize| &declared.types[index].ast.name;
        let order = graph::order(&bases, name, "is based on itself", self.report)?;
        self.extend_types(&bases, &order);

        // A type may hold itself only inside an aggregate that a SELECT can leave.
        let parts = |through_selects: bool| -> Vec<Vec<usize>> {
            let named = &self.schema.types[..declared.types.len()];
            named
                .iter()
                .map(|ty| self.named_parts(&ty.kind, through_selects))
                .collect()
        };
        let (through_aggregates, through_selects) = (parts(false), parts(true));
        graph::order(
            &through_aggregates,
            name,
            "is defined by itself",
            self.report,
        )?;
        // Published long forms have SELECTs that list a subset of themselves.
        let relation = "is among its own members, which adds nothing to it";
        graph::order_despite_cycles(&through_selects, name, relation, self.report)?;
        self.check_entity_selects(&bases);
        Some(())
    }

    /// A GENERIC_ENTITY SELECT, and each extension of one, lists entities and SELECTs of them.
    fn check_entity_selects(&mut self, bases: &[Vec<usize>]) {
        let declared = self.declared;
        let constructed = |index: usize| match &declared.types[index].ast.underlying {
            Underlying::Constructed(constructed) => Some(constructed),
            Underlying::Concrete(_) => None,
        };
        for (index, select) in declared.types.iter().enumerate() {
            let chain = std::iter::successors(Some(index), |ty| bases[*ty].first().copied());
            let is_restricted = chain.filter_map(constructed).any(|it| it.entities_only);
            let own = constructed(index).filter(|_| is_restricted);
            for Name { text, at } in own.into_iter().flat_map(|own| &own.items) {
                let Some(Item::Type(member)) = declared.lookup(select.scope, text) else {
                    continue;
                };
                let is_entity = |kind: &&TypeKind| matches!(kind, TypeKind::Entity(_));
                if self.alternatives(member).iter().all(is_entity) {
                    continue;
                } else if matches!(self.underlying(member), TypeKind::Select(_)) {
                    let message = format!("`{text}` has members that are not entities");
                    self.report.warn(Code::Misuse, *at, message);
                } else {
                    let message = format!("`{text}` is not an entity, nor a SELECT of entities");
                    self.report.error(Code::Misuse, *at, message);
                }
            }
        }
    }

    /// The named types that `kind` is made of: through SELECTs, or else through aggregates.
    fn named_parts(&self, kind: &TypeKind, through_selects: bool) -> Vec<usize> {
        let is_named = |ty: &usize| *ty < self.declared.types.len();
        match kind {
            TypeKind::Defined(ty) => vec![ty.index()],
            TypeKind::Select(members) if through_selects => members
                .iter()
                .map(|ty| ty.index())
                .filter(is_named)
                .collect(),
            TypeKind::Aggregate(aggregate) if !through_selects => match aggregate.element.index() {
                element if is_named(&element) => vec![element],
                element => self.named_parts(&self.schema.types[element].kind, false),
            },
            _ => Vec::new(),
        }
    }

    fn base_of(&mut self, scope: ScopeId, extension: &ast::Constructed) -> Option<usize> {
        let name = extension.based_on.as_ref()?;
        let found = self.mentioned(scope, name);
        if let Some(Item::Type(base)) = found
            && let Underlying::Constructed(constructed) =
                &self.declared.types[base.index()].ast.underlying
            && constructed.extensible
            && constructed.is_select == extension.is_select
        {
            return Some(base.index());
        }
        let wanted = if extension.is_select {
            "an EXTENSIBLE SELECT"
        } else {
            "an EXTENSIBLE ENUMERATION"
        };
        self.unresolved(name, found, wanted);
        None
    }

    fn constructed(
        &mut self,
        id: TypeId,
        scope: ScopeId,
        constructed: &ast::Constructed,
    ) -> TypeKind {
        let items = constructed.items.iter();
        if constructed.is_select {
            let members = items.map(|name| {
                let kind = self.named_kind(scope, name);
                self.intern(kind)
            });
            return TypeKind::Select(distinct(members));
        }
        let items = distinct(items.filter_map(|name| self.symbol(&name.text)));
        for item in &items {
            self.enumerations_with[item.index()].push(id);
        }
        TypeKind::Enumeration(items)
    }

    /// Gives each type the items of its bases and of its extensions, but not of its siblings.
    fn extend_types(&mut self, bases: &[Vec<usize>], order: &[usize]) {
        let own: Vec<TypeKind> = self.schema.types[..bases.len()]
            .iter()
            .map(|ty| ty.kind.clone())
            .collect();
        for &extension in order {
            let chain =
                std::iter::successors(bases[extension].first(), |base| bases[**base].first());
            for &base in chain {
                self.schema.types[extension].kind =
                    joined(&own[base], &self.schema.types[extension].kind);
                self.schema.types[base].kind =
                    joined(&self.schema.types[base].kind, &own[extension]);
            }
        }
    }

    pub fn define_types(&mut self) {
        for (index, ty) in self.declared.types.iter().enumerate() {
            if let Underlying::Concrete(concrete) = &ty.ast.underlying {
                self.schema.types[index].kind =
                    Body::new(self, ty.scope, This::Nothing).read_kind(concrete);
            }
            let this = This::Value(TypeId(index as u32));
            self.schema.types[index].where_rules =
                Body::new(self, ty.scope, this).where_rules(&ty.ast.where_rules);
        }
    }
}

fn joined(first: &TypeKind, second: &TypeKind) -> TypeKind {
    match (first, second) {
        (TypeKind::Select(a), TypeKind::Select(b)) => {
            TypeKind::Select(distinct(a.iter().chain(b).copied()))
        }
        (TypeKind::Enumeration(a), TypeKind::Enumeration(b)) => {
            TypeKind::Enumeration(distinct(a.iter().chain(b).copied()))
        }
        _ => unreachable!("an extension is of its base's kind"),
    }
}

/// Types of one category may hold the same value. None for those that can hold several.
pub fn category(kind: &TypeKind) -> Option<&'static str> {
    Some(match kind {
        TypeKind::Integer | TypeKind::Real | TypeKind::Number => "a number",
        TypeKind::Boolean | TypeKind::Logical => "a logical",
        TypeKind::String(_) => "a string",
        TypeKind::Binary(_) => "a binary",
        TypeKind::Entity(_) | TypeKind::GenericEntity => "an instance",
        TypeKind::Enumeration(_) => "an enumeration item",
        TypeKind::Aggregate(_) => "an aggregate",
        TypeKind::Select(_) | TypeKind::Generic | TypeKind::Defined(_) => return None,
    })
}
