//! Reads the result back as a receiver would.

use std::ops::Range;

use rustc_hash::FxHashMap;
use stepwright_checks::pmi::{self, Pmi};
use stepwright_checks::{Context, Grade, Value as Figure};
use stepwright_common as step;
use stepwright_model::{Document, Model, Severity, Store, Value};

use super::{Error, Spec};

/// Refuses an entry that a check of the PMI objects to, such as a diameter that its face does not
/// have, and brings up to date the validation properties that count the PMI.
pub(super) fn read_back(
    original: &Context<'_>,
    existing: &Pmi,
    spec: &Spec,
    written: &[(u64, Range<usize>)],
    document: &mut Document<'_>,
) -> Result<(), Error> {
    let store = Store::read(document.to_bytes().map_err(Error::new)?).map_err(Error::new)?;
    let model = Model::bind_with(&store, &step::DICTIONARY, None);
    let cx = Context::new(&model);
    let report = pmi::check(&cx, &pmi::read(&cx));

    let entries: FxHashMap<u64, &Range<usize>> =
        written.iter().map(|(id, span)| (*id, span)).collect();
    let objections = report.findings.iter().filter(|finding| {
        finding.severity > Severity::Note && finding.code != "pmi.no_presentation"
    });
    let placed =
        objections.filter_map(|finding| Some((*entries.get(&finding.instance?)?, finding)));
    if let Some((span, finding)) = placed.min_by_key(|(span, _)| span.start) {
        return Err(spec.error(span.clone(), &finding.message));
    }

    let stale: Vec<_> = report
        .properties
        .iter()
        .filter(|property| {
            property.grade != Grade::Green && matches!(property.computed, Some(Figure::Count(_)))
        })
        .collect();
    if stale.is_empty() {
        return Ok(());
    }
    // A count that was wrong before stays wrong: it is evidence of an earlier fault.
    let before = pmi::check(original, existing).properties;
    for property in stale {
        let was_right = before
            .iter()
            .any(|old| old.instance == property.instance && old.grade == Grade::Green);
        if let (true, Some(Figure::Count(count)), Some(record)) = (
            was_right,
            &property.computed,
            document.get_mut(property.instance),
        ) {
            record
                .values_mut()
                .for_each(|value| set_number(value, *count as i64));
        }
    }
    Ok(())
}

fn set_number(value: &mut Value, count: i64) {
    match value {
        Value::Integer(old) => *old = count,
        Value::Real(old) => *old = count as f64,
        Value::Typed(_, inner) => set_number(inner, count),
        _ => {}
    }
}
