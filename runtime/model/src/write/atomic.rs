//! Replaces a file all at once.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};

/// Has `body` fill a temporary file beside `path`, and renames it to `path` if that succeeds.
///
/// An existing file keeps its permissions, and a symbolic link stays one. A device or a pipe
/// cannot be replaced, and is written to directly.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    body: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return body(&mut File::options().write(true).open(path)?);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| *folder != "");
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        let message = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, message).into());
    }
    let (temporary, mut file) = Temporary::beside(&target)?;
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    body(&mut file)?;
    drop(file);
    Ok(fs::rename(&temporary.0, &target)?)
}

/// Removes its file, if that has not been renamed.
struct Temporary(PathBuf);

impl Temporary {
    fn beside(target: &Path) -> io::Result<(Self, File)> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let path = target.with_file_name(format!(".stepwright-{}-{count}", std::process::id()));
            match File::create_new(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                created => return created.map(|file| (Self(path), file)),
            }
        }
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.0);
    }
}
