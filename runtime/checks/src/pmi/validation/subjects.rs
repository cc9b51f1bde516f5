//! What a validation property is about, and which of its values a name asks for.

use std::cell::OnceCell;

use stepwright_common as step;
use stepwright_model::Instance;

use super::{Computed, Described, Readings, Validator};
use crate::pmi::graphics::{Drawing, annotation_scale};
use crate::pmi::model::{Annotation, Datum, Geometry, Tolerance, View, find};
use crate::pmi::multimap::distinct;
use crate::pmi::parameters::references;
use crate::{PartId, Reason};

pub(super) enum Subject<'a, 'm> {
    Part(Option<PartId>),
    View(&'a View),
    /// The annotation, and the callout or the one occurrence of it that is meant.
    Annotation(&'a Annotation, Instance<'m>),
    Item(Item<'a>),
    Unknown,
}

/// An item of semantic PMI.
pub(super) struct Item<'a> {
    pub instance: u64,
    words: String,
    tolerance: Option<&'a Tolerance>,
    annotations: &'a [u64],
    geometry: Vec<Geometry>,
}

impl<'a> Item<'a> {
    fn new(
        instance: u64,
        noun: &str,
        text: &str,
        annotations: &'a [u64],
        geometry: impl IntoIterator<Item = &'a Geometry>,
    ) -> Self {
        Self {
            instance,
            words: format!("{noun} {text}"),
            tolerance: None,
            annotations,
            geometry: distinct(geometry.into_iter().copied().collect()),
        }
    }

    fn of_datum(datum: &'a Datum) -> Self {
        Self::new(
            datum.instance,
            "datum",
            &datum.label,
            &datum.annotations,
            &datum.geometry,
        )
    }
}

impl<'a, 'm> Validator<'a, 'm> {
    pub(super) fn subject(&self, subject: Instance<'m>) -> Subject<'a, 'm> {
        if subject.is::<step::ProductDefinitionShape>() || subject.is::<step::ProductDefinition>() {
            return Subject::Part(self.cx.part_of(subject));
        }
        let view = |model: Instance<'_>, camera: Option<u64>| {
            let first = self
                .pmi
                .views
                .partition_point(|view| view.instance < model.id());
            let mut views = self.pmi.views[first..]
                .iter()
                .take_while(|it| it.instance == model.id());
            views.find(|view| {
                camera.is_none() || view.camera.as_ref().map(|it| it.instance) == camera
            })
        };
        let found = if subject.is::<step::CharacterizedItemWithinRepresentation>() {
            match (
                references(subject, "item").pop(),
                references(subject, "rep").pop(),
            ) {
                (Some(camera), Some(model)) if camera.is::<step::CameraModel>() => {
                    view(model, Some(camera.id())).map(Subject::View)
                }
                (item, _) => item.and_then(|item| self.annotation(item)),
            }
        } else if subject.is::<step::DraughtingModel>() {
            // The model with no camera holds all the annotations of the part.
            Some(
                view(subject, None)
                    .map_or_else(|| Subject::Part(self.cx.part_of(subject)), Subject::View),
            )
        } else {
            self.item(subject.id())
                .map(Subject::Item)
                .or_else(|| self.datum_feature(subject))
        };
        found.unwrap_or(Subject::Unknown)
    }

    fn annotation(&self, item: Instance<'m>) -> Option<Subject<'a, 'm>> {
        let owner = self
            .owners
            .get(item.id())
            .first()
            .copied()
            .unwrap_or(item.id());
        Some(Subject::Annotation(self.pmi.annotation(owner)?, item))
    }

