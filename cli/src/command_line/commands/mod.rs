//! The command line. Each command has a module with its `Args` and its `run`.

mod annotate;
mod check;
mod compare;
mod completions;
mod explain;
mod export;
mod features;
mod generate;
mod info;
mod measure;
mod pmi;
mod schema;
mod stamp;

use anyhow::Result;
use stepwright::internal::threads::Threads;

use crate::Status;

const EXAMPLES: &str = "\
Examples:
  stepwright check part.stp
  stepwright check part.stp --format html -o part.html
  stepwright explain representation_item.wr1
  stepwright schema list

Each command has its own --help.";

/// Checks STEP files against every EXPRESS rule and the CAx-IF practices
#[derive(Debug, clap::Parser)]
#[command(name = "stepwright", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, clap::Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is one value in a run")]
enum Command {
    Check(check::Args),
    Explain(explain::Args),
    Info(info::Args),
    Compare(compare::Args),
    Measure(measure::Args),
    Pmi(pmi::Args),
    Features(features::Args),
    Stamp(stamp::Args),
    Annotate(annotate::Args),
    Export(export::Args),
    Generate(generate::Args),
    #[command(subcommand)]
    Schema(schema::Command),
    Completions(completions::Args),
}

impl Cli {
    pub fn run(self) -> Result<Status> {
        let runs_no_rules = matches!(
            self.command,
            Command::Info(_)
                | Command::Compare(_)
                | Command::Measure(_)
                | Command::Pmi(_)
                | Command::Features(_)
        );
        if runs_no_rules {
            Threads::start_with_caller();
        }
        match self.command {
            Command::Check(args) => check::run(args),
            Command::Explain(args) => explain::run(args),
            Command::Info(args) => info::run(args),
            Command::Compare(args) => compare::run(args),
            Command::Measure(args) => measure::run(args),
            Command::Pmi(args) => pmi::run(args),
            Command::Features(args) => features::run(args),
            Command::Stamp(args) => stamp::run(args),
            Command::Annotate(args) => annotate::run(args),
            Command::Export(args) => export::run(args),
            Command::Generate(args) => generate::run(args),
            Command::Schema(command) => command.run(),
            Command::Completions(args) => completions::run(args),
        }
    }
}
