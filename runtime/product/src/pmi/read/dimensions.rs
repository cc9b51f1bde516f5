//! Sizes and locations with their values and tolerances.

use rustc_hash::FxHashSet;
use stepwright_common as step;
use stepwright_model::Instance;

use super::{Reader, read_each};
use crate::pmi::model::DepartureKind;
use crate::pmi::model::{
    AngleSelection, Deviations, Dimension, DimensionClass, Fit, Modifier, Quantity,
};
use crate::pmi::multimap::{MultiMap, distinct};
use crate::pmi::parameters::{enumerations, label, references};
use crate::{is_named, shape};

pub(super) fn is_dimension(instance: Instance<'_>) -> bool {
    instance.is::<step::DimensionalSize>() || instance.is::<step::DimensionalLocation>()
}

impl<'m> Reader<'_, 'm> {
    pub(super) fn dimensions(&self) -> Vec<Dimension> {
        let values = self
            .model
            .all::<step::DimensionalCharacteristicRepresentation>();
        let values = self.by_dimension(values.map(|link| link.instance()), "dimension");
        let ranges = self.model.all::<step::PlusMinusTolerance>();
        let ranges = self.by_dimension(ranges.map(|link| link.instance()), "toleranced_dimension");

        let sizes = self.model.all::<step::DimensionalSize>();
        let locations = self.model.all::<step::DimensionalLocation>();
        let all = (sizes.map(|size| size.instance()))
            .chain(locations.map(|location| location.instance()))
            .map(|instance| (instance.id(), instance));
        read_each(&distinct(all.collect()), |(_, instance)| {
            let mut dimension = self.bare_dimension(instance);
            for &link in values.get(instance) {
                self.add_values(link, &mut dimension);
            }
            for &link in ranges.get(instance) {
                self.add_tolerance(link, &mut dimension);
            }
            finish(dimension)
        })
    }

    fn by_dimension(
        &self,
        links: impl Iterator<Item = Instance<'m>>,
        attribute: &str,
    ) -> MultiMap<Instance<'m>, Instance<'m>> {
        let pairs = links.filter_map(|link| match references(link, attribute)[..] {
            [dimension] if is_dimension(dimension) => Some((dimension, link)),
            _ => {
                self.not_understood(link, format_args!("its {attribute} is no size or location"));
                None
            }
        });
        pairs.collect()
    }

    fn bare_dimension(&self, instance: Instance<'m>) -> Dimension {
        let (class, name, ends) = match instance.cast::<step::ShapeAspectRelationship>() {
            Some(location) => (
                DimensionClass::Location,
                label(location.name()),
                vec![
                    location.relating_shape_aspect(),
                    location.related_shape_aspect(),
                ],
            ),
            None => {
                let size = instance.cast::<step::DimensionalSize>();
                (
                    DimensionClass::Size,
                    size.map_or("", |size| label(size.name())),
                    size.iter().map(|size| size.applies_to()).collect(),
                )
            }
        };
        let ends = ends
            .into_iter()
            .filter_map(|end| self.or_list(instance, end));
        let ends: Vec<_> = ends.collect();
        let is_angular =
            instance.is::<step::AngularSize>() || instance.is::<step::AngularLocation>();
        let angle = match enumerations(instance, "angle_selection")
            .first()
            .map(String::as_str)
        {
            Some("equal") => Some(AngleSelection::Equal),
            Some("large") => Some(AngleSelection::Large),
            Some("small") => Some(AngleSelection::Small),
            _ => None,
        };
        let classification = enumerations(instance, "classification");
        Dimension {
            instance: instance.id(),
            class,
            kind: if is_angular {
                "angle".into()
            } else {
                name.to_lowercase()
            },
            text: String::new(),
            unit: None,
            nominal: None,
            decimals: None,
            deviations: None,
            lower_limit: None,
            upper_limit: None,
            other_values: Vec::new(),
            fit: None,
            fit_limits: None,
            qualifier: None,
            basic: false,
            reference: false,
            modifiers: classification
                .iter()
                .map(|name| Modifier::named(name))
                .collect(),
            angle,
            directed: instance.is::<step::DirectedDimensionalLocation>(),
            orientation: None,
            path: (self.referenced(instance, "path").first()).map(|&path| self.feature(path)),
            features: ends
                .into_iter()
                .map(|end| self.feature(end.instance()))
                .collect(),
            annotations: Vec::new(),
        }
    }

    fn add_values(&self, link: Instance<'m>, dimension: &mut Dimension) {
        let representation = link.attribute::<step::Representation>("representation");
        let Some(representation) = self.or_list(link, representation) else {
            return;
        };
        let principle = Modifier::named(label(representation.name()));
        if matches!(&*principle.name, "independency" | "envelope_requirement") {
            dimension.modifiers.push(principle);
        } else if !principle.name.is_empty() {
            let message = format!(
                "the value of dimension #{} is named '{}'; only 'independency' and 'envelope \
                 requirement' mean anything there",
                dimension.instance,
                label(representation.name())
            );
            self.departure(
                DepartureKind::PrincipleName,
                representation.instance(),
                message,
            );
        }
        let mut items = self.referenced(representation.instance(), "items");
        let mut opened = FxHashSet::default();
        let mut others = Vec::new();
        let mut next = 0;
        while let Some(&item) = items.get(next) {
            next += 1;
            if let Some(measure) = item.cast::<step::MeasureWithUnit>() {
                others.extend(self.add_value(measure, dimension));
            } else if let Some(note) = item.cast::<step::DescriptiveRepresentationItem>() {
                self.add_note(note, dimension);
            } else if item.is::<step::CompoundRepresentationItem>() {
                if opened.insert(item) {
                    items.extend(self.referenced(item, "item_element"));
                }
            } else if item.is::<step::Placement>() {
                let frame = self.or_list(item, shape::frame(item, shape::Scale::IDENTITY));
                dimension.orientation = frame.map(|frame| frame.x.to_array());
            } else {
                self.not_understood(
                    item,
                    format_args!("it is in the value of #{}", dimension.instance),
                );
            }
        }
        for (item, name, value) in others {
            let message = format!(
                "a value of dimension #{} is named '{name}', not 'nominal value', 'upper limit' or \
                 'lower limit'",
                dimension.instance
            );
            // ISO 14405 ranges have no nominal, and the practices give them no name.
            if !name.ends_with("range") {
                self.departure(DepartureKind::ValueName, item, message);
            }
            let is_only = [
                &dimension.nominal,
                &dimension.lower_limit,
                &dimension.upper_limit,
            ];
            if is_only.iter().all(|value| value.is_none()) {
                let named = name.ends_with("range").then(|| name.to_owned());
                dimension.qualifier = self.type_qualifier(item).or(named);
                dimension.nominal = Some(value);
            } else {
                dimension.other_values.push((name.to_owned(), value));
            }
        }
    }

    fn add_note(&self, note: step::DescriptiveRepresentationItem<'m>, dimension: &mut Dimension) {
        let (name, text) = (label(note.name()), label(note.description()));
        match text {
            _ if is_named(text, "theoretical") => dimension.basic = true,
            _ if is_named(text, "auxiliary") => dimension.reference = true,
            _ => return dimension.modifiers.push(Modifier::named(text)),
        }
        if !is_named(name, "dimensional note") {
            let message = format!("the marker '{text}' is named '{name}', not 'dimensional note'");
            self.departure(DepartureKind::NoteName, note.instance(), message);
        }
    }

    /// Gives the value back if its name says nothing of its place.
    fn add_value(
        &self,
        measure: step::MeasureWithUnit<'m>,
        dimension: &mut Dimension,
    ) -> Option<(Instance<'m>, &'m str, Quantity)> {
        let item = measure.instance();
        let value = self.measure(self.model.find(dimension.instance)?, measure)?;
        let name = item
            .cast::<step::RepresentationItem>()
            .map_or("", |it| label(it.name()));
        let place = if is_named(name, "nominal value") {
            dimension.qualifier = self.type_qualifier(item);
            &mut dimension.nominal
        } else if is_named(name, "upper limit") {
            &mut dimension.upper_limit
        } else if is_named(name, "lower limit") {
            &mut dimension.lower_limit
        } else {
            return Some((item, name, value));
        };
        match place {
            Some(_) => dimension.other_values.push((name.to_owned(), value)),
            None => *place = Some(value),
        }
        None
    }

    fn add_tolerance(&self, link: Instance<'m>, dimension: &mut Dimension) -> Option<()> {
        let range = self.or_list(link, link.attribute::<Instance>("range"))?;
        if let Some(bounds) = range.cast::<step::ToleranceValue>()
            && dimension.deviations.is_none()
        {
            dimension.deviations = self.deviations(bounds);
        } else if let Some(class) = range.cast::<step::LimitsAndFits>()
            && dimension.fit.is_none()
        {
            dimension.fit = Some(fit(class));
        } else {
            let id = dimension.instance;
            self.not_understood(
                link,
                format_args!("{range} is a second or unknown tolerance of #{id}"),
            );
        }
        Some(())
    }

    pub(super) fn deviations(&self, bounds: step::ToleranceValue<'m>) -> Option<Deviations> {
        Some(Deviations {
            lower: self.quantity(bounds.instance(), bounds.lower_bound())?,
            upper: self.quantity(bounds.instance(), bounds.upper_bound())?,
        })
    }
}

pub(super) fn fit(class: step::LimitsAndFits<'_>) -> Fit {
    Fit {
        form_variance: label(class.form_variance()).into(),
        zone_variance: label(class.zone_variance()).into(),
        grade: label(class.grade()).into(),
        source: label(class.source()).into(),
    }
}

fn finish(mut dimension: Dimension) -> Dimension {
    // Before AP242 a value can hold no note, so these two are written as its qualifier.
    dimension.basic |= dimension
        .qualifier
        .take_if(|it| it == "theoretical")
        .is_some();
    dimension.reference |= dimension
        .qualifier
        .take_if(|it| it == "auxiliary")
        .is_some();
    let values = [
        &dimension.nominal,
        &dimension.upper_limit,
        &dimension.lower_limit,
    ];
    if let Some(value) = values.into_iter().flatten().next() {
        dimension.unit = Some(value.unit.clone());
        dimension.decimals = value.decimals;
    }
    if let (Some(fit), Some(nominal)) = (&dimension.fit, &dimension.nominal) {
        dimension.fit_limits = fit.limits(nominal.value);
    }
    dimension.text = dimension.render();
    dimension
}
