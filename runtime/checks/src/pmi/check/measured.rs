//! PMI against the shape that it points at.

use glam::DVec3;
use stepwright_model::Severity;

use super::elements::{Element, Elements, are_parallel, are_perpendicular};
use super::{Checker, codes};
use crate::Reason;
use crate::pmi::model::{
    Dimension, DimensionClass, FeatureKind, GeometryKind, Quantity, QuantityKind, Tolerance,
    ToleranceType,
};

/// Of a larger feature, pairing every face with every other would take too long.
const MOST_PAIRED: usize = 64;

/// What a dimension could mean on its geometry, in millimetres or degrees.
#[derive(Default)]
struct Readings {
    /// What the geometry plainly measures. With none of these there is no verdict.
    direct: Vec<f64>,
    /// What else a designer might have meant.
    possible: Vec<f64>,
    /// Whether there may be yet other meanings.
    is_ambiguous: bool,
}

impl Checker<'_, '_> {
    pub(super) fn against_shape(&mut self) {
        for dimension in &self.pmi.dimensions {
            let result = self.measure(dimension);
            self.record(dimension.instance, result);
        }
        for tolerance in &self.pmi.tolerances {
            if matches!(
                tolerance.kind,
                ToleranceType::Flatness | ToleranceType::Cylindricity
            ) {
                let result = self.form(tolerance);
                self.record(tolerance.instance, result);
            }
        }
    }

    fn record(&mut self, instance: u64, result: Result<(), Reason>) {
        match result {
            Ok(()) => self.report.measured.push(instance),
            Err(reason) => self.report.unmeasured.push((instance, reason.to_string())),
        }
    }

    fn measure(&mut self, dimension: &Dimension) -> Result<(), Reason> {
        let stated = Stated::of(dimension)?;
        let readings = self.readings(dimension)?;
        if readings
            .direct
            .iter()
            .chain(&readings.possible)
            .any(|&it| stated.agrees_with(it))
        {
            return Ok(());
        }
        let distance = |value: &f64| (value - stated.value.value).abs();
        let nearest = (readings.direct.iter().copied())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .ok_or_else(|| Reason::new("its geometry has no single such measure"))?;
        // A tapped hole is modelled at its drill size, and its thread has no plus/minus tolerance.
        let may_be_thread = dimension.kind == "diameter"
            && dimension.deviations.is_none()
            && !stated.is_range
            && (0.72..0.89).contains(&(nearest / stated.value.value));
        let is_within = stated.allows(nearest) && !stated.is_range;
        let is_doubtful = readings.is_ambiguous || may_be_thread || is_within;
        let severity = if is_doubtful {
            Severity::Warning
        } else {
            Severity::Error
        };
        let mut measured = stated.value.clone();
        measured.written *= nearest / stated.value.value;
        (measured.decimals, measured.leading_zero) = (None, true);
        let message = format!(
            "the {} {} has the value {}, but its geometry measures {measured}",
            dimension.kind, dimension.text, stated.value
        );
        self.report_as(
            severity,
            &codes::NOMINAL_MISMATCH,
            dimension.instance,
            message,
        );
        Ok(())
    }

