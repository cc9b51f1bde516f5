//! Carries a file of AP203 edition 1, which has no place for PMI, over to AP242.

use stepwright_checks::units;
use stepwright_common::{self as step, owned};
use stepwright_model::{Document, Model, Record, Value};

use super::write::{Dialect, Unit};

const SCHEMA: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 4 1 4 }";

/// The entities that AP242 lacks or has narrowed, each with what takes its place and how many of
/// its attributes that keeps.
const SUCCESSORS: [(&str, &str, usize); 2] = [
    ("CC_DESIGN_APPROVAL", "applied_approval_assignment", 2),
    ("DOCUMENT_WITH_CLASS", "document", 4),
];

/// AP242 has nearly all the entities of AP203, so the instances stay as they are.
pub(crate) fn to_ap242(model: &Model<'_>, document: &mut Document<'_>) {
    document.header_mut().schemas = vec![SCHEMA.to_owned()];
    let protocol = |application| owned::ApplicationProtocolDefinition {
        status: "international standard".into(),
        application_interpreted_model_schema_name:
            "ap242_managed_model_based_3d_engineering_mim_lf".into(),
        application_protocol_year: 2022,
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
                let unit =
                    Unit::add_length(document, Dialect::Ap242, old.factor.powf(1.0 / exponent));
                let element = document.add(owned::DerivedUnitElement { unit, exponent });
                document.replace(
                    instance.id(),
                    Record::simple(keyword, [Value::references([element])]),
                );
            }
        } else if let Some((_, successor, attributes)) =
            SUCCESSORS.iter().find(|(keyword, ..)| has(keyword))
        {
            for (id, record) in instances
                .filter_map(|instance| Some((instance.id(), store.record(instance.index())?)))
            {
                document.replace(
                    id,
                    Record::simple(successor, record.values().take(*attributes).cloned()),
                );
            }
        }
    }
}
