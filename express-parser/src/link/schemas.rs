//! Which of the given schemas is the main one, which it needs, and which are missing.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Source;
use crate::diagnostic::{Code, Report};
use crate::syntax::ast::{Name, Schema};

type Schemas<'a> = Vec<&'a Schema<'a>>;

/// The first schema of each name. A second one is an error, unless it has the same text.
pub fn without_copies<'a>(
    sources: &[Source],
    schemas: &'a [Schema<'a>],
    report: &mut Report,
) -> Schemas<'a> {
    let text = |schema: &Schema| &sources[schema.name.at.file].text[schema.span.clone()];
    let mut firsts = FxHashMap::default();
    let is_first = |schema: &&'a Schema<'a>| {
        let Name { text: name, at } = &schema.name;
        let first: &Schema = firsts.entry(name).or_insert(*schema);
        if first.name.at == *at {
            return true;
        }
        let (one, other) = (&sources[first.name.at.file].name, &sources[at.file].name);
        let message = format!("schema `{name}` is given twice, in {one} and in {other}");
        match text(first).lines().eq(text(schema).lines()) {
            true => report.warn(Code::Duplicate, *at, message + ", with the same text"),
            false => report.error(Code::Duplicate, *at, message),
        }
        false
    };
    schemas.iter().filter(is_first).collect()
}

/// Moves the first schema that no other interfaces to the front.
pub fn main_first(mut schemas: Schemas<'_>) -> Schemas<'_> {
    let interfaced = schemas.iter().flat_map(|schema| interfaced(schema));
    let interfaced: FxHashSet<&String> = interfaced.map(|name| &name.text).collect();
    let is_root = |schema: &&Schema| !interfaced.contains(&schema.name.text);
    if let Some(main) = schemas.iter().position(is_root) {
        schemas[..=main].rotate_right(1);
    }
    schemas
}

/// Reports each schema that is interfaced and not given, once.
pub fn missing(schemas: &[&Schema], report: &mut Report) -> Vec<String> {
    let given: FxHashSet<&String> = schemas.iter().map(|schema| &schema.name.text).collect();
    let mut missing = BTreeMap::new();
    for Name { text, at } in schemas.iter().flat_map(|schema| interfaced(schema)) {
        if !given.contains(text) {
            missing.entry(text.clone()).or_insert(*at);
        }
    }
    for (name, at) in &missing {
        let message = format!(
            "schema `{name}` is missing: add the file that declares it, or include its folder"
        );
        report.error(Code::MissingSchema, *at, message);
    }
    missing.into_keys().collect()
}

/// The first schema and those that its interfaces lead to, in their order.
pub fn needed<'a>(schemas: &[&'a Schema<'a>]) -> Schemas<'a> {
    let by_name = schemas.iter().map(|schema| (&schema.name.text, *schema));
    let mut unreached: FxHashMap<&String, &Schema> = by_name.collect();
    let mut waiting = vec![&schemas[0].name];
    while let Some(name) = waiting.pop() {
        waiting.extend(
            unreached
                .remove(&name.text)
                .into_iter()
                .flat_map(interfaced),
        );
    }
    let is_reached = |schema: &&Schema| !unreached.contains_key(&schema.name.text);
    schemas.iter().copied().filter(is_reached).collect()
}

fn interfaced<'a>(schema: &'a Schema) -> impl Iterator<Item = &'a Name> {
    schema.interfaces.iter().map(|interface| &interface.schema)
}
