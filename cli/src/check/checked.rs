//! A checked file while it is still in memory, when more can be asked about each finding.

use std::path::Path;

use stepwright_checks::Context;
use stepwright_checks::pmi::Pmi;
use stepwright_model::{Check, Finding, Index, Model, Severity, Store};

use super::Outcome;
use crate::editions::Schema;
use crate::notes::{self, Meaning};
use crate::report::place;

pub struct Checked<'a> {
    pub outcome: Outcome,
    /// `None` for a file that could not be read.
    pub evidence: Option<Evidence<'a>>,
}

pub struct Evidence<'a> {
    pub store: &'a Store,
    pub schema: Option<(&'a Schema, &'a Model<'a>)>,
    pub context: &'a Context<'a>,
    pub pmi: Option<&'a Pmi>,
}

impl<'a> Checked<'a> {
    pub fn unreadable(path: &Path, why: String) -> Self {
        let finding = Finding::new(Check::Syntax, notes::UNREADABLE.code, Severity::Error, &why);
        Self {
            outcome: Outcome {
                path: path.display().to_string(),
                unreadable: Some(why),
                findings: vec![finding],
                ..Outcome::default()
            },
            evidence: None,
        }
    }

    pub fn store(&self) -> Option<&'a Store> {
        Some(self.evidence.as_ref()?.store)
    }

    pub fn schema(&self) -> Option<&'a Schema> {
        Some(self.evidence.as_ref()?.schema?.0)
    }

    pub fn meaning(&self, code: &str) -> Meaning {
        notes::meaning(code, self.schema().map(|schema| schema.program))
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
        let place = place(finding.instance, finding.line);
        match self.part(finding) {
            Some(part) => format!("{place}, in part '{part}'"),
            None => place,
        }
    }

    fn index(&self, finding: &Finding) -> Option<Index> {
        self.store()?.find(finding.instance?)
    }
}
