//! Datums, their letters and their targets.

use rustc_hash::FxHashMap;
use stepwright_common as step;
use stepwright_model::Severity;

use super::{Checker, codes};
use crate::pmi::model::{Datum, DatumTarget, QuantityKind, TargetShape};

impl Checker<'_, '_> {
    pub(super) fn datums(&mut self) {
        let mut first = FxHashMap::default();
        for datum in &self.pmi.datums {
            self.datum(datum);
            let original = *first.entry((datum.part, &datum.label)).or_insert(datum);
            if original.instance != datum.instance {
                let is_same = original.geometry == datum.geometry;
                let message = format!("datum {} is also #{}", datum.label, original.instance);
                self.duplicate(datum.instance, is_same, message);
            }
        }
        let mut first = FxHashMap::default();
        for target in &self.pmi.datum_targets {
            self.target(target);
            self.target_label(target);
            self.target_geometry(target);
            let original = *first.entry((target.datum, &target.label)).or_insert(target);
            if original.instance != target.instance && target.datum.is_some() {
                let is_same =
                    (original.position, &original.geometry) == (target.position, &target.geometry);
                let message = format!("target {} is also #{}", target.label, original.instance);
                self.duplicate(target.instance, is_same, message);
            }
        }
    }

    fn duplicate(&mut self, instance: u64, is_same: bool, message: String) {
        let severity = if is_same {
            Severity::Warning
        } else {
            Severity::Error
        };
        self.report_as(severity, &codes::DUPLICATE_LABEL, instance, message);
    }

    fn datum(&mut self, datum: &Datum) {
        let Datum {
            instance: id,
            label,
            ..
        } = datum;
        let entity = self.cx.model().find(*id);
        if entity.is_some_and(|entity| entity.is::<step::CommonDatum>()) {
            return self.common_datum(datum);
        }
        if datum.features.is_empty() && datum.targets.is_empty() {
            let message = format!("datum {label} has no datum feature and no target");
            self.report(&codes::DATUM_WITHOUT_FEATURE, *id, message);
        }
        if !label.starts_with(|first: char| first.is_uppercase()) {
            let message = format!("the datum is labelled '{label}', not with capital letters");
            self.report(&codes::IMPOSED_NAME, *id, message);
        } else {
            self.datum_label(datum);
        }
        // The symbol of a datum that targets establish may stand on nothing.
        for feature in datum.features.iter().filter(|_| datum.targets.is_empty()) {
            if feature.geometry.is_empty()
                && datum.features.len() == 1
                && !datum.geometry.is_empty()
            {
                let message = format!(
                    "the feature #{} of datum {label} has no geometry of its own; only the datum or its annotation points at any",
                    feature.instance
                );
                self.report(&codes::NO_GEOMETRY, *id, message);
            } else {
                self.has_geometry(*id, format_args!("datum {label}"), feature);
            }
        }
    }

    fn common_datum(&mut self, datum: &Datum) {
        let Datum {
            instance: id,
            label,
            ..
        } = datum;
        let members = datum
            .members
            .iter()
            .filter_map(|&member| self.pmi.datum(member));
        let letters: Vec<_> = members.map(|member| &*member.label).collect();
        if letters.len() < 2 {
            let message = format!("common datum {label} is made of fewer than two datums");
            self.report(&codes::DATUM_WITHOUT_FEATURE, *id, message);
        } else if letters.join("-") != *label {
            let message = format!(
                "the common datum is labelled '{label}', not '{}'",
                letters.join("-")
            );
            self.report(&codes::IMPOSED_NAME, *id, message);
        }
    }

    fn target(&mut self, target: &DatumTarget) {
        let DatumTarget {
            instance: id,
            label,
            shape,
            ..
        } = target;
        if target.datum.is_none() {
            let message = format!("target {label} belongs to no datum");
            self.report(&codes::TARGET_PARAMETERS, *id, message);
        }
        let needed: &[&str] = match shape {
            TargetShape::Point => &[],
            TargetShape::Line => &["length"],
            TargetShape::Rectangle => &["length", "width"],
            TargetShape::Circle | TargetShape::CircularCurve => &["diameter"],
            TargetShape::Other(description) => {
                let message = format!(
                    "target {label} is described as '{description}', not as a point, line, \
                     rectangle, circle or circular curve"
                );
                self.report(&codes::IMPOSED_NAME, *id, message);
                return;
            }
            _ => {
                if target.geometry.is_empty() {
                    let message = format!("target {label} has no geometry to give it its shape");
                    self.report(&codes::NO_GEOMETRY, *id, message);
                }
                return;
            }
        };
        let subject = format!("{} target {label}", shape.as_str());
        if target.position.is_none() {
            self.report(
                &codes::TARGET_PARAMETERS,
                *id,
                format!("{subject} has no placement"),
            );
        }
        let sizes = [
            ("length", &target.length),
            ("width", &target.width),
            ("diameter", &target.diameter),
        ];
        for (name, size) in sizes {
            let (severity, fault) = match (needed.contains(&name), size) {
                (true, None) => (Severity::Error, format!("has no 'target {name}'")),
                (true, Some(size)) if size.value <= 0.0 => {
                    (Severity::Error, format!("has the {name} {size}"))
                }
                (false, Some(_)) => (Severity::Warning, format!("has no use for a {name}")),
                (true, Some(size)) => {
                    self.unit_kind(*id, name, size, QuantityKind::Length);
                    continue;
                }
                (false, None) => continue,
            };
            self.report_as(
                severity,
                &codes::TARGET_PARAMETERS,
                *id,
                format!("{subject} {fault}"),
            );
        }
    }
}
