//! Measures each item once, and composes the results up the product structure.

use std::sync::Arc;

use glam::DAffine3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common::{MappedItem, Representation, SolidModel};
use stepwright_geometry::Bounds;
use stepwright_geometry::defects::Purpose;
use stepwright_model::{Index, Instance};
use stepwright_slices::{Order, parallel};

use super::hidden::Hidden;
use super::referenced::Referenced;
use super::totals::{Totals, keeps_axes, placed_box};
use super::{areas, inertia};
use crate::Context;
use crate::assembly::{NodeId, PartId, mapping};
use crate::external::Files;
use crate::shape::{Scale, Shape, ShapeError, Shapes};
use crate::{Reason, defects, reason};

/// How many turned components are visited for a box that must be exact.
pub const BOX_LIMIT: u64 = 10_000;

/// A solid with more faces takes milliseconds to free, which the result need not wait for.
const SLOW_TO_FREE: usize = 4096;

/// An item, and the representation whose units it has.
pub type Item<'m> = (Instance<'m>, Representation<'m>);

/// An item and its context, which together fix its geometry.
pub(crate) type ItemKey = (Index, Option<Index>);

/// Which points a box is drawn around.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hull {
    /// All points of the shape.
    Tight,
    /// Its vertices and edges, as section 4.9 of the practice allows.
    Edges,
    /// Its tessellated items.
    Mesh,
}

/// The measures of a file's parts and items.
pub struct Measurer<'c, 'm> {
    /// The file that it measures.
    pub cx: &'c Context<'m>,
    pub(super) files: Files<Arc<Referenced>>,
    leaves: FxHashMap<ItemKey, Arc<Totals>>,
    nodes: Vec<Option<Arc<Totals>>>,
    /// Whether it also sums inertia, which takes time.
    pub(super) wants_inertia: bool,
    /// What this measurer leaves out.
    hidden: Hidden,
    /// Its twin for the visible geometry, once asked for.
    visible: Option<Option<Box<Self>>>,
}

impl<'c, 'm> Measurer<'c, 'm> {
    /// A measurer that has measured nothing yet.
    pub fn new(cx: &'c Context<'m>) -> Self {
        Self::with_files(cx, Files::new(cx))
    }

    pub(super) fn with_files(cx: &'c Context<'m>, files: Files<Arc<Referenced>>) -> Self {
        Self {
            cx,
            files,
            leaves: FxHashMap::default(),
            nodes: vec![None; cx.assembly().nodes.len()],
            wants_inertia: false,
            hidden: Hidden::default(),
            visible: None,
        }
    }

    /// A measurer of the visible geometry alone, if anything is invisible.
    pub fn visible(&mut self) -> Option<&mut Self> {
        let twin = self.visible.get_or_insert_with(|| {
            let hidden = Hidden::of(self.cx.model());
            (!hidden.is_empty()).then(|| {
                Box::new(Self {
                    hidden,
                    ..Self::new(self.cx)
                })
            })
        });
        twin.as_deref_mut()
    }

    /// Measures these parts and all below them, in parallel.
    pub fn prepare(&mut self, parts: impl IntoIterator<Item = PartId>) {
        self.load(parts.into_iter().map(PartId::node));
    }

    /// A part with all its components.
    pub fn part(&mut self, part: PartId) -> Arc<Totals> {
        self.node(part.node())
    }

    /// A part without its components.
    pub(crate) fn body(&mut self, part: PartId) -> Arc<Totals> {
        self.node(part.body())
    }

