//! Images on disk, named by the hash of their source and by the code that wrote them.
//!
//! The cache only saves time. An entry that is missing, damaged or unwritable is compiled anew.

use std::fs;
use std::hash::Hasher;
use std::io::Write;
use std::path::{Path, PathBuf};

use rustc_hash::FxHasher;
use stepwright_express::optimise::ENCODING;

/// Raised when the layout of an image or of an entry changes.
const FORMAT: u32 = 3;

/// One schema's file: a checksum and the image.
pub(crate) struct Entry(PathBuf);

impl Entry {
    pub(crate) fn new(folder: &Path, source_hash: &str) -> Self {
        Self(folder.join(format!("{source_hash}-{FORMAT}-{ENCODING}.ir")))
    }

    /// The image, which stays in memory for as long as the process runs.
    pub(crate) fn read(&self) -> Option<&'static [u8]> {
        let bytes = fs::read(&self.0).ok()?;
        let (stored, image) = bytes.split_first_chunk()?;
        let start = (*stored == checksum(image)).then_some(stored.len())?;
        Some(&bytes.leak()[start..])
    }

    pub(crate) fn write(&self, image: &[u8]) -> Option<()> {
        fs::create_dir_all(self.0.parent()?).ok()?;
        let written = stepwright_model::write_atomically(&self.0, |file| {
            file.write_all(&checksum(image))?;
            file.write_all(image)
        });
        written.ok()
    }
}

fn checksum(content: &[u8]) -> [u8; 8] {
    let mut hasher = FxHasher::default();
    hasher.write(content);
    hasher.finish().to_le_bytes()
}
