//! Features, tied to their faces and edges.

use stepwright_checks::Protocol;
use stepwright_common::owned::{
    self as step, ItemIdentifiedRepresentationUsageSelect as Identified,
};
use stepwright_model::{Logical, Record, Value};

use super::{Dialect, Item, Writer};

impl Writer<'_, '_> {
    /// Notes a usage that the file has already.
    pub fn know_usage(&mut self, representation: u64, item: u64) {
        self.usages.insert((representation, item));
    }

    /// The feature that stands for some items: their datum feature, if they have one.
    pub(super) fn feature(&mut self, items: &[Item]) -> u64 {
        match self.features.get(&(items.to_vec(), true)) {
            Some(&feature) => feature,
            None => self.plain_feature(items),
        }
    }

    /// A feature that is no datum feature, for relationships that those may not have.
    pub(super) fn plain_feature(&mut self, items: &[Item]) -> u64 {
        if let Some(&feature) = self.features.get(&(items.to_vec(), false)) {
            return feature;
        }
        let feature = if items.len() > 1 && self.dialect != Dialect::Ap224 {
            let (name, of_shape) = ("multiple elements".to_owned(), self.site.shape);
            let group = self.add(step::CompositeShapeAspect {
                name,
                description: Some(String::new()),
                of_shape,
                product_definitional: Logical::True,
            });
            for &item in items {
                let member = self.feature(&[item]);
                self.relate("", group, member);
            }
            group
        } else {
            self.new_feature(items)
        };
        self.features.insert((items.to_vec(), false), feature);
        feature
    }

    /// A feature that nothing else uses.
    pub(super) fn new_feature(&mut self, items: &[Item]) -> u64 {
        let of_shape = self.site.shape;
        let feature = self.add(step::ShapeAspect {
            name: String::new(),
            description: Some(String::new()),
            of_shape,
            product_definitional: Logical::True,
        });
        self.attach(feature, items);
        feature
    }

    pub(super) fn relate(
        &mut self,
        name: &str,
        relating_shape_aspect: u64,
        related_shape_aspect: u64,
    ) -> u64 {
        self.add(step::ShapeAspectRelationship {
            name: name.into(),
            description: Some(String::new()),
            relating_shape_aspect,
            related_shape_aspect,
        })
    }

    pub(super) fn attach(&mut self, feature: u64, items: &[Item]) {
        if self.dialect != Dialect::Ap242 {
            if let Some(shape) = self.shape_of(items) {
                self.represent(feature, &[shape]);
            }
            return;
        }
        let is_first_edition = Protocol::of(self.document.header()) == Protocol::Ap242(Some(1));
        for (position, item) in items.iter().enumerate() {
            // Edition 1 allows a feature one geometric usage, and any number of plain ones.
            if is_first_edition && position > 0 {
                self.add(step::ItemIdentifiedRepresentationUsage {
                    name: String::new(),
                    description: Some(String::new()),
                    definition: feature,
                    used_representation: item.representation,
                    identified_item: Identified::Instance(item.id),
                });
                continue;
            }
            let mut used_representation = item.representation;
            let keys = [
                (item.representation, item.id),
                (item.representation, feature),
            ];
            // AP242 allows an item and a feature one usage each in a representation.
            if keys.iter().any(|key| self.usages.contains(key)) {
                used_representation = self.shape_of(&[*item]).unwrap_or(used_representation);
            } else {
                self.usages.extend(keys);
            }
            self.add(step::GeometricItemSpecificUsage {
                name: String::new(),
                description: Some(String::new()),
                definition: feature,
                used_representation,
                identified_item: Identified::Instance(item.id),
            });
        }
    }

    /// A representation that holds just these items, if there are any.
    pub(super) fn shape_of(&mut self, items: &[Item]) -> Option<u64> {
        let (ids, context_of_items) = (items.iter().map(|item| item.id), self.site.context);
        items.first()?;
        Some(
            if self.dialect == Dialect::Ap224 && items.iter().all(|item| item.is_face) {
                self.add(Record::simple(
                    "face_shape_representation",
                    [
                        "".into(),
                        Value::references(ids),
                        Value::Reference(context_of_items),
                    ],
                ))
            } else {
                self.add(step::ShapeRepresentation {
                    name: String::new(),
                    items: ids.collect(),
                    context_of_items,
                })
            },
        )
    }

    /// Gives a shape aspect one property, with these shape representations.
    pub fn represent(&mut self, aspect: u64, representations: &[u64]) -> u64 {
        let definition = self.add(step::PropertyDefinition {
            name: String::new(),
            description: Some(String::new()),
            definition: aspect,
        });
        for &used_representation in representations {
            self.add(step::ShapeDefinitionRepresentation {
                definition,
                used_representation,
            });
        }
        definition
    }
}
