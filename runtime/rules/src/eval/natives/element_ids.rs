//! The rule `unique_gdt_element_id_constraint` of AP242 up to edition 3, which as written looks
//! at every identified element of the file once for each shape.

use rustc_hash::{FxHashMap, FxHashSet};

use super::find_attribute;
use crate::eval::{Cx, Value};

impl Cx<'_> {
    /// Whether, within each shape, the aspects and their sizes and relationships differ in id.
    pub(super) fn element_ids_differ(&self) -> Option<Value> {
        let dictionary = self.dictionary;
        let aspect = dictionary.find_entity("shape_aspect")?;
        let of_shape = find_attribute(dictionary, "shape_aspect", "of_shape")?;
        let mut owners = FxHashMap::default();
        for shape in self.each(self.extent(dictionary.find_entity("product_definition_shape")?)) {
            for member in self.each(self.used_in(shape, aspect, of_shape)) {
                // A broken aspect may name several shapes.
                if owners.insert(member.index(), shape).is_some() {
                    return None;
                }
            }
        }
        let (mut seen, mut offenders) = (FxHashSet::default(), Vec::new());
        for (entity, link) in [
            ("shape_aspect", None),
            ("dimensional_size", Some("applies_to")),
            ("shape_aspect_relationship", Some("relating_shape_aspect")),
        ] {
            let id = find_attribute(dictionary, entity, "id")?;
            let link = match link {
                Some(name) => Some(find_attribute(dictionary, entity, name)?),
                None => None,
            };
            for element in self.each(self.extent(dictionary.find_entity(entity)?)) {
                let id = self.attribute(element, id);
                if !id.exists() {
                    continue;
                }
                let member = link.map_or(element, |link| self.attribute(element, link));
                if let Some(&shape) = member.as_instance().and_then(|it| owners.get(&it))
                    && !seen.insert((shape.index(), self.string(id)?.to_string()))
                {
                    offenders.push(shape);
                }
            }
        }
        if self.is_tainted() {
            return None;
        }
        if self.seeks_offenders() {
            self.note_offenders(&offenders);
        }
        Some(Value::truth(offenders.is_empty()))
    }
}
