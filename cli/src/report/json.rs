//! JSON and JSON Lines.

use std::io::Write;
use std::time::Duration;

use anyhow::Result;
use serde::{Serialize, Serializer};
use stepwright_checks::properties::Reference;
use stepwright_checks::{Property, supplemental};
use stepwright_model::Finding;

use super::{Report, Tally, verdict};
use crate::check::{Checked, Gap, RuleCounts, SchemaUse, Stage, Unevaluated};
use crate::output::{Sink, json_text};

const FORMAT: u32 = 1;

pub struct Json {
    /// One document for each file, in place of one for all.
    pub lines: bool,
}

impl Report for Json {
    type Part = String;

    fn render(&self, file: &Checked<'_>) -> Result<String> {
        let outcome = &file.outcome;
        json_text(&File {
            format: self.lines.then_some(FORMAT),
            path: &outcome.path,
            verdict: verdict(outcome.status()).to_ascii_lowercase(),
            error: outcome.unreadable.as_deref(),
            instances: outcome.instances,
            stages: &outcome.stages,
            schema: &outcome.schema,
            rules: &outcome.rules,
            unevaluated: &outcome.unevaluated,
            unchecked: &outcome.gaps,
            findings: &outcome.findings,
            accepted: &outcome.accepted,
            allowed: outcome.allowed,
            properties: &outcome.properties,
            references: &outcome.references,
            supplemental: &outcome.supplemental,
            timings: outcome.timings.as_ref().map(|timings| Times {
                stages: timings.stages.iter().map(|(n, t)| time(n, *t)).collect(),
                rules: timings.rules.iter().map(|(n, t)| time(n, *t)).collect(),
            }),
        })
    }

    fn start(&self, out: &mut Sink<'_>) -> Result<()> {
        if !self.lines {
            write!(out, "{{\"format\":{FORMAT},\"files\":[")?;
        }
        Ok(())
    }

    fn stream(&self, part: String, is_first: bool, out: &mut Sink<'_>) -> Result<Option<String>> {
        match (self.lines, is_first) {
            (true, _) => writeln!(out, "{part}")?,
            (false, true) => write!(out, "\n{part}")?,
            (false, false) => write!(out, ",\n{part}")?,
        }
        Ok(None)
    }

    fn finish(&self, _: Vec<String>, _: &Tally, out: &mut Sink<'_>) -> Result<()> {
        if !self.lines {
            writeln!(out, "\n]}}")?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct File<'o> {
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<u32>,
    path: &'o str,
    verdict: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<&'o str>,
    instances: usize,
    stages: &'o [Stage],
    schema: &'o SchemaUse,
    rules: &'o RuleCounts,
    unevaluated: &'o [Unevaluated],
    unchecked: &'o [Gap],
    #[serde(serialize_with = "findings")]
    findings: &'o [Finding],
    #[serde(serialize_with = "findings")]
    accepted: &'o [Finding],
    allowed: usize,
    properties: &'o [Property],
    references: &'o [Reference],
    supplemental: &'o [supplemental::Set],
    #[serde(skip_serializing_if = "Option::is_none")]
    timings: Option<Times<'o>>,
}

fn findings<S: Serializer>(findings: &[Finding], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Row<'f> {
        check: &'static str,
        code: &'f str,
        severity: &'static str,
        instance: Option<u64>,
        line: Option<u32>,
        message: &'f str,
    }
    serializer.collect_seq(findings.iter().map(|finding| Row {
        check: finding.check.as_str(),
        code: &finding.code,
        severity: finding.severity.as_str(),
        instance: finding.instance,
        line: finding.line,
        message: &finding.message,
    }))
}

#[derive(Serialize)]
struct Times<'o> {
    stages: Vec<Time<'o>>,
    rules: Vec<Time<'o>>,
}

#[derive(Serialize)]
struct Time<'o> {
    name: &'o str,
    seconds: f64,
}

fn time(name: &str, duration: Duration) -> Time<'_> {
    Time {
        name,
        seconds: duration.as_secs_f64(),
    }
}
