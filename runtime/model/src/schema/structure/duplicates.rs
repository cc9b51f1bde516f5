//! Finds two elements of an aggregate that are the same value or the same instance.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::values::Values;
use crate::schema::dictionary::{AggregateKind, TypeId, TypeKind};
use crate::{Param, ParamView};

/// Up to this many elements, comparing all pairs beats hashing.
const FEW: usize = 16;

impl Values<'_> {
    /// The positions of the first element that repeats another, and of that one before it.
    pub(super) fn repeated(&self, ty: TypeId, elements: &[Param]) -> Option<(u32, u32)> {
        let same = |first: usize, second: usize| self.same(ty, elements[first], elements[second]);
        if elements.len() <= FEW {
            return (1..elements.len()).find_map(|second| {
                let first = (0..second).find(|&first| same(first, second))?;
                Some((first as u32, second as u32))
            });
        }
        let mut hashed: Vec<_> = (0..elements.len())
            .filter(|&position| same(position, position))
            .map(|position| (self.hash(ty, elements[position]), position))
            .collect();
        hashed.sort_unstable();
        let first_pair = |group: &[(u64, usize)]| {
            group.iter().enumerate().find_map(|(count, &(_, second))| {
                let (_, first) = group[..count]
                    .iter()
                    .find(|(_, first)| same(*first, second))?;
                Some((*first as u32, second as u32))
            })
        };
        (hashed.chunk_by(|a, b| a.0 == b.0))
            .filter_map(first_pair)
            .min_by_key(|&(_, second)| second)
    }

    /// The type of the elements of a list in the file, and whether their order counts.
    fn elements_of(&self, ty: TypeId) -> (TypeId, bool) {
        match self.model.dictionary().underlying(ty) {
            TypeKind::Aggregate(aggregate) => (
                aggregate.element,
                !matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag),
            ),
            _ => (ty, true),
        }
    }

    /// `$` and what another file holds are the same as nothing.
    #[inline]
    fn same(&self, ty: TypeId, a: Param, b: Param) -> bool {
        match (a.as_reference(), b.as_reference()) {
            (None, None) => self.same_value(ty, a, b),
            (a, b) => a == b,
        }
    }

    fn same_value(&self, ty: TypeId, a: Param, b: Param) -> bool {
        use ParamView as V;
        let store = self.model.store();
        match (store.view(a), store.view(b)) {
            (V::Integer(a), V::Integer(b)) => a == b,
            (V::Real(a), V::Real(b)) => a == b,
            (V::Integer(a), V::Real(b)) | (V::Real(b), V::Integer(a)) => a as f64 == b,
            (V::Enumeration(a), V::Enumeration(b)) => a == b,
            (V::String, V::String) | (V::Binary, V::Binary) => store.text(a) == store.text(b),
            (V::Typed(one, a), V::Typed(other, b)) => {
                one == other && self.same(self.model.named_type(one).unwrap_or(ty), a, b)
            }
            (V::List, V::List) => {
                let (a, b) = (store.list(a), store.list(b));
                match self.elements_of(ty) {
                    _ if a.len() != b.len() => false,
                    (ty, true) => a.iter().zip(b).all(|(&a, &b)| self.same(ty, a, b)),
                    (ty, false) => self.same_in_any_order(ty, a, b),
                }
            }
            _ => false,
        }
    }

    fn same_in_any_order(&self, ty: TypeId, ours: &[Param], theirs: &[Param]) -> bool {
        let mut unmatched: FxHashMap<u64, Vec<Param>> = FxHashMap::default();
        for &element in theirs {
            let candidates = unmatched.entry(self.hash(ty, element)).or_default();
            candidates.push(element);
        }
        ours.iter().all(|&element| {
            let candidates = unmatched.entry(self.hash(ty, element)).or_default();
            let partner = candidates
                .iter()
                .rposition(|&other| self.same(ty, element, other));
            partner
                .map(|position| candidates.swap_remove(position))
                .is_some()
        })
    }

    /// A hash that elements which are the same have in common.
    fn hash(&self, ty: TypeId, param: Param) -> u64 {
        let (store, mut hasher) = (self.model.store(), FxHasher::default());
        match store.view(param) {
            ParamView::Reference(index) => index.hash(&mut hasher),
            ParamView::Integer(value) => (value as f64).to_bits().hash(&mut hasher),
            // Adding zero turns -0 into 0.
            ParamView::Real(value) => (value + 0.0).to_bits().hash(&mut hasher),
            ParamView::Enumeration(item) => item.index().hash(&mut hasher),
            ParamView::String | ParamView::Binary => store.text(param).hash(&mut hasher),
            ParamView::Typed(keyword, inner) => {
                return self.hash(self.model.named_type(keyword).unwrap_or(ty), inner);
            }
            ParamView::List => {
                let (ty, is_ordered) = self.elements_of(ty);
                let hashes = store
                    .list(param)
                    .iter()
                    .map(|&element| self.hash(ty, element));
                if is_ordered {
                    hashes.for_each(|hash| hash.hash(&mut hasher));
                } else {
                    let mut hashes: Vec<_> = hashes.collect();
                    hashes.sort_unstable();
                    hashes.hash(&mut hasher);
                }
            }
            _ => {}
        }
        hasher.finish()
    }
}
