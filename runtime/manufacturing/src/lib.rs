//! Machining features: recognised on the exact boundary of a solid, written as AP224 with the
//! part's tolerances, and read back from it.
//!
//! ```no_run
//! use stepwright_product::Context;
//! use stepwright_manufacturing::{Shape, ap224, features};
//! use stepwright_model::{Model, Store};
//!
//! let store = Store::open("bracket.stp")?;
//! let model = Model::bind_with(&store, &stepwright_common::DICTIONARY, None);
//! let cx = Context::new(&model);
//!
//! for feature in features(&cx).features {
//!     if let Shape::RoundHole(hole) = feature.shape {
//!         println!("⌀{} on faces {:?}", hole.diameter, feature.faces);
//!     }
//! }
//! ap224::export(&cx, &ap224::Options::default())?.document.save("planning.stp")?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod ap224;
mod feature;
mod recognise;
mod requirements;
mod setups;

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_product::{Context, PartId, PlacedItem};
use stepwright_slices::parallel;

pub use feature::{
    Bottom, Chamfer, Feature, Features, Fillet, Form, Groove, Hole, OuterRound, Placement,
    PlanarFace, Pocket, Profile, Requirement, Setup, Shape, Size, Slot, SlotEnd, Source, Step,
    Unchecked, Walls,
};
pub use recognise::recognise;

/// The features that an AP224 file stores, or else those that [`recognise_all`] finds.
pub fn features(cx: &Context<'_>) -> Features {
    ap224::read(cx).unwrap_or_else(|| recognise_all(cx))
}

/// Recognises the features of each solid of a file, once however often it is placed.
pub fn recognise_all(cx: &Context<'_>) -> Features {
    let mut all = Features::default();
    let items = shape_items(cx, cx.assembly().ids(), &mut all.unchecked);
    let recognised = parallel::map(&items, |item| of_item(cx, item));
    recognised
        .into_iter()
        .for_each(|features| all.append(features));
    requirements::attach(cx, &mut all.features);
    all
}

/// The distinct items that have faces, and so could have features.
fn shape_items<'m>(
    cx: &Context<'m>,
    parts: impl Iterator<Item = PartId>,
    unchecked: &mut Vec<Unchecked>,
) -> Vec<PlacedItem<'m>> {
    let mut seen = FxHashSet::default();
    let mut items = Vec::new();
    for id in parts {
        let part = &cx.assembly()[id];
        let instance = part.instance().id();
        match cx.items(id) {
            Ok(own) if part.external.is_some() && !own.iter().any(has_faces) => {
                unchecked.push(Unchecked {
                    instance,
                    reason: format!("the shape of '{}' is in another file", part.name),
                });
            }
            Ok(mut own) => {
                // Beside an exact solid, a tessellated one is a second rendering of it.
                if own.iter().any(|item| item.item.is::<step::SolidModel>()) {
                    own.retain(|item| !item.item.is::<step::TessellatedSolid>());
                }
                own.retain(|item| has_faces(item) && seen.insert(item.item.id()));
                items.append(&mut own);
            }
            Err(reason) => unchecked.push(Unchecked {
                instance,
                reason: reason.to_string(),
            }),
        }
    }
    items
}

fn has_faces(item: &PlacedItem<'_>) -> bool {
    let item = item.item;
    item.is::<step::SolidModel>()
        || item.is::<step::ShellBasedSurfaceModel>()
        || item.is::<step::TessellatedSolid>()
}

fn of_item(cx: &Context<'_>, item: &PlacedItem<'_>) -> Features {
    let reason = match item
        .item
        .is::<step::SolidModel>()
        .then(|| cx.shapes().solid(item.item, item.scale))
    {
        Some(Ok(solid)) => return recognise(&solid),
        Some(Err(error)) => error.to_string(),
        None => format!("{} is not an exact solid", item.item),
    };
    Features {
        unchecked: vec![Unchecked {
            instance: item.item.id(),
            reason,
        }],
        ..Features::default()
    }
}

impl Features {
    fn append(&mut self, mut other: Self) {
        let (features, setups) = (self.features.len(), self.setups.len());
        other
            .features
            .iter_mut()
            .flat_map(|feature| &mut feature.setup)
            .for_each(|setup| *setup += setups);
        other
            .setups
            .iter_mut()
            .flat_map(|setup| &mut setup.features)
            .for_each(|feature| *feature += features);
        self.features.append(&mut other.features);
        self.setups.append(&mut other.setups);
        self.unassigned_faces.append(&mut other.unassigned_faces);
        self.unchecked.append(&mut other.unchecked);
    }
}
