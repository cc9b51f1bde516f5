//! Finds an edition's text on this machine.

use std::path::{Path, PathBuf};
use std::{env, fmt, fs};

use etcetera::base_strategy::{BaseStrategy, choose_native_strategy};
use sha2::{Digest, Sha256};

use crate::Edition;

pub(crate) const PATH_VARIABLE: &str = "STEPWRIGHT_SCHEMA_PATH";
pub(crate) const CACHE_VARIABLE: &str = "STEPWRIGHT_CACHE_DIR";

/// The store's folder is named for its layout: one `NAME.exp` for each edition.
const STORE: &str = "schemas-v1";

/// The SHA-256 of a text without its carriage returns, in lower-case hexadecimal.
pub fn sha256(text: &[u8]) -> String {
    let mut hasher = Sha256::new();
    if text.contains(&b'\r') {
        (text.split(|&byte| byte == b'\r')).for_each(|piece| hasher.update(piece));
    } else {
        hasher.update(text);
    }
    format!("{:x}", hasher.finalize())
}

/// The folder for what stepwright keeps between runs: `STEPWRIGHT_CACHE_DIR`, or `stepwright` in
/// the user's cache folder. It may not exist yet.
pub fn cache_dir() -> Option<PathBuf> {
    let variable = |name| {
        env::var_os(name)
            .filter(|value| !value.is_empty())
            .map(PathBuf::from)
    };
    // Native, so that macOS has `~/Library/Caches`, where the stores of users already are.
    let platform = || Some(choose_native_strategy().ok()?.cache_dir());
    variable(CACHE_VARIABLE).or_else(|| {
        let base = variable("XDG_CACHE_HOME").filter(|path| path.is_absolute());
        Some(base.or_else(platform)?.join("stepwright"))
    })
}

/// The folders that may hold schemas: a search path, then the user's schema store.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Search {
    path: Vec<PathBuf>,
    store: Option<PathBuf>,
}

/// An edition's text, with the right hash.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Located {
    /// Which edition it is.
    pub edition: &'static Edition,
    /// The file that it was read from.
    pub path: PathBuf,
    /// Its EXPRESS text. What is not UTF-8 is taken as Latin-1.
    pub text: String,
}

/// An edition that is not at hand. It prints with the command that mends this.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Missing {
    /// Which edition.
    pub edition: &'static Edition,
    /// The files of its name that were passed over, each with the reason.
    pub rejected: Vec<(PathBuf, String)>,
}

impl Search {
    /// The folders of `STEPWRIGHT_SCHEMA_PATH`, and the store in [`cache_dir`].
    pub fn from_env() -> Self {
        let path = env::var_os(PATH_VARIABLE).unwrap_or_default();
        let folders = env::split_paths(&path).filter(|folder| !folder.as_os_str().is_empty());
        Self::new(
            folders.collect(),
            cache_dir().map(|cache| cache.join(STORE)),
        )
    }

    /// These folders and this store.
    pub fn new(path: Vec<PathBuf>, store: Option<PathBuf>) -> Self {
        Self { path, store }
    }

    /// The user's schema store, where an edition belongs as [`Edition::file_name`].
    pub fn store(&self) -> Option<&Path> {
        self.store.as_deref()
    }

    /// All folders, in the order that they are searched.
    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.path.iter().chain(&self.store).map(PathBuf::as_path)
    }

    /// Reads the first file of the edition's name that has its hash.
    ///
    /// # Errors
    /// If there is none.
    pub fn load(&self, edition: &'static Edition) -> Result<Located, Missing> {
        let name = edition.file_name();
        let mut rejected = Vec::new();
        for path in self.folders().map(|folder| folder.join(&name)) {
            if path.exists() {
                match read(edition, &path) {
                    Ok(located) => return Ok(located),
                    Err(why) => rejected.push((path, why)),
                }
            }
        }
        Err(Missing { edition, rejected })
    }
}

pub(crate) fn read(edition: &'static Edition, path: &Path) -> Result<Located, String> {
    if !path.is_file() {
        return Err("is not a file".to_owned());
    }
    let bytes = fs::read(path).map_err(|error| format!("cannot be read: {error}"))?;
    if sha256(&bytes) != edition.sha256 {
        return Err("does not have the pinned hash".to_owned());
    }
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
    Ok(Located {
        edition,
        path: path.to_owned(),
        text,
    })
}

impl fmt::Display for Missing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.edition.name;
        write!(f, "the schema {name} is not at hand")?;
        for (path, why) in &self.rejected {
            write!(f, " ({} {why})", path.display())?;
        }
        write!(
            f,
            "; run `stepwright schema fetch {name}`, or `stepwright schema add FILE.exp` offline"
        )
    }
}

impl std::error::Error for Missing {}

#[cfg(test)]
mod tests {
    use super::*;

    static SAMPLE: Edition = Edition {
        name: "sample",
        protocol: "SAMPLE",
        number: 1,
        title: "",
        headers: &[],
        versions: &[],
        draft_versions: &[],
        drafts: &[],
        default: false,
        // Of "abc", from FIPS 180.
        sha256: "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad",
        url: "",
        packaged: "",
    };

    #[test]
    fn a_file_with_another_hash_is_passed_over_and_named() {
        let (first, store) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
        let search = Search::new(vec![first.path().into()], Some(store.path().into()));
        assert!(search.load(&SAMPLE).unwrap_err().rejected.is_empty());

        fs::write(first.path().join("sample.exp"), "abd").unwrap();
        let message = search.load(&SAMPLE).unwrap_err().to_string();
        assert!(
            message.contains("sample.exp does not have the pinned hash"),
            "{message}"
        );
        assert!(
            message.contains("stepwright schema fetch sample"),
            "{message}"
        );

        fs::write(store.path().join("sample.exp"), "a\rbc\r").unwrap();
        assert_eq!(
            search.load(&SAMPLE).unwrap().path,
            store.path().join("sample.exp")
        );
    }
}
