//! `stepwright check`.

use std::io::{IsTerminal, Write};
use std::num::NonZeroU16;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::Status;
use crate::batch::paths::{self, Shard};
use crate::batch::{self, Threads};
use crate::check::{Baseline, Checked, Checker, Levels, Policy, Stage};
use crate::config::{Config, Effort};
use crate::editions::Schemas;
use crate::input::Limits;
use crate::output::Output;
use crate::report::human::{Detail, Human};
use crate::report::{Report, Tally, html, json, junit, sarif};
use crate::terminal::{self, counted, safe};

const EXAMPLES: &str = "\
Examples:
  stepwright check part.stp
  stepwright check part.stp --format html -o part.html
  stepwright check part.stp --only properties,pmi --deny warnings
  stepwright check part.stp --baseline accepted.json --update-baseline
  stepwright check archive/ --shard 3/8 --format jsonl

Exit status:
  0  everything asked for ran, and found no error
  1  errors were found
  2  a wrong call, or input that cannot be read at all
  3  no error was found, but something could not be checked";

/// Check STEP files against their schema and the recommended practices
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// STEP files, folders to search for them, or - for standard input
    #[arg(value_name = "PATH", required_unless_present = "files_from")]
    paths: Vec<PathBuf>,
    /// Run only these stages
    #[arg(long, value_name = "STAGES", value_delimiter = ',')]
    only: Vec<Stage>,
    /// Check against this schema, whatever the files declare; repeat it for short forms
    #[arg(long, value_name = "NAME|FILE.exp")]
    schema: Vec<PathBuf>,
    /// Run the rules in the interpreter, even if the edition is compiled in
    #[arg(long)]
    interpret: bool,
    /// Use these settings [default: the nearest stepwright.toml, from the current folder up]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Use no stepwright.toml
    #[arg(long, conflicts_with = "config")]
    no_config: bool,

    /// The form of the report
    #[arg(
        long,
        value_name = "FORMAT",
        default_value = "human",
        help_heading = "Report"
    )]
    format: Format,
    #[command(flatten, next_help_heading = "Report")]
    output: Output,
    /// List every finding; in a batch, once for each file's report and twice for every finding
    #[arg(short, long, action = clap::ArgAction::Count, help_heading = "Report")]
    verbose: u8,
    /// Show the time of each stage, and the slowest rules
    #[arg(long, help_heading = "Report")]
    timings: bool,

    #[command(flatten)]
    levels: Levels,
    /// Accept the findings recorded in this file, so that only new ones count
    #[arg(long, value_name = "FILE", help_heading = "Findings")]
    baseline: Option<PathBuf>,
    /// Record this run's findings in the baseline, in place of what it holds
    #[arg(long, conflicts_with = "shard", help_heading = "Findings")]
    update_baseline: bool,
    /// Set where a property turns yellow or red, such as size.red=0.05
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Findings")]
    threshold: Vec<String>,

    /// Also check the paths in this file, one to a line or NUL-separated; - is standard input
    #[arg(long, value_name = "FILE", help_heading = "Batches")]
    files_from: Option<PathBuf>,
    /// Use this many threads [default: one for each core]
    #[arg(short, long, value_name = "N", help_heading = "Batches")]
    jobs: Option<NonZeroU16>,
    /// Check only share I of N equal shares, with I from 1
    #[arg(long, value_name = "I/N", help_heading = "Batches")]
    shard: Option<Shard>,

    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    effort: Effort,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    Jsonl,
    Junit,
    Sarif,
    Html,
    Xlsx,
}

pub fn run(args: Args) -> Result<Status> {
    let config = match &args.config {
        Some(path) => Config::read(path)?,
        None if args.no_config => Config::default(),
        None => Config::discover()?,
    };
    let baseline = args.baseline.as_ref().or(config.baseline.as_ref());
    ensure!(
        baseline.is_some() || !args.update_baseline,
        "--update-baseline needs --baseline FILE"
    );
    let mut files = paths::collect(&args.paths, args.files_from.as_deref())?;
    let is_batch = files.len() > 1;
    protect(&files, args.output.file())?;
    protect(
        &files,
        baseline
            .filter(|_| args.update_baseline)
            .map(PathBuf::as_path),
    )?;
    if let Some(shard) = args.shard {
        files = shard.take(files);
    }
    let mut checker = checker(&args, &config)?;
    if let Some(path) = baseline.filter(|_| !args.update_baseline) {
        checker.baseline = Some(Baseline::read(path)?);
    }
    // Schema functions recurse on the stack. Only the pages in use cost memory.
    checker.rules.max_stack = (checker.rules.max_depth as usize).clamp(1500, 100_000) << 13;
    let jobs = args.jobs.map(|jobs| jobs.get().into());
    let run = Run {
        threads: Threads::start(jobs, checker.rules.max_stack + (4 << 20))?,
        checker,
        files,
        output: &args.output,
        record_in: baseline.filter(|_| args.update_baseline),
        is_watched: args.format == Format::Human
            && args.output.file().is_none()
            && std::io::stdout().is_terminal(),
    };
    match args.format {
        Format::Human => run.report(&Human {
            detail: match (args.verbose, is_batch) {
                (0, true) => Detail::Line,
                (0, false) | (1, true) => Detail::Page,
                _ => Detail::Full,
            },
            is_batch,
            paint: args.output.paint(),
            width: args.output.width(),
            settings: config.path.clone(),
        }),
        Format::Json => run.report(&json::Json { lines: false }),
        Format::Jsonl => run.report(&json::Json { lines: true }),
        Format::Junit => run.report(&junit::Junit),
        Format::Sarif => run.report(&sarif::Sarif::default()),
        Format::Html => run.report(&html::Html { is_batch }),
        Format::Xlsx => {
            ensure!(
                args.output.file().is_some() || !std::io::stdout().is_terminal(),
                "a workbook cannot be shown in a terminal; add -o FILE.xlsx"
            );
            #[cfg(feature = "xlsx")]
            return run.report(&crate::report::xlsx::Xlsx);
            #[cfg(not(feature = "xlsx"))]
            anyhow::bail!("this stepwright was built without the feature `xlsx`")
        }
    }
}

