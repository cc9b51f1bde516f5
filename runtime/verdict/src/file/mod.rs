//! A STEP file in memory, and all that can be asked of it.

mod contents;
mod read;
pub mod write;

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use stepwright_model::{Dictionary, Header, Model, ReadError, ReadOptions, Store};
use stepwright_product::Context;

use crate::check::{self, timed};
use crate::{Checked, Error, Options, Report, editions, threads};

pub use read::{AssemblyTree, Component, PartMesh, PartNode};

/// A STEP file in memory. It owns its data, so it can be kept in a struct and shared by threads.
///
/// Opening fails only if the input cannot be read at all. Syntax errors are findings of
/// [`check`](Self::check), like any other fault.
pub struct StepFile {
    store: Store,
    path: Option<PathBuf>,
    read: ReadOptions,
    pub(crate) load_time: Duration,
}

impl StepFile {
    /// Reads a file, which may be packed and in any of the usual encodings.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// As [`open`](Self::open), with another encoding or other limits.
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::load(Some(path), options, || Store::open_with(path, options))
    }

    /// Reads a file's content. It has no folder, so references to other files are not followed.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_bytes_with(bytes, &ReadOptions::default())
    }

    /// As [`from_bytes`](Self::from_bytes), with another encoding or other limits.
    pub fn from_bytes_with(
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let bytes = bytes.into();
        Self::load(None, options, || Store::read_with(bytes, options))
    }

    /// As [`from_bytes`](Self::from_bytes), for all that a stream gives.
    pub fn from_reader(reader: impl Read) -> Result<Self, Error> {
        Self::from_reader_with(reader, &ReadOptions::default())
    }

    /// As [`from_reader`](Self::from_reader), with another encoding or other limits.
    pub fn from_reader_with(reader: impl Read, options: &ReadOptions) -> Result<Self, Error> {
        // One byte more than the limit is enough to be refused.
        let mut reader = reader.take(options.max_file_size.saturating_add(1));
        let mut bytes = Vec::new();
        match reader.read_to_end(&mut bytes) {
            Ok(_) => Self::from_bytes_with(bytes, options),
            Err(error) => Err(Error::reading(None, error.into())),
        }
    }

    fn load(
        path: Option<&Path>,
        options: &ReadOptions,
        read: impl FnOnce() -> Result<Store, ReadError> + Send,
    ) -> Result<Self, Error> {
        let (store, load_time) = timed(|| threads::run(read));
        Ok(Self {
            store: store.map_err(|error| Error::reading(path, error))?,
            path: path.map(Path::to_owned),
            read: options.clone(),
            load_time,
        })
    }

    /// Where it was read from.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// Its header section.
    pub fn header(&self) -> &Header {
        self.store.header()
    }

    /// Its instances, without a schema.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// Its instances as the types of a generated crate, given that crate's `DICTIONARY`.
    /// This looks at no instance, so it costs next to nothing.
    pub fn model(&self, dictionary: &'static Dictionary) -> Model<'_> {
        Model::bind(&self.store, dictionary)
    }

    /// Its instances as the types of the common schema, which are the same for every protocol.
    pub fn common(&self) -> Model<'_> {
        self.common_beside(editions::dictionary_for(&self.store))
    }

    /// `wider` tells which common entity each of the file's other entities is a subtype of.
    pub(crate) fn common_beside(&self, wider: Option<&'static Dictionary>) -> Model<'_> {
        Model::bind_with(&self.store, &stepwright_common::DICTIONARY, wider)
    }

    /// Gives the verdict, as `stepwright check` does.
    pub fn check(&self, options: &Options) -> Report {
        self.check_then(options, |checked| checked.report)
    }

    /// Checks the file, and calls `then` while all that was worked out is still in memory.
    #[doc(hidden)]
    pub fn check_then<T: Send>(
        &self,
        options: &Options,
        then: impl FnOnce(Checked<'_>) -> T + Send,
    ) -> T {
        check::run(self, options, then)
    }

    /// Runs `work` on the product's [`Context`], for what the other methods do not give.
    pub fn with_context<T: Send>(
        &self,
        options: &Options,
        work: impl FnOnce(&Context<'_>) -> T + Send,
    ) -> T {
        threads::run(|| work(&self.context(&self.common(), options)))
    }

    pub(crate) fn context<'m>(&self, common: &'m Model<'m>, options: &Options) -> Context<'m> {
        let (profile, mut options) = (options.profile, options.product.clone());
        profile.tighten(&mut options.thresholds);
        options.path.clone_from(&self.path);
        options.read = self.read.clone();
        Context::with_options(common, options)
    }
}

impl fmt::Debug for StepFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StepFile")
            .field("path", &self.path)
            .field("schemas", &self.header().schemas)
            .field("instances", &self.store.len())
            .finish_non_exhaustive()
    }
}
