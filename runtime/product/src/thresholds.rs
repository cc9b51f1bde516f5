//! The user's limits for comparisons. They travel in the [`Options`](crate::Options) of a file,
//! and `stepwright-checks` applies them.

use serde::{Deserialize, Serialize};

/// How well a declared value agrees with the recomputed one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Grade {
    /// They agree.
    Green,
    /// They differ, but the model may still be usable.
    Yellow,
    /// The exchange failed.
    Red,
    /// The value could not be recomputed.
    Unchecked,
}

impl Grade {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Green => "green",
            Self::Yellow => "yellow",
            Self::Red => "red",
            Self::Unchecked => "unchecked",
        }
    }
}

/// The deviations at which a grade turns yellow and red.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Band {
    /// Smaller deviations are green.
    pub yellow: f64,
    /// Larger deviations are red.
    pub red: f64,
}

impl Band {
    /// A band from its two ends.
    pub const fn new(yellow: f64, red: f64) -> Self {
        Self { yellow, red }
    }

    /// Grades a deviation. One that is not a number is red.
    pub fn grade(self, deviation: f64) -> Grade {
        if deviation < self.yellow || deviation == 0.0 {
            Grade::Green
        } else if deviation <= self.red {
            Grade::Yellow
        } else {
            Grade::Red
        }
    }
}

/// The bands for each kind of comparison. The defaults are the practice's.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Thresholds {
    /// Volumes, areas and lengths, as a fraction of the declared value.
    pub size: Band,
    /// Positions, as a fraction of the model's size.
    pub position: Band,
    /// Positions in a small model, in millimetres.
    pub distance: Band,
    /// Sampling points, in millimetres. The practice leaves this band to its users.
    pub cloud: Band,
    /// A model whose box has a shorter diagonal, in millimetres, is small.
    pub small_model: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            size: Band::new(0.01, 0.1),
            position: Band::new(0.001, 0.01),
            distance: Band::new(1.0, 5.0),
            cloud: Band::new(0.01, 0.1),
            small_model: 20.0,
        }
    }
}

impl Thresholds {
    /// Says what is wrong with thresholds that a user gave.
    pub fn validate(&self) -> Result<(), String> {
        let bands = [
            ("size", self.size),
            ("position", self.position),
            ("distance", self.distance),
            ("cloud", self.cloud),
        ];
        for (name, Band { yellow, red }) in bands {
            if !(0.0..=red).contains(&yellow) {
                return Err(format!(
                    "the `{name}` thresholds need 0 <= yellow <= red, not {yellow} and {red}"
                ));
            }
        }
        if (0.0..).contains(&self.small_model) {
            Ok(())
        } else {
            Err("the `small-model` size must be zero or more".into())
        }
    }
}
