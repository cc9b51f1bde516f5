//! The one error of the library.

use std::fmt;
use std::path::{Path, PathBuf};

use stepwright_model::ReadError;

/// What was being done when an [`Error`] came up.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A STEP file cannot be read at all.
    Read,
    /// A schema cannot be found, read or compiled.
    Schema,
    /// A configuration, a baseline or another setting is not valid.
    Settings,
    /// The file cannot be changed as asked.
    Edit,
    /// The result cannot be written.
    Write,
}

/// Why something could not be done at all. What is wrong *in* a file is a finding, not an error.
///
/// It displays what failed, and [`source`](std::error::Error::source) gives the cause. The
/// alternate form, `{:#}`, has both.
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    chain: anyhow::Error,
}

impl Error {
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, path: Option<&Path>, chain: impl Into<anyhow::Error>) -> Self {
        Self {
            kind,
            path: path.map(Path::to_owned),
            chain: chain.into(),
        }
    }

    pub(crate) fn reading(path: Option<&Path>, error: ReadError) -> Self {
        let cause = match error {
            ReadError::Limit {
                option: Some(option),
                reason,
                ..
            } => {
                anyhow::anyhow!("{reason}; --{} raises the limit", option.replace('_', "-"))
            }
            // Its message is that of its source, which the chain would then have twice.
            ReadError::Io(error) => error.into(),
            other => other.into(),
        };
        let name = path.unwrap_or(Path::new("-")).display();
        Self::new(
            ErrorKind::Read,
            path,
            cause.context(format!("cannot read {name}")),
        )
    }

    /// What was being done.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that it is about.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.chain.fmt(f)
    }
}

/// What `main` prints when it returns the error, so it reads as a message.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.chain)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.chain.source()
    }
}
