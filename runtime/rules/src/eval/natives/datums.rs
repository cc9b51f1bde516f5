//! The rule `unique_datum_system`, which as written compares every pair of datum systems.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};
use stepwright_model::Index;
use stepwright_model::schema::{AggregateKind, AttributeId, Source};

use super::find_attribute;
use crate::eval::{Cx, Value};

/// From a system's constituents to the letter of a datum within a common datum.
const DEPTH: u32 = 6;

/// The hashes of instances, by the depth to which they go.
type Hashes = FxHashMap<(Index, u32), u64>;

impl Cx<'_> {
    /// Whether no two datum systems have equal constituents: in the file, as editions 1 and 2 of
    /// AP242 demand, or within each shape, as later ones do.
    pub(super) fn datum_systems_differ(&self, within_shapes: bool) -> Option<Value> {
        let dictionary = self.dictionary;
        let system = dictionary.find_entity("datum_system")?;
        let constituents = find_attribute(dictionary, "datum_system", "constituents")?;
        let mut groups = vec![self.each(self.extent(system)).collect::<Vec<_>>()];
        if within_shapes {
            let of_shape = find_attribute(dictionary, "shape_aspect", "of_shape")?;
            let shapes = self.extent(dictionary.find_entity("product_definition_shape")?);
            let systems = |shape| self.each(self.used_in(shape, system, of_shape)).collect();
            groups = self.each(shapes).map(systems).collect();
        }
        let mut hashes = Hashes::default();
        let twins = groups
            .iter()
            .flat_map(|systems| self.twins(systems, constituents, &mut hashes));
        let twins: Vec<_> = twins.collect();
        if self.seeks_offenders() {
            self.note_offenders(&twins);
        } else if !twins.is_empty() && self.is_tainted() {
            return None;
        }
        Some(Value::truth(twins.is_empty()))
    }

    /// The systems whose constituents equal those of another.
    fn twins(
        &self,
        systems: &[Value],
        constituents: AttributeId,
        hashes: &mut Hashes,
    ) -> Vec<Value> {
        let mut distinct: FxHashMap<u64, Vec<Value>> = FxHashMap::default();
        let mut twins = Vec::new();
        for &system in systems.iter().filter(|_| systems.len() > 1) {
            let own = self.attribute(system, constituents);
            let candidates = distinct
                .entry(self.value_hash(own, DEPTH, hashes))
                .or_default();
            let is_equal = |other: &&Value| {
                self.equal(own, self.attribute(**other, constituents))
                    .is_true()
            };
            match candidates.iter().find(is_equal) {
                Some(&earlier) => twins.extend([earlier, system]),
                None if own.exists() => candidates.push(system),
                None => {}
            }
        }
        twins
    }

    /// A hash that two values have in common if `=` between them is TRUE.
    fn value_hash(&self, value: Value, depth: u32, hashes: &mut Hashes) -> u64 {
        // The parts are summed, since neither a set nor a complex instance fixes their order.
        let add = |sum: u64, part: u64| {
            sum.wrapping_add((part ^ part >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9))
        };
        if depth == 0 || !self.spend(1) {
            return 0;
        }
        if value.is_aggregate() {
            let is_ordered = value.kind() == AggregateKind::List;
            let parts = self.each(value).enumerate().map(|(position, element)| {
                let hash = self.value_hash(element, depth - 1, hashes);
                FxBuildHasher.hash_one((hash, is_ordered.then_some(position)))
            });
            return parts.fold(0, add);
        }
        let Some(index) = value.as_instance() else {
            return self.hash(value);
        };
        if let Some(&known) = hashes.get(&(index, depth)) {
            return known;
        }
        let layout = self.model.layout(index);
        let mut stored = layout
            .fields()
            .iter()
            .filter(|field| matches!(field.source, Source::Slot(_)));
        let of_parts = stored.try_fold(0, |sum, field| {
            let part = Some(self.field(value, field)).filter(|part| part.exists())?;
            let hash = self.value_hash(part, depth - 1, hashes);
            Some(add(sum, FxBuildHasher.hash_one((field.attribute, hash))))
        });
        // An instance with `?` in it is equal only to itself.
        let hash = of_parts
            .filter(|_| layout.is_sound())
            .unwrap_or_else(|| self.hash(value));
        hashes.insert((index, depth), hash);
        hash
    }
}
