//! The representations that each item belongs to, computed once for all threads.
//!
//! An item is in the representations that hold it, and in those of the items that use it. Most
//! items are in the same ones as their users, so each keeps only the number of its set.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_model::schema::{AggregateKind, AttributeId};
use stepwright_model::{Index, Model, Use};

use super::context::Question;
use super::natives::find_attribute;
use super::precedent::Probe;
use super::{Cx, Value};

/// Which users a search goes on through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Through {
    /// As `using_items` does: founded items too.
    AllItems,
    /// As `item_in_context` does.
    RepresentationItems,
}

pub(super) struct Reach {
    /// By shape. It is empty if the schema has no representations, or the file is too large.
    users: Vec<UserKind>,
    pub(super) context_of_items: Option<AttributeId>,
    /// For each kind of search.
    known: [Known; 2],
    several: Mutex<Several>,
}

/// The [`Set`] of each instance; zero until it is known. It is made a page at a time, since a
/// search may be asked of few instances.
struct Known(Vec<OnceLock<Box<[AtomicU32; Known::PAGE]>>>);

impl Known {
    const PAGE: usize = 1024;

    fn new(instances: usize) -> Self {
        Self(
            (0..instances.div_ceil(Self::PAGE))
                .map(|_| OnceLock::new())
                .collect(),
        )
    }

    #[inline(always)]
    fn get(&self, item: Index) -> Set {
        let page = self.0[item.index() / Self::PAGE].get();
        page.map_or(0, |page| page[item.index() % Self::PAGE].load(Relaxed))
    }

    #[inline]
    fn insert(&self, item: Index, set: Set) {
        let blank = || Box::new([const { AtomicU32::new(0) }; Self::PAGE]);
        let page = self.0[item.index() / Self::PAGE].get_or_init(blank);
        page[item.index() % Self::PAGE].store(set, Relaxed);
    }
}

/// What the instances of a shape are to the items that they use.
#[derive(Clone, Copy)]
struct UserKind {
    /// For each kind of search, whether it goes on through them.
    passes: [bool; 2],
    /// Where they hold their items, if they are representations.
    items: Option<u32>,
    /// [`TAINTED`] if their type is in doubt.
    taint: Set,
}

/// The sets of more than one representation.
#[derive(Default)]
struct Several {
    sets: Vec<Arc<[Index]>>,
    numbers: FxHashMap<Arc<[Index]>, u32>,
}

/// No representation, the index of one, or the number of several; with a flag for a user whose
/// type is in doubt.
pub(super) type Set = u32;
const NONE: Set = 1;
const ONE: Set = 1 << 29;
const SEVERAL: Set = 1 << 30;
const TAINTED: Set = 1 << 31;
const PAYLOAD: Set = ONE - 1;

/// Real chains of users are shorter, so only longer ones are watched for a cycle.
const SHALLOW: usize = 48;

/// The union of the sets of an item's users.
struct Union {
    /// The latest set that was added. While `members` is empty, it is the whole union.
    latest: Set,
    /// The members of all sets added, with repetitions, once two of the sets have differed.
    members: Vec<Index>,
    taint: Set,
}

impl Reach {
    pub(super) fn new(model: &Model<'_>) -> Self {
        let (dictionary, store) = (model.dictionary(), model.store());
        let [item, founded_item] =
            ["representation_item", "founded_item"].map(|name| dictionary.find_entity(name));
        let items = find_attribute(dictionary, "representation", "items");
        let kind = |shape| {
            let layout = model.shape_layout(shape);
            let [is_item, is_founded] =
                [item, founded_item].map(|it| it.is_some_and(|it| layout.is(it)));
            UserKind {
                passes: [is_item || is_founded, is_item],
                items: items.and_then(|items| layout.field(items)?.slot),
                taint: if layout.is_sound() { 0 } else { TAINTED },
            }
        };
        let is_possible = items.is_some() && store.len() <= PAYLOAD as usize / 2;
        Self {
            users: store.shapes().filter(|_| is_possible).map(kind).collect(),
            context_of_items: find_attribute(dictionary, "representation", "context_of_items"),
            known: [(); 2].map(|()| Known::new(store.len())),
            several: Mutex::default(),
        }
    }

    #[inline]
    pub(super) fn is_possible(&self) -> bool {
        !self.users.is_empty()
    }

    #[inline]
    fn kind(&self, model: &Model<'_>, user: Index) -> UserKind {
        self.users[model.store().shape(user).index()]
    }

    fn several(&self) -> MutexGuard<'_, Several> {
        self.several.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn members(&self, set: Set, members: &mut Vec<Index>) {
        if set & ONE != 0 {
            members.push(Index(set & PAYLOAD));
        } else if set & SEVERAL != 0 {
            members.extend_from_slice(&self.several().sets[(set & PAYLOAD) as usize]);
        }
    }

    fn number(&self, mut members: Vec<Index>) -> Set {
        let mut seen = FxHashSet::default();
        members.retain(|&member| seen.insert(member));
        if let [only] = members[..] {
            return ONE | only.0;
        }
        let several = &mut *self.several();
        if let Some(number) = several.numbers.get(&members[..]) {
            return SEVERAL | number;
        }
        let (members, number): (Arc<[Index]>, _) = (members.into(), several.sets.len() as u32);
        several.sets.push(Arc::clone(&members));
        several.numbers.insert(members, number);
        SEVERAL | number
    }

    /// The set of an item, unless its users form a cycle.
    #[inline(always)]
    pub(super) fn set_of(&self, model: &Model<'_>, item: Index, through: Through) -> Option<Set> {
        match self.known[through as usize].get(item) {
            0 => self.find_set(model, item, through),
            set => Some(set),
        }
    }

