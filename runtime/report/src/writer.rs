//! What every format implements.

use std::io::{BufWriter, Write};

use anyhow::Result;
use stepwright_verdict::words::thousands;
use stepwright_verdict::{Checked, Verdict};

/// A buffered destination.
pub type Sink<'a> = BufWriter<&'a mut (dyn Write + Send)>;

/// A format. Each file is rendered while it is in memory, so a batch holds few files at a time.
pub trait Writer: Sync {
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

/// The verdict on each file of a run.
#[derive(Debug, Default)]
pub struct Tally(pub Vec<Verdict>);

impl Tally {
    pub fn verdict(&self) -> Verdict {
        self.0.iter().copied().max().unwrap_or(Verdict::Pass)
    }

    /// Such as `57 passed, 3 failed`.
    pub fn counts(&self) -> String {
        let kinds = [
            (Verdict::Pass, "passed"),
            (Verdict::Fail, "failed"),
            (Verdict::Incomplete, "incomplete"),
            (Verdict::Unreadable, "unreadable"),
        ];
        let counts = kinds.into_iter().filter_map(|(status, word)| {
            let count = self.0.iter().filter(|&&own| own == status).count();
            (count > 0 || status == Verdict::Pass).then(|| format!("{} {word}", thousands(count)))
        });
        counts.collect::<Vec<_>>().join(", ")
    }
}
