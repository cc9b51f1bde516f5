//! `stepwright check`.

use std::io::{IsTerminal, Write};
use std::num::NonZeroU16;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use stepwright::internal::config::{self, Config};
use stepwright::internal::editions::Schemas;
use stepwright::internal::human::{Detail, Human};
use stepwright::internal::limits::{Effort, Limits};
use stepwright::internal::policy::Levels;
use stepwright::internal::threads::Threads;
use stepwright::internal::{Checked, Tally, Writer, html, json, junit, sarif};
use stepwright::model::inputs;
use stepwright::{Baseline, Options, Profile, Report, Stage, Verdict};

use super::schema::{Includes, OnDemand};
use crate::batch::paths::{self, Shard};
use crate::output::Output;
use crate::terminal::{self, counted, safe};
use crate::{Status, batch, input};

const EXAMPLES: &str = "\
Examples:
  stepwright check part.stp
  stepwright check part.stp --profile exchange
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
    /// What to check for [default: strict]
    #[arg(long, value_name = "PROFILE")]
    profile: Option<Profile>,
    /// Run only these stages
    #[arg(long, value_name = "STAGES", value_delimiter = ',')]
    only: Vec<Stage>,
    /// Check against this schema, whatever the files declare; short forms may be a folder or several files
    #[arg(long, value_name = "NAME|FILE.exp")]
    schema: Vec<PathBuf>,
    #[command(flatten)]
    includes: Includes,
    /// Download the edition that a file needs, if it is missing [default: ask, on a terminal]
    #[arg(long)]
    fetch: bool,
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
    /// Fit SARIF to GitHub: leave out accepted findings, and keep the worst 25,000 results
    #[arg(long, help_heading = "Report")]
    github: bool,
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
    let record_in = baseline.filter(|_| args.update_baseline);
    if args.output.file().is_some() || record_in.is_some() {
        let schemas = [&args.schema, &args.includes.include, &config.include]
            .into_iter()
            .flatten();
        schemas
            .chain(&config.schema)
            .for_each(|path| input::protect_schemas(path));
    }
    if let Some(path) = record_in {
        ensure_free_for_baseline(path, args.output.file())?;
    }
    ensure!(
        !args.github || args.format == Format::Sarif,
        "--github needs --format sarif"
    );
    if let Some(shard) = args.shard {
        files = shard.take(files);
    }
    let mut options = options(&args, &config)?;
    if let Some(path) = baseline.filter(|_| !args.update_baseline) {
        options.baseline = Some(Baseline::read(path)?);
    }
    let jobs = args.jobs.map(|jobs| jobs.get().into());
    let run = Run {
        threads: Threads::start(jobs, options.rules.max_depth)?,
        options,
        files,
        output: &args.output,
        record_in,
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
        Format::Sarif if args.github => run.report(&sarif::Sarif::for_github()),
        Format::Sarif => run.report(&sarif::Sarif::default()),
        Format::Html => run.report(&html::Html { is_batch }),
        Format::Xlsx => {
            ensure!(
                args.output.file().is_some() || !std::io::stdout().is_terminal(),
                "a workbook cannot be shown in a terminal; add -o FILE.xlsx"
            );
            #[cfg(feature = "xlsx")]
            return run.report(&stepwright::internal::xlsx::Xlsx);
            #[cfg(not(feature = "xlsx"))]
            anyhow::bail!("this stepwright was built without the feature `xlsx`")
        }
    }
}

/// A baseline is written last, so what would refuse it is asked before the run.
fn ensure_free_for_baseline(baseline: &Path, report: Option<&Path>) -> Result<()> {
    let name = baseline.display();
    ensure!(
        !report.is_some_and(|report| report == baseline || inputs::is_same_file(report, baseline)),
        "{name} is the baseline, and would be overwritten by the report"
    );
    inputs::ensure_not_input(baseline).with_context(|| format!("cannot write {name}"))
}

