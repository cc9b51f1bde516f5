//! Callouts and annotation planes, without their coordinates.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common as step;
use stepwright_model::Instance;
use stepwright_slices::Order;

use super::{Reader, by_number};
use crate::pmi::model::{Annotation, AnnotationForm, AnnotationPlane, Pmi};
use crate::pmi::multimap::{MultiMap, distinct};
use crate::pmi::parameters::{label, references};
use crate::{Reason, shape};

/// The annotations, and where to find one from any instance that stands for it.
pub(super) struct Drawn<'m> {
    pub annotations: Vec<Annotation>,
    /// Positions in `annotations`, by callout, occurrence or plane.
    pub positions: MultiMap<Instance<'m>, usize>,
}

impl Drawn<'_> {
    pub fn numbers(&self, positions: impl IntoIterator<Item = usize>) -> Vec<u64> {
        distinct(
            positions
                .into_iter()
                .map(|it| self.annotations[it].instance)
                .collect(),
        )
    }
}

impl<'m> Reader<'_, 'm> {
    pub(super) fn presentation(&self, pmi: &mut Pmi) {
        let mut drawn = self.annotations();
        let planes = by_number::<step::AnnotationPlane>(self.model);
        for plane in &planes {
            for element in self.referenced(plane.instance(), "elements") {
                for position in drawn.positions.get(element).to_vec() {
                    drawn.annotations[position].plane = Some(plane.id());
                    drawn.positions.add(plane.instance(), position);
                }
            }
        }
        let holders = self.place_in_models(&mut drawn);
        pmi.annotation_planes = (planes.into_iter())
            .filter_map(|plane| {
                let read = self.annotation_plane(plane, &holders, &drawn);
                self.or_list(plane.instance(), read)
            })
            .collect();
        for invisibility in self.model.all::<step::Invisibility>() {
            // A subtype hides its items in one context only.
            if invisibility.keywords().eq(["INVISIBILITY"]) {
                for item in references(invisibility.instance(), "invisible_items") {
                    for &position in drawn.positions.get(item) {
                        let annotation = &mut drawn.annotations[position];
                        let is_whole = !item.is::<step::AnnotationOccurrence>()
                            || annotation.occurrences.len() == 1;
                        annotation.hidden |= is_whole;
                    }
                }
            }
        }
        self.relate_callouts(&mut drawn);
        self.associate(&mut drawn, pmi);
        pmi.views = self.views(&drawn);
        pmi.annotations = drawn.annotations;
    }

    fn annotations(&self) -> Drawn<'m> {
        let mut all: Vec<_> = (self.model.all::<step::DraughtingCallout>())
            .map(|callout| {
                (
                    callout.instance(),
                    self.referenced(callout.instance(), "contents"),
                )
            })
            .collect();
        let in_callouts: FxHashSet<_> = all.iter().flat_map(|(_, it)| it).copied().collect();
        let loose = (self.model.all::<step::AnnotationOccurrence>())
            .map(|occurrence| occurrence.instance())
            .filter(|it| !in_callouts.contains(it) && !it.is::<step::AnnotationPlane>());
        all.extend(loose.map(|occurrence| (occurrence, vec![occurrence])));
        all.order_by_key(|(instance, _)| instance.id());

        let mut positions = MultiMap::default();
        let mut annotations = Vec::with_capacity(all.len());
        for (position, (instance, occurrences)) in all.into_iter().enumerate() {
            positions.add(instance, position);
            for &occurrence in occurrences.iter().filter(|&&it| it != instance) {
                positions.add(occurrence, position);
            }
            annotations.push(self.annotation(instance, &occurrences));
        }
        Drawn {
            annotations,
            positions,
        }
    }

    fn annotation(&self, instance: Instance<'m>, occurrences: &[Instance<'m>]) -> Annotation {
        let mut annotation = Annotation {
            instance: instance.id(),
            name: item_name(instance).to_owned(),
            kind: callout_kind(instance).map(str::to_owned),
            forms: Vec::new(),
            text: Vec::new(),
            occurrences: occurrences.iter().map(Instance::id).collect(),
            leaders: Vec::new(),
            plane: None,
            representation: None,
            hidden: false,
            presents: Vec::new(),
            related: Vec::new(),
            geometry: Vec::new(),
        };
        for &occurrence in occurrences {
            let item = occurrence.attribute::<Instance>("item");
            let Some(item) = self.or_list(occurrence, item) else {
                continue;
            };
            let is_set = item.is::<step::GeometricSet>() || item.is::<step::TessellatedItem>();
            if is_set && annotation.kind.is_none() && !item_name(item).is_empty() {
                annotation.kind = Some(item_name(item).to_lowercase());
            }
            annotation.forms.push(form(occurrence, item));
            let texts = text_literals(item).into_iter();
            (annotation.text).extend(texts.map(|text| label(text.literal()).to_owned()));
            if occurrence.is::<step::LeaderCurve>() {
                annotation.leaders.push(occurrence.id());
            }
            let leaders = references(occurrence, "leader_line");
            annotation.leaders.extend(leaders.iter().map(Instance::id));
        }
        annotation.forms = distinct(annotation.forms);
        annotation
    }

    /// Gives each annotation the first model that holds it, and returns those of the planes.
    fn place_in_models(
        &self,
        drawn: &mut Drawn<'m>,
    ) -> FxHashMap<Instance<'m>, step::Representation<'m>> {
        let mut holders = FxHashMap::default();
        for model in self.model.all::<step::DraughtingModel>() {
            for item in references(model.instance(), "items") {
                if item.is::<step::AnnotationPlane>() {
                    holders.entry(item).or_insert(model.into());
                }
                for &position in drawn.positions.get(item) {
                    drawn.annotations[position]
                        .representation
                        .get_or_insert(model.id());
                }
            }
        }
        holders
    }

    fn annotation_plane(
        &self,
        plane: step::AnnotationPlane<'m>,
        holders: &FxHashMap<Instance<'m>, step::Representation<'m>>,
        drawn: &Drawn<'m>,
    ) -> Result<AnnotationPlane, Reason> {
        let instance = plane.instance();
        let members = drawn.positions.get(instance);
        let of_member = |&position: &usize| {
            self.model
                .find(drawn.annotations[position].representation?)?
                .cast()
        };
        let holder = (holders.get(&instance).copied())
            .or_else(|| members.iter().find_map(of_member))
            .or_else(|| self.cx.representation_of(instance))
            .ok_or_else(|| Reason::new("it is in no representation, so it has no unit"))?;
        let item = plane.item()?;
        let placement = if item.is::<step::PlanarBox>() {
            "placement"
        } else {
            "position"
        };
        let frame = shape::frame(item.attribute(placement)?, self.cx.scale(holder)?)?;
        Ok(AnnotationPlane {
            instance: instance.id(),
            name: item_name(instance).to_owned(),
            origin: frame.origin.to_array(),
            normal: frame.z.to_array(),
            reading_direction: frame.x.to_array(),
            annotations: drawn.numbers(members.iter().copied()),
        })
    }

    fn relate_callouts(&self, drawn: &mut Drawn<'m>) {
        for link in self.model.all::<step::DraughtingCalloutRelationship>() {
            let ends = [
                link.relating_draughting_callout(),
                link.related_draughting_callout(),
            ];
            let ends = ends.map(|end| drawn.positions.get(end.ok()?.instance()).first().copied());
            if let [Some(first), Some(second)] = ends {
                for (this, other) in [(first, second), (second, first)] {
                    let other = drawn.annotations[other].instance;
                    drawn.annotations[this].related.push(other);
                }
            }
        }
    }
}

