//! Datums, their features and their targets.

use stepwright_common as step;
use stepwright_model::Instance;

use super::features::distinct_geometry;
use super::{Reader, by_number, read_each};
use crate::pmi::model::DepartureKind;
use crate::pmi::model::{Datum, DatumTarget, TargetShape, find};
use crate::pmi::multimap::distinct;
use crate::pmi::parameters::label;
use crate::{is_named, shape};

impl<'m> Reader<'_, 'm> {
    pub(super) fn datums(&self, targets: &[DatumTarget]) -> Vec<Datum> {
        for feature in self.model.all::<step::DatumFeature>() {
            if self.links.establishes.get(feature.instance()).is_empty() {
                self.not_understood(
                    feature.instance(),
                    "this datum feature establishes no datum",
                );
            }
        }
        read_each(&by_number::<step::Datum>(self.model), |datum| {
            self.datum(datum, targets)
        })
    }

    fn datum(&self, datum: step::Datum<'m>, all_targets: &[DatumTarget]) -> Datum {
        let instance = datum.instance();
        let members = self.common_members(datum);
        let (targets, features): (Vec<_>, Vec<_>) =
            (self.bases(datum).into_iter()).partition(|basis| basis.is::<step::DatumTarget>());

        let of_members = members.iter().flat_map(|&member| self.bases(member));
        let bases: Vec<_> = of_members
            .chain(targets.clone())
            .chain(features.clone())
            .collect();
        let mut geometry = self.geometry(bases.iter().copied().chain([instance]));
        for basis in bases {
            let target = find(all_targets, basis.id(), |target| target.instance);
            geometry.extend(target.iter().flat_map(|target| &target.geometry));
        }

        let mut letters = label(datum.identification()).to_owned();
        if letters.is_empty() {
            let of_members: Vec<_> = members
                .iter()
                .map(|it| label(it.identification()))
                .collect();
            letters = of_members.join("-");
        }
        Datum {
            instance: instance.id(),
            label: letters,
            part: datum.of_shape().ok().map(|shape| shape.id()),
            features: features.into_iter().map(|it| self.feature(it)).collect(),
            targets: distinct(targets.iter().map(Instance::id).collect()),
            members: members.iter().map(|member| member.id()).collect(),
            geometry: distinct_geometry(geometry),
            annotations: Vec::new(),
        }
    }

    /// The features and targets of a datum, with the targets that those features are made of.
    fn bases(&self, datum: step::Datum<'m>) -> Vec<Instance<'m>> {
        let direct = self.links.established_by.get(datum.instance());
        let nested = direct
            .iter()
            .flat_map(|&basis| self.links.members.get(basis));
        let targets = nested.filter(|member| member.is::<step::DatumTarget>());
        distinct(direct.iter().chain(targets).copied().collect())
    }

    pub(super) fn datum_targets(&self) -> Vec<DatumTarget> {
        let datums: crate::pmi::multimap::MultiMap<_, _> = (self.model.all::<step::Datum>())
            .flat_map(|datum| {
                self.bases(datum)
                    .into_iter()
                    .map(move |basis| (basis, datum))
            })
            .collect();
        (by_number::<step::DatumTarget>(self.model).into_iter())
            .map(|target| self.datum_target(target, datums.get(target.instance()).first()))
            .collect()
    }

    fn datum_target(
        &self,
        entity: step::DatumTarget<'m>,
        datum: Option<&step::Datum<'m>>,
    ) -> DatumTarget {
        let instance = entity.instance();
        // The AP214 practice writes `A1`, and AP242 only `1`.
        let number = label(entity.target_id());
        let letter = match datum {
            Some(datum) if !number.starts_with(char::is_alphabetic) => {
                label(datum.identification())
            }
            _ => "",
        };
        let features = self.links.lies_on.get(instance).iter().copied();
        let mut target = DatumTarget {
            instance: instance.id(),
            label: format!("{letter}{number}"),
            text: String::new(),
            datum: datum.map(|datum| datum.id()),
            shape: target_shape(entity),
            position: None,
            axis: None,
            reference_direction: None,
            length: None,
            width: None,
            diameter: None,
            movable: None,
            geometry: self.geometry(features.chain([instance])),
            annotations: Vec::new(),
        };
        for described in self.links.properties_of.get(instance) {
            if (described.representation).is::<step::ShapeRepresentationWithParameters>() {
                for item in self.referenced(described.representation.instance(), "items") {
                    self.add_parameter(item, described.representation, &mut target);
                }
            }
        }
        target.text = target.render();
        target
    }

    fn add_parameter(
        &self,
        item: Instance<'m>,
        representation: step::Representation<'m>,
        target: &mut DatumTarget,
    ) -> Option<()> {
        let name = item
            .cast::<step::RepresentationItem>()
            .map_or("", |it| label(it.name()));
        let misnamed = |expected: &str| {
            let message = format!(
                "a parameter of target {} is named '{name}', not {expected}",
                target.label
            );
            self.departure(DepartureKind::ImposedName, item, message);
        };
        if item.is::<step::Placement>() {
            if !is_named(name, "orientation") {
                misnamed("'orientation'");
            }
            let scale = self.or_list(item, self.cx.scale(representation))?;
            let frame = self.or_list(item, shape::frame(item, scale))?;
            target.position = Some(frame.origin.to_array());
            target.axis = Some(frame.z.to_array());
            target.reference_direction = Some(frame.x.to_array());
        } else if item.is::<step::Direction>() {
            if !is_named(name, "movable direction") {
                let message = format!(
                    "the direction of target {} is named '{name}', not 'movable direction'",
                    target.label
                );
                self.departure(DepartureKind::MovableName, item, message);
            }
            target.movable = Some(self.or_list(item, shape::direction(item))?.to_array());
        } else if let Some(measure) = item.cast::<step::MeasureWithUnit>() {
            let place = match name {
                _ if is_named(name, "target length") => &mut target.length,
                _ if is_named(name, "target width") => &mut target.width,
                _ if is_named(name, "target diameter") => &mut target.diameter,
                _ => {
                    misnamed("'target length', 'target width' or 'target diameter'");
                    return None;
                }
            };
            *place = self.measure(item, measure);
        } else {
            self.not_understood(
                item,
                format_args!("it is a parameter of target {}", target.label),
            );
        }
        Some(())
    }
}

fn target_shape(target: step::DatumTarget<'_>) -> TargetShape {
    use TargetShape::{Area, Circle, CircularCurve, Curve, Line, Other, Point, Rectangle};
    let description = label(target.description());
    let known = [Point, Line, Rectangle, Circle, CircularCurve, Area, Curve];
    match known
        .into_iter()
        .find(|shape| is_named(description, shape.as_str()))
    {
        Some(shape) => shape,
        None if is_named(description, "circular line") => CircularCurve,
        // Only a placed target has an imposed description.
        None if !target.is::<step::PlacedDatumTargetFeature>() => Area,
        None => Other(description.to_owned()),
    }
}
