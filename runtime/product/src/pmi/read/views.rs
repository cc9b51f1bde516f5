//! Saved views and their cameras.

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_geometry::Frame;
use stepwright_model::Instance;

use super::annotations::Drawn;
use super::{Reader, by_number};
use crate::Reason;
use crate::pmi::model::{Camera, View};
use crate::pmi::parameters::{enumerations, label, references};
use crate::shape::{self, Scale};

impl<'m> Reader<'_, 'm> {
    pub(super) fn views(&self, drawn: &Drawn<'m>) -> Vec<View> {
        let defaults: FxHashSet<_> = (self.model.all::<step::DefaultModelGeometricView>())
            .flat_map(|view| references(view.instance(), "item"))
            .collect();
        let mut views = Vec::new();
        for model in by_number::<step::DraughtingModel>(self.model) {
            let model: step::Representation = model.into();
            let items = references(model.instance(), "items");
            for camera in items
                .iter()
                .filter_map(|item| item.cast::<step::CameraModel>())
            {
                let names = [label(camera.name()), label(model.name())];
                let shown = items.iter().flat_map(|&item| drawn.positions.get(item));
                views.push(View {
                    instance: model.id(),
                    name: names
                        .into_iter()
                        .find(|it| !it.is_empty())
                        .unwrap_or_default()
                        .into(),
                    default: defaults.contains(&camera.instance()),
                    camera: (camera.cast())
                        .and_then(|it| self.or_list(camera.instance(), self.camera(it, model))),
                    annotations: drawn.numbers(shown.copied()),
                });
            }
        }
        views
    }

    fn camera(
        &self,
        camera: step::CameraModelD3<'m>,
        model: step::Representation<'m>,
    ) -> Result<Camera, Reason> {
        let scale = self.cx.scale(model)?;
        let frame = camera_frame(camera, scale)?;
        let volume = camera.perspective_of_volume()?;
        let window = volume.view_window()?;
        Ok(Camera {
            instance: camera.id(),
            position: frame.origin.to_array(),
            direction: frame.z.to_array(),
            reference_direction: frame.x.to_array(),
            perspective: enumerations(volume.instance(), "projection_type") == ["central"],
            distance: volume.view_plane_distance()? * scale.length,
            window: [window.size_in_x()?, window.size_in_y()?].map(|size| size * scale.length),
            clipping_planes: clipping_planes(camera.instance(), scale)?,
        })
    }
}

fn camera_frame(camera: step::CameraModelD3<'_>, scale: Scale) -> Result<Frame, Reason> {
    Ok(shape::frame(
        camera.view_reference_system()?.instance(),
        scale,
    )?)
}

fn clipping_planes(camera: Instance<'_>, scale: Scale) -> Result<Vec<[[f64; 3]; 2]>, Reason> {
    let mut pending = references(camera, "shape_clipping");
    let mut seen = FxHashSet::default();
    let mut planes = Vec::new();
    while let Some(item) = pending.pop() {
        if !seen.insert(item) {
            continue;
        }
        match item.cast::<step::Plane>() {
            Some(plane) => {
                let frame = shape::frame(plane.position()?.instance(), scale)?;
                planes.push([frame.origin.to_array(), frame.z.to_array()]);
            }
            None => pending.extend(references(item, "shape_clipping")),
        }
    }
    planes.reverse();
    Ok(planes)
}
