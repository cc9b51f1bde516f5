//! The reverse index.

use super::{Index, Param, Store, tag};

/// One place that refers to an instance, directly or inside lists and typed values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Use {
    /// The instance that refers.
    pub user: Index,
    /// The position in the user's [`params`](Store::params).
    pub slot: u32,
}

#[derive(Debug)]
pub(crate) struct Users {
    /// Where each instance's uses start, and at last their total.
    starts: Vec<u32>,
    uses: Vec<Use>,
}

impl Users {
    /// Runs on the calling thread alone: it is built under a lock that rayon's workers wait
    /// on, and a worker that stole such a job while holding the lock would deadlock.
    pub fn new(store: &Store) -> Self {
        // Counted two places on, so that filling leaves each start in its place.
        let mut starts = vec![0u32; store.len() + 2];
        for target in store.cells.iter().filter_map(|cell| cell.as_reference()) {
            starts[target.0 as usize + 2] += 1;
        }
        let total = super::accumulate(&mut starts);
        let blank = Use {
            user: Index(0),
            slot: 0,
        };
        let mut uses = vec![blank; total as usize];
        let mut repeats = false;
        for user in store.indices() {
            for (slot, &param) in (0..).zip(store.params(user)) {
                let entry = Use { user, slot };
                let mut add = |target: Index| {
                    let next = &mut starts[target.0 as usize + 1];
                    let at = *next as usize;
                    repeats |= at > 0 && uses[at - 1] == entry;
                    uses[at] = entry;
                    *next += 1;
                };
                store.each_reference(param, &mut add);
            }
        }
        starts.pop();
        let mut users = Self { starts, uses };
        if repeats {
            users.drop_repeats();
        }
        users
    }

    fn drop_repeats(&mut self) {
        let (mut read, mut written) = (0, 0);
        for end in &mut self.starts[1..] {
            let first = written;
            for at in read..*end as usize {
                if written == first || self.uses[written - 1] != self.uses[at] {
                    self.uses[written] = self.uses[at];
                    written += 1;
                }
            }
            read = *end as usize;
            *end = written as u32;
        }
        self.uses.truncate(written);
    }

    #[inline]
    pub fn of(&self, index: Index) -> &[Use] {
        let at = index.0 as usize;
        &self.uses[self.starts[at] as usize..self.starts[at + 1] as usize]
    }
}

impl Store {
    /// Visits each instance that a parameter refers to, inside lists and typed values too.
    #[inline(always)]
    pub fn each_reference(&self, param: Param, visit: &mut impl FnMut(Index)) {
        if let Some(target) = param.as_reference() {
            visit(target);
        } else if param.tag() > tag::LIST
            || (param.tag() == tag::LIST && param.extra() < Param::PLAIN)
        {
            self.each_inner_reference(param, visit);
        }
    }

    #[inline(never)]
    fn each_inner_reference(&self, param: Param, visit: &mut impl FnMut(Index)) {
        let inner = match param.tag() {
            tag::TYPED => std::slice::from_ref(&self.cells[param.cell() as usize]),
            _ => self.list(param),
        };
        for &element in inner {
            self.each_reference(element, visit);
        }
    }
}
