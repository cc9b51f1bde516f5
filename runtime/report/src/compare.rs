//! What changed between two files, as text.

use std::io::{self, Write};

use stepwright_checks::Value;
use stepwright_checks::compare::{Comparison, Difference};
use stepwright_slices::Order;
use stepwright_verdict::words::{counted, thousands};

use crate::paint::Paint;
use crate::text::{one_line, safe};

/// How many differences of one subject in one part are listed, unless all are asked for.
const LISTED: usize = 10;

/// Such as `3 differences, up to 0.5 mm; 12 parts in both files`.
pub fn counts(comparison: &Comparison) -> String {
    let mut counts = match comparison.differences.len() {
        0 => "no difference".to_owned(),
        count => counted(count, "difference"),
    };
    if let Some(distance) = comparison.greatest_distance {
        counts += &format!(
            ", up to {} mm",
            Value::Number((distance * 1e5).round() / 1e5)
        );
    }
    format!(
        "{counts}; {} in both files",
        counted(comparison.paired_parts, "part")
    )
}

/// Writes it for people. `title` names the two files.
pub fn write_text(
    comparison: &Comparison,
    title: &str,
    lists_all: bool,
    paint: Paint,
    out: &mut impl Write,
) -> io::Result<()> {
    let word = match comparison.same {
        Some(true) => paint.green(comparison.word()),
        Some(false) => paint.red(comparison.word()),
        None => paint.yellow(comparison.word()),
    };
    writeln!(out, "{word}  {}: {}", safe(title), counts(comparison))?;
    let most = if lists_all { usize::MAX } else { LISTED };
    let mut differences: Vec<&Difference> = comparison.differences.iter().collect();
    differences.order_by_key(|it| (&it.part, it.kind));
    for of_part in differences.chunk_by(|a, b| a.part == b.part) {
        writeln!(out, "\n{}", paint.bold(one_line(&of_part[0].part, 200)))?;
        for alike in of_part.chunk_by(|a, b| a.subject == b.subject) {
            for it in alike.iter().take(most) {
                writeln!(
                    out,
                    "  {:<10} {}",
                    paint.cyan(it.kind.as_str()),
                    one_line(&it.message, 400)
                )?;
            }
            if alike.len() > most {
                let more = format!(
                    "and {} more; --all lists them",
                    thousands(alike.len() - most)
                );
                writeln!(out, "  {:<10} {}", "", paint.dim(more))?;
            }
        }
    }
    if !comparison.uncompared.is_empty() {
        writeln!(out, "\n{}", paint.yellow("not compared"))?;
    }
    for it in comparison.uncompared.iter().take(most) {
        writeln!(out, "  {}", one_line(&it.to_string(), 400))?;
    }
    match comparison.uncompared.len().saturating_sub(most) {
        0 => Ok(()),
        more => writeln!(out, "  and {} more; --all lists them", thousands(more)),
    }
}
