//! The terminal report: a verdict, then the findings by cause.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use stepwright_model::{Finding, Impact, Severity};
use stepwright_slices::Order;

use super::groups::{self, Group};
use super::{Tally, Writer, facts};
use crate::Sink;
use crate::paint::Paint;
use crate::text::clip;
use crate::text::one_line;
use crate::text::safe;
use crate::text::wrap;
use stepwright_verdict::Verdict;
use stepwright_verdict::words::counted;
use stepwright_verdict::words::thousands;
use stepwright_verdict::words::{numbers, place, place_of};
use stepwright_verdict::{Checked, Timing, Timings};

/// The most lines of a report that is not asked to be full.
const PAGE: usize = 60;
/// So many causes are explained even if others must then be left out.
const ALWAYS_EXPLAINED: usize = 3;
/// In a full report, how many findings of a cause are explained; the others are listed.
const FULL_EXAMPLES: usize = 3;

/// How much is said of each file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Line,
    Page,
    Full,
}

pub struct Human {
    pub detail: Detail,
    pub is_batch: bool,
    pub paint: Paint,
    pub width: usize,
    /// The configuration file in use.
    pub settings: Option<PathBuf>,
}

pub struct Rendered {
    lines: Vec<String>,
    /// The codes that the file has errors of, with their counts.
    errors: Vec<(String, usize)>,
}

impl Writer for Human {
    type Part = Rendered;

    fn render(&self, file: &Checked<'_>) -> Result<Rendered> {
        let report = &file.report;
        let mut title = format!("{}: {}", report.path, report.counts());
        if self.detail == Detail::Line && report.unreadable.is_none() {
            title += match report.usable {
                Some(true) => "; usable",
                Some(false) => "; not usable",
                None => "",
            };
        }
        let mut lines = vec![self.headline(report.verdict, &title)];
        if self.detail == Detail::Line {
            let gaps = report.unchecked.iter();
            let gaps = gaps.filter(|it| report.profile.minds(it.impact)).take(1);
            lines.extend(gaps.flat_map(|gap| self.fact("not checked", &gap.reason, 3)));
        } else if report.unreadable.is_none() {
            self.summary(file, &mut lines);
            self.findings(file, &mut lines);
        }
        if let Some(timings) = &report.timings {
            self.timings(timings, &mut lines);
        }
        let errors = report
            .findings
            .iter()
            .filter(|it| it.severity == Severity::Error);
        let errors: Vec<_> = errors.collect();
        let runs = errors.chunk_by(|a, b| a.code == b.code);
        let errors = runs.map(|run| (run[0].code.to_string(), run.len()));
        Ok(Rendered {
            lines,
            errors: errors.collect(),
        })
    }

    fn stream(
        &self,
        mut part: Rendered,
        is_first: bool,
        out: &mut Sink<'_>,
    ) -> Result<Option<Rendered>> {
        if !is_first && self.detail != Detail::Line {
            writeln!(out)?;
        }
        for line in std::mem::take(&mut part.lines) {
            writeln!(out, "{line}")?;
        }
        Ok(Some(part))
    }

    fn finish(&self, parts: Vec<Rendered>, tally: &Tally, out: &mut Sink<'_>) -> Result<()> {
        if !self.is_batch {
            return Ok(());
        }
        let mut spread = BTreeMap::<String, (usize, usize)>::new();
        for (code, count) in parts.into_iter().flat_map(|part| part.errors) {
            let (files, findings) = spread.entry(code).or_default();
            *files += 1;
            *findings += count;
        }
        let mut spread: Vec<_> = spread.into_iter().collect();
        spread.order_by_key(|(_, counts)| std::cmp::Reverse(*counts));
        if !spread.is_empty() {
            writeln!(out, "\n{}", self.paint.bold("The commonest errors"))?;
        }
        for (code, (files, findings)) in spread.iter().take(10) {
            let (files, findings) = (counted(*files, "file"), thousands(*findings));
            writeln!(out, "  {files:>11} {findings:>8}×  {code}")?;
        }
        let title = format!("{}: {}", counted(tally.files(), "file"), tally.counts());
        writeln!(out, "\n{}", self.headline(tally.verdict(), &title))?;
        for line in self.fact("usable", &tally.usable(), 1) {
            writeln!(out, "{line}")?;
        }
        if self.detail == Detail::Line && !spread.is_empty() {
            writeln!(out, "{}", self.paint.dim("Add -v for each file's report."))?;
        }
        Ok(())
    }
}

impl Human {
    fn headline(&self, status: Verdict, title: &str) -> String {
        let word = match status {
            Verdict::Pass => self.paint.green(status.word()),
            Verdict::Incomplete => self.paint.yellow(status.word()),
            _ => self.paint.red(status.word()),
        };
        format!("{word}  {}", safe(title))
    }

