//! What a report says of a schema that stood in, and of the entities that it could not know.

use std::collections::BTreeSet;

use stepwright_model::schema::Dictionary;
use stepwright_model::{Check, Finding, Impact, Store};

use super::Choice;
use super::choose::entity_names;
use crate::words::counted;
use crate::{Report, Stage};

impl Choice {
    /// Records what the choice left unchecked. The findings must have their impacts by now.
    pub(crate) fn leave_unchecked(&self, store: &Store, report: &mut Report) {
        // A near edition has the same rules for shapes, so only the letter is left.
        let impact = match self.schema {
            Some(_) => Impact::Form,
            None => Impact::Model,
        };
        for reason in &self.shortfalls {
            report.leave_with(Stage::Schema, impact, reason.clone());
        }
        let Some(schema) = &self.schema else { return };
        let dictionary = schema.program.dictionary();
        let unknown = unknown_entities(store, dictionary);
        let short = short_names(&unknown, dictionary);
        let why = format!("which are {SHORT_NAMES}");
        if let Some((_, reason)) = excuse(store, report, &short, &why) {
            // The other checks miss the instances that could not be read, and blame the file.
            let is_local = |check| matches!(check, Check::Syntax | Check::Structure | Check::Where);
            report.findings.retain(|finding| is_local(finding.check));
            report.leave(Stage::Schema, reason);
        }
        let why = format!(
            "which {} lacks and the declared schema may have",
            schema.name
        );
        if self.is_narrower
            && let Some((impact, reason)) = excuse(store, report, &unknown, &why)
        {
            report.leave_with(Stage::Schema, impact, reason);
        }
    }
}

const SHORT_NAMES: &str = "written with short names; give their table with --short-names";

/// What to tell the user of a file that seems to have short names, without loading its schema.
pub fn short_name_advice(store: &Store) -> Option<String> {
    let dictionary = super::dictionary_for(store).unwrap_or(&stepwright_common::DICTIONARY);
    let first = short_names(&unknown_entities(store, dictionary), dictionary).pop_first()?;
    Some(format!(
        "entities such as {} are {SHORT_NAMES}",
        first.to_ascii_uppercase()
    ))
}

fn unknown_entities(store: &Store, dictionary: &Dictionary) -> BTreeSet<String> {
    let names = entity_names(store).into_iter();
    names
        .filter(|name| dictionary.find_entity(name).is_none())
        .collect()
}

/// Takes back the errors for instances of these unknown entities. Gives the most that they could
/// mean, and words for what is left unchecked.
fn excuse(
    store: &Store,
    report: &mut Report,
    entities: &BTreeSet<String>,
    why: &str,
) -> Option<(Impact, String)> {
    if entities.is_empty() {
        return None;
    }
    let mut names = BTreeSet::new();
    let is_excused = |finding: &mut Finding| {
        let instance = finding.instance.and_then(|id| store.find(id));
        let Some(index) = instance.filter(|_| finding.code == "structure.unknown_entity") else {
            return false;
        };
        let parts = store.parts(store.shape(index)).iter();
        let mut keywords = parts.map(|&(keyword, _)| store.keyword(keyword));
        let name = keywords.find(|name| entities.contains(&name.to_ascii_lowercase()));
        names.extend(name);
        name.is_some()
    };
    let excused: Vec<Finding> = report.findings.extract_if(.., is_excused).collect();
    let impact = excused.iter().map(|finding| finding.impact).max()?;
    let count = counted(excused.len(), "instance");
    let shown: Vec<&str> = names.iter().copied().take(3).collect();
    let others = if names.len() > shown.len() {
        " and others"
    } else {
        ""
    };
    Some((
        impact,
        format!("{count} of {}{others}, {why}", shown.join(", ")),
    ))
}

/// The unknown names that look like the short names of ISO 10303-21, such as CRTPNT.
///
/// ISO makes one of at most six characters by leaving some out of the long name. A few misspelt
/// names could look so by chance, so several must, and most of those that are unknown.
fn short_names(unknown: &BTreeSet<String>, dictionary: &Dictionary) -> BTreeSet<String> {
    let abbreviates = |short: &str, long: &str| {
        let mut letters = long.bytes();
        long.get(..1) == short.get(..1) && short.bytes().all(|it| letters.any(|own| own == it))
    };
    let is_brief = |name: &&String| name.len() <= 6 && !name.contains('_');
    let brief = || unknown.iter().filter(is_brief);
    let fits = |name: &&String| (dictionary.entities.iter()).any(|it| abbreviates(name, it.name));
    let fitting = brief().filter(fits).count();
    let is_likely = fitting >= 3 && 2 * fitting > unknown.len();
    brief().filter(|_| is_likely).cloned().collect()
}
