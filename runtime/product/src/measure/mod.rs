//! The volume, area and centroid of any file, for each part and in total.

mod areas;
mod faces;
mod hidden;
mod inertia;
mod measurer;
mod referenced;
mod survey;
mod totals;

use glam::DAffine3;
use serde::Serialize;
use stepwright_geometry::Bounds;
use stepwright_model::Finding;

#[doc(hidden)]
pub use crate::defects::inspect;
pub(crate) use areas::Areas;
#[doc(hidden)]
pub use areas::{FaceAreas, face_areas};
pub use faces::{EdgeRow, FaceRow, Topology, topology};
#[doc(hidden)]
pub use hidden::Hidden;
pub use inertia::MomentsOfInertia;
#[doc(hidden)]
pub use measurer::{BOX_LIMIT, Hull, Item, Measurer, shape};
pub(crate) use measurer::{ItemKey, key, read};
#[doc(hidden)]
pub use survey::{Examiner, Followed, Survey, survey};
#[doc(hidden)]
pub use totals::{Class, Sum, Totals};

use crate::{Context, PartId, Reason};

/// How many turned components are visited to make a box tight.
pub(crate) const TIGHT_BOX_LIMIT: u64 = 200;

/// The measures of a file, in millimetres.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// Everything, as placed in the root products.
    #[serde(flatten)]
    pub total: Figures,
    /// Each part and assembly, in its own coordinates.
    pub parts: Vec<PartFigures>,
    /// Cycles, missing files and other faults of the product structure.
    #[serde(skip)]
    pub findings: Vec<Finding>,
}

/// The measures of one part, or of one assembly with its components.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PartFigures {
    /// The `#` number of its product definition.
    pub instance: u64,
    /// The product's name.
    pub name: String,
    /// How often it stands in the whole product.
    pub quantity: u64,
    /// The number of its direct components.
    pub children: usize,
    /// The unit of length that its shape is written in.
    pub unit: Option<String>,
    /// The file that holds its shape, if another does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// Its measures.
    #[serde(flatten)]
    pub figures: Figures,
}

/// The measures of some geometry, by class.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// Solids. A tessellated one counts where its part has no exact one.
    pub solids: Amount,
    /// Faces that belong to no solid.
    #[serde(skip_serializing_if = "Amount::is_empty")]
    pub surfaces: Amount,
    /// Curves that bound no face.
    #[serde(skip_serializing_if = "Amount::is_empty")]
    pub curves: Amount,
    /// Points on their own.
    #[serde(skip_serializing_if = "Amount::is_empty")]
    pub points: Amount,
    /// The triangles of tessellated geometry.
    #[serde(skip_serializing_if = "Amount::is_empty")]
    pub facets: Amount,
    /// The straight pieces of tessellated curves.
    #[serde(skip_serializing_if = "Amount::is_empty")]
    pub segments: Amount,
    /// The box around all of it.
    pub bounding_box: Option<BoundingBox>,
}

/// The measures of one class of geometry. All are `None` if a member cannot be measured.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Amount {
    /// How many there are.
    pub count: Option<u64>,
    /// Their volume.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub volume: Option<f64>,
    /// Their area.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The area of solids without their voids.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wetted_area: Option<f64>,
    /// Their length.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
    /// Their centroid.
    pub centroid: Option<[f64; 3]>,
    /// The inertia of solids.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inertia: Option<MomentsOfInertia>,
    /// Why they cannot be measured. Beside figures, it is the error of a solid whose size is
    /// plain all the same, such as one that is inside out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}

/// A box along the axes.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct BoundingBox {
    /// The lowest corner.
    pub min: [f64; 3],
    /// The highest corner.
    pub max: [f64; 3],
    /// It is the smallest box. Otherwise it is drawn around the boxes of turned components.
    pub tight: bool,
}

impl Amount {
    /// Whether there is known to be nothing of this class.
    pub fn is_empty(&self) -> bool {
        self.count == Some(0)
    }

