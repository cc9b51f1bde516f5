//! Checks one file: reads it, runs the stages, and applies the user's terms.

mod baseline;
mod checked;
mod fingerprint;
mod outcome;
mod policy;

use std::path::Path;
use std::time::{Duration, Instant};

use stepwright_checks::pmi::{self, Pmi};
use stepwright_checks::{Context, properties, supplemental};
use stepwright_model::{Check, Finding, Model, Severity, Store};

pub use baseline::Baseline;
pub use checked::{Checked, Evidence};
pub use fingerprint::{Fingerprints, Hash, without_places};
pub use outcome::{Gap, Outcome, RuleCounts, SchemaUse, Stage, Timings, Unevaluated};
pub use policy::{Levels, Policy, matches};

use crate::editions::{Choice, Schema, Schemas};
use crate::terminal::counted;
use crate::{input, notes};

const SLOWEST_RULES: usize = 10;

/// The terms of a run.
pub struct Checker {
    pub schemas: Schemas,
    /// The schema for every file, whatever it declares.
    pub schema: Option<Schema>,
    pub stages: Vec<Stage>,
    pub rules: stepwright_rules::Options,
    pub checks: stepwright_checks::Options,
    pub policy: Policy,
    pub baseline: Option<Baseline>,
}

impl Default for Checker {
    fn default() -> Self {
        Self {
            schemas: Schemas::new(false),
            schema: None,
            stages: Stage::ALL.to_vec(),
            rules: stepwright_rules::Options::default(),
            checks: stepwright_checks::Options::default(),
            policy: Policy::default(),
            baseline: None,
        }
    }
}

