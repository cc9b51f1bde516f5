//! Sizes and locations against their geometry.

use std::rc::Rc;

use glam::DVec3;

use super::elements::{Axis, Element, Piece, Pieces, are_parallel, axes, centre_planes, planes};
use super::readings::{Readings, angles, distances, radii};
use super::stated::{Mismatch, Stated, is_tap_drill};
use super::{Checker, Gap, MOST_PAIRED, codes};
use crate::pmi::model::{Dimension, DimensionClass, Feature, FeatureKind, GeometryKind, find};

impl Checker<'_, '_> {
    pub(super) fn measure(&mut self, dimension: &Dimension) -> Result<(), Gap> {
        let mut stated = Stated::of(dimension)?;
        let ends: Vec<_> = match &dimension.path {
            Some(path) if !path.geometry.is_empty() => vec![path],
            _ => dimension.features.iter().collect(),
        };
        if ends.is_empty() || ends.iter().any(|it| it.geometry.is_empty()) {
            return Err(Gap::NO_GEOMETRY);
        }
        let all = self
            .survey
            .pieces(ends.iter().flat_map(|it| &it.geometry))?;
        stated.loosen(all.iter().any(|it| it.is_fitted));

        let kind = dimension.kind.as_str();
        let (mismatch, place) = if kind.ends_with("diameter") || kind.ends_with("radius") {
            compare_round(dimension, &stated, &all)?
        } else {
            (stated.compare(&self.readings(dimension, &ends)?)?, None)
        };
        let Some(mismatch) = mismatch else {
            return Ok(());
        };
        let may_be_thread = kind == "diameter"
            && !stated.has_tolerance()
            && all.iter().all(|it| !is_shaft(it))
            && is_tap_drill(mismatch.measured, stated.value.value);
        let message = format!(
            "the {kind} {} has the value {}, but {} measures {}{}",
            dimension.text,
            stated.value,
            place.map_or("its geometry".into(), |id| format!("#{id} of its geometry")),
            stated.written(mismatch.measured),
            if may_be_thread {
                ", as the drill for such a thread would"
            } else {
                ""
            },
        );
        let is_doubtful = mismatch.is_doubtful || may_be_thread;
        let finding = self.suspect(
            is_doubtful,
            &codes::NOMINAL_MISMATCH,
            dimension.instance,
            message,
        );
        finding.size =
            (kind != "angle").then(|| (mismatch.measured - stated.value.value.abs()).abs());
        Ok(())
    }

    fn readings(&self, dimension: &Dimension, ends: &[&Feature]) -> Result<Readings, Gap> {
        let sides = ends.iter().map(|it| self.stands_for(it));
        let sides = sides.collect::<Result<Vec<_>, _>>()?;
        let (first, second) = (&sides[0], &sides[sides.len() - 1]);
        if first.len().max(second.len()) > MOST_PAIRED {
            return Err(Gap::unmeasurable("its features have too many faces"));
        }
        let mut readings = Readings::default();
        if dimension.kind == "angle" {
            readings = angles(first, second, &self.hubs(first));
        } else if dimension.path.as_ref() == Some(ends[0]) {
            readings
                .direct
                .push(first.iter().flat_map(|it| it.lengths()).sum());
            // A path on faces, or one that runs on past the two ends, has other lengths too.
            readings.is_ambiguous = dimension.class == DimensionClass::Location;
            if first.iter().any(|it| it.is_face()) {
                readings.add_extents(first);
            }
        } else if dimension.kind == "curved distance" {
            return Err(Gap::unmeasurable(
                "it runs along a curve that the file does not give",
            ));
        } else if dimension.kind == "curve length" {
            readings.add_extents(&self.survey.pieces(&ends[0].geometry)?);
        } else if sides.len() == 1 {
            readings = self.sizes(ends[0], first, &self.directions(dimension));
        } else {
            let directions = self.directions(dimension);
            readings = distances(first, second, &directions);
            // Between a pair of walls lies a centre plane, which the dimension may be taken from.
            let centred = [first, second].map(with_centres);
            readings
                .possible
                .extend(distances(&centred[0], &centred[1], &directions).all());
            // Exporters tie the side of a rectangle to that edge, or to it and the next.
            if readings.direct.is_empty() && sides.iter().flatten().all(|it| !it.is_face()) {
                readings.add_extents(&sides.concat());
            }
        }
        readings.is_ambiguous |= ends
            .iter()
            .any(|it| it.kind == FeatureKind::Pattern || it.kind.is_derived());
        Ok(readings)
    }

