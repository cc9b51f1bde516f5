//! Supplemental geometry: planes, axes, points and coordinate systems that are not part of
//! the manufactured shape.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use stepwright_common::{
    BoundedCurve, BoundedSurface, Circle, CompositeCurve, ConnectedEdgeSet, ConnectedFaceSet,
    ConstructiveGeometryRepresentation, Curve, Datum, DatumFeature, DatumTarget,
    DescriptionAttribute, DimensionalLocation, DimensionalSize, DraughtingModelItemAssociation,
    Edge, Ellipse, Face, FaceSurface, GeometricSet, GeometricTolerance,
    ItemIdentifiedRepresentationUsage, Placement, Point, PropertyDefinition,
    PropertyDefinitionRepresentation, Representation, RepresentationItem,
    RepresentationRelationship, ShapeAspect, ShapeAspectRelationship, ShellBasedSurfaceModel,
    SphericalSurface, Surface, TessellatedConstructiveGeometryRepresentation, TessellatedItem,
    ToroidalSurface, TrimmedCurve, Vertex,
};
use stepwright_model::{Instance, Model};
use stepwright_slices::Order;

use crate::items::{self, items_of};
use crate::{Context, first_name, is_named, shape};

/// One `constructive_geometry_representation`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Set {
    /// Its `#` number.
    pub instance: u64,
    /// Its name.
    pub name: String,
    /// The name of the part that it supplements.
    pub part: Option<String>,
    /// Its items.
    pub elements: Vec<Element>,
    /// The selections from it that saved views show.
    pub subsets: Vec<Subset>,
}

/// One supplemental item.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Element {
    /// Its `#` number.
    pub instance: u64,
    /// `placement`, `point`, `curve`, `edge`, `surface`, `face`, `shell`, `wireframe`, `set`,
    /// `tessellation` or `other`.
    #[serde(deserialize_with = "known_kind")]
    pub kind: Kind,
    /// Its name, or that of the curve or surface that it bounds.
    pub name: String,
    /// Whether its extent is finite; `None` for points and placements, which have none.
    pub bound: Option<bool>,
    /// The position of a point or the origin of a placement, in millimetres.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub location: Option<[f64; 3]>,
    /// The z and x axes of a placement.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub axes: Option<[[f64; 3]; 2]>,
    /// The datums, dimensions, tolerances and annotations that refer to it.
    pub pmi: Vec<u64>,
}

/// Behind this name, serde does not try to borrow the text from its input.
type Kind = &'static str;

fn known_kind<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Kind, D::Error> {
    let name = String::deserialize(deserializer)?;
    let mut kinds =
        "placement point curve edge surface face shell wireframe set tessellation".split(' ');
    Ok(kinds.find(|&kind| kind == name).unwrap_or("other"))
}

/// A selection of supplemental items.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subset {
    /// The `#` number of its representation.
    pub instance: u64,
    /// Its name.
    pub name: String,
    /// The items that it takes from this set.
    pub elements: Vec<u64>,
}

/// A container with its items and its links, read once for the listing and the checks.
#[doc(hidden)]
pub struct Container<'m> {
    pub representation: Representation<'m>,
    pub items: Vec<Instance<'m>>,
    /// Each relationship that it takes part in, and the representation at the other end.
    pub links: Vec<(RepresentationRelationship<'m>, Representation<'m>)>,
}

/// For each item and each member of one: the first container that holds it.
#[doc(hidden)]
pub type Holders<'m> = FxHashMap<Instance<'m>, usize>;

/// Lists the supplemental geometry, in the file's order.
pub fn sets(cx: &Context<'_>) -> Vec<Set> {
    let containers = containers(cx.model());
    let holders = holders(&containers);
    let mut sets: Vec<_> = containers.iter().map(|it| list(cx, it)).collect();
    for subset in subsets(cx.model()) {
        for item in items_of(subset).unwrap_or_default() {
            let Some(&position) = holders.get(&item) else {
                continue;
            };
            let subsets = &mut sets[position].subsets;
            match subsets
                .last_mut()
                .filter(|last| last.instance == subset.id())
            {
                Some(last) => last.elements.push(item.id()),
                None => subsets.push(Subset {
                    instance: subset.id(),
                    name: first_name([subset.name().ok()]).into(),
                    elements: vec![item.id()],
                }),
            }
        }
    }
    sets
}

