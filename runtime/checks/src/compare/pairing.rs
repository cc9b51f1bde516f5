//! Finds each part of the old file in the new one.

use std::sync::Arc;

use glam::{DAffine3, DMat4, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_geometry::Measure;
use stepwright_product::snapshot::{PartState, PlacedPart};
use stepwright_slices::Order;

use super::matching::{Groups, Unpaired, is_close};

/// Two parts whose volumes and areas agree this well are taken for the same shape. Whether they
/// are is found out afterwards, face by face.
const SAME_SHAPE: f64 = 1e-4;

/// A part of either file, with what follows from its place in the assembly.
pub struct Entry<'s> {
    pub part: &'s PartState,
    pub is_old: bool,
    /// The entry of each of its components.
    pub children: Vec<usize>,
    pub quantity: u64,
    /// With its components.
    volume: Measure,
    pub area: Measure,
    /// The sum of all its placements in the whole, which tells apart parts that are alike.
    places: DMat4,
    /// The first assembly that it is in.
    pub parent: Option<usize>,
    /// Its counterpart in the other file.
    pub partner: Option<usize>,
    /// The least entry of those, in both files, that stand for one and the same part.
    pub class: usize,
}

impl Entry<'_> {
    /// The centroid of its faces, in its own coordinates.
    pub fn centre(&self) -> DVec3 {
        self.area.centroid().unwrap_or_default()
    }

    fn centre_in_whole(&self) -> DVec3 {
        (self.places * self.centre().extend(1.0)).truncate() / self.quantity.max(1) as f64
    }

    /// A length that grows with it.
    pub fn size(&self) -> f64 {
        self.area.size.abs().sqrt()
    }

    /// Whether it is no more than another name for its one component.
    pub fn is_alias(&self) -> bool {
        self.children.len() == 1 && self.part.geometry.elements.is_empty()
    }

    fn is_congruent(&self, other: &Self) -> bool {
        is_close(self.area.size, other.area.size, SAME_SHAPE)
            && is_close(self.volume.size, other.volume.size, SAME_SHAPE)
    }

    fn has_shape_of(&self, other: &Self) -> bool {
        self.is_congruent(other)
            && self.centre().distance(other.centre()) <= SAME_SHAPE * self.size()
    }

    fn stands_as(&self, other: &Self) -> bool {
        self.places
            .abs_diff_eq(other.places, SAME_SHAPE * self.quantity as f64)
    }
}

/// The parts of both files. Each file's are in a row, every part after its assemblies.
pub struct Pairing<'s> {
    pub entries: Vec<Entry<'s>>,
    /// Of the old file and the new, an entry that has the roots for its components.
    pub tops: [usize; 2],
    /// The old and the new entry of each two parts that are to be compared.
    pub pairs: Vec<(usize, usize)>,
}

/// An assembly of all the products of a file.
pub fn top(roots: &[Arc<PartState>]) -> PartState {
    PartState {
        components: roots.iter().map(PlacedPart::in_place).collect(),
        ..PartState::default()
    }
}

/// Whether a name is one that a translator gives to a shape that had none.
pub fn is_placeholder(name: &str) -> bool {
    const TOPOLOGY: [&str; 8] = [
        "COMPOUND",
        "COMPSOLID",
        "SOLID",
        "SHELL",
        "FACE",
        "WIRE",
        "EDGE",
        "VERTEX",
    ];
    name.is_empty() || TOPOLOGY.contains(&name) || name.starts_with("Open CASCADE STEP translator")
}

impl<'s> Pairing<'s> {
    pub fn new(old: &'s PartState, new: &'s PartState) -> Self {
        let mut entries = Vec::new();
        let tops = [
            list(old, true, &mut entries),
            list(new, false, &mut entries),
        ];
        let mut pairs = find_pairs(&entries, tops);
        pairs.push((tops[0], tops[1]));
        let mut groups = twins(&entries);
        for &(old, new) in &pairs {
            (entries[old].partner, entries[new].partner) = (Some(new), Some(old));
            groups.join(old, new);
        }
        let mut pair_of_class = FxHashMap::default();
        for &(old, new) in &pairs {
            pair_of_class
                .entry(groups.leader(old))
                .or_insert((old, new));
        }
        // One file may define a part once and the other once for each use.
        for (position, entry) in entries.iter_mut().enumerate() {
            entry.class = groups.leader(position);
            if let (None, Some(&(old, new))) = (entry.partner, pair_of_class.get(&entry.class)) {
                entry.partner = Some(if entry.is_old { new } else { old });
                pairs.push(if entry.is_old {
                    (position, new)
                } else {
                    (old, position)
                });
            }
        }
        pairs.order_by_key(|&(old, new)| (new, old));
        Self {
            entries,
            tops,
            pairs,
        }
    }
}