/// The defaults, overridden by the configuration and then by the flags.
fn options(args: &Args, config: &Config) -> Result<Options> {
    let mut options = Options::default();
    options.schemas = Schemas::new(args.interpret).including(&args.includes.include);
    if let Some(on_demand) = OnDemand::new(args.fetch) {
        options.schemas = options.schemas.fetching(on_demand);
    }
    config.apply(&mut options)?;
    input::set(&mut options.profile, args.profile);
    options.accepts_all = args.update_baseline;
    args.levels.apply(&mut options.policy)?;
    if !args.only.is_empty() {
        options = options.only(&args.only);
    }
    let schemas = [&args.schema, config.schema.as_slice()];
    if let Some(schema) = schemas.into_iter().find(|schema| !schema.is_empty()) {
        options = options.with_schema(schema)?;
    }
    args.limits.apply(&mut options.read);
    args.effort.apply(&mut options.rules, &mut options.product);
    options.rules.timings = args.timings;
    let thresholds = config::with_flags(*options.thresholds(), &args.threshold)?;
    Ok(options.with_thresholds(thresholds)?)
}

struct Run<'a> {
    options: Options,
    files: Vec<PathBuf>,
    threads: Threads,
    output: &'a Output,
    /// The baseline to write.
    record_in: Option<&'a PathBuf>,
    /// Whether a person sees the report as it is written.
    is_watched: bool,
}

impl Run<'_> {
    fn report<R: Writer>(&self, report: &R) -> Result<Status> {
        let mut tally = Tally::default();
        let mut baseline = Baseline::default();
        self.output.write(|out| {
            let mut kept = Vec::new();
            report.start(out)?;
            let work = |path: &Path| self.check(path, report);
            batch::run(&self.files, self.threads, work, |(one, found, part)| {
                tally.add(one);
                baseline.merge(found);
                kept.extend(report.stream(part?, tally.files() == 1, out)?);
                Ok(out.flush()?)
            })?;
            report.finish(kept, &tally, out)
        })?;
        // A closed pipe ends the run early, and the files that were left have not passed.
        let is_whole = tally.files() == self.files.len();
        if let Some(path) = self.record_in {
            let name = path.display();
            ensure!(
                is_whole && tally.verdict() != Verdict::Unreadable,
                "{name} was left as it was, because not every file was checked"
            );
            baseline
                .write(path)
                .context("the baseline was not recorded")?;
            let count = counted(baseline.count(), "finding");
            terminal::inform(format!("Recorded {count} in {name}."));
        }
        Ok(Status::from(tally.verdict()).max(Status::of(false, !is_whole)))
    }

    fn check<R: Writer>(&self, path: &Path, writer: &R) -> (Tally, Baseline, Result<R::Part>) {
        let unreadable = |mut report: Report| {
            report.profile = self.options.profile;
            if self.files.len() == 1 && !self.is_watched {
                let (path, why) = (safe(&report.path), report.counts());
                terminal::error(format!("cannot read {path}: {}", safe(&why)));
            }
            (
                Tally::of(&report),
                Baseline::default(),
                writer.render(&Checked::alone(report)),
            )
        };
        let check = || match input::open(path, &self.options.read) {
            Err(error) => unreadable(Report::of_error(&error)),
            Ok(file) => file.check_then(&self.options, |checked| {
                let mut found = Baseline::default();
                if self.record_in.is_some() {
                    found = Baseline::of(&checked.report, &file);
                }
                let result = (Tally::of(&checked.report), found, writer.render(&checked));
                if self.files.len() == 1 && !self.is_watched {
                    // The process is about to end, which frees it sooner.
                    std::mem::forget(checked);
                }
                result
            }),
        };
        // Even a fault of this program costs only the file that met it.
        catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|_| {
            let why = "stepwright failed on this file; please report that as a bug";
            unreadable(Report::of_unreadable(
                path.display().to_string(),
                why.into(),
            ))
        })
    }
}
