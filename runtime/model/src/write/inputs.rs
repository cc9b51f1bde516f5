//! Keeps a command from writing over what it reads.
//!
//! The readers of STEP and text files call [`protect`], and
//! [`write_atomically`](crate::write_atomically) refuses what is protected. So a command is safe
//! without doing anything. Nothing is recorded until [`start`] is called, because a program that
//! uses the library may well mean to replace a file that it has read.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

/// What is the same for all the names of one file.
#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

/// Each input, with the name that it was first read by.
type Inputs = FxHashMap<Identity, PathBuf>;

static INPUTS: OnceLock<Mutex<Inputs>> = OnceLock::new();

fn inputs() -> Option<MutexGuard<'static, Inputs>> {
    Some(INPUTS.get()?.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Only a regular file has one: nothing is lost by writing to a terminal that is also read.
fn identity(path: &Path) -> Option<Identity> {
    let metadata = fs::metadata(path).ok()?;
    #[cfg(unix)]
    let identity = {
        use std::os::unix::fs::MetadataExt;
        (metadata.dev(), metadata.ino())
    };
    #[cfg(not(unix))]
    let identity = fs::canonicalize(path).ok()?;
    metadata.is_file().then_some(identity)
}

/// Protects the inputs of this process from now on.
pub fn start() {
    INPUTS.get_or_init(Mutex::default);
}

/// Marks a file as an input.
pub fn protect(path: &Path) {
    if let Some(identity) = INPUTS.get().and_then(|_| identity(path))
        && let Some(mut inputs) = inputs()
    {
        inputs.entry(identity).or_insert_with(|| path.to_owned());
    }
}

/// Lets an input be replaced, because it is the file being edited.
pub fn release(path: &Path) {
    if let Some((identity, mut inputs)) = identity(path).zip(inputs()) {
        inputs.remove(&identity);
    }
}

/// Whether two paths lead to one regular file, by whatever links.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    identity(one).is_some_and(|one| Some(one) == identity(other))
}

/// Fails if a path leads to an input.
pub fn ensure_not_input(path: &Path) -> io::Result<()> {
    let input = inputs().and_then(|inputs| inputs.get(&identity(path)?).cloned());
    let message = match input {
        None => return Ok(()),
        Some(name) if name == path => "it is an input, and would be overwritten".to_owned(),
        Some(name) => format!(
            "it is the input {}, which would be overwritten",
            name.display()
        ),
    };
    Err(io::Error::new(io::ErrorKind::InvalidInput, message))
}
