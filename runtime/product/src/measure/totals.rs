//! The sums of each class of geometry, which add up and move with their shape.

use std::array;

use glam::{DAffine3, DVec3};
use stepwright_common::{SolidModel, TessellatedItem};
use stepwright_geometry::defects::Harm;
use stepwright_geometry::{Bounds, Inertia, Measure};
use stepwright_model::Instance;

use crate::shape::Shape;
use crate::{Reason, defects};

/// What is summed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Class {
    /// The volume of solids.
    Volume,
    /// The area of solids, with their voids.
    Area,
    /// The area of solids, without their voids.
    WettedArea,
    /// The area of faces that belong to no solid.
    Surfaces,
    /// The length of curves that bound no face.
    Curves,
    /// Points that are not part of a curve.
    Points,
    /// The volume of tessellated solids.
    MeshVolume,
    /// The area of tessellated solids.
    MeshArea,
    /// The area of all triangles.
    Facets,
    /// The length of all tessellated lines.
    Segments,
    /// The points of tessellated point sets.
    MeshPoints,
}

impl Class {
    const ALL: [Self; 11] = [
        Self::Volume,
        Self::Area,
        Self::WettedArea,
        Self::Surfaces,
        Self::Curves,
        Self::Points,
        Self::MeshVolume,
        Self::MeshArea,
        Self::Facets,
        Self::Segments,
        Self::MeshPoints,
    ];

    /// The power of length in which it is measured.
    pub fn dimension(self) -> i32 {
        match self {
            Self::Volume | Self::MeshVolume => 3,
            Self::Area | Self::WettedArea | Self::Surfaces | Self::MeshArea | Self::Facets => 2,
            Self::Curves | Self::Segments => 1,
            Self::Points | Self::MeshPoints => 0,
        }
    }

    /// Whether an item that cannot be read may have added to it.
    fn may_come_from(self, item: Instance<'_>) -> bool {
        match self {
            Self::Volume | Self::Area | Self::WettedArea => {
                item.is::<SolidModel>() || defects::is_unknown(item)
            }
            Self::Surfaces | Self::Curves | Self::Points => {
                !item.is::<SolidModel>() && !item.is::<TessellatedItem>()
            }
            _ => item.is::<TessellatedItem>(),
        }
    }
}

/// A number of things with their size and first moment.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sum {
    /// How many solids, faces, curves, points, facets or segments.
    pub count: u64,
    /// Their volume, area, length or number.
    pub measure: Measure,
}

impl Sum {
    fn plus(self, other: Self) -> Self {
        Self {
            count: self.count.saturating_add(other.count),
            measure: self.measure + other.measure,
        }
    }

    fn of<E: Into<Reason>>(
        measures: impl Iterator<Item = Result<Measure, E>>,
    ) -> Result<Self, Reason> {
        let mut ones = measures.map(|measure| measure.map(|measure| Self { count: 1, measure }));
        ones.try_fold(Self::default(), |sum, one| {
            Ok(sum.plus(one.map_err(Into::into)?))
        })
    }

    fn of_points(points: impl Iterator<Item = DVec3>) -> Result<Self, Reason> {
        Self::of(points.map(|point| Ok::<_, Reason>(Measure::new(1.0, point))))
    }
}

/// The sums of some geometry. A class with a member that cannot be measured has none.
#[derive(Debug, Clone)]
pub struct Totals {
    sums: [Result<Sum, Reason>; Class::ALL.len()],
    /// A box around all of it.
    pub bounds: Result<Bounds, Reason>,
    /// The box is the smallest one: it holds no turned box of a component.
    pub is_tight: bool,
    /// An error that leaves the figures plain: of an exact solid, and of a tessellated one.
    doubts: [Option<Reason>; 2],
    /// Of the exact solids and of the tessellated ones, if it was asked for.
    pub(super) inertias: [Option<Inertia>; 2],
    /// The box around the edges, if these are the sums of one solid item.
    pub(super) edge_bounds: Option<Bounds>,
}

