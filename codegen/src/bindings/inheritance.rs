//! Each entity's ancestors, subtypes and attributes.

use stepwright_express::ir::{AttributeId, AttributeKind, EntityId, Schema};

use super::names::{self, Names};

/// An attribute as one entity has it.
#[derive(Clone, PartialEq)]
pub(super) struct Member {
    /// Its accessor's and its field's name.
    pub name: String,
    pub first: AttributeId,
    /// Its most specific declaration that is explicit or inverse.
    pub declared: Option<AttributeId>,
    /// Its most specific DERIVE.
    pub derived: Option<AttributeId>,
}

pub(super) struct Inheritance {
    lineages: Vec<Vec<EntityId>>,
    subtypes: Vec<Vec<EntityId>>,
    members: Vec<Vec<Member>>,
    /// By first declaration.
    derivable: Vec<bool>,
}

impl Inheritance {
    pub(super) fn new(schema: &Schema, names: &Names) -> Self {
        let mut subtypes = vec![Vec::new(); schema.entities.len()];
        let mut lineages = Vec::new();
        for (entity, id) in schema.entities.iter().zip((0..).map(EntityId)) {
            for supertype in &entity.supertypes {
                subtypes[supertype.index()].push(id);
            }
            let mut lineage = Vec::new();
            climb(schema, id, &mut lineage);
            lineages.push(lineage);
        }
        let members = lineages
            .iter()
            .map(|lineage| members(schema, names, lineage))
            .collect();
        let mut derivable = vec![false; schema.attributes.len()];
        for attribute in &schema.attributes {
            if let (Some(first), AttributeKind::Derived(_)) =
                (attribute.redeclares, &attribute.kind)
            {
                derivable[first.index()] = true;
            }
        }
        Self {
            lineages,
            subtypes,
            members,
            derivable,
        }
    }

    /// Whether some subtype derives an attribute.
    pub(super) fn is_derivable(&self, first: AttributeId) -> bool {
        self.derivable[first.index()]
    }

    /// All supertypes, in Part 21 order.
    pub(super) fn ancestors(&self, entity: EntityId) -> &[EntityId] {
        let lineage = &self.lineages[entity.index()];
        &lineage[..lineage.len() - 1]
    }

    /// The direct subtypes.
    pub(super) fn subtypes(&self, entity: EntityId) -> &[EntityId] {
        &self.subtypes[entity.index()]
    }

    /// Own and inherited attributes, in Part 21 order.
    pub(super) fn members(&self, entity: EntityId) -> &[Member] {
        &self.members[entity.index()]
    }
}

fn climb(schema: &Schema, entity: EntityId, lineage: &mut Vec<EntityId>) {
    if !lineage.contains(&entity) {
        for &supertype in &schema.entities[entity.index()].supertypes {
            climb(schema, supertype, lineage);
        }
        lineage.push(entity);
    }
}

fn members(schema: &Schema, names: &Names, lineage: &[EntityId]) -> Vec<Member> {
    let mut members: Vec<Member> = Vec::new();
    for entity in lineage
        .iter()
        .map(|entity| &schema.entities[entity.index()])
    {
        for &id in &entity.attributes {
            let attribute = &schema.attributes[id.index()];
            let first = attribute.redeclares.unwrap_or(id);
            let known = members.iter().position(|member| member.first == first);
            let position = known.unwrap_or_else(|| {
                members.push(Member {
                    name: String::new(),
                    first,
                    declared: None,
                    derived: None,
                });
                members.len() - 1
            });
            if known.is_none() || attribute.name != schema.attributes[first.index()].name {
                members[position].name.clear();
                let plain = names.symbol(attribute.name);
                members[position].name = free_name(&members, &entity.name, plain);
            }
            match attribute.kind {
                AttributeKind::Derived(_) => members[position].derived = Some(id),
                _ => members[position].declared = Some(id),
            }
        }
    }
    members
}

/// Of two inherited attributes with one name, the second is prefixed with its entity.
fn free_name(members: &[Member], entity: &str, attribute: &str) -> String {
    let taken = |name: &str| members.iter().any(|member| member.name == name);
    let mut name = names::member(attribute);
    if taken(&name) {
        name = names::member(&format!("{entity}_{attribute}"));
    }
    while taken(&name) {
        name.push('_');
    }
    name
}