    /// Some items, taken together.
    pub fn items(&mut self, items: &[Item<'m>]) -> Arc<Totals> {
        let (mapped, plain): (Vec<Item<'m>>, Vec<Item<'m>>) =
            items.iter().partition(|(item, _)| item.is::<MappedItem>());
        self.load_leaves(plain.iter().copied());
        let mut terms: Vec<_> = plain
            .iter()
            .map(|&item| self.leaves[&key(item)].clone())
            .collect();
        for item in mapped {
            terms.push(Arc::new(match self.mapped(item) {
                Ok((node, placement)) => self.node(node).placed(&placement),
                Err(reason) => Totals::unknown(&reason),
            }));
        }
        with_mesh_solids(sum(terms))
    }

    fn mapped(
        &self,
        (item, outer): Item<'m>,
    ) -> Result<(NodeId, Result<DAffine3, Reason>), Reason> {
        let inclusion = item
            .cast()
            .map(|item| mapping(self.cx, item, outer))
            .transpose()?;
        let found = inclusion.flatten().and_then(|inclusion| {
            let node = self
                .cx
                .assembly()
                .node_of(inclusion.representation.index())?;
            Some((node, inclusion.placement))
        });
        found.ok_or_else(|| reason!("{item} maps no shape of a part"))
    }

    fn node(&mut self, node: NodeId) -> Arc<Totals> {
        if self.nodes[node].is_none() {
            self.load([node]);
        }
        self.nodes[node].clone().unwrap_or_default()
    }

    fn load(&mut self, wanted: impl IntoIterator<Item = NodeId>) {
        let graph = &self.cx.assembly().nodes;
        let mut pending: Vec<_> = wanted.into_iter().collect();
        let (mut seen, mut order) = (FxHashSet::default(), Vec::new());
        while let Some(id) = pending.pop() {
            if self.nodes[id].is_some() || !seen.insert(id) {
                continue;
            }
            if let Some(fault) = &graph[id].fault {
                self.nodes[id] = Some(Arc::new(Totals::unknown(fault)));
            } else {
                order.push(id);
                pending.extend(graph[id].edges.iter().map(|&(below, _)| below));
            }
        }
        order.order_by_key(|&id| graph[id].rank);
        self.load_leaves(order.iter().flat_map(|&id| graph[id].items.iter().copied()));
        for id in order {
            self.nodes[id] = Some(self.compose(id));
        }
    }

    /// Measures the items that have not been, in parallel.
    fn load_leaves(&mut self, items: impl Iterator<Item = Item<'m>>) {
        let mut seen = FxHashSet::default();
        let is_new =
            |&item: &Item<'m>| !self.leaves.contains_key(&key(item)) && seen.insert(key(item));
        let new: Vec<_> = items.filter(is_new).collect();
        let measure = |item: Item<'m>| {
            let measure = || Arc::new(self.measure(item));
            // Most solids are the same to every measurer of the file.
            let is_shared =
                !self.wants_inertia && item.0.is::<SolidModel>() && !self.hidden.has(item.0.id());
            match is_shared {
                true => (key(item), self.cx.totals.get(key(item), measure)),
                false => (key(item), measure()),
            }
        };
        let measured = parallel::map(new, measure);
        self.leaves.extend(measured);
    }

    fn measure(&self, item: Item<'m>) -> Totals {
        let mut shape = shape(self.cx, item);
        let (mut error, mut inertias, mut large) = (None, [None; 2], Vec::new());
        if let Ok(shape) = &mut shape {
            let purpose = match self.wants_inertia {
                true => Purpose::FiguresAndInertia,
                false => Purpose::Figures,
            };
            error = defects::inspect_read(self.cx, item, shape, purpose).error();
            if self.wants_inertia {
                inertias = inertia::of_shape(shape);
            } else if let Ok(scale) = self.cx.scale(item.1) {
                areas::keep(self.cx, item.0, scale, shape);
            }
            self.hidden.remove_from(shape);
            let solids = shape.solids.iter();
            large.extend(
                solids
                    .filter(|it| it.outer.faces.len() > SLOW_TO_FREE)
                    .cloned(),
            );
        }
        let mut totals = Totals::of_item(item.0, shape);
        if !large.is_empty() {
            // Not on the pool, where the thread that has the result would take the task itself.
            _ = std::thread::Builder::new().spawn(|| drop(large));
        }
        totals.inertias = inertias;
        if let Some((harm, reason)) = error {
            totals.mark(harm, &reason);
        }
        totals
    }

    fn item_bounds(
        &self,
        item: Item<'m>,
        placement: &DAffine3,
        hull: Hull,
    ) -> Result<Bounds, Reason> {
        let known = self.leaves.get(&key(item)).and_then(|known| match hull {
            Hull::Tight => known.bounds.clone().ok(),
            Hull::Edges => known.edge_bounds,
            Hull::Mesh => None,
        });
        if let Some(bounds) = known.filter(|_| *placement == DAffine3::IDENTITY) {
            return Ok(bounds);
        }
        let scale = self.cx.scale(item.1)?;
        let mut shape = self.cx.with_shapes(|shapes| shapes.item(item.0, scale))?;
        self.hidden.remove_from(&mut shape);
        Ok(match hull {
            Hull::Tight => shape.bounds(placement)?,
            Hull::Edges => shape.edge_bounds(placement),
            Hull::Mesh => {
                let boxes = shape
                    .tessellations
                    .iter()
                    .map(|mesh| mesh.bounds(placement));
                boxes.fold(Bounds::EMPTY, |all, one| all.union(one))
            }
        })
    }

