//! Why nothing was generated.

use std::path::PathBuf;
use std::{fmt, io};

/// Why nothing was generated. `Debug` prints the message too, for a build script's `main`.
#[non_exhaustive]
pub enum Error {
    /// The schema cannot be parsed or resolved. The text has each error with its place.
    Schema(String),
    /// A file cannot be read.
    #[non_exhaustive]
    Read {
        /// Which file.
        path: PathBuf,
        /// Why.
        source: io::Error,
    },
    /// An entity or type that was asked for is not in the schema.
    UnknownEntity {
        /// The name asked for.
        entity: String,
        /// The schema's name.
        schema: String,
    },
    /// `OUT_DIR` is not set and no other folder was given.
    NoOutDir,
    /// A file cannot be written.
    Write {
        /// Which file.
        path: PathBuf,
        /// Why.
        source: io::Error,
    },
    /// The name cannot be that of a crate.
    CrateName(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Schema(report) => f.write_str(report),
            Self::UnknownEntity { entity, schema } => {
                write!(f, "the schema {schema} has no entity `{entity}`")
            }
            Self::NoOutDir => {
                f.write_str("OUT_DIR is not set: outside a build script, call `out_dir`")
            }
            Self::Read { path, source } => write!(f, "cannot read {}: {source}", path.display()),
            Self::Write { path, source } => write!(f, "cannot write {}: {source}", path.display()),
            Self::CrateName(name) => write!(
                f,
                "`{name}` cannot name a crate: use a letter, then letters, digits, `-` and `_`"
            ),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match self {
            Self::Read { source, .. } | Self::Write { source, .. } => Some(source),
            _ => None,
        }
    }
}
