//! Entities, their attributes, and what an attribute's name means on a value.

use stepwright_slices::Order;

use super::body::{Body, This, labels};
use super::scope::ScopeId;
use super::types::{Outline, TypeReader};
use super::{Resolver, distinct, graph};
use crate::diagnostic::Code;
use crate::ir::{
    self, AggregateKind, AttributeId, AttributeKind, AttributeRef, EntityId, SubtypeExpr, SymbolId,
    TypeId, TypeKind,
};
use crate::syntax::ast::{self, Name};

/// What `.name` means on values of some type.
#[derive(Clone, Copy)]
pub struct Qualifier {
    pub attribute: AttributeRef,
    pub ty: TypeId,
    pub fit: Fit,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Fit {
    /// Some or all of the values have the attribute.
    Possible,
    /// Several supertypes declare one of that name.
    Ambiguous,
    /// No entity that the type admits has it.
    Never,
}

impl<'a> Resolver<'a> {
    pub fn is_a(&self, entity: EntityId, ancestor: EntityId) -> bool {
        self.ancestors[entity.index()]
            .binary_search(&ancestor)
            .is_ok()
    }

    pub fn first_declaration(&self, attribute: AttributeId) -> AttributeId {
        self.schema.attributes[attribute.index()]
            .redeclares
            .unwrap_or(attribute)
    }

    fn owner(&self, attribute: AttributeId) -> EntityId {
        self.schema.attributes[attribute.index()].entity
    }

    /// The declarations of `name` that `entity` sees: its own, or the nearest inherited ones.
    pub fn visible(&self, entity: EntityId, name: SymbolId) -> Vec<AttributeId> {
        let ancestors = &self.ancestors[entity.index()];
        let own = ancestors
            .iter()
            .flat_map(|ancestor| &self.schema.entities[ancestor.index()].attributes);
        let mut all: Vec<AttributeId> = own
            .copied()
            .filter(|id| self.schema.attributes[id.index()].name == name)
            .collect();
        all.order();
        let hides =
            |a: AttributeId, b: AttributeId| a != b && self.is_a(self.owner(a), self.owner(b));
        all.iter()
            .copied()
            .filter(|id| !all.iter().any(|other| hides(*other, *id)))
            .collect()
    }

    /// The first declaration of the attribute that `entity` must have.
    fn required_attribute(&mut self, entity: EntityId, name: &Name) -> Option<AttributeId> {
        let found = self
            .symbol(&name.text)
            .and_then(|symbol| self.visible(entity, symbol).first().copied());
        if found.is_none() {
            let message = format!(
                "`{}` has no attribute `{}`",
                self.schema.entities[entity.index()].name,
                name.text
            );
            self.report.error(Code::UnknownAttribute, name.at, message);
        }
        Some(self.first_declaration(found?))
    }

    /// The first declaration of `name` or `SELF\group.name` in `entity`.
    fn referenced_attribute(
        &mut self,
        scope: ScopeId,
        entity: EntityId,
        name: &ast::AttributeName,
    ) -> Option<AttributeId> {
        let Some(group_name) = &name.group else {
            return self.required_attribute(entity, &name.name);
        };
        let group = self.entity_named(scope, group_name)?;
        if !self.is_a(entity, group) {
            let message = format!(
                "`{}` is not a supertype of `{}`",
                group_name.text,
                self.schema.entities[entity.index()].name
            );
            self.report.error(Code::Misuse, group_name.at, message);
            return None;
        }
        self.required_attribute(group, &name.name)
    }

    pub fn qualifier(&mut self, base: TypeId, name: SymbolId) -> Qualifier {
        if let Some(known) = self.qualifiers.get(&(base, name)) {
            return *known;
        }
        let qualifier = self
            .declared_qualifier(base, name)
            .unwrap_or_else(|| self.named_qualifier(base, name));
        self.qualifiers.insert((base, name), qualifier);
        qualifier
    }

    fn declared_qualifier(&self, base: TypeId, name: SymbolId) -> Option<Qualifier> {
        let TypeKind::Entity(entity) = self.underlying(base) else {
            return None;
        };
        let visible = self.visible(*entity, name);
        let nearest = *visible.first()?;
        let first = self.first_declaration(nearest);
        let agree = visible
            .iter()
            .all(|other| self.first_declaration(*other) == first);
        Some(Qualifier {
            attribute: AttributeRef::Declared(first),
            ty: self.schema.attributes[nearest.index()].ty,
            fit: if agree { Fit::Possible } else { Fit::Ambiguous },
        })
    }

    /// The attribute depends on the value. Its type is known if all candidates agree on it.
    fn named_qualifier(&mut self, base: TypeId, name: SymbolId) -> Qualifier {
        let alternatives = self.alternatives(base);
        let named = self.attributes_named[name.index()].iter().copied();
        let possible = named.filter(|id| {
            alternatives
                .iter()
                .any(|kind| self.kind_may_be(kind, self.owner(*id)))
        });
        let types = distinct(
            possible.map(|id| self.schema.attributes[self.first_declaration(id).index()].ty),
        );
        Qualifier {
            attribute: AttributeRef::Named(name),
            ty: if let [only] = types[..] {
                only
            } else {
                self.generic()
            },
            fit: if types.is_empty() {
                Fit::Never
            } else {
                Fit::Possible
            },
        }
    }

