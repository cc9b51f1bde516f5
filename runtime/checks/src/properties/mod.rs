//! Recomputes and grades the validation properties of shapes and assemblies.

mod blame;
mod cloud;
mod compare;
mod declared;
mod kinds;
mod structure;
mod values;

use serde::{Deserialize, Serialize};
use stepwright_model::{Check, Finding, Impact, Severity};
use stepwright_slices::parallel;

#[doc(hidden)]
pub use compare::notional_centroid;
#[doc(hidden)]
pub use declared::{Declared, Definition, Holder, Subject, definitions};
#[doc(hidden)]
pub use kinds::{Family, KINDS, Kind, ValueForm};

pub use crate::codes::PROPERTIES as CODES;
use crate::measure::{Examiner, Followed, Measurer, Survey, survey};
pub use crate::practice::Practice;
use crate::{Context, Grade, Property, Reason, Value, codes, units};
use compare::Comparison;
use stepwright_product::reason;

/// The practice, as a header names it.
pub const PRACTICE: Practice = Practice::new(
    "Geometric and Assembly Validation Properties",
    "CAx-IF Rec.Pracs.---Geometric and Assembly Validation Properties---4.2---2014-10-09",
);

/// A file's validation properties, graded.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct PropertyReport {
    /// One for each property that is not green, and each departure from the practice; sorted.
    pub findings: Vec<Finding>,
    /// The properties, in the order of their definitions.
    pub properties: Vec<Property>,
    /// The files that hold the shapes of its parts.
    pub references: Vec<Reference>,
    /// Something could not be checked, here or in one of those files.
    pub incomplete: bool,
}

/// A file that another refers to.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reference {
    /// The `#` number of the document that names it.
    pub instance: u64,
    /// Its name, as written.
    pub file: String,
    /// Why it was not read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Its own properties, with its own `#` numbers.
    pub properties: Vec<Property>,
    /// The files that it refers to. A file is listed in full only where it first appears.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<Reference>,
}

/// A property on its way into the report.
struct Row<'d, 'm> {
    property: Property,
    form: Option<ValueForm>,
    subject: Option<&'d Subject<'m>>,
    is_misplaced: bool,
}

/// Grades the properties of a file and of the files that it refers to.
pub fn check(cx: &Context<'_>) -> PropertyReport {
    let survey = survey(&mut Measurer::new(cx), &Grader);
    PropertyReport {
        findings: survey.findings,
        properties: survey.kept,
        references: survey.references.into_iter().map(reference).collect(),
        incomplete: survey.incomplete,
    }
}

struct Grader;

impl Examiner for Grader {
    type Kept = Vec<Property>;

    fn examine(&self, measurer: &mut Measurer<'_, '_>, survey: &mut Survey<Vec<Property>>) {
        let cx = measurer.cx;
        let definitions = definitions(cx);
        let mut rows = grade(measurer, &definitions);
        blame::trace(measurer, &mut rows);
        survey.findings.extend(structure::check(cx, &definitions));
        survey.findings.extend(crate::material::check(cx));
        survey.findings.extend(rows.iter().filter_map(Row::finding));
        survey.kept = rows.into_iter().map(|row| row.property).collect();
        survey.incomplete |= survey.kept.iter().any(|it| it.grade == Grade::Unchecked);
    }

    fn concerns_parent(&self, warning: &Finding) -> bool {
        [codes::YELLOW, codes::MISPLACED, codes::UNCHECKED].contains(&&*warning.code)
    }
}

fn reference(followed: Followed<Vec<Property>>) -> Reference {
    let reason = followed.survey.as_ref().err().cloned();
    let inner = followed.survey.unwrap_or_default();
    Reference {
        instance: followed.instance,
        file: followed.file,
        reason,
        properties: inner.kept,
        references: inner.references.into_iter().map(reference).collect(),
    }
}

fn grade<'d, 'm>(
    measurer: &mut Measurer<'_, 'm>,
    definitions: &'d [Definition<'m>],
) -> Vec<Row<'d, 'm>> {
    let cx = measurer.cx;
    let assembly = cx.assembly();
    let is_measured = |definition: &&Definition<'m>| {
        let mut forms = definition
            .values()
            .filter_map(|value| Some(value.kind?.form));
        forms.any(|form| !form.is_cloud() && form != ValueForm::Children)
    };
    let subjects = definitions
        .iter()
        .filter(is_measured)
        .flat_map(|definition| &definition.subject);
    measurer.prepare(subjects.filter_map(|subject| subject.frame(cx)));
    let is_structure_only = !assembly.occurrences().is_empty()
        && assembly.nodes.iter().all(|node| node.items.is_empty())
        && assembly.parts().iter().all(|part| part.external.is_none());

    // Reading values and projecting clouds needs no sums, so it runs in parallel.
    let started = parallel::flat_map(definitions, |definition| start(cx, definition));
    let finish = |(mut row, pending): Started<'d, 'm>| {
        if let (Some((value, kind)), Some(subject), Some(declared)) =
            (pending, row.subject, row.property.declared.clone())
        {
            let mut comparison = Comparison {
                measurer,
                subject,
                is_structure_only,
            };
            row.property = match comparison.grade(row.property.clone(), value, kind, &declared) {
                Ok(graded) => graded,
                Err(reason) => compare::uncomputed(row.property, Some(declared), &reason),
            };
        }
        row
    };
    started.into_iter().map(finish).collect()
}

