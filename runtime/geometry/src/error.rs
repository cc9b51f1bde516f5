/// Why a value could not be computed.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GeometryError {
    /// The data does not define a curve or a surface.
    #[error("{0}")]
    Invalid(String),
    /// An edge cannot be measured.
    #[error("edge #{tag} {reason}")]
    Edge {
        /// The edge's tag.
        tag: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// A face cannot be measured or meshed.
    #[error("face #{tag} {reason}")]
    Face {
        /// The face's tag.
        tag: u64,
        /// What is wrong with it.
        reason: String,
    },
    /// A shell encloses no volume.
    #[error("shell #{tag} {reason}")]
    Shell {
        /// The shell's tag.
        tag: u64,
        /// What is wrong with it.
        reason: String,
    },
}

impl GeometryError {
    /// The tag of the item at fault.
    pub fn tag(&self) -> Option<u64> {
        match self {
            Self::Invalid(_) => None,
            Self::Edge { tag, .. } | Self::Face { tag, .. } | Self::Shell { tag, .. } => Some(*tag),
        }
    }
}
