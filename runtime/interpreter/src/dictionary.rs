//! A schema's declarations as the cache stores them, and the tables that are built from that.
//!
//! The code generator writes the same tables as statics. The rows borrow their names, so that a
//! start from the cache copies no text.

use serde::{Deserialize, Serialize};
use stepwright_express::ir;
use stepwright_model::schema::{
    Aggregate, AggregateKind, AttributeId, AttributeInfo, AttributeKind, Bound, Dictionary,
    EntityId, EntityInfo, SubtypeExpr, SymbolId, TypeId, TypeInfo, TypeKind, Width,
};

/// A table that lasts as long as the process, as a compiled one does.
pub(crate) fn table<T, U>(rows: Vec<T>, row: impl FnMut(T) -> U) -> &'static [U] {
    rows.into_iter().map(row).collect::<Vec<_>>().leak()
}

#[derive(Serialize, Deserialize)]
#[serde(bound(deserialize = "'de: 's"))]
pub(crate) struct Declarations<'s> {
    schemas: Vec<&'s str>,
    entities: Vec<EntityRow<'s>>,
    types: Vec<(Option<&'s str>, ir::SchemaId, ir::TypeKind)>,
    attributes: Vec<AttributeRow>,
    symbols: Vec<&'s str>,
}

#[derive(Serialize, Deserialize)]
struct EntityRow<'s> {
    name: &'s str,
    schema: ir::SchemaId,
    is_abstract: bool,
    supertypes: Vec<ir::EntityId>,
    constraints: Vec<ir::SubtypeExpr>,
    total_over: Vec<Vec<ir::EntityId>>,
    attributes: Vec<ir::AttributeId>,
}

#[derive(Serialize, Deserialize)]
struct AttributeRow {
    name: ir::SymbolId,
    entity: ir::EntityId,
    ty: ir::TypeId,
    redeclares: Option<ir::AttributeId>,
    source: SourceRow,
}

#[derive(Serialize, Deserialize)]
enum SourceRow {
    Explicit { optional: bool },
    Derived,
    Inverse(ir::EntityId, ir::AttributeId),
}

impl<'s> Declarations<'s> {
    pub(crate) fn of(schema: &'s ir::Schema) -> Self {
        let entities = schema.entities.iter().map(|entity| EntityRow {
            name: &entity.name,
            schema: entity.schema,
            is_abstract: entity.is_abstract,
            supertypes: entity.supertypes.clone(),
            constraints: entity.constraints.clone(),
            total_over: entity.total_over.clone(),
            attributes: entity.attributes.clone(),
        });
        let attributes = schema.attributes.iter().map(|attribute| AttributeRow {
            name: attribute.name,
            entity: attribute.entity,
            ty: attribute.ty,
            redeclares: attribute.redeclares,
            source: match attribute.kind {
                ir::AttributeKind::Explicit { optional } => SourceRow::Explicit { optional },
                ir::AttributeKind::Derived(_) => SourceRow::Derived,
                ir::AttributeKind::Inverse { source, attribute } => {
                    SourceRow::Inverse(source, attribute)
                }
            },
        });
        let types = schema.types.iter();
        Self {
            schemas: schema.schemas.iter().map(String::as_str).collect(),
            entities: entities.collect(),
            types: types
                .map(|ty| (ty.name.as_deref(), ty.schema, ty.kind.clone()))
                .collect(),
            attributes: attributes.collect(),
            symbols: schema.symbols.iter().map(String::as_str).collect(),
        }
    }
}

impl Declarations<'static> {
    pub(crate) fn into_dictionary(self) -> Dictionary {
        Dictionary {
            schemas: self.schemas.leak(),
            entities: table(self.entities, entity),
            types: table(self.types, |(name, schema, kind)| TypeInfo {
                name,
                schema: schema.0,
                kind: type_kind(kind),
            }),
            attributes: table(self.attributes, attribute),
            symbols: self.symbols.leak(),
        }
    }
}

fn entities(ids: Vec<ir::EntityId>) -> &'static [EntityId] {
    table(ids, |id| EntityId(id.0))
}

fn entity(row: EntityRow<'static>) -> EntityInfo {
    EntityInfo {
        name: row.name,
        schema: row.schema.0,
        is_abstract: row.is_abstract,
        supertypes: entities(row.supertypes),
        constraints: table(row.constraints, constraint),
        total_over: table(row.total_over, entities),
        attributes: table(row.attributes, |id| AttributeId(id.0)),
    }
}

fn constraint(expr: ir::SubtypeExpr) -> SubtypeExpr {
    match expr {
        ir::SubtypeExpr::Entity(id) => SubtypeExpr::Entity(EntityId(id.0)),
        ir::SubtypeExpr::OneOf(parts) => SubtypeExpr::OneOf(table(parts, constraint)),
        ir::SubtypeExpr::And(parts) => SubtypeExpr::And(table(parts, constraint)),
        ir::SubtypeExpr::AndOr(parts) => SubtypeExpr::AndOr(table(parts, constraint)),
    }
}

fn attribute(row: AttributeRow) -> AttributeInfo {
    AttributeInfo {
        name: SymbolId(row.name.0),
        entity: EntityId(row.entity.0),
        ty: TypeId(row.ty.0),
        redeclares: row.redeclares.map(|id| AttributeId(id.0)),
        kind: match row.source {
            SourceRow::Explicit { optional } => AttributeKind::Explicit { optional },
            SourceRow::Derived => AttributeKind::Derived,
            SourceRow::Inverse(source, attribute) => AttributeKind::Inverse {
                source: EntityId(source.0),
                attribute: AttributeId(attribute.0),
            },
        },
    }
}

fn type_kind(kind: ir::TypeKind) -> TypeKind {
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
            TypeKind::Enumeration(table(items, |id| SymbolId(id.0)))
        }
        ir::TypeKind::Select(members) => TypeKind::Select(table(members, |id| TypeId(id.0))),
        ir::TypeKind::Aggregate(own) => TypeKind::Aggregate(aggregate(&own)),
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