/// Adds the entries of one file, and returns that of its top.
fn list<'s>(top: &'s PartState, is_old: bool, entries: &mut Vec<Entry<'s>>) -> usize {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut path = vec![(top, top.components.iter().rev())];
    while let Some((part, components)) = path.last_mut() {
        match components.next() {
            Some(it) if seen.insert(Arc::as_ptr(&it.part)) => {
                path.push((&it.part, it.part.components.iter().rev()))
            }
            Some(_) => {}
            None => {
                order.push(*part);
                path.pop();
            }
        }
    }
    let first = entries.len();
    let positions: FxHashMap<_, _> = order
        .iter()
        .rev()
        .map(|&it| std::ptr::from_ref(it))
        .zip(first..)
        .collect();
    entries.extend(order.iter().rev().map(|&part| {
        Entry {
            part,
            is_old,
            children: part
                .components
                .iter()
                .map(|it| positions[&Arc::as_ptr(&it.part)])
                .collect(),
            quantity: 0,
            volume: part.geometry.volume,
            area: part.geometry.area,
            places: DMat4::ZERO,
            parent: None,
            partner: None,
            class: 0,
        }
    }));
    let uses = |entry: &Entry<'_>| -> Vec<(usize, DAffine3)> {
        let placements = entry
            .part
            .components
            .iter()
            .map(|it| it.placement.clone().unwrap_or_default());
        entry.children.iter().copied().zip(placements).collect()
    };
    (entries[first].quantity, entries[first].places) = (1, DMat4::IDENTITY);
    for parent in first..entries.len() {
        let Entry {
            quantity, places, ..
        } = entries[parent];
        for (child, placement) in uses(&entries[parent]) {
            let child = &mut entries[child];
            child.quantity = child.quantity.saturating_add(quantity);
            child.places += places * DMat4::from(placement);
            child.parent.get_or_insert(parent);
        }
    }
    for parent in (first..entries.len()).rev() {
        for (child, placement) in uses(&entries[parent]) {
            let Entry { volume, area, .. } = entries[child];
            entries[parent].volume += volume.placed(&placement, 3);
            entries[parent].area += area.placed(&placement, 2);
        }
    }
    first
}

