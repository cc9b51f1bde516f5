//! What a comparison is asked for, and what it finds.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Value;

/// The terms of a comparison. The default is `stepwright compare` with no flag.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Geometry and components that moved no further, in millimetres, are where they were.
    pub distance: f64,
    /// The share by which a volume, an area, a moment of inertia or a density may change.
    pub size: f64,
    /// The share by which a number in PMI or in an attribute may change.
    pub value: f64,
    /// What to compare.
    pub kinds: Vec<DifferenceKind>,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            distance: 0.001,
            size: 1e-4,
            value: 1e-6,
            kinds: DifferenceKind::ALL.to_vec(),
        }
    }
}

impl CompareOptions {
    /// Says what is wrong with thresholds that a user gave.
    pub fn validate(&self) -> Result<(), String> {
        let thresholds = [
            ("distance", self.distance),
            ("size", self.size),
            ("value", self.value),
        ];
        match thresholds
            .iter()
            .find(|(_, it)| !(it.is_finite() && *it >= 0.0))
        {
            Some((name, it)) => Err(format!(
                "the `{name}` threshold must be zero or more, not {it}"
            )),
            None => Ok(()),
        }
    }

    /// The distance that counts, which is never less than rounding leaves.
    pub(super) fn tolerance(&self) -> f64 {
        self.distance.max(1e-8)
    }

    pub(super) fn wants(&self, kind: DifferenceKind) -> bool {
        self.kinds.contains(&kind)
    }
}

/// What changed between two files.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they are the same. `None` if no difference was found, but not all was compared.
    pub same: Option<bool>,
    /// Each difference, part by part.
    pub differences: Vec<Difference>,
    /// What could not be compared.
    pub uncompared: Vec<Uncompared>,
    /// How many parts and assemblies were found in both files.
    pub paired_parts: usize,
    /// The greatest distance of any difference, in millimetres.
    pub greatest_distance: Option<f64>,
}

/// One difference.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Difference {
    /// What it bears on.
    pub kind: DifferenceKind,
    /// What differs: `part`, `component`, `quantity`, `face`, `volume`, `density` and so on.
    pub subject: String,
    /// What became of that.
    pub change: Change,
    /// The name of the part, as the new file has it if it is there. For a component, its assembly.
    pub part: String,
    /// The difference in a sentence.
    pub message: String,
    /// Where it is in the old file, if it is there.
    pub old: Option<Location>,
    /// Where it is in the new file, if it is there.
    pub new: Option<Location>,
    /// How far it moved, or how far it is from the other shape, in millimetres.
    pub distance: Option<f64>,
}

/// One side of a [`Difference`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Location {
    /// The `#` number of the part's definition.
    pub part: u64,
    /// The referenced file that `instance` and `faces` are in, if not the file itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The `#` number of the component, of the item of PMI or of the attribute.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<u64>,
    /// The `#` numbers of the faces, curves or points that it is about.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub faces: Vec<u64>,
    /// Their centre in the part's coordinates, or a component's in its assembly's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub centre: Option<[f64; 3]>,
    /// The value that it has here.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
}

/// What a [`Difference`] bears on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum DifferenceKind {
    /// Which parts there are, how many of each, and where they stand.
    Assembly,
    /// A part's name or number.
    Name,
    /// A part's geometry.
    Shape,
    /// A dimension.
    Dimension,
    /// A geometric tolerance.
    Tolerance,
    /// A datum or a datum target.
    Datum,
    /// A note, a surface texture, or PMI that is only drawn.
    Annotation,
    /// A material or a density.
    Material,
    /// A user defined attribute.
    Attribute,
}

impl DifferenceKind {
    /// Every kind, in the order of reports.
    pub const ALL: &[Self] = &[
        Self::Assembly,
        Self::Name,
        Self::Shape,
        Self::Dimension,
        Self::Tolerance,
        Self::Datum,
        Self::Annotation,
        Self::Material,
        Self::Attribute,
    ];

    /// The name used in reports and after `--only`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Assembly => "assembly",
            Self::Name => "name",
            Self::Shape => "shape",
            Self::Dimension => "dimension",
            Self::Tolerance => "tolerance",
            Self::Datum => "datum",
            Self::Annotation => "annotation",
            Self::Material => "material",
            Self::Attribute => "attribute",
        }
    }
}

impl std::str::FromStr for DifferenceKind {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|kind| kind.as_str() == name);
        found.copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|kind| kind.as_str()).collect();
            format!("`{name}` is none of {}", names.join(", "))
        })
    }
}

/// What became of the subject of a [`Difference`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Change {
    /// It is only in the new file.
    Added,
    /// It is only in the old file.
    Removed,
    /// It is in another place.
    Moved,
    /// It has another value or size.
    Changed,
    /// It has another name.
    Renamed,
    /// A face is on the same surface as before, with another boundary.
    Trimmed,
}

impl Change {
    /// The name used in reports.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Moved => "moved",
            Self::Changed => "changed",
            Self::Renamed => "renamed",
            Self::Trimmed => "trimmed",
        }
    }
}

/// Something that could not be compared.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncompared {
    /// The name of the part, unless it concerns the whole file.
    pub part: Option<String>,
    /// What it is, and why.
    pub reason: String,
}

impl Comparison {
    /// `SAME`, `DIFFERENT` or `INCOMPLETE`.
    pub fn word(&self) -> &'static str {
        match self.same {
            Some(true) => "SAME",
            Some(false) => "DIFFERENT",
            None => "INCOMPLETE",
        }
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}': {}", self.part, self.message)
    }
}

impl fmt::Display for Uncompared {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.part {
            Some(part) => write!(f, "'{part}': {}", self.reason),
            None => f.write_str(&self.reason),
        }
    }
}
