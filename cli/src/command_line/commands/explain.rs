//! `stepwright explain`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, bail};
use serde::Serialize;

use super::schema::Includes;
use crate::Status;
use crate::output::{Format, Output, Sink};
use crate::terminal::safe_lines;
use crate::terminal::wrap;
use stepwright::internal::editions::Schema;
use stepwright::internal::notes;
use stepwright::internal::policy::matches;

const EXAMPLES: &str = "\
Examples:
  stepwright explain representation_item.wr1
  stepwright explain annotation_occurrence.wr1 --schema ap214e3
  stepwright explain 'structure.*'";

/// Show what a finding's code means: a rule's text, or a check's purpose
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A code, its part before the dot, or a pattern with *
    code: String,
    /// Look in this schema [default: the default editions, and the others if those lack the code]
    #[arg(long, value_name = "NAME|FILE.exp")]
    schema: Vec<PathBuf>,
    #[command(flatten)]
    includes: Includes,
    /// The form of the output
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    output: Output,
}

/// One wording of a code.
#[derive(Serialize)]
struct Entry {
    code: &'static str,
    schemas: Vec<String>,
    meaning: Option<&'static str>,
    defect: Option<&'static str>,
    source: Option<&'static str>,
    rule: Option<&'static str>,
    /// What a note on this wording of the rule is keyed to.
    hash: Option<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let pattern = args.code.trim().to_ascii_lowercase();
    let is_wanted =
        |code: &str| matches(&pattern, code) || code.split('.').next() == Some(&pattern);
    let built_in = notes::built_in().filter(|info| is_wanted(info.code));
    let mut entries: Vec<_> = built_in.map(|info| entry(info.code, None)).collect();
    let mut searched = Vec::new();
    if entries.is_empty() || pattern.starts_with('*') {
        let schemas = args.includes.schemas();
        let editions = |default| {
            let editions = stepwright_catalog::editions().iter();
            let chosen = editions.filter(move |edition| edition.default == default);
            chosen.filter_map(|edition| schemas.edition(edition).ok())
        };
        if args.schema.is_empty() {
            searched.extend(editions(true));
            if rules(&searched, is_wanted).is_empty() {
                searched.extend(editions(false));
                searched.extend(
                    schemas
                        .added()
                        .iter()
                        .flat_map(|added| schemas.load_added(added)),
                );
            }
        } else {
            searched.push(schemas.named(&args.schema)?);
        }
        entries.extend(rules(&searched, is_wanted));
    }
    if entries.is_empty() {
        bail!(
            "no check or rule has the code `{pattern}`{}",
            suggestion(&pattern, &searched)
        );
    }
    match args.format {
        Format::Json => args
            .output
            .json(&serde_json::json!({"format": 1, "codes": entries}))?,
        Format::Human => args
            .output
            .write(|out| print(&entries, &args.output, out))?,
    }
    Ok(Status::Clean)
}

fn entry(code: &'static str, schema: Option<&Schema>) -> Entry {
    let meaning = notes::meaning(code, schema.map(|schema| schema.program));
    Entry {
        code,
        schemas: Vec::new(),
        meaning: meaning.plain,
        defect: meaning.defect,
        source: meaning.source,
        rule: meaning.rule,
        hash: meaning
            .rule
            .map(|text| format!("{:016x}", notes::text_hash(text))),
    }
}

/// Each wording once, with the schemas that have it.
fn rules(schemas: &[Schema], is_wanted: impl Fn(&str) -> bool) -> Vec<Entry> {
    let mut wordings = BTreeMap::new();
    for schema in schemas {
        for code in schema.program.rule_codes().filter(|code| is_wanted(code)) {
            let entry = entry(code, Some(schema));
            let entry = wordings.entry((code, entry.hash.clone())).or_insert(entry);
            entry.schemas.push(schema.name.clone());
        }
    }
    let mut entries: Vec<_> = wordings.into_values().collect();
    entries.sort_by(|a, b| (a.code, &a.schemas).cmp(&(b.code, &b.schemas)));
    entries
}

fn suggestion(pattern: &str, searched: &[Schema]) -> String {
    let rules = searched
        .iter()
        .flat_map(|schema| schema.program.rule_codes());
    let codes = notes::built_in().map(|info| info.code).chain(rules);
    let distances = codes.map(|code| (strsim::levenshtein(code, pattern), code));
    match distances.min() {
        Some((distance, code)) if distance <= 3 => format!("; did you mean `{code}`?"),
        _ => "; for a rule of another schema, add --schema".to_owned(),
    }
}

fn print(entries: &[Entry], output: &Output, out: &mut Sink<'_>) -> Result<()> {
    let paint = output.paint();
    for (position, entry) in entries.iter().enumerate() {
        if position > 0 {
            writeln!(out)?;
        }
        let origin = entry
            .source
            .map_or_else(|| entry.schemas.join(", "), str::to_owned);
        writeln!(
            out,
            "{}  {}",
            paint.bold(entry.code),
            paint.dim(safe_lines(&origin))
        )?;
        let defect = entry.defect.map(|defect| {
            format!("The rule itself is defective, so breaking it is only a warning. {defect}")
        });
        for paragraph in entry.meaning.into_iter().chain(defect.as_deref()) {
            writeln!(out)?;
            for line in wrap(paragraph, output.width().min(100) - 2, usize::MAX) {
                writeln!(out, "  {line}")?;
            }
        }
        if let Some(rule) = entry.rule {
            writeln!(out)?;
            for line in rule.lines() {
                writeln!(out, "    {}", paint.cyan(safe_lines(line.trim_end())))?;
            }
        }
    }
    Ok(())
}