    /// The widths, lengths and depths of one feature.
    fn sizes(&self, feature: &Feature, pieces: &Pieces, directions: &[DVec3]) -> Readings {
        let mut readings = distances(pieces, pieces, directions);
        let is_all_planar = pieces.iter().all(|it| it.element.plane().is_some());
        let is_one_each =
            feature.kind == FeatureKind::Pattern && pieces.len() < 2 * feature.members.len();
        if is_one_each {
            readings.possible.append(&mut readings.direct);
        }
        if is_all_planar && !readings.direct.is_empty() {
            return readings;
        }
        // The depth of a hole or a pocket points at its floor, or at its wall.
        for piece in pieces {
            let walls = self.survey.neighbours(piece);
            if let Some(floor) = piece.element.plane() {
                let beyond = walls
                    .iter()
                    .take(MOST_PAIRED)
                    .flat_map(|it| self.survey.neighbours(it));
                readings.add_depths(floor, &walls, &beyond.collect::<Pieces>());
            } else if let Some(axis) = piece.element.axis() {
                let ends = walls.iter().filter_map(|it| it.span(&axis)).flatten();
                for own in piece.span(&axis).into_iter().flatten() {
                    readings
                        .possible
                        .extend(ends.clone().map(|end| (end - own).abs()));
                }
            }
        }
        readings.add_extents(pieces);
        readings
    }

    /// What a dimension to a feature is taken from: its faces, or what is constructed on them.
    fn stands_for(&self, feature: &Feature) -> Result<Pieces, Gap> {
        let bases = self.survey.principal(&feature.geometry)?;
        if !feature.kind.is_derived() {
            return Ok(bases);
        }
        let is_own = |kind| !matches!(kind, GeometryKind::Face | GeometryKind::Edge);
        let mut pieces = self
            .survey
            .pieces(feature.geometry.iter().filter(|it| is_own(it.kind)))?;
        let made = |element| Rc::new(Piece::constructed(bases[0].geometry, element));
        match feature.kind {
            FeatureKind::ParallelOffset => {
                let offset = feature.offset.as_ref().map_or(0.0, |it| it.value);
                let moved = planes(&bases)
                    .into_iter()
                    .flat_map(|it| [it.moved(offset), it.moved(-offset)]);
                pieces.extend(moved.map(Element::Plane).map(made));
            }
            FeatureKind::Apex => {
                let cones = bases
                    .iter()
                    .filter(|it| matches!(it.element, Element::Cone { .. }));
                let apexes = cones.filter_map(|it| Some(Element::Point(it.element.axis()?.origin)));
                pieces.extend(apexes.chain(intersections(&bases)).map(made));
            }
            FeatureKind::Intersection => pieces.extend(intersections(&bases).into_iter().map(made)),
            FeatureKind::Perpendicular => {}
            FeatureKind::CentreOfSymmetry if !centre_planes(&bases).is_empty() => {
                pieces.extend(
                    centre_planes(&bases)
                        .into_iter()
                        .map(Element::Plane)
                        .map(made),
                );
            }
            _ => pieces.extend(with_centres(&bases)),
        }
        match pieces.is_empty() {
            true => Err(Gap::unmeasurable(
                "it is measured on a construction that the file does not place",
            )),
            false => Ok(pieces),
        }
    }

    /// The direction that the file gives a dimension, and those of the plane that it is drawn in.
    fn directions(&self, dimension: &Dimension) -> Vec<DVec3> {
        let shown = dimension
            .annotations
            .iter()
            .filter_map(|&id| self.pmi.annotation(id)?.plane);
        let planes = shown.filter_map(|id| find(&self.pmi.annotation_planes, id, |it| it.instance));
        let drawn = planes.flat_map(|plane| {
            let reading = DVec3::from(plane.reading_direction);
            [reading, DVec3::from(plane.normal).cross(reading)]
        });
        (dimension.orientation.map(DVec3::from).into_iter())
            .chain(drawn)
            .collect()
    }

