//! Finds an edition's text from a build script.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;
use std::{env, fs};

use crate::search::{self, CACHE_VARIABLE, PATH_VARIABLE};
use crate::{Edition, Located, Missing, Search};

const PACKAGE: &str = "iso-10303";
const PACKAGE_VERSION: &str = "0.5.0";

/// Looks in the search path, the user's store and the crate `iso-10303`, and tells Cargo when to
/// look again: never once the edition is found, since its hash pins the text.
///
/// # Errors
/// If the edition is in none of them.
pub fn locate(edition: &'static Edition) -> Result<Located, Missing> {
    println!("cargo::rerun-if-changed=build.rs");
    let search = Search::from_env();
    let found = (search.load(edition)).or_else(|missing| packaged(edition).ok_or(missing));
    if found.is_err() {
        watch(&search);
    }
    found
}

fn watch(search: &Search) {
    for variable in [PATH_VARIABLE, CACHE_VARIABLE, "XDG_CACHE_HOME"] {
        println!("cargo::rerun-if-env-changed={variable}");
    }
    // Cargo reruns a script on every build while a watched path is absent, and once more if the
    // path is newer than the run. So the store is created, and dated back.
    if let Some(store) = search.store().filter(|store| !store.exists()) {
        let _ = fs::create_dir_all(store)
            .and_then(|()| fs::File::open(store))
            .and_then(|folder| folder.set_modified(SystemTime::UNIX_EPOCH));
    }
    for folder in search.folders().filter(|folder| folder.is_dir()) {
        println!("cargo::rerun-if-changed={}", folder.display());
    }
}

fn packaged(edition: &'static Edition) -> Option<Located> {
    if edition.packaged.is_empty() {
        return None;
    }
    let read =
        |root: PathBuf| search::read(edition, &root.join("schemas").join(edition.packaged)).ok();
    unpacked().find_map(read).or_else(|| read(ask_cargo()?))
}

/// Where Cargo has the package if an earlier command unpacked it.
fn unpacked() -> impl Iterator<Item = PathBuf> {
    let home = (env::var_os("CARGO_HOME").map(PathBuf::from))
        .or_else(|| Some(env::home_dir()?.join(".cargo")));
    let registries = home.and_then(|home| fs::read_dir(home.join("registry/src")).ok());
    (registries.into_iter().flatten().flatten())
        .map(|registry| registry.path().join(format!("{PACKAGE}-{PACKAGE_VERSION}")))
}

/// Has Cargo find the package, in whatever registry, mirror or vendor folder it is set to use.
///
/// This is always offline, since a build script cannot see whether its build is. The build itself
/// has downloaded the package, as a dependency of `stepwright-codegen`.
fn ask_cargo() -> Option<PathBuf> {
    let probe = Path::new(&env::var_os("OUT_DIR")?).join("probe");
    let manifest = format!(
        "[workspace]\n[package]\nname = \"probe\"\nedition = \"2021\"\n[lib]\npath = \"lib.rs\"\n\
         [dependencies]\n{PACKAGE} = \"={PACKAGE_VERSION}\"\n"
    );
    fs::create_dir_all(&probe).ok()?;
    fs::write(probe.join("Cargo.toml"), manifest).ok()?;
    // Cargo reads its configuration from the current folder upwards.
    [probe.as_path(), Path::new(".")]
        .into_iter()
        .find_map(|folder| {
            let output = Command::new(env::var_os("CARGO")?)
                .args(["metadata", "--offline", "--format-version=1"])
                // Cargo has downloaded only what this platform needs.
                .arg("--filter-platform")
                .arg(env::var_os("HOST")?)
                .arg("--manifest-path")
                .arg(probe.join("Cargo.toml"))
                .current_dir(folder)
                .stdin(Stdio::null())
                .output()
                .ok()?;
            package_root(&String::from_utf8_lossy(&output.stdout))
        })
}

/// Picks one path out of Cargo's JSON, which spares every build a JSON parser.
fn package_root(metadata: &str) -> Option<PathBuf> {
    let mut manifests = metadata.split("\"manifest_path\":\"").skip(1);
    manifests.find_map(|rest| {
        let manifest = PathBuf::from(rest.split('"').next()?.replace("\\\\", "\\"));
        let root = manifest.parent()?;
        let version = root.file_name()?.to_str()?.strip_prefix(PACKAGE)?;
        (version.is_empty() || version.strip_prefix('-') == Some(PACKAGE_VERSION))
            .then(|| root.to_owned())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_package_in_a_registry_or_a_vendor_folder() {
        for root in ["/registry/iso-10303-0.5.0", "/vendor/iso-10303"] {
            let metadata = format!(
                r#"{{"manifest_path":"/x/iso-10303-parts/Cargo.toml"}},{{"manifest_path":"{root}/Cargo.toml"}}"#
            );
            assert_eq!(package_root(&metadata), Some(root.into()));
        }
        assert_eq!(package_root(""), None);
    }
}
