//! JUnit XML: a suite for each file, and a case for each stage and each code found.

use std::fmt::Write as _;
use std::io::Write;

use anyhow::Result;
use stepwright_model::Severity;

use super::groups::{self, Group};
use super::{Tally, Writer};
use crate::Sink;
use crate::text::safe;
use crate::text::safe_lines;
use stepwright_verdict::words::counted;
use stepwright_verdict::words::{numbers, place};
use stepwright_verdict::{Checked, Stage};

/// CI servers keep a case's text in their database; the JSON report has every finding.
const LISTED: usize = 200;

pub struct Junit;

#[derive(Default)]
pub struct Suite {
    name: String,
    usable: String,
    cases: String,
    counts: Counts,
}

#[derive(Default, Clone, Copy)]
struct Counts {
    tests: usize,
    failures: usize,
    errors: usize,
    skipped: usize,
}

#[derive(Clone, Copy)]
enum Outcome {
    Passed,
    Failure,
    Error,
    Skipped,
}

impl Writer for Junit {
    type Part = Suite;

    fn render(&self, file: &Checked<'_>) -> Result<Suite> {
        let report = &file.report;
        let mut suite = Suite {
            name: escaped(&safe(&report.path)),
            usable: false.to_string(),
            ..Suite::default()
        };
        if let Some(why) = &report.unreadable {
            suite.case("read", Outcome::Error, why, "")?;
            return Ok(suite);
        }
        let groups = groups::by_code(&report.findings);
        suite.usable = report.usable.map_or("unknown".into(), |it| it.to_string());
        // Without the schema stage, a fault of structure comes from the syntax stage.
        let stage_of = |check| match Stage::of(check) {
            Stage::Schema if !report.stages.contains(&Stage::Schema) => Stage::Syntax,
            stage => stage,
        };
        for &stage in &report.stages {
            let own: Vec<_> = (groups.iter().filter(|g| stage_of(g.check) == stage)).collect();
            let gaps = report.unchecked.iter();
            let gaps = gaps.filter(|gap| gap.stage == stage && report.profile.minds(gap.impact));
            let reasons: Vec<_> = gaps.map(|gap| gap.reason.as_str()).collect();
            if !reasons.is_empty() {
                suite.case(stage.name(), Outcome::Skipped, &reasons.join("; "), "")?;
            } else if own.iter().all(|group| group.severity != Severity::Error) {
                suite.case(stage.name(), Outcome::Passed, "", "")?;
            }
            for group in own {
                // One code can have several impacts, and each case needs a name of its own.
                let is_twin = |it: &&Group<'_>| it.code == group.code && it.impact > group.impact;
                let code = match groups.iter().find(is_twin) {
                    Some(_) => format!("{} [{}]", group.code, group.impact),
                    None => group.code.to_owned(),
                };
                let (name, verdict) = match group.severity {
                    Severity::Error => (code, Outcome::Failure),
                    other => (format!("{code} ({other})"), Outcome::Passed),
                };
                let count = counted(group.findings.len(), group.severity.as_str());
                let message = format!("{count}: {}", group.findings[0].message);
                suite.case(&name, verdict, &message, &details(file, group)?)?;
            }
        }
        Ok(suite)
    }

    fn finish(&self, suites: Vec<Suite>, _: &Tally, out: &mut Sink<'_>) -> Result<()> {
        let sum = |count: fn(Counts) -> usize| suites.iter().map(|s| count(s.counts)).sum();
        let total = Counts {
            tests: sum(|counts| counts.tests),
            failures: sum(|counts| counts.failures),
            errors: sum(|counts| counts.errors),
            skipped: sum(|counts| counts.skipped),
        };
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<testsuites name="stepwright" {total}>"#)?;
        for suite in &suites {
            writeln!(
                out,
                r#"  <testsuite name="{}" {}>"#,
                suite.name, suite.counts
            )?;
            let usable = format!(r#"<property name="usable" value="{}"/>"#, suite.usable);
            writeln!(out, "    <properties>{usable}</properties>")?;
            writeln!(out, "{}  </testsuite>", suite.cases)?;
        }
        Ok(writeln!(out, "</testsuites>")?)
    }
}

fn details(file: &Checked<'_>, group: &Group<'_>) -> Result<String> {
    let meaning = file.meaning_of(group.findings[0]);
    let remarks = [meaning.plain, meaning.defect, meaning.source, meaning.rule];
    let mut text = format!("Impact: {}\n", group.impact);
    for remark in remarks.into_iter().flatten() {
        writeln!(text, "{}", safe_lines(remark))?;
    }
    for (position, finding) in group.findings.iter().take(LISTED).enumerate() {
        let at = match finding.instance {
            None if !finding.instances.is_empty() => numbers(&finding.instances, LISTED),
            instance => place(instance, finding.line),
        };
        writeln!(text, "{at}: {}", safe(&finding.message))?;
        if position == 0 {
            for reason in file.why(finding) {
                writeln!(text, "    {}", safe(&reason))?;
            }
        }
    }
    if group.findings.len() > LISTED {
        writeln!(text, "and {} more", group.findings.len() - LISTED)?;
    }
    Ok(text)
}

impl Suite {
    fn case(&mut self, name: &str, verdict: Outcome, message: &str, text: &str) -> Result<()> {
        let (message, text) = (escaped(&safe(message)), escaped(text));
        let counts = &mut self.counts;
        counts.tests += 1;
        let element = match verdict {
            Outcome::Passed => None,
            Outcome::Failure => Some(("failure", &mut counts.failures)),
            Outcome::Error => Some(("error", &mut counts.errors)),
            Outcome::Skipped => Some(("skipped", &mut counts.skipped)),
        };
        let content = match element {
            Some((tag, count)) => {
                *count += 1;
                format!(r#"<{tag} message="{message}">{text}</{tag}>"#)
            }
            None if text.is_empty() => String::new(),
            None => format!("<system-out>{text}</system-out>"),
        };
        let (file, name) = (&self.name, escaped(name));
        Ok(writeln!(
            self.cases,
            r#"    <testcase classname="{file}" name="{name}" file="{file}">{content}</testcase>"#
        )?)
    }
}

impl std::fmt::Display for Counts {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(
            f,
            r#"tests="{}" failures="{}" errors="{}" skipped="{}""#,
            self.tests, self.failures, self.errors, self.skipped
        )
    }
}

/// Text as the content of an XML or HTML element or attribute.
pub fn escaped(text: &str) -> String {
    (text.replace('&', "&amp;").replace('"', "&quot;"))
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
