//! What every format implements.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{BufWriter, Write};

use anyhow::Result;
use stepwright_checks::shape::Contents;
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
    /// Of the files whose shapes were looked at.
    contents: Option<Contents>,
    units: BTreeSet<String>,
}

impl Tally {
    pub fn of(report: &Report) -> Self {
        let units = report.contents.iter().flat_map(|it| &it.unit);
        Self {
            contents: report.contents.clone(),
            units: units
                .flat_map(|it| it.split(", "))
                .map(str::to_owned)
                .collect(),
            verdicts: [(report.verdict, 1)].into(),
            usable: [(report.usable, 1)].into(),
        }
    }

    pub fn add(&mut self, other: Self) {
        if let Some(other) = other.contents {
            let own = self.contents.get_or_insert_default();
            for (sum, term) in [
                (&mut own.parts, other.parts),
                (&mut own.solids, other.solids),
                (&mut own.sheets, other.sheets),
                (&mut own.meshes, other.meshes),
            ] {
                *sum = sum.saturating_add(term);
            }
        }
        self.units.extend(other.units);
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

    /// Such as `58 yes, 2 no; 71 parts, 160 solids, unit in, mm`.
    pub fn usable(&self) -> String {
        let words = [(Some(true), "yes"), (Some(false), "no"), (None, "unknown")];
        let usable = listed(&self.usable, &words);
        let Some(mut contents) = self.contents.clone() else {
            return usable;
        };
        contents.unit = self
            .units
            .iter()
            .cloned()
            .reduce(|all, unit| all + ", " + &unit);
        format!("{usable}; {contents}")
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
