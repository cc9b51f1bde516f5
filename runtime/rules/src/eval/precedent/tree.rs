//! The decision trees, and the accounts by which one that saves nothing is passed over.

use rustc_hash::FxHashMap;
use stepwright_model::Index;

use super::probe::{Answer, Probe, Reply};

/// The trees of one thread stop growing here, until [`Precedents::tidy`].
const MOST_ENTRIES: usize = 1 << 16;

/// The longest path. A test that asks more is as quick to run as to look up.
const MOST_PROBES: usize = 32;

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

struct Node {
    /// The probe goes to the instance that the node at this depth of the path has led to.
    depth: u32,
    probe: Probe,
    /// The latest answer, which spares the look-up in [`Precedents::steps`] most times.
    latest: (Answer, Step),
    /// The one before it, since lines and circles, or planes and cylinders, come by turns.
    earlier: (Answer, Step),
}

/// A site's tree, and whether it is worth its upkeep.
#[derive(Clone, Copy)]
struct Account {
    root: Option<u32>,
    /// What watches and vain look-ups have cost, less what the tree has saved.
    debt: i32,
    /// For how many more subjects the tree is passed over.
    pause: u32,
}

impl Account {
    const NEW: Self = Self {
        root: None,
        debt: 0,
        pause: 0,
    };
    const SAVED_BY_RESULT: i32 = 4;
    const COST_OF_WATCH: i32 = 6;
    const MOST_DEBT: i32 = 160;
    const MOST_CREDIT: i32 = 1024;
    const PAUSE: u32 = 64;

    /// Books a look-up. A longer path has cost more, and stands for a longer run.
    #[inline]
    fn book(&mut self, step: Step, depth: i32) {
        if let Step::Result(_) = step {
            self.debt = (self.debt - Self::SAVED_BY_RESULT - depth).max(-Self::MOST_CREDIT);
            return;
        }
        let cost = match step {
            Step::Unknown => Self::COST_OF_WATCH + 3 * depth,
            _ => 1 + depth,
        };
        self.debt += cost;
        if self.debt > Self::MOST_DEBT {
            self.debt = Self::MOST_DEBT - 2 * Self::COST_OF_WATCH;
            self.pause = Self::PAUSE;
        }
    }
}

/// The decision trees of one thread, and the path of the latest look-up, which a watch extends.
pub(in crate::eval) struct Precedents {
    accounts: Vec<Account>,
    nodes: Vec<Node>,
    steps: FxHashMap<(u32, Answer), Step>,
    /// Each node from the root on, with the instance that its answer has led to.
    path: [(u32, Option<Index>); MOST_PROBES],
    /// The position of the last node in the path.
    depth: usize,
}

impl Default for Precedents {
    fn default() -> Self {
        Self {
            accounts: Vec::new(),
            nodes: Vec::new(),
            steps: FxHashMap::default(),
            path: [(0, None); MOST_PROBES],
            depth: 0,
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

    #[inline]
    fn is_full(&self) -> bool {
        self.nodes.len() + self.steps.len() > MOST_ENTRIES
    }

    /// Follows a site's tree as far as it knows the subject's answers.
    #[inline(always)]
    pub(super) fn follow(
        &mut self,
        site: usize,
        subject: Index,
        shape: Answer,
        ask: impl Fn(Index, Probe) -> Reply,
    ) -> Step {
        let mut node = match self.accounts.get_mut(site) {
            Some(Account {
                pause: pause @ 1.., ..
            }) => {
                *pause -= 1;
                return Step::Run;
            }
            Some(&mut Account {
                root: Some(root), ..
            }) => root,
            _ => self.plant(site),
        };
        let mut depth = 0;
        let mut reply = (shape, Some(subject));
        let step = loop {
            let (answer, reached) = reply;
            self.path[depth % MOST_PROBES] = (node, reached);
            let step = match self.nodes[node as usize].latest {
                (latest, step @ (Step::Ask(_) | Step::Result(_) | Step::Run))
                    if latest == answer =>
                {
                    step
                }
                _ => self.turn(node, answer),
            };
            let Step::Ask(next) = step else {
                break step;
            };
            let asker = &self.nodes[next as usize];
            let target = self.path[asker.depth as usize % MOST_PROBES]
                .1
                .unwrap_or(subject);
            (node, depth, reply) = (next, depth + 1, ask(target, asker.probe));
        };
        self.depth = depth;
        self.accounts[site].book(step, depth as i32);
        step
    }

    /// Whether the latest look-up asked for more than the subject's shape.
    #[inline]
    pub(super) fn went_deep(&self) -> bool {
        self.depth > 0
    }

    #[cold]
    fn plant(&mut self, site: usize) -> u32 {
        if self.accounts.len() <= site {
            self.accounts.resize(site + 1, Account::NEW);
        }
        let root = self.add_node(0, Probe::Shape, Answer::UNIQUE);
        self.accounts[site].root = Some(root);
        root
    }

    /// Where an answer leads that is not the node's latest.
    #[inline(never)]
    fn turn(&mut self, node: u32, answer: Answer) -> Step {
        let own = &mut self.nodes[node as usize];
        std::mem::swap(&mut own.latest, &mut own.earlier);
        if own.latest.0 == answer && !matches!(own.latest.1, Step::Unknown) {
            return own.latest.1;
        }
        let step = match self.steps.get(&(node, answer)) {
            Some(&known) => known,
            None if answer == Answer::UNIQUE || self.is_full() => Step::Run,
            None => Step::Unknown,
        };
        self.nodes[node as usize].latest = (answer, step);
        step
    }

    fn add_node(&mut self, depth: usize, probe: Probe, answer: Answer) -> u32 {
        self.nodes.push(Node {
            depth: depth as u32,
            probe,
            latest: (answer, Step::Unknown),
            earlier: (answer, Step::Unknown),
        });
        self.nodes.len() as u32 - 1
    }

    /// Says where the last answer on the path leads.
    pub(super) fn link(&mut self, step: Step) {
        let (last, _) = self.path[self.depth];
        let latest = &mut self.nodes[last as usize].latest;
        latest.1 = step;
        self.steps.insert((last, latest.0), step);
    }

    /// Adds a probe of the instance at some depth to the path, unless it is on it. It gives
    /// `false` if the path must end here.
    pub(super) fn extend(
        &mut self,
        depth: usize,
        probe: Probe,
        ask: impl FnOnce() -> Reply,
    ) -> bool {
        if self.probes().any(|asked| asked == (depth, probe)) {
            return true;
        }
        if self.depth + 1 == MOST_PROBES {
            return false;
        }
        let (answer, reached) = ask();
        let node = self.add_node(depth, probe, answer);
        self.link(Step::Ask(node));
        self.depth += 1;
        self.path[self.depth] = (node, reached);
        answer != Answer::UNIQUE
    }

    /// The probes on the path, each with the depth of the instance that it goes to.
    pub(super) fn probes(&self) -> impl Iterator<Item = (usize, Probe)> {
        let nodes = self.path[..=self.depth]
            .iter()
            .map(|&(node, _)| &self.nodes[node as usize]);
        nodes.map(|node| (node.depth as usize, node.probe))
    }

    /// The instance at each depth of the path.
    pub(super) fn reached(&self) -> &[(u32, Option<Index>)] {
        &self.path[..=self.depth]
    }
}
