//! Builds on stepwright as its users do: from outside the workspace, with no schema at hand.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::TempDir;

use crate::{cargo, root, run, target};

const EXAMPLE: &str = "examples/spacer-ap214.stp";

/// Cuts a command off from the workspace's configuration and from every stored schema.
fn outside<'c>(command: &'c mut Command, folder: &Path) -> &'c mut Command {
    command
        .current_dir(folder)
        .env_remove("STEPWRIGHT_SCHEMA_PATH")
        .env("STEPWRIGHT_CACHE_DIR", folder.join("cache"))
}

/// Copies a crate of `tests/` out of the workspace, depending on the last commit by its git URL.
fn copy_out(name: &str, files: &[&str]) -> Result<TempDir> {
    let folder = tempfile::tempdir()?;
    let url = format!("file://{}", root().display());
    fs::create_dir(folder.path().join("src"))?;
    for file in files {
        let text = fs::read_to_string(root().join("tests").join(name).join(file))?;
        fs::write(folder.path().join(file), text.replace("REPOSITORY", &url))?;
    }
    Ok(folder)
}

/// `cargo run` for such a crate. They share what they have in common of a build.
fn run_outside(folder: &Path) -> Command {
    let mut command = cargo();
    outside(&mut command, folder)
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .args(["run", "--quiet", "--target-dir"])
        .arg(target().join("outside"));
    command
}

/// Runs `tests/downstream`.
pub fn downstream() -> Result<()> {
    let folder = copy_out(
        "downstream",
        &["Cargo.toml", "build.rs", "library.exp", "src/main.rs"],
    )?;
    run(run_outside(folder.path()).arg(root().join(EXAMPLE)))
}

/// Holds the JSON of `tests/facade` against the binary's, on the reference folder's files.
pub fn facade(binary: &Path, all: bool) -> Result<()> {
    /// An unoptimised build takes minutes over the larger ones.
    const SMALL: u64 = 100_000;
    let shared = env::var_os("STEPWRIGHT_SHARED").context("STEPWRIGHT_SHARED is not set")?;
    let shared = Path::new(&shared);
    let mut folders = vec![shared.join("corpus"), shared.join("wild")];
    let mut files = Vec::new();
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let (path, size) = entry.and_then(|it| Ok((it.path(), it.metadata()?.len())))?;
            if path.is_dir() {
                folders.push(path);
            } else if all || size < SMALL {
                files.push(path);
            }
        }
    }
    let folder = copy_out("facade", &["Cargo.toml", "src/main.rs"])?;
    let mut library = run_outside(folder.path());
    library.args(all.then_some("--release")).arg("--");
    let mut check = Command::new(binary.canonicalize()?);
    outside(&mut check, folder.path()).args(["check", "--format", "jsonl"]);
    let reports = |command: &mut Command| -> Result<Vec<serde_json::Value>> {
        command.env("STEPWRIGHT_SCHEMA_PATH", shared.join("schemas"));
        let output = command.args(&files).stderr(Stdio::inherit()).output()?;
        let reports = serde_json::Deserializer::from_slice(&output.stdout).into_iter();
        let reports: Vec<_> = reports.collect::<Result<_, _>>()?;
        ensure!(
            reports.len() == files.len(),
            "{} reports on {} files",
            reports.len(),
            files.len()
        );
        Ok(reports)
    };
    for (mut ours, theirs) in reports(&mut check)?.into_iter().zip(reports(&mut library)?) {
        ours.as_object_mut().map(|report| report.remove("format"));
        ensure!(
            ours == theirs,
            "the library and the binary differ on {}",
            ours["path"]
        );
    }
    println!(
        "the library gives the binary's JSON on {} files",
        files.len()
    );
    Ok(())
}

/// Has a binary generate a crate from each schema, and compiles them with warnings as errors.
pub fn generated(binary: &Path, schemas: &[PathBuf]) -> Result<()> {
    for schema in schemas {
        let folder = tempfile::tempdir()?;
        let mut generate = Command::new(binary);
        generate
            .arg("generate")
            .arg(schema)
            .arg("--runtime")
            .arg(root());
        run(generate.arg("-o").arg(folder.path()))?;
        run(outside(&mut cargo(), folder.path())
            .env("RUSTFLAGS", "-D warnings")
            .args(["check", "--quiet", "--target-dir"])
            .arg(target().join("generated")))
        .with_context(|| format!("the crate for {} does not compile", schema.display()))?;
    }
    Ok(())
}

/// Packages every crate. Cargo builds each from the packages alone, and that binary checks a file.
pub fn packages() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let built = folder.path().join("target");
    let unpublished = ["conformance", "examples", "python", "test-support"];
    run(cargo()
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .args(["package", "--workspace", "--exclude=xtask"])
        .args(unpublished.map(|name| format!("--exclude=stepwright-{name}")))
        .arg("--target-dir")
        .arg(&built))?;
    let mut check = Command::new(built.join("debug/stepwright"));
    run(outside(&mut check, folder.path())
        .arg("check")
        .arg(root().join(EXAMPLE)))
}
