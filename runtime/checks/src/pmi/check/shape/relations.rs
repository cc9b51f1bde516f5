//! Whether a feature lies to its datums as its tolerance says, and whether they can hold it.

use std::rc::Rc;

use glam::DVec3;

use super::elements::{
    Axis, COINCIDENT, Element, PARALLEL, Piece, Pieces, are_parallel, axes, centre_planes, planes,
    sole_plane,
};
use super::{Checker, Gap, codes};
use crate::Reason;
use crate::pmi::model::ToleranceType::*;
use crate::pmi::model::{Compartment, Geometry, TargetShape, Tolerance};

const NO_PLAIN_DATUM: Gap = Gap::NothingToCompare("its datum is no single plane, axis or centre");

/// The way that a plane or an axis points.
#[derive(Clone, Copy)]
struct Bearing {
    direction: DVec3,
    is_plane: bool,
}

impl Bearing {
    fn of(element: Element) -> Option<Self> {
        let (axis, is_plane) = match element {
            Element::Plane(axis) | Element::Circle { axis, .. } => (axis, true),
            _ => (element.axis()?, false),
        };
        let direction = axis.direction;
        Some(Self {
            direction,
            is_plane,
        })
    }

    /// The angle between the two planes or axes themselves, from 0 to a right angle, in radians.
    fn angle(self, other: Self) -> f64 {
        let sine = self.direction.cross(other.direction).length();
        let cosine = self.direction.dot(other.direction).abs();
        if self.is_plane == other.is_plane {
            sine.atan2(cosine)
        } else {
            cosine.atan2(sine)
        }
    }
}

impl Checker<'_, '_> {
    /// What a datum is established on.
    pub(super) fn datum_pieces(&self, datum: u64) -> Result<Pieces, Reason> {
        let Some(datum) = self.pmi.datum(datum) else {
            return Ok(Vec::new());
        };
        self.survey.principal(&datum.geometry)
    }

    fn compartment_pieces(&self, compartment: &Compartment) -> Result<Pieces, Reason> {
        let datums = compartment
            .datums
            .iter()
            .map(|it| self.datum_pieces(it.instance));
        Ok(datums.collect::<Result<Vec<_>, _>>()?.concat())
    }

    pub(super) fn relate(&mut self, tolerance: &Tolerance, pieces: &Pieces) -> Result<(), Gap> {
        let datums = tolerance
            .compartments
            .iter()
            .map(|it| self.compartment_pieces(it));
        let datums = datums.collect::<Result<Vec<_>, _>>()?;
        let geometry = |pieces: &Pieces| {
            pieces
                .iter()
                .map(|it| it.geometry)
                .collect::<Vec<Geometry>>()
        };
        let is_single = planes(pieces).len() + axes(pieces).len() == 1;
        let takes_datums = !matches!(
            tolerance.kind,
            Flatness | Cylindricity | Roundness | Straightness
        );
        if is_single
            && takes_datums
            && datums
                .first()
                .is_some_and(|it| geometry(it) == geometry(pieces))
        {
            let message = format!(
                "{} refers to a datum that its own feature establishes alone",
                tolerance.text
            );
            self.report(&codes::OWN_DATUM, tolerance.instance, message);
            return Ok(());
        }
        match tolerance.kind {
            Position => self.locate(tolerance, pieces, &datums),
            // A wrong number of datums has been reported already.
            _ if datums.is_empty() => {}
            Parallelism | Perpendicularity => return self.orient(tolerance, pieces, &datums),
            Coaxiality | Concentricity | CircularRunout | TotalRunout => {
                return self.centre_on_axis(tolerance, pieces, &datums);
            }
            Symmetry => return self.centre_on_plane(tolerance, pieces, &datums),
            _ => {}
        }
        Ok(())
    }

    /// Targets with no geometry give the planes of their areas.
    fn bearings(&self, compartment: &Compartment, pieces: &Pieces) -> Vec<Bearing> {
        let mut bearings: Vec<_> = pieces
            .iter()
            .filter_map(|it| Bearing::of(it.element))
            .collect();
        if bearings.is_empty() {
            let datums = compartment
                .datums
                .iter()
                .filter_map(|it| self.pmi.datum(it.instance));
            let targets = datums
                .flat_map(|it| &it.targets)
                .filter_map(|&id| self.pmi.datum_target(id));
            let areas = targets
                .filter(|it| matches!(it.shape, TargetShape::Rectangle | TargetShape::Circle));
            bearings.extend(areas.filter_map(|it| it.axis).map(|normal| Bearing {
                direction: normal.into(),
                is_plane: true,
            }));
        }
        bearings
    }

