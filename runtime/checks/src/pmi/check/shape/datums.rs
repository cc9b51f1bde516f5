//! Datums and targets against the faces that establish them.

use glam::DVec3;

use super::elements::{COINCIDENT, Element, Piece, centre_planes, planes};
use super::{Checker, codes};
use crate::pmi::model::{Datum, DatumTarget, FeatureKind, GeometryKind};

/// Targets are placed by dimensions that are rounded, so they get this many millimetres.
const TARGET_GAP: f64 = 0.1;

impl Checker<'_, '_> {
    /// The plane that a file gives a datum is that of its feature, or the one between its walls.
    pub(super) fn datum_plane(&mut self, datum: &Datum) -> Option<()> {
        let [feature] = &datum.features[..] else {
            return None;
        };
        if !datum.targets.is_empty() || feature.kind == FeatureKind::ParallelOffset {
            return None;
        }
        let is_own = |it: &&_| !feature.geometry.contains(it);
        let mut own = datum.geometry.iter().filter(is_own);
        let own = own.find(|it| it.kind == GeometryKind::Surface)?;
        let plane = self.survey.pieces([own]).ok()?[0].element.plane()?;
        let faces = self.survey.principal(&feature.geometry).ok()?;
        let candidates = [planes(&faces), centre_planes(&faces)].concat();
        let first = candidates.first()?;
        if faces.iter().all(|it| it.element.plane().is_some())
            && !candidates.iter().any(|it| it.is_same_plane(&plane))
        {
            let gap = first.height(plane.origin).abs();
            let how = match gap > COINCIDENT {
                true => format!("lies {gap:.3} mm from"),
                false => "is tilted against".into(),
            };
            let message = format!(
                "the plane #{} of datum {} {how} its feature",
                own.instance, datum.label
            );
            self.report(&codes::DATUM_OFF_FEATURE, datum.instance, message);
        }
        None
    }

    pub(super) fn target_position(&mut self, target: &DatumTarget) -> Option<()> {
        let position = DVec3::from(target.position?);
        // An area may be centred on a hole in its face.
        let sizes = [&target.length, &target.width, &target.diameter];
        let reach = sizes
            .into_iter()
            .flatten()
            .map(|it| it.value / 2.0)
            .fold(0.0, f64::hypot);
        let pieces = self.survey.principal(&target.geometry).ok()?;
        let gaps = pieces.iter().map(|it| gap(it, position, reach));
        let gap = gaps
            .collect::<Option<Vec<_>>>()
            .unwrap_or_default()
            .into_iter()
            .reduce(f64::min);
        match gap {
            Some(gap) if gap <= TARGET_GAP => {}
            _ if position == DVec3::ZERO => {
                let message = format!(
                    "target {} is at the origin, as if it had not been placed",
                    target.label
                );
                self.report(&codes::TARGET_AT_ORIGIN, target.instance, message);
            }
            Some(gap) => {
                let message = format!("target {} lies {gap:.3} mm from its geometry", target.label);
                self.report(&codes::TARGET_OFF_FACE, target.instance, message)
                    .size = Some(gap);
            }
            None => {}
        }
        None
    }
}

/// How far from a piece a target is, which extends `reach` to each side of its position.
fn gap(piece: &Piece, position: DVec3, reach: f64) -> Option<f64> {
    let across = piece.element.plane().map(|it| it.height(position).abs());
    let distance = match (&piece.face, piece.element) {
        (Some(face), _) => face.nearest(position).ok()?.distance,
        (None, Element::Point(point)) => point.distance(position),
        (None, Element::Plane(_)) => return across,
        // The outline of an area surrounds its position.
        (None, _) => {
            (piece.edges.iter().map(|it| it.nearest(position).distance)).reduce(f64::min)?
        }
    };
    Some((distance - reach).max(across.unwrap_or(0.0)))
}
