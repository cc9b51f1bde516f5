//! Reads the validation properties that a file declares, and what each is attached to.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use stepwright_common::{
    CharacterizedItemWithinRepresentation, MeasureWithUnit, Point, ProductDefinition,
    ProductDefinitionShape, PropertyDefinition, PropertyDefinitionRepresentation, Representation,
    RepresentationItem, ShapeAspect,
};
use stepwright_model::{Index, Instance, Param, ParamView};

use super::kinds::{self, Family, Kind, ValueForm};
use crate::measure::Item;
use crate::{Context, Level, PartId, is_named};
use stepwright_product::items::items_of;
use stepwright_product::{Reason, reason};

/// What a property is attached to.
#[derive(Debug, Clone)]
pub enum Subject<'m> {
    /// A part or an assembly.
    Part(PartId),
    /// A component, by its position among the assembly's occurrences.
    Instance(usize),
    /// Some items of a part.
    Geometry {
        /// The shape aspect that stands for them.
        aspect: Instance<'m>,
        /// Their part.
        part: Option<PartId>,
        /// The items.
        items: Arc<[Item<'m>]>,
    },
}

/// A property definition with its representations.
pub struct Definition<'m> {
    /// The property definition.
    pub property: PropertyDefinition<'m>,
    /// `None` for the validation properties of a practice that is not implemented.
    pub family: Option<Family>,
    /// What it is attached to.
    pub subject: Result<Subject<'m>, Reason>,
    /// Its representations.
    pub holders: Vec<Holder<'m>>,
}

/// A representation of a property definition.
pub struct Holder<'m> {
    /// What ties it to the definition.
    pub link: PropertyDefinitionRepresentation<'m>,
    /// The values in it.
    pub values: Result<Vec<Declared<'m>>, Reason>,
}

/// One declared value.
pub struct Declared<'m> {
    /// `None` if it is not a property of the practice.
    pub kind: Option<&'static Kind>,
    /// The representation that holds it.
    pub representation: Representation<'m>,
    /// One item, or the corners of a box, or the points of a cloud.
    pub items: Vec<Instance<'m>>,
}

impl<'m> Definition<'m> {
    /// The values of all its representations.
    pub fn values(&self) -> impl Iterator<Item = &Declared<'m>> {
        self.holders
            .iter()
            .flat_map(|holder| holder.values.iter().flatten())
    }
}

impl<'m> Subject<'m> {
    pub(super) fn level(&self, cx: &Context<'m>) -> Level {
        match self {
            Self::Part(part) if cx.assembly()[*part].children.is_empty() => Level::Part,
            Self::Part(_) => Level::Assembly,
            Self::Instance(_) => Level::Instance,
            Self::Geometry { .. } => Level::Geometry,
        }
    }

    /// The part in whose coordinates the values are.
    pub(super) fn frame(&self, cx: &Context<'m>) -> Option<PartId> {
        match self {
            Self::Part(part) => Some(*part),
            Self::Instance(usage) => Some(cx.assembly().occurrences()[*usage].parent),
            Self::Geometry { part, .. } => *part,
        }
    }

    /// The one instance that stands for it.
    pub(super) fn key(&self, cx: &Context<'m>) -> Index {
        match self {
            Self::Part(part) => cx.assembly()[*part].instance().index(),
            Self::Instance(usage) => cx.assembly().occurrences()[*usage].usage.index(),
            Self::Geometry { aspect, .. } => aspect.index(),
        }
    }

    pub(super) fn describe(&self, cx: &Context<'m>) -> String {
        let assembly = cx.assembly();
        match self {
            Self::Part(part) => assembly.describe(*part),
            Self::Instance(usage) => assembly.describe_occurrence(&assembly.occurrences()[*usage]),
            Self::Geometry {
                aspect,
                part,
                items,
            } => {
                let what = match items[..] {
                    [(item, _)] => item.to_string(),
                    _ => format!("the {} items of shape aspect #{}", items.len(), aspect.id()),
                };
                match part {
                    Some(part) => format!("{what} in '{}'", assembly[*part].name),
                    None => what,
                }
            }
        }
    }
}

