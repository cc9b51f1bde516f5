//! Applies a program's rules to a model, on as many threads as pay.

mod agenda;
mod constants;
mod unique;
mod values;
mod worker;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use stepwright_model::schema::{Instance, Structure};
use stepwright_model::{Finding, Model};
use stepwright_slices::Order;

use crate::eval::{Cx, Shared, Value};
use crate::program::Scope;
use crate::{Options, Outcome, Program};
use agenda::Agenda;
use worker::{Tally, Worker};

/// Instances per task.
const BATCH: usize = 512;

/// A file with fewer instances is done sooner than another thread wakes.
const WORTH_THREADS: usize = 2048;

/// Evaluates every WHERE, UNIQUE and global rule, and every inverse attribute's cardinality.
///
/// The outcome is the same for any number of threads, the timings aside. A model of another
/// schema is bound again, to the program's.
pub fn check(
    model: &Model<'_>,
    program: &Program,
    structure: &Structure,
    options: &Options,
) -> Outcome {
    if let Some(model) = rebound(model, program) {
        return check(&model, program, &model.check_structure(), options);
    }
    let shared = Shared::new(model, program, Some(structure), options);
    let agenda = Agenda::new(&shared);
    let mut tallies = run(&shared, &agenda);
    // Which instances were spared a rule that ran away depends on the threads, the first time.
    if agenda.has_runaway() {
        tallies = run(&shared, &agenda);
    }
    tallies.push(constants::check(model.store(), program));
    merge(tallies)
}

/// Evaluates the WHERE rules of one instance and of its values, and its inverse attributes.
pub fn check_instance(program: &Program, instance: Instance<'_>, options: &Options) -> Outcome {
    let rebound = rebound(instance.model(), program);
    let shared = Shared::new(
        rebound.as_ref().unwrap_or(instance.model()),
        program,
        None,
        options,
    );
    let agenda = Agenda::new(&shared);
    let mut worker = Worker::new(&shared, &agenda);
    worker.instance(instance.index());
    merge(vec![worker.tally])
}

/// The store under the program's schema, if the model has another.
fn rebound<'s>(model: &Model<'s>, program: &Program) -> Option<Model<'s>> {
    let dictionary = program.dictionary();
    (!model.is_bound_to(dictionary)).then(|| Model::bind(model.store(), dictionary))
}

/// Gives `explain` a context, and the arguments for which the WHERE clause behind a finding is
/// FALSE. `plan` is handed on with the context's lifetime, so that its strings can be values.
pub fn with_violation<P, T>(
    model: &Model<'_>,
    program: &Program,
    finding: &Finding,
    plan: &P,
    explain: impl for<'m> FnOnce(&Cx<'m>, &'m P, &[Value]) -> T,
) -> Option<T> {
    let (rule, routine) = (
        program.rule(&finding.code)?,
        program.routine_of(&finding.code)?,
    );
    let options = Options::default();
    let rebound = rebound(model, program);
    let shared = Shared::new(rebound.as_ref().unwrap_or(model), program, None, &options);
    let cx = Cx::new(&shared);
    let index = finding.instance.and_then(|id| model.store().find(id));
    let subject = match rule.scope {
        Scope::Global => None,
        Scope::Entity(_) => Some(Value::instance(index?)),
        Scope::Type(ty) => {
            let (index, agenda) = (index?, Agenda::new(&shared));
            let mut found = None;
            values::each_typed(&cx, &agenda, index, &mut |value, own, _| {
                if own == ty && found.is_none() && cx.call(routine, &mut [value]).is_false() {
                    found = Some(value);
                }
            });
            Some(found?)
        }
    };
    Some(explain(&cx, plan, subject.as_slice()))
}

fn run(shared: &Shared<'_>, agenda: &Agenda) -> Vec<Tally> {
    let instances = shared.model.store().len();
    let next = AtomicUsize::new(0);
    let work = |_| {
        let mut worker = Worker::new(shared, agenda);
        loop {
            let task = next.fetch_add(1, Relaxed);
            // The rules over whole extents come first, since one of them may be the longest task.
            match task.checked_sub(agenda.wide_rules.len()) {
                None => worker.wide_rule(agenda.wide_rules[task]),
                Some(batch) if batch * BATCH < instances => {
                    let store = shared.model.store();
                    let indices = |count| store.indices().skip(batch * BATCH).take(count);
                    // Those that follow are often referred to.
                    store.prefetch(indices(2 * BATCH));
                    indices(BATCH).for_each(|i| worker.instance(i));
                }
                Some(_) => return worker.tally,
            }
        }
    };
    if instances < WORTH_THREADS {
        return vec![work(0)];
    }
    let threads = 0..rayon::current_num_threads();
    threads.into_par_iter().with_max_len(1).map(work).collect()
}

fn merge(mut tallies: Vec<Tally>) -> Outcome {
    let mut outcome = Outcome::default();
    // The longest list grows in place, since a large file has megabytes of findings.
    if let Some(longest) = tallies.iter_mut().max_by_key(|it| it.findings.len()) {
        outcome.findings = std::mem::take(&mut longest.findings);
    }
    for mut tally in tallies {
        outcome.findings.append(&mut tally.findings);
        outcome.unevaluated.append(&mut tally.unevaluated);
        outcome.evaluated += tally.evaluated;
        outcome.blocked_rules.append(&mut tally.blocked);
        if outcome.timings.is_empty() {
            outcome.timings = tally.costs;
            continue;
        }
        for (sum, cost) in outcome.timings.iter_mut().zip(tally.costs) {
            sum.count += cost.count;
            sum.steps = sum.steps.saturating_add(cost.steps);
            sum.time += cost.time;
        }
    }
    outcome.findings.order();
    // Several values of one instance may break one type's rule.
    outcome.findings.dedup_by(|later, first| {
        (later.check, later.instance, &later.code) == (first.check, first.instance, &first.code)
            && later.instance.is_some()
    });
    outcome.unevaluated.order();
    outcome.blocked_rules.order();
    outcome.blocked = outcome.blocked_rules.len() as u64;
    outcome.timings.retain(|timing| timing.count > 0);
    outcome
        .timings
        .order_by_key(|timing| std::cmp::Reverse(timing.time));
    outcome
}