/// Refuses to write over a file that is to be checked.
fn protect(files: &[PathBuf], output: Option<&Path>) -> Result<()> {
    if let Some(output) = output.and_then(|path| path.canonicalize().ok()) {
        let is_output = |file: &PathBuf| file.canonicalize().is_ok_and(|file| file == output);
        ensure!(
            !output.is_file() || !files.iter().any(is_output),
            "{} is one of the files to check, and would be overwritten",
            output.display()
        );
    }
    Ok(())
}

fn checker(args: &Args, config: &Config) -> Result<Checker> {
    let mut checker = Checker {
        schemas: Schemas::new(args.interpret),
        policy: Policy::new(&args.levels, &config.findings)?,
        ..Checker::default()
    };
    if let Some(only) = [&args.only, &config.only]
        .iter()
        .find(|only| !only.is_empty())
    {
        checker.stages.retain(|stage| only.contains(stage));
    }
    let schemas = [&args.schema, config.schema.as_slice()];
    if let Some(schema) = schemas.iter().find(|schema| !schema.is_empty()) {
        checker.schema = Some(checker.schemas.named(schema)?);
    }
    for (limits, effort) in [
        (&config.input, &config.limits),
        (&args.limits, &args.effort),
    ] {
        limits.apply(&mut checker.checks.read);
        effort.apply(&mut checker.rules, &mut checker.checks);
    }
    checker.checks.thresholds = config.thresholds(&args.threshold)?;
    checker.rules.timings = args.timings;
    Ok(checker)
}

struct Run<'a> {
    checker: Checker,
    files: Vec<PathBuf>,
    threads: Threads,
    output: &'a Output,
    /// The baseline to write.
    record_in: Option<&'a PathBuf>,
    /// Whether a person sees the report as it is written.
    is_watched: bool,
}

impl Run<'_> {
    fn report<R: Report>(&self, report: &R) -> Result<Status> {
        let mut tally = Tally::default();
        let mut baseline = Baseline::default();
        self.output.write(|out| {
            let mut kept = Vec::new();
            report.start(out)?;
            let work = |path: &Path| self.check(path, report);
            batch::run(&self.files, self.threads, work, |(status, found, part)| {
                tally.0.push(status);
                baseline.merge(found);
                kept.extend(report.stream(part?, tally.0.len() == 1, out)?);
                Ok(out.flush()?)
            })?;
            report.finish(kept, &tally, out)
        })?;
        // A closed pipe ends the run early, and the files that were left have not passed.
        let is_whole = tally.0.len() == self.files.len();
        if let Some(path) = self.record_in {
            let name = path.display();
            ensure!(
                is_whole && tally.status() != Status::Unusable,
                "{name} was left as it was, because not every file was checked"
            );
            baseline
                .write(path)
                .context("the baseline was not recorded")?;
            let count = counted(baseline.count(), "finding");
            terminal::inform(format!("Recorded {count} in {name}."));
        }
        Ok(tally.status().max(Status::of(false, !is_whole)))
    }

    fn check<R: Report>(&self, path: &Path, report: &R) -> (Status, Baseline, Result<R::Part>) {
        let render = |mut file: Checked<'_>| {
            if let (Some(why), [_], false) =
                (&file.outcome.unreadable, &self.files[..], self.is_watched)
            {
                terminal::error(format!(
                    "cannot read {}: {}",
                    safe(&file.outcome.path),
                    safe(why)
                ));
            }
            let mut found = Baseline::default();
            if self.record_in.is_some() && file.evidence.is_some() {
                found = Baseline::of(&file.outcome.findings, file.store());
                file.outcome.accepted = std::mem::take(&mut file.outcome.findings);
            }
            (file.outcome.status(), found, report.render(&file))
        };
        // Even a fault of this program costs only the file that met it.
        let checked = catch_unwind(AssertUnwindSafe(|| self.checker.check_path(path, render)));
        checked.unwrap_or_else(|_| {
            let why = "stepwright failed on this file; please report that as a bug";
            render(Checked::unreadable(path, why.to_owned()))
        })
    }
}
