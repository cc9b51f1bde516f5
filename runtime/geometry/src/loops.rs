//! The boundaries of faces.

use std::sync::Arc;

use crate::{Edge, Vertex};

/// An edge as one loop runs along it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Coedge {
    /// The edge.
    pub edge: Arc<Edge>,
    /// Whether the loop runs from the edge's start to its end.
    pub forward: bool,
}

impl Coedge {
    /// A use of an edge.
    pub fn new(edge: Arc<Edge>, forward: bool) -> Self {
        Self { edge, forward }
    }

    /// The vertices at which the loop enters and leaves the edge.
    pub fn ends(&self) -> [Vertex; 2] {
        if self.forward {
            [self.edge.start, self.edge.end]
        } else {
            [self.edge.end, self.edge.start]
        }
    }

    fn reversed(&self) -> Self {
        Self::new(self.edge.clone(), !self.forward)
    }
}

/// A boundary of a face. Seen from outside the solid, the face is on its left.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loop {
    /// The caller's name for it.
    pub tag: u64,
    /// Its edges, end to end.
    pub coedges: Vec<Coedge>,
    /// The whole of a loop that has no edges, such as the apex of a cone.
    pub vertex: Option<Vertex>,
    /// Whether it is declared to be the outer boundary. No computation relies on this.
    pub outer: bool,
    /// If its edges had to be put in order: the two that first failed to meet, as given.
    pub(crate) reordered: Option<[u64; 2]>,
}

impl Loop {
    /// A loop of edges. If they do not meet in the order given but do in another, they are
    /// put in that one.
    pub fn new(tag: u64, coedges: Vec<Coedge>, outer: bool) -> Self {
        let mended = first_break(&coedges).and_then(|at| Some((at, chained(&coedges)?)));
        let (reordered, ordered) = mended.unzip();
        Self {
            tag,
            coedges: ordered.unwrap_or(coedges),
            vertex: None,
            outer,
            reordered,
        }
    }

    /// A loop that is a single point.
    pub fn at_vertex(tag: u64, vertex: Vertex, outer: bool) -> Self {
        Self {
            tag,
            coedges: Vec::new(),
            vertex: Some(vertex),
            outer,
            reordered: None,
        }
    }

    /// The same loop in the other direction.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        self.coedges.reverse();
        self.coedges
            .iter_mut()
            .for_each(|coedge| coedge.forward = !coedge.forward);
        self
    }
}

/// The first edge that does not end where the next one starts, and that one.
fn first_break(coedges: &[Coedge]) -> Option<[u64; 2]> {
    let following = coedges.iter().cycle().skip(1);
    let mut pairs = coedges.iter().zip(following);
    let (a, b) = pairs.find(|(a, b)| a.ends()[1].point != b.ends()[0].point)?;
    Some([a.edge.tag, b.edge.tag])
}

/// The edges in an order in which each starts exactly where the one before ends.
fn chained(coedges: &[Coedge]) -> Option<Vec<Coedge>> {
    /// The search is quadratic.
    const MAX_EDGES: usize = 2000;
    let (first, rest) = coedges
        .split_first()
        .filter(|_| coedges.len() <= MAX_EDGES)?;
    let mut rest = rest.to_vec();
    let mut chain = vec![first.clone()];
    while !rest.is_empty() {
        let at = chain.last()?.ends()[1].point;
        let find = |test: fn([bool; 2]) -> bool| {
            rest.iter()
                .position(|next| test(next.ends().map(|end| end.point == at)))
        };
        // A closed edge must be taken while the chain is at its vertex.
        let next = match find(|ends| ends[0] && ends[1]).or_else(|| find(|ends| ends[0])) {
            Some(k) => rest.remove(k),
            None => rest.remove(find(|ends| ends[1])?).reversed(),
        };
        chain.push(next);
    }
    first_break(&chain).is_none().then_some(chain)
}
