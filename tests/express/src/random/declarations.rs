//! Makes the types, entities, functions and rules of a random schema.

use fastrand::Rng;

use super::code::Coder;
use super::{Attribute, DefinedType, Entity, Kind, Schema, Source, Type};

const TYPES: usize = 4;
const ENTITIES: usize = 5;
const FUNCTIONS: usize = 8;
const GLOBAL_RULES: usize = 12;

/// The schema of a seed, which is named `RANDOM_` and the seed.
pub fn schema(seed: u64) -> Schema {
    let rng = &mut Rng::with_seed(seed);
    let mut schema = Schema {
        name: format!("RANDOM_{seed}"),
        selected: rng.usize(..ENTITIES),
        ..Schema::default()
    };
    for ty in 0..TYPES {
        let base = (ty > 0 && rng.u8(..4) > 0).then(|| rng.usize(..ty));
        let count = rng.usize(..2);
        let clauses = Coder::new(&schema, rng, Some(Type::Integer)).clauses(count);
        schema.types.push(DefinedType { base, clauses });
    }
    for entity in 0..ENTITIES {
        schema.entities.push(Entity {
            supertype: (entity > 0 && rng.u8(..4) > 0).then(|| rng.usize(..entity)),
            ..Entity::default()
        });
    }
    (0..ENTITIES).for_each(|entity| add_stored_attributes(&mut schema, rng, entity));
    add_inverse_attributes(&mut schema, rng);
    for _ in 0..FUNCTIONS {
        let function = Coder::new(&schema, rng, None).function();
        schema.functions.push(function);
        let entity = rng.usize(..ENTITIES);
        let mut coder = Coder::new(&schema, rng, Some(Type::Entity(entity)));
        let ty = coder.any_type();
        let source = Source::Derived(coder.assigned(&ty, 2));
        schema.attributes.push(Attribute {
            entity,
            ty,
            source,
            bound: None,
        });
    }
    for entity in 0..ENTITIES {
        let mut coder = Coder::new(&schema, rng, Some(Type::Entity(entity)));
        schema.entities[entity].clauses = coder.clauses(13);
    }
    for _ in 0..GLOBAL_RULES {
        let rule = Coder::new(&schema, rng, None).global_rule(3);
        schema.rules.push(rule);
    }
    schema
}

/// The attribute that the bounds in an entity's types are computed from.
fn first_attribute(schema: &Schema, entity: usize) -> Option<usize> {
    schema
        .attributes
        .iter()
        .position(|own| own.entity == entity)
}

fn add_stored_attributes(schema: &mut Schema, rng: &mut Rng, entity: usize) {
    for supertype in schema.lineage(entity).skip(1).collect::<Vec<_>>() {
        let inherited = first_attribute(schema, supertype).filter(|_| rng.bool());
        let redeclared = inherited.map(|attribute| (attribute, rng.usize(..TYPES)));
        schema.entities[entity].redeclared.extend(redeclared);
    }
    let start = schema.attributes.len();
    for position in 0..5 {
        let ty = match (position, rng.u8(..8)) {
            (0, _) => Type::Integer,
            (1, _) => Type::Entity(rng.usize(..ENTITIES)),
            (_, 0) => Type::Select,
            (_, 1) => Type::Integer.within(Kind::Array),
            _ => Coder::new(schema, rng, None).any_type(),
        };
        let is_bounded = matches!(ty, Type::Aggregate(..)) && rng.bool();
        let is_optional = position > 0 && rng.bool();
        schema.attributes.push(Attribute {
            entity,
            ty,
            source: if is_optional {
                Source::Optional
            } else {
                Source::Required
            },
            bound: is_bounded.then_some(start),
        });
    }
    let key = (start..start + 5).filter(|&own| schema.attributes[own].ty != Type::Select);
    schema.entities[entity].key = key.filter(|_| rng.u8(..4) == 0).collect();
}

fn add_inverse_attributes(schema: &mut Schema, rng: &mut Rng) {
    for role in 0..schema.attributes.len() {
        let Some(entity) = schema.attributes[role].target().filter(|_| rng.bool()) else {
            continue;
        };
        let kind = if rng.bool() { Kind::Set } else { Kind::Bag };
        schema.attributes.push(Attribute {
            entity,
            ty: Type::Entity(schema.attributes[role].entity).within(kind),
            source: Source::Inverse(role),
            bound: first_attribute(schema, entity).filter(|_| rng.bool()),
        });
    }
}
