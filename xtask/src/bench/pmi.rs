//! The cost of the PMI stage: its share of a complete check, and how it grows.

use std::fmt::Write as _;
use std::path::Path;

use anyhow::{Context, Result};

use super::table::Target::{self, AtMost};
use super::{Bench, corpus};

const RUNS: usize = 5;

pub fn stage(bench: &Bench) -> Result<()> {
    let files = corpus::nist_ap242()?;
    let (mut stage, mut whole) = (Vec::new(), Vec::new());
    for file in &files {
        // On one thread the stages do not overlap, so their times add up to the whole.
        let [own, total] = fastest(bench, "check --jobs 1", file)?;
        stage.push(own);
        whole.push(total);
    }
    let targets = [AtMost(0.2), Target::None];
    (bench.table).ratios(
        "PMI stage / complete check",
        &files,
        [&stage, &whole],
        targets,
    );

    let mut seconds = Vec::new();
    for count in [2_000, 20_000] {
        let file = bench.generated(&format!("{count}-dimensions.stp"))?;
        std::fs::write(&file, dimensioned(count)?)?;
        seconds.push(fastest(bench, "check --only pmi", &file)?[0]);
    }
    let what = "PMI stage, 20000 / 2000 dimensions";
    bench
        .table
        .ratio(what, seconds[1], seconds[0], AtMost(12.0));
    Ok(())
}

/// The least seconds that a command reports for the PMI stage, and for everything.
fn fastest(bench: &Bench, words: &str, file: &Path) -> Result<[f64; 2]> {
    let mut least = [f64::INFINITY; 2];
    for _ in 0..RUNS {
        let mut command = bench.command(words, file);
        let output = command.args(["--timings", "--format", "json"]).output()?;
        let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        let steps = report["files"][0]["timings"]["stages"].as_array();
        for (name, least) in ["pmi", "total"].into_iter().zip(&mut least) {
            let step = steps.into_iter().flatten().find(|it| it["name"] == name);
            let seconds = step.and_then(|it| it["seconds"].as_f64());
            *least =
                least.min(seconds.with_context(|| format!("{command:?} has no time for {name}"))?);
        }
    }
    Ok(least)
}

/// The example spacer with many dimensions: by turns the diameter of its bore, and its length.
fn dimensioned(count: usize) -> Result<String> {
    let mut data = String::from("DATA;\n");
    for number in 0..count {
        let ids: [usize; 8] = std::array::from_fn(|it| 1000 + 8 * number + it);
        let [
            from,
            to,
            from_usage,
            to_usage,
            dimension,
            value,
            values,
            link,
        ] = ids;
        let (entity, size, ends) = if number % 2 == 0 {
            (
                format!("DIMENSIONAL_SIZE(#{from},'diameter')"),
                10,
                vec![(from, from_usage, 36)],
            )
        } else {
            let entity = format!("DIMENSIONAL_LOCATION('linear distance',$,#{from},#{to})");
            (entity, 12, vec![(from, from_usage, 33), (to, to_usage, 34)])
        };
        for (aspect, usage, face) in ends {
            writeln!(
                data,
                "#{aspect}=SHAPE_ASPECT('',$,#9,.T.);\n\
                 #{usage}=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#{aspect},#30,#{face});"
            )?;
        }
        writeln!(
            data,
            "#{dimension}={entity};\n\
             #{value}=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()\
             MEASURE_WITH_UNIT(LENGTH_MEASURE({size}.),#20)REPRESENTATION_ITEM('nominal value'));\n\
             #{values}=SHAPE_DIMENSION_REPRESENTATION('',(#{value}),#24);\n\
             #{link}=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{dimension},#{values});"
        )?;
    }
    let spacer = std::fs::read_to_string(crate::root().join("examples/spacer-ap242.stp"))?;
    Ok(spacer.replacen("DATA;", &data, 1))
}