    fn readings(&self, dimension: &Dimension) -> Result<Readings, Reason> {
        let kind = dimension.kind.as_str();
        let is_round = kind.ends_with("diameter") || kind.ends_with("radius");
        if dimension.path.is_some() || kind.starts_with("curve") {
            return Err(Reason::new("it is measured along a curve"));
        }
        let is_constructed =
            |kind: FeatureKind| kind.is_derived() && kind != FeatureKind::CentreOfSymmetry;
        if dimension
            .features
            .iter()
            .any(|feature| is_constructed(feature.kind))
        {
            return Err(Reason::new("it is measured on a constructed feature"));
        }
        let features = dimension
            .features
            .iter()
            .map(|feature| Elements::of(self.cx, feature));
        let features = features.collect::<Result<Vec<_>, _>>()?;
        let (first, second) = match (dimension.class, &features[..]) {
            (DimensionClass::Size, [only]) if is_round => return Ok(radii(kind, only)),
            (DimensionClass::Size, [only]) if kind != "angle" && is_one_face_each(dimension) => {
                return Err(Reason::new(
                    "it has one face of each feature, and none to measure from",
                ));
            }
            (DimensionClass::Size, [only]) => (only.principal(), only.principal()),
            (DimensionClass::Location, [first, second]) => (first.principal(), second.principal()),
            _ => return Err(Reason::new("a feature is missing")),
        };
        if first.len().max(second.len()) > MOST_PAIRED {
            return Err(Reason::new("its features have too many faces"));
        }
        let is_centred = dimension
            .features
            .iter()
            .any(|it| it.kind == FeatureKind::CentreOfSymmetry);
        let mut readings = match kind {
            "angle" => angles(&first, &second),
            _ => distances(&first, &second, dimension.orientation.map(DVec3::from)),
        };
        // The faces of a pattern may be paired across its features too.
        readings.is_ambiguous |= dimension
            .features
            .iter()
            .any(|it| it.kind == FeatureKind::Pattern);
        // Between a pair of walls lies a centre plane, which the dimension may be taken from.
        if dimension.class == DimensionClass::Location && kind != "angle" {
            let centres = [&first, &second].map(|ends| with_centre_planes(ends));
            let centred = distances(&centres[0], &centres[1], None);
            readings.possible.extend(centred.direct);
            readings.is_ambiguous |= is_centred;
        }
        Ok(readings)
    }

    fn form(&mut self, tolerance: &Tolerance) -> Result<(), Reason> {
        let feature = tolerance
            .feature
            .as_ref()
            .ok_or_else(|| Reason::new("it has no feature"))?;
        let mut faces = Elements::of(self.cx, feature)?.items;
        faces.retain(|(geometry, _)| geometry.kind == GeometryKind::Face);
        let is_flatness = tolerance.kind == ToleranceType::Flatness;
        let suits = |element: Element| match element {
            Element::Plane { .. } => Some(is_flatness),
            Element::Cylinder { .. } => Some(!is_flatness),
            Element::Freeform { is_curved } if is_flatness => Some(!is_curved),
            Element::Freeform { .. } => None,
            _ => Some(false),
        };
        let Some((face, element)) = faces.iter().find(|it| suits(it.1) == Some(false)) else {
            return match !faces.is_empty() && faces.iter().all(|it| suits(it.1).is_some()) {
                true => Ok(()),
                false => Err(Reason::new("it is not on faces of an elementary kind")),
            };
        };
        let code = if is_flatness {
            &codes::FLATNESS_SURFACE
        } else {
            &codes::CYLINDRICITY_SURFACE
        };
        let some_suit = faces.iter().any(|it| suits(it.1) != Some(false));
        let severity = if some_suit {
            Severity::Warning
        } else {
            Severity::Error
        };
        let (kind, shape) = (tolerance.kind.as_str(), element.name());
        let message = format!(
            "{kind} applies to face #{}, which is {shape}",
            face.instance
        );
        self.report_as(severity, code, tolerance.instance, message);
        Ok(())
    }
}

/// The depth of a pattern of holes points at their bottoms or their walls, one for each hole.
fn is_one_face_each(dimension: &Dimension) -> bool {
    dimension.features.iter().any(|feature| {
        feature.kind == FeatureKind::Pattern && feature.faces().count() < 2 * feature.members.len()
    })
}

/// What a dimension says its geometry is.
struct Stated<'a> {
    /// The nominal, or else a limit.
    value: &'a Quantity,
    /// The values that are within tolerance.
    band: [f64; 2],
    /// Whether the dimension is only its band: a range, a maximum or a minimum.
    is_range: bool,
}

