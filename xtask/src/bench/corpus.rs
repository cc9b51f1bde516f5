//! The suites that run on the corpus.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use stepwright_model::Store;

use super::table::Target::{self, AtLeast, AtMost};
use super::table::geometric_mean;
use super::{Bench, measure, python_times, reading_times, shared};

/// The files that a table of expected results has rows for.
fn listed(table: &str) -> Result<Vec<PathBuf>> {
    let text = std::fs::read_to_string(shared(&format!("expected/{table}"))?)?;
    let mut names: Vec<_> = text
        .lines()
        .skip(1)
        .filter_map(|row| row.split('\t').next())
        .collect();
    names.dedup();
    names
        .iter()
        .map(|name| shared(&format!("corpus/{name}")))
        .collect()
}

/// The files from open projects in which OpenCASCADE finds sound solids.
fn wild() -> Result<Vec<PathBuf>> {
    let text = std::fs::read_to_string(shared("expected/wild.tsv")?)?;
    let rows = text.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let sound = rows.filter(|row| row.get(2) == Some(&"yes"));
    sound
        .map(|row| shared(&format!("wild/{}", row[0])))
        .collect()
}

fn files_where(keep: impl Fn(&Path) -> bool) -> Result<Vec<PathBuf>> {
    let mut files = listed("files.tsv")?;
    files.retain(|file| keep(file));
    ensure!(!files.is_empty(), "the corpus has no such file");
    Ok(files)
}

fn size(file: &Path) -> u64 {
    file.metadata().map_or(0, |found| found.len())
}

pub fn above_a_megabyte() -> Result<Vec<PathBuf>> {
    let mut files = [listed("files.tsv")?, wild()?].concat();
    files.retain(|file| size(file) > 1_000_000);
    Ok(files)
}

fn nist(protocol: &str) -> Result<Vec<PathBuf>> {
    files_where(|file| {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        file.parent().is_some_and(|folder| folder.ends_with("nist")) && name.contains(protocol)
    })
}

pub fn nist_ap242() -> Result<Vec<PathBuf>> {
    nist("ap242")
}

pub fn load(bench: &Bench) -> Result<()> {
    let files = above_a_megabyte()?;
    let peer = reading_times("step-io", &files)?;
    let ours = reading_times("load", &files)?;
    let targets = [AtLeast(6.0), Target::None];
    bench
        .table
        .ratios("step-io's read / load", &files, [&peer, &ours], targets);
    let indexed = reading_times("index", &files)?;
    let what = "step-io's read / load and reverse index";
    bench.table.ratio(
        what,
        geometric_mean(&peer),
        geometric_mean(&indexed),
        Target::None,
    );
    let sizes: Vec<_> = files.iter().map(|file| size(file) as f64 / 1e6).collect();
    let speed = geometric_mean(&sizes) / geometric_mean(&ours);
    bench.table.row("load, MB/s", speed, Target::None, "");
    Ok(())
}

pub fn check(bench: &Bench) -> Result<()> {
    let rules = "check --only syntax,schema";
    for (what, words, files, targets) in [
        (
            "all rules",
            rules,
            nist_ap242()?,
            [Target::None, AtMost(15.0)],
        ),
        (
            "check",
            "check",
            above_a_megabyte()?,
            [AtMost(0.7), AtMost(2.0)],
        ),
    ] {
        let (mut peer, mut ours, mut processor) = (Vec::new(), Vec::new(), Vec::new());
        // File by file, so that a slow spell of the machine meets both programs.
        for file in files.chunks(1) {
            peer.extend(reading_times("step-io", file)?);
            let cost = bench.cost(words, &file[0])?;
            ours.push(cost.seconds);
            processor.push(cost.processor_seconds);
        }
        let what = format!("{what} / step-io's read");
        bench.table.ratios(&what, &files, [&ours, &peer], targets);
        by_processor_time(bench, &processor, &peer);
    }
    Ok(())
}

/// The peers use one thread, so their time on the clock is their processor time.
fn by_processor_time(bench: &Bench, above: &[f64], below: &[f64]) {
    let (above, below) = (geometric_mean(above), geometric_mean(below));
    (bench.table).ratio("  by processor time", above, below, Target::None);
}

