//! The names, units and structure that the practice imposes (sections 3, 4.4, 4.10, 7 and 8).

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use stepwright_common::{
    CartesianPoint, DimensionalSize, IdAttribute, IntegerRepresentationItem, MeasureWithUnit,
    ProductDefinitionShape, ShapeAspect, ShapeAspectRelationship, ValueRepresentationItem,
};
use stepwright_model::{Check, Finding, Instance};

use super::declared::{Declared, Definition, Subject, item_name, measure_dimension};
use super::kinds::{Family, Kind, ValueForm};
use super::{PRACTICE, values};
use crate::codes::{self, error, warning};
use crate::units::{self, UnitKind};
use crate::{Context, Protocol};

pub(super) fn check<'m>(cx: &Context<'m>, definitions: &[Definition<'m>]) -> Vec<Finding> {
    let header = cx.model().store().header();
    let definitions: Vec<_> = definitions
        .iter()
        .filter(|one| one.family.is_some())
        .collect();
    let mut findings = Vec::new();
    for definition in &definitions {
        holders(definition, &mut findings);
        attachment(definition, &mut findings);
    }
    family_names(&definitions, &mut findings);
    repeats(cx, &definitions, &mut findings);
    levels(cx, &definitions, &mut findings);
    if definitions
        .iter()
        .any(|one| one.family != Some(Family::Tessellated))
    {
        findings.extend(PRACTICE.check(header, Check::Properties, codes::HEADER));
    }
    if matches!(Protocol::of(header), Protocol::Ap242(_)) {
        identifiers(cx, &definitions, &mut findings);
    }
    findings
}

