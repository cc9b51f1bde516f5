//! The formats of `check`.

mod callouts;
mod facts;
mod groups;
pub mod html;
pub mod human;
pub mod json;
pub mod junit;
pub mod sarif;
mod text;
#[cfg(feature = "xlsx")]
pub mod xlsx;

use anyhow::Result;

use crate::Status;
use crate::check::Checked;
use crate::output::Sink;
use crate::terminal::thousands;

pub use text::{place, wrap};

/// A format. Each file is rendered while it is in memory, so a batch holds few files at a time.
pub trait Report: Sync {
    /// What is kept of one file.
    type Part: Send;

    fn render(&self, file: &Checked<'_>) -> Result<Self::Part>;

    fn start(&self, _out: &mut Sink<'_>) -> Result<()> {
        Ok(())
    }

    /// Writes what can be written of a file now, and gives back what `finish` needs.
    fn stream(
        &self,
        part: Self::Part,
        _is_first: bool,
        _out: &mut Sink<'_>,
    ) -> Result<Option<Self::Part>> {
        Ok(Some(part))
    }

    fn finish(&self, parts: Vec<Self::Part>, tally: &Tally, out: &mut Sink<'_>) -> Result<()>;
}

/// The status of each file of a run.
#[derive(Debug, Default)]
pub struct Tally(pub Vec<Status>);

impl Tally {
    pub fn status(&self) -> Status {
        self.0.iter().copied().max().unwrap_or(Status::Clean)
    }

    /// Such as `57 passed, 3 failed`.
    pub fn counts(&self) -> String {
        let kinds = [
            (Status::Clean, "passed"),
            (Status::Errors, "failed"),
            (Status::Incomplete, "incomplete"),
            (Status::Unusable, "unreadable"),
        ];
        let counts = kinds.into_iter().filter_map(|(status, word)| {
            let count = self.0.iter().filter(|&&own| own == status).count();
            (count > 0 || status == Status::Clean).then(|| format!("{} {word}", thousands(count)))
        });
        counts.collect::<Vec<_>>().join(", ")
    }
}

/// The word that a report opens with.
fn verdict(status: Status) -> &'static str {
    match status {
        Status::Clean => "PASS",
        Status::Incomplete => "INCOMPLETE",
        Status::Errors => "FAIL",
        Status::Unusable => "UNREADABLE",
    }
}
