//! Semantic PMI that nothing shows, and annotations that mean nothing to a program.

use rustc_hash::FxHashSet;
use stepwright_model::Severity;

use super::{Checker, codes};
use crate::pmi::model::{Annotation, Subject, Tolerance};
use crate::pmi::wording::Wording;

impl Checker<'_, '_> {
    pub(super) fn presentation(&mut self) {
        let pmi = self.pmi;
        let unlinked = pmi.annotations.iter().filter(|annotation| {
            annotation.presents.is_empty()
                && annotation.subject() != Subject::Other
                && !annotation.is_placeholder()
        });
        // Sending only one of the two forms is a choice, and no fault of each item.
        if pmi
            .annotations
            .iter()
            .all(|annotation| annotation.presents.is_empty())
        {
            let count = unlinked.count();
            if count > 0 {
                let message = format!(
                    "no annotation is linked to semantic PMI; tolerances, dimensions and datums \
                     that are only drawn: {count}"
                );
                let mut finding = codes::NO_SEMANTICS.about_file(message);
                finding.severity = Severity::Note;
                self.report.findings.push(finding);
            }
            return;
        }
        // Some exporters link only the placeholder of an annotation, which has the same name.
        let linked_names: FxHashSet<_> = (pmi.annotations.iter())
            .filter(|it| it.is_placeholder() && !it.presents.is_empty() && !it.name.is_empty())
            .map(|annotation| &annotation.name)
            .collect();
        for Annotation {
            instance,
            name,
            kind,
            ..
        } in unlinked
        {
            if !linked_names.contains(name) {
                let kind = kind.as_deref().unwrap_or_default();
                let message = format!("annotation '{name}' ({kind}) is linked to no semantic PMI");
                self.report(&codes::NO_SEMANTICS, *instance, message);
            }
        }
        self.unseen_items();
    }

    pub(super) fn callout_texts(&mut self) {
        let pmi = self.pmi;
        for annotation in pmi.annotations.iter().filter(|it| !it.text.is_empty()) {
            let text = annotation.text.join(" ");
            let wording = Wording::new(&text);
            // A callout that hangs on a feature is linked to every tolerance of it, and shows one.
            let faults = annotation
                .presents
                .iter()
                .filter_map(|&it| Some((it, wording.against(pmi, it).ok()?)));
            if let Some((item, Some(fault))) = faults.min_by_key(|(_, fault)| fault.is_some()) {
                let message = format!("the callout reads '{text}', which is not #{item}: {fault}");
                self.report(&codes::TEXT_MISMATCH, annotation.instance, message);
            }
        }
    }

    fn unseen_items(&mut self) {
        let pmi = self.pmi;
        let mut unseen = Vec::new();
        for top in pmi.tolerances.iter().filter(|row| row.above.is_none()) {
            let below = |row: &&Tolerance| pmi.tolerance(row.below?);
            if std::iter::successors(Some(top), below).all(|row| row.annotations.is_empty()) {
                unseen.push((top.instance, "tolerance", &top.text));
            }
        }
        let dimensions = pmi.dimensions.iter().filter(|it| it.annotations.is_empty());
        unseen.extend(dimensions.map(|it| (it.instance, "dimension", &it.text)));
        let datums = (pmi.datums.iter()).filter(|it| {
            it.annotations.is_empty() && it.targets.is_empty() && !it.features.is_empty()
        });
        unseen.extend(datums.map(|it| (it.instance, "datum", &it.label)));
        let targets = pmi
            .datum_targets
            .iter()
            .filter(|it| it.annotations.is_empty());
        unseen.extend(targets.map(|it| (it.instance, "target", &it.text)));
        for (instance, noun, text) in unseen {
            let message = format!("{noun} {text} is shown by no annotation");
            self.report(&codes::NO_PRESENTATION, instance, message);
        }
    }
}
