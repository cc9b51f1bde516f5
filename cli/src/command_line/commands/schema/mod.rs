//! `stepwright schema`.

mod add;
mod check;
mod diff;
mod download;
mod fetch;
mod flatten;
mod includes;
mod list;
mod show;

use anyhow::Result;

use crate::Status;
pub use fetch::OnDemand;
pub use includes::Includes;

/// Obtain, link, inspect and compare EXPRESS schemas
#[derive(Debug, clap::Subcommand)]
pub enum Command {
    List(list::Args),
    Fetch(fetch::Args),
    Add(add::Args),
    Check(check::Args),
    Flatten(flatten::Args),
    Show(show::Args),
    Diff(diff::Args),
}

impl Command {
    pub fn run(self) -> Result<Status> {
        match self {
            Self::List(args) => list::run(args),
            Self::Fetch(args) => fetch::run(args),
            Self::Add(args) => add::run(args),
            Self::Check(args) => check::run(args),
            Self::Flatten(args) => flatten::run(args),
            Self::Show(args) => show::run(args),
            Self::Diff(args) => diff::run(args),
        }
    }
}