impl<'a> Stated<'a> {
    fn of(dimension: &'a Dimension) -> Result<Self, Reason> {
        let values = [
            &dimension.nominal,
            &dimension.upper_limit,
            &dimension.lower_limit,
        ];
        let value = values
            .into_iter()
            .flatten()
            .next()
            .filter(|it| it.value != 0.0);
        let value = value.ok_or_else(|| Reason::new("it has no value"))?;
        if value.kind == QuantityKind::Other
            || (value.kind == QuantityKind::Angle) != (dimension.kind == "angle")
        {
            return Err(Reason::new("its unit is of the wrong kind"));
        }
        let nominal = value.value.abs();
        let limit = |limit: &Option<Quantity>, or| limit.as_ref().map_or(or, |it| it.value);
        let has_limits = dimension.lower_limit.is_some() || dimension.upper_limit.is_some();
        let (band, is_range) = match (dimension.qualifier.as_deref(), &dimension.deviations) {
            (Some("maximum"), _) => ([0.0, nominal], true),
            (Some("minimum"), _) => ([nominal, f64::INFINITY], true),
            (Some(name), _) if name.ends_with("range") => {
                return Err(Reason::new("it limits how much a size varies"));
            }
            _ if has_limits => (
                [
                    limit(&dimension.lower_limit, 0.0),
                    limit(&dimension.upper_limit, f64::INFINITY),
                ],
                true,
            ),
            (_, Some(it)) => ([nominal + it.lower.value, nominal + it.upper.value], false),
            // No tolerance class of ISO 286 lies further from its nominal.
            _ if dimension.fit.is_some() => ([nominal * 0.95, nominal * 1.05], false),
            _ => ([nominal; 2], false),
        };
        Ok(Self {
            value,
            band,
            is_range,
        })
    }

    /// How far rounding may have moved the value: half its last digit, within 0.1% to 2%.
    fn slack(&self) -> f64 {
        let Quantity { written, value, .. } = *self.value;
        let is_whole = |scaled: f64| (scaled - scaled.round()).abs() < 1e-6;
        let digits = (0..9)
            .find(|&it| is_whole(written * 10f64.powi(it)))
            .unwrap_or(9);
        (0.5 * 10f64.powi(-digits) / written.abs()).clamp(0.001, 0.02) * value.abs()
    }

    fn allows(&self, measured: f64) -> bool {
        let margin = 0.001 * self.value.value.abs();
        (self.band[0] - margin..=self.band[1] + margin).contains(&measured)
    }

    fn agrees_with(&self, measured: f64) -> bool {
        let nominal = self.value.value.abs();
        let gap = (measured - nominal).abs();
        // Designers also model the middle of the tolerance, or one of its ends.
        let is_near = gap <= 0.05 * nominal || self.is_range && self.allows(nominal);
        gap <= self.slack() || self.allows(measured) && is_near
    }
}

fn radii(kind: &str, feature: &Elements) -> Readings {
    let mut readings = Readings::default();
    let is_toroidal = kind.starts_with("toroidal");
    for element in feature.iter() {
        match element {
            Element::Cylinder { radius, .. }
            | Element::Sphere { radius }
            | Element::Circle { radius } => {
                readings.direct.push(radius);
            }
            Element::Torus { major, minor } => {
                readings
                    .direct
                    .push(if is_toroidal && kind.contains("major") {
                        major
                    } else {
                        minor
                    });
                readings
                    .possible
                    .extend([major, major + minor, (major - minor).abs()]);
            }
            Element::Cone { .. } | Element::Freeform { .. } => readings.is_ambiguous = true,
            Element::Run { radius, .. } => readings.direct.extend(radius),
            Element::Plane { .. } | Element::Other => {}
        }
    }
    readings.possible.extend(&feature.rims);
    if kind.ends_with("diameter") {
        (readings.direct.iter_mut().chain(&mut readings.possible))
            .for_each(|radius| *radius *= 2.0);
    }
    readings
}

fn pairs<'a>(
    first: &'a [Element],
    second: &'a [Element],
) -> impl Iterator<Item = (Element, Element)> + 'a {
    first
        .iter()
        .flat_map(move |&a| second.iter().map(move |&b| (a, b)))
}

