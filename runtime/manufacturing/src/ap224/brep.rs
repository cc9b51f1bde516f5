//! Copies geometry under its own numbers, in the entities that AP224 has.

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::{Document, Instance, Model, Param, ParamView, Record, Value};
use stepwright_slices::Order;

/// The geometry and topology of AP224, less what `basis` replaces.
pub(super) const ENTITIES: [&str; 50] = [
    "ADVANCED_FACE",
    "AXIS1_PLACEMENT",
    "AXIS2_PLACEMENT_3D",
    "BEZIER_CURVE",
    "BEZIER_SURFACE",
    "BOUNDED_CURVE",
    "BOUNDED_SURFACE",
    "BREP_WITH_VOIDS",
    "B_SPLINE_CURVE",
    "B_SPLINE_CURVE_WITH_KNOTS",
    "B_SPLINE_SURFACE",
    "B_SPLINE_SURFACE_WITH_KNOTS",
    "CARTESIAN_POINT",
    "CIRCLE",
    "CLOSED_SHELL",
    "CONICAL_SURFACE",
    "CURVE",
    "CYLINDRICAL_SURFACE",
    "DEGENERATE_TOROIDAL_SURFACE",
    "DIRECTION",
    "EDGE_CURVE",
    "EDGE_LOOP",
    "ELLIPSE",
    "FACE_BOUND",
    "FACE_OUTER_BOUND",
    "GEOMETRIC_REPRESENTATION_ITEM",
    "HYPERBOLA",
    "LINE",
    "MANIFOLD_SOLID_BREP",
    "ORIENTED_CLOSED_SHELL",
    "ORIENTED_EDGE",
    "PARABOLA",
    "PLANE",
    "POLYLINE",
    "QUASI_UNIFORM_CURVE",
    "QUASI_UNIFORM_SURFACE",
    "RATIONAL_B_SPLINE_CURVE",
    "RATIONAL_B_SPLINE_SURFACE",
    "REPRESENTATION_ITEM",
    "SOLID_MODEL",
    "SPHERICAL_SURFACE",
    "SURFACE",
    "SURFACE_OF_LINEAR_EXTRUSION",
    "SURFACE_OF_REVOLUTION",
    "TOROIDAL_SURFACE",
    "UNIFORM_CURVE",
    "UNIFORM_SURFACE",
    "VECTOR",
    "VERTEX_LOOP",
    "VERTEX_POINT",
];

/// More wrappers round one curve or surface than this are a cycle.
const MOST_WRAPPERS: usize = 16;

pub(super) struct Copier<'m> {
    model: &'m Model<'m>,
    copied: FxHashSet<u64>,
}

impl<'m> Copier<'m> {
    pub fn new(model: &'m Model<'m>) -> Self {
        Self {
            model,
            copied: FxHashSet::default(),
        }
    }

    pub fn has(&self, id: u64) -> bool {
        self.copied.contains(&id)
    }

    /// Copies an item with all that it refers to, or else nothing. Returns what stands for it.
    pub fn copy(&mut self, item: Instance<'m>, document: &mut Document<'m>) -> Result<u64, String> {
        let root = basis(item).0;
        let (mut pending, mut records) = (vec![root], Vec::new());
        let (mut verbatim, mut referred) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::from_iter([root.id()]);
        while let Some(instance) = pending.pop() {
            if self.has(instance.id()) {
                continue;
            }
            if self.is_verbatim(instance, &mut referred) {
                pending.extend(referred.drain(..).filter(|next| seen.insert(next.id())));
                verbatim.push(instance.index());
                continue;
            }
            let mut record = record(instance)?;
            let mut missing = None;
            let mut follow = |id: &mut u64| match self.model.find(*id).map(|next| basis(next).0) {
                Some(next) => {
                    *id = next.id();
                    pending.extend(seen.insert(*id).then_some(next));
                }
                None => missing = Some(*id),
            };
            record
                .values_mut()
                .for_each(|value| value.each_reference_mut(&mut follow));
            if let Some(id) = missing {
                return Err(format!("{instance} refers to #{id}, which the file lacks"));
            }
            records.push((instance.id(), record));
        }
        self.copied.extend(seen.into_iter().chain([item.id()]));
        records
            .into_iter()
            .for_each(|(id, record)| document.replace(id, record));
        verbatim.order();
        for index in verbatim {
            document.copy(self.model.store(), index);
        }
        Ok(root.id())
    }

