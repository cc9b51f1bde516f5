//! The PMI and attribute validation properties, recomputed and graded.
//!
//! The practices changed what some values mean from one release to the next, and a file does not
//! say which it follows. Such a value has several readings. The one nearest to the declared value
//! is graded, and unless it is the usual one, the property's `reason` names it.

mod attributes;
mod counts;
mod extents;
mod subjects;
mod unicode;

use std::cell::OnceCell;
use std::sync::OnceLock;

use glam::DVec3;
use stepwright_common as step;
use stepwright_model::{Check, Finding, Impact, Instance, Severity};
use stepwright_product::attributes::Attribute;
use stepwright_slices::{Order, parallel};

use self::attributes::Attributes;
use self::counts::Totals;
use self::subjects::Subject;
use super::check::{codes, fold};
use super::model::Pmi;
use super::multimap::MultiMap;
use super::parameters::label;
use super::read::{Described, Links};
use crate::measure::Hidden;
use crate::{Context, Grade, Level, Property, Reason, Value, is_named, shape, units};

/// A recomputed value with the words for how it was read; none for the usual way.
type Readings<T> = Vec<(T, &'static str)>;

enum Computed {
    Count(Readings<usize>),
    /// A length in millimetres or an area in square millimetres.
    Size(Readings<f64>),
    Ratio(Readings<f64>),
    Point(DVec3),
    Points(Readings<Vec<DVec3>>),
    Text(Readings<String>),
}

/// A finding, with what it has in common with others of the same cause.
type Caused = (Finding, Option<String>);

/// Which properties are recomputed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    All,
    /// Those that count something. They need no geometry to be measured.
    Counts,
}

pub(super) fn recompute<'m>(
    cx: &Context<'m>,
    pmi: &Pmi,
    links: &Links<'m>,
    attributes: &[Attribute],
    wanted: Wanted,
) -> (Vec<Property>, Vec<Caused>) {
    let is_ours = |described: &&Described| {
        is_named(described.name, "pmi validation property")
            || is_named(described.name, "attribute validation property")
    };
    let declared: Vec<_> = links.validation_properties.iter().filter(is_ours).collect();
    if declared.is_empty() {
        return Default::default();
    }
    let validator = Validator {
        cx,
        pmi,
        totals: Totals::new(cx, pmi),
        attributes: Attributes::new(attributes),
        owners: (pmi.annotations.iter())
            .flat_map(|it| it.occurrences.iter().map(move |&part| (part, it.instance)))
            .collect(),
        links,
        hidden: OnceLock::new(),
        wanted,
    };
    // In batches, since a list for each definition would hold more room than rows.
    let mut properties = parallel::flat_map(declared.chunks(1 + declared.len() / 256), |batch| {
        let mut rows: Vec<_> = batch.iter().flat_map(|it| validator.rows(it)).collect();
        rows.shrink_to_fit();
        rows
    });
    properties.order_by_key(|property| property.instance);
    let mut findings = parallel::flat_map(properties.chunks(1024), |batch| {
        let found = batch.iter().filter_map(|property| {
            let finding = finding(property, pmi)?;
            let cause = cause(property).filter(|_| finding.severity != Severity::Error);
            Some((finding, cause))
        });
        found.collect::<Vec<_>>()
    });
    let named = declared
        .iter()
        .filter(|it| is_named(it.name, "pmi validation property"));
    let forms = named.filter_map(|it| {
        let name = label(it.representation.name());
        let message =
            || format!("the representation of a PMI validation property is named '{name}'");
        (!name.is_empty()).then(|| codes::PROPERTY_NAME.at(it.representation.instance(), message()))
    });
    for finding in forms.chain(properties.iter().filter_map(|it| unicode::syntax(cx, it))) {
        let cause = fold::same_words(&finding);
        findings.push((finding, cause));
    }
    (properties, findings)
}

/// An exporter that writes no real values writes zeros, or one value over and over.
fn cause(property: &Property) -> Option<String> {
    match property.declared {
        _ if is_senders_alone(property) => Some(property.kind.to_string()),
        Some(Value::Number(0.0)) => Some(String::new()),
        Some(Value::Number(number)) => Some(format!("{} {number}", property.kind)),
        _ => None,
    }
}

/// Whether nothing in the file could confirm a property.
fn is_senders_alone(property: &Property) -> bool {
    property.grade == Grade::Unchecked && matches!(&*property.kind, "font_name" | unicode::KIND)
}

