//! Geometry as a graph in which every part and mapped shape appears once.
#![allow(missing_docs)]

use glam::DAffine3;
use stepwright_common::Representation;
use stepwright_model::Instance;

use super::PartId;
use crate::{Options, faults};
use crate::{Reason, reason};

pub type NodeId = usize;

/// Some items, and other nodes placed among them.
#[derive(Debug, Clone)]
pub struct Node<'m> {
    /// The product definition or representation that it stands for.
    pub source: Instance<'m>,
    /// The part whose own geometry this is.
    pub body_of: Option<PartId>,
    pub items: Vec<(Instance<'m>, Representation<'m>)>,
    pub edges: Vec<(NodeId, Result<DAffine3, Reason>)>,
    /// Why some of its contents cannot be read.
    pub unreadable: Option<Reason>,
    /// A cycle or a passed limit, here or below. Such a node is never expanded.
    pub fault: Option<Reason>,
    /// Higher than the rank of every node below it.
    pub rank: usize,
    /// The number of placements in its expanded tree.
    pub expansion: u64,
}

impl<'m> Node<'m> {
    pub fn new(source: Instance<'m>) -> Self {
        Self {
            source,
            body_of: None,
            items: Vec::new(),
            edges: Vec::new(),
            unreadable: None,
            fault: None,
            rank: 0,
            expansion: 0,
        }
    }
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    Closed { depth: usize },
}

/// Ranks the nodes and marks their faults. Returns each fault's code and first node.
pub(super) fn analyse(nodes: &mut [Node<'_>], options: &Options) -> Vec<(&'static str, NodeId)> {
    let mut visits = vec![Visit::New; nodes.len()];
    let (mut rank, mut origins) = (0, Vec::new());
    for start in 0..nodes.len() {
        if !matches!(visits[start], Visit::New) {
            continue;
        }
        visits[start] = Visit::Open;
        let mut path = vec![(start, 0)];
        while let Some((id, next)) = path.pop() {
            if let Some(&(below, _)) = nodes[id].edges.get(next) {
                path.push((id, next + 1));
                if matches!(visits[below], Visit::New) {
                    visits[below] = Visit::Open;
                    path.push((below, 0));
                }
                continue;
            }
            let (depth, code) = close(nodes, id, &visits, options);
            origins.extend(code.map(|code| (code, id)));
            visits[id] = Visit::Closed { depth };
            rank += 1;
            nodes[id].rank = rank;
        }
    }
    origins
}

/// Sums up a node whose edges have all been walked: its depth, and the code of a new fault.
fn close(
    nodes: &mut [Node<'_>],
    id: NodeId,
    visits: &[Visit],
    options: &Options,
) -> (usize, Option<&'static str>) {
    let here = nodes[id].source.id();
    let (mut depth, mut expansion, mut inherited, mut own) = (0, 0u64, None, None);
    for &(below, _) in &nodes[id].edges {
        let node = &nodes[below];
        if let Visit::Closed { depth: deeper } = visits[below] {
            let step = node.body_of.is_none();
            depth = depth.max(deeper + usize::from(step));
            expansion = expansion.saturating_add(node.expansion.saturating_add(step.into()));
            inherited = inherited.or_else(|| node.fault.clone());
        } else {
            let above = node.source.id();
            let cycle = reason!("#{above} contains itself, by way of #{here}");
            own = Some((faults::ASSEMBLY_CYCLE, cycle));
        }
    }
    if own.is_none() && inherited.is_none() {
        let (max_depth, max_instances) = (options.max_depth, options.max_instances);
        let limit = if depth > max_depth {
            Some(reason!(
                "#{here} passes the limit of {max_depth} levels of assembly"
            ))
        } else if expansion > max_instances {
            Some(reason!(
                "#{here} passes the limit of {max_instances} placed instances"
            ))
        } else {
            None
        };
        own = limit.map(|limit| (faults::ASSEMBLY_LIMIT, limit));
    }
    let (code, own) = own.unzip();
    nodes[id].expansion = expansion;
    nodes[id].fault = own.or(inherited);
    (depth, code)
}
