//! Pairs the items of two lists, without holding each against every other.

use std::hash::Hash;

use glam::DVec3;
use rustc_hash::FxHashMap;
use stepwright_slices::Order;

/// A unit vector along which the points of a regular pattern all fall apart.
const OBLIQUE: DVec3 = DVec3::new(0.4319571, 0.5773503, 0.6928778);

/// The items of the old file and of the new that have no counterpart yet.
pub struct Unpaired<T> {
    pub old: Vec<T>,
    pub new: Vec<T>,
}

impl<T> Default for Unpaired<T> {
    fn default() -> Self {
        Self {
            old: Vec::new(),
            new: Vec::new(),
        }
    }
}

impl<T: Copy> Unpaired<T> {
    pub fn new(old: impl IntoIterator<Item = T>, new: impl IntoIterator<Item = T>) -> Self {
        Self {
            old: old.into_iter().collect(),
            new: new.into_iter().collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.old.is_empty() && self.new.is_empty()
    }

    /// Lets `pair` take pairs from each group of items that have the same key.
    pub fn within<K: Hash + Eq>(
        &mut self,
        key: impl Fn(T) -> Option<K>,
        mut pair: impl FnMut(&mut Self) -> Vec<(T, T)>,
    ) -> Vec<(T, T)> {
        if self.old.is_empty() || self.new.is_empty() {
            return Vec::new();
        }
        let (mut positions, mut groups) = (FxHashMap::default(), Vec::<Self>::new());
        let Self { old, new } = std::mem::take(self);
        let old = old.into_iter().map(|it| (it, true));
        for (item, is_old) in old.chain(new.into_iter().map(|it| (it, false))) {
            let group = match key(item) {
                Some(key) => {
                    let position = *positions.entry(key).or_insert(groups.len());
                    groups.resize_with(groups.len().max(position + 1), Self::default);
                    &mut groups[position]
                }
                None => &mut *self,
            };
            if is_old {
                &mut group.old
            } else {
                &mut group.new
            }
            .push(item);
        }
        let mut pairs = Vec::new();
        for mut group in groups {
            if !group.old.is_empty() && !group.new.is_empty() {
                pairs.extend(pair(&mut group));
            }
            self.old.extend(group.old);
            self.new.extend(group.new);
        }
        pairs
    }

    /// Takes the pairs that pass `is_same`, whose positions must be within `reach` of each other.
    pub fn alike(
        &mut self,
        position: impl Fn(T) -> DVec3,
        reach: impl Fn(T) -> f64,
        is_same: impl Fn(T, T) -> bool,
    ) -> Vec<(T, T)> {
        let (old, new) = (along(&self.old, &position), along(&self.new, &position));
        let mut taken = vec![false; new.len()];
        let (mut pairs, mut first_free) = (Vec::new(), 0);
        for (at, one) in old {
            let reach = reach(self.old[one]);
            let first = new
                .partition_point(|other| other.0 < at - reach)
                .max(first_free);
            let mut near = (first..new.len()).take_while(|&k| new[k].0 <= at + reach);
            if let Some(k) = near.find(|&k| !taken[k] && is_same(self.old[one], self.new[new[k].1]))
            {
                taken[k] = true;
                pairs.push((one, new[k].1));
                while taken.get(first_free) == Some(&true) {
                    first_free += 1;
                }
            }
        }
        self.take(pairs)
    }

    /// Takes the pairs that have a cost, the cheapest first. In long lists, only neighbours by
    /// `position` are tried.
    pub fn cheapest(
        &mut self,
        position: impl Fn(T) -> DVec3,
        cost: impl Fn(T, T) -> Option<f64>,
    ) -> Vec<(T, T)> {
        const TRIALS: usize = 250_000;
        let new = along(&self.new, &position);
        let each_way = (TRIALS / self.old.len().max(1)).max(16);
        let mut offers = Vec::new();
        for (at, one) in along(&self.old, &position) {
            let middle = new.partition_point(|other| other.0 < at);
            for &(_, other) in
                &new[middle.saturating_sub(each_way)..new.len().min(middle + each_way)]
            {
                offers.extend(cost(self.old[one], self.new[other]).map(|cost| (cost, one, other)));
            }
        }
        offers.order_by(|a, b| a.0.total_cmp(&b.0));
        let mut taken = [vec![false; self.old.len()], vec![false; self.new.len()]];
        offers.retain(|&(_, one, other)| {
            let is_free = !taken[0][one] && !taken[1][other];
            if is_free {
                (taken[0][one], taken[1][other]) = (true, true);
            }
            is_free
        });
        self.take(
            offers
                .into_iter()
                .map(|(_, one, other)| (one, other))
                .collect(),
        )
    }

    /// Takes the pairs that pass `is_fit`, the nearest to each other first.
    pub fn nearest(
        &mut self,
        position: impl Fn(T) -> DVec3,
        is_fit: impl Fn(T, T) -> bool,
    ) -> Vec<(T, T)> {
        self.cheapest(&position, |a, b| {
            is_fit(a, b).then(|| position(a).distance(position(b)))
        })
    }

    /// Takes the one pair, if there is just one item on each side.
    pub fn only(&mut self) -> Vec<(T, T)> {
        let is_single = self.old.len() == 1 && self.new.len() == 1;
        self.take(Vec::from_iter(is_single.then_some((0, 0))))
    }

    fn take(&mut self, mut pairs: Vec<(usize, usize)>) -> Vec<(T, T)> {
        pairs.order();
        let taken = pairs
            .iter()
            .map(|&(one, other)| (self.old[one], self.new[other]))
            .collect();
        let (old, new): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
        for (items, positions) in [(&mut self.old, old), (&mut self.new, new)] {
            let mut is_kept = vec![true; items.len()];
            positions
                .into_iter()
                .for_each(|position| is_kept[position] = false);
            let mut is_kept = is_kept.into_iter();
            items.retain(|_| is_kept.next() == Some(true));
        }
        taken
    }
}

/// The positions in a list, in order along one direction.
fn along<T: Copy>(items: &[T], position: impl Fn(T) -> DVec3) -> Vec<(f64, usize)> {
    let finite = |at: f64| if at.is_finite() { at } else { 0.0 };
    let mut order: Vec<_> = items
        .iter()
        .map(|&it| finite(position(it).dot(OBLIQUE)))
        .zip(0..)
        .collect();
    order.order_by(|a, b| a.0.total_cmp(&b.0));
    order
}

/// Sets of positions that are joined one by one.
pub struct Groups(Vec<usize>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    /// The least position in a set.
    pub fn leader(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    pub fn join(&mut self, one: usize, other: usize) {
        let (one, other) = (self.leader(one), self.leader(other));
        self.0[one.max(other)] = one.min(other);
    }
}

/// Whether two numbers differ by at most a share of the greater.
pub fn is_close(one: f64, other: f64, share: f64) -> bool {
    one == other || (one - other).abs() <= share * one.abs().max(other.abs())
}
