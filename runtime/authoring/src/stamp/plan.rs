//! Works out which properties a file is to have, and their values.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_checks::measure::{Class, Item, Measurer, Totals};
use stepwright_checks::properties::{
    Definition, Family, KINDS, Kind, Subject, ValueForm, notional_centroid,
};
use stepwright_checks::{Context, PartId, Reason};
use stepwright_common::{Face, Representation};
use stepwright_geometry::Bounds;
use stepwright_model::Instance;

/// What a property is attached to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Target<'m> {
    Part(PartId),
    Instance(usize),
    /// A shape aspect that the file has.
    Aspect(Instance<'m>),
    /// An item that needs a shape aspect.
    Item(PartId, Instance<'m>),
}

impl<'m> Target<'m> {
    pub fn of(subject: &Subject<'m>) -> Self {
        match subject {
            Subject::Part(part) => Self::Part(*part),
            Subject::Instance(usage) => Self::Instance(*usage),
            Subject::Geometry { aspect, .. } => Self::Aspect(*aspect),
        }
    }
}

/// The properties of a target that are replaced together.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Group {
    Cloud,
    Structure,
    Measures,
}

impl Group {
    pub fn of(kind: &Kind) -> Self {
        match kind.family {
            Family::Assembly => Self::Structure,
            _ if kind.form.is_cloud() => Self::Cloud,
            _ => Self::Measures,
        }
    }
}

/// A value in millimetres.
pub(super) enum Datum {
    Size(f64, i32),
    Count(u64),
    Points(Vec<DVec3>),
}

pub(super) type Values = Vec<(&'static Kind, Datum)>;

/// One group of properties on one target.
pub(super) struct Entry<'m> {
    pub target: Target<'m>,
    pub group: Group,
    /// The shape in whose context and units the values are written.
    pub shape: Option<Representation<'m>>,
    pub values: Values,
}

pub(super) struct Plan<'m> {
    pub entries: Vec<Entry<'m>>,
    pub skipped: Vec<String>,
    /// The shape aspects that already carry the properties of one item.
    aspects: FxHashMap<Instance<'m>, Instance<'m>>,
}

