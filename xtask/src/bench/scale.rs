//! The suites on generated files, which show how cost grows.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::table::Target::{self, AtLeast, AtMost};
use super::{Bench, earlier, generate, measure};

const MEGABYTE: u64 = 1_000_000;
/// How much longer ten times as much may take.
pub const NEAR_LINEAR: Target = AtMost(12.0);

pub fn scaling(bench: &Bench) -> Result<()> {
    type Generator = fn(&Path, usize) -> Result<()>;
    let cases: [(&str, Generator); 4] = [
        ("faces of one solid", generate::prism),
        ("loops of one face", generate::perforated),
        ("users of one point", generate::users),
        ("contexts", generate::contexts),
    ];
    for (what, generate) in cases {
        let check = |count: usize| -> Result<Command> {
            let file = bench.generated(&format!("{count}-{}.stp", what.replace(' ', "-")))?;
            generate(&file, count)?;
            Ok(bench.command("check", &file))
        };
        for count in [3_000, 30_000] {
            let [few, many] = measure::in_turns([check(count / 10)?, check(count)?])?;
            let what = format!("{count} / {} {what}", count / 10);
            bench
                .table
                .ratio(&what, many.seconds, few.seconds, NEAR_LINEAR);
            // The next step of something quadratic would take minutes.
            if many.seconds > 1.0 && many.seconds > 25.0 * few.seconds {
                break;
            }
        }
    }
    Ok(())
}

/// Checks an assembly of some size and one of a tenth of it. Returns the larger.
fn growth(bench: &Bench, megabytes: u64) -> Result<PathBuf> {
    let write = |megabytes: u64| -> Result<(PathBuf, f64)> {
        let file = bench.generated(&format!("assembly-{megabytes}.stp"))?;
        generate::assembly(&file, megabytes * MEGABYTE)?;
        let size = file.metadata()?.len() as f64;
        Ok((file, size))
    };
    let ((small_file, small_size), (file, size)) = (write(megabytes / 10)?, write(megabytes)?);
    let mut before = Command::new(earlier::binary(&bench.earlier)?);
    before.arg("check").arg(&file);
    let [small, large] = [&small_file, &file].map(|file| bench.command("check", file));
    let [small, large, before] = measure::in_turns([small, large, before])?;
    let table = &bench.table;
    let tenth = small.seconds * size / 10.0 / small_size;
    let what = format!("check of {megabytes} MB / of {} MB", megabytes / 10);
    table.ratio(&what, large.seconds, tenth, NEAR_LINEAR);
    table.row("check, MB/s", size / 1e6 / large.seconds, Target::None, "");
    let what = "the earlier release / this one";
    table.ratio(what, before.seconds, large.seconds, AtLeast(1.5));
    let what = "  by processor time";
    table.ratio(
        what,
        before.processor_seconds,
        large.processor_seconds,
        Target::None,
    );
    let load = bench.cost("check --only syntax", &file)?;
    for (what, cost, target) in [("check", large, AtMost(3.0)), ("load", load, Target::None)] {
        let what = format!("peak memory of {what} / {megabytes} MB");
        table.row(&what, cost.peak_bytes as f64 / size, target, "");
    }
    Ok(file)
}

pub fn large(bench: &Bench) -> Result<()> {
    let file = growth(bench, 100)?;
    let with_threads = |words: &str| {
        ["1", "2"].map(|count| {
            let mut command = bench.command(words, &file);
            command.args(["--jobs", count]);
            command
        })
    };
    let [one, two] = measure::in_turns(with_threads("check"))?;
    (bench.table).ratio(
        "one thread / two threads",
        one.seconds,
        two.seconds,
        AtLeast(1.6),
    );
    let [one, two] = with_threads("check --format json").map(|mut command| command.output());
    ensure!(
        one?.stdout == two?.stdout,
        "the reports of one and two threads differ"
    );
    println!("  the reports of one and two threads are identical");
    Ok(())
}

pub fn gigabyte(bench: &Bench) -> Result<()> {
    growth(bench, 1000).map(drop)
}
