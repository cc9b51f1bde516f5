//! Checks the entries of a specification, other than tolerances, and writes them.

use std::ops::Range;
use std::sync::Arc;

use stepwright_checks::Context;
use stepwright_common::{AngleRelator, owned as step};
use stepwright_geometry::{DVec3, Face, Frame};
use toml::Spanned;

use super::Error;
use super::select::Catalogue;
use super::spec::{self, DimensionKind, DimensionType, Number, Spec, TargetShape, Vector};
use super::write::{self, Dialect, Item, Measure, Unit, Writer};

/// How far from its face a target may be, in millimetres.
const TARGET_GAP: f64 = 0.01;

pub(super) struct Entries<'a, 'm> {
    pub cx: &'a Context<'m>,
    pub spec: &'a Spec,
    pub catalogue: Catalogue<'a, 'm>,
    pub writer: Writer<'a, 'm>,
    pub dialect: Dialect,
    pub unit: Unit,
    /// The instance that each entry has become.
    pub written: Vec<(u64, Range<usize>)>,
}

impl Entries<'_, '_> {
    pub fn refuse<T, U>(&self, place: &Spanned<T>, message: impl Into<String>) -> Result<U, Error> {
        Err(self.spec.error(place.span(), message))
    }

    /// Notes what an entry has become, unless the protocol has lost part of it.
    pub fn done<T>(&mut self, entry: &Spanned<T>, instance: u64) -> Result<u64, Error> {
        if let Some(loss) = self.writer.take_losses().first() {
            return self.refuse(
                entry,
                format!("{} has no place for {loss}", self.dialect.name()),
            );
        }
        self.written.push((instance, entry.span()));
        Ok(instance)
    }

    pub fn positive(&self, number: &Spanned<Number>, unit: Unit) -> Result<Measure, Error> {
        match number.get_ref().0 {
            value if value > 0.0 => Ok(unit.of(value)),
            value => self.refuse(number, format!("expected a number above zero, not {value}")),
        }
    }

    pub fn length(&self, number: &Option<Spanned<Number>>) -> Result<Option<Measure>, Error> {
        number
            .as_ref()
            .map(|number| self.positive(number, self.unit))
            .transpose()
    }

    pub fn face(&self, item: &Item) -> Option<Arc<Face>> {
        let model = self.cx.model();
        let scale = self
            .cx
            .scale(model.find(item.representation)?.cast()?)
            .ok()?;
        let face = model.find(item.id).filter(|_| item.is_face)?;
        self.cx.shapes().face(face, scale).ok()
    }

    fn point(&self, vector: &Vector) -> DVec3 {
        DVec3::from_array(vector.get_ref().map(|number| number.0)) * self.unit.factor()
    }

    fn direction(&self, vector: &Vector) -> Result<DVec3, Error> {
        self.point(vector)
            .try_normalize()
            .map_or_else(|| self.refuse(vector, "a direction cannot be zero"), Ok)
    }

