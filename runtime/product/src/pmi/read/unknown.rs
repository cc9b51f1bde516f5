//! PMI that the reader has no place for, so that none is dropped in silence.

use stepwright_common as step;

use super::Reader;
use crate::pmi::model::NotUnderstood;

/// An entity with one of these in its name is PMI.
const PMI_WORDS: [&str; 9] = [
    "TOLERANCE",
    "DATUM",
    "DIMENSIONAL_SIZE",
    "DIMENSIONAL_LOCATION",
    "DIMENSION_",
    "ANNOTATION",
    "CALLOUT",
    "HOLE_DEFINITION",
    "BASIC_ROUND_HOLE",
];

fn is_pmi(keyword: &str) -> bool {
    PMI_WORDS.iter().any(|word| keyword.contains(word))
}

impl Reader<'_, '_> {
    pub(super) fn list_unknown_entities(&self) {
        let (store, dictionary) = (self.model.store(), self.model.dictionary());
        for shape in store.shapes() {
            let instances = store
                .instances_of(shape)
                .iter()
                .map(|&it| self.model.instance(it));
            let mut keywords = store.parts(shape).iter().map(|&(it, _)| store.keyword(it));
            if keywords.len() == 0 {
                instances.for_each(|damaged| self.list_if_pmi(damaged));
            } else if let Some(unknown) = keywords
                .find(|keyword| is_pmi(keyword) && dictionary.find_entity(keyword).is_none())
            {
                let reason = format!("what a {} means is not read", unknown.to_lowercase());
                instances.for_each(|instance| self.not_understood(instance, &reason));
            }
        }
        for table in self.model.all::<step::DefaultToleranceTable>() {
            self.not_understood(
                table.instance(),
                "tables of default tolerances are not read",
            );
        }
        for &(relationship, relating) in &self.links.broken {
            let is_pmi = |end: stepwright_model::Instance<'_>| end.keywords().ne(["SHAPE_ASPECT"]);
            if relating.is_some_and(is_pmi) {
                self.not_understood(relationship, "it does not relate two features");
            }
        }
    }

    fn list_if_pmi(&self, damaged: stepwright_model::Instance<'_>) {
        let source = self.model.store().source(damaged.index());
        let before_any_text = source.split('\'').next().unwrap_or_default();
        let mut words = before_any_text.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
        if let Some(keyword) = words.find(|word| is_pmi(word)) {
            self.not_understood.add(NotUnderstood {
                instance: damaged.id(),
                entity: keyword.to_lowercase(),
                reason: "it has a syntax error".into(),
            });
        }
    }
}
