//! Saved views: their names, contents, cameras and place among the draughting models.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common as step;
use stepwright_model::Instance;
use stepwright_product::shape::{self, Scale};

use super::graphics::is_graphic;
use super::{Checker, codes};
use crate::pmi::model::{Subject, View};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{label, references};

impl<'m> Checker<'_, 'm> {
    pub(super) fn views(&mut self) {
        let (pmi, model) = (self.pmi, self.cx.model());
        if pmi.views.is_empty() {
            return;
        }
        let mut links = MultiMap::default();
        for link in model.all::<step::RepresentationRelationship>() {
            if let (Ok(first), Ok(second)) = (link.rep_1(), link.rep_2())
                && first.is::<step::DraughtingModel>()
                && second.is::<step::DraughtingModel>()
            {
                links.add(first.id(), (link.instance(), true));
                links.add(second.id(), (link.instance(), false));
            }
        }
        let with_camera: FxHashSet<_> = pmi.views.iter().map(|it| it.instance).collect();
        let has_global = model
            .all::<step::DraughtingModel>()
            .any(|it| !with_camera.contains(&it.id()));
        let mut first = FxHashMap::default();
        for view in &pmi.views {
            self.view(view);
            if has_global {
                self.view_link(view, links.get(view.instance));
            }
            let original = *first.entry(&view.annotations).or_insert(view.instance);
            if original != view.instance && !view.annotations.is_empty() {
                let message = format!("this view shows the same annotations as #{original}");
                self.report(&codes::DUPLICATE_VIEW, view.instance, message);
            }
        }
        let shown: FxHashSet<_> = pmi.views.iter().flat_map(|it| &it.annotations).collect();
        // Notes and title blocks are often left out of every view on purpose.
        for annotation in pmi.annotations.iter().filter(|_| !shown.is_empty()) {
            if is_graphic(annotation)
                && annotation.subject() != Subject::Other
                && !annotation.hidden
                && !shown.contains(&annotation.instance)
            {
                self.report(
                    &codes::NOT_IN_VIEW,
                    annotation.instance,
                    "the annotation is in no saved view".into(),
                );
            }
        }
    }

    fn view(&mut self, view: &View) -> Option<()> {
        let model: step::Representation = self.cx.model().find(view.instance)?.cast()?;
        if label(model.name()).is_empty() {
            self.report(
                &codes::VIEW_NAME,
                view.instance,
                "the view has no name".into(),
            );
        }
        let items = references(model.instance(), "items");
        let is_shape = |item: &Instance<'_>| {
            let styled = references(*item, "item")
                .pop()
                .filter(|_| !item.is::<step::AnnotationOccurrence>());
            let item = styled.unwrap_or(*item);
            item.is::<step::MappedItem>()
                || item.is::<step::SolidModel>()
                || item.is::<step::TessellatedSolid>()
        };
        if !items.iter().any(is_shape) {
            self.report(
                &codes::VIEW_SHAPE,
                view.instance,
                "the view does not map in the part's shape".into(),
            );
        }
        let camera: step::CameraModelD3 = self
            .cx
            .model()
            .find(view.camera.as_ref()?.instance)?
            .cast()?;
        if label(camera.name()).is_empty() {
            self.report(
                &codes::CAMERA_NAME,
                camera.id(),
                "the camera has no name".into(),
            );
        }
        self.section_planes(camera.instance());
        let fault = camera_fault(camera.perspective_of_volume().ok()?)?;
        self.report(&codes::CAMERA, camera.id(), format!("the camera's {fault}"));
        None
    }

    fn section_planes(&mut self, camera: Instance<'m>) {
        let (mut pending, mut seen) = (references(camera, "shape_clipping"), FxHashSet::default());
        while let Some(item) = pending.pop() {
            let members = references(item, "shape_clipping");
            if members.is_empty() && !item.is::<step::Plane>() {
                self.report(
                    &codes::SECTION_PLANE,
                    camera.id(),
                    format!("the section plane {item} is no plane"),
                );
            } else if seen.insert(item) {
                pending.extend(members);
            }
        }
    }

    /// `links` are its relationships to other models, each with whether the view is its `rep_1`.
    fn view_link(&mut self, view: &View, links: &[(Instance<'m>, bool)]) {
        let Some(&(link, is_first)) = links.iter().max_by_key(|(_, is_first)| *is_first) else {
            let message = "the view is not related to the global draughting model".into();
            self.report(&codes::VIEW_UNRELATED, view.instance, message);
            return;
        };
        if !is_first {
            let message = "the view is the rep_2 of this relationship, not its rep_1".into();
            self.report(&codes::VIEW_REVERSED, link.id(), message);
        }
        if self.declares_ap242 && !link.is::<step::MechanicalDesignAndDraughtingRelationship>() {
            let message = "a view is related by a plain relationship, not by a mechanical_design_and_draughting_relationship".into();
            self.report(&codes::VIEW_RELATIONSHIP, link.id(), message);
        }
    }
}

/// The view volume is given in the camera's own coordinates, looking along z from the origin.
fn camera_fault(volume: step::ViewVolume<'_>) -> Option<&'static str> {
    let point = shape::point(volume.projection_point().ok()?.instance(), Scale::IDENTITY).ok()?;
    let window = volume.view_window().ok()?.placement().ok()?;
    let window = shape::frame(window, Scale::IDENTITY).ok()?;
    if point.length() > 1e-6 {
        Some("projection point is not at its origin")
    } else if window.z.distance(DVec3::Z) > 1e-6 {
        Some("view window does not face along its z axis")
    } else if volume.view_plane_distance().ok()? <= 0.0 {
        Some("view plane is not in front of it")
    } else {
        None
    }
}