    /// Writes the planes and axes as one set of supplemental geometry beside `shape`.
    pub fn constructions(&mut self, shape: u64, context_of_items: u64) -> Result<(), Error> {
        let tables = &self.spec.tables;
        let entries = tables
            .plane
            .iter()
            .map(|it| (it, true))
            .chain(tables.axis.iter().map(|it| (it, false)));
        let mut made: Vec<(String, u64)> = Vec::new();
        for (entry, is_plane) in entries {
            let spec::Construction {
                name,
                origin,
                direction,
            } = entry.get_ref();
            if self.dialect == Dialect::Ap224 {
                return self.refuse(entry, "AP224 has no place for supplemental geometry");
            }
            if name.get_ref().is_empty()
                || self.catalogue.is_taken(name.get_ref())
                || made.iter().any(|(known, _)| known == name.get_ref())
            {
                return self.refuse(
                    name,
                    format!("the name '{name}' is empty or already in use"),
                );
            }
            let (name, origin, direction) = (
                name.get_ref().clone(),
                self.point(origin),
                self.direction(direction)?,
            );
            let item = if is_plane {
                let axes = Frame::new(origin, direction, DVec3::X).unwrap_or(Frame::IDENTITY);
                let position = self.writer.placement("", [origin, axes.z, axes.x]);
                self.writer.add(step::Plane {
                    name: name.clone(),
                    position,
                })
            } else {
                let (pnt, orientation) =
                    (self.writer.point(origin), self.writer.direction(direction));
                let dir = self.writer.add(step::Vector {
                    name: String::new(),
                    orientation,
                    magnitude: 1.0,
                });
                self.writer.add(step::Line {
                    name: name.clone(),
                    pnt,
                    dir,
                })
            };
            made.push((name, self.done(entry, item)?));
        }
        if made.is_empty() {
            return Ok(());
        }
        let (name, items) = (
            "supplemental geometry".to_owned(),
            made.iter().map(|(_, id)| *id).collect(),
        );
        let set = self.writer.add(step::ConstructiveGeometryRepresentation {
            name: name.clone(),
            items,
            context_of_items,
        });
        self.writer
            .add(step::ConstructiveGeometryRepresentationRelationship {
                name,
                description: None,
                rep_1: shape,
                rep_2: set,
            });
        let items = made.into_iter().map(|(name, id)| {
            (
                name,
                Item {
                    id,
                    representation: set,
                    is_face: false,
                },
            )
        });
        self.catalogue.constructions.extend(items);
        Ok(())
    }

    pub fn datum(&mut self, entry: &Spanned<spec::Datum>) -> Result<u64, Error> {
        let spec::Datum { label, on } = entry.get_ref();
        let letters = label.get_ref();
        if letters.is_empty() || !letters.chars().all(|letter| letter.is_ascii_uppercase()) {
            return self.refuse(
                label,
                format!("a datum is labelled with capital letters, not '{letters}'"),
            );
        }
        if self.writer.datum_items(letters).is_some() {
            return self.refuse(label, format!("the part already has a datum {letters}"));
        }
        let has_target = self
            .spec
            .tables
            .target
            .iter()
            .any(|target| split_label(target.get_ref().label.get_ref()).0 == letters);
        let items = match on {
            Some(on) => self.catalogue.items(on)?,
            None if has_target => Vec::new(),
            None => {
                return self.refuse(
                    entry,
                    format!("datum {letters} needs `on`, or a target such as {letters}1"),
                );
            }
        };
        let datum = self.writer.datum(letters, &items);
        self.done(entry, datum)
    }

    pub fn target(&mut self, entry: &Spanned<spec::Target>) -> Result<u64, Error> {
        let given = entry.get_ref();
        let (letters, number) = split_label(given.label.get_ref());
        if letters.is_empty() || number.is_empty() {
            return self.refuse(
                &given.label,
                "a target is labelled with its datum and a number, such as A1",
            );
        }
        let (shape, needed): (_, &[&str]) = match given.shape.get_ref() {
            TargetShape::Point => ("point", &[]),
            TargetShape::Line => ("line", &["length"]),
            TargetShape::Rectangle => ("rectangle", &["length", "width"]),
            TargetShape::Circle => ("circle", &["diameter"]),
            TargetShape::Area => ("area", &[]),
        };
        let mut sizes = Vec::new();
        for (name, size) in [
            ("target length", &given.length),
            ("target width", &given.width),
            ("target diameter", &given.diameter),
        ] {
            let key = name.trim_start_matches("target ");
            match (needed.contains(&key), size) {
                (true, Some(size)) => sizes.push((name, self.positive(size, self.unit)?)),
                (true, None) => {
                    return self.refuse(entry, format!("a {shape} target needs `{key}`"));
                }
                (false, Some(size)) => {
                    return self.refuse(size, format!("a {shape} target has no {key}"));
                }
                (false, None) => {}
            }
        }
        let items = self.catalogue.items(&given.on)?;
        let placement = match (&given.at, shape) {
            (None, "area") => None,
            (Some(at), "area") => {
                return self.refuse(at, "an area target is all of its faces, so it has no `at`");
            }
            (None, _) => return self.refuse(entry, format!("a {shape} target needs `at`")),
            (Some(at), _) => {
                Some(self.target_placement(entry, at, &items, needed.contains(&"length"))?)
            }
        };
        match self.writer.target(
            letters,
            &write::Target {
                number: number.to_owned(),
                shape,
                placement,
                sizes,
                items,
            },
        ) {
            Some(target) => self.done(entry, target),
            None => self.refuse(&given.label, format!("there is no datum {letters}")),
        }
    }

