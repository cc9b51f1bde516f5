//! How annotations are drawn, styled and linked.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common as step;
use stepwright_model::{Instance, Param, ParamView};

use super::{Checker, codes};
use crate::pmi::model::{Annotation, AnnotationForm, Subject};
use crate::pmi::parameters::{label, references};
use crate::{Protocol, is_named};

/// The types that an annotation may present, beside those of tolerances and datums.
const OTHER_TYPES: [&str; 11] = [
    "angular dimension",
    "curve dimension",
    "diameter dimension",
    "general dimension",
    "label",
    "linear dimension",
    "note",
    "ordinate dimension",
    "radial dimension",
    "surface roughness",
    "weld symbol",
];

/// Whether an annotation is drawn as lines and triangles alone, as the PMI practices have it.
/// The callouts of draughting, with their text and symbols, follow other conventions.
pub(super) fn is_graphic(annotation: &Annotation) -> bool {
    let has = |form| annotation.forms.contains(&form);
    (has(AnnotationForm::Polyline) || has(AnnotationForm::Tessellated))
        && !has(AnnotationForm::Text)
        && !has(AnnotationForm::Symbol)
}

impl<'m> Checker<'_, 'm> {
    pub(super) fn graphics(&mut self) {
        let (pmi, model) = (self.pmi, self.cx.model());
        let mut coloured = FxHashMap::default();
        for annotation in pmi.annotations.iter().filter(|it| is_graphic(it)) {
            let occurrences = annotation
                .occurrences
                .iter()
                .filter_map(|&id| model.find(id));
            let drawn: Vec<_> = occurrences.filter(|it| is_drawn_set(*it)).collect();
            if !drawn.is_empty() {
                self.annotation(annotation);
            }
            for occurrence in drawn {
                self.occurrence(occurrence, &mut coloured);
            }
        }
        let first_of =
            |form| (pmi.annotations.iter()).find(|it| is_graphic(it) && it.forms.contains(&form));
        if let (Some(lines), Some(mesh)) = (
            first_of(AnnotationForm::Polyline),
            first_of(AnnotationForm::Tessellated),
        ) {
            let message = format!(
                "this annotation is drawn with polylines, and #{} is tessellated",
                mesh.instance
            );
            self.report(&codes::MIXED_GRAPHICS, lines.instance, message);
        }
        self.tessellated_models();
        self.presentation_links();
        self.placeholders();
        self.tessellation_styles();
    }

    fn annotation(&mut self, annotation: &Annotation) {
        let id = annotation.instance;
        let is_listed = matches!(annotation.subject(), Subject::Tolerance | Subject::Datum);
        match annotation.kind.as_deref() {
            None => {
                _ = self.report(
                    &codes::PRESENTED_TYPE,
                    id,
                    "the annotation does not name the type that it presents".into(),
                )
            }
            Some(kind) if !is_listed && !OTHER_TYPES.contains(&kind) => {
                self.report(
                    &codes::PRESENTED_TYPE,
                    id,
                    format!("'{kind}' is not a type that an annotation presents"),
                );
            }
            Some(_) => {}
        }
        if annotation.plane.is_none() {
            self.report(
                &codes::NO_ANNOTATION_PLANE,
                id,
                "the annotation is on no annotation plane".into(),
            );
        }
        if self.declares_ap242 && annotation.occurrences == [id] {
            self.report(
                &codes::LOOSE_OCCURRENCE,
                id,
                "this annotation occurrence is in no callout".into(),
            );
        }
    }

    fn occurrence(
        &mut self,
        occurrence: Instance<'m>,
        coloured: &mut FxHashMap<Instance<'m>, bool>,
    ) {
        let id = occurrence.id();
        if occurrence.is::<step::DraughtingAnnotationOccurrence>() && self.declares_ap242 {
            let message = "graphic PMI is held by a draughting_annotation_occurrence".into();
            self.report(&codes::DRAUGHTING_OCCURRENCE, id, message);
        }
        if occurrence.is::<step::CharacterizedObject>() && self.declares_ap242 {
            let message =
                "the occurrence is also a characterized_object; AP242 ties properties to it by \
                           characterized_item_within_representation"
                    .into();
            self.report(&codes::CHARACTERIZED_OCCURRENCE, id, message);
        }
        let mut elements = (references(occurrence, "item").into_iter())
            .flat_map(|set| references(set, "elements"));
        if let Some(curve) = elements.find(|it| it.is::<step::Curve>() && !is_line_or_arc(*it, 0)) {
            let keyword = curve.keywords().last().unwrap_or_default().to_lowercase();
            let message = format!(
                "the annotation has the {keyword} #{}, not only polylines and arcs",
                curve.id()
            );
            self.report(&codes::ANNOTATION_CURVE, id, message);
        }
        let mut styles = references(occurrence, "styles").into_iter();
        if !styles.any(|style| *coloured.entry(style).or_insert_with(|| has_colour(style))) {
            self.report(
                &codes::ANNOTATION_COLOUR,
                id,
                "the annotation has no colour".into(),
            );
        }
    }

    /// Edition 2 allows tessellated items only in tessellated shape representations.
    fn tessellated_models(&mut self) {
        if Protocol::of(self.cx.model().store().header()) != Protocol::Ap242(Some(2)) {
            return;
        }
        let annotations = self.pmi.annotations.iter();
        let tessellated = annotations.filter(|it| it.forms.contains(&AnnotationForm::Tessellated));
        let views: FxHashSet<_> = self.pmi.views.iter().map(|it| it.instance).collect();
        for id in tessellated
            .filter_map(|it| it.representation)
            .filter(|it| !views.contains(it))
        {
            if (self.cx.model().find(id))
                .is_some_and(|it| !it.is::<step::TessellatedShapeRepresentation>())
            {
                let message = "this draughting model holds tessellated annotations, and is no tessellated_shape_representation".into();
                self.report(&codes::TESSELLATED_MODEL, id, message);
            }
        }
    }

    fn presentation_links(&mut self) {
        for link in self
            .cx
            .model()
            .all::<step::DraughtingModelItemAssociation>()
        {
            let Ok(target) = link.definition() else {
                continue;
            };
            let is_semantic = target.is::<step::GeometricTolerance>()
                || target.is::<step::DimensionalSize>()
                || target.is::<step::DimensionalLocation>()
                || target.is::<step::Datum>()
                || target.is::<step::DatumFeature>()
                || target.is::<step::DatumTarget>()
                || target.is::<step::DatumSystem>()
                || target.is::<step::FeatureDefinition>()
                || target.is::<step::ShapeAspectOccurrence>()
                || target.is::<step::PropertyDefinition>()
                    && !target.is::<step::ProductDefinitionShape>();
            if !is_semantic
                && is_named(
                    label(link.name()),
                    "PMI representation to presentation link",
                )
            {
                let message = format!("the link to semantic PMI leads to {target}, which is none");
                self.report(&codes::PRESENTATION_LINK, link.id(), message);
            }
        }
    }

    fn placeholders(&mut self) {
        let model = self.cx.model();
        for placeholder in model.all::<step::AnnotationPlaceholderOccurrence>() {
            if !placeholder.line_spacing().is_ok_and(|it| it > 0.0) {
                self.report(
                    &codes::PLACEHOLDER,
                    placeholder.id(),
                    "the placeholder has no line spacing".into(),
                );
            }
        }
        for leader in model.all::<step::AnnotationToAnnotationLeaderLine>() {
            let points = references(leader.instance(), "geometric_elements");
            if let Some(point) = points
                .iter()
                .find(|it| it.is::<step::ApllPointWithSurface>())
            {
                let message = format!(
                    "this leader joins two annotations, but its point #{} is on a surface",
                    point.id()
                );
                self.report(&codes::LEADER_POINT, leader.id(), message);
            }
        }
        let Some(folder) = self.cx.options().path.as_ref().and_then(|it| it.parent()) else {
            return;
        };
        let occurrences = self.pmi.annotations.iter().flat_map(|it| &it.occurrences);
        for image in occurrences.filter_map(|&id| model.find(id)) {
            if !image
                .keywords()
                .any(|it| it == "EXTERNAL_IMAGE_PLACEMENT_IN_CALLOUT")
            {
                continue;
            }
            for document in all_references(image)
                .into_iter()
                .filter_map(|it| it.cast::<step::Document>())
            {
                // Only the last part of the name is used, so nothing outside the folder is probed.
                let name = label(document.id())
                    .rsplit(['/', '\\'])
                    .next()
                    .unwrap_or_default();
                if !folder.join(name).is_file() {
                    self.report(
                        &codes::PLACEHOLDER,
                        image.id(),
                        format!("the image '{name}' is not beside the file"),
                    );
                }
            }
        }
    }

    fn tessellation_styles(&mut self) {
        let model = self.cx.model();
        let solids = model
            .all::<step::TessellatedSolid>()
            .map(|it| it.instance());
        let shells = model
            .all::<step::TessellatedShell>()
            .map(|it| it.instance());
        let bodies: Vec<_> = solids
            .chain(shells)
            .filter(|it| !self.links.supplemental.contains(it))
            .collect();
        if bodies.is_empty() {
            return;
        }
        let mut styled: FxHashSet<_> = model
            .all::<step::StyledItem>()
            .filter_map(|it| it.item().ok())
            .collect();
        let holders: Vec<_> = styled
            .iter()
            .copied()
            .filter(|it| it.is::<step::Representation>())
            .collect();
        styled.extend(holders.into_iter().flat_map(|it| references(it, "items")));
        for body in bodies {
            // The exact solid that a mesh stands for may carry the colour of both.
            if !styled.contains(&body) && !all_references(body).iter().any(|it| styled.contains(it))
            {
                self.report(
                    &codes::UNSTYLED_TESSELLATION,
                    body.id(),
                    "this tessellated shape has no style or colour".into(),
                );
            }
        }
    }
}

