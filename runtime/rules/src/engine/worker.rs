//! Applies rules on one thread, and records what comes of each.

use std::time::Instant;

use stepwright_model::schema::{AttributeId, Bound, TypeKind};
use stepwright_model::{Check, Finding, Index, Severity};

use super::agenda::{Agenda, RuleId};
use super::values;
use crate::eval::{Cx, Fault, Shared, Site, Value};
use crate::outcome::LIMIT;
use crate::program::{RoutineId, Rule, RuleKind, Scope};
use crate::{Blocked, RuleTiming, Unevaluated};

const RAN_AWAY: &str = "it passed a limit on an earlier instance, and was not tried again";

/// One thread's share of the outcome.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) findings: Vec<Finding>,
    pub(super) unevaluated: Vec<Unevaluated>,
    pub(super) evaluated: u64,
    pub(super) blocked: Vec<Blocked>,
    /// The cost of each rule, if timings were asked for.
    pub(super) costs: Vec<RuleTiming>,
}

pub(super) struct Worker<'m> {
    cx: Cx<'m>,
    agenda: &'m Agenda,
    pub(super) tally: Tally,
    /// By shape. Empty where every rule must be applied in full.
    settled: Vec<Settled>,
}

/// The rules that hold for every instance of one shape in one set of representations. For most
/// points and directions, that is all of them.
#[derive(Clone, Copy, Default)]
struct Settled {
    /// `None` while no rule has asked for it.
    place: Option<u32>,
    /// A bit for each of the shape's first rules.
    rules: u64,
}

/// One application of a rule.
pub(super) struct Trial<'w, 'm> {
    pub(super) cx: &'w Cx<'m>,
    agenda: &'w Agenda,
    pub(super) tally: &'w mut Tally,
    id: RuleId,
    pub(super) rule: &'static Rule,
}

impl<'m> Worker<'m> {
    pub(super) fn new(shared: &'m Shared<'m>, agenda: &'m Agenda) -> Self {
        let mut tally = Tally::default();
        if shared.options.timings {
            tally.costs = shared.program.rule_codes().map(RuleTiming::new).collect();
        }
        let is_plain = shared.options.timings || agenda.has_runaway();
        let shapes = if is_plain {
            0
        } else {
            shared.model.store().shapes().len()
        };
        Self {
            cx: Cx::new(shared),
            agenda,
            tally,
            settled: vec![Settled::default(); shapes],
        }
    }

