//! How many items of each kind a part or a view has.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Readings;
use crate::pmi::model::{Annotation, DimensionClass, Feature, FeatureKind, Pmi, Subject};
use crate::{Context, PartId};

/// The counts of each part. What leads to no part is under `None`, and counts for every part.
pub(super) struct Totals(FxHashMap<Option<PartId>, Counts>);

#[derive(Default, Clone)]
struct Counts(FxHashMap<Counted, usize>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Counted {
    Tolerance,
    LowerRow,
    CompositeFrame,
    Size,
    Location,
    Datum,
    DatumWithFeature,
    DatumFeature,
    Target,
    Texture,
    NoteOnPart,
    NoteOnPmi,
    NoteOnGeometry,
    Drawn,
    DrawnName,
    Placeholder,
    Presenting,
    Link,
    View,
}

impl Totals {
    pub fn new(cx: &Context<'_>, pmi: &Pmi) -> Self {
        use Counted::*;
        let has_one_part = cx.assembly().parts().len() <= 1;
        let mut totals: FxHashMap<_, Counts> = FxHashMap::default();
        let mut add = |anchor: Option<u64>, counts: &[(Counted, usize)]| {
            let anchor = anchor
                .filter(|_| !has_one_part)
                .and_then(|id| cx.model().find(id));
            let of_part = totals
                .entry(anchor.and_then(|it| cx.part_of(it)))
                .or_default();
            for &(kind, count) in counts {
                *of_part.0.entry(kind).or_default() += count;
            }
        };
        let anchor = |feature: &Feature| match feature.kind {
            FeatureKind::Dimension => feature.members.first().copied(),
            _ => Some(feature.instance),
        };
        for it in &pmi.tolerances {
            let is_top = it.above.is_none() && it.below.is_some();
            let counts = [
                (Tolerance, 1),
                (LowerRow, it.above.is_some().into()),
                (CompositeFrame, is_top.into()),
            ];
            add(it.feature.as_ref().and_then(anchor), &counts);
        }
        for it in &pmi.dimensions {
            let kind = if it.class == DimensionClass::Size {
                Size
            } else {
                Location
            };
            add(it.features.first().and_then(anchor), &[(kind, 1)]);
        }
        for it in &pmi.datums {
            let features = it.features.len();
            add(
                Some(it.instance),
                &[
                    (Datum, 1),
                    (DatumWithFeature, features.min(1)),
                    (DatumFeature, features),
                ],
            );
        }
        for it in &pmi.datum_targets {
            add(Some(it.instance), &[(Target, 1)]);
        }
        for it in &pmi.surface_textures {
            add(anchor(&it.feature), &[(Texture, 1)]);
        }
        for it in &pmi.notes {
            let on = it.feature.instance;
            let kind = match it.feature.kind {
                FeatureKind::Part => NoteOnPart,
                _ if pmi.tolerance(on).is_some() || pmi.dimension(on).is_some() => NoteOnPmi,
                _ => NoteOnGeometry,
            };
            add(anchor(&it.feature), &[(kind, 1)]);
        }
        let mut names = FxHashSet::default();
        for it in &pmi.annotations {
            let of_geometry = it.geometry.first().map(|item| item.representation);
            let is_new_name =
                !it.is_placeholder() && (it.name.is_empty() || names.insert(&it.name));
            let drawn = [
                (Drawn, 1),
                (DrawnName, is_new_name.into()),
                (Presenting, it.presents.len().min(1)),
                (Link, it.presents.len()),
            ];
            let counts = if it.is_placeholder() {
                &[(Placeholder, 1)][..]
            } else {
                &drawn
            };
            add(of_geometry.or(it.representation), counts);
        }
        for it in &pmi.views {
            add(Some(it.instance), &[(View, 1)]);
        }
        Self(totals)
    }

    pub fn count(&self, name: &str, part: Option<PartId>) -> Option<Readings<usize>> {
        use Counted::*;
        let parts: Vec<_> = match part {
            Some(_) => [part, None]
                .iter()
                .filter_map(|part| self.0.get(part))
                .collect(),
            None => self.0.values().collect(),
        };
        let sum = |kinds: &[Counted]| -> usize {
            parts
                .iter()
                .flat_map(|it| kinds.iter().filter_map(|kind| it.0.get(kind)))
                .sum()
        };
        let only = |kinds: &[Counted]| vec![(sum(kinds), "")];
        let notes = [NoteOnPart, NoteOnPmi, NoteOnGeometry];
        Some(match name.strip_prefix("number of ")? {
            "annotations" => vec![
                (sum(&[Drawn]), ""),
                (sum(&[Drawn, Placeholder]), "counting placeholders"),
                (sum(&[DrawnName]), "counting callouts of one name once"),
            ],
            "views" => only(&[View]),
            "geometric tolerances" => only(&[Tolerance]),
            "composite tolerances" => vec![
                (sum(&[CompositeFrame]), ""),
                (sum(&[LowerRow]), "counting each lower row"),
            ],
            "dimensional sizes" => only(&[Size]),
            "dimensional locations" => only(&[Location]),
            "datums" => vec![
                (sum(&[Datum]), ""),
                (
                    sum(&[DatumWithFeature]),
                    "not counting those with only targets",
                ),
            ],
            "datum features" => only(&[DatumFeature]),
            "datum targets" => only(&[Target]),
            "semantic text notes" => only(&notes),
            "semantic text notes on part" => only(&[NoteOnPart]),
            "semantic text notes on pmi" => only(&[NoteOnPmi]),
            "semantic text notes on geometry" => only(&[NoteOnGeometry]),
            "pmi presentation elements" => vec![
                (sum(&[Presenting]), ""),
                (sum(&[Link]), "counting each link"),
            ],
            "semantic pmi elements" => {
                let items = sum(&[Tolerance, Size, Location, DatumFeature, Target]);
                vec![
                    (items, ""),
                    (items + sum(&notes), "counting notes"),
                    (
                        items + sum(&notes) + sum(&[Texture]),
                        "counting notes and surface textures",
                    ),
                    (
                        items + sum(&[LowerRow]),
                        "counting composite frames besides their rows",
                    ),
                    (
                        sum(&[Tolerance, Size, Location, Datum, Target]),
                        "counting datums, not their features",
                    ),
                ]
            }
            _ => return None,
        })
    }
}

/// The counts of a view.
pub(super) fn of_annotations<'a>(
    name: &str,
    annotations: impl Iterator<Item = &'a Annotation>,
) -> Option<Readings<usize>> {
    let subject = match name.strip_prefix("number of ")? {
        "annotations" => None,
        "tolerance annotations" => Some(Subject::Tolerance),
        "dimension annotations" => Some(Subject::Dimension),
        "datum annotations" => Some(Subject::Datum),
        "other annotations" => Some(Subject::Other),
        _ => return None,
    };
    let (placeholders, drawn): (Vec<_>, Vec<_>) = annotations
        .filter(|annotation| subject.is_none_or(|subject| annotation.subject() == subject))
        .partition(|annotation| annotation.is_placeholder());
    Some(vec![
        (drawn.len(), ""),
        (drawn.len() + placeholders.len(), "counting placeholders"),
    ])
}
