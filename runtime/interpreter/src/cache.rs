//! Images on disk, named by the hash of their source and by the code that wrote them.
//!
//! The cache only saves time. An entry that is missing, damaged or unwritable is compiled anew.

use std::fs;
use std::hash::Hasher;
use std::io::Write;
use std::path::{Path, PathBuf};

use rustc_hash::FxHasher;
use stepwright_express::optimise::ENCODING;

use crate::image::Image;

/// Raised when [`Image`] or the layout of an entry changes.
const FORMAT: u32 = 2;

/// One schema's file: a checksum, the image, and the encoded routines.
pub(crate) struct Entry(PathBuf);

impl Entry {
    pub(crate) fn new(folder: &Path, source_hash: &str) -> Self {
        Self(folder.join(format!("{source_hash}-{FORMAT}-{ENCODING}.ir")))
    }

    pub(crate) fn read(&self) -> Option<(Image, &'static [u8])> {
        let bytes = fs::read(&self.0).ok()?;
        let (stored, content) = bytes.split_first_chunk()?;
        if *stored != checksum(content) {
            return None;
        }
        let (image, plans) = postcard::take_from_bytes(content).ok()?;
        let start = bytes.len() - plans.len();
        Some((image, &bytes.leak()[start..]))
    }

    pub(crate) fn write(&self, image: &Image, plans: &[u8]) -> Option<()> {
        let mut content = postcard::to_allocvec(image).ok()?;
        content.extend_from_slice(plans);
        fs::create_dir_all(self.0.parent()?).ok()?;
        let written = stepwright_model::write_atomically(&self.0, |file| {
            file.write_all(&checksum(&content))?;
            file.write_all(&content)
        });
        written.ok()
    }
}

fn checksum(content: &[u8]) -> [u8; 8] {
    let mut hasher = FxHasher::default();
    hasher.write(content);
    hasher.finish().to_le_bytes()
}