    /// The centres that a pattern of holes may be spaced about.
    fn hubs(&self, holes: &Pieces) -> Vec<DVec3> {
        let holes = axes(holes);
        let mut hubs = vec![DVec3::ZERO];
        hubs.push(holes.iter().map(|it| it.origin).sum::<DVec3>() / holes.len() as f64);
        for datum in self
            .pmi
            .datums
            .iter()
            .take(MOST_PAIRED)
            .filter(|_| !holes.is_empty())
        {
            let pieces = self.survey.principal(&datum.geometry).unwrap_or_default();
            hubs.extend(axes(&pieces).first().map(|it| it.origin));
        }
        hubs
    }
}

/// A diameter or a radius. If only some features of a group lack it, this names the first.
fn compare_round(
    dimension: &Dimension,
    stated: &Stated<'_>,
    pieces: &Pieces,
) -> Result<(Option<Mismatch>, Option<u64>), Gap> {
    let kind = dimension.kind.as_str();
    let read = |pieces: &[Rc<Piece>]| {
        let mut readings = radii(
            pieces,
            kind.starts_with("toroidal") && kind.contains("major"),
        );
        readings.scale(if kind.ends_with("diameter") { 2.0 } else { 1.0 });
        readings
    };
    let mut whole = read(pieces);
    if whole.direct.is_empty() && pieces.len() <= MOST_PAIRED {
        whole.possible.extend(distances(pieces, pieces, &[]).all());
    }
    let mismatch = stated.compare(&whole)?;
    if mismatch.is_some() || !whole.direct.iter().any(|&it| stated.agrees_with(it)) {
        return Ok((mismatch, None));
    }
    // The faces on one axis are one feature, such as a hole with its counterbore.
    let agrees = |piece: &&Rc<Piece>| {
        read(std::slice::from_ref(piece))
            .all()
            .any(|it| stated.agrees_with(it))
    };
    let (right, wrong): (Vec<_>, Vec<_>) = pieces.iter().partition(agrees);
    let stray = wrong.into_iter().take(MOST_PAIRED).find(|piece| {
        let Element::Cylinder { axis, .. } = piece.element else {
            return false;
        };
        !right
            .iter()
            .filter_map(|it| it.element.axis())
            .any(|it| it.is_same_line(&axis))
    });
    let Some(stray) = stray else {
        return Ok((None, None));
    };
    let mut readings = read(std::slice::from_ref(stray));
    readings.is_ambiguous = dimension
        .features
        .iter()
        .all(|it| it.kind != FeatureKind::Pattern);
    Ok((stated.compare(&readings)?, Some(stray.geometry.instance)))
}

/// Whether a piece is a cylinder with the material inside it.
pub(super) fn is_shaft(piece: &Piece) -> bool {
    let (Some(face), Element::Cylinder { axis, .. }) = (&piece.face, piece.element) else {
        return false;
    };
    let faces_out = |&point: &DVec3| {
        face.normal_at(point)
            .is_ok_and(|it| it.dot(axis.offset(point)) > 0.0)
    };
    piece.points().first().is_some_and(faces_out)
}

fn with_centres(pieces: &Pieces) -> Pieces {
    let centres = centre_planes(pieces).into_iter().take(MOST_PAIRED);
    let made =
        centres.map(|it| Rc::new(Piece::constructed(pieces[0].geometry, Element::Plane(it))));
    pieces.iter().cloned().chain(made).collect()
}

/// Where the first plane meets the other planes and the axes, and where two lines cross.
fn intersections(pieces: &Pieces) -> Vec<Element> {
    let (planes, lines) = (planes(pieces), axes(pieces));
    let pierce = |plane: &Axis, line: &Axis| {
        let point = line
            .moved(-plane.height(line.origin) / plane.direction.dot(line.direction))
            .origin;
        point.is_finite().then_some(point)
    };
    let mut found = Vec::new();
    if let Some((first, others)) = planes.split_first() {
        for other in others
            .iter()
            .filter(|it| !are_parallel(first.direction, it.direction))
        {
            let along = first.direction.cross(other.direction);
            let across = Axis::new(first.origin, first.direction.cross(along));
            found.extend(pierce(other, &across).map(|it| Element::Line(Axis::new(it, along))));
        }
        found.extend(
            lines
                .iter()
                .filter_map(|it| pierce(first, it))
                .map(Element::Point),
        );
    } else if let [first, second] = lines[..] {
        let across = first
            .direction
            .cross(first.direction.cross(second.direction));
        found.extend(pierce(&Axis::new(first.origin, across), &second).map(Element::Point));
    }
    found
}
