//! Builds on stepwright as its users do: from outside the workspace, with no schema at hand.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::{cargo, root, run, target};

const EXAMPLE: &str = "examples/spacer-ap214.stp";

/// Cuts a command off from the workspace's configuration and from every stored schema.
fn outside<'c>(command: &'c mut Command, folder: &Path) -> &'c mut Command {
    command
        .current_dir(folder)
        .env_remove("STEPWRIGHT_SCHEMA_PATH")
        .env("STEPWRIGHT_CACHE_DIR", folder.join("cache"))
}

/// Runs `tests/downstream` against the last commit, by its git URL.
pub fn downstream() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let url = format!("file://{}", root().display());
    fs::create_dir(folder.path().join("src"))?;
    for name in ["Cargo.toml", "build.rs", "library.exp", "src/main.rs"] {
        let text = fs::read_to_string(root().join("tests/downstream").join(name))?;
        fs::write(folder.path().join(name), text.replace("REPOSITORY", &url))?;
    }
    run(outside(&mut cargo(), folder.path())
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .args(["run", "--target-dir", "target"])
        .arg(root().join(EXAMPLE)))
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
    run(cargo()
        .env("CARGO_PROFILE_DEV_DEBUG", "false")
        .args(["package", "--workspace", "--target-dir"])
        .arg(&built))?;
    let mut check = Command::new(built.join("debug/stepwright"));
    run(outside(&mut check, folder.path())
        .arg("check")
        .arg(root().join(EXAMPLE)))
}
