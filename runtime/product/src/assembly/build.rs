//! Reads the product structure of a model.

use std::collections::VecDeque;

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common::{
    ContextDependentShapeRepresentation, GeometricSet, MappedItem, NextAssemblyUsageOccurrence,
    Placement, ProductDefinition, ProductDefinitionShape, Representation,
    RepresentationRelationship, ShapeDefinitionRepresentation, ShapeRepresentation,
    ShellBasedSurfaceModel, SolidModel, TessellatedShell, TessellatedSolid,
};
use stepwright_model::{Index, Instance, Severity};

use super::graph::{self, Node, NodeId};
use super::links::{self, Inclusion, Links};
use super::{Assembly, Occurrence, Part, PartId, Swap, external};
use crate::faults::{self, finding};
use crate::items::items_of;
use crate::{Context, first_name};
use crate::{Reason, reason};

type Placing = Result<DAffine3, Reason>;

impl<'m> Assembly<'m> {
    pub(crate) fn read(cx: &Context<'m>) -> Self {
        let mut assembly = Self::default();
        assembly.read_parts(cx);
        assembly.read_usages(cx);
        let usage_shapes = assembly.read_shapes(cx);
        let links = Links::new(cx, |representation| {
            assembly.owner(representation).is_some()
        });
        assembly.join_representations(&links);
        assembly.adopt_loose_shapes(cx, &links);

        let mut placements = assembly.related_placements(cx);
        for part in assembly.ids() {
            let representations = &assembly.parts[part.index()].representations;
            let mut inclusions = fill(
                cx,
                &links,
                &mut assembly.nodes[part.body()],
                representations,
            );
            assembly.place_children(
                part,
                &links,
                &usage_shapes,
                &mut placements,
                &mut inclusions,
            );
            assembly.include(cx, &links, part.body(), inclusions);
        }
        external::attach(cx, &mut assembly);
        assembly.finish(cx);
        assembly
    }

    fn read_parts(&mut self, cx: &Context<'m>) {
        for definition in cx.model().all::<ProductDefinition>() {
            let product = definition
                .formation()
                .and_then(|version| version.of_product());
            let name = product.map_or("", |product| {
                first_name([product.name().ok(), product.id().ok()])
            });
            self.add_part(definition.instance(), Some(definition), name);
        }
    }

    fn add_part(
        &mut self,
        source: Instance<'m>,
        definition: Option<ProductDefinition<'m>>,
        name: &str,
    ) -> PartId {
        let part = PartId(self.parts.len() as u32);
        self.owners.insert(source.index(), part);
        self.parts.push(Part {
            definition,
            name: name.into(),
            shape: None,
            representations: Vec::new(),
            children: Vec::new(),
            external: None,
        });
        let (mut whole, mut body) = (Node::new(source), Node::new(source));
        whole.edges.push((part.body(), Ok(DAffine3::IDENTITY)));
        body.body_of = Some(part);
        self.nodes.extend([whole, body]);
        part
    }

    fn read_usages(&mut self, cx: &Context<'m>) {
        for usage in cx.model().all::<NextAssemblyUsageOccurrence>() {
            let part = |end: Result<Instance<'m>, _>| self.owner(end.ok()?.index());
            let parent = part(usage.relating_product_definition());
            let (Some(parent), Some(child)) = (parent, part(usage.related_product_definition()))
            else {
                let id = usage.instance().id();
                let problem = match external::value_elsewhere(cx, usage.instance()) {
                    Some(name) => {
                        reason!("in usage #{id}, {name} is in another file, which is not followed")
                    }
                    None => reason!("usage #{id} does not join two product definitions"),
                };
                self.findings.push(finding(
                    faults::ASSEMBLY_USAGE,
                    Severity::Warning,
                    usage.instance(),
                    &problem,
                ));
                if let Some(parent) = parent {
                    self.nodes[parent.node()].unreadable = Some(problem);
                }
                continue;
            };
            let designator = usage.reference_designator().ok().flatten();
            self.usages.insert(usage.index(), self.occurrences.len());
            self.parts[parent.index()]
                .children
                .push(self.occurrences.len());
            self.occurrences.push(Occurrence {
                usage: usage.instance(),
                name: first_name([usage.name().ok(), designator, usage.id().ok()]),
                parent,
                child,
                placement: Ok(DAffine3::IDENTITY),
            });
        }
    }

