//! What the tests of all crates share: the reference folder, scratch files, and running programs.

pub mod modules;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Runs the binary: `stepwright!("check", path, "--format", "json")`.
#[macro_export]
macro_rules! stepwright {
    ($($argument:expr),* $(,)?) => {
        $crate::run($crate::command()$(.arg(&$argument))*)
    };
}

/// The path of the binary. Cargo gives it only to the tests of the package `stepwright`.
pub fn binary() -> PathBuf {
    let path = std::env::var_os("CARGO_BIN_EXE_stepwright");
    path.expect("this is a test of the package `stepwright`")
        .into()
}

/// The binary, kept away from the user's own cache and colour settings.
pub fn command() -> Command {
    let mut command = Command::new(binary());
    command.env("XDG_CACHE_HOME", binary().with_file_name("test-cache"));
    command.env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

/// Runs a program to its end. A panic or a signal fails the test.
#[track_caller]
pub fn run(command: &mut Command) -> Run {
    let output = command.output().expect("the program starts");
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(!stderr.contains("panicked at"), "{command:?}: {stderr}");
    let Some(code) = output.status.code() else {
        panic!("{command:?} ended by {}: {stderr}", output.status)
    };
    Run {
        code,
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        stderr,
    }
}

/// What a finished program left.
#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Asserts the exit status.
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        let start: String = self.stdout.chars().take(4000).collect();
        assert_eq!(self.code, code, "exit status\n{start}\n{}", self.stderr);
        self
    }

    /// Standard output as JSON.
    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        match serde_json::from_str(&self.stdout) {
            Ok(value) => value,
            Err(error) => panic!("not JSON ({error}): {self:#?}"),
        }
    }
}

/// A folder that is removed at the end of the test.
pub struct Scratch(tempfile::TempDir);

impl Default for Scratch {
    fn default() -> Self {
        Self::new()
    }
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}

/// A path below the root of the repository.
pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../..")
        .join(path)
}

/// Says that a test cannot run here. In CI that is a failure.
#[track_caller]
pub fn skip<T>(why: &str) -> Option<T> {
    assert!(std::env::var_os("CI").is_none(), "{why}");
    println!("skipped: {why}");
    None
}

/// The reference folder, with `corpus/`, `schemas/` and `expected/`.
pub fn shared() -> Option<PathBuf> {
    std::env::var_os("STEPWRIGHT_SHARED")
        .map(PathBuf::from)
        .filter(|folder| folder.join("corpus").is_dir())
        .or_else(|| skip("STEPWRIGHT_SHARED names no reference folder"))
}

/// The rows of a table in `expected/`, each by column name.
pub fn expected(shared: &Path, table: &str) -> Vec<BTreeMap<String, String>> {
    let text = fs::read_to_string(shared.join("expected").join(table)).unwrap();
    let mut lines = text.lines().filter(|line| !line.starts_with('#'));
    let cells = |line: &str| line.split('\t').map(str::to_owned).collect::<Vec<_>>();
    let columns = cells(lines.next().unwrap());
    lines
        .map(|line| columns.iter().cloned().zip(cells(line)).collect())
        .collect()
}

/// The Python that has the peer programs.
pub fn python() -> Option<Command> {
    std::env::var_os("STEPWRIGHT_PYTHON")
        .map(Command::new)
        .or_else(|| skip("STEPWRIGHT_PYTHON is not set"))
}

/// A program on `PATH`.
pub fn program(name: impl AsRef<OsStr>) -> Option<PathBuf> {
    let name = name.as_ref();
    std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .map(|folder| folder.join(name))
        .find(|path| path.is_file())
        .or_else(|| skip(&format!("{} is not on PATH", name.display())))
}

/// An exchange structure that declares `schema` and holds the instances in `data`.
pub fn exchange(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('A test'),'2;1');\n\
         FILE_NAME('test.stp','2026-01-01T00:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

/// Part 21 text with edits: an instance replaces the one of its number or is added, and `-#n`
/// removes one.
pub fn edited(original: &str, edits: &[&str]) -> String {
    let mut text = original.to_owned();
    for edit in edits {
        let name = edit.trim_start_matches('-').split('=').next().unwrap();
        if let Some(start) = text.find(&format!("\n{name}=")) {
            let end = start + text[start..].find(';').unwrap();
            text.replace_range(start..=end, "");
        }
        if !edit.starts_with('-') {
            text.insert_str(text.rfind("ENDSEC;").unwrap(), &format!("{edit}\n"));
        }
    }
    text
}
