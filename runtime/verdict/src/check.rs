//! Checks one file: chooses its schema, runs the stages, and applies the user's terms.

use std::time::{Duration, Instant};

use stepwright_checks::Context;
use stepwright_checks::pmi::Pmi;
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
        let ((model, common), binding) = timed(|| {
            let wider = dictionary.or_else(|| editions::dictionary_for(store));
            (
                dictionary.map(|it| file.model(it)),
                file.common_beside(wider),
            )
        });
        let structure =
            (model.as_ref()).map(|model| timed(|| threads::run(|| model.check_structure())));
        (choice, model, common, structure, [choosing, binding])
    };
    // The later stages need the indexes, and would all wait for the one thread that builds them.
    let needs_indexes = options.stages != [Stage::Syntax];
    let index = || {
        if needs_indexes {
            store.build_indexes();
        }
    };
    let (choice, model, common, structure, [choosing, binding]) = threads::beside(index, prepare);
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
        let mut check_schema = || {
            let own = bound
                .zip(structure.as_ref())
                .map(|((schema, model), (structure, time))| {
                    report.note_time("structure", *time);
                    stages::schema::run(model, schema, structure, options, &mut report);
                    Bound {
                        model,
                        program: schema.program,
                        structure,
                    }
                });
            let mut judge = Judge::new(&common, own);
            report.findings.iter_mut().for_each(|it| judge.judge(it));
            judge
        };
        // This stage uses one thread, so it must not come last.
        let check_supplemental = || {
            let mut own = Report::default();
            if options.stages.contains(&Stage::Supplemental) {
                stages::supplemental::run(&context, &mut own);
            }
            own
        };
        let ((mut judge, supplemental), (product, pmi)) = rayon::join(
            || (check_schema(), check_supplemental()),
            || check_product(&context, options),
        );
        report.absorb(product);
        report.absorb(supplemental);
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

/// The stages that share what they read of the geometry.
fn check_product(context: &Context<'_>, options: &Options) -> (Report, Option<Pmi>) {
    let runs = |stage| options.stages.contains(&stage);
    let mut report = Report::default();
    // The shape stage comes last: what the others measure is inspected on the way, so it need not
    // be read again.
    let (mut properties, mut annotations) = (Report::default(), Report::default());
    if runs(Stage::Properties) {
        stages::properties::run(context, &mut properties);
    }
    if options.profile == crate::Profile::Archive {
        stages::properties::require(context, &mut properties);
    }
    let pmi = runs(Stage::Pmi).then(|| stages::pmi::run(context, options, &mut annotations));
    if runs(Stage::Shape) {
        stages::shape::run(context, &mut report);
    }
    for earlier in [properties, annotations] {
        report.absorb(earlier);
    }

    (report, pmi)
}

pub(crate) fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (work(), started.elapsed())
}
