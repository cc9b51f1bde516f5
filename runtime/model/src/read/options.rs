//! Limits and other choices for reading, and why reading can fail.

use std::fmt;
use std::path::PathBuf;

use super::short_names::ShortNames;

/// How to read a file. Start from [`ReadOptions::default`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The most bytes that a file may have. The default is 8 GiB.
    pub max_file_size: u64,
    /// The most bytes that a gzip or zip file may unpack to. The default is 4 GiB.
    pub max_unpacked_size: u64,
    /// How deep lists and typed values may nest. The default is 64; more than 256 counts as 256.
    pub max_nesting: u32,
    /// How many syntax errors a file may have before it is refused. The default is 100,000.
    pub max_syntax_errors: u32,
    /// The encoding of a file that is not UTF-8 and has no byte-order mark, by a label such as
    /// `shift_jis`, `gbk` or `windows-1251`. Without it, Shift-JIS or Latin-1 is guessed.
    pub encoding: Option<String>,
    /// A file of ISO's short names, with lines such as `CARTESIAN_POINT,CRTPNT`. Entities and types
    /// that are written with them are read as if they had their long names.
    pub short_names: Option<PathBuf>,
    /// The content of that file, during a reading.
    pub(super) short_name_table: Option<ShortNames>,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            max_file_size: 8 << 30,
            max_unpacked_size: 4 << 30,
            max_nesting: 64,
            max_syntax_errors: 100_000,
            encoding: None,
            short_names: None,
            short_name_table: None,
        }
    }
}

impl ReadOptions {
    pub(super) fn with_short_names_read(&self) -> Result<Self, ReadError> {
        Ok(Self {
            short_name_table: self
                .short_names
                .as_deref()
                .map(ShortNames::read)
                .transpose()?,
            ..self.clone()
        })
    }

    /// Whatever walks a value recurses this deep, so the stack sets a limit too.
    pub(super) fn nesting(&self) -> u32 {
        self.max_nesting.min(256)
    }
}

/// Why input cannot be read at all. The message does not name the file.
#[derive(Debug)]
#[non_exhaustive]
pub enum ReadError {
    /// The file cannot be opened or read.
    Io(std::io::Error),
    /// There is nothing but white space.
    Empty,
    /// It is something other than Part 21.
    #[non_exhaustive]
    NotPart21 {
        /// What it is, or what was found where.
        reason: String,
    },
    /// A gzip or zip file is broken, or does not hold one STEP file.
    Archive(String),
    /// The text cannot be decoded.
    Encoding(String),
    /// It is beyond a limit.
    #[non_exhaustive]
    Limit {
        /// The field of [`ReadOptions`] that raises the limit, if one does.
        option: Option<&'static str>,
        /// What is too large, and the limit.
        reason: String,
    },
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::Empty => f.write_str("the file is empty"),
            Self::NotPart21 { reason } => write!(f, "not a STEP Part 21 file: {reason}"),
            Self::Archive(reason) | Self::Encoding(reason) => f.write_str(reason),
            Self::Limit { option, reason } => {
                f.write_str(reason)?;
                option.map_or(Ok(()), |option| write!(f, " (`{option}`)"))
            }
        }
    }
}

impl std::error::Error for ReadError {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Io(error) => Some(error),
            _ => None,
        }
    }
}

impl From<std::io::Error> for ReadError {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}
