//! The suites about schemas: the interpreter, the linker, a schema from another field, and the build.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use stepwright_test_support::modules;

use super::table::Target::{self, AtLeast, AtMost};
use super::{Bench, built, corpus, earlier, generate, measure, python_times, shared};
use crate::cargo;

/// Runs the rules of a schema alone, with a cache that starts empty.
fn rules(bench: &Bench, schema: &Path, file: &Path) -> Command {
    let mut command = bench.command("check --only syntax,schema", file);
    command.arg("--schema").arg(schema);
    command.env("STEPWRIGHT_CACHE_DIR", bench.path("cache"));
    command
}

/// Fails unless a command evaluates rules with this engine, so that the right thing is timed.
fn expect_engine(mut command: Command, engine: &str) -> Result<()> {
    let output = command.args(["--format", "json"]).output()?;
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    let used = &report["files"][0]["schema"]["engine"];
    ensure!(
        used == engine,
        "the engine of {command:?} is {used}, not {engine}"
    );
    Ok(())
}

pub fn interpreter(bench: &Bench) -> Result<()> {
    let files = corpus::nist_ap242()?;
    // With another hash, the schema is not taken for the compiled edition.
    let copy = bench.path("copy.exp");
    let mut text = std::fs::read(shared("schemas/ap242e3.exp")?)?;
    text.push(b'\n');
    std::fs::write(&copy, text)?;

    let empty = bench.path("empty.stp");
    generate::empty(&empty)?;
    let first = measure::once(&mut rules(bench, &copy, &empty))?;
    let cached = measure::best(&mut rules(bench, &copy, &empty))?;
    let what = "start, once cached / the first start";
    bench
        .table
        .ratio(what, cached.seconds, first.seconds, AtMost(0.1));

    let times = |schema: &Path, engine| -> Result<Vec<f64>> {
        expect_engine(rules(bench, schema, &empty), engine)?;
        let time = |file: &PathBuf| Ok(measure::best(&mut rules(bench, schema, file))?.seconds);
        files.iter().map(time).collect()
    };
    let compiled = times(Path::new("ap242e3"), "compiled")?;
    let interpreted = times(&copy, "interpreted")?;
    let what = "interpreted / compiled";
    bench
        .table
        .ratios(what, &files, [&interpreted, &compiled], [AtMost(5.0); 2]);
    Ok(())
}

pub fn link(bench: &Bench) -> Result<()> {
    let (long_form, tree) = (shared("schemas/ap242e4.exp")?, bench.generated("tree")?);
    let text = String::from_utf8_lossy(&std::fs::read(&long_form)?).into_owned();
    for (path, text) in modules::split(&text, 1000, 1) {
        let path = tree.join(path);
        std::fs::create_dir_all(path.parent().unwrap_or(&tree))?;
        std::fs::write(path, text)?;
    }
    let on_tree = |words: &str| {
        let mut command = bench.command(words, &tree.join(modules::MAIN));
        command.arg("--include").arg(&tree);
        command
    };
    let output = on_tree("schema diff --format json")
        .arg(&long_form)
        .output()?;
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
    ensure!(
        report["changes"] == serde_json::json!([]),
        "the tree does not link to its long form"
    );
    let linked = measure::best(&mut on_tree("schema check"))?;
    let compiled = bench.cost("schema check", &long_form)?;
    let what = "AP242 as 1,000 modules / as a long form";
    (bench.table).ratio(what, linked.seconds, compiled.seconds, AtMost(3.0));
    Ok(())
}

pub fn ifc(bench: &Bench) -> Result<()> {
    let schema = shared("schemas/other/ifc4.exp")?;
    let files = [
        bench.generated("valid.ifc")?,
        bench.generated("broken.ifc")?,
    ];
    let peer = python_times("time_ifcopenshell.py", &files)?;
    expect_engine(rules(bench, &schema, &files[0]), "interpreted")?;
    for ((file, peer), name) in files.iter().zip(peer).zip(["valid", "broken"]) {
        let ours = measure::best(&mut rules(bench, &schema, file))?;
        let what = format!("ifcopenshell's validation / check, {name} file");
        bench.table.ratio(&what, peer, ours.seconds, AtLeast(50.0));
    }
    Ok(())
}

pub fn build(bench: &Bench) -> Result<()> {
    let clean_build = |source: &Path, target: &Path| {
        crate::run(cargo().current_dir(source).args(["fetch", "--quiet"]))?;
        // A compiler cache would make it no clean build.
        measure::once(earlier::build(source, target).env("RUSTC_WRAPPER", ""))
    };
    let target = bench.path("target");
    let before = clean_build(&earlier::source(&bench.earlier)?, &bench.path("earlier"))?;
    let cost = clean_build(&crate::root(), &target)?;
    let table = &bench.table;
    table.row(
        "clean release build, minutes",
        cost.seconds / 60.0,
        AtMost(6.0),
        "",
    );
    let minutes = cost.processor_seconds / 60.0;
    table.row("  of processor time", minutes, Target::None, "");
    let what = "  by processor time, this one / the earlier release";
    table.ratio(
        what,
        cost.processor_seconds,
        before.processor_seconds,
        AtMost(1.0),
    );
    let gigabytes = cost.peak_bytes as f64 / 1e9;
    table.row("largest compiler process, GB", gigabytes, AtMost(4.0), "");
    let size = built(&target, "stepwright").metadata()?.len();
    table.row("binary, MB", size as f64 / 1e6, Target::None, "");
    Ok(())
}

pub fn types(bench: &Bench) -> Result<()> {
    let folder = bench.path("types");
    std::fs::create_dir_all(folder.join("src"))?;
    let edition = crate::root().join("schemas/ap242e3");
    let manifest = format!(
        "[package]\nname = 'types'\nedition = '2024'\n\
         [dependencies]\nstepwright-ap242e3.path = {edition:?}\n[workspace]\n"
    );
    std::fs::write(folder.join("Cargo.toml"), manifest)?;
    std::fs::write(
        folder.join("src/lib.rs"),
        "pub use stepwright_ap242e3::Product;",
    )?;
    crate::run(cargo().current_dir(&folder).args(["fetch", "--quiet"]))?;
    let mut command = cargo();
    command
        .current_dir(&folder)
        .args(["build", "--target-dir", "target"]);
    let cost = measure::once(command.env("RUSTC_WRAPPER", ""))?;
    let what = "clean debug build on the AP242 types, seconds";
    bench.table.row(what, cost.seconds, AtMost(60.0), "");
    Ok(())
}
