//! Carries the PMI of any protocol over to AP224, and says what is lost on the way.

use rustc_hash::FxHashMap;
use stepwright_authoring::annotate::write::{self, Item, Measure, Reference, Unit, Writer};
use stepwright_common::AngleRelator;
use stepwright_geometry::DVec3;
use stepwright_model::{Document, Instance};
use stepwright_product::pmi::{
    self, AngleSelection, FeatureKind, Geometry, Pmi, Quantity, QuantityKind, TargetShape,
    ToleranceType,
};
use stepwright_product::shape::Scale;
use stepwright_product::{Context, PartId};

use super::brep::Copier;
use super::{Omissions, Written};
use crate::recognise::groups::distinct;

pub(super) struct Carrier<'a, 'm> {
    cx: &'a Context<'m>,
    source: &'a Pmi,
    part: PartId,
    /// What stands in the new file for each item that PMI points at.
    items: FxHashMap<u64, u64>,
    solids: Vec<Item>,
    losses: Vec<String>,
}

impl<'a, 'm> Carrier<'a, 'm> {
    /// Copies the supplemental geometry that PMI points at, while its numbers are still free.
    pub fn new(
        cx: &'a Context<'m>,
        source: &'a Pmi,
        part: PartId,
        scale: Scale,
        solids: &[Instance<'m>],
        copier: &mut Copier<'m>,
        document: &mut Document<'m>,
    ) -> Self {
        let solids = solids
            .iter()
            .map(|solid| Item {
                id: solid.id(),
                representation: 0,
                is_face: false,
            })
            .collect();
        let mut carrier = Self {
            cx,
            source,
            part,
            items: FxHashMap::default(),
            solids,
            losses: Vec::new(),
        };
        let zones = source.tolerances.iter().filter_map(|it| it.zone.as_ref());
        let features = (source
            .tolerances
            .iter()
            .flat_map(|it| it.feature.iter().chain(&it.affected_plane)))
        .chain(zones.flat_map(|zone| zone.projection_end.iter().chain(&zone.boundaries)))
        .chain(source.dimensions.iter().flat_map(|it| &it.features))
        .chain(source.surface_textures.iter().map(|it| &it.feature));
        let geometry = (features.flat_map(|feature| &feature.geometry))
            .chain(source.datums.iter().flat_map(|it| &it.geometry))
            .chain(source.datum_targets.iter().flat_map(|it| &it.geometry));
        let model = cx.model();
        for item in distinct(geometry.copied()) {
            let holder = model
                .find(item.representation)
                .filter(|&holder| cx.part_of(holder).is_none_or(|owner| owner == part));
            let fits = copier.has(item.instance)
                || holder.and_then(|holder| cx.scale(holder.cast()?).ok()) == Some(scale);
            if let Some(Ok(id)) = model
                .find(item.instance)
                .filter(|_| fits)
                .map(|instance| copier.copy(instance, document))
            {
                carrier.items.insert(item.instance, id);
            }
        }
        carrier
    }

    pub fn write(&mut self, writer: &mut Writer<'_, '_>, omitted: &mut Omissions) -> Written {
        let (source, mut written) = (self.source, Written::default());
        let mut tolerances = FxHashMap::default();
        let mut finish = |carrier: &mut Self,
                          writer: &mut Writer<'_, '_>,
                          instance: u64,
                          subject: String,
                          made: Option<u64>| {
            let mut losses = std::mem::take(&mut carrier.losses);
            losses.extend(writer.take_losses());
            match made {
                Some(_) => omitted.parts(instance, &subject, losses),
                None => omitted.whole(
                    format!("{subject}: {}", distinct(losses).join("; ")),
                    [instance],
                ),
            }
            usize::from(made.is_some())
        };
        // A common datum is written with the first tolerance that uses it.
        for datum in source
            .datums
            .iter()
            .filter(|datum| datum.members.is_empty())
        {
            if self.is_own(datum.instance) && writer.datum_items(&datum.label).is_none() {
                let made = self.datum(datum, writer);
                written.datums += finish(
                    self,
                    writer,
                    datum.instance,
                    format!("datum {}", datum.label),
                    Some(made),
                );
            }
        }
        let mut labels = Vec::new();
        for target in &source.datum_targets {
            if self.is_own(target.instance) && !labels.contains(&&target.label) {
                labels.push(&target.label);
                let made = self.target(target, writer);
                written.datum_targets += finish(
                    self,
                    writer,
                    target.instance,
                    format!("target {}", target.text),
                    made,
                );
            }
        }
        for dimension in &source.dimensions {
            if dimension
                .features
                .first()
                .is_none_or(|feature| self.is_own(feature.instance))
            {
                let made = self
                    .dimension(dimension)
                    .map(|dimension| writer.dimension(&dimension));
                written.dimensions += finish(
                    self,
                    writer,
                    dimension.instance,
                    format!("dimension {}", dimension.text),
                    made,
                );
            }
        }
        for tolerance in &source.tolerances {
            if tolerance
                .feature
                .as_ref()
                .is_none_or(|feature| self.is_own(feature.instance))
            {
                let made = self
                    .tolerance(tolerance)
                    .and_then(|tolerance| writer.tolerance(&tolerance));
                tolerances.extend(made.map(|id| (tolerance.instance, id)));
                written.tolerances += finish(
                    self,
                    writer,
                    tolerance.instance,
                    format!("tolerance {}", tolerance.text),
                    made,
                );
            }
        }
        for texture in &source.surface_textures {
            if self.is_own(texture.feature.instance) {
                let made = self.texture(texture, writer);
                written.surface_textures += finish(
                    self,
                    writer,
                    texture.instance,
                    format!("surface texture {}", texture.text),
                    made,
                );
            }
        }
        for tolerance in &source.tolerances {
            let later = tolerance
                .related
                .iter()
                .filter(|(_, other)| *other > tolerance.instance)
                .map(|(name, other)| (name.as_str(), *other));
            for (name, other) in tolerance
                .below
                .map(|below| ("composite", below))
                .into_iter()
                .chain(later)
            {
                if let (Some(&first), Some(&second)) =
                    (tolerances.get(&tolerance.instance), tolerances.get(&other))
                {
                    writer.relate_tolerances(name, first, second);
                }
            }
        }
        written
    }

    fn is_own(&self, instance: u64) -> bool {
        let owner = self
            .cx
            .model()
            .find(instance)
            .and_then(|instance| self.cx.part_of(instance));
        owner.is_none_or(|owner| owner == self.part)
    }

    fn lose(&mut self, lost: bool, what: &str) {
        self.losses.extend(lost.then(|| what.to_owned()));
    }

    fn geometry(&mut self, geometry: &[Geometry]) -> Vec<Item> {
        let mut items = Vec::new();
        for item in geometry {
            match self.items.get(&item.instance) {
                Some(&id) => items.push(Item {
                    id,
                    representation: 0,
                    ..item.into()
                }),
                None => self.losses.push(format!(
                    "its link to #{}, which is no geometry of AP224",
                    item.instance
                )),
            }
        }
        distinct(items)
    }

    fn feature(&mut self, feature: &pmi::Feature) -> Vec<Item> {
        self.lose(
            feature.kind == FeatureKind::AllAround,
            "the sign 'all around'; it applies to the same faces",
        );
        self.lose(
            feature.kind == FeatureKind::Between,
            "the sign 'between'; it applies to the same faces",
        );
        self.lose(
            feature.kind.is_derived(),
            "a derived feature; it applies to the geometry that that is derived from",
        );
        if feature.kind == FeatureKind::Part {
            self.solids.clone()
        } else {
            self.geometry(&feature.geometry)
        }
    }

    fn measure(&mut self, quantity: &Quantity) -> Option<Measure> {
        let (unit, value) = match (quantity.kind, quantity.unit.as_str()) {
            (QuantityKind::Angle, _) => (Unit::Degree, quantity.value),
            (QuantityKind::Length, "in") => (Unit::Inch, quantity.written),
            (QuantityKind::Length, "µm") => (Unit::Micrometre, quantity.written),
            (QuantityKind::Length, _) => (Unit::Millimetre, quantity.value),
            _ => {
                self.losses
                    .push(format!("the value {quantity}, which is no length or angle"));
                return None;
            }
        };
        Some(Measure {
            value,
            unit,
            decimals: quantity.decimals.filter(|_| value == quantity.written),
        })
    }

    fn optional(&mut self, quantity: &Option<Quantity>) -> Option<Measure> {
        self.measure(quantity.as_ref()?)
    }

    fn datum(&mut self, datum: &pmi::Datum, writer: &mut Writer<'_, '_>) -> u64 {
        let twins = self
            .source
            .datums
            .iter()
            .filter(|twin| (&twin.label, twin.part) == (&datum.label, datum.part));
        let geometry: Vec<Geometry> = twins
            .flat_map(|twin| &twin.features)
            .flat_map(|feature| &feature.geometry)
            .copied()
            .collect();
        let has_target = datum
            .targets
            .iter()
            .filter_map(|&target| self.source.datum_target(target))
            .any(|target| target_shape(target).is_some());
        let items = self.geometry(if geometry.is_empty() && !has_target {
            &datum.geometry
        } else {
            &geometry
        });
        let id = writer.datum(&datum.label, &items);
        if items.is_empty() && !has_target {
            writer.establish(id, &[]);
        }
        id
    }

    fn target(&mut self, target: &pmi::DatumTarget, writer: &mut Writer<'_, '_>) -> Option<u64> {
        let datum = target.datum.and_then(|datum| self.source.datum(datum));
        self.lose(datum.is_none(), "a target without a datum");
        self.lose(target.movable.is_some(), "the direction in which it moves");
        let shape = target_shape(target);
        self.lose(
            shape.is_none(),
            "a target of this shape, or one that lacks its place or size",
        );
        let (datum, (shape, sizes)) = (datum?, shape?);
        let sizes = sizes
            .into_iter()
            .map(|(name, size)| Some((name, self.measure(size)?)))
            .collect::<Option<_>>()?;
        let axes = target
            .position
            .zip(target.axis)
            .zip(target.reference_direction)
            .filter(|_| shape != "area");
        let target = write::Target {
            number: target
                .label
                .trim_start_matches(datum.label.as_str())
                .to_owned(),
            shape,
            placement: axes.map(|((origin, z), x)| [origin, z, x].map(DVec3::from)),
            sizes,
            items: self.geometry(&target.geometry),
        };
        writer.target(&datum.label, &target)
    }

    fn dimension(&mut self, dimension: &pmi::Dimension) -> Option<write::Dimension> {
        self.lose(dimension.features.is_empty(), "a dimension of nothing");
        self.lose(
            dimension.orientation.is_some(),
            "the direction that it is measured in",
        );
        self.lose(
            dimension.path.is_some(),
            "the path that it is measured along",
        );
        self.losses.extend(
            dimension
                .other_values
                .iter()
                .map(|(name, value)| format!("the {name} {value}")),
        );
        self.losses.extend(
            dimension
                .modifiers
                .iter()
                .map(|modifier| format!("the modifier '{}'", modifier.name.replace('_', " "))),
        );
        let deviations = dimension
            .deviations
            .as_ref()
            .and_then(|it| Some([self.measure(&it.lower)?, self.measure(&it.upper)?]));
        let in_one_unit = |[lower, upper]: [Measure; 2]| match lower.unit == upper.unit {
            true => [lower, upper],
            false => [
                upper
                    .unit
                    .of(lower.value * lower.unit.factor() / upper.unit.factor()),
                upper,
            ],
        };
        Some(write::Dimension {
            name: dimension.kind.clone(),
            from: self.feature(dimension.features.first()?),
            to: dimension
                .features
                .get(1)
                .map(|feature| self.feature(feature)),
            nominal: self.optional(&dimension.nominal),
            limits: [
                self.optional(&dimension.lower_limit),
                self.optional(&dimension.upper_limit),
            ],
            deviations: deviations.map(in_one_unit),
            fit: dimension.fit.as_ref().map(|fit| {
                [
                    &fit.form_variance,
                    &fit.zone_variance,
                    &fit.grade,
                    &fit.source,
                ]
                .map(String::clone)
            }),
            qualifier: dimension.qualifier.clone(),
            note: [
                (dimension.basic, "theoretical"),
                (dimension.reference, "auxiliary"),
            ]
            .into_iter()
            .find_map(|(is, note)| is.then_some(note)),
            directed: dimension.directed,
            angle: dimension.angle.map(|angle| match angle {
                AngleSelection::Large => AngleRelator::Large,
                AngleSelection::Small => AngleRelator::Small,
                _ => AngleRelator::Equal,
            }),
        })
    }

    fn tolerance(&mut self, source: &pmi::Tolerance) -> Option<write::Tolerance> {
        let magnitude = self
            .optional(&source.magnitude)
            .filter(|magnitude| magnitude.value >= 0.0);
        let feature = source
            .feature
            .as_ref()
            .filter(|_| source.kind != ToleranceType::Geometric);
        self.lose(
            magnitude.is_none() || feature.is_none(),
            "a tolerance that lacks its type, its magnitude or its feature",
        );
        let mut tolerance = write::Tolerance::new(source.kind, magnitude?, self.feature(feature?));
        tolerance.name = source.name.clone();
        tolerance.modifiers = source
            .modifiers
            .iter()
            .map(|modifier| modifier.name.clone())
            .collect();
        tolerance.datums = source
            .compartments
            .iter()
            .filter(|compartment| !compartment.datums.is_empty())
            .map(Reference::from)
            .collect();
        tolerance.plane = source
            .affected_plane
            .as_ref()
            .map(|plane| self.geometry(&plane.geometry))
            .unwrap_or_default();
        tolerance.displacement = self.optional(&source.displacement);
        tolerance.maximum = self.optional(&source.maximum);
        if let Some(unit) = &source.per_unit {
            tolerance.per_unit.extend(self.measure(&unit.size));
            self.lose(
                unit.area.is_some(),
                "its unit area, of which it keeps one length",
            );
        }
        if let Some(zone) = &source.zone {
            tolerance.zone = Some(zone.form.clone());
            let start = zone
                .projection_end
                .as_ref()
                .map(|start| self.geometry(&start.geometry))
                .unwrap_or_default();
            tolerance.projected = self
                .optional(&zone.projected_length)
                .filter(|length| length.value > 0.0)
                .map(|length| (length, start));
            let bounds: Vec<Geometry> = zone
                .boundaries
                .iter()
                .flat_map(|feature| &feature.geometry)
                .copied()
                .collect();
            let bounds = self.geometry(&bounds);
            self.lose(
                !bounds.is_empty() && bounds != tolerance.items,
                "the planes or boundaries of its zone",
            );
            self.lose(
                zone.projected_offset.is_some(),
                "the offset of its projected zone",
            );
            self.lose(
                zone.runout_angle
                    .as_ref()
                    .is_some_and(|angle| angle.value != 0.0),
                "the angle that runout is measured at",
            );
            self.lose(zone.non_uniform, "a zone that is not uniform");
            self.lose(
                !zone.indicators.is_empty(),
                "the planes and directions that orient its zone",
            );
        }
        Some(tolerance)
    }

    fn texture(
        &mut self,
        texture: &pmi::SurfaceTexture,
        writer: &mut Writer<'_, '_>,
    ) -> Option<u64> {
        let values: Vec<_> = texture
            .values
            .iter()
            .filter_map(|(name, value)| Some((name.as_str(), self.measure(value)?)))
            .collect();
        let is_empty =
            values.is_empty() && texture.method.is_none() && texture.attributes.is_empty();
        self.lose(is_empty, "a texture that requires nothing");
        let items = self.feature(&texture.feature);
        (!is_empty).then(|| {
            writer.texture(
                &items,
                texture.method.as_deref(),
                &values,
                &texture.attributes,
            )
        })
    }
}

/// The description and the sizes of a target, if AP224 has its shape.
fn target_shape(
    target: &pmi::DatumTarget,
) -> Option<(&'static str, Vec<(&'static str, &Quantity)>)> {
    let length = || Some(("target length", target.length.as_ref()?));
    let (shape, sizes) = match target.shape {
        TargetShape::Area | TargetShape::Curve => return Some(("area", Vec::new())),
        TargetShape::Point => ("point", Vec::new()),
        TargetShape::Line => ("line", vec![length()?]),
        TargetShape::Rectangle => (
            "rectangle",
            vec![length()?, ("target width", target.width.as_ref()?)],
        ),
        TargetShape::Circle => (
            "circle",
            vec![("target diameter", target.diameter.as_ref()?)],
        ),
        _ => return None,
    };
    target.position.map(|_| (shape, sizes))
}
