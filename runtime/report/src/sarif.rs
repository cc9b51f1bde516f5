//! SARIF 2.1.0, for code scanning services and editors.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Result;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use stepwright_model::{Finding, Impact, Severity};
use stepwright_slices::Order;
use stepwright_verdict::fingerprint::Fingerprints;
use stepwright_verdict::words::{counted, thousands};
use stepwright_verdict::{Checked, Verdict};

use super::{Tally, Writer, groups};
use crate::Sink;
use crate::text::{json_text, safe};

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

/// GitHub refuses a run with more results.
const MAX_RESULTS: usize = 25_000;
/// It refuses a rule with a longer description, in characters.
const MAX_DESCRIPTION: usize = 1024;
/// It shows no more locations of a result.
const MAX_LOCATIONS: usize = 100;

#[derive(Default)]
pub struct Sarif {
    is_for_github: bool,
    progress: Mutex<Progress>,
}

#[derive(Default)]
struct Progress {
    /// How many results the files so far have.
    count: usize,
    /// For GitHub: the worst of them, which are written at the end.
    held: Vec<Entry>,
}

/// One result, as JSON.
struct Entry {
    weight: (Severity, Impact),
    json: String,
}

pub struct FileLog {
    results: Vec<Entry>,
    rules: BTreeMap<String, Value>,
    notifications: Vec<Value>,
}

impl Sarif {
    /// GitHub ignores suppressions and limits the results. So this leaves accepted findings out,
    /// and keeps the worst of the others.
    pub fn for_github() -> Self {
        Self {
            is_for_github: true,
            ..Self::default()
        }
    }

