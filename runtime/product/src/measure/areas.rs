//! The areas of faces that have been measured, for the checks that ask for them again. In a large
//! model the faces themselves are gone by then.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;
use stepwright_common::{ManifoldSolidBrep, SolidModel};
use stepwright_geometry::defects::Purpose;
use stepwright_model::Instance;

use super::read;
use crate::shape::{Scale, Shape};
use crate::{Context, defects};

/// The `#` number and the area of each face of an item.
pub type FaceAreas = Arc<[(u64, f64)]>;

/// A `#` number, and the units that it was read in.
type Key = (u64, [u64; 2]);

fn key(id: u64, scale: Scale) -> Key {
    (id, [scale.length, scale.angle].map(f64::to_bits))
}

#[derive(Default)]
pub(crate) struct Areas(Mutex<Known>);

#[derive(Default)]
struct Known {
    of_solids: FxHashMap<Key, FaceAreas>,
    of_faces: FxHashMap<Key, f64>,
}

impl Areas {
    fn known(&self) -> MutexGuard<'_, Known> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Keeps the areas of an item, if it is a solid whose every face has one.
pub(super) fn keep(
    cx: &Context<'_>,
    item: Instance<'_>,
    scale: Scale,
    shape: &Shape,
) -> Option<FaceAreas> {
    let faces = shape
        .solids
        .first()
        .filter(|_| item.is::<SolidModel>())?
        .faces();
    let areas = faces.map(|face| Some((face.tag, face.area().ok()?.size)));
    let areas: FaceAreas = areas.collect::<Option<_>>()?;
    let mut known = cx.areas.known();
    // The faces of a replica have the numbers of the original's, and may be scaled.
    if cx.is_large() && item.is::<ManifoldSolidBrep>() {
        known
            .of_faces
            .extend(areas.iter().map(|&(id, area)| (key(id, scale), area)));
    }
    known.of_solids.insert(key(item.id(), scale), areas.clone());
    Some(areas)
}

/// The areas of a solid, or of a face of one that was measured. Any other item must be read.
pub fn face_areas<'m>(cx: &Context<'m>, item: Instance<'m>, scale: Scale) -> Option<FaceAreas> {
    let own = key(item.id(), scale);
    if !item.is::<SolidModel>() {
        return Some(Arc::new([(
            item.id(),
            *cx.areas.known().of_faces.get(&own)?,
        )]));
    }
    if let Some(areas) = cx.areas.known().of_solids.get(&own) {
        return Some(areas.clone());
    }
    let shape = read(cx, item, scale).ok()?;
    // The shape stage then need not read it again.
    let holder = cx.representation_of(item);
    if let Some(holder) = holder.filter(|&it| cx.scale(it) == Ok(scale)) {
        defects::inspect_read(cx, (item, holder), &shape, Purpose::Figures);
    }
    keep(cx, item, scale, &shape)
}
