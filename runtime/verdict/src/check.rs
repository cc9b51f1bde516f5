//! Checks one file: chooses its schema, runs the stages, and applies the user's terms.

use std::time::{Duration, Instant};

use stepwright_checks::pmi::Pmi;
use stepwright_checks::{Context, properties};
use stepwright_model::Store;

use crate::checked::Evidence;
use crate::editions::{self, Choice};
use crate::impact::{Bound, Judge};
use crate::report::Timing;
use crate::{Checked, Options, Report, Stage, StepFile, stages, terms, threads};

pub(crate) fn run<T: Send>(
    file: &StepFile,
    options: &Options,
    then: impl FnOnce(Checked<'_>) -> T + Send,
) -> T {
    let (store, started) = (file.store(), Instant::now());
    // Outside the pool: one of its threads that waited for a schema could be holding up the
    // thread that loads it.
    let prepare = || {
        let (choice, choosing) = timed(|| choose(store, options));
        let dictionary = choice.schema.as_ref().map(|it| it.program.dictionary());
        let (models, binding) = timed(|| {
            let wider = dictionary.or_else(|| editions::dictionary_for(store));
            (
                dictionary.map(|it| file.model(it)),
                file.common_beside(wider),
            )
        });
        (choice, choosing, models, binding)
    };
    // Every stage but the syntax needs the indexes, and would wait for the thread that builds them.
    let needs_indexes = options.stages != [Stage::Syntax];
    let (choice, choosing, (model, common), binding) = threads::beside(
        || {
            if needs_indexes {
                store.build_indexes()
            }
        },
        prepare,
    );
    let schema = choice.schema.as_ref();
    let context = file.context(&common, options);
    let bound = schema.zip(model.as_ref());

    let mut report = Report {
        path: file
            .path()
            .map_or("-".into(), |path| path.display().to_string()),
        profile: options.profile,
        instances: store.len(),
        stages: options.stages.clone(),
        ..Report::default()
    };
    report.schema.declared = store.header().schemas.first().cloned();
    threads::run(|| {
        let mut structure = None;
        let (kept, filled) = (&mut structure, &mut report);
        let check_schema = || {
            let (structure, report) = (kept, filled);
            let own = bound.map(|(schema, model)| Bound {
                model,
                program: schema.program,
                structure: structure.insert(stages::schema::run(model, schema, options, report)),
            });
            let mut judge = Judge::new(&common, own);
            report.findings.iter_mut().for_each(|it| judge.judge(it));
            judge
        };
        let (mut judge, (product, pmi)) =
            rayon::join(check_schema, || check_product(&context, options));
        let mut report = joined(report, product);
        stages::syntax::run(store, &mut judge, &mut report);
        choice.leave_unchecked(store, &mut report);
        stages::schema::leave_unevaluated(&mut judge, &mut report);
        terms::apply(options, store, &mut report);
        report.timings.take_if(|_| !options.rules.timings);
        if let Some(timings) = &mut report.timings {
            let first = [
                ("load", file.load_time),
                ("schema", choosing),
                ("bind", binding),
            ];
            (timings.stages).splice(..0, first.map(|(name, time)| Timing::new(name, time)));
            (timings.stages).push(Timing::new("total", file.load_time + started.elapsed()));
        }
        let evidence = Some(Evidence {
            store,
            schema: bound,
            context: &context,
            pmi,
        });
        then(Checked { report, evidence })
    })
}

fn choose(store: &Store, options: &Options) -> Choice {
    let is_needed = options.stages.contains(&Stage::Schema);
    if options.schema.is_some() || !is_needed {
        return Choice::of(options.schema.clone().filter(|_| is_needed));
    }
    options.schemas.choose(store)
}

/// The stages that need no schema but the common one.
fn check_product(context: &Context<'_>, options: &Options) -> (Report, Option<Pmi>) {
    let runs = |stage| options.stages.contains(&stage);
    let mut report = Report::default();
    // The properties are worked out first: what they measure is inspected on the way, so the shape
    // stage need not read it again.
    let graded = runs(Stage::Properties).then(|| timed(|| properties::check(context)));
    if runs(Stage::Shape) {
        stages::shape::run(context, &mut report);
    }
    if let Some((graded, time)) = graded {
        report.note_time("properties", time);
        stages::properties::add(graded, &mut report);
    }
    if options.profile == crate::Profile::Archive {
        stages::properties::require(context, &mut report);
    }
    let pmi = runs(Stage::Pmi).then(|| stages::pmi::run(context, options, &mut report));
    if runs(Stage::Supplemental) {
        stages::supplemental::run(context, &mut report);
    }
    (report, pmi)
}

/// One report of the two that were filled at the same time.
fn joined(mut schema: Report, mut product: Report) -> Report {
    schema.findings.append(&mut product.findings);
    schema.unchecked.append(&mut product.unchecked);
    let timings = schema.timings.get_or_insert_default();
    (timings.stages).extend(product.timings.take().unwrap_or_default().stages);
    Report {
        path: schema.path,
        profile: schema.profile,
        instances: schema.instances,
        stages: schema.stages,
        schema: schema.schema,
        rules: schema.rules,
        unevaluated: schema.unevaluated,
        unchecked: schema.unchecked,
        findings: schema.findings,
        timings: schema.timings,
        ..product
    }
}

pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (work(), started.elapsed())
}