    fn of(totals: &Totals, class: Class) -> Self {
        let amount = || -> Result<Self, Reason> {
            let Sum { count, measure } = totals.get(class)?;
            let size = |dimension| (class.dimension() == dimension).then_some(measure.size);
            let mut amount = Self {
                count: Some(count),
                volume: size(3),
                area: size(2),
                length: size(1),
                centroid: measure.centroid().map(Into::into),
                ..Self::default()
            };
            if class == Class::Volume {
                amount.reason = totals.doubt().map(ToString::to_string);
                amount.inertia = totals.inertias[0]
                    .filter(|_| count > 0)
                    .and_then(MomentsOfInertia::of);
                amount.area = Some(totals.get(Class::Area)?.measure.size);
                amount.wetted_area = Some(totals.get(Class::WettedArea)?.measure.size);
            }
            Ok(amount)
        };
        amount().unwrap_or_else(|reason| Self {
            reason: Some(reason.to_string()),
            ..Self::default()
        })
    }
}

impl Figures {
    fn of(totals: &Totals, tight: Option<Bounds>) -> Self {
        let bounds = tight
            .or(totals.bounds.clone().ok())
            .filter(|bounds| !bounds.is_empty());
        Self {
            solids: Amount::of(totals, Class::Volume),
            surfaces: Amount::of(totals, Class::Surfaces),
            curves: Amount::of(totals, Class::Curves),
            points: Amount::of(totals, Class::Points),
            facets: Amount::of(totals, Class::Facets),
            segments: Amount::of(totals, Class::Segments),
            bounding_box: bounds.map(|bounds| BoundingBox {
                min: bounds.min.into(),
                max: bounds.max.into(),
                tight: totals.is_tight || tight.is_some(),
            }),
        }
    }

    /// Each class with its name.
    pub fn classes(&self) -> [(&'static str, &Amount); 6] {
        [
            ("solids", &self.solids),
            ("surfaces", &self.surfaces),
            ("curves", &self.curves),
            ("points", &self.points),
            ("facets", &self.facets),
            ("segments", &self.segments),
        ]
    }

    /// Whether every class could be measured, and no solid has an error.
    pub fn is_complete(&self) -> bool {
        self.classes()
            .iter()
            .all(|(_, amount)| amount.reason.is_none())
    }
}

/// Measures every part of a file, and the whole.
pub fn measure(cx: &Context<'_>) -> Measurement {
    let assembly = cx.assembly();
    let mut measurer = Measurer::new(cx);
    measurer.wants_inertia = true;
    let findings = survey(&mut measurer, &()).findings;
    measurer.prepare(assembly.ids());

    // A cycle that no root leads to must spoil the total all the same.
    let faulty = assembly
        .ids()
        .filter(|part| assembly.nodes[part.node()].fault.is_some());
    let tops: Vec<PartId> = assembly
        .roots()
        .iter()
        .copied()
        .chain(faulty.take(1))
        .collect();
    let total = measurer::sum(tops.iter().map(|&top| measurer.part(top)));
    let tight = tops.iter().try_fold(Bounds::EMPTY, |all, top| {
        let limit = TIGHT_BOX_LIMIT / tops.len() as u64;
        Some(
            all.union(
                measurer
                    .bounds(top.node(), DAffine3::IDENTITY, Hull::Tight, limit)
                    .ok()?,
            ),
        )
    });

    let mut parts = Vec::new();
    for (id, quantity) in assembly.ids().zip(assembly.quantities()) {
        let (part, totals) = (&assembly[id], measurer.part(id));
        let units = part
            .representations
            .first()
            .and_then(|&shape| cx.units(shape).ok());
        // Raw materials and documents are product definitions too.
        if units.is_some() || !part.children.is_empty() || !totals.is_empty() {
            parts.push(PartFigures {
                instance: part.instance().id(),
                name: part.name.clone(),
                quantity,
                children: part.children.len(),
                unit: units.map(|units| units.length.name),
                file: part.external.map(|external| external.name.into()),
                figures: Figures::of(&totals, tight.filter(|_| tops == [id])),
            });
        }
    }
    Measurement {
        total: Figures::of(&total, tight),
        parts,
        findings,
    }
}
