//! The earlier release that large files and the build are held against.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::built;
use crate::{cargo, root, run, target};

pub const FIRST_RELEASE: &str = "31804bd";

/// The source of a commit, in a folder of its own below `target`.
pub fn source(commit: &str) -> Result<PathBuf> {
    let parent = target().join("earlier");
    let folder = parent.join(commit);
    if !folder.is_dir() {
        std::fs::create_dir_all(&parent)?;
        let (archive, unpacked) = (parent.join("source.tar"), tempfile::tempdir_in(&parent)?);
        let mut git = Command::new("git");
        git.current_dir(root()).args(["archive", "--output"]);
        run(git.arg(&archive).arg(commit))
            .with_context(|| format!("the commit {commit} is not in this checkout"))?;
        run(Command::new("tar")
            .arg("-xf")
            .arg(&archive)
            .arg("-C")
            .arg(unpacked.path()))?;
        std::fs::remove_file(archive)?;
        std::fs::rename(unpacked.keep(), &folder)?;
    }
    Ok(folder)
}

/// The command for a release build of some source. It inherits the paths to the schemas.
pub fn build(source: &Path, target: &Path) -> Command {
    let mut command = cargo();
    command
        .current_dir(source)
        .args(["build", "--release", "--target-dir"])
        .arg(target);
    command
}

/// The binary of a commit, which is built the first time; or a binary, by its path.
pub fn binary(release: &str) -> Result<PathBuf> {
    if Path::new(release).is_file() {
        return Ok(release.into());
    }
    let source = source(release)?;
    run(build(&source, &source.join("target")).arg("--quiet"))?;
    Ok(built(&source.join("target"), "stepwright"))
}
