//! The representations that each item belongs to, computed once for all threads.
//!
//! Most items have the same representations as their users, so each item keeps only the number
//! of its set.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_model::schema::{AggregateKind, AttributeId, Dictionary, EntityId};
use stepwright_model::{Index, Use};

use super::context::Question;
use super::{Cx, Value};

/// Which users a search goes on through.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Through {
    /// As `using_items` does: founded items too.
    AllItems,
    /// As `item_in_context` does.
    RepresentationItems,
}

pub(super) struct Reach {
    item: Option<EntityId>,
    founded_item: Option<EntityId>,
    items: Option<(EntityId, AttributeId)>,
    pub(super) context_of_items: Option<AttributeId>,
    /// For each kind of search, the [`Set`] of each instance; zero until it is known.
    known: [OnceLock<Vec<AtomicU32>>; 2],
    several: Mutex<Several>,
}

/// The sets of more than one representation.
#[derive(Default)]
struct Several {
    sets: Vec<Arc<[Index]>>,
    numbers: FxHashMap<Arc<[Index]>, u32>,
}

/// No representation, one, or the number of several, with a flag for a doubtful user.
type Set = u32;
const NONE: Set = 1;
const ONE: Set = 1 << 29;
const SEVERAL: Set = 1 << 30;
const TAINTED: Set = 1 << 31;
const PAYLOAD: Set = ONE - 1;

/// Real chains of users are shorter, so only longer ones are watched for a cycle.
const SHALLOW: usize = 48;

/// An item whose users are being searched.
struct Visit<'m> {
    item: Index,
    uses: std::slice::Iter<'m, Use>,
    /// The union so far, for as long as it is one of the sets met; after that, the last one met.
    set: Set,
    /// Otherwise its members, with repetitions.
    members: Vec<Index>,
    tainted: Set,
}

impl Reach {
    pub(super) fn new(dictionary: &Dictionary) -> Self {
        let representation = dictionary.find_entity("representation");
        let attribute = |name| {
            let mut own = dictionary.stored_attributes(representation?);
            own.find(|&id| dictionary.attribute_name(id) == name)
        };
        Self {
            item: dictionary.find_entity("representation_item"),
            founded_item: dictionary.find_entity("founded_item"),
            items: representation.zip(attribute("items")),
            context_of_items: attribute("context_of_items"),
            known: Default::default(),
            several: Mutex::default(),
        }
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
}

impl Visit<'_> {
    fn add(&mut self, set: Set, reach: &Reach) {
        self.tainted |= set & TAINTED;
        let set = set & !TAINTED;
        if set == NONE || set == self.set {
            return;
        }
        if self.set != NONE {
            if self.members.is_empty() {
                reach.members(self.set, &mut self.members);
            }
            reach.members(set, &mut self.members);
        }
        self.set = set;
    }

    fn finish(self, reach: &Reach) -> Set {
        if self.members.is_empty() {
            self.set | self.tainted
        } else {
            reach.number(self.members) | self.tainted
        }
    }
}

impl<'m> Cx<'m> {
    /// The representations that hold `item` or an item that uses it.
    pub(super) fn representations(&self, item: Index, through: Through) -> Option<Value> {
        let reach = &self.shared.reach;
        if reach.items.is_none() || self.store.len() > PAYLOAD as usize / 2 {
            return None;
        }
        let known = reach.known[through as usize]
            .get_or_init(|| (0..self.store.len()).map(|_| AtomicU32::new(0)).collect());
        let set = match known[item.0 as usize].load(Relaxed) {
            0 => (self.search(item, through, known))
                .unwrap_or_else(|| self.search_cycle(item, through)),
            set => set,
        };
        if set & TAINTED != 0 {
            self.taint();
        }
        if set & SEVERAL == 0 {
            let only = (set & ONE != 0).then_some(Index(set & PAYLOAD));
            return Some(self.instances(only, AggregateKind::Set));
        }
        Some(
            self.remember(Question::Representations(set & PAYLOAD), &mut || {
                let mut members = Vec::new();
                reach.members(set, &mut members);
                self.instances(members, AggregateKind::Set)
            }),
        )
    }

    #[inline]
    pub(super) fn passes(&self, user: Index, through: Through) -> bool {
        self.doubt_type(user);
        let (reach, layout) = (&self.shared.reach, self.model.layout(user));
        let founded = reach.founded_item.filter(|_| through == Through::AllItems);
        reach.item.is_some_and(|item| layout.is(item)) || founded.is_some_and(|f| layout.is(f))
    }

    /// Starts on an item with the representations that hold it directly.
    fn visit(&self, item: Index) -> Visit<'m> {
        let mut visit = Visit {
            item,
            uses: self.store.users(item).iter(),
            set: NONE,
            members: Vec::new(),
            tainted: 0,
        };
        self.add_holders(item, &mut visit);
        visit
    }

    fn add_holders(&self, item: Index, visit: &mut Visit<'_>) {
        let reach = &self.shared.reach;
        for &usage in self.store.users(item) {
            if !self.model.layout(usage.user).is_sound() {
                visit.tainted = TAINTED;
            }
            if self.plays(usage, reach.items) {
                visit.add(ONE | usage.user.0, reach);
            }
        }
    }

    /// Fills in the sets of `item` and all its users, unless they form a cycle.
    fn search(&self, item: Index, through: Through, known: &[AtomicU32]) -> Option<Set> {
        let reach = &self.shared.reach;
        let mut current = self.visit(item);
        let mut waiting = Vec::new();
        let mut deep = FxHashSet::default();
        loop {
            let Some(usage) = current.uses.next() else {
                let item = current.item;
                let set = current.finish(reach);
                known[item.0 as usize].store(set, Relaxed);
                let Some(used) = waiting.pop() else {
                    return Some(set);
                };
                current = used;
                current.add(set, reach);
                continue;
            };
            if !self.passes(usage.user, through) {
                continue;
            }
            match known[usage.user.0 as usize].load(Relaxed) {
                0 if waiting.len() > SHALLOW && !deep.insert(usage.user) => return None,
                0 => waiting.push(std::mem::replace(&mut current, self.visit(usage.user))),
                set => current.add(set, reach),
            }
        }
    }

    /// The set of an item on or below a cycle. Its order depends on where the search starts,
    /// so it is not shared with other items.
    fn search_cycle(&self, item: Index, through: Through) -> Set {
        let mut visit = self.visit(item);
        for user in self.using_items(item, through) {
            self.add_holders(user, &mut visit);
        }
        visit.finish(&self.shared.reach)
    }
}
