//! The stages of a check. Each module runs one, and adds what it finds to a report.

pub(crate) mod pmi;
pub(crate) mod properties;
pub(crate) mod schema;
pub(crate) mod shape;
pub(crate) mod supplemental;
pub(crate) mod syntax;

use serde::{Deserialize, Serialize};
use stepwright_model::Check;

/// A part of the check that `--only` can name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize, Serialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stage {
    /// The Part 21 grammar
    Syntax,
    /// Entities, attributes, references and every EXPRESS rule
    Schema,
    /// Validation properties, recomputed from the geometry
    Properties,
    /// Dimensions, tolerances, datums and their presentation
    Pmi,
    /// Supplemental geometry
    Supplemental,
    /// Solids, faces and meshes, and the product structure that places them
    Shape,
}

impl Stage {
    /// Every stage, in the order of reports.
    pub const ALL: &[Self] = &[
        Self::Syntax,
        Self::Schema,
        Self::Shape,
        Self::Properties,
        Self::Pmi,
        Self::Supplemental,
    ];

    /// The stage that makes the findings of a check.
    pub fn of(check: Check) -> Self {
        match check {
            Check::Syntax => Self::Syntax,
            Check::Properties => Self::Properties,
            Check::Pmi => Self::Pmi,
            Check::Shape => Self::Shape,
            Check::Supplemental => Self::Supplemental,
            _ => Self::Schema,
        }
    }

    /// The name used in reports and after `--only`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Syntax => "syntax",
            Self::Schema => "schema",
            Self::Properties => "properties",
            Self::Pmi => "pmi",
            Self::Shape => "shape",
            Self::Supplemental => "supplemental",
        }
    }
}
