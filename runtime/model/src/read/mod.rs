//! The Part 21 reader.
#![allow(missing_docs)]

mod options;

pub use options::{ReadError, ReadOptions};

use crate::Store;

pub(crate) fn statement_length(text: &[u8]) -> Option<usize> {
    memchr::memrchr(b';', text).map(|at| at + 1)
}

impl Store {
    pub fn open(path: impl AsRef<std::path::Path>) -> Result<Self, ReadError> {
        Self::open_with(path, &ReadOptions::default())
    }
    pub fn open_with(
        path: impl AsRef<std::path::Path>,
        options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        Self::read_with(std::fs::read(path)?, options)
    }
    pub fn read(bytes: impl Into<Vec<u8>>) -> Result<Self, ReadError> {
        Self::read_with(bytes, &ReadOptions::default())
    }
    pub fn read_with(
        _bytes: impl Into<Vec<u8>>,
        _options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        Err(std::io::Error::from(std::io::ErrorKind::Unsupported).into())
    }
    pub fn read_from(
        _input: impl std::io::Read,
        _options: &ReadOptions,
    ) -> Result<Self, ReadError> {
        Err(std::io::Error::from(std::io::ErrorKind::Unsupported).into())
    }
}
