//! The static tables of `stepwright_model::Dictionary`.

use stepwright_express::ir::{
    Attribute, AttributeKind, Bound, Entity, EntityId, Schema, SubtypeExpr, Type, TypeKind, Width,
};

use super::list;

pub(crate) fn generate(schema: &Schema) -> String {
    let mut out = String::new();
    emit!(out, "use stepwright_model::schema::*;\n");
    emit!(
        out,
        "/// The declarations of `{}`, for `Model::bind`.",
        crate::schema_name(schema)
    );
    emit!(out, "pub static DICTIONARY: Dictionary = Dictionary {{");
    emit!(
        out,
        "    schemas: &[{}],",
        list(&schema.schemas, |name| format!("{name:?}"))
    );
    for table in ["entities", "types", "attributes", "symbols"] {
        emit!(out, "    {table}: &{},", table.to_uppercase());
    }
    emit!(out, "}};");
    table(&mut out, "ENTITIES", "EntityInfo", &schema.entities, entity);
    table(&mut out, "TYPES", "TypeInfo", &schema.types, ty);
    table(
        &mut out,
        "ATTRIBUTES",
        "AttributeInfo",
        &schema.attributes,
        attribute,
    );
    table(&mut out, "SYMBOLS", "&str", &schema.symbols, |symbol| {
        format!("\"{symbol}\"")
    });
    out
}

fn table<T>(out: &mut String, name: &str, element: &str, rows: &[T], spell: fn(&T) -> String) {
    emit!(out, "\nstatic {name}: [{element}; {}] = [", rows.len());
    for row in rows {
        emit!(out, "    {},", spell(row));
    }
    emit!(out, "];");
}

fn entity(entity: &Entity) -> String {
    let ids = |ids: &Vec<EntityId>| format!("&[{}]", list(ids, |id| format!("{id:?}")));
    format!(
        "EntityInfo {{ name: \"{}\", schema: {}, is_abstract: {}, supertypes: {}, constraints: &[{}], \
         total_over: &[{}], attributes: &{:?} }}",
        entity.name,
        entity.schema.0,
        entity.is_abstract,
        ids(&entity.supertypes),
        list(&entity.constraints, constraint),
        list(&entity.total_over, ids),
        entity.attributes,
    )
}

fn constraint(expr: &SubtypeExpr) -> String {
    let (operator, operands) = match expr {
        SubtypeExpr::Entity(entity) => return format!("SubtypeExpr::Entity({entity:?})"),
        SubtypeExpr::OneOf(operands) => ("OneOf", operands),
        SubtypeExpr::And(operands) => ("And", operands),
        SubtypeExpr::AndOr(operands) => ("AndOr", operands),
    };
    format!("SubtypeExpr::{operator}(&[{}])", list(operands, constraint))
}

fn attribute(attribute: &Attribute) -> String {
    let kind = match attribute.kind {
        AttributeKind::Explicit { optional } => format!("Explicit {{ optional: {optional} }}"),
        AttributeKind::Derived(_) => "Derived".to_owned(),
        AttributeKind::Inverse { source, attribute } => {
            format!("Inverse {{ source: {source:?}, attribute: {attribute:?} }}")
        }
    };
    format!(
        "AttributeInfo {{ name: {:?}, entity: {:?}, ty: {:?}, redeclares: {:?}, kind: AttributeKind::{kind} }}",
        attribute.name, attribute.entity, attribute.ty, attribute.redeclares
    )
}

fn ty(ty: &Type) -> String {
    let width = |width: &Option<Width>| match width {
        Some(Width { length, fixed }) => {
            format!("Some(Width {{ length: {length}, fixed: {fixed} }})")
        }
        None => "None".to_owned(),
    };
    let bound = |bound: &Bound| match bound {
        Bound::Fixed(value) => format!("Bound::Fixed({value})"),
        Bound::Open => "Bound::Open".to_owned(),
        Bound::Computed(_) => "Bound::Computed".to_owned(),
    };
    let kind = match &ty.kind {
        TypeKind::String(most) => format!("String({})", width(most)),
        TypeKind::Binary(most) => format!("Binary({})", width(most)),
        TypeKind::Enumeration(items) => format!("Enumeration(&{items:?})"),
        TypeKind::Select(members) => format!("Select(&{members:?})"),
        TypeKind::Aggregate(aggregate) => format!(
            "Aggregate(Aggregate {{ kind: AggregateKind::{:?}, lower: {}, upper: {}, unique: {}, \
             optional: {}, element: {:?} }})",
            aggregate.kind,
            bound(&aggregate.lower),
            bound(&aggregate.upper),
            aggregate.unique,
            aggregate.optional,
            aggregate.element
        ),
        // The dictionary's other variants are spelled as the IR's.
        other => format!("{other:?}"),
    };
    format!(
        "TypeInfo {{ name: {:?}, schema: {}, kind: TypeKind::{kind} }}",
        ty.name, ty.schema.0
    )
}
