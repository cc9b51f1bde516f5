//! The suite of `info` and `compare`.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::table::Target::{self, AtMost};
use super::{Bench, corpus, generate, measure};

/// How much longer ten times the parts or faces may take.
const NEAR_LINEAR: Target = AtMost(15.0);

fn compare(bench: &Bench, old: &Path, new: &Path) -> Result<f64> {
    Ok(measure::best(bench.command("compare", old).arg(new))?.seconds)
}

pub fn contents(bench: &Bench) -> Result<()> {
    let files = corpus::above_a_megabyte()?;
    let measured = bench.times("measure", &files)?;
    let with_itself = |file: &PathBuf| compare(bench, file, file);
    let compared = files.iter().map(with_itself).collect::<Result<Vec<_>>>()?;
    for (what, times, bound) in [
        ("info", bench.times("info", &files)?, 1.2),
        ("compare with a copy", compared, 3.0),
    ] {
        let (what, targets) = (format!("{what} / measure"), [AtMost(bound), Target::None]);
        bench
            .table
            .ratios(&what, &files, [&times, &measured], targets);
    }
    type Generator = fn(&Path, usize) -> Result<()>;
    let cases: [(&str, Generator, usize); 2] = [
        ("faces", generate::prism, 2_000),
        ("parts", generate::parts, 1_000),
    ];
    for (noun, generate, count) in cases {
        let times = |count: usize| -> Result<[f64; 3]> {
            let file = bench.generated(&format!("{count}-{noun}.stp"))?;
            let other = bench.generated(&format!("{count}-{noun}-and-one.stp"))?;
            generate(&file, count)?;
            generate(&other, count + 1)?;
            let info = bench.cost("info", &file)?.seconds;
            Ok([
                info,
                compare(bench, &file, &file)?,
                compare(bench, &file, &other)?,
            ])
        };
        let (few, many) = (times(count)?, times(10 * count)?);
        for (position, what) in ["info", "compare with a copy", "compare with one more"]
            .into_iter()
            .enumerate()
        {
            let what = format!("{what}, {} / {count} {noun}", 10 * count);
            bench
                .table
                .ratio(&what, many[position], few[position], NEAR_LINEAR);
        }
    }
    Ok(())
}
