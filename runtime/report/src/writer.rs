//! What every format implements.

use std::collections::BTreeMap;
use std::io::{BufWriter, Write};

use anyhow::Result;
use stepwright_verdict::words::thousands;
use stepwright_verdict::{Checked, Report, Verdict};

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

/// The sums over the files of a run.
#[derive(Debug, Default)]
pub struct Tally {
    verdicts: BTreeMap<Verdict, usize>,
    usable: BTreeMap<Option<bool>, usize>,
}

impl Tally {
    pub fn of(report: &Report) -> Self {
        Self {
            verdicts: [(report.verdict, 1)].into(),
            usable: [(report.usable, 1)].into(),
        }
    }

    pub fn add(&mut self, other: Self) {
        for (verdict, count) in other.verdicts {
            *self.verdicts.entry(verdict).or_default() += count;
        }
        for (usable, count) in other.usable {
            *self.usable.entry(usable).or_default() += count;
        }
    }

    pub fn files(&self) -> usize {
        self.verdicts.values().sum()
    }

    pub fn verdict(&self) -> Verdict {
        self.verdicts.keys().copied().max().unwrap_or_default()
    }

    /// Such as `57 passed, 3 failed`.
    pub fn counts(&self) -> String {
        let words = [
            (Verdict::Pass, "passed"),
            (Verdict::Fail, "failed"),
            (Verdict::Incomplete, "incomplete"),
            (Verdict::Unreadable, "unreadable"),
        ];
        listed(&self.verdicts, &words)
    }

    /// Such as `58 yes, 2 no`.
    pub fn usable(&self) -> String {
        listed(
            &self.usable,
            &[(Some(true), "yes"), (Some(false), "no"), (None, "unknown")],
        )
    }
}

/// The first kind is listed even if there is none of it.
fn listed<K: Ord>(counts: &BTreeMap<K, usize>, words: &[(K, &str)]) -> String {
    let listed = words
        .iter()
        .enumerate()
        .filter_map(|(position, (kind, word))| {
            let count = counts.get(kind).copied().unwrap_or(0);
            (count > 0 || position == 0).then(|| format!("{} {word}", thousands(count)))
        });
    listed.collect::<Vec<_>>().join(", ")
}
