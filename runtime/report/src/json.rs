//! JSON and JSON Lines.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;
use stepwright_verdict::{Checked, Report};

use crate::text::json_text;
use crate::{Sink, Tally, Writer};

const FORMAT: u32 = 1;

pub struct Json {
    /// One document for each file, in place of one for all.
    pub lines: bool,
}

impl Writer for Json {
    type Part = String;

    fn render(&self, file: &Checked<'_>) -> Result<String> {
        Ok(json_text(&File {
            format: self.lines.then_some(FORMAT),
            report: &file.report,
        })?)
    }

    fn start(&self, out: &mut Sink<'_>) -> Result<()> {
        if !self.lines {
            write!(out, "{{\"format\":{FORMAT},\"files\":[")?;
        }
        Ok(())
    }

    fn stream(&self, part: String, is_first: bool, out: &mut Sink<'_>) -> Result<Option<String>> {
        match (self.lines, is_first) {
            (true, _) => writeln!(out, "{part}")?,
            (false, true) => write!(out, "\n{part}")?,
            (false, false) => write!(out, ",\n{part}")?,
        }
        Ok(None)
    }

    fn finish(&self, _: Vec<String>, _: &Tally, out: &mut Sink<'_>) -> Result<()> {
        if !self.lines {
            writeln!(out, "\n]}}")?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct File<'o> {
    #[serde(skip_serializing_if = "Option::is_none")]
    format: Option<u32>,
    #[serde(flatten)]
    report: &'o Report,
}