impl Default for Totals {
    fn default() -> Self {
        Self {
            sums: array::from_fn(|_| Ok(Sum::default())),
            bounds: Ok(Bounds::EMPTY),
            is_tight: true,
            doubts: [None, None],
            inertias: [Some(Inertia::default()); 2],
            edge_bounds: None,
        }
    }
}

impl Totals {
    pub(super) fn unknown(reason: &Reason) -> Self {
        Self {
            sums: array::from_fn(|_| Err(reason.clone())),
            bounds: Err(reason.clone()),
            ..Self::default()
        }
    }

    pub(super) fn of_item(item: Instance<'_>, shape: Result<Shape, Reason>) -> Self {
        match shape {
            Ok(shape) => match defects::unsupported(item, &shape) {
                Some(reason) => Self::unknown(&reason),
                None => Self {
                    sums: Class::ALL.map(|class| sum(&shape, class)),
                    bounds: shape.bounds(&DAffine3::IDENTITY).map_err(Into::into),
                    edge_bounds: item
                        .is::<SolidModel>()
                        .then(|| shape.edge_bounds(&DAffine3::IDENTITY)),
                    ..Self::default()
                },
            },
            Err(reason) => {
                let mut totals = Self::unknown(&reason);
                for class in Class::ALL
                    .into_iter()
                    .filter(|class| !class.may_come_from(item))
                {
                    totals.sums[class as usize] = Ok(Sum::default());
                }
                totals
            }
        }
    }

    /// Records an error in the one item that these are the sums of.
    pub(super) fn mark(&mut self, harm: Harm, reason: &Reason) {
        self.doubts = [Class::Volume, Class::MeshVolume]
            .map(|class| (!self.lacks(class)).then(|| reason.clone()));
        for class in Class::ALL {
            // Triangles and points are what they are, however they join.
            let is_spared = matches!(
                class,
                Class::Points | Class::Facets | Class::Segments | Class::MeshPoints
            );
            if harm == Harm::Ambiguous && !is_spared && !self.lacks(class) {
                self.sums[class as usize] = Err(reason.clone());
            }
        }
    }

    /// The error of one of the solids, which may have figures all the same.
    pub fn doubt(&self) -> Option<&Reason> {
        self.doubts[0].as_ref()
    }

    /// The sum of one class.
    pub fn get(&self, class: Class) -> Result<Sum, Reason> {
        let sum = self.sums[class as usize].clone()?;
        if sum.measure.size.is_finite() && sum.measure.moment.is_finite() {
            Ok(sum)
        } else {
            Err(Reason::new(
                "the geometry is too large for its size to be a number",
            ))
        }
    }

    /// Whether a class is known to have no member.
    pub fn lacks(&self, class: Class) -> bool {
        matches!(&self.sums[class as usize], Ok(sum) if sum.count == 0)
    }

    /// Whether there is known to be no geometry at all.
    pub fn is_empty(&self) -> bool {
        Class::ALL.into_iter().all(|class| self.lacks(class))
    }

    /// The diagonal of the box; 0 if it is unknown.
    pub fn size(&self) -> f64 {
        let bounds = self
            .bounds
            .as_ref()
            .ok()
            .filter(|bounds| !bounds.is_empty());
        bounds.map_or(0.0, |bounds| bounds.diagonal())
    }

    pub(super) fn add(&mut self, other: &Self) {
        for (sum, other) in self.sums.iter_mut().zip(&other.sums) {
            if let Ok(own) = *sum {
                *sum = other.clone().map(|other| own.plus(other));
            }
        }
        if let Ok(own) = self.bounds {
            self.bounds = other.bounds.clone().map(|other| own.union(other));
        }
        self.is_tight &= other.is_tight;
        self.edge_bounds = None;
        for (inertia, other) in self.inertias.iter_mut().zip(other.inertias) {
            *inertia = inertia.zip(other).map(|(own, other)| own + other);
        }
        for (doubt, other) in self.doubts.iter_mut().zip(&other.doubts) {
            *doubt = doubt.take().or_else(|| other.clone());
        }
    }