    /// Whether a value of `ty` could be an instance of `entity`.
    pub fn may_be(&self, ty: TypeId, entity: EntityId) -> bool {
        self.alternatives(ty)
            .iter()
            .any(|kind| self.kind_may_be(kind, entity))
    }

    /// One instance can be of any entities that SUBTYPE OF connects.
    fn kind_may_be(&self, kind: &TypeKind, entity: EntityId) -> bool {
        match kind {
            TypeKind::Entity(other) => {
                self.families[other.index()] == self.families[entity.index()]
            }
            TypeKind::Generic | TypeKind::GenericEntity => true,
            _ => false,
        }
    }

    /// Whether an attribute of type `ty` could hold an instance of `entity`, at any depth.
    fn may_refer_to(&self, ty: TypeId, entity: EntityId) -> bool {
        let (mut waiting, mut seen) = (vec![ty], rustc_hash::FxHashSet::default());
        while let Some(ty) = waiting.pop() {
            for kind in self.alternatives(ty) {
                match kind {
                    TypeKind::Aggregate(aggregate) if seen.insert(aggregate.element) => {
                        waiting.push(aggregate.element)
                    }
                    kind if self.kind_may_be(kind, entity) => return true,
                    _ => {}
                }
            }
        }
        false
    }

    pub fn declare_entities(&mut self) -> Option<()> {
        let declared = self.declared;
        for entity in &declared.entities {
            let supertypes = self.entities_named(entity.scope, &entity.ast.supertypes);
            self.schema.entities.push(ir::Entity {
                name: entity.name.clone(),
                schema: declared.scopes[entity.scope].schema,
                is_abstract: false,
                supertypes,
                constraints: Vec::new(),
                total_over: Vec::new(),
                attributes: Vec::new(),
                unique_rules: Vec::new(),
                where_rules: Vec::new(),
            });
        }
        // Without its supertypes, every use of an entity's inherited attributes would be an error.
        let complete = declared
            .entities
            .iter()
            .zip(&self.schema.entities)
            .all(|(declared, entity)| declared.ast.supertypes.len() == entity.supertypes.len());
        if !complete && self.report.has_errors() {
            return None;
        }
        let edges: Vec<Vec<usize>> = self
            .schema
            .entities
            .iter()
            .map(|entity| entity.supertypes.iter().map(|id| id.index()).collect())
            .collect();
        let order = graph::order(
            &edges,
            |index| &declared.entities[index].ast.name,
            "is its own supertype",
            self.report,
        )?;
        self.families = graph::components(&edges);
        self.ancestors = vec![Vec::new(); edges.len()];
        for index in order {
            let id = EntityId(index as u32);
            let inherited = edges[index]
                .iter()
                .flat_map(|supertype| &self.ancestors[*supertype]);
            let mut ancestors = distinct(inherited.copied().chain([id]));
            ancestors.order();
            self.ancestors[index] = ancestors;
            for attribute in &declared.entities[index].ast.attributes {
                self.declare_attribute(id, attribute);
            }
        }
        for (id, entity) in (0..).zip(&declared.entities) {
            self.constrain(entity.scope, EntityId(id), &entity.ast.constraint);
        }
        for &(scope, name, constraint) in &declared.constraints {
            if let Some(entity) = self.entity_named(scope, name) {
                self.constrain(scope, entity, constraint);
            }
        }
        Some(())
    }

    fn declare_attribute(&mut self, entity: EntityId, attribute: &'a ast::Attribute) {
        let scope = self.declared.entities[entity.index()].scope;
        let Name { text, at } = attribute.name.current();
        let name = self.symbols[text.as_str()];
        let redeclares = match attribute.name.group {
            Some(_) => self.referenced_attribute(scope, entity, &attribute.name),
            None => None,
        };
        let clashes = |other: &AttributeId| {
            let other = &self.schema.attributes[other.index()];
            other.name == name && other.redeclares == redeclares
        };
        if self.schema.entities[entity.index()]
            .attributes
            .iter()
            .any(clashes)
        {
            self.report.error(
                Code::Duplicate,
                *at,
                format!("attribute `{text}` is declared twice"),
            );
        }
        let id = AttributeId(self.schema.attributes.len() as u32);
        let ty = Outline(self, scope).read_type(&attribute.ty);
        if let Some((new, old)) =
            redeclares.and_then(|first| self.mismatch(ty, self.schema.attributes[first.index()].ty))
        {
            self.report.warn(
                Code::TypeMismatch,
                *at,
                format!("this redeclares {old} as {new}"),
            );
        }
        // The real kind follows once formulas can be read.
        let kind = AttributeKind::Explicit { optional: false };
        self.schema.attributes.push(ir::Attribute {
            name,
            entity,
            ty,
            redeclares,
            kind,
        });
        self.schema.entities[entity.index()].attributes.push(id);
        self.attributes_named[name.index()].push(id);
    }