    #[inline(never)]
    fn find_set(&self, model: &Model<'_>, item: Index, through: Through) -> Option<Set> {
        let known = &self.known[through as usize];
        (self.inherit(model, item, through, known))
            .or_else(|| self.search(model, item, through, known))
    }

    /// The usual case: every user is an item whose set is known, and they all have the same.
    #[inline]
    fn inherit(
        &self,
        model: &Model<'_>,
        item: Index,
        through: Through,
        known: &Known,
    ) -> Option<Set> {
        let mut common = 0;
        for usage in model.store().users(item) {
            let (kind, set) = (self.kind(model, usage.user), known.get(usage.user));
            let is_plain = kind.passes[through as usize] && kind.items.is_none() && kind.taint == 0;
            if !is_plain || set == 0 || (common != 0 && common != set) {
                return None;
            }
            common = set;
        }
        let set = common.max(NONE);
        known.insert(item, set);
        Some(set)
    }

    /// Adds the representations that hold `item` themselves.
    fn add_holders(&self, model: &Model<'_>, item: Index, union: &mut Union) {
        for usage in model.store().users(item) {
            let kind = self.kind(model, usage.user);
            union.taint |= kind.taint;
            if kind.items == Some(usage.slot) {
                union.add(ONE | usage.user.0, self);
            }
        }
    }

    /// Fills in the sets of `item` and all its users, depth first, unless they form a cycle.
    #[inline(never)]
    fn search(
        &self,
        model: &Model<'_>,
        item: Index,
        through: Through,
        known: &Known,
    ) -> Option<Set> {
        let begin = |item: Index| {
            let mut union = Union::new();
            self.add_holders(model, item, &mut union);
            (item, model.store().users(item).iter(), union)
        };
        let (mut current, mut waiting, mut deep) = (begin(item), Vec::new(), FxHashSet::default());
        loop {
            let (item, uses, union) = &mut current;
            let Some(&Use { user, .. }) = uses.next() else {
                let set = union.finish(self);
                known.insert(*item, set);
                let Some(used) = waiting.pop() else {
                    return Some(set);
                };
                current = used;
                current.2.add(set, self);
                continue;
            };
            if !self.kind(model, user).passes[through as usize] {
                continue;
            }
            let set = Some(known.get(user)).filter(|&set| set != 0);
            match set.or_else(|| self.inherit(model, user, through, known)) {
                Some(set) => union.add(set, self),
                None if waiting.len() > SHALLOW && !deep.insert(user) => return None,
                None => waiting.push(std::mem::replace(&mut current, begin(user))),
            }
        }
    }
}

impl Union {
    fn new() -> Self {
        Self {
            latest: NONE,
            members: Vec::new(),
            taint: 0,
        }
    }

    fn add(&mut self, set: Set, reach: &Reach) {
        self.taint |= set & TAINTED;
        let set = set & !TAINTED;
        if set == NONE || set == self.latest {
            return;
        }
        if self.latest != NONE {
            if self.members.is_empty() {
                reach.members(self.latest, &mut self.members);
            }
            reach.members(set, &mut self.members);
        }
        self.latest = set;
    }

    fn finish(&mut self, reach: &Reach) -> Set {
        if self.members.is_empty() {
            self.latest | self.taint
        } else {
            reach.number(std::mem::take(&mut self.members)) | self.taint
        }
    }
}

impl Cx<'_> {
    /// The number of the set of representations that hold `item` or an item that uses it.
    pub(super) fn set_of(&self, item: Index, through: Through) -> Option<Set> {
        let reach = &self.shared.reach;
        if !reach.is_possible() {
            return None;
        }
        self.observe(item, Probe::Representations(through));
        let set = match reach.set_of(self.model, item, through) {
            Some(set) => set,
            // On a cycle, the order depends on where the search starts, so no other item shares it.
            None => {
                let mut union = Union::new();
                for holder in [item].into_iter().chain(self.using_items(item, through)?) {
                    reach.add_holders(self.model, holder, &mut union);
                }
                union.finish(reach)
            }
        };
        if set & TAINTED != 0 {
            self.taint();
        }
        Some(set & !TAINTED)
    }

    /// The members of a set.
    pub(super) fn representations(&self, set: Set) -> Value {
        if set & SEVERAL == 0 {
            let only = (set & ONE != 0).then_some(Index(set & PAYLOAD));
            return self.instances(only, AggregateKind::Set);
        }
        self.remember(Question::Representations(set), &mut || {
            let mut members = Vec::new();
            self.shared.reach.members(set, &mut members);
            self.instances(members, AggregateKind::Set)
        })
    }

    /// The items that use `item` at any remove, each where a depth-first search first meets it.
    pub(super) fn using_items(&self, item: Index, through: Through) -> Option<Vec<Index>> {
        /// Up to this many, a scan of those found is quicker than a hash.
        const FEW: usize = 32;
        let reach = Some(&self.shared.reach).filter(|reach| reach.is_possible())?;
        self.observe_identity(Value::instance(item));
        let (mut found, mut later) = (Vec::with_capacity(FEW / 2), FxHashSet::default());
        let (mut uses, mut waiting) = (self.store.users(item).iter(), Vec::with_capacity(FEW / 2));
        loop {
            let Some(&Use { user, .. }) = uses.next().filter(|_| self.spend(1)) else {
                let Some(earlier) = waiting.pop() else {
                    return Some(found);
                };
                uses = earlier;
                continue;
            };
            let kind = reach.kind(self.model, user);
            if kind.taint != 0 {
                self.taint();
            }
            if kind.passes[through as usize]
                && user != item
                && !found[..found.len().min(FEW)].contains(&user)
                && (found.len() < FEW || later.insert(user))
            {
                found.push(user);
                waiting.push(std::mem::replace(&mut uses, self.store.users(user).iter()));
            }
        }
    }
}