#[doc(hidden)]
pub fn holders<'m>(containers: &[Container<'m>]) -> Holders<'m> {
    let mut holders = Holders::default();
    for (position, container) in containers.iter().enumerate() {
        for member in container.items.iter().flat_map(|&item| with_members(item)) {
            holders.entry(member).or_insert(position);
        }
    }
    holders
}

/// The representations that are marked as subsets of supplemental geometry.
#[doc(hidden)]
pub fn subsets<'m>(model: &'m Model<'m>) -> impl Iterator<Item = Representation<'m>> {
    model
        .all::<DescriptionAttribute>()
        .filter(|mark| {
            mark.attribute_value()
                .is_ok_and(|text| is_named(text, "supplemental geometry subset"))
        })
        .filter_map(|mark| mark.described_item().ok()?.cast())
}

/// Whether a representation is a container of supplemental geometry.
#[doc(hidden)]
pub fn is_container(representation: Representation<'_>) -> bool {
    representation.is::<ConstructiveGeometryRepresentation>()
        || representation.is::<TessellatedConstructiveGeometryRepresentation>()
}

#[doc(hidden)]
pub fn containers<'m>(model: &'m Model<'m>) -> Vec<Container<'m>> {
    let container = |representation: Representation<'m>| {
        let other_end = |link: RepresentationRelationship<'m>| {
            let (first, second) = (link.rep_1().ok()?, link.rep_2().ok()?);
            Some((
                link,
                if second == representation {
                    first
                } else {
                    second
                },
            ))
        };
        Container {
            representation,
            items: items_of(representation).unwrap_or_default(),
            links: representation.users().filter_map(other_end).collect(),
        }
    };
    let all = model.all::<Representation>();
    all.filter(|&representation| is_container(representation))
        .map(container)
        .collect()
}

/// An item, with the faces, edges and curves in it that PMI can point at.
#[doc(hidden)]
pub fn with_members(item: Instance<'_>) -> Vec<Instance<'_>> {
    let mut members = vec![item];
    let mut seen = FxHashSet::from_iter([item]);
    let mut next = 0;
    while let Some(&member) = members.get(next) {
        next += 1;
        members.extend(items::members(member).filter(|&inner| seen.insert(inner)));
        if let Some(Ok(segments)) = member
            .cast::<CompositeCurve>()
            .map(|curve| curve.segments())
        {
            let curves = segments
                .iter()
                .filter_map(|segment| segment.parent_curve().ok());
            members.extend(
                curves
                    .map(|curve| curve.instance())
                    .filter(|&curve| seen.insert(curve)),
            );
        }
    }
    members
}

fn list<'m>(cx: &Context<'m>, container: &Container<'m>) -> Set {
    let representation = container.representation;
    let part = container
        .links
        .iter()
        .find_map(|(_, other)| cx.part_of(other.instance()));
    let scale = cx.scale(representation).ok();
    let element = |&item: &Instance<'m>| {
        let (kind, bound) = classify(item);
        let frame = scale
            .filter(|_| kind == "placement")
            .and_then(|scale| shape::frame(item, scale).ok());
        let point = scale
            .filter(|_| kind == "point")
            .and_then(|scale| shape::point(item, scale).ok());
        Element {
            instance: item.id(),
            kind,
            name: name(item).into(),
            bound,
            location: frame.map(|frame| frame.origin).or(point).map(Into::into),
            axes: frame.map(|frame| [frame.z.into(), frame.x.into()]),
            pmi: pmi(item),
        }
    };
    Set {
        instance: representation.id(),
        name: first_name([representation.name().ok()]).into(),
        part: part.map(|part| cx.assembly()[part].name.clone()),
        elements: container.items.iter().map(element).collect(),
        subsets: Vec::new(),
    }
}

