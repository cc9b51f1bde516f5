//! Why a value cannot be computed.

use std::fmt;
use std::sync::Arc;

use stepwright_geometry::GeometryError;
use stepwright_model::AttributeError;

use crate::shape::ShapeError;

/// Why a value cannot be computed, naming the instance at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Reason(Arc<str>);

impl Reason {
    /// A reason in the caller's words.
    pub fn new(text: impl fmt::Display) -> Self {
        Self(text.to_string().into())
    }
}

impl From<AttributeError> for Reason {
    fn from(error: AttributeError) -> Self {
        Self::new(error)
    }
}

impl From<GeometryError> for Reason {
    fn from(error: GeometryError) -> Self {
        Self::new(error)
    }
}

impl From<ShapeError> for Reason {
    fn from(error: ShapeError) -> Self {
        Self::new(error)
    }
}

/// A [`Reason`] from a format string.
#[doc(hidden)]
#[macro_export]
macro_rules! reason {
    ($($argument:tt)*) => {
        $crate::Reason::new(format_args!($($argument)*))
    };
}
