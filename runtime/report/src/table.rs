//! Tables, as aligned text and as CSV.

use std::io::{self, Write};

use stepwright_checks::Value;

use crate::paint::Paint;
use crate::text::safe;

/// One value of a table.
#[derive(Debug, Clone)]
pub enum Cell {
    Empty,
    Text(String),
    /// A word that is also shown as a colour.
    Toned(&'static str),
    Number(f64),
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Some(text.into())
            .filter(|it| !it.is_empty())
            .map_or(Self::Empty, Self::Text)
    }

    pub fn number(number: Option<f64>) -> Self {
        number.map_or(Self::Empty, Self::Number)
    }

    /// For people: a number has seven digits, and text is safe to show.
    pub fn shown(&self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Text(text) => safe(text).into_owned(),
            Self::Toned(word) => (*word).to_owned(),
            Self::Number(number) if number.fract() == 0.0 => number.to_string(),
            Self::Number(number) => Value::Number(*number).to_string(),
        }
    }

    fn in_csv(&self) -> String {
        if let Self::Number(number) = self {
            return number.to_string();
        }
        let text = self.shown();
        // A spreadsheet takes a cell that starts so for a formula, in quotes or not.
        let is_formula = text
            .trim_start()
            .starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        match (text.is_empty(), is_formula) {
            (true, _) => text,
            (_, true) => format!("\"'{}\"", text.replace('"', "\"\"")),
            (_, false) => format!("\"{}\"", text.replace('"', "\"\"")),
        }
    }
}

/// Writes RFC 4180 CSV, in which no text can become a formula.
pub fn csv(out: &mut impl Write, headings: &[&str], rows: &[Vec<Cell>]) -> io::Result<()> {
    write!(out, "{}\r\n", headings.join(","))?;
    for row in rows {
        write!(
            out,
            "{}\r\n",
            Vec::from_iter(row.iter().map(Cell::in_csv)).join(",")
        )?;
    }
    Ok(())
}

/// Writes aligned columns after a blank line, leaving out those that are empty.
pub fn aligned<const N: usize>(
    out: &mut impl Write,
    paint: Paint,
    headings: [&str; N],
    rows: Vec<[String; N]>,
) -> io::Result<()> {
    const WIDEST: usize = 60;
    let width_of = |column: usize| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max()?;
        (widest > 0).then(|| {
            (
                column,
                widest.max(headings[column].chars().count()).min(WIDEST),
            )
        })
    };
    let columns: Vec<(usize, usize)> = (0..N).filter_map(width_of).collect();
    let line = |cells: [&str; N]| {
        let padded = columns
            .iter()
            .map(|&(column, width)| format!("{:<width$}  ", cells[column]));
        padded.collect::<String>().trim_end().to_owned()
    };
    if !rows.is_empty() {
        writeln!(out, "\n{}", paint.bold(line(headings)))?;
    }
    rows.iter()
        .try_for_each(|row| writeln!(out, "{}", line(row.each_ref().map(String::as_str))))
}
