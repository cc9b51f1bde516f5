//! Hole definitions and threads against their faces.

use super::dimensions::is_shaft;
use super::elements::{Element, Pieces, axes};
use super::readings::Readings;
use super::stated::Stated;
use super::{Checker, Gap, MOST_PAIRED, codes};
use crate::pmi::model::{Hole, Thread};

impl Checker<'_, '_> {
    pub(super) fn measure_hole(&mut self, hole: &Hole) -> Result<(), Gap> {
        let made = hole
            .occurrences
            .iter()
            .map(|it| (it.instance, &it.geometry));
        let mut made: Vec<_> = made.filter(|(_, faces)| !faces.is_empty()).collect();
        if hole.geometry.is_empty() {
            return Err(Gap::NO_GEOMETRY);
        } else if made.is_empty() {
            made.push((hole.instance, &hole.geometry));
        }
        for (instance, geometry) in made {
            let pieces = self.survey.pieces(geometry)?;
            for size in &hole.sizes {
                let mut stated =
                    Stated::new(&size.value, size.deviations.as_ref(), size.fit.as_ref());
                stated.loosen(pieces.iter().any(|it| it.is_fitted));
                let mismatch = match stated.compare(&hole_readings(size.name, &pieces)) {
                    Ok(mismatch) => mismatch,
                    Err(gap) if size.name == "diameter" => return Err(gap),
                    // A file need not tie the cone or the floor of a hole to it.
                    Err(_) => None,
                };
                if let Some(mismatch) = mismatch {
                    let message = format!(
                        "the {} of hole {} is {}, but its faces measure {}",
                        size.name,
                        hole.text,
                        size.value,
                        stated.written(mismatch.measured)
                    );
                    self.suspect(
                        mismatch.is_doubtful,
                        &codes::HOLE_MISMATCH,
                        instance,
                        message,
                    );
                }
            }
        }
        Ok(())
    }

    /// A thread is modelled as a plain cylinder, anywhere from its root to its crest.
    pub(super) fn measure_thread(&mut self, thread: &Thread) -> Result<(), Gap> {
        let major = thread
            .major_diameter
            .as_ref()
            .ok_or(Gap::NothingToCompare("it has no value"))?;
        if thread.geometry.is_empty() {
            return Err(Gap::NO_GEOMETRY);
        }
        let pieces = self.survey.pieces(&thread.geometry)?;
        let stated = Stated::new(major, None, None);
        let mut readings = hole_readings("diameter", &pieces);
        readings.possible.clear();
        // The root of the coarsest standard thread lies at about 0.7 of its size.
        let root =
            (thread.minor_diameter.as_ref()).map_or(0.68 * major.value, |it| 0.95 * it.value);
        let is_cut = readings
            .direct
            .iter()
            .any(|it| (root..=major.value).contains(it));
        let fault = match stated.compare(&readings)? {
            Some(mismatch) if !is_cut => {
                format!("its faces measure {}", stated.written(mismatch.measured))
            }
            _ => {
                let mut cylinders = pieces.iter().filter(|it| {
                    it.face.is_some() && matches!(it.element, Element::Cylinder { .. })
                });
                match (
                    thread.side.as_deref(),
                    cylinders.next().map(|it| is_shaft(it)),
                ) {
                    (Some("internal"), Some(true)) => "it is internal, and on a shaft".into(),
                    (Some("external"), Some(false)) => "it is external, and in a hole".into(),
                    _ => return Ok(()),
                }
            }
        };
        let message = format!("thread {} does not fit its geometry: {fault}", thread.text);
        self.report(&codes::HOLE_MISMATCH, thread.instance, message);
        Ok(())
    }
}

fn hole_readings(name: &str, pieces: &Pieces) -> Readings {
    let mut readings = Readings::default();
    for piece in pieces {
        match (name, piece.element) {
            (
                "diameter" | "counterbore diameter",
                Element::Cylinder { radius, .. } | Element::Circle { radius, .. },
            ) => {
                readings.direct.push(2.0 * radius);
            }
            ("countersink diameter", Element::Cone { .. }) => {
                readings.direct.extend(piece.rims().map(|it| 2.0 * it));
            }
            ("countersink angle" | "tip angle", Element::Cone { semi_angle, .. }) => {
                readings.direct.push(2.0 * semi_angle);
            }
            _ => {}
        }
    }
    if name.ends_with("depth")
        && let Some(axis) = axes(pieces).first()
    {
        let spans = pieces
            .iter()
            .take(MOST_PAIRED)
            .filter_map(|it| it.span(axis));
        let levels: Vec<_> = spans.flatten().collect();
        let depths = levels
            .iter()
            .flat_map(|a| levels.iter().map(move |b| b - a));
        readings.direct.extend(depths.filter(|&it| it > 1e-6));
    }
    // Where a hole has several parts, the faces of this one may have been left out.
    let is_alone = pieces
        .iter()
        .filter(|it| it.element.axis().is_some())
        .count()
        == 1;
    readings.is_ambiguous =
        name.ends_with("depth") || name == "tip angle" || name != "diameter" && is_alone;
    readings
}
