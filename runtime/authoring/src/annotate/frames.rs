//! Checks that a feature control frame is possible, and writes it.

use std::sync::Arc;

use stepwright_checks::pmi::ToleranceType::{self, *};
use stepwright_geometry::{Edge, Surface};
use stepwright_slices::Order;
use toml::Spanned;

use super::Error;
use super::entries::Entries;
use super::spec::{self, Zone};
use super::write::{Dialect, Item, Measure, Reference, Tolerance};

const TYPES: [ToleranceType; 15] = [
    Straightness,
    Flatness,
    Roundness,
    Cylindricity,
    LineProfile,
    SurfaceProfile,
    Parallelism,
    Perpendicularity,
    Angularity,
    Position,
    Concentricity,
    Coaxiality,
    Symmetry,
    CircularRunout,
    TotalRunout,
];

const MAXIMUM_MATERIAL: &str = "maximum_material_requirement";
const LEAST_MATERIAL: &str = "least_material_requirement";

/// The modifiers that every edition of AP242 has, each with its letters on a drawing.
const MODIFIERS: [(&str, &str); 15] = [
    ("M", MAXIMUM_MATERIAL),
    ("L", LEAST_MATERIAL),
    ("F", "free_state"),
    ("R", "reciprocity_requirement"),
    ("T", "tangent_plane"),
    ("ST", "statistical_tolerance"),
    ("CZ", "common_zone"),
    ("SEP REQT", "separate_requirement"),
    ("ACS", "any_cross_section"),
    ("LE", "line_element"),
    ("NC", "not_convex"),
    ("ERE", "each_radial_element"),
    ("MD", "major_diameter"),
    ("LD", "minor_diameter"),
    ("PD", "pitch_diameter"),
];

fn is_material(modifier: &str) -> bool {
    modifier == MAXIMUM_MATERIAL || modifier == LEAST_MATERIAL
}

impl Entries<'_, '_> {
    pub fn tolerances(&mut self) -> Result<(), Error> {
        let mut above: Option<(u64, Tolerance)> = None;
        for entry in &self.spec.tables.tolerance {
            let tolerance = self.tolerance(entry)?;
            let Some(id) = self.writer.tolerance(&tolerance) else {
                return self.refuse(
                    entry,
                    format!("{} has no such tolerance", self.dialect.name()),
                );
            };
            if let Some(composite) = entry
                .get_ref()
                .composite
                .as_ref()
                .filter(|composite| *composite.get_ref())
            {
                let continues = |(_, upper): &&(u64, Tolerance)| {
                    (upper.kind, &upper.items) == (tolerance.kind, &tolerance.items)
                };
                match above.as_ref().filter(continues) {
                    Some((upper, _))
                        if matches!(tolerance.kind, Position | LineProfile | SurfaceProfile) =>
                    {
                        self.writer.relate_tolerances("composite", *upper, id)
                    }
                    Some(_) => {
                        return self
                            .refuse(composite, "only position and profile have composite frames");
                    }
                    None => {
                        return self.refuse(
                            composite,
                            "a lower row follows a tolerance of the same type on the same faces",
                        );
                    }
                }
            }
            above = Some((self.done(entry, id)?, tolerance));
        }
        Ok(())
    }