impl Checker {
    /// Checks a file, or standard input for `-`, and hands the result to `then`.
    pub fn check_path<T>(&self, path: &Path, then: impl FnOnce(Checked<'_>) -> T) -> T {
        let (read, load) = timed(|| input::open(path, &self.checks.read));
        match read {
            Ok(store) => self.check_store(path, &store, load, then),
            Err(error) => then(Checked::unreadable(path, format!("{error:#}"))),
        }
    }

    /// Checks a file that has been read. No external reference is followed for the path `-`.
    pub fn check_store<T>(
        &self,
        path: &Path,
        store: &Store,
        load: Duration,
        then: impl FnOnce(Checked<'_>) -> T,
    ) -> T {
        let started = Instant::now();
        let (choice, choosing) = timed(|| self.choose(store));
        let schema = choice.schema.as_ref();
        let dictionary = schema.map(|schema| schema.program.dictionary());
        let ((model, common), binding) = timed(|| {
            let wider = dictionary.or_else(|| crate::editions::dictionary_for(store));
            let model = dictionary.map(|dictionary| Model::bind(store, dictionary));
            (
                model,
                Model::bind_with(store, &stepwright_common::DICTIONARY, wider),
            )
        });
        let mut options = self.checks.clone();
        options.path = (path != "-").then(|| path.to_owned());
        let context = Context::with_options(&common, options);
        let bound = schema.zip(model.as_ref());

        let (mut outcome, (practices, pmi)) = rayon::join(
            || self.check_schema(store, bound),
            || self.check_practices(&context),
        );
        outcome.path = path.display().to_string();
        outcome.gaps.extend(choice.shortfall.map(|reason| Gap {
            stage: Stage::Schema,
            reason,
        }));
        outcome.absorb(practices);
        self.add_reading(store, &mut outcome);
        self.apply_terms(store, schema, &mut outcome);
        match &mut outcome.timings {
            Some(timings) if self.rules.timings => {
                let first = [("load", load), ("schema", choosing), ("bind", binding)];
                timings.stages.splice(..0, first);
                timings.stages.push(("total", load + started.elapsed()));
            }
            timings => *timings = None,
        }
        let evidence = Some(Evidence {
            store,
            schema: bound,
            context: &context,
            pmi: pmi.as_ref(),
        });
        then(Checked { outcome, evidence })
    }

    fn runs(&self, stage: Stage) -> bool {
        self.stages.contains(&stage)
    }

    fn choose(&self, store: &Store) -> Choice {
        if self.schema.is_some() || !self.runs(Stage::Schema) {
            return Choice {
                schema: self.schema.clone().filter(|_| self.runs(Stage::Schema)),
                shortfall: None,
            };
        }
        self.schemas.choose(&store.header().schemas)
    }

    fn check_schema(&self, store: &Store, bound: Option<(&Schema, &Model<'_>)>) -> Outcome {
        let mut outcome = Outcome::default();
        let Some((schema, model)) = bound else {
            return outcome;
        };
        let structure = outcome.time("structure", || model.check_structure());
        let rules = outcome.time("rules", || {
            stepwright_rules::check(model, schema.program, &structure, &self.rules)
        });
        outcome.schema = SchemaUse {
            declared: None,
            used: Some(schema.name.clone()),
            engine: Some(schema.engine()),
            fits: self.schemas.fitting(store, schema),
        };
        outcome.findings = structure.into_findings();
        outcome.findings.extend(rules.findings);
        outcome.rules = RuleCounts {
            evaluated: rules.evaluated as usize,
            unevaluated: rules.unevaluated.len(),
            blocked: rules.blocked as usize,
        };
        if let Some(first) = rules.unevaluated.first() {
            let count = counted(rules.unevaluated.len(), "rule");
            let reason = format!("{count}, such as {}: {}", first.code, first.reason);
            outcome.leave(Stage::Schema, reason);
        }
        let unevaluated = rules.unevaluated.iter().map(|rule| Unevaluated {
            code: rule.code,
            instance: rule.instance,
            reason: rule.reason,
        });
        outcome.unevaluated = unevaluated.collect();
        let slowest = rules.timings.iter().take(SLOWEST_RULES);
        outcome.timings.get_or_insert_default().rules = slowest.map(|r| (r.code, r.time)).collect();
        outcome
    }

    fn check_practices(&self, context: &Context<'_>) -> (Outcome, Option<Pmi>) {
        let mut outcome = Outcome::default();
        if self.runs(Stage::Properties) {
            let report = outcome.time("properties", || properties::check(context));
            outcome.findings.extend(report.findings);
            outcome.references = report.references;
            outcome.add_properties(Stage::Properties, report.properties);
            if report.incomplete && outcome.gaps.is_empty() {
                let references = outcome.all_references();
                let why = references.iter().find_map(|it| it.reason.as_deref());
                let reason = format!(
                    "a part of the assembly: {}",
                    why.unwrap_or("see the findings")
                );
                outcome.leave(Stage::Properties, reason);
            }
        }
        let pmi = self.runs(Stage::Pmi).then(|| {
            let (pmi, report) = outcome.time("pmi", || {
                let pmi = pmi::read(context);
                let report = pmi::check(context, &pmi);
                (pmi, report)
            });
            outcome.findings.extend(report.findings);
            outcome.add_properties(Stage::Pmi, report.properties);
            if let Some(first) = pmi.not_understood.first() {
                let count = counted(pmi.not_understood.len(), "PMI item");
                let reason = format!("{count}, such as #{}: {}", first.instance, first.reason);
                outcome.leave(Stage::Pmi, reason);
            }
            pmi
        });
        if self.runs(Stage::Supplemental) {
            let report = outcome.time("supplemental", || supplemental::check(context));
            outcome.findings.extend(report.findings);
            outcome.supplemental = report.sets;
        }
        (outcome, pmi)
    }

    /// Adds what the reader found.
    fn add_reading(&self, store: &Store, outcome: &mut Outcome) {
        outcome.instances = store.len();
        outcome.stages.clone_from(&self.stages);
        outcome.schema.declared = store.header().schemas.first().cloned();
        let is_asked = |finding: &&Finding| self.runs(Stage::of(finding.check));
        let read = store.findings().iter();
        outcome
            .findings
            .extend(read.clone().filter(is_asked).cloned());
        // What was cut off a file is one fault, not one for each reference to it.
        if self.runs(Stage::Syntax) && read.clone().any(|f| f.code == "syntax.truncated") {
            (outcome.findings).retain(|finding| finding.code != "structure.dangling_reference");
        }
        let lost = read.filter(|f| f.check == Check::Syntax && f.severity == Severity::Error);
        let lost = lost.count();
        if lost > 0 && !self.runs(Stage::Syntax) {
            let reason = format!("the text lost to {}", counted(lost, "syntax error"));
            outcome.leave(self.stages[0], reason);
        }
    }

    fn apply_terms(&self, store: &Store, schema: Option<&Schema>, outcome: &mut Outcome) {
        let mut found = std::mem::take(&mut outcome.findings);
        found.sort_unstable();
        let mut last: Option<(String, Severity, Option<Severity>)> = None;
        for mut finding in found {
            last.take_if(|(code, own, _)| *code != finding.code || *own != finding.severity);
            let (_, _, severity) = last.get_or_insert_with(|| {
                let text = schema.and_then(|schema| schema.program.rule_text(&finding.code));
                let note = text.and_then(|text| notes::find(&finding.code, text));
                let own = match note.and_then(|note| note.defect) {
                    Some(_) => Severity::Warning,
                    None => finding.severity,
                };
                let severity = self.policy.severity(finding.check, &finding.code, own);
                (finding.code.to_string(), finding.severity, severity)
            });
            match *severity {
                Some(severity) => {
                    finding.severity = severity;
                    outcome.findings.push(finding);
                }
                None => outcome.allowed += 1,
            }
        }
        if let Some(baseline) = &self.baseline {
            outcome.accepted = baseline.accept(&mut outcome.findings, Some(store));
        }
    }
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, Duration) {
    let started = Instant::now();
    (work(), started.elapsed())
}
