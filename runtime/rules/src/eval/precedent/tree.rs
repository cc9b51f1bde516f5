//! The decision trees, and the accounts by which one that saves nothing is passed over.

use rustc_hash::FxHashMap;
use stepwright_model::Index;

use super::Site;
use super::probe::{Answer, Probe};

/// The trees of one thread stop growing here, until [`Precedents::tidy`].
const MOST_NODES: usize = 1 << 16;

/// Where an answer leads.
#[derive(Debug, Clone, Copy)]
pub(super) enum Step {
    Ask(u32),
    Result(bool),
    /// The test must be run.
    Run,
    /// No run has been watched this far.
    Unknown,
}

pub(super) struct Node {
    /// A position in [`Precedents::reached`].
    pub(super) instance: usize,
    pub(super) probe: Probe,
    /// The latest answer, which spares the look-up in [`Precedents::steps`] most times.
    pub(super) latest: (Answer, Step),
}

/// A site's tree, and whether it is worth its upkeep.
#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    pub(super) root: Option<u32>,
    /// What watches and vain look-ups have cost, less what the tree has saved.
    debt: i32,
    /// For how many more subjects the tree is passed over.
    pub(super) pause: u32,
}

/// The decision trees of one thread, and the watch that is going on.
#[derive(Default)]
pub(in crate::eval) struct Precedents {
    accounts: [Vec<Account>; 3],
    pub(super) nodes: Vec<Node>,
    pub(super) steps: FxHashMap<(u32, Answer), Step>,
    /// The subject, then each instance that a probe has led to.
    pub(super) reached: Vec<Index>,
    /// The nodes from the root to where the look-up or the watch has come.
    pub(super) path: Vec<u32>,
}

impl Account {
    const SAVED_BY_RESULT: i32 = 4;
    const COST_OF_WATCH: i32 = 8;
    const MOST_DEBT: i32 = 96;
    const MOST_CREDIT: i32 = 1024;
    const PAUSE: u32 = 256;

    #[inline]
    pub(super) fn book(&mut self, step: Step) {
        self.debt += match step {
            Step::Result(_) => -Self::SAVED_BY_RESULT,
            Step::Unknown => Self::COST_OF_WATCH,
            _ => 1,
        };
        self.debt = self.debt.max(-Self::MOST_CREDIT);
        if self.debt > Self::MOST_DEBT {
            self.debt -= 2 * Self::COST_OF_WATCH;
            self.pause = Self::PAUSE;
        }
    }
}

impl Precedents {
    /// Forgets all trees once they are full. No test may be running.
    #[inline]
    pub(in crate::eval) fn tidy(&mut self) {
        if self.is_full() {
            *self = Self::default();
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.nodes.len() + self.steps.len() > MOST_NODES
    }

    #[inline]
    pub(super) fn account(&mut self, site: Site) -> &mut Account {
        let (accounts, number) = match site {
            Site::Query(number) => (&mut self.accounts[0], number as usize),
            Site::Rule(number) => (&mut self.accounts[1], number as usize),
            Site::Native(number) => (&mut self.accounts[2], number as usize),
        };
        if accounts.len() <= number {
            accounts.resize(number + 1, Account::default());
        }
        &mut accounts[number]
    }

    pub(super) fn add_node(&mut self, instance: usize, probe: Probe, answer: Answer) -> u32 {
        self.nodes.push(Node {
            instance,
            probe,
            latest: (answer, Step::Unknown),
        });
        self.nodes.len() as u32 - 1
    }

    /// Says where the latest answer on the path leads.
    pub(super) fn extend_path(&mut self, step: Step) {
        if let Some(&last) = self.path.last() {
            let latest = &mut self.nodes[last as usize].latest;
            latest.1 = step;
            self.steps.insert((last, latest.0), step);
        }
    }

    pub(super) fn asked(&self) -> impl Iterator<Item = &Node> {
        self.path.iter().map(|&node| &self.nodes[node as usize])
    }
}
