//! Geometric tolerances with their zones and composite frames.

use stepwright_common as step;
use stepwright_model::Instance;

use super::{Reader, by_number, read_each};
use crate::pmi::model::DepartureKind;
use crate::pmi::model::{
    Compartment, Dimension, DimensionClass, Feature, Modifier, PerUnit, Tolerance, ToleranceType,
    Zone, ZoneIndicator,
};
use crate::pmi::multimap::{MultiMap, distinct};
use crate::pmi::parameters::{enumerations, label, references};

type ByInstance<'m, V> = MultiMap<Instance<'m>, V>;

impl<'m> Reader<'_, 'm> {
    pub(super) fn tolerances(&self, dimensions: &[Dimension]) -> Vec<Tolerance> {
        let zones = self.zones_by_tolerance();
        let definitions: ByInstance<_> = (self.model.all::<step::ToleranceZoneDefinition>())
            .filter_map(|it| Some((self.or_list(it.instance(), it.zone())?.instance(), it)))
            .collect();
        let classes: ByInstance<_> = (self
            .model
            .all::<step::GeometricToleranceAuxiliaryClassification>())
        .filter_map(|it| Some((it.described_item().ok()?.instance(), it.instance())))
        .collect();
        let sizes = Sizes::new(dimensions);

        let entities = by_number::<step::GeometricTolerance>(self.model);
        let mut tolerances = read_each(&entities, |entity| {
            let mut tolerance = self.bare_tolerance(entity);
            for &zone in zones.get(entity.instance()) {
                let merged = tolerance.zone.get_or_insert_default();
                self.add_zone(zone, merged);
                for &definition in definitions.get(zone.instance()) {
                    self.add_zone_definition(definition, merged);
                }
            }
            // AP242 relates the plane to the zone, and earlier APs to the feature.
            let holders = zones
                .get(entity.instance())
                .iter()
                .map(|zone| zone.instance());
            let holders = holders.chain(entity.toleranced_shape_aspect().ok());
            let mut planes = holders.flat_map(|holder| self.links.affected_planes.get(holder));
            tolerance.affected_plane = planes.next().map(|&plane| self.feature(plane));
            for &class in classes.get(entity.instance()) {
                let names = enumerations(class, "attribute_value");
                (tolerance.modifiers).extend(names.iter().map(|name| Modifier::named(name)));
            }
            tolerance.dimensions = tolerance
                .feature
                .iter()
                .flat_map(|it| sizes.of(it))
                .collect();
            tolerance.text = tolerance.render();
            tolerance
        });
        for relationship in self.model.all::<step::GeometricToleranceRelationship>() {
            self.relate(relationship, &mut tolerances);
        }
        tolerances
    }

    fn bare_tolerance(&self, entity: step::GeometricTolerance<'m>) -> Tolerance {
        let instance = entity.instance();
        let magnitude = self.quantity(instance, entity.magnitude());
        let compartments = self.compartments(instance, &self.datum_sources(instance));
        let target = self.or_list(instance, entity.toleranced_shape_aspect());
        let unequal = instance.cast::<step::UnequallyDisposedGeometricTolerance>();
        let bounded = instance.cast::<step::GeometricToleranceWithMaximumTolerance>();
        Tolerance {
            instance: instance.id(),
            kind: self.tolerance_type(instance),
            unit: magnitude.as_ref().map(|magnitude| magnitude.unit.clone()),
            decimals: magnitude.as_ref().and_then(|magnitude| magnitude.decimals),
            magnitude,
            datums: compartments.iter().map(Compartment::label).collect(),
            text: String::new(),
            name: label(entity.name()).to_owned(),
            modifiers: self.modifiers(instance),
            zone: None,
            affected_plane: None,
            per_unit: self.per_unit(instance),
            displacement: unequal.and_then(|it| self.quantity(instance, it.displacement())),
            maximum: bounded.and_then(|it| self.quantity(instance, it.maximum_upper_tolerance())),
            compartments,
            above: None,
            below: None,
            related: Vec::new(),
            dimensions: Vec::new(),
            feature: target.map(|target| self.feature(target)),
            annotations: Vec::new(),
        }
    }

    fn datum_sources(&self, tolerance: Instance<'m>) -> Vec<Instance<'m>> {
        let store = self.model.store();
        // Only AP224 makes position a subtype of the tolerance with datums.
        if let (true, [_, _, _, _, datums]) = (
            tolerance.keywords().eq(["POSITION_TOLERANCE"]),
            store.params(tolerance.index()),
        ) {
            let indices = store
                .list(*datums)
                .iter()
                .filter_map(|it| it.as_reference());
            return indices.map(|index| self.model.instance(index)).collect();
        }
        self.referenced(tolerance, "datum_system")
    }

    fn tolerance_type(&self, tolerance: Instance<'m>) -> ToleranceType {
        use ToleranceType as Type;
        let it = tolerance;
        let tests = [
            (Type::Angularity, it.is::<step::AngularityTolerance>()),
            (
                Type::CircularRunout,
                it.is::<step::CircularRunoutTolerance>(),
            ),
            (Type::Coaxiality, it.is::<step::CoaxialityTolerance>()),
            (Type::Concentricity, it.is::<step::ConcentricityTolerance>()),
            (Type::Cylindricity, it.is::<step::CylindricityTolerance>()),
            (Type::Flatness, it.is::<step::FlatnessTolerance>()),
            (Type::LineProfile, it.is::<step::LineProfileTolerance>()),
            (Type::Parallelism, it.is::<step::ParallelismTolerance>()),
            (
                Type::Perpendicularity,
                it.is::<step::PerpendicularityTolerance>(),
            ),
            (Type::Position, it.is::<step::PositionTolerance>()),
            (Type::Roundness, it.is::<step::RoundnessTolerance>()),
            (Type::Straightness, it.is::<step::StraightnessTolerance>()),
            (
                Type::SurfaceProfile,
                it.is::<step::SurfaceProfileTolerance>(),
            ),
            (Type::Symmetry, it.is::<step::SymmetryTolerance>()),
            (Type::TotalRunout, it.is::<step::TotalRunoutTolerance>()),
        ];
        let mut types = tests
            .into_iter()
            .filter_map(|(kind, is)| is.then_some(kind));
        let first = types.next();
        if first.is_none() || types.next().is_some() {
            self.not_understood(tolerance, "it is not of exactly one type of tolerance");
        }
        first.unwrap_or(Type::Geometric)
    }

    fn per_unit(&self, tolerance: Instance<'m>) -> Option<PerUnit> {
        let length = tolerance.cast::<step::GeometricToleranceWithDefinedUnit>()?;
        let area = tolerance.cast::<step::GeometricToleranceWithDefinedAreaUnit>();
        Some(PerUnit {
            size: self.quantity(tolerance, length.unit_size())?,
            second_size: area.and_then(|area| self.quantity(tolerance, area.second_unit_size())),
            area: enumerations(tolerance, "area_type").pop(),
        })
    }

    fn zones_by_tolerance(&self) -> ByInstance<'m, step::ToleranceZone<'m>> {
        let mut zones = MultiMap::default();
        for zone in self.model.all::<step::ToleranceZone>() {
            for target in self.referenced(zone.instance(), "defining_tolerance") {
                if target.is::<step::GeometricTolerance>() {
                    zones.add(target, zone);
                } else {
                    let reason = format_args!("it is the zone of {target}, not of a tolerance");
                    self.not_understood(zone.instance(), reason);
                }
            }
        }
        zones
    }

    fn add_zone(&self, entity: step::ToleranceZone<'m>, zone: &mut Zone) {
        let instance = entity.instance();
        if zone.form.is_empty() {
            zone.instance = instance.id();
            let form = self.or_list(instance, entity.form());
            zone.form = form.map_or("", |form| label(form.name())).to_owned();
        }
        let indicators = [
            ("intersection_plane", "direction"),
            ("orientation_plane", "orientation"),
            ("direction_feature", "width_direction"),
        ];
        for (kind, attribute) in indicators {
            if let Some(relation) = enumerations(instance, attribute).pop() {
                let system = self.referenced(instance, "datum_reference");
                let angle = references(instance, "angle").pop().and_then(|it| it.cast());
                zone.indicators.push(ZoneIndicator {
                    kind,
                    relation,
                    angle: angle.and_then(|angle| self.measure(instance, angle)),
                    datums: (self.compartments(instance, &system).iter())
                        .map(Compartment::label)
                        .collect(),
                });
            }
        }
    }

    fn add_zone_definition(&self, definition: step::ToleranceZoneDefinition<'m>, zone: &mut Zone) {
        let instance = definition.instance();
        let boundaries = self.referenced(instance, "boundaries").into_iter();
        zone.boundaries
            .extend(boundaries.map(|boundary| self.feature(boundary)));
        zone.non_uniform |= instance.is::<step::NonUniformZoneDefinition>();
        if let Some(projected) = instance.cast::<step::ProjectedZoneDefinition>() {
            zone.projected_length = self.quantity(instance, projected.projected_length());
            let end = projected.projection_end().ok();
            zone.projection_end = end.map(|end| self.feature(end.instance()));
        }
        if let Some(offset) = instance.cast::<step::ProjectedZoneDefinitionWithOffset>() {
            zone.projected_offset = self.quantity(instance, offset.offset());
        }
        if let Some(runout) = instance.cast::<step::RunoutZoneDefinition>()
            && let Some(orientation) = self.or_list(instance, runout.orientation())
        {
            zone.runout_angle = self.quantity(instance, orientation.angle());
        }
    }

    fn relate(
        &self,
        relationship: step::GeometricToleranceRelationship<'m>,
        tolerances: &mut [Tolerance],
    ) -> Option<()> {
        let instance = relationship.instance();
        let upper = self
            .or_list(instance, relationship.relating_geometric_tolerance())?
            .id();
        let lower = self
            .or_list(instance, relationship.related_geometric_tolerance())?
            .id();
        let position = |id| tolerances.binary_search_by_key(&id, |it| it.instance).ok();
        let (first, second) = (position(upper)?, position(lower)?);
        let names = [
            label(relationship.name()),
            label(relationship.description()),
        ];
        let is_miscased = |name: &&&str| {
            name.to_lowercase().starts_with("composite") && !name.starts_with("composite")
        };
        if let Some(name) = names.iter().find(is_miscased) {
            let message = format!("the relationship is named '{name}', which is not in lower case");
            self.departure(DepartureKind::CompositeName, instance, message);
        }
        let names = names.map(str::to_lowercase);
        if !names.iter().any(|name| name.starts_with("composite")) {
            let [name, description] = names;
            let name = if name.is_empty() { description } else { name };
            if !matches!(&*name, "precedence" | "simultaneity") {
                let message = format!(
                    "the relationship of two tolerances is named '{name}', not 'composite', \
                     'precedence' or 'simultaneity'"
                );
                self.departure(DepartureKind::ImposedName, instance, message);
            }
            tolerances[first].related.push((name.clone(), lower));
            tolerances[second].related.push((name, upper));
        } else if upper == lower
            || tolerances[first].below.is_some()
            || tolerances[second].above.is_some()
        {
            let message = format!("#{upper} above #{lower} makes a composite frame branch or loop");
            self.departure(DepartureKind::Composite, instance, message);
            tolerances[first].related.push(("composite".into(), lower));
        } else {
            tolerances[first].below = Some(lower);
            tolerances[second].above = Some(upper);
        }
        Some(())
    }
}

/// The size dimensions, by the feature and by the faces that they measure.
struct Sizes {
    by_feature: MultiMap<u64, u64>,
    by_faces: MultiMap<Vec<u64>, u64>,
}

impl Sizes {
    fn new(dimensions: &[Dimension]) -> Self {
        let (mut by_feature, mut by_faces) = (MultiMap::default(), MultiMap::default());
        for dimension in dimensions {
            by_feature.add(dimension.instance, dimension.instance);
            if let (DimensionClass::Size, [feature]) = (dimension.class, &dimension.features[..]) {
                by_feature.add(feature.instance, dimension.instance);
                if feature.faces().next().is_some() {
                    by_faces.add(feature.faces().collect(), dimension.instance);
                }
            }
        }
        Self {
            by_feature,
            by_faces,
        }
    }

    fn of(&self, feature: &Feature) -> Vec<u64> {
        let by_faces = self.by_faces.get(feature.faces().collect());
        distinct([self.by_feature.get(feature.instance), by_faces].concat())
    }
}
