//! What each instance feeds: the model, only its presentation, or neither.

use stepwright_common::{
    AnnotationText, AssemblyComponentUsage, CameraModel, CartesianPoint, CompositeText,
    ConstructiveGeometryRepresentation, ContextDependentShapeRepresentation, Datum, DatumFeature,
    DatumSystem, DatumTarget, DimensionalCharacteristicRepresentation, DimensionalLocation,
    DimensionalSize, Direction, DraughtingCallout, DraughtingModel, DraughtingModelItemAssociation,
    GeometricTolerance, GeometricToleranceRelationship, Invisibility,
    ItemIdentifiedRepresentationUsage, PlusMinusTolerance, PresentationLayerAssignment,
    ProductDefinition, ProductDefinitionShape, PropertyDefinition, Representation,
    RepresentationRelationship, ShapeAspect, ShapeAspectRelationship,
    ShapeDefinitionRepresentation, ShapeRepresentationRelationship, StyledItem,
    SurfaceTextureRepresentation, TextLiteral, ToleranceZone, ToleranceZoneDefinition,
};
use stepwright_model::{Impact, Index, Instance, Model};

/// So many instances fit in the nearest cache.
const BATCH: usize = 256;

/// The most that a fault in each instance can mean.
pub struct Feeds(Vec<Impact>);

impl Feeds {
    /// Marks all that the parts and their PMI refer to, then all that styles and views refer to.
    ///
    /// The starting points are chosen by entity, not found through the assembly: a link that is
    /// broken must not take what it links out of the model.
    pub fn of(model: &Model<'_>) -> Self {
        let store = model.store();
        let role = |shape| match store.instances_of(shape).first() {
            Some(&first) => Role::of(model.instance(first)),
            None => Role::Other,
        };
        let mut marker = Marker {
            model,
            roles: store.shapes().map(role).collect(),
            marks: vec![Impact::Form; store.len()],
        };
        marker.spread(Impact::Model, |role, instance| match role {
            Role::ShapeLink => is_about_a_part(instance),
            _ => role == Role::Model,
        });
        marker.spread(Impact::Presentation, |role, _| {
            matches!(role, Role::Presentation | Role::Supplemental)
        });
        Self(marker.marks)
    }

    pub fn get(&self, index: Index) -> Impact {
        self.0[index.0 as usize]
    }
}

/// What the instances of one shape are to the marking.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    /// Part of the model, whether or not anything refers to it.
    Model,
    /// The same, if it ties a representation to a part rather than to a style or a property.
    ShapeLink,
    /// Part of the model if PMI is about it. Then so are the links that give it its geometry.
    Feature,
    /// Never part of the model, even among the items of a shape.
    Presentation,
    /// Presentation, unless PMI refers to it.
    Supplemental,
    /// A point or a direction, which refers to nothing. Most instances are.
    Leaf,
    Other,
}

impl Role {
    fn of(instance: Instance<'_>) -> Self {
        macro_rules! is_any {
            ($($entity:ty),*) => { $(instance.is::<$entity>())||* };
        }
        let holds_styles = instance
            .keywords()
            .any(|it| it.ends_with("PRESENTATION_REPRESENTATION"));
        if holds_styles
            || is_any!(StyledItem, DraughtingCallout, DraughtingModel, CameraModel)
            || is_any!(
                DraughtingModelItemAssociation,
                PresentationLayerAssignment,
                Invisibility
            )
            || is_any!(TextLiteral, CompositeText, AnnotationText)
        {
            Self::Presentation
        } else if is_any!(
            ProductDefinition,
            ProductDefinitionShape,
            AssemblyComponentUsage
        ) || is_any!(
            ContextDependentShapeRepresentation,
            SurfaceTextureRepresentation
        ) || is_any!(
            GeometricTolerance,
            GeometricToleranceRelationship,
            PlusMinusTolerance
        ) || is_any!(
            DimensionalSize,
            DimensionalLocation,
            DimensionalCharacteristicRepresentation
        ) || is_any!(Datum, DatumFeature, DatumTarget, DatumSystem)
            || is_any!(ToleranceZone, ToleranceZoneDefinition)
        {
            Self::Model
        } else if is_any!(
            ShapeDefinitionRepresentation,
            ShapeRepresentationRelationship
        ) {
            Self::ShapeLink
        } else if is_any!(ShapeAspect) {
            Self::Feature
        } else if is_any!(ConstructiveGeometryRepresentation) {
            Self::Supplemental
        } else if is_any!(CartesianPoint, Direction) && instance.layout().slot_count() == 2 {
            Self::Leaf
        } else {
            Self::Other
        }
    }
}

