//! Gives each feature the PMI that applies to its faces.

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_product::Context;
use stepwright_product::pmi::{self, Geometry};

use crate::feature::{Feature, Requirement};

pub(crate) fn attach(cx: &Context<'_>, features: &mut [Feature]) {
    let mut owners: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (position, feature) in features.iter().enumerate() {
        for &face in &feature.faces {
            owners.entry(face).or_default().push(position);
        }
    }
    let mut add = |kind, instance, text: &str, geometry: &mut dyn Iterator<Item = &Geometry>| {
        let owners = geometry.filter_map(|it| owners.get(&it.instance)).flatten();
        for &owner in owners.collect::<FxHashSet<_>>() {
            let text = text.to_owned();
            features[owner].tolerances.push(Requirement {
                instance,
                kind,
                text,
            });
        }
    };
    let pmi = pmi::read(cx);
    for it in pmi.datums.iter().filter(|it| !it.label.contains('-')) {
        add("datum", it.instance, &it.label, &mut it.geometry.iter());
    }
    for it in &pmi.dimensions {
        add(
            "dimension",
            it.instance,
            &it.text,
            &mut it.features.iter().flat_map(|it| &it.geometry),
        );
    }
    for it in &pmi.holes {
        add("hole", it.instance, &it.text, &mut it.geometry.iter());
    }
    for it in &pmi.threads {
        add("thread", it.instance, &it.text, &mut it.geometry.iter());
    }
    for it in &pmi.tolerances {
        add(
            "tolerance",
            it.instance,
            &it.text,
            &mut it.feature.iter().flat_map(|it| &it.geometry),
        );
    }
    for it in &pmi.surface_textures {
        add(
            "surface_texture",
            it.instance,
            &it.text,
            &mut it.feature.geometry.iter(),
        );
    }
}