    fn item(&self, id: u64) -> Option<Item<'a>> {
        let pmi = self.pmi;
        if let Some(it) = pmi.tolerance(id) {
            let geometry = it.feature.iter().flat_map(|feature| &feature.geometry);
            let item = Item::new(id, "tolerance", &it.text, &it.annotations, geometry);
            Some(Item {
                tolerance: Some(it),
                ..item
            })
        } else if let Some(it) = pmi.dimension(id) {
            let geometry = it.features.iter().flat_map(|feature| &feature.geometry);
            Some(Item::new(
                id,
                "dimension",
                &it.text,
                &it.annotations,
                geometry,
            ))
        } else if let Some(it) = pmi.datum_target(id) {
            Some(Item::new(
                id,
                "target",
                &it.text,
                &it.annotations,
                &it.geometry,
            ))
        } else if let Some(it) = find(&pmi.notes, id, |note| note.instance) {
            Some(Item::new(
                id,
                "semantic",
                "text",
                &it.annotations,
                &it.feature.geometry,
            ))
        } else if let Some(it) = find(&pmi.holes, id, |hole| hole.instance) {
            Some(Item::new(
                id,
                "hole",
                &it.text,
                &it.annotations,
                &it.geometry,
            ))
        } else {
            pmi.datum(id).map(Item::of_datum)
        }
    }

    fn datum_feature(&self, feature: Instance<'m>) -> Option<Subject<'a, 'm>> {
        let datum = self
            .pmi
            .datum(self.links.establishes.get(feature).first()?.id())?;
        let own = datum
            .features
            .iter()
            .find(|it| it.instance == feature.id())?;
        Some(Subject::Item(Item::new(
            datum.instance,
            "datum feature",
            &datum.label,
            &datum.annotations,
            &own.geometry,
        )))
    }

    pub(super) fn describe(&self, subject: &Subject<'a, 'm>, instance: Instance<'m>) -> String {
        match subject {
            Subject::Part(Some(part)) => format!("part '{}'", self.cx.assembly()[*part].name),
            Subject::View(view) => format!("view '{}'", view.name),
            Subject::Annotation(annotation, _) => format!("annotation '{}'", annotation.name),
            Subject::Item(item) => format!("{} (#{})", item.words, instance.id()),
            Subject::Part(None) | Subject::Unknown => instance.to_string(),
        }
    }

    pub(super) fn compute(
        &self,
        name: &str,
        subject: &Subject<'a, 'm>,
        described: &Described<'m>,
        drawing: &OnceCell<Result<Drawing, Reason>>,
    ) -> Result<Computed, Reason> {
        let computed = match (name, subject) {
            ("font name", _) => return Err(Reason::new("only the sender knows its font")),
            (_, Subject::Unknown) => {
                return Err(Reason::new(
                    "it is on no part, view, annotation or item of PMI",
                ));
            }
            ("affected area", _) => Some(self.affected(subject, |it| self.area(it))?),
            ("affected curve length", _) => Some(self.affected(subject, |it| self.length(it))?),
            (_, Subject::Part(part)) => self.totals.count(name, *part).map(Computed::Count),
            (_, Subject::View(view)) => self.of_view(name, view, described)?,
            (_, Subject::Item(item)) => self.of_item(name, item),
            (_, Subject::Annotation(annotation, drawn)) => {
                let read = || Drawing::of(self.cx, *drawn, annotation_scale(self.cx, annotation)?);
                of_drawing(
                    name,
                    drawing.get_or_init(read).as_ref().map_err(Reason::clone)?,
                )?
            }
        };
        computed
            .ok_or_else(|| Reason::new(format!("no practice defines '{name}' for such an item")))
    }

    fn affected(
        &self,
        subject: &Subject<'a, 'm>,
        measure: impl Fn(&[Geometry]) -> Result<f64, Reason>,
    ) -> Result<Computed, Reason> {
        let of_items = |items: &[u64]| {
            let items = items.iter().filter_map(|&id| self.item(id));
            distinct(items.flat_map(|item| item.geometry).collect())
        };
        let of_annotations = |annotations: &[u64]| {
            let annotations = annotations.iter().filter_map(|&id| self.pmi.annotation(id));
            distinct(annotations.flat_map(|it| it.geometry.clone()).collect())
        };
        let (own, other, how) = match subject {
            Subject::Annotation(it, _) => (
                &it.geometry,
                of_items(&it.presents),
                "taken on the semantic PMI that it shows",
            ),
            Subject::Item(it) => (
                &it.geometry,
                of_annotations(it.annotations),
                "taken on what its annotation highlights",
            ),
            _ => {
                return Err(Reason::new(
                    "only an annotation or an item of PMI affects geometry",
                ));
            }
        };
        let mut readings = vec![(measure(own)?, "")];
        if !other.is_empty() && other != *own {
            readings.push((measure(&other)?, how));
        }
        Ok(Computed::Size(readings))
    }

    fn of_item(&self, name: &str, item: &Item<'a>) -> Option<Computed> {
        Some(match (name, item.tolerance) {
            ("number of pmi presentation elements", _) => {
                let annotations = item
                    .annotations
                    .iter()
                    .filter_map(|&id| self.pmi.annotation(id));
                let drawn = annotations.filter(|annotation| !annotation.is_placeholder());
                Computed::Count(vec![
                    (item.annotations.len(), ""),
                    (drawn.count(), "not counting placeholders"),
                ])
            }
            ("number of datum references", Some(tolerance)) => {
                let letters = tolerance
                    .compartments
                    .iter()
                    .map(|it| it.datums.len())
                    .sum();
                Computed::Count(vec![
                    (tolerance.datums.len(), ""),
                    (letters, "counting each letter of a common datum"),
                ])
            }
            ("datum references", Some(tolerance)) => Computed::Text(datum_lists(tolerance)),
            _ => return None,
        })
    }
}

fn datum_lists(tolerance: &Tolerance) -> Readings<String> {
    let list = tolerance.datums.join(",");
    match list.is_empty() {
        true => vec![("none".into(), ""), (list, "")],
        false => vec![
            (list.clone(), ""),
            (
                list.replace('-', ","),
                "listing each letter of a common datum",
            ),
        ],
    }
}

fn of_drawing(name: &str, drawing: &Drawing) -> Result<Option<Computed>, Reason> {
    let centre = |measure: stepwright_geometry::Measure| {
        let centre = measure.centroid().map(Computed::Point);
        centre.ok_or_else(|| Reason::new("the annotation has nothing to take the centre of"))
    };
    Ok(Some(match name {
        "polyline curve length" | "tessellated curve length" => {
            Computed::Size(vec![(drawing.length()?.size, "")])
        }
        "polyline centre point" | "tessellated curve centre point" => centre(drawing.length()?)?,
        "tessellated surface area" => Computed::Size(vec![(drawing.area().size, "")]),
        "tessellated surface centre point" => centre(drawing.area())?,
        "number of segments" => Computed::Count(vec![(drawing.segment_count(), "")]),
        "number of facets" => Computed::Count(vec![(drawing.facet_count(), "")]),
        _ => return Ok(None),
    }))
}
