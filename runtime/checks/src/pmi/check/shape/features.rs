//! Whether a feature suits the type, the zone and the modifiers of its tolerance.

use rustc_hash::FxHashSet;

use super::elements::{Element, Pieces, are_parallel, planes, sole_plane};
use super::{Checker, Gap, codes};
use crate::pmi::check::frames::{is_material, takes_round_zone};
use crate::pmi::model::ToleranceType::{self, *};
use crate::pmi::model::{FeatureKind, GeometryKind, Tolerance};

/// Whether a type of tolerance can apply to an element, if that can be told.
fn suits(kind: ToleranceType, element: Element) -> Option<bool> {
    use Element::*;
    match (kind, element) {
        (Flatness, Freeform { is_curved }) => Some(!is_curved),
        (_, Freeform { .. } | Other | Placement(_)) => None,
        (Flatness, _) => Some(matches!(element, Plane(_))),
        (Cylindricity, _) => Some(matches!(element, Cylinder { .. })),
        (Roundness, _) => Some(!matches!(element, Plane(_) | Line(_) | Point(_))),
        (Straightness, _) => Some(!matches!(
            element,
            Sphere { .. } | Torus { .. } | Circle { .. } | Point(_)
        )),
        (Parallelism | Perpendicularity | Angularity, _) => Some(element.centre().is_none()),
        _ => Some(true),
    }
}

impl Checker<'_, '_> {
    pub(super) fn suit(&mut self, tolerance: &Tolerance) -> Result<(), Gap> {
        let feature = tolerance.feature.as_ref().ok_or(Gap::NO_GEOMETRY)?;
        let is_whole = feature.kind == FeatureKind::Part;
        if feature.geometry.is_empty() && !is_whole {
            return Err(Gap::NO_GEOMETRY);
        }
        // A profile takes its form from the nominal shape, so any face suits it.
        if matches!(tolerance.kind, SurfaceProfile | LineProfile) {
            let is_point = |kind| matches!(kind, GeometryKind::Vertex | GeometryKind::Point);
            if !is_whole && feature.geometry.iter().all(|it| is_point(it.kind)) {
                let message = format!(
                    "{} applies to points only, which have no profile",
                    tolerance.text
                );
                self.suspect(true, &codes::TOLERANCE_FEATURE, tolerance.instance, message);
            }
            return Ok(());
        }
        let pieces = self.survey.principal(&feature.geometry)?;
        self.zone_suits(tolerance, &pieces);
        self.modifiers_suit(tolerance, &pieces);
        self.projection_end(tolerance, &pieces);
        if self.type_suits(tolerance, &pieces)? {
            self.relate(tolerance, &pieces)?;
        }
        Ok(())
    }

    fn type_suits(&mut self, tolerance: &Tolerance, pieces: &Pieces) -> Result<bool, Gap> {
        let kind = tolerance.kind;
        // The edges of a face stand for it in some files, and say little of its form.
        let is_judged = |is_face| is_face || !matches!(kind, Flatness | Cylindricity);
        let verdicts = || {
            (pieces.iter()).map(|it| suits(kind, it.element).filter(|_| is_judged(it.is_face())))
        };
        let Some(position) = verdicts().position(|it| it == Some(false)) else {
            return match verdicts().any(|it| it.is_some()) {
                true => Ok(true),
                false => Err(Gap::NothingToCompare(
                    "it is not on geometry of an elementary kind",
                )),
            };
        };
        let code = match kind {
            Flatness => &codes::FLATNESS_SURFACE,
            Cylindricity => &codes::CYLINDRICITY_SURFACE,
            _ => &codes::TOLERANCE_FEATURE,
        };
        let piece = &pieces[position];
        let noun = if piece.is_face() { "face " } else { "" };
        let (id, shape) = (piece.geometry.instance, piece.element.name());
        let message = format!("{} applies to {noun}#{id}, which is {shape}", kind.as_str());
        let some_suit = verdicts().any(|it| it != Some(false));
        self.suspect(
            some_suit || !piece.is_face(),
            code,
            tolerance.instance,
            message,
        );
        Ok(some_suit)
    }