impl<'m> Plan<'m> {
    pub fn new(cx: &Context<'m>, old: &[Definition<'m>]) -> Self {
        let mut plan = Self {
            entries: Vec::new(),
            skipped: Vec::new(),
            aspects: FxHashMap::default(),
        };
        let assembly = cx.assembly();
        let mut measurer = Measurer::new(cx);
        measurer.prepare(assembly.ids());
        plan.add_geometry(cx, &mut measurer, old);
        for part in assembly
            .ids()
            .filter(|&part| assembly[part].definition.is_some())
        {
            plan.add_part(cx, &mut measurer, part);
        }
        plan
    }

    /// Where the properties of an item go.
    pub fn target(&self, part: PartId, item: Instance<'m>) -> Target<'m> {
        self.aspects
            .get(&item)
            .map_or(Target::Item(part, item), |&aspect| Target::Aspect(aspect))
    }

    pub fn add(
        &mut self,
        target: Target<'m>,
        group: Group,
        shape: Option<Representation<'m>>,
        values: Result<Values, Reason>,
    ) {
        match values {
            Ok(values) if values.is_empty() => {}
            Ok(values) => self.entries.push(Entry {
                target,
                group,
                shape,
                values,
            }),
            // One fault spoils everything above it.
            Err(reason)
                if self
                    .skipped
                    .last()
                    .is_some_and(|last| *last == reason.to_string()) => {}
            Err(reason) => self.skipped.push(reason.to_string()),
        }
    }

    /// Has a group of properties removed, with none in their place.
    fn clear(&mut self, target: Target<'m>, group: Group) {
        self.entries.push(Entry {
            target,
            group,
            shape: None,
            values: Vec::new(),
        });
    }

    /// Drops the old clouds that are not those of one face each, which the new ones supersede.
    pub fn drop_misplaced_clouds(&mut self, old: &[Definition<'m>]) {
        for subject in old.iter().flat_map(|definition| &definition.subject) {
            let is_face = matches!(subject, Subject::Geometry { aspect, items, .. }
            if items.len() == 1 && items[0].0.is::<Face>() && self.aspects.get(&items[0].0) == Some(aspect));
            if !is_face {
                self.clear(Target::of(subject), Group::Cloud);
            }
        }
    }

    /// Refreshes the shape aspects that have properties, and adds one for each other body.
    fn add_geometry(
        &mut self,
        cx: &Context<'m>,
        measurer: &mut Measurer<'_, 'm>,
        old: &[Definition<'m>],
    ) {
        let mut done = FxHashSet::default();
        for definition in old.iter().filter(|definition| definition.family.is_some()) {
            let Ok(Subject::Geometry { aspect, items, .. }) = &definition.subject else {
                continue;
            };
            if let [(item, _)] = items[..] {
                self.aspects.entry(item).or_insert(*aspect);
            }
            let mut kinds = definition.values().filter_map(|value| value.kind);
            if kinds.any(|kind| Group::of(kind) == Group::Measures)
                && done.insert(Target::Aspect(*aspect))
            {
                let values = measures(&measurer.items(items), None);
                if values.as_ref().is_ok_and(Vec::is_empty) {
                    self.clear(Target::Aspect(*aspect), Group::Measures);
                }
                self.add(
                    Target::Aspect(*aspect),
                    Group::Measures,
                    Some(items[0].1),
                    values,
                );
            }
        }
        for (part, (item, shape)) in bodies(cx) {
            let (target, totals) = (self.target(part, item), measurer.items(&[(item, shape)]));
            let extended = [
                Class::Volume,
                Class::Surfaces,
                Class::Curves,
                Class::Facets,
                Class::Segments,
            ];
            if !extended.into_iter().all(|class| totals.lacks(class)) && done.insert(target) {
                self.add(
                    target,
                    Group::Measures,
                    Some(shape),
                    measures(&totals, None),
                );
            }
        }
    }

    fn add_part(&mut self, cx: &Context<'m>, measurer: &mut Measurer<'_, 'm>, id: PartId) {
        let assembly = cx.assembly();
        let part = &assembly[id];
        let shape = part.representations.first().copied();
        let totals = measurer.part(id);
        // The box of an assembly changes with each turn of a component (section 4.9).
        let bounds = part
            .children
            .is_empty()
            .then(|| visible_box(measurer, id))
            .flatten();
        self.add(
            Target::Part(id),
            Group::Measures,
            shape,
            measures(&totals, bounds),
        );
        if part.children.is_empty() {
            return;
        }
        let mut values = vec![(
            kind(Family::Assembly, ValueForm::Children),
            Datum::Count(part.children.len() as u64),
        )];
        if let Some(scale) = shape.and_then(|shape| cx.scale(shape).ok())
            && let Ok(Some(centre)) = notional_centroid(cx, id, Some(scale.length))
        {
            values.push((
                kind(Family::Assembly, ValueForm::NotionalCentre),
                Datum::Points(vec![centre]),
            ));
        }
        self.add(Target::Part(id), Group::Structure, shape, Ok(values));
        for &usage in &part.children {
            let occurrence = &assembly.occurrences()[usage];
            let placed = measurer
                .part(occurrence.child)
                .placed(&occurrence.placement);
            let centroid = measures(&placed, None).map(|mut values| {
                values.retain(|(kind, _)| matches!(kind.form, ValueForm::Centre(_)));
                values.split_off(values.len().saturating_sub(1))
            });
            self.add(Target::Instance(usage), Group::Measures, shape, centroid);
        }
    }
}

/// The items of every product's own shape, each once.
pub(super) fn bodies<'m>(cx: &Context<'m>) -> Vec<(PartId, Item<'m>)> {
    let assembly = cx.assembly();
    let mut seen = FxHashSet::default();
    let mut bodies = Vec::new();
    for part in assembly
        .ids()
        .filter(|&part| assembly[part].shape.is_some())
    {
        let items = cx.items(part).unwrap_or_default().into_iter();
        let new = items.filter(|placed| seen.insert(placed.item));
        bodies.extend(new.map(|placed| (part, (placed.item, placed.representation))));
    }
    bodies
}

pub(super) fn kind(family: Family, form: ValueForm) -> &'static Kind {
    let mut kinds = KINDS.iter();
    kinds
        .find(|kind| kind.family == family && kind.form == form)
        .expect("the table has each form that is written")
}

fn visible_box(measurer: &mut Measurer<'_, '_>, part: PartId) -> Option<Bounds> {
    let tight = |measurer: &mut Measurer<'_, '_>| {
        measurer
            .tight_bounds(part)
            .ok()
            .filter(|bounds| !bounds.is_empty())
    };

    measurer
        .visible()
        .and_then(tight)
        .or_else(|| tight(measurer))
}

/// The properties of each class that has members.
///
/// Those of the solids come last. Some receivers, OpenCASCADE among them, ignore the names and
/// take the last area for the area and the last point for the centroid.
fn measures(totals: &Totals, bounds: Option<Bounds>) -> Result<Values, Reason> {
    if let Some(error) = totals.doubt() {
        return Err(error.clone());
    }
    let mut values = Values::new();
    if let Some(bounds) = bounds {
        values.push((
            kind(Family::Geometric, ValueForm::Box),
            Datum::Points(vec![bounds.min, bounds.max]),
        ));
    }
    let classes = [
        Class::MeshPoints,
        Class::Segments,
        Class::Facets,
        Class::Points,
        Class::Curves,
        Class::Surfaces,
        Class::Area,
        Class::Volume,
    ];
    for class in classes {
        let sum = totals.get(class)?;
        for kind in KINDS.iter().filter(|_| sum.count > 0) {
            let datum = match kind.form {
                ValueForm::Size(of) if of == class => {
                    Some(Datum::Size(sum.measure.size, class.dimension()))
                }
                ValueForm::Count(of) if of == class => Some(Datum::Count(sum.count)),
                ValueForm::Centre(of) if of == class => sum
                    .measure
                    .centroid()
                    .map(|centre| Datum::Points(vec![centre])),
                _ => None,
            };
            values.extend(datum.map(|datum| (kind, datum)));
        }
    }
    Ok(values)
}
