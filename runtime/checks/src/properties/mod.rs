//! Recomputes and grades the validation properties of shapes and assemblies.

mod blame;
mod cloud;
mod compare;
mod declared;
mod kinds;
mod structure;
mod values;

use rayon::prelude::*;
use rustc_hash::FxHashSet;
use serde::Serialize;
use stepwright_model::{Check, Finding, Severity};

#[doc(hidden)]
pub use compare::notional_centroid;
#[doc(hidden)]
pub use declared::{Declared, Definition, Holder, Subject, definitions};
#[doc(hidden)]
pub use kinds::{Family, Form, KINDS, Kind};

pub use crate::codes::PROPERTIES as CODES;
pub use crate::header::Practice;
use crate::measure::{Files, Measurer};
use crate::reason::reason;
use crate::{Context, Grade, Property, Reason, Value, codes, units};
use compare::Comparison;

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
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Reference {
    /// The `#` number of the document that names it.
    pub instance: u64,
    /// Its name, as written.
    pub file: String,
    /// Why it was not read.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// Its own properties, with its own `#` numbers.
    pub properties: Vec<Property>,
    /// The files that it refers to. A file is listed in full only where it first appears.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<Reference>,
}

/// A property on its way into the report.
struct Row<'d, 'm> {
    property: Property,
    form: Option<Form>,
    subject: Option<&'d Subject<'m>>,
    is_misplaced: bool,
}

/// Grades the properties of a file and of the files that it refers to.
pub fn check(cx: &Context<'_>) -> PropertyReport {
    check_with(&mut Measurer::with_files(cx, Files::new(cx, true)))
}

pub(crate) fn check_with(measurer: &mut Measurer<'_, '_>) -> PropertyReport {
    let cx = measurer.cx;
    let definitions = definitions(cx);
    let mut rows = grade(measurer, &definitions);
    blame::trace(measurer, &mut rows);

    let mut report = check_structure(measurer);
    report.findings.extend(structure::check(cx, &definitions));
    report.findings.extend(rows.iter().filter_map(Row::finding));
    report.findings.sort();
    report.findings.dedup();
    report.incomplete |= rows
        .iter()
        .any(|row| row.property.grade == Grade::Unchecked);
    report.properties = rows.into_iter().map(|row| row.property).collect();
    report
}

/// The faults of the product structure, its units and its external references.
pub(crate) fn check_structure(measurer: &mut Measurer<'_, '_>) -> PropertyReport {
    let cx = measurer.cx;
    let mut report = PropertyReport {
        findings: cx.assembly().findings.clone(),
        ..PropertyReport::default()
    };
    report.incomplete = !report.findings.is_empty();
    structure::shape_units(cx, &mut report.findings);
    let mut documents = FxHashSet::default();
    let externals = cx
        .assembly()
        .parts()
        .iter()
        .filter_map(|part| part.external);
    for external in externals.filter(|external| documents.insert(external.document)) {
        let mut reference = Reference {
            instance: external.document.id(),
            file: external.name.into(),
            reason: None,
            properties: Vec::new(),
            references: Vec::new(),
        };
        match measurer.files.follow(cx, &external) {
            Ok(file) => {
                report.incomplete |= file.is_incomplete;
                let inner = file.take_report();
                for finding in inner
                    .findings
                    .iter()
                    .filter(|finding| concerns_parent(finding))
                {
                    let is_own = finding.code.starts_with("properties.external_");
                    let code = CODES
                        .iter()
                        .find(|info| is_own && info.code == finding.code);
                    let place = finding
                        .instance
                        .map(|id| format!(" #{id}"))
                        .unwrap_or_default();
                    report.findings.push(codes::finding(
                        code.map_or(codes::EXTERNAL_FAULT, |info| info.code),
                        finding.severity,
                        external.document,
                        format_args!("in '{}'{place}: {}", external.name, finding.message),
                    ));
                }
                (reference.properties, reference.references) = (inner.properties, inner.references);
            }
            Err(failure) => {
                report.incomplete = true;
                report.findings.push(failure.finding(&external));
                reference.reason = Some(failure.reason.to_string());
            }
        }
        report.references.push(reference);
    }
    report.findings.sort();
    report
}

/// Whether a finding in a referenced file bears on the verdict of the whole product.
fn concerns_parent(finding: &Finding) -> bool {
    let code = &*finding.code;
    finding.severity == Severity::Error
        || code.starts_with("properties.external_")
        || [
            codes::YELLOW,
            codes::MISPLACED,
            codes::UNCHECKED,
            codes::ASSEMBLY_LIMIT,
        ]
        .contains(&code)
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
        forms.any(|form| !form.is_cloud() && form != Form::Children)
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
    let started: Vec<_> = definitions
        .par_iter()
        .flat_map_iter(|definition| start(cx, definition))
        .collect();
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
                Err(reason) => row.property.unchecked(Some(declared), reason),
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
                row.property = cloud::grade(cx, row.property.clone(), value, kind.form, subject)?;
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
        let code = match property.grade {
            Grade::Green => return None,
            _ if self.is_misplaced => codes::MISPLACED,
            Grade::Yellow => codes::YELLOW,
            Grade::Red => codes::RED,
            Grade::Unchecked => codes::UNCHECKED,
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
        if code != codes::UNCHECKED && self.form.is_some_and(Form::is_cloud) {
            finding.message = format!("{what} do not lie on it: {reason}");
        }
        Some(finding)
    }
}
