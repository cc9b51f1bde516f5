//! The expanded assembly tree.

use glam::DAffine3;
use serde::Serialize;
use stepwright_checks::{Assembly, PartId};

/// More would stall a browser.
const MOST_NODES: usize = 50_000;

#[derive(Serialize)]
pub struct Node {
    name: String,
    pub parent: Option<usize>,
    /// The `#` number of the usage that puts it in its parent.
    #[serde(skip)]
    pub usage: Option<u64>,
    #[serde(skip)]
    pub part: PartId,
    /// `None` if it or a node above it has no usable placement.
    #[serde(skip)]
    pub placement: Option<DAffine3>,
    #[serde(skip)]
    depth: usize,
}

/// The nodes level by level, and whether those are all of them.
pub fn expand(assembly: &Assembly<'_>, max_depth: usize) -> (Vec<Node>, bool) {
    let name = |part: PartId| match assembly[part].name.as_str() {
        "" => format!("#{}", assembly[part].instance().id()),
        name => name.to_owned(),
    };
    let roots = assembly.roots().iter().map(|&part| Node {
        name: name(part),
        parent: None,
        usage: None,
        part,
        placement: Some(DAffine3::IDENTITY),
        depth: 0,
    });
    let mut nodes: Vec<_> = roots.collect();
    let (mut parent, mut is_whole) = (0, true);
    while let Some(&Node {
        part,
        placement,
        depth,
        ..
    }) = nodes.get(parent)
    {
        for occurrence in assembly.children(part) {
            if nodes.len() >= MOST_NODES {
                return (nodes, false);
            }
            let mut ancestors = std::iter::successors(Some(parent), |&node| nodes[node].parent);
            if depth >= max_depth || ancestors.any(|node| nodes[node].part == occurrence.child) {
                is_whole = false;
                continue;
            }
            let mut name = name(occurrence.child);
            if !occurrence.name.is_empty() && occurrence.name != name {
                name += &format!(" ({})", occurrence.name);
            }
            let step = occurrence.placement.as_ref().ok();
            nodes.push(Node {
                name,
                parent: Some(parent),
                usage: Some(occurrence.usage.id()),
                part: occurrence.child,
                placement: placement.zip(step).map(|(above, step)| above * *step),
                depth: depth + 1,
            });
        }
        parent += 1;
    }
    (nodes, is_whole)
}