    fn tolerance(&self, entry: &Spanned<spec::Tolerance>) -> Result<Tolerance, Error> {
        let given = entry.get_ref();
        let name = if given.kind.get_ref() == "circularity" {
            "roundness"
        } else {
            given.kind.get_ref()
        };
        let Some(kind) = TYPES.into_iter().find(|kind| kind.as_str() == name) else {
            let names = TYPES.map(ToleranceType::as_str).join(", ");
            return self.refuse(
                &given.kind,
                format!("unknown type '{name}'; expected one of {names}"),
            );
        };
        let name = name.replace('_', " ");
        let magnitude = Measure {
            decimals: given.decimals,
            ..self.unit.of(given.value.get_ref().0)
        };
        let mut tolerance = Tolerance::new(kind, magnitude, self.catalogue.items(&given.on)?);
        tolerance.name = given.name.clone();
        for modifier in &given.modifiers {
            let known = self.modifier(modifier, modifier.get_ref(), &MODIFIERS)?;
            if is_material(known)
                && matches!(
                    kind,
                    Roundness
                        | Cylindricity
                        | LineProfile
                        | SurfaceProfile
                        | CircularRunout
                        | TotalRunout
                )
            {
                return self.refuse(modifier, format!("{name} takes no material condition"));
            }
            if tolerance
                .modifiers
                .iter()
                .any(|other| other == known || (is_material(other) && is_material(known)))
            {
                return self.refuse(modifier, "this modifier repeats or contradicts another");
            }
            tolerance.modifiers.push(known.to_owned());
        }
        let has_bonus = tolerance
            .modifiers
            .iter()
            .any(|modifier| is_material(modifier));
        if !(has_bonus && magnitude.value == 0.0) {
            self.positive(&given.value, self.unit)?;
        }
        if let Some(maximum) = given
            .maximum
            .as_ref()
            .filter(|maximum| !has_bonus || maximum.get_ref().0 <= magnitude.value)
        {
            return self.refuse(
                maximum,
                "a maximum needs a material condition, and must be above `value`",
            );
        }
        tolerance.maximum = self.length(&given.maximum)?;
        self.zone(entry, &name, &mut tolerance)?;
        self.datums(entry, &name, &mut tolerance)?;
        self.projection_end(given, &mut tolerance)?;
        Ok(tolerance)
    }

    /// A projected zone starts from the face that is given, or else from a plane datum of its
    /// frame that the feature runs into.
    fn projection_end(
        &self,
        given: &spec::Tolerance,
        tolerance: &mut Tolerance,
    ) -> Result<(), Error> {
        let Some((_, start)) = &mut tolerance.projected else {
            return match &given.projected_from {
                Some(from) => self.refuse(from, "`projected_from` needs `projected`"),
                None => Ok(()),
            };
        };
        if let Some(from) = &given.projected_from {
            *start = self.catalogue.items(from)?;
            return Ok(());
        }
        let faces = |items: &[Item]| -> Vec<_> {
            items.iter().filter_map(|item| self.face(item)).collect()
        };
        let own = faces(&tolerance.items);
        let is_own = |edge: &Arc<Edge>| {
            own.iter()
                .flat_map(|face| face.edges())
                .any(|it| it.tag == edge.tag)
        };
        let labels = tolerance
            .datums
            .iter()
            .flat_map(|reference| &reference.labels);
        let adjoining = labels
            .filter_map(|label| self.writer.datum_items(label))
            .find(|items| {
                (faces(items).iter()).any(|face| {
                    matches!(*face.surface, Surface::Plane { .. }) && face.edges().any(is_own)
                })
            });
        *start = adjoining.unwrap_or_default().to_vec();
        Ok(())
    }

