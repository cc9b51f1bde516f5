//! Finds the faces of each shape that do not lie on the other.
//!
//! Most faces have a copy in the other file, and a few numbers show it. Only the rest are sampled,
//! and each sample is held against the whole other shape, so it makes no difference how either is
//! split into faces.

use std::sync::Arc;

use glam::DVec3;
use rustc_hash::FxHashSet;
use stepwright_geometry::{Bounds, BoxTree, Edge};
use stepwright_product::snapshot::{Element, Figure};
use stepwright_slices::parallel;

use super::matching::Unpaired;

/// The share of the tolerance by which the figures of a face and of its copy may differ. A dent
/// that is as deep as the tolerance, in as little of a face as this, still moves its centroid more.
const NOISE: f64 = 1e-3;

/// An element that does not lie wholly on the other shape.
pub struct Departure {
    pub element: Element,
    pub samples: Vec<DVec3>,
    pub bounds: Bounds,
    /// The greatest distance of a sample from the other shape, if there is one.
    pub distance: Option<f64>,
    /// Its surface is still there, and only its boundary is not.
    pub is_trimmed: bool,
}

/// The elements of two shapes, without those that are copies of each other.
pub struct Sifted<'e> {
    all: [&'e [Element]; 2],
    pub rest: Unpaired<&'e Element>,
    copies: Vec<(&'e Element, &'e Element)>,
}

impl<'e> Sifted<'e> {
    pub fn new(all: [&'e [Element]; 2], tolerance: f64) -> Self {
        let noise = |it: &Element| NOISE * tolerance + 1e-13 * it.centroid.length();
        let mut rest = Unpaired::new(all[0], all[1]);
        let copies = rest.alike(|it| it.centroid, noise, |a, b| a.is_copy_of(b, noise(a)));
        Self { all, rest, copies }
    }

    /// The departures of the old shape (0) or of the new (1).
    pub fn departures(&self, side: usize, tolerance: f64) -> Vec<Departure> {
        let rest = [&self.rest.old, &self.rest.new][side];
        if rest.is_empty() {
            return Vec::new();
        }
        let copied = self.copies.iter().map(|pair| [pair.0, pair.1][side]);
        let known: FxHashSet<_> = copied
            .flat_map(|it| it.edges().map(move |edge| edge_key(it, edge)))
            .collect();
        let other = Target::new(self.all[1 - side].iter(), tolerance);
        let pieces = rest
            .iter()
            .filter(|it| it.size.is_ok())
            .flat_map(|it| it.pieces());
        parallel::flat_map(pieces, |element| {
            let boundary =
                element.boundary_samples(|edge| known.contains(&edge_key(&element, edge)));
            other.departure(element, boundary)
        })
    }
}

/// An edge at one place: a shape that is mapped twice has its edges at two.
pub fn edge_key(element: &Element, edge: &Arc<Edge>) -> (usize, Option<[u64; 12]>) {
    let placement = element
        .placement
        .as_ref()
        .map(|it| it.to_cols_array().map(f64::to_bits));
    (Arc::as_ptr(edge).addr(), placement)
}

/// A shape that points are held against.
pub struct Target {
    elements: Vec<Element>,

    tree: BoxTree,
    tolerance: f64,
}

impl Target {
    pub fn new<'e>(elements: impl Iterator<Item = &'e Element>, tolerance: f64) -> Self {
        let elements: Vec<_> = elements.flat_map(Element::pieces).collect();
        let boxes = parallel::map_in_batches(16, &elements, Element::bounds);
        Self {
            tree: BoxTree::new(boxes.into_iter()),
            elements,
            tolerance,
        }
    }

    /// The element that a point of `from` is on, or else the distance to the nearest.
    pub fn locate(&self, point: DVec3, from: &Element) -> Result<&Element, f64> {
        let tolerance = self.tolerance + from.gap();
        let (mut nearest, mut found) = (f64::INFINITY, None);
        self.tree.around(point, |position| {
            let element = &self.elements[position];
            if element.dimension() == from.dimension() {
                let distance = element.distance(point);
                if distance <= tolerance + element.gap() {
                    // No box is nearer than this, so the search ends.
                    (nearest, found) = (-1.0, Some(element));
                }
                nearest = nearest.min(distance);
            }
            nearest
        });
        found.ok_or(nearest)
    }

    fn departure(&self, element: Element, boundary: Vec<DVec3>) -> Option<Departure> {
        let mut samples = element.inner_samples();
        let inner = samples.len();
        samples.extend(boundary);
        let located: Vec<_> = samples
            .iter()
            .map(|&point| self.locate(point, &element))
            .collect();
        let distance = located.iter().filter_map(|it| it.err()).reduce(f64::max)?;
        let mut under = located[..inner].iter().flatten();
        let is_trimmed = match element.figure {
            Figure::Face(_) if element.noun() == "free-form face" => 2 * under.count() > inner,
            Figure::Face(_) => {
                under.any(|other| element.shares_surface_with(other, self.tolerance))
            }
            _ => false,
        };
        Some(Departure {
            bounds: element.bounds(),
            element,
            samples,
            distance: distance.is_finite().then_some(distance),
            is_trimmed,
        })
    }
}
