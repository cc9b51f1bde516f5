//! Compares the geometry of two parts: their faces, and what those add up to.

use stepwright_geometry::Bounds;
use stepwright_product::snapshot::{Element, Geometry};

use super::DifferenceKind::Shape;
use super::faces::Sifted;
use super::matching::is_close;
use super::{Change, Location, PairReport, figure, point};
use crate::Value;

const SIDES: [&str; 2] = ["old", "new"];

impl PairReport<'_> {
    pub(super) fn compare_shapes(&mut self, shapes: [&Geometry; 2]) {
        if !self.options.wants(Shape) {
            return;
        }
        let mut is_whole = true;
        for (side, shape) in SIDES.into_iter().zip(shapes) {
            let unmeasured = shape.elements.iter().find_map(|it| it.size.as_ref().err());
            if let Some(why) = shape.unread.as_ref().or(unmeasured) {
                self.leave(Shape, format!("its {side} shape: {why}"));
                is_whole = false;
            }
        }
        // What is missing from one side would be taken for a change.
        if !is_whole {
            return;
        }
        let tolerance = self.options.tolerance();
        let sifted = Sifted::new(shapes.map(|it| &it.elements[..]), tolerance);
        let is_copy = sifted.rest.is_empty();
        let mut has_faces_changed = false;
        if !is_copy {
            has_faces_changed = self.add_scaling(shapes) || {
                let (old, new) = rayon::join(
                    || sifted.departures(0, tolerance),
                    || sifted.departures(1, tolerance),
                );
                let departures = [old, new];
                self.add_departures(&departures);
                departures
                    .iter()
                    .flatten()
                    .any(|it| it.element.dimension() == 2)
            };
        }
        match shapes.map(|it| it.error.as_ref()) {
            [None, None] => self.compare_figures(shapes, has_faces_changed),
            [Some(_), Some(_)] if is_copy => {}
            errors => {
                for (side, why) in SIDES.into_iter().zip(errors) {
                    why.inspect(|why| {
                        self.leave(Shape, format!("the volume of its {side} shape: {why}"))
                    });
                }
            }
        }
    }

    /// Reports a shape that is the other at another scale, as a wrong unit makes it.
    fn add_scaling(&mut self, [old, new]: [&Geometry; 2]) -> bool {
        let scale = (new.area.size / old.area.size).sqrt();
        if !scale.is_normal()
            || is_close(scale, 1.0, 1e-3)
            || old.elements.len() != new.elements.len()
        {
            return false;
        }
        let mut scaled = Geometry::default();
        scaled.add(old, &glam::DAffine3::from_scale(glam::DVec3::splat(scale)));
        // Here nothing has to be found, so the faces need only agree to the tolerance itself.
        let tolerance = 1e3 * self.options.tolerance().min(1e-4 * new.area.size.sqrt());
        if !Sifted::new([&scaled.elements, &new.elements], tolerance)
            .rest
            .is_empty()
        {
            return false;
        }
        let mut message = format!("the whole shape was scaled by {}", figure(scale));
        if let [Some(before), Some(after)] = self.parts.map(|it| it.unit.as_ref())
            && before != after
        {
            message += &format!(", and its unit changed from {before} to {after}");
        }
        let bounds: Bounds = old.elements.iter().map(Element::bounds).collect();
        let reach = bounds.min.abs().max(bounds.max.abs()).length();
        let sides = [(0, old), (1, new)].map(|(side, shape)| {
            Some(Location {
                faces: shape.elements.iter().map(|it| it.tag).collect(),
                ..Location::of(self.parts[side])
            })
        });
        self.add(Shape, "scale", Change::Changed, message, sides)
            .distance = Some(reach * (scale - 1.0).abs());
        true
    }

    fn compare_figures(&mut self, shapes: [&Geometry; 2], has_faces_changed: bool) {
        // Faces that are within the tolerance of each other can differ this much in their sums.
        let (mut volume_slack, mut area_slack) = (0.0, 0.0);
        for face in shapes
            .iter()
            .flat_map(|it| &it.elements)
            .filter(|it| !has_faces_changed && it.dimension() == 2)
        {
            let (area, play) = (
                face.size.clone().unwrap_or(0.0),
                0.5 * self.options.tolerance() + face.gap(),
            );
            volume_slack += area * play;
            area_slack += 8.0 * face.radius.max(area.sqrt()) * play;
        }
        let has_sizes_changed = [
            self.add_size(
                "volume",
                "mm³",
                shapes.map(|it| it.volume.size),
                volume_slack,
            ),
            self.add_size("area", "mm²", shapes.map(|it| it.area.size), area_slack),
        ];
        if !has_faces_changed && has_sizes_changed == [false; 2] {
            return;
        }
        let are_solid = shapes.iter().all(|it| it.volume.size > 0.0);
        if let [Some(old), Some(new)] =
            shapes.map(|it| if are_solid { it.volume } else { it.area }.centroid())
            && old.distance(new) > self.options.tolerance()
        {
            let message = format!(
                "the centroid moved by {} mm, {}",
                figure(old.distance(new)),
                point(new - old)
            );
            self.add_values(
                Shape,
                "centroid",
                Change::Moved,
                message,
                [old, new].map(|it| Some(it.into())),
            );
        }
        if are_solid {
            self.compare_inertia(shapes);
        }
    }

    fn add_size(&mut self, subject: &str, unit: &str, [old, new]: [f64; 2], slack: f64) -> bool {
        if is_close(old, new, self.options.size) || (old - new).abs() <= slack {
            return false;
        }
        let values = [old, new].map(Value::Number);
        let mut message = format!(
            "the {subject} changed from {} to {} {unit}",
            values[0], values[1]
        );
        if old > 0.0 {
            message += &format!(" ({:+.2}%)", 100.0 * (new / old - 1.0));
        }
        self.add_values(Shape, subject, Change::Changed, message, values.map(Some));
        true
    }

    fn compare_inertia(&mut self, [old, new]: [&Geometry; 2]) -> Option<()> {
        let (old, new) = rayon::join(|| old.inertia(), || new.inertia());
        let (old, new) = (old?, new?);
        let [before, after] =
            [old.principal()?, new.principal()?].map(|it| it.map(|(moment, _)| moment));
        if old
            .tensor()
            .abs_diff_eq(new.tensor(), self.options.size * before[2])
        {
            return None;
        }
        let values = [before, after].map(Value::Point);
        let message = match (0..3).all(|k| is_close(before[k], after[k], self.options.size)) {
            true => "the principal axes of inertia turned".to_owned(),
            false => format!(
                "the principal moments of inertia changed from {} to {} mm⁵",
                values[0], values[1]
            ),
        };
        self.add_values(Shape, "inertia", Change::Changed, message, values.map(Some));
        Some(())
    }
}
