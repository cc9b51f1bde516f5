//! How representations are joined: in one frame, by a transformation or by a mapped item.

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common::{
    AnnotationSymbol, AnnotationText, ContextDependentShapeRepresentation, DraughtingModel,
    ItemDefinedTransformation, MappedItem, Representation, RepresentationRelationship,
    RepresentationRelationshipWithTransformation, ShapeRepresentation,
    ShapeRepresentationRelationship,
};
use stepwright_model::{Index, Instance};

use crate::items::raw_items;
use crate::{Context, shape, supplemental};
use crate::{Reason, reason};

/// A representation placed in another one.
#[derive(Clone)]
pub(crate) struct Inclusion<'m> {
    /// The mapped item or relationship that places it.
    pub by: Index,
    pub representation: Representation<'m>,
    pub placement: Result<DAffine3, Reason>,
}

/// The relationships between shape representations that no product usage claims.
pub(super) struct Links<'m> {
    subsets: FxHashSet<Index>,
    /// The representations in the same frame as each, other than a product's main one.
    joined: FxHashMap<Index, Vec<Representation<'m>>>,
    /// The relationships that place something in each representation.
    placing: FxHashMap<Index, Vec<RepresentationRelationship<'m>>>,
    /// Pairs of products' main representations that are in the same frame.
    pub aligned: FxHashSet<(Index, Index)>,
}

impl<'m> Links<'m> {
    pub fn new(cx: &Context<'m>, is_main: impl Fn(Index) -> bool) -> Self {
        let model = cx.model();
        let claimed: FxHashSet<Index> = model
            .all::<ContextDependentShapeRepresentation>()
            .filter_map(|usage| Some(usage.representation_relation().ok()?.index()))
            .collect();
        let mut links = Self {
            subsets: supplemental::subsets(model)
                .map(|set| set.index())
                .collect(),
            joined: FxHashMap::default(),
            placing: FxHashMap::default(),
            aligned: FxHashSet::default(),
        };
        for link in model.all::<RepresentationRelationship>() {
            let (Ok(first), Ok(second)) = (link.rep_1(), link.rep_2()) else {
                continue;
            };
            if claimed.contains(&link.index())
                || !link.is::<ShapeRepresentationRelationship>()
                || !links.is_shape(first)
                || !links.is_shape(second)
            {
                continue;
            }
            let (first_is_main, second_is_main) = (is_main(first.index()), is_main(second.index()));
            if link.is::<RepresentationRelationshipWithTransformation>() {
                let reversed = first_is_main && !second_is_main;
                let outer = if reversed { first } else { second };
                links.placing.entry(outer.index()).or_default().push(link);
                continue;
            }
            for (from, to, to_main) in [
                (first, second, second_is_main),
                (second, first, first_is_main),
            ] {
                if to_main {
                    links.aligned.insert((from.index(), to.index()));
                } else {
                    links.joined.entry(from.index()).or_default().push(to);
                }
            }
        }
        links
    }

    /// Whether a representation can be part of a product's shape.
    pub fn is_shape(&self, representation: Representation<'_>) -> bool {
        may_be_shape(representation) && !self.subsets.contains(&representation.index())
    }

    /// These representations and all that share their frame.
    pub fn group(&self, first: &[Representation<'m>]) -> Vec<Representation<'m>> {
        let mut seen = FxHashSet::default();
        let mut group = first.to_vec();
        group.retain(|member| seen.insert(member.index()));
        let mut next = 0;
        while let Some(member) = group.get(next) {
            let joined = self.joined.get(&member.index()).into_iter().flatten();
            group.extend(joined.filter(|other| seen.insert(other.index())));
            next += 1;
        }
        group
    }

    /// What relationships place in a representation.
    pub fn placed_in(&self, cx: &Context<'m>, outer: Representation<'m>) -> Vec<Inclusion<'m>> {
        let links = self.placing.get(&outer.index()).into_iter().flatten();
        let inclusion = |link: &RepresentationRelationship<'m>| {
            let (first, second) = (link.rep_1().ok()?, link.rep_2().ok()?);
            let reversed = second.index() != outer.index();
            Some(Inclusion {
                by: link.index(),
                representation: if reversed { second } else { first },
                placement: transformation(cx, *link, reversed),
            })
        };
        links.filter_map(inclusion).collect()
    }
}

