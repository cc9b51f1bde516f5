//! The PMI of a file as plain data. Instances are the file's own `#` numbers.

mod datum;
mod dimension;
mod feature;
mod hole;
mod presentation;
mod quantity;
mod tolerance;

pub use datum::{Datum, DatumTarget, TargetShape};
pub use dimension::{AngleSelection, Deviations, Dimension, DimensionClass, Fit};
pub use feature::{Feature, FeatureKind, Geometry, GeometryKind};
pub use hole::{Hole, HoleSize, Thread};
#[doc(hidden)]
pub use presentation::Subject;
pub use presentation::{
    Annotation, AnnotationForm, AnnotationPlane, Camera, Graphics, PlacedText, View,
};
pub use quantity::{Quantity, QuantityKind};
pub use tolerance::{
    Compartment, DatumReference, Modifier, PerUnit, Tolerance, ToleranceType, Zone, ZoneIndicator,
};

use serde::Serialize;

/// All the product and manufacturing information of a file. Each list is in order of instance.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pmi {
    /// The standards that the PMI follows, such as `ASME Y14.5M-1994`.
    pub standards: Vec<Standard>,
    /// Geometric tolerances, one for each row of a feature control frame.
    pub tolerances: Vec<Tolerance>,
    /// Sizes and locations.
    pub dimensions: Vec<Dimension>,
    /// Datums.
    pub datums: Vec<Datum>,
    /// Datum targets.
    pub datum_targets: Vec<DatumTarget>,
    /// Hole definitions.
    pub holes: Vec<Hole>,
    /// Screw threads.
    pub threads: Vec<Thread>,
    /// Surface texture requirements.
    pub surface_textures: Vec<SurfaceTexture>,
    /// Notes that are stored as text, not only drawn.
    pub notes: Vec<Note>,
    /// What is drawn.
    pub annotations: Vec<Annotation>,
    /// The planes that annotations lie in.
    pub annotation_planes: Vec<AnnotationPlane>,
    /// Saved views.
    pub views: Vec<View>,
    /// PMI that could not be read, in whole or in part.
    pub not_understood: Vec<NotUnderstood>,
    /// What the reader had to forgive.
    #[serde(skip)]
    #[doc(hidden)]
    pub departures: Vec<Departure>,
}

/// Something against the practice that the reader could make sense of all the same.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Departure {
    pub kind: DepartureKind,
    pub instance: u64,
    pub message: String,
}

#[doc(hidden)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum DepartureKind {
    Composite,
    CompositeName,
    FormatDigits,
    ImposedName,
    MovableName,
    NoteName,
    PrincipleName,
    ValueName,
}

impl Pmi {
    /// Whether the file has no PMI at all. Views and standards alone are not PMI.
    pub fn is_empty(&self) -> bool {
        !self.has_semantics() && self.annotations.is_empty() && self.not_understood.is_empty()
    }

    /// Whether any PMI is stored as data, not only drawn.
    pub fn has_semantics(&self) -> bool {
        !(self.tolerances.is_empty()
            && self.dimensions.is_empty()
            && self.datums.is_empty()
            && self.datum_targets.is_empty()
            && self.holes.is_empty()
            && self.threads.is_empty()
            && self.surface_textures.is_empty()
            && self.notes.is_empty())
    }

    /// The tolerance with this `#` number.
    pub fn tolerance(&self, instance: u64) -> Option<&Tolerance> {
        find(&self.tolerances, instance, |item| item.instance)
    }

    /// The dimension with this `#` number.
    pub fn dimension(&self, instance: u64) -> Option<&Dimension> {
        find(&self.dimensions, instance, |item| item.instance)
    }

    /// The datum with this `#` number.
    pub fn datum(&self, instance: u64) -> Option<&Datum> {
        find(&self.datums, instance, |item| item.instance)
    }

    /// The datum target with this `#` number.
    pub fn datum_target(&self, instance: u64) -> Option<&DatumTarget> {
        find(&self.datum_targets, instance, |item| item.instance)
    }

    /// The annotation with this `#` number.
    pub fn annotation(&self, instance: u64) -> Option<&Annotation> {
        find(&self.annotations, instance, |item| item.instance)
    }
}

#[doc(hidden)]
pub fn find<T>(items: &[T], instance: u64, key: impl FnMut(&T) -> u64) -> Option<&T> {
    let position = items.binary_search_by_key(&instance, key).ok()?;
    Some(&items[position])
}

/// A dimensioning or modelling standard that the file names.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Standard {
    /// The `applied_document_reference`.
    pub instance: u64,
    /// The standard's designation.
    pub name: String,
    /// The role that the file gives it, if any.
    pub role: Option<String>,
}

/// A surface texture requirement.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurfaceTexture {
    /// The `property_definition`.
    pub instance: u64,
    /// The requirement as an engineer reads it, such as `Ra 1.6 µm`.
    pub text: String,
    /// The characteristic that is measured, such as `Ra`.
    pub method: Option<String>,
    /// Its numeric parameters, with the names that the file gives them.
    pub values: Vec<(String, Quantity)>,
    /// Its other parameters, such as the material removal condition.
    pub attributes: Vec<(String, String)>,
    /// What it applies to.
    pub feature: Feature,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}

/// A note or label whose text is stored as data.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Note {
    /// The `property_definition`.
    pub instance: u64,
    /// The text, with a line break between its pieces.
    pub text: String,
    /// What it applies to.
    pub feature: Feature,
    /// The annotations that show it.
    pub annotations: Vec<u64>,
}

/// An instance that belongs to the PMI and that could not be read, in whole or in part.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct NotUnderstood {
    /// The instance.
    pub instance: u64,
    /// Its entity name, in lower case; the parts of a complex instance are joined by `+`.
    pub entity: String,
    /// What could not be read.
    pub reason: String,
}