    pub(super) fn instance(&mut self, index: Index) {
        let Self {
            cx,
            agenda,
            tally,
            settled,
        } = self;
        let shape = agenda.of(cx.shared, index);
        let mut unused = Settled::default();
        let settled = settled
            .get_mut(cx.store.shape(index).index())
            .unwrap_or(&mut unused);
        if settled.place.is_some() && settled.place != cx.place_of(index) {
            *settled = Settled::default();
        }
        tally.evaluated += u64::from(settled.rules.count_ones());
        let mut next = 0;
        loop {
            // On to the next rule that is not settled.
            let position = next + settled.rules.checked_shr(next).unwrap_or(0).trailing_ones();
            let Some(&id) = shape.rules.get(position as usize) else {
                break;
            };
            next = position + 1;
            let bit = 1_u64.checked_shl(position).unwrap_or(0);
            let site = Site::of_rule(shape.first_site + position);
            Trial::timed(cx, agenda, tally, id, |trial| match trial.rule.kind {
                RuleKind::Where(routine) => {
                    let is_broken = || {
                        let mut has_run = false;
                        let is_broken = cx.decide(site, index, &mut |this: Value| {
                            has_run = true;
                            cx.call(routine, &mut [this]).is_false()
                        });
                        if !(has_run || is_broken)
                            && let Some(asked) = cx.went_by_place()
                        {
                            settled.rules |= bit;
                            settled.place = if asked {
                                cx.place_of(index)
                            } else {
                                settled.place
                            };
                        }
                        is_broken
                    };
                    trial.clause(index, is_broken, Check::Where, &|| {
                        format!(
                            "{} breaks the rule {}",
                            cx.keywords(index),
                            trial_code(cx, id)
                        )
                    })
                }
                RuleKind::Bounds(routine) => {
                    let is_broken = || cx.call(routine, &mut [Value::instance(index)]).is_false();
                    trial.clause(index, is_broken, Check::Structure, &|| {
                        format!(
                            "the size of {} is outside its declared bounds",
                            trial_code(cx, id)
                        )
                    })
                }
                RuleKind::Inverse(attribute) => trial.inverse(index, attribute),
                RuleKind::Unique(_) => {}
            });
        }
        if !shape.values.is_empty() {
            values::each_typed(cx, agenda, index, &mut |value, ty, field| {
                for id in cx.shared.program.rules_of(Scope::Type(ty)) {
                    Trial::timed(cx, agenda, tally, id, |trial| {
                        let (routine, check) = match trial.rule.kind {
                            RuleKind::Where(routine) => (routine, Check::Where),
                            RuleKind::Bounds(routine) => (routine, Check::Structure),
                            _ => return,
                        };
                        let is_broken = || cx.call(routine, &mut [value]).is_false();
                        trial.clause(index, is_broken, check, &|| {
                            let attribute = cx.dictionary.attribute_name(field.declaration);
                            let (owner, value) = (cx.keywords(index), cx.describe(value));
                            let code = trial_code(cx, id);
                            format!("{value} in {attribute} of {owner} breaks the rule {code}")
                        });
                    });
                }
            });
        }
        if next > 0 || !shape.values.is_empty() {
            cx.tidy();
        }
    }

    pub(super) fn wide_rule(&mut self, id: RuleId) {
        let Self {
            cx, agenda, tally, ..
        } = self;
        Trial::timed(cx, agenda, tally, id, |trial| {
            match (trial.rule.kind, trial.rule.scope) {
                (RuleKind::Unique(key), Scope::Entity(entity)) => trial.unique(entity, key),
                (RuleKind::Where(routine), _) => trial.global(routine),
                _ => {}
            }
        });
        cx.tidy();
    }
}

