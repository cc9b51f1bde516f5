//! What a file states in words: standards, notes and surface texture.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common as step;
use stepwright_model::Instance;
use stepwright_slices::Order;

use super::links::Described;
use super::{Reader, by_number};
use crate::is_named;
use crate::pmi::model::{Note, Standard, SurfaceTexture};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{label, references};

impl<'m> Reader<'_, 'm> {
    pub(super) fn standards(&self) -> Vec<Standard> {
        let roles: MultiMap<_, _> = (self.model.all::<step::RoleAssociation>())
            .filter_map(|link| Some((link.item_with_role().ok()?, link.role().ok()?)))
            .collect();
        let equivalents: MultiMap<_, _> = (self.model.all::<step::DocumentProductAssociation>())
            .filter_map(|it| {
                Some((
                    it.relating_document().ok()?.instance(),
                    it.related_product().ok()?,
                ))
            })
            .collect();
        let mut seen = FxHashSet::default();
        let mut standards = Vec::new();
        for reference in by_number::<step::DocumentReference>(self.model) {
            let Ok(document) = reference.assigned_document() else {
                continue;
            };
            let role = [reference.instance(), document.instance()]
                .into_iter()
                .flat_map(|holder| roles.get(holder))
                .flat_map(|role| [label(role.description()), label(role.name())])
                .find(|role| role.to_lowercase().ends_with("standard"));
            let items = references(reference.instance(), "items");
            if role.is_none()
                && !items
                    .iter()
                    .any(|it| it.is::<step::ProductDefinitionContext>())
            {
                continue;
            }
            // AP242 leaves the document blank and names the standard in its equivalent product.
            let products = equivalents.get(document.instance()).iter();
            let names = products.map(|product| label(product.attribute::<&str>("id")));
            let mut names = [label(document.id())].into_iter().chain(names);
            if let Some(name) = names.find(|name| !name.is_empty())
                && seen.insert(name)
            {
                standards.push(Standard {
                    instance: reference.instance().id(),
                    name: name.to_owned(),
                    role: role.map(str::to_lowercase),
                });
            }
        }
        standards
    }

    pub(super) fn notes(&self) -> Vec<Note> {
        // Before the practice named it, semantic text was a property that an annotation shows.
        let shown: FxHashSet<_> = (self.model.all::<step::DraughtingModelItemAssociation>())
            .filter_map(|link| link.definition().ok())
            .collect();
        let mut notes = Vec::new();
        for described in &self.links.properties {
            let is_note = self
                .links
                .is_called(described, |name| is_named(name, "semantic text"))
                || described.property != described.subject && shown.contains(&described.property);
            if is_note && !self.is_texture(described) {
                let items = described.items();
                let texts = items
                    .iter()
                    .filter_map(|it| it.cast::<step::DescriptiveRepresentationItem>());
                let texts: Vec<_> = texts.map(|text| label(text.description())).collect();
                notes.push(Note {
                    instance: described.property.id(),
                    text: texts.join("\n"),
                    feature: self.feature(described.subject),
                    annotations: Vec::new(),
                });
            }
        }
        notes.order_by_key(|note| note.instance);
        notes
    }

    fn is_texture(&self, described: &Described<'m>) -> bool {
        let is_texture = |name: &str| {
            let names = [
                "surface texture",
                "surface texture parameter",
                "surface condition",
            ];
            names.iter().any(|known| is_named(name, known))
        };
        described
            .representation
            .is::<step::SurfaceTextureRepresentation>()
            || self.links.is_called(described, is_texture)
            || is_texture(label(described.representation.name()))
    }

    pub(super) fn surface_textures(&self) -> Vec<SurfaceTexture> {
        let all = self
            .links
            .properties
            .iter()
            .filter(|it| self.is_texture(it));
        let (mut textures, mut general): (Vec<_>, Vec<_>) = all
            .map(|described| self.surface_texture(described))
            .partition(|texture| !texture.values.is_empty());
        // AP242 states the material removal in a property of its own, beside the parameters.
        let first_on: FxHashMap<_, _> = (textures.iter().enumerate().rev())
            .map(|(position, texture)| (texture.feature.instance, position))
            .collect();
        general.retain_mut(
            |statement| match first_on.get(&statement.feature.instance) {
                Some(&position) => {
                    textures[position]
                        .attributes
                        .append(&mut statement.attributes);
                    false
                }
                None => true,
            },
        );
        textures.append(&mut general);
        for texture in &mut textures {
            texture.text = texture.render();
        }
        textures.order_by_key(|texture| texture.instance);
        textures
    }

    fn surface_texture(&self, described: &Described<'m>) -> SurfaceTexture {
        let mut texture = SurfaceTexture {
            instance: described.property.id(),
            text: String::new(),
            method: None,
            values: Vec::new(),
            attributes: Vec::new(),
            feature: self.feature(described.subject),
            annotations: Vec::new(),
        };
        let opened = |item: Instance<'m>| match references(item, "item_element") {
            limits if limits.is_empty() => vec![item],
            limits => limits,
        };
        for item in described.items().into_iter().flat_map(opened) {
            let name = item
                .cast::<step::RepresentationItem>()
                .map_or("", |it| label(it.name()));
            if let Some(measure) = item.cast::<step::MeasureWithUnit>() {
                let value = self.measure(described.property, measure);
                texture
                    .values
                    .extend(value.map(|value| (name.to_owned(), value)));
            } else if let Some(text) = item.cast::<step::DescriptiveRepresentationItem>() {
                let text = label(text.description()).to_owned();
                match is_named(name, "measuring method") {
                    true => texture.method = Some(text),
                    false => texture.attributes.push((name.to_owned(), text)),
                }
            } else {
                self.not_understood(item, "it is a parameter of a surface texture");
            }
        }
        texture
    }
}
