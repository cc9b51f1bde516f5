//! Ways to sort indices into groups.

use stepwright_slices::Order;

/// Disjoint sets of the indices below a count.
pub(super) struct Groups(Vec<usize>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    fn root(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// The sets, each in order, and in order of their first members.
    pub fn into_lists(mut self) -> Vec<Vec<usize>> {
        let mut lists = vec![Vec::new(); self.0.len()];
        for index in 0..self.0.len() {
            lists[self.root(index)].push(index);
        }
        lists.retain(|list| !list.is_empty());
        lists
    }
}

/// Groups the items that are `alike`, given that such items have keys within `window`.
pub(crate) fn cluster(
    keyed: impl Iterator<Item = (usize, f64)>,
    window: f64,
    alike: impl Fn(usize, usize) -> bool,
) -> Vec<Vec<usize>> {
    let mut keyed: Vec<_> = keyed.collect();
    keyed.order_by(|a, b| a.1.total_cmp(&b.1));
    let mut groups: Vec<(f64, Vec<usize>)> = Vec::new();
    for (item, key) in keyed {
        let mut near = groups
            .iter_mut()
            .rev()
            .take_while(|(first, _)| key - first <= window);
        match near.find(|(_, members)| alike(members[0], item)) {
            Some((_, members)) => members.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    let mut groups: Vec<_> = groups
        .into_iter()
        .map(|(_, members)| distinct(members))
        .collect();
    groups.order();
    groups
}

/// The items in order, each once.
pub(crate) fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    items.order();
    items.dedup();
    items
}