    fn summary(&self, file: &Checked<'_>, lines: &mut Vec<String>) {
        for (label, fact) in facts::of(file) {
            lines.extend(self.fact(label, &fact, 2));
        }
        if let Some(path) = &self.settings {
            lines.extend(self.fact("settings", &path.display().to_string(), 1));
        }
        let is_full = self.detail == Detail::Full;
        let profile = file.report.profile;
        for gap in (file.report.unchecked.iter()).filter(|it| is_full || profile.minds(it.impact)) {
            lines.extend(self.fact("not checked", &gap.reason, 3));
        }
        if self.detail == Detail::Full {
            for rule in &file.report.unevaluated {
                let at = place(rule.instance, None);
                let text = format!("{} on {at}: {}", rule.code, rule.reason);
                lines.extend(self.fact("unevaluated", &text, 1));
            }
        }
    }

    fn findings(&self, file: &Checked<'_>, lines: &mut Vec<String>) {
        let mut causes = groups::by_cause(file);
        let Some(first) = causes.first().map(|cause| cause.findings[0]) else {
            return;
        };
        let is_folded = |cause: &mut Group<'_>| {
            self.detail == Detail::Page
                && cause.severity != Severity::Error
                && !file.report.profile.minds(cause.impact)
        };
        let folded: Vec<_> = causes.extract_if(.., is_folded).collect();
        // The blank line before the folded findings, and their line.
        let page = PAGE - 2 * usize::from(!folded.is_empty());
        let mut explained = 0;
        for cause in &causes {
            // After this cause: a blank line, a line for each other cause, and the last two lines.
            let others = causes.len() - explained - 1;
            let listed = if explained < ALWAYS_EXPLAINED {
                1
            } else {
                others
            };
            let room = page.saturating_sub(lines.len() + 1 + listed.min(others) + 2);
            if self.detail == Detail::Page && room < 4 {
                break;
            }
            let block = self.explained(file, cause);
            if self.detail == Detail::Page && block.len() > room {
                break;
            }
            lines.extend(block);
            explained += 1;
        }
        let rest = &causes[explained..];
        if !rest.is_empty() {
            lines.push(String::new());
            let room = page.saturating_sub(lines.len() + 2);
            let fitting = if rest.len() > room {
                room.saturating_sub(1)
            } else {
                rest.len()
            };
            let (listed, left) = rest.split_at(fitting);
            lines.extend(listed.iter().map(|cause| self.listed(cause)));
            if !left.is_empty() {
                lines.push(format!("and {}", counted(left.len(), "more cause")));
            }
        }
        if !folded.is_empty() {
            lines.extend([String::new(), self.folded(&folded)]);
        }
        let mut explain = format!("stepwright explain {}", first.code);
        if let Some(schema) = file.schema()
            && groups::is_rule(first.check)
        {
            explain += &format!(" --schema {}", safe(&schema.argument));
        }
        let more = match self.detail {
            Detail::Full => "",
            _ => "-v, --format html, ",
        };
        let hint = format!("More: {more}{explain}");
        lines.extend([String::new(), self.paint.dim(hint).to_string()]);
    }

    /// One line for all that the profile does not mind.
    fn folded(&self, causes: &[Group<'_>]) -> String {
        let groups = causes
            .iter()
            .flat_map(|cause| std::iter::once(cause).chain(&cause.also));
        let counts = [Impact::Presentation, Impact::Form]
            .into_iter()
            .filter_map(|impact| {
                let own = groups.clone().filter(|group| group.impact == impact);
                let count: usize = own.map(|group| group.findings.len()).sum();
                (count > 0).then(|| format!("{} of {impact}", counted(count, "finding")))
            });
        format!(
            "Not about the model: {}.",
            counts.collect::<Vec<_>>().join(", ")
        )
    }

    fn heading(&self, cause: &Group<'_>, width: usize) -> String {
        let name = cause.severity.as_str();
        let severity = match cause.severity {
            Severity::Error => self.paint.red(name),
            Severity::Warning => self.paint.yellow(name),
            _ => self.paint.cyan(name),
        };
        let count = thousands(cause.findings.len());
        let impact = format!("[{}]", cause.impact);
        let codes = clip(&codes(cause), width - impact.len() - 2).into_owned();
        let (codes, impact) = (self.paint.bold(codes), self.paint.dim(impact));
        format!("{severity:<7} {count:>5}×  {codes}  {impact}")
    }

    fn listed(&self, cause: &Group<'_>) -> String {
        let width = self.width - 16;
        let first = cause.findings[0];
        let at = place_of(first);
        let used = codes(cause).chars().count() + cause.impact.as_str().len() + 6;
        let room = width.saturating_sub(used);
        let heading = self.heading(cause, width);
        match groups::is_rule(cause.check) {
            _ if room < at.len() => heading,
            true if first.instance.is_none() && first.instances.is_empty() => heading,
            true => format!("{heading}  {}", self.paint.dim(at)),
            false => {
                let text = one_line(&format!("{at}: {}", first.message), room);
                format!("{heading}  {}", self.paint.dim(text))
            }
        }
    }

    fn explained(&self, file: &Checked<'_>, cause: &Group<'_>) -> Vec<String> {
        let is_full = self.detail == Detail::Full;
        let most = |on_a_page| if is_full { 40 } else { on_a_page };
        let mut lines = vec![String::new(), self.heading(cause, self.width - 16)];
        let also = cause.also.iter().take(if is_full { usize::MAX } else { 0 });
        for group in std::iter::once(cause).chain(also) {
            let meaning = file.meaning_of(group.findings[0]);
            let rule = meaning.rule.map(|rule| without_schema(rule, file));
            for (label, text, most) in [
                (
                    "means",
                    meaning
                        .plain
                        .filter(|_| is_full || meaning.source.is_none()),
                    most(2),
                ),
                ("defect", meaning.defect, most(2)),
                ("rule", rule.as_deref(), most(2)),
                ("see", meaning.source, 1),
            ] {
                lines.extend(text.iter().flat_map(|text| self.entry(label, text, most)));
            }
        }
        let examples = cause.examples(if is_full { FULL_EXAMPLES } else { 1 });
        for finding in &examples {
            let why = file.why(finding);
            let at = file.place(finding);
            // A WHERE rule's message says no more than its code and its reason.
            let text = if why.is_empty() {
                format!("{at}: {}", finding.message)
            } else {
                at
            };
            lines.extend(self.entry("at", &text, most(2)));
            if let Some(source) = file.source(finding) {
                lines.extend(self.entry("", source, if is_full { 3 } else { 1 }));
            }
            if is_full && finding.instances.len() > 5 {
                let all = numbers(&finding.instances, usize::MAX);
                lines.extend(self.entry("all", &all, usize::MAX));
            }
            for (position, line) in self.reasons(&why).iter().enumerate() {
                lines.extend(self.entry(if position == 0 { "why" } else { "" }, line, 1));
            }
        }
        let is_example = |finding: &Finding| examples.iter().any(|e| std::ptr::eq(*e, finding));
        let others = cause.findings.iter().filter(|finding| !is_example(finding));
        if is_full {
            for finding in others {
                let text = format!(
                    "{}: {}",
                    place(finding.instance, finding.line),
                    finding.message
                );
                lines.extend(self.entry("also", &text, 4));
            }
        } else if cause.findings.len() > 1 {
            let places: Vec<_> = others.take(3).map(|f| place(f.instance, f.line)).collect();
            let mut text = places.join("; ");
            if cause.findings.len() > 4 {
                text += &format!("; and {} more", thousands(cause.findings.len() - 4));
            }
            lines.extend(self.entry("also", &text, 1));
        }
        lines
    }

    /// On a page: three lines, which go to the values rather than to repeating a long rule.
    fn reasons(&self, why: &[String]) -> Vec<String> {
        let width = self.width - 10;
        if self.detail == Detail::Full {
            return why
                .iter()
                .flat_map(|reason| wrap(reason, width, 40))
                .collect();
        }
        let repeats = why.len() > 1 && why[0].ends_with("is FALSE") && why[0].len() > width;
        let why = &why[usize::from(repeats)..];
        let mut spare = 3_usize.saturating_sub(why.len());
        let mut lines = Vec::new();
        for reason in why.iter().take(3) {
            let wrapped = wrap(reason, width, 1 + spare);
            spare -= wrapped.len() - 1;
            lines.extend(wrapped);
        }
        lines
    }

    fn timings(&self, timings: &Timings, lines: &mut Vec<String>) {
        let row = |it: &Timing| format!("  {:>10.2} ms  {}", it.seconds * 1e3, it.name);
        lines.extend([String::new(), self.paint.bold("Time by stage").to_string()]);
        lines.extend(timings.stages.iter().map(row));
        if !timings.rules.is_empty() {
            lines.push(self.paint.bold("The slowest rules").to_string());
        }
        lines.extend(timings.rules.iter().map(row));
    }

    fn fact(&self, label: &str, text: &str, most: usize) -> Vec<String> {
        self.labelled(label, 13, text, most)
    }

    fn entry(&self, label: &str, text: &str, most: usize) -> Vec<String> {
        self.labelled(label, 8, text, most)
    }

    fn labelled(&self, label: &str, indent: usize, text: &str, most: usize) -> Vec<String> {
        let labels = std::iter::once(label).chain(std::iter::repeat(""));
        let lines = labels.zip(wrap(text, self.width - 2 - indent, most));
        lines
            .map(|(label, line)| format!("  {:<indent$}{line}", self.paint.dim(label)))
            .collect()
    }
}

/// A rule's text without the schema's name in its strings, which alone can fill a line.
fn without_schema(rule: &str, file: &Checked<'_>) -> String {
    let name = file
        .schema()
        .map_or("", |schema| schema.program.dictionary().name());
    let prefix = format!("'{}.", name.to_ascii_uppercase());
    rule.replace(&format!("{prefix}' + '"), "'")
        .replace(&prefix, "'")
}

/// Such as `datum_target.wr4, wr5`.
fn codes(cause: &Group<'_>) -> String {
    let mut text = String::new();
    let mut previous = None;
    for code in cause.codes() {
        let (owner, label) = code.split_once('.').unwrap_or((code, code));
        if previous.is_some() {
            text += ", ";
        }
        text += if previous == Some(owner) { label } else { code };
        previous = Some(owner);
    }
    text
}