    fn orient(
        &mut self,
        tolerance: &Tolerance,
        pieces: &Pieces,
        datums: &[Pieces],
    ) -> Result<(), Gap> {
        let is_by_line = |name: &str| name.contains("element");
        if tolerance.modifiers.iter().any(|it| is_by_line(&it.name))
            || tolerance.affected_plane.is_some()
        {
            return Err(Gap::NothingToCompare(
                "it applies to lines on its faces, which the file does not place",
            ));
        }
        let wanted = if tolerance.kind == Parallelism {
            0.0
        } else {
            90f64.to_radians()
        };
        let frame: Vec<_> = (tolerance.compartments.iter().zip(datums))
            .map(|(compartment, pieces)| self.bearings(compartment, pieces))
            .collect();
        let error = |own: Bearing, datum: &[Bearing]| {
            let errors = datum.iter().map(|&it| (own.angle(it) - wanted).abs());
            errors.reduce(f64::min)
        };
        let mut judged = Vec::new();
        for piece in pieces {
            if let Some(own) = Bearing::of(piece.element) {
                judged.push((piece, own, error(own, &frame[0]).ok_or(NO_PLAIN_DATUM)?));
            }
        }
        let (right, wrong): (Vec<_>, Vec<_>) = judged.iter().partition(|it| it.2 < PARALLEL);
        // The floor of a hole may be tied to the tolerance of its wall.
        let is_like_the_right = |own: Bearing| {
            right.is_empty()
                || right
                    .iter()
                    .any(|it: &&(_, Bearing, _)| it.1.is_plane == own.is_plane)
        };
        let Some(&&(piece, own, off)) = wrong.iter().find(|it| is_like_the_right(it.1)) else {
            return match judged.is_empty() {
                true => Err(Gap::NothingToCompare("its feature has no plane or axis")),
                false => Ok(()),
            };
        };
        // Two holes, or the flanks of a vee, establish a plane that none of their faces has.
        if axes(&datums[0]).len() > 1
            || frame[0]
                .iter()
                .any(|it| !are_parallel(it.direction, frame[0][0].direction))
        {
            return Err(NO_PLAIN_DATUM);
        }
        let holds_to_another = frame[1..]
            .iter()
            .any(|it| error(own, it).is_some_and(|it| it < PARALLEL));
        let is_within =
            (tolerance.magnitude.as_ref()).is_some_and(|it| off * piece.size() <= it.value);
        let message = format!(
            "{} applies to #{}, which is at {:.2}° to datum {}",
            tolerance.text,
            piece.geometry.instance,
            (wanted - off).abs().to_degrees(),
            tolerance.datums[0]
        );
        let is_doubtful = !right.is_empty() || holds_to_another || is_within || !piece.is_face();
        self.suspect(
            is_doubtful,
            &codes::ORIENTATION_MISMATCH,
            tolerance.instance,
            message,
        );
        Ok(())
    }

    fn centre_on_axis(
        &mut self,
        tolerance: &Tolerance,
        pieces: &Pieces,
        datums: &[Pieces],
    ) -> Result<(), Gap> {
        let mut spindles: Vec<Axis> = Vec::new();
        for datum in datums {
            let own = axes(datum);
            // A pattern of holes establishes the axis at its middle.
            if let [first, _, ..] = own[..] {
                let middle = own.iter().map(|it| it.origin).sum::<DVec3>() / own.len() as f64;
                spindles.push(Axis::new(middle, first.direction));
            }
            spindles.extend(own);
        }
        if spindles.is_empty() {
            return self.lacks(tolerance, datums, "an axis");
        }
        let is_runout = matches!(tolerance.kind, CircularRunout | TotalRunout);
        let offset = |piece: &Piece, spindle: &Axis| match piece.element {
            Element::Plane(plane) if is_runout => {
                Some(spindle.direction.cross(plane.direction).length() * piece.size())
            }
            Element::Sphere { centre, .. } | Element::Point(centre) => {
                Some(spindle.offset(centre).length())
            }
            Element::Line(_) if is_runout => None,
            element => {
                let own = element.axis()?;
                let ends = piece.span(&own).unwrap_or([0.0, 1.0]);
                let ends = [ends[0], ends[1].max(ends[0] + 1.0)];
                Some(
                    ends.map(|it| spindle.offset(own.moved(it).origin).length())
                        .into_iter()
                        .fold(0.0, f64::max),
                )
            }
        };
        let least = |piece: &Rc<Piece>| {
            let offsets = spindles.iter().filter_map(|it| offset(piece, it));
            Some((piece.geometry.instance, offsets.reduce(f64::min)?))
        };
        self.centred(tolerance, pieces.iter().filter_map(least).collect(), "axis")
    }

