//! The cost of the PMI stage: its share of a complete check, and how it grows.

use std::fmt::Write as _;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::scale::NEAR_LINEAR;
use super::table::Target::{self, AtMost};
use super::{Bench, corpus, measure};

const RUNS: usize = 9;

pub fn stage(bench: &Bench) -> Result<()> {
    let files = corpus::nist_ap242()?;
    let (mut stage, mut whole) = (Vec::new(), Vec::new());
    for file in &files {
        // On one thread the stages do not overlap, so their times add up to the whole.
        let [[own, total]] = fastest(bench, "check --jobs 1", [file])?;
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

    type Item = fn(&mut String, usize) -> std::fmt::Result;
    let kinds: [(&str, Item); 3] = [
        ("dimensions", dimension),
        ("tolerances", tolerance),
        ("datum systems", datum_system),
    ];
    for (what, item) in kinds {
        let write = |count: usize| -> Result<PathBuf> {
            let file = bench.generated(&format!("{count}-{}.stp", what.replace(' ', "-")))?;
            std::fs::write(&file, spacer_with(count, item)?)?;
            Ok(file)
        };
        let files = [write(2_000)?, write(20_000)?];
        let [few, many] = measure::in_turns(files.each_ref().map(|it| bench.command("check", it)))?;
        let what = format!("20000 / 2000 {what}");
        (bench.table).ratio(
            &format!("check, {what}"),
            many.seconds,
            few.seconds,
            NEAR_LINEAR,
        );
        let [few, many] = fastest(bench, "check --only pmi", files.each_ref())?;
        (bench.table).ratio(&format!("PMI stage, {what}"), many[0], few[0], NEAR_LINEAR);
    }
    Ok(())
}

/// The least seconds that a command reports for the PMI stage, and for everything. The files take
/// turns.
fn fastest<const N: usize>(
    bench: &Bench,
    words: &str,
    files: [&PathBuf; N],
) -> Result<[[f64; 2]; N]> {
    let mut least = [[f64::INFINITY; 2]; N];
    for (position, file) in files.iter().enumerate().cycle().take(N * RUNS) {
        let mut command = bench.command(words, file);
        let output = command.args(["--timings", "--format", "json"]).output()?;
        let report: serde_json::Value = serde_json::from_slice(&output.stdout)?;
        let steps = report["files"][0]["timings"]["stages"].as_array();
        for (name, least) in ["pmi", "total"].into_iter().zip(&mut least[position]) {
            let step = steps.into_iter().flatten().find(|it| it["name"] == name);
            let seconds = step.and_then(|it| it["seconds"].as_f64());
            *least =
                least.min(seconds.with_context(|| format!("{command:?} has no time for {name}"))?);
        }
    }
    Ok(least)
}

/// The example spacer with many items of PMI. Each has ten numbers of its own.
fn spacer_with(count: usize, item: fn(&mut String, usize) -> std::fmt::Result) -> Result<String> {
    let mut data = String::from("DATA;\n");
    (0..count).try_for_each(|number| item(&mut data, number))?;
    let spacer = std::fs::read_to_string(crate::root().join("examples/spacer-ap242.stp"))?;
    Ok(spacer.replacen("DATA;", &data, 1))
}

fn ids<const N: usize>(number: usize) -> [usize; N] {
    std::array::from_fn(|it| 1000 + 10 * number + it)
}

/// An aspect of some entity on a face. It takes its own number and the next.
fn feature(data: &mut String, aspect: usize, entity: &str, face: usize) -> std::fmt::Result {
    writeln!(
        data,
        "#{aspect}={entity}('',$,#9,.T.);\n\
         #{}=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#{aspect},#30,#{face});",
        aspect + 1
    )
}

fn length(data: &mut String, id: usize, size: f64, name: &str) -> std::fmt::Result {
    writeln!(
        data,
        "#{id}=(LENGTH_MEASURE_WITH_UNIT()MEASURE_REPRESENTATION_ITEM()\
         MEASURE_WITH_UNIT(LENGTH_MEASURE({size:?}),#20)REPRESENTATION_ITEM('{name}'));"
    )
}

/// By turns the diameter of the bore, and the length.
fn dimension(data: &mut String, number: usize) -> std::fmt::Result {
    let [from, _, to, _, dimension, value, values, link] = ids(number);
    if number.is_multiple_of(2) {
        feature(data, from, "SHAPE_ASPECT", 36)?;
        length(data, value, 10.0, "nominal value")?;
        writeln!(data, "#{dimension}=DIMENSIONAL_SIZE(#{from},'diameter');")?;
    } else {
        feature(data, from, "SHAPE_ASPECT", 33)?;
        feature(data, to, "SHAPE_ASPECT", 34)?;
        length(data, value, 12.0, "nominal value")?;
        writeln!(
            data,
            "#{dimension}=DIMENSIONAL_LOCATION('linear distance',$,#{from},#{to});"
        )?;
    }
    writeln!(
        data,
        "#{values}=SHAPE_DIMENSION_REPRESENTATION('',(#{value}),#24);\n\
         #{link}=DIMENSIONAL_CHARACTERISTIC_REPRESENTATION(#{dimension},#{values});"
    )
}

/// By turns the flatness of the top, and the cylindricity of the bore.
fn tolerance(data: &mut String, number: usize) -> std::fmt::Result {
    let [aspect, _, value, tolerance] = ids(number);
    let (kind, face) = [("FLATNESS", 34), ("CYLINDRICITY", 36)][number % 2];
    feature(data, aspect, "SHAPE_ASPECT", face)?;
    length(data, value, 0.1, "")?;
    writeln!(
        data,
        "#{tolerance}={kind}_TOLERANCE('','',#{value},#{aspect});"
    )
}

/// A datum on the bottom, a system of it alone, and the parallelism of the top to that.
fn datum_system(data: &mut String, number: usize) -> std::fmt::Result {
    let [
        basis,
        _,
        aspect,
        _,
        datum,
        link,
        compartment,
        system,
        value,
        tolerance,
    ] = ids(number);
    let letter = |place: u32| char::from(b'A' + (number / 26_usize.pow(place) % 26) as u8);
    let label: String = (0..4).map(letter).collect();
    feature(data, basis, "DATUM_FEATURE", 33)?;
    feature(data, aspect, "SHAPE_ASPECT", 34)?;
    length(data, value, 0.1, "")?;
    writeln!(
        data,
        "#{datum}=DATUM('',$,#9,.F.,'{label}');\n\
         #{link}=SHAPE_ASPECT_RELATIONSHIP('',$,#{basis},#{datum});\n\
         #{compartment}=DATUM_REFERENCE_COMPARTMENT('',$,#9,.F.,#{datum},$);\n\
         #{system}=DATUM_SYSTEM('{label}',$,#9,.F.,(#{compartment}));\n\
         #{tolerance}=PARALLELISM_TOLERANCE('','',#{value},#{aspect},(#{system}));"
    )
}
