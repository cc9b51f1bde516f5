//! What the page shows of one file. `page/data.js` describes the same shapes.

use rustc_hash::FxHashSet;
use serde::Serialize;
use stepwright_checks::pmi::{Pmi, Tolerance};
use stepwright_checks::{Grade, Value, supplemental};
use stepwright_model::{Check, Severity};
use stepwright_slices::Order;

use super::parts::Contents;
use super::pieces::{Pieces, Runs};
use super::scene::{Builder, Scene};
use super::tree::{self, Node};
use crate::text::one_line;
use crate::{callouts, coverage, facts, groups};
use stepwright_verdict::Checked;
use stepwright_verdict::Verdict;
use stepwright_verdict::words::place;

/// How many findings of one cause are listed, and how many of those are explained.
const ALONE: (usize, usize) = (10_000, 10);
const IN_BATCH: (usize, usize) = (10, 1);
/// How many of the instances that one finding lists are lit.
const LIT: usize = 200;

#[derive(Serialize)]
pub struct Banner {
    pub word: &'static str,
    pub tone: &'static str,
    pub counts: String,
}

impl Banner {
    pub fn new(status: Verdict, counts: String) -> Self {
        Self {
            word: status.word(),
            tone: match status {
                Verdict::Pass => "green",
                Verdict::Incomplete => "yellow",
                _ => "red",
            },
            counts,
        }
    }
}

