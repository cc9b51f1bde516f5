//! What each package needs to be published.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::in_repository;

/// Everything in the repository that is not built or installed.
fn sources(folder: &Path, found: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if !["target", "node_modules", ".venv", ".git"]
            .map(Into::into)
            .contains(&entry.file_name())
        {
            found.push(entry.path());
            if entry.file_type().unwrap().is_dir() {
                sources(&entry.path(), found);
            }
        }
    }
}

#[test]
fn each_package_has_its_licence_and_readme_and_nothing_is_a_link() {
    let mut paths = Vec::new();
    sources(&in_repository(""), &mut paths);
    let licence = fs::read(in_repository("LICENSE")).unwrap();
    let mut packages = 0;
    for path in paths {
        assert!(!path.is_symlink(), "{path:?}");
        if path.ends_with("Cargo.toml") {
            let manifest = fs::read_to_string(&path).unwrap();
            if manifest.contains("[package]") && !manifest.contains("publish = false") {
                assert!(manifest.contains("[package.metadata.docs.rs]"), "{path:?}");
                assert!(path.with_file_name("README.md").is_file(), "{path:?}");
                assert!(
                    fs::read(path.with_file_name("LICENSE")).is_ok_and(|it| it == licence),
                    "{path:?}"
                );
                packages += 1;
            }
        }
    }
    assert!(packages > 20, "only {packages} packages were found");
}
