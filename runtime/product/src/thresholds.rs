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

/// The bands for each kind of comparison, and the sizes at which flaws of a shape count. The
/// defaults for validation properties are the practice's.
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
    /// Gaps between vertices, edges and faces, in millimetres. One over `yellow` is a warning, and
    /// one over `red` is an error.
    pub gap: Band,
    /// A gap is also an error if it is more than this fraction of the size of its solid.
    pub relative_gap: f64,
    /// An edge that is shorter, in millimetres, is a warning.
    pub tiny_edge: f64,
    /// A face that has less area, in square millimetres, is a warning.
    pub tiny_face: f64,
    /// A face that is narrower on average, in millimetres, is a warning.
    pub sliver: f64,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            size: Band::new(0.01, 0.1),
            position: Band::new(0.001, 0.01),
            distance: Band::new(1.0, 5.0),
            cloud: Band::new(0.01, 0.1),
            small_model: 20.0,
            gap: Band::new(0.01, 1.0),
            relative_gap: 0.002,
            tiny_edge: 0.005,
            tiny_face: 1e-4,
            sliver: 0.005,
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
            ("gap", self.gap),
        ];
        for (name, Band { yellow, red }) in bands {
            if !(0.0..=red).contains(&yellow) {
                return Err(format!(
                    "the `{name}` thresholds need 0 <= yellow <= red, not {yellow} and {red}"
                ));
            }
        }
        let sizes = [
            ("small-model", self.small_model),
            ("relative-gap", self.relative_gap),
            ("tiny-edge", self.tiny_edge),
            ("tiny-face", self.tiny_face),
            ("sliver", self.sliver),
        ];
        match sizes.iter().find(|(_, size)| !(0.0..).contains(size)) {
            Some((name, _)) => Err(format!("the `{name}` size must be zero or more")),
            None => Ok(()),
        }
    }
}
