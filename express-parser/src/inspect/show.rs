//! One declaration, with all that it inherits.

use serde::Serialize;
use stepwright_slices::Order;

use super::spell::Speller;
use super::{Slot, all_attributes, entity_named, is_explicit, lineage};
use crate::ir::{AttributeKind, EntityId, Schema, Type, TypeKind, WhereRule};

/// What a name stands for.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Declaration {
    /// An ENTITY.
    Entity(EntityInfo),
    /// A TYPE.
    Type(TypeInfo),
    /// A FUNCTION or a PROCEDURE.
    Function(TextInfo),
    /// A global RULE.
    Rule(TextInfo),
    /// A CONSTANT.
    Constant(TextInfo),
}

/// An entity.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct EntityInfo {
    /// Its name.
    pub name: String,
    /// The schema that declares it.
    pub schema: String,
    /// Whether it exists only as one of its subtypes.
    #[serde(rename = "abstract")]
    pub is_abstract: bool,
    /// Its direct supertypes.
    pub supertypes: Vec<String>,
    /// All its supertypes, each after its own.
    pub ancestors: Vec<String>,
    /// Its direct subtypes.
    pub subtypes: Vec<String>,
    /// Which subtypes may meet in one instance.
    pub constraints: Vec<String>,
    /// The parameters of a Part 21 instance, in order. One with a formula is written `*`.
    pub attributes: Vec<AttributeInfo>,
    /// The derived attributes that have no parameter.
    pub derived: Vec<AttributeInfo>,
    /// The inverse attributes.
    pub inverse: Vec<AttributeInfo>,
    /// The UNIQUE rules, inherited ones too.
    pub unique_rules: Vec<RuleInfo>,
    /// The WHERE rules, inherited ones too.
    pub where_rules: Vec<RuleInfo>,
    /// The global rules FOR it or one of its supertypes.
    pub global_rules: Vec<String>,
}

/// An attribute, as its most specific declaration has it.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AttributeInfo {
    /// Its name.
    pub name: String,
    /// Its type, in EXPRESS.
    #[serde(rename = "type")]
    pub ty: String,
    /// Whether it is OPTIONAL.
    pub optional: bool,
    /// The entity that introduces it.
    pub declared_by: String,
    /// The subtype that narrows, renames or derives it.
    pub redeclared_by: Option<String>,
    /// What it is derived by.
    pub formula: Option<String>,
    /// The attribute that it is the inverse of, as `entity.attribute`.
    pub inverse_of: Option<String>,
}

/// A WHERE or UNIQUE rule.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct RuleInfo {
    /// `declaration.label`, as in findings.
    pub code: String,
    /// Its source text.
    pub text: String,
}

/// A defined type.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct TypeInfo {
    /// Its name.
    pub name: String,
    /// The schema that declares it.
    pub schema: String,
    /// `SELECT`, `ENUMERATION`, or the underlying type in EXPRESS.
    pub definition: String,
    /// The members of a SELECT or the items of an ENUMERATION, extensions included.
    pub members: Vec<String>,
    /// Its WHERE rules, and those of the types that it is defined by.
    pub where_rules: Vec<RuleInfo>,
}

/// A declaration that is shown as it is written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct TextInfo {
    /// Its name.
    pub name: String,
    /// Its source text.
    pub text: String,
}

/// The declaration of that name, in either case.
pub fn describe(schema: &Schema, name: &str) -> Option<Declaration> {
    let name = name.to_ascii_lowercase();
    let text = |text: String| TextInfo {
        name: name.clone(),
        text,
    };
    if let Some(id) = entity_named(schema, &name) {
        Some(Declaration::Entity(entity(schema, id)))
    } else if let Some(ty) = schema
        .types
        .iter()
        .find(|ty| ty.name.as_ref() == Some(&name))
    {
        Some(Declaration::Type(defined_type(schema, ty)))
    } else if let Some(function) = schema
        .functions
        .iter()
        .find(|function| function.name == name)
    {
        Some(Declaration::Function(text(function.text.clone())))
    } else if let Some(rule) = schema.rules.iter().find(|rule| rule.name == name) {
        Some(Declaration::Rule(text(rule.text.clone())))
    } else {
        let constant = schema
            .constants
            .iter()
            .find(|constant| constant.name == name)?;
        let ty = Speller(schema).ty(constant.ty);
        Some(Declaration::Constant(text(format!(
            "{name} : {ty} := {};",
            constant.formula.text
        ))))
    }
}