    fn progress(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress {
    fn keep_worst(&mut self) {
        self.held.order_by_key(|entry| Reverse(entry.weight));
        self.held.truncate(MAX_RESULTS);
    }
}

impl Writer for Sarif {
    type Part = FileLog;

    fn render(&self, file: &Checked<'_>) -> Result<FileLog> {
        let report = &file.report;
        let artifact = json!({"uri": uri(&report.path)});
        let mut fingerprints = Fingerprints::new(file.store());
        let mut repeats = FxHashMap::<u64, usize>::default();
        let mut rules = BTreeMap::new();
        let mut results = Vec::new();
        let accepted = if self.is_for_github {
            &[][..]
        } else {
            &report.accepted
        };
        for (findings, is_accepted) in [(&report.findings[..], false), (accepted, true)] {
            for group in groups::by_code(findings) {
                rules.insert(group.code.to_owned(), rule(file, &group));
                for finding in group.findings {
                    let mut result = result(file, finding, &artifact);
                    let fingerprint = fingerprints.of(finding);
                    let repeat = repeats.entry(fingerprint).or_default();
                    *repeat += 1;
                    result["partialFingerprints"] = json!({
                        "stepwright/v1": format!("{fingerprint:016x}"),
                        // The only key that GitHub reads. It merges results that share a value.
                        "primaryLocationLineHash": format!("{fingerprint:016x}:{repeat}"),
                    });
                    if is_accepted {
                        let reason = "accepted in the baseline";
                        result["suppressions"] =
                            json!([{"kind": "external", "justification": reason}]);
                    }
                    results.push(Entry {
                        weight: (finding.severity, finding.impact),
                        json: json_text(&result)?,
                    });
                }
            }
        }
        let problems = (report.unreadable.iter().map(|why| ("error", why)))
            .chain(report.unchecked.iter().map(|gap| ("warning", &gap.reason)));
        let notifications = problems.map(|(level, text)| {
            json!({
                "level": level,
                "message": message(&format!("not checked: {text}")),
                "locations": [{"physicalLocation": {"artifactLocation": artifact}}],
            })
        });
        Ok(FileLog {
            results,
            rules,
            notifications: notifications.collect(),
        })
    }

    fn start(&self, out: &mut Sink<'_>) -> Result<()> {
        Ok(write!(
            out,
            r#"{{"$schema":"{SCHEMA}","version":"2.1.0","runs":[{{"results":["#
        )?)
    }

    fn stream(&self, mut log: FileLog, _: bool, out: &mut Sink<'_>) -> Result<Option<FileLog>> {
        let mut progress = self.progress();
        let results = std::mem::take(&mut log.results);
        let earlier = progress.count;
        progress.count += results.len();
        if self.is_for_github {
            progress.held.extend(results);
            if progress.held.len() > 2 * MAX_RESULTS {
                progress.keep_worst();
            }
        } else {
            write_results(&results, earlier, out)?;
        }
        Ok(Some(log))
    }

    fn finish(&self, logs: Vec<FileLog>, tally: &Tally, out: &mut Sink<'_>) -> Result<()> {
        let (mut rules, mut notifications) = (BTreeMap::new(), Vec::new());
        let mut progress = self.progress();
        progress.keep_worst();
        write_results(&progress.held, 0, out)?;
        if self.is_for_github && progress.count > MAX_RESULTS {
            let note = format!(
                "{} left out: GitHub takes {}, and the worst are kept",
                counted(progress.count - MAX_RESULTS, "result"),
                thousands(MAX_RESULTS)
            );
            notifications.push(json!({"level": "warning", "message": message(&note)}));
        }
        for log in logs {
            rules.extend(log.rules);
            notifications.extend(log.notifications);
        }
        let tool = json_text(&json!({"driver": {
            "name": "stepwright",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": rules.into_values().collect::<Vec<_>>(),
        }}))?;
        let invocation = json_text(&json!({
            "executionSuccessful": tally.verdict() != Verdict::Unreadable,
            "exitCode": tally.verdict().exit_code(),
            "toolExecutionNotifications": notifications,
        }))?;
        Ok(writeln!(
            out,
            "\n],\"tool\":{tool},\n\"invocations\":[{invocation}]}}]}}"
        )?)
    }
}

/// Writes results after `earlier` others.
fn write_results(results: &[Entry], earlier: usize, out: &mut Sink<'_>) -> Result<()> {
    for (entry, position) in results.iter().zip(earlier..) {
        write!(
            out,
            "{}\n{}",
            if position > 0 { "," } else { "" },
            entry.json
        )?;
    }
    Ok(())
}

fn result(file: &Checked<'_>, finding: &Finding, artifact: &Value) -> Value {
    let location = |instance: Option<u64>, line: Option<u32>| {
        let mut location = json!({"physicalLocation": {
            "artifactLocation": artifact,
            "region": {"startLine": line.unwrap_or(1).max(1)},
        }});
        if let Some(instance) = instance {
            location["logicalLocations"] = json!([{"name": format!("#{instance}")}]);
        }
        location
    };
    let mut result = json!({
        "ruleId": finding.code,
        "level": finding.severity.as_str(),
        "message": message(&finding.message),
        "locations": [location(finding.instance, finding.line)],
        "properties": {"impact": finding.impact},
    });
    if let Some(size) = finding.size {
        result["properties"]["size"] = size.into();
    }
    if !finding.instances.is_empty() {
        let shown = finding.instances.iter().take(MAX_LOCATIONS).enumerate();
        let related = shown.map(|(position, &id)| {
            let line = file.store().and_then(|it| Some(it.line(it.find(id)?)));
            let mut related = location(Some(id), line);
            related["id"] = position.into();
            related
        });
        result["relatedLocations"] = related.collect();
        result["properties"]["instances"] = json!(finding.instances);
    }
    result
}

fn rule(file: &Checked<'_>, group: &groups::Group<'_>) -> Value {
    let meaning = file.meaning(group.code);
    let remarks = [meaning.plain, meaning.defect, meaning.source, meaning.rule];
    let mut full: Vec<_> = remarks.into_iter().flatten().collect();
    let fallback = format!("The {} check {}", group.check.as_str(), group.code);
    if full.is_empty() {
        full.push(&fallback);
    }
    let full = full.join("\n");
    let mut help = format!("Run `stepwright explain {}`.", group.code);
    if description(&full) != full {
        help = format!("{full}\n\n{help}");
    }
    json!({
        "id": group.code,
        "shortDescription": {"text": description(meaning.plain.unwrap_or(&fallback))},
        "fullDescription": {"text": description(&full)},
        "help": {"text": help},
        "properties": {"tags": [group.check.as_str()]},
    })
}

/// A text cut to the length that GitHub takes.
fn description(text: &str) -> String {
    if text.chars().count() <= MAX_DESCRIPTION {
        return text.to_owned();
    }
    text.chars()
        .take(MAX_DESCRIPTION - 1)
        .chain(['…'])
        .collect()
}

/// Even in plain text, SARIF takes `[text](target)` for a link.
fn message(text: &str) -> Value {
    let mut text = safe(text).into_owned();
    if text.contains("](") {
        text = (text.replace('\\', "\\\\").replace('[', "\\[")).replace(']', "\\]");
    }
    json!({"text": text})
}

fn uri(path: &str) -> String {
    let is_absolute = Path::new(path).is_absolute();
    let path = path.replace(std::path::MAIN_SEPARATOR, "/");
    let mut uri = String::from(match (is_absolute, path.starts_with('/')) {
        (true, true) => "file://",
        (true, false) => "file:///",
        (false, _) => "",
    });
    for byte in path.trim_start_matches("./").bytes() {
        if byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) || (byte == b':' && is_absolute)
        {
            uri.push(byte.into());
        } else {
            uri += &format!("%{byte:02X}");
        }
    }
    uri
}