    /// The z axis points out of the face that the target lies on.
    fn target_placement(
        &self,
        entry: &Spanned<spec::Target>,
        at: &Vector,
        items: &[Item],
        directed: bool,
    ) -> Result<[DVec3; 3], Error> {
        let origin = self.point(at);
        let feet = items.iter().filter_map(|item| {
            let face = self.face(item)?;
            Some((
                face.nearest(origin).ok()?.distance,
                face.normal_at(origin).ok()?,
            ))
        });
        let normal = match feet.min_by(|a, b| a.0.total_cmp(&b.0)) {
            None => return self.refuse(&entry.get_ref().on, "a target lies on a face"),
            Some((gap, _)) if gap > TARGET_GAP => {
                return self.refuse(
                    at,
                    format!("this point is {gap:.3} mm from the target's face"),
                );
            }
            Some((_, normal)) => normal,
        };
        let along = match &entry.get_ref().along {
            Some(along) if self.direction(along)?.dot(normal).abs() > 1e-3 => {
                return self.refuse(along, "this direction does not lie in the target's face");
            }
            Some(along) => self.direction(along)?,
            None if directed => return self.refuse(entry, "a target with a length needs `along`"),
            None => DVec3::X,
        };
        let axes = Frame::new(origin, normal, along).unwrap_or(Frame::IDENTITY);
        Ok([origin, axes.z, axes.x])
    }

    pub fn dimension(&mut self, entry: &Spanned<spec::Dimension>) -> Result<u64, Error> {
        let given = entry.get_ref();
        let measures = *given.measures.get_ref();
        let mut dimension = write::Dimension {
            name: dimension_name(measures).to_owned(),
            directed: given.directed,
            ..Default::default()
        };
        match (&given.on, &given.from, &given.to, measures) {
            (None, Some(from), Some(to), DimensionType::Distance | DimensionType::Angle) => {
                (dimension.from, dimension.to) =
                    (self.catalogue.items(from)?, Some(self.catalogue.items(to)?));
                if dimension.to.as_ref() == Some(&dimension.from) {
                    return self.refuse(to, "`from` and `to` are the same");
                }
            }
            (.., DimensionType::Distance) => {
                return self.refuse(entry, "a distance needs `from` and `to`, and no `on`");
            }
            (Some(on), None, None, _) => dimension.from = self.catalogue.items(on)?,
            (.., DimensionType::Angle) => {
                return self.refuse(entry, "an angle needs either `on`, or `from` and `to`");
            }
            _ => {
                return self.refuse(
                    entry,
                    format!("a {} needs `on`, and no `from` or `to`", dimension.name),
                );
            }
        }
        if given.directed && measures != DimensionType::Distance {
            return self.refuse(entry, "only a distance can be directed");
        }
        let unit = if measures == DimensionType::Angle {
            Unit::Degree
        } else {
            self.unit
        };
        let shown = |measure: Measure| Measure {
            decimals: given.decimals,
            ..measure
        };
        dimension.nominal = given
            .value
            .as_ref()
            .map(|value| self.positive(value, unit).map(shown))
            .transpose()?;
        self.dimension_tolerance(entry, &mut dimension, |number| shown(unit.of(number)))?;
        // The AP242 practice wants a nominal value in every range.
        if let ([Some(lower), Some(upper)], Dialect::Ap242) = (dimension.limits, self.dialect) {
            let value = lower.value.midpoint(upper.value);
            dimension.nominal.get_or_insert(Measure { value, ..lower });
        }
        let size = dimension
            .nominal
            .or(dimension.limits[0])
            .map(|measure| measure.value);
        let Some(size) = size else {
            return self.refuse(entry, "a dimension needs `value` or `limits`");
        };
        if measures == DimensionType::Angle {
            dimension.angle = Some(if size > 180.0 {
                AngleRelator::Large
            } else {
                AngleRelator::Small
            });
        }
        let id = self.writer.dimension(&dimension);
        self.done(entry, id)
    }

