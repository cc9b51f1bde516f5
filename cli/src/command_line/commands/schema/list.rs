//! `stepwright schema list`.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use crate::Status;
use crate::output::{Format, Output};
use crate::terminal::safe;
use stepwright::internal::editions::{self, Engine, scan};

/// List the known editions, and which of them are at hand
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The form of the output
    #[arg(long, default_value = "human")]
    format: Format,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Row {
    name: String,
    title: String,
    /// What would run its rules; none if it is not at hand.
    engine: Option<Engine>,
    path: Option<String>,
    sha256: Option<&'static str>,
    url: Option<&'static str>,
    /// The files of its name that were passed over.
    rejected: Vec<String>,
}

pub fn run(args: Args) -> Result<Status> {
    let search = editions::search();
    let pinned = stepwright_catalog::editions().iter().map(|edition| {
        let found = search.load(edition);
        let rejected = found
            .as_ref()
            .err()
            .into_iter()
            .flat_map(|missing| &missing.rejected);
        Row {
            name: edition.name.to_owned(),
            title: edition.title.to_owned(),
            engine: match stepwright_editions::compiled(edition.name) {
                Some(_) => Some(Engine::Compiled),
                None => found.is_ok().then_some(Engine::Interpreted),
            },
            path: found
                .as_ref()
                .ok()
                .map(|found| found.path.display().to_string()),
            sha256: Some(edition.sha256),
            url: Some(edition.url),
            rejected: rejected
                .map(|(path, why)| format!("{} {why}", path.display()))
                .collect(),
        }
    });
    let added = scan::added(&search).into_iter().map(|added| Row {
        name: added.name,
        title: added.schema,
        engine: Some(Engine::Interpreted),
        path: Some(added.path.display().to_string()),
        sha256: None,
        url: None,
        rejected: Vec::new(),
    });
    let rows: Vec<_> = pinned.chain(added).collect();
    let store = search.store().map(|store| store.display().to_string());
    if args.format == Format::Json {
        let document = serde_json::json!({"format": 1, "schemas": rows, "store": store});
        args.output.json(&document)?;
        return Ok(Status::Clean);
    }
    let paint = args.output.paint();
    let width = rows.iter().map(|row| row.name.len()).max().unwrap_or(0);
    args.output.write(|out| {
        for row in &rows {
            let state = match row.engine {
                Some(engine) => paint.green(engine.name()),
                None => paint.yellow("missing"),
            };
            writeln!(
                out,
                "{:width$}  {state:11}  {}",
                safe(&row.name),
                safe(&row.title)
            )?;
            for rejected in &row.rejected {
                writeln!(out, "{:width$}  {}", "", paint.dim(safe(rejected)))?;
            }
        }
        if let Some(store) = &store {
            writeln!(out, "\nThe schema store is {}.", safe(store))?;
        }
        if rows.iter().any(|row| row.engine.is_none()) {
            writeln!(
                out,
                "`stepwright schema fetch` downloads the missing editions."
            )?;
        }
        Ok(())
    })?;
    Ok(Status::Clean)
}