/// One finding for each spelling: an exporter that gets it wrong does so throughout.
fn family_names(definitions: &[&Definition<'_>], findings: &mut Vec<Finding>) {
    let mut spellings = FxHashMap::default();
    for definition in definitions {
        let (name, imposed) = (
            definition.property.name().unwrap_or_default(),
            definition.family.map_or("", Family::name),
        );
        if name != imposed {
            let spelling = Family::named(name).map(|_| name);
            spellings
                .entry((spelling, imposed))
                .or_insert((definition.property, name, 0))
                .2 += 1;
        }
    }
    for ((_, imposed), (first, name, count)) in spellings {
        let others = if count > 1 {
            format!(", here and in {} more", count - 1)
        } else {
            String::new()
        };
        let message = format!("the property is named '{name}' instead of '{imposed}'{others}");
        findings.push(warning(codes::NAME, first.instance(), message));
    }
}

fn holders(definition: &Definition<'_>, findings: &mut Vec<Finding>) {
    let property = definition.property;
    if definition.values().next().is_none()
        && definition
            .holders
            .iter()
            .all(|holder| holder.values.is_ok())
    {
        findings.push(warning(
            codes::STRUCTURE,
            property.instance(),
            "the validation property has no value",
        ));
    }
    for values in definition.holders.iter().flat_map(|holder| &holder.values) {
        for value in values {
            let Some(kind) = value.kind else {
                continue;
            };
            if Some(kind.family) != definition.family {
                let message = format!("'{}' belongs in a '{}'", kind.item, kind.family.name());
                findings.push(warning(codes::NAME, value.items[0], message));
            }
            representation_name(value, kind, values.len() > 1, findings);
            items(value, kind, findings);
        }
        if let [
            Declared {
                kind: Some(kind), ..
            },
        ] = values[..]
            && kind.form == ValueForm::NotionalCentre
            && property.description().ok().flatten() != Some(kind.representation)
        {
            let message = format!(
                "the property's description must be '{}'",
                kind.representation
            );
            findings.push(warning(codes::NAME, property.instance(), message));
        }
    }
}

fn representation_name(
    value: &Declared<'_>,
    kind: &Kind,
    is_combined: bool,
    findings: &mut Vec<Finding>,
) {
    let name = value.representation.name().unwrap_or_default();
    let (code, message) = if kind.form.is_cloud() && is_combined {
        (
            codes::STRUCTURE,
            "sampling points cannot share a representation with other properties".into(),
        )
    } else if (name.trim().is_empty() && !kind.form.is_cloud())
        || (name == kind.representation && !is_combined)
    {
        return;
    } else if is_combined {
        (
            codes::STRUCTURE,
            format!(
                "a representation that combines properties must have an empty name, not '{name}'"
            ),
        )
    } else {
        (
            codes::NAME,
            format!(
                "the representation is named '{name}' instead of '{}'",
                kind.representation
            ),
        )
    };
    findings.push(warning(code, value.representation.instance(), message));
}

fn items(value: &Declared<'_>, kind: &Kind, findings: &mut Vec<Finding>) {
    // The practice's own example names each sampling point after its number.
    let mut named = value.items.iter().filter(|_| !kind.form.is_cloud());
    if let Some(&item) = named.find(|&&item| item_name(item) != kind.item) {
        let message = format!(
            "the item is named '{}' instead of '{}'",
            item_name(item),
            kind.item
        );
        findings.push(warning(codes::NAME, item, message));
    }
    let item = value.items[0];
    let wanted = match kind.form {
        ValueForm::Size(class) => {
            findings.extend(unit(item, class.dimension()));
            let name = values::size_name(class.dimension()).to_uppercase();
            (measure_dimension(item) != Some(class.dimension())).then(|| {
                format!("a MEASURE_REPRESENTATION_ITEM with a value of type {name}_MEASURE")
            })
        }
        ValueForm::Count(_) | ValueForm::Children => (!item.is::<IntegerRepresentationItem>()
            && !item.is::<ValueRepresentationItem>())
        .then(|| "an INTEGER_REPRESENTATION_ITEM or a VALUE_REPRESENTATION_ITEM".into()),
        _ => (!value.items.iter().all(|item| item.is::<CartesianPoint>()))
            .then(|| "a CARTESIAN_POINT".into()),
    };
    if let Some(wanted) = wanted {
        findings.push(warning(
            codes::ITEM_TYPE,
            item,
            format!("'{}' must be {wanted}", kind.item),
        ));
    }
    if kind.form == ValueForm::Box && value.items.len() != 2 {
        let message = format!(
            "a bounding box has two corner points, not {}",
            value.items.len()
        );
        findings.push(error(
            codes::STRUCTURE,
            value.representation.instance(),
            message,
        ));
    }
}

fn unit(item: Instance<'_>, dimension: i32) -> Option<Finding> {
    let instance = item.cast::<MeasureWithUnit>()?.unit_component().ok()?;
    let unit = match units::unit(instance) {
        Ok(unit) => unit,
        Err(reason) => return Some(error(codes::UNIT, item, reason)),
    };
    let wrong = format!(
        "unit #{} is `{}`, not a unit of {}",
        instance.id(),
        unit.name,
        values::size_name(dimension)
    );
    if values::factor(&unit, dimension).is_none() {
        Some(error(codes::UNIT, item, wrong))
    } else if unit.kind == UnitKind::Length && dimension > 1 {
        Some(warning(
            codes::UNIT,
            item,
            format!("{wrong}; it is read as raised to the power {dimension}"),
        ))
    } else {
        None
    }
}

fn attachment(definition: &Definition<'_>, findings: &mut Vec<Finding>) {
    let at = definition.property.instance();
    let subject = match &definition.subject {
        Ok(subject) => subject,
        Err(reason) => return findings.push(warning(codes::ATTACHMENT, at, reason)),
    };
    for kind in definition.values().filter_map(|value| value.kind) {
        let place = match subject {
            Subject::Part(_) | Subject::Instance(_) if kind.form.is_cloud() => {
                "the shape aspect of a face"
            }
            Subject::Instance(_) | Subject::Geometry { .. } if kind.family == Family::Assembly => {
                "a product definition"
            }
            _ => continue,
        };
        let message = format!("'{}' must be attached to {place}", kind.representation);
        findings.push(warning(codes::ATTACHMENT, at, message));
    }
}

fn repeats<'m>(cx: &Context<'m>, definitions: &[&Definition<'m>], findings: &mut Vec<Finding>) {
    let mut seen = FxHashMap::default();
    for definition in definitions {
        let Ok(subject) = &definition.subject else {
            continue;
        };
        for (value, kind) in definition
            .values()
            .filter_map(|value| Some((value, value.kind?)))
        {
            if let Some(first) = seen.insert((subject.key(cx), kind.name), value.items[0]) {
                let message = format!(
                    "{} already has a '{}', #{}",
                    subject.describe(cx),
                    kind.item,
                    first.id()
                );
                findings.push(warning(codes::STRUCTURE, value.items[0], message));
            }
        }
    }
}

fn levels<'m>(cx: &Context<'m>, definitions: &[&Definition<'m>], findings: &mut Vec<Finding>) {
    let assembly = cx.assembly();
    let mut whole = FxHashSet::default();
    let mut partial = FxHashMap::default();
    for definition in definitions {
        let mut kinds = definition.values().filter_map(|value| value.kind);
        match &definition.subject {
            Ok(Subject::Part(part)) => whole.extend(kinds.map(|kind| (*part, kind.family))),
            Ok(Subject::Geometry {
                part: Some(part),
                items,
                ..
            }) => {
                // Supplemental geometry has no place in the properties of the part.
                let is_shape = items.iter().any(|&(item, _)| !is_supplemental(item));
                if let Some(kind) = kinds.find(|kind| is_shape && !kind.form.is_cloud()) {
                    partial
                        .entry((*part, kind.family))
                        .or_insert(definition.property);
                }
            }
            _ => {}
        }
    }
    for ((part, family), property) in partial.into_iter().filter(|(key, _)| !whole.contains(key)) {
        let message = format!(
            "{} has a '{}' for some of its geometry, but none as a whole",
            assembly.describe(part),
            family.name()
        );
        findings.push(warning(codes::PART_LEVEL, property.instance(), message));
    }
    if whole.iter().any(|&(_, family)| family == Family::Assembly) {
        for part in assembly.ids() {
            if !assembly[part].children.is_empty() && !whole.contains(&(part, Family::Assembly)) {
                let message = format!(
                    "{} has components, but no assembly validation property",
                    assembly.describe(part)
                );
                findings.push(warning(
                    codes::NODE_MISSING,
                    assembly[part].instance(),
                    message,
                ));
            }
        }
    }
}

fn is_supplemental(item: Instance<'_>) -> bool {
    item.users()
        .any(stepwright_product::supplemental::is_container)
}

fn identifiers<'m>(cx: &Context<'m>, definitions: &[&Definition<'m>], findings: &mut Vec<Finding>) {
    let mut identified = FxHashSet::default();
    let mut taken = FxHashMap::default();
    for attribute in cx.model().all::<IdAttribute>() {
        let (Ok(item), Ok(id)) = (attribute.identified_item(), attribute.attribute_value()) else {
            continue;
        };
        let Some(shape) = shape_of(item).filter(|_| identified.insert(item)) else {
            continue;
        };
        match taken.entry((shape, id)) {
            Entry::Vacant(free) => {
                free.insert(item);
            }
            Entry::Occupied(first) => {
                let message = format!(
                    "the id '{id}' of #{} is already that of #{} in the same shape",
                    item.id(),
                    first.get().id()
                );
                findings.push(warning(codes::ID_DUPLICATE, attribute.instance(), message));
            }
        }
    }
    for definition in definitions {
        if let Ok(Subject::Geometry { aspect, .. }) = definition.subject
            && aspect.is::<ShapeAspect>()
            && identified.insert(aspect)
        {
            let message = "the shape aspect carries validation properties but has no ID_ATTRIBUTE";
            findings.push(warning(codes::ID_MISSING, aspect, message));
        }
    }
}

/// The shape within which an instance's id must be unique.
fn shape_of(item: Instance<'_>) -> Option<ProductDefinitionShape<'_>> {
    let aspect = item
        .cast::<ShapeAspect>()
        .or_else(|| {
            item.cast::<ShapeAspectRelationship>()?
                .relating_shape_aspect()
                .ok()
        })
        .or_else(|| item.cast::<DimensionalSize>()?.attribute("applies_to").ok())?;
    aspect.of_shape().ok()
}