/// By persistent ID, then by number and name, then by shape, and last by place.
fn find_pairs(entries: &[Entry<'_>], tops: [usize; 2]) -> Vec<(usize, usize)> {
    let mut parts = Unpaired::new(tops[0] + 1..tops[1], tops[1] + 1..entries.len());
    let part = |at: usize| entries[at].part;
    let in_whole = |at: usize| entries[at].centre_in_whole();
    let by_size = |at: usize| DVec3::splat(entries[at].size());
    let reach = |at: usize| 4.0 * SAME_SHAPE * (entries[at].size() + 1.0);
    let unchanged = |group: &mut Unpaired<usize>| {
        group.alike(in_whole, reach, |a, b| {
            entries[a].has_shape_of(&entries[b]) && entries[a].stands_as(&entries[b])
        })
    };
    let by_shape = |group: &mut Unpaired<usize>| {
        let mut pairs = unchanged(group);
        pairs.extend(group.alike(by_size, reach, |a, b| entries[a].has_shape_of(&entries[b])));
        pairs.extend(group.alike(by_size, reach, |a, b| entries[a].is_congruent(&entries[b])));
        pairs
    };
    // Parts of one name are told apart by all else that is known of them.
    let among_namesakes = |group: &mut Unpaired<usize>| {
        let mut pairs = group.only();
        let parent = |at: usize| entries[at].parent.map(|it| &part(it).name);
        let particulars = |at| Some((parent(at), &part(at).material, part(at).components.len()));
        pairs.extend(group.within(particulars, unchanged));
        pairs.extend(by_shape(group));
        pairs.extend(group.cheapest(in_whole, |a, b| {
            Some(in_whole(a).distance(in_whole(b)) + (entries[a].size() - entries[b].size()).abs())
        }));
        pairs
    };
    let mut pairs = Vec::new();
    let ids = |list: &[usize]| -> FxHashSet<&String> {
        list.iter().flat_map(|&at| &part(at).ids).collect()
    };
    let (old_ids, new_ids) = (ids(&parts.old), ids(&parts.new));
    let shared_id = |at| {
        part(at)
            .ids
            .iter()
            .filter(|id| old_ids.contains(id) && new_ids.contains(id))
            .min()
    };
    pairs.extend(parts.within(shared_id, among_namesakes));

    let name = |at| Some(&part(at).name).filter(|it| !is_placeholder(it));
    let number = |at| Some(&part(at).number).filter(|it| !is_placeholder(it));
    pairs.extend(parts.within(
        |at| name(at).map(|name| (name, &part(at).number)),
        among_namesakes,
    ));
    pairs.extend(parts.within(number, among_namesakes));
    pairs.extend(parts.within(name, among_namesakes));
    pairs.extend(parts.within(
        |at| Some((&part(at).name, part(at).components.len())),
        unchanged,
    ));
    let has_shape = |at: usize| (entries[at].size() > 0.0).then_some(());
    pairs.extend(parts.within(has_shape, unchanged));
    // An alias has the shape of its component, so shape alone could pair them crosswise.
    pairs.extend(parts.within(
        |at| has_shape(at).filter(|()| !entries[at].is_alias()),
        by_shape,
    ));
    pairs.extend(by_place(entries, &mut parts, &pairs, tops));
    pairs
}

/// Pairs what has neither its name nor its shape any more, but stands where it stood.
fn by_place(
    entries: &[Entry<'_>],
    parts: &mut Unpaired<usize>,
    known: &[(usize, usize)],
    tops: [usize; 2],
) -> Vec<(usize, usize)> {
    let mut old_of: FxHashMap<_, _> = known
        .iter()
        .flat_map(|&(old, new)| [(old, old), (new, old)])
        .collect();
    old_of.extend(tops.map(|top| (top, tops[0])));
    let mut pairs = Vec::new();
    loop {
        let parent = |at: usize| old_of.get(&entries[at].parent?).copied();
        let found = parts.within(parent, |group| {
            let is_top = entries[group.old[0]].parent == Some(tops[0]);
            let mut found = if is_top { group.only() } else { Vec::new() };
            found.extend(group.nearest(
                |at| entries[at].centre_in_whole(),
                |a, b| {
                    let (a, b) = (&entries[a], &entries[b]);
                    let is_unnamed = is_placeholder(&a.part.name) && is_placeholder(&b.part.name);
                    let is_near =
                        a.centre_in_whole().distance(b.centre_in_whole()) <= 0.1 * a.size();
                    a.stands_as(b) && (is_unnamed || is_near && is_close(a.size(), b.size(), 0.2))
                },
            ));
            found
        });
        if found.is_empty() {
            return pairs;
        }
        old_of.extend(
            found
                .iter()
                .flat_map(|&(old, new)| [(old, old), (new, old)]),
        );
        pairs.extend(found);
    }
}

/// Joins the parts of one file that have the same name, number and shape.
fn twins(entries: &[Entry<'_>]) -> Groups {
    let key = |at: usize| {
        (
            entries[at].is_old,
            &entries[at].part.name,
            &entries[at].part.number,
            entries[at].children.len(),
        )
    };
    let mut order: Vec<_> = (0..entries.len())
        .filter(|&at| entries[at].parent.is_some())
        .collect();
    let figure =
        |at: usize| entries[at].size() + entries[at].centre().dot(DVec3::new(0.43, 0.58, 0.69));
    order.order_by(|&a, &b| key(a).cmp(&key(b)).then(figure(a).total_cmp(&figure(b))));
    let mut groups = Groups::new(entries.len());
    for pair in order.windows(2) {
        if key(pair[0]) == key(pair[1]) && entries[pair[0]].has_shape_of(&entries[pair[1]]) {
            groups.join(pair[0], pair[1]);
        }
    }
    groups
}