    fn modifier(
        &self,
        place: &Spanned<String>,
        text: &str,
        known: &[(&str, &'static str)],
    ) -> Result<&'static str, Error> {
        match known
            .iter()
            .find(|(letters, name)| text == *letters || text == *name)
        {
            Some((_, name)) => Ok(name),
            None => {
                let letters: Vec<_> = known.iter().map(|(letters, _)| *letters).collect();
                self.refuse(
                    place,
                    format!(
                        "unknown modifier '{text}'; expected one of {}",
                        letters.join(", ")
                    ),
                )
            }
        }
    }

    fn zone(
        &self,
        entry: &Spanned<spec::Tolerance>,
        name: &str,
        tolerance: &mut Tolerance,
    ) -> Result<(), Error> {
        let (given, kind) = (entry.get_ref(), tolerance.kind);
        let has_axis = matches!(
            kind,
            Straightness
                | Parallelism
                | Perpendicularity
                | Angularity
                | Position
                | Concentricity
                | Coaxiality
        );
        let keys = [
            ("zone", given.zone.as_ref().map(Spanned::span), has_axis),
            (
                "projected",
                given.projected.as_ref().map(Spanned::span),
                has_axis && kind != Straightness,
            ),
            (
                "unequal",
                given.unequal.as_ref().map(Spanned::span),
                matches!(kind, LineProfile | SurfaceProfile),
            ),
            (
                "per_area",
                given.per_area.as_ref().map(Spanned::span),
                given.per_length.is_none()
                    && !matches!(kind, Straightness | Roundness | LineProfile),
            ),
            (
                "plane",
                given.plane.as_ref().map(Spanned::span),
                matches!(kind, LineProfile | Straightness),
            ),
        ];
        if let Some((key, Some(span), _)) = keys
            .into_iter()
            .find(|(_, span, allowed)| span.is_some() && !allowed)
        {
            return Err(self
                .spec
                .error(span, format!("this {name} tolerance cannot have `{key}`")));
        }
        tolerance.zone = given.zone.as_ref().map(|zone| match zone.get_ref() {
            Zone::Diameter => "cylindrical or circular".to_owned(),
            Zone::Sphere => "spherical".to_owned(),
        });
        tolerance.projected = self
            .length(&given.projected)?
            .map(|length| (length, Vec::new()));
        tolerance.displacement = given
            .unequal
            .as_ref()
            .map(|offset| self.unit.of(offset.get_ref().0));
        tolerance.per_unit.extend(self.length(&given.per_length)?);
        if let Some(area) = &given.per_area {
            for &side in area.get_ref() {
                tolerance
                    .per_unit
                    .push(self.positive(&Spanned::new(area.span(), side), self.unit)?);
            }
        }
        match &given.plane {
            Some(plane) => tolerance.plane = self.catalogue.items(plane)?,
            None if kind == LineProfile && self.dialect != Dialect::Ap242 => {
                return self.refuse(
                    entry,
                    format!(
                        "in {} a line profile needs the `plane` that its lines lie in",
                        self.dialect.name()
                    ),
                );
            }
            None => {}
        }
        Ok(())
    }

    fn datums(
        &self,
        entry: &Spanned<spec::Tolerance>,
        name: &str,
        tolerance: &mut Tolerance,
    ) -> Result<(), Error> {
        let given = entry.get_ref();
        let boxes = given
            .datums
            .as_ref()
            .map_or(&[][..], |datums| datums.get_ref());
        let (fewest, most) = self.dialect.datum_counts(tolerance.kind);
        if !(fewest..=most).contains(&boxes.len()) {
            let takes = match (fewest, most) {
                (_, 0) => "no datum".to_owned(),
                (1, 1) => "one datum".to_owned(),
                _ => format!("{fewest} to {most} datums"),
            };
            let span = given.datums.as_ref().map_or(entry.span(), Spanned::span);
            return Err(self.spec.error(
                span,
                format!("{name} takes {takes}, but this one has {}", boxes.len()),
            ));
        }
        let mut seen = Vec::new();
        for place in boxes {
            // Such as `A`, `B(M)` or `C-D(M)(F)`.
            let mut pieces = place.get_ref().split('(');
            let labels: Vec<String> = pieces
                .next()
                .unwrap_or_default()
                .split('-')
                .map(|label| label.trim().to_owned())
                .collect();
            let modifiers = pieces.map(|piece| {
                Ok(self
                    .modifier(place, piece.trim().trim_end_matches(')'), &MODIFIERS[..3])?
                    .to_owned())
            });
            let mut modifiers = modifiers.collect::<Result<Vec<_>, Error>>()?;
            modifiers.order();
            if modifiers
                .windows(2)
                .any(|pair| pair[0] == pair[1] || pair.iter().all(|modifier| is_material(modifier)))
            {
                return self.refuse(place, "a modifier repeats or contradicts another");
            }
            for label in &labels {
                let Some(items) = self.writer.datum_items(label) else {
                    return self.refuse(place, format!("there is no datum {label}"));
                };
                if seen.contains(label) {
                    return self.refuse(place, format!("datum {label} is in the frame twice"));
                }
                if labels.len() == 1 && items == tolerance.items && fewest > 0 {
                    return self.refuse(
                        place,
                        format!("datum {label} is the toleranced feature itself"),
                    );
                }
                seen.push(label.clone());
            }
            tolerance.datums.push(Reference { labels, modifiers });
        }
        Ok(())
    }
}
