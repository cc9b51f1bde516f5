//! The suite of the Python package, which is measured as a release wheel.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::table::Target::{self, AtLeast, AtMost};
use super::{Bench, measure, python_times, shared};
use crate::{root, run, target};

const ARCHIVE_FILES: usize = 2000;
const WORKERS: usize = 2;

pub fn all(bench: &Bench) -> Result<()> {
    let python = interpreter(bench)?;
    let script = |task: &str| {
        let mut command = Command::new(&python);
        command.arg(root().join("xtask/peers/time_package.py"));
        command.arg(task);
        command
    };
    let mut files = Vec::new();
    for folder in ["corpus", "wild"] {
        list(&shared(folder)?, &mut files)?;
    }
    files.sort();
    check(bench, &script, &files)?;
    walls(bench, &script)?;
    archive(bench, &script, &files)
}

/// The Python that `STEPWRIGHT_WHEEL_PYTHON` names, or a new one with the package installed.
fn interpreter(bench: &Bench) -> Result<OsString> {
    if let Some(python) = std::env::var_os("STEPWRIGHT_WHEEL_PYTHON") {
        return Ok(python);
    }
    let folder = bench.path("python");
    run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
    let python = folder.join(if cfg!(windows) {
        "Scripts/python"
    } else {
        "bin/python"
    });
    run(Command::new(&python)
        .args(["-m", "pip", "install", "--quiet", "./python[dask]"])
        .current_dir(root())
        .env("CARGO_TARGET_DIR", target()))?;
    Ok(python.into())
}

fn list(folder: &Path, files: &mut Vec<PathBuf>) -> Result<()> {
    for entry in std::fs::read_dir(folder)? {
        match entry?.path() {
            path if path.is_dir() => list(&path, files)?,
            path => files.push(path),
        }
    }
    Ok(())
}

fn check(bench: &Bench, script: &impl Fn(&str) -> Command, files: &[PathBuf]) -> Result<()> {
    let (table, words) = (&bench.table, "check --no-config --format json");
    let ours = measure::reported(script("each").args(files))?;
    ensure!(ours.len() == files.len(), "not every file was timed");
    let binary = bench.times(words, files)?;
    let what = "check in a running Python / the binary";
    table.ratios(what, files, [&ours, &binary], [AtMost(1.1), Target::None]);

    let ours = measure::best(script("batch").args(files))?;
    let binary = measure::best(bench.command(words, &files[0]).args(&files[1..]))?;
    let what = "check_all, with Python's start / the binary's batch";
    table.ratio(what, ours.seconds, binary.seconds, AtMost(1.1));
    Ok(())
}

fn walls(bench: &Bench, script: &impl Fn(&str) -> Command) -> Result<()> {
    let (file, schema) = (
        bench.generated("walls.ifc")?,
        shared("schemas/other/ifc4.exp")?,
    );
    let least = |times: Vec<f64>| {
        times
            .into_iter()
            .reduce(f64::min)
            .context("nothing was timed")
    };
    let peer = least(python_times("time_walls.py", std::slice::from_ref(&file))?)?;
    let mut ours = Vec::new();
    // Each in a new process, so that the schema is loaded each time.
    for _ in 0..3 {
        ours.extend(measure::reported(script("walls").arg(&file).arg(&schema))?);
    }
    let what = "names of the walls in 50 MB: ifcopenshell / ours";
    bench.table.ratio(what, peer, least(ours)?, AtLeast(3.0));
    Ok(())
}

/// The real files over and over. Each round has a folder of its own, so assemblies stay whole.
fn archive(bench: &Bench, script: &impl Fn(&str) -> Command, files: &[PathBuf]) -> Result<()> {
    let (folder, reference, mut bytes) = (bench.path("archive"), shared("")?, 0);
    for (number, file) in files.iter().cycle().take(ARCHIVE_FILES).enumerate() {
        let round = folder.join((number / files.len()).to_string());
        let copy = round.join(file.strip_prefix(&reference)?);
        std::fs::create_dir_all(copy.parent().unwrap_or(&round))?;
        bytes += std::fs::hard_link(file, &copy)
            .and_then(|()| Ok(file.metadata()?.len()))
            .or_else(|_| std::fs::copy(file, &copy))?;
    }
    let words = format!("check --no-config --format jsonl --jobs {WORKERS}");
    let binary = measure::once(&mut bench.command(&words, &folder))?.seconds;
    let mut dask = script("archive");
    // One core for each worker, however many the machine has.
    dask.env("RAYON_NUM_THREADS", "1");
    dask.arg(&folder).arg(bench.path("tables"));
    dask.args([WORKERS, ARCHIVE_FILES].map(|number| number.to_string()));
    let [whole, resumed, cluster] = measure::reported(&mut dask)?[..] else {
        anyhow::bail!("the archive was not timed");
    };
    let (table, count) = (&bench.table, ARCHIVE_FILES as f64);
    let what = format!("throughput of Dask / the binary, {ARCHIVE_FILES} files, {WORKERS} cores");
    table.ratio(&what, binary, whole, AtLeast(0.7));
    let what = "  with the start and the end of the cluster";
    table.ratio(what, binary, whole + cluster, Target::None);
    let mean = format!("of {:.2} MB on average", bytes as f64 / count / 1e6);
    let per_worker = count / whole / WORKERS as f64;
    table.row(
        "files a second for each worker",
        per_worker,
        Target::None,
        &mean,
    );
    let what = "files a second that a resumed run passes over";
    table.row(what, count / resumed, Target::None, "");
    let mut parts = Vec::new();
    list(&bench.path("tables"), &mut parts)?;
    let stored: u64 = parts
        .iter()
        .flat_map(|it| it.metadata())
        .map(|it| it.len())
        .sum();
    table.row(
        "bytes of Parquet for each file",
        stored as f64 / count,
        Target::None,
        "",
    );
    Ok(())
}
