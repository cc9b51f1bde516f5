//! Builds at run time the tables that the code generator writes as statics.

use stepwright_express::ir;
use stepwright_model::schema::{
    Aggregate, AggregateKind, AttributeId, AttributeInfo, AttributeKind, Bound, Dictionary,
    EntityId, EntityInfo, SubtypeExpr, SymbolId, TypeId, TypeInfo, TypeKind, Width,
};

/// A table that lasts as long as the process, as a compiled one does.
pub(crate) fn slice<T, U>(rows: &'static [T], row: impl FnMut(&'static T) -> U) -> &'static [U] {
    rows.iter().map(row).collect::<Vec<_>>().leak()
}

pub(crate) fn dictionary(schema: &'static ir::Schema) -> Dictionary {
    Dictionary {
        schemas: slice(&schema.schemas, String::as_str),
        entities: slice(&schema.entities, entity),
        types: slice(&schema.types, |ty| TypeInfo {
            name: ty.name.as_deref(),
            schema: ty.schema.0,
            kind: type_kind(&ty.kind),
        }),
        attributes: slice(&schema.attributes, attribute),
        symbols: slice(&schema.symbols, String::as_str),
    }
}

fn entities(ids: &'static [ir::EntityId]) -> &'static [EntityId] {
    slice(ids, |id| EntityId(id.0))
}

fn entity(entity: &'static ir::Entity) -> EntityInfo {
    EntityInfo {
        name: &entity.name,
        schema: entity.schema.0,
        is_abstract: entity.is_abstract,
        supertypes: entities(&entity.supertypes),
        constraints: slice(&entity.constraints, constraint),
        total_over: slice(&entity.total_over, |list| entities(list)),
        attributes: slice(&entity.attributes, |id| AttributeId(id.0)),
    }
}

fn constraint(expr: &'static ir::SubtypeExpr) -> SubtypeExpr {
    match expr {
        ir::SubtypeExpr::Entity(id) => SubtypeExpr::Entity(EntityId(id.0)),
        ir::SubtypeExpr::OneOf(parts) => SubtypeExpr::OneOf(slice(parts, constraint)),
        ir::SubtypeExpr::And(parts) => SubtypeExpr::And(slice(parts, constraint)),
        ir::SubtypeExpr::AndOr(parts) => SubtypeExpr::AndOr(slice(parts, constraint)),
    }
}

fn attribute(attribute: &ir::Attribute) -> AttributeInfo {
    AttributeInfo {
        name: SymbolId(attribute.name.0),
        entity: EntityId(attribute.entity.0),
        ty: TypeId(attribute.ty.0),
        redeclares: attribute.redeclares.map(|id| AttributeId(id.0)),
        kind: match attribute.kind {
            ir::AttributeKind::Explicit { optional } => AttributeKind::Explicit { optional },
            ir::AttributeKind::Derived(_) => AttributeKind::Derived,
            ir::AttributeKind::Inverse { source, attribute } => AttributeKind::Inverse {
                source: EntityId(source.0),
                attribute: AttributeId(attribute.0),
            },
        },
    }
}

fn type_kind(kind: &'static ir::TypeKind) -> TypeKind {
    let width = |ir::Width { length, fixed }| Width { length, fixed };
    match kind {
        ir::TypeKind::Integer => TypeKind::Integer,
        ir::TypeKind::Real => TypeKind::Real,
        ir::TypeKind::Number => TypeKind::Number,
        ir::TypeKind::Boolean => TypeKind::Boolean,
        ir::TypeKind::Logical => TypeKind::Logical,
        ir::TypeKind::String(own) => TypeKind::String(own.map(width)),
        ir::TypeKind::Binary(own) => TypeKind::Binary(own.map(width)),
        ir::TypeKind::Entity(id) => TypeKind::Entity(EntityId(id.0)),
        ir::TypeKind::Defined(id) => TypeKind::Defined(TypeId(id.0)),
        ir::TypeKind::Enumeration(items) => {
            TypeKind::Enumeration(slice(items, |id| SymbolId(id.0)))
        }
        ir::TypeKind::Select(members) => TypeKind::Select(slice(members, |id| TypeId(id.0))),
        ir::TypeKind::Aggregate(own) => TypeKind::Aggregate(aggregate(own)),
        ir::TypeKind::Generic => TypeKind::Generic,
        ir::TypeKind::GenericEntity => TypeKind::GenericEntity,
    }
}

fn aggregate(aggregate: &ir::Aggregate) -> Aggregate {
    let bound = |bound: &ir::Bound| match bound {
        ir::Bound::Fixed(number) => Bound::Fixed(*number),
        ir::Bound::Open => Bound::Open,
        ir::Bound::Computed(_) => Bound::Computed,
    };
    Aggregate {
        kind: match aggregate.kind {
            ir::AggregateKind::Array => AggregateKind::Array,
            ir::AggregateKind::Bag => AggregateKind::Bag,
            ir::AggregateKind::List => AggregateKind::List,
            ir::AggregateKind::Set => AggregateKind::Set,
            ir::AggregateKind::Any => AggregateKind::Any,
        },
        lower: bound(&aggregate.lower),
        upper: bound(&aggregate.upper),
        unique: aggregate.unique,
        optional: aggregate.optional,
        element: TypeId(aggregate.element.0),
    }
}
