//! Which faces of a shell meet, and whether their normals agree.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{Edge, Face};

/// An edge with the faces that it bounds.
pub(crate) struct Joint<'s> {
    pub edge: &'s Edge,
    /// How often loops run along it.
    pub count: u32,
    /// How many more of them run forward than backward, with their face on the left.
    pub balance: i32,
    /// The positions of the first and the last face.
    pub faces: [usize; 2],
}

pub(crate) struct Joints<'s> {
    /// In the order of first use.
    pub edges: Vec<Joint<'s>>,
    /// The faces that meet at an edge with more than two.
    crowded: Vec<[usize; 2]>,
    faces: usize,
}

/// The faces of a shell, sorted into connected sets and by the side that they face.
#[derive(Clone)]
pub(crate) struct Sides {
    /// For each face, whether to turn it over so that neighbours agree.
    pub flipped: Vec<bool>,
    /// For each face, the number of its set.
    pub set: Vec<usize>,
    pub sets: usize,
}

/// What a shared edge has in common with no other. The sides of polygons are told by their
/// ends, since each polygon may have points of its own.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Edge(usize),
    Side(Box<[[u64; 3]; 2]>),
}

/// The key of an edge, and whether the edge runs the way of the first one that has this key.
fn key(edge: &Edge) -> (Key, bool) {
    if edge.tag != edge.start.tag || edge.tag == edge.end.tag {
        return (Key::Edge(edge.identity()), true);
    }
    let [a, b] = [edge.start, edge.end].map(|end| (end.point + 0.0).to_array().map(f64::to_bits));
    (Key::Side(Box::new([a.min(b), a.max(b)])), a < b)
}

impl<'s> Joints<'s> {
    /// `reversed` gives, in ascending order, the loops that have a face on their right.
    pub fn new<'r>(faces: &'s [Arc<Face>], reversed: impl Fn(usize) -> &'r [usize]) -> Self {
        let mut joints = Self {
            edges: Vec::with_capacity(3 * faces.len()),
            crowded: Vec::new(),
            faces: faces.len(),
        };
        let mut positions =
            FxHashMap::with_capacity_and_hasher(3 * faces.len(), Default::default());
        for (k, face) in faces.iter().enumerate() {
            for (position, bound) in face.loops.iter().enumerate() {
                let is_reversed = reversed(k).binary_search(&position).is_ok();
                for coedge in &bound.coedges {
                    let (key, agrees) = key(&coedge.edge);
                    let at = *positions.entry(key).or_insert(joints.edges.len());
                    if at == joints.edges.len() {
                        joints.edges.push(Joint {
                            edge: &coedge.edge,
                            count: 0,
                            balance: 0,
                            faces: [k; 2],
                        });
                    }
                    let joint = &mut joints.edges[at];
                    if joint.count >= 2 {
                        joints.crowded.extend(joint.faces.map(|other| [other, k]));
                    }
                    joint.count += 1;
                    joint.balance += if (coedge.forward != is_reversed) == agrees {
                        1
                    } else {
                        -1
                    };
                    joint.faces[1] = k;
                }
            }
        }
        joints
    }

    /// In each set, the faces to turn over are those of the lesser area.
    pub fn sides(&self, area: impl Fn(usize) -> f64) -> Sides {
        let mut forest = Forest::new(self.faces);
        // Edges that agree come first, so that a lone edge that does not turns no face over.
        for disagree in [false, true] {
            for joint in &self.edges {
                if joint.count == 2 && (joint.balance != 0) == disagree {
                    forest.join(joint.faces, disagree);
                }
            }
        }
        let (mut votes, mut flipped) = (vec![0.0; self.faces], Vec::with_capacity(self.faces));
        for face in 0..self.faces {
            let (root, opposite) = forest.root(face);
            votes[root] += if opposite { area(face) } else { -area(face) };
        }
        for face in 0..self.faces {
            let (root, opposite) = forest.root(face);
            flipped.push(opposite != (votes[root] > 0.0));
        }
        self.crowded
            .iter()
            .for_each(|&pair| forest.join(pair, false));
        let (mut numbers, mut sets) = (vec![usize::MAX; self.faces], 0);
        let mut number = |face| {
            let number = &mut numbers[forest.root(face).0];
            if *number == usize::MAX {
                (*number, sets) = (sets, sets + 1);
            }
            *number
        };
        let set = (0..self.faces).map(&mut number).collect();
        Sides { flipped, set, sets }
    }
}

/// Disjoint sets, in which each member knows whether it faces the other way than its parent.
struct Forest {
    parents: Vec<(usize, bool)>,
    sizes: Vec<usize>,
}

impl Forest {
    fn new(count: usize) -> Self {
        Self {
            parents: (0..count).map(|k| (k, false)).collect(),
            sizes: vec![1; count],
        }
    }

    fn root(&self, mut member: usize) -> (usize, bool) {
        let mut opposite = false;
        while self.parents[member].0 != member {
            opposite ^= self.parents[member].1;
            member = self.parents[member].0;
        }
        (member, opposite)
    }

    fn join(&mut self, pair: [usize; 2], opposite: bool) {
        let [(a, first), (b, second)] = pair.map(|member| self.root(member));
        if a != b {
            let (small, large) = if self.sizes[a] < self.sizes[b] {
                (a, b)
            } else {
                (b, a)
            };
            self.parents[small] = (large, first ^ second ^ opposite);
            self.sizes[large] += self.sizes[small];
        }
    }
}