    /// Sums a node whose items and lower nodes are measured.
    fn compose(&mut self, id: NodeId) -> Arc<Totals> {
        let assembly = self.cx.assembly();
        let node = &assembly.nodes[id];
        if let Some(reason) = &node.unreadable {
            return Arc::new(Totals::unknown(reason));
        }
        if let Some(part) = node.body_of
            && let Some(external) = &assembly[part].external
        {
            let file = self.follow(external, &mut |_| {});
            return match file {
                Ok(file) => file.totals_of(&assembly[part].name),
                Err(failure) => Arc::new(Totals::unknown(&failure.reason)),
            };
        }
        let leaves = node
            .items
            .iter()
            .map(|&item| self.leaves[&key(item)].clone());
        let placed = node.edges.iter().filter_map(|(below, placement)| {
            let totals = self.nodes[*below].as_ref()?;
            Some(match placement {
                Ok(placement) if *placement == DAffine3::IDENTITY => totals.clone(),
                _ => Arc::new(totals.placed(placement)),
            })
        });
        let totals = sum(leaves.chain(placed));
        if node.body_of.is_some() {
            with_mesh_solids(totals)
        } else {
            totals
        }
    }

    /// The smallest box around a part.
    pub fn tight_bounds(&mut self, part: PartId) -> Result<Bounds, Reason> {
        self.bounds(part.node(), DAffine3::IDENTITY, Hull::Tight, BOX_LIMIT)
    }

    /// The exact box of some items.
    pub fn bounds_of_items(
        &mut self,
        items: &[Item<'m>],
        hull: Hull,
        limit: u64,
    ) -> Result<Bounds, Reason> {
        let mut bounds = Bounds::EMPTY;
        for &item in items {
            bounds = bounds.union(if item.0.is::<MappedItem>() {
                let (node, placement) = self.mapped(item)?;
                self.bounds(node, placement?, hull, limit)?
            } else {
                self.item_bounds(item, &DAffine3::IDENTITY, hull)?
            });
        }
        Ok(bounds)
    }

    /// The exact box of a node. Turned components are visited one by one, `limit` at most.
    pub fn bounds(
        &mut self,
        top: NodeId,
        placement: DAffine3,
        hull: Hull,
        limit: u64,
    ) -> Result<Bounds, Reason> {
        let assembly = self.cx.assembly();
        let (mut bounds, mut items) = (Bounds::EMPTY, Vec::new());
        let (mut pending, mut budget) = (vec![(top, placement)], limit);
        while let Some((id, placement)) = pending.pop() {
            let (totals, node) = (self.node(id), &assembly.nodes[id]);
            let own = totals.bounds.clone()?;
            let is_external = node
                .body_of
                .is_some_and(|part| assembly[part].external.is_some());
            if own.is_empty() {
                continue;
            } else if (hull == Hull::Tight || is_external)
                && totals.is_tight
                && keeps_axes(&placement)
            {
                bounds = bounds.union(placed_box(own, &placement));
                continue;
            } else if is_external {
                return Err(reason!(
                    "#{} is turned, and its shape is in another file",
                    node.source.id()
                ));
            }
            budget = budget
                .checked_sub(node.edges.len() as u64)
                .ok_or_else(|| reason!("the box depends on more than {limit} turned components"))?;
            items.extend(node.items.iter().map(|&item| (item, placement)));
            for (below, step) in &node.edges {
                pending.extend(step.iter().map(|step| (*below, placement * *step)));
            }
        }
        let boxes = parallel::map(&items, |(item, placement)| {
            self.item_bounds(*item, placement, hull)
        });
        boxes
            .into_iter()
            .try_fold(bounds, |all, one| Ok(all.union(one?)))
    }
}

pub(crate) fn key((item, representation): Item<'_>) -> ItemKey {
    let context = representation.context_of_items().ok();
    (item.index(), context.map(|context| context.index()))
}

/// The geometry of an item, in the units of its representation.
pub fn shape<'m>(cx: &Context<'m>, (item, representation): Item<'m>) -> Result<Shape, Reason> {
    Ok(read(cx, item, cx.scale(representation)?)?)
}

/// The geometry of an item, from the file's cache unless that would grow too large.
pub(crate) fn read(
    cx: &Context<'_>,
    item: Instance<'_>,
    scale: Scale,
) -> Result<Shape, ShapeError> {
    if cx.is_large() {
        Shapes::new().item(item, scale)
    } else {
        cx.shapes().item(item, scale)
    }
}

/// Adds in order, so that the result does not depend on the number of threads.
pub(super) fn sum(terms: impl IntoIterator<Item = Arc<Totals>>) -> Arc<Totals> {
    let total = terms.into_iter().reduce(|mut total, term| {
        Arc::make_mut(&mut total).add(&term);
        total
    });
    total.unwrap_or_default()
}

fn with_mesh_solids(mut totals: Arc<Totals>) -> Arc<Totals> {
    if totals.has_only_mesh_solids() {
        Arc::make_mut(&mut totals).take_meshes_as_solids();
    }
    totals
}
