//! Decides a test for many instances by running it on a few.
//!
//! Most tests ask little of their subject: its shape, the length of a list, the shape of what it
//! refers to, the representations that it is in. While a test runs, a *watch* records each such
//! *probe* of the subject, and of the instances reached from it, with its answer. Another subject
//! that gives the same answers would take the test down the same path, so it gets the same result
//! without a run. The probes of all runs at one *site* form a decision tree.
//!
//! The invariant: whatever evaluation learns about an instance beyond its shape goes through
//! [`Cx::observe`], [`Cx::observe_elements`] or [`Cx::observe_identity`].

mod probe;
mod tree;

use stepwright_model::{Index, Param};

use super::reach::Through;
use super::{Condition, Cx, Value};
pub(super) use probe::Probe;
pub(super) use tree::Precedents;
use tree::Step;

/// The elements of a longer list are not probed.
const SHORT_LIST: usize = 8;

/// A place where one test is applied to many instances.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site(usize);

impl Site {
    /// The condition of a query, by the optimiser's number.
    fn of_query(number: u32) -> Self {
        Self(2 * number as usize + 1)
    }

    /// A rule for the instances of one shape, by the agenda's number.
    pub(crate) fn of_rule(number: u32) -> Self {
        Self(2 * (number + Self::NATIVE) as usize)
    }

    /// A test in one of the runtime's own functions.
    pub(super) fn of_native(number: u32) -> Self {
        assert!(number < Self::NATIVE);
        Self(2 * number as usize)
    }

    const NATIVE: u32 = 16;
}

impl<'m> Cx<'m> {
    /// A query's condition that depends on nothing but the element, answered by precedent where
    /// it can be.
    pub fn by_precedent<'c>(
        &'c self,
        site: u32,
        selects: &'c mut dyn Condition,
    ) -> impl FnMut(Value) -> bool + use<'c, 'm> {
        move |element| match element.as_instance() {
            Some(index) => self.decide(Site::of_query(site), index, selects),
            None => selects.holds(element),
        }
    }

    /// What `test` gives for `subject`. It must be the same test each time at one site.
    #[inline(never)]
    pub(crate) fn decide(&self, site: Site, subject: Index, test: &mut dyn Condition) -> bool {
        // The watch that is going on must see all that this test asks.
        if self.is_watching.get() {
            return test.holds(Value::instance(subject));
        }
        let mut trees = self.precedents.borrow_mut();
        let shape = self.reply(subject, Probe::Shape).0;
        let step = trees.follow(site.0, subject, shape, |index, probe| {
            self.reply(index, probe)
        });
        let went_deep = trees.went_deep();
        drop(trees);
        match step {
            // An offender is noted only by a run.
            Step::Result(result) if !(result && self.seeks_offenders()) => {
                self.particular.set(self.particular.get() | went_deep);
                result
            }
            Step::Unknown => self.watch(subject, test),
            _ => test.holds(Value::instance(subject)),
        }
    }

    /// All that the commonest tests ask of an instance beside its shape: the number of the set of
    /// representations that it is in.
    #[inline]
    pub(crate) fn place_of(&self, subject: Index) -> Option<u32> {
        let reach = Some(&self.shared.reach).filter(|reach| reach.is_possible())?;
        reach.set_of(self.model, subject, Through::AllItems)
    }

    /// If the latest look-up asked for no more than the subject's shape and place: whether it
    /// asked for the place.
    #[inline]
    pub(crate) fn went_by_place(&self) -> Option<bool> {
        let trees = self.precedents.borrow();
        let place = (0, Probe::Representations(Through::AllItems));
        match trees.reached().len() {
            1 => Some(false),
            2 => (trees.probes().nth(1) == Some(place)).then_some(true),
            _ => None,
        }
    }

    /// Runs a test, and adds what it asks to the path that the look-up has left.
    #[cold]
    fn watch(&self, subject: Index, test: &mut dyn Condition) -> bool {
        let was_tainted = self.tainted.replace(false);
        self.is_watching.set(true);
        let result = test.holds(Value::instance(subject));
        let is_plain = !self.is_tainted() && self.fault().is_none();
        self.end_watch(if is_plain {
            Step::Result(result)
        } else {
            Step::Run
        });
        self.tainted.set(self.tainted.get() | was_tainted);
        result
    }

    #[cold]
    fn end_watch(&self, step: Step) {
        if self.is_watching.replace(false) {
            self.precedents.borrow_mut().link(step);
        }
    }

    /// Notes that evaluation learns the answer to a probe.
    #[inline]
    pub(super) fn observe(&self, index: Index, probe: Probe) {
        self.particular.set(true);
        if self.is_watching.get() {
            self.record(index, probe);
        }
    }

    /// Notes that evaluation depends on which instance this is, or on more than a probe can ask.
    #[inline]
    pub(super) fn observe_identity(&self, value: Value) {
        self.particular.set(true);
        if self.is_watching.get() {
            self.record_identity(value);
        }
    }

    /// Notes that evaluation reads the elements of a list in the file, and not just its length.
    #[inline]
    pub(super) fn observe_elements(&self, list: Param) {
        if self.is_watching.get() {
            self.record_elements(list);
        }
    }

    #[cold]
    fn record(&self, index: Index, probe: Probe) {
        let mut trees = self.precedents.borrow_mut();
        // Where two ways lead to one instance, they may lead to two from the next subject.
        let goes_on = (0..trees.reached().len()).all(|depth| {
            trees.reached()[depth].1 != Some(index)
                || trees.extend(depth, probe, || self.reply(index, probe))
        });
        drop(trees);
        if !goes_on {
            self.end_watch(Step::Run);
        }
    }

    #[cold]
    fn record_identity(&self, value: Value) {
        let is_reached = |index| {
            self.precedents
                .borrow()
                .reached()
                .iter()
                .any(|it| it.1 == Some(index))
        };
        if value.as_instance().is_some_and(is_reached) {
            self.end_watch(Step::Run);
        }
    }

    #[cold]
    fn record_elements(&self, list: Param) {
        let mut trees = self.precedents.borrow_mut();
        let holder = |(depth, probe): (usize, Probe)| match (trees.reached()[depth].1, probe) {
            (Some(owner), Probe::Slot(slot)) if self.store.param(owner, slot) == list => {
                Some((depth, owner, slot))
            }
            _ => None,
        };
        let (holders, length): (Vec<_>, _) = (
            trees.probes().filter_map(holder).collect(),
            self.store.list(list).len(),
        );
        let goes_on = holders.into_iter().all(|(depth, owner, slot)| {
            let mut probes = (0..length as u32).map(|position| Probe::Element(slot, position));
            length <= SHORT_LIST
                && probes.all(|probe| trees.extend(depth, probe, || self.reply(owner, probe)))
        });
        drop(trees);
        if !goes_on {
            self.end_watch(Step::Run);
        }
    }
}
