//! The links between what is drawn and what it means.

use stepwright_common as step;
use stepwright_model::Instance;

use super::Reader;
use super::annotations::{Drawn, text_literals};
use super::dimensions::is_dimension;
use super::features::distinct_geometry;
use crate::is_named;
use crate::pmi::model::{Annotation, Pmi, find};
use crate::pmi::multimap::{MultiMap, distinct};
use crate::pmi::parameters::{label, references};

/// What an annotation is associated with.
#[derive(Default, Clone)]
struct Associated<'m> {
    /// By a link that says that the annotation presents it.
    presented: Vec<Instance<'m>>,
    /// By any other link. Those are meant for highlighting.
    others: Vec<Instance<'m>>,
}

impl<'m> Reader<'_, 'm> {
    pub(super) fn associate(&self, drawn: &mut Drawn<'m>, pmi: &mut Pmi) {
        let mut associated = vec![Associated::default(); drawn.annotations.len()];
        self.by_item_association(drawn, &mut associated);
        self.by_aspect_associativity(drawn, &mut associated);
        self.by_dimension_text(drawn, &mut associated);

        let mut shown_by = MultiMap::default();
        for (annotation, links) in drawn.annotations.iter_mut().zip(associated) {
            annotation.presents = self.presented(annotation, &links.presented, pmi);
            if annotation.presents.is_empty() {
                annotation.presents = self.presented(annotation, &links.others, pmi);
            }
            for &item in &annotation.presents {
                shown_by.add(item, annotation.instance);
            }
            let all = || links.presented.iter().chain(&links.others).copied();
            let aspects =
                all().filter(|it| it.is::<step::ShapeAspect>() && !it.is::<step::Datum>());
            annotation.geometry = self.geometry(aspects);
            if annotation.geometry.is_empty() {
                annotation.geometry = self.geometry(all().flat_map(|it| self.subjects(it)));
            }
        }
        macro_rules! link_back {
            ($($list:ident),*) => {$(
                for item in &mut pmi.$list {
                    item.annotations = shown_by.get(item.instance).to_vec();
                }
            )*};
        }
        link_back!(tolerances, dimensions, datums, datum_targets);
        link_back!(holes, threads, surface_textures, notes);
        // A datum symbol that hangs on a frame may have its faces only through its annotation.
        for datum in pmi
            .datums
            .iter_mut()
            .filter(|datum| datum.geometry.is_empty())
        {
            let shown = datum.annotations.iter();
            let shown = shown.filter_map(|&id| find(&drawn.annotations, id, |it| it.instance));
            datum.geometry = distinct_geometry(shown.flat_map(|it| it.geometry.clone()).collect());
        }
    }

    /// The features that an item of PMI applies to.
    fn subjects(&self, item: Instance<'m>) -> Vec<Instance<'m>> {
        if item.is::<step::GeometricTolerance>() {
            references(item, "toleranced_shape_aspect")
        } else if item.is::<step::PropertyDefinition>() {
            references(item, "definition")
        } else {
            let bases = [
                self.links.established_by.get(item),
                self.links.lies_on.get(item),
            ];
            bases.concat().into_iter().chain([item]).collect()
        }
    }

    /// The items of the model among `candidates`. A datum feature stands for its datum.
    fn presented(
        &self,
        annotation: &Annotation,
        candidates: &[Instance<'m>],
        pmi: &Pmi,
    ) -> Vec<u64> {
        let is_datum_label = annotation.kind.as_deref() == Some("datum");
        let (mut items, mut datums) = (Vec::new(), Vec::new());
        for &candidate in candidates {
            // A callout may be linked to one hole, and shows the definition that it is made to.
            let occurrence = candidate.cast::<step::ShapeAspectOccurrence>();
            let defined = occurrence.and_then(|it| it.definition().ok());
            let defined = defined.unwrap_or(candidate).id();
            if find(&pmi.holes, defined, |hole| hole.instance).is_some()
                || find(&pmi.threads, defined, |thread| thread.instance).is_some()
            {
                items.push(defined);
            }
            let id = candidate.id();
            if candidate.is::<step::DatumFeature>() {
                datums.extend(
                    self.links
                        .establishes
                        .get(candidate)
                        .iter()
                        .map(|it| it.id()),
                );
                if is_datum_label {
                    continue;
                }
            }
            if is_dimension(candidate)
                || candidate.is::<step::GeometricTolerance>()
                || candidate.is::<step::Datum>()
                || candidate.is::<step::DatumTarget>()
                || find(&pmi.notes, id, |note| note.instance).is_some()
                || find(&pmi.surface_textures, id, |texture| texture.instance).is_some()
            {
                items.push(id);
            }
        }
        // A frame or a dimension is linked to a datum feature because that is what it points at.
        if is_datum_label || items.is_empty() && annotation.kind.is_none() {
            items.append(&mut datums);
        }
        distinct(items)
    }

    /// AP242, and the polyline practice for AP203 and AP214.
    fn by_item_association(&self, drawn: &mut Drawn<'m>, associated: &mut [Associated<'m>]) {
        for link in self.model.all::<step::DraughtingModelItemAssociation>() {
            let instance = link.instance();
            let Some(definition) = self.or_list(instance, link.definition()) else {
                continue;
            };
            let presents = is_named(
                label(link.name()),
                "PMI representation to presentation link",
            ) || link.is::<step::DraughtingModelItemAssociationWithPlaceholder>()
                || definition.is::<step::GeometricTolerance>();
            let model = link.used_representation().ok().map(|model| model.id());
            for item in self.referenced(instance, "identified_item") {
                for &position in drawn.positions.get(item) {
                    let annotation = &mut drawn.annotations[position];
                    annotation.representation = annotation.representation.or(model);
                    let Associated { presented, others } = &mut associated[position];
                    if presents { presented } else { others }.push(definition);
                }
            }
        }
    }

    /// The AP214 practice puts a callout in a feature of its own, and associates the two features.
    fn by_aspect_associativity(&self, drawn: &mut Drawn<'m>, associated: &mut [Associated<'m>]) {
        let tolerances: MultiMap<_, _> = (self.model.all::<step::GeometricTolerance>())
            .filter_map(|it| Some((it.toleranced_shape_aspect().ok()?, it.instance())))
            .collect();
        for link in self.model.all::<step::ShapeAspectAssociativity>() {
            let (Ok(first), Ok(second)) =
                (link.relating_shape_aspect(), link.related_shape_aspect())
            else {
                continue;
            };
            let presents = is_named(label(link.name()), "GDT Presentation");
            for (meaning, holder) in [(first, second), (second, first)] {
                let meaning = meaning.instance();
                for described in self.links.properties_of.get(holder.instance()) {
                    let items = described.items();
                    for &position in items.iter().flat_map(|&item| drawn.positions.get(item)) {
                        let annotation = &mut drawn.annotations[position];
                        (annotation.representation).get_or_insert(described.representation.id());
                        let is_label = annotation
                            .kind
                            .as_ref()
                            .is_some_and(|it| it.starts_with("datum"));
                        if presents && !is_label {
                            associated[position]
                                .presented
                                .extend(tolerances.get(meaning));
                        }
                        associated[position].others.push(meaning);
                    }
                }
            }
        }
    }

    /// The AP214 practice maps a dimension's value into the text of its callout.
    fn by_dimension_text(&self, drawn: &Drawn<'m>, associated: &mut [Associated<'m>]) {
        if self.model.all::<step::DimensionTextAssociativity>().len() == 0 {
            return;
        }
        let dimensions: MultiMap<_, _> = (self
            .model
            .all::<step::DimensionalCharacteristicRepresentation>())
        .filter_map(|it| Some((it.representation().ok()?.instance(), it.dimension().ok()?)))
        .collect();
        for occurrence in self.model.all::<step::AnnotationOccurrence>() {
            let texts = occurrence.item().map(text_literals).unwrap_or_default();
            for text in texts
                .iter()
                .filter_map(|text| text.cast::<step::MappedItem>())
            {
                let Ok(value) = text
                    .mapping_source()
                    .and_then(|map| map.mapped_representation())
                else {
                    continue;
                };
                for &position in drawn.positions.get(occurrence.instance()) {
                    associated[position]
                        .presented
                        .extend(dimensions.get(value.instance()));
                }
            }
        }
    }
}
