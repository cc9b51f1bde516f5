//! The hole definitions and threads of AP242.

use stepwright_common as step;
use stepwright_model::Instance;

use super::{Reader, by_number};
use crate::pmi::model::{Hole, HoleSize, Quantity, Thread};
use crate::pmi::multimap::MultiMap;
use crate::pmi::parameters::{enumerations, label, references};
use crate::{is_named, units};

type ByInstance<'m> = MultiMap<Instance<'m>, Instance<'m>>;

/// The name of each size, and the attribute that holds it.
type Sizes = &'static [(&'static str, &'static str)];

const DRILL: Sizes = &[
    ("diameter", "diameter"),
    ("diameter", "drilled_hole_diameter"),
    ("depth", "depth"),
    ("depth", "drilled_hole_depth"),
];
const COUNTERBORE: Sizes = &[
    ("counterbore diameter", "diameter"),
    ("counterbore depth", "depth"),
];
const CONE: Sizes = &[
    ("countersink diameter", "countersink_diameter"),
    ("countersink angle", "countersink_angle"),
    ("countersink angle", "counterdrill_angle"),
];

impl<'m> Reader<'_, 'm> {
    pub(super) fn holes(&self) -> Vec<Hole> {
        let occurrences = self.occurrences();
        let bottoms: ByInstance = (self.model.all::<step::RoundHoleBottomCondition>())
            .filter_map(|it| Some((self.or_list(it.instance(), it.target())?, it.instance())))
            .collect();
        let mut holes = Vec::new();
        for definition in by_number::<step::FeatureDefinition>(self.model) {
            let definition = definition.instance();
            let Some(kind) = hole_kind(definition) else {
                continue;
            };
            let mut sizes = self.sizes(definition, DRILL);
            for counterbore in self.referenced(definition, "counterbore") {
                sizes.extend(self.sizes(counterbore, COUNTERBORE));
            }
            sizes.extend(self.sizes(definition, CONE));
            let bottom = bottoms.get(definition).first().copied();
            if let Some(bottom) = bottom {
                sizes.extend(self.sizes(bottom, &[("tip angle", "tip_angle")]));
            }
            let made = occurrences.get(definition);
            let mut hole = Hole {
                instance: definition.id(),
                kind,
                text: String::new(),
                through: definition.attribute("through_hole").unwrap_or(false),
                sizes,
                bottom: bottom.and_then(|it| enumerations(it, "bottom_condition").pop()),
                occurrences: made.iter().map(|&it| self.feature(it)).collect(),
                geometry: self.geometry(made.iter().copied().chain([definition])),
                annotations: Vec::new(),
            };
            if hole.size("diameter").is_none() {
                self.not_understood(definition, "it has no diameter");
            }
            hole.text = hole.render();
            holes.push(hole);
        }
        holes
    }

    fn occurrences(&self) -> ByInstance<'m> {
        (by_number::<step::ShapeAspectOccurrence>(self.model).into_iter())
            .filter_map(|it| Some((it.definition().ok()?, it.instance())))
            .collect()
    }

    fn sizes(&self, owner: Instance<'m>, sizes: Sizes) -> Vec<HoleSize> {
        let read = |&(name, attribute): &(&'static str, &str)| {
            let measure = self.referenced(owner, attribute).pop()?;
            let Some(measure) = measure.cast() else {
                self.not_understood(owner, format_args!("its {name} {measure} is no measure"));
                return None;
            };
            let tolerance = self
                .referenced(owner, &format!("{attribute}_tolerance"))
                .pop();
            Some(HoleSize {
                name,
                value: self.measure(owner, measure)?,
                deviations: tolerance.and_then(|it| self.deviations(it.cast()?)),
                fit: tolerance
                    .and_then(|it| it.cast())
                    .map(super::dimensions::fit),
            })
        };
        sizes.iter().filter_map(read).collect()
    }

    pub(super) fn threads(&self) -> Vec<Thread> {
        let threads = by_number::<step::Thread>(self.model);
        if threads.is_empty() {
            return Vec::new();
        }
        // A thread has a shape of its own, with an aspect that is related to the threaded faces.
        let mut holders = self.occurrences();
        for shape in self.model.all::<step::ProductDefinitionShape>() {
            if let Ok(owner) = shape.definition() {
                holders.add(owner, shape.instance());
            }
        }
        for link in self.model.all::<step::ShapeAspectRelationship>() {
            if is_named(label(link.description()), "applied shape")
                && let (Ok(faces), Ok(own)) =
                    (link.relating_shape_aspect(), link.related_shape_aspect())
                && let Ok(owner) = own.of_shape().and_then(|shape| shape.definition())
            {
                holders.add(owner, faces.instance());
            }
        }
        let read = |thread: step::Thread<'m>| {
            let thread = thread.instance();
            self.thread(thread, &[&[thread], holders.get(thread)].concat())
        };
        threads.into_iter().map(read).collect()
    }

    /// `holders` are all that its parameters and its faces may hang on.
    fn thread(&self, instance: Instance<'m>, holders: &[Instance<'m>]) -> Thread {
        let properties = holders
            .iter()
            .flat_map(|&it| self.links.properties_of.get(it));
        let items: Vec<_> = properties
            .filter(|it| (it.representation).is::<step::ShapeRepresentationWithParameters>())
            .flat_map(|it| references(it.representation.instance(), "items"))
            .collect();
        let named = |name: &str| {
            let mut items = items.iter().copied();
            items.find(|it| is_named(label(it.attribute::<&str>("name")), name))
        };
        let length = |name| -> Option<Quantity> { self.measure(instance, named(name)?.cast()?) };
        let text = |name| {
            let item: step::DescriptiveRepresentationItem = named(name)?.cast()?;
            Some(label(item.description()).to_owned()).filter(|it| !it.is_empty())
        };
        let mut thread = Thread {
            instance: instance.id(),
            text: String::new(),
            major_diameter: length("major diameter"),
            minor_diameter: length("minor diameter"),
            number_of_threads: named("number of threads").and_then(units::number),
            form: text("form"),
            fit_class: text("fit class"),
            hand: text("hand"),
            side: text("thread side"),
            geometry: self.geometry(holders.iter().copied()),
            annotations: Vec::new(),
        };
        if thread.major_diameter.is_none() {
            self.not_understood(instance, "it has no 'major diameter'");
        }
        thread.text = thread.render();
        thread
    }
}

/// An `explicit_round_hole` is only ever the counterbore of another.
fn hole_kind(definition: Instance<'_>) -> Option<&'static str> {
    Some(match definition {
        it if it.is::<step::BasicRoundHole>() => "basic",
        it if it.is::<step::SpotfaceHoleDefinition>() => "spotface",
        it if it.is::<step::CounterboreHoleDefinition>() => "counterbore",
        it if it.is::<step::CounterdrillHoleDefinition>() => "counterdrill",
        it if it.is::<step::CountersinkHoleDefinition>() => "countersink",
        _ => return None,
    })
}