fn item_name(item: Instance<'_>) -> &str {
    item.cast::<step::RepresentationItem>()
        .map_or("", |it| label(it.name()))
}

/// The APs before AP242 say what a callout shows by its entity.
fn callout_kind(callout: Instance<'_>) -> Option<&'static str> {
    callout.keywords().find_map(|keyword| match keyword {
        "ANGULAR_DIMENSION" => Some("angular dimension"),
        "CURVE_DIMENSION" => Some("curve dimension"),
        "DATUM_FEATURE_CALLOUT" => Some("datum"),
        "DATUM_TARGET_CALLOUT" => Some("datum target"),
        "DIAMETER_DIMENSION" => Some("diameter dimension"),
        "GEOMETRICAL_TOLERANCE_CALLOUT" => Some("general tolerance"),
        "LINEAR_DIMENSION" => Some("linear dimension"),
        "ORDINATE_DIMENSION" => Some("ordinate dimension"),
        "RADIUS_DIMENSION" => Some("radial dimension"),
        "SURFACE_CONDITION_CALLOUT" => Some("surface roughness"),
        _ => None,
    })
}

fn form(occurrence: Instance<'_>, item: Instance<'_>) -> AnnotationForm {
    match item {
        _ if occurrence.is::<step::AnnotationPlaceholderOccurrence>() => {
            AnnotationForm::Placeholder
        }
        it if it.is::<step::TessellatedItem>() => AnnotationForm::Tessellated,
        it if it.is::<step::AnnotationFillArea>() => AnnotationForm::Filled,
        it if it.is::<step::TextLiteral>()
            || it.is::<step::CompositeText>()
            || it.is::<step::AnnotationText>() =>
        {
            AnnotationForm::Text
        }
        it if it.is::<step::DefinedSymbol>() || it.is::<step::AnnotationSymbol>() => {
            AnnotationForm::Symbol
        }
        _ => AnnotationForm::Polyline,
    }
}

/// The pieces of a text, in order.
pub(super) fn text_literals(item: Instance<'_>) -> Vec<step::TextLiteral<'_>> {
    let mut pending = vec![item];
    let mut seen = FxHashSet::default();
    let mut literals = Vec::new();
    while let Some(item) = pending.pop() {
        if let Some(literal) = item.cast() {
            literals.push(literal);
        } else if item.is::<step::CompositeText>() && seen.insert(item) {
            pending.extend(references(item, "collected_text").into_iter().rev());
        } else if let Some(text) = item.cast::<step::AnnotationText>()
            && seen.insert(item)
            && let Ok(mapped) = text
                .mapping_source()
                .and_then(|map| map.mapped_representation())
        {
            pending.extend(references(mapped.instance(), "items").into_iter().rev());
        }
    }
    literals
}
