use serde::Serialize;

use super::{Deviations, Feature, Fit, Geometry, Quantity};

/// A hole definition of AP242, with the holes that are made to it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hole {
    /// The definition.
    pub instance: u64,
    /// `basic`, `counterbore`, `spotface`, `counterdrill` or `countersink`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Its callout, in the file's unit, such as `2X ⌀6.6 THRU ⌴ ⌀11 ↧6.5`.
    pub text: String,
    /// Whether the drill goes through the part.
    pub through: bool,
    /// Its sizes in the order of the callout.
    pub sizes: Vec<HoleSize>,
    /// The shape of its bottom, such as `flat` or `conical`.
    pub bottom: Option<String>,
    /// Each hole that is made to it.
    pub occurrences: Vec<Feature>,
    /// The faces of the definition and of all those holes.
    pub geometry: Vec<Geometry>,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}

impl Hole {
    /// Its first size with this name.
    pub fn size(&self, name: &str) -> Option<&HoleSize> {
        self.sizes.iter().find(|size| size.name == name)
    }
}

/// One size of a [`Hole`], with its tolerance.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct HoleSize {
    /// `diameter`, `depth`, `counterbore diameter`, `counterbore depth`, `countersink diameter`,
    /// `countersink angle` or `tip angle`. The cone of a counterdrill counts as a countersink.
    pub name: &'static str,
    /// The nominal value.
    pub value: Quantity,
    /// A plus/minus tolerance.
    pub deviations: Option<Deviations>,
    /// A tolerance class.
    pub fit: Option<Fit>,
}

/// A screw thread.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Thread {
    /// The `thread`.
    pub instance: u64,
    /// Its callout, in the file's unit, such as `M10×1.5 6H`.
    pub text: String,
    /// Its largest diameter.
    pub major_diameter: Option<Quantity>,
    /// Its smallest diameter.
    pub minor_diameter: Option<Quantity>,
    /// How many turns it has in one unit of its diameter.
    pub number_of_threads: Option<f64>,
    /// Its series, such as `M` or `UNC`.
    pub form: Option<String>,
    /// Its class of fit, such as `6H`.
    pub fit_class: Option<String>,
    /// `left` or `right`.
    pub hand: Option<String>,
    /// `internal` or `external`.
    pub side: Option<String>,
    /// The faces that it is cut in.
    pub geometry: Vec<Geometry>,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}
