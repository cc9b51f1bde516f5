//! Quick proofs that two rules of ISO 10303-42 hold. Where one fails, the schema's code decides.

use stepwright_model::Index;
use stepwright_model::schema::{AttributeId, Dictionary};

use super::find_attribute;
use crate::eval::reach::Through;
use crate::eval::{Cx, Site, Tag, Value};

/// Rounding cannot make two directions parallel if the sine of their angle is greater.
const LEAST_SINE: f64 = 1e-6;

/// The attributes that the proofs read.
pub(in crate::eval) struct Vocabulary {
    axis: AttributeId,
    ref_direction: AttributeId,
    dim: AttributeId,
    direction_ratios: AttributeId,
    coordinates: AttributeId,
    context_dimension: AttributeId,
}

impl Vocabulary {
    fn new(dictionary: &Dictionary) -> Option<Self> {
        let find = |entity, name| find_attribute(dictionary, entity, name);
        Some(Self {
            axis: find("axis2_placement_3d", "axis")?,
            ref_direction: find("axis2_placement_3d", "ref_direction")?,
            dim: find("geometric_representation_item", "dim")?,
            direction_ratios: find("direction", "direction_ratios")?,
            coordinates: find("cartesian_point", "coordinates")?,
            context_dimension: find(
                "geometric_representation_context",
                "coordinate_space_dimension",
            )?,
        })
    }
}

impl Cx<'_> {
    fn vocabulary(&self) -> Option<&Vocabulary> {
        self.shared
            .vocabulary
            .get_or_init(|| Vocabulary::new(self.dictionary))
            .as_ref()
    }

    /// Proves that a placement lacks its axis or its reference direction, or that they are
    /// three-dimensional and far from parallel.
    pub(super) fn axes_differ(&self, placement: Value) -> Option<()> {
        let names = self.vocabulary()?;
        let [axis, reference] =
            [names.axis, names.ref_direction].map(|id| self.attribute(placement, id));
        if !axis.exists() || !reference.exists() {
            return Some(());
        }
        let (a, b) = (
            self.ratios(axis.as_instance()?, names)?,
            self.ratios(reference.as_instance()?, names)?,
        );
        let cross =
            [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3]);
        let [a, b, cross] = [a, b, cross].map(|v| v.iter().map(|ratio| ratio * ratio).sum::<f64>());
        let is_moderate = |square: f64| (1e-100..1e100).contains(&square);
        (is_moderate(a) && is_moderate(b) && cross > LEAST_SINE * LEAST_SINE * a * b).then_some(())
    }

    /// The ratios of a sound direction in three dimensions.
    fn ratios(&self, direction: Index, names: &Vocabulary) -> Option<[f64; 3]> {
        let mut is_spatial = |own| self.attribute(own, names.dim).as_integer() == Some(3);
        if self.is_faulty(direction) || !self.decide(Site::of_native(0), direction, &mut is_spatial)
        {
            return None;
        }
        let ratios = self.attribute(Value::instance(direction), names.direction_ratios);
        if !ratios.is(Tag::StoredElements) {
            return None;
        }
        self.observe_elements(ratios.param());
        let &[x, y, z] = self.store.list(ratios.param()) else {
            return None;
        };
        Some([x.as_real()?, y.as_real()?, z.as_real()?])
    }

    /// Proves `check_geometric_dimension`: where all contexts have one dimension, all points and
    /// directions have it; where they differ, each is in some context, and has the dimension of all
    /// that it is in.
    pub(super) fn dimensions_agree(
        &self,
        points: Value,
        directions: Value,
        contexts: Value,
    ) -> Option<()> {
        let (names, context_of_items) = (self.vocabulary()?, self.shared.reach.context_of_items?);
        let is_extent = |all: &Value| all.is(Tag::Extent) || (all.is_aggregate() && all.len() == 0);
        if ![points, directions, contexts].iter().all(is_extent) {
            return None;
        }
        let dimension = |context| {
            self.attribute(context, names.context_dimension)
                .as_integer()
        };
        let dimensions: Vec<_> = self.each(contexts).map(dimension).collect::<Option<_>>()?;
        let first = *dimensions
            .first()
            .filter(|_| dimensions.iter().all(|own| (1..=3).contains(own)))?;
        let is_common = dimensions.iter().all(|&own| own == first);
        for (kind, (items, numbers)) in (0..).zip([
            (points, names.coordinates),
            (directions, names.direction_ratios),
        ]) {
            let mut differs = |item: Value| {
                let own = self.hiindex(self.attribute(item, numbers)).as_integer();
                if is_common {
                    return own != Some(first);
                }
                let Some(set) = self.set_of(item.index(), Through::AllItems) else {
                    return true;
                };
                let all = self.representations(set);
                all.len() == 0
                    || self.each(all).any(|it| {
                        own.is_none() || dimension(self.attribute(it, context_of_items)) != own
                    })
            };
            // One attribute is read sooner than a precedent is found.
            let count = self.count(items, 1, &mut |item: Value| match is_common {
                true => differs(item),
                false => self.decide(Site::of_native(1 + kind), item.index(), &mut differs),
            });
            (count.as_integer() == Some(0)).then_some(())?;
        }
        Some(())
    }
}
