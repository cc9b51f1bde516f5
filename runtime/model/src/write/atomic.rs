//! Replaces a file all at once.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::inputs::ensure_not_input;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// Has `body` fill a temporary file, which takes the place of `path` only if that succeeds.
///
/// The temporary file has no name while it is filled, so a process that is killed leaves none.
/// Otherwise this does what a shell's `>` does: an existing file keeps its permissions, its owner
/// and its other names, a read-only one is refused, and a symbolic link is followed. A device, a
/// pipe or an open descriptor such as `/dev/stdout` is written to directly.
pub fn write_atomically<E: From<io::Error>>(
    path: &Path,
    body: impl FnOnce(&mut File) -> Result<(), E>,
) -> Result<(), E> {
    ensure_not_input(path)?;
    let target = match destination(path)? {
        Destination::Stream(mut stream) => return body(&mut stream),
        Destination::File(target) => target,
    };
    // Renaming asks only the folder for permission, so the file is asked here.
    let existing = match File::options().write(true).open(&target) {
        Ok(file) => Some(file.metadata()?),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let folder = folder_of(&target);
    if !folder.is_dir() {
        let message = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(ErrorKind::NotFound, message).into());
    }
    let (mut draft, is_beside) = match tempfile::tempfile_in(folder) {
        Ok(draft) => (draft, true),
        Err(_) if existing.is_some() => (tempfile::tempfile()?, false),
        Err(error) => return Err(error.into()),
    };
    body(&mut draft)?;
    // The body may have read more files.
    ensure_not_input(path)?;

    if is_beside && existing.as_ref().is_none_or(|old| is_like(&draft, old)) {
        let named = give_name(&mut draft, folder, existing.as_ref())?;
        match named.persist(&target) {
            Ok(()) => return Ok(()),
            Err(failure) if existing.is_none() => return Err(failure.error.into()),
            // Such as a file that is mounted into a container.
            Err(_) => {}
        }
    }
    Ok(copy(&mut draft, &mut File::create(&target)?)?)
}

enum Destination {
    Stream(File),
    /// A regular file, or a name that nothing has yet. It is no symbolic link.
    File(PathBuf),
}

fn destination(path: &Path) -> io::Result<Destination> {
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        #[cfg(unix)]
        if let Some(stream) = descriptor(&target) {
            return stream.map(Destination::Stream);
        }
        match fs::read_link(&target) {
            Ok(next) => target = folder_of(&target).join(next),
            Err(_) => break,
        }
    }
    if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
        let stream = File::options().write(true).open(path);
        return stream.map(Destination::Stream);
    }
    Ok(Destination::File(target))
}

/// The open descriptor that a path such as `/dev/fd/1` names. If it leads to a file, whoever
/// opened that has chosen whether to empty it.
#[cfg(unix)]
fn descriptor(path: &Path) -> Option<io::Result<File>> {
    use std::os::fd::AsFd;

    let number: u32 = path.file_name()?.to_str()?.parse().ok()?;
    let folder = folder_of(path).canonicalize().ok()?;
    let is_folder = |known| fs::canonicalize(known).is_ok_and(|known| known == folder);
    (is_folder("/dev/fd") || is_folder("/proc/self/fd")).then(|| match number {
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => File::options().append(true).open(path),
    })
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|folder| *folder != "");
    folder.unwrap_or(Path::new("."))
}

/// Whether renaming the draft loses nothing of the old file: no other name, and not its owner.
#[cfg(unix)]
fn is_like(draft: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(draft, Some(old.uid()), Some(old.gid())).is_ok()
}

#[cfg(not(unix))]
fn is_like(_: &File, _: &Metadata) -> bool {
    true
}

/// Gives the finished draft a temporary name in its folder, with the permissions of `old`.
fn give_name(draft: &mut File, folder: &Path, old: Option<&Metadata>) -> io::Result<TempPath> {
    let like_old = |file: &File| old.map_or(Ok(()), |old| file.set_permissions(old.permissions()));
    let mut builder = Builder::new();
    builder.prefix(".stepwright-");
    #[cfg(target_os = "linux")]
    if like_old(draft).is_ok() {
        use rustix::fs::{AtFlags, CWD, linkat};
        let open = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(draft));
        let link = |name: &Path| Ok(linkat(CWD, &open, CWD, name, AtFlags::SYMLINK_FOLLOW)?);
        if let Ok(linked) = builder.make_in(folder, link) {
            return Ok(linked.into_temp_path());
        }
    }
    // Only Linux can name a file that has no name, and not on every file system.
    let mut named = builder.make_in(folder, |name| File::create_new(name))?;
    like_old(named.as_file())?;
    copy(draft, named.as_file_mut())?;
    Ok(named.into_temp_path())
}

fn copy(draft: &mut File, to: &mut File) -> io::Result<()> {
    draft.rewind()?;
    io::copy(draft, to).map(drop)
}
