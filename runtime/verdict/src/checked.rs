//! A checked file while it is still in memory, when more can be asked about each finding.

use rustc_hash::FxHashMap;
use stepwright_checks::Context;
use stepwright_checks::pmi::{self, Pmi};
use stepwright_model::{Check, Finding, Index, Model, Severity, Store};

use crate::editions::{Schema, Schemas};
use crate::impact::is_excused;
use crate::notes::{self, Meaning};
use crate::words::place_of;
use crate::{Options, Report, Stage, StepFile, threads};

pub struct Checked<'a> {
    pub report: Report,
    /// `None` for a file that could not be read, or is no longer at hand.
    pub evidence: Option<Evidence<'a>>,
}

pub struct Evidence<'a> {
    pub store: &'a Store,
    pub schema: Option<(&'a Schema, &'a Model<'a>)>,
    pub context: &'a Context<'a>,
    pub pmi: Option<Pmi>,
}

impl<'a> Checked<'a> {
    /// A report without its file.
    pub fn alone(mut report: Report) -> Self {
        // One that was read back from JSON knows its schema only by name.
        let edition = report
            .schema
            .used
            .as_deref()
            .and_then(stepwright_catalog::edition);
        if let (None, Some(edition)) = (&report.schema.loaded, edition) {
            report.schema.loaded = Schemas::shared().edition(edition).ok();
        }
        Self {
            report,
            evidence: None,
        }
    }

    /// Puts a report together with its file again, without checking that a second time.
    pub fn beside<T: Send>(
        report: Report,
        file: &StepFile,
        then: impl FnOnce(Checked<'_>) -> T + Send,
    ) -> T {
        let report = Self::alone(report).report;
        let schema = report.schema.loaded.clone();
        let model = schema
            .as_ref()
            .map(|it| file.model(it.program.dictionary()));
        let common = match &model {
            Some(model) => file.common_beside(Some(model.dictionary())),
            None => file.common(),
        };
        let context = file.context(&common, &Options::default());
        threads::run(|| {
            let pmi = report
                .stages
                .contains(&Stage::Pmi)
                .then(|| pmi::read(&context));
            let evidence = Some(Evidence {
                store: file.store(),
                schema: schema.as_ref().zip(model.as_ref()),
                context: &context,
                pmi,
            });
            then(Checked { report, evidence })
        })
    }

    pub fn store(&self) -> Option<&'a Store> {
        Some(self.evidence.as_ref()?.store)
    }

    pub fn schema(&self) -> Option<&Schema> {
        self.report.schema.loaded.as_ref()
    }

    pub fn meaning(&self, code: &str) -> Meaning {
        notes::meaning(code, self.schema().map(|schema| schema.program))
    }

    /// What a finding's code means, with the defect of its rule only if that explains it.
    pub fn meaning_of(&self, finding: &Finding) -> Meaning {
        let mut meaning = self.meaning(&finding.code);
        let model = self.evidence.as_ref().and_then(|evidence| evidence.schema);
        if let Some(note) = meaning
            .rule
            .and_then(|text| notes::find(&finding.code, text))
        {
            let is_excused = match model {
                Some((_, model)) => {
                    is_excused(note, finding.instance.and_then(|id| model.find(id)))
                }
                None => finding.severity != Severity::Error,
            };
            meaning.defect = meaning.defect.filter(|_| is_excused);
        }
        meaning
    }

    /// For each finding, the code of another that it only follows from.
    pub fn causes(&self) -> Vec<Option<&str>> {
        let findings = &self.report.findings;
        // An item in no representation has no dimension or unit for a rule to go by, and a fault
        // that the shape stage has measured says more than the rule that it also breaks.
        let is_cause = |it: &&Finding| match it.check {
            Check::Shape => it.severity == Severity::Error,
            _ => it.code == "representation_item.wr1",
        };
        let at: FxHashMap<u64, &Finding> = (findings.iter().filter(is_cause))
            .filter_map(|cause| Some((cause.instance?, cause)))
            .collect();
        let cause = |finding: &Finding| match finding.check {
            Check::Where => at.get(&finding.instance?).copied(),
            Check::Global => {
                let text = self.meaning(&finding.code).rule?;
                let code = notes::find(&finding.code, text)?.follows?;
                findings.iter().find(|cause| cause.code == code)
            }
            _ => None,
        };
        let causes = findings.iter().map(|finding| {
            let covers = |cause: &&Finding| {
                cause.code != finding.code
                    && cause.severity >= finding.severity
                    && cause.impact >= finding.impact
            };
            Some(&*cause(finding).filter(covers)?.code)
        });
        causes.collect()
    }

    /// The parts of a rule that made it false, with their values.
    pub fn why(&self, finding: &Finding) -> Vec<String> {
        match self.evidence.as_ref().and_then(|evidence| evidence.schema) {
            Some((schema, model)) => {
                stepwright_interpreter::explain(model, schema.program, finding)
            }
            None => Vec::new(),
        }
    }

    /// The text of the instance at fault.
    pub fn source(&self, finding: &Finding) -> Option<&'a str> {
        Some(self.store()?.source(self.index(finding)?))
    }

    /// The name of the part that the instance at fault belongs to.
    pub fn part(&self, finding: &Finding) -> Option<&'a str> {
        let context = self.evidence.as_ref()?.context;
        let part = context.part_of(context.model().instance(self.index(finding)?))?;
        Some(context.assembly()[part].name.as_str()).filter(|name| !name.is_empty())
    }

    /// Such as `#12, line 40, in part 'bracket'`.
    pub fn place(&self, finding: &Finding) -> String {
        let place = place_of(finding);
        match self.part(finding) {
            Some(part) => format!("{place}, in part '{part}'"),
            None => place,
        }
    }

    fn index(&self, finding: &Finding) -> Option<Index> {
        self.store()?
            .find(finding.instance.or(finding.instances.first().copied())?)
    }
}
