//! Writing reports that have been made already.

use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Context, Result};
use stepwright_model::write_atomically;
use stepwright_verdict::{Checked, Error, ErrorKind, Report, StepFile};

use crate::human::{Detail, Human};
use crate::paint::Paint;
use crate::{Sink, Tally, Writer, html, json, junit, sarif};

/// The forms of a report, as `stepwright check --format` has them.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A page of text for one file, and a line for each of several.
    Human,
    /// One JSON document.
    Json,
    /// A line of JSON for each file.
    Jsonl,
    /// JUnit XML.
    Junit,
    /// SARIF 2.1.0.
    Sarif,
    /// SARIF for GitHub: without accepted findings, and with at most 25,000 results.
    GithubSarif,
    /// A page that needs no other file.
    Html,
    /// A workbook. It needs the feature `xlsx`.
    Xlsx,
}

impl Format {
    /// Writes one report.
    ///
    /// With the file that it is about, the output is that of `stepwright check`. Without, it lacks
    /// what only the file can tell: the 3D view, the text of instances, and why a rule is false.
    pub fn write(
        self,
        report: &Report,
        file: Option<&StepFile>,
        out: impl Write + Send,
    ) -> Result<(), Error> {
        self.write_all(&[(report, file)], out)
    }

    /// Writes the reports of a batch as one.
    pub fn write_all(
        self,
        reports: &[(&Report, Option<&StepFile>)],
        mut out: impl Write + Send,
    ) -> Result<(), Error> {
        let written = self
            .dispatch(reports, &mut out)
            .context("cannot write the report");
        written.map_err(|error| Error::new(ErrorKind::Write, None, error))
    }

    /// As [`write`](Self::write), to a file that appears whole or not at all.
    pub fn save(
        self,
        report: &Report,
        file: Option<&StepFile>,
        path: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let path = path.as_ref();
        let written = write_atomically(path, |out| self.dispatch(&[(report, file)], out));
        let written = written.with_context(|| format!("cannot write {}", path.display()));
        written.map_err(|error| Error::new(ErrorKind::Write, Some(path), error))
    }

    fn dispatch(
        self,
        reports: &[(&Report, Option<&StepFile>)],
        out: &mut (dyn Write + Send),
    ) -> Result<()> {
        let (is_batch, out) = (reports.len() != 1, &mut BufWriter::new(out));
        match self {
            Self::Human => {
                let human = Human {
                    detail: if is_batch { Detail::Line } else { Detail::Page },
                    is_batch,
                    paint: Paint::PLAIN,
                    width: 100,
                    settings: None,
                };
                write(&human, reports, out)
            }
            Self::Json => write(&json::Json { lines: false }, reports, out),
            Self::Jsonl => write(&json::Json { lines: true }, reports, out),
            Self::Junit => write(&junit::Junit, reports, out),
            Self::Sarif => write(&sarif::Sarif::default(), reports, out),
            Self::GithubSarif => write(&sarif::Sarif::for_github(), reports, out),
            Self::Html => write(&html::Html { is_batch }, reports, out),
            #[cfg(feature = "xlsx")]
            Self::Xlsx => write(&crate::xlsx::Xlsx, reports, out),
            #[cfg(not(feature = "xlsx"))]
            Self::Xlsx => anyhow::bail!("this stepwright was built without the feature `xlsx`"),
        }
    }
}

fn write(
    writer: &impl Writer,
    reports: &[(&Report, Option<&StepFile>)],
    out: &mut Sink<'_>,
) -> Result<()> {
    let (mut tally, mut kept) = (Tally::default(), Vec::new());
    writer.start(out)?;
    for &(report, file) in reports {
        tally.add(Tally::of(report));
        let part = match file {
            Some(file) => Checked::beside(report.clone(), file, |it| writer.render(&it)),
            None => writer.render(&Checked::alone(report.clone())),
        };
        kept.extend(writer.stream(part?, tally.files() == 1, out)?);
    }
    writer.finish(kept, &tally, out)?;
    Ok(out.flush()?)
}
