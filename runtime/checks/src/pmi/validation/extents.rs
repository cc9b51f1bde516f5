//! Areas and lengths of the geometry that PMI affects, and the values of saved views.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::Instance;

use super::{Computed, Described, Validator, counts};
use crate::measure::{FaceAreas, Hidden, face_areas};
use crate::pmi::graphics::{instance, locate, scale_of};
use crate::pmi::model::{Camera, Geometry, GeometryKind, View};
use crate::pmi::parameters::{label, references};
use crate::shape::{Scale, Shape};
use crate::{Reason, is_named};

/// Some items, as far as their areas and lengths need them.
#[derive(Default)]
struct Extent {
    /// The solids and faces that have been measured, each with its `#` number.
    measured: Vec<(u64, FaceAreas)>,
    others: Shape,
}

impl<'m> Validator<'_, 'm> {
    pub(super) fn area(&self, geometry: &[Geometry]) -> Result<f64, Reason> {
        area(&self.extent(geometry, [GeometryKind::Face, GeometryKind::Body])?)
    }

    pub(super) fn length(&self, geometry: &[Geometry]) -> Result<f64, Reason> {
        length(&self.extent(geometry, [GeometryKind::Edge, GeometryKind::Curve])?)
    }

    fn extent(&self, geometry: &[Geometry], kinds: [GeometryKind; 2]) -> Result<Extent, Reason> {
        let mut extent = Extent::default();
        for geometry in geometry.iter().filter(|it| kinds.contains(&it.kind)) {
            let (item, scale) = locate(self.cx, geometry)?;
            self.add(item, scale, &mut extent)?;
        }
        Ok(extent)
    }

    fn add(&self, item: Instance<'m>, scale: Scale, extent: &mut Extent) -> Result<(), Reason> {
        match face_areas(self.cx, item, scale) {
            Some(areas) => extent.measured.push((item.id(), areas)),
            None => (extent.others).extend(self.cx.with_shapes(|it| it.item(item, scale))?),
        }
        Ok(())
    }

    pub(super) fn of_view(
        &self,
        name: &str,
        view: &View,
        described: &Described<'m>,
    ) -> Result<Option<Computed>, Reason> {
        let camera = || {
            view.camera
                .as_ref()
                .ok_or_else(|| Reason::new("the view's camera cannot be read"))
        };
        Ok(Some(match name {
            "visible geometry surface area" => self.visible_size(view, area)?,
            "visible geometry curve length" => self.visible_size(view, length)?,
            "saved view scale" => {
                let Camera {
                    window: [width, height],
                    distance,
                    ..
                } = *camera()?;
                let scale = width.hypot(height) / distance;
                Computed::Ratio(vec![(scale, ""), (scale / 2.0, "taken on half the window")])
            }
            "saved view camera coordinates" => self.camera_coordinates(camera()?, described)?,
            _ => {
                let shown = view
                    .annotations
                    .iter()
                    .filter_map(|&id| self.pmi.annotation(id));
                return Ok(counts::of_annotations(name, shown).map(Computed::Count));
            }
        }))
    }

    /// The world coordinates beside them, carried into the camera's frame.
    fn camera_coordinates(
        &self,
        camera: &Camera,
        described: &Described<'m>,
    ) -> Result<Computed, Reason> {
        let is_world = |item: &Instance<'m>| {
            is_named(
                label(item.attribute::<&str>("name")),
                "saved view world coordinates",
            )
        };
        let world = described.items().into_iter().find(is_world);
        let world = world.ok_or_else(|| Reason::new("it has no world coordinates beside it"))?;
        let world = coordinates(world, self.cx.scale(described.representation)?)?;
        let (z, x) = (
            DVec3::from(camera.direction),
            DVec3::from(camera.reference_direction),
        );
        let frame = DAffine3::from_cols(x, z.cross(x), z, camera.position.into());
        let placed = |shift: f64| {
            world
                .iter()
                .map(|&it| frame.transform_point3(it) + shift * z)
                .collect()
        };
        Ok(Computed::Points(vec![
            (placed(0.0), ""),
            (placed(camera.distance), "taken from the view plane"),
        ]))
    }

    fn visible_size(
        &self,
        view: &View,
        size: fn(&Extent) -> Result<f64, Reason>,
    ) -> Result<Computed, Reason> {
        let mut extent = self.held_by(view)?;
        let whole = size(&extent)?;
        let hidden = self.hidden.get_or_init(|| Hidden::of(self.cx.model()));
        hidden.remove_from(&mut extent.others);
        extent.measured.retain(|&(id, _)| !hidden.has(id));
        Ok(Computed::Size(vec![
            (size(&extent)?, ""),
            (whole, "counting invisible items too"),
        ]))
    }

    /// The shapes that a view holds or maps.
    fn held_by(&self, view: &View) -> Result<Extent, Reason> {
        let mut extent = Extent::default();
        let mut pending = vec![instance(self.cx, view.instance)?];
        let (mut opened, mut added) = (FxHashSet::default(), FxHashSet::default());
        while let Some(representation) = pending.pop() {
            if !opened.insert(representation) {
                continue;
            }
            let scale = scale_of(self.cx, representation.id())?;
            for mut item in references(representation, "items") {
                if item.is::<step::AnnotationOccurrence>() || item.is::<step::DraughtingCallout>() {
                    continue;
                } else if let Some(styled) = item.cast::<step::StyledItem>() {
                    item = styled.item()?;
                }
                if let Some(mapped) = item.cast::<step::MappedItem>() {
                    pending.push(mapped.mapping_source()?.mapped_representation()?.instance());
                } else if !item.is::<step::CameraModel>() && added.insert(item) {
                    self.add(item, scale, &mut extent)?;
                }
            }
            let links = representation.users::<step::ShapeRepresentationRelationship>();
            let links =
                links.filter(|it| !it.is::<step::RepresentationRelationshipWithTransformation>());
            pending.extend(
                links
                    .flat_map(|it| [it.rep_1(), it.rep_2()])
                    .flatten()
                    .map(|it| it.instance()),
            );
        }
        Ok(extent)
    }
}

fn area(extent: &Extent) -> Result<f64, Reason> {
    let (shape, mut seen) = (&extent.others, FxHashSet::default());
    let mut total: f64 = shape.tessellations.iter().map(|it| it.area().size).sum();
    for &(face, area) in extent.measured.iter().flat_map(|(_, areas)| &**areas) {
        if seen.insert(face) {
            total += area;
        }
    }
    for face in shape
        .solids
        .iter()
        .flat_map(|solid| solid.faces())
        .chain(&shape.faces)
    {
        if seen.insert(face.tag) {
            total += face.area()?.size;
        }
    }
    Ok(total + 0.0)
}

fn length(extent: &Extent) -> Result<f64, Reason> {
    let shape = &extent.others;
    let lines = shape.tessellations.iter().filter(|it| it.faces.is_empty());
    let mut total: f64 = lines.map(|it| it.length().size).sum();
    for curve in &shape.curves {
        total += curve.length()?.size;
    }
    Ok(total + 0.0)
}

pub(super) fn coordinates(item: Instance<'_>, scale: Scale) -> Result<Vec<DVec3>, Reason> {
    let not_points = || Reason::new(format!("{item} is not a list of points"));
    let rows = item
        .cast::<step::CoordinatesList>()
        .ok_or_else(not_points)?
        .position_coords()?;
    (rows.iter())
        .map(|row| <[f64; 3]>::try_from(row.to_vec()).map_err(|_| not_points()))
        .map(|row| Ok(DVec3::from(row?) * scale.length))
        .collect()
}
