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

use super::{Cx, Value};
use probe::Answer;
pub(super) use probe::Probe;
pub(super) use tree::Precedents;
use tree::{Node, Step};

/// A test that asks more is as quick to run as to look up.
const MOST_PROBES: usize = 20;

/// A place where one test is applied to many instances.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Site {
    /// The condition of a query, by the optimiser's number.
    Query(u32),
    /// A rule for the instances of one shape, by the agenda's number.
    Rule(u32),
    /// A test in one of the runtime's own functions.
    Native(u32),
}

impl<'m> Cx<'m> {
    /// A query's condition that depends on nothing but the element, answered by precedent where
    /// it can be.
    pub fn by_precedent<'c>(
        &'c self,
        site: u32,
        selects: &'c mut dyn FnMut(Value) -> bool,
    ) -> impl FnMut(Value) -> bool + use<'c, 'm> {
        move |element| match element.as_instance() {
            Some(index) => self.decide(Site::Query(site), index, selects),
            None => selects(element),
        }
    }

    /// What `test` gives for `subject`. It must be the same test each time at one site.
    #[inline]
    pub(crate) fn decide(
        &self,
        site: Site,
        subject: Index,
        test: &mut dyn FnMut(Value) -> bool,
    ) -> bool {
        match self.look_up_precedent(site, subject) {
            Step::Result(result) => result,
            Step::Unknown => self.watch(subject, test),
            _ => test(Value::instance(subject)),
        }
    }

    fn look_up_precedent(&self, site: Site, subject: Index) -> Step {
        // The watch that is going on must see all that this test asks.
        if self.is_watching.get() {
            return Step::Run;
        }
        let trees = &mut *self.precedents.borrow_mut();
        let mut account = *trees.account(site);
        if account.pause > 0 {
            trees.account(site).pause -= 1;
            return Step::Run;
        }
        let mut node =
            *(account.root).get_or_insert_with(|| trees.add_node(0, Probe::Shape, Answer::Unique));
        trees.reached.clear();
        trees.reached.push(subject);
        trees.path.clear();
        let mut answer = Answer::Instance(self.store.shape(subject));
        let step = loop {
            trees.path.push(node);
            let latest = &mut trees.nodes[node as usize].latest;
            if latest.0 != answer {
                let known = trees.steps.get(&(node, answer));
                *latest = (answer, known.copied().unwrap_or(Step::Unknown));
            }
            let Step::Ask(next) = latest.1 else {
                break latest.1;
            };
            let Node {
                instance, probe, ..
            } = trees.nodes[next as usize];
            self.particular.set(true);
            (node, answer) = (
                next,
                self.answer(trees.reached[instance], probe, &mut trees.reached),
            );
        };
        account.book(step);
        *trees.account(site) = account;
        match step {
            // An offender is noted only by a run.
            Step::Result(true) if self.seeks_offenders() => Step::Run,
            Step::Unknown if answer == Answer::Unique || trees.is_full() => Step::Run,
            step => step,
        }
    }

    /// Runs a test, and adds what it asks to the path that the look-up has left.
    #[cold]
    fn watch(&self, subject: Index, test: &mut dyn FnMut(Value) -> bool) -> bool {
        let was_tainted = self.tainted.replace(false);
        self.is_watching.set(true);
        let result = test(Value::instance(subject));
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
            self.precedents.borrow_mut().extend_path(step);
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
        let trees = &mut *self.precedents.borrow_mut();
        // Where two ways lead to one instance, they may lead to two from the next subject.
        for instance in 0..trees.reached.len() {
            let is_asked = |node: &Node| (node.instance, node.probe) == (instance, probe);
            if trees.reached[instance] != index || trees.asked().any(is_asked) {
                continue;
            }
            let answer = self.answer(index, probe, &mut trees.reached);
            let node = trees.add_node(instance, probe, answer);
            trees.extend_path(Step::Ask(node));
            trees.path.push(node);
            if answer == Answer::Unique || trees.path.len() > MOST_PROBES {
                self.is_watching.set(false);
                return trees.extend_path(Step::Run);
            }
        }
    }

    #[cold]
    fn record_identity(&self, value: Value) {
        let is_reached = |index| self.precedents.borrow().reached.contains(&index);
        if value.as_instance().is_some_and(is_reached) {
            self.end_watch(Step::Run);
        }
    }

    #[cold]
    fn record_elements(&self, list: Param) {
        let trees = self.precedents.borrow();
        let is_reached = trees.asked().any(|node| match node.probe {
            Probe::Slot(slot) => self.store.param(trees.reached[node.instance], slot) == list,
            _ => false,
        });
        drop(trees);
        if is_reached {
            self.end_watch(Step::Run);
        }
    }
}