/// A link that cannot be read may be about anything, so it counts.
fn is_about_a_part(link: Instance<'_>) -> bool {
    if let Some(link) = link.cast::<RepresentationRelationship>() {
        let is_other =
            |end: Representation<'_>| !matches!(Role::of(end.instance()), Role::Other | Role::Leaf);
        return ![link.rep_1(), link.rep_2()]
            .into_iter()
            .flatten()
            .any(is_other);
    }
    let definition = link.attribute::<Instance<'_>>("definition").ok();
    definition.is_none_or(|it| it.is::<ProductDefinitionShape>() || !it.is::<PropertyDefinition>())
}

/// The links from a feature to its geometry, its members and its datum.
fn links_of(feature: Instance<'_>) -> impl Iterator<Item = Instance<'_>> {
    let direct = feature.referrers().filter(|user| {
        user.is::<ItemIdentifiedRepresentationUsage>() || user.is::<ShapeAspectRelationship>()
    });
    let shapes = (feature.users::<PropertyDefinition>())
        .flat_map(|property| property.users::<ShapeDefinitionRepresentation>());
    direct.chain(shapes.map(|link| link.instance()))
}

struct Marker<'m> {
    model: &'m Model<'m>,
    /// By shape.
    roles: Vec<Role>,
    marks: Vec<Impact>,
}

impl<'m> Marker<'m> {
    /// Marks the starting points and all that they refer to, unless it has a mark.
    fn spread(&mut self, mark: Impact, is_start: impl Fn(Role, Instance<'m>) -> bool) {
        let (model, store) = (self.model, self.model.store());
        let mut pending = Vec::new();
        for (shape, &role) in store.shapes().zip(&self.roles) {
            if !matches!(role, Role::Other | Role::Leaf) {
                let instances = store.instances_of(shape).iter();
                pending.extend(instances.filter(|&&index| is_start(role, model.instance(index))));
            }
        }
        // In batches, so that the parameters of many instances can be fetched at once.
        let mut batch = Vec::new();
        while !pending.is_empty() {
            batch.extend(pending.drain(pending.len().saturating_sub(BATCH)..));
            batch.retain(|&index| self.mark_new(index, mark));
            store.prefetch(batch.iter().copied());
            for index in batch.drain(..) {
                self.add_targets(index, mark, &mut pending);
            }
        }
    }

    fn role(&self, index: Index) -> Role {
        self.roles[self.model.store().shape(index).0 as usize]
    }

    /// Marks an instance that has no mark yet. Returns whether its targets are to follow.
    fn mark_new(&mut self, index: Index, mark: Impact) -> bool {
        let (role, own) = (self.role(index), &mut self.marks[index.0 as usize]);
        if *own != Impact::Form || (mark == Impact::Model && role == Role::Presentation) {
            return false;
        }
        *own = mark;
        role != Role::Leaf
    }

    fn add_targets(&self, index: Index, mark: Impact, pending: &mut Vec<Index>) {
        if matches!(self.role(index), Role::Model | Role::Feature) {
            let instance = self.model.instance(index);
            if instance.is::<ProductDefinition>() {
                // Its version, product and contexts only name it.
                return;
            } else if mark == Impact::Model && instance.is::<ShapeAspect>() {
                pending.extend(links_of(instance).map(|link| link.index()));
            }
        }
        let store = self.model.store();
        for &param in store.params(index) {
            store.each_reference(param, &mut |target| pending.push(target));
        }
    }
}
