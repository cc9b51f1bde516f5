//! Reads the result back as a receiver would.

use std::ops::Range;

use rustc_hash::FxHashMap;
use stepwright_checks::pmi::{self, Pmi, PmiReport};
use stepwright_checks::{Context, Grade, Property, Value as Figure};
use stepwright_common as step;
use stepwright_model::{Document, Finding, Model, Severity, Store, Value};

use super::write::Site;
use super::{Error, Spec, callouts};

/// What a receiver makes of the document as it stands.
fn as_received<T>(
    document: &mut Document<'_>,
    then: impl FnOnce(&Context<'_>, &Pmi, PmiReport, &mut Document<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    let store = Store::read(document.to_bytes().map_err(Error::new)?).map_err(Error::new)?;
    let model = Model::bind_with(&store, &step::DICTIONARY, None);
    let cx = Context::new(&model);
    let pmi = pmi::read(&cx);
    then(&cx, &pmi, pmi::check_with_counts(&cx, &pmi), document)
}

/// The warnings that an entry is refused for, or drawn for. The others are conventions that a
/// specification has always been free to ignore.
const HEEDED_WARNINGS: [&str; 12] = [
    "pmi.bounds",
    "pmi.composite",
    "pmi.cylindricity_surface",
    "pmi.datum_repeated",
    "pmi.duplicate_label",
    "pmi.flatness_surface",
    "pmi.imposed_name",
    "pmi.magnitude",
    "pmi.no_geometry",
    "pmi.no_presentation",
    "pmi.nominal_mismatch",
    "pmi.not_understood",
];

fn matters(finding: &Finding) -> bool {
    finding.severity == Severity::Error || HEEDED_WARNINGS.contains(&&*finding.code)
}

/// Every instance that a finding is about, also where several were folded into it.
fn places(finding: &Finding) -> impl Iterator<Item = u64> {
    let own = finding.instance.filter(|_| finding.instances.is_empty());
    own.into_iter().chain(finding.instances.iter().copied())
}

/// Refuses an entry that a check of the PMI objects to, such as a diameter that its face does not
/// have. Then draws what is missed among the annotations, if given a `canvas` for that.
pub(super) fn read_back(
    spec: &Spec,
    written: &[(u64, Range<usize>)],
    canvas: Option<Site>,
    document: &mut Document<'_>,
) -> Result<Vec<Property>, Error> {
    let entries: FxHashMap<u64, &Range<usize>> =
        written.iter().map(|(id, span)| (*id, span)).collect();
    let properties = as_received(document, |cx, pmi, report, document| {
        let findings = report.findings.iter();
        let (unseen, objections): (Vec<_>, Vec<_>) = findings
            .filter(|finding| matters(finding))
            .flat_map(|finding| places(finding).map(move |id| (id, finding)))
            .filter_map(|(id, finding)| Some((*entries.get(&id)?, (id, finding))))
            .partition(|(_, (_, finding))| finding.code == "pmi.no_presentation");
        if let Some((span, (_, finding))) =
            objections.into_iter().min_by_key(|(span, _)| span.start)
        {
            return Err(spec.error(span.clone(), &finding.message));
        }
        let unseen: Vec<u64> = unseen.iter().map(|(_, (id, _))| *id).collect();
        let drawn = (canvas.filter(|_| !unseen.is_empty()))
            .and_then(|site| callouts::draw(cx, pmi, &unseen, site, document));
        Ok(drawn.is_none().then_some(report.properties))
    })?;
    match properties {
        Some(properties) => Ok(properties),
        None => as_received(document, |_, _, report, _| Ok(report.properties)),
    }
}

/// Brings up to date the validation properties that count the PMI.
pub(super) fn refresh_counts(
    original: &Context<'_>,
    existing: &Pmi,
    properties: &[Property],
    document: &mut Document<'_>,
) {
    let stale: Vec<_> = properties
        .iter()
        .filter(|property| {
            property.grade != Grade::Green && matches!(property.computed, Some(Figure::Count(_)))
        })
        .collect();
    if stale.is_empty() {
        return;
    }
    // A count that was wrong before stays wrong: it is evidence of an earlier fault.
    let before = pmi::check_with_counts(original, existing).properties;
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
}

fn set_number(value: &mut Value, count: i64) {
    match value {
        Value::Integer(old) => *old = count,
        Value::Real(old) => *old = count as f64,
        Value::Typed(_, inner) => set_number(inner, count),
        _ => {}
    }
}