/// A few declared names that `name` may be a slip for, best first.
pub fn similar_names<'s>(schema: &'s Schema, name: &str) -> Vec<&'s str> {
    let name = name.to_ascii_lowercase();
    let pairs = |text: &str| {
        text.as_bytes()
            .windows(2)
            .map(|pair| [pair[0], pair[1]])
            .collect::<std::collections::BTreeSet<_>>()
    };
    let wanted = pairs(&name);
    let names = (schema.entities.iter().map(|entity| &entity.name))
        .chain(schema.types.iter().flat_map(|ty| &ty.name))
        .chain(schema.functions.iter().map(|function| &function.name))
        .chain(schema.rules.iter().map(|rule| &rule.name));
    // Dice's coefficient over pairs of letters, in per cent.
    let scored = names.map(|candidate| {
        let own = pairs(candidate);
        (
            200 * own.intersection(&wanted).count() / (own.len() + wanted.len()).max(1),
            candidate.as_str(),
        )
    });
    let mut close: Vec<_> = scored.filter(|(score, _)| *score >= 60).collect();
    close.order_by_key(|(score, name)| (std::cmp::Reverse(*score), *name));
    close.into_iter().take(3).map(|(_, name)| name).collect()
}

fn where_rules(owner: &str, rules: &[WhereRule]) -> Vec<RuleInfo> {
    let info = |rule: &WhereRule| RuleInfo {
        code: format!("{owner}.{}", rule.label),
        text: rule.formula.text.clone(),
    };
    rules.iter().map(info).collect()
}

fn entity(schema: &Schema, id: EntityId) -> EntityInfo {
    let (spell, entity) = (Speller(schema), &schema.entities[id.index()]);
    let lineage = lineage(schema, id);
    let names = |ids: &[EntityId]| ids.iter().map(|id| spell.entity(*id).to_owned()).collect();
    let subtypes = schema
        .entities
        .iter()
        .filter(|other| other.supertypes.contains(&id));
    let global_rules = schema
        .rules
        .iter()
        .filter(|rule| rule.entities.iter().any(|id| lineage.contains(id)));
    let mut info = EntityInfo {
        name: entity.name.clone(),
        schema: schema.origin(&entity.name).to_owned(),
        is_abstract: entity.is_abstract,
        supertypes: names(&entity.supertypes),
        ancestors: names(&lineage[..lineage.len() - 1]),
        subtypes: subtypes.map(|subtype| subtype.name.clone()).collect(),
        constraints: spell.constraints(id),
        attributes: Vec::new(),
        derived: Vec::new(),
        inverse: Vec::new(),
        unique_rules: Vec::new(),
        where_rules: Vec::new(),
        global_rules: global_rules.map(|rule| rule.name.clone()).collect(),
    };
    for slot in all_attributes(schema, id) {
        let attribute = attribute(schema, &slot);
        match attribute.inverse_of {
            _ if is_explicit(&schema.attributes[slot.first.index()]) => {
                info.attributes.push(attribute)
            }
            Some(_) => info.inverse.push(attribute),
            None => info.derived.push(attribute),
        }
    }
    for owner in lineage.iter().map(|id| &schema.entities[id.index()]) {
        info.where_rules
            .extend(where_rules(&owner.name, &owner.where_rules));
        info.unique_rules
            .extend(owner.unique_rules.iter().map(|rule| RuleInfo {
                code: format!("{}.{}", owner.name, rule.label),
                text: rule.text.clone(),
            }));
    }
    info
}

fn attribute(schema: &Schema, slot: &Slot) -> AttributeInfo {
    let (spell, current) = (Speller(schema), &schema.attributes[slot.current.index()]);
    let (formula, inverse_of) = match &current.kind {
        AttributeKind::Explicit { .. } => (None, None),
        AttributeKind::Derived(formula) => (Some(formula.text.clone()), None),
        AttributeKind::Inverse { attribute, .. } => (None, Some(spell.qualified(*attribute))),
    };
    AttributeInfo {
        name: spell.symbol(current.name).to_owned(),
        ty: spell.ty(current.ty),
        optional: current.kind == AttributeKind::Explicit { optional: true },
        declared_by: spell
            .entity(schema.attributes[slot.first.index()].entity)
            .to_owned(),
        redeclared_by: (slot.current != slot.first)
            .then(|| spell.entity(current.entity).to_owned()),
        formula,
        inverse_of,
    }
}

fn defined_type(schema: &Schema, ty: &Type) -> TypeInfo {
    let name = |ty: &Type| ty.name.clone().unwrap_or_default();
    let chain = std::iter::successors(Some(ty), |ty| match ty.kind {
        TypeKind::Defined(next) => Some(&schema.types[next.index()]),
        _ => None,
    });
    TypeInfo {
        name: name(ty),
        schema: schema
            .origin(ty.name.as_deref().unwrap_or_default())
            .to_owned(),
        definition: Speller(schema).kind(&ty.kind),
        members: Speller(schema).members(&ty.kind),
        where_rules: chain
            .flat_map(|ty| where_rules(&name(ty), &ty.where_rules))
            .collect(),
    }
}