    fn dimension_tolerance(
        &self,
        entry: &Spanned<spec::Dimension>,
        dimension: &mut write::Dimension,
        measure: impl Fn(f64) -> Measure,
    ) -> Result<(), Error> {
        let given = entry.get_ref();
        let ways = [
            given.plus_minus.is_some(),
            given.upper.is_some() || given.lower.is_some(),
            given.limits.is_some(),
            given.fit.is_some(),
            given.kind.is_some(),
        ];
        if ways.iter().filter(|&&way| way).count() > 1 {
            return self.refuse(
                entry,
                "give only one of `plus_minus`, `upper` with `lower`, `limits`, `fit` and `kind`",
            );
        }
        if let Some(both) = &given.plus_minus {
            let both = self.positive(both, self.unit)?.value;
            dimension.deviations = Some([measure(-both), measure(both)]);
        }
        match (&given.lower, &given.upper) {
            (Some(lower), Some(upper)) if lower.get_ref().0 < upper.get_ref().0 => {
                dimension.deviations = Some([lower, upper].map(|bound| measure(bound.get_ref().0)))
            }
            (Some(lower), Some(_)) => {
                return self.refuse(
                    lower,
                    "`lower` must be below `upper`; both are signed offsets from `value`",
                );
            }
            (Some(one), None) | (None, Some(one)) => {
                return self.refuse(one, "give both `upper` and `lower`");
            }
            (None, None) => {}
        }
        if let Some(limits) = &given.limits {
            let [lower, upper] = limits.get_ref().map(|limit| limit.0);
            if lower <= 0.0 || upper <= lower {
                return self.refuse(
                    limits,
                    "expected a lower limit above zero, then a greater upper limit",
                );
            }
            dimension.limits = [Some(measure(lower)), Some(measure(upper))];
        }
        if let Some(fit) = &given.fit {
            let (letters, grade) = split_label(fit.get_ref());
            if !matches!(letters.len(), 1 | 2)
                || !letters.chars().all(|letter| letter.is_ascii_alphabetic())
                || !matches!(grade.parse(), Ok(0..=18))
            {
                return self.refuse(
                    fit,
                    format!("expected a tolerance class such as H7 or g6, not '{fit}'"),
                );
            }
            let zone = if letters.starts_with(char::is_uppercase) {
                "hole"
            } else {
                "shaft"
            };
            dimension.fit = Some([letters, zone, grade, "ISO 286"].map(str::to_owned));
        }
        match given.kind.as_ref().map(Spanned::get_ref) {
            Some(DimensionKind::Basic) => dimension.note = Some("theoretical"),
            Some(DimensionKind::Reference) => dimension.note = Some("auxiliary"),
            Some(DimensionKind::Maximum) => dimension.qualifier = Some("maximum".into()),
            Some(DimensionKind::Minimum) => dimension.qualifier = Some("minimum".into()),
            None => {}
        }
        Ok(())
    }
}

/// The letters of a label such as `A1`, and the digits at its end.
fn split_label(label: &str) -> (&str, &str) {
    label.split_at(
        label
            .trim_end_matches(|digit: char| digit.is_ascii_digit())
            .len(),
    )
}

fn dimension_name(measures: DimensionType) -> &'static str {
    match measures {
        DimensionType::Diameter => "diameter",
        DimensionType::Radius => "radius",
        DimensionType::SphericalDiameter => "spherical diameter",
        DimensionType::SphericalRadius => "spherical radius",
        DimensionType::Length => "length",
        DimensionType::Width => "width",
        DimensionType::Height => "height",
        DimensionType::Thickness => "thickness",
        DimensionType::CurveLength => "curve length",
        DimensionType::Distance => "linear distance",
        DimensionType::Angle => "angle",
    }
}