fn is_drawn_set(occurrence: Instance<'_>) -> bool {
    let is_set =
        |it: Instance<'_>| it.is::<step::GeometricSet>() || it.is::<step::TessellatedItem>();
    !occurrence.is::<step::AnnotationPlaceholderOccurrence>()
        && references(occurrence, "item").into_iter().any(is_set)
}

fn is_line_or_arc(curve: Instance<'_>, depth: u8) -> bool {
    if curve.is::<step::Polyline>() || curve.is::<step::Circle>() {
        return true;
    }
    let segments = references(curve, "segments").into_iter();
    let mut parts = references(curve, "basis_curve");
    parts.extend(segments.flat_map(|it| references(it, "parent_curve")));
    depth < 2 && !parts.is_empty() && parts.into_iter().all(|it| is_line_or_arc(it, depth + 1))
}

/// All that an instance refers to, whether the common schema declares its entity or not.
fn all_references(instance: Instance<'_>) -> Vec<Instance<'_>> {
    let (model, store) = (instance.model(), instance.model().store());
    let mut pending: Vec<Param> = store.params(instance.index()).to_vec();
    let mut found = Vec::new();
    while let Some(param) = pending.pop() {
        match store.view(param) {
            ParamView::List => pending.extend(store.list(param)),
            ParamView::Typed(_, inner) => pending.push(inner),
            ParamView::Reference(index) => found.push(model.instance(index)),
            _ => {}
        }
    }
    found
}

fn has_colour(style: Instance<'_>) -> bool {
    // No style is more instances than this from its colour, so a wrong reference leads nowhere far.
    const MOST_VISITED: usize = 64;
    let mut pending = vec![style];
    for _ in 0..MOST_VISITED {
        let Some(next) = pending.pop() else { break };
        if next.keywords().any(|it| it.contains("COLOUR")) {
            return true;
        }
        pending.extend(
            all_references(next)
                .into_iter()
                .filter(|it| !it.is::<step::Representation>()),
        );
    }
    false
}
