//! Says what became of the faces that depart from the other shape.

use glam::DVec3;
use rustc_hash::FxHashMap;
use stepwright_geometry::{Bounds, Measure};
use stepwright_product::snapshot::Element;
use stepwright_slices::{Order, parallel};

use super::DifferenceKind::Shape;
use super::faces::{Departure, Target, edge_key};
use super::matching::{Groups, Unpaired, is_close};
use super::{Change, Location, PairReport, figure, point};
use crate::Value;

/// Neighbouring faces on one surface, such as the two halves of a hole.
struct Patch<'d> {
    members: Vec<&'d Departure>,
    size: Measure,
    bounds: Bounds,
}

impl<'d> Patch<'d> {
    fn new(members: Vec<&'d Departure>) -> Self {
        let size = |it: &Element| Measure::new(it.size.clone().unwrap_or(0.0), it.centroid);
        Self {
            size: members.iter().map(|it| size(&it.element)).sum(),
            bounds: members.iter().map(|it| it.bounds).collect(),
            members,
        }
    }

    fn first(&self) -> &Element {
        &self.members[0].element
    }

    fn centre(&self) -> DVec3 {
        self.size.centroid().unwrap_or(self.first().centroid)
    }

    fn tags(&self) -> Vec<u64> {
        let mut tags: Vec<_> = self.members.iter().map(|it| it.element.tag).collect();
        tags.order();
        tags.dedup();
        tags
    }

    fn distance(&self) -> Option<f64> {
        self.members
            .iter()
            .filter_map(|it| it.distance)
            .reduce(f64::max)
    }

    /// The greatest distance of its samples from another patch.
    fn distance_from(&self, other: &Self) -> f64 {
        let other = Target::new(other.members.iter().map(|it| &it.element), 0.0);
        let samples = self
            .members
            .iter()
            .flat_map(|it| it.samples.iter().map(|&at| (at, &it.element)));
        let distances = samples.filter_map(|(at, from)| other.locate(at, from).err());
        distances.filter(|it| it.is_finite()).fold(0.0, f64::max)
    }

    fn is_congruent(&self, other: &Self) -> bool {
        let radii = [self, other].map(|it| it.first().surface_radius().unwrap_or(0.0));
        is_close(self.size.size, other.size.size, 1e-6) && is_close(radii[0], radii[1], 1e-6)
    }

    /// Whether another is about where it is, and about as large each way.
    fn resembles(&self, other: &Self) -> bool {
        let reach = 0.5 * self.bounds.diagonal().max(other.bounds.diagonal());
        let [own, others] = [self, other].map(|it| it.bounds.max - it.bounds.min);
        let is_turned = self.first().noun() == "plane"
            && own.normalize_or_zero().dot(others.normalize_or_zero()) < 0.8;
        self.centre().distance(other.centre()) <= reach
            && own.distance(others) <= 1.5 * reach
            && !is_turned
    }

    fn subject(&self) -> &'static str {
        ["point", "curve", "face"][self.first().dimension() as usize]
    }

    /// Such as `cylinder #12, #14`.
    fn words(&self) -> String {
        format!("{} {}", self.first().noun(), numbers(&self.tags()))
    }
}

fn numbers(tags: &[u64]) -> String {
    const SHOWN: usize = 4;
    let shown = Vec::from_iter(tags.iter().take(SHOWN).map(|tag| format!("#{tag}"))).join(", ");
    match tags.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

fn patches<'d>(departures: &[&'d Departure], tolerance: f64) -> Vec<Patch<'d>> {
    let mut groups = Groups::new(departures.len());
    let (mut by_edge, mut by_tag) = (FxHashMap::default(), FxHashMap::default());
    for (position, Departure { element, .. }) in departures.iter().enumerate() {
        let placement = element
            .placement
            .as_ref()
            .map(|it| it.translation.to_array().map(f64::to_bits));
        groups.join(
            position,
            *by_tag.entry((element.tag, placement)).or_insert(position),
        );
        for edge in element.edges() {
            let other = *by_edge.entry(edge_key(element, edge)).or_insert(position);
            if other != position
                && element.shares_surface_with(&departures[other].element, tolerance)
            {
                groups.join(position, other);
            }
        }
    }
    let mut members: Vec<_> = (0..departures.len())
        .map(|at| (groups.leader(at), at))
        .collect();
    members.order();
    let runs = members.chunk_by(|a, b| a.0 == b.0);
    runs.map(|run| Patch::new(run.iter().map(|it| departures[it.1]).collect()))
        .collect()
}

