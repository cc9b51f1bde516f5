//! Carries a file of AP203 edition 1, which has no place for PMI or for a measured property,
//! over to a protocol that has.

use stepwright_checks::units;
use stepwright_common::{self as step, owned};
use stepwright_model::{Document, Model, Record, Value};

use super::write::{Dialect, Unit};

/// The protocol that a file of AP203 edition 1 becomes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Successor {
    /// The first choice.
    Ap242,
    /// It lacks rules that AP242 has since added, such as that a year is after 1581, so it holds
    /// some files unchanged that AP242 does not.
    Ap203e2,
}

impl Successor {
    pub(crate) fn dialect(self) -> Dialect {
        match self {
            Self::Ap242 => Dialect::Ap242,
            Self::Ap203e2 => Dialect::Ap203e2,
        }
    }

    /// Its name in messages.
    pub fn name(self) -> &'static str {
        self.dialect().name()
    }
}

/// The entities that AP242 lacks or has narrowed, each with what takes its place and how many of
/// its attributes that keeps. AP203 edition 2 takes the same.
const REPLACEMENTS: [(&str, &str, usize); 2] = [
    ("CC_DESIGN_APPROVAL", "applied_approval_assignment", 2),
    ("DOCUMENT_WITH_CLASS", "document", 4),
];

/// Both successors have nearly all the entities of AP203, so the instances stay as they are.
pub(crate) fn to(successor: Successor, model: &Model<'_>, document: &mut Document<'_>) {
    let (schema, name, year) = match successor {
        Successor::Ap242 => (
            "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 4 1 4 }",
            "ap242_managed_model_based_3d_engineering_mim_lf",
            2022,
        ),
        Successor::Ap203e2 => (
            "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF",
            "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies",
            2008,
        ),
    };
    document.header_mut().schemas = vec![schema.to_owned()];
    let protocol = |application| owned::ApplicationProtocolDefinition {
        status: "international standard".into(),
        application_interpreted_model_schema_name: name.into(),
        application_protocol_year: year,
        application,
    };
    for context in model.all::<step::ApplicationContext>() {
        let application = context.instance().id();
        let old: Vec<_> = context
            .users::<step::ApplicationProtocolDefinition>()
            .collect();
        old.iter()
            .for_each(|definition| document.replace(definition.id(), protocol(application)));
        if old.is_empty() {
            document.add(protocol(application));
        }
    }

    let store = model.store();
    for shape in store.shapes() {
        let has = |name: &str| {
            store
                .parts(shape)
                .iter()
                .any(|&(keyword, _)| store.keyword(keyword) == name)
        };
        let instances = store
            .instances_of(shape)
            .iter()
            .map(|&index| model.instance(index));
        // Units of area and volume have since become derived units.
        if let Some((keyword, exponent)) = [("AREA_UNIT", 2.0), ("VOLUME_UNIT", 3.0)]
            .into_iter()
            .find(|(keyword, _)| has(keyword) && has("NAMED_UNIT"))
        {
            for (instance, old) in
                instances.filter_map(|instance| Some((instance, units::unit(instance).ok()?)))
            {
                let unit = Unit::add_length(
                    document,
                    successor.dialect(),
                    old.factor.powf(1.0 / exponent),
                );
                let element = document.add(owned::DerivedUnitElement { unit, exponent });
                document.replace(
                    instance.id(),
                    Record::simple(keyword, [Value::references([element])]),
                );
            }
        } else if let Some((_, replacement, attributes)) =
            REPLACEMENTS.iter().find(|(keyword, ..)| has(keyword))
        {
            for (id, record) in instances
                .filter_map(|instance| Some((instance.id(), store.record(instance.index())?)))
            {
                document.replace(
                    id,
                    Record::simple(replacement, record.values().take(*attributes).cloned()),
                );
            }
        }
    }
}