    /// The sums after a move. Only what has members needs the move to be known.
    pub fn placed(&self, placement: &Result<DAffine3, Reason>) -> Self {
        let sums = Class::ALL.map(|class| {
            let mut sum = self.sums[class as usize].clone()?;
            if sum.count > 0 {
                sum.measure = sum.measure.placed(&placement.clone()?, class.dimension());
            }
            Ok(sum)
        });
        let bounds = self.bounds.clone().and_then(|bounds| {
            Ok(if bounds.is_empty() {
                bounds
            } else {
                placed_box(bounds, &placement.clone()?)
            })
        });
        let is_tight =
            self.is_empty() || (self.is_tight && placement.as_ref().is_ok_and(keeps_axes));
        Self {
            sums,
            bounds,
            is_tight,
            doubts: self.doubts.clone(),
            edge_bounds: None,
            // Where there is a solid and no placement, the sums are missing already.
            inertias: self
                .inertias
                .map(|it| it.map(|it| placement.as_ref().map_or(it, |by| it.placed(by)))),
        }
    }

    /// Whether the only solids are tessellated. Beside exact ones they are a second rendering.
    pub(super) fn has_only_mesh_solids(&self) -> bool {
        self.lacks(Class::Volume) && !self.lacks(Class::MeshVolume)
    }

    pub(super) fn take_meshes_as_solids(&mut self) {
        self.doubts[0] = self.doubts[1].clone();
        self.inertias[0] = self.inertias[1];
        for (exact, mesh) in [
            (Class::Volume, Class::MeshVolume),
            (Class::Area, Class::MeshArea),
            (Class::WettedArea, Class::MeshArea),
        ] {
            self.sums[exact as usize] = self.sums[mesh as usize].clone();
        }
    }
}

fn sum(shape: &Shape, class: Class) -> Result<Sum, Reason> {
    let solids = shape.solids.iter().map(|solid| solid.properties());
    let meshes = shape.tessellations.iter();
    let closed = meshes.clone().filter(|mesh| mesh.closed);
    let counted = |count: usize, measure| Sum {
        count: count as u64,
        measure,
    };
    let total = |sums: &mut dyn Iterator<Item = Sum>| Ok(sums.fold(Sum::default(), Sum::plus));
    match class {
        Class::Volume => Sum::of(solids.map(|solid| solid.map(|solid| solid.volume))),
        Class::Area => Sum::of(solids.map(|solid| solid.map(|solid| solid.area))),
        Class::WettedArea => Sum::of(
            solids.map(|solid| solid.map(|solid| Measure::new(solid.wetted_area, DVec3::ZERO))),
        ),
        Class::Surfaces => Sum::of(shape.faces.iter().map(|face| face.area())),
        Class::Curves => Sum::of(shape.curves.iter().map(|curve| curve.length())),
        Class::Points => Sum::of_points(shape.points.iter().map(|vertex| vertex.point)),
        Class::MeshVolume => total(&mut closed.map(|mesh| counted(1, mesh.volume()))),
        Class::MeshArea => total(&mut closed.map(|mesh| counted(1, mesh.area()))),
        Class::Facets => total(&mut meshes.map(|mesh| counted(mesh.facet_count(), mesh.area()))),
        Class::Segments => {
            total(&mut meshes.map(|mesh| counted(mesh.segment_count(), mesh.length())))
        }
        Class::MeshPoints => Sum::of_points(meshes.flat_map(|mesh| mesh.points.iter().copied())),
    }
}

/// Whether a move takes each axis to an axis, and so a box to a box.
pub(super) fn keeps_axes(placement: &DAffine3) -> bool {
    let matrix = placement.matrix3;
    [matrix.x_axis, matrix.y_axis, matrix.z_axis]
        .into_iter()
        .all(|axis| axis.abs().element_sum() <= axis.abs().max_element() * (1.0 + 1e-12))
}

/// The box around a moved box.
pub(super) fn placed_box(bounds: Bounds, placement: &DAffine3) -> Bounds {
    let mut placed = Bounds::EMPTY;
    if !bounds.is_empty() {
        let centre = placement.transform_point3((bounds.min + bounds.max) / 2.0);
        let reach = placement.matrix3.abs() * ((bounds.max - bounds.min) / 2.0);
        placed.add(centre - reach);
        placed.add(centre + reach);
    }
    placed
}
