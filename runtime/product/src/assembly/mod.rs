//! The product structure: parts, their shapes, and where their components stand.

mod build;
mod external;
mod graph;
mod links;

use std::ops;

use glam::DAffine3;
use rustc_hash::FxHashMap;
use stepwright_common::{ProductDefinition, ProductDefinitionShape, Representation};
use stepwright_model::{Finding, Index, Instance};
use stepwright_slices::Order;

pub use external::ExternalFile;
#[doc(hidden)]
pub use graph::{Node, NodeId};
pub(crate) use links::mapping;

use crate::Reason;

/// A position in [`Assembly::parts`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PartId(u32);

impl PartId {
    /// The position as a number.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The part with all its components.
    #[doc(hidden)]
    pub fn node(self) -> NodeId {
        2 * self.index()
    }

    /// The part's own geometry.
    #[doc(hidden)]
    pub fn body(self) -> NodeId {
        2 * self.index() + 1
    }
}

/// A product definition: a single part or an assembly.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Part<'m> {
    /// `None` for a shape that the file gives to no product.
    pub definition: Option<ProductDefinition<'m>>,
    /// The product's name, or else its identifier.
    pub name: String,
    /// What its shape and its properties attach to.
    pub shape: Option<ProductDefinitionShape<'m>>,
    /// The representations that make up its shape, the main one first.
    pub representations: Vec<Representation<'m>>,
    /// Its components, as positions in [`Assembly::occurrences`].
    pub children: Vec<usize>,
    /// The file that holds its shape, if this one does not.
    pub external: Option<ExternalFile<'m>>,
}

impl<'m> Part<'m> {
    /// The instance that stands for the part in reports.
    pub fn instance(&self) -> Instance<'m> {
        match self.definition {
            Some(definition) => definition.instance(),
            None => self.representations[0].instance(),
        }
    }
}

/// One use of a part in its parent.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Occurrence<'m> {
    /// The `next_assembly_usage_occurrence`.
    pub usage: Instance<'m>,
    /// Its name, or else its reference designator or identifier.
    pub name: &'m str,
    /// The assembly.
    pub parent: PartId,
    /// The component.
    pub child: PartId,
    /// From the component's coordinates to its parent's, both in millimetres.
    pub placement: Result<DAffine3, Reason>,
}

/// A placement that is written the wrong way round, and is read as it was meant.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Swap<'m> {
    /// A position in [`Assembly::occurrences`].
    pub usage: usize,
    /// The representation relationship that places the component.
    pub relation: Instance<'m>,
    /// Whether its `rep_1` is the parent's shape.
    pub has_parent_first: bool,
    /// Its transformation, if each item of that is in the other's representation.
    pub transformation: Option<Instance<'m>>,
}

/// A part at one of its places in the whole product.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Placed {
    /// The part.
    pub part: PartId,
    /// From the part's coordinates to its root's.
    pub placement: DAffine3,
}

/// Every part of a file, and how they are put together.
#[derive(Debug, Default)]
pub struct Assembly<'m> {
    parts: Vec<Part<'m>>,
    occurrences: Vec<Occurrence<'m>>,
    roots: Vec<PartId>,
    /// The part of each product definition and of each representation of a shape.
    owners: FxHashMap<Index, PartId>,
    usages: FxHashMap<Index, usize>,
    /// Two for each part, then one for each representation that a shape includes.
    #[doc(hidden)]
    pub nodes: Vec<Node<'m>>,
    included: FxHashMap<Index, NodeId>,
    /// What is wrong with the structure itself.
    #[doc(hidden)]
    pub findings: Vec<Finding>,
    /// The placements of components that are written the wrong way round.
    #[doc(hidden)]
    pub swaps: Vec<Swap<'m>>,
}

impl<'m> Assembly<'m> {
    /// All parts and assemblies, in the file's order.
    pub fn parts(&self) -> &[Part<'m>] {
        &self.parts
    }

    /// The id of each of [`parts`](Self::parts).
    pub fn ids(&self) -> impl ExactSizeIterator<Item = PartId> + use<> {
        (0..self.parts.len() as u32).map(PartId)
    }

    /// The parts that are not a component of any other.
    pub fn roots(&self) -> &[PartId] {
        &self.roots
    }

    /// Every use of a component, in the file's order.
    pub fn occurrences(&self) -> &[Occurrence<'m>] {
        &self.occurrences
    }

    /// The occurrences of a part's components.
    pub fn children(&self, part: PartId) -> impl Iterator<Item = &Occurrence<'m>> {
        let children = self[part].children.iter();
        children.map(|&child| &self.occurrences[child])
    }

    /// Walks the expanded tree. It leaves out components that have no placement,
    /// and trees that hold a cycle or pass a limit.
    pub fn placed(&self) -> impl Iterator<Item = Placed> {
        let sound = |part: &&PartId| self.nodes[part.node()].fault.is_none();
        let roots = self.roots.iter().rev().filter(sound);
        let placement = DAffine3::IDENTITY;
        let mut pending: Vec<_> = roots.map(|&part| Placed { part, placement }).collect();
        std::iter::from_fn(move || {
            let placed = pending.pop()?;
            for &child in self[placed.part].children.iter().rev() {
                let occurrence = &self.occurrences[child];
                if let Ok(placement) = occurrence.placement {
                    pending.push(Placed {
                        part: occurrence.child,
                        placement: placed.placement * placement,
                    });
                }
            }
            Some(placed)
        })
    }

    /// How often each part stands in the expanded tree.
    pub fn quantities(&self) -> Vec<u64> {
        let mut quantities = vec![0u64; self.parts.len()];
        for root in &self.roots {
            quantities[root.index()] = 1;
        }
        let mut order: Vec<_> = self.ids().collect();
        order.order_by_key(|part| std::cmp::Reverse(self.nodes[part.node()].rank));
        for part in order {
            for occurrence in self.children(part) {
                let child = occurrence.child.index();
                quantities[child] = quantities[child].saturating_add(quantities[part.index()]);
            }
        }
        quantities
    }

    /// The part of a product definition, or of a representation of its shape.
    #[doc(hidden)]
    pub fn owner(&self, instance: Index) -> Option<PartId> {
        self.owners.get(&instance).copied()
    }

    /// The position of a usage in [`occurrences`](Self::occurrences).
    #[doc(hidden)]
    pub fn usage(&self, instance: Index) -> Option<usize> {
        self.usages.get(&instance).copied()
    }

    /// The geometry that a mapped representation stands for.
    #[doc(hidden)]
    pub fn node_of(&self, representation: Index) -> Option<NodeId> {
        let included = self.included.get(&representation).copied();
        included.or_else(|| self.owner(representation).map(PartId::node))
    }

    /// A part in words, for messages.
    #[doc(hidden)]
    pub fn describe(&self, part: PartId) -> String {
        format!("'{}' (#{})", self[part].name, self[part].instance().id())
    }

    /// A component in words, for messages.
    #[doc(hidden)]
    pub fn describe_occurrence(&self, occurrence: &Occurrence<'_>) -> String {
        format!(
            "component '{}' (#{}, a '{}' in '{}')",
            occurrence.name,
            occurrence.usage.id(),
            self[occurrence.child].name,
            self[occurrence.parent].name
        )
    }
}

impl<'m> ops::Index<PartId> for Assembly<'m> {
    type Output = Part<'m>;

    fn index(&self, part: PartId) -> &Part<'m> {
        &self.parts[part.index()]
    }
}
