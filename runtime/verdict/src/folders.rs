//! The STEP files below a folder.

use std::fs;
use std::path::{Path, PathBuf};

pub const EXTENSIONS: [&str; 8] = [
    "stp", "step", "p21", "stpz", "stepz", "ifc", "ifczip", "zip",
];

/// The STEP and IFC files below a folder, plain or packed, as `stepwright check` finds them. The
/// order is the same on every machine.
///
/// A folder that cannot be listed is among them, so that opening it gives the error.
pub fn step_files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    walk(folder.as_ref(), &has_step_name, &mut files);
    files
}

/// Adds the files below a folder that have a wanted name. Links to folders are not followed, so
/// the walk ends.
pub fn walk(folder: &Path, is_wanted: &dyn Fn(&str) -> bool, files: &mut Vec<PathBuf>) {
    let listing = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let Ok(mut entries) = listing else {
        files.push(folder.to_owned());
        return;
    };
    entries.sort_by_cached_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, is_wanted, files);
        } else if is_wanted(&entry.file_name().to_string_lossy())
            && fs::metadata(&path).ok().is_none_or(|found| found.is_file())
        {
            files.push(path);
        }
    }
}

pub fn has_step_name(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    // macOS leaves `._name` files of metadata beside the real ones.
    !name.starts_with("._") && has_extension(name.strip_suffix(".gz").unwrap_or(&name), &EXTENSIONS)
}

pub fn has_extension(name: &str, extensions: &[&str]) -> bool {
    name.rsplit_once('.')
        .is_some_and(|(_, end)| extensions.iter().any(|it| it.eq_ignore_ascii_case(end)))
}