    fn constrain(&mut self, scope: ScopeId, id: EntityId, constraint: &ast::SubtypeConstraint) {
        let expression = constraint
            .expression
            .as_ref()
            .and_then(|expr| self.subtype_expr(scope, id, expr));
        let total_over = distinct(
            constraint
                .total_over
                .iter()
                .filter_map(|name| self.subtype_named(scope, id, name)),
        );
        let entity = &mut self.schema.entities[id.index()];
        entity.is_abstract |= constraint.is_abstract;
        entity.constraints.extend(expression);
        if !total_over.is_empty() {
            entity.total_over.push(total_over);
        }
    }

    fn subtype_named(
        &mut self,
        scope: ScopeId,
        supertype: EntityId,
        name: &Name,
    ) -> Option<EntityId> {
        let entity = self.entity_named(scope, name)?;
        if !self.is_a(entity, supertype) {
            let message = format!(
                "`{}` is not a subtype of `{}`",
                name.text,
                self.schema.entities[supertype.index()].name
            );
            self.report.warn(Code::Misuse, name.at, message);
        }
        Some(entity)
    }

    fn subtype_expr(
        &mut self,
        scope: ScopeId,
        supertype: EntityId,
        expr: &ast::SubtypeExpr,
    ) -> Option<SubtypeExpr> {
        let mut all = |parts: &[ast::SubtypeExpr]| {
            parts
                .iter()
                .filter_map(|part| self.subtype_expr(scope, supertype, part))
                .collect()
        };
        Some(match expr {
            ast::SubtypeExpr::OneOf(parts) => SubtypeExpr::OneOf(all(parts)),
            ast::SubtypeExpr::And(parts) => SubtypeExpr::And(all(parts)),
            ast::SubtypeExpr::AndOr(parts) => SubtypeExpr::AndOr(all(parts)),
            ast::SubtypeExpr::Entity(name) => {
                SubtypeExpr::Entity(self.subtype_named(scope, supertype, name)?)
            }
        })
    }

    pub fn define_entities(&mut self) {
        for (index, entity) in self.declared.entities.iter().enumerate() {
            let (id, scope) = (EntityId(index as u32), entity.scope);
            let ids = self.schema.entities[index].attributes.clone();
            for (attribute, ast) in ids.into_iter().zip(&entity.ast.attributes) {
                let ty = Body::new(self, scope, This::Instance(id)).read_type(&ast.ty);
                self.schema.attributes[attribute.index()].ty = ty;
                if let Some(kind) = self.attribute_kind(scope, id, ty, ast) {
                    self.schema.attributes[attribute.index()].kind = kind;
                }
            }
            let rules = &entity.ast.unique_rules;
            let labels = labels(rules.iter().map(|rule| &rule.label), "ur", self.report);
            for (rule, label) in rules.iter().zip(labels) {
                let attributes = rule
                    .attributes
                    .iter()
                    .filter_map(|name| self.referenced_attribute(scope, id, name))
                    .collect();
                let text = rule.text.to_owned();
                self.schema.entities[index]
                    .unique_rules
                    .push(ir::UniqueRule {
                        label,
                        text,
                        attributes,
                    });
            }
            self.schema.entities[index].where_rules =
                Body::new(self, scope, This::Instance(id)).where_rules(&entity.ast.where_rules);
        }
    }

    fn attribute_kind(
        &mut self,
        scope: ScopeId,
        entity: EntityId,
        ty: TypeId,
        ast: &'a ast::Attribute,
    ) -> Option<AttributeKind> {
        Some(match &ast.kind {
            ast::AttributeKind::Explicit { optional } => AttributeKind::Explicit {
                optional: *optional,
            },
            ast::AttributeKind::Derived(formula) => AttributeKind::Derived(
                Body::new(self, scope, This::Instance(entity)).formula(formula, ty),
            ),
            ast::AttributeKind::Inverse {
                entity: group,
                attribute: name,
            } => {
                let source = match (&ast.ty.aggregations[..], &ast.ty.base) {
                    (
                        []
                        | [
                            ast::Aggregation {
                                kind: AggregateKind::Set | AggregateKind::Bag,
                                ..
                            },
                        ],
                        ast::BaseType::Named(source),
                    ) => self.entity_named(scope, source)?,
                    _ => {
                        self.report.error(
                            Code::Misuse,
                            ast.name.name.at,
                            "an inverse attribute is an entity, or a SET or BAG of one",
                        );
                        return None;
                    }
                };
                let declaring = match group {
                    Some(group) => self.entity_named(scope, group)?,
                    None => source,
                };
                let attribute = self.required_attribute(declaring, name)?;
                if !self.may_refer_to(self.schema.attributes[attribute.index()].ty, entity) {
                    let message = format!(
                        "`{}` never refers to a `{}`",
                        name.text,
                        self.schema.entities[entity.index()].name
                    );
                    self.report.warn(Code::TypeMismatch, name.at, message);
                }
                AttributeKind::Inverse { source, attribute }
            }
        })
    }
}
