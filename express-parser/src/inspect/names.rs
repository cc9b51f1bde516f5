//! Changes of name, which break Rust callers but no file.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::spell::Speller;
use super::{Subject, all_attributes, entity_named, is_explicit};
use crate::ir::{AttributeId, EntityId, Schema, SymbolId};

/// `old` with its renamed attributes named as in `new`, so that the two and the rules that use
/// them compare as the same. With it comes each such `entity.attribute`, and what it has become.
///
/// Part 21 is positional: an attribute is renamed if a new name has taken its place.
pub(super) fn with_new_attribute_names<'s>(
    old: &'s Schema,
    new: &Schema,
) -> (Cow<'s, Schema>, Vec<(String, String)>) {
    let (mut schema, mut renamed) = (Cow::Borrowed(old), Vec::new());
    for (entity, id) in old.entities.iter().zip((0..).map(EntityId)) {
        let Some(successor) = entity_named(new, &entity.name) else {
            continue;
        };
        for (before, after) in parameters(old, id).zip(parameters(new, successor)) {
            let (was, is) = (
                Speller(old).attribute(before),
                Speller(new).attribute(after),
            );
            if was == is || has_attribute(new, successor, was) || has_attribute(old, id, is) {
                continue;
            }
            rename(schema.to_mut(), before, is);
            renamed.push((format!("{}.{was}", entity.name), format!("renamed to {is}")));
        }
    }
    (schema, renamed)
}

/// The attributes that an entity adds to an instance's parameters.
fn parameters(schema: &Schema, entity: EntityId) -> impl Iterator<Item = AttributeId> {
    let own = schema.entities[entity.index()].attributes.iter().copied();
    own.filter(|id| {
        let attribute = &schema.attributes[id.index()];
        is_explicit(attribute) && attribute.redeclares.is_none()
    })
}

fn has_attribute(schema: &Schema, entity: EntityId, name: &str) -> bool {
    (all_attributes(schema, entity).iter())
        .any(|slot| Speller(schema).attribute(slot.first) == name)
}

/// The symbols are left unsorted, which comparing does not mind.
fn rename(schema: &mut Schema, first: AttributeId, name: &str) {
    let (was, is) = (
        schema.attributes[first.index()].name,
        SymbolId(schema.symbols.len() as u32),
    );
    schema.symbols.push(name.to_owned());
    for (attribute, id) in schema.attributes.iter_mut().zip((0..).map(AttributeId)) {
        if attribute.name == was && attribute.redeclares.unwrap_or(id) == first {
            attribute.name = is;
        }
    }
}

/// The entities and types that get another Rust name, because one that is spelled alike has come
/// or gone: `point_2d` and `point2d` both want to be `Point2d`.
pub(super) fn moved_rust_names<'s>(
    old: &'s Schema,
    new: &Schema,
) -> Vec<(Subject, &'s str, String)> {
    let after = rust_names(new);
    let now: BTreeMap<_, _> = after
        .iter()
        .map(|(rust, (_, name))| (*name, rust))
        .collect();
    let moved = rust_names(old)
        .into_iter()
        .filter_map(|(was, (subject, name))| {
            let is = now.get(name).filter(|is| ***is != was)?;
            let mut detail = format!("Rust name: {was} -> {is}");
            if let Some((_, other)) = after.get(&was) {
                detail += &format!("; {was} now means {other}");
            }
            Some((subject, name, detail))
        });
    moved.collect()
}

/// What each Rust name stands for. As in the generator, entities choose before types, and a name
/// that is taken gets an underscore.
fn rust_names(schema: &Schema) -> BTreeMap<String, (Subject, &str)> {
    let entities = schema
        .entities
        .iter()
        .map(|entity| (Subject::Entity, entity.name.as_str()));
    let types = schema
        .types
        .iter()
        .filter_map(|ty| Some((Subject::Type, ty.name.as_deref()?)));
    let mut names = BTreeMap::new();
    for (subject, name) in entities.chain(types) {
        let mut rust = String::new();
        for mut letters in name.split(['_', '.']).map(str::chars) {
            rust.extend(letters.next().map(|first| first.to_ascii_uppercase()));
            rust.extend(letters);
        }
        while names.contains_key(&rust) {
            rust.push('_');
        }
        names.insert(rust, (subject, name));
    }
    names
}
