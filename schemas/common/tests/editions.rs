//! Holds the common schema against each real one.

use stepwright_catalog::{Search, editions};
use stepwright_common::{DICTIONARY, GeometricRepresentationItem, Point, RepresentationItem};
use stepwright_interpreter::{Source, load};
use stepwright_model::schema::{Dictionary, EntityId, TypeId, TypeKind};
use stepwright_model::{Model, Store};

/// Where AP224 departs from the other protocols. It orders the supertypes of a file differently,
/// and no check follows its references to files. Its position tolerance has datums of its own,
/// which are read by their place.
const DEPARTURES: [(&str, &str); 2] = [
    ("ap224e3", "document_file"),
    ("ap224e3", "position_tolerance"),
];

fn dictionary(name: &str, text: &str) -> &'static Dictionary {
    load(&[Source::new(name, text)], None).unwrap().dictionary()
}

fn real_schemas() -> impl Iterator<Item = (&'static str, &'static Dictionary)> {
    editions()
        .iter()
        .filter_map(|edition| match Search::from_env().load(edition) {
            Ok(schema) => Some((edition.name, dictionary(edition.name, &schema.text))),
            Err(missing) => {
                assert!(std::env::var_os("CI").is_none(), "{missing}");
                println!("skipped: {missing}");
                None
            }
        })
}

/// An entity's parameters in a simple instance, each as `entity.attribute`, with its type.
fn parameters(dictionary: &Dictionary, entity: EntityId) -> Vec<(String, TypeId)> {
    let lineage = dictionary.lineage(&[entity]).into_iter();
    (lineage.flat_map(|holder| dictionary.stored_attributes(holder)))
        .map(|id| {
            let attribute = dictionary.attribute(id);
            let holder = dictionary.entity(attribute.entity).name;
            (
                format!("{holder}.{}", dictionary.attribute_name(id)),
                attribute.ty,
            )
        })
        .collect()
}

/// Whether our accessors can read what Part 21 writes for the real type.
fn reads(ours: TypeId, real: &Dictionary, theirs: TypeId) -> bool {
    use TypeKind as T;
    match (DICTIONARY.underlying(ours), real.underlying(theirs)) {
        (T::Aggregate(ours), T::Aggregate(theirs)) => reads(ours.element, real, theirs.element),
        (T::Enumeration(ours), T::Enumeration(theirs)) => theirs.iter().all(|&item| {
            DICTIONARY
                .find_symbol(real.symbol(item))
                .is_some_and(|item| ours.contains(&item))
        }),
        (T::Entity(ours), &T::Entity(theirs)) => (real.lineage(&[theirs]).iter())
            .any(|&ancestor| real.entity(ancestor).name == DICTIONARY.entity(*ours).name),
        // A SELECT is cut down to the members that the checks read.
        (_, T::Select(_))
        | (T::Generic, _)
        | (T::GenericEntity | T::Select(_), T::Entity(_))
        | (T::Real | T::Number, T::Real | T::Number | T::Integer)
        | (T::Integer, T::Integer)
        | (T::Logical, T::Logical | T::Boolean)
        | (T::Boolean, T::Boolean)
        | (T::String(_), T::String(_))
        | (T::Binary(_), T::Binary(_)) => true,
        _ => false,
    }
}

#[test]
fn each_shared_entity_has_the_parameters_of_the_real_one() {
    let mut differences = Vec::new();
    let mut unmatched: Vec<_> = DICTIONARY
        .entities
        .iter()
        .map(|entity| entity.name)
        .collect();
    let mut count = 0;
    for (edition, real) in real_schemas() {
        count += 1;
        unmatched.retain(|name| real.find_entity(name).is_none());
        for (entity, id) in DICTIONARY.entities.iter().zip((0..).map(EntityId)) {
            let Some(same) = real.find_entity(entity.name) else {
                continue;
            };
            let (ours, theirs) = (parameters(&DICTIONARY, id), parameters(real, same));
            let own = |name: &str| name.split('.').next() == Some(entity.name);
            // An attribute of a supertype that we leave out is declared in the entity itself.
            let names = |parameters: &[(String, TypeId)]| -> Vec<_> {
                let names = parameters
                    .iter()
                    .filter_map(|(name, _)| name.split_once('.'));
                names.map(|(_, attribute)| attribute.to_owned()).collect()
            };
            if DEPARTURES.contains(&(edition, entity.name)) {
                assert_ne!(names(&ours), names(&theirs));
                continue;
            }
            if !names(&theirs).starts_with(&names(&ours)) {
                differences.push(format!(
                    "{edition} {}: {:?} / {:?}",
                    entity.name,
                    names(&ours),
                    names(&theirs)
                ));
                continue;
            }
            if theirs.len() > ours.len() {
                differences.push(format!("{edition} {}: longer", entity.name));
            }
            for ((name, ours), (_, theirs)) in ours.iter().zip(&theirs) {
                if own(name) && !reads(*ours, real, *theirs) {
                    differences.push(format!(
                        "{edition} {name}: {} / {}",
                        DICTIONARY.describe(*ours),
                        real.describe(*theirs)
                    ));
                }
            }
        }
    }
    assert!(
        differences.is_empty(),
        "{}\n{unmatched:?}",
        differences.join("\n")
    );
    if count == editions().len() {
        assert_eq!(unmatched, [""; 0], "no edition has these entities");
    }
}

#[test]
fn a_subtype_that_only_the_edition_knows_counts_as_its_ancestors() {
    let edition = dictionary(
        "later.exp",
        "SCHEMA later;
         ENTITY tagged; tag : INTEGER; END_ENTITY;
         ENTITY representation_item; name : STRING; END_ENTITY;
         ENTITY geometric_representation_item SUBTYPE OF (representation_item); END_ENTITY;
         ENTITY point SUBTYPE OF (geometric_representation_item); END_ENTITY;
         ENTITY survey_point SUBTYPE OF (tagged, point); height : REAL; END_ENTITY;
         END_SCHEMA;",
    );
    let store = Store::read(
        "ISO-10303-21; HEADER; FILE_DESCRIPTION((''),'2;1'); FILE_NAME('','',(''),(''),'','','');
         FILE_SCHEMA(('LATER')); ENDSEC; DATA;
         #1=SURVEY_POINT(7,'summit',812.);
         #2=(GEOMETRIC_REPRESENTATION_ITEM()MYSTERY(1,2)REPRESENTATION_ITEM('part of it'));
         #3=REPRESENTATION_ITEM('one more',4);
         ENDSEC; END-ISO-10303-21;",
    )
    .unwrap();
    let names = |model: &Model| -> Vec<_> {
        let items = model.all::<RepresentationItem>();
        items
            .map(|item| item.name().map(|name| name.to_string()).ok())
            .collect()
    };
    let known = |name: &str| Some(name.to_owned());

    let with_edition = Model::bind_with(&store, &DICTIONARY, Some(edition));
    assert_eq!(
        names(&with_edition),
        [known("summit"), known("part of it"), None]
    );
    assert_eq!(with_edition.all::<Point>().len(), 1);

    let alone = Model::bind_with(&store, &DICTIONARY, None);
    assert_eq!(names(&alone), [known("part of it"), known("one more")]);
    assert_eq!(alone.all::<GeometricRepresentationItem>().len(), 1);
}