fn may_be_shape(representation: Representation<'_>) -> bool {
    !representation.is::<DraughtingModel>() && !supplemental::is_container(representation)
}

/// What a mapped item of `outer` places there, unless it is an annotation.
pub(crate) fn mapping<'m>(
    cx: &Context<'m>,
    item: MappedItem<'m>,
    outer: Representation<'m>,
) -> Result<Option<Inclusion<'m>>, Reason> {
    if item.is::<AnnotationText>() || item.is::<AnnotationSymbol>() {
        return Ok(None);
    }
    let inner = item.mapping_source()?.mapped_representation()?;
    if !may_be_shape(inner) || !inner.is::<ShapeRepresentation>() {
        return Ok(None);
    }
    let placement = || -> Result<DAffine3, Reason> {
        let placement = shape::mapping(item.instance(), cx.scale(inner)?, cx.scale(outer)?)?;
        usable(placement, item.instance())
    };
    Ok(Some(Inclusion {
        by: item.index(),
        representation: inner,
        placement: placement(),
    }))
}

/// From the coordinates of `rep_1` to those of `rep_2`, or back if `reversed`.
pub(super) fn transformation<'m>(
    cx: &Context<'m>,
    link: RepresentationRelationship<'m>,
    reversed: bool,
) -> Result<DAffine3, Reason> {
    let Some(transformed) = link.cast::<RepresentationRelationshipWithTransformation>() else {
        return Ok(DAffine3::IDENTITY);
    };
    let (first, second) = (link.rep_1()?, link.rep_2()?);
    let operator = transformed.transformation_operator()?;
    let forward = if let Some(items) = operator.cast::<ItemDefinedTransformation>() {
        let mut from = items.transform_item_1()?.instance();
        let mut to = items.transform_item_2()?.instance();
        // Exporters that swap the representations do not all swap the items too.
        if swapped_items(link, reversed).is_some() {
            std::mem::swap(&mut from, &mut to);
        }
        shape::transformation(to, cx.scale(second)?)?
            * shape::transformation(from, cx.scale(first)?)?.inverse()
    } else {
        shape::transformation(operator, cx.scale(second)?)?
    };
    usable(if reversed { forward.inverse() } else { forward }, operator)
}

/// The link's transformation, if each of its items is in the other's representation. It searches
/// the component's few items, since a search of the parent's for every component would be quadratic.
pub(super) fn swapped_items(
    link: RepresentationRelationship<'_>,
    reversed: bool,
) -> Option<Instance<'_>> {
    const SEARCHED: usize = 64;
    let transformed = link.cast::<RepresentationRelationshipWithTransformation>()?;
    let items: ItemDefinedTransformation = transformed.transformation_operator().ok()?.cast()?;
    let (first, second) = (link.rep_1().ok()?, link.rep_2().ok()?);
    let (from, to) = (
        items.transform_item_1().ok()?.instance(),
        items.transform_item_2().ok()?.instance(),
    );
    let (component, own, other) = if reversed {
        (second, to, from)
    } else {
        (first, from, to)
    };
    let holds = |item: Instance<'_>| {
        raw_items(component)
            .iter()
            .take(SEARCHED)
            .any(|held| held.as_reference() == Some(item.index()))
    };
    (!holds(own) && holds(other)).then(|| items.instance())
}

fn usable(placement: DAffine3, source: Instance<'_>) -> Result<DAffine3, Reason> {
    if placement.is_finite() && placement.matrix3.determinant().is_normal() {
        Ok(placement)
    } else {
        Err(reason!("the transformation #{} is degenerate", source.id()))
    }
}