    fn centre_on_plane(
        &mut self,
        tolerance: &Tolerance,
        pieces: &Pieces,
        datums: &[Pieces],
    ) -> Result<(), Gap> {
        let middles = |datum: &Pieces| match sole_plane(datum) {
            Some(plane) => vec![plane],
            None => centre_planes(datum),
        };
        let mirrors: Vec<_> = datums.iter().flat_map(middles).collect();
        let spindles: Vec<_> = datums.iter().flat_map(|it| axes(it)).collect();
        let id = pieces[0].geometry.instance;
        let mut offsets = Vec::new();
        for own in centre_planes(pieces) {
            let parallel = mirrors
                .iter()
                .filter(|it| are_parallel(it.direction, own.direction));
            let within = spindles
                .iter()
                .filter(|it| it.direction.dot(own.direction).abs() < PARALLEL);
            offsets.extend(parallel.chain(within).map(|it| own.height(it.origin).abs()));
        }
        let holes = axes(pieces);
        let middle = holes.iter().map(|it| it.origin).sum::<DVec3>() / holes.len() as f64;
        for own in holes
            .iter()
            .chain(&holes.first().map(|it| Axis::new(middle, it.direction)))
        {
            let along = mirrors
                .iter()
                .filter(|it| it.direction.dot(own.direction).abs() < PARALLEL);
            offsets.extend(along.map(|it| it.height(own.origin).abs()));
            offsets.extend(spindles.iter().map(|it| {
                match it.direction.cross(own.direction).try_normalize() {
                    Some(across) => (own.origin - it.origin).dot(across).abs(),
                    None => it.offset(own.origin).length(),
                }
            }));
        }
        let least = offsets.into_iter().reduce(f64::min);
        let is_on_surfaces = datums
            .iter()
            .all(|it| sole_plane(it).is_some() && it[0].is_face());
        if is_on_surfaces && least.is_none_or(|it| it > COINCIDENT) {
            return self.lacks(tolerance, datums, "a centre plane or an axis");
        }
        self.centred(
            tolerance,
            least.map(|it| (id, it)).into_iter().collect(),
            "centre",
        )
    }

    /// Judges how far each piece is from the datum's `place`.
    fn centred(
        &mut self,
        tolerance: &Tolerance,
        offsets: Vec<(u64, f64)>,
        place: &str,
    ) -> Result<(), Gap> {
        if offsets.is_empty() {
            return Err(Gap::NothingToCompare(
                "its feature has no plain centre to hold against its datum",
            ));
        }
        let magnitude = tolerance.magnitude.as_ref().map_or(0.0, |it| it.value);
        let is_off = |it: &&(u64, f64)| it.1 > COINCIDENT;
        if let Some(&(id, offset)) = offsets.iter().find(is_off) {
            let message = format!(
                "{} applies to #{id}, which is {offset:.3} mm off the {place} of its datum",
                tolerance.text
            );
            let is_doubtful = 2.0 * offset <= magnitude || offsets.iter().any(|it| !is_off(&it));
            self.suspect(
                is_doubtful,
                &codes::CENTRE_MISMATCH,
                tolerance.instance,
                message,
            )
            .size = Some(offset);
        }
        Ok(())
    }

    /// Reports a frame that is all single planes, where its tolerance needs more.
    fn lacks(&mut self, tolerance: &Tolerance, datums: &[Pieces], needed: &str) -> Result<(), Gap> {
        if !datums.iter().all(|it| sole_plane(it).is_some()) {
            return Err(NO_PLAIN_DATUM);
        }
        let message = format!(
            "{} needs a datum that gives {needed}, and has only planes",
            tolerance.text
        );
        self.report(&codes::FRAME_INSUFFICIENT, tolerance.instance, message);
        Ok(())
    }

    /// One hole needs datums that stop it from sliding, unless it is a datum itself.
    fn locate(&mut self, tolerance: &Tolerance, pieces: &Pieces, datums: &[Pieces]) {
        let [axis] = axes(pieces)[..] else {
            return;
        };
        let is_across = |datum: &Pieces| {
            sole_plane(datum).is_some_and(|it| are_parallel(it.direction, axis.direction))
        };
        // Coaxial features of several sizes are located to each other.
        let radius = |it: &Rc<Piece>| it.rims().next();
        let is_one = pieces.iter().all(|it| radius(it) == radius(&pieces[0])) && pieces.len() <= 2;
        // The first hole of a part has nothing to be located to.
        let has_others = self.pmi.datums.len() > datums.len();
        if is_one
            && tolerance.above.is_none()
            && datums.iter().all(is_across)
            && has_others
            && !self.datum_geometry.contains(&pieces[0].geometry.instance)
        {
            let message = format!(
                "{} is on one round feature, and no datum locates its axis",
                tolerance.text
            );
            self.report(&codes::FRAME_INSUFFICIENT, tolerance.instance, message);
        }
    }
}