fn trial_code(cx: &Cx<'_>, id: RuleId) -> &'static str {
    cx.shared.program.tables().rules[id].code
}

impl<'m> Trial<'_, 'm> {
    #[inline(always)]
    fn timed(
        cx: &Cx<'m>,
        agenda: &Agenda,
        tally: &mut Tally,
        id: RuleId,
        apply: impl FnOnce(&mut Trial<'_, 'm>),
    ) {
        let start = cx
            .shared
            .options
            .timings
            .then(|| (Instant::now(), cx.steps()));
        let rule = &cx.shared.program.tables().rules[id];
        apply(&mut Trial {
            cx,
            agenda,
            tally,
            id,
            rule,
        });
        if let Some((start, steps)) = start {
            let cost = &mut tally.costs[id];
            cost.count += 1;
            cost.steps = cost.steps.saturating_add(cx.steps().wrapping_sub(steps));
            cost.time += start.elapsed();
        }
    }

    /// Applies a WHERE clause to an instance, or to a value in it.
    #[inline(always)]
    fn clause(
        &mut self,
        index: Index,
        is_broken: impl FnOnce() -> bool,
        check: Check,
        message: &dyn Fn() -> String,
    ) {
        if self.agenda.ran_away_before(self.id, index) {
            return self.leave_unevaluated(Some(index), RAN_AWAY);
        }
        self.cx.begin();
        self.conclude(Some(index), is_broken(), check, message);
    }

    /// Applies a clause of a global rule, and if it is broken, runs it again for its offenders.
    fn global(&mut self, routine: RoutineId) {
        let (cx, code) = (self.cx, self.rule.code);
        cx.begin();
        let violated = cx.call(routine, &mut []).is_false();
        let message = || format!("the file breaks the global rule {code}");
        self.conclude(None, violated, Check::Global, &message);
        if !violated || cx.fault().is_some() {
            return;
        }
        let instances = if cx.is_tainted() {
            self.tally
                .blocked
                .last_mut()
                .map(|last| &mut last.instances)
        } else {
            self.tally
                .findings
                .last_mut()
                .map(|last| &mut last.instances)
        };
        if let Some(instances) = instances {
            *instances = cx.offenders(routine);
        }
    }

    #[inline(never)]
    fn inverse(&mut self, index: Index, attribute: AttributeId) {
        let cx = self.cx;
        cx.begin();
        let ty = cx.dictionary.attribute(attribute).ty;
        let (least, most) = match cx.dictionary.underlying(ty) {
            _ if let Some(bounds) = cx.shared.program.computed_bounds(ty) => {
                let bound = |routine| cx.call(routine, &mut [Value::instance(index)]).as_whole();
                bounds
                    .map(|routine| bound(routine).map_or(Bound::Open, Bound::Fixed))
                    .into()
            }
            TypeKind::Aggregate(aggregate) => (aggregate.lower, aggregate.upper),
            _ => (Bound::Fixed(1), Bound::Fixed(1)),
        };
        let enough = match (least, most) {
            (Bound::Fixed(least), Bound::Open) => least.max(0) as usize,
            _ => usize::MAX,
        };
        let count = cx
            .inverse_users(Value::instance(index), attribute, enough)
            .len() as i64;
        let violated = matches!(least, Bound::Fixed(least) if count < least)
            || matches!(most, Bound::Fixed(most) if count > most);
        let text = self.rule.text;
        self.conclude(Some(index), violated, Check::Inverse, &|| {
            format!(
                "{} has {count} users for the inverse attribute {text}",
                cx.keywords(index)
            )
        });
    }

    /// Records the evaluation that the context has just finished.
    #[inline]
    pub(super) fn conclude(
        &mut self,
        index: Option<Index>,
        violated: bool,
        check: Check,
        message: &dyn Fn() -> String,
    ) {
        if violated || self.cx.fault().is_some() {
            self.conclude_failure(index, check, message);
        } else {
            self.tally.evaluated += 1;
        }
    }

    #[cold]
    fn conclude_failure(
        &mut self,
        index: Option<Index>,
        check: Check,
        message: &dyn Fn() -> String,
    ) {
        match self.cx.fault() {
            None | Some(Fault::Invalid(_)) if self.cx.is_tainted() => {
                self.tally.blocked.push(Blocked {
                    check,
                    code: self.rule.code,
                    instance: index.map(|index| self.cx.store.id(index)),
                    instances: Vec::new(),
                });
            }
            None => {
                self.tally.evaluated += 1;
                self.report(
                    index,
                    Finding::new(check, self.rule.code, Severity::Error, message()),
                );
            }
            Some(fault) => self.give_up(index, check, fault),
        }
    }

    #[cold]
    fn give_up(&mut self, index: Option<Index>, check: Check, fault: Fault) {
        self.leave_unevaluated(index, fault.reason());
        if let (Some(index), Fault::Steps | Fault::Memory) = (index, fault) {
            self.agenda.note_runaway(self.id, index);
        }
        if !matches!(fault, Fault::Invalid(_)) {
            let message = format!("{} was not decided: {}", self.rule.code, fault.reason());
            self.report(
                index,
                Finding::new(check, LIMIT.code, Severity::Warning, message),
            );
        }
    }

    #[cold]
    fn leave_unevaluated(&mut self, index: Option<Index>, reason: &'static str) {
        self.tally.unevaluated.push(Unevaluated {
            code: self.rule.code,
            instance: index.map(|index| self.cx.store.id(index)),
            reason,
        });
    }

    fn report(&mut self, index: Option<Index>, finding: Finding) {
        let store = self.cx.store;
        self.tally.findings.push(match index {
            Some(index) => finding.at(store.id(index), store.line(index)),
            None => finding,
        });
    }
}
