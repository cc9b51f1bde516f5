//! The suites on generated files, which show how cost grows.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::measure::{self, Cost};
use super::table::Target::{self, AtLeast, AtMost};
use super::{Bench, generate};

const MEGABYTE: u64 = 1_000_000;
/// How much longer ten times as much may take.
const NEAR_LINEAR: Target = AtMost(12.0);

pub fn scaling(bench: &Bench) -> Result<()> {
    type Generator = fn(&Path, usize) -> Result<()>;
    let cases: [(&str, Generator); 4] = [
        ("faces of one solid", generate::prism),
        ("loops of one face", generate::perforated),
        ("users of one point", generate::users),
        ("contexts", generate::contexts),
    ];
    for (what, generate) in cases {
        let mut before = None;
        for count in [300, 3_000, 30_000] {
            let file = bench.generated(&format!("{count}-{}.stp", what.replace(' ', "-")))?;
            generate(&file, count)?;
            let seconds = bench.cost("check", &file)?.seconds;
            let Some(before) = before.replace(seconds) else {
                continue;
            };
            let what = format!("{count} / {} {what}", count / 10);
            bench.table.ratio(&what, seconds, before, NEAR_LINEAR);
            // The next step of something quadratic would take minutes.
            if seconds > 1.0 && seconds > 25.0 * before {
                break;
            }
        }
    }
    Ok(())
}

/// Checks an assembly of some size and one of a tenth of it. Returns the larger.
fn growth(bench: &Bench, megabytes: u64) -> Result<PathBuf> {
    let path = |megabytes| bench.generated(&format!("assembly-{megabytes}.stp"));
    let check = |megabytes: u64| -> Result<(Cost, f64)> {
        let file = path(megabytes)?;
        generate::assembly(&file, megabytes * MEGABYTE)?;
        Ok((bench.cost("check", &file)?, file.metadata()?.len() as f64))
    };
    let (small, small_size) = check(megabytes / 10)?;
    let (large, size) = check(megabytes)?;
    let table = &bench.table;
    let tenth = small.seconds * size / 10.0 / small_size;
    let what = format!("check of {megabytes} MB / of {} MB", megabytes / 10);
    table.ratio(&what, large.seconds, tenth, NEAR_LINEAR);
    table.row("check, MB/s", size / 1e6 / large.seconds, Target::None, "");
    let file = path(megabytes)?;
    if let Some(earlier) = &bench.earlier {
        let before = measure::best(Command::new(earlier).arg("check").arg(&file))?;
        table.ratio(
            "the earlier release / this one",
            before.seconds,
            large.seconds,
            AtLeast(1.5),
        );
    }
    let load = bench.cost("check --only syntax", &file)?;
    for (what, cost, target) in [("check", large, AtMost(3.0)), ("load", load, Target::None)] {
        let what = format!("peak memory of {what} / {megabytes} MB");
        table.row(&what, cost.peak_bytes as f64 / size, target, "");
    }
    Ok(file)
}

pub fn large(bench: &Bench) -> Result<()> {
    let file = growth(bench, 100)?;
    let with_threads = |count: &str| -> Result<(f64, Vec<u8>)> {
        let command = |words| {
            let mut command = bench.command(words, &file);
            command.args(["--jobs", count]);
            command
        };
        let seconds = measure::best(&mut command("check"))?.seconds;
        Ok((seconds, command("check --format json").output()?.stdout))
    };
    let (one, two) = (with_threads("1")?, with_threads("2")?);
    bench
        .table
        .ratio("one thread / two threads", one.0, two.0, AtLeast(1.6));
    ensure!(one.1 == two.1, "the reports of one and two threads differ");
    println!("  the reports of one and two threads are identical");
    Ok(())
}

pub fn gigabyte(bench: &Bench) -> Result<()> {
    growth(bench, 1000).map(drop)
}