/// A row, and its value if that is still to be compared.
type Started<'d, 'm> = (Row<'d, 'm>, Option<(&'d Declared<'m>, &'static Kind)>);

fn start<'d, 'm>(cx: &Context<'m>, definition: &'d Definition<'m>) -> Vec<Started<'d, 'm>> {
    let subject = definition.subject.as_ref().ok();
    let described = subject.map(|subject| (subject.level(cx), subject.describe(cx)));
    let new_row = |mut property: Property, form| {
        if let Some((level, words)) = &described {
            property = property.of(*level, words);
        }
        Row {
            property,
            form,
            subject,
            is_misplaced: false,
        }
    };
    let mut rows = Vec::new();
    for Holder { link, values } in &definition.holders {
        if let Err(reason) = values {
            let property = Property::new(link.id(), link.line(), "value").unchecked(None, reason);
            rows.push((new_row(property, None), None));
        }
    }
    for value in definition.values() {
        let Some(kind) = value.kind else {
            rows.push((new_row(unknown(definition, value), None), None));
            continue;
        };
        let at = if kind.form.is_cloud() {
            value.representation.instance()
        } else {
            value.items[0]
        };
        let mut row = new_row(
            Property::new(at.id(), at.line(), kind.name),
            Some(kind.form),
        );
        let mut read = || -> Result<bool, Reason> {
            row.property.declared = Some(values::read(cx, value, kind.form, subject)?);
            let subject = definition.subject.as_ref().map_err(Clone::clone)?;
            if kind.form.is_cloud() {
                let (own, declared) = (row.property.clone(), row.property.declared.clone());
                row.property = cloud::grade(cx, own.clone(), value, kind.form, subject)
                    .unwrap_or_else(|reason| compare::uncomputed(own, declared, &reason));
            }
            Ok(!kind.form.is_cloud())
        };
        let is_pending = read().unwrap_or_else(|reason| {
            row.property.reason = Some(reason.to_string());
            false
        });
        rows.push((row, is_pending.then_some((value, kind))));
    }
    rows
}

fn unknown(definition: &Definition<'_>, value: &Declared<'_>) -> Property {
    let (item, family) = (
        value.items[0],
        definition.property.name().unwrap_or_default(),
    );
    let name = declared::item_name(item).trim();
    let kind = if name.is_empty() {
        "value".into()
    } else {
        name.replace(' ', "_")
    };
    let reason = reason!("'{name}' is not a '{family}' that stepwright can recompute");
    Property::new(item.id(), item.line(), kind)
        .unchecked(units::number(item).map(Value::Number), reason)
}

impl Row<'_, '_> {
    fn finding(&self) -> Option<Finding> {
        let property = &self.property;
        let is_because = |reason| property.reason.as_deref() == Some(reason);
        let code = match property.grade {
            Grade::Green if is_because(compare::ONLY_AS_SMALL) => {
                let as_yellow = Property {
                    grade: Grade::Yellow,
                    ..property.clone()
                };
                let mut note = as_yellow.finding(Check::Properties, codes::SMALL_MODEL)?;
                note.severity = Severity::Note;
                return Some(note);
            }
            Grade::Green => return None,
            _ if self.is_misplaced => codes::MISPLACED,
            Grade::Yellow => codes::YELLOW,
            Grade::Red => codes::RED,
            _ => codes::UNCHECKED,
        };
        let (kind, reason) = (
            property.kind.replace('_', " "),
            property.reason.as_deref().unwrap_or_default(),
        );
        let of = if property.subject.is_empty() {
            ""
        } else {
            " of "
        };
        let what = format!("the {kind}{of}{}", property.subject);
        let mut finding = property
            .finding(Check::Properties, code)
            .unwrap_or_else(|| {
                let message = format!("{what} is not checked: {reason}");
                Finding::new(Check::Properties, code, Severity::Warning, message)
                    .at(property.instance, property.line)
            });
        if code != codes::UNCHECKED && self.form.is_some_and(ValueForm::is_cloud) {
            finding.message = format!("{what} do not lie on it: {reason}");
        }
        // With these causes, other properties have shown that the shape is as it was sent.
        if is_because(compare::OF_WHOLE_PART) || is_because(blame::WEIGHTED) {
            finding.impact = Impact::Form;
        }
        Some(finding)
    }
}