fn classify(item: Instance<'_>) -> (&'static str, Option<bool>) {
    if item.is::<Placement>() {
        ("placement", None)
    } else if item.is::<Point>() || item.is::<Vertex>() {
        ("point", None)
    } else if item.is::<Curve>() {
        let closed = item.is::<Circle>() || item.is::<Ellipse>();
        ("curve", Some(closed || item.is::<BoundedCurve>()))
    } else if item.is::<Surface>() {
        let closed = item.is::<SphericalSurface>() || item.is::<ToroidalSurface>();
        ("surface", Some(closed || item.is::<BoundedSurface>()))
    } else if item.is::<Edge>() {
        ("edge", Some(true))
    } else if item.is::<Face>() {
        ("face", Some(true))
    } else if item.is::<ConnectedFaceSet>() || item.is::<ShellBasedSurfaceModel>() {
        ("shell", Some(true))
    } else if item.is::<ConnectedEdgeSet>() {
        ("wireframe", Some(true))
    } else if item.is::<TessellatedItem>() {
        ("tessellation", Some(true))
    } else if item.is::<GeometricSet>() {
        let members = with_members(item)
            .into_iter()
            .filter(|member| !member.is::<GeometricSet>());
        ("set", members.filter_map(|member| classify(member).1).min())
    } else {
        ("other", None)
    }
}

/// The practice puts the name of a bound element on its unbound basis.
fn name(item: Instance<'_>) -> &str {
    let own = item
        .cast::<RepresentationItem>()
        .and_then(|item| item.name().ok());
    let surface = item
        .cast::<FaceSurface>()
        .and_then(|face| face.face_geometry().ok()?.name().ok());
    let curve = item
        .cast::<TrimmedCurve>()
        .and_then(|curve| curve.basis_curve().ok()?.name().ok());
    first_name([own, surface, curve])
}

/// The shape aspects that stand for an item, in either style of attachment.
#[doc(hidden)]
pub fn aspects(item: Instance<'_>) -> impl Iterator<Item = ShapeAspect<'_>> {
    let by_usage = item
        .users::<ItemIdentifiedRepresentationUsage>()
        .filter_map(|usage| usage.definition().ok());
    let by_representation = item
        .users::<Representation>()
        .flat_map(|shape| shape.users::<PropertyDefinitionRepresentation>())
        .filter_map(|link| {
            link.definition()
                .ok()?
                .cast::<PropertyDefinition>()?
                .definition()
                .ok()
        });
    by_usage
        .chain(by_representation)
        .filter_map(|aspect| aspect.cast())
}

fn pmi(item: Instance<'_>) -> Vec<u64> {
    let mut pending: Vec<_> = with_members(item).into_iter().flat_map(aspects).collect();
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(aspect) = pending.pop() {
        if !seen.insert(aspect) {
            continue;
        }
        if aspect.is::<Datum>() || aspect.is::<DatumFeature>() || aspect.is::<DatumTarget>() {
            found.push(aspect.id());
        }
        for user in aspect.referrers() {
            if user.is::<DimensionalLocation>()
                || user.is::<DimensionalSize>()
                || user.is::<GeometricTolerance>()
            {
                found.push(user.id());
            } else if let Some(link) = user.cast::<DraughtingModelItemAssociation>() {
                let shown = items::identified_items(link.into());
                found.extend(shown.iter().map(Instance::id));
            } else if let Some(link) = user.cast::<ShapeAspectRelationship>()
                && let (Ok(whole), Ok(member)) =
                    (link.relating_shape_aspect(), link.related_shape_aspect())
            {
                if member.is::<Datum>() {
                    found.push(member.id());
                } else if member == aspect {
                    pending.push(whole);
                }
            }
        }
    }
    found.order();
    found.dedup();
    found
}