    /// Whether an instance needs no change, so that its text can be copied. If so, `referred` is
    /// what it refers to.
    fn is_verbatim(&self, instance: Instance<'m>, referred: &mut Vec<Instance<'m>>) -> bool {
        let (store, index) = (self.model.store(), instance.index());
        let params = store.params(index);
        referred.clear();
        !store.is_damaged(index)
            && instance
                .keywords()
                .all(|keyword| ENTITIES.binary_search(&keyword).is_ok())
            && !(instance.is::<step::EdgeCurve>() || instance.is::<step::FaceSurface>())
            && params
                .first()
                .is_some_and(|&name| store.view(name) != ParamView::Unset)
            && params
                .iter()
                .all(|&param| self.refers_directly(param, referred))
    }

    /// Whether each reference in a parameter leads to an instance that `basis` keeps.
    fn refers_directly(&self, param: Param, referred: &mut Vec<Instance<'m>>) -> bool {
        let store = self.model.store();
        match store.view(param) {
            ParamView::Reference(index) => {
                let next = self.model.instance(index);
                referred.push(next);
                basis(next).0 == next
            }
            ParamView::List => store
                .list(param)
                .iter()
                .all(|&inner| self.refers_directly(inner, referred)),
            ParamView::Dangling(_) | ParamView::Typed { .. } => false,
            _ => true,
        }
    }
}

/// The curve or surface inside any trims and pcurves, and whether it runs the other way. The
/// vertices and edges of a solid bound it anyway.
fn basis(mut item: Instance<'_>) -> (Instance<'_>, bool) {
    let mut reversed = false;
    for _ in 0..MOST_WRAPPERS {
        let against = |name| item.attribute::<bool>(name).is_ok_and(|agrees| !agrees);
        let (attribute, flips) = match item {
            it if it.is::<step::SurfaceCurve>() => ("curve_3d", false),
            it if it.is::<step::TrimmedCurve>() => ("basis_curve", against("sense_agreement")),
            it if it.is::<step::RectangularTrimmedSurface>() => {
                ("basis_surface", against("usense") != against("vsense"))
            }
            _ => break,
        };
        let Ok(inner) = item.attribute(attribute) else {
            break;
        };
        (item, reversed) = (inner, reversed != flips);
    }
    (item, reversed)
}

fn record(instance: Instance<'_>) -> Result<Record, String> {
    let mut edit = instance
        .edit()
        .ok_or_else(|| format!("#{} has a syntax error", instance.id()))?;
    let geometry = ["edge_geometry", "face_geometry"]
        .into_iter()
        .filter(|_| instance.is::<step::EdgeCurve>() || instance.is::<step::FaceSurface>());
    if let Some((inner, mut reversed)) = geometry
        .into_iter()
        .find_map(|name| instance.attribute(name).ok())
        .map(basis)
    {
        reversed ^= inner.is::<step::SweptSurface>()
            && inner
                .attribute("swept_curve")
                .is_ok_and(|curve| basis(curve).1);
        let same_sense: bool = instance
            .attribute("same_sense")
            .map_err(|error| error.to_string())?;
        edit = edit
            .set("same_sense", same_sense != reversed)
            .map_err(|error| error.to_string())?;
    }
    let mut record = Record::from(edit);
    if let Record::Simple(part) = &mut record {
        if part.keyword == "FACE_SURFACE" {
            part.keyword = "ADVANCED_FACE".to_owned();
        }
        if let Some(name @ Value::Unset) = part.values.first_mut() {
            *name = "".into();
        }
    }
    match record
        .parts()
        .iter()
        .find(|part| ENTITIES.binary_search(&part.keyword.as_str()).is_err())
    {
        Some(part) => Err(format!(
            "#{} is a {}, which AP224 does not have",
            instance.id(),
            part.keyword
        )),
        None => Ok(record),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_entities_are_in_order() {
        assert!(super::ENTITIES.is_sorted());
    }
}