#[derive(Serialize)]
pub struct File {
    path: String,
    verdict: Banner,
    usable: Option<bool>,
    schema: String,
    instances: usize,
    errors: usize,
    warnings: usize,
    facts: Vec<(&'static str, String)>,
    gaps: Vec<String>,
    groups: Vec<Group>,
    properties: Vec<Property>,
    pmi: Vec<Item>,
    coverage: Vec<coverage::Row>,
    supplemental: Vec<Item>,
    contents: Contents,
    tree: Vec<Node>,
    scene: Option<Scene>,
}

#[derive(Serialize)]
struct Group {
    code: String,
    also: Vec<String>,
    check: &'static str,
    severity: &'static str,
    impact: &'static str,
    count: usize,
    gist: String,
    remarks: Vec<String>,
    rule: String,
    findings: Vec<Finding>,
}

#[derive(Serialize)]
struct Finding {
    place: String,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    why: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pieces: Runs,
}

#[derive(Serialize)]
struct Property {
    place: String,
    kind: String,
    subject: String,
    declared: String,
    computed: String,
    deviation: String,
    grade: Grade,
    words: String,
    pieces: Runs,
}

#[derive(Serialize, Default)]
struct Item {
    section: String,
    detail: String,
    text: String,
    symbol: Option<&'static str>,
    frame: Vec<Vec<String>>,
    pieces: Runs,
}

impl File {
    pub fn new(file: &Checked<'_>, is_batch: bool) -> Self {
        let report = &file.report;
        let mut page = Self {
            path: report.path.clone(),
            verdict: Banner::new(report.verdict, report.counts()),
            usable: report.usable,
            schema: report.schema.used.clone().unwrap_or_default(),
            instances: report.instances,
            errors: report.count(Severity::Error),
            warnings: report.count(Severity::Warning),
            facts: facts::of(file),
            gaps: report
                .unchecked
                .iter()
                .map(|gap| gap.reason.clone())
                .collect(),
            groups: Vec::new(),
            properties: Vec::new(),
            pmi: Vec::new(),
            coverage: coverage::of(file),
            supplemental: Vec::new(),
            contents: Contents::default(),
            tree: Vec::new(),
            scene: None,
        };
        let pieces = file
            .evidence
            .as_ref()
            .filter(|_| !is_batch)
            .map(|evidence| {
                let context = evidence.context;
                let (tree, is_whole) =
                    tree::expand(context.assembly(), context.options().max_depth);
                let builder = Builder::new(context, &tree, is_whole);
                let (scene, mut pieces) =
                    builder.build(evidence.pmi.as_ref(), &report.supplemental);
                page.pmi = evidence
                    .pmi
                    .as_ref()
                    .map(|pmi| pmi_items(pmi, &mut pieces))
                    .unwrap_or_default();
                page.supplemental = supplemental_items(&report.supplemental, &pieces);
                page.contents = Contents::new(context, &pieces);
                (page.tree, page.scene) = (tree, scene);
                pieces
            });
        let causes = groups::by_cause(file);
        let most = if is_batch { IN_BATCH } else { ALONE };
        page.groups = causes
            .iter()
            .map(|cause| group(file, cause, most, pieces.as_ref()))
            .collect();
        let mut properties = report.all_properties();
        properties.retain(|(_, property)| !is_batch || property.grade != Grade::Green);
        let worst_first = [Grade::Red, Grade::Yellow, Grade::Unchecked, Grade::Green];
        properties.order_by_key(|(_, it)| worst_first.iter().position(|&grade| grade == it.grade));
        page.properties = properties
            .iter()
            .map(|&(other, it)| property(it, other, pieces.as_ref()))
            .collect();
        page
    }
}

fn group(
    file: &Checked<'_>,
    cause: &groups::Group<'_>,
    (listed, explained): (usize, usize),
    pieces: Option<&Pieces<'_>>,
) -> Group {
    let (mut remarks, mut rules) = (Vec::new(), Vec::new());
    for group in std::iter::once(cause).chain(&cause.also) {
        let (code, meaning) = (group.code, file.meaning_of(group.findings[0]));
        remarks.extend(meaning.plain.map(str::to_owned));
        remarks.extend(
            meaning
                .defect
                .map(|defect| format!("The rule is defective. {defect}")),
        );
        remarks.extend(meaning.source.map(|source| format!("See {source}.")));
        rules.extend(meaning.rule.map(|rule| format!("{code}: {rule}")));
    }
    let gist = match file.meaning(cause.code).plain {
        Some(_) => remarks.remove(0),
        None => one_line(&cause.findings[0].message, 200),
    };
    let examples = cause.examples(listed).into_iter().enumerate();
    let findings = examples.map(|(position, finding)| Finding {
        place: file.place(finding),
        message: finding.message.clone(),
        source: file.source(finding).map(|source| one_line(source, 160)),
        why: if position < explained {
            file.why(finding)
        } else {
            Vec::new()
        },
        pieces: pieces
            .zip(finding.instance.or(finding.instances.first().copied()))
            .map_or_else(Runs::new, |(pieces, id)| {
                let may_be_value = matches!(finding.check, Check::Properties | Check::Pmi);
                let subject = if may_be_value {
                    pieces.of_property(id)
                } else {
                    Runs::new()
                };
                if subject.is_empty() {
                    pieces.about(finding.instances.iter().copied().take(LIT).chain([id]))
                } else {
                    subject
                }
            }),
    });
    Group {
        code: cause.code.to_owned(),
        also: cause.codes().skip(1).map(str::to_owned).collect(),
        check: cause.check.as_str(),
        severity: cause.severity.as_str(),
        impact: cause.impact.as_str(),
        count: cause.findings.len(),
        gist,
        remarks,
        rule: rules.join("\n\n"),
        findings: findings.collect(),
    }
}

/// `other` is the referenced file that holds it.
fn property(
    property: &stepwright_checks::Property,
    other: Option<&str>,
    pieces: Option<&Pieces<'_>>,
) -> Property {
    let pieces = pieces.filter(|_| other.is_none());
    let value = |value: &Option<Value>| value.as_ref().map(Value::to_string).unwrap_or_default();
    let mut words = String::from(match property.grade {
        Grade::Green => "agrees with the model",
        Grade::Yellow => "differs a little from the model",
        Grade::Red => "does not agree with the model",
        _ => "could not be checked",
    });
    if let Some(reason) = &property.reason {
        words += &format!(": {reason}");
    }
    Property {
        place: place(Some(property.instance), Some(property.line))
            + &other
                .map(|other| format!(" of {other}"))
                .unwrap_or_default(),
        kind: property.kind.replace('_', " "),
        subject: property.subject.clone(),
        declared: value(&property.declared),
        computed: value(&property.computed),
        deviation: property.deviation_text().unwrap_or_default(),
        grade: property.grade,
        words,
        pieces: pieces
            .map(|pieces| pieces.of_property(property.instance))
            .unwrap_or_default(),
    }
}

/// Also tells `pieces` what each item is about, for the findings on it.
fn pmi_items(pmi: &Pmi, pieces: &mut Pieces<'_>) -> Vec<Item> {
    let tops = pmi.tolerances.iter().filter(|row| row.above.is_none());
    let lower_rows = tops.flat_map(|top| rows(pmi, top).skip(1));
    let lower_rows: FxHashSet<_> = lower_rows.map(|row| row.instance).collect();
    let mut items = Vec::new();
    for callout in callouts::of(pmi) {
        let runs = pieces.about(callout.geometry.into_iter().chain(callout.annotations));
        for run in runs
            .chunks(2)
            .filter(|_| pmi.annotation(callout.instance).is_none())
        {
            pieces.name(callout.instance, run[0]..run[1]);
        }
        let mut item = Item {
            section: callout.section.to_owned(),
            detail: format!("{} #{}", callout.kind, callout.instance),
            pieces: runs,
            ..Item::default()
        };
        if let Some(tolerance) = pmi.tolerance(callout.instance) {
            if lower_rows.contains(&tolerance.instance) {
                continue;
            }
            item.frame = rows(pmi, tolerance).map(Tolerance::cells).collect();
            item.symbol = Some(tolerance.kind.as_str());
            item.text = tolerance.remarks().join("  ");
        } else if pmi.datum(callout.instance).is_some() {
            item.frame = vec![vec![callout.text]];
        } else {
            item.text = callout.text;
        }
        items.push(item);
    }
    items
}

/// The rows of a composite frame, from this one down. A faulty file may link them in a ring.
fn rows<'p>(pmi: &'p Pmi, top: &'p Tolerance) -> impl Iterator<Item = &'p Tolerance> {
    std::iter::successors(Some(top), |row| pmi.tolerance(row.below?)).take(8)
}

fn supplemental_items(sets: &[supplemental::Set], pieces: &Pieces<'_>) -> Vec<Item> {
    let items = sets.iter().flat_map(|set| {
        set.elements.iter().map(move |element| Item {
            section: format!("{} #{}", set.name, set.instance),
            detail: match element.bound {
                Some(false) => format!("unbound {} #{}", element.kind, element.instance),
                _ => format!("{} #{}", element.kind, element.instance),
            },
            text: if element.name.is_empty() {
                element.kind
            } else {
                &element.name
            }
            .to_owned(),
            pieces: pieces.named([element.instance]),
            ..Item::default()
        })
    });
    items.collect()
}