    /// Gives each part its main representations, and returns those of the usages.
    fn read_shapes(&mut self, cx: &Context<'m>) -> FxHashMap<usize, Representation<'m>> {
        for shape in cx.model().all::<ProductDefinitionShape>() {
            if let Some(part) = shape
                .definition()
                .ok()
                .and_then(|of| self.owner(of.index()))
            {
                self.parts[part.index()].shape.get_or_insert(shape);
            }
        }
        let mut usage_shapes = FxHashMap::default();
        for link in cx.model().all::<ShapeDefinitionRepresentation>() {
            let shape = link
                .definition()
                .ok()
                .and_then(|of| of.cast::<ProductDefinitionShape>());
            let Some((shape, Ok(subject))) = shape.map(|shape| (shape, shape.definition())) else {
                continue;
            };
            let part = self
                .owner(subject.index())
                .filter(|_| subject.is::<ProductDefinition>());
            match (
                part,
                self.usage(subject.index()),
                link.used_representation(),
            ) {
                (Some(part), _, Ok(representation)) => {
                    let entry = &mut self.parts[part.index()];
                    if entry.representations.is_empty() {
                        entry.shape = Some(shape);
                    }
                    entry.representations.push(representation);
                    self.owners.entry(representation.index()).or_insert(part);
                }
                (Some(part), _, Err(error)) => {
                    self.nodes[part.body()].unreadable = Some(error.into())
                }
                (None, Some(usage), Ok(representation)) => {
                    usage_shapes.insert(usage, representation);
                }
                _ => {}
            }
        }
        usage_shapes
    }

    fn join_representations(&mut self, links: &Links<'m>) {
        for id in self.ids() {
            let part = &mut self.parts[id.index()];
            part.representations = links.group(&part.representations);
            for representation in &part.representations {
                self.owners.entry(representation.index()).or_insert(id);
            }
        }
    }

    /// The placements that representation relationships give to occurrences.
    fn related_placements(&mut self, cx: &Context<'m>) -> FxHashMap<usize, Placing> {
        let mut placements = FxHashMap::default();
        for link in cx.model().all::<ContextDependentShapeRepresentation>() {
            let usage = link
                .represented_product_relation()
                .and_then(|shape| shape.definition());
            let Some(usage) = usage.ok().and_then(|usage| self.usage(usage.index())) else {
                continue;
            };
            placements.entry(usage).or_insert_with(|| {
                let relation = link.representation_relation()?;
                let reversed = self.is_reversed(relation, &self.occurrences[usage])?;
                let transformation = links::swapped_items(relation, reversed);
                if reversed || transformation.is_some() {
                    let relation = relation.instance();
                    self.swaps.push(Swap {
                        usage,
                        relation,
                        has_parent_first: reversed,
                        transformation,
                    });
                }
                links::transformation(cx, relation, reversed)
            });
        }
        placements
    }

    /// Whether `rep_1` is the parent's, against the usual order.
    fn is_reversed(
        &self,
        relation: RepresentationRelationship<'m>,
        occurrence: &Occurrence<'m>,
    ) -> Result<bool, Reason> {
        let first = self.owner(relation.rep_1()?.index());
        let second = self.owner(relation.rep_2()?.index());
        let (parent, child) = (Some(occurrence.parent), Some(occurrence.child));
        Ok((first == parent || second == child) && first != child && second != parent)
    }

    /// Places each component, taking the mapped items that do so out of `inclusions`.
    fn place_children(
        &mut self,
        part: PartId,
        links: &Links<'m>,
        usage_shapes: &FxHashMap<usize, Representation<'m>>,
        placements: &mut FxHashMap<usize, Placing>,
        inclusions: &mut Vec<Inclusion<'m>>,
    ) {
        let children = self[part].children.clone();
        let mut claimed = FxHashSet::default();
        let mut spare: FxHashMap<PartId, VecDeque<Inclusion<'m>>> = FxHashMap::default();
        for &usage in &children {
            spare.entry(self.occurrences[usage].child).or_default();
        }
        let positions: FxHashMap<Index, &Inclusion<'m>> = inclusions
            .iter()
            .map(|inclusion| (inclusion.by, inclusion))
            .collect();
        for usage in &children {
            let items = usage_shapes
                .get(usage)
                .and_then(|&shape| items_of(shape).ok());
            let mut named = items
                .iter()
                .flatten()
                .filter_map(|item| positions.get(&item.index()));
            if let Some(inclusion) = named.find(|inclusion| !claimed.contains(&inclusion.by)) {
                claimed.insert(inclusion.by);
                placements
                    .entry(*usage)
                    .or_insert_with(|| inclusion.placement.clone());
            }
        }
        inclusions.retain(|inclusion| {
            let owner = self.owner(inclusion.representation.index());
            match owner.and_then(|owner| spare.get_mut(&owner)) {
                _ if claimed.contains(&inclusion.by) => false,
                Some(queue) => {
                    queue.push_back(inclusion.clone());
                    false
                }
                None => true,
            }
        });
        for usage in children {
            let occurrence = &self.occurrences[usage];
            let child = occurrence.child;
            let placement = placements
                .remove(&usage)
                .or_else(|| Some(spare.get_mut(&child)?.pop_front()?.placement))
                .unwrap_or_else(|| self.implied_placement(links, occurrence));
            self.nodes[part.node()]
                .edges
                .push((child.node(), placement.clone()));
            self.occurrences[usage].placement = placement;
        }
    }

    fn implied_placement(&self, links: &Links<'m>, occurrence: &Occurrence<'m>) -> Placing {
        let main = |part: PartId| Some(self[part].representations.first()?.index());
        match main(occurrence.parent).zip(main(occurrence.child)) {
            Some(pair) if links.aligned.contains(&pair) || pair.0 == pair.1 => {
                Ok(DAffine3::IDENTITY)
            }
            _ => Err(reason!(
                "{} has no placement",
                self.describe_occurrence(occurrence)
            )),
        }
    }

    /// Adds edges for included representations, and a node for each that is new.
    fn include(
        &mut self,
        cx: &Context<'m>,
        links: &Links<'m>,
        node: NodeId,
        first: Vec<Inclusion<'m>>,
    ) {
        let mut pending = vec![(node, first)];
        while let Some((node, inclusions)) = pending.pop() {
            for Inclusion {
                representation,
                placement,
                ..
            } in inclusions
            {
                let below = *self
                    .included
                    .entry(representation.index())
                    .or_insert_with(|| {
                        let mut below = Node::new(representation.instance());
                        let group = links.group(&[representation]);
                        pending.push((self.nodes.len(), fill(cx, links, &mut below, &group)));
                        self.nodes.push(below);
                        self.nodes.len() - 1
                    });
                self.nodes[node].edges.push((below, placement));
            }
        }
    }

    /// Makes parts of the shapes in a file that gives none to a product.
    fn adopt_loose_shapes(&mut self, cx: &Context<'m>, links: &Links<'m>) {
        let shapes = self.parts.iter().flat_map(|part| &part.representations);
        let mut items = shapes.flat_map(|&shape| items_of(shape).unwrap_or_default());
        if items.any(is_model) {
            return;
        }
        let mut taken = FxHashSet::default();
        for shape in cx.model().all::<ShapeRepresentation>() {
            let shape = Representation::from(shape);
            let is_new_model = |item: &Instance<'m>| is_model(*item) && !taken.contains(item);
            if !links.is_shape(shape)
                || self.owner(shape.index()).is_some()
                || !items_of(shape).is_ok_and(|items| items.iter().any(is_new_model))
            {
                continue;
            }
            let part = self.add_part(shape.instance(), None, shape.name().unwrap_or_default());
            let group = links.group(&[shape]);
            for member in &group {
                self.owners.entry(member.index()).or_insert(part);
                taken.extend(items_of(*member).unwrap_or_default());
            }
            self.parts[part.index()].representations = group;
        }
    }

    fn finish(&mut self, cx: &Context<'m>) {
        let mut is_used = vec![false; self.parts.len()];
        for occurrence in &self.occurrences {
            is_used[occurrence.child.index()] = true;
        }
        // A product whose shape is mapped into another's stands there, not on its own too.
        for owner in self.included.keys().filter_map(|&shape| self.owner(shape)) {
            is_used[owner.index()] = true;
        }
        self.roots = self.ids().filter(|part| !is_used[part.index()]).collect();
        for (code, node) in graph::analyse(&mut self.nodes, cx.options()) {
            let Node { source, fault, .. } = &self.nodes[node];
            let severity = if code == faults::ASSEMBLY_CYCLE {
                Severity::Error
            } else {
                Severity::Warning
            };
            self.findings.extend(
                fault
                    .iter()
                    .map(|fault| finding(code, severity, *source, fault)),
            );
        }
    }
}

/// Whether an item is a body of its own, rather than a face or placement that something names.
fn is_model(item: Instance<'_>) -> bool {
    item.is::<SolidModel>()
        || item.is::<ShellBasedSurfaceModel>()
        || item.is::<GeometricSet>()
        || item.is::<TessellatedSolid>()
        || item.is::<TessellatedShell>()
        || item.is::<MappedItem>()
}

/// Adds the items of some representations to a node, and returns what they include.
fn fill<'m>(
    cx: &Context<'m>,
    links: &Links<'m>,
    node: &mut Node<'m>,
    representations: &[Representation<'m>],
) -> Vec<Inclusion<'m>> {
    let (mut seen, mut inclusions) = (FxHashSet::default(), Vec::new());
    for &representation in representations
        .iter()
        .filter(|&&shape| links.is_shape(shape))
    {
        inclusions.extend(links.placed_in(cx, representation));
        let items = items_of(representation).unwrap_or_else(|reason| {
            node.unreadable = Some(reason);
            Vec::new()
        });
        for item in items {
            if item.is::<Placement>() || !seen.insert(item.index()) {
                continue;
            }
            match item
                .cast::<MappedItem>()
                .map(|item| links::mapping(cx, item, representation))
            {
                None => node.items.push((item, representation)),
                Some(Ok(inclusion)) => inclusions.extend(inclusion),
                Some(Err(reason)) => node.unreadable = Some(reason),
            }
        }
    }
    inclusions
}
