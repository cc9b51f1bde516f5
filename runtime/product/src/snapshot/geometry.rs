//! A part's own geometry, as a list of elements with their sums.

use std::sync::Arc;

use glam::DAffine3;
use stepwright_geometry::defects::Purpose;
use stepwright_geometry::{Curve, Edge, Inertia, Measure, Solid};
use stepwright_slices::parallel;

use super::{Element, Figure};
use crate::shape::Shape;
use crate::{Context, PartId, PlacedItem, Reason, defects, measure, reason};

/// The geometry of one part, without its components.
#[derive(Default, Clone)]
pub struct Geometry {
    /// Its faces, and the curves and points that are on their own.
    pub elements: Vec<Element>,
    /// The volume of its solids.
    pub volume: Measure,
    /// The area of all its faces.
    pub area: Measure,
    /// Why some of it is missing from `elements`.
    pub unread: Option<Reason>,
    /// The error of one of its solids or shells. `volume` then means nothing.
    pub error: Option<Reason>,
    solids: Vec<(Arc<Solid>, DAffine3)>,
    /// The inertia of its tessellated solids.
    of_meshes: Inertia,
}

impl Geometry {
    /// Mapped items can multiply a small file into more than fits in memory.
    pub const MOST_ELEMENTS: usize = 5_000_000;

    pub(super) fn unread(reason: Reason) -> Self {
        Self {
            unread: Some(reason),
            ..Self::default()
        }
    }

    pub(super) fn of(cx: &Context<'_>, part: PartId) -> Self {
        let items = match cx.items(part) {
            Ok(items) => items,
            Err(reason) => return Self::unread(reason),
        };
        let mut positions = rustc_hash::FxHashMap::default();
        let mut distinct = Vec::new();
        let position = |placed: &PlacedItem<'_>| measure::key((placed.item, placed.representation));
        for placed in &items {
            positions.entry(position(placed)).or_insert_with(|| {
                distinct.push(placed);
                distinct.len() - 1
            });
        }
        let read = parallel::map(&distinct, |&&placed| Self::of_item(cx, placed));
        // Beside exact faces, the file's own triangles are a second rendering of them.
        let has_faces = read
            .iter()
            .any(|it| it.has(|figure| matches!(figure, Figure::Face(_))));
        let mut all = Self::default();
        for placed in &items {
            let item = &read[positions[&position(placed)]];
            if !(has_faces && item.has(|figure| matches!(figure, Figure::Mesh(_)))) {
                all.add(item, &placed.placement);
            }
        }
        all
    }

    fn has(&self, test: impl Fn(&Figure) -> bool) -> bool {
        self.elements.iter().any(|it| test(&it.figure))
    }

    fn of_item<'m>(cx: &Context<'m>, placed: PlacedItem<'m>) -> Self {
        let item = (placed.item, placed.representation);
        let shape = match measure::shape(cx, item) {
            Ok(shape) => shape,
            Err(reason) => return Self::unread(reason),
        };
        let inspection = defects::inspect_read(cx, item, &shape, Purpose::Figures);
        let mut geometry = Self {
            elements: elements(&shape),
            unread: defects::unsupported(placed.item, &shape),
            error: inspection.error().map(|(_, reason)| reason),
            ..Self::default()
        };
        for solid in shape.solids {
            match solid.properties() {
                Ok(properties) => geometry.volume += properties.volume,
                Err(error) => drop(geometry.error.get_or_insert(error.into())),
            }
            geometry.solids.push((solid, DAffine3::IDENTITY));
        }
        for mesh in shape.tessellations.iter().filter(|it| it.closed) {
            geometry.volume += mesh.volume();
            geometry.of_meshes = geometry.of_meshes + mesh.inertia();
        }
        let faces = geometry.elements.iter().filter(|it| it.dimension() == 2);
        geometry.area = faces
            .filter_map(|it| Some(Measure::new(it.size.clone().ok()?, it.centroid)))
            .sum();
        geometry
    }

    /// Adds some other geometry at a place.
    pub fn add(&mut self, other: &Self, placement: &DAffine3) {
        if self.elements.len() + other.elements.len() > Self::MOST_ELEMENTS {
            self.unread = Some(reason!("it has more than {} faces", Self::MOST_ELEMENTS));
            return;
        }
        self.elements
            .extend(other.elements.iter().map(|it| it.placed(placement)));
        self.solids.extend(
            other
                .solids
                .iter()
                .map(|(solid, own)| (solid.clone(), *placement * *own)),
        );
        self.volume += other.volume.placed(placement, 3);
        self.area += other.area.placed(placement, 2);
        self.of_meshes = self.of_meshes + other.of_meshes.placed(placement);
        self.unread = self.unread.take().or_else(|| other.unread.clone());
        self.error = self.error.take().or_else(|| other.error.clone());
    }

    /// The inertia of its solids. This integrates them again.
    pub fn inertia(&self) -> Option<Inertia> {
        let mut solids = self.solids.iter();
        solids.try_fold(self.of_meshes, |sum, (solid, placement)| {
            Some(sum + solid.inertia().ok()?.placed(placement))
        })
    }
}

fn elements(shape: &Shape) -> Vec<Element> {
    let faces = shape
        .solids
        .iter()
        .flat_map(|it| it.faces())
        .chain(&shape.faces);
    let mut figures: Vec<_> = faces.map(|it| (it.tag, Figure::Face(it.clone()))).collect();
    for curve in &shape.curves {
        figures.extend(
            segments(curve)
                .iter()
                .map(|it| (curve.tag, Figure::Curve(it.clone()))),
        );
    }
    figures.extend(
        shape
            .points
            .iter()
            .map(|it| (it.tag, Figure::Point(it.point))),
    );
    for given in &shape.tessellations {
        let meshes = given
            .faces
            .iter()
            .filter(|(_, mesh)| !mesh.triangles.is_empty());
        figures.extend(meshes.map(|(tag, mesh)| (*tag, Figure::Mesh(Arc::new(mesh.clone())))));
        if given.faces.is_empty() {
            let lines = given.lines.iter();
            figures.extend(lines.flat_map(|(tag, line)| {
                line.windows(2)
                    .map(|ends| (*tag, Figure::segment(*tag, ends)))
            }));
            figures.extend(
                given
                    .points
                    .iter()
                    .map(|&it| (given.tag, Figure::Point(it))),
            );
        }
    }
    parallel::map_in_batches(8, figures, |(tag, figure)| Element::new(tag, figure))
}

/// Translators take a composite curve apart, so it is compared piece by piece.
fn segments(edge: &Arc<Edge>) -> &[Arc<Edge>] {
    let ([from, to], [start, end]) = (edge.range, edge.curve.domain());
    match &*edge.curve {
        Curve::Composite(curve) if (to - from).abs() >= end - start => curve.segments(),
        _ => std::slice::from_ref(edge),
    }
}
