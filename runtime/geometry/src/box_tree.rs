//! A hierarchy of boxes, which finds neighbours without comparing each with every other.

#![allow(missing_docs)]

use glam::DVec3;
use stepwright_slices::Order;

use crate::Bounds;

/// So few boxes are compared one by one.
const LEAF: usize = 12;

#[derive(Debug)]
pub struct BoxTree {
    /// The boxes with their positions as given, in the order of the leaves.
    boxes: Vec<(Bounds, usize)>,
    /// The box round each half: the children of node `k` are `2k + 1` and `2k + 2`.
    nodes: Vec<Bounds>,
}

/// A node, and its range of the boxes.
type Branch = (usize, usize, usize);

fn halves((node, from, to): Branch) -> Option<[Branch; 2]> {
    let middle = (from + to) / 2;
    (to - from > LEAF).then_some([(2 * node + 1, from, middle), (2 * node + 2, middle, to)])
}

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let boxes: Vec<_> = boxes.zip(0..).collect();
        let nodes = vec![Bounds::EMPTY; 2 * boxes.len().div_ceil(LEAF).next_power_of_two()];
        let mut tree = Self { boxes, nodes };
        tree.divide(tree.root());
        tree
    }

    fn root(&self) -> Branch {
        (0, 0, self.boxes.len())
    }

    fn divide(&mut self, branch: Branch) {
        let own = &mut self.boxes[branch.1..branch.2];
        self.nodes[branch.0] = own.iter().map(|(bounds, _)| *bounds).collect();
        if let Some(halves) = halves(branch) {
            let centres: Bounds = own.iter().map(|(bounds, _)| bounds.centre()).collect();
            let axis = (centres.max - centres.min).max_position();
            let place = |(bounds, _): &(Bounds, usize)| bounds.min[axis] + bounds.max[axis];
            own.select_nth_unstable_by(halves[0].2 - branch.1, |a, b| {
                place(a).total_cmp(&place(b))
            });
            halves.into_iter().for_each(|half| self.divide(half));
        }
    }

    /// Visits each two boxes that meet, once.
    pub fn pairs(&self, visit: &mut impl FnMut(usize, usize)) {
        self.pairs_between(self.root(), self.root(), visit);
    }

    fn pairs_between(&self, a: Branch, b: Branch, visit: &mut impl FnMut(usize, usize)) {
        if !self.nodes[a.0].meets(&self.nodes[b.0]) {
            return;
        }
        match (halves(a), halves(b)) {
            (Some([left, right]), _) if a == b => {
                for (a, b) in [(left, left), (left, right), (right, right)] {
                    self.pairs_between(a, b, visit);
                }
            }
            (Some(halves), _) if a.2 - a.1 >= b.2 - b.1 => halves
                .into_iter()
                .for_each(|half| self.pairs_between(half, b, visit)),
            (_, Some(halves)) => halves
                .into_iter()
                .for_each(|half| self.pairs_between(a, half, visit)),
            _ => {
                for k in a.1..a.2 {
                    let (bounds, first) = &self.boxes[k];
                    for (other, second) in &self.boxes[if a == b { k + 1 } else { b.1 }..b.2] {
                        if bounds.meets(other) {
                            visit(*first, *second);
                        }
                    }
                }
            }
        }
    }

    /// Visits the boxes near a point, about the nearest first. `visit` returns the distance
    /// beyond which no box matters any more.
    pub fn around(&self, point: DVec3, mut visit: impl FnMut(usize) -> f64) {
        let (mut pending, mut reach) = (vec![self.root()], f64::INFINITY);
        while let Some(branch) = pending.pop() {
            let distance = |branch: Branch| self.nodes[branch.0].distance(point);
            match halves(branch) {
                _ if distance(branch) > reach => {}
                Some([a, b]) => pending.extend(if distance(a) < distance(b) {
                    [b, a]
                } else {
                    [a, b]
                }),
                None => {
                    let own = self.boxes[branch.1..branch.2].iter();
                    let mut own: Vec<_> = own
                        .map(|(bounds, k)| (bounds.distance(point), *k))
                        .collect();
                    own.order_by(|a, b| a.0.total_cmp(&b.0));
                    for (distance, position) in own {
                        if distance <= reach {
                            reach = visit(position);
                        }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_pairs_are_those_of_a_full_search() {
        for count in [0, 1, 13, 25, 97, 300] {
            let corner = |k: usize| DVec3::new((k * 37 % 101) as f64, (k * 53 % 89) as f64, 0.0);
            let boxes: Vec<Bounds> = (0..count)
                .map(|k| [corner(k), corner(k) + 9.0].into_iter().collect())
                .collect();
            let mut found = Vec::new();
            BoxTree::new(boxes.iter().copied()).pairs(&mut |a, b| found.push((a.min(b), a.max(b))));
            found.sort_unstable();
            let all = (0..count).flat_map(|a| (a + 1..count).map(move |b| (a, b)));
            let expected: Vec<_> = all.filter(|&(a, b)| boxes[a].meets(&boxes[b])).collect();
            assert_eq!(found, expected);
        }
    }
}
