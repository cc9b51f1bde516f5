//! Datums, their targets, and the references that tolerances make to them.

use stepwright_checks::pmi::Compartment;
use stepwright_common::{LimitCondition, owned as step};
use stepwright_geometry::DVec3;
use stepwright_model::{Logical, Record, Value};
use stepwright_slices::Order;

use super::{Dialect, Item, Measure, Writer};

/// One datum box of a feature control frame.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Reference {
    /// One label, or those of a common datum.
    pub labels: Vec<String>,
    /// By their names in AP242, in order.
    pub modifiers: Vec<String>,
}

impl From<&Compartment> for Reference {
    fn from(compartment: &Compartment) -> Self {
        let own = compartment.datums.iter().flat_map(|datum| &datum.modifiers);
        let mut modifiers: Vec<_> = compartment
            .modifiers
            .iter()
            .chain(own)
            .map(|modifier| modifier.name.clone())
            .collect();
        modifiers.order();
        modifiers.dedup();
        Self {
            labels: compartment
                .datums
                .iter()
                .map(|datum| datum.label.clone())
                .collect(),
            modifiers,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Target {
    /// Its number within its datum.
    pub number: String,
    /// `point`, `line`, `rectangle`, `circle` or `area`.
    pub shape: &'static str,
    /// Its origin, axis and reference direction, unless its geometry gives it its shape.
    pub placement: Option<[DVec3; 3]>,
    /// Each with its imposed name, such as `target length`.
    pub sizes: Vec<(&'static str, Measure)>,
    pub items: Vec<Item>,
}

/// The material condition that a modifier of AP242 is in the earlier protocols.
pub(super) fn limit_condition(modifier: &str) -> Option<LimitCondition> {
    match modifier {
        "maximum_material_requirement" => Some(LimitCondition::MaximumMaterialCondition),
        "least_material_requirement" => Some(LimitCondition::LeastMaterialCondition),
        "regardless_of_feature_size" => Some(LimitCondition::RegardlessOfFeatureSize),
        _ => None,
    }
}

impl Writer<'_, '_> {
    /// Notes a datum that the file has already.
    pub fn know_datum(&mut self, label: &str, id: u64, items: Vec<Item>) {
        self.datums.entry(label.to_owned()).or_insert((id, items));
    }

    /// Notes a datum system that the file has already.
    pub fn know_system(&mut self, id: u64, name: &str, references: Option<Vec<Reference>>) {
        self.system_names.insert(name.to_owned());
        self.systems
            .extend(references.map(|references| (references, id)));
    }

    /// What establishes a datum, if there is one with this label.
    pub fn datum_items(&self, label: &str) -> Option<&[Item]> {
        Some(&self.datums.get(label)?.1)
    }

    /// A datum, with its feature if it has items. Without, it needs a target.
    pub fn datum(&mut self, label: &str, items: &[Item]) -> u64 {
        let (of_shape, identification) = (self.site.shape, label.to_owned());
        let datum = self.add(step::Datum {
            name: String::new(),
            description: Some(String::new()),
            of_shape,
            product_definitional: Logical::False,
            identification,
        });
        if !items.is_empty() {
            self.establish(datum, items);
        }
        self.know_datum(label, datum, items.to_vec());
        datum
    }

    /// Gives a datum a feature.
    pub fn establish(&mut self, datum: u64, items: &[Item]) {
        let of_shape = self.site.shape;
        let feature = self.add(step::DatumFeature {
            name: String::new(),
            description: Some(String::new()),
            of_shape,
            product_definitional: Logical::True,
        });
        self.attach(feature, items);
        self.relate("", feature, datum);
        self.features
            .entry((items.to_vec(), true))
            .or_insert(feature);
    }

    /// None if there is no such datum.
    pub fn target(&mut self, label: &str, target: &Target) -> Option<u64> {
        let (datum, items) = self.datums.get_mut(label)?;
        let datum = *datum;
        items.extend(
            target
                .items
                .iter()
                .filter(|item| !items.contains(item))
                .collect::<Vec<_>>(),
        );
        let target_id = match self.dialect {
            Dialect::Ap242 => target.number.clone(),
            _ => format!("{label}{}", target.number),
        };
        let (name, description) = (String::new(), Some(target.shape.to_owned()));
        let (of_shape, product_definitional) = (self.site.shape, Logical::True);
        let Some(placement) = target.placement else {
            let id = self.add(step::DatumTarget {
                name,
                description,
                of_shape,
                product_definitional,
                target_id,
            });
            self.attach(id, &target.items);
            self.relate("", id, datum);
            return Some(id);
        };
        let id = self.add(step::PlacedDatumTargetFeature {
            name,
            description,
            of_shape,
            product_definitional,
            target_id,
        });
        let mut items = vec![self.placement("orientation", placement)];
        items.extend(
            target
                .sizes
                .iter()
                .map(|&(name, size)| self.measure_item(name, size, None)),
        );
        let context_of_items = self.site.context;
        let parameters = self.add(step::ShapeRepresentationWithParameters {
            name: String::new(),
            items,
            context_of_items,
        });
        let mut representations = vec![parameters];
        match self.dialect {
            Dialect::Ap242 => self.attach(id, &target.items),
            _ => representations.extend(self.shape_of(&target.items)),
        }
        self.represent(id, &representations);
        self.relate("", id, datum);
        Some(id)
    }

    /// What `datum_system` of a tolerance holds. Every label is known.
    pub(super) fn datum_system(&mut self, references: &[Reference]) -> Vec<u64> {
        if self.dialect != Dialect::Ap242 {
            return references
                .iter()
                .zip(1..)
                .map(|(reference, precedence)| self.numbered_reference(reference, precedence))
                .collect();
        }
        if let Some(&system) = self.systems.get(references) {
            return vec![system];
        }
        let constituents = references
            .iter()
            .map(|reference| self.compartment(reference))
            .collect();
        let mut name = references
            .iter()
            .map(|reference| reference.labels.join("-"))
            .collect::<Vec<_>>()
            .join("|");
        while !self.system_names.insert(name.clone()) {
            name.push('+');
        }
        let of_shape = self.site.shape;
        let system = self.add(step::DatumSystem {
            name,
            description: None,
            of_shape,
            product_definitional: Logical::False,
            constituents,
        });
        self.systems.insert(references.to_vec(), system);
        vec![system]
    }

    fn compartment(&mut self, reference: &Reference) -> u64 {
        let (of_shape, product_definitional) = (self.site.shape, Logical::False);
        let datums: Vec<u64> = reference
            .labels
            .iter()
            .map(|label| self.datums[label].0)
            .collect();
        let base = match datums[..] {
            [datum] => Value::Reference(datum),
            _ => {
                let element = |datum| step::DatumReferenceElement {
                    name: String::new(),
                    description: None,
                    of_shape,
                    product_definitional,
                    base: step::DatumOrCommonDatum::Instance(datum),
                    modifiers: None,
                };
                Value::typed(
                    "common_datum_list",
                    Value::references(datums.into_iter().map(|datum| self.add(element(datum)))),
                )
            }
        };
        let modifiers = reference
            .modifiers
            .iter()
            .map(|name| Value::typed("simple_datum_reference_modifier", Value::enumeration(name)));
        let modifiers = (!reference.modifiers.is_empty()).then(|| Value::list(modifiers));
        self.add(Record::simple(
            "datum_reference_compartment",
            [
                "".into(),
                Value::Unset,
                Value::Reference(of_shape),
                false.into(),
                base,
                modifiers.into(),
            ],
        ))
    }

    fn numbered_reference(&mut self, reference: &Reference, precedence: i64) -> u64 {
        let label = reference.labels.join("-");
        let referenced_datum = match self.datums.get(&label) {
            Some(&(datum, _)) => datum,
            None => self.common_datum(&label, &reference.labels),
        };
        match self.material_condition(&reference.modifiers, &format!(" of datum {label}")) {
            Some(modifier) => self.add(step::ReferencedModifiedDatum {
                precedence,
                referenced_datum,
                modifier,
            }),
            None => self.add(step::DatumReference {
                precedence,
                referenced_datum,
            }),
        }
    }

    /// Before AP242, the one modifier that there is room for.
    pub(super) fn material_condition(
        &mut self,
        modifiers: &[String],
        owner: &str,
    ) -> Option<LimitCondition> {
        let kept = modifiers
            .iter()
            .find(|name| limit_condition(name).is_some());
        for name in modifiers.iter().filter(|&name| Some(name) != kept) {
            self.lose(format!("the modifier '{}'{owner}", name.replace('_', " ")));
        }
        limit_condition(kept?)
    }

    /// Before AP242 a common datum needs features like any other, so it has those of its members.
    fn common_datum(&mut self, label: &str, members: &[String]) -> u64 {
        let members: Vec<(u64, Vec<Item>)> = members
            .iter()
            .map(|member| self.datums[member].clone())
            .collect();
        let datum = if self.dialect == Dialect::Ap224 || members.len() != 2 {
            self.datum(label, &[])
        } else {
            let (of_shape, identification) = (self.site.shape, label.to_owned());
            let datum = self.add(step::CommonDatum {
                name: String::new(),
                description: Some(String::new()),
                of_shape,
                product_definitional: Logical::False,
                identification,
            });
            members
                .iter()
                .for_each(|(member, _)| _ = self.relate("", datum, *member));
            self.know_datum(label, datum, Vec::new());
            datum
        };
        members
            .iter()
            .for_each(|(_, items)| self.establish(datum, items));
        datum
    }
}
