//! Ready-made terms for the usual purposes of a check.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use stepwright_checks::{Band, Thresholds};
use stepwright_model::{Finding, Impact, Severity};

use crate::{Error, ErrorKind, notes};

/// A file without any shape breaks no rule, so it is only warned of. But whoever asks whether they
/// can use it expects a shape.
pub(crate) const NO_SHAPE: &str = "shape.no_shape";

/// What a file is checked for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Profile {
    /// Every breach of the standard is an error
    #[default]
    Strict,
    /// Only what may change the shape, size, assembly or tolerances is an error
    Exchange,
    /// As exchange, and each part needs validation properties that hold to 0.5% and 0.02 mm
    Archive,
}

impl Profile {
    /// The name used in reports and after `--profile`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Strict => "strict",
            Self::Exchange => "exchange",
            Self::Archive => "archive",
        }
    }

    /// Whether something of this impact can keep a file from passing.
    pub fn minds(self, impact: Impact) -> bool {
        self == Self::Strict || impact == Impact::Model
    }

    /// The severity of a finding, before the user's own levels.
    pub(crate) fn severity(self, finding: &Finding) -> Severity {
        if self != Self::Strict && finding.code == NO_SHAPE {
            Severity::Error
        } else if self.minds(finding.impact) || finding.code == notes::MISSING_PROPERTIES.code {
            finding.severity
        } else {
            finding.severity.min(Severity::Warning)
        }
    }

    /// Puts its own bands in place of those that the user has left at their defaults.
    pub(crate) fn tighten(self, thresholds: &mut Thresholds) {
        if self != Self::Archive {
            return;
        }
        // The values for production data in version 4.6 of the practice. They have no yellow.
        let default = Thresholds::default();
        for (band, default, limit) in [
            (&mut thresholds.size, default.size, 0.005),
            (&mut thresholds.position, default.position, 0.001),
            (&mut thresholds.distance, default.distance, 0.02),
        ] {
            if *band == default {
                *band = Band::new(limit, limit);
            }
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mut all = [Self::Strict, Self::Exchange, Self::Archive].into_iter();
        all.find(|profile| profile.name() == name).ok_or_else(|| {
            let why = anyhow::anyhow!("`{name}` is no profile: use strict, exchange or archive");
            Error::new(ErrorKind::Settings, None, why)
        })
    }
}
