//! The entities that were asked for, and what they need.

use stepwright_express::ir::{AttributeKind, EntityId, Schema, TypeId, TypeKind};

use crate::Error;

pub(super) struct Selection {
    entities: Vec<bool>,
    types: Vec<bool>,
}

enum Need {
    Entity(EntityId),
    Type(TypeId),
}

impl Selection {
    /// The named entities with their supertypes and the types of their explicit attributes, or
    /// everything if none is named.
    pub(super) fn new(schema: &Schema, names: &[String]) -> Result<Self, Error> {
        let mut selection = Self {
            entities: vec![names.is_empty(); schema.entities.len()],
            types: vec![names.is_empty(); schema.types.len()],
        };
        let mut needs = (names.iter())
            .map(|name| find(schema, name).map(Need::Entity))
            .collect::<Result<Vec<_>, _>>()?;
        while let Some(need) = needs.pop() {
            let selected = match need {
                Need::Entity(entity) => &mut selection.entities[entity.index()],
                Need::Type(ty) => &mut selection.types[ty.index()],
            };
            if !std::mem::replace(selected, true) {
                need.pass_on(schema, &mut needs);
            }
        }
        Ok(selection)
    }

    pub(super) fn has_entity(&self, entity: EntityId) -> bool {
        self.entities[entity.index()]
    }

    pub(super) fn has_type(&self, ty: TypeId) -> bool {
        self.types[ty.index()]
    }
}

impl Need {
    fn pass_on(self, schema: &Schema, needs: &mut Vec<Self>) {
        match self {
            Self::Entity(entity) => {
                let entity = &schema.entities[entity.index()];
                needs.extend(entity.supertypes.iter().copied().map(Self::Entity));
                let attributes = entity
                    .attributes
                    .iter()
                    .map(|id| &schema.attributes[id.index()]);
                let explicit =
                    attributes.filter(|own| matches!(own.kind, AttributeKind::Explicit { .. }));
                needs.extend(explicit.map(|own| Self::Type(own.ty)));
            }
            Self::Type(ty) => match &schema.types[ty.index()].kind {
                TypeKind::Entity(entity) => needs.push(Self::Entity(*entity)),
                TypeKind::Defined(inner) => needs.push(Self::Type(*inner)),
                TypeKind::Select(members) => needs.extend(members.iter().copied().map(Self::Type)),
                TypeKind::Aggregate(aggregate) => needs.push(Self::Type(aggregate.element)),
                _ => {}
            },
        }
    }
}

fn find(schema: &Schema, name: &str) -> Result<EntityId, Error> {
    let position =
        (schema.entities.iter()).position(|entity| entity.name.eq_ignore_ascii_case(name));
    position
        .map(|position| EntityId(position as u32))
        .ok_or_else(|| Error::UnknownEntity {
            entity: name.to_owned(),
            schema: crate::schema_name(schema).to_owned(),
        })
}
