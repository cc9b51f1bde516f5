//! The 'equivalent unicode string', in which the sender spells out an item or an annotation.

use stepwright_common as step;
use stepwright_model::{Finding, Instance};

use super::subjects::Subject;
use super::{Validator, codes};
use crate::pmi::model::{Pmi, find};
use crate::pmi::wording::Wording;
use crate::{Context, Property, Value};

pub(super) const KIND: &str = "equivalent_unicode_string";

impl<'m> Validator<'_, 'm> {
    pub(super) fn unicode_string(
        &self,
        row: Property,
        item: Instance<'m>,
        subject: &Subject<'_, 'm>,
    ) -> Property {
        let text = item.cast::<step::DescriptiveRepresentationItem>();
        let declared = text
            .and_then(|it| it.description().ok())
            .unwrap_or_default();
        let mut items = match subject {
            Subject::Item(item) => vec![item.instance],
            Subject::Annotation(annotation, _) => annotation.presents.clone(),
            _ => Vec::new(),
        };
        // The note beside a dimension repeats it in the order in which it is drawn.
        let is_note = |id: &u64| find(&self.pmi.notes, *id, |note| note.instance).is_some();
        if !items.iter().all(is_note) {
            items.retain(|id| !is_note(id));
        }
        let wording = Wording::new(declared);
        let faults = items
            .iter()
            .filter_map(|&id| Some((id, wording.against(self.pmi, id).ok()?)));
        match faults.max_by_key(|(_, fault)| fault.is_some()) {
            Some((id, Some(fault))) => row.text(declared, text_of(self.pmi, id)).because(fault),
            Some((_, None)) => row.text(declared, declared),
            None => row.unchecked(
                Some(Value::Text(declared.into())),
                "what it spells out is only drawn",
            ),
        }
    }
}

fn text_of(pmi: &Pmi, id: u64) -> &str {
    let texts = [
        pmi.tolerance(id).map(|it| &it.text),
        pmi.dimension(id).map(|it| &it.text),
        pmi.datum(id).map(|it| &it.label),
        pmi.datum_target(id).map(|it| &it.text),
        find(&pmi.holes, id, |it| it.instance).map(|it| &it.text),
        find(&pmi.notes, id, |it| it.instance).map(|it| &it.text),
    ];
    texts
        .into_iter()
        .flatten()
        .next()
        .map_or("", String::as_str)
}

pub(super) fn syntax(cx: &Context<'_>, property: &Property) -> Option<Finding> {
    let (KIND, Some(Value::Text(text))) = (&*property.kind, &property.declared) else {
        return None;
    };
    let message = format!(
        "the equivalent unicode string {}",
        Wording::syntax_fault(text)?
    );
    Some(codes::UNICODE_SYNTAX.at(cx.model().find(property.instance)?, message))
}
