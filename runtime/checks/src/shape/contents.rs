//! What a file holds: its parts, and the solids, sheets and meshes as they are placed.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use stepwright_common::SolidModel;
use stepwright_product::Referred;
use stepwright_product::assembly::NodeId;
use stepwright_product::defects::{Inspection, inspect};
use stepwright_slices::{Order, parallel};

use super::ShapeReport;
use crate::measure::Item;
use crate::{Context, Reason};

/// What a file holds, with the files that it refers to.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contents {
    /// The different parts that have a shape of their own.
    pub parts: u64,
    /// The exact solids, each as often as it is placed.
    pub solids: u64,
    /// The same for shells and sets of faces that bound no solid.
    pub sheets: u64,
    /// The same for tessellated solids and shells.
    pub meshes: u64,
    /// The unit of length of the shapes, such as `mm`, or `in, mm` if they differ.
    pub unit: Option<String>,
}

/// Such as `2 parts, 5 solids, in mm`.
impl fmt::Display for Contents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = |count: u64, one, many| if count == 1 { one } else { many };
        write!(f, "{} {}", self.parts, noun(self.parts, "part", "parts"))?;
        write!(
            f,
            ", {} {}",
            self.solids,
            noun(self.solids, "solid", "solids")
        )?;
        for (count, one, many) in [
            (self.sheets, "sheet", "sheets"),
            (self.meshes, "mesh", "meshes"),
        ] {
            if count > 0 {
                write!(f, ", {count} {}", noun(count, one, many))?;
            }
        }
        self.unit
            .iter()
            .try_for_each(|unit| write!(f, ", unit {unit}"))
    }
}

/// The solids, sheets and meshes of a node and of all below it.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    counts: [u64; 3],
    /// It has geometry of any kind, or something that cannot be read and may be geometry.
    has_shape: bool,
}

impl Tally {
    fn add(&mut self, other: Self) {
        self.counts = std::array::from_fn(|k| self.counts[k].saturating_add(other.counts[k]));
        self.has_shape |= other.has_shape;
    }
}

/// Every item of a file's shapes, inspected.
pub(super) struct Inventory<'m> {
    /// An item whose units cannot be read has the reason in place of an inspection.
    pub items: Vec<(Item<'m>, Result<Arc<Inspection>, Reason>)>,
    tallies: Vec<Tally>,
    /// The parts of other files, beyond the one that stands for each of those files here.
    further_parts: u64,
    their_units: Vec<String>,
}

impl<'m> Inventory<'m> {
    pub fn take(cx: &Context<'m>, referred: &[Referred<ShapeReport>]) -> Self {
        let nodes = &cx.assembly().nodes;
        let own: Vec<Item<'m>> = nodes
            .iter()
            .flat_map(|node| node.items.iter().copied())
            .collect();
        let items = parallel::map(own, |item| (item, inspect(cx, item)));

        let mut tallies = vec![Tally::default(); nodes.len()];
        let mut inspected = items.iter();
        for (node, tally) in nodes.iter().zip(&mut tallies) {
            tally.has_shape = node.unreadable.is_some() || node.fault.is_some();
            for ((item, _), inspection) in inspected.by_ref().take(node.items.len()) {
                tally.add(match inspection {
                    Ok(it) if it.unread.is_none() => Tally {
                        counts: [it.solids, it.sheets, it.meshes],
                        has_shape: !it.is_empty,
                    },
                    _ => Tally {
                        counts: [item.is::<SolidModel>().into(), 0, 0],
                        has_shape: true,
                    },
                });
            }
        }
        let (mut further_parts, mut their_units) = (0, Vec::new());
        for reference in referred {
            let contents = reference
                .outcome
                .as_ref()
                .ok()
                .and_then(|inner| inner.contents.clone());
            let Contents {
                parts,
                solids,
                sheets,
                meshes,
                unit,
            } = contents.unwrap_or_default();
            tallies[reference.part.body()].add(Tally {
                counts: [solids, sheets, meshes],
                has_shape: true,
            });
            further_parts += if reference.is_first {
                parts.saturating_sub(1)
            } else {
                0
            };
            their_units.extend(
                unit.iter()
                    .flat_map(|unit| unit.split(", "))
                    .map(str::to_owned),
            );
        }

        let mut order: Vec<NodeId> = (0..nodes.len()).collect();
        order.order_by_key(|&id| nodes[id].rank);
        for id in order {
            for &(below, _) in &nodes[id].edges {
                let below = tallies[below];
                tallies[id].add(below);
            }
        }
        Self {
            items,
            tallies,
            further_parts,
            their_units,
        }
    }

    /// Whether a node, or any below it, has geometry or may have.
    pub fn has_shape(&self, node: NodeId) -> bool {
        self.tallies[node].has_shape
    }

    pub fn contents(&self, cx: &Context<'m>) -> Contents {
        let assembly = cx.assembly();
        let mut total = Tally::default();
        assembly
            .roots()
            .iter()
            .for_each(|root| total.add(self.tallies[root.node()]));

        let mut shapes: Vec<_> = self.items.iter().map(|((_, shape), _)| *shape).collect();
        shapes.dedup_by_key(|shape| shape.context_of_items().ok());
        let declared = shapes.into_iter().filter_map(|shape| cx.units(shape).ok());
        let declared = declared.filter(|units| units.length_instance.is_some());
        let mut units: Vec<String> = declared.map(|units| units.length.name).collect();
        units.extend_from_slice(&self.their_units);
        units.order();
        units.dedup();

        let [solids, sheets, meshes] = total.counts;
        let parts = assembly
            .ids()
            .filter(|part| self.has_shape(part.body()))
            .count() as u64;
        Contents {
            parts: parts + self.further_parts,
            solids,
            sheets,
            meshes,
            unit: (!units.is_empty()).then(|| units.join(", ")),
        }
    }
}