fn angles(first: &[Element], second: &[Element]) -> Readings {
    let mut readings = Readings::default();
    for pair in pairs(first, second) {
        let angle = match pair {
            (Element::Plane { normal: a, .. }, Element::Plane { normal: b, .. })
                if are_parallel(a, b) =>
            {
                continue;
            }
            (Element::Plane { normal: a, .. }, Element::Plane { normal: b, .. }) => {
                a.angle_between(b).to_degrees()
            }
            (Element::Cone { semi_angle: a }, Element::Cone { semi_angle: b }) if a == b => {
                readings
                    .possible
                    .extend([a.to_degrees(), 90.0 - a.to_degrees()]);
                2.0 * a.to_degrees()
            }
            _ => {
                // An axis or an edge may be one side of the angle, so nothing is known for sure.
                readings.possible.append(&mut readings.direct);
                return readings;
            }
        };
        readings.direct.extend([angle, 180.0 - angle]);
        readings.possible.extend([180.0 + angle, 360.0 - angle]);
    }
    readings
}

fn distances(first: &[Element], second: &[Element], orientation: Option<DVec3>) -> Readings {
    use Element::{Cylinder, Plane};
    let mut readings = Readings::default();
    let mut is_complete = true;
    for pair in pairs(first, second) {
        match pair {
            (
                Plane { origin, normal },
                Plane {
                    origin: other,
                    normal: facing,
                },
            ) if are_parallel(normal, facing) => {
                let distance = (other - origin).dot(normal).abs();
                readings.direct.push(distance);
                readings
                    .possible
                    .extend(orientation.map(|along| distance / along.dot(normal).abs()));
            }
            (
                Plane { origin, normal },
                Cylinder {
                    origin: centre,
                    axis,
                    radius,
                },
            )
            | (
                Cylinder {
                    origin: centre,
                    axis,
                    radius,
                },
                Plane { origin, normal },
            ) if are_perpendicular(normal, axis) => {
                readings.add_round((centre - origin).dot(normal).abs(), radius, 0.0);
            }
            (
                Cylinder {
                    origin,
                    axis,
                    radius,
                },
                Cylinder {
                    origin: other,
                    axis: beside,
                    radius: other_radius,
                },
            ) if are_parallel(axis, beside) => {
                let offset = (other - origin).reject_from_normalized(axis);
                readings.add_round(offset.length(), radius, other_radius);
                for along in DVec3::AXES.into_iter().chain(orientation) {
                    readings.add_round(offset.dot(along).abs(), radius, other_radius);
                }
            }
            (Plane { origin, normal }, Element::Run { points, .. })
            | (Element::Run { points, .. }, Plane { origin, normal }) => {
                let [start, middle, end] = points.map(|point| (point - origin).dot(normal));
                is_complete &= (start - middle).abs().max((start - end).abs()) < 1e-3;
                readings.direct.push(start.abs());
                readings.is_ambiguous = true;
            }
            _ => is_complete = false,
        }
    }
    // A face is no distance from itself, or from its other half.
    readings.direct.retain(|&distance| distance > 1e-6);
    if !is_complete {
        readings.possible.append(&mut readings.direct);
    }
    readings
}

impl Readings {
    /// A distance between axes, which may be meant to the near or the far side of either.
    fn add_round(&mut self, distance: f64, first: f64, second: f64) {
        self.direct.push(distance);
        self.is_ambiguous = true;
        for a in [-first, 0.0, first] {
            self.possible
                .extend([-second, 0.0, second].map(|b| (distance + a + b).abs()));
        }
    }
}

fn with_centre_planes(elements: &[Element]) -> Vec<Element> {
    let mut all = elements.to_vec();
    if let [
        Element::Plane { origin, normal },
        Element::Plane { origin: other, .. },
    ] = *elements
    {
        all.push(Element::Plane {
            origin: origin.midpoint(other),
            normal,
        });
    }
    all
}
