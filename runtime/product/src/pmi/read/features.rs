//! Features, resolved to their faces, edges and supplemental geometry.

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::Instance;
use stepwright_slices::Order;

use super::Reader;
use crate::is_named;
use crate::pmi::model::{Feature, FeatureKind, Geometry, GeometryKind};
use crate::pmi::multimap::distinct;
use crate::pmi::parameters::{label, references};

impl<'m> Reader<'_, 'm> {
    pub(super) fn feature(&self, aspect: Instance<'m>) -> Feature {
        let offset = aspect.cast::<step::ParallelOffset>();
        Feature {
            instance: aspect.id(),
            kind: kind_of(aspect),
            members: self.members(aspect).iter().map(Instance::id).collect(),
            offset: offset.and_then(|offset| self.quantity(aspect, offset.offset())),
            geometry: self.geometry([aspect]),
        }
    }

    /// The geometry of some features and of all their members. Cycles do no harm.
    pub(super) fn geometry(&self, roots: impl IntoIterator<Item = Instance<'m>>) -> Vec<Geometry> {
        let mut pending: Vec<_> = roots.into_iter().collect();
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        let mut geometry = Vec::with_capacity(pending.len());
        while let Some(aspect) = pending.pop() {
            if !is_part(aspect) {
                self.own_geometry(aspect, &mut geometry);
            }
            let members = self.members(aspect).into_iter();
            pending.extend(members.filter(|&member| seen.insert(member)));
        }
        distinct_geometry(geometry)
    }

    fn members(&self, aspect: Instance<'m>) -> Vec<Instance<'m>> {
        let mut members = Vec::new();
        // A relationship between two plain features says nothing of what either is made of.
        let is_plain = aspect.keywords().eq(["SHAPE_ASPECT"]);
        if !is_plain || self.links.usages.get(aspect).is_empty() {
            members.extend(self.links.members.get(aspect));
        }
        if aspect.is::<step::DimensionalSize>() {
            members.extend(references(aspect, "applies_to"));
        } else if aspect.is::<step::ShapeAspectRelationship>() {
            members.extend(references(aspect, "relating_shape_aspect"));
            members.extend(references(aspect, "related_shape_aspect"));
        }
        members.retain(|&member| member != aspect);
        distinct(members)
    }

    fn own_geometry(&self, aspect: Instance<'m>, geometry: &mut Vec<Geometry>) {
        let mut add = |item: Instance<'m>, representation: step::Representation<'m>| {
            let supplemental = &self.links.supplemental;
            geometry.push(Geometry {
                instance: item.id(),
                kind: geometry_kind(item),
                representation: representation.id(),
                supplemental: supplemental.contains(&item)
                    || supplemental.contains(&representation.instance()),
            });
        };
        for usage in self.links.usages.get(aspect) {
            if let Some(representation) =
                self.or_list(usage.instance(), usage.used_representation())
            {
                for item in self.referenced(usage.instance(), "identified_item") {
                    add(item, representation);
                }
            }
        }
        for described in self.links.properties_of.get(aspect) {
            if !(described.representation).is::<step::ShapeRepresentationWithParameters>() {
                let items = described.items().into_iter();
                for item in items.filter(|&item| geometry_kind(item) != GeometryKind::Other) {
                    add(item, described.representation);
                }
            }
        }
    }
}

pub(super) fn distinct_geometry(mut geometry: Vec<Geometry>) -> Vec<Geometry> {
    geometry.order();
    geometry.dedup_by_key(|item| item.instance);
    geometry
}

fn is_part(instance: Instance<'_>) -> bool {
    instance.is::<step::ProductDefinitionShape>() || instance.is::<step::ProductDefinition>()
}

fn kind_of(aspect: Instance<'_>) -> FeatureKind {
    let Some(named) = aspect.cast::<step::ShapeAspect>() else {
        return match is_part(aspect) {
            true => FeatureKind::Part,
            false if aspect.is::<step::GeometricTolerance>() => FeatureKind::Single,
            false => FeatureKind::Dimension,
        };
    };
    let says =
        |text| is_named(label(named.name()), text) || is_named(label(named.description()), text);
    match aspect {
        it if it.is::<step::AllAroundShapeAspect>() => FeatureKind::AllAround,
        it if it.is::<step::BetweenShapeAspect>() => FeatureKind::Between,
        it if it.is::<step::CompositeShapeAspect>() => match () {
            () if says("pattern of features") => FeatureKind::Pattern,
            () if says("all around") => FeatureKind::AllAround,
            () => FeatureKind::Multiple,
        },
        it if it.is::<step::ContactingFeature>() => FeatureKind::Contacting,
        it if !it.is::<step::DerivedShapeAspect>() => FeatureKind::Single,
        it if it.is::<step::Apex>() => FeatureKind::Apex,
        it if it.is::<step::CentreOfSymmetry>() => FeatureKind::CentreOfSymmetry,
        it if it.is::<step::Extension>() => FeatureKind::Extension,
        it if it.is::<step::GeometricAlignment>() => FeatureKind::Alignment,
        it if it.is::<step::GeometricContact>() => FeatureKind::Contact,
        it if it.is::<step::GeometricIntersection>() => FeatureKind::Intersection,
        it if it.is::<step::ParallelOffset>() => FeatureKind::ParallelOffset,
        it if it.is::<step::PerpendicularTo>() => FeatureKind::Perpendicular,
        it if it.is::<step::Tangent>() => FeatureKind::Tangent,
        _ => FeatureKind::Derived,
    }
}

fn geometry_kind(item: Instance<'_>) -> GeometryKind {
    match item {
        it if it.is::<step::Face>() || it.is::<step::TessellatedFace>() => GeometryKind::Face,
        it if it.is::<step::Edge>() || it.is::<step::TessellatedEdge>() => GeometryKind::Edge,
        it if it.is::<step::Vertex>() || it.is::<step::TessellatedVertex>() => GeometryKind::Vertex,
        it if it.is::<step::Surface>() => GeometryKind::Surface,
        it if it.is::<step::Point>() => GeometryKind::Point,
        it if it.is::<step::Placement>() => GeometryKind::Placement,
        it if it.is::<step::Curve>()
            || it.is::<step::Path>()
            || it.is::<step::GeometricCurveSet>()
            || it.is::<step::TessellatedWire>() =>
        {
            GeometryKind::Curve
        }
        it if it.is::<step::SolidModel>()
            || it.is::<step::ConnectedFaceSet>()
            || it.is::<step::ShellBasedSurfaceModel>()
            || it.is::<step::TessellatedSolid>()
            || it.is::<step::TessellatedShell>() =>
        {
            GeometryKind::Body
        }
        _ => GeometryKind::Other,
    }
}
