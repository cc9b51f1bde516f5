//! Chooses the schema for a file, and says what that choice leaves unchecked.

use std::sync::Arc;

use stepwright_catalog::{Declared, Edition};
use stepwright_model::Store;
use stepwright_model::schema::Dictionary;

use super::{Schema, Schemas, scan};

/// The schema for one file.
#[derive(Default)]
pub struct Choice {
    pub schema: Option<Schema>,
    /// The rules that the file declares and that will not run, each with the reason.
    pub shortfalls: Vec<String>,
    /// Whether the file declares a schema that may have entities which the chosen one lacks.
    pub is_narrower: bool,
}

impl Choice {
    pub fn of(schema: Option<Schema>) -> Self {
        Self {
            schema,
            ..Self::default()
        }
    }

    fn none(why: &str) -> Self {
        Self {
            shortfalls: vec![format!("attribute types and all EXPRESS rules: {why}")],
            ..Self::default()
        }
    }

    fn stand_in(schema: Schema, own: &str, why: &str, is_narrower: bool) -> Self {
        let other = &schema.name;
        Self {
            shortfalls: vec![format!(
                "the rules of {own}, for which {other} stood in: {why}"
            )],
            schema: Some(schema),
            is_narrower,
        }
    }
}

const HOW_TO_ADD: &str = "run `stepwright schema add FILE.exp`, or give it with --schema";

impl Schemas {
    /// The schema that the file's `FILE_SCHEMA` names, or else the nearest edition at hand.
    pub fn choose(&self, store: &Store) -> Choice {
        let mut names: Vec<&str> = store.header().schemas.iter().map(|it| it.trim()).collect();
        if names.iter().any(|name| !name.is_empty()) {
            names.retain(|name| !name.is_empty());
        }
        match names[..] {
            [] => Choice::none("the header names no schema; give one with --schema"),
            [name] => self.choose_for(name),
            _ => self.choose_among(&names, store),
        }
    }

    /// One schema is run: the first that has all the file's entities, or else the first at hand.
    fn choose_among(&self, names: &[&str], store: &Store) -> Choice {
        let mut each: Vec<Choice> = names.iter().map(|name| self.choose_for(name)).collect();
        let mut at_hand = each.iter().filter_map(|choice| choice.schema.clone());
        let Some(first) = at_hand.clone().next() else {
            return each.swap_remove(0);
        };
        let entities = entity_names(store);
        let used = (at_hand.find(|schema| has_all(schema.program.dictionary(), &entities)))
            .unwrap_or(first);
        let mut choice = Choice::default();
        for (name, own) in names.iter().zip(each) {
            let other = &used.name;
            match own.schema {
                Some(schema) if schema.name == used.name => {
                    choice.shortfalls.extend(own.shortfalls);
                    choice.is_narrower |= own.is_narrower;
                }
                Some(_) => choice.shortfalls.push(format!(
                    "the rules of '{name}', for which {other} stood in: FILE_SCHEMA names \
                     several schemas, and one is run"
                )),
                None => choice.shortfalls.push(format!(
                    "the rules of '{name}', for which {other} stood in: FILE_SCHEMA also names \
                     it, and it is not at hand"
                )),
            }
        }
        choice.shortfalls.dedup();
        choice.is_narrower |= !choice.shortfalls.is_empty();
        choice.schema = Some(used);
        choice
    }

    fn choose_for(&self, name: &str) -> Choice {
        let added = || self.added().iter().find(|added| added.is_named_by(name));
        let included = || match self.includes.is_empty() {
            true => None,
            false => self.included(&scan::schema_name(name)),
        };
        let Some(declared) = stepwright_catalog::declared(name) else {
            return match included().or_else(|| Some(self.load_added(added()?))) {
                Some(Ok(schema)) => Choice::of(Some(schema)),
                Some(Err(why)) => Choice::none(&why),
                None => Choice::none(&format!("the schema '{name}' is not at hand; {HOW_TO_ADD}")),
            };
        };
        // The user's own text wins, unless a version in the header asks for one edition.
        if !declared.certain || declared.edition.versions.is_empty() {
            let is_unpublished = declared.draft || declared.unknown_version;
            let preferred =
                || added().filter(|it| (it.is_in_store || is_unpublished) && !it.is_copy);
            match included().or_else(|| Some(self.load_added(preferred()?))) {
                Some(Ok(schema)) => return Choice::of(Some(schema)),
                Some(Err(why)) => return Choice::none(&why),
                None => {}
            }
        }
        self.choose_edition(name, declared, || self.load_added(added()?).ok())
    }

    fn choose_edition(
        &self,
        name: &str,
        declared: Declared,
        added: impl Fn() -> Option<Schema>,
    ) -> Choice {
        let own = declared.edition;
        let nearest = || own.nearest().find_map(|it| self.edition(it).ok());
        // With no version, any edition is as good as the default one.
        if !declared.certain
            && !declared.unknown_version
            && let Some(schema) = nearest().or_else(&added)
        {
            return Choice::of(Some(schema));
        }
        let (schema, missing) = match self.obtain(own) {
            Ok(schema) => (schema, None),
            Err(why) => match nearest().or_else(added) {
                Some(schema) => (schema, Some(why)),
                None => return Choice::none(&format!("{why}; `check --fetch` also fetches it")),
            },
        };
        let number = schema.edition.map(|edition| edition.number);
        let protocol = own.protocol;
        match missing {
            _ if declared.draft => {
                let own = format!("the draft of {protocol} that the file declares");
                Choice::stand_in(
                    schema,
                    &own,
                    &format!("the text of '{name}' is not at hand"),
                    true,
                )
            }
            _ if declared.unknown_version => {
                let own = format!("the version of {protocol} that the file declares");
                let why = format!("no known edition is '{name}'; if you have it, {HOW_TO_ADD}");
                Choice::stand_in(schema, &own, &why, true)
            }
            // Another text of the same edition is no stand-in.
            Some(why) if number != Some(own.number) => {
                Choice::stand_in(schema, own.name, &why, number < Some(own.number))
            }
            _ => Choice::of(Some(schema)),
        }
    }

    /// If the file uses entities that `used` lacks: the first edition at hand that has them all.
    pub fn fitting(&self, store: &Store, used: &Schema) -> Option<&'static Edition> {
        let names = entity_names(store);
        let own = (used.edition).filter(|_| !has_all(used.program.dictionary(), &names))?;
        // AP242 succeeds both AP203 and AP214.
        let succeeds = matches!(own.protocol, "AP203" | "AP214");
        let editions = stepwright_catalog::editions().iter();
        let successors = editions.filter(|edition| succeeds && edition.protocol == "AP242");
        let fits = |edition: &&'static Edition| match stepwright_editions::compiled(edition.name) {
            Some(compiled) => has_all(compiled.dictionary, &names),
            None => {
                let scan = || Arc::new(scan::entities(&self.search, edition));
                let entities = self.entities.get(edition.name, scan);
                names.iter().all(|name| entities.contains(name))
            }
        };
        own.later().chain(successors).find(fits)
    }
}

/// The lower-case names of the entities that a file uses, without user-defined ones.
pub(super) fn entity_names(store: &Store) -> Vec<String> {
    let parts = store.shapes().flat_map(|shape| store.parts(shape));
    let keywords = parts.map(|&(keyword, _)| store.keyword(keyword));
    (keywords.filter(|keyword| !keyword.starts_with('!')))
        .map(str::to_ascii_lowercase)
        .collect()
}

fn has_all(dictionary: &Dictionary, names: &[String]) -> bool {
    (names.iter()).all(|name| dictionary.find_entity(name).is_some())
}