/// Every validation property of the shape or the structure, in the file's order.
pub fn definitions<'m>(cx: &Context<'m>) -> Vec<Definition<'m>> {
    let mut definitions = Vec::new();
    let mut positions = FxHashMap::default();
    let mut subjects = FxHashMap::default();
    for property in cx.model().all::<PropertyDefinition>() {
        let name = property.name().unwrap_or_default();
        let description = property.description().ok().flatten().unwrap_or_default();
        // Some exporters swap the name and the description.
        let family = Family::named(name).or_else(|| Family::named(description));
        if property.is::<ProductDefinitionShape>() || (family.is_none() && !is_foreign(name)) {
            continue;
        }
        let subject = property
            .definition()
            .map_err(Reason::from)
            .and_then(|target| {
                subjects
                    .entry(target)
                    .or_insert_with(|| subject(cx, target))
                    .clone()
            });
        positions.insert(property.index(), definitions.len());
        definitions.push(Definition {
            property,
            family,
            subject,
            holders: Vec::new(),
        });
    }
    if definitions.is_empty() {
        return definitions;
    }
    for link in cx.model().all::<PropertyDefinitionRepresentation>() {
        if let Some(&position) = link
            .definition()
            .ok()
            .and_then(|of| positions.get(&of.index()))
        {
            let definition = &mut definitions[position];
            let values = values(link, definition.family);
            definition.holders.push(Holder { link, values });
        }
    }
    definitions
}

/// Whether a name is that of validation properties which neither this module nor `pmi` knows.
fn is_foreign(name: &str) -> bool {
    const ENDING: &str = "validation property";
    let name = &*kinds::singular(name);
    let ending = name
        .len()
        .checked_sub(ENDING.len())
        .and_then(|start| name.get(start..));
    ending.is_some_and(|ending| is_named(ending, ENDING))
        && !is_named(name, "pmi validation property")
        && !is_named(name, "attribute validation property")
        && !name.to_ascii_lowercase().contains("shape")
}

fn subject<'m>(cx: &Context<'m>, target: Instance<'m>) -> Result<Subject<'m>, Reason> {
    let target = match target.cast::<ProductDefinitionShape>() {
        Some(shape) => shape.definition()?,
        None => target,
    };
    let assembly = cx.assembly();
    let geometry = |part, items: Vec<Item<'m>>| Subject::Geometry {
        aspect: target,
        part,
        items: items.into(),
    };
    if let Some(part) = assembly
        .owner(target.index())
        .filter(|_| target.is::<ProductDefinition>())
    {
        Ok(Subject::Part(part))
    } else if let Some(usage) = assembly.usage(target.index()) {
        Ok(Subject::Instance(usage))
    } else if let Some(aspect) = target.cast::<ShapeAspect>() {
        let items = cx.aspect_items(aspect);
        if items.is_empty() {
            return Err(reason!(
                "shape aspect #{} identifies no geometry",
                target.id()
            ));
        }
        Ok(geometry(cx.part_of(target), items))
    } else if let Some(within) = target.cast::<CharacterizedItemWithinRepresentation>() {
        let (item, representation) = (
            within.attribute("item")?,
            within.attribute::<Representation<'m>>("rep")?,
        );
        Ok(geometry(
            cx.part_of(representation.instance()),
            vec![(item, representation)],
        ))
    } else {
        Err(reason!(
            "{target} is not a part, a component or a shape aspect"
        ))
    }
}

fn values<'m>(
    link: PropertyDefinitionRepresentation<'m>,
    family: Option<Family>,
) -> Result<Vec<Declared<'m>>, Reason> {
    let representation = link.used_representation()?;
    let name = representation.name().unwrap_or_default();
    let mut values: Vec<Declared<'m>> = Vec::new();
    let mut gathering: Vec<usize> = Vec::new();
    for item in items_of(representation)? {
        let kind = family.and_then(|family| {
            kinds::identify(
                family,
                name,
                item_name(item),
                item.is::<Point>(),
                measure_dimension(item),
            )
        });
        if kind.is_some_and(|kind| kind.form == ValueForm::Box || kind.form.is_cloud()) {
            if let Some(&open) = gathering.iter().find(|&&open| values[open].kind == kind) {
                values[open].items.push(item);
                continue;
            }
            gathering.push(values.len());
        }
        values.push(Declared {
            kind,
            representation,
            items: vec![item],
        });
    }
    Ok(values)
}

pub(super) fn item_name(item: Instance<'_>) -> &str {
    let item = item.cast::<RepresentationItem>();
    item.and_then(|item| item.name().ok()).unwrap_or_default()
}

/// The power of length that the type of an item's measure stands for.
pub(super) fn measure_dimension(item: Instance<'_>) -> Option<i32> {
    let store = item.model().store();
    let value = item
        .cast::<MeasureWithUnit>()?
        .attribute::<Param>("value_component");
    let ParamView::Typed(keyword, _) = store.view(value.ok()?) else {
        return None;
    };
    match store.keyword(keyword) {
        "VOLUME_MEASURE" => Some(3),
        "AREA_MEASURE" => Some(2),
        "LENGTH_MEASURE" | "POSITIVE_LENGTH_MEASURE" | "NON_NEGATIVE_LENGTH_MEASURE" => Some(1),
        _ => None,
    }
}
