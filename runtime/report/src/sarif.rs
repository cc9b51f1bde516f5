//! SARIF 2.1.0, for code scanning services and editors.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::Result;
use serde_json::{Value, json};

use super::{Tally, Writer, groups};
use crate::Sink;
use crate::text::json_text;
use crate::text::safe;
use stepwright_verdict::Checked;
use stepwright_verdict::Verdict;
use stepwright_verdict::fingerprint::Fingerprints;

const SCHEMA: &str = "https://json.schemastore.org/sarif-2.1.0.json";

#[derive(Default)]
pub struct Sarif {
    has_results: AtomicBool,
}

pub struct Part {
    results: Vec<String>,
    rules: BTreeMap<String, Value>,
    notifications: Vec<Value>,
}

impl Writer for Sarif {
    type Part = Part;

    fn render(&self, file: &Checked<'_>) -> Result<Part> {
        let report = &file.report;
        let artifact = json!({"uri": uri(&report.path)});
        let mut fingerprints = Fingerprints::new(file.store());
        let mut rules = BTreeMap::new();
        let mut results = Vec::new();
        for (findings, is_accepted) in [(&report.findings, false), (&report.accepted, true)] {
            for group in groups::by_code(findings) {
                rules.insert(group.code.to_owned(), rule(file, &group));
                for finding in group.findings {
                    let mut location = json!({"physicalLocation": {
                        "artifactLocation": artifact,
                        "region": {"startLine": finding.line.unwrap_or(1).max(1)},
                    }});
                    if let Some(instance) = finding.instance {
                        location["logicalLocations"] = json!([{"name": format!("#{instance}")}]);
                    }
                    let fingerprint = format!("{:016x}", fingerprints.of(finding));
                    let mut result = json!({
                        "ruleId": group.code,
                        "level": finding.severity.as_str(),
                        "message": message(&finding.message),
                        "locations": [location],
                        "partialFingerprints": {"stepwright/v1": fingerprint},
                    });
                    if is_accepted {
                        let reason = "accepted in the baseline";
                        result["suppressions"] =
                            json!([{"kind": "external", "justification": reason}]);
                    }
                    results.push(json_text(&result)?);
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
        Ok(Part {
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

    fn stream(&self, mut part: Part, _: bool, out: &mut Sink<'_>) -> Result<Option<Part>> {
        for result in std::mem::take(&mut part.results) {
            let follows = self.has_results.swap(true, Ordering::Relaxed);
            write!(out, "{}\n{result}", if follows { "," } else { "" })?;
        }
        Ok(Some(part))
    }

    fn finish(&self, parts: Vec<Part>, tally: &Tally, out: &mut Sink<'_>) -> Result<()> {
        let (mut rules, mut notifications) = (BTreeMap::new(), Vec::new());
        for part in parts {
            rules.extend(part.rules);
            notifications.extend(part.notifications);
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

fn rule(file: &Checked<'_>, group: &groups::Group<'_>) -> Value {
    let meaning = file.meaning(group.code);
    let remarks = [meaning.plain, meaning.defect, meaning.source, meaning.rule];
    let mut full: Vec<_> = remarks.into_iter().flatten().collect();
    let fallback = format!("The {} check {}", group.check.as_str(), group.code);
    if full.is_empty() {
        full.push(&fallback);
    }
    json!({
        "id": group.code,
        "shortDescription": {"text": meaning.plain.unwrap_or(&fallback)},
        "fullDescription": {"text": full.join("\n")},
        "help": {"text": format!("Run `stepwright explain {}`.", group.code)},
        "properties": {"tags": [group.check.as_str()]},
    })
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