/// Whether a property could have been confirmed and was not, so that it withholds the verdict.
#[doc(hidden)]
pub fn is_left_unchecked(property: &Property) -> bool {
    property.grade == Grade::Unchecked && !is_senders_alone(property)
}

/// Exporters disagree on many of these values, so only a sign of lost meaning is an error.
fn finding(property: &Property, pmi: &Pmi) -> Option<Finding> {
    if is_senders_alone(property) {
        let (kind, why) = (property.kind.replace('_', " "), property.reason.as_deref()?);
        let note =
            codes::UNVERIFIABLE_PROPERTY.about_file(format!("this {kind} is not compared: {why}"));
        return Some(note.at(property.instance, property.line));
    }
    let mut finding = property.finding(Check::Pmi, codes::VALIDATION_PROPERTY.name())?;
    let is_loss = match (&*property.kind, &property.declared, &property.computed) {
        ("datum_references", ..) => true,
        // That of an annotation spells out what is drawn, which may differ from what is stored.
        (unicode::KIND, ..) => ["tolerance", "dimension", "datum"]
            .iter()
            .any(|it| property.subject.starts_with(it)),
        (kind, Some(Value::Count(declared)), Some(Value::Count(found))) => match kind {
            // Some exporters count every dimension as a location.
            "number_of_dimensional_locations" | "number_of_dimensional_sizes" => {
                declared > found && *declared != pmi.dimensions.len() as u64
            }
            "number_of_geometric_tolerances"
            | "number_of_datums"
            | "number_of_datum_features"
            | "number_of_datum_targets" => declared > found,
            _ => false,
        },
        _ => false,
    };
    finding.severity = if is_loss {
        Severity::Error
    } else {
        Severity::Warning
    };
    Some(finding.with_impact(property_impact(property)))
}

/// What a receiver risks if a validation property of PMI is wrong, or cannot be recomputed.
#[doc(hidden)]
pub fn property_impact(property: &Property) -> Impact {
    const DRAWN: [&str; 9] = [
        "annotation",
        "facets",
        "font",
        "polyline",
        "presentation",
        "segments",
        "tessellated",
        "view",
        "visible",
    ];
    let kind = &*property.kind;
    if DRAWN.iter().any(|word| kind.contains(word)) || property.subject.starts_with("annotation") {
        Impact::Presentation
    } else if kind.contains("attribute") || property.declared == Some(Value::Number(0.0)) {
        Impact::Form
    } else {
        Impact::Model
    }
}

struct Validator<'a, 'm> {
    cx: &'a Context<'m>,
    pmi: &'a Pmi,
    links: &'a Links<'m>,
    totals: Totals,
    attributes: Attributes<'a>,
    /// The annotations that an occurrence is part of.
    owners: MultiMap<u64, u64>,
    hidden: OnceLock<Hidden>,
    wanted: Wanted,
}

