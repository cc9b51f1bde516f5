//! Visits a file and all that it refers to, and carries their faults up to the first.

use rustc_hash::FxHashSet;
use stepwright_model::{Finding, Severity};
use stepwright_slices::Order;

use super::Measurer;
use crate::faults;

/// What a survey does with each file, besides noting the faults of its structure.
pub trait Examiner {
    /// What is kept of each file.
    type Kept: Default;

    /// Adds to the survey of one file.
    fn examine(&self, measurer: &mut Measurer<'_, '_>, survey: &mut Survey<Self::Kept>);

    /// Whether one of its own warnings bears on a file that refers to this one. Errors always do.
    fn concerns_parent(&self, _warning: &Finding) -> bool {
        false
    }
}

/// The examiner that adds nothing.
impl Examiner for () {
    type Kept = ();

    fn examine(&self, _: &mut Measurer<'_, '_>, _: &mut Survey<()>) {}
}

/// One file, and those that it refers to.
#[derive(Debug, Default)]
pub struct Survey<T> {
    /// Its own findings, and those of the other files that concern it; sorted.
    pub findings: Vec<Finding>,
    /// Something could not be read or checked, here or in one of those files.
    pub incomplete: bool,
    /// What the examiner kept.
    pub kept: T,
    /// The files that hold the shapes of its parts.
    pub references: Vec<Followed<T>>,
}

/// A reference to another file.
#[derive(Debug)]
pub struct Followed<T> {
    /// The `#` number of the document that names it.
    pub instance: u64,
    /// Its name, as written.
    pub file: String,
    /// Its survey, or why it was not read. Only the first reference to a file has anything in it.
    pub survey: Result<Survey<T>, String>,
}

/// Surveys a file. Call it before measuring, since a file that has been measured is not read again.
pub fn survey<E: Examiner>(measurer: &mut Measurer<'_, '_>, examiner: &E) -> Survey<E::Kept> {
    let cx = measurer.cx;
    let mut own = Survey {
        findings: cx.assembly().findings.clone(),
        incomplete: !cx.assembly().findings.is_empty(),
        ..Survey::default()
    };
    faults::of_units(cx, &mut own.findings);
    let mut documents = FxHashSet::default();
    let externals = cx
        .assembly()
        .parts()
        .iter()
        .filter_map(|part| part.external);
    for external in externals.filter(|external| documents.insert(external.document)) {
        let mut inner = Survey::default();
        let followed = measurer.follow(&external, &mut |measurer| {
            inner = survey(measurer, examiner);
            let read = measurer.cx.model().store().findings().iter();
            let errors = read.filter(|finding| finding.severity == Severity::Error);
            inner.findings.extend(errors.cloned());
        });
        own.incomplete |= inner.incomplete || followed.is_err();
        for finding in &inner.findings {
            let passed_on = EXTERNAL.into_iter().find(|&code| code == finding.code);
            if finding.severity == Severity::Error
                || passed_on.is_some()
                || finding.code == faults::ASSEMBLY_LIMIT
                || examiner.concerns_parent(finding)
            {
                let place = finding.instance.map(|id| format!(" #{id}"));
                let place = place.unwrap_or_default();
                own.findings.push(
                    faults::finding(
                        passed_on.unwrap_or(faults::EXTERNAL_FAULT),
                        finding.severity,
                        external.document,
                        format_args!("in '{}'{place}: {}", external.name, finding.message),
                    )
                    .with_impact(finding.impact),
                );
            }
        }
        if let Err(failure) = &followed {
            own.findings.push(failure.finding(&external));
        }
        own.references.push(Followed {
            instance: external.document.id(),
            file: external.name.into(),
            survey: match followed {
                Ok(_) => Ok(inner),
                Err(failure) => Err(failure.reason.to_string()),
            },
        });
    }
    examiner.examine(measurer, &mut own);
    own.findings.order();
    own.findings.dedup();
    own
}

/// These keep their code on the way up.
const EXTERNAL: [&str; 4] = [
    faults::EXTERNAL_MISSING,
    faults::EXTERNAL_REFUSED,
    faults::EXTERNAL_CYCLE,
    faults::EXTERNAL_FAULT,
];
