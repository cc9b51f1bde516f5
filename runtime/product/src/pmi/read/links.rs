//! The relationships that PMI hangs on, indexed from their far ends.
//!
//! The store's reverse index would serve too, but it covers every point of the geometry, and
//! building it costs more than all the rest of the reading.

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::{Instance, Model};

use crate::is_named;
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{label, references};

/// A property of something, with one of its representations.
#[derive(Clone, Copy)]
pub struct Described<'m> {
    /// The `property_definition`, or the subject itself where a file leaves that out.
    pub property: Instance<'m>,
    pub name: &'m str,
    pub subject: Instance<'m>,
    pub representation: step::Representation<'m>,
}

impl<'m> Described<'m> {
    pub fn items(&self) -> Vec<Instance<'m>> {
        references(self.representation.instance(), "items")
    }

    fn is_validation_property(&self) -> bool {
        self.name.to_ascii_lowercase().contains("validation")
    }
}

type ByInstance<'m, V> = MultiMap<Instance<'m>, V>;

#[derive(Default)]
pub struct Links<'m> {
    /// Every property but the validation properties.
    pub properties: Vec<Described<'m>>,
    pub validation_properties: Vec<Described<'m>>,
    /// `properties` by subject.
    pub properties_of: ByInstance<'m, Described<'m>>,
    /// The name of the general property that a property is an instance of.
    pub general_names: ByInstance<'m, &'m str>,
    /// The usages that tie a feature to its geometry.
    pub usages: ByInstance<'m, step::ItemIdentifiedRepresentationUsage<'m>>,
    /// What a feature groups or is derived from.
    pub members: ByInstance<'m, Instance<'m>>,
    /// The features and targets of a datum.
    pub established_by: ByInstance<'m, Instance<'m>>,
    /// The datums of a feature or target.
    pub establishes: ByInstance<'m, step::Datum<'m>>,
    /// The features that a target lies on.
    pub lies_on: ByInstance<'m, Instance<'m>>,
    /// The plane that a line tolerance on a feature, or a zone, lies in.
    pub affected_planes: ByInstance<'m, Instance<'m>>,
    pub qualifications: ByInstance<'m, Instance<'m>>,
    pub supplemental: FxHashSet<Instance<'m>>,
    /// Relationships with an end that is no feature.
    pub broken: Vec<(Instance<'m>, Option<Instance<'m>>)>,
}

impl<'m> Links<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        let mut links = Self::default();
        for link in model.all::<step::PropertyDefinitionRepresentation>() {
            links.add_property(link);
        }
        for link in model.all::<step::GeneralPropertyAssociation>() {
            if let (Ok(general), Ok(property)) = (link.base_definition(), link.derived_definition())
            {
                links.general_names.add(property, label(general.name()));
            }
        }
        for usage in model.all::<step::ItemIdentifiedRepresentationUsage>() {
            if !usage.is::<step::DraughtingModelItemAssociation>()
                && let Ok(definition) = usage.definition()
            {
                links.usages.add(definition, usage);
            }
        }
        for relationship in model.all::<step::ShapeAspectRelationship>() {
            links.add_relationship(relationship);
        }
        for qualification in model.all::<step::MeasureQualification>() {
            if let Ok(measure) = qualification.qualified_measure() {
                (links.qualifications).add(measure.instance(), qualification.instance());
            }
        }
        let exact = model.all::<step::ConstructiveGeometryRepresentation>();
        let tessellated = model.all::<step::TessellatedConstructiveGeometryRepresentation>();
        for set in (exact.map(|set| set.instance())).chain(tessellated.map(|set| set.instance())) {
            links.supplemental.insert(set);
            links.supplemental.extend(references(set, "items"));
        }
        links
    }

    fn add_property(&mut self, link: step::PropertyDefinitionRepresentation<'m>) -> Option<()> {
        let property = link.definition().ok()?;
        let (name, subject) = match property.cast::<step::PropertyDefinition>() {
            Some(definition) if !property.is::<step::ProductDefinitionShape>() => {
                (label(definition.name()), definition.definition().ok()?)
            }
            _ => ("", property),
        };
        let described = Described {
            property,
            name,
            subject,
            representation: link.used_representation().ok()?,
        };
        if described.is_validation_property() {
            self.validation_properties.push(described);
        } else {
            self.properties.push(described);
            self.properties_of.add(subject, described);
        }
        Some(())
    }

    fn add_relationship(&mut self, relationship: step::ShapeAspectRelationship<'m>) {
        if relationship.is::<step::DimensionalLocation>()
            || relationship.is::<step::ShapeAspectAssociativity>()
        {
            return;
        }
        let relating = relationship
            .relating_shape_aspect()
            .map(|end| end.instance());
        let related = relationship
            .related_shape_aspect()
            .map(|end| end.instance());
        let (Ok(relating), Ok(related)) = (relating.clone(), related) else {
            return self.broken.push((relationship.instance(), relating.ok()));
        };
        let name = label(relationship.name());
        if relating.is::<step::ToleranceZone>()
            || is_named(name, "affected plane association")
            || is_named(name, "resulting intersection curve association")
        {
            return self.affected_planes.add(relating, related);
        }
        let is_target = |end: Instance<'m>| end.is::<step::DatumTarget>();
        let is_basis = |end: Instance<'m>| is_target(end) || end.is::<step::DatumFeature>();
        // The AP214 practice points from a datum to its targets, and AP242 the other way.
        match (
            relating.cast::<step::Datum>(),
            related.cast::<step::Datum>(),
        ) {
            (None, Some(datum)) => self.establish(datum, relating),
            (Some(datum), None) if is_basis(related) => self.establish(datum, related),
            (None, None) if is_target(related) && !relating.is::<step::CompositeShapeAspect>() => {
                if relating.is::<step::DatumFeature>() {
                    self.members.add(relating, related);
                }
                self.lies_on.add(related, relating);
            }
            _ => self.members.add(relating, related),
        }
    }

    fn establish(&mut self, datum: step::Datum<'m>, basis: Instance<'m>) {
        self.established_by.add(datum.instance(), basis);
        self.establishes.add(basis, datum);
    }

    /// Whether a property, or the general property behind it, has a name that passes `test`.
    pub fn is_called(&self, described: &Described<'m>, test: impl Fn(&str) -> bool) -> bool {
        let general = self.general_names.get(described.property);
        test(described.name) || general.iter().any(|name| test(name))
    }
}