impl PairReport<'_> {
    pub(super) fn add_departures(&mut self, departures: &[Vec<Departure>; 2]) {
        let of_side = |side: usize, is_trimmed| {
            Vec::from_iter(
                departures[side]
                    .iter()
                    .filter(|it| it.is_trimmed == is_trimmed),
            )
        };
        let [old, new] =
            [0, 1].map(|side| patches(&of_side(side, false), self.options.tolerance()));
        let mut rest = Unpaired::new(&old, &new);
        let pairs = rest.within(
            |it| Some(it.first().noun()),
            |group| {
                let mut pairs =
                    group.nearest(Patch::centre, |a, b| a.is_congruent(b) && a.resembles(b));
                pairs.extend(group.nearest(Patch::centre, Patch::is_congruent));
                pairs.extend(group.nearest(Patch::centre, Patch::resembles));
                pairs
            },
        );
        let distances = parallel::map(&pairs, |(old, new)| {
            old.distance_from(new).max(new.distance_from(old))
        });
        for ((old, new), distance) in pairs.into_iter().zip(distances) {
            self.add_counterparts(old, new, distance);
        }
        for (side, change, list) in [(0, Change::Removed, rest.old), (1, Change::Added, rest.new)] {
            for patch in list {
                let mut sides = [None, None];
                sides[side] = Some(self.patch_location(side, patch));
                let radius = patch
                    .first()
                    .surface_radius()
                    .map(|it| format!(" of radius {} mm", figure(it)));
                let (radius, centre) = (radius.unwrap_or_default(), point(patch.centre()));
                let message = format!(
                    "{}{radius} at {centre} was {}",
                    patch.words(),
                    change.as_str()
                );
                self.add(Shape, patch.subject(), change, message, sides)
                    .distance = patch.distance();
            }
        }
        let trimmed = [0, 1].map(|side| {
            Some(of_side(side, true))
                .filter(|it| !it.is_empty())
                .map(Patch::new)
        });
        if trimmed.iter().any(Option::is_some) {
            let lists = ["old", "new"].into_iter().zip(&trimmed);
            let lists = lists.filter_map(|(side, patch)| {
                Some(format!("{side} {}", numbers(&patch.as_ref()?.tags())))
            });
            let message = format!(
                "faces have other boundaries: {}",
                Vec::from_iter(lists).join("; ")
            );
            let sides = [0, 1].map(|side| {
                Some(trimmed[side].as_ref().map_or_else(
                    || Location::of(self.parts[side]),
                    |it| self.patch_location(side, it),
                ))
            });
            let distance = trimmed
                .iter()
                .flatten()
                .filter_map(Patch::distance)
                .reduce(f64::max);
            self.add(Shape, "face", Change::Trimmed, message, sides)
                .distance = distance;
        }
    }

    fn add_counterparts(&mut self, old: &Patch<'_>, new: &Patch<'_>, mut distance: f64) {
        let mut sides = [
            Some(self.patch_location(0, old)),
            Some(self.patch_location(1, new)),
        ];
        let (shift, tolerance) = (new.centre() - old.centre(), self.options.tolerance());
        let radii = old
            .first()
            .surface_radius()
            .zip(new.first().surface_radius());
        let (change, what) = match radii.filter(|(old, new)| (old - new).abs() > tolerance) {
            Some((before, after)) => {
                for (side, radius) in sides.iter_mut().flatten().zip([before, after]) {
                    side.value = Some(Value::Number(radius));
                }
                (
                    Change::Changed,
                    format!(
                        "changed its radius from {} to {} mm",
                        figure(before),
                        figure(after)
                    ),
                )
            }
            None if old.is_congruent(new) && shift.length() > 0.9 * distance => {
                distance = distance.max(shift.length());
                (
                    Change::Moved,
                    format!("moved by {} mm, {}", figure(distance), point(shift)),
                )
            }
            None => (
                Change::Moved,
                format!("moved by up to {} mm", figure(distance)),
            ),
        };
        let message = format!("{} at {} {what}", new.words(), point(new.centre()));
        self.add(Shape, new.subject(), change, message, sides)
            .distance = Some(distance);
    }

    fn patch_location(&self, side: usize, patch: &Patch<'_>) -> Location {
        Location {
            faces: patch.tags(),
            centre: Some(patch.centre().into()),
            ..Location::of(self.parts[side])
        }
    }
}
