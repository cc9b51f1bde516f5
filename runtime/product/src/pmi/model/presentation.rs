use serde::Serialize;

use super::Geometry;

/// A callout, or an annotation that is in none. [`graphics`](crate::pmi::graphics) gives its lines
/// and triangles.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Annotation {
    /// The `draughting_callout` or `annotation_occurrence`.
    pub instance: u64,
    /// Its name in the file.
    pub name: String,
    /// The type of PMI that it says it shows, such as `position` or `linear dimension`.
    #[serde(rename = "type")]
    pub kind: Option<String>,
    /// How it is drawn.
    pub forms: Vec<AnnotationForm>,
    /// Its text, where that is stored as characters.
    pub text: Vec<String>,
    /// The annotation occurrences that it is made of.
    pub occurrences: Vec<u64>,
    /// Its leader lines, where those are stored apart from the rest.
    pub leaders: Vec<u64>,
    /// The annotation plane that it lies in.
    pub plane: Option<u64>,
    /// The representation that holds it and gives it its unit.
    pub representation: Option<u64>,
    /// Whether the file makes it invisible.
    pub hidden: bool,
    /// The tolerances, dimensions, datums, targets, textures and notes that it shows.
    pub presents: Vec<u64>,
    /// The annotations that it is attached to or stacked with.
    pub related: Vec<u64>,
    /// The geometry to highlight with it.
    pub geometry: Vec<Geometry>,
}

/// A way to draw an [`Annotation`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AnnotationForm {
    /// Polylines and arcs.
    Polyline,
    /// Tessellated lines and triangles.
    Tessellated,
    /// Filled outlines.
    Filled,
    /// Characters in a font.
    Text,
    /// A named symbol.
    Symbol,
    /// Only a place, for the receiver to draw in.
    Placeholder,
}

/// A plane that annotations lie in.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AnnotationPlane {
    /// The `annotation_plane`.
    pub instance: u64,
    /// Its name in the file.
    pub name: String,
    /// A point of it, in millimetres.
    pub origin: [f64; 3],
    /// Its normal.
    pub normal: [f64; 3],
    /// The direction that text reads in.
    pub reading_direction: [f64; 3],
    /// The annotations in it.
    pub annotations: Vec<u64>,
}

/// A saved view.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct View {
    /// The `draughting_model`.
    pub instance: u64,
    /// The camera's name, or else the model's.
    pub name: String,
    /// Whether it is the view to open the file with.
    pub default: bool,
    /// Where it looks from. A model with several cameras gives a view for each.
    pub camera: Option<Camera>,
    /// The annotations that it shows.
    pub annotations: Vec<u64>,
}

/// The camera of a [`View`], in millimetres.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Camera {
    /// The `camera_model_d3`.
    pub instance: u64,
    /// The origin of the view reference system.
    pub position: [f64; 3],
    /// Its z axis, along which the camera looks.
    pub direction: [f64; 3],
    /// Its x axis.
    pub reference_direction: [f64; 3],
    /// Whether the projection is central, not parallel.
    pub perspective: bool,
    /// The distance to the view plane.
    pub distance: f64,
    /// The width and height of the view window.
    pub window: [f64; 2],
    /// The point and the normal of each section plane.
    pub clipping_planes: Vec<[[f64; 3]; 2]>,
}

/// What an [`Annotation`] draws, in millimetres in the part's coordinates.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Graphics {
    /// Open polylines.
    pub lines: Vec<Vec<[f64; 3]>>,
    /// Filled triangles.
    pub triangles: Vec<[[f64; 3]; 3]>,
    /// Text that is stored as characters.
    pub texts: Vec<PlacedText>,
}

/// A line of text in space.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlacedText {
    /// The characters.
    pub text: String,
    /// Where it starts.
    pub position: [f64; 3],
    /// The normal of its plane.
    pub normal: [f64; 3],
    /// The direction that it reads in.
    pub reading_direction: [f64; 3],
}

/// What an [`Annotation`] says that it shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[doc(hidden)]
pub enum Subject {
    Tolerance,
    Dimension,
    Datum,
    Other,
}

impl Annotation {
    /// Whether it only reserves a place and draws nothing.
    pub fn is_placeholder(&self) -> bool {
        self.forms == [AnnotationForm::Placeholder]
    }

    #[doc(hidden)]
    pub fn subject(&self) -> Subject {
        let kind = self.kind.as_deref().unwrap_or_default();
        let is_type = |it: &super::ToleranceType| crate::is_named(kind, it.as_str());
        match kind {
            "datum" | "datum target" => Subject::Datum,
            "circularity" | "general tolerance" | "profile of line" | "profile of surface" => {
                Subject::Tolerance
            }
            _ if super::ToleranceType::ALL.iter().any(is_type) => Subject::Tolerance,
            _ if kind.ends_with(" dimension") => Subject::Dimension,
            _ => Subject::Other,
        }
    }
}
