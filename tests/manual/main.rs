//! The commands and links of the README and the docs.

mod packages;

use stepwright_test_support as support;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use support::{Scratch, in_repository};

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(in_repository(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).collect()
}

fn pages() -> Vec<(PathBuf, String)> {
    let mut paths = files_in("docs");
    paths.retain(|path| path.extension().is_some_and(|it| it == "md"));
    paths.push(in_repository("README.md"));
    let read = |path: PathBuf| (path.clone(), fs::read_to_string(path).unwrap());
    paths.into_iter().map(read).collect()
}

/// The lines of a page's `sh` blocks that run the binary.
fn commands(page: &str) -> impl Iterator<Item = &str> {
    let blocks = page.split("```sh\n").skip(1);
    blocks
        .flat_map(|block| block.split_once("```").unwrap().0.lines())
        .filter(|line| line.starts_with("stepwright ") || line.contains("| stepwright "))
}

/// The exit status that a line should have: 0, unless its comment says such as `exit 1`.
fn status_of(line: &str) -> i32 {
    let comment = line.rsplit_once(" # ").map_or("", |(_, comment)| comment);
    let status = comment.split_once("exit ").map(|(_, rest)| &rest[..1]);
    status.map_or(0, |status| status.parse().unwrap())
}

#[test]
#[cfg(unix)]
fn each_command_has_its_exit_status() {
    // The manual takes AP242 to be at hand.
    if support::shared().is_none() {
        return;
    }
    let binary = Path::new(env!("CARGO_BIN_EXE_stepwright"));
    let mut folders = vec![binary.parent().unwrap().to_owned()];
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap()));
    let mut count = 0;
    for (path, page) in pages() {
        let scratch = Scratch::new();
        for example in files_in("examples") {
            let name = example.file_name().unwrap().display();
            scratch.write(&format!("examples/{name}"), fs::read(&example).unwrap());
        }
        for line in commands(&page) {
            let run = support::run(
                Command::new("sh")
                    .args(["-c", line])
                    .current_dir(scratch.root())
                    .env("PATH", env::join_paths(&folders).unwrap())
                    .env("STEPWRIGHT_CACHE_DIR", scratch.path("cache")),
            );
            assert_eq!(run.code, status_of(line), "{path:?}: {line}: {run:#?}");
            count += 1;
        }
    }
    assert!(count > 30, "only {count} commands were found");
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim();
        words.to_lowercase().replace(' ', "-")
    };
    for (path, page) in pages() {
        for rest in page.split("](").skip(1) {
            let link = rest.split_once(')').unwrap().0;
            if link.starts_with("https:") {
                continue;
            }
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => path.clone(),
                _ => path.with_file_name(file),
            };
            assert!(target.exists(), "{path:?}: {link}");
            if !heading.is_empty() {
                let text = fs::read_to_string(target).unwrap();
                let mut headings = text.lines().filter(|line| line.starts_with('#'));
                assert!(headings.any(|it| anchor(it) == heading), "{path:?}: {link}");
            }
        }
    }
}