impl<'m> Validator<'_, 'm> {
    fn rows(&self, described: &Described<'m>) -> Vec<Property> {
        let subject = self.subject(described.subject);
        let level = match subject {
            Subject::Part(_) => Level::Part,
            _ => Level::Pmi,
        };
        let words = self.describe(&subject, described.subject);
        let drawing = OnceCell::new();
        let is_attribute = is_named(described.name, "attribute validation property");
        let mut rows = Vec::new();
        for item in described.items() {
            let name = item
                .cast::<step::RepresentationItem>()
                .map_or("", |it| label(it.name()));
            let name = name
                .to_lowercase()
                .replace('_', " ")
                .replace("center", "centre");
            // These are the input of the camera coordinates beside them, and no property.
            if name == "saved view world coordinates" {
                continue;
            }
            if self.wanted == Wanted::Counts && !(is_attribute || name.starts_with("number of")) {
                continue;
            }
            let row =
                Property::new(item.id(), item.line(), name.replace(' ', "_")).of(level, &*words);
            if row.kind == unicode::KIND {
                rows.push(self.unicode_string(row, item, &subject));
                continue;
            }
            let computed = match is_attribute {
                true => self.attributes.count(self.cx, &name, described.subject),
                false => self.compute(&name, &subject, described, &drawing),
            };
            let graded = computed.and_then(|it| self.compare(row.clone(), item, described, it));
            rows.push(
                graded.unwrap_or_else(|why| row.unchecked(self.declared(item, described), why)),
            );
        }
        rows
    }

    /// The file's value, for a property that is not compared.
    fn declared(&self, item: Instance<'m>, described: &Described<'m>) -> Option<Value> {
        if let Some(text) = item.cast::<step::DescriptiveRepresentationItem>() {
            Some(Value::Text(text.description().ok()?.to_owned()))
        } else if item.is::<step::Point>() {
            Some(
                shape::point(item, self.cx.scale(described.representation).ok()?)
                    .ok()?
                    .into(),
            )
        } else if let Some(measure) = item.cast() {
            Some(Value::Number(units::quantity(measure).ok()?.base()))
        } else {
            units::number(item).map(Value::Number)
        }
    }

    fn compare(
        &self,
        row: Property,
        item: Instance<'m>,
        described: &Described<'m>,
        computed: Computed,
    ) -> Result<Property, Reason> {
        let thresholds = self.cx.thresholds();
        let not_a = |what| Reason::new(format!("{item} is not {what}"));
        let scale = || self.cx.scale(described.representation);
        let (row, reading) = match computed {
            Computed::Count(readings) => {
                let declared = units::number(item).filter(|it| *it >= 0.0 && it.fract() == 0.0);
                let declared = declared.ok_or_else(|| not_a("a count"))?;
                // A count that fits no reading is compared with the usual one.
                let (count, reading) = nearest(readings, |&it| f64::from(it as f64 != declared))?;
                (row.count(declared as u64, count as u64), reading)
            }
            Computed::Size(readings) => {
                let declared =
                    units::quantity(item.cast().ok_or_else(|| not_a("a measure"))?)?.base();
                let is_off = |it: &f64| {
                    (it - declared).abs() >= thresholds.size.yellow * declared.abs()
                        && *it != declared
                };
                let (size, reading) = nearest(readings, |it| f64::from(is_off(it)))?;
                let is_blank = declared == 0.0 && size != 0.0;
                let reading = if is_blank {
                    "the sender wrote no real value"
                } else {
                    reading
                };
                (row.size(declared, size, thresholds), reading)
            }
            Computed::Ratio(readings) => {
                let declared = units::number(item).ok_or_else(|| not_a("a number"))?;
                let (ratio, reading) = nearest(readings, |it| (it - declared).abs())?;
                (row.size(declared, ratio, thresholds), reading)
            }
            Computed::Point(point) => {
                let declared = shape::point(item, scale()?)?;
                (
                    row.point(declared, point, self.model_size(described), thresholds),
                    "",
                )
            }
            Computed::Points(readings) => {
                let declared = extents::coordinates(item, scale()?)?;
                let furthest = |points: &Vec<DVec3>| {
                    let pairs = declared.iter().copied().zip(points.iter().copied());
                    pairs.max_by(|(a, b), (c, d)| a.distance(*b).total_cmp(&c.distance(*d)))
                };
                let gap =
                    |points: &Vec<DVec3>| furthest(points).map_or(0.0, |(a, b)| a.distance(b));
                let (points, reading) = nearest(readings, gap)?;
                let pair = furthest(&points).filter(|_| points.len() == declared.len());
                let (declared, point) =
                    pair.ok_or_else(|| not_a("as long as the world coordinates"))?;
                (
                    row.point(declared, point, self.model_size(described), thresholds),
                    reading,
                )
            }
            Computed::Text(readings) => {
                let declared = item.cast::<step::DescriptiveRepresentationItem>();
                let declared = label(declared.ok_or_else(|| not_a("a text"))?.description());
                let bare = declared.replace(' ', "");
                match nearest(readings, |text| f64::from(*text != bare))? {
                    (text, reading) if text == bare => (row.text(declared, declared), reading),
                    (text, reading) => (row.text(declared, text), reading),
                }
            }
        };
        debug_assert_ne!(row.grade, Grade::Unchecked);
        Ok(if reading.is_empty() {
            row
        } else {
            row.because(reading)
        })
    }

    /// Annotations seldom lead back to a part, so in a file of one part it is that part's.
    fn model_size(&self, described: &Described<'m>) -> f64 {
        let assembly = self.cx.assembly();
        let part = match assembly.roots() {
            [only] if assembly.parts().len() == 1 => Some(*only),
            _ => self.cx.part_of(described.subject),
        };
        part.map_or(0.0, |part| self.cx.model_size(part))
    }
}

/// The first reading with the least `gap`.
fn nearest<T>(readings: Readings<T>, gap: impl Fn(&T) -> f64) -> Result<(T, &'static str), Reason> {
    (readings.into_iter())
        .min_by(|a, b| gap(&a.0).total_cmp(&gap(&b.0)))
        .ok_or_else(|| Reason::new("there is nothing to compute it from"))
}
