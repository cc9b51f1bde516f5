//! Random instances of a random schema. They keep its declarations, but not its rules.

use fastrand::Rng;
use stepwright_conformance::random::{Kind, Schema, Source, Type};

use super::value::Value;

pub struct Instance {
    /// Its entities with their supertypes, sorted.
    pub entities: Vec<usize>,
    /// The value of each of the schema's attributes; `?` for those that it does not hold.
    pub values: Vec<Value>,
}

pub fn population(schema: &Schema, rng: &mut Rng) -> Vec<Instance> {
    let count = schema.entities.len();
    let mut instances = Vec::new();
    for position in 0..rng.usize(count..8 * count) {
        let entity = if position < count {
            position
        } else {
            rng.usize(..count)
        };
        let mut entities: Vec<_> = schema.lineage(entity).collect();
        let other: Vec<_> = schema.lineage(rng.usize(..count)).collect();
        if other.last() == entities.last() && rng.u8(..4) == 0 {
            entities.extend(other);
        }
        entities.sort_unstable();
        entities.dedup();
        instances.push(Instance {
            entities,
            values: Vec::new(),
        });
    }
    for position in 0..instances.len() {
        let mut values: Vec<Value> = Vec::new();
        for attribute in &schema.attributes {
            let mut value = match attribute.source {
                _ if !instances[position].entities.contains(&attribute.entity) => Value::Unset,
                Source::Required => value(schema, &instances, &attribute.ty, rng),
                Source::Optional if rng.u8(..4) > 0 => {
                    value(schema, &instances, &attribute.ty, rng)
                }
                _ => Value::Unset,
            };
            if let Value::Aggregate(Kind::Array, first, _) = &mut value {
                *first = attribute
                    .bound
                    .and_then(|bound| values[bound].integer())
                    .unwrap_or(0);
            }
            values.push(value);
        }
        instances[position].values = values;
    }
    instances
}

fn value(schema: &Schema, instances: &[Instance], ty: &Type, rng: &mut Rng) -> Value {
    match ty {
        Type::Integer => Value::Integer(rng.i64(0..4)),
        Type::Logical => Value::logical(rng.choice([Some(true), Some(false), None]).unwrap()),
        Type::Text => Value::Text(rng.choice(["", "a", "b"]).unwrap().to_owned()),
        Type::Entity(entity) => {
            let all = (0..instances.len()).filter(|&own| instances[own].entities.contains(entity));
            Value::Instance(rng.choice(all.collect::<Vec<_>>()).unwrap())
        }
        Type::Select => match rng.usize(..schema.types.len()) {
            own if schema.definitions(own).any(|base| base == 0) => {
                Value::Typed(own, rng.i64(0..4))
            }
            _ => value(schema, instances, &Type::Entity(schema.selected), rng),
        },
        Type::Aggregate(kind, element) => {
            // A few are long enough for the engine to search them by hash.
            let size = match kind {
                Kind::Array => 2,
                _ if rng.u8(..40) == 0 => 30,
                _ => rng.usize(..4),
            };
            Value::aggregate(
                *kind,
                (0..size).map(|_| value(schema, instances, element, rng)),
            )
        }
    }
}

/// The instances as Part 21, numbered from 1.
pub fn data(schema: &Schema, instances: &[Instance]) -> String {
    let mut text = String::new();
    for (position, instance) in instances.iter().enumerate() {
        let part = |&entity: &usize| {
            let own = (schema.attributes.iter().zip(&instance.values))
                .filter(|(attribute, _)| attribute.entity == entity && attribute.is_stored());
            format!("E{entity}{}", list(own.map(|(_, value)| value)))
        };
        let parts: String = instance.entities.iter().map(part).collect();
        text += &format!("#{}=({parts});\n", position + 1);
    }
    text
}

fn list<'v>(values: impl Iterator<Item = &'v Value>) -> String {
    let parameter = |value: &Value| match value {
        Value::Unset => "$".to_owned(),
        Value::Logical(rank) => [".F.", ".U.", ".T."][*rank as usize].to_owned(),
        Value::Integer(value) => value.to_string(),
        Value::Typed(ty, value) => format!("T{ty}({value})"),
        Value::Text(text) => format!("'{text}'"),
        Value::Instance(position) => format!("#{}", position + 1),
        Value::Aggregate(_, _, elements) => list(elements.iter()),
    };
    format!("({})", values.map(parameter).collect::<Vec<_>>().join(","))
}