    fn zone_suits(&mut self, tolerance: &Tolerance, pieces: &Pieces) {
        let Some(zone) = tolerance.zone.as_ref().filter(|_| !pieces.is_empty()) else {
            return;
        };
        let walls = planes(pieces);
        let is_flat = pieces
            .iter()
            .all(|it| it.is_face() && it.element.plane().is_some())
            && walls
                .iter()
                .all(|it| are_parallel(it.direction, walls[0].direction));
        let has_no_centre =
            |element| matches!(element, Element::Plane(_) | Element::Cylinder { .. });
        let fault = match zone.symbol() {
            // A type that takes no such zone at all has been reported for that.
            _ if !takes_round_zone(tolerance.kind) => return,
            "⌀" if is_flat => "a diameter zone needs an axis, and its feature is planar",
            "S⌀" if pieces.iter().all(|it| has_no_centre(it.element)) => {
                "a spherical zone needs a centre point, and its feature has none"
            }
            _ => return,
        };
        let message = format!("in {}, {fault}", tolerance.text);
        self.report(&codes::ZONE_FEATURE, tolerance.instance, message);
    }

    fn modifiers_suit(&mut self, tolerance: &Tolerance, pieces: &Pieces) {
        let is_surface =
            sole_plane(pieces).is_some() && pieces[0].is_face() && tolerance.dimensions.is_empty();
        let is_round = !pieces.is_empty()
            && pieces
                .iter()
                .all(|it| it.is_face() && it.element.axis().is_some());
        let has = |name: &str| tolerance.modifiers.iter().any(|it| it.name == name);
        let mut faults = Vec::new();
        if is_surface && tolerance.modifiers.iter().any(is_material) {
            faults
                .push("a material modifier needs a feature of size, and its feature is one plane");
        }
        if is_round && has("tangent_plane") {
            faults.push("a tangent plane needs a planar feature, and its feature is round");
        }
        if let Some(primary) = tolerance.compartments.first()
            && let [reference] = &primary.datums[..]
            && primary.modifiers.iter().any(is_material)
            && self
                .datum_pieces(reference.instance)
                .is_ok_and(|it| sole_plane(&it).is_some() && it[0].is_face())
        {
            faults.push("the primary datum is one plane, which has no material boundary");
        }
        for fault in faults {
            let message = format!("in {}, {fault}", tolerance.text);
            self.report(&codes::MODIFIER_FEATURE, tolerance.instance, message);
        }
        if is_surface && tolerance.kind == Position && self.standard.is_asme() {
            let message = format!(
                "{} is on one plane; under ASME Y14.5 position needs a feature of size",
                tolerance.text
            );
            self.suspect(true, &codes::TOLERANCE_FEATURE, tolerance.instance, message);
        }
    }

    fn projection_end(&mut self, tolerance: &Tolerance, pieces: &Pieces) {
        let Some(end) = tolerance
            .zone
            .as_ref()
            .and_then(|it| it.projection_end.as_ref())
        else {
            return;
        };
        let Ok(starts) = self.survey.principal(&end.geometry) else {
            return;
        };
        let is_flat = |element| matches!(element, Element::Plane(_) | Element::Placement(_));
        let fault = if starts.is_empty() {
            "has no geometry"
        } else if !starts.iter().any(|it| is_flat(it.element)) {
            "is not a plane"
        } else if !self.adjoin(pieces, &starts) {
            "does not adjoin the toleranced feature"
        } else {
            return;
        };
        let message = format!(
            "the end #{} that the zone of {} is projected from {fault}",
            end.instance, tolerance.text
        );
        self.report(&codes::PROJECTION_END, tolerance.instance, message);
    }

    /// Whether two sets of faces may meet, at an edge or across one chamfer.
    fn adjoin(&self, first: &Pieces, second: &Pieces) -> bool {
        let is_of_shape = |pieces: &Pieces| {
            pieces
                .iter()
                .all(|it| it.face.is_some() && !it.geometry.supplemental)
        };
        let edges = |pieces: &Pieces| -> FxHashSet<u64> {
            pieces
                .iter()
                .flat_map(|it| &it.edges)
                .map(|it| it.tag)
                .collect()
        };
        let ends = edges(second);
        if !is_of_shape(first) || !is_of_shape(second) || !edges(first).is_disjoint(&ends) {
            return true;
        }
        let mut beside: Pieces = first
            .iter()
            .flat_map(|it| self.survey.neighbours(it))
            .collect();
        beside.retain(|it| matches!(it.element, Element::Cone { .. } | Element::Torus { .. }));
        !edges(&beside).is_disjoint(&ends)
    }
}