pub fn small(bench: &Bench) -> Result<()> {
    let files = files_where(|file| size(file) < 20_000)?;
    let version = measure::best(Command::new(&bench.binary).arg("--version"))?;
    let times = [
        &bench.times("check", &files)?[..],
        &vec![version.seconds; files.len()],
    ];
    let targets = [AtMost(5.0), Target::None];
    bench
        .table
        .ratios("check under 20 kB / --version", &files, times, targets);
    Ok(())
}

pub fn pmi(bench: &Bench) -> Result<()> {
    let files = nist_ap242()?;
    let pmi = bench.times("pmi", &files)?;
    let load = bench.times("check --only syntax", &files)?;
    let targets = [AtMost(1.5), Target::None];
    bench
        .table
        .ratios("pmi / check --only syntax", &files, [&pmi, &load], targets);
    Ok(())
}

pub fn opencascade(bench: &Bench) -> Result<()> {
    let mut files = [listed("mass-properties.tsv")?, wild()?].concat();
    files.retain(|file| size(file) > 100_000);
    let (mut peer, mut measure, mut processor) = (Vec::new(), Vec::new(), Vec::new());
    // A few files at a time, so that a slow spell of the machine meets both programs. Our runs are so
    // short that one spell can cover all of a file's, so they are made before and after.
    for files in files.chunks(8) {
        let before = bench.both_times("measure", files)?;
        peer.extend(python_times("time_opencascade.py", files)?);
        let after = bench.both_times("measure", files)?;
        let least = |(a, b): (f64, f64)| a.min(b);
        measure.extend(before.0.into_iter().zip(after.0).map(least));
        processor.extend(before.1.into_iter().zip(after.1).map(least));
    }
    let (transfer, whole): (Vec<_>, Vec<_>) = peer.chunks(2).map(|t| (t[0], t[1])).unzip();

    let what = "OpenCASCADE's mass properties / measure";
    bench.table.ratios(
        what,
        &files,
        [&whole, &measure],
        [AtLeast(20.0), AtLeast(3.0)],
    );
    by_processor_time(bench, &whole, &processor);
    let page = bench.times("check --format html", &files)?;
    let what = "HTML report / OpenCASCADE's transfer";
    bench
        .table
        .ratios(what, &files, [&page, &transfer], [AtMost(1.0); 2]);
    Ok(())
}

pub fn sender(bench: &Bench) -> Result<()> {
    let mut files = listed("mass-properties.tsv")?;
    let nist = nist("")?;
    files.retain(|file| nist.contains(file));
    let check = bench.times("check", &files)?;
    for words in ["stamp", "annotate", "features", "export --to ap224"] {
        let time = |file: &PathBuf| {
            let mut command = bench.command(words, file);
            if words == "annotate" {
                let spec = bench.path("spec.toml");
                std::fs::write(&spec, annotations(file)?)?;
                command.arg("--with").arg(spec);
            }
            Ok(measure::best(command.arg("-o").arg(bench.path("written")))?.seconds)
        };
        let times = files.iter().map(time).collect::<Result<Vec<_>>>()?;
        let what = format!("{words} / check");
        bench
            .table
            .ratios(&what, &files, [&times, &check], [AtMost(3.0); 2]);
    }
    Ok(())
}

/// A datum and a tolerance on the first planar face of a file.
fn annotations(file: &Path) -> Result<String> {
    let store = Store::open(file)?;
    let is = |index, name| super::generate::is(&store, index, name);
    let planes = store.indices().filter(|&index| is(index, "PLANE"));
    let mut users = planes.flat_map(|plane| store.users(plane));
    let face = users.find(|by| is(by.user, "ADVANCED_FACE"));
    let face = store.id(face.context("there is no planar face")?.user);
    Ok(format!(
        "version = 1\n\n[[datum]]\nlabel = \"ZZ\"\nfaces = [{face}]\n\n\
         [[tolerance]]\ntype = \"flatness\"\nvalue = 0.1\nfaces = [{face}]\n"
    ))
}
