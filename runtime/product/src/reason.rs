//! Why a value cannot be computed.

use std::fmt;
use std::sync::Arc;

use stepwright_geometry::GeometryError;
use stepwright_model::AttributeError;

use crate::shape::ShapeError;

/// Why a value cannot be computed, naming the instance at fault.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{text}")]
pub struct Reason {
    text: Arc<str>,
    is_defect: bool,
}

impl Reason {
    /// A reason in the caller's words.
    pub fn new(text: impl fmt::Display) -> Self {
        Self {
            text: text.to_string().into(),
            is_defect: false,
        }
    }

    pub(crate) fn defect(text: impl fmt::Display) -> Self {
        Self {
            is_defect: true,
            ..Self::new(text)
        }
    }

    /// Whether a shape is broken, and not just missing or of a kind that is not supported.
    #[doc(hidden)]
    pub fn is_defect(&self) -> bool {
        self.is_defect
    }
}

impl From<AttributeError> for Reason {
    fn from(error: AttributeError) -> Self {
        Self::new(error)
    }
}

impl From<GeometryError> for Reason {
    fn from(error: GeometryError) -> Self {
        Self::defect(error)
    }
}

impl From<ShapeError> for Reason {
    fn from(error: ShapeError) -> Self {
        Self {
            is_defect: !error.is_unsupported(),
            ..Self::new(error)
        }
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
