//! Surface texture, notes and the dimensioning standard.

use stepwright_common::owned as step;

use super::{Dialect, Item, Measure, Writer};

impl Writer<'_, '_> {
    /// Requires a roughness, such as `Ra`, of some faces. Returns the property.
    pub fn texture(
        &mut self,
        items: &[Item],
        method: Option<&str>,
        values: &[(&str, Measure)],
        attributes: &[(String, String)],
    ) -> u64 {
        let feature = self.feature(items);
        let mut items: Vec<u64> = (values.iter())
            .map(|(name, value)| self.measure_item(name, *value, None))
            .collect();
        items.extend(method.map(|method| self.text("measuring method", method)));
        let attributes: Vec<_> = attributes
            .iter()
            .map(|(name, text)| self.text(name, text))
            .collect();
        let (name, context_of_items) = ("surface texture".to_owned(), self.site.context);
        if self.dialect == Dialect::Ap224 {
            let representation = self.texts(&name, [items, attributes].concat());
            return self.property(&name, feature, representation);
        }
        // The rules allow no text beside the method, so the others go in a property of their own.
        if !attributes.is_empty() {
            let representation = self.texts(&name, attributes);
            self.property(&name, feature, representation);
        }
        let representation = self.add(step::SurfaceTextureRepresentation {
            name,
            items,
            context_of_items,
        });
        // The rules of each protocol impose this name on the property.
        let kind = if self.dialect == Dialect::Ap214 {
            "surface_texture"
        } else {
            "surface_condition"
        };
        self.general_property(kind, feature, representation)
    }

    /// A note on some items, or on the whole part if there are none. Returns the property.
    pub fn note(&mut self, items: &[Item], text: &str) -> u64 {
        let subject = if items.is_empty() {
            self.site.shape
        } else {
            self.feature(items)
        };
        let text = self.text("", text);
        let representation = self.texts("", vec![text]);
        self.property("semantic text", subject, representation)
    }

    /// Declares the dimensioning standard of a product definition. Returns the reference.
    pub fn standard(&mut self, name: &str, definition: u64) -> u64 {
        let kind = self.add(step::DocumentType {
            product_data_type: "standard".into(),
        });
        let assigned_document = self.add(step::Document {
            id: name.into(),
            name: name.into(),
            description: None,
            kind,
        });
        let reference = self.add(step::AppliedDocumentReference {
            assigned_document,
            source: String::new(),
            items: vec![definition],
        });
        let role = self.add(step::ObjectRole {
            name: "mandatory".into(),
            description: Some("dimensioning standard".into()),
        });
        self.add(step::RoleAssociation {
            role,
            item_with_role: reference,
        });
        reference
    }

    fn text(&mut self, name: &str, text: &str) -> u64 {
        self.add(step::DescriptiveRepresentationItem {
            name: name.into(),
            description: text.into(),
        })
    }

    fn texts(&mut self, name: &str, items: Vec<u64>) -> u64 {
        self.add(step::Representation {
            name: name.into(),
            items,
            context_of_items: self.site.context,
        })
    }

    fn property(&mut self, name: &str, subject: u64, used_representation: u64) -> u64 {
        let definition = self.add(step::PropertyDefinition {
            name: name.into(),
            description: None,
            definition: subject,
        });
        self.add(step::PropertyDefinitionRepresentation {
            definition,
            used_representation,
        });
        definition
    }

    fn general_property(&mut self, name: &str, subject: u64, representation: u64) -> u64 {
        let property = self.property(name, subject, representation);
        let general = self.add(step::GeneralProperty {
            id: String::new(),
            name: name.into(),
            description: None,
        });
        self.add(step::GeneralPropertyAssociation {
            name: String::new(),
            description: None,
            base_definition: general,
            derived_definition: property,
        });
        property
    }
}
